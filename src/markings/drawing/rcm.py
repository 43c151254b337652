"""Draw the rapid clearance marking, or RCM (Manual B §5.4).

One diamond with its text fits A4 and Letter at true size. Lengths are in mm, from the diamond's centre.
"""

from markings.drawing import pen
from markings.drawing.style import Style
from markings.marks.rcm import Rcm
from markings.scene.fonts import LABEL, ROWS
from markings.scene.items import Box, Contour, Item, Scene, Shape, moved

DIAMOND = 200  # from point to point, Manual B §5.4

_STROKE = 14
_LETTER_HEIGHT = 76
TEXT_HEIGHT = 25
_TEAM_BASELINE = 131
_DATE_BASELINE = 163
_DATE_BOX = Box(-60, 137, 60, 168)  # for a date that is written by hand
_DATE_BOX_STROKE = 1.2
_HEIGHT = 268  # from the diamond's top to the bottom of that box
_GAP = 20  # between two diamonds
_MARGIN = 5


def draw(mark: Rcm, style: Style) -> Scene:
    """Return the diamond with its team and date. Once the dead are removed, a C diamond stands beside the D."""
    letter = mark.status[0].upper()  # C for clear, D for deceased
    diamonds = [_dated_diamond(letter, mark.team, mark.date, style.paint)]
    if mark.cleared:
        diamonds.append(_dated_diamond("C", mark.cleared.team, mark.cleared.date, style.paint))
    centre = _MARGIN + DIAMOND / 2
    pitch = DIAMOND + _GAP
    groups = tuple(moved(items, centre + index * pitch, centre) for index, items in enumerate(diamonds))
    width = len(groups) * pitch - _GAP
    return Scene(width + 2 * _MARGIN, _HEIGHT + 2 * _MARGIN, groups, _MARGIN)


def diamond_with_team(letter: str, team: str, color: str) -> list[Item]:
    """Return the diamond and its letter, C or D, centred on the origin, and the team's ID below them."""
    outer_radius = DIAMOND / 2
    inner_radius = outer_radius - _STROKE * 2**0.5  # the stroke is measured across sides that slope at 45°
    outline = Shape((_diamond_contour(outer_radius), _diamond_contour(inner_radius)), color)
    shift = 3 if letter == "D" else -1  # to look centred, which D's square corners would otherwise prevent
    # The letter is in a wide face, as a condensed C and D look alike from afar.
    large_letter = pen.line(letter, LABEL, _LETTER_HEIGHT, (shift, _LETTER_HEIGHT / 2), color)
    return [outline, large_letter, pen.line(team, ROWS, TEXT_HEIGHT, (0, _TEAM_BASELINE), color)]


def _diamond_contour(radius: float) -> Contour:
    return ((0, -radius), (radius, 0), (0, radius), (-radius, 0))


def _dated_diamond(letter: str, team: str, date: str | None, color: str) -> list[Item]:
    """Return the diamond with its team and date. With no date, it has a box to write one in."""
    items = diamond_with_team(letter, team, color)
    if date is None:
        return [*items, pen.frame(_DATE_BOX, _DATE_BOX_STROKE, color)]
    return [*items, pen.line(date, ROWS, TEXT_HEIGHT, (0, _DATE_BASELINE), color)]
