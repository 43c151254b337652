"""A proof of a template: one label in a printer's own dots, and whether its codes can be read from those dots."""

from typing import NamedTuple

import zxingcpp
from PIL import Image, ImageOps

from markings.documents import prepare
from markings.marks.parse import Raw
from markings.marks.template import Template, in_place_of_file
from markings.media.roll import Roll
from markings.messages import Place
from markings.output.raster import dots, png
from markings.storage.home import is_practice

_SAMPLE_NUMBER = "PM44-0025-A"
_SAMPLE_NAME = "Container 2"
_SYMBOLOGIES = {
    "qr": zxingcpp.BarcodeFormat.QRCode,
    "datamatrix": zxingcpp.BarcodeFormat.DataMatrix,
    "code128": zxingcpp.BarcodeFormat.Code128,
}
_WHITE_BORDER = 24  # dots, which stand for the backing around a label


class Proof(NamedTuple):
    """One label as it would print."""

    png: bytes
    width: float  # mm
    height: float
    dpi: int
    read: dict[str, int]  # how many of its codes were read rightly, by symbology
    designed: dict[str, int]  # and how many the template has


def proof_of(template: Template, roll: Roll, language: str) -> Proof:
    """Draw a template, which need not be saved, with a sample number. Raise InputError if it does not fit the roll."""
    kind, text = ("label", _SAMPLE_NAME) if template.spec.prefix else ("tag", _SAMPLE_NUMBER)
    mark = {"kind": kind, "id": text, "template": template.name, "language": language}
    with in_place_of_file(template):
        (page, _), *_ = prepare([Raw(mark, Place())]).pages(roll)
    picture = dots(page.scene, roll.dpi)
    designed: dict[str, int] = {template.spec.code: len(template.spec.qr)}
    if any(row.type == "code128" for row in template.spec.rows):
        designed["code128"] = 1
    ending = text[2:] if is_practice() else template.spec.prefix + text  # an exercise's codes begin otherwise
    read = {name: _count_readings(picture, _SYMBOLOGIES[name], ending) for name in designed}
    return Proof(png(picture, roll.dpi), page.scene.width, page.scene.height, roll.dpi, read, designed)


def _count_readings(picture: Image.Image, symbology: zxingcpp.BarcodeFormat, ending: str) -> int:
    on_backing = ImageOps.expand(picture.convert("L"), _WHITE_BORDER, 255)
    return sum(
        code.text.endswith(ending)
        for code in zxingcpp.read_barcodes(on_backing, formats=zxingcpp.BarcodeFormats(symbology))
    )
