"""Requests to an IPP printer (RFC 8011), and what their refusals mean."""

import re
from collections.abc import Callable
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.ipp.attributes import PRINTER_ATTRIBUTES
from markings.printers.ipp.message import (
    CANCEL_JOB,
    GET_JOB_ATTRIBUTES,
    GET_JOBS,
    GET_PRINTER_ATTRIBUTES,
    Attributes,
    Reply,
    decode_reply,
    encode_request,
    first_value,
)
from markings.printers.settings import Printer
from markings.printers.wire import Wire

# Statuses of a reply
FIRST_ERROR = 0x0400  # every status below it is a success
INTERNAL_ERROR = 0x0500
NOT_FOUND = (0x0406, 0x0407)  # not found, and gone
_NOT_ALLOWED = (0x0401, 0x0402, 0x0403)  # forbidden, not authenticated, and not authorized
_TRY_LATER = (0x0502, 0x0504, 0x0505, 0x0506, 0x0507)  # unavailable, device or passing error, not accepting, and busy
_VERSION_NOT_SUPPORTED = 0x0503

_NEW_VERSION = (2, 0)
_OLD_VERSION = (1, 1)
_JOB_ATTRIBUTES = [  # all that are asked for
    "job-id", "job-name", "job-state", "job-state-reasons", "job-impressions-completed", "time-at-processing",
]  # fmt: skip


class TurnedDown(Blocked):
    """The printer answered, and did not do what was asked. After any other Blocked, it may have done it."""


class Client:
    """Makes requests of one printer. Each raises Blocked if no IPP reply comes."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        self.printer = printer
        self.wire = wire
        self._version = _NEW_VERSION

    def call(
        self,
        operation: int,
        attributes: dict[str, Any],
        job: dict[str, Any] | None = None,
        document: bytes = b"",
        begin: Callable[[], None] | None = None,
    ) -> Reply:
        """Make one request, and return the reply, whatever its status.

        `begin` is called once, before the first byte leaves. If the printer refuses IPP 2.0, this request and all
        later ones are made in 1.1.
        """
        request = encode_request(operation, self._operation_attributes(attributes), job or {}, self._version)
        answer = self.wire.post(self.printer, request + document, begin)
        reply = None
        if answer.status == HTTPStatus.OK:
            try:
                reply = decode_reply(answer.body)
            except ValueError as error:
                raise Blocked("garbled") from error
            version_refused = reply.status == _VERSION_NOT_SUPPORTED
        else:
            version_refused = answer.status == HTTPStatus.BAD_REQUEST
        if version_refused and self._version != _OLD_VERSION:
            # It made no job of a request that it refused, so this cannot print a page twice.
            self._version = _OLD_VERSION
            return self.call(operation, attributes, job, document)
        if reply is None:
            raise _http_fault(answer.status)
        return reply

    def _operation_attributes(self, attributes: dict[str, Any]) -> dict[str, Any]:
        """Return a request's attributes, led by those that say what it is aimed at and who makes it."""
        printer = self.printer
        uri = f"ipp://localhost{urlsplit(printer.address).path}" if printer.socket else printer.safe_address
        leading: dict[str, Any] = {"printer-uri": re.sub("^http", "ipp", uri)}
        if "job-id" in attributes:  # it must come next (RFC 8011 §4.1.5)
            leading["job-id"] = attributes["job-id"]
        leading["requesting-user-name"] = printer.user or "markings"
        return leading | attributes

    def printer_attributes(self) -> Attributes:
        """Return the printer's state and abilities. Raises TurnedDown if it will not tell them."""
        reply = self.call(GET_PRINTER_ATTRIBUTES, {"requested-attributes": PRINTER_ATTRIBUTES})
        if reply.status >= FIRST_ERROR:
            raise refusal(reply, otherwise="settings")
        return reply.attributes

    def job_by_id(self, job_id: int) -> Attributes:
        """Return a job's attributes, or none if the printer knows no such job. Raises TurnedDown if it won't tell."""
        reply = self.call(GET_JOB_ATTRIBUTES, {"job-id": job_id, "requested-attributes": _JOB_ATTRIBUTES})
        if reply.status in NOT_FOUND:
            return {}
        if reply.status >= FIRST_ERROR:
            raise refusal(reply, otherwise="fault")
        return reply.attributes

    def job_by_name(self, name: str) -> Attributes:
        """Return the attributes of the job with a name, or none if the printer surely has no such job.

        Raises Blocked while it has an unfinished job whose name it does not tell, as that may be the one.
        """
        unfinished = self._list_jobs("not-completed")  # these first, as a job may end between the two requests
        if job := _job_named(name, unfinished):
            return job
        if job := _job_named(name, self._list_jobs("completed")):
            return job
        if any("job-name" not in job for job in unfinished):
            detail = Message("page-may-be-ours", "it holds a page that may be ours")
            raise Blocked("busy", detail)
        return {}

    def _list_jobs(self, which: str) -> list[Attributes]:
        reply = self.call(GET_JOBS, {"which-jobs": which, "requested-attributes": _JOB_ATTRIBUTES})
        if reply.status >= FIRST_ERROR:
            raise refusal(reply, otherwise="fault")
        return reply.jobs

    def cancel_job(self, job_id: int) -> bool:
        """Ask the printer to cancel a job, and return whether it agreed."""
        reply = self.call(CANCEL_JOB, {"job-id": job_id})
        return reply.status < FIRST_ERROR


def refusal(reply: Reply, otherwise: str) -> TurnedDown:
    """Return the fault for a reply with an error status. `otherwise` is the reason if the status suggests none."""
    detail = Message("ipp-status", "IPP status {status:#06x}", status=reply.status)
    if reply.status in _TRY_LATER:
        return TurnedDown("busy", detail)
    if reply.status in _NOT_ALLOWED:
        return TurnedDown("no-access", detail)
    return TurnedDown(otherwise, detail)


def _http_fault(status: int) -> Blocked:
    """Return the fault for an HTTP status other than 200."""
    if status == HTTPStatus.UNAUTHORIZED:
        advice = Message("wants-password", "it wants a name and password; check the settings user and password")
        return TurnedDown("no-access", advice)
    detail = f"HTTP {status}"
    if status == HTTPStatus.SERVICE_UNAVAILABLE:
        return TurnedDown("busy", detail)
    if status in (HTTPStatus.FORBIDDEN, HTTPStatus.UPGRADE_REQUIRED):
        return TurnedDown("no-access", detail)
    if status < HTTPStatus.INTERNAL_SERVER_ERROR:
        return TurnedDown("settings", detail)
    return Blocked("settings", detail)  # a server's own error may have come after it made the job


def _job_named(name: str, jobs: list[Attributes]) -> Attributes | None:
    for job in jobs:
        if first_value(job, "job-name") == name:
            return job
    return None
