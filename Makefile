PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed

.PHONY: install quick reproduce-all test lint bench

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

test: $(INSTALLED)
	$(BIN)/python -m pytest

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# BENCH picks parts, as in: make bench BENCH="fast-lts threads"
bench: $(INSTALLED)
	$(BIN)/python -m scripts.bench $(BENCH)
