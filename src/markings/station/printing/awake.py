"""Keeping a Windows laptop from sleeping while labels wait. Closing its lid still puts it to sleep."""

import sys

_SYSTEM_REQUIRED = 0x1


def put_off_sleep() -> None:
    """Start the system's idle time again, as a key press would. The screen may still go dark."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetThreadExecutionState(_SYSTEM_REQUIRED)
