"""A Brother P-touch, from the Raster Command References of the PT-P750W and PT-P900. Its flows are the QL's."""

import io
import os
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from brother_label.reader import BrotherQLReader
from PIL import Image, ImageOps

from support.emulators.brother import Brother

_MODELS = {"PT-P750W": (b"0h", 180), "PT-P710BT": (b"0v", 180), "PT-P900W": (b"0o", 360)}


class PTouch(Brother):
    """`kind`, `colour` and `ink` are the cassette's codes: laminated, and black on white, unless changed."""

    def __init__(self, transport="tcp", roll="24", model="PT-P750W", **options):
        super().__init__(transport, roll, **options)
        self.model, (self._code, self.dpi) = model, _MODELS[model]
        self.kind, self.colour, self.ink = 0x01, 0x01, 0x08

    def settings(self, **more):
        return super().settings(**{"driver": "brother-pt", "model": self.model} | more)

    @staticmethod
    def picture(label, dpi):
        """With the millimetres of tape that no pin reaches."""
        with tempfile.TemporaryDirectory() as folder:
            reader = BrotherQLReader(io.BytesIO(label))
            reader.filename_fmt = os.path.join(folder, "{counter}.png")
            with redirect_stdout(io.StringIO()):
                reader.analyse()
            (path,) = Path(folder).iterdir()
            return ImageOps.expand(Image.open(io.BytesIO(path.read_bytes())).convert("L"), dpi // 13, 255)

    def frame(self, kind=0, changes=()):
        frame = bytearray(super().frame(kind, changes))
        frame[3:5], frame[24], frame[25] = self._code, self.colour, self.ink
        frame[11] = self.kind if frame[11] else 0
        return bytes(frame)

    @staticmethod
    def _length(data, at):
        if data[at : at + 1] != b"G":
            return Brother._length(data, at)
        size = 3 + int.from_bytes(data[at + 1 : at + 3], "little")
        return size if at + size <= len(data) else 0

    def _obey(self, command):
        self._rows += command[:1] in (b"G", b"Z")
        super()._obey(command)
