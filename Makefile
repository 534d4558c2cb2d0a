PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
COMPILED := setup.py tools/declarations.py $(wildcard shared/batchwright/search/dispatch/core/*.py)

.PHONY: run test test-slow test-gurobi lint benchmark benchmark-quick case-study constraints

$(READY): pyproject.toml constraints.txt $(COMPILED)
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -c constraints.txt --reinstall-package batchwright -e '.[dev]'
	$(BIN)/python -m compileall -q shared services
	touch $@

run: $(READY)
	$(BIN)/batchwright serve --demo

test: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m 'not slow'

test-slow: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal -m slow

# The solve fails with the reason if there is no licence, where the tests would only be skipped.
test-gurobi: $(READY)
	$(BIN)/batchwright solve examples/example1.json --solver gurobi
	$(BIN)/pytest tests/solvers/test_gurobi_licensed.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(READY)
	$(BIN)/python -m benchmarks.targets

benchmark-quick: $(READY)
	$(BIN)/python -m benchmarks.targets --quick

case-study: $(READY)
	$(BIN)/python -m benchmarks.case_study

constraints:
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --extra dev pyproject.toml -o constraints.txt
