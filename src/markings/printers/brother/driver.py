"""What the drivers of a Brother QL or P-touch share, whether it is on USB or on a network."""

from contextlib import closing
from typing import Any

from typing_extensions import override

from markings.messages import Message, listing
from markings.printers.brother.ptouch import PTouchRaster
from markings.printers.brother.ql import QlRaster, loaded_roll_name
from markings.printers.brother.status import RESET, Frame, ask_by_snmp, reset_and_ask
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.printers.stream import Stream, StreamDriver
from markings.printers.wire import Wire
from markings.scene.items import Page

_MAY_BE_ASLEEP = Message("ql-asleep", "a Brother switches itself off after an hour")


class Brother(StreamDriver):
    """A Brother of either family. A subclass for each kind of link sends labels and follows them."""

    def __init__(self, printer: Printer, wire: Wire) -> None:
        super().__init__(printer, wire)
        self.raster = PTouchRaster(printer) if printer.driver == "brother-pt" else QlRaster(printer)
        self.roll = self.raster.roll

    @classmethod
    def enquire(cls, printer: Printer, wire: Wire) -> dict[str, Any]:
        """Return the printer's model and media, and its driver too if it proves to be a P-touch."""
        if printer.model and printer.media:
            return {}
        if printer.scheme == "tcp":
            frame = ask_by_snmp(printer, wire)
        else:
            with closing(Stream(printer, wire)) as stream:
                stream.open()
                frame = reset_and_ask(stream)
        if not printer.media and not frame.media_width:
            raise frame.fault or Blocked("no-media")
        model = (printer.model or frame.model or "").upper()
        if model.startswith("PT"):
            return {"driver": "brother-pt", "model": frame.model, "media": str(frame.media_width)}
        two_colour = model.startswith("QL-8")
        return {"model": frame.model, "media": loaded_roll_name(frame, two_colour=two_colour)}

    @override
    def encode(self, page: Page) -> bytes:
        return self.raster.encode(page.scene)

    @override
    def with_reset(self, data: bytes) -> bytes:
        return RESET + data

    def _open(self) -> bool:
        """Connect unless the link is already open, and return whether it is new."""
        try:
            return self.stream.open()
        except Blocked as fault:
            if fault.reason != "offline":
                raise fault from None
            detail = listing([fault.detail, _MAY_BE_ASLEEP], "; ")
            raise Blocked("offline", detail) from None

    def _check_ready(self, frame: Frame) -> None:
        """Raise Blocked if a status shows a fault or the wrong roll. Otherwise note any caution about the roll."""
        if fault := frame.fault:
            if fault.reason == "wrong-media" and frame.media_width:
                self.raster.check_roll(frame)  # its fault is the better one, as it names both rolls
            raise fault
        self.raster.check_roll(frame)
        self.caution = self.raster.caution(frame)
