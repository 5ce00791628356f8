PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed

.PHONY: install quick reproduce-all remake-results check-results test test-floors lint docs bench

install: $(INSTALLED)

$(RUNNABLE): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[formats]"
	touch $@

$(INSTALLED): $(RUNNABLE)
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

# RUN_FLAGS passes flags on, as in: make quick RUN_FLAGS="--jobs 8"
quick: $(RUNNABLE)
	$(BIN)/hpfit run all --profile quick --solver scip $(RUN_FLAGS)

reproduce-all: $(RUNNABLE)
	$(BIN)/hpfit run all --solver scip $(RUN_FLAGS)

# All that results/ commits. FULL_FLAGS goes to the full tables, as in: FULL_FLAGS="--refit auto"
remake-results: $(RUNNABLE)
	$(BIN)/python -m scripts.full_tables $(FULL_FLAGS)
	$(BIN)/hpfit run all --solver scip $(RUN_FLAGS)
	$(BIN)/python -m scripts.freshness record

check-results: $(RUNNABLE)
	$(BIN)/python -m scripts.freshness check

test: $(INSTALLED)
	$(BIN)/python -m pytest

FLOORS := $(VENV)-floors

# Old libraries warn about each other, so here a warning is no error.
test-floors:
	$(PYTHON) -m venv $(FLOORS)
	$(FLOORS)/bin/python scripts/floors.py > $(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --quiet --constraint $(FLOORS)/floors.txt --editable ".[test]"
	NUMBA_CACHE_DIR=$(abspath $(FLOORS))/numba $(FLOORS)/bin/python -m pytest -W default --disable-warnings \
		--ignore tests/toolkit/experiments --ignore tests/toolkit/reports

docs: $(INSTALLED)
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python scripts/import_circles.py

# BENCH picks parts, as in: make bench BENCH="fast-lts threads"
bench: $(INSTALLED)
	$(BIN)/python -m scripts.bench $(BENCH)
