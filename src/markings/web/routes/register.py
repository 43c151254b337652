"""Routes for the register as a whole: its state, merges, clashes, blocks, backup and restore."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from markings.marks.base import Localised
from markings.messages import Place
from markings.station.requests import BlockRequest, ExportFormat, ImportOptions
from markings.storage.home import home, is_practice
from markings.validation.model import validate
from markings.web import shapes
from markings.web.actions import Answer, as_file, as_json, done, notices, perform
from markings.web.bodies import Body
from markings.web.context import Client, Server, server_of
from markings.web.openapi import gives, takes, takes_file
from markings.web.voice import voice

router = APIRouter(prefix="/v1/register")


@router.get("", response_model=shapes.RegisterState)
async def register_state(request: Request) -> Response:
    """Which station this is, its block and last backup, and whether it is on hold. Needs the role operate."""
    return await perform(request, "operate", partial(_state, server_of(request)))


def _state(server: Server, client: Client, _: Body) -> Answer:
    status = client.station.register.status()
    return as_json(
        {
            "station": status.station,
            "name": status.name,
            "practice": is_practice(),
            "block": status.block,
            "other_blocks": [other._asdict() for other in status.other_blocks],
            "clashes": status.numbers_in_clash,
            "backed_up": status.backed_up,
            "automatic_backups": bool(client.station.settings.backup_folder()),
            "backup_fault": server.scheduler.backup_fault,
            "from_sources": client.station.sources.count_waiting() + len(server.folders.faults),
            "hold": status.hold.cause if status.hold else None,
            "message": status.hold.message if status.hold else None,
            "incident": status.incident,
            "disk_fault": status.disk_fault,
            "warnings": status.warnings,
        }
    )


@router.get("/clashes", response_model=shapes.Clashes)
async def list_clashes(request: Request) -> Response:
    """The numbers that may be on two bodies. Needs the role operate."""
    return await perform(request, "operate", _clashes, light=False)


def _clashes(client: Client, _: Body) -> Answer:
    return as_json({"clashes": [clash._asdict() for clash in client.station.register.clashes()]})


def _file_name(client: Client, what: str, ending: str) -> str:
    """Return a name that tells a download from those of other stations and times, and of an exercise."""
    prefix = "EXERCISE-" if is_practice() else ""
    time = datetime.now(UTC).astimezone()
    return f"{prefix}{what}-{client.station.register.station_id()}-{time:%Y%m%d-%H%M}.{ending}"


@router.get("/export", **gives("jsonl", "csv", "xlsx"))
async def export_register(request: Request, format: ExportFormat = "jsonl", language: str | None = None) -> Response:
    """jsonl is for another station, and xlsx is the list for people. Needs the role operate."""
    return await perform(request, "operate", partial(_export, format, language), light=False)


def _export(format: ExportFormat, language: str | None, client: Client, _: Body) -> Answer:
    language = validate(Localised, {"language": language or voice.get().language}, Place()).language
    data = client.station.register.export(format, language)
    return as_file(_file_name(client, "register", format), data)


@router.post("/import", response_model=shapes.Merged, openapi_extra=takes_file(*ImportOptions.model_fields))
async def import_register(request: Request) -> Response:
    """Merge another station's export or backup into this register. Needs the role operate."""
    return await perform(request, "operate", _import, light=False)


def _import(client: Client, body: Body) -> Answer:
    given = {name: value for name, value in body.parameters if name in ImportOptions.model_fields}
    options = validate(ImportOptions, given, Place())
    merged = client.station.register.merge([(body.file_name, body.data)], options)
    warnings = list(merged.warnings)
    if hold := client.station.register.hold():
        warnings.append(hold.message)
    return as_json(
        {
            "added": merged.added,
            "known": merged.known,
            "clashes": merged.clashes,
            "news": merged.news,
            "refusals": list(merged.refusals),
            "notices": [*warnings, *notices()],
        }
    )


@router.post("/block", response_model=shapes.Done, openapi_extra=takes("Block"))
async def take_block(request: Request) -> Response:
    """Keep this station to a block of serials. One on hold goes on under a new identity. Needs the role admin."""
    return await perform(request, "admin", _block)


def _block(client: Client, body: Body) -> Answer:
    wanted = body.checked(shapes.Block)
    client.station.register.take_block(BlockRequest(wanted.block, "block", wanted.overrule))
    return done()


@router.post("/moved", response_model=shapes.Done)
async def confirm_move(request: Request) -> Response:
    """Say that the station's folder was moved, and that no other copy will ever be used. Needs the role admin."""
    return await perform(request, "admin", _moved)


def _moved(client: Client, _: Body) -> Answer:
    client.station.register.confirm_move()
    return done()


@router.post("/backup", **gives("db"))
async def back_up_station(request: Request) -> Response:
    """The register, queue, templates and settings, passwords included. Needs the role admin."""
    return await perform(request, "admin", _backup, light=False)


def _backup(client: Client, _: Body) -> Answer:
    return as_file(_file_name(client, "backup", "db"), client.station.register.backup_bytes())


@contextmanager
def _private_path() -> Iterator[Path]:
    """Give a path for a backup on its way. It is in the station's own folder, which other users cannot read."""
    with tempfile.TemporaryDirectory(dir=home()) as folder:
        yield Path(folder, "backup")


@router.post("/restore", response_model=shapes.Done, openapi_extra=takes_file())
async def restore_station(
    request: Request,
    block: Annotated[str, Query(max_length=40, examples=["700-799"])] = "",
    overrule: Annotated[str | None, Query(description="Why the block is free, although it seems to be in use.")] = None,
    same_incident: Annotated[bool, Query(description="It is of this incident, whatever it is called there.")] = False,
) -> Response:
    """Go on from an uploaded backup, on a block that no station has used. Needs the role admin."""
    return await perform(
        request, "admin", partial(_restore, BlockRequest(block, "block", overrule), same_incident), light=False
    )


def _restore(block: BlockRequest, same_incident: bool, client: Client, body: Body) -> Answer:
    with _private_path() as path:
        path.write_bytes(body.data)
        client.station.register.restore(path, block, body.file, same_incident=same_incident)
    return done()
