"""What is known of a printer, from its queue or from asking it."""

import threading
import time
from contextlib import closing, suppress
from typing import NamedTuple

from markings.messages import Failure, InputError
from markings.printers.driver import Driver
from markings.printers.drivers import DRIVERS
from markings.printers.faults import Blocked, explain
from markings.printers.settings import printer_tables
from markings.station.opening import open_store
from markings.station.printing import custody
from markings.station.printing.jobs import Jobs
from markings.station.printing.locks import device_lock
from markings.station.printing.plans import driver_named
from markings.station.results import PrinterState

_FRESH = 2  # seconds for which a printer's answer stands
_PATIENCE = 1.5  # seconds for a new answer, after which the last one is given


def printer_state(name: str, jobs: Jobs, *, ask: bool) -> PrinterState:
    """Return how a printer is. With `ask`, the printer itself is asked, unless it is at work."""
    state: PrinterState = {
        "name": name,
        "driver": None,
        "media": None,
        "labels": False,
        "has_darkness": False,
        "state": "unknown",
        "reason": None,
        "message": None,
    }
    try:
        driver = driver_named(name)
        state["driver"] = driver.printer.driver
        state["media"] = driver.printer.media
        state["labels"] = bool(driver.roll)
        state["has_darkness"] = bool(DRIVERS[driver.printer.driver].darkness)
        if ask and _ask_if_idle(name, driver, jobs):
            state["state"] = "ready" if driver.asks_status and driver.hears_printer else "unknown"
            state["reason"] = driver.caution
            state["message"] = explain(driver.caution) if driver.caution else None
        elif next_job := jobs.next_job(name):
            job = jobs.summary(next_job)
            state["state"] = "blocked" if job["state"] == "blocked" else "printing"
            state["reason"] = job["reason"]
            state["message"] = job["message"]
    except Blocked as fault:
        _mark_blocked(state, fault)
    except InputError as error:
        _mark_blocked(state, Blocked("settings", error.problems[0].message))
    return state


def _ask_if_idle(name: str, driver: Driver, jobs: Jobs) -> bool:
    """Ask a printer whether it is ready, and raise Blocked if not. Return False if it could not be asked now."""
    if custody.at_printer(jobs.db, name, driver.printer.address):  # a question could spoil that label
        return False
    with device_lock(driver.printer.address) as is_free, closing(driver):
        if is_free:
            driver.status()
        return is_free


def _mark_blocked(state: PrinterState, fault: Blocked) -> None:
    state["state"] = "blocked"
    state["reason"] = fault.reason
    state["message"] = fault.message


class _Answer(NamedTuple):
    time: float
    state: PrinterState


class PrinterPoll:
    """Asks a running station's idle printers how they are, each in a thread, so that a silent one delays nobody."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._questions: dict[str, threading.Thread] = {}
        self._answers: dict[str, _Answer] = {}

    def states(self, jobs: Jobs) -> list[PrinterState]:
        """Return the state of each printer that is set up. One with jobs is not asked: its worker knows."""
        names = list(printer_tables())
        idle = [name for name in names if not jobs.next_job(name)]
        deadline = time.monotonic() + _PATIENCE
        for question in [self._ask_if_stale(name) for name in idle]:
            if question:
                question.join(max(0, deadline - time.monotonic()))
        states = []
        for name in names:
            answer = self._answers.get(name) if name in idle else None
            states.append(answer.state if answer else printer_state(name, jobs, ask=False))
        return states

    def forget(self, name: str) -> None:
        """Drop a printer's last answer, as its settings have changed."""
        self._answers.pop(name, None)

    def _ask_if_stale(self, name: str) -> threading.Thread | None:
        """Begin to ask a printer, and return the thread; unless it is being asked, or has just answered."""
        with self._lock:
            is_being_asked = name in self._questions and self._questions[name].is_alive()
            answer = self._answers.get(name)
            if is_being_asked or (answer and time.monotonic() - answer.time < _FRESH):
                return None
            question = self._questions[name] = threading.Thread(target=self._ask, args=[name], daemon=True)
            question.start()
            return question

    def _ask(self, name: str) -> None:
        with suppress(Failure), closing(open_store()) as db:
            state = printer_state(name, Jobs(db), ask=True)
            self._answers[name] = _Answer(time.monotonic(), state)
