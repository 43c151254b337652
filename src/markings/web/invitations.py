"""The code that signs one device in, once. It is only in memory, so it ends with the station."""

import re
import secrets
import threading
import time
from typing import NamedTuple

MINUTES = 5
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ"  # without the letters that look like digits, as a laptop must type it
_LENGTH = 8
_MOST_WRONG = 10  # tries, after which the code is void: a guesser then has one chance in 65,000 million
_CODE = re.compile(r"[0-9A-Z]{4}[ -]?[0-9A-Z]{4}")


class _Invitation(NamedTuple):
    name: str
    code: str
    ends: float  # by the wall clock, as the monotonic one may stand still while a laptop sleeps


def is_code(text: str) -> bool:
    """Return whether a text has the shape of a code. No token has."""
    return bool(_CODE.fullmatch(text.upper()))


class Invitations:
    """At most one invitation is open. A new one takes its place."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._open: _Invitation | None = None
        self._wrong_tries = 0

    def invite(self, name: str) -> str:
        """Return a new code for the device of this name, such as 7KQ4-M2XD."""
        code = "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))
        with self._lock:
            self._open = _Invitation(name, code, time.time() + MINUTES * 60)
            self._wrong_tries = 0
        return f"{code[:4]}-{code[4:]}"

    def accept(self, text: str) -> str | None:
        """Use a code up, and return its device's name; or None if it is wrong, used or too old."""
        typed = re.sub("[ -]", "", text.upper())
        with self._lock:
            invitation = self._current()
            if invitation and secrets.compare_digest(typed.encode(), invitation.code.encode()):
                self._open = None
                return invitation.name
            self._wrong_tries += 1
            return None

    def awaited(self) -> str | None:
        """Return the name of the device that may still come in, if there is one."""
        invitation = self._current()
        return invitation.name if invitation else None

    def withdraw(self) -> None:
        """End the open invitation."""
        self._open = None

    def _current(self) -> _Invitation | None:
        invitation = self._open
        if not invitation or self._wrong_tries >= _MOST_WRONG:
            return None
        seconds_left = invitation.ends - time.time()
        return invitation if 0 < seconds_left <= MINUTES * 60 else None  # more, if the clock was put back
