# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A mutated file gets a result or a one-line refusal, from each of the readers that we wrote."""

import io
import os
import signal
import zipfile

import captures
import pytest
import scopes
from hypothesis import given, settings
from hypothesis import strategies as st
from waves import DETECT, frame_24, session

EXAMPLES = int(os.environ.get("EXAMPLES", "60"))
TRACE = scopes.record([(0, 20), *DETECT, *frame_24(5, short=10, long=30), (1, 50)], rate=4e5)
LOGIC = bytes(int(volts > 1.5) for volts in TRACE.volts)
TEXTS = {
    "vcd": captures.vcd(session(5)),
    "logic 2": captures.logic2(session(5)),
    "logic 2, ISO 8601": captures.logic2_iso(session(5)),
    "sigrok csv": "; Samplerate: 400 kHz\nlogic\n" + "".join(f"{level}\n" for level in LOGIC),
} | {name: write(TRACE) for name, (_, write) in scopes.MAKERS.items()}
SESSIONS = {"analog": scopes.session(TRACE, chunk=300), "logic": scopes.session(TRACE, LOGIC)}
JUNK = st.binary(max_size=3) | st.sampled_from(
    [
        *(bytes([c]) for c in b'\n\t ,;"#$-.0=X'),
        b"e999",
        b"e-999",
        b"e99",
        b"nan",
        b"inf",
        b"9" * 400,
    ]
)


def mutated(content, data):
    content = bytearray(content)
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, min(200, len(content))) | st.integers(0, len(content)))
        length = data.draw(st.integers(0, 40) | st.sampled_from([0, 1, len(content)]))
        content[at : at + length] = data.draw(JUNK)
    return bytes(content)


@pytest.fixture
def survives(decode_file):
    def hung(*_):
        pytest.fail("it hangs")

    def check(content):
        signal.alarm(120)
        status, out, err = decode_file(content)
        assert (status in (0, 1) and "Timeline" in out and not err) or (
            (status, err.count("\n")) == (2, 1)
        )

    before = signal.signal(signal.SIGALRM, hung)
    yield check
    signal.alarm(0)
    signal.signal(signal.SIGALRM, before)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", TEXTS)
@settings(max_examples=EXAMPLES)
@given(st.data())
def test_text(survives, kind, data):
    survives(mutated(TEXTS[kind].encode(), data))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SESSIONS)
@settings(max_examples=3 * EXAMPLES)
@given(st.data())
def test_session_or_one_of_its_members(survives, kind, data):
    whole, result = zipfile.ZipFile(io.BytesIO(SESSIONS[kind])), io.BytesIO()
    victim = data.draw(st.sampled_from([None, "metadata", *whole.namelist()]))
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in whole.namelist():
            member = whole.read(name)
            archive.writestr(name, mutated(member, data) if name == victim else member)
    survives(result.getvalue() if victim else mutated(result.getvalue(), data))
