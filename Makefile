# Each target does its own set-up, in the virtual environment .venv. It needs Python and Rust.
PYTHON ?= python3
VENV ?= .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)
# With several jobs, building the package goes first, since the Python tests wait for it.
CARGO := MAKEFLAGS= nice cargo
PIP := $(VENV)/bin/python -m pip install --quiet

.PHONY: test-rust test-python lint-rust lint-python
.PHONY: demo test lint site docstrings packages wheels emulate bench sweep fuzz install

demo: install
	@echo "From examples/data/hits.tsv, a table of BLAST hits: each read's taxon, and each clade's reads."
	@$(VENV)/bin/python examples/assign_reads.py | expand -t 10,20,40,52,72,86
	@echo
	@$(VENV)/bin/python examples/first_look.py

test: test-python test-rust
lint: lint-rust lint-python

test-rust:
	$(CARGO) test --locked

test-python: install $(VENV)/has-test
	$(VENV)/bin/python -m pytest

lint-rust:
	cargo fmt --all --check
	cargo fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features --all-targets -- -D warnings
	$(CARGO) clippy --locked --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --no-deps

lint-python: install $(VENV)/has-test $(VENV)/has-lint
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy
	$(VENV)/bin/python -m mypy.stubtest --mypy-config-file pyproject.toml concestor \
		--allowlist tests/typing/stubtest.txt
	$(VENV)/bin/actionlint

site: install $(VENV)/has-test $(VENV)/has-site
	NO_MKDOCS_2_WARNING=1 $(VENV)/bin/mkdocs build

docstrings: install $(VENV)/has-test
	$(VENV)/bin/python scripts/copy_docstrings.py

# TARGETS lists Rust targets; by default, all five.
wheels: $(VENV)/has-build $(VENV)/has-wheels
	$(VENV)/bin/python scripts/wheels.py $(TARGETS)

emulate: $(VENV)/has-build $(VENV)/has-wheels
	$(VENV)/bin/python scripts/wheels.py aarch64-unknown-linux-gnu
	$(VENV)/bin/python scripts/emulate.py

# PYTHONS lists the interpreters to try the wheel on; by default, all that can be found.
packages: $(VENV)/has-build
	$(VENV)/bin/python tests/check_packages.py $(PYTHONS)

# ONLY names the suites to run again; by default, all.
bench: install $(VENV)/has-bench
	$(VENV)/bin/python -m benches.peers $(ONLY)

sweep: install $(VENV)/has-bench
	$(VENV)/bin/python -m benches.peers criterion

# SECONDS is for each target.
SECONDS ?= 600
fuzz:
	cargo fuzz --version || cargo install --locked cargo-fuzz
	for target in newick nexus taxdump obo loader; do fuzz/run $$target $(SECONDS) || exit; done

install: $(VENV)/has-build
	$(PIP) --no-build-isolation .

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)
	$(PIP) --upgrade "pip>=25.1"

$(VENV)/has-%: pyproject.toml | $(VENV)/bin/python
	$(PIP) --group $*
	touch $@
