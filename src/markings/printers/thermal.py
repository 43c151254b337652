"""What ZPL and TSPL printers share: a roll of any size, and the user's own heat, speed, sensor and offset."""

from PIL import Image

from markings.media.roll import Roll
from markings.messages import FieldError, Message
from markings.output.raster import dots
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.scene.items import MM_PER_INCH, Scene

_WHITE = 255


def thermal_roll(printer: Printer) -> Roll:
    """Return a ZPL or TSPL printer's roll, or raise FieldError unless its settings are whole and agree.

    Neither its resolution nor its labels' size can safely be guessed.
    """
    if printer.dpi not in (203, 300, 600):
        fault = Message(
            "dpi-needed", "The wrong resolution would scale every label. Give the printer's own: 203, 300 or 600."
        )
        raise FieldError(fault, "dpi")
    roll = printer.roll(printer.dpi)
    if not roll:
        fault = Message("media-needed", "The labels' size is needed. Write width x length in mm, such as 100x62.")
        raise FieldError(fault, "media")
    _check_sensing(printer, roll)
    # Only blank margin may be moved off the picture's edge.
    right, down = printer.offset or (0, 0)
    return roll._replace(margin=max(roll.margin, abs(right), abs(down)))


def _check_sensing(printer: Printer, roll: Roll) -> None:
    if not roll.length and printer.sensing in ("gap", "mark"):
        fault = Message(
            "nothing-to-sense",
            "{media!q} is a continuous roll, which has nothing to sense. Give the labels' length too, such as 100x62.",
            media=printer.media,
        )
        raise FieldError(fault, "sensing")
    if printer.gap == 0 and printer.sensing in ("gap", "mark"):
        fault = Message("no-gap", "A gap of 0 is a continuous roll. Give its height, or set `sensing` to none.")
        raise FieldError(fault, "gap")


def sensing_of(printer: Printer, roll: Roll) -> str | None:
    """Return how the printer is to find each label: gap, mark or none. None leaves it as it is set."""
    return printer.sensing if roll.length else "none"


def label_dots(scene: Scene, printer: Printer, roll: Roll) -> Image.Image:
    """Return a label at one bit a dot, moved by the printer's `offset` in whole dots.

    The picture itself is moved, so a position that the owner has set on the printer stays as it is.
    """
    image = dots(scene, roll.dpi)
    if not printer.offset:
        return image
    right, down = (int(length * roll.dpi / MM_PER_INCH) for length in printer.offset)
    moved = Image.new("1", image.size, _WHITE)
    moved.paste(image, (right, down))
    return moved


def other_dpi(reported: int | None, in_settings: int) -> Blocked:
    """Return the fault for a printer whose resolution is not the one in its settings."""
    detail = Message(
        "other-dpi", "it prints at {dpi} dpi, not {named}; set dpi = {dpi}", dpi=reported, named=in_settings
    )
    return Blocked("settings", detail)
