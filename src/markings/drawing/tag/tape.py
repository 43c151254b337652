"""Lay a tag out on tape, which is narrow and as long as need be.

From left to right, it has a code, the number at full height, a column of text, and sometimes a second QR. Lengths are
in mm.
"""

from math import ceil, floor
from typing import NamedTuple

from markings.drawing import pen
from markings.drawing.tag.content import Content, Subject
from markings.drawing.tag.notes import notify_left_off
from markings.drawing.tag.number import NUMBER_SQUEEZE, SUFFIX_SHARE, reach_of
from markings.drawing.tag.rows import MIN_BAR_MODULE
from markings.drawing.tag.space import MIN_QR_MODULE
from markings.messages import FieldError, Message
from markings.scene import codes
from markings.scene.fonts import LABEL, NUMBER
from markings.scene.items import BLACK, MM_PER_INCH, Code128, Item, Qr, Scene, Text

_MAX_NUMBER_SHARE = 0.6  # of the template's shorter side, so that a sample's number is no longer than its pot
_QUIET_ON_TAPE = 3  # modules above and below a QR, at least
_SUFFIX_GAP = 1
_SUFFIX_TAIL = 0.4  # the room below the suffix's baseline, in its capital heights
_TEXT_GAP = 2.5  # between the number and the text
_MIN_TEXT_HEIGHT, _MAX_TEXT_HEIGHT = 2.2, 3
_COLUMN_WIDTHS = range(20, 400, 10)  # to try in turn
_WORDS_MEASURED = 50  # of each text, at most


class Tape(NamedTuple):
    """The tape in a printer."""

    height: float  # what can be printed on
    edge: float  # blank beyond that, on each side
    dpi: int

    def round_up(self, length: float) -> float:
        """Return the length rounded up to whole dots."""
        return ceil(length * self.dpi / MM_PER_INCH - pen.TOLERANCE) * MM_PER_INCH / self.dpi


class _Section(NamedTuple):
    """A stretch of the tape."""

    items: list[Item]
    right: float  # where it ends


def draw_on_tape(subject: Subject, content: Content, tape: Tape) -> Scene:
    """Return the tag on tape. Blank write-in lines are left off, with a note, because laminate takes no pen.

    Raise FieldError if the template has a part that cannot go on tape, or if the tape is too narrow.
    """
    _require_suits_tape(content)
    blank_lines = content.blank_lines()
    texts = [_text_of_row(content, index) for index in range(len(content.texts)) if index not in blank_lines]

    code = _place_code(subject.code, content, 0, tape)
    number = _place_number(subject, content, code.right, tape)
    column = _place_texts([text for text in texts if text], number.right + _TEXT_GAP, tape)
    items = [*code.items, *number.items, *column.items]
    length = column.right
    if len(content.template.spec.qr) > 1 and isinstance(code.items[0], Qr):  # so that either end may be lost
        second_code = _place_code(subject.code, content, length, tape)
        items += second_code.items
        length = second_code.right

    notify_left_off(content.template, [content.texts[index] for index in blank_lines])
    return Scene(tape.round_up(length), tape.height, tuple(items))


def _text_of_row(content: Content, index: int) -> str:
    """Return a row's text. On tape a title is a line like any other, with its aside after it."""
    text = content.printed_text(index)
    if content.template.spec.rows[index].type == "title":
        return " · ".join(part.strip() for part in text.split("|") if part.strip())
    return text


def _require_suits_tape(content: Content) -> None:
    """Raise FieldError if the tag has scales, a Data Matrix, a picture or a table."""
    spec = content.template.spec
    if spec.scales or spec.code != "qr" or content.insets or content.has_table():
        fault = Message(
            "not-for-tape", "The {template} tag cannot go on tape. Use another printer.", template=content.template.name
        )
        raise FieldError(fault)


def _place_code(tag_id: str, content: Content, start: float, tape: Tape) -> _Section:
    """Place a QR with its quiet zones, or Code 128 if the QR's modules would be too fine."""
    dot = MM_PER_INCH / tape.dpi
    modules = len(codes.qr(tag_id))
    # The QR itself must be printable. Its quiet zone may lie in the tape's blank edges.
    printable_module = tape.height / modules
    module_with_quiet_zone = (tape.height + 2 * tape.edge) / (modules + 2 * _QUIET_ON_TAPE)
    module = dot * floor(min(printable_module, module_with_quiet_zone) / dot + pen.TOLERANCE)
    if module < MIN_QR_MODULE:
        return _place_bars(tag_id, content.keeps_to_set_b(), start, tape)
    top = dot * floor((tape.height - modules * module) / 2 / dot + pen.TOLERANCE)
    left = tape.round_up(start + codes.QR_QUIET * module)
    right = left + (modules + codes.QR_QUIET) * module
    return _Section([Qr(tag_id, left, top, module)], right)


def _place_bars(tag_id: str, set_b: bool, start: float, tape: Tape) -> _Section:
    """Place Code 128 with its narrowest bars and its quiet zones. Raise FieldError if the ID is not ASCII."""
    if not tag_id.isascii():
        fault = Message("tape-too-narrow", "No code for this ID fits this tape. Use a wider one.")
        raise FieldError(fault)
    module = tape.round_up(MIN_BAR_MODULE)
    left = tape.round_up(start + codes.CODE128_QUIET * module)
    right = left + (len(codes.code128(tag_id, set_b=set_b)) + codes.CODE128_QUIET) * module
    return _Section([Code128(tag_id, left, 0, module, tape.height, set_b)], right)


def _place_number(subject: Subject, content: Content, start: float, tape: Tape) -> _Section:
    """Place the number, centred between the tape's edges, and its suffix after it."""
    rise, tail = reach_of(content.base_pattern)
    height = min(tape.height / (rise + tail), _MAX_NUMBER_SHARE * min(content.template.size))
    baseline = (tape.height + (rise - tail) * height) / 2
    number = pen.line(subject.base, NUMBER, height, (start, baseline), BLACK, "left", squeeze=NUMBER_SQUEEZE)
    # A search finds the whole ID once, on the number.
    items: list[Item] = [number._replace(search=subject.id)]
    if subject.suffix:
        suffix_height = min(SUFFIX_SHARE * height, tape.height / 2)
        left = pen.bounds(items).right + _SUFFIX_GAP
        suffix_baseline = min(baseline, tape.height - _SUFFIX_TAIL * suffix_height)
        suffix = pen.line(f"-{subject.suffix}", LABEL, suffix_height, (left, suffix_baseline), BLACK, "left")
        items.append(suffix._replace(search=""))
    return _Section(items, pen.bounds(items).right)


def _place_texts(texts: list[str], start: float, tape: Tape) -> _Section:
    """Place the texts one under another, in the narrowest column that they fit. Raise FieldError if they fit none."""
    if not texts:
        return _Section([], start)
    text_height = min(_MAX_TEXT_HEIGHT, max(_MIN_TEXT_HEIGHT, tape.height / 7))
    for width in _COLUMN_WIDTHS:
        lines = _set_column(texts, text_height, start, width)
        extent = pen.bounds(lines)
        if extent.height <= tape.height and _every_word_fits(texts, text_height, width):
            to_middle = (tape.height - extent.height) / 2 - extent.top
            return _Section([line._replace(y=line.y + to_middle) for line in lines], extent.right)
    fault = Message("tape-too-narrow-for-text", "Its lines do not fit this tape. Shorten them, or use a wider one.")
    raise FieldError(fault)


def _set_column(texts: list[str], text_height: float, left: float, width: float) -> list[Text]:
    """Return the lines of the texts from y = 0 down, each text wrapped to `width`."""
    lines = []
    top = 0.0
    for text in texts:
        block = pen.paragraph_from_start(text, LABEL, text_height, (left, top), width, BLACK)
        lines += block.lines
        top = block.bottom + text_height / 2
    return lines


def _every_word_fits(texts: list[str], text_height: float, width: float) -> bool:
    for text in texts:
        for word in text.split()[:_WORDS_MEASURED]:
            if pen.width(word, LABEL, text_height) > width:
                return False
    return True
