"""Reading and changing [network] in markings.toml."""

import tomlkit

from markings.messages import Place
from markings.station.requests.network import NetworkChange, NetworkSettings
from markings.station.settings import toml_file
from markings.storage.home import at_setting, settings
from markings.validation.model import validate


def read_network() -> NetworkSettings:
    """Return the settings, or raise InputError."""
    return validate(NetworkSettings, settings().get("network", {}), Place(at_setting("network")))


def change_network(change: NetworkChange) -> None:
    """Write the fields that were given."""
    with toml_file.editing() as document:
        document.setdefault("network", tomlkit.table()).update(change.model_dump(mode="json", exclude_unset=True))
