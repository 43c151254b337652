"""`station.settings`: preferences, the logo, the network, tokens and practice."""

from typing import Any

from markings.messages import Place
from markings.station.db.backup import rotation
from markings.station.requests.network import NetworkChange, NetworkSettings
from markings.station.results import Caller, Token
from markings.station.session import Session
from markings.station.settings import network, practice, preferences, tokens


class SettingOperations:
    """Only tokens are in the database. The rest is in markings.toml, and works without it."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def preferences(self) -> dict[str, Any]:
        """Return each field of `Preferences` as it stands, or None if it is not set."""
        return preferences.read_preferences()

    def change_preferences(self, fields: object, place: Place) -> None:
        """Check a user's fields as `Preferences`, and write them."""
        preferences.change_preferences(fields, place)

    def set_logo(self, data: bytes, name: str) -> None:
        """Keep a PNG or JPEG as the logo. `name` is its file's, for messages."""
        preferences.set_logo(data, name)

    def keep_picture(self, data: bytes, name: str) -> str:
        """Keep a PNG or JPEG for templates to show, and return the name by which they find it."""
        return preferences.keep_picture(data, name)

    def remove_logo(self) -> None:
        """Stop putting a logo on labels."""
        preferences.remove_logo()

    def backup_folder(self) -> str | None:
        """Return where a running station keeps its backups, if anywhere. Raise InputError if [backup] is wrong."""
        return rotation().folder

    def enter_practice(self) -> None:
        """Move this whole process to the practice station. Call it before anything else."""
        practice.enter_practice()

    def network(self) -> NetworkSettings:
        """Return who else may reach the station. Raise InputError if [network] is wrong."""
        return network.read_network()

    def change_network(self, change: NetworkChange) -> None:
        """Write what is given of [network]. The server opens and closes its own port."""
        network.change_network(change)

    def require_free_token_name(self, name: str) -> None:
        """Raise InputError unless a new token may have this name."""
        tokens.require_free_name(self._session.db, name)

    def tokens(self) -> list[Token]:
        """Return every token by name, revoked ones too."""
        return tokens.all_tokens(self._session.db)

    def add_token(self, name: str, role: str) -> str:
        """Make a token, and return its secret, which cannot be had again."""
        return tokens.add(self._session.db, name, role)

    def revoke_token(self, name: str) -> None:
        """Stop a token from working, at once."""
        tokens.revoke(self._session.db, name)

    def caller_with(self, secret: str) -> Caller | None:
        """Return whose token this is, or None if it is unknown or revoked."""
        return tokens.caller_with(self._session.db, secret)
