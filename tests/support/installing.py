# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A clone to install from, and stand-ins for the compiler and for the server that has it."""

import os
import shutil
import subprocess
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

from rig import ROOT

_COMPILER = """#!{python}
import sys
if sys.argv[1] == "--version":
    print("{maker} 10.2.1; mpy-cross emitting mpy v6.3")
    sys.exit()
open(sys.argv[sys.argv.index("-o") + 1], "wb").write({head!r} + open(sys.argv[-1], "rb").read())
sys.exit({error!r})
"""
COMPILED = b"C" + (ROOT / "adafruit_tps6116x.py").read_bytes()  # what the stand-in writes


def compiler_program(maker="CircuitPython", head=b"C", error=None):
    return _COMPILER.format(python=sys.executable, maker=maker, head=head, error=error).encode()


def stand_in_compiler(folder, **habits):
    path = folder / "a compiler"
    path.write_bytes(compiler_program(**habits))
    path.chmod(0o755)
    return path


def clone(folder):
    """Copy what the install tools need."""
    for name in ("tools", "src/tps6116x_install"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("Makefile", "adafruit_tps6116x.py"):
        shutil.copy(ROOT / name, folder / name)
    return folder


def run_in(folder, *command, **variables):
    environment = os.environ | {"MPY_CROSS": ""} | {k: str(v) for k, v in variables.items()}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def files_in(folder):
    """Each file's contents, and None for each folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
    }


class DownloadServer(HTTPServer):
    """Answers every request alike, and keeps the paths that were asked for."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Download)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.status, self.body, self.missing_bytes = 200, compiler_program(), 0
        self.asked = []


class _Download(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(self.server.status)
        self.send_header("Content-Length", str(len(self.server.body) + self.server.missing_bytes))
        self.end_headers()
        self.wfile.write(self.server.body)

    def do_CONNECT(self):
        """As a proxy, it lets nothing through."""
        self.server.asked.append(self.path)
        self.send_error(503)

    def log_message(self, *_):
        pass
