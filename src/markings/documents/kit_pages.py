"""A kit's contents page, and the index of its large stencils.

Both are designed in mm on upright A4. Each such length is multiplied by `unit`, which scales it to the kit's paper.
"""

import re
from math import ceil
from typing import NamedTuple

from markings.documents.options import Kit
from markings.drawing import pen
from markings.language.words import words
from markings.media.paper import PAPERS, paper_size
from markings.scene.direction import protect_ids
from markings.scene.fonts import LABEL, PROSE
from markings.scene.items import BLACK, Item, Page, Scene, moved

# The index has two columns. Its lengths are in mm on A4.
_INDEX_LEFT = 18
_INDEX_TOP = 42
_INDEX_HEIGHT = 242
_INDEX_COLUMN_WIDTH = 90
_MIN_INDEX_ROWS = 22

_CONTENTS_MARGIN = 16  # mm on A4, left and right


class Document(NamedTuple):
    """One of a kit's PDFs, with what the contents page says of it."""

    file: str
    title: str
    medium: str  # what to print it on
    pages: list[Page]
    picture: Scene  # shown small on the contents page


class _Paper(NamedTuple):
    width: float
    height: float
    unit: float  # the mm on this paper that stand for 1 mm on A4


def _upright_paper(kit: Kit) -> _Paper:
    width, height = sorted(paper_size(kit.paper))
    a4_width, a4_height = PAPERS["a4"]
    return _Paper(width, height, min(width / a4_width, height / a4_height))


def index_page(kit: Kit, title: str, pages_by_names: dict[str, list[Page]]) -> Page:
    """Return a file's first page, which tells which of the pages after it to print for each stencil.

    Each key is a stencil's name, or the names of those that share a page, with spaces between them.
    """
    width, height, unit = _upright_paper(kit)
    title_room = width - 2 * _INDEX_LEFT * unit
    items: list[Item] = [
        pen.fitted_line(title, LABEL, 4 * unit, (_INDEX_LEFT * unit, 24 * unit), title_room, BLACK, "left")
    ]
    rows = max(_MIN_INDEX_ROWS, ceil(len(pages_by_names) / 2))
    first_page = 2  # the index itself is page 1
    for position, (names, pages) in enumerate(pages_by_names.items()):
        column, row = divmod(position, rows)
        x = (_INDEX_LEFT + _INDEX_COLUMN_WIDTH * column) * unit
        y = (_INDEX_TOP + _INDEX_HEIGHT / rows * row) * unit
        shown_names = " ".join(_shown_name(name) for name in names.split())
        page_range = words(kit.language)["kit"]["pages"].format(count=_format_range(first_page, len(pages)))
        items.append(pen.fitted_line(shown_names, LABEL, 5 * unit, (x, y), 44 * unit, BLACK, "left"))
        items.append(pen.line(page_range, PROSE, 3 * unit, (x + 48 * unit, y), BLACK, "left"))
        first_page += len(pages)
    return Page(Scene(width, height, tuple(items)), title)


def _format_range(first: int, count: int) -> str:
    """Return the numbers of `count` pages from `first`, as "4" or "4–6"."""
    return f"{first}–{first + count - 1}" if count > 1 else str(first)


def _shown_name(name: str) -> str:
    """Return the character that a name such as "u00e9", "hyphen" or "small-a" stands for, or any other name as is."""
    if re.fullmatch("u[0-9a-f]{4,6}", name):
        return chr(int(name.removeprefix("u"), 16))
    if name == "hyphen":
        return "-"
    return name.removeprefix("small-")


def contents_page(kit: Kit, documents: list[Document]) -> Scene:
    """Return the page that lists the documents, each with a picture, its number of pages and what to print it on."""
    captions = words(kit.language)["kit"]
    width, height, unit = _upright_paper(kit)
    left = _CONTENTS_MARGIN * unit
    right = width - _CONTENTS_MARGIN * unit
    title = protect_ids(captions["title"].format(team=kit.team))
    items: list[Item] = [pen.fitted_line(title, LABEL, 6 * unit, (left, 20 * unit), right - left, BLACK, "left")]
    intro, intro_bottom = pen.paragraph_from_start(
        captions["intro"], PROSE, 2.3 * unit, (left, 25 * unit), right - left, BLACK
    )
    items += intro

    row_height = (height - intro_bottom - 14 * unit) / len(documents)
    for row, document in enumerate(documents):
        top = intro_bottom + 5 * unit + row * row_height
        page_count = captions["pages"].format(count=len(document.pages))
        items.append(_thumbnail(document.picture, left, top, row_height, unit))
        items += _row_texts(document, page_count, left + 23 * unit, right, top, unit)
    return Scene(width, height, tuple(items))


def _thumbnail(picture: Scene, left: float, top: float, row_height: float, unit: float) -> Item:
    """Return a picture scaled to fit its row, and centred in the column of pictures that begins at `left`."""
    column_width = 18 * unit
    scale = min(column_width / picture.width, (row_height - 2.5 * unit) / picture.height)
    x = left + column_width / 2 - picture.width * scale / 2
    return moved(picture.items, x, top, scale)


def _row_texts(document: Document, page_count: str, left: float, right: float, top: float, unit: float) -> list[Item]:
    """Return a document's two lines: its file and title on the left, and its medium and page count on the right."""
    upper = top + 3.6 * unit
    lower = top + 8.2 * unit
    title_room = right - left - 26 * unit
    return [
        pen.line(document.file, LABEL, 2.8 * unit, (left, upper), BLACK, "left"),
        pen.fitted_line(protect_ids(document.title), PROSE, 2.3 * unit, (left, lower), title_room, BLACK, "left"),
        pen.fitted_line(document.medium, LABEL, 2.3 * unit, (right, upper), 70 * unit, BLACK, "right"),
        pen.fitted_line(page_count, PROSE, 2.3 * unit, (right, lower), 24 * unit, BLACK, "right"),
    ]
