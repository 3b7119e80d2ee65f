PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
LOCK := requirements.lock

.PHONY: run test quick lint bench messages lock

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

# Pins what pyproject.toml newly needs, for every platform. `make lock UPGRADE=1` moves all the pins.
lock:
	$(PYTHON) -m venv .venv/locking
	.venv/locking/bin/pip install --quiet 'uv>=0.13,<0.14'
	.venv/locking/bin/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--quiet --no-annotate --custom-compile-command 'make lock' $(if $(UPGRADE),--upgrade) -o $(LOCK)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml $(LOCK) | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint $(LOCK) --editable .
	touch $@

.venv/.dev: pyproject.toml $(LOCK) | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint $(LOCK) --editable '.[dev]'
	touch $@ .venv/.run
