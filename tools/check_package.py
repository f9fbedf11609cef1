# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Builds the distributions and the Bundle's files from a copy of the tree, and tries them out."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from tools.check_tag import module_version

ROOT = Path(__file__).resolve().parent.parent
NAME = "adafruit-circuitpython-tps6116x"
_DESIGN = "--chip TPS61163A --leds 7 --vf 3V --current 20mA --vin 3V"
TOOLS = Path(sys.executable).parent


def run(*command: str | Path, cwd: Path, status: int = 0, **variables: str) -> str:
    environment = os.environ | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    expect(
        done.returncode == status, f"{command} exited {done.returncode}\n{done.stdout}{done.stderr}"
    )
    return done.stdout + done.stderr


def expect(holds: bool, problem: str) -> None:
    if not holds:
        sys.exit(f"check_package: {problem}")


def snapshot(repository: Path) -> None:
    """Copy the working tree, with the commit, tag and remote that the Bundle's tools need."""
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).is_file():
            (repository / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, repository / name)
    identity = ("-c", "user.name=check", "-c", "user.email=check@example.invalid")
    run("git", "init", cwd=repository)
    run("git", "add", ".", cwd=repository)
    run("git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Snapshot", cwd=repository)
    run("git", "-c", "tag.gpgsign=false", "tag", module_version(), cwd=repository)
    run("git", "remote", "add", "origin", repository.as_uri(), cwd=repository)


def check_bundles(repository: Path, output: Path) -> None:
    # The .mpy bundles need a download of CircuitPython's own mpy-cross.
    only = ("--only", "py", "--only", "example", "--only", "json")
    places = ("--library_location", ".", "--output_directory", str(output))
    run(
        TOOLS / "circuitpython-build-bundles",
        "--filename_prefix",
        NAME,
        *places,
        *only,
        cwd=repository,
    )

    def members(kind: str, folder: str) -> set[str]:
        with zipfile.ZipFile(next(output.glob(f"*-{kind}-*.zip"))) as archive:
            return {name.split(folder)[1] for name in archive.namelist() if folder in name}

    library = members("py", "/lib/")
    expect(library == {"adafruit_tps6116x.py"}, f"lib/ holds {library}")
    examples = {Path(name).name for name in members("examples", "/examples/")}
    wanted = {path.name for path in (repository / "examples").iterdir()}
    expect(examples == wanted, f"the example bundle holds {examples}")
    entry = json.loads(next(output.glob("*.json")).read_text())["adafruit_tps6116x"]
    needs = entry["dependencies"] + entry["external_dependencies"]
    libraries = ["adafruit-circuitpython-busdevice", "adafruit-circuitpython-pioasm"]
    expect(needs == libraries and not entry["package"], f"the Bundle's entry is {entry}")
    print("Bundles: lib/ holds only the module, which needs", " and ".join(needs))


def check_circup(bundles: Path, home: Path) -> None:
    """Install from the bundle with the real circup, onto a folder that stands for the drive."""
    drive, version = home / "CIRCUITPY", module_version()
    (drive / "lib").mkdir(parents=True)
    (drive / "boot_out.txt").write_text(
        "Adafruit CircuitPython 10.2.1 on 2026-01-01; Raspberry Pi Pico with rp2040\n"
        "Board ID:raspberry_pi_pico\n"
    )
    variables = {"HOME": str(home), "XDG_DATA_HOME": str(home), "XDG_CACHE_HOME": str(home)}

    def in_home(*command: str | Path) -> str:
        return run(*command, cwd=home, status=0, **variables)

    # Leave circup's data as `circup bundle-add` and a download would, with no other bundle.
    where = "from circup.shared import DATA_DIR; print(DATA_DIR)"
    data, repository = Path(in_home(sys.executable, "-c", where).strip()), f"owner/{NAME}"
    shutil.unpack_archive(bundles / f"{NAME}-py-{version}.zip", data / f"{repository}-py")
    (data / "bundle_config.json").write_text(json.dumps({"ours": repository}))
    (data / "circup.json").write_text(json.dumps({repository: [version]}))

    circup = (TOOLS / "circup", "--offline", "--path", drive)
    said = in_home(*circup, "install", "adafruit_tps6116x")
    said += in_home(*circup, "example", f"{NAME}/tps6116x_simpletest")
    for name, source in (
        ("lib/adafruit_tps6116x.py", "adafruit_tps6116x.py"),
        ("tps6116x_simpletest.py", "examples/tps6116x_simpletest.py"),
    ):
        arrived = (drive / name).is_file() and (drive / name).read_text("utf-8")
        expect(arrived == (ROOT / source).read_text("utf-8"), f"circup left no {name}: {said}")
    for library in ("adafruit_pioasm", "adafruit_bus_device"):  # which Adafruit's Bundle holds
        expect(f"{library} is not a known" in said, f"circup did not ask for {library}: {said}")
    print("circup: installs the module and an example, and asks for both dependencies")


def check_sdist(archive: Path, folder: Path) -> None:
    with tarfile.open(archive) as sdist:
        sdist.extractall(folder)
    (tree,) = folder.iterdir()
    for example in (ROOT / "examples").glob("*.py"):
        expect((tree / "examples" / example.name).is_file(), f"the sdist lacks {example.name}")
    collect = (sys.executable, "-m", "pytest", "--collect-only", "-qq", "-m", "")
    theirs, ours = (run(*collect, cwd=place) for place in (tree, ROOT))
    expect(theirs == ours, f"the sdist's tests are not the repository's:\n{theirs}")
    print("sdist: has the examples, and all the tests can be collected")


def check_installs(repository: Path, elsewhere: Path) -> None:
    run(sys.executable, "-m", "build", "--outdir", elsewhere / "dist", cwd=repository)
    run(TOOLS / "twine", "check", "--strict", *(elsewhere / "dist").iterdir(), cwd=elsewhere)
    wheel = next((elsewhere / "dist").glob("*.whl"))
    run(sys.executable, "-m", "venv", "venv", cwd=elsewhere)
    pip, python, command = (elsewhere / "venv/bin" / name for name in ("pip", "python", "tps6116x"))
    script = shutil.copy(repository / "examples/tps6116x_simpletest.py", elsewhere)

    run(pip, "install", wheel, cwd=elsewhere)
    run(python, "-c", "from adafruit_tps6116x import TPS61163A", cwd=elsewhere)
    run(python, "-c", "import tps6116x_linux", cwd=elsewhere)
    run(command, "design", *_DESIGN.split(), cwd=elsewhere)
    advice = run(
        command.with_name("tps6116xctl"), "up", "--socket", "none", cwd=elsewhere, status=1
    )
    expect("tps6116xctl serve" in advice, f"with no service, tps6116xctl says: {advice}")
    with zipfile.ZipFile(wheel) as archive:
        expect(
            "tps6116x_ctl/install/tps6116x.service" in archive.namelist(), "the wheel has no unit"
        )
        strays = [n for n in archive.namelist() if not n.startswith(("tps6116x_", "adafruit_"))]
        expect(not strays, f"the wheel holds test equipment: {strays}")
    plan = run(pip, "install", "--dry-run", f"{wheel}[pi]", cwd=elsewhere).lower().replace("_", "-")
    expect("gpiod-2" in plan and "raspberry-pi-pwm" in plan, f"the pi extra would install: {plan}")
    advice = run(command, "run", script, cwd=elsewhere, status=2)
    expect("[bench]" in advice, f"without the extra, the command says: {advice}")
    url = repository.as_uri().replace("file://", "git+file://localhost")  # older pips want a host
    for source in (f"{wheel}[bench]", f"{NAME}[bench] @ {url}"):
        run(pip, "uninstall", "-y", NAME, cwd=elsewhere)
        run(pip, "install", source, cwd=elsewhere)
        report = run(command, "run", script, cwd=elsewhere)
        expect("code 128, 5.00 mA" in report, f"installed from {source}, it prints: {report}")
    print("Distributions: twine passes, and the wheel and a git URL each give a working command")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, NAME)
        snapshot(copy)
        check_bundles(copy, Path(folder, "bundles"))
        check_circup(Path(folder, "bundles"), Path(folder, "home"))
        check_installs(copy, Path(folder))
        check_sdist(next(Path(folder, "dist").glob("*.tar.gz")), Path(folder, "sdist"))
