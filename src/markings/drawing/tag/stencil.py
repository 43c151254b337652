"""Draw a tag's number alone, to be cut as a stencil for a coffin or a container. Lengths are in mm."""

from markings.drawing import pen
from markings.drawing.style import Style
from markings.drawing.tag.content import Subject
from markings.messages import Message, notify
from markings.scene.fonts import NUMBER
from markings.scene.items import BLACK, Scene, moved

_HEIGHT = 60  # of the capitals, unless a label's size is given
_MARGIN = 10


def draw_number_alone(subject: Subject, style: Style) -> Scene:
    """Return the whole ID on one line, as large as fits the style's label if it has one, and note what is left off."""
    note = Message("stencil-number-alone", "A stencil has the number alone: no barcode would scan through one.")
    notify(note)
    line = pen.line(subject.id, NUMBER, _HEIGHT, (0, 0), style.color or BLACK)
    if not style.label:
        return pen.on_page([line], _MARGIN)
    label = style.label
    extent = pen.bounds([line])
    scale = min((label.width - 2 * label.margin_x) / extent.width, (label.height - 2 * label.margin_y) / extent.height)
    baseline = (label.height - (extent.top + extent.bottom) * scale) / 2
    return Scene(label.width, label.height, (moved([line], label.width / 2, baseline, scale),))
