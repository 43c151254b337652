"""Every driver, by its name in the settings."""

from importlib import import_module
from typing import Any, NamedTuple


class DarknessScale(NamedTuple):
    """A printer language's own steps of heat, from 0."""

    most: int
    trials: tuple[int, ...]  # a test strip's. The middle one is last


class Registration(NamedTuple):
    """Where a driver's class is, and which addresses and settings it takes."""

    class_path: str  # its module within this package, and its class
    schemes: tuple[str, ...]  # "" stands for a plain path
    examples: tuple[str, ...]  # addresses to show to someone who gave a wrong one
    tcp_class_path: str | None = None  # another class for tcp://, if the printer behaves differently there
    darkness: DarknessScale | None = None  # only a driver that has one takes the settings of print quality


ZPL_DARKNESS = DarknessScale(30, (10, 15, 25, 30, 20))
_TSPL_DARKNESS = DarknessScale(15, (4, 7, 12, 15, 10))
IPP_SCHEMES = ("ipp", "ipps", "http", "https")
_LABEL_SCHEMES = ("tcp", "system", "usb", "serial", "file", "")
_LABEL_EXAMPLES = ("tcp://192.0.2.7:9100", "system://NAME", "usb://VENDOR:PRODUCT", "serial://COM3", "/dev/usb/lp0")
_BROTHER = Registration(
    "brother.usb.BrotherOnUsb", _LABEL_SCHEMES, _LABEL_EXAMPLES, tcp_class_path="brother.network.BrotherOnNetwork"
)
DRIVERS = {
    "brother-ql": _BROTHER,
    "brother-pt": _BROTHER,
    "zpl": Registration("zpl.driver.Zpl", _LABEL_SCHEMES, _LABEL_EXAMPLES, darkness=ZPL_DARKNESS),
    "tspl": Registration("tspl.Tspl", _LABEL_SCHEMES, _LABEL_EXAMPLES, darkness=_TSPL_DARKNESS),
    "system": Registration("system.installed.Installed", ("system",), ("system://NAME",)),
    "ipp": Registration("ipp.driver.Ipp", IPP_SCHEMES, ("ipp://192.0.2.7/ipp/print",)),
    "folder": Registration("folder.Folder", ("", "file"), ("printed",)),
}


def driver_class(name: str, scheme: str) -> Any:
    """Return the subclass of Driver for a driver's name and an address's scheme, importing it on first use.

    The result is typed Any because Driver cannot be imported here: it imports the settings, which import this module.
    """
    registration = DRIVERS[name]
    class_path = registration.class_path
    if scheme == "tcp" and registration.tcp_class_path:
        class_path = registration.tcp_class_path
    module_name, _, class_name = class_path.rpartition(".")
    return getattr(import_module(f"markings.printers.{module_name}"), class_name)
