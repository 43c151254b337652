"""Routes that draw or check, and record nothing."""

from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response

from markings import documents, readers
from markings.documents import Work
from markings.documents.options import Kit, Stamp
from markings.ids.dvi import looks_like_number
from markings.layout.options import Layout
from markings.marks.parse import Raw
from markings.media.paper import PAPERS
from markings.media.roll import Roll
from markings.media.stock import usable_stocks
from markings.messages import InputError, Place, Problem, collect_notices
from markings.station.results import Unusable
from markings.storage.home import template_files
from markings.validation.model import validate
from markings.web import renderer, shapes
from markings.web.actions import Answer, as_file, as_json, notices, perform
from markings.web.bodies import BODY, Body, reading_of, work_for_file, work_of
from markings.web.context import Client
from markings.web.limits import MAX_LABELS
from markings.web.openapi import gives, takes, takes_file
from markings.web.table import MAX_FAULTS, as_tables
from markings.web.voice import voice

router = APIRouter(prefix="/v1")
_BODY = takes("RenderRequest", upload=True)
_FEW_STOCKS = 50  # gLabels has over a thousand, which take long to read


def _roll_of(client: Client, work: Work, printer: str | None) -> Roll | None:
    return client.station.printers.roll(printer, work.layout) if printer else None


@router.post("/render", **gives("pdf", "svg", "png", "dxf", "zip"), openapi_extra=_BODY)
async def render(request: Request, format: Literal["pdf", "svg", "png", "dxf"] = "pdf") -> Response:
    """The file. Several SVG, PNG or DXF files come as one ZIP. The Markings-Notices header is a JSON list."""
    is_light = False if format == "png" else Body.is_light  # even one PNG may have 80 million pixels
    return await perform(request, "submit", partial(_render, format), light=is_light)


def _render(format: str, _: Client, body: Body) -> Answer:
    work, _envelope = work_for_file(body)
    file = renderer.render(work, format)
    return as_file(f"marks.{file.format}", file.data)


@router.post("/check", response_model=shapes.Checked, openapi_extra=_BODY)
async def check(request: Request) -> Response:
    """The tidied marks, or every fault."""
    return await perform(request, "submit", _check, light=Body.is_light)


def _checked(client: Client, body: Body) -> dict[str, Any]:
    """Return `shapes.Checked`, or raise InputError. Only an operator is told what the register knows."""
    work, envelope = work_of(body)
    pages = renderer.count_pages(work, _roll_of(client, work, envelope.printer))
    unusable = client.station.numbers.unusable_in(work) if client.is_operator else Unusable([], [])
    return {
        "marks": [parsed.mark.tidy() for parsed in work.marks],
        "pages": pages,
        "notices": notices(),
        "unissued": unusable.unissued,
        "void": unusable.void,
    }


def _check(client: Client, body: Body) -> Answer:
    return as_json(_checked(client, body))


@router.post("/table", response_model=shapes.Table, openapi_extra=takes_file(options=True))
async def show_table(request: Request) -> Response:
    """An uploaded list's cells, what each column is taken for, and each fault at its cell."""
    return await perform(request, "submit", _table, light=False)


def _table(client: Client, body: Body) -> Answer:
    reading = reading_of(body)
    with collect_notices():  # the check gives them
        tables = readers.preview_tables(body.data, body.file_name, reading)
    problems: tuple[Problem, ...] = ()
    try:
        checked = _checked(client, body)
        checked["marks"] = len(checked["marks"])
    except InputError as error:
        problems = error.problems
        checked = {"marks": 0, "pages": 0, "notices": notices(), "unissued": [], "void": []}
    cells = as_tables(tables, reading, problems[:MAX_FAULTS])
    return as_json(checked | cells | {"faults_in_all": len(problems)})


@router.post("/preview", response_model=shapes.Preview, openapi_extra=_BODY)
async def preview(request: Request, page: Annotated[int, Query(ge=1, le=10**9)] = 1) -> Response:
    """One page as SVG, with its real size. With a printer, it is laid out for that printer's labels."""
    return await perform(request, "submit", partial(_preview, page), light=Body.is_light)


def _preview(number: int, client: Client, body: Body) -> Answer:
    work, envelope = work_of(body)
    page, page_count = renderer.preview(work, _roll_of(client, work, envelope.printer), number)
    return as_json(
        {
            "svg": renderer.as_svg(page).decode(),
            "width": page.scene.width,
            "height": page.scene.height,
            "pages": page_count,
            "notices": notices(),
        }
    )


@router.post("/kit", **gives("zip"), openapi_extra=takes("Kit"))
async def make_kit(request: Request) -> Response:
    """A team's stencils, stickers, cards and forms."""
    return await perform(request, "submit", _kit, light=False)


def _kit(_: Client, body: Body) -> Answer:
    from markings.documents.kit import kit_files, parse_kit

    fields = body.json()
    kit = parse_kit(fields, BODY) if isinstance(fields, dict) else validate(Kit, fields, BODY)  # which refuses it
    return as_file("kit.zip", renderer.zipped(kit_files(kit).items()))


@router.post("/stamp", **gives("pdf"), openapi_extra=takes_file("id", "count", "copies", *Stamp.model_fields))
async def stamp_form(request: Request) -> Response:
    """Numbered booklets: a copy of the uploaded PDF for each of `count` IDs from `id`. Needs the role operate."""
    return await perform(request, "operate", _stamp, light=False)


def _stamp(client: Client, body: Body) -> Answer:
    from markings.documents.stamp import stamp

    parameters = dict(body.parameters)
    mark: dict[str, str] = {name: parameters.pop(name) for name in ("id", "count", "copies") if name in parameters}
    is_worksite = "id" in mark and not looks_like_number(mark["id"])
    mark["kind"] = "worksite" if is_worksite else "tag"
    options = validate(Stamp, parameters, Place())
    work = client.station.numbers.for_stamping(documents.prepare([Raw(mark, Place())], limit=MAX_LABELS))
    return as_file("booklets.pdf", stamp(body.data, body.file_name, work, options))


@router.get("/stocks", response_model=shapes.Stocks)
async def list_stocks(request: Request) -> Response:
    """The sticker sheets that can be named, with their measures in mm. Plain paper has no columns."""
    return await perform(request, "submit", _stocks, light=lambda _: len(template_files("stock")) < _FEW_STOCKS)


def _stocks(*_: object) -> Answer:
    sheets = [{"name": name, "also": stock.also} | stock.measures() for name, stock in usable_stocks().items()]
    no_stickers = {"also": (), "label": (0, 0), "columns": 0, "rows": 0, "offset": (0, 0), "pitch": (0, 0)}
    papers = [no_stickers | {"name": name, "page": PAPERS[name]} for name in ("a4", "letter")]
    return as_json({"stocks": sheets + papers})


@router.get("/calibration", **gives("pdf"))
async def calibration(
    request: Request, sheet: Annotated[str, Query(max_length=200)] = "a4", offset: str | None = None
) -> Response:
    """The page that finds an office printer's offset."""
    return await perform(request, "submit", partial(_calibration, {"sheet": sheet, "offset": offset}))


def _calibration(options: dict[str, Any], *_: object) -> Answer:
    from markings.layout.calibration import calibration_page

    layout = validate(Layout, options, Place())
    page = calibration_page(layout.sheet or "a4", voice.get().language, layout.offset or (0, 0))
    return as_file("calibrate.pdf", documents.encode(page, "pdf"))
