# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT

PYTHON ?= python3
BIN := .venv/bin
# An example for a Pi is not for mpy-cross.
BOARD_FILES := adafruit_tps6116x.py $(filter-out %raspberry_pi.py,$(wildcard examples/*.py))
# The driver on each transport, and the service's commands and socket.
QUICK_TESTS := tests/linux tests/ctl/test_commands.py tests/ctl/test_socket.py \
	$(patsubst %,tests/driver/test_%.py,every_transport pio pwm tps61195 cpu_clock error_messages)

.PHONY: demo install install-pi mpy test test-quick test-pi pyright lint docs package bench pio listings pictures format

demo: .venv/bench
	$(BIN)/tps6116x run examples/tps6116x_simpletest.py

# Pass the installer's options in ARGS. With --offline, pip is not run either.
install: $(if $(findstring --offline,$(ARGS)),,.venv/circup)
	@$$(command -v $(BIN)/python || echo $(PYTHON)) tools/install.py $(ARGS)

install-pi:
	sh tools/install_pi.sh

# With a compiler of your own in MPY_CROSS, this installs and downloads nothing.
mpy: $(if $(MPY_CROSS),,.venv/circup)
	@$(if $(MPY_CROSS),$(PYTHON),$(BIN)/python) tools/build_mpy.py

test: .venv/dev
	$(BIN)/pytest -q -n auto --dist worksteal $(ARGS)

test-quick: .venv/dev
	$(BIN)/pytest -q -n auto --dist worksteal $(QUICK_TESTS) $(ARGS)

test-pi: .venv/dev
	$(BIN)/pytest -q -n auto --dist loadfile -m pi $(ARGS)

# The tests of the types run pyright too, once this has installed it. It needs npm.
pyright: .venv/dev
	npm install --silent --no-save --prefix .venv pyright@1.1.414

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	mkdir -p build/stubs && cp src/adafruit_tps6116x-stubs/__init__.pyi build/stubs/adafruit_tps6116x.pyi
	MYPYPATH=build/stubs:src $(BIN)/stubtest adafruit_tps6116x --allowlist tools/stubtest_allowlist.txt
	$(BIN)/reuse lint
	for file in $(BOARD_FILES); do $(BIN)/mpy-cross -o build/syntax-check $$file || exit 1; done

docs: .venv/dev
	$(BIN)/sphinx-build -q -W -E docs build/docs

package: .venv/dev
	$(BIN)/python -m tools.check_package

bench: .venv/dev
	$(BIN)/python -m tools.benchmarks $(ARGS)

pio:
	$(PYTHON) pio/embed.py

listings: .venv/bench
	$(BIN)/python tools/sync_docs.py

pictures: .venv/dev
	for picture in wiring circuit timing; do $(BIN)/python tools/draw_$$picture.py || exit 1; done
	$(BIN)/tps6116x run examples/tps6116x_simpletest.py --plot docs/images/simpletest.png

format: .venv/dev
	$(BIN)/ruff format .

# If pip fails, as with no network, the tool goes on to say in one line what to do.
.venv/circup:
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install -q circup > /dev/null 2>&1 && touch $@ || true

.venv/bench: pyproject.toml setup.py requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e '.[bench]'
	touch $@

.venv/dev: .venv/bench tools/requirements-dev.txt
	$(BIN)/pip install -q -r tools/requirements-dev.txt
	touch $@
