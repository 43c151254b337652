"""A Brother QL's models and rolls, and a page as its raster, which brother_ql builds."""

from copy import copy

from brother_ql.labels import Color, FormFactor, Label, LabelsManager
from brother_ql.models import Model, ModelsManager
from brother_ql.raster import BrotherQLRaster
from PIL import Image, ImageChops

from markings.media.roll import Roll
from markings.output.raster import dots, raster
from markings.printers.brother.checks import check_dpi, model_name, other_roll, unknown_model, unknown_roll
from markings.printers.brother.status import Frame
from markings.printers.settings import Printer
from markings.scene.items import MM_PER_INCH, Scene

_DPI = 300
_MM_PER_DOT = MM_PER_INCH / _DPI
_MARGIN = 0.3  # mm that stay blank within the printable area
# Media types
_CONTINUOUS = 0x0A
_DIE_CUT = 0x0B


class QlRaster:
    """One model of QL with one roll. Raises FieldError unless the settings name a model, and a roll that it takes."""

    def __init__(self, printer: Printer) -> None:
        self.printer = printer
        model = ModelsManager().get(model_name(printer))
        if not model:
            raise unknown_model(printer, ModelsManager().identifiers())
        # What brother_ql calls a label is a kind of roll.
        labels = {label.identifier: label for label in LabelsManager().iter_elements() if _takes(model, label)}
        if printer.media not in labels:
            raise unknown_roll(printer, model.identifier, labels)
        check_dpi(printer, _DPI)
        self._label = labels[printer.media]
        self._model = _taking_short_labels(model, self._label)
        self.roll = _to_roll(self._model, self._label)

    def check_roll(self, frame: Frame) -> None:
        """Raise Blocked unless the roll in the printer is the one in the settings.

        Its colours matter too: a printer refuses a job in one colour on the black and red roll, and the reverse.
        """
        has_red_roll = self._model.two_color and frame.has_red_roll
        if frame.media_size != tuple(self._label.tape_size) or has_red_roll != self.roll.red:
            loaded = loaded_roll_name(frame, two_colour=self._model.two_color)
            raise other_roll(loaded, self._label.identifier)

    @staticmethod
    def caution(frame: Frame) -> str | None:
        """Return None: a QL cannot tell film from paper, so there is nothing to warn of."""
        return None

    def encode(self, scene: Scene) -> bytes:
        """Return the commands that print one page, with no reset before them."""
        model = self._model
        job = BrotherQLRaster(model.identifier)  # a reused one would send the last label again
        job.model = model
        job.exception_on_warning = True
        # brother_ql's own conversion is not used, as it resizes an image of the wrong width with only a log line.
        planes = [self._place_on_head(plane, job.get_pixel_width()) for plane in self._colour_planes(scene)]
        if model.mode_setting:
            job.add_switch_mode()
        width, length = self._label.tape_size
        job.mtype = _DIE_CUT if length else _CONTINUOUS
        job.mwidth = width
        job.mlength = length
        job.add_media_and_quality(planes[0].height)
        job.cut_at_end = self.printer.cut is not False  # a Brother cuts unless it is told not to
        job.two_color_printing = self.roll.red
        if model.cutting:
            job.add_autocut(job.cut_at_end)
            job.add_cut_every(1)
        if model.expanded_mode:
            job.add_expanded_mode()
        job.add_margins(self._label.feed_margin)
        job.add_raster_data(*planes)
        job.add_print()
        return bytes(job.data)

    def _colour_planes(self, scene: Scene) -> list[Image.Image]:
        """Return the black dots, and then the red ones on a roll that has red. A set bit is a dot."""
        if not self.roll.red:
            return [ImageChops.invert(dots(scene, _DPI))]
        red_channel, green_channel, _ = raster(scene, _DPI).split()
        # Black ink is dark in both channels, and red ink only in the green one.
        black = _dark_dots(red_channel)
        red = ImageChops.logical_and(_dark_dots(green_channel), ImageChops.invert(black))
        return [black, red]

    def _place_on_head(self, plane: Image.Image, head_dots: int) -> Image.Image:
        """Return a plane made as wide as the print head, with its dots where the roll passes."""
        right_offset = self._label.offset_r + self._model.additional_offset_r
        full_width = Image.new("1", (head_dots, plane.height))
        full_width.paste(plane, (head_dots - plane.width - right_offset, 0))
        return full_width


def loaded_roll_name(frame: Frame, *, two_colour: bool) -> str:
    """Return the name that the settings would give the roll that a printer reports, such as "62x100".

    `two_colour` is whether the model can print red.
    """
    if two_colour and frame.has_red_roll:
        return f"{frame.media_width}red"
    for label in LabelsManager().iter_elements():
        if tuple(label.tape_size) == frame.media_size and label.color == Color.BLACK_WHITE:
            return str(label.identifier)
    return "x".join(str(side) for side in frame.media_size if side)


def _takes(model: Model, label: Label) -> bool:
    """Return whether a model can print our labels on a kind of roll."""
    width, _ = label.dots_printable
    is_rectangular = label.form_factor in (FormFactor.ENDLESS, FormFactor.DIE_CUT)
    fits_head = width + label.offset_r + model.additional_offset_r <= 8 * model.number_bytes_per_row
    has_colours = label.color == Color.BLACK_WHITE or model.two_color
    return bool(is_rectangular and fits_head and has_colours)


def _taking_short_labels(model: Model, label: Label) -> Model:
    """Return the model with limits that allow this die-cut label. brother_ql's own are a continuous roll's."""
    shortest, longest = model.min_max_length_dots
    _, length = label.dots_printable
    adapted = copy(model)
    adapted.min_max_length_dots = (min(shortest, length or shortest), longest)
    return adapted


def _to_roll(model: Model, label: Label) -> Roll:
    """Return the printable area of a kind of roll, in mm."""
    width, length = (count * _MM_PER_DOT for count in label.dots_printable)
    media_width, media_length = label.tape_size
    unprinted_length = media_length - length if length else 2 * label.feed_margin * _MM_PER_DOT
    shortest, longest = model.min_max_length_dots
    return Roll(
        width=width,
        length=length or None,
        dpi=_DPI,
        margin=_MARGIN,
        unprinted=(media_width - width, unprinted_length),
        lengths=(shortest * _MM_PER_DOT, longest * _MM_PER_DOT),
        red=label.color != Color.BLACK_WHITE,
    )


def _dark_dots(channel: Image.Image) -> Image.Image:
    """Return a 1-bit image that is set where a channel is dark. It is not dithered, as dithered bars do not scan."""
    return ImageChops.invert(channel.convert("1", dither=Image.Dither.NONE))
