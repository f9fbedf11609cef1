# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A trace that `run` passes, `decode` passes too, with the same codes."""

import json

import pytest
from captures import vcd
from example_runs import EXAMPLES, example
from waves import session

from tps6116x_bench import MS, US
from tps6116x_bench.run import command as run_command

NOT_EASYSCALE = {"pwm", "tps61195_faults"}
START = "import board, time\nfrom adafruit_tps6116x import *\n"


@pytest.fixture
def both(run, command, tmp_path, monkeypatch):
    """Runs a script and decodes its trace. Gives the status and the codes from each."""

    def compare(source, *options):
        chips, write_vcd, trace = [], run_command.write_vcd, tmp_path / "trace.vcd"

        def spy(by_scope, path):  # as the printed report leaves codes out of a long run
            chips.extend(by_scope.values())
            write_vcd(by_scope, path)

        monkeypatch.setattr(run_command, "write_vcd", spy)
        ran = run(source, "--vcd", trace, *options)[0]
        status, out, _ = command(
            "decode", trace, "--json", "--channel", next(iter(chips[0].log.traces))
        )
        codes = [frame["code"] for frame in json.loads(out)["frames"]]
        assert codes
        return (ran, chips[0].log.codes), (status, codes)

    return compare


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) - NOT_EASYSCALE))
def test_each_examples_trace(both, name):
    ran, decoded = both(example(name).read_text(), *EXAMPLES[name][0])
    assert (decoded, ran[0]) == (ran, 0)


@pytest.mark.firmware
@pytest.mark.parametrize(
    ("name", "options"), [("acknowledge", []), ("display_idle", ["--seconds", 0.9])]
)
def test_an_examples_trace_from_the_firmware(both, uf2, compiled_libraries, name, options):
    options = options if compiled_libraries or not options else ["--seconds", 3]
    ran, decoded = both(example(name).read_text(), "--firmware", uf2, *options)
    assert (decoded, ran[0]) == (ran, 0)


@pytest.mark.parametrize(
    "call", ["TPS61163A(", "TPS61165(r_set=10, ctrl=", "TPS61158(r_set=10, ctrl="]
)
@pytest.mark.parametrize("ending", ["", ".deinit()"])
def test_lights_with_an_acknowledge_that_are_made_one_after_another(both, call, ending):
    make = f"{call}board.GP15, ack=True, brightness=0.5)"
    ran, decoded = both(f"{START}{make}.deinit()\n{make}{ending}")
    assert (decoded, ran[0], len(ran[1])) == (ran, 0, 4)


@pytest.mark.parametrize(
    ("after_the_fall", "before_the_start", "status"),
    [
        (110 * MS, 110 * MS, 0),
        (101 * MS, 101 * MS, 0),
        (110 * MS, 50 * MS, 1),
        (50 * MS, 110 * MS, 1),
        (1 * MS, 200 * MS, 1),
    ],
)
def test_a_blip_is_harmless_only_with_the_time_off_clear_on_both_sides(
    decode_file, after_the_fall, before_the_start, status
):
    blip = [(0, after_the_fall / US), (1, 0.1), (0, before_the_start / US)]
    result, out, _ = decode_file(vcd(session(5) + blip + session(6)[1:]))
    assert (result, "a glitch" in out, "does no harm" in out) == (status, status == 1, status == 0)
