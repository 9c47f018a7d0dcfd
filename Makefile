PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify prove test lint bench mutation

verify: .venv/.runtime
	$(BIN)/gaffke-verify $(ARGS)

prove: .venv/.runtime
	$(BIN)/gaffke-verify --formal $(ARGS)

test: .venv/.tools
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.tools
	$(BIN)/python -m benchmarks $(ARGS)

mutation: .venv/.tools
	$(BIN)/python -m mutation $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.tools: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/.runtime
