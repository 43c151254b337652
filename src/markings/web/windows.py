"""What a server must ask of Windows."""

import ctypes
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes.wintypes import BOOL, DWORD, HANDLE

assert sys.platform == "win32"  # which also tells mypy to skip the rest on other systems

_SYNCHRONIZE = 0x00100000
_FOR_EVER = 0xFFFFFFFF
_CONSOLE_CLOSED = 2  # 0 and 1 are Ctrl+C and Ctrl+Break, which Python handles. Higher ones are a log-off or shutdown

_kernel = ctypes.WinDLL("kernel32")
_kernel.OpenProcess.restype = HANDLE
_kernel.WaitForSingleObject.argtypes = [HANDLE, DWORD]


def wait_for_process(process_id: int) -> None:
    """Return once a process has ended."""
    if handle := _kernel.OpenProcess(_SYNCHRONIZE, False, process_id):
        _kernel.WaitForSingleObject(handle, _FOR_EVER)


@contextmanager
def stopping_if_console_closes(stopping: threading.Event) -> Iterator[None]:
    """Set `stopping` if the console is closed, and have Windows wait for the block's end, up to its own 5 seconds."""
    stopped = threading.Event()

    def handle(event: int) -> bool:
        if event < _CONSOLE_CLOSED:
            return False
        stopping.set()
        stopped.wait()  # the process is ended as soon as this returns
        return True

    handler = ctypes.WINFUNCTYPE(BOOL, DWORD)(handle)
    _kernel.SetConsoleCtrlHandler(handler, True)
    try:
        yield
    finally:
        stopped.set()
        _kernel.SetConsoleCtrlHandler(handler, False)
