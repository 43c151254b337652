"""Paper sizes, by name or in mm."""

from typing import Annotated

from pydantic import AfterValidator

from markings.messages import FieldError, Message, either
from markings.validation.model import Typed, parse_size

Size = tuple[float, float]  # width and height, in mm

MIN_PAGE = 60  # mm, the shortest side of a page
MARGIN = 5  # mm at each edge of the paper, which office printers cannot reach

PAPERS = {
    "a6": (105.0, 148.0),
    "a5": (148.0, 210.0),
    "a4": (210.0, 297.0),
    "a3": (297.0, 420.0),
    "letter": (215.9, 279.4),
    "legal": (215.9, 355.6),
    "tabloid": (279.4, 431.8),
    # Half an inch less than the mat, as craft cutters do not reach its edge.
    "mat-12x12": (292.0, 292.0),
    "mat-12x24": (292.0, 596.0),
}


def paper_size(name: str) -> tuple[float, float]:
    """Return the width and height in mm of a paper that is named ("a4") or measured ("300x600").

    Raise FieldError if the text is neither, or if the paper is too small to be a page.
    """
    try:
        width, height = PAPERS.get(name.strip().lower()) or parse_size(name)
    except FieldError:
        fault = Message(
            "not-paper",
            "{name!q} is not a paper. Write {choices}, or a size in mm: 300x600.",
            name=name,
            choices=either(PAPERS),
        )
        raise FieldError(fault) from None
    if min(width, height) < MIN_PAGE:
        fault = Message(
            "paper-too-small",
            "{name!q} is too small for a page. Give 60 mm or more each way, or use `label`.",
            name=name,
        )
        raise FieldError(fault)
    return width, height


def orientations(size: Size) -> list[Size]:
    """Return the size as it is given, and then turned a quarter."""
    width, height = size
    return [(width, height), (height, width)]


def _check_paper(text: str) -> str:
    """Return a paper's name in lower case, or raise FieldError if it names none."""
    paper_size(text)
    return text.strip().lower()


Paper = Annotated[Typed, AfterValidator(_check_paper)]
