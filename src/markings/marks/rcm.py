"""The rapid clearance marking (Manual B §5.4)."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from markings.ids.date import days_after
from markings.marks.base import Date, Mark, TeamId
from markings.marks.model import Flag, LowerCase, Model
from markings.problems import notify


def _spelled_out(value: object) -> object:
    return {"c": "clear", "d": "deceased", "deceased-only": "deceased"}.get(str(value), value)


class Cleared(Model):
    """Who removed the dead, and when."""

    team: TeamId
    date: Date


class Rcm(Mark):
    """A diamond with C or D. `cleared` adds a C beside a D; `write_in` leaves the date to be written."""

    kind: Literal["rcm"]
    status: Annotated[Literal["clear", "deceased"], BeforeValidator(_spelled_out), LowerCase]
    team: TeamId
    write_in: Flag = False
    date: Date | None = Field(default=None, validate_default=True)
    cleared: Cleared | None = None

    @field_validator("date")
    @classmethod
    def _dated(cls, date: str | None, info: ValidationInfo) -> str | None:
        if date is None and not info.data.get("write_in"):
            raise ValueError("A date is needed. Give one such as 07Jul, or ask for write_in to leave it blank.")
        if date and info.data.get("write_in"):
            raise ValueError("write_in leaves the date blank. Give it or a date, not both.")
        return date

    @field_validator("cleared")
    @classmethod
    def _after_deceased(cls, cleared: Cleared | None, info: ValidationInfo) -> Cleared | None:
        if cleared and info.data.get("status") == "clear":
            raise ValueError('A second diamond goes only beside a D. Set the status to "deceased", or leave this out.')
        if cleared and info.data.get("date") and days_after(cleared.date, info.data["date"]) < 0:
            notify(f"The C is dated {cleared.date}, before the D of {info.data['date']}. Check both dates.")
        return cleared

    @property
    def name(self) -> str:
        return f"rcm {self.status}"
