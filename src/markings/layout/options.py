"""The layout options that the CLI, the library and HTTP share."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from markings.drawing.style import ORANGE, RED
from markings.layout.paper import Paper
from markings.layout.stock import find_stock
from markings.marks.model import Flag, LowerCase, Model, NotBoolean, Size, Typed, parse_positions
from markings.problems import FieldError, notify, quote
from markings.scene.items import WHITE

MIN_BRIDGE = 3  # mm
_MIN_CONTRAST = 3  # WCAG 2, for large text and graphics


def _sheet(name: str) -> str:
    find_stock(name)
    return name


def _color(text: str) -> str:
    from PIL import ImageColor

    name = text.strip().lower()
    try:
        channels = ImageColor.getrgb({"orange": ORANGE, "red": RED}.get(name, name))
    except ValueError:
        channels = None
    if not channels or len(channels) != 3 or max(channels) > 255:
        raise ValueError(f"{quote(text)} is not a colour. Write a name such as black, or a code such as #f25400.")
    return "#{:02x}{:02x}{:02x}".format(*channels)


def _cells(value: object) -> object:
    return parse_positions(value) if isinstance(value, str) else value


def _pair(value: object) -> object:
    if isinstance(value, str) and value.count(",") != 1:
        raise ValueError(f"{quote(value)} is not an offset. Write right,down in mm, such as 1.5,-0.5.")
    return value.replace("−", "-").split(",") if isinstance(value, str) else value


Sheet = Annotated[Typed, LowerCase, AfterValidator(_sheet)]
Color = Annotated[Typed, AfterValidator(_color)]
Bridge = Annotated[float, Field(ge=MIN_BRIDGE, le=50), NotBoolean]
Cell = Annotated[int, Field(ge=1, le=1000), NotBoolean]
Shift = Annotated[float, Field(ge=-10, le=10), NotBoolean]
Offset = Annotated[tuple[Shift, Shift], BeforeValidator(_pair)]


class Layout(Model):
    """How marks go onto pages. With nothing set, each page is one mark at true size. Lengths are in mm."""

    label: Size | None = Field(default=None, description="Label size, such as 100x62.")
    fit: Paper | None = Field(default=None, description="Reduce each mark to one page of this paper.")
    tile: Paper | None = Field(default=None, description="Keep true size over many pages of this paper.")
    overlap: Annotated[float, Field(ge=5, le=50), NotBoolean] | None = Field(default=None, description="Of tiles; 10.")
    sheet: Sheet | None = Field(default=None, description="A sticker stock, or plain paper.")
    start: Cell = Field(default=1, description="The first free cell of the first sheet.")
    used: Annotated[tuple[Cell, ...], Field(max_length=1000), BeforeValidator(_cells)] = ()
    offset: Offset | None = Field(default=None, description="Move a sheet's print right and down.")
    stencil: Flag = False
    bridge: Bridge | None = None
    outline: Flag = Field(default=False, description="Draw a stencil's openings as outlines.")
    color: Color | None = None
    background: Color | None = None
    dpi: Annotated[int, Field(ge=10, le=1200), NotBoolean] | None = None

    @model_validator(mode="after")
    def _compatible(self) -> Self:
        clashes = [("fit", "tile"), ("fit", "sheet"), ("tile", "sheet"), ("fit", "label"), ("stencil", "sheet")]
        for one, other in [*clashes, ("stencil", "background")]:
            if getattr(self, one) and getattr(self, other):
                raise FieldError(f"{one} and {other} cannot go together. Choose one.", other)
        needs = {"overlap": "tile", "used": "sheet", "offset": "sheet", "bridge": "stencil", "outline": "stencil"}
        for option, needed in (needs | ({"start": "sheet"} if self.start > 1 else {})).items():
            if getattr(self, option) and not getattr(self, needed):
                raise FieldError(f"{option} works only with {needed}. Add {needed}, or leave {option} out.", option)
        if self.label and self.sheet and find_stock(self.sheet):
            raise FieldError(
                f"{quote(self.sheet)} has its own label size. Leave label out, or use plain paper.", "label"
            )
        if (self.color or self.background) and not self.stencil:
            color, background = self.color or ORANGE, self.background or WHITE
            dark, light = sorted(_luminance(each) + 0.05 for each in (color, background))
            if light / dark < _MIN_CONTRAST:
                notify(f"{color} on {background} has poor contrast, {light / dark:.1f}:1. Aim for {_MIN_CONTRAST}:1.")
        return self

    def free_cells(self, count: int) -> list[int]:
        """The cells of the first sheet that can be printed on, from 1."""
        if (last := max((self.start, *self.used))) > count:
            raise FieldError(f"This sheet has no cell {last}. Give start and used cells from 1 to {count}.")
        free = [number for number in range(self.start, count + 1) if number not in self.used]
        if not free:
            raise FieldError(
                "start and used leave no free cell on the first sheet. Take a new sheet, and leave them out."
            )
        return free


def _luminance(color: str) -> float:
    channels = (value / 255 for value in bytes.fromhex(color[1:]))
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))
