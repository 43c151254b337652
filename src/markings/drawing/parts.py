"""The parts of the marks, one to a scene, for stencils that are used again and again."""

from string import ascii_uppercase, digits

from markings.drawing import pen, rcm, victim, worksite
from markings.ids import Edition
from markings.ids.date import MONTHS
from markings.ids.triage import letters
from markings.scene.fonts import ROWS, WALL
from markings.scene.items import BLACK, Item, Scene, Shape

_CORNER = 190  # mm; the longest arms that fit A4


def parts(team: str, edition: Edition | None, strip: float) -> dict[str, dict[str, Scene]]:
    """Groups of parts by name. The names differ in more than case, as file names must on Windows and macOS.

    Row lettering is condensed toward `strip` mm, so as to fit one page.
    """
    thick = worksite.STROKE
    corner = Shape((((0, 0), (_CORNER, 0), (_CORNER, thick), (thick, thick), (thick, _CORNER), (0, _CORNER)),), BLACK)
    characters = {c: c for c in ascii_uppercase + digits} | {"hyphen": "-"} | {f"small-{c}": c for c in "abcdef"}

    def rows(texts: list[str]) -> dict[str, Scene]:
        return {text.replace(" ", "-"): _lettering(text, ROWS, worksite.ROW_HEIGHT, strip) for text in texts}

    entries = {text: _lettering(text, WALL, victim.ENTRY_HEIGHT) for text in ("L-", "D-", *digits)}
    return {
        "corner": {"box": _alone(corner)},
        "characters": {name: _lettering(text, WALL, worksite.ID_HEIGHT) for name, text in characters.items()},
        "team": rows([team]),
        "asr": rows([f"ASR {level}" for level in range(2, 6)]),
        "days": rows([f"{day:02}" for day in range(1, 32)]),
        "months": rows(list(MONTHS)),
        "triage": rows(list(letters(edition))),
        "victim": {"V": _alone(victim.v_shape(BLACK)), **entries},
        "arrows": {
            "straight": _alone(pen.arrow("right", (0, 0), 260, BLACK)),
            "slanted": _alone(pen.arrow("down-left", (0, 0), 230, BLACK)),
        },
        "diamonds": {letter: _alone(*rcm.with_team(letter, team, BLACK)) for letter in "CD"},
    }


def _lettering(text: str, font: str, height: float, room: float | None = None) -> Scene:
    squeeze = pen.condensing(text, font, height, room) if room else 1
    return _alone(pen.line(text, font, height, (0, 0), BLACK, squeeze=squeeze))


def _alone(*items: Item) -> Scene:
    return pen.on_page(list(items), 0)
