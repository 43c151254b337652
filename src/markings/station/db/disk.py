"""Whether the station can still write. A full disk cannot record its own fault, so the disk itself is tried."""

import errno
import os
import time
from functools import lru_cache
from pathlib import Path

from markings.messages import Message, system_reason
from markings.station.db.database import FILE_NAME
from markings.station.db.location import open_folder
from markings.storage.files import draft_of
from markings.storage.held import once_free

_TRIAL_BYTES = 2**18  # more than a label's transaction writes, so that the trial fails no later than the database


def disk_fault() -> Message | None:
    """Return why nothing can be stored in the open incident's folder, and what to do; or None if all is well."""
    folder = open_folder()
    try:
        _try_writing(folder)
    except FileNotFoundError:  # the folder is made on first use
        return None
    except OSError as error:
        return _explain(folder, error)
    return None


def recent_disk_fault() -> Message | None:
    """Return `disk_fault` as it was within the last second, for whoever asks often."""
    return _disk_fault_in(open_folder(), int(time.monotonic()))


@lru_cache(1)
def _disk_fault_in(_folder: Path, _second: int) -> Message | None:
    """Return `disk_fault`. The arguments are only the cache's key."""
    return disk_fault()


def _try_writing(folder: Path) -> None:
    database = folder / FILE_NAME
    # The database is not opened for this: closing it would drop the locks that SQLite holds in this process.
    if database.exists() and not os.access(database, os.W_OK):
        raise PermissionError(errno.EACCES, "")
    trial = draft_of(folder / "trial")
    try:
        trial.write_bytes(bytes(_TRIAL_BYTES))
    finally:
        if trial.exists():
            once_free(trial.unlink)


def _explain(folder: Path, error: OSError) -> Message:
    fault = Message(
        "disk-unwritable",
        "Nothing can be stored in {folder}: {reason}. So nothing is issued or printed.",
        folder=folder,
        reason=system_reason(error),
    )
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        fix = Message("check-folder-rights", "Check that you may write in its folder.")
    else:
        fix = Message("free-space", "Free some disk space.")
    return fault.then(fix, Message("can-still-read", "You can still list, export, and back up to another disk."))
