"""Every driver, by its name in the settings."""

from importlib import import_module
from typing import Any, NamedTuple


class Registration(NamedTuple):
    """`driver` is a module here and its class, loaded when first used. The scheme "" is a plain path."""

    driver: str
    schemes: tuple[str, ...]
    examples: tuple[str, ...]


_STREAM = ("tcp", "system", "usb", "serial", "file", "")
_ADDRESSES = ("tcp://192.0.2.7:9100", "system://NAME", "usb://VENDOR:PRODUCT", "serial://COM3", "/dev/usb/lp0")
DRIVERS = {
    "brother-ql": Registration("brother.driver.Brother", _STREAM, _ADDRESSES),
    "brother-pt": Registration("brother.driver.Brother", _STREAM, _ADDRESSES),
    "zpl": Registration("zpl.driver.Zpl", _STREAM, _ADDRESSES),
    "tspl": Registration("tspl.Tspl", _STREAM, _ADDRESSES),
    "system": Registration("system.installed.Installed", ("system",), ("system://NAME",)),
    "ipp": Registration("ipp.driver.Ipp", ("ipp", "ipps", "http", "https"), ("ipp://192.0.2.7/ipp/print",)),
    "folder": Registration("folder.Folder", ("", "file"), ("printed",)),
}


def driver_class(name: str) -> Any:
    """A subclass of Driver, which is not imported here, as the settings that it needs name these."""
    module, attribute = DRIVERS[name].driver.rsplit(".", 1)
    return getattr(import_module(f"markings.printers.{module}"), attribute)
