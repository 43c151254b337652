"""Draw a form: boxes to write in, each with its caption.

The fields are those of the official forms (Manual B, Annex E), and the layout is ours. Lengths are in mm. Everything is
laid out from left to right, and then mirrored if the form's first language runs from right to left.
"""

from math import ceil
from typing import Any

from markings.drawing import pen
from markings.drawing.style import Style
from markings.ids.exercise import exercise_code
from markings.ids.text import comparison_key
from markings.language.words import side_by_side, words_per_language
from markings.marks.form import Blank, Form, Line, lines_of
from markings.media.paper import PAPERS
from markings.messages import FieldError, Message, either, notify
from markings.scene import codes
from markings.scene.direction import base_level, protect_ids
from markings.scene.fonts import LABEL, NUMBER, PROSE
from markings.scene.items import BLACK, MM_PER_INCH, Box, Item, Qr, Scene
from markings.scene.shaping import RIGHT_TO_LEFT

_MARGIN = 12
_HEAD_HEIGHT = 27  # which is also the width that the head keeps for its QR
_FOOT_HEIGHT = 5
_RULE_THICKNESS = 0.25
_PADDING = 1.6  # inside a box, and under its caption
_CAPTION_HEIGHT = 2.0
_MAX_ANSWER_HEIGHT, _MIN_ANSWER_HEIGHT = 3.2, 1.4
_ANSWER_HEIGHT_STEP = 0.2
_ANSWER_OVERSHOOT = _PADDING / 2  # how far an answer's tails may reach below its room
_CHECKBOX_SIDE = 3.4
_CHOICE_GAP = 6  # between a choice's words and the next checkbox, to which they must not seem to belong
_LETTER_HEIGHT, _LETTER_WIDTH = 3, 4  # of a triage letter beside its checkbox
_TWO_LINE_HEIGHT = 1.7  # of a choice's words in two languages
_TRIAGE_AS_GIVEN = Message(
    "triage-as-given",
    "The triage letter is written as given, with no meaning ticked, as the editions differ on what it means. To have "
    "it ticked, give `edition`.",
)


def draw(mark: Form, style: Style) -> Scene:
    """Return the form's page, with what is known filled in. Raise FieldError if an answer is too long for its box."""
    width, height = PAPERS[mark.paper]
    page = Box(0, 0, width, height).grown(-_MARGIN)
    sheet = _Sheet(mark, page)
    sheet.add_head(style)
    body = page._replace(top=page.top + _HEAD_HEIGHT, bottom=page.bottom - _FOOT_HEIGHT)
    sheet.add_body(lines_of(mark.form, mark.follows), body)
    sheet.add_foot()
    return Scene(width, height, tuple(sheet.items), _MARGIN)


class _Sheet:
    """A form that is being drawn. `page` is what lies inside its margins."""

    def __init__(self, mark: Form, page: Box) -> None:
        self.mark = mark
        self.page = page
        self.items: list[Item] = []
        self._words: list[dict[str, Any]] = [words["form"] for words in words_per_language(mark.language)]
        self._right_to_left = bool(base_level(self._words[0]["titles"]["triage"]))
        self._align: pen.Align = "right" if self._right_to_left else "left"
        self._answers = mark.known()  # by the name of the box; each is removed when it is written

    def add_head(self, style: Style) -> None:
        """Add the title, and the reference with its QR. Where the reference is not all known, add a rule for it."""
        mark, top = self.mark, self.page.top
        room = self.page._replace(right=self.page.right - _HEAD_HEIGHT)
        self._add_line(self._translate("titles", mark.form), LABEL, height=4.5, room=room._replace(bottom=top + 5))

        if mark.form == "extrication":
            caption = self._with_field_number("E1, V1", self._translate("boxes", "reference"))
        else:
            caption = self._with_field_number("E1", self._translate("boxes", "id"))
        self._add_line(caption, PROSE, _CAPTION_HEIGHT, room._replace(bottom=top + 11))

        reference = mark.reference
        lacks_victim_number = mark.form == "extrication" and not mark.number
        if not reference or lacks_victim_number:
            rule_top = top + 24.3
            rule = Box(room.left, rule_top, room.right - 40, rule_top + _RULE_THICKNESS)
            self.items.append(pen.rectangle(self._on_page(rule), BLACK))
        if reference:
            pen.require_glyphs(reference, NUMBER, "id")
            text = f"{reference}/" if lacks_victim_number else reference
            self._add_line(text, NUMBER, height=9, room=room._replace(bottom=top + 23))
            self._add_qr(exercise_code(reference) if style.exercise else reference, style.dpi)

    def _add_qr(self, reference: str, dpi: int) -> None:
        """Add the QR in the head's far corner, on whole dots. On two sides its quiet zone lies in the page's margin."""
        dot = MM_PER_INCH / dpi
        modules = len(codes.qr(reference))
        dots_per_module = max(1, int((_HEAD_HEIGHT - 1) / (modules + codes.QR_QUIET) / dot))
        module = dots_per_module * dot
        corner = self._on_page(self.page._replace(left=self.page.right - modules * module))
        self.items.append(Qr(reference, round(corner.left / dot) * dot, round(corner.top / dot) * dot, module))

    def add_body(self, lines: list[Line], room: Box) -> None:
        """Add the lines of boxes, which share out `room`. Give a note of any field for which this form has no box."""
        height_per_share = room.height / sum(line.height for line in lines)
        top = room.top
        for line in lines:
            bottom = top + line.height * height_per_share
            width_per_share = room.width / sum(blank.width for blank in line.blanks)
            left = room.left
            for blank in line.blanks:
                right = left + blank.width * width_per_share
                self._add_box(blank, Box(left, top, right, bottom))
                left = right
            top = bottom

        left_off = [name for name in self._answers if name in self.mark.fields]
        if left_off:
            note = Message(
                "box-not-in-edition",
                "The {edition} form has no box for {names}; left off.",
                edition=self.mark.follows,
                names=either(left_off),
            )
            notify(note)

    def _add_box(self, blank: Blank, box: Box) -> None:
        """Add one box with its caption, any choices, and its answer if that is known."""
        # The frame straddles the box's edge, so that neighbours share one rule.
        self.items.append(pen.frame(self._on_page(box).grown(_RULE_THICKNESS / 2), _RULE_THICKNESS, BLACK))
        inside = box.grown(-_PADDING)
        caption_bottom = inside.top + _CAPTION_HEIGHT
        caption = self._with_field_number(blank.code, self._translate("boxes", blank.name))
        self._add_line(caption, PROSE, _CAPTION_HEIGHT, inside._replace(bottom=caption_bottom))

        answer = pen.require_glyphs(self._answers.pop(blank.name, ""), LABEL, "fields", blank.name)
        below_caption = inside._replace(top=caption_bottom + _PADDING)
        answer_room = below_caption
        if blank.name == "triage" and answer and not self.mark.has_known_edition:
            # D is "possible victims" in 2015 and "dead only" in 2020, so a guess could send a team away.
            notify(_TRIAGE_AS_GIVEN)
        elif blank.choices:
            is_ticked = self._add_choices(blank.choices, below_caption, answer)
            if is_ticked:
                return
            # An answer that is none of the choices stands beside the caption.
            answer_room = inside._replace(left=inside.left + inside.width / 2, bottom=caption_bottom + 1.4)
        if answer:
            self._add_answer(answer, answer_room, blank.name)

    def _add_choices(self, choices: tuple[str, ...], room: Box, answer: str) -> bool:
        """Add a checkbox for each choice, and return whether the answer is one of them, which is then ticked."""
        has_room_for_two_rows = room.height >= 2 * _CHECKBOX_SIDE + 1
        columns = ceil(len(choices) / 2) if has_room_for_two_rows else len(choices)
        rows = ceil(len(choices) / columns)
        column_width = room.width / columns
        is_ticked = False
        for index, choice in enumerate(choices):
            row, column = divmod(index, columns)
            left = room.left + column * column_width
            top = room.top + (row + 0.5) * room.height / rows - _CHECKBOX_SIDE / 2
            checkbox = self._on_page(Box(left, top, left + _CHECKBOX_SIDE, top + _CHECKBOX_SIDE))
            self.items.append(pen.frame(checkbox, _RULE_THICKNESS, BLACK))
            beside_checkbox = Box(left + _CHECKBOX_SIDE + 1, top, left + column_width, top + _CHECKBOX_SIDE)
            if column < columns - 1:
                beside_checkbox = beside_checkbox._replace(right=beside_checkbox.right - _CHOICE_GAP)
            captions = self._choice_captions(choice)
            self._add_choice_caption(choice, captions, beside_checkbox)
            if answer and _names_choice(answer, choice, captions):
                self.items += _cross(checkbox)
                is_ticked = True
        return is_ticked

    def _choice_captions(self, choice: str) -> list[str]:
        """Return a choice in each of the form's languages. For a triage letter, that is its meaning in this edition."""
        if choice[-1].isdigit():
            return [choice]  # such as an ASR level, which needs no translation
        table = "choices"
        if _is_triage_letter(choice):
            table = "triage_2015" if self.mark.follows == "2015" else "triage_2020"
        return list(dict.fromkeys(words[table][choice] for words in self._words))

    def _add_choice_caption(self, choice: str, captions: list[str], room: Box) -> None:
        """Add the words beside a checkbox, with a line for each language.

        A triage letter is set apart from its meaning, as in one line with Arabic it would go to the far end.
        """
        middle = (room.top + room.bottom) / 2
        if _is_triage_letter(choice):
            self._add_line(choice, LABEL, _LETTER_HEIGHT, room._replace(bottom=middle + _LETTER_HEIGHT / 2))
            room = room._replace(left=room.left + _LETTER_WIDTH)
        if len(captions) == 1:
            self._add_line(captions[0], PROSE, _CAPTION_HEIGHT, room._replace(bottom=middle + _CAPTION_HEIGHT / 2))
            return
        for caption, baseline in zip(captions, (middle - 0.7, middle + 2.4), strict=True):
            self._add_line(caption, PROSE, _TWO_LINE_HEIGHT, room._replace(bottom=baseline))

    def _add_answer(self, answer: str, room: Box, box_name: str) -> None:
        """Add the answer in the largest type that fits `room`. Raise FieldError if even the smallest does not."""
        room = self._on_page(room)
        at = (self._start_of(room), room.top)
        height = _MAX_ANSWER_HEIGHT
        while height >= _MIN_ANSWER_HEIGHT:
            lines = pen.paragraph(protect_ids(answer), LABEL, height, at, room.width, BLACK, self._align).lines
            ink = pen.bounds(lines)
            if ink.bottom <= room.bottom + _ANSWER_OVERSHOOT and ink.width <= room.width + pen.TOLERANCE:
                self.items += lines
                return
            height -= _ANSWER_HEIGHT_STEP
        fault = Message("too-long-for-box", "{text!q} is too long for its box on this form. Shorten it.", text=answer)
        raise FieldError(fault, "fields", box_name)

    def add_foot(self) -> None:
        """Add the line that names the edition whose fields the form has."""
        edition = self.mark.follows
        if edition == "2027" and self.mark.form != "triage":
            edition = "2020"  # of 2027, only the triage form's fields are known
        source = self._words[0]["source"].format(edition=edition)
        self._add_line(source, PROSE, height=1.7, room=self.page._replace(bottom=self.page.bottom - 0.8))

    def _translate(self, table: str, key: str) -> str:
        """Return one of the form's words in its language, or in its two languages side by side."""
        return side_by_side(words[table][key] for words in self._words)

    def _with_field_number(self, number: str, caption: str) -> str:
        """Return the caption after its field's official number, such as F1, if it has one."""
        is_unnumbered_form = self.mark.follows == "2027" and self.mark.form == "triage"
        if not number or is_unnumbered_form:
            return caption
        if self._right_to_left:
            return f"{RIGHT_TO_LEFT}{number}{RIGHT_TO_LEFT}  {caption}"
        return f"{number}  {caption}"

    def _on_page(self, box: Box) -> Box:
        """Return where a box lies on the page, which for a right-to-left form is its mirror image."""
        if not self._right_to_left:
            return box
        twice_centre = self.page.left + self.page.right
        return box._replace(left=twice_centre - box.right, right=twice_centre - box.left)

    def _start_of(self, box: Box) -> float:
        """Return the x at which writing starts in a box that is in its place on the page."""
        return box.right if self._right_to_left else box.left

    def _add_line(self, text: str, font: str, height: float, room: Box) -> None:
        """Add one line that stands on the bottom of `room`, and is made to fit its width."""
        room = self._on_page(room)
        at = (self._start_of(room), room.bottom)
        self.items.append(pen.fitted_line(text, font, height, at, room.width, BLACK, self._align))


def _is_triage_letter(choice: str) -> bool:
    return len(choice) == 1 and choice.isalpha()


def _names_choice(answer: str, choice: str, captions: list[str]) -> bool:
    """Return whether the answer is this choice, in English or as its captions have it. Yes and no may be initials."""
    wordings = [*captions, side_by_side(captions)]
    if _is_triage_letter(choice):
        wordings = [f"{choice}: {wording}" for wording in wordings]
    spellings = [comparison_key(wording) for wording in (choice, *wordings)]
    if choice in ("yes", "no"):
        spellings += [choice[0], comparison_key(captions[0])[:1]]
    return comparison_key(answer) in spellings


def _cross(checkbox: Box) -> list[Item]:
    """Return the two strokes that tick a checkbox."""
    top_left, top_right, bottom_right, bottom_left = checkbox.grown(-0.5).contour
    thickness = 0.6
    return [pen.bar(top_left, bottom_right, thickness, BLACK), pen.bar(top_right, bottom_left, thickness, BLACK)]
