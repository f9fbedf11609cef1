# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The CIRCUITPY drive: the script's folder, the libraries that it needs, and the launcher."""

import ast
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from fatfs import RamDisk, create_extended_partition

from tps6116x_bench import BenchError
from tps6116x_bench.run.firmware import constructors, launcher
from tps6116x_bench.run.libraries import installed
from tps6116x_bench.run.script import (
    DRIVER,
    files_of,
    imported,
    look_in,
    parse,
    read_script,
    search_path,
)
from tps6116x_install.split_source import split

SIZE = 1 << 20
_ROOM = 950_000  # bytes for files, after the tables
_CLUSTER = 1024  # the least that a file or a folder takes
_NEVER = ("__pycache__", "node_modules", "boot.py", "boot.txt", launcher.NAME)
_OUTPUTS = (".uf2", ".vcd", ".pyc")
_ALWAYS = (DRIVER, "adafruit_pioasm")


def build_drive(
    script: Path, arguments: Sequence[str] = (), watches_lights: bool = False
) -> bytearray:
    """A FAT image of the drive."""
    folders = search_path(script)
    modules = imported(script, lambda name: look_in(folders, name) or _library(folders, name))
    modules = {name: _library(folders, name) for name in _ALWAYS} | modules
    files = {script.name: read_script(script).encode()}
    ours = launcher.files(script.name, arguments, "asyncio" in modules)
    ours |= constructors.FILES if watches_lights else {}
    files |= {path.lstrip("/"): text.encode() for path, text in ours.items()}
    for name, path in modules.items():
        if path and name != "tps6116x_linux" and not look_in(folders, name):
            files |= _in_lib(path)
    room = _ROOM - sum(_footprint(len(data)) for data in files.values())
    try:
        chosen = _fitting(_walk(script.parent), script.parent, room)
    except BenchError:
        if _is_project(script):
            raise
        # It is a loose script among other things.
        chosen = _fitting(_named_by(script), script.parent, room)
    return _image({name: _read(path) for name, path in chosen.items()} | files)


def _in_lib(library: Path) -> dict[str, bytes]:
    """An installed library's files, as they go on the drive. The driver's source is split."""
    if library.name == f"{DRIVER}.py":
        pieces = split(read_script(library))
        return {f"lib/{DRIVER}/{name}": text.encode() for name, text in pieces.items()}
    root = library.parents[1] if library.name == "__init__.py" else library.parent
    return {f"lib/{p.relative_to(root).as_posix()}": p.read_bytes() for p in files_of(library)}


def _is_project(script: Path) -> bool:
    marks = (script.parent / name for name in ("lib", "settings.toml"))
    return script.name in ("code.py", "main.py") or any(mark.exists() for mark in marks)


def _library(folders: Sequence[Path], name: str) -> Path | None:
    """An installed library, unless the project has its own, which may be compiled."""
    own = any((f / f"{name}.mpy").exists() for f in folders) or (folders[1] / name).is_dir()
    return None if own else installed(name)


def _walk(folder: Path) -> Iterator[Path]:
    """A folder's files, without what nobody copies to a board: hidden files, venvs and firmware."""
    for parent, folders, names in os.walk(folder, followlinks=True):
        for found in (folders, names):
            found[:] = sorted(name for name in found if name[0] != "." and name not in _NEVER)
        folders[:] = [name for name in folders if not Path(parent, name, "pyvenv.cfg").exists()]
        paths = (Path(parent, name) for name in names)
        yield from (path for path in paths if path.is_file() and path.suffix not in _OUTPUTS)


def _named_by(script: Path) -> Iterator[Path]:
    """The modules beside a script that it imports, and the files that any of them names."""
    found = imported(script, lambda name: look_in(search_path(script), name))
    compiled = (script.parent / f"{name}.mpy" for name in (*found, *_ALWAYS))
    yield from (path for path in compiled if path.is_file())
    for source in (script, *(file for path in found.values() if path for file in files_of(path))):
        yield source
        for node in ast.walk(parse(source)):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                path = script.parent / node.value.lstrip("/")
                if ".." not in path.parts and os.path.isfile(path):
                    yield path


def _footprint(size: int) -> int:
    return (size // _CLUSTER + 1) * _CLUSTER


def _fitting(paths: Iterable[Path], folder: Path, room: int) -> dict[str, Path]:
    files: dict[str, Path] = {}
    sizes: Counter[str] = Counter()
    for path in paths:
        name = path.relative_to(folder).as_posix()
        if name not in files:
            files[name] = path
            sizes[name.partition("/")[0]] += _footprint(path.stat().st_size)
        if sizes.total() > room:
            largest, size = sizes.most_common(1)[0]
            raise BenchError(
                f"{folder.absolute()} is too large for a Pico's 1 MiB drive: {largest} takes"
                f" {size // 1024} KiB or more. Move it out, or give the script a folder of its own"
            )
    return files


def _read(path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise BenchError(f"cannot read {path}: {error.strerror}") from error
    return data.removeprefix(b"\xef\xbb\xbf") if path.suffix in (".py", ".toml") else data


def _image(files: dict[str, bytes]) -> bytearray:
    image = bytearray(SIZE)
    partition = create_extended_partition(RamDisk(image, sector_size=512))
    partition.mkfs()
    partition.mount()
    try:
        for name, data in files.items():
            try:
                partition.makedirs("/" + name.rpartition("/")[0])
                partition.write_file(f"/{name}", data)
            except Exception as error:  # fatfs raises several kinds, and plain Exception
                raise BenchError(
                    f"cannot put {name} on a Pico's 1 MiB FAT drive: {error}"
                ) from error
    finally:
        partition.unmount()
    return image
