"""Adding, removing and trusting printers."""

import re
from typing import Any

import tomlkit

from markings.messages import Conflict, FieldError, InputError, Message, NotFound, Place, listing, notify, quote
from markings.printers import driver_for
from markings.printers.enquiry import ask_missing_settings
from markings.printers.faults import Blocked
from markings.printers.settings import Printer, configured_printers, find_printer
from markings.printers.system.installed import not_installed
from markings.printers.system.queues import installed_printers
from markings.station.db.database import Database
from markings.station.printing import custody
from markings.station.printing.jobs import Jobs
from markings.station.printing.locks import device_lock
from markings.station.printing.plans import expected_roll
from markings.station.settings import toml_file
from markings.validation.model import validate

_NAME = re.compile(r"\w[\w\u0300-\u036f'’ -]{0,39}(?<! )")  # that range has the accents that are typed apart
_RAW_PORT, _IPP_PORT = "9100", "631"
_HOST_WITHOUT_SCHEME = re.compile(r"[0-9]+(\.[0-9]+){3}(:[0-9]+)?|[\w.-]{2,}:[0-9]+")  # 192.0.2.7, or zebra:9100
_NOT_ASKED = Message("printer-not-asked", "The printer could not be asked for what is left out.")
_NAME_THE_DRIVER = Message(
    "name-the-driver",
    "Some printers never say what they are. Give `driver`: zpl for a Zebra, tspl for a TSC or an Xprinter, brother-ql, "
    "brother-pt, or system for any other that is installed.",
)


def add(db: Database, name: str, options: dict[str, Any], place: Place, *, replace: bool) -> dict[str, Any]:
    """Write a printer into the settings. Return the settings that were left out, and that the printer told."""
    _check_name(name, replace=replace)
    if "address" in options:
        options = options | {"address": _with_scheme(options["address"], options.get("driver"))}
    address = str(options.get("address", "")).strip()
    from_printer, why_not_asked = _ask_printer(db, address, options, place)
    remarks = [_NOT_ASKED.then(why_not_asked)] if why_not_asked else []
    try:
        printer = _usable_printer(options | from_printer, place)
    except InputError as error:
        if "address" not in options:
            remarks += _offer_installed()
        elif "driver" not in options | from_printer:
            remarks.append(_NAME_THE_DRIVER)
        raise InputError(*error.problems, *remarks) from None
    for remark in remarks:
        notify(remark)
    _note_if_queue_does_not_suit(printer)
    with toml_file.editing() as document:
        tables = document.setdefault("printers", tomlkit.table(is_super_table=True))
        tables[name] = printer.model_dump(exclude_defaults=True)
    return from_printer


def change(name: str, changes: dict[str, Any]) -> None:
    """Write some of a printer's settings, and leave the rest. Raise InputError if it could not use them."""
    _usable_printer(find_printer(name).model_dump(exclude_defaults=True) | changes, Place())
    with toml_file.editing() as document:
        document.setdefault("printers", {})[name].update(changes)


def _with_scheme(address: object, driver: object) -> object:
    """Return a whole address for a bare one, such as 192.0.2.7. Any other is returned as it is."""
    bare = _HOST_WITHOUT_SCHEME.fullmatch(address.strip()) if isinstance(address, str) else None
    if not bare or driver == "folder":
        return address
    host, _, port = bare[0].partition(":")
    if driver == "ipp" or (port == _IPP_PORT and not driver):
        return f"ipp://{bare[0]}/ipp/print"
    return f"tcp://{host}:{port or _RAW_PORT}"


def _check_name(name: str, *, replace: bool) -> None:
    if not _NAME.fullmatch(name):
        fault = Message(
            "not-printer-name",
            "{name!q} cannot name a printer. Use up to 40 letters, digits, spaces and hyphens, such as tags.",
            name=name,
        )
        raise InputError(fault)
    if name in configured_printers() and not replace:
        fault = Message(
            "printer-exists", "There is a printer {name!q} already. Add `replace`, or choose another name.", name=name
        )
        raise Conflict(fault)


def _ask_printer(
    db: Database, address: str, options: dict[str, Any], place: Place
) -> tuple[dict[str, Any], Message | None]:
    """Return the missing settings that the device tells, and why it could not be asked if it could not."""
    with device_lock(address) as is_free:
        if not is_free or custody.at_printer(db, "", address):  # a question could spoil that label
            return {}, Message("printer-at-work", "It is at work on a job.")
        return ask_missing_settings(options, place)


def _usable_printer(options: dict[str, Any], place: Place) -> Printer:
    """Return settings that both the model and their driver accept, or raise InputError."""
    printer = validate(Printer, options, place)
    try:
        driver_for(printer)
    except FieldError as error:
        raise InputError(place.fault(error)) from None
    return printer


def installed() -> list[str] | None:
    """Return the names of the printers that the system has, or None if it cannot be asked."""
    try:
        return installed_printers()
    except Blocked:
        return None


def _offer_installed() -> list[Message]:
    addresses = [quote(f"system://{name}") for name in installed() or ()]
    if not addresses:
        return []
    return [Message("installed-here", "These printers are installed here: {addresses}.", addresses=listing(addresses))]


def _note_if_queue_does_not_suit(printer: Printer) -> None:
    names = installed() if printer.scheme == "system" else None
    if names is not None and printer.path not in names:
        notify(not_installed(printer, names).message)
    elif names is not None:
        try:
            expected_roll(driver_for(printer))
        except InputError as error:  # a note, as its driver may yet be changed
            notify(error.problems[0].message)


def trust(name: str) -> None:
    """Forget a printer's certificate, so that the next one that it shows is kept."""
    from markings.printers.links.http import pin_path  # which loads ssl and http

    path = pin_path(find_printer(name))
    if not path.exists():
        raise Conflict(Message("no-certificate", "No certificate is kept for {name!q}.", name=name))
    path.unlink()


def remove(jobs: Jobs, name: str) -> None:
    """Take a printer out of the settings. Raise Conflict while a job waits for it."""
    if name not in configured_printers():
        fault = Message(
            "no-printer-to-remove", "{name!q} is not a printer that is set up. List them with <<printers>>.", name=name
        )
        raise NotFound(fault)
    if job := jobs.next_job(name):
        fault = Message(
            "job-waits-for-printer",
            "Job {job} is waiting for {name!q}. Let it print, or cancel it first.",
            job=job,
            name=name,
        )
        raise Conflict(fault)
    with toml_file.editing() as document:
        del document["printers"][name]
