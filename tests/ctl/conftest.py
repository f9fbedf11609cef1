# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
import pytest
from virtual_service import VirtualService


@pytest.fixture
def virtual_service(folder, monkeypatch):
    made = []
    yield lambda **options: made.append(VirtualService(folder, monkeypatch, **options)) or made[-1]
    for service in made:
        service.close()
