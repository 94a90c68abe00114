PYTHON ?= python3

.PHONY: run test lint bench

run: .venv/installed
	.venv/bin/greenprofit run $(ARGS)

test: .venv-dev/installed
	.venv-dev/bin/pytest -n auto --maxprocesses 4 $(ARGS)

lint: .venv-dev/installed
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/mypy

bench: .venv-bench/installed
	.venv-bench/bin/python experiments/benchmark.py $(ARGS)

.venv/installed: TARGET = .
.venv-dev/installed: TARGET = .[dev]
.venv-bench/installed: TARGET = .[bench]

%/installed: pyproject.toml
	$(PYTHON) -m venv $*
	$*/bin/pip install --quiet --disable-pip-version-check --editable '$(TARGET)'
	touch $@
