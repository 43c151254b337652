"""The page that finds a printer's offset: fold it in four, and the creases cross two scales."""

from markings.drawing import pen
from markings.language.words import words
from markings.layout.small_print import HAIRLINE, RULER_LENGTH, ruler
from markings.media.paper import paper_size
from markings.media.stock import find_stock
from markings.scene.fonts import LABEL, PROSE
from markings.scene.items import BLACK, WHITE, Box, Item, Page, Point, Scene, Shape, moved

_MAX_OFFSET = 10  # mm
_MARGIN = 20  # mm round the instructions, and below the ruler
_CELL_COLOR = "#bbbbbb"
_SHORT_PAGE = 250  # mm; a page no higher than this gets half a ruler


def calibration_page(sheet: str, language: str, offset: tuple[float, float]) -> Page:
    """Return the calibration page for a paper, or for a stock with its stickers outlined.

    The whole print is moved right and down by `offset` mm, so that a second print can confirm it.
    """
    stock = find_stock(sheet)
    width, height = paper_size(stock.page if stock else sheet)
    text_height = min(3, width / 70)
    items: list[Item] = []
    if stock:
        items += [Shape((cell.contour,), _CELL_COLOR, HAIRLINE) for cell in stock.cells()]
    items += _instructions(language, width, text_height)
    items.append(_offset_scale("x", (width / 2, height * 0.75), across=True))
    items.append(_offset_scale("y", (width * 0.7, height / 2), across=False))
    items += _captioned_ruler(language, height, text_height)
    return Page(Scene(width, height, (moved(items, *offset),)), "calibration")


def _instructions(language: str, page_width: float, text_height: float) -> list[Item]:
    """Return the title and the steps, on a white box that hides the stickers' outlines."""
    captions = words(language)["pages"]
    room = page_width - 2 * _MARGIN
    texts, bottom = pen.paragraph_from_start(
        captions["calibrate"], LABEL, 1.6 * text_height, (_MARGIN, _MARGIN), room, BLACK
    )
    for step in captions["calibrate_steps"]:
        lines, bottom = pen.paragraph_from_start(step, PROSE, text_height, (_MARGIN, bottom + text_height), room, BLACK)
        texts += lines
    return [pen.rectangle(pen.bounds(texts).grown(2), WHITE), *texts]


def _offset_scale(axis: str, centre: Point, *, across: bool) -> Item:
    """Return a scale in mm with its zero at `centre`, running across the page or down it.

    If the print lies d mm too far right or down, the crease falls on -d: the offset that corrects it.
    """
    axis_at = (0, -9) if across else (-12, 2)
    items: list[Item] = [pen.line(axis, LABEL, 5, axis_at, BLACK)]
    for mm in range(-_MAX_OFFSET, _MAX_OFFSET + 1):
        is_numbered = mm % 5 == 0
        tick_length = 6 if is_numbered else 3
        near, far = mm - HAIRLINE / 2, mm + HAIRLINE / 2
        tick = Box(near, -tick_length, far, 0) if across else Box(-tick_length, near, 0, far)
        items.append(pen.rectangle(tick, BLACK))
        if is_numbered:
            number_at = (mm, 4) if across else (4.5, mm + 1)
            items.append(pen.line(str(mm), LABEL, 2, number_at, BLACK))
    return moved(items, *centre)


def _captioned_ruler(language: str, page_height: float, text_height: float) -> list[Item]:
    """Return a ruler for the bottom left of the page, with the line that says how long it must measure."""
    length = RULER_LENGTH if page_height > _SHORT_PAGE else RULER_LENGTH // 2
    caption = words(language)["pages"]["check"].format(length=length)
    return [
        *ruler((25, page_height - _MARGIN - length), length, BLACK),
        pen.line(caption, PROSE, text_height, (31, page_height - 21), BLACK, "left"),
    ]
