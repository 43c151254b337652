"""A kit's guide for lining up rows: two paper rules, one down a box's side and one across it. Lengths are in mm.

They are held against the wall, and never painted: any line across a box may be read as its completion line.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from markings.documents.kit_pages import Document
from markings.documents.options import Kit
from markings.drawing import pen, worksite
from markings.language.words import words
from markings.layout.small_print import ruler_with_caption
from markings.media.paper import paper_size
from markings.scene.fonts import LABEL, PROSE
from markings.scene.items import BLACK, GREY, Box, Group, Item, Page, Scene, Shape, moved

_MARGIN = 10
_RULER_ROOM = 12
_WIDTH = 15  # of a rule
_PITCH = 17  # from one piece to the next on the page
_SHADE = "#d9d9d9"


class _Stretch(NamedTuple):
    """Where some lettering goes along a rule."""

    start: float
    end: float
    caption: str


def row_guide(kit: Kit) -> Document:
    """Return the two rules, in pieces that are taped end to end."""
    captions = words(kit.language)["kit"]
    height, width = sorted(paper_size(kit.paper))
    room = width - 2 * _MARGIN - _RULER_ROOM
    piece_length = int(room // 10 * 10)
    title = pen.fitted_line(captions["row_guide"], LABEL, 3, (_MARGIN, _MARGIN + 3), room, BLACK, "left")
    advice = captions["rules"]["how"]
    how, how_bottom = pen.paragraph_from_start(advice, PROSE, 2.4, (_MARGIN, _MARGIN + 6), room, BLACK)
    ruler = ruler_with_caption((width - _MARGIN - 6, _MARGIN), min(100, int(height // 20 * 10)), kit.language)
    top = how_bottom + 4
    pieces_on_page = max(1, int((height - _MARGIN - top) // _PITCH))
    pieces = list(_pieces(kit, piece_length))
    pages = []
    for first in range(0, len(pieces), pieces_on_page):
        on_page = pieces[first : first + pieces_on_page]
        placed = [moved([piece], _MARGIN, top + index * _PITCH) for index, piece in enumerate(on_page)]
        pages.append(Page(Scene(width, height, (title, *how, *ruler, *placed)), captions["row_guide"]))
    return Document("row-guide.pdf", captions["row_guide"], captions["on"]["card"], pages, pages[0].scene)


def _pieces(kit: Kit, piece_length: int) -> Iterator[Item]:
    """Yield the pieces of both rules, each with its top left corner at the origin."""
    captions = words(kit.language)["kit"]["rules"]
    baselines = [worksite.FIRST_ROW_BASELINE + row * worksite.ROW_PITCH for row in range(worksite.ROWS_IN_BOX)]
    rows = [
        _Stretch(baseline - worksite.ROW_HEIGHT, baseline, captions["row"].format(number=number))
        for number, baseline in enumerate(baselines, 1)
    ]
    site_id = _Stretch(worksite.ID_BASELINE - worksite.ID_HEIGHT, worksite.ID_BASELINE, captions["id"])
    columns = [
        _Stretch(column.left, column.left + column.width, captions[name])
        for column, name in zip(worksite.COLUMNS, ("team", "asr", "date"), strict=True)
    ]
    for letter, length, stretches in (("A", worksite.BOX_HEIGHT, [site_id, *rows]), ("B", worksite.BOX_WIDTH, columns)):
        for index in range(ceil(length / piece_length)):
            start = index * piece_length
            window = Box(start, 0, min(start + piece_length, length), _WIDTH)
            yield moved(_piece(window, f"{letter}{index + 1}", stretches), -start, 0)


def _piece(window: Box, name: str, stretches: list[_Stretch]) -> list[Item]:
    """Return as much of a rule as lies in the window, with its name and its trim line."""
    shown: list[Item] = []
    for start, end, caption in stretches:
        band = Box(start, 0, end, _WIDTH)
        shown.append(pen.rectangle(band, _SHADE))
        shown += [pen.bar((edge, 0), (edge, _WIDTH), 0.8, BLACK) for edge in (start, end)]
        visible = band.within(window)
        if visible.width > 30:
            middle = ((visible.left + visible.right) / 2, 9.5)
            shown.append(pen.fitted_line(caption, LABEL, 4, middle, visible.width - 16, BLACK))
    label = pen.line(name, LABEL, 2.4, (window.left + 1.5, 4), BLACK, "left")
    return [Group(tuple(shown), clip=window), label, Shape((window.contour,), GREY, 0.3)]
