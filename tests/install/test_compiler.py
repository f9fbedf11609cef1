# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Which compiler each computer gets, and its download from a stand-in server."""

import platform
import sys
from pathlib import Path

import pytest
from installing import compiler_program

from tps6116x_install import compiler
from tps6116x_install.compiler import BuildError, find_compiler


@pytest.fixture
def computer(monkeypatch):
    def become(system, machine):
        monkeypatch.setattr(platform, "system", lambda: system)
        monkeypatch.setattr(platform, "machine", lambda: machine)

    return become


@pytest.mark.parametrize(
    ("system", "machine", "name"),
    [
        ("Linux", "x86_64", "linux-amd64/mpy-cross-linux-amd64-10.2.1.static"),
        ("Linux", "aarch64", "linux-aarch64/mpy-cross-linux-aarch64-10.2.1.static-aarch64"),
        ("Linux", "armv6l", "linux-raspbian/mpy-cross-linux-raspbian-10.2.1.static-raspbian"),
        ("Linux", "armv7l", "linux-raspbian/mpy-cross-linux-raspbian-10.2.1.static-raspbian"),
        ("Darwin", "arm64", "macos/mpy-cross-macos-10.2.1-arm64"),
        ("Darwin", "x86_64", "macos/mpy-cross-macos-9.2.9-x64"),
        ("Windows", "AMD64", "windows/mpy-cross-windows-10.2.1.static.exe"),
        ("Windows", "ARM64", "windows/mpy-cross-windows-10.2.1.static.exe"),
    ],
)
def test_each_system_downloads_its_official_compiler_once(server, computer, system, machine, name):
    computer(system, machine)
    path = find_compiler()
    assert (find_compiler(), find_compiler(offline=True)) == (path, path)
    assert server.asked == [f"/bin/mpy-cross/{name}"]
    assert (Path(path).name, Path(path).read_bytes()) == (Path(name).name, compiler_program())


@pytest.mark.parametrize(("system", "machine"), [("Linux", "riscv64"), ("FreeBSD", "amd64")])
def test_a_system_with_no_compiler_is_named_and_nothing_is_fetched(
    server, computer, system, machine
):
    computer(system, machine)
    with pytest.raises(BuildError, match=f"no compiler for {system} on {machine}"):
        find_compiler()
    assert server.asked == []


def test_a_named_compiler_is_used_even_where_there_is_no_official_one(
    server, computer, monkeypatch
):
    computer("FreeBSD", "amd64")
    monkeypatch.setenv("MPY_CROSS", "mine")
    assert (find_compiler(), server.asked) == ("mine", [])


@pytest.mark.parametrize(
    ("habit", "cause"),
    [
        ({"status": 404}, "answered 404 Not Found"),
        ({"body": b"<html>Log in to this network</html>"}, "cannot run the compiler"),
        ({"body": b"#!/bin/sh\necho Bad CPU type >&2; exit 1"}, "does not run: Bad CPU type"),
        ({"missing_bytes": 100}, "100 more expected"),
    ],
)
def test_a_bad_download_gives_its_real_cause_and_is_not_kept(server, habit, cause):
    vars(server).update(habit)
    with pytest.raises(BuildError, match=cause):
        find_compiler()
    assert list(compiler.CACHE.glob("*")) == []


def test_with_no_network_one_line_says_where_to_get_a_compiler_and_how_to_name_it(
    server, monkeypatch
):
    monkeypatch.setattr(compiler, "SERVER", "https://downloads.invalid")  # the proxy refuses it
    with pytest.raises(BuildError, match=r"^cannot download .*503.*no network.*MPY_CROSS.*\Z"):
        find_compiler()


def test_without_requests_it_says_what_to_install(server, monkeypatch):
    monkeypatch.setitem(sys.modules, "requests", None)
    with pytest.raises(BuildError, match="pip install requests"):
        find_compiler()
