"""A scene: immutable shapes, text and barcodes, in millimetres from the top-left corner. Colours are #rrggbb."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from markings.scene.pictures import Bitmap

Point = tuple[float, float]
Contour = tuple[Point, ...]  # a closed line: its last point is joined to its first
Symbology = Literal["qr", "datamatrix"]
Matrix = tuple[float, float, float, float, float, float]  # a, b, c, d, e and f, as in PDF and SVG

BLACK = "#000000"
WHITE = "#ffffff"
GREY = "#777777"
CUT = "#ff0000"  # of a line that an engraver cuts through
CUT_STROKE = 0.1  # mm, the width of that line
IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
MM_PER_INCH = 25.4
POINTS_PER_MM = 72 / MM_PER_INCH


class Box(NamedTuple):
    """An upright rectangle, given by its edges. Since y runs downward, `top` is less than `bottom`."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        """Return the distance from the left edge to the right."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """Return the distance from the top edge to the bottom."""
        return self.bottom - self.top

    @property
    def sides(self) -> tuple[float, float]:
        """Return the width and the height."""
        return self.width, self.height

    @property
    def contour(self) -> Contour:
        """Return the corners, clockwise from the top left."""
        return ((self.left, self.top), (self.right, self.top), (self.right, self.bottom), (self.left, self.bottom))

    def overlaps(self, other: "Box") -> bool:
        """Return whether the two boxes overlap. Those that only touch do not."""
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def within(self, other: "Box") -> "Box":
        """Return the part of this box that is inside the other. If they lie apart, its width or height is negative."""
        return Box(
            max(self.left, other.left),
            max(self.top, other.top),
            min(self.right, other.right),
            min(self.bottom, other.bottom),
        )

    def shifted(self, across: float, down: float) -> "Box":
        """Return the box moved to the right and down."""
        return Box(self.left + across, self.top + down, self.right + across, self.bottom + down)

    def grown(self, by: float) -> "Box":
        """Return the box with each edge moved outward, or inward if `by` is negative."""
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)


class Shape(NamedTuple):
    """Closed contours, which are either filled by the even-odd rule or outlined."""

    contours: tuple[Contour, ...]
    color: str
    stroke: float = 0  # the width of the outline; 0 fills the shape instead


class Text(NamedTuple):
    """One line of text. `x` and `y` are its origin, at the left end of its baseline."""

    text: str
    font: str  # a name in fonts.FONTS
    x: float
    y: float
    height: float  # of a capital
    color: str
    squeeze: float = 1  # its width, as a share of its natural width
    search: str | None = None  # what a search of the PDF finds here; None means the text itself


class Qr(NamedTuple):
    """A QR code or a Data Matrix, from the corner of its top-left module. The layout keeps its quiet zone clear."""

    value: str
    x: float
    y: float
    module: float  # the side of one square
    symbology: Symbology = "qr"


class Picture(NamedTuple):
    """A bitmap, stretched to fill a box."""

    bitmap: Bitmap
    box: Box


class Code128(NamedTuple):
    """A Code 128 barcode, from the top-left corner of its first bar. The layout keeps its quiet zones clear."""

    value: str
    x: float
    y: float
    module: float  # the width of the narrowest bar
    height: float
    set_b: bool = False  # whether it keeps to code set B; see `codes.code128`


class Group(NamedTuple):
    """Items that are moved, scaled or turned as one."""

    items: "tuple[Item, ...]"
    matrix: Matrix = IDENTITY
    clip: Box | None = None  # only what is inside it is drawn; it is in the items' own coordinates
    shared: bool = False  # it recurs on many pages, so a PDF stores it once


Item: TypeAlias = Shape | Text | Qr | Code128 | Picture | Group


class Scene(NamedTuple):
    """A drawing of a given size. Later items are drawn over earlier ones."""

    width: float
    height: float
    items: tuple[Item, ...]
    margin: float = 0  # blank on all four sides, and may be left off when the scene is placed on paper
    unbroken: Box | None = None  # a part that is not to be split between tiles

    @property
    def content(self) -> Box:
        """Return the box inside the margin."""
        return Box(0, 0, self.width, self.height).grown(-self.margin)


class Cut(NamedTuple):
    """The closed lines along which a cutter makes a stencil."""

    frame: Contour  # the outline of the sheet
    openings: tuple[Contour, ...]


class Engraving(NamedTuple):
    """The closed lines of one or more plates, for a laser or an engraver."""

    cuts: tuple[Contour, ...]  # holes first, and then outlines
    marks: tuple[Contour, ...]  # round all that is marked on the surface, which the even-odd rule fills


class Page(NamedTuple):
    """A scene on its paper."""

    scene: Scene
    name: str
    part: str = ""  # which of a mark's several pages it is, such as a tile or their map
    cut: Cut | None = None  # only a stencil has one
    exact: bool = False  # it has a measuring scale, so it must be printed at true size
    engraving: Engraving | None = None  # only a page of plates has one
    is_trial: bool = False  # it only tries a printer, so no harm is done if it is lost or comes out twice
    darkness: int | None = None  # a test strip's label is printed at this, whatever the printer's setting


def moved(items: Iterable[Item], x: float, y: float, scale: float = 1) -> Group:
    """Return the items as a group that is scaled about its origin, and has that origin at (x, y)."""
    return Group(tuple(items), (scale, 0, 0, scale, x, y))


def turned(scene: Scene) -> Scene:
    """Return the scene turned a quarter turn clockwise."""
    quarter_turn = (0, 1, -1, 0, scene.height, 0)
    group = Group(scene.items, quarter_turn)
    return Scene(width=scene.height, height=scene.width, items=(group,), margin=scene.margin)


def transform(matrix: Matrix, point: Point) -> Point:
    """Return where the matrix puts the point."""
    a, b, c, d, e, f = matrix
    x, y = point
    return (a * x + c * y + e, b * x + d * y + f)


def enclosing(points: Iterable[Point]) -> Box:
    """Return the smallest box around the points. There must be at least one."""
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))
