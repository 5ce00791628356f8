PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
RUNNABLE := $(VENV)/.runnable
INSTALLED := $(VENV)/.installed

LOCK := requirements.lock
# This way the lock holds for the build tools too.
LOCKED_INSTALL := PIP_CONSTRAINT=$(LOCK) PIP_BUILD_CONSTRAINT=$(LOCK) $(BIN)/python -m pip install --quiet
# With it, every worker would parse all of its modules anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install lock quick reproduce-all overnight remake-results release-check test test-floors test-wheel \
	lint docs bench

install: $(INSTALLED)

$(RUNNABLE): pyproject.toml $(LOCK)
	$(PYTHON) -m venv $(VENV)
	$(LOCKED_INSTALL) --editable ".[formats]"
	touch $@

$(INSTALLED): $(RUNNABLE)
	$(LOCKED_INSTALL) --editable ".[dev]"
	touch $@

# The newest versions, for every system and every Python that hpfit supports.
lock:
	$(PYTHON) -m venv $(VENV)-lock
	$(VENV)-lock/bin/python -m pip install --quiet --upgrade uv
	$(VENV)-lock/bin/uv pip compile --quiet --upgrade --universal --python-version 3.11 --extra dev \
		--no-annotate --custom-compile-command "make lock" --output-file $(LOCK) pyproject.toml

# RUN_FLAGS passes flags on, as in: make quick RUN_FLAGS="--jobs 8"
quick: $(RUNNABLE)
	$(BIN)/hpfit run all --profile quick --solver scip $(RUN_FLAGS)

reproduce-all: $(RUNNABLE)
	$(BIN)/hpfit run all --solver scip $(RUN_FLAGS)

# The solver tables at a minute a fit: 14 core-hours, less what results/overnight has already.
overnight: $(RUNNABLE)
	$(BIN)/python -m scripts.full_tables --profile overnight $(FULL_FLAGS)

# All else that results/ commits. FULL_FLAGS goes to the full tables, as in: FULL_FLAGS="--refit auto"
remake-results: $(RUNNABLE)
	$(BIN)/python -m scripts.full_tables $(FULL_FLAGS)
	$(BIN)/hpfit run all --solver scip $(RUN_FLAGS)
	rm -rf results/sample
	$(BIN)/hpfit run all --profile quick --solver scip --out results/sample $(RUN_FLAGS)
	find results/sample -type f ! -name "*.rows.xz" -delete

# Too slow for every commit: whether results/ is still what the code gives, and the slow trials.
release-check: $(INSTALLED)
	$(BIN)/hpfit verify results/paper
	$(BIN)/hpfit verify results/overnight
	$(BIN)/hpfit verify results/sample
	$(BIN)/python -m pytest -m release

test: $(INSTALLED)
	$(BIN)/python -m pytest

FLOORS := $(VENV)-floors

# Old libraries warn about each other, so here a warning is no error.
test-floors:
	$(PYTHON) -m venv $(FLOORS)
	$(FLOORS)/bin/python scripts/floors.py > $(FLOORS)/floors.txt
	$(FLOORS)/bin/python -m pip install --quiet --no-compile --constraint $(FLOORS)/floors.txt --editable ".[test]"
	NUMBA_CACHE_DIR=$(abspath $(FLOORS))/numba $(FLOORS)/bin/python -m pytest -W default --disable-warnings \
		--ignore tests/toolkit/experiments --ignore tests/toolkit/reports

test-wheel: $(INSTALLED)
	PYTHON=$(PYTHON) scripts/try_wheel.sh $(BIN)/python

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
