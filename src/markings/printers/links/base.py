"""What every way of reaching a label printer offers."""

from abc import ABC, abstractmethod
from concurrent.futures import Future, wait
from threading import Thread

CHUNK = 4096  # bytes in one read or write
READ_PAUSE = 0.005  # seconds between reads, on a link that cannot wait for bytes to come


class HungUp(ConnectionAbortedError):
    """The printer has closed the connection in good order, which it can do only once it has read all that came."""


class Link(ABC):
    """An open connection to a label printer. Its faults are OSError, and nothing waits without a limit."""

    @abstractmethod
    def write(self, data: bytes, seconds: float) -> int:
        """Write some of the bytes, and return how many were taken before the time was up."""

    @abstractmethod
    def read(self, seconds: float) -> bytes:
        """Return what has come, or nothing once the time is up."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the printer, so that another program can use it."""

    def finish(self, seconds: float) -> bool:
        """Say that no more will be written, and return whether the printer shows in time that it read everything."""
        return True

    def delivered(self) -> bool:
        """Return whether all that was written has left this computer, as far as the system tells."""
        return True


class BlockingLink(Link):
    """A link whose writes have no time-out of their own, and so are made in a thread."""

    def __init__(self, chunk_size: int = CHUNK) -> None:
        self._chunk_size = chunk_size
        self._write_in_hand: Future[int] | None = None

    @abstractmethod
    def write_all(self, chunk: bytes) -> None:
        """Write a whole chunk, however long that takes."""

    def write(self, data: bytes, seconds: float) -> int:
        """Write one chunk, and return its length, or 0 if it is not taken in time.

        Such a chunk goes on being written. So the caller must offer the same bytes again, and they are counted then.
        """
        if self._write_in_hand is None:
            self._write_in_hand = Future()
            chunk = data[: self._chunk_size]
            Thread(target=self._write_in_thread, args=[chunk, self._write_in_hand], daemon=True).start()
        outcome = self._write_in_hand
        if not wait([outcome], seconds).done:
            return 0
        self._write_in_hand = None
        return outcome.result()

    def _write_in_thread(self, chunk: bytes, outcome: "Future[int]") -> None:
        try:
            self.write_all(chunk)
            outcome.set_result(len(chunk))
        except OSError as error:
            outcome.set_exception(error)
        except Exception as error:  # a port that is closed meanwhile may raise anything
            outcome.set_exception(OSError(str(error)))
