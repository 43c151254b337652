"""A printer's table in markings.toml."""

import re
from typing import Annotated, Any, Literal, Self
from urllib.parse import unquote, urlsplit

from pydantic import AfterValidator, Field, model_validator

from markings.layout.options import Offset
from markings.media.paper import PAPERS
from markings.media.roll import Roll
from markings.messages import FieldError, InputError, Message, Place, Problem, either, suggest
from markings.printers.drivers import DRIVERS
from markings.storage.home import at_setting, settings
from markings.validation.controls import about
from markings.validation.model import (
    Flag,
    LowerCase,
    MayBeSize,
    Model,
    NotBoolean,
    Typed,
    explain_value,
    parse_size,
    validate,
)

DEFAULT_PRINTER = "folder"  # the name of the printer that is there while none is set up

_BAUD_IN_ADDRESS = re.compile(r"(?i)(?P<address>serial://.+)\?baud(?:rate)?=(?P<baud>\d+)")
_USB_ADDRESS = re.compile(r"(?i)usb://(0x)?[0-9a-f]{4}:(0x)?[0-9a-f]{4}(/.*)?")
_WINDOWS_PORT_OR_PATH = re.compile(r"(?i)(LPT|COM)\d+:?|[a-z]:[\\/].*")
_WIDEST_LABEL = 330  # mm
_LONGEST_LABEL = 1000  # mm
THERMAL_SETTINGS = ("darkness", "speed", "ribbon", "sensing", "offset")


def _check_driver(name: str) -> str:
    """Return a driver's name, or raise FieldError if there is no such driver."""
    if name not in DRIVERS:
        fault = explain_value("literal_error", name, {"expected": ", ".join(DRIVERS)})
        raise FieldError(fault)
    return name


def _check_address(text: str) -> str:
    """Return an address without the spaces around it, or raise FieldError if it is blank or not printable."""
    # In TOML's double quotes, the backslashes of a Windows path become control characters.
    if not text.strip() or not text.isprintable():
        fault = Message(
            "not-address",
            "{text!q} is not an address. Write it on one line; in TOML, put a path in 'single quotes'.",
            text=text,
        )
        raise FieldError(fault)
    return text.strip()


# One printer's settings. It has no docstring, as pydantic would publish that in the HTTP API's schema.
class Printer(Model):  # noqa: D101, RUF100
    driver: Annotated[Typed, LowerCase, AfterValidator(_check_driver)] = about(
        "Driver",
        "The printer's language. The printer is asked, if this is left out.",
        metavar="DRIVER",
        choices=lambda: DRIVERS,
    )
    address: Annotated[str, Field(max_length=1000), AfterValidator(_check_address)] = about(
        "Address",
        "tcp://HOST:9100, system://NAME, usb://VENDOR:PRODUCT, serial://PORT, a device, ipp://HOST/PATH or a folder.",
        metavar="ADDRESS",
    )
    media: Annotated[Typed, LowerCase, MayBeSize] | None = about(
        "Labels or paper",
        "Width x length in mm, a Brother roll or tape such as 62, or a paper such as a4.",
        None,
        metavar="MEDIA",
        example="100x62",
    )
    model: Typed | None = about("Model", "The Brother model, such as QL-820NWB or PT-P750W.", None, metavar="MODEL")
    dpi: Annotated[int, Field(ge=150, le=1200), NotBoolean] | None = about(
        "Dots an inch", "For ZPL and TSPL: 203, 300 or 600.", None
    )
    darkness: Annotated[int, Field(ge=0, le=30), NotBoolean] | None = about(
        "Darkness", "0 to 30 for ZPL, or 0 to 15 for TSPL. A resin ribbon needs much.", None
    )
    speed: Annotated[int, Field(ge=1, le=14), NotBoolean] | None = about(
        "Speed, inches a second", "For ZPL and TSPL. Try 2 with a resin ribbon.", None
    )
    ribbon: Flag | None = about(
        "Ribbon", "For ZPL and TSPL: print with a ribbon, or straight onto thermal labels.", None
    )
    sensing: Annotated[Literal["gap", "mark", "none"], LowerCase] | None = about(
        "Between labels", "For ZPL and TSPL: gap, mark or none.", None, metavar="KIND"
    )
    offset: Offset | None = about(
        "Offset x,y in mm", "For ZPL and TSPL: move the print right and down.", None, metavar="X,Y", example="0,0"
    )
    status: Annotated[Literal["auto", "none"], LowerCase] = about(
        "Status", "auto, or none for a printer that never answers.", "auto", metavar="MODE", rare=True
    )
    timeout: Annotated[float, Field(ge=0.1, le=600), NotBoolean] = about(
        "Time-out, seconds", "How long to wait for an answer; 5 unless given.", 5, metavar="SECONDS", rare=True
    )
    cut: Flag | None = about(
        "Cut after each label", "Cut after each label. A Brother does unless told.", None, rare=True
    )
    graphics: Literal["z64", "hex"] = about(
        "Graphics", "z64, or hex for a ZPL clone that prints nothing.", "z64", metavar="FORM", rare=True
    )
    gap: Annotated[float, Field(ge=0, le=25), NotBoolean] | None = about(
        "Gap, mm", "The height of the gap or mark between a TSPL printer's labels.", None, metavar="MM", rare=True
    )
    hold: Annotated[float, Field(ge=0, le=60), NotBoolean] = about(
        "Hold, seconds",
        "How long a connection stays open for a label that is not confirmed; 7 unless given.",
        7,
        metavar="SECONDS",
        rare=True,
    )
    baud: Annotated[int, Field(ge=1200, le=1_000_000), NotBoolean] = about(
        "Baud rate", "Of a serial port; 9600 unless given.", 9600, rare=True
    )
    snmp_port: Annotated[int, Field(ge=1, le=65535), NotBoolean] = about(
        "SNMP port", "A network Brother's SNMP port; 161 unless given.", 161, rare=True
    )
    community: Typed = about(
        "SNMP community", "Its SNMP community; public unless given.", "public", metavar="NAME", rare=True
    )
    user: Typed | None = about("User", "For an IPP printer that wants a password.", None, metavar="NAME", rare=True)
    password: Typed | None = about("Password", "It is kept in the settings.", None, rare=True)

    @model_validator(mode="before")
    @classmethod
    def _take_baud_from_address(cls, fields: Any) -> Any:
        """Accept serial://PORT?baud=RATE, which is how other programs write it."""
        if not isinstance(fields, dict) or not isinstance(fields.get("address"), str):
            return fields
        match = _BAUD_IN_ADDRESS.fullmatch(fields["address"])
        if not match:
            return fields
        return fields | {"address": match["address"], "baud": match["baud"]}

    @model_validator(mode="after")
    def _check_address_suits_driver(self) -> Self:
        registration = DRIVERS[self.driver]
        if self.scheme in registration.schemes and self._address_is_well_formed():
            return self
        fault = Message(
            "not-address-for-driver",
            "{address!q} is not an address for {driver}. Write {choices}.",
            address=self.address,
            driver=self.driver,
            choices=either(registration.examples),
        )
        raise FieldError(fault, "address")

    @model_validator(mode="after")
    def _check_driver_heeds_settings(self) -> Self:
        scale = DRIVERS[self.driver].darkness
        for name in THERMAL_SETTINGS:
            if getattr(self, name) is not None and not scale:
                fault = Message("only-thermal", "Only a ZPL or TSPL printer has this setting. Leave it out.")
                raise FieldError(fault, name)
        if scale and self.darkness is not None and self.darkness > scale.most:
            fault = Message(
                "too-dark",
                "This printer has no darkness {darkness}. Give 0 to {most}.",
                darkness=self.darkness,
                most=scale.most,
            )
            raise FieldError(fault, "darkness")
        return self

    def _address_is_well_formed(self) -> bool:
        if self.scheme == "usb":
            return bool(_USB_ADDRESS.fullmatch(self.address))
        if not self.scheme and self.driver != "folder":  # a device, a Windows share or a Windows port
            return self.address.startswith(("/", "\\\\")) or bool(_WINDOWS_PORT_OR_PATH.fullmatch(self.address))
        if self.scheme in ("", "file", "serial", "system"):
            return bool(self.path)
        return self._has_host()

    def _has_host(self) -> bool:
        """Return whether the address names a local socket, or a host and port that could be connected to."""
        try:
            parts = urlsplit(self.address)
            if self.socket:
                return True
            if not parts.hostname or parts.port == 0:
                return False
            return bool(parts.hostname.encode("idna"))
        except ValueError:  # a port that is no number, or a name that no host could have
            return False

    @property
    def scheme(self) -> str:
        """Return the address's scheme in lower case, or "" for a plain path."""
        if "://" not in self.address:
            return ""
        return self.address.partition("://")[0].lower()

    @property
    def host(self) -> str:
        """Return the host of a network address, or "" if it has none."""
        return urlsplit(self.address).hostname or ""

    @property
    def socket(self) -> str | None:
        """Return the path of the local socket that an IPP address names, or None if it names none.

        CUPS writes that path in the place of a host, with its slashes escaped.
        """
        location = unquote(urlsplit(self.address).netloc.rpartition("@")[2])
        if self.driver == "ipp" and location.startswith("/"):
            return location
        return None

    @property
    def safe_address(self) -> str:
        """Return the address without any user or password in it, so that it is safe to show."""
        if self.scheme == "system":  # an @ there is part of the printer's name
            return self.address
        return re.sub(r"(?<=://)[^/]*@", "", self.address, count=1)

    @property
    def path(self) -> str:
        """Return all of the address after its scheme: a path, a port, USB IDs or an installed printer's name."""
        if not self.scheme:
            return self.address
        return self.address.partition("://")[2]

    def roll(self, dpi: int) -> Roll | None:
        """Return the media as labels ("100x62") or as a continuous roll ("100"), at a resolution.

        None means that the media is paper, or is not given. Raises FieldError if it is not a label's size.
        """
        if not self.media or self.media in PAPERS:
            return None
        is_continuous = not re.search("[x×*]", self.media)
        size = f"{self.media}x100" if is_continuous else self.media  # parse_size needs a length, and any will do
        try:
            width, length = parse_size(size)
        except FieldError:
            fault = Message("not-media", "{media!q} is not a size of media.", media=self.media)
            fix = Message(
                "media-example",
                "Write width x length in mm, such as 100x62; a roll's width; or {choices}.",
                choices=either(PAPERS),
            )
            raise FieldError(fault.then(fix), "media") from None
        if width > _WIDEST_LABEL or length > _LONGEST_LABEL:
            fault = Message(
                "media-too-large", "{media!q} is larger than any label. Give up to 330x1000.", media=self.media
            )
            raise FieldError(fault, "media")
        return Roll(width, None if is_continuous else length, dpi)


def configured_printers() -> dict[str, Any]:
    """Return the table of each printer in markings.toml, by name, unchecked.

    Raises InputError if `printers` there is not a table.
    """
    tables = settings().get("printers", {})
    if not isinstance(tables, dict):
        fault = Message("printers-not-tables", "Write each printer as a table, such as [printers.tags].")
        raise InputError(Problem(fault, at_setting("printers")))
    return tables


def printer_tables() -> dict[str, Any]:
    """Return the table of each printer that can be used: those that are set up, or else the default folder."""
    return configured_printers() or {DEFAULT_PRINTER: {"driver": "folder", "address": "printed"}}


def place_of(name: str) -> Place:
    """Return the place at which to report a fault in a printer's settings."""
    return Place(at_setting(f"printers.{name}"), "/printer")


def find_printer(name: str) -> Printer:
    """Return a printer's checked settings. Raises InputError if it is not set up, or they are wrong."""
    tables = printer_tables()
    if name not in tables:
        fault = Message("not-printer", "{name!q} is not a printer that is set up.", name=name)
        problem = Problem(fault.then(suggest(name, tables)), "printer", "/printer")
        raise InputError(problem)
    return validate(Printer, tables[name], place_of(name))


def address_of(name: str) -> str | None:
    """Return a printer's address, or None if it is not set up or its settings are wrong."""
    try:
        return find_printer(name).address
    except InputError:
        return None
