"""Zebra ZPL. Only rasters are sent, so no user's text is ever a command."""

import base64
import binascii
import re
import time
import zlib
from collections.abc import Callable

from PIL import ImageChops

from markings.output.raster import dots
from markings.printers.driver import PRINTED, SENT, Blocked, Driver, Outcome
from markings.printers.settings import Printer
from markings.printers.transport import Link, connect
from markings.problems import FieldError
from markings.scene.items import Page, Scene

_MAX_FIELD = 99_999  # bytes in one ^GF
_LINE = re.compile(rb"\x02([^\x02\x03]*)\x03")
_FAULTS = (
    (1, 2, "cover-open"),
    (0, 1, "no-media"),
    (1, 3, "no-ribbon"),
    (0, 2, "paused"),
    (0, 9, "fault"),
    (0, 11, "fault"),
)
_SPEED = 25  # mm a second, at the slowest


class Zpl(Driver):
    def __init__(self, printer: Printer) -> None:
        super().__init__(printer)
        if printer.dpi not in (203, 300, 600):
            raise FieldError("The wrong resolution would scale every label. Give the printer's own: 203 or 300.", "dpi")
        self._dpi = printer.dpi
        self.roll = printer.roll(printer.dpi)
        if not self.roll:
            raise FieldError("The labels' size is needed. Write width x length in mm, such as 100x62.", "media")

    def encode(self, scene: Scene) -> bytes:
        image = ImageChops.invert(dots(scene, self._dpi))
        data, row = image.tobytes(), (image.width + 7) // 8
        # These settings outlive a job, so an earlier one's could shift, mirror or invert this label.
        parts = [f"^XA^PMN^LRN^LH0,0^PW{image.width}^LL{image.height}", "^MMC" * bool(self.printer.cut)]
        rows = _MAX_FIELD // row
        for top in range(0, image.height, rows):
            band = data[top * row : (top + rows) * row]
            parts.append(f"^FO0,{top}^GFA,{len(band)},{len(band)},{row},{self._graphic(band)}^FS")
        return "".join([*parts, "^XZ\n"]).encode("ascii")

    def _graphic(self, band: bytes) -> str:
        if self.printer.graphics == "hex":
            return band.hex().upper()
        text = base64.b64encode(zlib.compress(band))
        return f":Z64:{text.decode()}:{binascii.crc_hqx(text, 0):04X}"

    def status(self) -> None:
        with connect(self.printer) as link:
            self._ready(link)

    def print(self, page: Page, ticket: str, begin: Callable[[], None]) -> Outcome:
        data = b"~JX" * self.may_hold_a_part + self.encode(page.scene)  # ~JX drops a part-received label
        with connect(self.printer) as link:
            self._ready(link)
            begin()
            link.write(data)
            if not self.asks:
                link.finish()
                return SENT
            # ~HS jumps the queue, so an idle printer proves the label only if it was seen at work first.
            return PRINTED if self._until_idle(link, 3 * self.printer.timeout + page.scene.height / _SPEED) else SENT

    def _ready(self, link: Link) -> None:
        if self.asks:
            self._until_idle(link, self.printer.timeout)

    def _until_idle(self, link: Link, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        worked = False
        while self._at_work(link):
            if time.monotonic() > deadline:
                raise Blocked("busy")
            worked = True
            time.sleep(0.05)
        return worked

    def _at_work(self, link: Link) -> bool:
        link.write(b"~HS")
        deadline = time.monotonic() + self.printer.timeout
        reply = b""
        while len(found := _LINE.findall(reply)) < 3:
            if (left := deadline - time.monotonic()) <= 0 or len(reply) > 4096:
                raise Blocked("garbled" if reply.strip() else "silent")
            reply += link.read(left)
        lines = [line.split(b",") for line in found[:2]]
        if (
            len(lines[0]) < 12
            or len(lines[1]) < 9
            or any(lines[n][field] not in (b"0", b"1") for n, field, _ in _FAULTS)
        ):
            raise Blocked("garbled")
        for line, field, reason in _FAULTS:
            if lines[line][field] == b"1":
                raise Blocked(reason)
        waiting = (lines[0][4], lines[0][5], lines[1][8])  # formats in the buffer, buffer full, labels remaining
        if not all(count.isdigit() for count in waiting):
            raise Blocked("garbled")
        return any(map(int, waiting))
