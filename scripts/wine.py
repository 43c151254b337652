"""A Windows bundle, unzipped and tested under Wine. All is kept in build/windows.

python.org's embeddable package is not on a package index, so conda-forge's Windows Python is laid out like it. That is
for tests only: users should get python.org's, which is signed.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from bundling import NAME, ROOT, pip

WORK = ROOT / "build" / "windows"
FOLDER = WORK / "Memoria USB de José ñ"
PYTHON = "3.13"
PATHS = f"python{PYTHON.replace('.', '')}._pth"
COMPILER = "x86_64-w64-mingw32-gcc-win32"
PLATFORM = ["--platform", "win_amd64", "--python-version", PYTHON, "--only-binary", ":all:"]
TOOLS = ["brother-label", "httpx", "hypothesis", "odfpy", "openpyxl", "ptouch", "pytest", "pytest-xdist", "resvg-py"]
TOOLS += ["scipy", "xlwt", "zplkit", "labeljetty", "colorama"]
QUICK = [
    "tests/station/register/test_numbers.py",
    "tests/station/db/test_loss.py",
    "tests/station/db/test_release_90bfd2f.py",
    "tests/station/printing/test_guards.py::test_one_worker_at_a_time",
    "tests/station/sources/test_records.py::test_a_file_that_is_still_open_is_waited_for",
    "tests/web/test_network.py::test_a_qr_code_signs_one_device_in_once_until_it_is_revoked",
    "tests/web/test_mishaps.py",
]
NEEDS_A_BROWSER = ["--ignore-glob=*/test_page_*.py", "--ignore-glob=*/test_endurance.py"]
# Of conda's files, those that an embeddable package has. Wine 8 has the rest of the C runtime, but not all of ucrtbase.
_PROGRAM_FILES = ["python*.exe", "python3*.dll", "vcruntime140*.dll", "msvcp140.dll", "zlib.dll", "DLLs/*.pyd"]
_PROGRAM_FILES += ["Library/bin/ffi*.dll", "Library/bin/lib*.dll", "Library/bin/sqlite3.dll"]
_NOT_EMBEDDED = ("site-packages", "test", "idlelib", "tkinter", "turtledemo", "ensurepip", "venv", "__pycache__")
_RANDOM = """#include <windows.h>
#include <bcrypt.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T size) {
    return BCryptGenRandom(NULL, bytes, size, BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0;
}"""


def compile_c(source: str, target: Path, *options: object) -> None:
    subprocess.run([COMPILER, "-o", target, "-x", "c", "-", "-x", "none", *options], input=source.encode(), check=True)


def embeddable(target: Path) -> None:
    conda, folder = WORK / "conda", WORK / "embeddable"
    for each in (conda, folder):
        shutil.rmtree(each, ignore_errors=True)
    create = ["micromamba", "create", "-q", "-y", "-p", conda, "--platform", "win-64", "-c", "conda-forge"]
    subprocess.run([*create, f"python={PYTHON}"], check=True)
    folder.mkdir()
    for path in (path for pattern in _PROGRAM_FILES for path in conda.glob(pattern)):
        if not path.name.startswith(("_wmi", "_test", "_tkinter")):  # Wine 8 hangs in the first
            shutil.copy(path, folder)
    shutil.copytree(conda / "Lib", folder / "Lib", ignore=shutil.ignore_patterns(*_NOT_EMBEDDED))
    shutil.copy(conda / "LICENSE_PYTHON.txt", folder / "LICENSE.txt")
    (folder / PATHS).touch()
    shutil.make_archive(str(target.with_suffix("")), "zip", folder)


def wine(*words: object) -> int:
    """Windows Python cannot start without pipes for all three streams."""
    with subprocess.Popen(
        ["wine", *map(str, words)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        for line in process.stdout:
            sys.stdout.buffer.write(line)
            sys.stdout.flush()
    return process.returncode


def prepare() -> Path:
    """Gives the unzipped bundle. Wine 8 lacks what numpy and Rust's random numbers need, which users' Windows has."""
    if not all(map(shutil.which, ["wine", COMPILER, "makensis", "Xvfb", "micromamba"])):
        sys.exit(
            "This needs micromamba, and Debian's packages wine, wine64, nsis, xvfb and gcc-mingw-w64-x86-64-win32."
        )
    WORK.mkdir(parents=True, exist_ok=True)
    constraints = ROOT / "constraints.txt"
    if not (WORK / "python.zip").exists():
        embeddable(WORK / "python.zip")
    if not (WORK / "prefix").exists():
        subprocess.run(["wineboot", "--init"], check=True, capture_output=True)
        compile_c(_RANDOM, WORK / "prefix/drive_c/windows/system32/bcryptprimitives.dll", "-shared", "-lbcrypt")
    if not (WORK / "tools").exists():
        pip("wheel", "--no-deps", "-c", constraints, "-w", WORK / "pure", "odfpy", "packbits")
        pip(
            "install",
            *PLATFORM,
            "--no-compile",
            "-c",
            constraints,
            "-f",
            WORK / "pure",
            "--target",
            WORK / "tools",
            *TOOLS,
        )
    bundle = [WORK / "python.zip", "-o", WORK / "bundle.zip"]
    subprocess.run([sys.executable, ROOT / "scripts" / "bundling.py", *bundle], check=True)
    shutil.rmtree(FOLDER, ignore_errors=True)
    shutil.unpack_archive(WORK / "bundle.zip", FOLDER)
    shutil.copy(WORK / "conda" / "ucrtbase.dll", FOLDER / NAME / "python")
    return FOLDER / NAME


def main(words: list[str]) -> int:
    os.environ.update(
        WINEPREFIX=str(WORK / "prefix"), WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe=;ucrtbase=n,b"
    )
    os.environ.update(LC_ALL="C.UTF-8", CUPS_SERVER=str(WORK / "no-cups"))
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # every process would compile the source again
    bundle = prepare()
    # The station's window needs a screen.
    screen = subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True)
    os.environ["DISPLAY"] = f":{screen.stdout.readline().strip()}"
    subprocess.call(["wineserver", "--kill"])  # which was started with none
    try:
        outside = [sys.executable, "-m", "pytest", "-q", "tests/windows"]
        made = {"BUNDLE": str(bundle), "INSTALLER": str(WORK / "bundle-setup.exe")}
        if words in ([], ["--quick"]) and subprocess.call(outside, env=os.environ | made):
            return 1
        with (bundle / "python" / PATHS).open("a") as paths:  # only now, so that the bundle met none
            paths.write("..\\..\\..\\tools\n")
        os.environ.pop("CI", None)  # Linux's programs cannot be found from there
        chosen = QUICK if words == ["--quick"] else words or NEEDS_A_BROWSER
        return wine(
            bundle / "python" / "python.exe", "-m", "pytest", "-q", "-n", "2", "-p", "no:cacheprovider", *chosen
        )
    finally:
        subprocess.call(["wineserver", "--kill"])  # of this prefix alone
        screen.terminate()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
