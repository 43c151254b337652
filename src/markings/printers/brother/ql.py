"""A Brother QL's models and rolls, and a page as its raster, which brother_ql builds."""

from brother_ql.labels import Color, FormFactor, LabelsManager
from brother_ql.models import ModelsManager
from brother_ql.raster import BrotherQLRaster
from PIL import Image, ImageChops

from markings.media.roll import Roll
from markings.messages import FieldError, Message, write_one_of
from markings.output.raster import dots, raster
from markings.printers.brother.status import Frame
from markings.printers.faults import Blocked
from markings.printers.settings import Printer
from markings.scene.items import MM_PER_INCH, Scene

DPI = 300
RESET = bytes(400) + b"\x1b@"  # invalidate, with as many NULs as any model asks for, and initialize
_DOT = MM_PER_INCH / DPI


def roll_in(frame: Frame, two_colour: bool) -> str:
    """The name of the roll that a printer reports."""
    if two_colour and frame.red:
        return f"{frame.media[0]}red"
    labels = LabelsManager().iter_elements()
    alike = (each for each in labels if tuple(each.tape_size) == frame.media and each.color == Color.BLACK_WHITE)
    return next((str(each.identifier) for each in alike), "x".join(str(side) for side in frame.media if side))


def not_model(printer: Printer) -> Message:
    if printer.model:
        return Message("not-model", "{model!q} is not a known model.", model=printer.model)
    return Message("model-needed", "The model is needed.")


def not_roll(printer: Printer, model: str) -> Message:
    if printer.media:
        return Message(
            "not-roll", "{media!q} is not a roll for the {identifier}.", media=printer.media, identifier=model
        )
    return Message("roll-needed", "The roll is needed.")


def check_dpi(printer: Printer, own: int) -> None:
    if printer.dpi not in (None, own):
        fault = Message(
            "not-resolution",
            "{dpi!q} is not this printer's resolution. Write {own}, or leave it out.",
            dpi=printer.dpi,
            own=own,
        )
        raise FieldError(fault, "dpi")


def other_roll(loaded: str, named: str) -> Blocked:
    fault = Message(
        "other-roll",
        '{loaded} is in, {named} is set; load {named}, or set media = "{loaded}"',
        loaded=loaded,
        named=named,
    )
    return Blocked("wrong-media", fault)


class BrotherRaster:
    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        # Cases now say QL-820NWBc, for the same printer.
        self._model = model = ModelsManager().get((printer.model or "").upper().removesuffix("C"))
        if not model:
            raise FieldError(not_model(printer).then(write_one_of(ModelsManager().identifiers())), "model")
        rolls = {
            label.identifier: label
            for label in LabelsManager().iter_elements()
            if label.form_factor in (FormFactor.ENDLESS, FormFactor.DIE_CUT)
            and label.dots_printable[0] + label.offset_r + model.additional_offset_r <= 8 * model.number_bytes_per_row
            and (label.color == Color.BLACK_WHITE or model.two_color)
            and not 0 < label.dots_printable[1] < model.min_max_length_dots[0]
        }
        if printer.media not in rolls:
            raise FieldError(not_roll(printer, model.identifier).then(write_one_of(rolls)), "media")
        check_dpi(printer, DPI)
        self._label = label = rolls[printer.media]
        width, length = (count * _DOT for count in label.dots_printable)
        unprinted = (
            label.tape_size[0] - width,
            label.tape_size[1] - length if length else 2 * label.feed_margin * _DOT,
        )
        shortest, longest = model.min_max_length_dots
        self._red = label.color != Color.BLACK_WHITE
        self.roll = Roll(width, length or None, DPI, 0.3, unprinted, (shortest * _DOT, longest * _DOT), self._red)

    def check_roll(self, frame: Frame) -> None:
        """A printer refuses a job in one colour on the black and red roll, and the reverse."""
        loaded = roll_in(frame, self._model.two_color)
        red = self._model.two_color and frame.red
        if frame.media != tuple(self._label.tape_size) or red != self._red:
            raise other_roll(loaded, self._label.identifier)

    @staticmethod
    def caution(frame: Frame) -> str | None:
        """It cannot tell film from paper."""
        return None

    def encode(self, scene: Scene) -> bytes:
        """One page, with no reset before it."""
        model, label = self._model, self._label
        job = BrotherQLRaster(model.identifier)  # a reused one would send the last label again
        job.exception_on_warning = True
        planes = [self._on_head(plane, job.get_pixel_width()) for plane in self._planes(scene)]
        if model.mode_setting:
            job.add_switch_mode()
        job.mtype = 0x0B if label.tape_size[1] else 0x0A
        job.mwidth, job.mlength = label.tape_size
        job.add_media_and_quality(planes[0].height)
        job.cut_at_end, job.two_color_printing = self.printer.cut is not False, self._red
        if model.cutting:
            job.add_autocut(job.cut_at_end)
            job.add_cut_every(1)
        if model.expanded_mode:
            job.add_expanded_mode()
        job.add_margins(label.feed_margin)
        job.add_raster_data(*planes)
        job.add_print()
        return bytes(job.data)

    def _planes(self, scene: Scene) -> list[Image.Image]:
        """Black, and then red on a roll that has it. A set bit is a dot."""
        if not self._red:
            return [ImageChops.invert(dots(scene, DPI))]
        red, green, _ = (
            ImageChops.invert(c.convert("1", dither=Image.Dither.NONE)) for c in raster(scene, DPI).split()
        )
        return [red, ImageChops.logical_and(green, ImageChops.invert(red))]

    def _on_head(self, plane: Image.Image, head: int) -> Image.Image:
        line = Image.new("1", (head, plane.height))
        line.paste(plane, (head - plane.width - self._label.offset_r - self._model.additional_offset_r, 0))
        return line
