# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
import threading

import pytest
from installing import DownloadServer

from tps6116x_install import build_mpy, build_source, compiler, replaced


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Stands for the whole network. The builds go to a folder of the test's own."""
    build = tmp_path / "build"
    with DownloadServer() as server:
        monkeypatch.setattr(compiler, "SERVER", server.url)
        monkeypatch.setattr(compiler, "CACHE", build / "compiler")
        monkeypatch.setattr(build_mpy, "TARGET", build / "mpy" / build_mpy.TARGET.name)
        monkeypatch.setattr(build_source, "TARGET", build / "source" / build_source.TARGET.name)
        monkeypatch.setattr(replaced, "FOLDER", build / "replaced")
        monkeypatch.delenv("MPY_CROSS", raising=False)
        monkeypatch.setenv("https_proxy", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()
