"""IPP's operations (RFC 8011), and what a printer's attributes say of it."""

import re
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from markings.media.paper import Size
from markings.messages import Message
from markings.printers.faults import Blocked
from markings.printers.ipp import message as ipp_message
from markings.printers.ipp.message import Reply
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.scene.items import MM_PER_INCH

Attributes = dict[str, list[Any]]
FIRST_ERROR, INTERNAL_ERROR = 0x0400, 0x0500
GONE = (0x0406, 0x0407)
_NOT_ALLOWED = (0x0401, 0x0402, 0x0403)
_TRY_LATER = (0x0502, 0x0504, 0x0505, 0x0506, 0x0507)
_VERSION_NOT_SUPPORTED = 0x0503
_IDLE, _STOPPED = 3, 5  # printer-state
_REASONS = {
    "(cover|door|interlock)-open": "cover-open",
    "media-(empty|needed)|input-tray-missing": "no-media",
    "media-jam": "jam",
    "(toner|marker-supply)-empty": "no-ribbon",
    "offline(-report)?|shutdown": "offline",
    "paused|moving-to-paused": "paused",
}
_ASKED = [
    "printer-state", "printer-state-reasons", "printer-is-accepting-jobs", "document-format-supported",
    "print-scaling-supported", "media-ready", "media-source-supported", "printer-type", "device-uri",
    "pwg-raster-document-resolution-supported", "pwg-raster-document-type-supported", "urf-supported",
]  # fmt: skip


class TurnedDown(Blocked):
    """The printer answered, and did not do what was asked."""


class Client:
    def __init__(self, printer: Printer, wire: Wire) -> None:
        self.printer, self.wire = printer, wire
        self._version = (2, 0)

    def call(
        self,
        operation: int,
        attributes: dict[str, Any],
        job: dict[str, Any] | None = None,
        document: bytes = b"",
        begin: Callable[[], None] | None = None,
    ) -> Reply:
        printer = self.printer
        uri = f"ipp://localhost{urlsplit(printer.address).path}" if printer.socket else printer.shown
        target: dict[str, Any] = {"printer-uri": re.sub("^http", "ipp", uri)}
        if "job-id" in attributes:  # it must come next (RFC 8011, 4.1.5)
            target["job-id"] = attributes["job-id"]
        target["requesting-user-name"] = printer.user or "markings"
        request = ipp_message.request(operation, target | attributes, job or {}, self._version)
        status, body = self.wire.post(printer, request + document, begin)
        try:
            reply = ipp_message.reply(body) if status == 200 else None
        except ValueError as error:
            raise Blocked("garbled") from error
        too_new = reply.status == _VERSION_NOT_SUPPORTED if reply else status == 400
        if too_new and self._version != (1, 1):
            self._version = (1, 1)
            return self.call(operation, attributes, job, document)
        if not reply:
            raise self._http_fault(status)
        return reply

    def _http_fault(self, status: int) -> Blocked:
        if status == 401:
            return TurnedDown(
                "no-access",
                Message("wants-password", "it wants a name and password; check the settings user and password"),
            )
        if status == 503:
            return TurnedDown("busy", "HTTP 503")
        reason = "no-access" if status in (403, 426) else "settings"
        return (TurnedDown if status < 500 else Blocked)(reason, f"HTTP {status}")

    def printer_attributes(self) -> Attributes:
        reply = self.call(ipp_message.GET_PRINTER_ATTRIBUTES, {"requested-attributes": _ASKED})
        if reply.status >= FIRST_ERROR:
            raise refusal(reply, "settings")
        return reply.attributes


def refusal(reply: Reply, otherwise: str) -> TurnedDown:
    reason = "busy" if reply.status in _TRY_LATER else "no-access" if reply.status in _NOT_ALLOWED else otherwise
    return TurnedDown(reason, Message("ipp-status", "IPP status {status:#06x}", status=reply.status))


def is_queue(told: Attributes) -> bool:
    """Whether this is cupsd, which stands between us and a printer."""
    return "printer-type" in told


def fault_in(told: Attributes) -> Blocked | None:
    state = told.get("printer-state")
    # cupsd keeps a reason until its next job, so an idle queue's are about the last one.
    keywords = [] if is_queue(told) and state == [_IDLE] else [str(k) for k in told.get("printer-state-reasons", ())]
    for pattern, reason in _REASONS.items():
        if any(re.fullmatch(f"(?:{pattern})(?:-error)?", each) for each in keywords):  # a -warning stops nothing
            return Blocked(reason)
    for keyword in keywords:
        if keyword.endswith("-error"):
            return Blocked("fault", re.sub(r"[^\w-]", "", keyword))
    return Blocked("paused") if state == [_STOPPED] else None


def paper_in(told: Attributes) -> list[Size]:
    """Every size that can be printed on now, or none if the printer cannot say.

    cupsd makes its own up from the locale. A printer with a manual tray asks for what it lacks, as for sticker sheets.
    """
    if is_queue(told) or {"manual", "by-pass-tray"} & set(told.get("media-source-supported", ())):
        return []
    return list(filter(None, map(_size_of, told.get("media-ready", ()))))


def _size_of(media: object) -> Size | None:
    match = re.search(r"_(\d+(?:\.\d+)?)x(\d+(?:\.\d+)?)(mm|in)$", str(media))
    unit = MM_PER_INCH if match and match[3] == "in" else 1
    return (float(match[1]) * unit, float(match[2]) * unit) if match else None
