"""Windows' spooler, by ctypes. Each request takes a printer's name, and gives what JSON can hold, or raises OSError."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_uint32, c_void_p, c_wchar_p
from typing import Any, ClassVar

assert sys.platform == "win32"

_spooler = ctypes.WinDLL("winspool.drv", use_last_error=True)
_LOCAL_AND_CONNECTIONS = 0x02 | 0x04
_WORK_OFFLINE, _OFFLINE = 0x400, 0x80  # an attribute, and the status that it amounts to
_INVALID_PRINTER_NAME = 1801
_DELETE = 5  # JOB_CONTROL_DELETE
_ASKS_FOR_A_FILE = ("PORTPROMPT:", "FILE:", "SHRFAX:")


def _fields(pointers: str, numbers: str) -> list[tuple[str, Any]]:
    """A name that starts with _ is a pointer to something other than text."""
    first = [(name, c_void_p if name[0] == "_" else c_wchar_p) for name in pointers.split()]
    return [*first, *((name, c_uint32) for name in numbers.split())]


class _Printer(ctypes.Structure):
    """PRINTER_INFO_2W"""

    _fields_ = _fields(
        "server name share port driver comment location _mode separator processor datatype parameters _security",
        "attributes priority default_priority start until status jobs speed",
    )


class _Port(ctypes.Structure):
    """PRINTER_INFO_5W"""

    _fields_ = _fields("name port", "attributes not_selected retry")


class _Job(ctypes.Structure):
    """JOB_INFO_1W"""

    _fields_: ClassVar = [
        ("id", c_uint32),
        *_fields("printer machine user document datatype text", "status priority position pages printed"),
        ("submitted", ctypes.c_uint16 * 8),
    ]


class _Document(ctypes.Structure):
    """DOC_INFO_1W"""

    _fields_ = _fields("name file datatype", "")


def checked(result: int) -> int:
    if result <= 0:
        raise ctypes.WinError(ctypes.get_last_error())
    return result


@contextmanager
def opened(printer: str) -> Iterator[c_void_p]:
    handle = c_void_p()
    checked(_spooler.OpenPrinterW(printer, byref(handle), None))
    try:
        yield handle
    finally:
        _spooler.ClosePrinter(handle)


def _filled(call: Callable[[Any, int, Any], int]) -> Any:
    """A buffer, from a function that first says how large it must be. That may grow between two calls."""
    needed = c_uint32(0)
    for _ in range(4):
        buffer = ctypes.create_string_buffer(needed.value + 1024)
        if call(buffer, len(buffer), byref(needed)):
            return buffer
    raise ctypes.WinError(ctypes.get_last_error())


def names(_: str) -> list[str]:
    """But for those that would ask for a file's name."""
    count = c_uint32()
    buffer = _filled(lambda *room: _spooler.EnumPrintersW(_LOCAL_AND_CONNECTIONS, None, 5, *room, byref(count)))
    return [each.name for each in (_Port * count.value).from_buffer(buffer) if each.port not in _ASKS_FOR_A_FILE]


def state(printer: str) -> int | None:
    """None if it is not installed."""
    try:
        with opened(printer) as handle:
            about = _Printer.from_buffer(_filled(lambda *room: _spooler.GetPrinterW(handle, 2, *room)))
    except OSError as error:
        if error.winerror == _INVALID_PRINTER_NAME:
            return None
        raise
    return int(about.status | (_OFFLINE if about.attributes & _WORK_OFFLINE else 0))


def jobs(printer: str) -> list[tuple[int, str, int]] | None:
    """The ID, name and flags of each of ours. None if they cannot be listed."""
    count = c_uint32()
    with opened(printer) as handle:
        try:
            buffer = _filled(lambda *room: _spooler.EnumJobsW(handle, 0, c_uint32(-1), 1, *room, byref(count)))
        except OSError:
            return None
    found = (_Job * count.value).from_buffer(buffer)
    return [(job.id, job.document, job.status) for job in found if (job.document or "").startswith("markings ")]


def delete(printer: str, job: int) -> bool:
    with opened(printer) as handle:
        return bool(_spooler.SetJobW(handle, job, 0, None, _DELETE))


def print_raw(printer: str, name: str, data: bytes) -> None:
    with opened(printer) as handle:
        driver = _filled(lambda *room: _spooler.GetPrinterDriverW(handle, None, 2, *room))
        datatype = "XPS_PASS" if c_uint32.from_buffer(driver).value >= 4 else "RAW"  # a v4 driver prints no RAW
        checked(_spooler.StartDocPrinterW(handle, 1, byref(_Document(name, None, datatype))))
        try:
            checked(_spooler.StartPagePrinter(handle))
            while data:
                written = c_uint32()
                checked(_spooler.WritePrinter(handle, data, len(data), byref(written)))
                data = data[checked(written.value) :]
            checked(_spooler.EndPagePrinter(handle))
        except OSError:
            _spooler.AbortPrinter(handle)
            raise
        checked(_spooler.EndDocPrinter(handle))


def mode_with(printer: str, change: Callable[[Any], None]) -> Any:
    """The printer's DEVMODE, changed, and then accepted by its driver. No dialog is shown."""
    read, merge = 2, 2 | 8  # DM_OUT_BUFFER, DM_IN_BUFFER
    with opened(printer) as handle:
        call = _spooler.DocumentPropertiesW
        call.restype = c_int
        mode = ctypes.create_string_buffer(checked(call(None, handle, printer, None, None, 0)))
        checked(call(None, handle, printer, mode, None, read))
        change(mode)
        checked(call(None, handle, printer, mode, mode, merge))
    return mode
