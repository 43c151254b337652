"""markings.log, for a station that has no terminal to tell of its faults."""

import logging
import platform
from collections.abc import Iterator
from contextlib import closing, contextmanager
from logging.handlers import RotatingFileHandler

from markings.storage.home import home
from markings.storage.release import VERSION

_MOST_BYTES = 1_000_000  # and as many again in one older file


@contextmanager
def logging_to_file() -> Iterator[None]:
    """Write the start, the stop and the station's own faults to the file, as well as to standard error.

    Only our own logger goes there. A library's message could quote a request, and so a victim's data.
    """
    try:
        file = RotatingFileHandler(home() / "markings.log", maxBytes=_MOST_BYTES, backupCount=1, encoding="utf-8")
    except OSError:  # a read-only disk must not stop the station, which says so itself
        yield
        return
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log = logging.getLogger("markings")
    log.setLevel(logging.INFO)
    log.addHandler(file)
    log.addHandler(terminal)
    with closing(file):
        log.info("Started markings %s, on Python %s.", VERSION, platform.python_version())
        try:
            yield
        finally:
            log.info("Stopped.")
            log.removeHandler(file)
            log.removeHandler(terminal)
