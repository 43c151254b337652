"""What every way of reaching a label printer offers. Faults are OSError, and nothing waits without a limit."""

from abc import ABC, abstractmethod
from concurrent.futures import Future, wait
from threading import Thread

CHUNK = 4096


class Link(ABC):
    @abstractmethod
    def write(self, data: bytes, seconds: float) -> int:
        """How many of the bytes were taken before the time was up."""

    @abstractmethod
    def read(self, seconds: float) -> bytes:
        """What has come, or nothing once the time is up."""

    @abstractmethod
    def close(self) -> None: ...

    def finish(self, seconds: float) -> bool:
        """Say that no more will be written, and tell whether the printer has shown that it read everything."""
        return True

    def delivered(self) -> bool:
        """Whether all that was written has left this computer, as far as the system tells."""
        return True


class BlockingLink(Link):
    """One whose writes have no time-out of their own, and so are made in a thread."""

    def __init__(self, chunk: int = CHUNK) -> None:
        self._chunk = chunk
        self._writing: Future[int] | None = None

    @abstractmethod
    def write_all(self, chunk: bytes) -> None: ...

    def write(self, data: bytes, seconds: float) -> int:
        """A chunk that is not taken in time goes on being written, and is counted when it is offered again."""
        if self._writing is None:
            self._writing = Future()
            Thread(target=self._write, args=[data[: self._chunk], self._writing], daemon=True).start()
        if not wait([self._writing], seconds).done:
            return 0
        done, self._writing = self._writing, None
        return done.result()

    def _write(self, chunk: bytes, done: "Future[int]") -> None:
        try:
            self.write_all(chunk)
            done.set_result(len(chunk))
        except Exception as error:  # a port that is closed meanwhile may raise anything
            done.set_exception(error if isinstance(error, OSError) else OSError(str(error)))
