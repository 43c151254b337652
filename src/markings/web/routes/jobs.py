"""Routes for jobs."""

from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Header, Path, Query, Request, Response

from markings.messages import InputError, Message, Problem
from markings.station.requests import Resolution
from markings.station.results import Answered, JobState, LabelState
from markings.validation.model import validate
from markings.web import shapes
from markings.web.actions import MEDIA_TYPES, Answer, as_json, notices, perform
from markings.web.bodies import BODY, Body, work_for_file, work_of
from markings.web.context import Client, client_of, server_of
from markings.web.openapi import takes
from markings.web.renderer import as_svg
from markings.web.voice import worded

router = APIRouter(prefix="/v1")
Key = Annotated[
    str | None,
    Header(alias="Idempotency-Key", min_length=1, max_length=255, description="Send the same one when you retry."),
]
Id = Annotated[int, Path(examples=[1])]
Limit = Annotated[int, Query(ge=1, le=1000)]
_LABELS_SHOWN = 100  # of each job, unless one job is fetched
_SMALL_JOB = 2**14  # bytes of marks, up to which a label is quick to draw


def job_answer(client: Client, job: int) -> dict[str, Any]:
    """Return a job with its first labels, worded, as `shapes.Job`."""
    return dict(worded(client.station.jobs.get(job, _LABELS_SHOWN)))


@router.post("/jobs", status_code=202, response_model=shapes.Accepted, openapi_extra=takes("JobRequest", upload=True))
async def submit_job(request: Request, key: Key = None) -> Response:
    """Check a job in full, store it, and then answer. Its PM and AM numbers are recorded in the register."""
    return await perform(request, "submit", partial(_submit, key), light=Body.is_light)


def _submit(key: str | None, client: Client, body: Body) -> Answer:
    request_key = body.under_key(key)
    # A request that is sent again gets its first answer, even if it would be refused by now.
    answered = client.station.earlier_answer(request_key)
    if answered is None:
        work, envelope = work_of(body)
        if not envelope.printer:
            fault = Message("printer-needed", "This is needed. Give the name of a printer.")
            raise InputError(Problem(fault, "printer", "/printer"))
        answered = client.station.jobs.submit_once(
            request_key, work, envelope.printer, envelope.reprint, lambda job: {"job": job, "notices": notices()}
        )
    job = job_answer(client, answered.answer["job"])
    headers = {"Location": f"/v1/jobs/{job['id']}"} | replay_headers(answered)
    return as_json(job | {"notices": answered.answer["notices"]}, 202, headers, printer_to_wake=job["printer"])


@router.post("/labels", response_model=shapes.Recorded, openapi_extra=takes("RenderRequest"))
async def record_labels(request: Request) -> Response:
    """Record tags as going into a file, by the rules of a job, and give their marks. Needs the role operate."""
    return await perform(request, "operate", _record_labels, light=Body.is_light)


def _record_labels(client: Client, body: Body) -> Answer:
    work, envelope = work_for_file(body)
    work = client.station.numbers.label_in_file(work, envelope.reprint)
    return as_json({"marks": [parsed.mark.tidy() for parsed in work.marks], "notices": notices()})


def replay_headers(answered: Answered) -> dict[str, str]:
    """Return the header that tells a client that its request had been done before, if it had."""
    return {"Idempotent-Replayed": "true"} if answered.replayed else {}


@router.get("/jobs", response_model=shapes.Jobs)
def list_jobs(
    request: Request,
    state: JobState | None = None,
    printer: str | None = None,
    limit: Limit = 50,
    before: Annotated[int | None, Query(ge=1, lt=2**53, description="Only jobs with a lower ID.")] = None,
) -> Any:
    """Jobs, newest first. A token for submitting sees only its own."""
    client = client_of(request)
    who = None if client.is_operator else client.caller.name
    jobs = client.station.jobs.newest(limit + 1, before=before, state=state, printer=printer, who=who)
    shown, has_more = jobs[:limit], len(jobs) > limit
    return {"jobs": [job_answer(client, job) for job in shown], "next": shown[-1] if has_more else None}


@router.get("/jobs/{id}", response_model=shapes.Job)
def get_job(request: Request, id: Id) -> Any:
    """A job, with the state of each label."""
    client = client_of(request)
    client.require_own(id)
    return worded(client.station.jobs.get(id))


@router.get("/jobs/{id}/labels", response_model=shapes.Labels)
def list_labels(
    request: Request,
    id: Id,
    state: LabelState | None = None,
    limit: Limit = 100,
    after: Annotated[int, Query(ge=0, lt=2**53, description="Only labels after this position.")] = 0,
) -> Any:
    """A job's labels, in order."""
    client = client_of(request)
    client.require_own(id)
    labels = client.station.jobs.labels(id, state, after, limit + 1)
    shown, has_more = labels[:limit], len(labels) > limit
    return {"labels": worded(shown), "next": shown[-1]["position"] if has_more else None}


@router.get(
    "/jobs/{id}/labels/{position}/picture", response_class=Response, responses={200: {"content": {"image/svg+xml": {}}}}
)
async def label_picture(request: Request, id: Id, position: Annotated[int, Path(ge=1, le=10**9)]) -> Response:
    """A label as its printer draws it, as SVG."""

    def is_light(_: Body) -> bool:
        return position <= _LABELS_SHOWN and server_of(request).station.jobs.is_small(id, _SMALL_JOB)

    return await perform(request, "submit", partial(_picture, id, position), light=is_light)


def _picture(job: int, position: int, client: Client, _: Body) -> Answer:
    client.require_own(job)
    return Answer(as_svg(client.station.jobs.page(job, position)), MEDIA_TYPES["svg"])


@router.post("/jobs/{id}/cancel", response_model=shapes.Job)
def cancel_job(request: Request, id: Id) -> Any:
    """Cancel the labels that have not been sent. Their numbers stay issued."""
    client = client_of(request)
    client.require_own(id)
    client.station.jobs.cancel(id)
    return job_answer(client, id)


@router.post("/jobs/{id}/resume", response_model=shapes.Job)
def resume_job(request: Request, id: Id) -> Any:
    """Put a failed or held job back in the queue. A blocked one resumes by itself. Needs the role operate."""
    client = client_of(request, "operate")
    client.station.jobs.resume(id)
    return job_answer(client, id)


@router.post("/jobs/{id}/resolve", response_model=shapes.Job, openapi_extra=takes("Resolution"))
async def resolve_job(request: Request, id: Id) -> Any:
    """Settle uncertain labels by their positions: they came out, or print them again. Needs the role operate."""
    return await perform(request, "operate", partial(_resolve, id), light=lambda body: len(body.data) < 1000)


def _resolve(job: int, client: Client, body: Body) -> Answer:
    client.station.jobs.resolve(job, validate(Resolution, body.json(), BODY))
    return as_json(job_answer(client, job))


@router.post("/jobs/{id}/move", response_model=shapes.Job, openapi_extra=takes("Move"))
async def move_job(request: Request, id: Id) -> Response:
    """Print the rest on another printer, once the first is known to hold none of it. Needs the role operate."""
    return await perform(request, "operate", partial(_move, id), light=False)


def _move(job: int, client: Client, body: Body) -> Answer:
    printer = body.checked(shapes.Move).printer
    client.station.jobs.resume(job, printer)
    return as_json(job_answer(client, job), printer_to_wake=printer)
