# Each target sets up what it needs in $(VENV). An environment given as VENV=... is used as it is.

PYTHON ?= python3
VENV ?= .venv
PIP_FLAGS ?=
PYTEST_FLAGS ?= -n auto

BIN := $(abspath $(VENV))/bin
SITE = $(wildcard $(abspath $(VENV))/lib/python*/site-packages)
KERNEL := $(wildcard pricing/kernel/*)
SUBPACKAGES := instances pricing master experiments
INSTALLED := $(if $(filter file,$(origin VENV)),$(VENV)/installed)

.PHONY: demo test lint style types format install clean

demo: install
	mkdir -p build
	$(BIN)/bnp solve instances/samples/carp.dat --plot build/demo.png
	@echo "The routes are drawn in build/demo.png"

test: install
	$(BIN)/pytest $(PYTEST_FLAGS)

lint: style types

style: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)

# Neither mypy nor import-linter follows the mapping of folders to subpackages, so both get links laid out as installed.
# With -S, the editable install's import hook stays out of the way.
types: install
	@tree=$$(mktemp -d) && trap 'rm -r "$$tree"' EXIT && mkdir "$$tree/bnp" && \
	ln -s $(abspath $(wildcard bnp/*) $(SUBPACKAGES)) "$$tree/bnp" && \
	cp pyproject.toml "$$tree" && cd "$$tree" && \
	PYTHONPATH=$(SITE) $(BIN)/python -S $(BIN)/lint-imports --no-cache --no-logo && \
	$(BIN)/mypy --cache-dir $(CURDIR)/.mypy_cache -p bnp

format: install
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/clang-format -i $(KERNEL)

install: $(INSTALLED)

$(VENV)/installed: pyproject.toml CMakeLists.txt $(KERNEL)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[test,lint]" $(PIP_FLAGS)
	touch $@

clean:
	rm -rf .venv build dist .hypothesis .*_cache
