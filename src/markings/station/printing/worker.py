"""A printer's worker. A label is in custody on disk before its first byte leaves, and until its fate is known.

The worker goes round one loop. If the printer has a label, it looks at that; if not, it sends the next one.
"""

from collections.abc import Callable
from contextlib import closing, suppress
from enum import Enum, auto

from markings.messages import FieldError, InputError, Message, collect_notices
from markings.printers import driver_for
from markings.printers.driver import PATIENCE_TIMEOUTS, Driver, Fate, Receipt
from markings.printers.faults import TEMPORARY, Blocked
from markings.printers.settings import Printer, address_of, find_printer
from markings.printers.wire import Wire
from markings.station.db import identity
from markings.station.db.database import Database
from markings.station.printing import custody
from markings.station.printing.custody import Custody
from markings.station.printing.jobs import ACTIVE, Standing
from markings.station.printing.locks import device_lock, queue_lock
from markings.station.printing.pages import PageEncoder
from markings.station.printing.queue import Queue
from markings.station.results import JobState

RETRY = 1.0  # seconds between tries of a blocked printer
_WATCH = 0.1  # seconds between looks at one that holds a label, which may come out at any moment
_MAX_UNCERTAIN = 3  # uncertain labels in a row, after which a job waits for a person
_MAX_TRIES = 5  # of one label that a printer takes and does not print


class _Step(Enum):
    """How one turn of the loop went."""

    WENT_ON = auto()
    BLOCKED = auto()
    DONE = auto()  # there is no more to do with these settings


class _Withdrawn(Exception):
    """The label was cancelled, or its job moved, while the printer was being checked."""


class _Streak:
    """Counts how many times in a row something has happened to the same job or label."""

    def __init__(self) -> None:
        self._subject: object = None
        self._count = 0

    def of(self, subject: object) -> int:
        return self._count if subject == self._subject else 0

    def set(self, subject: object, count: int) -> None:
        self._subject = subject
        self._count = count


class Worker:
    """Prints the jobs that wait for one printer's name. `wire` is its way to the printer and the clock."""

    def __init__(self, db: Database, printer: str, wire: Wire | None = None) -> None:
        self.printer = printer
        self.touched: set[int] = set()
        """The jobs whose labels it has sent, or has learnt the fate of."""
        self.met_fault = False
        """Whether it has itself found the printer blocked."""
        self._db = db
        self._queue = Queue(db)
        self._wire = wire or Wire()
        self._encoder: PageEncoder | None = None
        self._uncertain = _Streak()  # labels of one job
        self._tries = _Streak()  # of one label
        self._last_progress = 0.0  # when the printer last got on with something
        self._may_send_ahead = True

    def run(self, go_on: Callable[[], bool]) -> bool:
        """Print until the queue is empty or `go_on` says no. Return False if a fault, or another worker, stopped it.

        A label that is being printed is seen to its end first. One that a blocked printer holds stays in custody.
        """
        # Notices are dropped: they were given when the job was accepted.
        with queue_lock(self.printer) as is_ours, collect_notices():
            if not is_ours:
                return False
            while settings := self._settings_for_work(go_on):
                if isinstance(settings, Blocked):
                    self._block_next_job(settings)
                    return False
                with device_lock(settings.address) as has_device:
                    if not has_device or self._work_with(settings, go_on) is _Step.BLOCKED:
                        return False
            return True

    def _settings_for_work(self, go_on: Callable[[], bool]) -> Printer | Blocked | None:
        """Return the settings to work with now, or why there are none. Return None if there is no work."""
        current: Printer | Blocked
        try:
            current = find_printer(self.printer)
        except InputError as error:
            current = Blocked("settings", error.problems[0].message)
        address = current.address if isinstance(current, Printer) else None
        held = custody.at_printer(self._db, self.printer, address)
        if not held:
            has_work = go_on() and self._queue.next_job(self.printer)
            return current if has_work else None
        if isinstance(current, Printer) and _is_same_device(current, held[0].printer):
            return current
        return held[0].printer  # a label is followed on the device that it went to, whatever the name means now

    def _work_with(self, settings: Printer, go_on: Callable[[], bool]) -> _Step:
        """Work with one device, until it is blocked, its work is done, or its settings change."""
        try:
            encoder = self._encoder_for(settings)
        except Blocked as fault:
            self._block_next_job(fault)
            return _Step.BLOCKED
        self._last_progress = self._wire.now()
        step = _Step.WENT_ON
        with closing(encoder.driver):
            while step is _Step.WENT_ON:
                step = self._take_step(encoder, settings, go_on)
        return step

    def _take_step(self, encoder: PageEncoder, settings: Printer, go_on: Callable[[], bool]) -> _Step:
        """Look at the label that the device holds; or, if it holds none, send it the next."""
        if held := self._held_by(settings):
            if self._follow(encoder, held, go_on) is _Step.BLOCKED:
                return self._wait_beside(settings, go_on)
            return _Step.WENT_ON
        has_same_settings = self._settings_for_work(go_on) == settings
        job = self._queue.next_job(self.printer) if has_same_settings else None
        if job is None:
            return _Step.DONE
        return self._send_next(encoder, job)

    def _wait_beside(self, settings: Printer, go_on: Callable[[], bool]) -> _Step:
        """Wait a moment at a blocked device. Its link stays open, as its label may come out once it is mended."""
        if not go_on():
            return _Step.BLOCKED
        self._wire.sleep(_WATCH)
        if self._settings_for_work(go_on) != settings:
            return _Step.DONE
        return _Step.WENT_ON

    def _encoder_for(self, settings: Printer) -> PageEncoder:
        """Return the encoder, with its driver, for these settings. Raise Blocked if nothing may be printed."""
        if identity.hold_cause(self._db):
            raise Blocked("register")
        if self._encoder is None or self._encoder.driver.printer != settings:
            try:
                self._encoder = PageEncoder(self._queue, driver_for(settings, self._wire))
            except FieldError as error:
                raise Blocked("settings", error.message) from None
        return self._encoder

    def _held_by(self, settings: Printer) -> list[Custody]:
        labels = custody.at_printer(self._db, self.printer, settings.address)
        return [label for label in labels if _is_same_device(label.printer, settings)]

    # Sending

    def _send_next(self, encoder: PageEncoder, job: int) -> _Step:
        """Send a job's next label to a printer that holds none; or end the job, if it has no more."""
        position = self._queue.first_label(job, "pending")
        if position is None:
            with self._db.transaction():
                self._queue.mark_unfollowed_uncertain(self.printer)
                self._queue.end_if_nothing_left(job)
            return _Step.WENT_ON
        if self._uncertain.of(job) >= _MAX_UNCERTAIN:  # or else a bad link would make the whole job uncertain
            self._uncertain.set(job, 0)
            self._set_state(job, "review", "held")
            return _Step.WENT_ON
        try:
            self._send(encoder, job, position)
        except InputError as error:
            self._set_state(job, "failed", "refused", error.problems[0].located)
        except Blocked as fault:
            if fault.reason in TEMPORARY and self._seconds_idle() < encoder.driver.printer.timeout:
                self._wire.sleep(_WATCH / 4)  # a short pause between labels is no news to anyone
                return _Step.WENT_ON
            self._block(job, fault)
            if fault.reason != "refused":  # which fails this job, and leaves the printer free for the next
                return _Step.BLOCKED
        return _Step.WENT_ON

    def _send(self, encoder: PageEncoder, job: int, position: int) -> None:
        """Give one label to the printer. Raise Blocked or InputError only if no byte of it has left."""
        page, data = encoder.encode(job, position)
        receipt: Receipt = {"ticket": f"{job:06}-{position:06}"}
        stored_receipt: Receipt = {}

        def take_into_custody() -> None:
            # Checking the printer took time, so all is checked again in the transaction that commits us.
            with self._db.transaction():
                may_send = self._is_ours(job) and not identity.hold_cause(self._db)
                if not may_send or not self._queue.set_label(job, position, "pending", "sending"):
                    raise _Withdrawn
                custody.add(self._db, job, position, encoder.driver.printer, receipt)
                self._queue.set_job(job, "printing")
            stored_receipt.update(receipt)
            self.touched.add(job)

        try:
            encoder.driver.send(page, data, receipt, take_into_custody)
        except _Withdrawn:
            if identity.hold_cause(self._db):
                raise Blocked("register") from None
            return
        self._last_progress = self._wire.now()
        self._store_receipt(job, position, receipt, stored_receipt)

    def _store_receipt(self, job: int, position: int, receipt: Receipt, stored_receipt: Receipt) -> None:
        if receipt != stored_receipt:
            with self._db.transaction():
                custody.update_receipt(self._db, job, position, receipt)

    def _prepare_next(self, encoder: PageEncoder, job: int) -> None:
        """Draw the next label while this one prints, and send it if the printer can have two."""
        position = self._queue.first_label(job, "pending")
        if position is None or not self._is_ours(job) or not self._may_send_ahead:
            return
        try:
            encoder.encode(job, position)
            if encoder.driver.takes_next() and self._queue.next_job(self.printer) == job:
                self._send(encoder, job, position)
                self._may_send_ahead = False
        except (InputError, Blocked):  # it is met again, and told of, in its own turn
            self._may_send_ahead = False

    # Following

    def _follow(self, encoder: PageEncoder, held: list[Custody], go_on: Callable[[], bool]) -> _Step:
        """Take one look at the oldest label in the printer."""
        driver, oldest = encoder.driver, held[0]
        receipt = dict(oldest.receipt)  # the driver writes in it
        try:
            fate = self._ask_fate(driver, held, receipt)
        except Blocked as fault:
            self._name_former_printer(fault, oldest)
            self._block(oldest.job, fault)
            return _Step.BLOCKED
        finally:
            self._store_receipt(oldest.job, oldest.position, receipt, oldest.receipt)
        if fate:
            if fate.state in ("printed", "sent") and not fate.reason:
                fate = fate._replace(reason=driver.caution)
            return self._record(oldest, fate, printer_has_more=len(held) > 1)
        if self._seconds_idle() > PATIENCE_TIMEOUTS * driver.printer.timeout:
            self._block(oldest.job, Blocked("busy"))
            return _Step.BLOCKED
        self._set_state(oldest.job, "printing")
        if len(held) == 1 and go_on():
            self._prepare_next(encoder, oldest.job)
        return _Step.WENT_ON

    def _ask_fate(self, driver: Driver, held: list[Custody], receipt: Receipt) -> Fate | None:
        """Return the oldest label's fate, or None while it prints. Have the printer drop what was recalled."""
        if len(held) > 1 and held[1].recall:  # it waits behind the other, so it need not come out at all
            with suppress(Blocked):
                driver.recall(held[1].receipt)
        try:
            return driver.follow(receipt)
        except Blocked:
            self._last_progress = self._wire.now()  # time spent blocked is not time spent busy
            if not held[0].recall:
                raise
            # Only a printer that has stopped is asked to drop its label: one at work would spoil it.
            driver.recall(receipt)
            return driver.follow(receipt)

    def _name_former_printer(self, fault: Blocked, label: Custody) -> None:
        """Say which device is meant, if the printer's name has been given another since the label was sent."""
        if address_of(self._queue.printer(label.job)) != label.printer.address:
            fault.detail = Message(
                "former-printer",
                "this is the printer that was at {address}, which was given label {position}",
                address=label.printer.safe_address,
                position=label.position,
            )

    def _record(self, label: Custody, fate: Fate, *, printer_has_more: bool) -> _Step:
        job = label.job
        self._last_progress = self._wire.now()
        self._may_send_ahead = True
        self.touched.add(job)
        if fate.state == "uncertain":
            self._uncertain.set(job, self._uncertain.of(job) + 1)
        elif fate.state != "pending":
            self._uncertain.set(job, 0)
        with self._db.transaction():
            was_wanted = self._queue.record_fate(job, label.position, fate)
            if fate.state == "pending" and was_wanted and not printer_has_more:
                return self._after_not_printed(label, fate)
            return _Step.WENT_ON

    def _after_not_printed(self, label: Custody, fate: Fate) -> _Step:
        """Decide what follows when a printer has taken a label, and surely did not print it."""
        name = (label.job, label.position)
        tries = self._tries.of(name)
        if fate.reason not in TEMPORARY:  # being busy uses up no try
            tries += 1
        is_last_try = tries == _MAX_TRIES
        self._tries.set(name, 0 if is_last_try else tries)  # a job that is resumed gets all its tries again
        if is_last_try or fate.reason == "refused":
            self._set_state(label.job, "failed", fate.reason or "fault", fate.detail)
            return _Step.WENT_ON
        if fate.reason:
            self._block(label.job, Blocked(fate.reason, fate.detail))
            return _Step.BLOCKED
        return _Step.WENT_ON

    # A job's state

    def _seconds_idle(self) -> float:
        return self._wire.now() - self._last_progress

    def _is_ours(self, job: int) -> bool:
        """Return whether a job still waits for this printer. A person may have moved or stopped it."""
        return self._queue.printer(job) == self.printer and self._queue.state(job) in ACTIVE

    def _block_next_job(self, fault: Blocked) -> None:
        self._block(self._queue.next_job(self.printer), fault)

    def _block(self, job: int | None, fault: Blocked) -> None:
        self.met_fault = True
        if job:
            self._set_state(job, "failed" if fault.reason == "refused" else "blocked", fault.reason, fault.detail)

    def _set_state(self, job: int, state: JobState, reason: str | None = None, detail: str = "") -> None:
        """Give a job a state, unless a person has taken it out of this worker's hands."""
        standing = Standing(state, reason, detail or None)
        if self._queue.standing(job) == standing:  # which spares a commit at each look
            return
        with self._db.transaction():
            # A job of another name for this device is ours too, while the device has a label of it.
            is_in_our_device = self._queue.state(job) in ACTIVE and self._queue.has_label(job, "sending")
            if self._is_ours(job) or is_in_our_device:
                self._queue.set_job(job, *standing)


def _is_same_device(one: Printer, other: Printer) -> bool:
    return (one.driver, one.address) == (other.driver, other.address)
