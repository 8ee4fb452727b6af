PYTHON ?= python3
BIN := .venv/bin
# One more than two cores, since the browser tests mostly wait.
TESTS ?= -n 3 --dist loadfile

.PHONY: example install kernels test lint floors

example: install
	$(BIN)/ovenplan solve examples/burn-in.csv --capacity 4 --objective tardiness

install: .venv/installed

# With index checks, as the tests want them. Two processes share the work out.
kernels: .venv/installed-dev
	export NUMBA_BOUNDSCHECK=1; \
	$(BIN)/python -m ovenplan.solvers.precompile & $(BIN)/python -m ovenplan.solvers.precompile; wait

test: kernels
	$(BIN)/pytest -q $(TESTS)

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
