"""The operating system's commonest faults, which it words only in its own language."""

import errno

from markings.messages.message import Message
from markings.messages.problems import Failure, InputError

_REASONS = {
    errno.ENOENT: Message("system-not-found", "No such file or directory"),
    errno.EACCES: Message("system-denied", "Permission denied"),
    errno.EISDIR: Message("system-folder", "Is a directory"),
    errno.ENOSPC: Message("system-disk-full", "No space left on device"),
    errno.EROFS: Message("system-read-only", "Read-only file system"),
    errno.EADDRINUSE: Message("system-address-in-use", "Address already in use"),
    errno.ECONNREFUSED: Message("system-refused", "Connection refused"),
    errno.EHOSTUNREACH: Message("system-no-route", "No route to host"),
    errno.ENETUNREACH: Message("system-no-network", "Network is unreachable"),
}


def system_reason(error: OSError) -> str:
    """Return why the system refused: as a message where we have one, and otherwise in the system's words."""
    if error.args and isinstance(error.args[0], Message):
        return error.args[0]
    if isinstance(error, TimeoutError):
        return Message("system-timed-out", "Timed out")
    return _REASONS.get(error.errno or 0) or error.strerror or str(error)


def reason_for(error: InputError | Failure | OSError) -> str:
    """Return what went wrong, for a message that tells of it in turn."""
    if isinstance(error, InputError):
        return error.problems[0].located
    if isinstance(error, Failure):
        return error.message
    return system_reason(error)
