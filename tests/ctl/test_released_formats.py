# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What released services stored must keep opening.

These samples are frozen. Add to them, and never change one.
"""

import pytest
from service import PI

# Each file, and the level and the `enabled` that it gives under --restore-off.
STATE_FILES = [
    ('{"version": 1, "brightness": 0}\n', 1 / 511, True),
    ('{"version": 1, "brightness": 0.6007827788649707}\n', 307 / 511, True),
    ('{"version": 1, "brightness": 0.75}\n', 0.75, True),
    ('{"version": 1, "brightness": 1}\n', 1, True),
    ('{"version": 1, "brightness": 0.25, "off": true}\n', 0.25, False),
    ('{"version": 1, "brightness": 0.75, "limit": 0.2}\n', 0.2, True),
]


@pytest.mark.parametrize("restore_off", [False, True])
@pytest.mark.parametrize(("content", "level", "enabled"), STATE_FILES)
def test_a_released_state_file_opens_whole(serve, folder, content, level, enabled, restore_off):
    (folder / "state.json").write_text(content)
    service = serve(*PI, "--state", folder / "state.json", *["--restore-off"] * restore_off)
    state, is_lit = service.client.get(), enabled or not restore_off
    assert (state["brightness"], state["enabled"]) == (level, is_lit)
    assert service.codes == [round(511 * level)] * is_lit
