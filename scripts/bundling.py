"""A zip and an installer for Windows, or a folder of wheels for macOS and Linux. It needs the network; they do not."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from markings.storage.release import VERSION

ROOT = Path(__file__).resolve().parents[1]
NAME = f"markings-{VERSION}"
_ONLY_AS_SOURCE = ("packbits",)  # and pure Python, so a wheel that is built here serves anywhere
_ONLY_ON_WINDOWS = ("colorama", "tzdata")  # pip judges markers by the system that it runs on
# Nothing that runs needs these: tests, type stubs, and what other programs are compiled against.
_NOT_NEEDED = ["bin", "**/tests", "**/*.pyi", "**/*.lib", "**/*.pxd", "numpy/_core/include"]
_NOT_NEEDED += ["**/*.c", "**/*.pyx", "PIL/_avif.*"]  # we read no AVIF, and Pillow does without it
_NOT_NEEDED += ["PIL/_webp.*", "PIL/_imagingft.*", "reportlab/fonts", "barcode/fonts"]  # we set all our text ourselves
_NOT_NEEDED += ["*.dist-info/direct_url.json"]  # which names a folder of this machine
_WINDOWS_FILES = {
    "Start markings.cmd": r"""@echo off
if exist "%~dp0python\pythonw.exe" if "%~1"=="" start "" "%~dp0python\pythonw.exe" -m markings.desktop & exit /b
if not exist "%~dp0python\python.exe" echo Unzip the whole file first: right-click it, and choose Extract All.
"%~dp0python\python.exe" -m markings serve --open %*
if errorlevel 1 pause
""",
    "markings.cmd": '@"%~dp0python\\python.exe" -m markings %*\n',
    "READ ME.txt": """Unzip this whole folder. Then double-click "Start markings", and keep its window open.
Descomprima toda la carpeta. Haga doble clic en "Start markings" y deje su ventana abierta.
Décompressez tout le dossier. Double-cliquez sur "Start markings" et laissez sa fenêtre ouverte.

Your numbers and settings are not in this folder, but in %LOCALAPPDATA%\\markings. A newer version finds them there.
Print "docs\\first-ten-minutes.pdf". The manual is in "docs", and the licences are in "licences".
""",
}
_INSTALL = """#!/bin/sh
cd "$(dirname "$0")" && python3 -m venv venv && venv/bin/pip install -q --no-index --find-links wheels markings && echo "Start it with: $PWD/venv/bin/markings serve --open"
"""  # noqa: E501 - it is one line on purpose


def pip(*words: object) -> None:
    if subprocess.call([sys.executable, "-m", "pip", "-q", "--disable-pip-version-check", *map(str, words)]):
        sys.exit("pip failed, so nothing was made.")


def own_wheels(folder: Path, constraints: Path) -> list[object]:
    """Builds them, and gives pip's words for finding them."""
    pip("wheel", "--no-deps", "-c", constraints, "-w", folder, ROOT, *_ONLY_AS_SOURCE)
    return ["-c", constraints, "--find-links", folder, "--only-binary", ":all:", *folder.glob("markings-*.whl")]


def for_windows(embeddable: Path, target: Path, constraints: Path, scratch: Path) -> None:
    top = scratch / NAME
    python = top / "python"
    try:
        with zipfile.ZipFile(embeddable) as archive:
            archive.extractall(python)
        (paths,) = python.glob("python3*._pth")
        minor = int(paths.stem.removeprefix("python3"))
    except (OSError, ValueError, zipfile.BadZipFile):
        sys.exit(
            f"{embeddable} is not Python's embeddable package. Get the 64-bit one, 3.11 or later, from python.org."
        )
    # With no "import site", the packages of a user's own Python stay out.
    paths.write_text(f"{paths.stem}.zip\n.\nLib\nLib\\site-packages\n")
    packages = python / "Lib" / "site-packages"
    platform = ["--platform", "win_amd64", "--python-version", f"3.{minor}", "--no-compile", "--target", packages]
    pip("install", *platform, *own_wheels(scratch / "wheels", constraints), *_ONLY_ON_WINDOWS)
    _trim(packages)
    for name, text in _WINDOWS_FILES.items():
        (top / name).write_text(text, "utf-8-sig" if name.endswith(".txt") else "ascii", newline="\r\n")
    shutil.copytree(ROOT / "docs", top / "docs")
    _gather_licences(python, packages, top / "licences")
    with zipfile.ZipFile(scratch / "bundle.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        for path in sorted(top.rglob("*")):
            archive.write(path, path.relative_to(scratch))
    shutil.move(scratch / "bundle.zip", target)
    _make_installer(top, target.with_name(f"{target.stem}-setup.exe"), scratch)


def _trim(packages: Path) -> None:
    for pattern in _NOT_NEEDED:
        for path in sorted(packages.glob(pattern), reverse=True):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    # Babel names countries. A language that has no catalogue here gets their English names.
    spoken = {"root", "en", *(path.stem for path in (ROOT / "templates" / "locales").glob("*.po"))}
    for path in (packages / "babel" / "locale-data").glob("*.dat"):
        if path.stem.partition("_")[0] not in spoken:
            path.unlink()


def _make_installer(folder: Path, target: Path, scratch: Path) -> None:
    if not shutil.which("makensis"):
        print("No installer was made, as NSIS's makensis is not installed.", file=sys.stderr)
        return
    defined = {"VERSION": VERSION, "FOLDER": folder, "TARGET": scratch / "made.exe"}
    defined["ICON"] = ROOT / "src" / "markings" / "desktop" / "markings.ico"
    options = [f"-D{name}={value}" for name, value in defined.items()]
    if subprocess.call(["makensis", "-V2", "-INPUTCHARSET", "UTF8", *options, ROOT / "scripts" / "installer.nsi"]):
        sys.exit("makensis failed, so only the zip was made.")
    shutil.move(scratch / "made.exe", target)
    print(target)


def _gather_licences(python: Path, packages: Path, folder: Path) -> None:
    """A package with no such file states its licence in its metadata."""
    folder.mkdir()
    shutil.copy(python / "LICENSE.txt", folder / "Python.txt")
    for about in packages.glob("*.dist-info"):
        files = [each for each in about.rglob("*") if each.is_file()]
        texts = [each for each in files if re.search("(?i)licen[cs]e|copying|notice", str(each.relative_to(about)))]
        joined = "\n\n".join(each.read_text("utf-8", "replace") for each in sorted(texts) or [about / "METADATA"])
        (folder / f"{about.stem}.txt").write_text(joined, "utf-8")


def as_wheels(asked: argparse.Namespace, target: Path, scratch: Path) -> None:
    words = [word for platform in asked.platform or () for word in ("--platform", platform)]
    words += ["--python-version", asked.python_version] if asked.python_version else []
    pip("download", "-d", scratch / NAME / "wheels", *words, *own_wheels(scratch / "own", asked.constraints))
    (scratch / NAME / "install").write_text(_INSTALL)
    (scratch / NAME / "install").chmod(0o755)
    shutil.move(scratch / NAME, target)


def main() -> None:
    parser = argparse.ArgumentParser("scripts/bundle", description=__doc__)
    parser.add_argument(
        "embeddable", nargs="?", type=Path, help="python.org's zip, for Windows; with none, wheels are made"
    )
    parser.add_argument("-o", "--output", type=Path, help="a new zip or folder; in dist/ unless given")
    parser.add_argument(
        "--platform", action="append", help="of the wheels, such as macosx_14_0_arm64; this one's unless given"
    )
    parser.add_argument("--python-version", help="of the wheels, such as 3.12; this one's unless given")
    parser.add_argument("--constraints", type=Path, default=ROOT / "constraints.txt", help="other pinned versions")
    asked = parser.parse_args()
    target = asked.output or ROOT / "dist" / (f"{NAME}-windows.zip" if asked.embeddable else f"{NAME}-wheels")
    if target.is_dir():
        sys.exit(f"{target} is there already. Remove it, or give another name with -o.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        if asked.embeddable:
            for_windows(asked.embeddable, target, asked.constraints, Path(scratch))
        else:
            as_wheels(asked, target, Path(scratch))
    print(target)


if __name__ == "__main__":
    main()
