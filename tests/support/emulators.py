"""Label printers on loopback and on a pseudo-terminal. What they receive is decoded by other people's readers."""

import io
import os
import re
import select
import socket
import struct
import tempfile
import threading
import time
from contextlib import redirect_stdout, suppress
from pathlib import Path

import zplkit
from brother_ql.reader import BrotherQLReader
from PIL import Image
from zplkit.rendering import Limits

from support.measure import scanned

READY = bytes.fromhex("80 20 42 34 41 30 04 00 00 00 3E 0A 00 00 23" + " 00" * 10 + " 81" + " 00" * 6)
OID = bytes.fromhex("2b 06 01 04 01 93 03 03 03 09 01 06 01 00")


class Reset(Exception):
    pass


class Emulator:
    """`fault` holds now; `then` maps a count of labels received to the fault that starts there."""

    def __init__(self, transport="tcp"):
        self.labels, self.fault, self.then, self.split, self.delay = [], None, {}, False, 0
        self.received = b""
        self._open = True
        self._transport = transport
        if transport == "tcp":
            self._listener = socket.create_server(("127.0.0.1", 0))
            self.address = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        else:
            self._master, self._slave = os.openpty()
            self.address = os.ttyname(self._slave)
        self._threads = [threading.Thread(target=self._accept if transport == "tcp" else self._serial, daemon=True)]
        self._threads[0].start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._open = False
        for thread in self._threads:
            thread.join()
        if self._transport == "tcp":
            self._listener.close()
        else:
            os.close(self._master)
            os.close(self._slave)

    def scanned(self):
        return [scanned(self.image(label)) for label in self.labels]

    def _accept(self):
        while self._open:
            if select.select([self._listener], [], [], 0.05)[0]:
                with self._listener.accept()[0] as peer, suppress(OSError):
                    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    try:
                        self._talk(peer, peer.recv, peer.sendall)
                    except Reset:
                        peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))

    def _serial(self):
        self._talk(self._master, lambda size: os.read(self._master, size), lambda data: os.write(self._master, data))

    def _talk(self, source, read, write):
        def answer(data):
            if self.fault == "garbled":
                data = bytes(byte if byte in b"\x02\x03" else byte ^ 0x55 for byte in data)
            for piece in re.findall(rb".{1,7}" if self.split else rb".+", data * (self.fault != "silent"), re.S):
                write(piece)
                time.sleep(0.002 * self.split)

        pending = b""
        while self._open:
            if select.select([source], [], [], 0.05)[0]:
                if not (data := read(1000)):
                    return
                pending += data
                self.received = self.received[-100_000:] + data
                if self.fault == "reset" and len(pending) > 900:
                    self.fault = self.then.get("after reset")
                    raise Reset
                pending = self._take(pending, answer)

    def _came_out(self, label):
        self.labels.append(label)
        time.sleep(self.delay)
        self.fault = self.then.pop(len(self.labels), self.fault)


class Zebra(Emulator):
    def __init__(self, transport="tcp", dpi=300):
        self.dpi, self.shows_work, self._busy = dpi, False, False
        super().__init__(transport)

    def settings(self, **more):
        return {"driver": "zpl", "address": self.address, "media": "100x62", "dpi": self.dpi, **more}

    def image(self, label):
        width, height = (int(re.search(rb"\^%s(\d+)" % command, label)[1]) for command in (b"PW", b"LL"))
        options = zplkit.Options(profile="specification", width=width, height=height, dpi=self.dpi)
        (drawn,) = zplkit.render(
            label.replace(b"^MMC", b""), options, limits=Limits(graphic_bytes=10**6)
        ).labels  # it knows no cutter
        return Image.open(io.BytesIO(drawn.png())).convert("L")

    def _take(self, pending, answer):
        while found := re.search(rb"~HS|\^XA.*?\^XZ", pending, re.S):
            pending = pending[found.end() :]
            if found[0] != b"~HS":
                self._busy = self.shows_work
                self._came_out(found[0])
                continue
            paper, paused, head, ribbon = (
                int(self.fault == f) for f in ("no-media", "paused", "cover-open", "no-ribbon")
            )
            left, self._busy = int(self._busy), False
            lines = (
                f"030,{paper},{paused},0732,000,0,0,0,000,0,0,0",
                f"001,0,{head},{ribbon},1,2,6,0,{left:08},1,000",
                "1234,0",
            )
            answer("".join(f"\x02{line}\x03\r\n" for line in lines).encode())
        return pending


class Brother(Emulator):
    """Over TCP it answers only by SNMP, as the real ones do."""

    def __init__(self, transport="tcp", roll="62"):
        self.roll = roll
        super().__init__(transport)
        self._udp = socket.socket(type=socket.SOCK_DGRAM)
        self._udp.bind(("127.0.0.1", 0))
        self._threads.append(threading.Thread(target=self._snmp, daemon=True))
        self._threads[-1].start()

    def settings(self, **more):
        port = self._udp.getsockname()[1]
        return {
            "driver": "brother-ql",
            "address": self.address,
            "model": "QL-820NWB",
            "media": self.roll,
            "snmp_port": port,
            **more,
        }

    @staticmethod
    def image(label):
        with tempfile.TemporaryDirectory() as folder:
            reader = BrotherQLReader(io.BytesIO(label))
            reader.filename_fmt = os.path.join(folder, "{counter}.png")
            with redirect_stdout(io.StringIO()):
                reader.analyse()
            (path,) = Path(folder).iterdir()
            return Image.open(io.BytesIO(path.read_bytes()))

    def frame(self, kind=0):
        frame = bytearray(READY)
        width, _, length = self.roll.removesuffix("red").partition("x")
        frame[10], frame[11], frame[17], frame[18] = int(width), 0x0B if length else 0x0A, int(length or 0), kind
        changes = {
            "cover-open": {9: 0x10, 10: 0, 11: 0, 18: 2},
            "no-media": {10: 0, 11: 0},
            "wrong-media": {10: 29},
            "end": {8: 2, 18: 2},
        }
        for byte, value in changes.get(self.fault, {}).items():
            frame[byte] = value
        return bytes(frame)

    def _take(self, pending, answer):
        answer = answer if self._transport != "tcp" else lambda _: None
        if found := re.match(rb"\0*\x1b@\x1biS", pending):
            answer(self.frame())
            return pending[found.end() :]
        if pending.endswith(b"\x1a") and (found := re.search(rb"\x1biz....(....).*?\x1bid..", pending, re.S)):
            rows = int.from_bytes(found[1], "little") * (2 if self.roll.endswith("red") else 1)
            if len(pending) == found.end() + rows * (3 + pending[found.end() + 2]) + 1:
                if self.fault == "ending":
                    self.fault = "end"
                else:
                    answer(self.frame(6) + self.frame(1) + self.frame(6))
                    self._came_out(pending)
                answer(self.frame(2) * (self.fault == "end"))
                return b""
        return pending

    def _snmp(self):
        def field(tag, content):
            return bytes([tag, 0x81, len(content)]) + content

        with self._udp:
            while self._open:
                if select.select([self._udp], [], [], 0.05)[0]:
                    request, sender = self._udp.recvfrom(999)
                    found = re.search(rb"\x04\x06public\xa0.(\x02\x04....)", request, re.S)
                    if found and OID in request and self.fault != "silent":
                        value = field(4, self.frame()[: 9 if self.fault == "garbled" else 32])
                        pdu = found[1] + b"\x02\x01\0" * 2 + field(0x30, field(0x30, field(6, OID) + value))
                        self._udp.sendto(field(0x30, b"\x02\x01\0\x04\x06public" + field(0xA2, pdu)), sender)
