PYTHON ?= python3
BIN := .venv/bin
# Idle BLAS threads would spin, on the core of the other worker.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist worksteal
# A Python for which the usual versions have no wheels has a file of its own.
PYTHON_VERSION = $(shell $(BIN)/python -c 'import sys; print(*sys.version_info[:2], sep=".")')
CONSTRAINTS = $(firstword $(wildcard constraints-$(PYTHON_VERSION).txt) constraints.txt)
REQUIREMENTS := pyproject.toml $(wildcard constraints*.txt)

.PHONY: run test test-slow test-all test-newest test-oldest test-windows lint bench same-outputs constraints builtin pictures compiled clean
.NOTPARALLEL:

run: .venv/.run
	$(BIN)/groundrisk assess sample_missions/kolding-aalborg.yaml

test: .venv/.test compiled
	$(PYTEST) -m "not slow"

test-slow: .venv/.dev compiled
	$(PYTEST) -m slow --skip-nothing

test-all: test-slow test

# Each installs the wheel in an environment of its own, and runs every command there.
test-newest test-oldest test-windows: test-%: .venv/.dev
	$(BIN)/python -m scripts.platforms.run $*

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev compiled
	$(BIN)/python -m tests.benchmarks.run

# For a change that users should not notice. GROUPS may name some of those in scripts/outputs/commands.py.
BASE ?= HEAD
same-outputs: .venv/.dev
	$(BIN)/python -m scripts.outputs.run $(BASE) $(GROUPS)

# Moves the tested versions to the newest. Run .ci/run before you commit them.
constraints: .venv/.dev
	$(BIN)/python -m scripts.platforms.constraints

# Fits and rewrites the built-in population table, then prints its error.
builtin: .venv/.dev
	$(BIN)/python -m scripts.builtin.build ../shared/data/population

pictures: .venv/.dev
	$(BIN)/python -m scripts.pictures

# As an installed copy is. Where Python writes no bytecode of its own, every command would compile the source.
compiled: | $(BIN)/pip
	$(BIN)/python -m compileall -q groundrisk_cli

clean:
	rm -rf .venv

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "groundrisk needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# pip would compile on one core, and the libraries' own tests too, which takes longer than the rest of the install.
define install
	$(BIN)/pip install --quiet --no-compile --constraint $(CONSTRAINTS) --editable '$(1)'
	@$(BIN)/python -W ignore -m compileall -qq -j 0 -x '/site-packages/.*/tests/' .venv/lib groundrisk_cli || true
endef

.venv/.run: $(REQUIREMENTS) | $(BIN)/pip
	$(call install,.)
	@touch $@

.venv/.test: $(REQUIREMENTS) | $(BIN)/pip
	$(call install,.[test])
	@touch $@ .venv/.run

.venv/.dev: $(REQUIREMENTS) | $(BIN)/pip
	$(call install,.[dev])
	@touch $@ .venv/.test .venv/.run
