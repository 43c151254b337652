"""The options of a team's kit, and those of a stamp."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from markings.ids.worksite import worksite_run
from markings.layout.options import Bridge, Color, Layout, StockName, check_not_both, sheet_names
from markings.marks.base import Count, Localised, TeamId, WorksiteId
from markings.marks.template_spec import Corner
from markings.marks.worksite import Worksite
from markings.media.paper import PAPERS, Paper
from markings.messages import FieldError, Message
from markings.validation.controls import about, like
from markings.validation.model import Flag, LowerCase, Model, NotBoolean, SizeText

USUAL_BLOCK = 20  # worksite IDs that a team is given, Manual B §4.8


class Kit(Localised):
    """What goes into a team's kit, and what it is printed on and cut from."""

    team: TeamId = about("Team", "The team's ID, such as AUS-1.", metavar="ID", example="AUS-1")
    worksites: WorksiteId | None = about(
        "First worksite ID",
        "The first ID of the team's block, such as C-1, for blank worksite cards.",
        None,
        metavar="ID",
        example="C-1",
    )
    count: Count | None = about("How many", "How many IDs the block has; 20 unless given.", None, example="20")
    paper: Paper = about(
        "Paper", "The printer's paper; a4 unless given.", "a4", metavar="PAPER", choices=lambda: PAPERS
    )
    sheet: StockName | None = about(
        "Sticker sheet",
        "The sticker stock; avery-l7169, or avery-5168 with letter paper.",
        None,
        metavar="STOCK",
        choices=sheet_names,
    )
    mat: Paper | None = about(
        "Cutting mat",
        "Tile the cutter's files for this mat, such as mat-12x24.",
        None,
        metavar="PAPER",
        rare=True,
        choices=lambda: PAPERS,
    )
    bridge: Bridge | None = like(Layout, "bridge")
    outline: Flag = about(
        "Outlines only, to save toner",
        "Draw a stencil's openings as outlines, as a kit does unless told.",
        False,
        rare=True,
    )
    solid: Flag = about(
        "Solid black stencils", "Fill the stencils' openings in, in place of outlines.", False, rare=True
    )
    all: Flag = about("The whole alphabet", "Stencils of every letter, and not only those that the block needs.", False)
    compact: Flag = like(Worksite, "compact")
    color: Color | None = like(Layout, "color")

    @model_validator(mode="after")
    def _check_outline_or_solid(self) -> Self:
        """Raise FieldError if both are set. `outline` only names the default, and stays for scripts that give it."""
        check_not_both(self, "outline", "solid")
        return self

    @model_validator(mode="after")
    def _check_block(self) -> Self:
        """Raise FieldError unless the block of worksite IDs has a first ID and can run to its count."""
        starts_by_itself = self.edition == "2027"  # at the team's 0001
        if self.count and not self.worksites and not starts_by_itself:
            fault = Message(
                "count-needs-worksites",
                "This is the size of a block of worksite IDs. Give the first with `worksites`.",
            )
            raise FieldError(fault, "count")
        if self.worksites:
            worksite_run(self.worksites, self.count or USUAL_BLOCK)
        return self

    def worksite_ids(self) -> list[str]:
        """Return the IDs of the team's block, or an empty list if it has no first ID."""
        if self.worksites:
            first = self.worksites
        elif self.edition == "2027":
            first = f"{self.team}-0001"
        else:
            return []
        return worksite_run(first, self.count or USUAL_BLOCK)


class Stamp(Model):
    """Where the stamp goes on each page of a form, and its size. Lengths are in mm."""

    corner: Annotated[Corner, LowerCase] = about(
        "Corner", "top-right unless given; top-left, bottom-left or bottom-right.", "top-right", metavar="CORNER"
    )
    margin: Annotated[float, Field(ge=0, le=200), NotBoolean] = about(
        "Margin, mm", "From the page's edges; 5 unless given.", 5, metavar="MM", example="5"
    )
    label: SizeText | None = about(
        "Label size", "The stamp's size; 80x20 unless given.", None, metavar="WxH", example="80x20"
    )
