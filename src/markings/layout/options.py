"""The layout options that the CLI, the library and HTTP share."""

import math
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from markings.drawing.style import ORANGE, RED
from markings.media.paper import PAPERS, Paper
from markings.media.stock import find_stock, usable_stocks
from markings.messages import FieldError, Message, notify, option
from markings.scene.items import WHITE
from markings.validation.controls import about, controls
from markings.validation.model import Flag, LowerCase, MayBeSize, Model, NotBoolean, SizeText, Typed, parse_positions

MIN_BRIDGE = 3  # mm
_MIN_CONTRAST = 3  # WCAG 2, for large text and graphics
_PAINTS = {"orange": ORANGE, "red": RED}  # these names mean the marks' own colours, not those of CSS
_CONFLICTS = (  # pairs of options that cannot go together
    ("fit", "tile"),
    ("fit", "sheet"),
    ("tile", "sheet"),
    ("fit", "label"),
    ("stencil", "sheet"),
    ("stencil", "background"),
    ("engrave", "stencil"),
    ("engrave", "fit"),
    ("engrave", "tile"),
)


def _check_sheet(name: str) -> str:
    """Return the name unchanged, or raise FieldError unless it is that of a stock or a paper."""
    find_stock(name)
    return name


def _parse_color(text: str) -> str:
    """Return a colour's name or code as #rrggbb, or raise FieldError."""
    from PIL import ImageColor  # here, so that a command with no colour starts without Pillow

    name = text.strip().lower()
    try:
        channels = ImageColor.getrgb(_PAINTS.get(name, name))
    except ValueError:
        channels = None
    # Pillow also takes a fourth channel for transparency, and values such as rgb(300,0,0).
    if not channels or len(channels) != 3 or max(channels) > 255:
        fault = Message(
            "not-colour",
            "{text!q} is not a colour. Write a name such as black, or a code such as #f25400.",
            text=text,
        )
        raise FieldError(fault)
    return "#{:02x}{:02x}{:02x}".format(*channels)


def _parse_cells(value: object) -> object:
    """Return the numbers in a text such as "1,2,5-7", and any other value unchanged."""
    return parse_positions(value) if isinstance(value, str) else value


def _split_offset(value: object) -> object:
    """Return the two parts of a text such as "1.5,-0.5", and any other value unchanged."""
    if not isinstance(value, str):
        return value
    if value.count(",") != 1:
        fault = Message(
            "not-offset", "{value!q} is not an offset. Write right,down in mm, such as 1.5,-0.5.", value=value
        )
        raise FieldError(fault)
    return value.replace("\N{MINUS SIGN}", "-").split(",")


def sheet_names() -> list[str]:
    """Return the names to offer for `sheet`: the two usual papers, and every usable stock."""
    return ["a4", "letter", *usable_stocks()]


StockName = Annotated[Typed, LowerCase, MayBeSize, AfterValidator(_check_sheet)]
Color = Annotated[Typed, AfterValidator(_parse_color)]
Bridge = Annotated[float, Field(ge=MIN_BRIDGE, le=50), NotBoolean]
Cell = Annotated[int, Field(ge=1, le=1000), NotBoolean]
Shift = Annotated[float, Field(ge=-10, le=10), NotBoolean]
Offset = Annotated[tuple[Shift, Shift], BeforeValidator(_split_offset)]


class Layout(Model):
    """How marks go onto pages. With nothing set, each page is one mark at true size. Lengths are in mm."""

    label: SizeText | None = about(
        "Label size", "A label size in mm, such as 100x62.", None, metavar="WxH", example="100x62", on_roll=True
    )
    fit: Paper | None = about(
        "Fit on one page",
        "Reduce to one page: a4, a3, letter, tabloid or WxH.",
        None,
        metavar="PAPER",
        choices=lambda: PAPERS,
    )
    tile: Paper | None = about(
        "Tiles at true size", "Keep true size over many pages.", None, metavar="PAPER", choices=lambda: PAPERS
    )
    overlap: Annotated[float, Field(ge=5, le=50), NotBoolean] | None = about(
        "Overlap, mm", "How far tiles overlap; 10 unless given.", None, metavar="MM", example="10", needs="tile"
    )
    sheet: StockName | None = about(
        "Sticker sheet",
        "A sticker stock such as avery-l7165, or plain a4 or letter.",
        None,
        metavar="STOCK",
        choices=sheet_names,
    )
    start: Cell = about("First free cell", "The first free cell of the first sheet.", 1, example="1", needs="sheet")
    used: Annotated[tuple[Cell, ...], Field(max_length=1000), BeforeValidator(_parse_cells)] = about(
        "Used cells",
        "The cells of the first sheet that are gone, such as 1,2,5-7.",
        (),
        metavar="CELLS",
        example="1,2,5-7",
        needs="sheet",
        shape="text",
    )
    offset: Offset | None = about(
        "Offset x,y in mm",
        "Move a sheet's print right and down, in mm.",
        None,
        metavar="X,Y",
        example="0,0",
        needs="sheet",
    )
    stencil: Flag = about("Stencil", "Make cut lines, with bridges.", False)
    bridge: Bridge | None = about(
        "Bridges, mm", "The width of a stencil's bridges, 3 or more.", None, metavar="MM", needs="stencil"
    )
    outline: Flag = about(
        "Outlines only, to save toner", "Draw a stencil's openings as outlines, to save toner.", False, needs="stencil"
    )
    engrave: Flag = about("Metal plate", "Make a tag's lines to cut and to mark, for a laser or an engraver.", False)
    color: Color | None = about(
        "Colour",
        "The paint: a name, or a code such as #f25400.",
        None,
        metavar="COLOR",
        example="#f25400",
        on_roll=True,
    )
    background: Color | None = about("Background", "A colour behind a wall mark.", None, metavar="COLOR")
    dpi: Annotated[int, Field(ge=10, le=1200), NotBoolean] | None = about(
        "Dots an inch", "The dots an inch of a PNG, and the grid that barcodes keep to.", None, example="300"
    )

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        for one, other in _CONFLICTS:
            check_not_both(self, one, other)
        self._check_needed_options()
        self._check_label_on_stock()
        self._note_poor_contrast()
        return self

    def _check_needed_options(self) -> None:
        """Raise FieldError if an option is set without the one that it needs."""
        for name in self.model_dump(exclude_defaults=True):
            needed = controls(Layout)[name].hints.needs
            if needed and not getattr(self, needed):
                fault = Message(
                    "option-needs-another",
                    "{name} works only with {needed}. Add {needed}, or leave {name} out.",
                    name=option(name),
                    needed=option(needed),
                )
                raise FieldError(fault, name)

    def _check_label_on_stock(self) -> None:
        """Raise FieldError if sticker stock is given with a label size, or for plates. Plain paper may have either."""
        if self.engrave and self.sheet and find_stock(self.sheet):
            fault = Message(
                "engrave-on-stickers",
                "{sheet!q} is sticker stock. Give the blank's size, such as 300x200.",
                sheet=self.sheet,
            )
            raise FieldError(fault, "sheet")
        if self.label and self.sheet and find_stock(self.sheet):
            fault = Message(
                "stock-has-size",
                "{sheet!q} has its own label size. Leave `label` out, or use plain paper.",
                sheet=self.sheet,
            )
            raise FieldError(fault, "label")

    def _note_poor_contrast(self) -> None:
        """Give a note if the chosen colours are hard to tell apart. A stencil's colour is only a guide to cut by."""
        if self.stencil or not (self.color or self.background):
            return
        color = self.color or ORANGE
        background = self.background or WHITE
        contrast = _contrast_ratio(color, background)
        if contrast < _MIN_CONTRAST:
            note = Message(
                "poor-contrast",
                "{color} on {background} has poor contrast, {light:.1f}:1. Aim for {min_contrast}:1.",
                color=color,
                background=background,
                light=contrast,
                min_contrast=_MIN_CONTRAST,
            )
            notify(note)

    def options_not_for_rolls(self) -> list[str]:
        """Return the options given that a label printer cannot heed.

        That is each one that is not declared `on_roll`, so an option which is added later is never ignored in silence.
        One that only refines another, as `start` does `sheet`, is not named beside that other.
        """
        declared = controls(Layout)
        unheeded = [name for name in self.model_dump(exclude_defaults=True) if not declared[name].hints.on_roll]
        return [name for name in unheeded if declared[name].hints.needs not in unheeded]

    def free_cells(self, count: int) -> list[int]:
        """Return the numbers, from 1, of the cells that can be printed on in a first sheet of `count` cells.

        Raise FieldError if `start` or `used` names a cell that the sheet does not have, or if none is left.
        """
        last_named = max((self.start, *self.used))
        if last_named > count:
            fault = Message(
                "no-such-cell",
                "This sheet has no cell {last}. Give `start` and `used` cells from 1 to {count}.",
                last=last_named,
                count=count,
            )
            raise FieldError(fault)
        free = [number for number in range(self.start, count + 1) if number not in self.used]
        if not free:
            fault = Message(
                "no-free-cell",
                "`start` and `used` leave no free cell on the first sheet. Take a new sheet, and leave them out.",
            )
            raise FieldError(fault)
        return free


def check_not_both(options: Model, one: str, other: str) -> None:
    """Raise FieldError, placed at the field `other`, if both of the named options are set."""
    if getattr(options, one) and getattr(options, other):
        fault = Message(
            "options-conflict",
            "{one} and {other} cannot go together. Choose one.",
            one=option(one),
            other=option(other),
        )
        raise FieldError(fault, other)


def _contrast_ratio(color: str, background: str) -> float:
    """Return WCAG 2's contrast ratio of two #rrggbb colours, from 1 to 21."""
    darker, lighter = sorted((_luminance(color), _luminance(background)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(color: str) -> float:
    """Return WCAG 2's relative luminance of a #rrggbb colour, from 0 for black to 1 for white."""
    red, green, blue = (_linear(channel / 255) for channel in bytes.fromhex(color.removeprefix("#")))
    return sum((0.2126 * red, 0.7152 * green, 0.0722 * blue))


def _linear(channel: float) -> float:
    """Return the light that an sRGB channel stands for. Both run from 0 to 1."""
    if channel <= 0.04045:
        return channel / 12.92
    return math.pow((channel + 0.055) / 1.055, 2.4)
