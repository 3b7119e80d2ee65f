PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run test quick lint bench messages

run: .venv/.run
	$(BIN)/webquote serve --port $(PORT)

test: lint
	bash .ci/system-packages $(BIN)/python
	$(BIN)/pytest -n auto --maxprocesses 8 --dist worksteal

quick: lint
	$(BIN)/pytest -n auto --maxprocesses 8 --dist worksteal -m "not slow"

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/webquote tariffs check

bench: .venv/.dev
	$(BIN)/python -m tests.benchmarks

messages: .venv/.dev
	$(BIN)/python -m tests.support.messages

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/.run
