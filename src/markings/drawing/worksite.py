"""Draw the worksite marking (Manual B §5.2).

                ASBESTOS              hazards
        +-----------------------+
     2  |         B-2b          |  1  the ID, between the counts of live rescued and dead recovered
     ---+-----------------------+---  the completion line, only when no more work is needed
        | FIN-1  ASR 2   12Feb  |     a row for each completed ASR level
        | RUS-1  ASR 3   12Feb  |
        +-----------------------+ ->  an arrow
                    E                 the triage letter, the count of missing, and a note

Letters keep their height, and the box grows if it must. Adding a row, the triage letter or the line moves nothing, so
that an update can go over an earlier print. Lengths are in mm, from the box's top-left corner.
"""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from markings.drawing import pen
from markings.drawing.style import Style
from markings.drawing.wall import Element, items_of
from markings.language.words import side_by_side, words_per_language
from markings.marks.base import Direction
from markings.marks.worksite import Row, Worksite
from markings.messages import Message, notify
from markings.scene.fonts import PROSE, ROWS, WALL, WORDS
from markings.scene.items import GREY, Box, Scene, Shape, Text, moved
from markings.scene.shaping import ink

BOX_WIDTH, BOX_HEIGHT = 1200, 1000  # Manual B §5.2
ID_HEIGHT = 400  # Manual B §5.2
ROW_HEIGHT = 100  # Manual B §5.2
ROWS_IN_BOX = 4  # each further row makes the box higher
FIRST_ROW_BASELINE = 600
ROW_PITCH = 120
STROKE = 18  # of the box and the completion line


class _Column(NamedTuple):
    """The place of a row's team, level or date."""

    left: float
    width: float


ID_BASELINE = 440
_ID_ROOM = BOX_WIDTH - 2 * (STROKE + 20)
_ID_OVERSHOOT = 10  # how far the ID's ink may pass its 400 mm, above or below, before anything moves
_LINE_TOP = 464  # of the completion line
_OVERHANG = 130  # of the completion line, on each side
COLUMNS = (_Column(50, 345), _Column(475, 260), _Column(815, 335))  # team, level and date
_MIN_COLUMN_GAP = 70  # over twice the space in "ASR 2"
_GAP = 50  # between the box and what stands outside it
_ARROW_LENGTH = 300
_COUNT_BASELINE = 180
_COUNT_CAPTION_TOP = 215
_COUNT_CAPTION_HEIGHT = 50
_NOTE_HEIGHT = 70
_TRIAGE_WIDTH = 80  # which holds any of the letters
_ROOM_FOR_HAZARDS = 340  # above a box that is to be written on: two lines
_PROMPT_HEIGHT = 25  # of the words that say what to write there
_MARGIN = 30


class Marking(NamedTuple):
    """A worksite marking, laid out around its box."""

    elements: list[Element]  # the frame is the first
    box: Box
    page: Box  # around all of it, with a margin


def draw(mark: Worksite, style: Style) -> Scene:
    """Return the whole marking, with a note if its box or its ID does not have the Guidelines' size."""
    marking = arrange(mark, style.paint)
    note_sizes(mark, marking.box)
    if mark.write_in:
        marking = _with_room_to_write(marking, mark, has_prompts=not style.stencil)
    return scene_of(marking)


def _with_room_to_write(marking: Marking, mark: Worksite, *, has_prompts: bool) -> Marking:
    """Return the marking on a page with room for hazards above it and a triage letter below, and a word at each."""
    box = marking.box
    hazards_top = pen.bounds(items_of(marking.elements)).top - _ROOM_FOR_HAZARDS
    triage = _triage_place(box)
    page = marking.page._replace(top=hazards_top - _MARGIN, bottom=max(marking.page.bottom, triage.bottom + 2 * _GAP))
    places = {"hazard": (box.left, hazards_top + 2 * _PROMPT_HEIGHT), "triage": (box.left, triage.bottom)}
    prompts = []
    for name, at in places.items():
        text = side_by_side(words["elements"][name] for words in words_per_language(mark.language))
        line = pen.fitted_line(text, PROSE, _PROMPT_HEIGHT, at, triage.left - _GAP, GREY, "left")
        prompts.append(Element(name, "", (line,)))
    return marking._replace(elements=marking.elements + (prompts if has_prompts else []), page=page)


def note_sizes(mark: Worksite, box: Box) -> None:
    """Give a note if the box or the ID does not have the Guidelines' size."""
    _notify_if_box_grew(mark, box)
    height = id_height(mark.id, compact=mark.compact)
    if height < ID_HEIGHT:
        note = Message(
            "compact-id",
            "The ID is {height:.0f} mm high, where the Guidelines have 400. This compact form is ours.",
            height=height,
        )
        notify(note)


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
    whole = moved(items_of(marking.elements), -page.left, -page.top)
    triage = _triage_place(marking.box).shifted(-page.left, -page.top)
    return Scene(page.width, page.height, (whole,), _MARGIN, unbroken=triage)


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
    at = (marking.box.width / 2, ID_BASELINE + accent_room - spare)
    id_text = pen.line(mark.id, WALL, height, at, color, squeeze=squeeze)
    frame, *rest = marking.elements
    return marking._replace(elements=[frame, Element("id", mark.id, (id_text,)), *rest])


def _require_glyphs(mark: Worksite) -> None:
    pen.require_glyphs(mark.id, WALL, "id")
    pen.require_glyphs(mark.note or "", WORDS, "note")
    for index, hazard in enumerate(mark.hazards):
        pen.require_glyphs(hazard, WORDS, "hazards", index)


@lru_cache(1024)  # a long list has the same teams, days and hazards again and again
def _arrange_all_but_id(mark: Worksite, extra_width: float, drop: float, color: str) -> Marking:
    """Return the marking without its ID, with the frame as its first element.

    To make room for the ID, the box is `extra_width` wider, and all that is under the ID lies `drop` lower.
    """
    rows = [_row(row, FIRST_ROW_BASELINE + drop + index * ROW_PITCH, color) for index, row in enumerate(mark.rows)]
    width = BOX_WIDTH + extra_width
    if rows:
        width = max(width, pen.bounds(items_of(rows)).right + 2 * STROKE)
    extra_rows = max(0, len(mark.rows) - ROWS_IN_BOX)
    box = Box(0, 0, width, BOX_HEIGHT + drop + extra_rows * ROW_PITCH)
    line_top = _LINE_TOP + drop
    completion_line = pen.rectangle(Box(-_OVERHANG, line_top, width + _OVERHANG, line_top + STROKE), color)

    elements = [Element("box", "", (pen.frame(box, STROKE, color),)), *rows, *_hazards_above(mark.hazards, box, color)]
    if mark.complete:
        elements.append(Element("line", "", (completion_line,)))
    arrow = _arrow(mark.arrow, box, color) if mark.arrow else None
    if arrow:
        elements.append(Element("arrow", "", (arrow,)))
    elements += _counts_beside(mark, box, color)
    elements += _texts_below(mark, box, arrow, color)
    # The page always has room for the line, so that adding it moves nothing.
    page = pen.bounds([*items_of(elements), completion_line]).grown(_MARGIN)
    return Marking(elements, box, page)


def elements_to_compare(mark: Worksite, color: str) -> list[Element]:
    """Return the marking's elements with its frame in parts, so that a longer box differs only where it is longer."""
    marking = arrange(mark, color)
    box = marking.box
    extra_rows = max(0, len(mark.rows) - ROWS_IN_BOX)
    joints = [0, *(round(box.bottom - rows * ROW_PITCH, 6) for rows in range(extra_rows, -1, -1))]
    strokes = [box._replace(bottom=STROKE), box._replace(top=box.bottom - STROKE)]
    for top, bottom in pairwise(joints):
        strokes += [Box(0, top, STROKE, bottom), Box(box.right - STROKE, top, box.right, bottom)]
    _frame, *others = marking.elements
    return [*(Element("box", "", (pen.rectangle(stroke, color),)) for stroke in strokes), *others]


@lru_cache(1024)
def _row(row: Row, baseline: float, color: str) -> Element:
    """Return the row's team, level and date. One that is too wide for its column pushes the next one along."""
    texts: list[Text] = []
    for text, column in zip((row.team, f"ASR {row.asr}", row.date), COLUMNS, strict=True):
        left = column.left
        if texts:
            left = max(left, pen.bounds(texts).right + _MIN_COLUMN_GAP)
        squeeze = pen.squeeze_toward(text, ROWS, ROW_HEIGHT, column.width)
        texts.append(pen.line(text, ROWS, ROW_HEIGHT, (left, baseline), color, "left", squeeze))
    return Element("row", " ".join(text.text for text in texts), tuple(texts))


@lru_cache(1024)
def _hazards_above(hazards: tuple[str, ...], box: Box, color: str) -> list[Element]:
    """Return the hazards above the box, each wrapped to the length of the completion line.

    They are set upward from the last, so that one which is put first moves no other.
    """
    room = box.width + 2 * _OVERHANG
    elements: list[Element] = []
    bottom: float = -_GAP
    for hazard in reversed(hazards):
        lines, height = pen.paragraph(hazard, WORDS, ROW_HEIGHT, (box.width / 2, 0), room, color)
        top = bottom - height
        elements.insert(0, Element("hazard", hazard, tuple(line._replace(y=line.y + top) for line in lines)))
        bottom = top - 1.4 * _GAP
    return elements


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


def _counts_beside(mark: Worksite, box: Box, color: str) -> list[Element]:
    """Return the count of live rescued on the left and of dead recovered on the right, as in the 2012 Guidelines."""
    elements = []
    centre = box.width / 2
    for name, count, side in (("rescued", mark.rescued, "left"), ("recovered", mark.recovered, "right")):
        if count is None:
            continue
        caption_lines = [line for words in words_per_language(mark.language) for line in words["worksite"][name]]
        caption_widths = [pen.width(line, WORDS, _COUNT_CAPTION_HEIGHT) for line in caption_lines]
        width = max(*caption_widths, pen.width("0000", WORDS, ROW_HEIGHT))  # a count has up to four digits
        distance = centre + _GAP + width / 2
        x = centre - distance if side == "left" else centre + distance
        number = pen.line(str(count), WORDS, ROW_HEIGHT, (x, _COUNT_BASELINE), color)
        caption = pen.stack(caption_lines, WORDS, _COUNT_CAPTION_HEIGHT, (x, _COUNT_CAPTION_TOP), width, color)
        elements += [Element(name, str(count), (number,)), Element("caption", "", tuple(caption.lines))]
    return elements


def _triage_place(box: Box) -> Box:
    """Return where the triage letter goes. The place is kept free even if there is no letter yet."""
    left = (box.width - _TRIAGE_WIDTH) / 2
    return Box(left, box.bottom + _GAP, left + _TRIAGE_WIDTH, box.bottom + _GAP + ROW_HEIGHT)


def _texts_below(mark: Worksite, box: Box, arrow: Shape | None, color: str) -> list[Element]:
    """Return the triage letter, the count of missing and the note. Words that would meet the arrow go below it."""
    elements = []
    centre = box.width / 2
    bottom = _triage_place(box).bottom
    if mark.triage:
        letter = pen.line(mark.triage, WORDS, ROW_HEIGHT, (centre, bottom), color)
        elements.append(Element("triage", mark.triage, (letter,)))

    remarks = []  # each is an element's name, what it says, and its words on the wall
    if mark.missing is not None:
        for words in words_per_language(mark.language):
            remarks.append(("missing", str(mark.missing), words["worksite"]["missing"].format(count=mark.missing)))
    if mark.note:
        remarks.append(("note", mark.note, mark.note))
    for name, text, remark in remarks:
        block = pen.paragraph(remark, WORDS, _NOTE_HEIGHT, (centre, bottom + _GAP), box.width, color)
        if arrow and pen.bounds(block.lines).grown(_GAP).overlaps(pen.bounds([arrow])):
            below_arrow = pen.bounds([arrow]).bottom + _GAP
            block = pen.paragraph(remark, WORDS, _NOTE_HEIGHT, (centre, below_arrow), box.width, color)
        elements.append(Element(name, text, tuple(block.lines)))
        bottom = block.bottom
    return elements
