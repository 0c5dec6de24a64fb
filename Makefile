# Each target sets up what it needs in $(VENV). An environment given as VENV=... is used as it is.

PYTHON ?= python3
VENV ?= .venv
PIP_FLAGS ?=
PYTEST_FLAGS ?= -n auto

BIN := $(abspath $(VENV))/bin
KERNEL := $(shell find pricing/kernel master/kernel -type f)
INSTALLED := $(if $(filter file,$(origin VENV)),$(VENV)/installed)

.PHONY: demo test lint style types format install clean

demo: install
	mkdir -p build
	$(BIN)/bnp solve instances/samples/town.geojson --capacity 2500 --export build/demo.html
	@echo "Open file://$(abspath build/demo.html) to see the routes"

test: install
	$(BIN)/pytest $(PYTEST_FLAGS)

lint: style types

style: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)

# -S leaves out the editable install's import hook, under which the whole checkout looks like a part of bnp.
types: install
	PYTHONPATH=$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))') \
		$(BIN)/python -S $(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy -p bnp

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
