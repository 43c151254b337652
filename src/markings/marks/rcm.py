"""Define the rapid clearance marking, RCM (Manual B §5.4).

It is a diamond with C for clear or D for deceased only, over a team and a date. Once the dead are removed, a C with its
own team and date goes beside the D, which stays. Leaving the date to be written by hand is ours.
"""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator
from typing_extensions import override

from markings.ids.date import days_after
from markings.marks.base import Date, Mark, TeamId
from markings.messages import FieldError, Message, notify
from markings.validation.controls import about
from markings.validation.model import Flag, LowerCase, Model

_STATUS_ALIASES = {"c": "clear", "d": "deceased", "deceased-only": "deceased"}


def _resolve_status_alias(value: object) -> object:
    return _STATUS_ALIASES.get(str(value), value)


class Cleared(Model):
    """Who removed the dead, and when."""

    team: TeamId = about(
        "Dead removed by", "The team that removed the dead. Adds a C beside the D.", metavar="ID", rare=True
    )
    date: Date = about("Dead removed on", "The day they were removed.", metavar="DAY", rare=True)


class Rcm(Mark):
    """The rapid clearance diamond, with C or D."""

    kind: Literal["rcm"]
    # pydantic runs the last of these validators first, so the alias is looked up in lower case.
    status: Annotated[Literal["clear", "deceased"], BeforeValidator(_resolve_status_alias), LowerCase] = about(
        "Status", "clear or deceased.", argument=True
    )
    team: TeamId = about("Team", "The team that searched.", metavar="ID", example="AUS-1")
    write_in: Flag = about("Leave the date to write by hand", "Leave the date to be written by hand.", False, rare=True)
    date: Annotated[Date | None, Field(validate_default=True)] = about(
        "Date", "The day of the search, such as 7Jul.", None, metavar="DAY", example="07Jul"
    )
    cleared: Cleared | None = None

    @field_validator("date")
    @classmethod
    def _check_date_or_write_in(cls, date: str | None, info: ValidationInfo) -> str | None:
        """Raise FieldError unless there is either a date or `write_in`."""
        write_in = info.data.get("write_in")
        if date is None and not write_in:
            fault = Message(
                "date-needed", "A date is needed. Give one such as 07Jul, or ask for `write_in` to leave it blank."
            )
            raise FieldError(fault)
        if date and write_in:
            fault = Message("date-and-write-in", "`write_in` leaves the date blank. Give it or a date, not both.")
            raise FieldError(fault)
        return date

    @field_validator("cleared")
    @classmethod
    def _check_cleared(cls, cleared: Cleared | None, info: ValidationInfo) -> Cleared | None:
        """Raise FieldError unless a second diamond goes beside a D (§5.4), and give a note if it is the older."""
        if cleared is None:
            return None
        if info.data.get("status") == "clear":
            fault = Message(
                "cleared-needs-deceased",
                'A second diamond goes only beside a D. Set the status to "deceased", or leave this out.',
            )
            raise FieldError(fault)
        search_date = info.data.get("date")
        if search_date and days_after(cleared.date, search_date) < 0:
            note = Message(
                "cleared-before-deceased",
                "The C is dated {date}, before the D of {earlier}. Check both dates.",
                date=cleared.date,
                earlier=search_date,
            )
            notify(note)
        return cleared

    @property
    @override
    def name(self) -> str:
        return f"rcm {self.status}"
