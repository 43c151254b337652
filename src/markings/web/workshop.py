"""Processes for heavy work, so that nothing that a request brings can stall the server or its printers."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from starlette.exceptions import HTTPException

from markings.messages import Failure, InputError, Message, TooMuch
from markings.web.guard import log_fault
from markings.web.limits import MAX_RENDERS, RENDER_SECONDS

T = TypeVar("T")
_AT_ONCE = 2
_KEPT = 3  # seconds; a process that worked for longer is ended, which gives its memory back
_BUSY = Message("too-many-renders", "Too many large renders are running. Try again shortly.")
_DIED = Message("render-died", "The drawing process ended early. The machine may be short of memory.")


class Workshop:
    """A few processes that each run one task at a time. `seconds` is how long a task may take."""

    def __init__(self, seconds: float = RENDER_SECONDS) -> None:
        self._seconds = seconds
        self._accepted = threading.Semaphore(MAX_RENDERS)  # running or waiting
        self._running = threading.Semaphore(_AT_ONCE)
        self._idle: list[subprocess.Popen[bytes]] = []

    def run(self, task: Callable[[], T]) -> T:
        """Return what a task returns in another process, or raise what it raises. Both must pickle."""
        if not self._accepted.acquire(blocking=False):
            raise HTTPException(429, _BUSY, {"Retry-After": "2"})
        try:
            with self._running:
                outcome: T | Exception = self._run_in(self._free_process(), task)
        finally:
            self._accepted.release()
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def _free_process(self) -> subprocess.Popen[bytes]:
        """Return an idle process that is still alive, or else a new one."""
        with suppress(IndexError):  # and not a check first, as another thread may take the last
            while True:
                process = self._idle.pop()
                if process.poll() is None:
                    return process
                _end(process)
        command = [sys.executable, "-P", "-c", f"import {__name__} as workshop; workshop.main()"]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def _run_in(self, process: subprocess.Popen[bytes], task: Callable[[], Any]) -> Any:
        assert process.stdin
        assert process.stdout
        started = time.monotonic()
        time_limit = threading.Timer(self._seconds, process.kill)
        time_limit.daemon = True
        time_limit.start()
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            outcome = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            _end(process)
            raise self._why_ended(time.monotonic() - started) from None
        finally:
            time_limit.cancel()
        if time.monotonic() - started < _KEPT:
            self._idle.append(process)
        else:
            _end(process)
        return outcome

    def _why_ended(self, after_seconds: float) -> Exception:
        if after_seconds < self._seconds:
            return Failure(_DIED)
        fault = Message(
            "render-too-slow",
            "This takes over {render_seconds} seconds to draw. Split it.",
            render_seconds=self._seconds,
        )
        return TooMuch(fault)

    def close(self) -> None:
        """End the idle processes."""
        while self._idle:
            _end(self._idle.pop())


def _end(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:
        process.kill()


def main() -> None:
    """Be a workshop's process: run each task from standard input, until the server closes the pipe or dies."""
    if sys.platform != "win32":
        os.nice(5)  # printing comes first
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        while True:
            task = pickle.load(sys.stdin.buffer)
            try:
                outcome = task()
            except (InputError, Failure, HTTPException) as refusal:
                outcome = refusal
            except Exception as error:
                log_fault(error)
                outcome = RuntimeError()  # the error itself may not pickle
            pickle.dump(outcome, sys.stdout.buffer)
            sys.stdout.flush()
