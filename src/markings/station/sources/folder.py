"""The folders that a running station watches.

A file that is whole moves to `working/`, so that a newer one of the same name cannot take its place unread. It is read
there, and then moves to `done/` or `refused/`. After a kill it is read again, which does nothing twice.
"""

import csv
import io
import os
import secrets
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from markings import readers
from markings.language.voice import Translated, users_language
from markings.messages import Failure, InputError, Message, collect_notices, quote
from markings.station.register.exports.csv_file import as_plain_text
from markings.station.requests import Serving
from markings.station.results.sources import Delivery
from markings.station.session import Connection, Session
from markings.station.sources.operations import SourceOperations
from markings.station.sources.settings import find_source, source_tables, unusable_folder
from markings.storage.files import write_all
from markings.storage.held import once_free

_LOOK = 1  # seconds between looks
_QUIET = 2  # seconds for which a file must not have changed
_QUIET_IF_CUT_SHORT = 30  # for one that ends in mid-line: C-1 may be the start of C-12
_RETRY = 10  # seconds before a file that had to wait is tried again
_DRAFT_STARTS = (".", "~")  # of the names that programs give to files which they are still writing, and to locks
_DRAFT_ENDINGS = (".part", ".partial", ".tmp", ".crdownload", ".download", ".filepart")
_SYSTEMS_OWN_FILES = ("desktop.ini", "thumbs.db")
_TAIL = 512  # bytes, in which a file's end is looked for
_ZIP_END = b"PK\x05\x06"
_LONGEST_NAME = 150  # bytes of a file's own name that are kept, as a time and endings are added

Take = Callable[[str, Path, str], Delivery]
"""Takes the list at a path for the source of a name, as `SourceOperations.take` does. The last is the file's name."""


class _Sighting(NamedTuple):
    """A file's size and time, and since when it has had them by our own clock. A shared disk's may be wrong."""

    size_and_time: tuple[int, int]
    since: float


def take_file(source: str, path: Path, file_name: str, serving: Serving) -> Delivery:
    """Take a file for a source, on a connection of its own, so that any process can."""
    with closing(Connection()) as connection:
        who = f"source: {source}"  # which no token can be called
        sources = SourceOperations(Session(who, connection, serving, None))
        try:
            data = readers.load(path)
        except InputError as error:
            sources.keep_refusal(source, file_name, error)
            raise
        return sources.take(source, data, file_name)


class FolderWatch:
    """Takes the files of every source's folder, until `stopping` is set. `take` may work in another process."""

    def __init__(self, take: Take, stopping: threading.Event) -> None:
        self.faults: dict[str, Message] = {}
        """Why a source's files wait, by its name."""
        self._take = take
        self._stopping = stopping
        self._sightings: dict[Path, _Sighting] = {}
        self._next_try: dict[str, float] = {}

    def run(self, on_fault: Callable[[BaseException], None]) -> None:
        """Watch in this thread. `on_fault` is told of each fault of our own, which must not end the watch."""
        while not self._stopping.wait(_LOOK):
            try:
                self.look()
            except InputError:
                pass  # whoever next uses the settings is told of their fault
            except Exception as error:
                on_fault(error)
                self._stopping.wait(_RETRY)

    def look(self) -> None:
        """Take each file that is whole by now."""
        names = [name for name, table in source_tables().items() if isinstance(table, dict) and table.get("folder")]
        self.faults = {name: fault for name, fault in self.faults.items() if name in names}
        for name in names:
            if time.monotonic() < self._next_try.get(name, 0):
                continue
            try:
                with collect_notices():
                    self._look_into(name)
            except Failure as error:  # such as a register on hold, or a full disk
                self.faults[name] = error.message
                self._next_try[name] = time.monotonic() + _RETRY
            else:
                self.faults.pop(name, None)

    def _look_into(self, name: str) -> None:
        try:
            folder = find_source(name).watched_folder
        except InputError as error:
            raise Failure(error.problems[0].located) from None
        assert folder
        working = folder / "working"
        try:
            folder.mkdir(exist_ok=True)  # and not its parents, which may be a disk that is not there
            for path in self._whole_files(folder):
                _move_in(path, working)
            for path in sorted(working.glob("*")):
                if not self._stopping.is_set() and _is_list(path):
                    self._finish(name, path, folder)
        except OSError as error:
            raise Failure(unusable_folder(folder, error)) from None

    def _whole_files(self, folder: Path) -> list[Path]:
        """Return the files that nobody is writing any more, oldest first."""
        now = time.monotonic()
        earlier = {path: self._sightings.pop(path) for path in list(self._sightings) if path.parent == folder}
        whole = []
        for path in filter(_is_list, folder.iterdir()):
            try:
                stat = path.stat()
                sighting = _Sighting((stat.st_size, stat.st_mtime_ns), now)
                if path in earlier and earlier[path].size_and_time == sighting.size_and_time:
                    sighting = earlier[path]
                self._sightings[path] = sighting
                if _is_whole(path, quiet_for=now - sighting.since):
                    whole.append(path)
            except FileNotFoundError:
                continue
        return sorted(whole, key=lambda path: self._sightings[path].size_and_time[1])

    def _finish(self, name: str, path: Path, folder: Path) -> None:
        """Take a file in `working/`, and move it on with its report. If a Failure is raised, it stays."""
        file_name = quote(_name_as_dropped(path)).strip('"')  # short, and safe to show
        try:
            delivery = self._take(name, path, file_name)
        except InputError as error:
            heading = Message(
                "list-refused", "Nothing in this file was done. Correct it, and put it in the folder again."
            )
            reasons = [heading, *(problem.located for problem in error.problems)]
            _move_out(path, folder / "refused", {".txt": _as_text(reasons)})
            return
        reports = {".result.csv": _as_csv(delivery)}
        if delivery["notices"]:
            reports[".txt"] = _as_text(delivery["notices"])
        _move_out(path, folder / "done", reports)


def _is_list(path: Path) -> bool:
    name = path.name.lower()
    is_draft = name.startswith(_DRAFT_STARTS) or name.endswith(_DRAFT_ENDINGS)
    return not is_draft and name not in _SYSTEMS_OWN_FILES and (path.is_file() or path.is_symlink())


def _is_whole(path: Path, quiet_for: float) -> bool:
    """Return whether a file is finished, as far as can be told from outside."""
    if quiet_for < _QUIET:
        return False
    try:
        with path.open("rb") as file:
            if _is_open_for_writing(file.fileno()):
                return False
            file.seek(max(0, os.fstat(file.fileno()).st_size - _TAIL))
            tail = file.read()
    except PermissionError:  # it may never be readable, and is then refused with that reason
        tail = b""
    has_end = tail.rstrip(b"\0").endswith((b"\n", b"\r", b"]", b"}")) or _ZIP_END in tail
    return has_end or quiet_for >= _QUIET_IF_CUT_SHORT


def _is_open_for_writing(descriptor: int) -> bool:
    """Return whether Linux knows of a writer: it then gives no read lease. On Windows, such a file cannot be moved."""
    if sys.platform != "linux":
        return False
    import fcntl
    import signal

    try:
        # A writer who comes during the lease has us sent a signal. The usual one would end the process.
        fcntl.fcntl(descriptor, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(descriptor, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:  # any other is another user's file, or a disk with no leases
        return isinstance(error, BlockingIOError)
    return False


def _move_in(path: Path, working: Path) -> None:
    """Move a file to `working/`, under a name that sorts by time and that no other file will have."""
    working.mkdir(exist_ok=True)
    name = os.fsencode(path.name)[-_LONGEST_NAME:].decode(errors="ignore")
    time_now = datetime.now(UTC).astimezone()
    try:
        path.rename(working / f"{time_now:%Y%m%d-%H%M%S-%f}-{secrets.token_hex(2)} {name}")
    except FileNotFoundError:
        return
    except PermissionError:
        if sys.platform != "win32":  # where it only means that another program has the file open
            raise


def _name_as_dropped(path: Path) -> str:
    """Return a file's name without what `_move_in` put before it."""
    return path.name.partition(" ")[2] or path.name


def _move_out(path: Path, target: Path, reports: dict[str, bytes]) -> None:
    """Write a file's reports, by the endings that are added to its name, and then move it beside them."""
    target.mkdir(exist_ok=True)
    write_all((target / (path.name + ending), data) for ending, data in reports.items())
    once_free(path.replace, target / path.name)


def _as_text(messages: Iterable[str]) -> bytes:
    """Return messages in the user's language, as Notepad reads them."""
    voice = Translated(users_language())
    return "".join(f"{voice.say(message)}\r\n" for message in messages).encode("utf-8-sig", "replace")


def _as_csv(delivery: Delivery) -> bytes:
    """Return what became of each record. It is for programs too, and so is never translated."""
    text = io.StringIO()
    writer = csv.DictWriter(text, ["key", "state", "name", "number", "job"])
    writer.writeheader()
    for record in delivery["records"]:
        writer.writerow({name: as_plain_text(str(value or "")) for name, value in record.items()})
    return text.getvalue().encode("utf-8-sig")
