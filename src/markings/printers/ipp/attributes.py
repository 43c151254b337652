"""What a printer's attributes say of its faults, its paper, and the documents that it takes (RFC 8011 §5.4)."""

import re

from markings.media.paper import Size
from markings.printers.faults import Blocked
from markings.printers.ipp.message import Attributes, first_value
from markings.scene.items import MM_PER_INCH

PDF = "application/pdf"
PRINTER_ATTRIBUTES = [  # all that are asked for
    "printer-state", "printer-state-reasons", "printer-is-accepting-jobs", "document-format-supported",
    "print-scaling-supported", "media-ready", "media-source-supported", "printer-type", "device-uri",
    "pwg-raster-document-resolution-supported", "pwg-raster-document-type-supported", "urf-supported",
]  # fmt: skip

# Values of printer-state
_IDLE = 3
_STOPPED = 5

_REASON_BY_PATTERN = {  # of printer-state-reasons; the first that matches is reported
    "(cover|door|interlock)-open": "cover-open",
    "media-(empty|needed)|input-tray-missing": "no-media",
    "media-jam": "jam",
    "(toner|marker-supply)-empty": "no-ribbon",
    "offline(-report)?|shutdown": "offline",
    "paused|moving-to-paused": "paused",
}
# A medium's name ends in its size, as in iso_a4_210x297mm (PWG 5101.1).
_SIZE_IN_NAME = re.compile(r"_(?P<width>\d+(?:\.\d+)?)x(?P<height>\d+(?:\.\d+)?)(?P<unit>mm|in)$")


def is_cups_queue(attributes: Attributes) -> bool:
    """Return whether these come from cupsd, which stands between us and a printer."""
    return "printer-type" in attributes


def cups_waits_for_printer(attributes: Attributes) -> bool:
    """Return whether a CUPS queue calls a job complete only on its printer's word.

    Only CUPS's IPP backend does. The others are done as soon as the bytes have left.
    """
    return str(first_value(attributes, "device-uri")).startswith("ipp")


def printer_fault(attributes: Attributes) -> Blocked | None:
    """Return what stops the printer, or None if nothing does."""
    state = attributes.get("printer-state")
    if is_cups_queue(attributes) and state == [_IDLE]:
        return None  # cupsd keeps a reason until its next job, so an idle queue's reasons are about the last one
    keywords = [str(keyword) for keyword in attributes.get("printer-state-reasons", ())]
    for pattern, reason in _REASON_BY_PATTERN.items():
        # A keyword may end in how grave it is. One that ends in -warning stops nothing.
        if any(re.fullmatch(f"(?:{pattern})(?:-error)?", keyword) for keyword in keywords):
            return Blocked(reason)
    for keyword in keywords:
        if keyword.endswith("-error"):
            safe_to_show = re.sub(r"[^\w-]", "", keyword)
            return Blocked("fault", safe_to_show)
    if state == [_STOPPED]:
        return Blocked("paused")
    return None


def loaded_papers(attributes: Attributes) -> list[Size]:
    """Return each size in mm that can be printed on now. The list is empty if the printer cannot say."""
    if is_cups_queue(attributes):  # cupsd makes its answer up from the locale
        return []
    trays = attributes.get("media-source-supported", ())
    if "manual" in trays or "by-pass-tray" in trays:  # it asks for what it lacks, as for sticker sheets
        return []
    sizes = []
    for name in attributes.get("media-ready", ()):
        if match := _SIZE_IN_NAME.search(str(name)):
            mm_per_unit = MM_PER_INCH if match["unit"] == "in" else 1
            sizes.append((float(match["width"]) * mm_per_unit, float(match["height"]) * mm_per_unit))
    return sizes


def takes_format(attributes: Attributes, media_type: str) -> bool:
    """Return whether the printer takes documents of a type, such as "application/pdf"."""
    return media_type in attributes.get("document-format-supported", ())


def promises_true_size(attributes: Attributes) -> bool:
    """Return whether the printer says that it can print with no scaling."""
    return "none" in attributes.get("print-scaling-supported", ())


def takes_unscaled_pdf(attributes: Attributes) -> bool:
    """Return whether the printer takes PDF, and either promises true size or says nothing of scaling."""
    always_scales = "print-scaling-supported" in attributes and not promises_true_size(attributes)
    return takes_format(attributes, PDF) and not always_scales
