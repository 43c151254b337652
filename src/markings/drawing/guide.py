"""Draw the pocket card: two A6 panels side by side, to fold.

Its examples are drawn by the marks' own code. Lengths are in mm.
"""

from markings.drawing import pen, rcm, signs, victim, worksite
from markings.drawing.style import Style
from markings.ids.team import tidy_team
from markings.language.words import Table, words_per_language
from markings.marks.rcm import Rcm
from markings.marks.signs import Guide
from markings.marks.victim import Victim
from markings.marks.worksite import Row, Worksite
from markings.messages import FieldError, Message
from markings.scene.direction import base_level, protect_ids
from markings.scene.fonts import LABEL, PROSE, WALL
from markings.scene.items import BLACK, Box, Item, Scene, moved
from markings.scene.shaping import RIGHT_TO_LEFT

_PANEL_WIDTH, _PANEL_HEIGHT = 105, 148  # A6
_PANEL_MARGIN = 6
_CARD_MARGIN = 5  # where nothing is drawn, not even the fold marks
_COLUMN_WIDTH = _PANEL_WIDTH - 2 * _PANEL_MARGIN
_COLUMN_BOTTOM = _PANEL_HEIGHT - _PANEL_MARGIN
_FOLD_MARK_LENGTH = 3

_MAX_TEXT_HEIGHT, _MIN_TEXT_HEIGHT = 1.9, 1.3
_TEXT_HEIGHT_STEP = 0.05
_SOURCE_HEIGHT = 1.5
# These are for text of the greatest height, and shrink with it.
_HEADING_HEIGHT = 3.4
_ABOVE_HEADING, _BELOW_HEADING = 2.6, 2.2
_PARAGRAPH_GAP = 1.7
_RIGHT_TO_LEFT_PARAGRAPH_GAP = 2.1

_PICTURE_WIDTH = 22  # of an example that stands beside its text
_BESIDE_PICTURE = 26  # the indent of that text
_EXAMPLE_TEAM = "AUS-1"


class _Panel:
    """A column that is filled from the top. An indent is measured from the side where the script begins."""

    def __init__(self, left: float, text_height: float, right_to_left: bool) -> None:
        self.items: list[Item] = []
        self.left = left + _PANEL_MARGIN
        self.y = float(_PANEL_MARGIN)  # how far down it is filled
        self.text_height = text_height
        self.right_to_left = right_to_left
        self._align: pen.Align = "right" if right_to_left else "left"

    def x_at(self, indent: float, width: float = 0) -> float:
        """Return the x of an indent, or of the left edge of something `width` wide that starts there."""
        if self.right_to_left:
            return self.left + (_COLUMN_WIDTH - indent - width)
        return self.left + indent

    def add_line(
        self, text: str, font: str, height: float, baseline: float, indent: float = 0, room: float = _COLUMN_WIDTH
    ) -> None:
        """Add one line that is made to fit `room`, without moving down."""
        at = (self.x_at(indent), baseline)
        self.items.append(pen.fitted_line(text, font, height, at, room, BLACK, self._align))

    def add_heading(self, text: str) -> None:
        """Add a heading, and move down past it."""
        scale = self.text_height / _MAX_TEXT_HEIGHT
        gap_above = _ABOVE_HEADING if self.items else 0
        self.y += (_HEADING_HEIGHT + gap_above) * scale
        self.add_line(text, WALL, _HEADING_HEIGHT * scale, baseline=self.y)
        heading = self.items[-1]
        room_for_long_tails = max(0, pen.bounds([heading]).bottom - self.y - 0.6)
        self.y += _BELOW_HEADING * scale + room_for_long_tails

    def add_paragraph(self, text: str, indent: float = 0, term: str = "", term_width: float = 0) -> None:
        """Add a paragraph, and move down past it.

        A `term` that it explains, such as a triage letter, stands before it in bold, in a column of `term_width`.
        """
        baseline = self.y + self.text_height
        if term:
            self.add_line(term, LABEL, self.text_height, baseline, indent, room=term_width - 0.5)
        if self.right_to_left:
            text = RIGHT_TO_LEFT + protect_ids(text)
        at = (self.x_at(indent + term_width), self.y)
        room = _COLUMN_WIDTH - indent - term_width
        lines = pen.paragraph(text, PROSE, self.text_height, at, room, BLACK, self._align).lines
        # Tall letters push a paragraph down, so it is moved back onto the term's baseline.
        shift = baseline - lines[0].y
        self.items += [line._replace(y=line.y + shift) for line in lines]
        gap = _RIGHT_TO_LEFT_PARAGRAPH_GAP if self.right_to_left else _PARAGRAPH_GAP
        self.y = lines[-1].y + shift + gap * self.text_height / _MAX_TEXT_HEIGHT

    def add_picture(self, scene: Scene, width: float, height: float, indent: float = 0) -> float:
        """Add a scene, reduced to fit `width` by `height`, without moving down. Return the y of its lower edge."""
        content = scene.content
        scale = min(width / content.width, height / content.height)
        left = self.x_at(indent, width) + (width - content.width * scale) / 2
        self.items.append(moved(scene.items, left - content.left * scale, self.y - content.top * scale, scale))
        return self.y + content.height * scale


def draw(mark: Guide, style: Style) -> Scene:
    """Return the pocket card. With two languages there is a card in each, one above the other."""
    cards = [_card(mark, words, style) for words in words_per_language(mark.language)]
    items = cards[0]
    if len(cards) > 1:
        items.append(moved(cards[1], 0, _PANEL_HEIGHT))
    return Scene(2 * _PANEL_WIDTH, len(cards) * _PANEL_HEIGHT, tuple(items), _CARD_MARGIN)


def _card(mark: Guide, words: Table, style: Style) -> list[Item]:
    """Return the card in one language, in the largest type that fits. Raise FieldError if none does."""
    guide_words = words["guide"]
    right_to_left = bool(base_level(guide_words["source"]))
    front_left, back_left = (_PANEL_WIDTH, 0) if right_to_left else (0, _PANEL_WIDTH)
    text_height = _MAX_TEXT_HEIGHT
    while text_height >= _MIN_TEXT_HEIGHT:
        front = _Panel(front_left, text_height, right_to_left)
        _add_worksite(front, mark, guide_words, style)
        _add_asr_levels(front, mark, guide_words)
        _add_triage_letters(front, mark, guide_words)

        back = _Panel(back_left, text_height, right_to_left)
        _add_victim(back, guide_words, style)
        _add_rcm(back, mark, guide_words, style)
        _add_signals(back, words, style)
        _add_sides_and_cordons(back, mark, guide_words)

        # The gap after the front's last paragraph may lie in the margin. The back needs room for the source.
        if front.y <= _COLUMN_BOTTOM + _PARAGRAPH_GAP and back.y <= _COLUMN_BOTTOM - 1:
            back.add_line(guide_words["source"], PROSE, _SOURCE_HEIGHT, baseline=_COLUMN_BOTTOM)
            return [*front.items, *back.items, *_fold_marks()]
        text_height -= _TEXT_HEIGHT_STEP
    fault = Message("card-too-long", "This translation is too long for the pocket card. Shorten it.")
    raise FieldError(fault, "language")


def _fold_marks() -> list[Item]:
    """Return a short line at each end of the fold."""
    left, right = _PANEL_WIDTH - 0.1, _PANEL_WIDTH + 0.1
    tops = (_CARD_MARGIN, _PANEL_HEIGHT - _CARD_MARGIN - _FOLD_MARK_LENGTH)
    return [pen.rectangle(Box(left, top, right, top + _FOLD_MARK_LENGTH), BLACK) for top in tops]


def _add_worksite(panel: _Panel, mark: Guide, guide_words: Table, style: Style) -> None:
    """Add the worksite marking: two examples, and what stands where."""
    panel.add_heading(guide_words["worksite"])
    _add_worksite_examples(panel, mark, guide_words, style)
    if mark.edition == "2027":
        box_size = guide_words["box_2027"]
    elif mark.edition:
        box_size = guide_words["box"]
    else:
        box_size = guide_words["box_any"]
    above, (inside_term, inside_text), below = guide_words["worksite_text"]
    inside = (inside_term, f"{inside_text} {box_size}")
    for term, text in (above, inside, below, guide_words["line_text"]):
        panel.add_paragraph(text, term=term, term_width=14)


def _add_worksite_examples(panel: _Panel, mark: Guide, guide_words: Table, style: Style) -> None:
    """Add one worksite twice, side by side with captions: while work may remain, and once it is complete."""
    first_row = Row.model_construct(team=tidy_team(_EXAMPLE_TEAM, mark.edition), asr=2, date="19Oct")
    last_row = first_row.model_copy(update={"asr": 4, "date": "20Oct"})
    worksite_id = "AUS01-0102" if mark.edition == "2027" else "C-5"
    open_site = Worksite.model_construct(
        kind="worksite", id=worksite_id, rows=(first_row,), hazards=(guide_words["hazard"],), triage="B"
    )
    complete_site = open_site.model_copy(update={"complete": True, "rows": (first_row, last_row)})
    open_scene = worksite.scene_of(worksite.arrange(open_site, style.paint))
    complete_scene = worksite.scene_of(worksite.arrange(complete_site, style.paint))

    gap = 4
    width = (_COLUMN_WIDTH - gap) / 2
    height = 29 if mark.edition else 21  # with no edition, two tables of triage letters need the room
    panel.add_picture(open_scene, width, height)
    bottom = panel.add_picture(complete_scene, width, height, indent=width + gap)
    panel.y = bottom + 2 + _MAX_TEXT_HEIGHT  # the captions' baseline
    for caption, centre in ((guide_words["open"], width / 2), (guide_words["complete"], _COLUMN_WIDTH - width / 2)):
        at = (panel.x_at(centre), panel.y)
        panel.items.append(pen.fitted_line(caption, LABEL, panel.text_height, at, width + gap / 2, BLACK))
    panel.y += 3


def _add_asr_levels(panel: _Panel, mark: Guide, guide_words: Table) -> None:
    panel.add_heading(guide_words["asr"])
    for level, name in enumerate(guide_words["levels"], 1):
        if level == 2:  # whose name differs between editions
            name = guide_words["level_2"][mark.edition or "any"]
        panel.add_paragraph(name, term=str(level), term_width=4)


def _add_triage_letters(panel: _Panel, mark: Guide, guide_words: Table) -> None:
    """Add what the triage letters mean in the mark's edition, or in every edition if it names none."""
    editions = [mark.edition] if mark.edition else ["2015", "2020, 2027"]
    for edition in editions:
        panel.add_heading(guide_words["triage"].format(edition=edition))
        meanings = guide_words["triage_2015" if edition == "2015" else "triage_2020"]
        for letter, meaning in meanings.items():
            panel.add_paragraph(meaning, term=letter, term_width=4)
    panel.add_paragraph(guide_words["never_convert"])


def _add_victim(panel: _Panel, guide_words: Table, style: Style) -> None:
    """Add an example of the victim marking, with what its parts mean beside it."""
    panel.add_heading(guide_words["victim"])
    example = Victim.model_construct(kind="victim", entries=("L-2", "D-1", "L-1"))
    picture_bottom = panel.add_picture(victim.draw(example, style), _PICTURE_WIDTH, height=30)
    for term, text in guide_words["victim_text"]:
        panel.add_paragraph(text, _BESIDE_PICTURE, term=term, term_width=7)
    panel.y = max(panel.y, picture_bottom)


def _add_rcm(panel: _Panel, mark: Guide, guide_words: Table, style: Style) -> None:
    """Add the two diamonds of the rapid clearance marking, each with its meaning beside it."""
    panel.add_heading(guide_words["rcm"])
    team = tidy_team(_EXAMPLE_TEAM, mark.edition)
    for status, letter in (("clear", "C"), ("deceased", "D")):
        example = Rcm.model_construct(kind="rcm", status=status, team=team, date="07Jul")
        picture_bottom = panel.add_picture(rcm.draw(example, style), _PICTURE_WIDTH, height=17)
        panel.y += 3
        panel.add_paragraph(guide_words[status], _BESIDE_PICTURE, term=letter, term_width=7)
        panel.y = max(panel.y, picture_bottom + 1.5)


def _add_signals(panel: _Panel, words: Table, style: Style) -> None:
    """Add each emergency signal as bars, with its meaning beside it."""
    panel.add_heading(words["guide"]["signals"])
    for signal, (_sign_title, detail, title) in words["signals"].items():
        at = (panel.x_at(0, _PICTURE_WIDTH), panel.y)
        panel.items += signs.blast_bars(signal, at, mm_per_second=5, thickness=2, color=style.paint)
        panel.add_paragraph(f"{title}: {detail}", _BESIDE_PICTURE)


def _add_sides_and_cordons(panel: _Panel, mark: Guide, guide_words: Table) -> None:
    panel.add_heading(guide_words["bearings"])
    for text in guide_words["bearings_text"]:
        panel.add_paragraph(text)
    panel.add_paragraph(guide_words["cordons_2027" if mark.edition == "2027" else "cordons"])
