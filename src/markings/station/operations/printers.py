"""`station.printers`: setting printers up, asking how they are, and testing them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from markings.layout.options import Layout
from markings.media.roll import Roll
from markings.messages import Conflict, InputError, Message, Place, notify
from markings.printers.settings import Printer, configured_printers, find_printer, printer_tables
from markings.station.operations.jobs import JobOperations
from markings.station.printing import custody, trials
from markings.station.printing.checkup import Checkup
from markings.station.printing.locks import device_lock, queue_lock
from markings.station.printing.plans import driver_named, roll_for
from markings.station.printing.scheduler import Scheduler
from markings.station.printing.status import printer_state
from markings.station.results import PrinterState
from markings.station.session import Session
from markings.station.settings import printers


class PrinterOperations:
    """A printer is named as in the settings."""

    def __init__(self, session: Session) -> None:
        self._session = session

    # Set-up

    def all(self) -> dict[str, Printer]:
        """Return each printer that can be named. Raise InputError if the settings of any are wrong."""
        return {name: find_printer(name) for name in printer_tables()}

    def settings(self, name: str) -> dict[str, Any]:
        """Return a printer's settings as they stand in the file, even wrong ones, without its password."""
        table = configured_printers().get(name)
        if not isinstance(table, dict):
            table = find_printer(name).model_dump(exclude_defaults=True)
        return {key: value for key, value in table.items() if key != "password"}

    def add(self, name: str, options: dict[str, Any], place: Place, *, replace: bool = False) -> dict[str, Any]:
        """Set a printer up, and return the settings that were left out and that the printer told.

        A replaced printer keeps its password unless one is given, but only for the same address and user.
        """
        old = configured_printers().get(name)
        if isinstance(old, dict) and "password" in old:
            is_same_account = all(old.get(key) == options.get(key) for key in ("address", "user"))
            if is_same_account:
                options = {"password": old["password"]} | options
        return printers.add(self._session.db, name, options, place, replace=replace)

    def remove(self, name: str) -> None:
        """Take a printer out of the settings, unless a job waits for it."""
        printers.remove(self._session.queue, name)

    def trust(self, name: str) -> None:
        """Accept the next certificate that an IPP printer shows."""
        printers.trust(name)

    def installed(self) -> list[str]:
        """Return the names of the printers that are installed on this computer."""
        return printers.installed() or []

    # Looking

    def ask_states(self, name: str | None = None) -> list[PrinterState]:
        """Ask one printer how it is, or all, and wait for each answer."""
        if name:
            find_printer(name)  # a mistyped name is bad input, and not a blocked printer
        names = [name] if name else list(printer_tables())
        return [printer_state(printer, self._session.queue, ask=True) for printer in names]

    def recent_states(self, scheduler: Scheduler) -> list[PrinterState]:
        """Return how each printer of a running station is, without waiting long for any."""
        return scheduler.poll.states(self._session.queue)

    def roll(self, name: str, layout: Layout) -> Roll | None:
        """Return a printer's roll, or None if it prints pages. Raise InputError if it cannot follow the layout."""
        return roll_for(name, layout)

    # Testing

    def submit_test(self, name: str) -> int:
        """Queue a test label, which uses no number, and return its job."""
        return JobOperations(self._session).submit(trials.test_label(driver_named(name)), name)

    def darkness_trials(self, name: str) -> list[int]:
        """Return the darknesses of a printer's test strip, the palest first."""
        return sorted(trials.darkness_trials(find_printer(name)))

    def submit_darkness_strip(self, name: str) -> int:
        """Queue a label at each of those darknesses, and return the job."""
        driver = driver_named(name)
        job = JobOperations(self._session).submit(trials.darkness_strip(driver), name)
        if driver.printer.darkness is None:  # or a strip that is cut short would leave real tags as pale as its last
            middle = trials.darkness_trials(driver.printer)[-1]
            printers.change(name, {"darkness": middle})
            notify(Message("darkness-until-chosen", "The darkness is {darkness} until you choose.", darkness=middle))
        return job

    def choose_darkness(self, name: str, choice: str) -> int:
        """Set a printer's darkness to a number, or to that of a strip's label whose code was scanned. Return it."""
        darkness = trials.chosen_darkness(choice)
        printers.change(name, {"darkness": darkness})
        return darkness

    @contextmanager
    def checkup(self, name: str) -> Iterator[Checkup]:
        """Give a five-minute check of a printer, ready to run. No job can reach the printer until the block ends."""
        printer = driver_named(name).printer
        if printer.driver == "folder":
            fault = Message("check-folder", "{name!q} is a folder, so there is no device to check.", name=name)
            raise InputError(fault)
        queue = self._session.queue
        with queue_lock(name) as has_queue, device_lock(printer.address) as has_device:
            has_work = queue.next_job(name) or custody.at_printer(queue.db, name, printer.address)
            if has_work or not (has_queue and has_device):
                fault = Message(
                    "check-jobs-wait",
                    "Jobs are waiting for {name!q}. Let them print, or cancel them first: see <<jobs>>.",
                    name=name,
                )
                raise Conflict(fault)
            yield Checkup(printer)
