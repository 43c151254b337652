"""A label printer's port: raw TCP, one connection at a time, or a pseudo-terminal in the place of USB."""

import os
import select
import socket
import struct
import threading
import time
from contextlib import suppress

import pytest

from support.emulators.engine import Engine, timely


class Reset(Exception):
    pass


class LabelPrinter(Engine):
    def __init__(self, transport, **options):
        super().__init__(**options)
        self.transport, self.address = transport, "tcp://127.0.0.1:1" if transport == "tcp" else "/dev/null"
        self.received, self.split = b"", False
        self._answers, self._buffer = b"", b""
        self.drops_at_close, self._reading = False, []

    @timely
    def hung_up(self):
        """An XP-423B loses the labels that it has not begun (robsonek/print-bridge, hardware-spike-findings.md)."""
        if self.drops_at_close:
            self._reading.clear()

    def say(self, data):
        if self._fault == "garbled":
            data = bytes(byte if byte in b"\x02\x03" else byte ^ 0x55 for byte in data)
        if self._fault != "silent" and self.reachable:
            self._answers += data

    @property
    @timely
    def takes_bytes(self):
        return True

    @timely
    def feed(self, data):
        self.received = self.received[-200_000:] + data
        self._buffer += data
        self.interpret()

    @timely
    def answers(self):
        said, self._answers = self._answers, b""
        return said

    def forget(self):
        self._answers = self._buffer = b""

    def __enter__(self):
        self._open = True
        if self.transport == "tcp":
            self._listener = socket.create_server(("127.0.0.1", 0))
            self.address = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        else:
            if not hasattr(os, "openpty"):
                pytest.skip("this system has no pseudo-terminals")
            self._master, self._slave = os.openpty()
            self.address = os.ttyname(self._slave)
        self._threads = []
        self.serve(self._accept if self.transport == "tcp" else self._serial)
        return self

    def serve(self, loop):
        self._threads.append(threading.Thread(target=loop, daemon=True))
        self._threads[-1].start()

    def __exit__(self, *_):
        self._open = False
        for thread in self._threads:
            thread.join()
        if self.transport == "tcp":
            self._listener.close()
        else:
            os.close(self._master)
            os.close(self._slave)
        while self.labels is not None and self.page is not None:  # a printer finishes when the computer has gone
            time.sleep(0.01)

    def _accept(self):
        while self._open:
            if select.select([self._listener], [], [], 0.02)[0]:
                with self._listener.accept()[0] as peer, suppress(OSError):
                    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self.answers()
                    try:
                        self._talk(peer, peer.recv, peer.sendall)
                    except Reset:
                        peer.setsockopt(
                            socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("HH" if os.name == "nt" else "ii", 1, 0)
                        )

    def _serial(self):
        self._talk(self._master, lambda size: os.read(self._master, size), lambda data: os.write(self._master, data))

    def _talk(self, source, read, write):
        session, count = self.session, 0
        while self._open:
            if self.transport == "tcp" and (session != self.session or not self.reachable):
                raise Reset
            if select.select([source] if self.takes_bytes else [], [], [], 0.003)[0]:
                resetting = self.fault == "reset"
                if not (data := read(500 if resetting else 65536)):
                    self.hung_up()
                    return
                self.feed(data)
                count += len(data) if resetting and len(data) == 500 else 0
                if count > 900:
                    self.fault = self.then.get("after reset")
                    raise Reset
            said = self.answers()
            size = 7 if self.split else max(1, len(said))
            for start in range(0, len(said), size):
                write(said[start : start + size])
                time.sleep(0.001 * self.split)
