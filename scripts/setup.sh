#!/usr/bin/env bash
# Installs what a make target needs and cannot find. Usage: scripts/setup.sh build|test|lint|bench...
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:$HOME/.cargo/bin

missing_names=()
missing_packages=()

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

have() { command -v "$1" >/dev/null; }

# need NAME DEBIAN_PACKAGES CHECK...
need() {
  local name=$1 packages=$2
  shift 2
  if ! "$@" >/dev/null 2>&1; then
    missing_names+=("$name")
    read -ra packages <<<"$packages"
    missing_packages+=("${packages[@]}")
  fi
}

any_exists() {
  local pattern
  for pattern; do compgen -G "$pattern" >/dev/null && return; done
  return 1
}

have_libclang() {
  [[ -n ${LIBCLANG_PATH:-} || $(uname) == Darwin ]] ||
    any_exists '/usr/lib/llvm-*/lib/libclang.so*' '/usr/lib*/libclang.so*' '/usr/local/lib/libclang.so*'
}
have_postgres() { have initdb || any_exists '/usr/lib/postgresql/*/bin/initdb'; }
have_pgbouncer() { have pgbouncer || [[ -x /usr/sbin/pgbouncer ]]; }
have_chromium() { [[ -n ${CHROMIUM:-} ]] || have chromium || have chromium-browser || have google-chrome; }
have_python() { python3 -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))'; }

install_missing_packages() {
  ((${#missing_names[@]})) || return 0
  local list sudo=()
  list=$(printf '  %s\n' "${missing_names[@]}")
  have apt-get || fail "Install these with your system's package manager, then try again:" "$list"
  if ((EUID != 0)); then
    have sudo || fail "These are missing:" "$list" "As root, run: apt-get install ${missing_packages[*]}"
    sudo=(sudo)
  fi
  printf 'Installing:\n%s\n' "$list"
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing_packages[@]}"
}

install_rust() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  if ! have cargo; then
    echo "Installing Rust with rustup, into ~/.cargo"
    curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path ||
      fail "Install Rust $wanted or later (https://rustup.rs), then try again."
  fi
  found=$(cargo --version | cut -d' ' -f2)
  printf '%s\n' "$wanted" "$found" | sort -CV ||
    fail "Forebay needs Rust $wanted or later, and this is $found. Run 'rustup update', or see https://rustup.rs."
}

install_rust_linters() {
  { cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1 || rustup component add clippy rustfmt
}

# Installs tests/requirements.txt or benches/requirements.txt, unless it is unchanged since the last time.
install_python_packages() {
  local stamp=.venv/$1-requirements.txt
  if cmp -s "$1/requirements.txt" "$stamp"; then return; fi
  have_python || fail "Python 3.11 or later is needed as python3, and this is $(python3 --version)."
  echo "Installing $1/requirements.txt into .venv"
  [[ -x .venv/bin/python ]] || python3 -m venv .venv
  .venv/bin/python -m pip install --quiet --no-compile --requirement "$1/requirements.txt"
  cp "$1/requirements.txt" "$stamp"
}

install_node_packages() {
  if cmp -s package-lock.json node_modules/installed-lock.json; then return; fi
  npm ci --no-audit --no-fund
  cp package-lock.json node_modules/installed-lock.json
}

for target; do
  case $target in
    build)
      need "a C++ compiler" g++ have c++
      need CMake cmake have cmake
      need libclang libclang-dev have_libclang
      need curl "curl ca-certificates" have curl
      ;;
    test)
      need "the PostgreSQL server" postgresql have_postgres
      need PgBouncer pgbouncer have_pgbouncer
      need OpenSSL openssl have openssl
      need jq jq have jq
      need "Chromium (or set CHROMIUM to its path)" "chromium fonts-dejavu-core" have_chromium
      ;;
    lint)
      need "Node.js 18.18 or later, with npm" "nodejs npm" have npm
      need ShellCheck shellcheck have shellcheck
      ;;
    bench) ;;
    *) fail "Usage: $0 build|test|lint|bench..." ;;
  esac
  [[ $target == build ]] || need "Python 3.11 or later, with venv" "python3 python3-venv" have_python
done
install_missing_packages

for target; do
  case $target in
    build) install_rust ;;
    test) install_python_packages tests ;;
    bench) install_python_packages benches ;;
    lint)
      install_rust_linters
      install_python_packages tests
      install_node_packages
      ;;
  esac
done
