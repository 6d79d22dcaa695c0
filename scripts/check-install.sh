#!/usr/bin/env bash
# Installs Forebay from `cargo package`'s archive and from the last commit, as a user would, and tries each binary in
# an empty folder. With arguments, it only tries those binaries.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Dependencies that the checkout has compiled are used again: HiGHS alone takes minutes.
CARGO_BUILD_BUILD_DIR=$(realpath -m "${CARGO_BUILD_BUILD_DIR:-${CARGO_TARGET_DIR:-$checkout/target}}")
export CARGO_BUILD_BUILD_DIR
unset "${!FOREBAY_@}"

# expect WHAT TEXT COMMAND...
expect() {
  local what=$1 text=$2 output
  shift 2
  if ! output=$("$@") || [[ $output != *"$text"* ]]; then
    printf 'FAILED: %s\n%s\n' "$what" "${output:0:2000}" >&2
    exit 1
  fi
  echo "  ok: $what"
}

fetch() { curl --silent --show-error --fail --noproxy '*' --max-time 60 "$@"; }

try() (
  local forebay url='' assets asset
  forebay=$(realpath "$1")
  echo "Trying $forebay"
  cd "$(mktemp -d "$scratch/run.XXXX")"
  "$forebay" example tana-day >day.json
  "$forebay" example tana-forecast >forecast.csv
  expect "solves the example" "Optimal schedule" "$forebay" dispatch day.json
  expect "reads a table in a named zone" "T22:00:00+01:00" "$forebay" forecast forecast.csv --zone Europe/Oslo
  expect "prints the spec" '"/v1/dispatch"' "$forebay" openapi

  "$forebay" serve --listen 127.0.0.1:0 >address 2>log &
  trap 'kill $!; wait $!' EXIT
  for _ in {1..100}; do
    url=$(grep -o 'http://.*' address) && break
    sleep 0.1
  done
  expect "serves" "" fetch "$url/readyz"
  expect "solves the example over HTTP" '"outcome":"optimal"' fetch --data-binary @day.json "$url/v1/dispatch?wait=30"
  expect "shows the API's browser" "swagger" fetch --location "$url/docs"
  expect "shows the dashboard" "<script" fetch "$url/"
  assets=$(fetch "$url/" | grep -o 'assets/[^"]*')
  for asset in $assets; do
    expect "has $asset" "" fetch "$url/$asset"
  done
)

install_both() {
  cargo package --manifest-path "$checkout/Cargo.toml" --locked --no-verify --allow-dirty --target-dir "$scratch"
  mkdir "$scratch/source"
  # With the archive's old dates, cargo would take the checkout's build for this one's.
  tar -xmzf "$scratch"/package/forebay-*.crate -C "$scratch/source" --strip-components 1
  cargo install --locked --path "$scratch/source" --root "$scratch/from-archive"
  rm -rf "$scratch/source"
  cargo install --locked --git "file://$checkout" --rev "$(git -C "$checkout" rev-parse HEAD)" --root "$scratch/from-git"
}

if (($# == 0)); then
  install_both
  set -- "$scratch"/from-{archive,git}/bin/forebay
fi
for binary; do try "$binary"; done
