PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CONSTRAINTS ?= constraints.txt
READY := $(VENV)/.ready
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto
LOWEST := VENV=.venv-lowest CONSTRAINTS=.venv-lowest/constraints.txt
# Libraries are compiled as they are first used. If that is not kept, each command takes seconds more.
unexport PYTHONDONTWRITEBYTECODE
# A marker of tests that the targets below leave out.
WITHOUT ?= nothing
# Without the long tests, the lowest versions skip the advice's arithmetic, which few libraries touch.
ARITHMETIC := tests/advice tests/checks $(addprefix tests/test_,hazards.py scenarios.py stock_cases.py \
	hypotheses.py effects.py calendar.py verdict.py)
OF_LIBRARIES := $(if $(filter long,$(WITHOUT)),$(addprefix --ignore=,$(ARITHMETIC)))

.PHONY: report test test-thorough test-models test-slow test-browser test-install test-heavy test-lowest test-all ready ready-lowest lint validation benchmark manual pictures schema

report: $(READY)
	$(BIN)/bayesdolphin assess models/dusky_dolphin.toml --out reports/dusky

test: $(READY)
	$(PYTEST)

test-thorough test-models test-slow test-browser test-install: test-%: $(READY)
	$(PYTEST) --maxschedchunk 1 -m '$* and not $(WITHOUT)'

test-heavy: $(READY)
	$(PYTEST) --maxschedchunk 1 --durations 15 -m '(thorough or slow or browser) and not $(WITHOUT)'

test-lowest: ready-lowest
	OPENBLAS_NUM_THREADS=1 .venv-lowest/bin/pytest --numprocesses auto --dist worksteal \
		--durations 15 -m '(models or not (thorough or slow or browser)) and not $(WITHOUT)' $(OF_LIBRARIES)

test-all:
	.ci/run all

ready: $(READY)

ready-lowest:
	mkdir -p .venv-lowest
	$(PYTHON) scripts/lowest_versions.py > .venv-lowest/constraints.txt
	$(MAKE) $(LOWEST) ready

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validation: $(READY)
	$(BIN)/python -m validation $(ONLY)

benchmark: $(READY)
	$(BIN)/python -m compileall -q bayesdolphin
	$(BIN)/python -m benchmarks $(ONLY)

manual: schema
	$(BIN)/python -m scripts.write_checks

pictures: $(READY)
	$(BIN)/python -m scripts.take_pictures

schema: $(READY)
	$(BIN)/python -m scripts.write_schema

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --constraint $(CONSTRAINTS) --editable '.[dev]'
	touch $@
