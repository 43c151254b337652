"""Scenes to PDF, on ReportLab's canvas.

Letters are outlines, each stored once as a form, so a page looks the same on any printer. Invisible text lies over
them, so that it can be searched. Paths go to the canvas as ready PDF operators (ISO 32000-1, clause 8): a tag has
hundreds of bars and modules, and a call for each would take most of its time.
"""

import io
import struct
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache, partial
from itertools import groupby

from reportlab import rl_config
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from markings.output import search_font
from markings.scene import codes
from markings.scene.fonts import CAP, Face
from markings.scene.items import (
    IDENTITY,
    POINTS_PER_MM,
    Code128,
    Contour,
    Group,
    Item,
    Picture,
    Qr,
    Scene,
    Shape,
    Text,
)
from markings.scene.pictures import Bitmap
from markings.scene.shaping import LEFT_TO_RIGHT, RIGHT_TO_LEFT, PlacedGlyph, shape

_LONGEST_SIDE = 14400  # points; a longer page needs a larger unit (ISO 32000-1, Annex C)
_LARGE_UNIT = 10  # points
_ANYWHERE = (-(10**7), -(10**7), 10**7, 10**7)  # the box of a form that must clip nothing, in mm or in a font's units
_GLYPH_MARGIN = 50  # font units round a glyph's form, so that its box never clips its edge
_MOST_PARTS = 2048  # that are remembered at once, in case they come again
_LINE_END = 4  # glyphs; in a run of numbers, a line's end comes again and so does the rest, but never the whole
_CODE_128_CHARACTER = 11  # modules, from a bar to a space
_INVISIBLE = 3  # the text rendering mode that neither fills nor strokes
_PATH_OPERATORS = {"M": "m", "L": "l", "C": "c", "Z": "h"}
_DIRECTION_MARKS = str.maketrans("", "", LEFT_TO_RIGHT + RIGHT_TO_LEFT)


def pdf(scenes: Iterable[Scene], title: str = "") -> bytes:
    """Return a PDF with a page for each scene, at its true size. The same scenes always give the same bytes."""
    document = _Document(title)
    for scene in scenes:
        document.add_page(scene)
    return document.finish()


class _Document:
    """One PDF in the making. It remembers which glyphs, pictures and groups it has stored as forms."""

    def __init__(self, title: str) -> None:
        self._canvas = Canvas(
            io.BytesIO(),
            pageCompression=True,
            invariant=True,
            pdfVersion=(1, 6),
            initialFontName=search_font.font_for(" "),  # or else every page would ask for Helvetica
        )
        self._canvas.setTitle(title)
        self._canvas.setCreator("markings")
        self._canvas.setAuthor("")
        self._canvas.setSubject("")
        self._canvas.setViewerPreference("PrintScaling", "None")
        self._write = self._canvas.addLiteral
        self._form_count = 0
        self._glyph_forms: dict[tuple[Face, int], str] = {}
        self._picture_forms: dict[Bitmap, str] = {}
        self._parts_seen: dict[Hashable, Callable[[], None]] = {}
        self._part_forms: dict[Hashable, str] = {}
        self._pages_in_large_units: list[int] = []

    def add_page(self, scene: Scene) -> None:
        """Draw a scene on a page of its own size."""
        scale = POINTS_PER_MM
        if max(scene.width, scene.height) * scale > _LONGEST_SIDE:
            scale /= _LARGE_UNIT
            self._pages_in_large_units.append(self._canvas.getPageNumber() - 1)
        height = scene.height * scale
        self._canvas.setPageSize((scene.width * scale, height))
        self._write(f"{scale:.7f} 0 0 {-scale:.7f} 0 {height:.4f} cm")  # from here on, mm from the top left
        self._draw_all(scene.items)
        self._canvas.showPage()

    def finish(self) -> bytes:
        """Return the file."""
        with search_font.LOCK:
            # ASCII85 makes a file larger and is slow. The setting is the whole process's, so it is put back.
            setting, rl_config.useA85 = rl_config.useA85, False
            try:
                data: bytes = self._canvas.getpdfdata()
            finally:
                rl_config.useA85 = setting
        if self._pages_in_large_units:
            return _with_large_units(data, self._pages_in_large_units)
        return data

    def _draw_all(self, items: Iterable[Item]) -> None:
        for item in items:
            if isinstance(item, Qr):
                self._write(_square_code(item))
            elif isinstance(item, Code128):
                self._write(_bar_code(item))
            elif isinstance(item, Text):
                self._draw_text(item)
            elif isinstance(item, Shape):
                self._write(_painted(item))
            elif isinstance(item, Picture):
                self._draw_picture(item)
            elif item.shared:
                # Hashing a whole group is slow. Its id() is not used again while `_parts_seen` keeps the group.
                self._draw_part(id(item), partial(self._draw_group, item))
            else:
                self._draw_group(item)

    def _begin_form(self, box: tuple[float, float, float, float]) -> str:
        """Send what is drawn next into a new form, until `endForm`. Return the form's name."""
        self._form_count += 1
        name = str(self._form_count)
        self._canvas.beginForm(name, *box)
        return name

    def _draw_group(self, group: Group) -> None:
        self._write("q")
        if group.matrix != IDENTITY:
            self._write("{:.7f} {:.7f} {:.7f} {:.7f} {:.4f} {:.4f} cm".format(*group.matrix))
        if group.clip:
            self._write(f"{_path(group.clip.contour)}W n")
        self._draw_all(group.items)
        self._write("Q")

    def _draw_part(self, key: Hashable, draw: Callable[[], None]) -> None:
        """Draw a part that may come again under the same key: in place the first time, and as a form from then on."""
        if key not in self._parts_seen:
            if len(self._parts_seen) > _MOST_PARTS:
                self._parts_seen.clear()
                self._part_forms.clear()
            self._parts_seen[key] = draw
            draw()
            return
        name = self._part_forms.get(key)
        if name is None:
            name = self._begin_form(_ANYWHERE)
            draw()
            self._canvas.endForm()
            self._parts_seen[key] = draw
            self._part_forms[key] = name
        self._canvas.doForm(name)

    def _draw_picture(self, picture: Picture) -> None:
        bitmap, box = picture
        if bitmap not in self._picture_forms:
            from PIL import Image

            image = Image.frombytes("RGB", (bitmap.width, bitmap.height), bitmap.pixels)
            self._picture_forms[bitmap] = self._begin_form(_ANYWHERE)
            self._canvas.drawImage(ImageReader(image), 0, 0, 1, 1)
            self._canvas.endForm()
        self._write(f"q {box.width:.5f} 0 0 {-box.height:.5f} {box.left:.5f} {box.bottom:.5f} cm")
        self._canvas.doForm(self._picture_forms[bitmap])
        self._write("Q")

    def _draw_text(self, text: Text) -> None:
        line = shape(text.text, text.font)
        scale = text.height / CAP  # from the font's units to mm
        self._write(f"q {_rgb(text.color)} rg {scale * text.squeeze:.8f} 0 0 {scale:.8f} {text.x:.4f} {text.y:.4f} cm")
        # Each form that a page names costs ReportLab time, so a page names two parts of a line and not every glyph.
        for glyphs in (line.glyphs[:-_LINE_END], line.glyphs[-_LINE_END:]):
            if glyphs:
                self._draw_part(glyphs, partial(self._draw_glyphs, glyphs))
        searchable = text.text if text.search is None else text.search
        self._draw_invisible(searchable.translate(_DIRECTION_MARKS), line.advance)
        self._write("Q")

    def _draw_glyphs(self, glyphs: Iterable[PlacedGlyph]) -> None:
        for face, glyph, x, y in glyphs:
            form = self._glyph_forms.get((face, glyph)) or self._store_glyph(face, glyph)
            self._write(_moved_to(x, y))
            self._canvas.doForm(form)
            self._write("Q")

    def _store_glyph(self, face: Face, glyph: int) -> str:
        """Store a glyph's outline as a form, which takes the colour that it is drawn in. Return the form's name."""
        left, top, right, bottom = face.extents(glyph) or (0, 0, 0, 0)
        box = (left - _GLYPH_MARGIN, top - _GLYPH_MARGIN, right + _GLYPH_MARGIN, bottom + _GLYPH_MARGIN)
        name = self._glyph_forms[face, glyph] = self._begin_form(box)
        self._write(_filled_outline(face, glyph))
        self._canvas.endForm()
        return name

    def _draw_invisible(self, text: str, width: float) -> None:
        """Lay text that only a search finds over a line of this width, in the font's units."""
        if not text:
            return
        units = _as_utf16(_in_order_seen(text))
        # A line is never given no width, as viewers would pass over it.
        stretch = max(width, 0.1) * CAP / (len(units) * search_font.WIDTH)
        line = self._canvas.beginText()
        line.setTextRenderMode(_INVISIBLE)
        line.setTextTransform(stretch, 0, 0, -CAP, 0, 0)
        for font, characters in groupby(units, search_font.font_for):
            line.setFont(font, 1)
            line.textOut("".join(characters))
        self._canvas.drawText(line)


def _with_large_units(data: bytes, indexes: list[int]) -> bytes:
    """Return the PDF with a UserUnit on these pages. ReportLab has no way to set one."""
    from pypdf import PdfWriter  # which is slow to load, and seldom needed
    from pypdf.generic import NameObject, NumberObject

    writer = PdfWriter(clone_from=io.BytesIO(data))
    writer.pdf_header = "%PDF-1.6"
    for index in indexes:
        writer.pages[index][NameObject("/UserUnit")] = NumberObject(_LARGE_UNIT)
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


def _in_order_seen(text: str) -> str:
    """Return the text from left to right. Viewers expect that, and turn right-to-left text back to search it."""
    if text.isascii():
        return text
    from bidi import get_display

    return str(get_display(text))


def _as_utf16(text: str) -> str:
    """Return the text with each character above U+FFFF as its two surrogates. ReportLab maps only 16 bits."""
    if text.isascii():
        return text
    return "".join(chr(unit) for (unit,) in struct.iter_unpack(">H", text.encode("utf-16-be")))


def _painted(item: Shape) -> str:
    """Return the operators that outline a shape, or fill it even-odd."""
    path = "".join(map(_path, item.contours))
    if not path:
        return ""
    if item.stroke:
        return f"{_rgb(item.color)} RG {item.stroke:g} w 1 j\n{path}S"
    return f"{_rgb(item.color)} rg\n{path}f*"


def _path(contour: Contour) -> str:
    first, *rest = (f"{x:.3f} {y:.3f}" for x, y in contour)
    return f"{first} m " + "".join(f"{point} l\n" for point in rest) + "h\n"


@lru_cache(1024)
def _filled_outline(face: Face, glyph: int) -> str:
    steps = []
    for verb, values in face.outline(glyph):
        numbers = " ".join(f"{value:g}" for value in values)
        steps.append(f"{numbers} {_PATH_OPERATORS[verb]}\n")
    return "".join(steps) + "f"


@lru_cache(64)
def _rgb(color: str) -> str:
    return " ".join(f"{channel / 255:.4g}" for channel in bytes.fromhex(color[1:]))


@lru_cache(4096)
def _moved_to(x: float, y: float) -> str:
    return f"q 1 0 0 1 {x:.1f} {y:.1f} cm"


def _square_code(code: Qr) -> str:
    """Return the operators that draw a QR code or a Data Matrix, in units of one module."""
    place = f"{code.module:.6f} 0 0 {code.module:.6f} {code.x:.4f} {code.y:.4f} cm"
    return f"q 0 g {place}\n{_square_modules(code.value, code.symbology)}f Q"


@lru_cache(4)  # a tag has the same code twice
def _square_modules(value: str, symbology: str) -> str:
    rows = codes.square_symbol(value, symbology)
    return "".join(map(_row_of_modules, rows, range(len(rows))))


@lru_cache(8192)
def _row_of_modules(row: str, y: int) -> str:
    """Return a row's rectangles. It is cut in two, as half rows come again far more often than whole ones."""
    middle = row.find("0", len(row) // 2 - 1) + 1
    return _rectangles(row[:middle], 0, y) + _rectangles(row[middle:], middle, y)


def _bar_code(code: Code128) -> str:
    """Return the operators that draw a Code 128, a character at a time, as characters come again."""
    modules = codes.bars_of(code)
    starts = range(0, len(modules), _CODE_128_CHARACTER)
    bars = "".join([_rectangles(modules[x : x + _CODE_128_CHARACTER], x, 0) for x in starts])
    return f"q 0 g {code.module:.6f} 0 0 {code.height:.4f} {code.x:.4f} {code.y:.4f} cm\n{bars}f Q"


@lru_cache(16384)
def _rectangles(modules: str, x: int, y: int) -> str:
    """Return a rectangle for each run of dark modules, in a row that begins at x and y."""
    return "".join([f"{x + start} {y} {length} 1 re\n" for start, length in codes.dark_runs(modules)])
