# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What released clients send, and what released services stored, must keep working.

These samples are frozen. Add to them, and never change one.
"""

import inspect
import json

import pytest
from service import PI

from tps6116x_ctl import Client

SET = '{"command": "set", "brightness": %s, "code": %s, "relative": %s, "fade": %s}'
# Each line as a client sent it, and the code and `enabled` that the reply must have.
REQUESTS = [
    # The first release, in which only `set` had a fade.
    (SET % ("0.25", "null", "false", "0.0"), 128, True),
    (SET % ("null", "2", "true", "0.0"), 130, True),
    ('{"command": "step", "amount": 1}', 511, True),
    ('{"command": "off"}', 511, False),
    ('{"command": "on"}', 511, True),
    (SET % ("1", "null", "false", "0.01"), 511, True),
    ('{"command": "get"}', 511, True),
    # Later releases.
    ('{"command": "dim", "brightness": 0.1, "code": null, "fade": 0.0}', 51, True),
    ('{"command": "on", "fade": 0.0}', 511, True),
    ('{"command": "step", "amount": -1, "fade": 0.0}', 1, True),
    ('{"command": "off", "fade": 0.0}', 1, False),
    ('{"command": "toggle", "fade": 0.0}', 1, True),
]
# Each file, and the level and the `enabled` that it gives under --restore-off.
STATE_FILES = [
    ('{"version": 1, "brightness": 0}\n', 1 / 511, True),
    ('{"version": 1, "brightness": 0.6007827788649707}\n', 307 / 511, True),
    ('{"version": 1, "brightness": 0.75}\n', 0.75, True),
    ('{"version": 1, "brightness": 1}\n', 1, True),
    ('{"version": 1, "brightness": 0.25, "off": true}\n', 0.25, False),
]
CLIENT_ARGUMENTS = {
    "__init__": ["path", "timeout"],
    "get": [],
    "set": ["brightness", "code", "relative", "fade"],
    "step": ["amount", "fade"],
    "dim": ["brightness", "code", "fade"],
    "on": ["fade"],
    "off": ["fade"],
    "toggle": ["fade"],
}


def test_released_requests_get_the_released_replies(serve):
    with serve(*PI).connect() as connection, connection.makefile() as replies:

        def ask(line):
            connection.sendall(f"{line}\n".encode())
            return json.loads(replies.readline())

        for line, code, enabled in REQUESTS:
            reply = ask(line)
            assert (reply["ok"], reply["code"], reply["enabled"]) == (True, code, enabled), line
            assert set(reply) >= {"ok", "brightness", "code", "current", "enabled", "restarts"}
        refusal = ask(SET % ("null", "512", "false", "0.0"))
        assert (refusal["ok"], refusal["error"]) == (False, "request")
        assert "0 to 511" in refusal["message"]


@pytest.mark.parametrize("restore_off", [False, True])
@pytest.mark.parametrize(("content", "level", "enabled"), STATE_FILES)
def test_a_released_state_file_opens_whole(serve, folder, content, level, enabled, restore_off):
    (folder / "state.json").write_text(content)
    service = serve(*PI, "--state", folder / "state.json", *["--restore-off"] * restore_off)
    state, is_lit = service.client.get(), enabled or not restore_off
    assert (state["brightness"], state["enabled"]) == (level, is_lit)
    assert service.codes == [round(511 * level)] * is_lit


@pytest.mark.parametrize("method", CLIENT_ARGUMENTS)
def test_the_client_keeps_its_released_arguments(method):
    released = CLIENT_ARGUMENTS[method]
    arguments = list(inspect.signature(getattr(Client, method)).parameters)[1:]
    assert arguments[: len(released)] == released
