# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
import gc
import os
import re
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from service import Service

from tps6116x_bench import cli as bench
from tps6116x_bench.run.firmware import drive
from tps6116x_bench.run.libraries import installed
from tps6116x_ctl import cli as control
from tps6116x_install.build_mpy import compile_libraries

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Save time: the garbage collector need not walk the collected tests again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def compiled_libraries(tmp_path_factory):
    """The `.mpy` file for each library, if MPY_CROSS names a compiler."""
    compiler = os.environ.get("MPY_CROSS")
    return compile_libraries(compiler, tmp_path_factory.mktemp("lib")) if compiler else {}


@pytest.fixture
def uf2(compiled_libraries, monkeypatch):
    """The firmware image. Its drive gets the compiled libraries, if there are any."""
    path = os.environ.get("CIRCUITPYTHON_UF2")
    if not path:
        pytest.skip("CIRCUITPYTHON_UF2 is not set")
    monkeypatch.setattr(
        drive, "installed", lambda name: compiled_libraries.get(name) or installed(name)
    )
    return Path(path)


@pytest.fixture(params=["desktop", pytest.param("firmware", marks=pytest.mark.firmware)])
def where(request):
    """The options of `tps6116x run` for each place that a script can run."""
    return ["--firmware", request.getfixturevalue("uf2")] if request.param == "firmware" else []


def _runner(main, capsys):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as leaving:
            status = leaving.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def command(capsys):
    """Runs `tps6116x`, and gives its status, output and errors."""
    return _runner(bench.main, capsys)


@pytest.fixture
def decode_file(command, tmp_path):
    """Runs `tps6116x decode` on that text or those bytes."""

    def run(content, *options):
        path = tmp_path / "capture"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("decode", path, *options)

    return run


@pytest.fixture
def run(command, tmp_path):
    """Runs `tps6116x run` on that source, as code.py among `files`. Progress is left out."""

    def run(source, *options, files=None):
        for name, content in {"code.py": source, **(files or {})}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(content, "utf-8")
        status, out, err = command("run", tmp_path / "code.py", *options)
        return status, out, re.sub(r".* s of at most .*\n", "", err)

    return run


@pytest.fixture
def folder():
    """Short enough for a socket's path, which tmp_path may not be."""
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


@pytest.fixture
def ctl(capsys, folder):
    """Runs `tps6116xctl` against the socket of `serve`."""
    return lambda *words: _runner(control.main, capsys)(*words, "--socket", folder / "socket")


@pytest.fixture
def serve(folder):
    services = []

    def start(*options):
        services.append(Service(folder, *options))
        return services[-1]

    yield start
    for service in services:
        service.process.kill()
        service.process.wait()
