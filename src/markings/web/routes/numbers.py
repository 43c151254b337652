"""Routes that issue, list, look up, correct and void numbers."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response

from markings.documents import Work
from markings.ids.countries import country_name
from markings.messages import InputError, Message, Place, Problem
from markings.station.requests import Correction, Filter, NumberRun, Order, Renumbering, order_of, request_of
from markings.station.results import Issued
from markings.validation.model import validate
from markings.web import shapes
from markings.web.actions import Answer, as_json, notices, perform
from markings.web.bodies import BODY, Body
from markings.web.context import Client
from markings.web.limits import MAX_LABELS
from markings.web.openapi import takes, takes_query
from markings.web.renderer import as_svg
from markings.web.routes.jobs import Key, Limit, replay_headers
from markings.web.voice import voice

router = APIRouter(prefix="/v1/numbers")
Typed = Annotated[str, Path(max_length=200, examples=["PM44-0001-A"])]
First = Annotated[str | None, Query(max_length=40, description="Issue nothing unless this is the next number.")]
File = Annotated[bool, Query(description="Record labels that go into a file, and give their marks to render.")]
_NUMBERS_LAID_OUT = 100  # for a preview
_PICTURES = 6  # that a preview shows


def _order(body: Body) -> Order:
    order = order_of(body.json(), BODY)
    if order.count > MAX_LABELS:
        fault = Message(
            "too-many-numbers", "The limit is {max_labels:,} numbers at once. Ask for fewer.", max_labels=MAX_LABELS
        )
        raise InputError(Problem(fault, "count", "/count"))
    return order


@router.post("", status_code=201, response_model=shapes.Numbers, openapi_extra=takes("Order"))
async def issue_numbers(request: Request, key: Key = None, first: First = None, file: File = False) -> Response:
    """Issue new numbers. With a printer, their job is stored in the same step."""
    return await perform(request, "submit", partial(_issue, key, first, file), light=Body.is_light)


def _issue(key: str | None, first: str | None, to_file: bool, client: Client, body: Body) -> Answer:
    request_key = body.under_key(key)
    answered = client.station.earlier_answer(request_key)
    if answered is None:
        order = _order(body)
        check_file = Work.check if to_file and not order.printer else None
        make_answer = partial(_describe_issued, with_marks=to_file)
        answered = client.station.numbers.issue_once(request_key, order, check_file, make_answer, only_from=first)
    job = answered.answer["job"]
    printer = client.station.jobs.summary(job)["printer"] if job else None
    return as_json(answered.answer, 201, replay_headers(answered), printer_to_wake=printer)


def _describe_issued(issued: Issued, *, with_marks: bool) -> dict[str, Any]:
    answer: dict[str, Any] = {"numbers": issued.numbers, "job": issued.job, "notices": notices()}
    if with_marks and issued.work:
        answer["marks"] = [parsed.mark.tidy() for parsed in issued.work.marks]
    return answer


@router.post("/preview", response_model=shapes.NextNumbers, openapi_extra=takes("Order"))
async def preview_numbers(request: Request) -> Response:
    """What the same order would issue now, with its first labels as its printer would print them. It spends nothing."""
    return await perform(request, "submit", _preview, light=Body.is_light)


def _preview(client: Client, body: Body) -> Answer:
    order = _order(body)
    numbers, left, pages = client.station.numbers.preview(order, _NUMBERS_LAID_OUT)
    pictures = [
        {"name": page.name, "width": page.scene.width, "height": page.scene.height, "svg": as_svg(page).decode()}
        for page in pages[:_PICTURES]
    ]
    return as_json(
        {
            "first": numbers[0],
            "last": numbers[-1],
            "numbers": numbers,
            "count": len(numbers),
            "left": left,
            "block": client.station.register.block(),
            "country": country_name(order.country or "", voice.get().language),
            "labels": pictures,
            "more": len(pages) > _PICTURES or order.count > _NUMBERS_LAID_OUT,
            "notices": notices(),
        }
    )


@router.get("", response_model=shapes.Listed, openapi_extra=takes_query(Filter))
async def list_numbers(
    request: Request, limit: Limit = 100, offset: Annotated[int, Query(ge=0, lt=2**53)] = 0
) -> Response:
    """The register's numbers in order, and how many are in each state. Needs the role operate."""
    return await perform(request, "operate", partial(_list, limit, offset))


def _list(limit: int, offset: int, client: Client, body: Body) -> Answer:
    fields = {name: value for name, value in body.parameters if name not in ("limit", "offset")}
    found = client.station.numbers.matching(validate(Filter, fields, Place()), offset, limit)
    end = offset + limit
    return as_json(
        {
            "numbers": [row._asdict() for row in found.rows],
            "total": found.total,
            "counts": found.counts,
            "next": end if end < found.total else None,
        }
    )


@router.get("/{number:path}", response_model=shapes.NumberEntry)
async def look_up_number(request: Request, number: Typed) -> Response:
    """A number's entry and history. A bare serial will do, or a scan in another layout. Needs the role operate."""
    return await perform(request, "operate", lambda client, _: as_json(client.station.numbers.look_up(number)))


def _changed(numbers: list[str]) -> Answer:
    return as_json({"numbers": numbers, "notices": notices()})


@router.post("/{number:path}/void", response_model=shapes.Changed, openapi_extra=takes("Reason"))
async def void_number(request: Request, number: Typed) -> Response:
    """It is never issued or printed again, and this cannot be undone. Needs the role operate."""
    return await perform(request, "operate", partial(_void, number), light=Body.is_light)


def _void(first: str, client: Client, body: Body) -> Answer:
    decision = body.checked(shapes.Reason)
    voided = client.station.numbers.void(NumberRun(first, decision.count, Place()), decision.reason)
    return _changed(voided.numbers)


@router.post("/{number:path}/settle", response_model=shapes.Changed, openapi_extra=takes("Reason"))
async def settle_clash(request: Request, number: Typed) -> Response:
    """Close a clash, once the tags have been checked. Needs the role operate."""
    return await perform(request, "operate", partial(_settle, number), light=Body.is_light)


def _settle(first: str, client: Client, body: Body) -> Answer:
    decision = body.checked(shapes.Reason)
    return _changed(client.station.numbers.settle(NumberRun(first, decision.count, Place()), decision.reason))


@router.post("/{number:path}/take", response_model=shapes.Changed, openapi_extra=takes("Book"))
async def take_book(request: Request, number: Typed) -> Response:
    """Enter numbers from a pre-printed book, so that they are never issued. Needs the role operate."""
    return await perform(request, "operate", partial(_take, number), light=Body.is_light)


def _take(first: str, client: Client, body: Body) -> Answer:
    book = body.checked(shapes.Book)
    return _changed(client.station.numbers.take(NumberRun(first, book.count, Place()), book.note))


@router.post("/{number:path}/correct", response_model=shapes.Changed, openapi_extra=takes("Correction"))
async def correct_number(request: Request, number: Typed) -> Response:
    """Put right its fields or its related numbers. The history keeps what was there. Needs the role operate."""
    return await perform(request, "operate", partial(_correct, number), light=Body.is_light)


def _correct(number: str, client: Client, body: Body) -> Answer:
    correction = request_of(Correction, body.json(), BODY)
    return _changed([client.station.numbers.correct(number, correction)])


@router.post("/{number:path}/renumber", response_model=shapes.Renumbered, openapi_extra=takes("Renumbering"))
async def renumber_body(request: Request, number: Typed, file: File = False) -> Response:
    """Give one body of a clash a new number and new tags, which settles it. Needs the role operate."""
    return await perform(request, "operate", partial(_renumber, number, file), light=Body.is_light)


def _renumber(number: str, to_file: bool, client: Client, body: Body) -> Answer:
    wanted = request_of(Renumbering, body.json(), BODY)
    done = client.station.numbers.renumber(number, wanted, Work.check if to_file else None)
    marks = [parsed.mark.tidy() for parsed in done.work.marks]
    answer = {"old": done.old, "new": done.new, "body": done.body, "job": done.job, "marks": marks}
    return as_json(answer | {"notices": notices()}, printer_to_wake=wanted.printer)
