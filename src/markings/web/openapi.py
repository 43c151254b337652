"""The OpenAPI document. Routes read their own bodies, so that errors match the CLI's; their schemas are added here."""

from typing import Any

from fastapi import FastAPI, Response
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from markings.documents.options import Kit
from markings.layout.options import Layout
from markings.marks.kinds import KINDS
from markings.marks.sets import TagSet
from markings.marks.template_spec import TemplateSpec
from markings.media.stock import Stock
from markings.printers.settings import Printer
from markings.station.requests import (
    Correction,
    IncidentName,
    Order,
    Painting,
    Preferences,
    Release,
    Renumbering,
    Resolution,
    Scans,
    SiteDecision,
    SiteDrawing,
)
from markings.station.requests.network import Invitee, NetworkChange
from markings.station.requests.sources import Seen, SourceSettings
from markings.validation.controls import controls
from markings.web import shapes
from markings.web.actions import MEDIA_TYPES
from markings.web.bodies import upload_options
from markings.web.limits import MAX_LABELS

_TAG = {"kind": "tag", "id": "PM44-0025-A", "fields": {"place": "Hall 2"}}
_WORKSITE = {"kind": "worksite", "id": "C-5", "rows": [{"team": "AUS-1", "asr": 2, "date": "19Oct"}], "triage": "B"}
_EXAMPLES = {
    "JobRequest": {"printer": "folder", "marks": [_TAG]},
    "RenderRequest": {"marks": [_WORKSITE], "layout": {"fit": "a4"}},
    "Order": {"series": "PM", "country": "44", "scene": "A", "count": 2},
    "Reason": {"reason": "Tag destroyed"},
    "Book": {"count": 50, "note": "Book 3"},
    "Block": {"block": "500-999"},
    "Correction": {"fields": {"place": "Hall 3"}},
    "Renumbering": {"printer": "folder"},
    "Scans": {"place": "Container 2", "numbers": ["PM44-0001-A"]},
    "Release": {"to": "Coroner's office", "numbers": ["PM44-0001-A", "PM44-0001-A", "PM44-0001-A"]},
    "SiteList": {"marks": [_WORKSITE]},
    "SiteNews": {"rows": _WORKSITE["rows"], "hazards": ["Gas leak"]},
    "SiteMending": {"remove_hazards": ["Gas leek"], "add": {"hazards": ["Gas leak"]}},
    "SiteDecision": {"reason": "Searched to ASR 4"},
    "SiteRemoval": {"reason": "Meant C-6"},
    "SiteDrawing": {"freehand": True, "layout": {"tile": "a4"}},
    "Painting": {"as_now": True},
    "TemplateSpec": {"format": 3, "size": "100x50", "qr": ["top-right"], "rows": [{"type": "number"}]},
    "TagSet": {"templates": ["photo", "tube"]},
    "IncidentName": {"name": "Izmir 2027"},
    "Move": {"printer": "spare"},
    "Reply": {"text": "y"},
    "NewToken": {"name": "field-app", "role": "submit"},
    "Stock": {"page": "a4", "label": "96x50.8", "columns": 2, "rows": 5, "offset": [7.5, 21.5], "pitch": [99, 50.8]},
    "Kit": {"team": "AUS-1", "worksites": "C-1", "count": 20},
    "Preferences": {"operator": "Night shift", "scene": None},
    "Printer": {"driver": "zpl", "address": "tcp://192.0.2.7:9100", "media": "100x62", "dpi": 300},
    "SourceSettings": {"printer": "folder", "key": "globalid", "columns": {"site": "id"}},
    "Seen": {"changes": [1], "lists": [2]},
    "NetworkChange": {"origins": ["https://tool.example"]},
    "Invitee": {"name": "Table 2"},
    "Resolution": {"came_out": [7], "again": [8]},
}


def _ref(name: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{name}"}


def takes(name: str, *, upload: bool = False) -> dict[str, Any]:
    """Return a route's `openapi_extra` for a JSON body of this schema. With `upload`, a list may come instead."""
    content: dict[str, Any] = {"application/json": {"schema": _ref(name), "example": _EXAMPLES[name]}}
    if upload:
        content |= takes_file(options=True)["requestBody"]["content"]
    return {"requestBody": {"required": True, "content": content}}


def takes_file(*names: str, options: bool = False) -> dict[str, Any]:
    """Return a route's `openapi_extra` for a body that is a file: with these fields, or with a list's options."""
    fields = {name: {"type": "string"} for name in (upload_options() if options else names)}
    schema = {
        "type": "object",
        "properties": {"file": {"type": "string", "format": "binary"}} | fields,
        "required": ["file"],
    }
    return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": schema}}}}


def takes_query(model: type[BaseModel]) -> dict[str, Any]:
    """Return a route's `openapi_extra` for a model's fields as query parameters."""
    parameters = [
        {"name": name, "in": "query", "description": control.help, "schema": {"type": "string"}}
        for name, control in controls(model).items()
    ]
    return {"parameters": parameters}


def gives(*endings: str) -> dict[str, Any]:
    """Return a route's arguments for an answer that is a file with one of these endings."""
    return {
        "response_class": Response,
        "responses": {200: {"content": {MEDIA_TYPES[ending]: {} for ending in endings}}},
    }


def document(app: FastAPI) -> dict[str, Any]:
    """Return the OpenAPI document: FastAPI's, with our bodies, problems and tokens."""
    spec = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    schemas = spec["components"]["schemas"]
    schemas |= _schemas_of_models() | _schemas_of_envelopes()
    for name in ("HTTPValidationError", "ValidationError"):  # FastAPI's own errors are never sent
        schemas.pop(name, None)
    refusal = {
        "description": "An RFC 9457 problem.",
        "content": {"application/problem+json": {"schema": _ref("ProblemDetails")}},
    }
    for path, operations in spec["paths"].items():
        for operation in operations.values():
            operation["responses"].pop("422", None)
            operation["responses"]["default"] = refusal
            operation["security"] = [{}, {"token": []}] if path.startswith("/v1/") else []  # {} is "no token"
    spec["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return spec


def _schemas_of_models() -> dict[str, Any]:
    models: list[type[BaseModel]] = [kind.model for kind in KINDS.values()]
    models += [Layout, Order, Resolution, Kit, Stock, Preferences, Printer]
    models += [shapes.Reason, shapes.Book, shapes.Block, shapes.Move, shapes.Reply, shapes.NewToken]
    models += [Correction, Renumbering, Scans, Release, IncidentName, shapes.ProblemDetails]
    models += [SiteDecision, SiteDrawing, Painting, shapes.SiteMending, shapes.SiteRemoval]
    models += [TemplateSpec, TagSet, SourceSettings, Seen, NetworkChange, Invitee]
    _, schema = models_json_schema([(model, "validation") for model in models], ref_template=_ref("{model}")["$ref"])
    return dict(schema["$defs"])


def _schemas_of_envelopes() -> dict[str, Any]:
    marks = {
        "type": "array",
        "minItems": 1,
        "maxItems": MAX_LABELS,
        "items": {"oneOf": [_ref(kind.model.__name__) for kind in KINDS.values()]},
    }
    fields = {
        "marks": marks,
        "layout": _ref("Layout"),
        "printer": {"type": "string", "description": "The name of a printer that is set up."},
        "reprint": {"type": "string", "description": "Why labels that were printed before are printed again."},
    }
    envelope = {"type": "object", "properties": fields, "additionalProperties": False}
    return {
        "JobRequest": envelope | {"required": ["printer", "marks"]},
        "RenderRequest": envelope | {"required": ["marks"]},
        "SiteList": envelope | {"properties": {"marks": marks | {"items": _ref("Worksite")}}, "required": ["marks"]},
        "SiteNews": {"type": "object", "description": "Those fields of a Worksite that are new, without kind or id."},
    }
