"""The one way through that the library, the CLI and HTTP share: raw input to checked work, and work to files.

Each file format's writer is imported where it is used, so that a command loads only the library that it needs.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from math import sqrt
from pathlib import Path
from typing import Any, NamedTuple

from markings.layout.options import Layout
from markings.layout.pages import LaidOut, lay_out
from markings.marks.parse import MAX_LABELS, Parsed, Raw, parse_marks
from markings.media.roll import Roll
from markings.messages import InputError, Message, Place, Problem, either, notify
from markings.scene.items import MM_PER_INCH, Page, Scene
from markings.storage.files import check_target, write_all
from markings.validation.model import validate

MARK_DEFAULTS = ("edition", "language", "copies")  # options that fill in what a mark leaves out
FORMATS = ("pdf", "svg", "png", "dxf")
MAX_PIXELS = 80_000_000  # of one PNG
LAYOUT = Place("layout", "/layout")
_MAX_DEFAULT_PIXELS = 20_000_000  # of one PNG whose dpi is not given
_DEFAULT_DPI = 300
_LOWER_DPIS = (150, 100, 50, 25)  # tried in turn for a PNG that is too large at the default
_LOWEST_DPI = 10
_MIN_NUMBER_DIGITS = 4  # in the names of numbered files


class Work(NamedTuple):
    """Valid marks, each with its place in the input, and the layout to draw them in."""

    marks: list[Parsed]
    layout: Layout

    def pages(self, roll: Roll | None = None) -> Iterator[LaidOut]:
        """Yield the pages in order, as labels if a printer's `roll` is given. Raise InputError for any fault."""
        return lay_out(self.marks, self.layout, roll)

    def check(self) -> int:
        """Raise whatever drawing would raise, and return the number of pages. It encodes no barcode, so is quick."""
        return sum(1 for _ in self.pages())


def prepare(
    found: Iterable[Raw | Problem],
    layout: object = None,
    defaults: Mapping[str, Any] | None = None,
    place: Place = LAYOUT,
    limit: int = MAX_LABELS,
) -> Work:
    """Return the work that raw marks and a raw layout describe, or raise InputError with every fault of both.

    `found` is what a reader found: marks, and the problems of rows that it could not read. `defaults` fills in what a
    mark leaves out, `place` is where the layout came from, and `limit` is the most labels allowed.
    """
    layout_problems: list[Problem] = []
    try:
        options = validate(Layout, {} if layout is None else layout, place)
    except InputError as error:
        options = Layout()
        layout_problems = list(error.problems)
    parsed_marks, mark_problems = parse_marks(found, defaults, limit)
    work = Work(parsed_marks, options)
    if layout_problems or mark_problems:
        raise InputError(*layout_problems, *mark_problems, *_drawing_problems(work))
    return work


def _drawing_problems(work: Work) -> list[Problem]:
    """Return the faults that show only when the valid marks are drawn, so that all can be mended at once."""
    if work.layout.stencil or work.layout.tile:  # these take far longer to lay out than to mend
        return []
    try:
        work.check()
    except InputError as error:
        return list(error.problems)
    return []


def format_of(path: Path, named: str | None = None) -> str:
    """Return the format to write `path` in: the one `named`, or else the one that its suffix shows.

    Raise InputError if the two disagree, or if neither gives a format.
    """
    suffix = _suffix_of(path)
    if named and suffix in FORMATS and named.lower() != suffix:
        fault = Message(
            "two-formats",
            "{path!q} does not end in the format asked for, {named!q}. Give one format.",
            path=path,
            named=named,
        )
        raise InputError(fault)
    if not named and suffix not in FORMATS:
        fault = Message(
            "no-format",
            "{path!q} names no format. End it with {choices}.",
            path=path,
            choices=either(f".{format}" for format in FORMATS),
        )
        raise InputError(fault)
    return check_format(named or suffix)


def _suffix_of(path: Path) -> str:
    """Return a path's suffix in lower case and without its dot."""
    return path.suffix.lower().lstrip(".")


def check_format(name: str) -> str:
    """Return a format's name in lower case, or raise InputError unless it is one of FORMATS."""
    if name.lower() not in FORMATS:
        fault = Message("not-format", "{name!q} is not a format. Write {choices}.", name=name, choices=either(FORMATS))
        raise InputError(Problem(fault, "format"))
    return name.lower()


def render_files(work: Work, format: str) -> Iterator[tuple[str, bytes]]:
    """Yield each file of the work as the ending of its name, such as ".pdf" or "-0002.svg", and its bytes.

    A PDF has all the pages, and any other format has a file for each. Raise InputError if the work cannot be drawn.
    """
    if format == "dxf" and not (work.layout.stencil or work.layout.engrave):
        fault = Message(
            "dxf-needs-stencil", "DXF holds cut lines only. Add `stencil` or `engrave`, or choose PDF, SVG or PNG."
        )
        raise InputError(fault)
    if format == "pdf":
        pages = (page for page, _ in work.pages())
        yield from page_files(pages, format, None)
    else:
        yield from page_files(_numbered_pages(work, format), format, work.layout.dpi, maps_as_pdf=work.layout.stencil)


def _numbered_pages(work: Work, format: str) -> Iterator[Page]:
    """Yield the work's pages. If it has several marks, each page's part starts with a number, as in "0002-r1c3".

    The pages of one mark share a number.
    """
    total = sum(parsed.mark.total for parsed in work.marks)
    digits = max(_MIN_NUMBER_DIGITS, len(str(total)))
    number = 0
    for page, marks_begun in work.pages():
        if marks_begun:
            number += 1
        if work.layout.engrave and format != "png":  # which, like a PDF, shows how the plates will look
            from markings.layout.engraving import engraving_of

            page = page._replace(engraving=engraving_of(page.scene))
        if total > 1:
            prefix = f"{number:0{digits}}"
            page = page._replace(part=f"{prefix}-{page.part}" if page.part else prefix)
        yield page


def page_files(
    pages: Iterator[Page], format: str, dpi: int | None, *, maps_as_pdf: bool = False
) -> Iterator[tuple[str, bytes]]:
    """Yield the ending of each file's name and its bytes: one PDF of all the pages, or else a file for each page.

    With `maps_as_pdf`, a page that has no cut lines comes as a PDF in place of an SVG or a DXF, because a map among a
    cutter's files must not be one that can be cut. `dpi` is as for `encode`.
    """
    first_two = list(islice(pages, 2))
    is_single = len(first_two) == 1
    all_pages = chain(first_two, pages)
    if format == "pdf":
        from markings.output.pdf import pdf

        title = first_two[0].name if is_single else ""
        yield ".pdf", pdf((page.scene for page in all_pages), title)
        return
    for page in all_pages:
        page_format = format
        if maps_as_pdf and format != "png" and not page.cut:
            page_format = "pdf"
        ending = f".{page_format}" if is_single else f"-{page.part}.{page_format}"
        yield ending, encode(page, page_format, dpi)


def encode(page: Page, format: str, dpi: int | None = None) -> bytes:
    """Return one page as a file in one of FORMATS. Only a page with cut lines can be a DXF.

    `dpi` is for a PNG, and None chooses one that suits the page's size. Raise InputError if it gives too many pixels.
    """
    if format == "svg":
        from markings.output.svg import svg

        return svg(page)
    if format == "dxf":
        from markings.output.dxf import dxf

        return dxf(page)
    if format == "png":
        from markings.output.raster import png, raster

        dpi = _png_dpi(page.scene, dpi)
        return png(raster(page.scene, dpi), dpi)
    from markings.output.pdf import pdf

    return pdf([page.scene], page.name)


def png_pixels(scene: Scene, dpi: int | None) -> float:
    """Return how many pixels the scene's PNG would have, without drawing it. `dpi` is as for `encode`."""
    pixels_per_mm = _png_dpi(scene, dpi) / MM_PER_INCH
    return scene.width * scene.height * pixels_per_mm**2


def _png_dpi(scene: Scene, requested: int | None) -> int:
    """Return the dpi of a scene's PNG: the one requested, or the default, which is lowered for a large scene."""
    if requested:
        _check_png_size(scene, requested)
        return requested
    highest = _highest_dpi(scene, _MAX_DEFAULT_PIXELS)
    if highest >= _DEFAULT_DPI:
        return _DEFAULT_DPI
    dpi = max((lower for lower in _LOWER_DPIS if lower <= highest), default=_LOWEST_DPI)
    note = Message("png-resolution", "This PNG is large, so it has {dpi} dpi. It still carries its true size.", dpi=dpi)
    notify(note)
    return dpi


def _check_png_size(scene: Scene, dpi: int) -> None:
    """Raise InputError if the scene would have more than MAX_PIXELS at this dpi."""
    highest = _highest_dpi(scene, MAX_PIXELS)
    if dpi > highest:
        fault = Message(
            "png-too-large",
            "At {asked} dpi this PNG would pass {max_pixels:,} pixels. Give {most} or less, or use PDF.",
            asked=dpi,
            max_pixels=MAX_PIXELS,
            most=highest,
        )
        raise InputError(Problem(fault, "dpi", "/layout/dpi"))


def _highest_dpi(scene: Scene, max_pixels: int) -> int:
    return int(MM_PER_INCH * sqrt(max_pixels / scene.width / scene.height))


def only_file_bytes(found: Iterator[tuple[str, bytes]]) -> bytes:
    """Return the bytes of the only file that `render_files` yields, or raise InputError if it yields more."""
    first_two = list(islice(found, 2))
    if len(first_two) > 1:
        fault = Message(
            "several-files",
            "These marks make several files in this format. Save them under a file name, or use PDF.",
        )
        raise InputError(fault)
    [(_, data)] = first_two
    return data


def save(found: Iterable[tuple[str, bytes]], path: Path) -> list[Path]:
    """Write what `render_files` yields, and return the paths written.

    A single file is written as `path`. Several go beside it, each with its own ending, as in "tags-0002.svg".
    """
    check_target(path)
    stem = path.stem if _suffix_of(path) in FORMATS else path.name

    def path_for(ending: str) -> Path:
        is_only_file = ending.startswith(".")
        return path if is_only_file else path.with_name(stem + ending)

    written = write_all((path_for(ending), data) for ending, data in found)
    if len(written) > 1:
        _note_older_files(path.parent, stem, written)
    return written


def _note_older_files(folder: Path, stem: str, written: list[Path]) -> None:
    """Give a note if the folder has files from an earlier run that could be taken for part of this one."""
    written_names = {path.name for path in written}
    suffix = written[-1].suffix
    older = []
    for path in folder.iterdir():
        if path.suffix == suffix and path.name not in written_names and _is_numbered(path.stem, stem):
            older.append(path.name)
    if older:
        note = Message(
            "older-files",
            "{count} older files with the same kind of name are not part of this output, from {stale}.",
            count=len(older),
            stale=min(older),
        )
        notify(note)


def _is_numbered(name: str, stem: str) -> bool:
    """Return whether a name is the stem followed by a number or a tile, as in "tags-0002" or "wall-r1c3"."""
    prefix = f"{stem}-"
    if not name.startswith(prefix):
        return False
    number = name.removeprefix(prefix).lstrip("r")
    return number[:1].isdigit()
