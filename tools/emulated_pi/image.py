# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Builds the Pi's kernel, device tree and root, from Debian's packages and PyPI.

The system is cached under ``build/``. The project's wheel is built afresh for each process.
"""

import fcntl
import hashlib
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import requires
from pathlib import Path

from installer import install
from installer.destinations import SchemeDictionaryDestination
from installer.sources import WheelFile
from packaging.requirements import Requirement

PROJECT = Path(__file__).resolve().parents[2]
CACHE = PROJECT / "build" / "emulated_pi"
VENV = "opt/tps6116x"  # where the manual installs the project

PWM_NODE = "/soc/pwm@7e20c000"

_HOST_PYTHON = "/usr/bin/python3"  # of the same Debian release as the Pi, so its .pyc files fit
_NEEDED = "apt install qemu-system-arm mmdebstrap device-tree-compiler cpio python3"
_TOOLS = ("qemu-system-aarch64", "mmdebstrap", "fdtput", "cpio", "apt-get", _HOST_PYTHON)
_PACKAGES = (
    "linux-image-arm64 systemd udev python3 busybox base-files dash coreutils grep util-linux"
    " sed brightnessctl device-tree-compiler"
)
_UNUSED = (
    "boot lib/modules usr/lib/modules usr/lib/linux-image-* usr/lib/*/gconv usr/lib/*/perl-base"
    " usr/share/doc usr/share/info usr/share/locale usr/share/man"
)
_PWM_PACKAGE = "adafruit-blinka-raspberry-pi-pwm"
_USERS = ("root:x:0:0::/root:/bin/sh", "pi:x:1000:1000::/home/pi:/bin/sh")
_GROUPS = (
    "root:x:0:",
    "tty:x:5:",
    "dialout:x:20:pi",
    "video:x:44:pi",
    "gpio:x:993:pi",
    "i2c:x:994:pi",
    "pi:x:1000:",
)


class PiError(Exception):
    """The Pi could not be built, or did not finish its steps."""


def _run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise PiError(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def _pip(*arguments: str | Path) -> None:
    _run(sys.executable, "-m", "pip", "--quiet", *arguments)


def archive(root: Path) -> bytes:
    """A folder as the kernel unpacks it. Archives that are joined are unpacked in turn."""
    names = "\0".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
    for path in root.rglob("*"):  # whatever the umask here, the Pi's ordinary user can read it
        if not path.is_symlink():
            mode = path.stat().st_mode
            path.chmod(mode | (0o055 if mode & 0o100 else 0o044))
    command = ["cpio", "--quiet", "--create", "--null", "--format=newc", "--owner=0:0"]
    return subprocess.check_output(command, input=names.encode(), cwd=root)


@cache
def _python_version() -> str:
    return _run(_HOST_PYTHON, "-c", "import sys; print(*sys.version_info[:2], sep='.')").strip()


def _site_packages(root: Path) -> Path:
    return root / VENV / f"lib/python{_python_version()}/site-packages"


def _compile(root: Path, folder: Path) -> None:
    options = ("-qq", "-f", "-j0", "--invalidation-mode=unchecked-hash", "-s", root, "-p", "/")
    _run(_HOST_PYTHON, "-m", "compileall", *options, folder)


def _unpack_debian(root: Path) -> None:
    """This computer's own release, from the source that its apt uses."""
    query = ("apt-get", "indextargets", "--format", "$(CODENAME) $(REPO_URI)", "Label: Debian")
    sources = sorted(_run(*query).splitlines())  # a release sorts before its updates
    if not sources:
        raise PiError("apt knows no Debian source: use Debian, and run `apt update`")
    release, source = sources[0].split()
    include = "--include=" + _PACKAGES.replace(" ", ",")
    _run("mmdebstrap", "--variant=extract", "--arch=arm64", include, release, root, source)


def _take_kernel(root: Path, folder: Path) -> None:
    """Move out what QEMU loads, with GPIO 18 as the pin of the PWM controller."""
    tree = folder / "tree.dtb"
    shutil.copy(next(root.glob("boot/vmlinuz-*")), folder / "kernel")
    shutil.copy(next(root.rglob("bcm2837-rpi-3-b.dtb")), tree)
    (root / "opt").mkdir(exist_ok=True)
    for module in ("pwm-bcm2835", "pwm_bl"):
        shutil.copy(next(root.rglob(f"{module}.ko*")), root / "opt")
    gpio = "/soc/gpio@7e200000"
    group = next(name for name in _run("fdtget", "-l", tree, gpio).split() if name[5:] == "gpio18")
    handle = "9999"  # which no other node has
    _run("fdtput", tree, f"{gpio}/{group}", "phandle", handle)
    _run("fdtput", tree, PWM_NODE, "pinctrl-0", handle)
    # Raspberry Pi's own trees name their nodes, so that an overlay can refer to one.
    _run("fdtput", tree, PWM_NODE, "phandle", "9998")
    _run("fdtput", "--auto-path", "--type=s", tree, "/__symbols__", "pwm", PWM_NODE)
    _run("fdtput", "--remove", tree, "/soc/serial@7e201000/bluetooth")  # it would take the PL011


def _requirements() -> list[str]:
    """Those of the project with its extra "pi"."""
    listed = map(Requirement, requires("adafruit-circuitpython-tps6116x") or ())
    wanted = (it for it in listed if not it.marker or it.marker.evaluate({"extra": "pi"}))
    return [f"{it.name}{it.specifier}" for it in wanted]


def _make_venv(root: Path, scratch: Path) -> None:
    venv, packages = root / VENV, _site_packages(root)
    (venv / "bin").mkdir(parents=True)
    (venv / "bin/python").symlink_to("/usr/bin/python3")
    (venv / "pyvenv.cfg").write_text("home = /usr/bin\ninclude-system-site-packages = false\n")
    wanted = _requirements()
    pwm = next(line for line in wanted if Requirement(line).name.lower() == _PWM_PACKAGE)
    wanted.remove(pwm)
    platforms = [f"--platform={name}_aarch64" for name in ("manylinux2014", "manylinux_2_28")]
    target = ("--only-binary=:all:", f"--python-version={_python_version()}", "--target", packages)
    _pip("install", "--no-compile", *platforms, *target, *wanted)
    # That one has no wheel for ARM. Its hardware PWM is all Python, so its source will do.
    _pip("download", "--no-deps", f"--no-binary={_PWM_PACKAGE}", "--dest", scratch, pwm)
    with tarfile.open(next(scratch.glob("*.tar.gz"))) as source:
        for member in source:
            parts = Path(member.name).parts
            if (
                parts[1:2] == ("src",)
                and ".." not in parts
                and (data := source.extractfile(member))
            ):
                path = packages.joinpath(*parts[2:])
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(data.read())


def _build_system(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch, root = Path(name), Path(name, "root")
        _unpack_debian(root)
        _take_kernel(root, folder)
        for pattern in _UNUSED.split():
            for path in list(root.glob(pattern)):
                shutil.rmtree(path, ignore_errors=True)
        (root / "mnt").mkdir(exist_ok=True)
        (root / "etc/passwd").write_text("\n".join(_USERS) + "\n")
        (root / "etc/group").write_text("\n".join(_GROUPS) + "\n")
        (root / "etc/machine-id").write_text("1" * 32 + "\n")  # or it would be a first boot
        _make_venv(root, scratch)
        _compile(root, root / f"usr/lib/python{_python_version()}")
        _compile(root, _site_packages(root))
        (folder / "root.cpio").write_bytes(archive(root))


@contextmanager
def _alone() -> Iterator[None]:
    """Tests may run side by side."""
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@cache
def system() -> Path:
    """The folder that holds ``kernel``, ``tree.dtb`` and ``root.cpio``."""
    if missing := [tool for tool in _TOOLS if not shutil.which(tool)]:
        raise PiError(f"the emulated Pi needs {missing[0]}: on Debian, run `{_NEEDED}`")
    recipe = Path(__file__).read_text("utf-8") + repr(_requirements()) + _python_version()
    folder = CACHE / hashlib.sha256(recipe.encode()).hexdigest()[:16]
    with _alone():
        if not folder.exists():
            for stale in filter(Path.is_dir, CACHE.iterdir()):
                shutil.rmtree(stale)
            draft = CACHE / "draft"
            draft.mkdir()
            _build_system(draft)
            draft.rename(folder)
    return folder


@cache
def project() -> bytes:
    """An archive with the wheel installed, the Pi's own scripts, and the examples."""
    with tempfile.TemporaryDirectory() as name:
        scratch, root, source = Path(name), Path(name, "root"), Path(name, "source")
        left_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
        shutil.copytree(PROJECT, source, ignore=left_out)
        shutil.copytree(Path(__file__).with_name("root"), root, ignore=left_out)
        shutil.copytree(source / "examples", root / "home/pi/clone/examples")
        _pip("wheel", "--no-deps", "--wheel-dir", scratch, source)
        places = {"purelib": str(_site_packages(root)), "scripts": str(root / VENV / "bin")}
        with WheelFile.open(next(scratch.glob("*.whl"))) as wheel:
            install(wheel, SchemeDictionaryDestination(places, f"/{VENV}/bin/python", "posix"), {})
        _compile(root, _site_packages(root))
        return archive(root)


def tree_with(overlay: bytes, folder: Path) -> Path:
    """The device tree as the Pi's firmware would give it, with no pin on the PWM controller."""
    tree, compiled = folder / "tree.dtb", folder / "overlay.dtbo"
    compiled.write_bytes(overlay)
    shutil.copy(system() / tree.name, tree)
    _run("fdtput", "--delete", tree, PWM_NODE, "pinctrl-0", "pinctrl-names")
    _run("fdtput", "--type=s", tree, PWM_NODE, "status", "disabled")
    _run("fdtoverlay", "--input", tree, "--output", tree, compiled)
    return tree
