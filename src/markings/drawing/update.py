"""Draw an update to a worksite marking that is on the wall already: its newest row, and the completion line.

An update comes with a key picture, which shows where it goes. Lengths are in mm.
"""

from markings.drawing import pen, worksite
from markings.drawing.style import Style
from markings.drawing.worksite import BOX_HEIGHT, ROWS_IN_BOX, arrange
from markings.language.words import words
from markings.marks.worksite import Worksite
from markings.messages import Message, listing, notify
from markings.scene.fonts import PROSE
from markings.scene.items import BLACK, Box, Group, Item, Scene, Shape, Text, moved

_KEY_WIDTH = 120  # of the key picture, with its instructions
_KEY_MAX_HEIGHT = 70  # without them
_KEY_GAP = 25  # between the update and its key picture
_KEY_BORDER = 4  # between the key picture and the line along which it is cut off
_CUT_LINE_STROKE = 0.3
_INSTRUCTIONS_HEIGHT = 2.6
_INSTRUCTIONS_GAP = 2
_PALE = "#bbbbbb"
_MARGIN = 10


def draw(mark: Worksite, style: Style) -> Scene:
    """Return the whole marking, or only its update if the mark asks for that."""
    if mark.update:
        return _draw_update(mark, style)
    return worksite.draw(mark, style)


def _draw_update(mark: Worksite, style: Style) -> Scene:
    """Return the newest row and any completion line, with the key picture beside them.

    The row and the line lie as they do in the box, so that one placing serves for both.
    """
    marking = arrange(mark, style.paint)
    if len(mark.rows) > ROWS_IN_BOX:
        note = Message(
            "box-must-grow",
            "This row lies below the first four. Make the box {height:.0f} mm high before you add it, and paint "
            "again what stands under it.",
            height=max(BOX_HEIGHT, marking.box.height),
        )
        notify(note)
    if style.stencil:
        notify(listing([_instructions(mark)]))  # as a note, since a cutter's file can have no picture
        return pen.on_page(marking.newest, _MARGIN)
    update = pen.bounds(marking.newest)
    key = key_picture(mark)
    cut_line = pen.frame(Box(0, 0, key.width, key.height).grown(_KEY_BORDER), _CUT_LINE_STROKE, _PALE)
    placed_key = moved([*key.items, cut_line], update.right + _KEY_GAP, update.bottom - key.height - _KEY_BORDER)
    return pen.on_page([*marking.newest, placed_key], _MARGIN)


def _instructions(mark: Worksite) -> str:
    """Return the sentences that say how far from the box's top and left edge the update goes."""
    update = pen.bounds(arrange(mark, BLACK).newest)
    wording = words(mark.language)["pages"]["update_with_line" if mark.complete else "update"]
    return str(wording.format(name=mark.id, down=f"{update.top:.0f}", across=f"{abs(update.left):.0f}"))


def key_picture(mark: Worksite) -> Scene:
    """Return the whole marking, small and pale with what is new in black, above words that say where that goes."""
    marking = arrange(mark, BLACK)
    items = [item if item in marking.newest else _paled(item) for item in marking.items]
    page = marking.page
    scale = min(_KEY_WIDTH / page.width, _KEY_MAX_HEIGHT / page.height)
    indent = (_KEY_WIDTH - page.width * scale) / 2
    picture = moved(items, indent - page.left * scale, -page.top * scale, scale)
    below_picture = (0, page.height * scale + _INSTRUCTIONS_GAP)
    lines, bottom = pen.paragraph_from_start(
        _instructions(mark), PROSE, _INSTRUCTIONS_HEIGHT, below_picture, _KEY_WIDTH, BLACK
    )
    return Scene(_KEY_WIDTH, bottom, (picture, *lines))


def _paled(item: Item) -> Item:
    """Return the item with its shapes and text in pale grey."""
    if isinstance(item, Group):
        return item._replace(items=tuple(map(_paled, item.items)))
    if isinstance(item, Shape | Text):
        return item._replace(color=_PALE)
    return item
