"""The pocket card: two A6 panels side by side, to fold. Its examples are drawn by the marks' own code."""

from typing import Any

from markings.drawing import pen, rcm, signs, victim, worksite
from markings.drawing.style import Style
from markings.home import words
from markings.ids.team import tidy_team
from markings.marks.rcm import Rcm
from markings.marks.signs import Guide
from markings.marks.victim import Victim
from markings.marks.worksite import Row, Worksite
from markings.scene.fonts import LABEL, PROSE, WALL
from markings.scene.items import BLACK, Box, Item, Scene, moved

_PANEL, _HEIGHT, _MARGIN = 105, 148, 6
_ROOM = _PANEL - 2 * _MARGIN
_TEXT = 1.9


class _Panel:
    """A column that is filled from the top."""

    def __init__(self, left: float) -> None:
        self.items: list[Item] = []
        self.left, self.y = left + _MARGIN, float(_MARGIN)

    def heading(self, text: str) -> None:
        self.y += 3.4 + (2.6 if self.items else 0)
        self.items.append(pen.line(text, WALL, 3.4, (self.left, self.y), BLACK, "left"))
        self.y += 2.2

    def entry(self, lead: str, text: str, indent: float = 0, hang: float = 0) -> None:
        x = self.left + indent
        if lead:
            self.items.append(pen.line(lead, LABEL, _TEXT, (x, self.y + _TEXT), BLACK, "left"))
        lines, _ = pen.paragraph(text, PROSE, _TEXT, (x + hang, self.y), _ROOM - indent - hang, BLACK, "left")
        shift = self.y + _TEXT - lines[0].y
        self.items += [line._replace(y=line.y + shift) for line in lines]
        self.y = lines[-1].y + shift + 1.7

    def picture(self, scene: Scene, width: float, height: float, indent: float = 0) -> float:
        """Draws at the present height without moving on, and gives the picture's lower edge."""
        content = scene.content
        scale = min(width / content.width, height / content.height)
        x = self.left + indent + (width - content.width * scale) / 2
        self.items.append(moved(scene.items, x - content.left * scale, self.y - content.top * scale, scale))
        return self.y + content.height * scale


def draw(mark: Guide, style: Style) -> Scene:
    said = words(mark.language)
    front, back = _Panel(0), _Panel(_PANEL)
    _worksite(front, mark, said["guide"], style)
    for edition in [mark.edition] if mark.edition else ["2015", "2020, 2027"]:
        front.heading(said["guide"]["triage"].format(edition=edition))
        for letter, meaning in said["guide"]["triage_2015" if edition == "2015" else "triage_2020"].items():
            front.entry(letter, meaning, hang=4)
    front.entry("", said["guide"]["never_convert"])
    _victims(back, mark, said["guide"], style)
    back.heading(said["guide"]["signals"])
    for name, (title, detail) in said["signals"].items():
        back.items += signs.blasts(name, (back.left, back.y), 5, 2, style.paint)
        back.entry("", f"{title.capitalize()}: {detail}", indent=26)
    back.heading(said["guide"]["bearings"])
    for text in said["guide"]["bearings_text"]:
        back.entry("", text)
    back.items.append(pen.line(said["guide"]["source"], PROSE, 1.5, (back.left, _HEIGHT - _MARGIN), BLACK, "left"))
    folds = [pen.rectangle(Box(_PANEL - 0.1, y, _PANEL + 0.1, y + 3), BLACK) for y in (5, _HEIGHT - 8)]
    return Scene(2 * _PANEL, _HEIGHT, (*front.items, *back.items, *folds), 5)


def _worksite(panel: _Panel, mark: Guide, said: dict[str, Any], style: Style) -> None:
    row = Row.model_construct(team=tidy_team("AUS-1", mark.edition), asr=2, date="19Oct")
    site = "AUS01-0102" if mark.edition == "2027" else "C-5"
    example = Worksite.model_construct(kind="worksite", id=site, rows=(row,), hazards=(said["hazard"],), triage="B")
    panel.heading(said["worksite"])
    half = _ROOM / 2 - 2
    panel.picture(worksite.scene(example, style.paint)[0], half, 29)
    finished = example.model_copy(update={"complete": True, "rows": (row, row.model_copy(update={"asr": 3}))})
    panel.y = panel.picture(worksite.scene(finished, style.paint)[0], half, 29, half + 4) + 2 + _TEXT
    for caption, x in ((said["open"], half / 2), (said["complete"], _ROOM - half / 2)):
        panel.items.append(pen.line(caption, LABEL, _TEXT, (panel.left + x, panel.y), BLACK))
    panel.y += 3
    for lead, text in said["worksite_text"]:
        panel.entry(lead, text, hang=14)


def _victims(panel: _Panel, mark: Guide, said: dict[str, Any], style: Style) -> None:
    panel.heading(said["victim"])
    example = Victim.model_construct(kind="victim", entries=("L-2", "D-1", "L-1"))
    bottom = panel.picture(victim.draw(example, style), 22, 30)
    for lead, text in said["victim_text"]:
        panel.entry(lead, text, indent=26, hang=7)
    panel.y = max(panel.y, bottom)
    panel.heading(said["rcm"])
    for status in ("clear", "deceased"):
        diamond = Rcm.model_construct(kind="rcm", status=status, team=tidy_team("AUS-1", mark.edition), date="07Jul")
        bottom = panel.picture(rcm.draw(diamond, style), 22, 17)
        panel.y += 3
        panel.entry(status[0].upper(), said[status], indent=26, hang=7)
        panel.y = max(panel.y, bottom + 1.5)
