PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
# A stamp for each set of extras, so that a target installs only what it needs, and only once.
PINS := pyproject.toml constraints.txt
# A file's tests, and a notebook's cells, stay in one process. The slow notebooks start first.
WHAT ?= notebooks tests fuzzyrepro
WORKERS ?= logical
TESTS := -m pytest -n $(WORKERS) --maxprocesses 4 --dist loadfile --no-loadscope-reorder \
	--nbval --nbval-current-env $(WHAT)
# $(call install,FOLDER) installs beside that folder's python: with pip, or with uv if UV names it.
install = $(if $(UV),$(UV) pip install --python $(1)/python,$(1)/python -m pip install) --quiet
PIP := $(call install,$(BIN)) -c constraints.txt
export PIP_DISABLE_PIP_VERSION_CHECK := 1

.PHONY: reproduce test lab notebooks lint docs test-browser test-lowest bench

reproduce: .venv/.core
	$(BIN)/fuzzyrepro reproduce

test: .venv/.extra-test
	$(BIN)/python $(TESTS)

lab: .venv/.core
	$(BIN)/fuzzyrepro lab

# Runs the notebooks on the real images, and stores them with their outputs.
notebooks: .venv/.core
	$(BIN)/fuzzyrepro fetch
	$(BIN)/fuzzyrepro reproduce $(wildcard notebooks/*.ipynb) --out build/stored
	$(BIN)/python -m fuzzyrepro.report.refresh build/stored

lint: .venv/.extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python tests/check_docstrings.py
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

# Builds the manual as build/docs/index.html. A warning is an error.
docs: .venv/.extra-docs
	$(BIN)/python -m sphinx -W --keep-going -q -b html docs build/docs

# `make test` on the lowest versions that pyproject.toml allows. They need Python 3.11 or 3.12.
test-lowest: .venv-lowest/.ready
	NUMBA_CACHE_DIR=$(CURDIR)/.venv-lowest/numba .venv-lowest/bin/python $(TESTS)

# Needs chromium on the PATH.
test-browser: .venv/.extra-test .venv/.extra-browser
	$(BIN)/python -m pytest -m browser tests

bench: .venv/.extra-test .venv/.extra-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/memory.py
	$(BIN)/python benchmarks/batch_memory.py
	$(BIN)/python benchmarks/explorer_latency.py

.venv/.core: $(PINS)
	@$(PYTHON) -c 'import sys; sys.exit("fuzzyrepro needs Python 3.11 or later: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing into .venv, which takes a few minutes the first time"
	$(PIP) -e .
	$(BIN)/python -m compileall -q fuzzyrepro
	touch $@

.venv/.extra-%: .venv/.core
	$(PIP) -e '.[$*]'
	touch $@

.venv-lowest/.ready: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	grep -oE '[a-z-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/' > .venv-lowest/lowest.txt
	$(call install,.venv-lowest/bin) -c .venv-lowest/lowest.txt -e '.[test]'
	touch $@
