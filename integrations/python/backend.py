"""Builds the wheel, with nothing but Python's own library, so that pip has nothing to download.

pip calls `build_wheel` (PEP 517), which has make build the executable in a temporary folder.
`make wheel` links that itself, and runs `backend.py EXECUTABLE FOLDER`.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import stat
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
EXECUTABLE = "spc/bin/spc"

LICENCES = ("GPL-3", "LGPL-3", "LGPL-2.1")
LINKED_PACKAGES = (
    "libglpk-dev libgmp-dev libmpfr-dev libjansson-dev libc6-dev libsuitesparse-dev zlib1g-dev"
).split()


class UnsupportedOperation(Exception):
    """PEP 517's name for what a backend cannot do."""


def version() -> str:
    header = ROOT / "cli/report/results.h"
    if not header.is_file():
        sys.exit(f"{HERE} must be built inside spc's source tree, with pip 21.3 or later")
    return str(re.findall(r'#define SPC_VERSION "(.*)"', header.read_text(encoding="utf-8"))[0])


def tag() -> str:
    """A static executable needs only Linux on this processor, and any Python can run it."""
    return "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())


def licences() -> dict[str, bytes]:
    """Ours, and those of the linked libraries, from where Debian and Ubuntu keep them."""
    paths = {"LICENSE": ROOT / "LICENSE", "NOTICE": HERE / "NOTICE"}
    paths.update((name, Path("/usr/share/common-licenses", name)) for name in LICENCES)
    paths.update((name, Path("/usr/share/doc", name, "copyright")) for name in LINKED_PACKAGES)
    missing = [name for name, path in paths.items() if not path.is_file()]
    if missing:
        print(f"warning: do not hand this wheel on: no licence for {missing}", file=sys.stderr)
    return {name: path.read_bytes() for name, path in paths.items() if name not in missing}


def metadata() -> dict[str, bytes]:
    """The files of the .dist-info folder, but for RECORD."""
    texts = {
        "METADATA": (
            "Metadata-Version: 2.1\n"
            "Name: spc\n"
            f"Version: {version()}\n"
            "Summary: Checks that a probabilistic program leaks no more than its specification\n"
            "License: MIT AND GPL-3.0-or-later\n"
            "Classifier: Operating System :: POSIX :: Linux\n"
            "Classifier: Typing :: Typed\n"
            "Requires-Python: >=3.9\n"
            "Description-Content-Type: text/markdown\n\n"
        )
        + (ROOT / "docs/python.md").read_text(encoding="utf-8"),
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: spc\nRoot-Is-Purelib: false\nTag: {tag()}\n",
        "entry_points.txt": "[console_scripts]\nspc = spc.__main__:main\n",
    }
    files = {name: text.encode() for name, text in texts.items()}
    return {**files, **{f"licenses/{name}": text for name, text in licences().items()}}


def record(files: dict[str, bytes], own_name: str) -> bytes:
    lines = []
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        lines.append(f"{name},sha256={digest},{len(data)}\n")
    return "".join([*lines, f"{own_name},,\n"]).encode()


def wheel_files(executable: Path) -> dict[str, bytes]:
    package, info = HERE / "src/spc", f"spc-{version()}.dist-info"
    sources = [*sorted(package.glob("*.py")), package / "py.typed"]
    files = {f"spc/{path.name}": path.read_bytes() for path in sources}
    files["spc/VERSION"] = f"{version()}\n".encode()
    files[EXECUTABLE] = executable.read_bytes()
    files.update((f"{info}/{name}", data) for name, data in metadata().items())
    files[f"{info}/RECORD"] = record(files, f"{info}/RECORD")
    return files


def pack(executable: Path, folder: Path) -> str:
    """Writes the wheel and gives its name. It holds no dates, so the same files give the same."""
    # Running it also shows that it is for the processor that the tag names.
    said = subprocess.run([executable.absolute(), "--version"], stdout=subprocess.PIPE, check=True)
    if said.stdout.decode().split() != ["spc", version()]:
        sys.exit(f"{executable} is not spc {version()}")
    name = f"spc-{version()}-{tag()}.whl"
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        with zipfile.ZipFile(Path(scratch, name), "w") as wheel:
            for path, data in wheel_files(executable).items():
                entry, mode = zipfile.ZipInfo(path), 0o755 if path == EXECUTABLE else 0o644
                entry.external_attr = (stat.S_IFREG | mode) << 16
                wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
        Path(scratch, name).replace(folder / name)
    return name


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    if sys.platform != "linux":
        sys.exit("spc builds only on Linux")
    version()
    with tempfile.TemporaryDirectory() as build:
        executable = Path(build, "python/spc")
        jobs = f"-j{len(os.sched_getaffinity(0))}"
        # The build may itself have been started by make, whose variables are not meant for this.
        environment = {"CFLAGS": "-O2", **os.environ, "MAKEFLAGS": ""}
        command = ["make", "-s", "-C", str(ROOT), jobs, f"BUILD={build}", str(executable)]
        try:
            subprocess.run(command, env=environment, check=True)
        except (OSError, subprocess.CalledProcessError) as failure:
            sys.exit(f"spc could not be built; docs/python.md lists what it needs. {failure}")
        return pack(executable, Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("the package needs spc's whole source, which `make dist` packs")


if __name__ == "__main__":
    print(Path(sys.argv[2], pack(Path(sys.argv[1]), Path(sys.argv[2]))))
