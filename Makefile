PYTHON ?= python3
BIN := .venv/bin
# The simulator is compiled first, or each worker and each server would do it at once.
COMPILE := -m lnctm run lane-drop > /dev/null
PYTEST := -m pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

.PHONY: run classroom test floors lint bench

run: .venv/app-ready
	$(BIN)/python -m lnctm $(ARGS)

classroom: .venv/app-ready
	$(BIN)/python -m lnctm --classroom $(ARGS)

test: .venv/dev-ready $(if $(shell command -v npm),node_modules/ready)
	$(BIN)/python $(COMPILE)
	$(BIN)/python $(PYTEST)

# The tests again, with the oldest release of each library that requirements.txt allows.
floors: .venv/floors/ready
	.venv/floors/bin/python $(COMPILE)
	.venv/floors/bin/python $(PYTEST)

lint: .venv/dev-ready node_modules/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: .venv/bench-ready
	$(BIN)/python -m benchmarks $(ARGS)

node_modules/ready: package-lock.json
	npm ci --silent
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/app-ready: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check -q -r requirements.txt
	touch $@

.venv/dev-ready: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check -q -r requirements-dev.txt
	touch $@

.venv/bench-ready: .venv/dev-ready benchmarks/requirements.txt
	$(BIN)/python -m pip install --disable-pip-version-check -q -r benchmarks/requirements.txt
	touch $@

.venv/floors/ready: requirements.txt requirements-dev.txt | $(BIN)/python
	$(PYTHON) -m venv --clear .venv/floors
	sed -n 's/>=\([0-9.]*\).*/==\1/p' requirements.txt > .venv/floors/floors.txt
	.venv/floors/bin/python -m pip install --disable-pip-version-check -q -r requirements-dev.txt -c .venv/floors/floors.txt
	touch $@
