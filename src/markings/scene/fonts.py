"""Font files to glyph outlines, and the choice of a font for each character.

Outlines are in *outline units*: a capital is CAP of them high, and y runs downward from the baseline.
"""

import os
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb

from markings.messages import InputError, Message, Problem
from markings.scene.items import Box, Point
from markings.storage.home import DATA, at_setting, home, list_setting

CAP = 1000  # the height of a capital, in outline units
_NOTO_CAP = 0.714  # the height of Noto's capitals in ems, which is assumed for a font that has no H
_TAILED_LETTERS = "gjpqy"
_RAISED_TAIL = 55  # outline units that a raised letter's tail still reaches below the baseline

# The fonts that a Text can name, by what each is for.
WALL = "wall"  # the large letters of a mark on a wall
WORDS = "words"  # the hazards and other smaller lettering of such a mark
ROWS = "rows"  # the rows under a worksite's ID
LABEL = "label"
NUMBER = "number"  # the number on a tag
PROSE = "prose"


class Font(NamedTuple):
    """A bundled font file, and how its letters are altered for one use."""

    file: str  # its name in fonts/, without .ttf
    features: tuple[tuple[str, bool], ...] = (("liga", False),)  # OpenType features, each on or off
    raises_tails: bool = False  # whether g, j, p, q and y are made lower, so as to stand almost on the baseline
    letter_gap: float = 0  # outline units added after each letter
    date_gap: float = 0  # those added between a digit and a capital, so that 20Oct is not read as 200ct
    team_gap: float = 0  # those added before the digits of a 2027 team, so that AUS01 is not read as AUSO1


# Paint spreads under a stencil. So a zero on a wall is plain, as a slash or a dot would fill it in, and gaps part it
# from the letter O. For the same reason, lettering of 100 mm or less is lighter and more open than the ID.
_FOR_PAINT = Font("BarlowCondensed-SemiBold", letter_gap=25, team_gap=170)

FONTS = {
    WALL: Font("BarlowCondensed-Bold", team_gap=120),
    WORDS: _FOR_PAINT,
    # Four 100 mm rows under a 400 mm ID are only 20 mm apart, which the tails in Apr, May, Aug and Sep would fill.
    ROWS: _FOR_PAINT._replace(raises_tails=True, date_gap=170),
    LABEL: Font("AtkinsonHyperlegibleNext-Bold"),
    # Digits of one width with no kerning, so that every tag of a run has the same layout.
    NUMBER: Font("AtkinsonHyperlegibleNext-Bold", features=(("liga", False), ("tnum", True), ("kern", False))),
    PROSE: Font("AtkinsonHyperlegibleNext-Regular"),
}

_BUNDLED_FALLBACKS = ("NotoSans", "NotoSansArabic", "NotoSansHebrew", "NotoSansDevanagari", "NotoSansThai")
_SYSTEM_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    "~/.local/share/fonts",
    "~/.fonts",
    "~/Library/Fonts",
    "~/AppData/Local/Microsoft/Windows/Fonts",
)


class Segment(NamedTuple):
    """One step of an outline, as in an SVG path."""

    verb: str  # "M" moves, "L" draws a line, "C" draws a cubic curve, and "Z" closes the contour
    coordinates: tuple[float, ...]  # x and y of each point in turn, in outline units


class Face:
    """An opened font file, which gives the outlines of its glyphs. A glyph is named by its number in the file."""

    of_system = False  # whether it was found among this machine's fonts, which another machine may lack

    def __init__(self, path: Path, raises_tails: bool = False) -> None:
        self.path = path
        self.font = hb.Font(hb.Face(hb.Blob.from_file_path(str(path))))
        self.scale = CAP / self._capital_height()  # outline units for each of the file's own
        self.extents = cache(self._measure)
        self._raised_glyphs = {self.glyph_for(letter) for letter in _TAILED_LETTERS if raises_tails}
        self._outlines: dict[int, tuple[Segment, ...]] = {}

    def glyph_for(self, character: str) -> int | None:
        """Return the glyph that the font maps a character to, or None if it has none."""
        glyph: int | None = self.font.get_nominal_glyph(ord(character))
        return glyph

    def has(self, text: str) -> bool:
        """Return whether the font has every character of the text. Invisible format characters need no glyph."""
        return all(self.glyph_for(character) or unicodedata.category(character) == "Cf" for character in text)

    def outline(self, glyph: int) -> tuple[Segment, ...]:
        """Return the glyph's contours, to be filled by the non-zero rule. A space has none."""
        if glyph not in self._outlines:
            pen = _Pen(self.scale, self._heights_of(glyph))
            self.font.draw_glyph_with_pen(glyph, pen)
            self._outlines[glyph] = tuple(pen.segments)
        return self._outlines[glyph]

    def _capital_height(self) -> float:
        """Return the height of H, in the file's own units."""
        capital = self.glyph_for("H")
        height = self.font.get_glyph_extents(capital).y_bearing if capital else 0
        return float(height or _NOTO_CAP * self.font.face.upem)

    def _heights_of(self, glyph: int) -> Callable[[float], float]:
        """Return the function that gives each y of a glyph as it is drawn. A raised glyph keeps its top."""
        natural = self._natural_extents(glyph)
        if glyph not in self._raised_glyphs:
            return lambda y: y
        share = (_RAISED_TAIL - natural.top) / natural.height
        return lambda y: natural.top + (y - natural.top) * share

    def _natural_extents(self, glyph: int) -> Box:
        # HarfBuzz's y runs upward, and its height is negative.
        left, top, width, height = (value * self.scale for value in self.font.get_glyph_extents(glyph))
        return Box(left, -top, left + width, -top - height)

    def _measure(self, glyph: int) -> Box | None:
        """Return the box around the glyph's ink in outline units, or None if it has no ink. `extents` caches this."""
        natural = self._natural_extents(glyph)
        if not natural.width:
            return None
        return natural._replace(bottom=self._heights_of(glyph)(natural.bottom))


class _SystemFace(Face):
    """A font that is installed on this machine, and is neither bundled nor named in the settings."""

    of_system = True


class _Pen:
    """Records an outline as lines and cubic curves. HarfBuzz calls the methods, by the names of the pen protocol."""

    def __init__(self, scale: float, drawn_y: Callable[[float], float]) -> None:
        self.segments: list[Segment] = []
        self._scale = scale
        self._drawn_y = drawn_y
        self._current: Point = (0.0, 0.0)  # in the file's own units

    def moveTo(self, point: Point) -> None:
        """Start a contour."""
        self._add("M", point)

    def lineTo(self, point: Point) -> None:
        """Add a straight line."""
        self._add("L", point)

    def curveTo(self, *points: Point) -> None:
        """Add a cubic curve, given its two control points and its end."""
        self._add("C", *points)

    def qCurveTo(self, control: Point, end: Point) -> None:
        """Add a quadratic curve as the cubic one of the same shape, since PDF has no quadratic curves."""
        self._add("C", _two_thirds_toward(self._current, control), _two_thirds_toward(end, control), end)

    def closePath(self) -> None:
        """End the contour at its start."""
        self._add("Z")

    def _add(self, verb: str, *points: Point) -> None:
        """Record a segment, turning its points from the file's own units into outline units."""
        coordinates: list[float] = []
        for file_x, file_y in points:
            x = file_x * self._scale
            y = self._drawn_y(-file_y * self._scale)
            coordinates += (round(x, 1) + 0.0, round(y, 1) + 0.0)  # adding 0.0 turns -0.0 into 0.0
        self.segments.append(Segment(verb, tuple(coordinates)))
        if points:
            self._current = points[-1]


def _two_thirds_toward(start: Point, target: Point) -> Point:
    start_x, start_y = start
    target_x, target_y = target
    return (start_x + 2 * target_x) / 3, (start_y + 2 * target_y) / 3


@cache
def _open_face(path: Path, raises_tails: bool = False) -> Face:
    return Face(path, raises_tails)


@cache
def primary_face(font: str) -> Face:
    """Return the face that is tried first for a font named in FONTS."""
    style = FONTS[font]
    path = DATA / "fonts" / f"{style.file}.ttf"
    return _open_face(path, style.raises_tails)


def bundled_fallback(text: str) -> Face | None:
    """Return the first bundled Noto face that has all of the text, or None if none has."""
    for name in _BUNDLED_FALLBACKS:
        face = _open_face(DATA / "fonts" / f"{name}-Bold.ttf")
        if face.has(text):
            return face
    return None


def outside_fallback(text: str) -> Face | None:
    """Return a face that draws the text, from the `fonts` setting or else from the system, or None if none does.

    Raise InputError on reaching a name in the setting that is not a font file.
    """
    for name in list_setting("fonts"):
        path = home() / Path(name).expanduser()
        if not path.is_file() or not _open_face(path).font.face.glyph_count:
            fault = Message(
                "not-font", "{name!q} is not a font file. Give the path of a .ttf, .otf or .ttc file.", name=name
            )
            raise InputError(Problem(fault, at_setting("fonts")))
        face = _open_face(path)
        if _draws(face, text):
            return face
    return _system_fallback(text)


def _draws(face: Face, text: str) -> bool:
    """Return whether the face has the text, and an outline for its first character.

    Colour emoji fonts map characters that they have no outline for.
    """
    if not face.has(text):
        return False
    first_glyph = face.glyph_for(text[0]) or 0  # 0 is every font's glyph for a missing character
    return bool(face.outline(first_glyph))


@lru_cache(4096)
def _system_fallback(text: str) -> Face | None:
    for face in _system_faces():
        if _draws(face, text):
            return face
    return None


@cache
def _system_faces() -> list[Face]:
    """Return the machine's usable fonts, in the order in which they are tried."""
    paths = [path for path in _system_font_files() if _is_usable(path)]
    return [_SystemFace(path) for path in sorted(paths, key=_preference)]


def _is_usable(path: Path) -> bool:
    if "lastresort" in path.name.lower():  # LastResort draws a box for every character
        return False
    return os.access(path, os.R_OK) and path.is_file() and path.stat().st_size > 0


def _preference(path: Path) -> tuple[bool, bool, str]:
    """Return a sort key that puts bold fonts first, and then sans-serif ones, as the bundled fallbacks are both."""
    name = path.name.lower()
    return "bold" not in name, "sans" not in name, str(path)


def _system_font_files() -> Iterator[Path]:
    """Yield each font file in the usual folders of Linux, macOS and Windows."""
    folders = list(_SYSTEM_FOLDERS)
    if "WINDIR" in os.environ:
        folders.append(os.path.join(os.environ["WINDIR"], "Fonts"))
    for folder in folders:
        for path in Path(os.path.expanduser(folder)).rglob("*"):
            if path.suffix.lower() in (".ttf", ".otf", ".ttc"):
                yield path
