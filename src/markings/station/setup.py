"""Changes to markings.toml, which keep the user's comments."""

import re
from collections.abc import Callable
from contextlib import closing
from typing import Any

import tomlkit
from filelock import FileLock

from markings.messages import Conflict, FieldError, InputError, Message, NotFound, Place, listing, notify, quote
from markings.printers import driver_for
from markings.printers.enquiry import completed
from markings.printers.faults import Blocked
from markings.printers.settings import Printer, find_printer, own_printers
from markings.printers.system.installed import not_installed
from markings.printers.system.queues import installed_printers
from markings.station import custody
from markings.station.locks import device_lock
from markings.station.queue import Queue
from markings.station.store import Store
from markings.storage.files import write_all
from markings.storage.home import home, read_toml, settings_path, toml_text
from markings.validation.model import validate

_UNASKED = Message("printer-not-asked", "The printer could not be asked for what is left out.")


def add_printer(name: str, options: dict[str, Any], place: Place, *, replace: bool = False) -> dict[str, Any]:
    """Gives the settings that were left out, and that the printer told."""
    if not re.fullmatch(r"\w[\w-]{0,39}", name):
        raise InputError(
            Message(
                "not-printer-name",
                "{name!q} cannot name a printer. Use up to 40 letters, digits and hyphens, such as tags.",
                name=name,
            )
        )
    if name in own_printers() and not replace:
        raise Conflict(
            Message(
                "printer-exists",
                "There is a printer {name!q} already. Add `replace`, or choose another name.",
                name=name,
            )
        )
    address = str(options.get("address", "")).strip()
    if options.get("driver") != "folder" and re.fullmatch(r"[0-9]+(\.[0-9]+){3}(:[0-9]+)?|[\w.-]{2,}:[0-9]+", address):
        fault = Message(
            "address-needs-scheme",
            "Write tcp://{address} for a label printer, or ipp://{address}/ipp/print for an office printer.",
            address=address,
        )
        raise InputError(place.fault(FieldError(fault, "address")))
    told, why = _enquire(address, options, place)
    try:
        printer = _usable(options | told, place)
    except InputError as error:
        unasked = [_UNASKED.then(why)] if why else []
        raise InputError(*error.problems, *unasked, *([] if "address" in options else _offer())) from None
    if why:
        notify(_UNASKED.then(why))
    if printer.scheme == "system" and (names := installed()) is not None and printer.path not in names:
        notify(not_installed(printer, names).message)
    table = printer.model_dump(exclude_defaults=True)
    edit(lambda document: document.setdefault("printers", tomlkit.table(True)).update({name: table}))
    return told


def installed() -> list[str] | None:
    """The printers that the system has, or None if it cannot be asked."""
    try:
        return installed_printers()
    except Blocked:
        return None


def _offer() -> list[Message]:
    addresses = [quote(f"system://{name}") for name in installed() or ()]
    offer = Message("installed-here", "These printers are installed here: {addresses}.", addresses=listing(addresses))
    return [offer] if addresses else []


def _enquire(address: str, options: dict[str, Any], place: Place) -> tuple[dict[str, Any], Message | None]:
    with closing(Store()) as db, device_lock(address) as free:
        if not free or custody.followed(db, "", address):  # a question could spoil that label
            return {}, Message("printer-at-work", "It is at work on a job.")
        return completed(options, place)


def _usable(options: dict[str, Any], place: Place) -> Printer:
    printer = validate(Printer, options, place)
    try:
        driver_for(printer)
    except FieldError as error:
        raise InputError(place.fault(error)) from None
    return printer


def trust_printer(name: str) -> None:
    """Forget its certificate, so that the next one that it shows is kept."""
    from markings.printers.links.http import pin_path

    path = pin_path(find_printer(name))
    if not path.exists():
        raise Conflict(Message("no-certificate", "No certificate is kept for {name!q}.", name=name))
    path.unlink()


def remove_printer(name: str, queue: Queue) -> None:
    if name not in own_printers():
        raise NotFound(
            Message(
                "no-printer-to-remove",
                "{name!q} is not a printer that is set up. List them with markings printers.",
                name=name,
            )
        )
    if job := queue.head(name):
        raise Conflict(
            Message(
                "job-waits-for-printer",
                "Job {job} is waiting for {name!q}. Let it print, or cancel it first.",
                job=job,
                name=name,
            )
        )
    edit(lambda document: document["printers"].pop(name))


def set_block(block: str) -> None:
    edit(lambda document: document.setdefault("numbering", tomlkit.table()).update({"block": block}))


def fill_in(data: bytes) -> None:
    """Add the settings of another file that this one lacks. A printer is taken whole, or not at all."""
    try:
        theirs = tomlkit.parse(toml_text(data)).unwrap()
    except ValueError:
        notify(
            Message(
                "backup-settings-unreadable", "The backup's settings cannot be read, so those here stay as they are."
            )
        )
        return

    def change(document: Any) -> None:
        for name, value in theirs.items():
            ours = document.setdefault(name, value)
            if isinstance(value, dict) and isinstance(ours, dict):
                ours.update({key: inner for key, inner in value.items() if key not in ours})

    edit(change)


def edit(change: Callable[[Any], object]) -> None:
    path = settings_path()
    home().mkdir(0o700, parents=True, exist_ok=True)
    with FileLock(home() / "settings.lock", timeout=30):
        data = path.read_bytes() if path.exists() and read_toml(path) is not None else b""
        document = tomlkit.parse(toml_text(data))
        change(document)
        write_all([(path, tomlkit.dumps(document).encode())], private=True)
