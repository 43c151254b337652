"""Write files whole or not at all: each is written as a draft beside its target, and then renamed."""

import errno
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from markings.messages import Failure, InputError, Message, system_reason
from markings.storage.held import once_free

_MAX_NAME_BYTES = 230  # most file systems allow 255, and a draft's name is longer than its target's

# Permissions of a new file, before the umask.
_OWNER_ONLY = 0o600
_EVERYONE = 0o666


def check_target(path: Path) -> None:
    """Raise InputError unless `path` names a file, not too long, in a folder that exists and may be written in."""
    folder = path.parent
    if os.path.isdir(path):
        fault = Message("is-folder", "{path!q} is a folder. Give a file name.", path=path)
        raise InputError(fault)
    if not os.path.isdir(folder):
        fault = Message("no-folder", "The folder {parent!q} does not exist. Make it, or choose another.", parent=folder)
        raise InputError(fault)
    if not os.access(folder, os.W_OK):
        fault = Message(
            "folder-not-writable", "You may not write in the folder {parent!q}. Choose another.", parent=folder
        )
        raise InputError(fault)
    if len(os.fsencode(path.name)) > _MAX_NAME_BYTES:
        fault = Message("name-too-long", "The file name {name!q} is too long. Choose a shorter one.", name=path.name)
        raise InputError(fault)


def draft_of(path: Path) -> Path:
    """Return a random hidden name beside `path`, under which its contents can be written before a rename."""
    return path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")


def sync_folder(folder: Path) -> None:
    """Flush a folder's list of files to the disk, since only then does a rename outlive a power cut.

    Windows and some file systems cannot do this, so a failure is ignored.
    """
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_all(files: Iterable[tuple[Path, bytes]], *, private: bool = False) -> list[Path]:
    """Write each (path, contents), and return the paths. Only its owner may read a `private` file.

    No target is replaced until every file has been produced and written as a draft. Raise InputError for a path that
    check_target refuses, and Failure if the system cannot write.
    """
    targets: dict[Path, Path] = {}  # by draft
    try:
        for path, data in files:
            check_target(path)
            draft = draft_of(path)
            targets[draft] = path
            _write_new_file(draft, data, _OWNER_ONLY if private else _EVERYONE)
        for draft, path in targets.items():
            once_free(draft.replace, path)
        for folder in {target.parent for target in targets.values()}:
            sync_folder(folder)
    except OSError as error:
        fault = _cannot_write_message(path, error)
        raise Failure(fault) from error
    finally:
        for draft in targets:
            once_free(draft.unlink, missing_ok=True)
    return list(targets.values())


def _write_new_file(path: Path, data: bytes, permissions: int) -> None:
    """Create a file that does not exist yet, and wait until its contents are on the disk."""
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, permissions)) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _cannot_write_message(path: Path, error: OSError) -> Message:
    fault = Message("cannot-write", "Could not write {path}: {reason}.", path=path, reason=system_reason(error))
    if error.errno == errno.ENOSPC:
        advice = Message("free-space", "Free some disk space.")
    else:
        advice = Message("close-other-program", "Close any program that has it open.")
    return fault.then(advice)
