"""Tokens for the server. Each has 256 random bits, so a plain hash is enough to store."""

import hashlib
import re
import secrets

from markings.messages import Conflict, InputError, Message, NotFound, either
from markings.station.db.database import Database, now
from markings.station.requests import LOCAL
from markings.station.results import ROLES, Caller, Token

_NAME = re.compile(r"\w(?:[\w.'’ -]{0,38}[\w.-])?")  # it may be a person's, and never ends in a space


def add(db: Database, name: str, role: str) -> str:
    """Make a token, and return its secret, which is not kept."""
    _check_name(name)
    if role not in ROLES:
        fault = Message("not-role", "{role!q} is not a role. Write {choices}.", role=role, choices=either(ROLES))
        raise InputError(fault)
    secret = f"mk_{secrets.token_urlsafe(32)}"
    with db.transaction():
        require_free_name(db, name)
        db.execute("INSERT INTO tokens VALUES (?, ?, ?, ?, NULL)", name, _hash(secret), role, now())
    return secret


def require_free_name(db: Database, name: str) -> None:
    """Raise InputError unless a new token may have this name."""
    _check_name(name)
    if db.value("SELECT 1 FROM tokens WHERE name = ?", name):
        fault = Message(
            "token-name-used",
            "A token has been named {name!q} before, and jobs may record it. Choose another name.",
            name=name,
        )
        raise Conflict(fault)


def _check_name(name: str) -> None:
    if name == LOCAL:
        fault = Message(
            "token-name-reserved",
            "{name!q} is the name recorded for work done with no token. Choose another.",
            name=name,
        )
        raise InputError(fault)
    if not _NAME.fullmatch(name):
        fault = Message(
            "not-token-name",
            "{name!q} cannot name a token. Use up to 40 letters, digits, spaces and hyphens, such as field-app.",
            name=name,
        )
        raise InputError(fault)


def revoke(db: Database, name: str) -> None:
    """Stop a token from working, or raise NotFound. Its name stays taken."""
    with db.transaction():
        if not db.execute("UPDATE tokens SET revoked = coalesce(revoked, ?) WHERE name = ? RETURNING 1", now(), name):
            raise NotFound(Message("no-token", "There is no token {name!q}. List them with <<tokens>>.", name=name))


def all_tokens(db: Database) -> list[Token]:
    """Return every token by name, revoked ones too."""
    return [Token(*row) for row in db.rows("SELECT name, role, created, revoked FROM tokens ORDER BY name")]


def caller_with(db: Database, secret: str) -> Caller | None:
    """Return whose secret this is, or None if it is unknown or revoked."""
    rows = db.rows("SELECT name, role FROM tokens WHERE hash = ? AND revoked IS NULL", _hash(secret))
    return Caller(*rows[0]) if rows else None


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
