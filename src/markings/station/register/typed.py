"""What a person typed or a scanner read, as numbers of the register."""

import re
from contextlib import suppress

from markings.ids.dvi import WORKSITE, Number, looks_like_number, split_typed
from markings.ids.exercise import EXERCISE_PREFIX
from markings.ids.keyboards import unscramble
from markings.ids.text import plain_characters
from markings.ids.worksite import tidy_victim_reference, tidy_worksite
from markings.marks.parse import Raw, parse_marks
from markings.marks.tag import Tag
from markings.messages import Conflict, FieldError, InputError, Message, NotFound, Problem, collect_notices, some
from markings.station.db.database import Database
from markings.station.register import index, search
from markings.station.register.event import number_of
from markings.station.requests import NumberRun
from markings.storage.home import is_practice, list_setting
from markings.validation.model import MAX_TEXT

_LIKE_A_WORKSITE = re.compile(r"\w.*\W\d{1,4}$")  # at the end, up to four digits on their own
_BARE_SERIAL = re.compile(r"[0-9]{1,9}")
_CANDIDATES_SHOWN = 20


def parse_number(text: str) -> Number:
    """Return a typed PM or AM number or worksite ID, or raise InputError.

    Its country is not judged, as it may have come from a station that allows other prefixes.
    """
    try:
        return _as_worksite(text) or split_typed(text)
    except FieldError as error:
        raise InputError(Problem(error.message, "number", "/number")) from None


def _as_worksite(text: str) -> Number | None:
    if looks_like_number(text) or not _LIKE_A_WORKSITE.search(text[:MAX_TEXT].strip()):
        return None
    with suppress(FieldError, ValueError), collect_notices():
        return number_of(tidy_worksite(text, None, list_setting("extra_teams")))
    return None


def parse_subject(text: str) -> Number:
    """Return anything typed that has a history: what `parse_number` takes, or a victim's reference such as C-5/3."""
    if not looks_like_number(text):
        with suppress(FieldError):
            if reference := tidy_victim_reference(text, list_setting("extra_teams")):
                return number_of(reference)
    return parse_number(_as_meant(text))


def find_subjects(db: Database, text: str) -> list[Number]:
    """Return what `parse_subject` does, and each body that has the text as a local code or the rescuers' reference."""
    bodies = _with_other_number(db, text)
    try:
        return [parse_subject(text), *bodies]
    except InputError:
        if bodies:
            return bodies
        raise


def parse_run(run: NumberRun) -> list[Number]:
    """Return each number of a run, or raise InputError. They are checked as strictly as those of a label."""
    fields = {"kind": "tag", "id": run.first, "count": 1 if run.length is None else run.length}
    if not looks_like_number(run.first) and parse_number(run.first).series == WORKSITE:
        fields["kind"] = "worksite"
    parsed, faults = parse_marks([Raw(fields, run.place, stored=True)])  # of any edition, whatever the station's
    if faults:
        raise InputError(*faults)
    mark = parsed[0].mark
    if not isinstance(mark, Tag):
        return [parse_number(worksite.name) for worksite in mark.run()]
    if mark.number.suffix:
        fault = Message(
            "whole-numbers-only", "The register holds numbers with no suffix. Write {number}.", number=mark.number.base
        )
        raise InputError(run.place.problem(fault, ("id",)))
    return [tag.number for tag in mark.run()]


def find_number(db: Database, text: str) -> Number:
    """Return the number that a person wants to look up.

    Looking does no harm, so a bare serial will do, as well as all that `find_scanned` takes, and a worksite's ID.
    Raise NotFound if no number has that serial, and Conflict if several could be meant.
    """
    serial = plain_characters(text.strip())
    numbers = _with_other_number(db, text)
    if _BARE_SERIAL.fullmatch(serial):
        numbers = list(dict.fromkeys([*index.with_serial(db, int(serial)), *numbers]))
        if not numbers:
            fault = Message("no-such-serial", "No number in this register has the serial {serial}.", serial=serial)
            raise NotFound(fault)
    return _the_only(numbers, text) if numbers else parse_number(_as_meant(text))


def find_scanned(db: Database, text: str) -> Number:
    """Return the PM or AM number that a scan, a local code or the rescuers' reference stands for."""
    return find_number(db, text) if _with_other_number(db, text) else parse_scan(text)


def parse_scan(text: str) -> Number:
    """Return a whole PM or AM number, even from a scanner that is set to the wrong keyboard. Or raise InputError."""
    try:
        return split_typed(_as_meant(text))
    except FieldError as error:
        raise InputError(Problem(error.message, "number", "/number")) from None


def _as_meant(text: str) -> str:
    scanned = unscramble(text)
    return scanned.meant if scanned else text


def _with_other_number(db: Database, text: str) -> list[Number]:
    """Return the numbers that have this text as a local code, or as the rescuers' reference."""
    meant = _as_meant(text)
    if looks_like_number(meant):
        return []
    if is_practice():
        meant = meant.removeprefix(EXERCISE_PREFIX)
    return search.with_other_number(db, text) or search.with_other_number(db, meant)


def _the_only(numbers: list[Number], text: str) -> Number:
    if len(numbers) > 1:
        names = [str(number) for number in numbers]
        fault = Message(
            "which-number",
            "{text!q} could be any of these: {numbers}.",
            text=text,
            numbers=some(names, _CANDIDATES_SHOWN),
            candidates=names[:_CANDIDATES_SHOWN],  # for a front end to offer
        )
        raise Conflict(fault)
    return numbers[0]
