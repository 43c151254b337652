"""Locks that the system frees when a process dies. Each gives True if it was got, and never waits."""

import hashlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from markings.storage.home import PRACTICE, home


def queue_lock(printer: str) -> AbstractContextManager[bool]:
    """Return the lock of whoever is printing the jobs that wait for this name."""
    return _try_lock(home(), printer)


def device_lock(address: str) -> AbstractContextManager[bool]:
    """Return the lock of whoever is talking to a device. It goes by address, as one device may have two names."""
    is_practice_folder = home().name == PRACTICE
    real_station = home().parent if is_practice_folder else home()  # the two share their printers
    return _try_lock(real_station, f"address {address}")


@contextmanager
def _try_lock(station: Path, name: str) -> Iterator[bool]:
    folder = station / "locks"
    folder.mkdir(exist_ok=True)
    file_name = hashlib.sha256(name.encode()).hexdigest()[:16]  # an address is no file name
    try:
        lock = FileLock(folder / file_name).acquire(timeout=0)
    except Timeout:
        lock = None
    if lock is None:
        yield False
        return
    with lock:
        yield True
