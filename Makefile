# Each target first installs what it needs and cannot find. Every cargo call uses the release profile, so that HiGHS,
# which takes minutes, is compiled once.
export PATH := $(PATH):$(HOME)/.cargo/bin
BINARY := $(or $(CARGO_TARGET_DIR),target)/release/forebay
FOREBAY_LISTEN ?= 127.0.0.1:8080
RELEASE := --release --locked
PYTHON := .venv/bin/python

.PHONY: run build test lint format bench bench-load case-study check-install

## Serve on SQLite. ARGS are passed to `forebay serve`.
run: build
	@printf '\nOpen http://%s, or solve the Tana day from another terminal:\n\n' '$(FOREBAY_LISTEN)'
	@printf "  curl --data-binary @examples/tana-day.json 'http://%s/v1/dispatch?wait=30'\n\n" '$(FOREBAY_LISTEN)'
	@FOREBAY_LISTEN='$(FOREBAY_LISTEN)' exec $(BINARY) serve $(ARGS)

build:
	@scripts/setup.sh build
	cargo build $(RELEASE)

## Every test. The Python ones drive the binary that `cargo test` has built.
test:
	@scripts/setup.sh build test
	cargo test $(RELEASE)
	FOREBAY_BIN=$(BINARY) $(PYTHON) -m pytest

lint:
	@scripts/setup.sh build lint
	cargo fmt --check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m ruff check
	$(PYTHON) -m mypy
	shellcheck .ci/run scripts/*.sh
	npx prettier --check src/dashboard eslint.config.js
	npx eslint --max-warnings 0
	npx tsc
	for file in src/dashboard/vendor/*.min.*; do cmp $$file node_modules/uplot/dist/$${file##*/} || exit; done
	cargo clippy $(RELEASE) --all-targets -- -D warnings

format:
	@scripts/setup.sh build lint
	cargo fmt
	$(PYTHON) -m ruff format
	npx prettier --write src/dashboard eslint.config.js

## Forebay beside other solvers. ARGS picks sections: see docs/performance.md.
bench:
	@scripts/setup.sh build bench
	cargo build $(RELEASE) --bins --examples
	FOREBAY_BIN=$(BINARY) $(PYTHON) -m benches $(ARGS)

## Rewrite the tables and charts of docs/case-study.md.
case-study: build
	@scripts/setup.sh bench
	FOREBAY_BIN=$(BINARY) $(PYTHON) -m scripts.case_study

## Install from the packaged archive and from git, outside the checkout, and try both binaries.
check-install:
	@scripts/setup.sh build
	scripts/check-install.sh

## The service under load, on loopback. See docs/operations.md.
bench-load:
	@scripts/setup.sh build bench
	cargo build $(RELEASE) --bins --examples
	FOREBAY_BIN=$(BINARY) $(PYTHON) -m benches.load $(ARGS)
