"""The unzipped bundle, under Wine. scripts/test-windows makes it, and runs these from outside."""

import io
import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from PIL import Image
from pytest import approx
from support import tool, until
from support.cups import cupsd
from support.emulators import Brother, Tsc, Zebra
from support.measure import pdf_pages, scanned
from support.station import numbers, set_printers, tags

from markings.documents import prepare
from markings.marks.parse import raw_marks
from markings.messages import collect_notices
from markings.printers import driver_for
from markings.printers.settings import find_printer

BUNDLE = Path(os.environ["BUNDLE"])


def windows(path):
    return "Z:" + str(path).replace("/", "\\")


def environment(**more):
    return os.environ | {"MARKINGS_HOME": windows(os.environ["MARKINGS_HOME"])} | more


def markings(words):
    command = [tool("wine"), BUNDLE / "python" / "python.exe", "-m", "markings", *words.split()]
    return subprocess.run(command, input="", capture_output=True, text=True, errors="replace", env=environment())


@contextmanager
def installed(monkeypatch, device):
    """Wine lists a CUPS server's queues as printers when it starts."""
    with cupsd(device + "/?snmp=false", "-m", "drv:///sample.drv/generic.ppd") as queue:
        monkeypatch.setenv("CUPS_SERVER", queue["tcp"].split("/")[2])
        subprocess.run(["wineserver", "--kill"])
        subprocess.run(["wineserver", "--wait"])
        yield queue


def python(program, **options):
    command = [tool("wine"), BUNDLE / "python" / "python.exe", "-c", program]
    return subprocess.run(command, input="", capture_output=True, text=True, **options).stdout.strip()


def tell_window(message, value):
    """As Windows does for a click, or for a shutdown. It returns once the window has dealt with it."""
    window = "user.FindWindowW('markings', None)"
    python(f"import ctypes; user = ctypes.windll.user32; user.SendMessageW({window}, {message}, {value}, 0)")


@contextmanager
def started(command, folder, **more):
    """A client for the station that a command starts, which is found by the address that it leaves in its folder."""
    address = folder / "locks" / "address"
    address.unlink(missing_ok=True)
    quiet = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    try:
        subprocess.run([tool("wine"), *command], env=os.environ | {"BROWSER": "cmd /c rem %s"} | more, **quiet)
        url = until(lambda: address.exists() and address.read_text(), 120)
        with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
            yield client
    finally:
        subprocess.run(["wineserver", "--kill"])
        subprocess.run(["wineserver", "--wait"])


def issue(client):
    return client.post("/v1/numbers", json={"series": "PM", "country": "44"}).json()["numbers"][0]


@pytest.mark.parametrize("message", [(0x111, 100), (0x10, 0), (0x16, 1)], ids=["stop", "close", "shutdown"])
def test_a_double_click_opens_the_station_and_it_backs_up_however_it_ends(home, message):
    (home / "markings.toml").write_text('backup.folder = "kept"')
    (home / "kept").mkdir()
    with started(["cmd", "/c", windows(BUNDLE / "Start markings.cmd")], home, MARKINGS_HOME=windows(home)) as client:
        until(lambda: list(home.glob("kept/*.db")))
        number = issue(client)
        drawn = client.post("/v1/render", content=number, headers={"Content-Type": "text/csv"})
        assert scanned(next(pdf_pages(drawn.content, 12))) == number
        tell_window(*message)
        until(lambda: "Stopped." in (home / "markings.log").read_text(), 30)
    assert number.encode() in max(home.glob("kept/*.db")).read_bytes()
    assert number not in (home / "markings.log").read_text()


def test_it_is_installed_for_one_user_and_its_uninstaller_leaves_the_register(monkeypatch):
    monkeypatch.delenv("MARKINGS_HOME")
    user = next(Path(os.environ["WINEPREFIX"]).glob("drive_c/users/*/AppData/Local")).parent
    program, register = user / "Local" / "Programs" / "markings", user / "Local" / "markings"
    assert subprocess.call([tool("wine"), os.environ["INSTALLER"], "/S"]) == 0
    (shortcut,) = user.rglob("markings.lnk")
    # With _?= it does the work itself, where it would leave that to a copy and return at once.
    uninstall = [tool("wine"), shutil.copy(program / "Uninstall.exe", "."), "/S", "_?=C:\\markings"]
    with started(["start", "/unix", shortcut], register) as client:
        assert issue(client).startswith("PM44-")
        assert subprocess.call(uninstall) == 2  # while it runs
    assert subprocess.call(uninstall) == 0
    assert [path.exists() for path in (program, shortcut, register / "markings.db")] == [False, False, True]


def test_the_packages_of_a_users_own_python_stay_out(tmp_path):
    own = tmp_path / "Python313" / "site-packages"
    own.mkdir(parents=True)
    (own / "theirs.pth").write_text("import os; print('theirs')")
    assert python("print('ours')", env=os.environ | {"PYTHONUSERBASE": windows(tmp_path)}) == "ours"


def test_it_carries_its_licences_and_libusb():
    names = [path.name.lower() for path in (BUNDLE / "licences").iterdir()]
    assert len(names) == len(list(BUNDLE.glob("python/Lib/site-packages/*.dist-info"))) + 1
    assert "GNU GENERAL PUBLIC LICENSE" in next(BUNDLE.glob("licences/markings-*")).read_text()
    assert list(BUNDLE.rglob("libusb-1.0.dll"))
    assert not list(BUNDLE.rglob("bcryptprimitives.dll"))


@pytest.mark.parametrize("kind", [Zebra, Brother, Tsc])
def test_labels_pass_the_spooler_unchanged(monkeypatch, kind):
    printer = kind(seconds=0)
    with installed(monkeypatch, "socket://127.0.0.1:1") as queue:
        set_printers(tags=printer.settings(address="system://queue"))
        assert "system://queue" in markings("printers installed").stdout
        done = markings("tag PM44-0001-A --count 2 --printer tags")
        assert (done.returncode, "sent" in done.stderr) == (0, True), done.stderr
        spooled = [path.read_bytes() for path in sorted(queue["spool"].glob("d0*"))]
    driver = driver_for(find_printer("tags"))
    pages = prepare(raw_marks(tags(1, 2))).pages(driver.roll)
    with collect_notices():
        assert spooled == [driver.encode(page) for page, _ in pages]
    printer.feed(b"".join(spooled))
    assert printer.scanned() == numbers(1, 2)


def test_a_page_is_true_to_size(monkeypatch):
    with installed(monkeypatch, "socket://127.0.0.1:1") as queue:
        set_printers(office={"driver": "system", "address": "system://queue", "media": "a4"})
        done = markings("tag PM44-0001-A --fit a4 --printer office")
        assert done.returncode == 0, done.stderr
        (spooled,) = until(lambda: list(queue["spool"].glob("d0*")), 20)
        command = [tool("gs"), "-q", "-dSAFER", "-sDEVICE=pnggray", "-sPAPERSIZE=a4", "-r300", "-o", "-", "-"]
        printed = Image.open(
            io.BytesIO(subprocess.run(command, input=spooled.read_bytes(), capture_output=True).stdout)
        )
    markings("tag PM44-0001-A --fit a4 -o drawn.pdf")
    drawn = next(pdf_pages(Path("drawn.pdf").read_bytes(), 300 / 25.4))
    drawn = drawn.rotate(-90, expand=True) if drawn.width > drawn.height else drawn
    ours, theirs = (image.point(lambda grey: 255 * (grey < 100)).getbbox() for image in (drawn, printed))
    assert scanned(printed) == "PM44-0001-A"
    assert theirs == approx(ours, abs=6)
    assert [theirs[n + 2] - theirs[n] for n in (0, 1)] == approx([ours[n + 2] - ours[n] for n in (0, 1)], rel=0.01)


def test_a_closed_console_waits_for_the_station_to_stop():
    program = """if True:
        import ctypes, threading, time
        from markings.web.windows import stopping_if_console_closes
        stopping = threading.Event()
        with stopping_if_console_closes(stopping):
            # What Windows runs in a new thread when a console closes. It then ends the process.
            threading.Thread(target=ctypes.WinDLL("kernelbase").CtrlRoutine, args=[2], daemon=True).start()
            if stopping.wait(20):
                time.sleep(1)
                print("backed up", flush=True)
    """
    assert python(program) == "backed up"


def test_an_xps_driver_is_told_by_the_field_that_the_windows_headers_name(tmp_path):
    source = """#include <windows.h>
    #include <stdio.h>
    int main(void) {
        printf("%d", (int) offsetof(DRIVER_INFO_8W, dwPrinterDriverAttributes));
    }"""
    compiler = [tool("x86_64-w64-mingw32-gcc-win32"), "-o", tmp_path / "headers.exe", "-x", "c", "-"]
    subprocess.run(compiler, input=source, text=True, check=True)
    theirs = subprocess.run([tool("wine"), tmp_path / "headers.exe"], input="", capture_output=True, text=True)
    ours = "from markings.printers.links.winspool import _DriverInfo8; print(_DriverInfo8.attributes.offset)"
    assert int(python(ours)) == int(theirs.stdout)
