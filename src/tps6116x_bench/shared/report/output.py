# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The progress bar and the output files, for ``run`` and ``decode``."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from tps6116x_bench import BenchError
from tps6116x_bench.shared.chips import Chip

if TYPE_CHECKING:
    from tps6116x_bench.shared.report.plot import Volts


def progress_bar() -> Progress:
    """On standard error, and only when that is a terminal."""
    console = Console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )


def check_outputs(source: Path, plot: Path | None, vcd: Path | None = None) -> None:
    """Refuse, before a long run, a file that could not be written or must not be."""
    if plot:
        from tps6116x_bench.shared.report.plot import check_format  # matplotlib is slow to import

        check_format(plot)
    for path in filter(None, (plot, vcd)):
        if path.is_dir() or not path.parent.is_dir():
            raise BenchError(f"cannot write {path}: it is a folder, or its folder does not exist")
        if path.exists() and source.exists() and path.samefile(source):
            raise BenchError(f"cannot write {path}: it is the input")


def save(path: Path, write: Callable[[Path], None]) -> None:
    try:
        write(path)
    except OSError as error:
        raise BenchError(f"cannot write {path}: {error.strerror}") from error


def save_plot(chips: Mapping[str, Chip], path: Path | None, volts: "Volts | None" = None) -> None:
    """The chips are given by their titles."""
    if path:
        from tps6116x_bench.shared.report.plot import write_plot

        save(path, lambda path: write_plot(chips, path, volts))
