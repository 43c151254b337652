"""A Zebra, from the ZPL II Programming Guide: ~HS, ~HI, ~HQES, ~JA, ~JX, ^JZ, ^MN, and Link-OS's getvar."""

import io
import re
import time

import zplkit
from PIL import Image
from zplkit.rendering import Limits

from support.emulators.port import LabelPrinter

_IMMEDIATE = re.compile(rb'~(HS|HI|HQES|JA|JX)|! U1 getvar "([\w.]+)"\r\n')
_ERROR_BITS = {"no-media": 1, "no-ribbon": 2, "cover-open": 4, "jam": 8}
_UNDRAWN = re.compile(rb"\^(JM|MU|MC|JZ|MN|MM|MT)\w|(\^MD|\^PR|~SD)-?\d+")  # which zplkit does not know
PLAIN = {b"JM": b"A", b"MU": b"d", b"LS": b"0", b"LT": b"0", b"PO": b"N", b"MC": b"Y", b"JZ": b"Y"}


class Zebra(LabelPrinter):
    """A `mute` one does not answer ~HS while its media or ribbon is out, or its head is open or hot.

    `kept` has the settings that outlive a label. `feeds` is how many blank labels it feeds when it is switched on.
    A `direct` one needs no ribbon, and says that it has none, as an S4M and a ZT230 do. An XP-423B has an `odometer`
    in "labels remaining" until it prints, and when `new` answers nothing until then.
    """

    def __init__(self, transport="tcp", dpi=300, *, link_os=True, mute=False, **options):
        super().__init__(transport, **options)
        self.dpi, self.link_os, self.mute = dpi, link_os, mute
        self.length, self.continuous, self.feeds = 62, False, 0
        self.peels = self.label_waiting = self.diagnostics = False
        self.reading_time = self.seconds / 100  # for which a format that has arrived does not show
        self.kept = dict(PLAIN)
        self.direct, self.odometer, self.new = False, 0, False
        self._count, self._switched_on, self._reading = 1000, self.time - 3600, []

    def settings(self, **more):
        return {"driver": "zpl", "address": self.address, "media": "100x62", "dpi": self.dpi, **more}

    @staticmethod
    def picture(label, dpi):
        width, height = (int(re.search(rb"\^%s(\d+)" % command, label)[1]) for command in (b"PW", b"LL"))
        options = zplkit.Options(profile="specification", width=width, height=height, dpi=dpi)
        (drawn,) = zplkit.render(_UNDRAWN.sub(b"", label), options, limits=Limits(graphic_bytes=10**6)).labels
        return Image.open(io.BytesIO(drawn.png())).convert("L")

    def interpret(self):
        while True:
            command, end = _IMMEDIATE.search(self._buffer), self._buffer.find(b"^XZ")
            if end >= 0 and not (command and command.start() < end):
                format, self._buffer = self._buffer[: end + 3], self._buffer[end + 3 :]
                self._take(format)
            elif command:
                head, rest = self._buffer[: command.start()], self._buffer[command.end() :]
                self._buffer = rest if command[1] in (b"JA", b"JX") else head + rest
                self._obey(command[1] or command[2])
            else:
                return

    def _take(self, format):
        if format.count(b"^XA") != 1:  # it ran into what was left of another, and is lost with it
            self.spoiled += 1
            return
        format = format[format.index(b"^XA") :]
        self.kept |= dict(re.findall(rb"\^(%s)(\w+)" % b"|".join(PLAIN), format))
        if sensing := re.search(rb"\^MN(\w)", format):
            self.continuous = sensing[1] == b"N"
        self.odometer, self.new = 0, False
        self._reading.append(format)
        self.after(self.reading_time, self._has_read)

    def _has_read(self):
        if self._reading:
            self.pages.append(self._reading.pop(0))
            self.start()

    def _obey(self, command):
        if self.new:
            return
        errors = _ERROR_BITS.get(self._fault, 0) | (0x10 if self.cooling else 0)
        up = int(self.time - self._switched_on)
        variables = {
            b"odometer.total_label_count": self._count,
            b"device.uptime": time.strftime(f"{up // 86400:02} days %H hours %M mins %S secs", time.gmtime(up)),
            b"ezpl.print_width": round(100 * self.dpi / 25.4),
        }
        if command == b"JA":  # it stops after the label in hand
            self.pages.clear()
            self._reading.clear()
        elif command == b"HS" and not (errors and (self.mute or self._fault == "jam")):
            self.say(self._host_status())
        elif command == b"HI":
            self.say(b"\x02ZD421-%ddpi,V93.21.15Z,%d,8192KB\x03\r\n" % (self.dpi, round(self.dpi / 25.4)))
        elif command == b"HQES":
            lines = ["PRINTER STATUS", f"ERRORS: {errors > 0:d} 00000000 {errors:08X}", "WARNINGS: 0 00000000 00000000"]
            self.say("\r\n".join(["\x02", *lines, "\x03", ""]).encode())
        elif command.islower() and self.link_os:
            self.say(f'"{variables.get(command, "?")}"'.encode())

    def _host_status(self):
        paper, paused, head, ribbon = (int(self._fault == f) for f in ("no-media", "paused", "cover-open", "no-ribbon"))
        length = round(self.length * self.dpi / 25.4)
        partial = int(b"^XA" in self._buffer)
        first = f"030,{paper},{paused},{length:04},{len(self.pages):03},0,{self.diagnostics:d},{partial},000,0,0"
        first += f",{self.cooling:d}"
        second = f"{128 * self.continuous + 1:03},0,{head},{ribbon or self.direct:d},{not self.direct:d}"
        second += f",{1 if self.peels else 2},6"
        second += f",{self.label_waiting:d},{self.odometer or self.page is not None:08d},1,000"
        return "".join(f"\x02{line}\x03\r\n" for line in (first, second, "1234,0")).encode()

    def held_back(self):
        return self.label_waiting or self.diagnostics

    def ended(self, page):
        self._count += 1
        self.label_waiting = self.peels

    def stopped(self, page):
        if page and self.kept[b"JZ"] == b"Y":
            self.pages.appendleft(page)

    def mended(self, fault):
        self.label_waiting = False
        if fault == "off":
            self._switched_on = self.time
            self._count += self.feeds

    def forget(self):
        super().forget()
        self._reading.clear()
