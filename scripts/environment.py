"""What the scripts share: a virtual environment in .venv, made on first use with the pinned versions."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")


def set_up(*, dev: bool) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before anything is installed
        sys.exit("markings needs Python 3.11 or later. Run this script with a newer one.")
    wanted = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")))
    stamps = [VENV / f"{kind}-{wanted.hexdigest()[:12]}" for kind in ("dev", "run")]
    if any(stamp.exists() for stamp in stamps[: 1 if dev else 2]):
        return
    print("Setting up .venv. This needs the network, once.", file=sys.stderr, flush=True)
    if subprocess.call([sys.executable, "-m", "venv", str(VENV)]):
        sys.exit("Could not make .venv. On Debian and Ubuntu, install the package python3-venv.")
    run(
        "python",
        "-m",
        "pip",
        "install",
        "-q",
        "--disable-pip-version-check",
        "-c",
        "constraints.txt",
        "-e",
        ".[dev]" if dev else ".",
    )
    stamps[0 if dev else 1].touch()


def run(program: str, *arguments: str, here: bool = False) -> None:
    """Run one of the environment's programs in the project's folder, or `here`, and end here if it fails."""
    if status := subprocess.call([str(BIN / program), *arguments], cwd=None if here else ROOT):
        sys.exit(status)


def check_page() -> None:
    """Check the format, lint and types of the page's scripts. Without Node that is left out, but never in CI."""
    npm = shutil.which("npm")
    if not npm:
        if os.environ.get("CI"):
            sys.exit("Node and npm are needed to check the page's scripts.")
        print("Node is not installed, so the page's scripts are not checked.", file=sys.stderr)
        return
    wanted = hashlib.sha256((ROOT / "package.json").read_bytes()).hexdigest()[:12]
    stamp = ROOT / "node_modules" / f".installed-{wanted}"
    steps = [["run", "--silent", "check"]]
    if not stamp.exists():
        steps.insert(0, ["install", "--silent", "--no-package-lock", "--no-audit", "--no-fund"])
    for step in steps:
        if status := subprocess.call([npm, *step], cwd=ROOT):
            sys.exit(status)
        stamp.touch()
