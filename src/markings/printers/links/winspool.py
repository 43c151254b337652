"""Windows' spooler, by ctypes.

`names`, `state`, `jobs`, `delete` and `print_raw` are requests that `Wire.spool` calls by name, and that recordings
store by name. Each takes a printer's name first, and returns what JSON can hold, or raises OSError.
"""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_int, c_uint32, c_void_p, c_wchar_p
from typing import Any, ClassVar

assert sys.platform == "win32"  # which also tells mypy to skip the rest on other systems

_spooler = ctypes.WinDLL("winspool.drv", use_last_error=True)

_LOCAL_AND_CONNECTIONS = 0x02 | 0x04  # PRINTER_ENUM_LOCAL, PRINTER_ENUM_CONNECTIONS
_WORK_OFFLINE = 0x400  # PRINTER_ATTRIBUTE_WORK_OFFLINE
_OFFLINE = 0x80  # PRINTER_STATUS_OFFLINE
_INVALID_PRINTER_NAME = 1801  # ERROR_INVALID_PRINTER_NAME
_DELETE = 5  # JOB_CONTROL_DELETE
_MODE_OUT = 2  # DM_OUT_BUFFER
_MODE_IN = 8  # DM_IN_BUFFER
_PORTS_THAT_PROMPT = ("PORTPROMPT:", "FILE:", "SHRFAX:")

# A call's "level" says which structure it fills or takes.
_PRINTER_INFO_2 = 2
_PRINTER_INFO_5 = 5
_JOB_INFO_1 = 1
_DRIVER_INFO_8 = 8
_XPS_DRIVER = 0x2  # PRINTER_DRIVER_XPS
_DOC_INFO_1 = 1

_BUFFER_TRIES = 4
_SPARE_BYTES = 1024


def _fields(field_type: Any, names: str) -> list[tuple[str, Any]]:
    """Return a structure's fields of one type, given their names with spaces between."""
    return [(name, field_type) for name in names.split()]


class _PrinterInfo2(ctypes.Structure):
    """PRINTER_INFO_2W"""

    _fields_: ClassVar = [
        *_fields(c_wchar_p, "server name share port driver comment location"),
        ("mode", c_void_p),
        *_fields(c_wchar_p, "separator processor datatype parameters"),
        ("security", c_void_p),
        *_fields(c_uint32, "attributes priority default_priority start until status jobs speed"),
    ]


class _PrinterInfo5(ctypes.Structure):
    """PRINTER_INFO_5W"""

    _fields_: ClassVar = [
        *_fields(c_wchar_p, "name port"),
        *_fields(c_uint32, "attributes not_selected retry"),
    ]


class _JobInfo1(ctypes.Structure):
    """JOB_INFO_1W"""

    _fields_: ClassVar = [
        ("id", c_uint32),
        *_fields(c_wchar_p, "printer machine user document datatype text"),
        *_fields(c_uint32, "status priority position pages printed"),
        ("submitted", ctypes.c_uint16 * 8),
    ]


class _DriverInfo8(ctypes.Structure):
    """DRIVER_INFO_8W, as far as its attributes"""

    _fields_: ClassVar = [
        ("version", c_uint32),
        *_fields(c_wchar_p, "name environment path data config help dependent monitor datatype previous"),
        *_fields(c_uint32, "date_low date_high"),
        ("driver_version", ctypes.c_uint64),
        *_fields(c_wchar_p, "maker url hardware provider processor setup profiles inf"),
        ("attributes", c_uint32),
    ]


class _DocInfo1(ctypes.Structure):
    """DOC_INFO_1W"""

    _fields_ = _fields(c_wchar_p, "name file datatype")


def checked(result: int) -> int:
    """Return the result of a Windows call, or raise its OSError if the result is not above 0."""
    if result <= 0:
        raise ctypes.WinError(ctypes.get_last_error())
    return result


@contextmanager
def _open_printer(printer: str) -> Iterator[c_void_p]:
    """Yield the spooler's handle for a printer, and close it afterwards."""
    handle = c_void_p()
    checked(_spooler.OpenPrinterW(printer, byref(handle), None))
    try:
        yield handle
    finally:
        _spooler.ClosePrinter(handle)


def _fill_buffer(function: Any, *leading: Any, count: c_uint32 | None = None) -> Any:
    """Return the buffer that a spooler function fills.

    After its `leading` arguments, such a function takes a buffer, its size, and a place for the size that it needs.
    One that lists things also takes a place for their `count`. The size needed may grow between two calls.
    """
    trailing = [] if count is None else [byref(count)]
    needed = c_uint32(0)
    for _ in range(_BUFFER_TRIES):
        buffer = ctypes.create_string_buffer(needed.value + _SPARE_BYTES)
        if function(*leading, buffer, len(buffer), byref(needed), *trailing):
            return buffer
    raise ctypes.WinError(ctypes.get_last_error())


def names(_printer: str) -> list[str]:
    """Return the names of the installed printers, but for those that would open a dialog, as for a file's name."""
    count = c_uint32()
    buffer = _fill_buffer(_spooler.EnumPrintersW, _LOCAL_AND_CONNECTIONS, None, _PRINTER_INFO_5, count=count)
    printers = (_PrinterInfo5 * count.value).from_buffer(buffer)
    return [printer.name for printer in printers if printer.port not in _PORTS_THAT_PROMPT]


def state(printer: str) -> int | None:
    """Return a printer's PRINTER_STATUS_* flags, or None if it is not installed."""
    try:
        with _open_printer(printer) as handle:
            buffer = _fill_buffer(_spooler.GetPrinterW, handle, _PRINTER_INFO_2)
    except OSError as error:
        if error.winerror == _INVALID_PRINTER_NAME:
            return None
        raise
    info = _PrinterInfo2.from_buffer(buffer)
    flags = int(info.status)
    if info.attributes & _WORK_OFFLINE:  # "Use printer offline" is no status, but amounts to one
        flags |= _OFFLINE
    return flags


def jobs(printer: str) -> list[tuple[int, str, int]] | None:
    """Return the ID, name and JOB_STATUS_* flags of each of our jobs, or None if the jobs cannot be listed."""
    count = c_uint32()
    first_job = 0
    all_jobs = c_uint32(-1)
    with _open_printer(printer) as handle:
        try:
            buffer = _fill_buffer(_spooler.EnumJobsW, handle, first_job, all_jobs, _JOB_INFO_1, count=count)
        except OSError:
            return None
    listed = (_JobInfo1 * count.value).from_buffer(buffer)
    # Other people's jobs are left out, as their names would go into a recording.
    return [(job.id, job.document, job.status) for job in listed if (job.document or "").startswith("markings ")]


def delete(printer: str, job_id: int) -> bool:
    """Ask the spooler to delete a job, and return whether it agreed."""
    with _open_printer(printer) as handle:
        return bool(_spooler.SetJobW(handle, job_id, 0, None, _DELETE))


def print_raw(printer: str, job_name: str, data: bytes) -> None:
    """Spool a job whose bytes reach the printer unchanged."""
    with _open_printer(printer) as handle:
        document = _DocInfo1(job_name, None, _raw_datatype(handle))
        checked(_spooler.StartDocPrinterW(handle, _DOC_INFO_1, byref(document)))
        try:
            checked(_spooler.StartPagePrinter(handle))
            while data:
                written = c_uint32()
                checked(_spooler.WritePrinter(handle, data, len(data), byref(written)))
                checked(written.value)  # a write that takes nothing would be tried for ever
                data = data[written.value :]
            checked(_spooler.EndPagePrinter(handle))
        except OSError:
            _spooler.AbortPrinter(handle)  # so that part of a label is not printed
            raise
        checked(_spooler.EndDocPrinter(handle))


def _raw_datatype(handle: c_void_p) -> str:
    """Return the datatype that a printer's driver passes on unchanged. An XPS driver prints no RAW (KB 2779300)."""
    buffer = _fill_buffer(_spooler.GetPrinterDriverW, handle, None, _DRIVER_INFO_8)
    return "XPS_PASS" if _DriverInfo8.from_buffer(buffer).attributes & _XPS_DRIVER else "RAW"


def device_mode(printer: str, change: Callable[[Any], None]) -> Any:
    """Return a printer's DEVMODE, once `change` has edited it and the driver has had its say. No dialog is shown."""
    with _open_printer(printer) as handle:
        properties = _spooler.DocumentPropertiesW
        properties.restype = c_int
        size = checked(properties(None, handle, printer, None, None, 0))
        mode = ctypes.create_string_buffer(size)
        checked(properties(None, handle, printer, mode, None, _MODE_OUT))
        change(mode)
        checked(properties(None, handle, printer, mode, mode, _MODE_OUT | _MODE_IN))
    return mode
