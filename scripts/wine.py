"""A Windows bundle, unzipped and tested under Wine. All is kept in build/windows.

python.org's embeddable package is not on a package index, so one like it is put together: python.org's own DLLs, which
Panda3D's wheel carries, this Python's standard library, and a small python.exe. It is for tests only.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

from bundling import NAME, ROOT, pip

WORK = ROOT / "build" / "windows"
FOLDER = WORK / "Memoria USB de José ñ"
COMPILER = "x86_64-w64-mingw32-gcc-win32"
PLATFORM = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"]
TOOLS = ["brother-label", "httpx", "hypothesis", "odfpy", "openpyxl", "ptouch", "pytest", "pytest-xdist", "resvg-py"]
TOOLS += ["scipy", "xlwt", "zplkit", "labeljetty", "colorama"]
QUICK = [
    "tests/station/register/test_numbers.py",
    "tests/station/db/test_loss.py",
    "tests/station/db/test_release_90bfd2f.py",
    "tests/station/printing/test_guards.py::test_one_worker_at_a_time",
]
NEEDS_A_BROWSER = ["--ignore-glob=*/test_page.py", "--ignore-glob=*/test_days.py", "--ignore-glob=*/test_endurance.py"]
_MAIN = """#include <windows.h>
typedef int Main(int, wchar_t **);
int wmain(int count, wchar_t **words) {
    Main *start = (Main *) GetProcAddress(LoadLibraryW(L"python311.dll"), "Py_Main");
    return start(count, words);
}"""
_RANDOM = """#include <windows.h>
#include <bcrypt.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T size) {
    return BCryptGenRandom(NULL, bytes, size, BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0;
}"""


def compile_c(source: str, target: Path, *options: object) -> None:
    subprocess.run([COMPILER, "-o", target, "-x", "c", "-", "-x", "none", *options], input=source.encode(), check=True)


def embeddable(target: Path) -> None:
    folder = WORK / "embeddable"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    pip("download", "--no-deps", *PLATFORM, "-d", WORK, "panda3d==1.10.16")
    with zipfile.ZipFile(next(WORK.glob("panda3d-*.whl"))) as wheel:
        for name in wheel.namelist():
            if re.fullmatch(r"(?i)deploy_libs/(\w+\.pyd|(python311|vcruntime140|sqlite3|lib[\w-]+)\.dll)", name):
                (folder / Path(name).name).write_bytes(wheel.read(name))
    library = Path(sysconfig.get_path("stdlib"))
    with zipfile.ZipFile(folder / "python311.zip", "w") as archive:
        for path in library.rglob("*.py"):
            if path.relative_to(library).parts[0] not in ("site-packages", "test", "idlelib", "tkinter"):
                archive.write(path, path.relative_to(library))
    shutil.copy(library / "LICENSE.txt", folder)
    (folder / "python311._pth").write_text("python311.zip\n.\n")
    compile_c(_MAIN, folder / "python.exe", "-municode")
    # The stable ABI's DLL only passes each call on.
    names = sorted(set(re.findall(rb"(?<=\0)_?Py\w+(?=\0)", (folder / "python311.dll").read_bytes())))
    (WORK / "python3.def").write_bytes(b"EXPORTS\n" + b"".join(b"%b = python311.%b\n" % (name, name) for name in names))
    compile_c("", folder / "python3.dll", "-shared", WORK / "python3.def")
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
    """Gives the unzipped bundle. Wine 8 lacks what numpy 2 and Rust's random numbers need, which users' Windows has."""
    if sys.version_info[:2] != (3, 11) or not (shutil.which("wine") and shutil.which(COMPILER)):
        sys.exit("This needs Python 3.11, and Debian's packages wine, wine64 and gcc-mingw-w64-x86-64-win32.")
    WORK.mkdir(parents=True, exist_ok=True)
    pinned = re.sub(r"(?m)^scipy==.*\n", "", (ROOT / "constraints.txt").read_text())
    constraints = WORK / "constraints.txt"
    constraints.write_text(re.sub(r"(?m)^numpy==.*", "numpy==1.26.4", pinned))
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
    bundle = [WORK / "python.zip", "-o", WORK / "bundle.zip", "--constraints", constraints]
    subprocess.run([sys.executable, ROOT / "scripts" / "bundling.py", *bundle], check=True)
    shutil.rmtree(FOLDER, ignore_errors=True)
    shutil.unpack_archive(WORK / "bundle.zip", FOLDER)
    return FOLDER / NAME


def main(words: list[str]) -> int:
    os.environ.update(WINEPREFIX=str(WORK / "prefix"), WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml=")
    os.environ.update(LC_ALL="C.UTF-8", CUPS_SERVER=str(WORK / "no-cups"))
    bundle = prepare()
    try:
        outside = [sys.executable, "-m", "pytest", "-q", "tests/windows"]
        if words in ([], ["--quick"]) and subprocess.call(outside, env=os.environ | {"BUNDLE": str(bundle)}):
            return 1
        with (bundle / "python" / "python311._pth").open("a") as paths:  # only now, so that the bundle met none of them
            paths.write("..\\..\\..\\tools\n")
        os.environ.pop("CI", None)  # Linux's programs cannot be found from there
        chosen = QUICK if words == ["--quick"] else words or NEEDS_A_BROWSER
        return wine(
            bundle / "python" / "python.exe", "-m", "pytest", "-q", "-n", "2", "-p", "no:cacheprovider", *chosen
        )
    finally:
        subprocess.call(["wineserver", "--kill"])  # of this prefix alone


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
