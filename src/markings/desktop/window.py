"""A small window with some text and two buttons, in plain Win32, as Python's embeddable package has no toolkit."""

import ctypes
import sys
from collections.abc import Callable
from ctypes import byref, c_int, c_ssize_t
from ctypes.wintypes import BOOL, DWORD, HANDLE, HWND, LPARAM, LPCWSTR, MSG, UINT, WPARAM
from pathlib import Path
from typing import Any, ClassVar

assert sys.platform == "win32"  # which also tells mypy to skip the rest on other systems

TITLE = "markings"

# Messages
_WM_DESTROY = 0x02
_WM_CLOSE = 0x10
_WM_ENDSESSION = 0x16
_WM_SETFONT = 0x30
_WM_COMMAND = 0x111
_WM_FINISHED = 0x8000  # our own, the first of WM_APP

# Styles
_FRAME = 0x00CA0000  # a title, a system menu and a button to minimise; it cannot be resized
_VISIBLE = 0x10000000
_CHILD = 0x40000000
_TAB_STOP = 0x00010000
_PLAIN_TEXT = 0x80  # & is no accelerator
_ERROR_ICON = 0x10
_DIALOG_COLOUR = 16  # COLOR_BTNFACE, plus 1 as a class's brush wants it
_ANYWHERE = -(2**31)
_ICON_IMAGE, _FROM_FILE_AT_USUAL_SIZE = 1, 0x50
_ARROW = 32512

# Windows sends 1 for Enter and 2 for Escape, and Escape must not stop the station.
_OPEN_BUTTON, _STOP_BUTTON = 1, 100

# In pixels, which Windows scales: left, top, width and height
_TEXT_BOX = (20, 18, 420, 84)
_OPEN_BOX = (20, 112, 260, 38)
_STOP_BOX = (296, 112, 144, 38)
_WINDOW_SIZE = (466, 200)
_FONT_HEIGHT = -16

_Procedure = ctypes.WINFUNCTYPE(c_ssize_t, HWND, UINT, WPARAM, LPARAM)
_user = ctypes.WinDLL("user32")
_gdi = ctypes.WinDLL("gdi32")
_SIGNATURES: list[tuple[Any, Any, Any]] = [  # each function, its result, and its arguments
    (_user.CreateWindowExW, HWND, [DWORD, LPCWSTR, LPCWSTR, DWORD, *[c_int] * 4, HWND, HANDLE, HANDLE, HANDLE]),
    (_user.DefWindowProcW, c_ssize_t, [HWND, UINT, WPARAM, LPARAM]),
    (_user.SendMessageW, c_ssize_t, [HWND, UINT, WPARAM, LPARAM]),
    (_user.PostMessageW, BOOL, [HWND, UINT, WPARAM, LPARAM]),
    (_user.SetWindowTextW, BOOL, [HWND, LPCWSTR]),
    (_user.EnableWindow, BOOL, [HWND, BOOL]),
    (_user.DestroyWindow, BOOL, [HWND]),
    (_user.IsDialogMessageW, BOOL, [HWND, HANDLE]),
    (_user.MessageBoxW, c_int, [HWND, LPCWSTR, LPCWSTR, UINT]),
    (_user.LoadImageW, HANDLE, [HANDLE, LPCWSTR, UINT, c_int, c_int, UINT]),
    (_user.LoadCursorW, HANDLE, [HANDLE, HANDLE]),
    (_gdi.CreateFontW, HANDLE, [*[c_int] * 13, LPCWSTR]),
]
for _function, _result, _arguments in _SIGNATURES:
    _function.restype = _result
    _function.argtypes = _arguments


class _WindowClass(ctypes.Structure):
    """WNDCLASSW"""

    _fields_: ClassVar = [
        ("style", UINT),
        ("procedure", _Procedure),
        ("class_bytes", c_int),
        ("window_bytes", c_int),
        ("instance", HANDLE),
        ("icon", HANDLE),
        ("cursor", HANDLE),
        ("background", HANDLE),
        ("menu", LPCWSTR),
        ("name", LPCWSTR),
    ]


class Window:
    """It is shown at once. `run` is for the thread that made it, and any thread may call the other methods.

    `on_stop` is called for the Stop button and the window's own close button. `on_log_off` is called when Windows
    shuts down, which ends the process as soon as that returns.
    """

    def __init__(
        self,
        text: str,
        icon: Path,
        *,
        on_open: Callable[[], object],
        on_stop: Callable[[], object],
        on_log_off: Callable[[], object],
    ) -> None:
        self._on_open = on_open
        self._on_stop = on_stop
        self._on_log_off = on_log_off
        self._class = _WindowClass(  # which must outlive the window
            procedure=_Procedure(self._handle),
            icon=_user.LoadImageW(None, str(icon), _ICON_IMAGE, 0, 0, _FROM_FILE_AT_USUAL_SIZE),
            cursor=_user.LoadCursorW(None, _ARROW),
            background=_DIALOG_COLOUR,
            name=TITLE,
        )
        _user.RegisterClassW(byref(self._class))
        place = (_ANYWHERE, _ANYWHERE, *_WINDOW_SIZE)
        self._window = _user.CreateWindowExW(0, TITLE, TITLE, _FRAME | _VISIBLE, *place, None, None, None, None)
        self._font = _gdi.CreateFontW(_FONT_HEIGHT, *[0] * 12, "Segoe UI")
        self._text = self._add("STATIC", _PLAIN_TEXT, _TEXT_BOX, 0)
        self._open_button = self._add("BUTTON", _TAB_STOP, _OPEN_BOX, _OPEN_BUTTON)
        self._stop_button = self._add("BUTTON", _TAB_STOP, _STOP_BOX, _STOP_BUTTON)
        self.say(text)

    def _add(self, kind: str, style: int, box: tuple[int, int, int, int], number: int) -> int:
        control: int = _user.CreateWindowExW(
            0, kind, "", _CHILD | _VISIBLE | style, *box, self._window, number, None, None
        )
        _user.SendMessageW(control, _WM_SETFONT, self._font, 1)
        return control

    def say(self, text: str, buttons: tuple[str, str] | None = None) -> None:
        """Show a text. The buttons work only if their words are given: first to open the page, and then to stop."""
        _user.SetWindowTextW(self._text, text)
        for button, words in zip((self._open_button, self._stop_button), buttons or ("…", "…"), strict=True):
            _user.SetWindowTextW(button, words)
            _user.EnableWindow(button, buttons is not None)

    def show_error(self, text: str) -> None:
        """Show a text in a box of its own, until the person has closed that."""
        _user.MessageBoxW(None, text, TITLE, _ERROR_ICON)

    def finish(self) -> None:
        """Close the window, so that `run` returns."""
        _user.PostMessageW(self._window, _WM_FINISHED, 0, 0)

    def run(self) -> None:
        """Answer the person until `finish` is called."""
        message = MSG()
        while _user.GetMessageW(byref(message), None, 0, 0) > 0:
            if not _user.IsDialogMessageW(self._window, byref(message)):  # which gives Tab and Enter their meanings
                _user.TranslateMessage(byref(message))
                _user.DispatchMessageW(byref(message))

    def _handle(self, window: int, message: int, first: int, second: int) -> int:
        if message == _WM_COMMAND and first == _OPEN_BUTTON:
            self._on_open()
        elif message == _WM_CLOSE or (message == _WM_COMMAND and first == _STOP_BUTTON):
            self._on_stop()
        elif message == _WM_ENDSESSION and first:
            self._on_log_off()
        elif message == _WM_FINISHED:
            _user.DestroyWindow(window)
        elif message == _WM_DESTROY:
            _user.PostQuitMessage(0)
        else:
            return int(_user.DefWindowProcW(window, message, first, second))
        return 0
