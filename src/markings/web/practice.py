"""The practice station, as a second process on a port of its own. The real one goes on serving meanwhile."""

import os
import re
import subprocess
import sys
import threading

from markings.messages import Failure, Message

# It ends with the real station, even if that is killed.
_PROGRAM = """
import os, sys, threading
if sys.platform == "win32":  # where a thread that waits to read a pipe stops numpy from loading (numpy issue 24290)
    from markings.web.windows import wait_for_process
    wait = lambda: wait_for_process(int(sys.argv[1]))
else:
    wait = lambda: os.read(0, 1)
threading.Thread(target=lambda: (wait(), os._exit(0)), daemon=True).start()
from markings.cli import run
run(["serve", "--practice", "--port", "0"])
"""


class PracticeStation:
    """The practice station's process, which is started when it is first asked for."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._address = ""

    def address(self) -> str:
        """Return its address. It is started if it is not running."""
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self._start()
            return self._address

    def _start(self) -> None:
        command = [sys.executable, "-P", "-c", _PROGRAM, str(os.getpid())]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self._process.stdout
        address = re.search(rb"http://[\d.:]+", self._process.stdout.readline())  # as any program finds its port
        if not address:
            self.stop()
            raise Failure(Message("no-practice", "The practice station did not start. Its log says why."))
        self._address = address[0].decode()

    def stop(self) -> None:
        """End the process, if there is one."""
        if self._process:
            with self._process:
                self._process.terminate()
            self._process = None
