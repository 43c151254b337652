"""The threads of a running station: one that looks for work, a worker for each printer that has some, and backups."""

import threading
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial

from markings.messages import InputError
from markings.station.db.backup import Rotator
from markings.station.db.database import Database
from markings.station.db.location import open_folder
from markings.station.opening import open_store
from markings.station.printing.awake import put_off_sleep
from markings.station.printing.queue import Queue
from markings.station.printing.status import PrinterPoll
from markings.station.printing.worker import RETRY, Worker

_LOOK = 0.5  # seconds between looks for jobs that other processes have queued
_AFTER_FAULT = 5  # seconds before a thread that met a fault starts again
_TO_FINISH = 20  # seconds for the workers to finish their labels, at the end


class Scheduler:
    """Prints and backs up in the background, from `start` until `stop`.

    `on_fault` is told of each error that no job can show, such as a full disk.
    """

    def __init__(self, on_fault: Callable[[BaseException], None], stopping: threading.Event | None = None) -> None:
        self.stopping = stopping or threading.Event()
        self.backup_fault: str | None = None
        """Why the last automatic backup failed, if it did."""
        self.poll = PrinterPoll()
        self._on_fault = on_fault
        self._lock = threading.Lock()
        self._threads: list[threading.Thread] = []
        self._wakeups: dict[str, threading.Event] = {}  # one for each printer that has a worker

    def start(self) -> None:
        """Begin to print whatever is waiting, and to make backups."""
        self._start_thread(partial(self._keep_running, self._look_for_work))
        self._start_thread(partial(self._keep_running, self._back_up))

    def stop(self) -> None:
        """Let each worker finish the label that it is sending, and make a last backup."""
        self.stopping.set()
        deadline = time.monotonic() + _TO_FINISH
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))

    def wake(self, printer: str) -> None:
        """Have a printer's worker look at its queue now. It is started if need be."""
        with self._lock:
            if printer not in self._wakeups:
                self._wakeups[printer] = threading.Event()
                self._start_thread(partial(self._keep_running, partial(self._print, printer)))
        self._wakeups[printer].set()

    def _start_thread(self, work: Callable[[], None]) -> None:
        thread = threading.Thread(target=work, daemon=True)
        self._threads.append(thread)
        thread.start()

    def _is_running(self) -> bool:
        return not self.stopping.is_set()

    def _goes_on_with(self, db: Database) -> bool:
        """Return False at the end, or once another incident is open: the loop then starts again, with that one."""
        return self._is_running() and db.path.parent == open_folder()

    def _keep_running(self, loop: Callable[[Database], None]) -> None:
        """Run a loop on a connection of its own. A full disk must not end it: it starts again, until there is room."""
        while self._is_running():
            try:
                with closing(open_store()) as db:
                    loop(db)
            except Exception as error:
                self._on_fault(error)
                self.stopping.wait(_AFTER_FAULT)

    def _look_for_work(self, db: Database) -> None:
        queue = Queue(db)
        while self._goes_on_with(db):
            queue.recover()  # a command may have been killed while it printed
            for printer in queue.printers_with_work():
                put_off_sleep()
                self.wake(printer)
            self.stopping.wait(_LOOK)

    def _print(self, printer: str, db: Database) -> None:
        queue, worker, wakeup = Queue(db), Worker(db, printer), self._wakeups[printer]
        while self._goes_on_with(db):
            wakeup.clear()  # before looking, so that a job which comes meanwhile is not missed
            if queue.next_job(printer) and not worker.run(self._is_running):
                self.stopping.wait(RETRY)  # a new job does not make a blocked printer worth trying sooner
            else:
                wakeup.wait(_LOOK)

    def _back_up(self, db: Database) -> None:
        """Make a backup at the start, whenever one is due, and at the end."""
        rotator = Rotator(db)
        while self._goes_on_with(db):
            self._try_backup(rotator, early=False)
            self.stopping.wait(_LOOK)
        self._try_backup(rotator, early=True)

    def _try_backup(self, rotator: Rotator, *, early: bool) -> None:
        try:
            rotator.back_up_if_due(early=early)
        except InputError:
            pass  # whoever next uses the settings is told of their fault
        except Exception as error:
            self._on_fault(error)
        self.backup_fault = rotator.fault
