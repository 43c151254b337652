"""A request's body, as JSON or an uploaded list, to the same checked work that the CLI makes."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from fastapi import Request
from pydantic import Field
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from markings import documents, readers
from markings.layout.options import Layout
from markings.marks.base import Mark
from markings.marks.form import Form, blank_names
from markings.marks.form_list import as_forms
from markings.marks.parse import Raw, raw_marks
from markings.messages import InputError, Message, Place, Problem, quote, suggest
from markings.readers.json_marks import parse_json
from markings.readers.options import Reading
from markings.station.requests import RequestKey
from markings.validation.controls import Control, controls
from markings.validation.model import M, Model, Words, validate
from markings.web.limits import MAX_LABELS
from markings.web.voice import PageVoice, voice

BODY = Place(Message("at-body", "body"))
_PARAMETERS = Place(Message("at-parameters", "parameters"))
_UNNAMED_FILE = "upload"
_ROUTES_OWN_PARAMETERS = ("format", "page")
_LIGHT_BYTES = 2**14  # up to which a request may be light
_LIGHT_LABELS = 20
_MOST_BYTES_IN_PROCESS = 2**16  # of JSON, for the routes that always work in the server's own process


class MarkList(Model):
    """Marks, which are checked later."""

    marks: list[Any] = Field(max_length=MAX_LABELS)


class Envelope(MarkList):
    """What surrounds the marks of a request. They and the layout are checked later, so that all faults come at once."""

    layout: dict[str, Any] | None = None
    printer: Words | None = None
    reprint: Words | None = None


class Body(NamedTuple):
    """All that a request sent, in a form that can go to another process."""

    route: str
    data: bytes
    file: str | None  # the name of an uploaded file, whose options come as parameters; None for JSON
    parameters: list[tuple[str, str]]

    @property
    def file_name(self) -> str:
        """What to call the body in messages, on a route that takes it as a file."""
        return self.file or _UNNAMED_FILE

    def json(self) -> Any:
        """Return the body as JSON, or refuse the request."""
        try:
            return parse_json(self.data.decode("utf-8-sig"), BODY.name)
        except UnicodeDecodeError:
            fault = Message("body-not-utf8", "The body is not UTF-8 text. Send JSON as UTF-8.")
            raise HTTPException(400, fault) from None

    def small_json(self) -> Any:
        """Return the body as JSON, and refuse one that is long enough to hold the server's own process up."""
        if len(self.data) > _MOST_BYTES_IN_PROCESS:
            raise HTTPException(413, Message("body-too-long", "The body is far too long for this route."))
        return self.json()

    def checked(self, model: type[M]) -> M:
        """Return a small JSON body as a model, or raise InputError."""
        return validate(model, self.small_json(), BODY)

    def is_light(self) -> bool:
        """Return whether it asks for only a few plain marks or numbers. Nothing of it has been checked yet."""
        if self.file or len(self.data) > _LIGHT_BYTES:
            return False
        request = self.json()
        try:
            layout = request.get("layout") or {}
            labels = sum(_label_count(mark) for mark in request.get("marks", [request]))
            return labels <= _LIGHT_LABELS and not (layout.get("stencil") or layout.get("tile"))
        except (AttributeError, TypeError, ValueError, OverflowError):  # it has some other shape
            return False

    def under_key(self, key: str | None) -> RequestKey | None:
        """Return an idempotency key with a digest of this request, or None if there is no key.

        Two requests that ask the same have one digest, whatever their spacing or the order of their fields. Digests
        are stored, so the way that one is made must never change.
        """
        if key is None:
            return None
        content = hashlib.sha256(self.data).hexdigest() if self.file else self.json()
        whole = json.dumps([self.route, content, sorted(self.parameters)], sort_keys=True)
        return RequestKey(key, hashlib.sha256(whole.encode()).hexdigest())


def _label_count(mark: Any) -> int:
    return abs(int(mark.get("count") or 1) * int(mark.get("copies") or 1))


async def receive(request: Request) -> Body:
    """Read a request's body: JSON, a form with one file, or a file alone."""
    content_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    query = request.query_params.multi_items()
    parameters = [(name, value) for name, value in query if name not in _ROUTES_OWN_PARAMETERS]
    route = request.url.path
    if content_type == "multipart/form-data":
        async with request.form(max_files=1, max_fields=100) as form:
            parameters += [(name, value) for name, value in form.multi_items() if isinstance(value, str)]
            for upload in form.values():
                if isinstance(upload, UploadFile):
                    name = quote(upload.filename or _UNNAMED_FILE).strip('"')  # short, and safe to show
                    return Body(route, await upload.read(), name, parameters)
        raise InputError(Message("form-without-file", "The form has no file. Add the list as the field file."))
    data = await request.body()
    has_no_true_type = content_type in ("", "application/x-www-form-urlencoded")  # as curl -d sends it
    is_json = content_type == "application/json" or (has_no_true_type and data.lstrip().startswith(b"{"))
    return Body(route, data, None if is_json else _UNNAMED_FILE, parameters)


def work_of(body: Body) -> tuple[documents.Work, Envelope]:
    """Return a request's marks as checked work, and its envelope. Raise InputError with every fault."""
    if body.file is not None:
        return _work_of_upload(body)
    if body.parameters:
        name, _ = body.parameters[0]
        fault = Message("options-in-body", "With a JSON body, options go in the body.")
        raise InputError(Problem(fault, quote(name)))
    envelope = validate(Envelope, body.json(), BODY)
    marks = raw_marks(envelope.marks, "/marks")
    if isinstance(voice.get(), PageVoice):  # a person there has seen no list of marks, so "mark 3" would mean nothing
        marks = (raw._replace(place=raw.place._replace(name="")) for raw in marks)
    return documents.prepare(marks, envelope.layout, limit=MAX_LABELS), envelope


def work_for_file(body: Body) -> tuple[documents.Work, Envelope]:
    """Return what `work_of` does, for a request that must name no printer."""
    work, envelope = work_of(body)
    if envelope.printer:
        fault = Message("render-to-printer", "A render goes to no printer. Leave this out, or post to /v1/jobs.")
        raise InputError(Problem(fault, "printer", "/printer"))
    return work, envelope


def _work_of_upload(body: Body) -> tuple[documents.Work, Envelope]:
    options = _options(body)
    envelope = validate(Envelope, {"marks": [], **_only(options, ["printer", "reprint"])}, _PARAMETERS)
    form = _only(options, ["form", "paper"])
    marks = readers.read(body.data, body.file_name, reading_of(body), blank_names(form.get("form", "").lower()))
    if form:
        marks = as_forms(marks, form)
    layout, defaults = _only(options, Layout.model_fields), _only(options, documents.MARK_DEFAULTS)
    return documents.prepare(marks, layout, defaults, limit=MAX_LABELS), envelope


def listed_marks(body: Body) -> tuple[Iterable[Raw | Problem], dict[str, Any]]:
    """Return the raw marks of a request that draws nothing, and the edition that it names, as their defaults."""
    if body.file is None:
        return raw_marks(validate(MarkList, body.json(), BODY).marks, "/marks"), {}
    options = _options(body)
    for name in options.keys() - {"edition", *Reading.model_fields}:
        raise InputError(_PARAMETERS.problem(Message("not-option", "{name!q} is not an option.", name=name)))
    return readers.read(body.data, body.file_name, reading_of(body)), _only(options, ["edition"])


def reading_of(body: Body) -> Reading:
    """Return how an upload's parameters say to read it."""
    return validate(Reading, _only(_options(body), Reading.model_fields), _PARAMETERS)


def _only(options: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: options[name] for name in names if name in options}


def upload_options() -> dict[str, Control]:
    """Return the options that an upload may have, by the name of their parameter."""
    offered = [controls(Envelope)["printer"], controls(Envelope)["reprint"]]
    offered += [controls(Form)["form"], controls(Form)["paper"]]
    for model in (Mark, Layout, Reading):
        offered += controls(model).values()
    return {control.option: control for control in offered}


def _options(body: Body) -> dict[str, Any]:
    """Return an upload's parameters by the names of their fields, or raise InputError."""
    known = upload_options()
    options: dict[str, Any] = {}
    for name, value in body.parameters:
        if name not in known:
            fault = Message("not-option", "{name!q} is not an option.", name=name)
            raise InputError(_PARAMETERS.problem(fault.then(suggest(name, known))))
        control = known[name]
        if control.shape == "pairs":
            key, text = value.rsplit("=", 1) if "=" in value else (value, "")  # a heading may have a = of its own
            options.setdefault(control.name, {})[key] = text
        elif control.name in options:
            fault = Message("given-twice", "{name!q} is given twice. Keep one.", name=name)
            raise InputError(_PARAMETERS.problem(fault))
        elif control.shape == "flag":
            options[control.name] = {"true": True, "false": False}.get(value, value)
        else:
            options[control.name] = value
    return options
