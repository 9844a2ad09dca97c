PYTHON ?= python3
BIN := .venv/bin
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate

.PHONY: install run test lint generate bench lock

install: .venv/installed

.venv/installed: pyproject.toml requirements/test.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements/test.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/tools: .venv/installed requirements/tools.txt
	$(BIN)/python -m pip install --quiet --requirement requirements/tools.txt
	touch $@

.venv/generators: .venv/installed requirements/generators.txt
	$(PYTHON) -m venv --clear $@
	$@/bin/python -m pip install --quiet --requirement requirements/generators.txt
	touch $@

run: install
	$(BIN)/hepsil serve

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Rewrites openapi/ and the generated parts of docs/.
generate: install
	$(BIN)/python tests/generated.py

bench: .venv/tools
	$(BIN)/python benchmarks/service.py
	$(BIN)/python benchmarks/startup.py
	$(BIN)/python benchmarks/hardware.py
	$(BIN)/python benchmarks/analysis.py
	$(BIN)/python benchmarks/study.py
	$(BIN)/python benchmarks/worksheets.py
	$(BIN)/python benchmarks/checking.py
	$(BIN)/python benchmarks/dossier.py
	$(BIN)/python benchmarks/workbench.py

lock: .venv/tools
	$(LOCK) pyproject.toml --extra postgresql --output-file requirements/runtime.txt
	$(LOCK) pyproject.toml --extra postgresql --group test --constraint requirements/runtime.txt \
		--output-file requirements/test.txt
	$(LOCK) --group tools --constraint requirements/test.txt --output-file requirements/tools.txt
	$(LOCK) --group generators --output-file requirements/generators.txt
