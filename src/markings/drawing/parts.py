"""Draw the parts of the marks, one to a scene, for a kit of stencils that are used again and again.

Lengths are in mm.
"""

from collections.abc import Iterable, Mapping
from string import ascii_uppercase, digits
from typing import NamedTuple

from markings.drawing import pen, rcm, victim, worksite
from markings.ids import Edition
from markings.ids.date import MONTHS
from markings.ids.triage import triage_letters
from markings.scene.fonts import ROWS, WALL, WORDS
from markings.scene.items import BLACK, Item, Scene, Shape

ALPHABET = f"{ascii_uppercase}{digits}-abcdef"  # the characters of worksite IDs that a full kit has

_CORNER_ARM = 190  # the longest arms that fit A4
_STRAIGHT_ARROW, _SLANTED_ARROW = 260, 230  # their lengths
_JUST_OVER = 1.25  # a character that is wider than its sheet by less than this factor is condensed further, to fit

# The parts by the name of their group, and then by their own. Both go into file names, so no two names differ only in
# case, which Windows and macOS ignore.
Groups = dict[str, dict[str, Scene]]


class Parts(NamedTuple):
    """The stencil parts of one team's kit."""

    team: str
    edition: Edition | None
    strip: float  # the width toward which the lettering of a row is condensed, so as to fit one page
    id_height: float  # of a worksite's ID
    hazards: Mapping[str, str]  # common words, by names that are safe in a file's name

    def for_cutter(self, characters: Iterable[str]) -> Groups:
        """Return the parts for a cutting machine, with every ASR level and every day as a part of its own.

        `characters` are those of the worksite IDs.
        """
        return self._common_parts() | {
            "characters": self._id_characters(characters, None),
            "asr": self._row_lettering(f"ASR {level}" for level in range(2, 6)),
            "days": self._row_lettering(f"{day:02}" for day in range(1, 32)),
            "hazards": {name: _hazard(word) for name, word in self.hazards.items()},
        }

    def for_knife(self, characters: Iterable[str], window: float) -> Groups:
        """Return the parts to cut by hand, which are as few as will do: levels and days are made from single digits.

        `characters` are those of the worksite IDs. Each is condensed toward `window`, the width that one sheet can
        show, so that it takes one column of sheets.
        """
        return self._common_parts() | {
            "characters": self._id_characters(characters, window),
            "asr": self._row_lettering(["ASR"]),
            "days": self._row_lettering(digits),
            "hazards": {word: _hazard(word) for word in self.hazards.values()},
        }

    def _common_parts(self) -> Groups:
        """Return the parts that are the same for a cutter and a knife. The empty groups keep the others' places."""
        counts = {text: _lettering(text, WALL, victim.COUNT_HEIGHT) for text in (*digits, "L-", "D-")}
        return {
            "corner": {"box": _part(_box_corner())},
            "characters": {},
            "team": self._row_lettering([self.team]),
            "asr": {},
            "days": {},
            "months": self._row_lettering(MONTHS),
            "triage": self._row_lettering(triage_letters(self.edition)),
            "hazards": {},
            "victim": {"V": _part(victim.v_shape(BLACK)), **counts},
            "arrows": {
                "straight": _part(pen.arrow("right", (0, 0), _STRAIGHT_ARROW, BLACK)),
                "slanted": _part(pen.arrow("down-left", (0, 0), _SLANTED_ARROW, BLACK)),
            },
            "diamonds": {letter: _part(*rcm.diamond_with_team(letter, self.team, BLACK)) for letter in "CD"},
            "diamond-dates": {text: _lettering(text, ROWS, rcm.TEXT_HEIGHT) for text in (*digits, *MONTHS)},
        }

    def _row_lettering(self, texts: Iterable[str]) -> dict[str, Scene]:
        """Return a part for each text, in the lettering of a worksite's rows."""
        return {text.replace(" ", "-"): _lettering(text, ROWS, worksite.ROW_HEIGHT, self.strip) for text in texts}

    def _id_characters(self, characters: Iterable[str], window: float | None) -> dict[str, Scene]:
        """Return a part for each character, in the lettering of a worksite's ID. With no `window`, any width does."""
        room = window
        if self.edition == "2027":
            # With next to no room, each character is condensed to the limit. A long ID is condensed so on the wall
            # too, and the size of its box assumes that.
            room = 0.1
        return {
            _character_name(character): _lettering(character, WALL, self.id_height, room, window)
            for character in characters
        }


def _hazard(word: str) -> Scene:
    return _lettering(word, WORDS, worksite.ROW_HEIGHT)


def _box_corner() -> Shape:
    """Return one corner of a worksite's box."""
    arm, stroke = _CORNER_ARM, worksite.STROKE
    outline = ((0, 0), (arm, 0), (arm, stroke), (stroke, stroke), (stroke, arm), (0, arm))
    return Shape((outline,), BLACK)


def _character_name(character: str) -> str:
    """Return a name for the character that is safe in a file's name."""
    if character == "-":
        return "hyphen"
    if not (character.isascii() and character.isalnum()):
        return f"u{ord(character):04x}"
    if character.islower():
        return f"small-{character}"
    return character


def _lettering(text: str, font: str, height: float, room: float | None = None, window: float | None = None) -> Scene:
    """Return the text as a part, condensed toward `room` if that is given.

    If it is then just wider than `window`, it is condensed beyond the usual limit to fit.
    """
    squeeze = pen.squeeze_toward(text, font, height, room) if room else 1
    scene = _part(pen.line(text, font, height, (0, 0), BLACK, squeeze=squeeze))
    if window and window < scene.width < _JUST_OVER * window:
        squeeze = squeeze * window / scene.width
        return _part(pen.line(text, font, height, (0, 0), BLACK, squeeze=squeeze))
    return scene


def _part(*items: Item) -> Scene:
    """Return the items as a scene with no margin."""
    return pen.on_page(list(items), 0)
