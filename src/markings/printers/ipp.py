"""IPP, for office printers and CUPS. Each page is its own job, so that the fate of each is known."""

import http.client
import re
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import quote, urlsplit

from markings.layout.paper import PAPERS, Size
from markings.output.pdf import pdf
from markings.printers import ipp_message
from markings.printers.driver import PRINTED, SENT, Blocked, Driver, NotTaken, Outcome
from markings.printers.settings import Printer
from markings.problems import InputError
from markings.scene.items import MM_PER_INCH, Page, Scene, turned

_MEDIA = {  # PWG 5101.1
    "a6": "iso_a6_105x148mm",
    "a5": "iso_a5_148x210mm",
    "a4": "iso_a4_210x297mm",
    "a3": "iso_a3_297x420mm",
    "letter": "na_letter_8.5x11in",
    "legal": "na_legal_8.5x14in",
    "tabloid": "na_ledger_11x17in",
}
_REASONS = {
    "(cover|door|interlock)-open": "cover-open",
    "media-(empty|needed)|input-tray-missing": "no-media",
    "media-jam": "jam",
    "(toner|marker-supply)-empty": "no-ribbon",
    "paused|moving-to-paused": "paused",
    "offline(-report)?|shutdown": "offline",
}
_ASKED = ["printer-state", "printer-state-reasons", "printer-is-accepting-jobs", "document-format-supported"]
_ASKED += ["print-scaling-supported", "media-ready", "media-source-supported"]
_STOPPED, _CANCELLED, _COMPLETED = 5, 7, 9  # printer-state; job-state
_TRY_LATER = (0x0502, 0x0504, 0x0505, 0x0506, 0x0507)
_PATIENCE = 60  # time-outs for one page to come out, as a printer may have to wake and warm up


class Ipp(Driver):
    def __init__(self, printer: Printer) -> None:
        super().__init__(printer)
        self.roll = printer.roll(printer.dpi or 300)

    def check_page(self, scene: Scene) -> None:
        loaded = self.printer.media
        papers = [PAPERS[loaded]] if loaded in PAPERS else [PAPERS[name] for name in _MEDIA]
        if not self.roll and not any(_same((scene.width, scene.height), paper) for paper in papers):
            paper = loaded or "a4"
            raise InputError(
                f"A {scene.width:.0f} × {scene.height:.0f} mm page is not this printer's paper, and nothing is scaled "
                f"unasked. Use --fit {paper}, --tile {paper}, or --sheet with {paper} or a stock of that size."
            )

    def status(self) -> None:
        self._ready(None)

    def print(self, page: Page, ticket: str, begin: Callable[[], None]) -> Outcome:
        scene = turned(page.scene) if page.scene.width > page.scene.height and not self.roll else page.scene
        size = (scene.width, (self.roll and self.roll.length) or scene.height)
        job: dict[str, Any] = {"print-scaling": "none", "sides": "one-sided", "copies": 1}
        if name := next((name for paper, name in _MEDIA.items() if _same(size, PAPERS[paper])), None):
            job["media"] = name
        else:
            job["media-col"] = {
                "media-size": {"x-dimension": round(size[0] * 100), "y-dimension": round(size[1] * 100)}
            }
        document = pdf([scene])
        self._ready(size)
        about = {"job-name": f"markings {ticket}", "document-format": "application/pdf"}
        reply = self._call(ipp_message.PRINT_JOB, about, job, document, begin)
        if reply.status >= 0x0400:
            said = f"IPP status {reply.status:#06x}"
            if reply.status == 0x0500:  # an internal error may have come after the job was made
                raise Blocked("fault", said)
            raise NotTaken("busy" if reply.status in _TRY_LATER else "refused", said)
        outcome = self._wait(reply.attributes["job-id"][0]) if self.asks and "job-id" in reply.attributes else SENT
        return Outcome("sent", "scaling") if reply.unsupported & {"print-scaling", "media", "media-col"} else outcome

    def _ready(self, size: Size | None) -> None:
        if not self.asks and size:
            return
        reply = self._call(ipp_message.GET_PRINTER_ATTRIBUTES, {"requested-attributes": _ASKED})
        if reply.status >= 0x0400:
            raise Blocked("busy" if reply.status in _TRY_LATER else "settings", f"IPP status {reply.status:#06x}")
        told = reply.attributes
        for keyword in map(str, told.get("printer-state-reasons", ())):
            for pattern, reason in _REASONS.items():
                if re.fullmatch(f"(?:{pattern})(?:-error)?", keyword):  # a -warning or -report stops nothing
                    raise Blocked(reason)
            if keyword.endswith("-error"):
                raise Blocked("fault", re.sub(r"[^\w-]", "", keyword))
        if told.get("printer-state") == [_STOPPED] or told.get("printer-is-accepting-jobs") == [0]:
            raise Blocked("paused")
        if "application/pdf" not in told.get("document-format-supported", ()):
            raise Blocked("refused", "it takes no PDF; print through CUPS")
        if "none" not in told.get("print-scaling-supported", ["none"]):
            raise Blocked("refused", "it always scales")
        ready = list(filter(None, map(_size_of, told.get("media-ready", ()))))
        # A printer with a manual tray asks for paper that it lacks, and sticker sheets go in that way.
        by_hand = {"manual", "by-pass-tray"} & set(told.get("media-source-supported", ()))
        if size and ready and not by_hand and not any(_same(size, each) for each in ready):
            raise Blocked("wrong-media", "{:.0f}x{:.0f} is in, {:.0f}x{:.0f} is needed".format(*ready[0], *size))

    def _wait(self, job: int) -> Outcome:
        deadline = time.monotonic() + _PATIENCE * self.printer.timeout
        asked = {"job-id": job, "requested-attributes": ["job-state", "job-state-reasons"]}
        pause = 0.02
        while time.monotonic() < deadline:
            told = self._call(ipp_message.GET_JOB_ATTRIBUTES, asked).attributes
            state, reasons = told.get("job-state", [None])[0], told.get("job-state-reasons", [])
            if not isinstance(state, int) or (state == _COMPLETED and "queued-in-device" in reasons):
                return SENT  # it keeps no record of the job, or only passed it on
            if state == _COMPLETED and "job-completed-with-errors" not in reasons:
                return PRINTED
            if state >= _CANCELLED:
                raise Blocked("fault", "it cancelled the page, or gave up on it")
            time.sleep(pause := min(1, pause * 1.5))
        raise Blocked("busy", "the page is still in its queue")

    def _call(
        self,
        operation: int,
        attributes: dict[str, Any],
        job: dict[str, Any] | None = None,
        document: bytes = b"",
        begin: Callable[[], None] = lambda: None,
    ) -> ipp_message.Reply:
        parts = urlsplit(self.printer.address)
        kind = http.client.HTTPSConnection if parts.scheme in ("ipps", "https") else http.client.HTTPConnection
        port = parts.port or {"http": 80, "https": 443}.get(parts.scheme, 631)
        target = {"printer-uri": re.sub("^http", "ipp", self.printer.address)}
        target |= {key: attributes[key] for key in ["job-id"] if key in attributes} | {
            "requesting-user-name": "markings"
        }
        body = ipp_message.request(operation, target | attributes, job or {}) + document
        connection = kind(parts.hostname or "", port, timeout=self.printer.timeout)
        try:
            try:
                connection.connect()
            except OSError as error:
                raise Blocked("offline", error.strerror or str(error)) from error
            begin()
            connection.sock.settimeout(self.printer.timeout * (6 if document else 1))
            connection.request("POST", quote(parts.path or "/", "/%"), body, {"Content-Type": "application/ipp"})
            response = connection.getresponse()
            if response.status != 200:
                reason = "no-access" if response.status in (401, 403, 426) else "settings"
                raise (NotTaken if document and response.status < 500 else Blocked)(reason, f"HTTP {response.status}")
            return ipp_message.reply(response.read(2**22))
        except TimeoutError as error:
            raise Blocked("silent") from error
        except OSError as error:
            raise Blocked("connection-lost") from error
        except (ValueError, http.client.HTTPException) as error:
            raise Blocked("garbled") from error
        finally:
            connection.close()


def _same(one: Size, other: Size) -> bool:
    return all(abs(a - b) < 1 for a, b in zip(sorted(one), sorted(other), strict=True))


def _size_of(media: object) -> Size | None:
    match = re.search(r"_(\d+(?:\.\d+)?)x(\d+(?:\.\d+)?)(mm|in)$", str(media))
    unit = MM_PER_INCH if match and match[3] == "in" else 1
    return (float(match[1]) * unit, float(match[2]) * unit) if match else None
