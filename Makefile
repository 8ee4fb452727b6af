PYTHON ?= python3
BIN := .venv/bin
TESTS ?= -n auto --maxprocesses 4 --dist loadfile

.PHONY: example install test lint floors

example: install
	$(BIN)/ovenplan solve examples/burn-in.csv --capacity 4 --objective tardiness

install: .venv/installed

# The search's tests go first, so that its two kernels compile side by side, and once.
test: .venv/installed-dev
	$(BIN)/pytest -q $(TESTS) tests/solvers/search
	$(BIN)/pytest -q $(TESTS) --ignore tests/solvers/search

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests again, with each dependency at the oldest version that pyproject.toml allows.
floors: build/floors/installed
	NUMBA_CACHE_DIR=$(CURDIR)/build/floors/cache build/floors/bin/pytest -q $(TESTS)

build/floors/installed: pyproject.toml .ci/floors.py
	$(PYTHON) -m venv --clear build/floors
	$(PYTHON) .ci/floors.py > build/floors/constraints.txt
	build/floors/bin/python -m pip install --quiet --constraint build/floors/constraints.txt --editable ".[dev]"
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
