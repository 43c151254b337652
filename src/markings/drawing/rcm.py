"""The rapid clearance marking (Manual B §5.4). One diamond with its text fits A4 and Letter at true size."""

from markings.drawing import pen
from markings.drawing.style import Style
from markings.marks.rcm import Rcm
from markings.scene.fonts import LABEL, ROWS
from markings.scene.items import Box, Item, Scene, Shape, moved

DIAMOND = 200  # mm from point to point, §5.4

_STROKE = 14
_LETTER_HEIGHT = 76
_TEXT_HEIGHT = 25
_GAP = 20
_MARGIN = 5
_HEIGHT = 268


def draw(mark: Rcm, style: Style) -> Scene:
    signed = [(mark.status[0].upper(), mark.team, mark.date)]
    if mark.cleared:
        signed.append(("C", mark.cleared.team, mark.cleared.date))
    groups = [
        moved(_signed(*each, style.paint), _MARGIN + DIAMOND / 2 + n * (DIAMOND + _GAP), _MARGIN + DIAMOND / 2)
        for n, each in enumerate(signed)
    ]
    return Scene(len(groups) * (DIAMOND + _GAP) - _GAP + 2 * _MARGIN, _HEIGHT + 2 * _MARGIN, tuple(groups), _MARGIN)


def with_team(letter: str, team: str, color: str) -> list[Item]:
    """The diamond and its letter around the origin, and the team below."""
    rings = tuple(((0, -r), (r, 0), (0, r), (-r, 0)) for r in (DIAMOND / 2, DIAMOND / 2 - _STROKE * 2**0.5))
    # A wide face, as a condensed C and D look alike from afar. D's square corners need the shift to look centred.
    at = (3 if letter == "D" else -1, _LETTER_HEIGHT / 2)
    texts = (pen.line(letter, LABEL, _LETTER_HEIGHT, at, color), pen.line(team, ROWS, _TEXT_HEIGHT, (0, 131), color))
    return [Shape(rings, color), *texts]


def _signed(letter: str, team: str, date: str | None, color: str) -> list[Item]:
    items = with_team(letter, team, color)
    if date is None:
        return [*items, pen.frame(Box(-60, 137, 60, 168), 1.2, color)]
    return [*items, pen.line(date, ROWS, _TEXT_HEIGHT, (0, 163), color)]
