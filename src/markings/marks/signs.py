"""Define the other signs, and the pocket card.

The area sign, sides, quadrants, floors, cordons and signals are from Manual B §5.1 and §5.5. The pocket card, and the
limits on a floor's number, are ours.
"""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from markings.marks.base import Arrow, Mark, arrow_field
from markings.validation.controls import about
from markings.validation.model import LowerCase, NotBoolean, Words, upper_case


def _ground_as_zero(value: object) -> object:
    """Return 0 for "G" or "ground", and any other floor as it is."""
    return 0 if str(value).strip().lower() in ("g", "ground") else value


class Area(Mark):
    """A general area sign."""

    kind: Literal["area"]
    text: Words = about("Text", "An address, landmark or code name.", argument=True)
    arrow: Arrow | None = arrow_field()


class Side(Mark):
    """The sign for a side of a structure."""

    kind: Literal["side"]
    side: Annotated[int, Field(ge=1, le=4), NotBoolean] = about(
        "Side", "1 is the street front, then clockwise to 4.", argument=True, choices=lambda: range(1, 5)
    )


class Quadrant(Mark):
    """The sign for a quadrant of a structure."""

    kind: Literal["quadrant"]
    quadrant: Annotated[Literal["A", "B", "C", "D", "E"], BeforeValidator(upper_case)] = about(
        "Quadrant", "A is front left, clockwise to D. E is the centre.", argument=True, metavar="LETTER"
    )


class Floor(Mark):
    """The sign for a floor."""

    kind: Literal["floor"]
    floor: Annotated[int, Field(ge=-99, le=199), NotBoolean, BeforeValidator(_ground_as_zero)] = about(
        "Floor", "0 is the ground floor, and -1 the first basement.", argument=True, example="0", shape="text"
    )


class Cordon(Mark):
    """The tapes of a work zone or a hazard zone."""

    kind: Literal["cordon"]
    zone: Annotated[Literal["work", "hazard"], LowerCase] = about("Zone", "work or hazard.", argument=True)


class Signals(Mark):
    """The three emergency signals."""

    kind: Literal["signals"]


class Guide(Mark):
    """A pocket card that explains the marks and triage letters."""

    kind: Literal["guide"]
