"""The other signs (Manual B §5.1 and §5.5), and the pocket card."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from markings.marks.base import Arrow, Mark
from markings.marks.model import LowerCase, NotBoolean, Words, upper_case


def _ground(value: object) -> object:
    return 0 if str(value).strip().lower() in ("g", "ground") else value


class Area(Mark):
    """An address, landmark or code name."""

    kind: Literal["area"]
    text: Words
    arrow: Arrow | None = None


class Side(Mark):
    """A side of a structure: 1 is the street front, then clockwise."""

    kind: Literal["side"]
    side: Annotated[int, Field(ge=1, le=4), NotBoolean]


class Quadrant(Mark):
    """A part of a structure's inside: A is front left, clockwise to D, and E is the centre."""

    kind: Literal["quadrant"]
    quadrant: Annotated[Literal["A", "B", "C", "D", "E"], BeforeValidator(upper_case)]


class Floor(Mark):
    """A storey: 0 is the ground floor, and basements are negative."""

    kind: Literal["floor"]
    floor: Annotated[int, Field(ge=-99, le=199), NotBoolean, BeforeValidator(_ground)]


class Cordon(Mark):
    """The tapes of a work zone or a hazard zone."""

    kind: Literal["cordon"]
    zone: Annotated[Literal["work", "hazard"], LowerCase]


class Signals(Mark):
    """The three emergency signals."""

    kind: Literal["signals"]


class Guide(Mark):
    """A pocket card that explains the marks, with the edition's triage letters (both sets, if none is named)."""

    kind: Literal["guide"]
