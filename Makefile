# The first use of a target makes .venv and installs the locked dependencies into it.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps
BENCHMARKS ?= $(basename $(notdir $(shell grep -l '__main__' benchmarks/*.py)))

.PHONY: run test lint bench lock

run: .venv/installed
	$(BIN)/headwater serve $(ARGS)

# The tests start hundreds of processes, which must not each compile the source again.
test: .venv/test-installed
	$(BIN)/python -m tests.support.install_browser
	PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest $(ARGS)

lint: .venv/test-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

bench: .venv/test-installed
	$(BIN)/python -m tests.support.install_browser
	@set -e; for name in $(BENCHMARKS); do printf '\n== %s\n' $$name; $(BIN)/python -m benchmarks.$$name; done

# Needs uv. Versions already locked are kept; ARGS=--upgrade moves them on.
COMPILE := uv pip compile pyproject.toml --quiet --universal --no-header --no-annotate --python-version 3.11
lock:
	$(COMPILE) --all-extras --output-file requirements-test.lock $(ARGS)
	$(COMPILE) --extra dask --constraint requirements-test.lock --output-file requirements.lock

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Headwater needs Python 3.11 or later: make PYTHON=..." if sys.version_info < (3, 11) else 0)'
	@echo "Installing about 1 GB into .venv. This takes a minute or two, once."
	$(PYTHON) -m venv .venv
	$(INSTALL) --requirement requirements.lock
	$(INSTALL) --editable .
	@touch $@

.venv/test-installed: .venv/installed requirements-test.lock
	$(INSTALL) --requirement requirements-test.lock
	@touch $@
