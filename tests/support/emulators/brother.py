"""A Brother QL, from its Raster Command Reference (sections 4 and 5), and from frames that users have captured."""

import io
import os
import re
import select
import socket
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from brother_ql.reader import BrotherQLReader
from PIL import Image

from support.emulators.engine import STOPS, timely
from support.emulators.port import LabelPrinter

READY = bytes.fromhex("80 20 42 34 41 30 04 00 00 00 3E 0A 00 00 15" + " 00" * 10 + " 01" + " 00" * 6)
OID = bytes.fromhex("2b 06 01 04 01 93 03 03 03 09 01 06 01 00")
_ARGUMENTS = {b"a": 1, b"z": 10, b"M": 1, b"A": 1, b"K": 1, b"d": 2, b"S": 0, b"!": 1}  # of ESC i
_REPLY, _COMPLETED, _ERROR, _NOTIFICATION, _PHASE = 0, 1, 2, 5, 6


class Brother(LabelPrinter):
    """Over TCP it answers only by SNMP. The documents do not say if it then `keeps` a page through an error.

    `hot` makes it cool down in the middle of receiving its next page. `idle_phase` is what it shows when idle.
    """

    dpi = 300

    def __init__(self, transport="tcp", roll="62", *, keeps=False, **options):
        super().__init__(transport, **options)
        self.roll, self.keeps, self.hot, self.idle_phase = roll, keeps, False, 0
        self.starting_time = self.seconds / 100
        self.snmp_port = 1
        self._page, self._rows, self._error, self._waiting = bytearray(), 0, {}, []

    def settings(self, **more):
        model = {"driver": "brother-ql", "model": "QL-820NWB", "media": self.roll}
        return {**model, "address": self.address, "snmp_port": self.snmp_port, **more}

    @staticmethod
    def picture(label, dpi=300):
        with tempfile.TemporaryDirectory() as folder:
            reader = BrotherQLReader(io.BytesIO(label))
            reader.filename_fmt = os.path.join(folder, "{counter}.png")
            with redirect_stdout(io.StringIO()):
                reader.analyse()
            (path,) = Path(folder).iterdir()
            return Image.open(io.BytesIO(path.read_bytes()))

    def frame(self, kind=_REPLY, changes=()):
        frame = bytearray(READY)
        width, _, length = self.roll.removesuffix("red").partition("x")
        frame[10], frame[11], frame[17], frame[18] = int(width), 0x0B if length else 0x0A, int(length or 0), kind
        frame[19] = 1 if self.page is not None else self.idle_phase
        if self.roll.endswith("red"):
            frame[14], frame[25] = 0x23, 0x81
        present = {
            "cover-open": {9: 0x10, 10: 0, 11: 0, 18: _ERROR},
            "no-media": {10: 0, 11: 0},
            "jam": {8: 0x04, 18: _ERROR},
            "wrong-media": {10: 29},
        }
        for byte, value in (present.get(self._fault, {}) | self._error | dict(changes)).items():
            frame[byte] = value
        return bytes(frame)

    def tell(self, kind, changes=()):
        if self.transport != "tcp":
            self.say(self.frame(kind, changes))

    @property
    @timely
    def takes_bytes(self):
        return not (self.cooling and self.transport != "tcp")

    def interpret(self):
        data, at = self._buffer, 0
        while size := self._length(data, at):
            self._obey(data[at : at + size])
            at += size
        self._buffer = data[at:]

    @staticmethod
    def _length(data, at):
        """Of the command that starts here. 0 if it is not all here yet."""
        head = data[at : at + 3]
        if head[:2] == b"\x1b@":
            size = 2
        elif head[:1] == b"\x1b":
            size = 3 + _ARGUMENTS.get(head[2:], 0)
        elif head[:1] in (b"g", b"w"):
            size = 3 + (head[2] if len(head) == 3 else 0)
        else:
            size = 2 if head[:1] == b"M" else 1
        return size if at + size <= len(data) else 0

    def _obey(self, command):
        if command == b"\x1b@":
            self._page, self._rows, self._error = bytearray(), 0, {}
            if self.transport != "tcp":  # a network printer reads its buffer in turn
                self.spoil()
                self.pages.clear()
        elif command == b"\x1biS":
            self.tell(_REPLY)
        elif command in (b"\x1a", b"\x0c"):
            self._complete(bytes(self._page) + command)
            self._page, self._rows = bytearray(), 0
        elif command != b"\0":
            self._page += command
            self._rows += command[:1] == b"g" or command[:2] == b"w\x01"
            if self.hot and self._rows == 50:
                self.hot = False
                self.cool(True)
                self.step(self.cooling_time, lambda: self.cool(False))

    def _complete(self, page):
        information = re.search(rb"\x1biz..(.)(.)(....)", page[:40], re.S)
        if not information or int.from_bytes(information[3], "little") != self._rows:
            return
        if self._fault in STOPS and not self.keeps:
            self._fail({})
        elif self._error:
            return
        elif self._fault not in STOPS and information[1] + information[2] != self.frame()[10:18:7]:
            self._fail({9: 0x01})
        elif any(mode[0] & 1 for mode in re.findall(rb"\x1biK(.)", page, re.S)[:1]) != self.roll.endswith("red"):
            self._fail({31: 0x23})
        else:
            self._waiting.append(page)
            self.after(self.starting_time, self._has_read)

    def _has_read(self):
        if self._waiting:
            self.pages.append(self._waiting.pop(0))
            self.start()

    def _fail(self, bits):
        self._error = {18: _ERROR} | bits
        self.tell(_ERROR)

    def started(self):
        self.tell(_PHASE)

    def cool(self, cooling):
        super().cool(cooling)
        self.tell(_NOTIFICATION, {22: 3 if cooling else 4})

    def nearly_out(self):
        """Flow 5.2: it says this before the page is out."""
        self.tell(_COMPLETED)
        self.tell(_PHASE, {19: 0})

    def stopped(self, page):
        at_work = page or self.pages or self._page or self._waiting
        if self.keeps:
            self.pages.extendleft([page] if page else [])
        else:
            self.pages.clear()
            self._waiting.clear()
            self._page, self._rows = bytearray(), 0
        if at_work:
            self._fail({9: 0x40} if self._fault == "no-media" else {})

    def mended(self, fault):
        self._error = {}

    def forget(self):
        super().forget()
        self._page, self._rows, self._error, self._waiting = bytearray(), 0, {}, []

    @timely
    def snmp(self):
        """The value of its status OID, or None if it does not answer."""
        if self.reachable and self._fault != "silent":
            return self.frame()[: 9 if self._fault == "garbled" else 32]
        return None

    def __enter__(self):
        super().__enter__()
        self._udp = socket.socket(type=socket.SOCK_DGRAM)
        self._udp.bind(("127.0.0.1", 0))
        self.snmp_port = self._udp.getsockname()[1]
        self.serve(self._agent)
        return self

    def _agent(self):
        def field(tag, content):
            return bytes([tag, 0x81, len(content)]) + content

        with self._udp:
            while self._open:
                if select.select([self._udp], [], [], 0.02)[0]:
                    request, sender = self._udp.recvfrom(999)
                    found = re.search(rb"\x04\x06public\xa0.(\x02\x04....)", request, re.S)
                    if found and OID in request and (value := self.snmp()):
                        pdu = found[1] + b"\x02\x01\0" * 2 + field(0x30, field(0x30, field(6, OID) + field(4, value)))
                        self._udp.sendto(field(0x30, b"\x02\x01\0\x04\x06public" + field(0xA2, pdu)), sender)
