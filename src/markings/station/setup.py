"""Changes to markings.toml, which keep the user's comments, and what is known of each printer."""

import re
from collections.abc import Callable
from typing import Any

import tomlkit
from filelock import FileLock

from markings.files import write_all
from markings.home import home, read_toml, settings, settings_path
from markings.marks.model import validate
from markings.printers import driver_for
from markings.printers.driver import Blocked, explain
from markings.printers.settings import Printer, printer_tables
from markings.problems import Conflict, FieldError, InputError, NotFound, Place, quote
from markings.station.desk import driver_named
from markings.station.numbering import Numbering
from markings.station.queue import Queue
from markings.station.worker import locked


def add_printer(name: str, options: dict[str, Any], place: Place, *, replace: bool = False) -> None:
    if not re.fullmatch(r"\w[\w-]{0,39}", name):
        raise InputError(
            f"{quote(name)} cannot name a printer. Use up to 40 letters, digits and hyphens, such as tags."
        )
    printer = validate(Printer, options, place)
    try:
        driver_for(printer)
    except FieldError as error:
        raise InputError(place.problem(str(error), error.path)) from None
    printer_tables()
    if name in settings().get("printers", {}) and not replace:
        raise Conflict(f"There is a printer {quote(name)} already. Add --replace, or choose another name.")
    table = printer.model_dump(exclude_defaults=True)
    _edit(lambda document: document.setdefault("printers", tomlkit.table(True)).update({name: table}))


def remove_printer(name: str, queue: Queue) -> None:
    printer_tables()
    if name not in settings().get("printers", {}):
        raise NotFound(f"{quote(name)} is not a printer that is set up. List them with markings printers.")
    if job := queue.head(name):
        raise Conflict(f"Job {job} is waiting for {quote(name)}. Let it print, or cancel it first.")
    _edit(lambda document: document["printers"].pop(name))


def set_block(block: str) -> None:
    tidy = validate(Numbering, {"block": block}, Place("", "", {("block",): "BLOCK"})).block
    _edit(lambda document: document.setdefault("numbering", tomlkit.table()).update({"block": tidy}))


def _edit(change: Callable[[Any], object]) -> None:
    path = settings_path()
    home().mkdir(0o700, parents=True, exist_ok=True)
    with FileLock(home() / "settings.lock", timeout=30):
        data = path.read_bytes() if path.exists() and read_toml(path) is not None else b""
        document = tomlkit.parse(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
        change(document)
        write_all([(path, tomlkit.dumps(document).encode())], private=True)


def printer_state(name: str, queue: Queue, *, ask: bool) -> dict[str, Any]:
    """ready, printing or blocked. It is unknown if the printer was not asked, or never answers."""
    about: dict[str, Any] = {"name": name, "driver": None, "media": None, "labels": False}
    try:
        driver = driver_named(name)
        about |= {"driver": driver.printer.driver, "media": driver.printer.media, "labels": bool(driver.roll)}
        head = queue.head(name)
        job = queue.job(head, labels=False) if head else {}
        if ask:
            with locked(f"address {driver.printer.address}") as free:  # a question must not land inside a label
                if free:
                    driver.status()
                    return about | {"state": "ready" if driver.asks else "unknown", "reason": None, "message": None}
        state = "blocked" if job.get("state") == "blocked" else "printing" if job else "unknown"
        return about | {"state": state, "reason": job.get("reason"), "message": job.get("message")}
    except Blocked as fault:
        reason, detail = "offline" if fault.reason == "connection-lost" else fault.reason, fault.detail
    except InputError as error:
        reason, detail = "settings", error.problems[0].message.rstrip(".")
    return about | {"state": "blocked", "reason": reason, "message": explain(reason, detail)}
