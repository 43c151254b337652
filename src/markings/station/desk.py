"""Where requests arrive from the library, the CLI and HTTP: each is checked in full, then stored in one step."""

import json
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, model_validator

from markings import documents
from markings.documents import Work
from markings.drawing.style import RED
from markings.ids.dvi import Number, split_number
from markings.layout.label import Roll
from markings.layout.options import Layout
from markings.marks.base import Copies, Language
from markings.marks.model import Flag, LowerCase, Model, Words, validate
from markings.marks.parse import MAX_LABELS, Raw, listed
from markings.marks.sets import in_sets
from markings.marks.tag import Tag, TemplateName, default_template
from markings.printers import driver_for
from markings.printers.driver import Driver
from markings.printers.settings import find_printer, place_of
from markings.problems import Conflict, FieldError, InputError, NotFound, Place, Problem, TooMuch, quote
from markings.scene.items import BLACK
from markings.station.database import Database
from markings.station.numbering import Wanted
from markings.station.queue import Queue
from markings.station.register import Register, number_of

LOCAL = "local"  # who asks, when no token does


class Order(Wanted):
    """New numbers, and the labels to print for them if a printer is named."""

    printer: Words | None = None
    template: TemplateName | None = None
    set: TemplateName | None = Field(default=None, description="A set of labels for each number, such as recovery.")
    language: Annotated[Language, LowerCase] = "en"
    copies: Copies = 1
    band: Flag = False
    layout: Layout = Field(default_factory=Layout)

    @model_validator(mode="after")
    def _one_choice(self) -> Self:
        if self.set and self.template:
            raise FieldError("A set names its own templates. Give one or the other.", "set")
        return self


class Reason(Model):
    reason: Words


class Issued(NamedTuple):
    numbers: list[str]
    work: Work | None
    job: int | None


class Plan(NamedTuple):
    """Work that its printer can print: each page's name, and each tag with its page."""

    work: Work
    printer: str
    names: list[str]
    tags: list[tuple[Number, str, int, int]]  # number, template, page, and index of its entry


def driver_named(name: str) -> Driver:
    try:
        return driver_for(find_printer(name))
    except FieldError as error:
        raise InputError(place_of(name).problem(str(error), error.path)) from None


def plan(work: Work, printer: str, limit: int = MAX_LABELS) -> Plan:
    driver = driver_named(printer)
    _check_for_roll(work.layout, driver.roll, printer)
    made = Plan(work, printer, [], [])
    owners = (index for index, entry in enumerate(work.entries) for _ in range(entry.mark.total))
    for page, marks in work.pages(driver.roll):
        driver.check_page(page.scene)
        made.names.append(page.name)
        if len(made.names) > limit:
            raise TooMuch(f"This job has over {limit:,} pages. Split it.")
        for mark, owner in zip(marks, owners, strict=False):
            if isinstance(mark, Tag):
                made.tags.append((mark.number, mark.template_name, len(made.names), owner))
    return made


def stored_work(db: Database, job: int) -> Work:
    marks, layout = db.all("SELECT marks, layout FROM job_contents WHERE job = ?", job)[0]
    return documents.prepare(listed(json.loads(marks)), json.loads(layout))


def roll_for(printer: str, layout: Layout) -> Roll | None:
    roll = driver_named(printer).roll
    _check_for_roll(layout, roll, printer)
    return roll


def _check_for_roll(layout: Layout, roll: Roll | None, printer: str) -> None:
    if roll is None:
        return
    red = roll.red
    faults = {
        option: f"{quote(printer)} prints labels, and lays each mark out for its own roll and dots. Leave {option} out."
        for option in ("fit", "tile", "sheet", "stencil", "background", "dpi")
        if getattr(layout, option)
    }
    if layout.color not in (None, BLACK, RED if red else BLACK):
        faults["color"] = f"{quote(printer)} prints {'black and red' if red else 'black'} only. Leave color out."
    if faults:
        raise InputError(*(Problem(fault, option, f"/layout/{option}") for option, fault in faults.items()))


def reason_of(text: object, where: str) -> str:
    try:
        return validate(Reason, {"reason": text}, Place()).reason
    except InputError as error:
        raise InputError(Problem(error.problems[0].message, where, f"/{where.lstrip('-')}")) from None


class Desk:
    def __init__(self, who: str = LOCAL, db: Database | None = None) -> None:
        self.who, self.db = who, db or Database()
        self.queue = Queue(self.db)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.db.close()

    @property
    def register(self) -> Register:
        return Register(self.db, self.who)

    def issue(self, order: Order, check: Callable[[Work], object] | None = None, limit: int = MAX_LABELS) -> Issued:
        """Numbers and their job are stored together, or not at all. `check` may still refuse the labels."""
        with self.db.transaction():
            numbers = self.register.issue(order)
            texts = [str(number) for number in numbers]
            if not (order.printer or check):
                if unused := order.model_dump(
                    include={"template", "set", "copies", "band", "layout"}, exclude_defaults=True
                ):
                    name = next(iter(unused))
                    raise InputError(
                        Problem(
                            "This is for labels, and none are asked for. Name a printer, or a file.", name, f"/{name}"
                        )
                    )
                return Issued(texts, None, None)
            work = documents.prepare(_tags(numbers, order), limit=limit)._replace(layout=order.layout)
            if check:
                check(work)
            return Issued(texts, work, self.store(plan(work, order.printer, limit), None) if order.printer else None)

    def submit(self, work: Work, printer: str, reprint: str | None) -> int:
        return self.store(plan(work, printer), reprint)

    def store(self, planned: Plan, reprint: str | None) -> int:
        reprint = None if reprint is None else reason_of(reprint, "reprint")
        entries, layout = planned.work
        contents = json.dumps([entry.mark.tidy() for entry in entries]), layout.model_dump_json(exclude_defaults=True)
        with self.db.transaction():
            register = self.register
            repeats: dict[tuple[Number, str], bool] = {}
            problems = []
            for number, template, _, owner in planned.tags:
                try:
                    if (number, template) not in repeats:  # copies of one label are asked for on purpose
                        repeats[number, template] = register.admit(number, template, reprint)
                except FieldError as error:
                    problems.append(entries[owner].place.problem(str(error), error.path))
            if problems:
                raise Conflict(*problems)
            job = self.queue.add(planned.printer, planned.names, *contents, self.who, reprint)
            register.log(
                (number, *(("reprint", reprint) if repeats[number, template] else ("print", None)), template, job, page)
                for number, template, page, _ in planned.tags
            )
        return job

    def move(self, job: int, printer: str) -> None:
        """Send the rest of a job to another printer. Labels that have left keep their states."""
        self.queue.state(job)
        if plan(stored_work(self.db, job), printer).names != [label["name"] for label in self.queue.labels(job)]:
            raise Conflict(f"Job {job} would make other pages on {quote(printer)}. Cancel it, and print it anew.")
        self.queue.move(job, printer)

    def resolve(self, job: int, came_out: list[int], again: list[int]) -> None:
        """A label that did not come out is printed again, unless it has been voided or reprinted since."""
        with self.db.transaction():
            register = self.register
            skip: dict[int, str] = {}
            for position in (*came_out, *again):
                sql = "SELECT DISTINCT number, template FROM history WHERE job = ? AND label = ?"
                tags = [(split_number(text), template) for text, template in self.db.all(sql, job, position)]
                if position in came_out:
                    event = ("resolve", "it came out")
                elif any((row := register.find(number)) and row["void"] is not None for number, _ in tags):
                    event, skip[position] = ("resolve", "it did not come out"), "voided"
                elif tags and all((register.last_print(*tag) or [0])[0] > job for tag in tags):
                    event, skip[position] = ("resolve", "it did not come out"), "reprinted"
                else:
                    event = ("reprint", "it did not come out")
                register.log((number, *event, template, job, position) for number, template in tags)
            self.queue.resolve(job, came_out, [each for each in again if each not in skip], skip)

    def void(self, numbers: list[Number], reason: str) -> list[tuple[int, int]]:
        """Void numbers, and give the job and position of each waiting label that this cancelled."""
        with self.db.transaction():
            register = self.register
            for number in numbers:
                register.void(number, reason)
            return self.drop_voided()

    def drop_voided(self) -> list[tuple[int, int]]:
        """Cancel each waiting label, or sheet, that holds a void number."""
        sql = """SELECT DISTINCT l.job, l.position FROM labels l
            JOIN history h ON h.job = l.job AND h.label = l.position
            JOIN numbers n USING (series, country, serial, scene)
            WHERE l.state = 'pending' AND n.void IS NOT NULL"""
        dropped = [(job, position) for job, position in self.db.all(sql)]
        for job, position in dropped:
            self.queue.set_label(job, position, "pending", "cancelled", "voided")
            self.queue.settle(job)
        return dropped

    def look_up(self, number: Number) -> dict[str, Any]:
        """A number's entry and history, and each of its labels as a mark that would print it again."""
        register = self.register
        row = register.find(number)
        if row is None:
            raise NotFound(f"{number.base} is not in this register. Drawing to a file records nothing.")
        history = register.history(number)
        own = (e for e in history if e["template"] and split_number(e["number"]).scene == row["scene"])
        labels = {(event["number"], event["template"]): event["job"] for event in own}
        return {
            "number": str(number_of(row)),
            "source": row["source"],
            "void": row["void"],
            "history": history,
            "labels": [self._as_printed(*label, job) for label, job in labels.items()],
        }

    def _as_printed(self, text: str, template: str, job: int | None) -> dict[str, Any]:
        number = split_number(text)
        for mark in json.loads(self.db.value("SELECT marks FROM job_contents WHERE job = ?", job) or "[]"):
            if mark["kind"] == "tag" and (mark.get("template") or default_template(text)) == template:
                first = split_number(mark["id"])
                if first._replace(serial=number.serial) == number and 0 <= number.serial - first.serial < mark.get(
                    "count", 1
                ):
                    return {key: mark[key] for key in mark if key not in ("count", "copies")} | {
                        "id": text,
                        "template": template,
                    }
        return {"kind": "tag", "id": text, "template": template}

    def recall(self, key: str | None, digest: str) -> Any:
        """What an earlier request with this idempotency key was given, if there was one."""
        rows = self.db.all("SELECT digest, result FROM requests WHERE who = ? AND key = ?", self.who, key)
        if rows and rows[0]["digest"] != digest:
            raise InputError(Problem("This key was used for another request. Use a new key.", "Idempotency-Key"))
        return json.loads(rows[0]["result"]) if rows else None

    def once(self, key: str | None, digest: str, act: Callable[[], Any]) -> Any:
        with self.db.transaction():
            result = self.recall(key, digest)
            if result is None:
                result = act()
                if key is not None:
                    self.db.all("INSERT INTO requests VALUES (?, ?, ?, ?)", self.who, key, digest, json.dumps(result))
            return result


def _tags(numbers: list[Number], order: Order) -> Iterator[Raw]:
    shared = {"kind": "tag", **order.model_dump(include={"language", "copies", "band"})}
    place = Place("", "", {("template",): "set" if order.set else "template"})
    if order.set:
        yield from in_sets((shared | {"id": str(number)} for number in numbers), order.set, place)
        return
    for _, group in groupby(enumerate(numbers), lambda pair: pair[1].serial - pair[0]):
        run = [number for _, number in group]
        yield Raw(shared | {"id": str(run[0]), "template": order.template, "count": len(run)}, place)
