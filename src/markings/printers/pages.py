"""What the printers of pages share: which papers there are, and which way up a page goes in. Sizes are in mm."""

from markings.media.paper import PAPERS, Size
from markings.media.roll import Roll
from markings.messages import InputError, Message
from markings.printers.settings import Printer
from markings.scene.items import Scene, turned

DEFAULT_DPI = 300  # for laying labels out, where the settings give no resolution and the driver needs none
PWG_MEDIA_NAMES = {  # PWG 5101.1
    "a6": "iso_a6_105x148mm",
    "a5": "iso_a5_148x210mm",
    "a4": "iso_a4_210x297mm",
    "a3": "iso_a3_297x420mm",
    "letter": "na_letter_8.5x11in",
    "legal": "na_legal_8.5x14in",
    "tabloid": "na_ledger_11x17in",
}


def same_size(one: Size, other: Size) -> bool:
    """Return whether two sizes agree to within 1 mm, whichever way round each is."""
    sides = zip(sorted(one), sorted(other), strict=True)
    return all(abs(side - other_side) < 1 for side, other_side in sides)


def paper_name(size: Size) -> str | None:
    """Return the name of the printer's paper that has a size, such as "a4", or None if there is none."""
    for paper in PWG_MEDIA_NAMES:
        if same_size(size, PAPERS[paper]):
            return paper
    return None


def upright(scene: Scene, roll: Roll | None) -> Scene:
    """Return a page turned to portrait, as paper is fed. A label is left alone, as it was laid out for its roll."""
    if not roll and scene.width > scene.height:
        return turned(scene)
    return scene


def media_size(scene: Scene, roll: Roll | None) -> Size:
    """Return the size of the paper or label to ask the printer for, given an upright page."""
    if roll and roll.length:
        return scene.width, roll.length
    return scene.width, scene.height


def check_paper(scene: Scene, printer: Printer, roll: Roll | None) -> None:
    """Raise InputError unless a page is the size of the printer's paper, or of any paper if the settings name none."""
    if roll:
        return
    size = (scene.width, scene.height)
    if printer.media in PAPERS:
        if same_size(size, PAPERS[printer.media]):
            return
    elif paper_name(size):
        return
    fault = Message(
        "not-printers-paper",
        "A {width:.0f} × {height:.0f} mm page is not this printer's paper, and nothing is scaled "
        "unasked. Use `fit` {paper}, `tile` {paper}, or `sheet` with {paper} or a stock of that "
        "size.",
        width=scene.width,
        height=scene.height,
        paper=printer.media or "a4",
    )
    raise InputError(fault)


def other_paper(loaded: Size, needed: Size) -> Message:
    """Return the detail for a printer that has one size of paper in, when a page needs another."""
    return Message(
        "other-paper", "{present} is in, {needed} is needed", present=format_size(loaded), needed=format_size(needed)
    )


def format_size(size: Size) -> str:
    """Return a size as the setting `media` has it, such as "100x62"."""
    width, height = size
    return f"{width:.0f}x{height:.0f}"
