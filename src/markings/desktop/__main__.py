"""Show the window, and run the station in a thread until the window stops it.

All else is imported in that thread, so that the window is there while Python is still compiling.
"""

import ctypes
import os
import sys
import threading
from pathlib import Path

assert sys.platform == "win32"  # which also tells mypy to skip the rest on other systems

import msvcrt  # noqa: E402 - only Windows has it

from markings.desktop.window import Window  # noqa: E402 - likewise

_STARTING = "markings is starting…\nmarkings se está iniciando…\nmarkings démarre…"  # the settings are not read yet
_ICON = Path(__file__).with_name("markings.ico")
_STANDARD_ERROR = -12
_AT_LOG_OFF = 20  # seconds for the last backup


class Program:
    """The window, and the station behind it."""

    def __init__(self) -> None:
        self._address = ""
        self._stopping_text = "…"
        self._stopping = threading.Event()
        self._stopped = threading.Event()
        self._window = Window(_STARTING, _ICON, on_open=self._open_page, on_stop=self._stop, on_log_off=self._log_off)

    def run(self) -> None:
        """Return once the station has stopped."""
        threading.Thread(target=self._run_station).start()
        self._window.run()

    def _open_page(self) -> None:
        import webbrowser

        if self._address:
            threading.Thread(target=webbrowser.open, args=[self._address]).start()

    def _stop(self) -> None:
        self._window.say(self._stopping_text)
        self._stopping.set()

    def _log_off(self) -> None:
        self._stop()
        self._stopped.wait(_AT_LOG_OFF)

    def _run_station(self) -> None:
        try:
            if fault := self._serve():
                self._window.show_error(fault)
        except BaseException as error:  # there is no console to show it, and the window must not just vanish
            self._window.show_error(f"{type(error).__name__}: {error}")
        finally:
            self._stopped.set()
            self._window.finish()

    def _serve(self) -> str | None:
        """Serve until the station is stopped. Return why it could not start, if it could not."""
        from markings.language.voice import Translated, users_language
        from markings.messages import Failure, InputError, Message, collect_notices
        from markings.web.limits import MAX_QUEUE
        from markings.web.listening import USUAL_PORT, Listening, running_at
        from markings.web.server import serve

        with collect_notices():  # the page shows what they would say
            say = Translated(users_language()).say
            self._stopping_text = say(Message("window-stopping", "Finishing the label in hand, and stopping…"))

            def ready(address: str) -> None:
                self._address = address
                running = Message(
                    "window-running",
                    "The station is at {address}\nKeep this window open. You may minimise it.",
                    address=address,
                )
                buttons = (say(Message("window-open", "Open the page")), say(Message("window-stop", "Stop")))
                self._window.say(say(running), buttons)
                self._open_page()

            try:
                if address := running_at():  # a second double click
                    self._address = address
                    self._open_page()
                    return None
                serve(Listening("127.0.0.1", USUAL_PORT, by_double_click=True), MAX_QUEUE, ready, self._stopping)
            except InputError as error:
                return "\n".join(say(problem.located) for problem in error.problems)
            except Failure as error:
                return say(error.message)
        return None


def _give_streams() -> None:
    """pythonw has no standard streams, and libraries and our own child processes expect to write to them."""
    nowhere = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115 - it lasts as long as the process
    sys.stdout = sys.stderr = nowhere
    handle = ctypes.c_void_p(msvcrt.get_osfhandle(nowhere.fileno()))
    ctypes.windll.kernel32.SetStdHandle(_STANDARD_ERROR, handle)


_give_streams()
ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("markings")  # or the task bar shows Python's icon
Program().run()
