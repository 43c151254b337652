"""Draw the worksite marking (Manual B §5.2).

                ASBESTOS              hazards
        +-----------------------+
     2  |         B-2b          |  1  the ID, between the counts of live rescued and dead recovered
     ---+-----------------------+---  the completion line, only when no more work is needed
        | FIN-1  ASR 2   12Feb  |     a row for each completed ASR level
        | RUS-1  ASR 3   12Feb  |
        +-----------------------+ ->  an arrow
                    E                 the triage letter, the count of missing, and a note

Letters keep their height, and the box grows if it must. Adding a row or the line moves nothing that is in the box
already, so that an update can go over an earlier print. Lengths are in mm, from the box's top-left corner.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from markings.drawing import pen
from markings.drawing.style import Style
from markings.language.words import words_per_language
from markings.marks.base import Direction
from markings.marks.worksite import Row, Worksite
from markings.messages import Message, notify
from markings.scene.fonts import ROWS, WALL, WORDS
from markings.scene.items import Box, Item, Scene, Shape, Text, moved
from markings.scene.shaping import ink

BOX_WIDTH, BOX_HEIGHT = 1200, 1000  # Manual B §5.2
ID_HEIGHT = 400  # Manual B §5.2
ROW_HEIGHT = 100  # Manual B §5.2
ROWS_IN_BOX = 4  # each further row makes the box higher
STROKE = 18  # of the box and the completion line


class _Column(NamedTuple):
    """The place of a row's team, level or date."""

    left: float
    width: float


_ID_BASELINE = 440
_ID_ROOM = BOX_WIDTH - 2 * (STROKE + 20)
_ID_OVERSHOOT = 10  # how far the ID's ink may pass its 400 mm, above or below, before anything moves
_LINE_TOP = 464  # of the completion line
_OVERHANG = 130  # of the completion line, on each side
_FIRST_ROW_BASELINE = 600
_ROW_PITCH = 120
_COLUMNS = (_Column(50, 345), _Column(475, 260), _Column(815, 335))  # team, level and date
_MIN_COLUMN_GAP = 70  # over twice the space in "ASR 2"
_GAP = 50  # between the box and what stands outside it
_ARROW_LENGTH = 300
_COUNT_BASELINE = 180
_COUNT_CAPTION_TOP = 215
_COUNT_CAPTION_HEIGHT = 50
_NOTE_HEIGHT = 70
_MARGIN = 30


class Marking(NamedTuple):
    """A worksite marking, laid out around its box."""

    items: list[Item]
    newest: list[Item]  # those of `items` that an update adds: the last row, and any completion line
    box: Box
    page: Box  # around all of it, with a margin


def draw(mark: Worksite, style: Style) -> Scene:
    """Return the whole marking, with a note if its box or its ID does not have the Guidelines' size."""
    marking = arrange(mark, style.paint)
    _notify_if_box_grew(mark, marking.box)
    height = id_height(mark.id, compact=mark.compact)
    if height < ID_HEIGHT:
        note = Message(
            "compact-id",
            "The ID is {height:.0f} mm high, where the Guidelines have 400. This compact form is ours.",
            height=height,
        )
        notify(note)
    return scene_of(marking)


def _notify_if_box_grew(mark: Worksite, box: Box) -> None:
    if box.width <= BOX_WIDTH + 1 and box.height <= BOX_HEIGHT + 1:
        return
    note = Message(
        "box-grew",
        "The box grew to {width:.0f} × {height:.0f} mm, so that the letters keep their height.",
        width=box.width,
        height=box.height,
    )
    has_long_id = box.width > 1.25 * BOX_WIDTH
    if has_long_id and not mark.compact:
        note = note.then(Message("try-compact", "For a smaller ID in a box 1.2 m wide, use `compact`."))
    notify(note)


def scene_of(marking: Marking) -> Scene:
    """Return the marking on its page."""
    page = marking.page
    return Scene(page.width, page.height, (moved(marking.items, -page.left, -page.top),), _MARGIN)


def id_height(worksite: str, *, compact: bool) -> float:
    """Return the height of a worksite ID's capitals.

    A compact ID is made small enough for the standard box, but no smaller than a row. Its height is in whole
    centimetres, so that all of a team's IDs come out alike.
    """
    if not compact:
        return ID_HEIGHT
    fitting_height = _ID_ROOM / pen.MIN_SQUEEZE / pen.width(_widest_id_like(worksite), WALL, 1)
    whole_centimetres = fitting_height // 10 * 10
    return max(ROW_HEIGHT, min(ID_HEIGHT, whole_centimetres))


def _widest_id_like(worksite: str) -> str:
    """Return the ID with the widest digits in place of a four-digit number, as the 2027 edition has.

    This is measured in place of the ID, so that a team's boxes are all of one size.
    """
    return re.sub("(?<=-)[0-9]{4}$", "4444", worksite)


def arrange(mark: Worksite, color: str) -> Marking:
    """Return the marking laid out, with no note of its size. Raise FieldError if no font has some of its text."""
    _require_glyphs(mark)
    height = id_height(mark.id, compact=mark.compact)
    widest_id = _widest_id_like(mark.id)
    squeeze = pen.squeeze_toward(widest_id, WALL, height, _ID_ROOM)
    extra_width = max(0, ink(widest_id, WALL).width * height * squeeze - _ID_ROOM)

    # Accents and tails on the ID push the rest down. The ID never changes, so updates still line up.
    id_ink = ink(mark.id, WALL)
    spare = (ID_HEIGHT - height) / 2  # above and below a compact ID
    accent_room = max(0, -id_ink.top * height - height - spare - _ID_OVERSHOOT)
    tail_room = max(0, id_ink.bottom * height - spare - _ID_OVERSHOOT)

    # The ID is blanked, so that worksites that differ in nothing else share one cached result.
    marking = _arrange_all_but_id(mark.model_copy(update={"id": ""}), extra_width, accent_room + tail_room, color)
    at = (marking.box.width / 2, _ID_BASELINE + accent_room - spare)
    id_text = pen.line(mark.id, WALL, height, at, color, squeeze=squeeze)
    frame, *rest = marking.items
    return marking._replace(items=[frame, id_text, *rest])


def _require_glyphs(mark: Worksite) -> None:
    pen.require_glyphs(mark.id, WALL, "id")
    pen.require_glyphs(mark.note or "", WORDS, "note")
    for index, hazard in enumerate(mark.hazards):
        pen.require_glyphs(hazard, WORDS, "hazards", index)


@lru_cache(1024)  # a long list has the same teams, days and hazards again and again
def _arrange_all_but_id(mark: Worksite, extra_width: float, drop: float, color: str) -> Marking:
    """Return the marking without its ID, with the frame as its first item.

    To make room for the ID, the box is `extra_width` wider, and all that is under the ID lies `drop` lower.
    """
    row_texts: list[Text] = []
    for index, row in enumerate(mark.rows):
        row_texts += _row_texts(row, _FIRST_ROW_BASELINE + drop + index * _ROW_PITCH, color)

    width = BOX_WIDTH + extra_width
    if row_texts:
        width = max(width, pen.bounds(row_texts).right + 2 * STROKE)
    extra_rows = max(0, len(mark.rows) - ROWS_IN_BOX)
    box = Box(0, 0, width, BOX_HEIGHT + drop + extra_rows * _ROW_PITCH)
    line_top = _LINE_TOP + drop
    completion_line = pen.rectangle(Box(-_OVERHANG, line_top, width + _OVERHANG, line_top + STROKE), color)

    items: list[Item] = [pen.frame(box, STROKE, color), *row_texts, *_hazards_above(mark.hazards, box, color)]
    newest: list[Item] = [*row_texts[-len(_COLUMNS) :]]
    if mark.complete:
        items.append(completion_line)
        newest.append(completion_line)
    arrow = _arrow(mark.arrow, box, color) if mark.arrow else None
    if arrow:
        items.append(arrow)
    items += _counts_beside(mark, box, color)
    items += _texts_below(mark, box, arrow, color)
    # The page always has room for the line, so that adding it moves nothing.
    page = pen.bounds([*items, completion_line]).grown(_MARGIN)
    return Marking(items, newest, box, page)


@lru_cache(1024)
def _row_texts(row: Row, baseline: float, color: str) -> list[Text]:
    """Return the row's team, level and date. One that is too wide for its column pushes the next one along."""
    texts: list[Text] = []
    for text, column in zip((row.team, f"ASR {row.asr}", row.date), _COLUMNS, strict=True):
        left = column.left
        if texts:
            left = max(left, pen.bounds(texts).right + _MIN_COLUMN_GAP)
        squeeze = pen.squeeze_toward(text, ROWS, ROW_HEIGHT, column.width)
        texts.append(pen.line(text, ROWS, ROW_HEIGHT, (left, baseline), color, "left", squeeze))
    return texts


@lru_cache(1024)
def _hazards_above(hazards: tuple[str, ...], box: Box, color: str) -> list[Text]:
    """Return the hazards above the box, each wrapped to the length of the completion line."""
    room = box.width + 2 * _OVERHANG
    texts: list[Text] = []
    # Their height is not known until they are set. So they are set downward, and then lifted clear of the box.
    bottom: float = -_GAP
    for hazard in hazards:
        lines, bottom = pen.paragraph(hazard, WORDS, ROW_HEIGHT, (box.width / 2, bottom + 1.4 * _GAP), room, color)
        texts += lines
    return [text._replace(y=text.y - bottom - _GAP) for text in texts]


def _arrow(toward: Direction, box: Box, color: str) -> Shape:
    """Return the arrow, low and outside the box, where a level one cannot be taken for the end of a completion line."""
    if "down" in toward:
        x = {"down-left": box.left, "down": box.left + 120, "down-right": box.right}[toward]
        y = box.bottom + 30 + _ARROW_LENGTH / 2
    else:
        half_width = _ARROW_LENGTH * (0.3 if toward == "up" else 0.5)
        distance = _GAP + half_width
        x = box.left - distance if "left" in toward else box.right + distance
        y = BOX_HEIGHT - 170  # from the standard box, so that it stays in place when rows are added
    return pen.arrow(toward, (x, y), _ARROW_LENGTH, color)


def _counts_beside(mark: Worksite, box: Box, color: str) -> list[Text]:
    """Return the count of live rescued on the left and of dead recovered on the right, as in the 2012 Guidelines."""
    texts = []
    centre = box.width / 2
    for name, count, side in (("rescued", mark.rescued, "left"), ("recovered", mark.recovered, "right")):
        if count is None:
            continue
        caption_lines = [line for words in words_per_language(mark.language) for line in words["worksite"][name]]
        caption_widths = [pen.width(line, WORDS, _COUNT_CAPTION_HEIGHT) for line in caption_lines]
        width = max(*caption_widths, pen.width("0000", WORDS, ROW_HEIGHT))  # a count has up to four digits
        distance = centre + _GAP + width / 2
        x = centre - distance if side == "left" else centre + distance
        texts.append(pen.line(str(count), WORDS, ROW_HEIGHT, (x, _COUNT_BASELINE), color))
        texts += pen.stack(caption_lines, WORDS, _COUNT_CAPTION_HEIGHT, (x, _COUNT_CAPTION_TOP), width, color).lines
    return texts


def _texts_below(mark: Worksite, box: Box, arrow: Shape | None, color: str) -> list[Text]:
    """Return the triage letter, the count of missing and the note. Words that would meet the arrow go below it."""
    texts = []
    centre = box.width / 2
    bottom = box.bottom
    if mark.triage:
        bottom += _GAP + ROW_HEIGHT
        texts.append(pen.line(mark.triage, WORDS, ROW_HEIGHT, (centre, bottom), color))

    remarks = []
    if mark.missing is not None:
        remarks += [
            words["worksite"]["missing"].format(count=mark.missing) for words in words_per_language(mark.language)
        ]
    if mark.note:
        remarks.append(mark.note)
    for remark in remarks:
        block = pen.paragraph(remark, WORDS, _NOTE_HEIGHT, (centre, bottom + _GAP), box.width, color)
        if arrow and pen.bounds(block.lines).grown(_GAP).overlaps(pen.bounds([arrow])):
            below_arrow = pen.bounds([arrow]).bottom + _GAP
            block = pen.paragraph(remark, WORDS, _NOTE_HEIGHT, (centre, below_arrow), box.width, color)
        texts += block.lines
        bottom = block.bottom
    return texts
