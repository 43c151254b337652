"""A TSC printer, from the TSPL/TSPL2 programming manual."""

import re

from PIL import Image

from support.emulators.port import LabelPrinter

_STATUS = {"cover-open": 0x01, "jam": 0x02, "no-media": 0x04, "no-ribbon": 0x08, "paused": 0x10}
_BITMAP = re.compile(rb"BITMAP (\d+),(\d+),(\d+),(\d+),0,")
_SETTINGS = (
    b"GAP ",
    b"DIRECTION 0",
    b"REFERENCE ",
    b"SHIFT ",
    b"SET CUTTER ",
    b"SET RIBBON ",
    b"BLINE ",
    b"SPEED ",
)


class Tsc(LabelPrinter):
    """A `clone` never answers. A label is its size in mm and its bitmaps; `unknown` has the lines that were no command.

    What follows a BITMAP's heading is its data, whatever it is and whichever connection it comes on.
    """

    def __init__(self, transport="tcp", dpi=203, *, clone=False, **options):
        super().__init__(transport, **options)
        self.dpi, self.clone, self.unknown = dpi, clone, []
        self.densities = []
        self.reading_time = self.seconds / 100
        self._size, self._image, self._reprints, self._reading = None, (), False, []

    def settings(self, **more):
        return {"driver": "tspl", "address": self.address, "media": "100x62", "dpi": self.dpi, **more}

    @staticmethod
    def picture(label, dpi):
        size, bitmaps = label
        image = Image.new("1", [round(side * dpi / 25.4) for side in size], 1)
        for x, y, width, height, data in bitmaps:
            image.paste(Image.frombytes("1", (8 * width, height), data), (x, y))
        return image.convert("L")

    def interpret(self):
        while size := self._next(self._buffer):
            self._buffer = self._buffer[size:]

    def _next(self, data):
        """How many bytes the first command has, if it is all here."""
        if blank := re.match(rb"[\r\n]+", data):
            return blank.end()
        if data.startswith(b"\x1b!?"):
            at_work = self.page is not None
            self._answer(bytes([_STATUS.get(self._fault, 0) | 0x20 * at_work | 0x80 * self.cooling]))
            return 3
        if found := _BITMAP.match(data):
            x, y, width, height = map(int, found.groups())
            end = found.end() + width * height
            if end <= len(data):
                self._image += ((x, y, width, height, data[found.end() : end]),)
            return end * (end <= len(data))
        line, ended, _ = data.partition(b"\n")
        if b"\x1b!?" in line:  # which acts at once, wherever it stands
            self._next(b"\x1b!?")
            self._buffer = data.replace(b"\x1b!?", b"", 1)
            return self._next(self._buffer)
        if ended:
            self._obey(line.strip())
        return (len(line) + 1) * bool(ended)

    def _answer(self, data):
        if not self.clone:
            self.say(data)

    def _obey(self, line):
        if size := re.fullmatch(rb"SIZE ([\d.]+) mm,([\d.]+) mm", line):
            self._size = tuple(map(float, size.groups()))
        elif line.startswith(b"DENSITY "):
            self.densities.append(int(line.split()[1]))
        elif line == b"CLS":
            self._image = ()
        elif line.startswith(b"SET REPRINT "):
            self._reprints = line.endswith(b"ON")
        elif line == b'OUT GETSETTING$("SYSTEM","INFORMATION","DPI")':
            self._answer(b"%d\r\n" % self.dpi)
        elif line == b"PRINT 1,1":
            self._reading.append((self._size, self._image))
            self.after(self.reading_time, self._has_read)
        elif not line.startswith(_SETTINGS):
            self.unknown.append(line)

    def _has_read(self):
        if self._reading:
            self.pages.append(self._reading.pop(0))
            self.start()

    def stopped(self, page):
        if page and self._reprints:
            self.pages.appendleft(page)

    def forget(self):
        super().forget()
        self._image, self._reading = (), []
