# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT

PYTHON ?= python3
BIN := .venv/bin
# An example for a Pi is not for mpy-cross.
BOARD_FILES := adafruit_tps6116x.py $(filter-out %raspberry_pi.py,$(wildcard examples/*.py))

.PHONY: demo test test-pi lint docs package bench pio listings pictures format

demo: .venv/bench
	$(BIN)/tps6116x run examples/tps6116x_simpletest.py

test: .venv/dev
	$(BIN)/pytest -q -n auto $(ARGS)

test-pi: .venv/dev
	$(BIN)/pytest -q -n auto --dist loadfile -m pi $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/reuse lint
	mkdir -p build/mpy
	for file in $(BOARD_FILES); do $(BIN)/mpy-cross -o build/mpy/check.mpy $$file || exit 1; done

docs: .venv/dev
	$(BIN)/sphinx-build -q -W -E docs build/docs

package: .venv/dev
	$(BIN)/python tools/check_package.py

bench: .venv/dev
	$(BIN)/python -m benchmarks $(ARGS)

pio:
	$(PYTHON) pio/embed.py

listings: .venv/bench
	$(BIN)/python tools/sync_docs.py

pictures: .venv/dev
	$(BIN)/python tools/draw_wiring.py
	$(BIN)/tps6116x run examples/tps6116x_simpletest.py --plot docs/images/simpletest.png

format: .venv/dev
	$(BIN)/ruff format .

.venv/bench: pyproject.toml setup.py requirements.txt optional_requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e '.[bench]'
	touch $@

.venv/dev: .venv/bench requirements-dev.txt
	$(BIN)/pip install -q -r requirements-dev.txt
	touch $@
