"""What tells this computer from another, where the system knows."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def machine_id() -> str:
    """Return a hash of the system's own ID, which is not for showing (machine-id(5)). It is empty if there is none."""
    with suppress(OSError, AttributeError):
        if system_id := _system_id():
            return hashlib.sha256(b"markings " + system_id).hexdigest()[:16]
    return ""


def _system_id() -> bytes:
    if sys.platform == "win32":
        import winreg

        access = winreg.KEY_READ | winreg.KEY_WOW64_64KEY
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"SOFTWARE\Microsoft\Cryptography", 0, access) as key:
            guid = winreg.QueryValueEx(key, "MachineGuid")[0]
        # Laptops set up from one disk image can share the GUID, but not the name.
        return f"{guid} {os.environ.get('COMPUTERNAME', '')}".encode()
    if sys.platform == "darwin":
        import ctypes

        uuid = ctypes.create_string_buffer(16)
        five_seconds = (ctypes.c_long * 2)(5, 0)
        failed = ctypes.CDLL(None).gethostuuid(uuid, five_seconds)
        return b"" if failed else uuid.raw
    for name in ("/etc/machine-id", "/var/lib/dbus/machine-id"):
        if os.path.exists(name):
            return Path(name).read_bytes().strip()
    return b""
