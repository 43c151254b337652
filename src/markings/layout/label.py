"""A mark on a label of given size: a tag lays itself out, and any other mark is reduced."""

from markings.drawing import draw, pen
from markings.drawing.style import LabelSize, Style
from markings.drawing.tag import template_of
from markings.layout.placing import backdrop, centred, floor_to_dots, scale_to_fit
from markings.layout.small_print import format_scale
from markings.marks.base import Mark
from markings.media.paper import Size, orientations
from markings.media.roll import Roll
from markings.messages import FieldError, Message, notify
from markings.scene.items import CUT, CUT_STROKE, Box, Scene, Shape, turned

_MIN_ROOM = 5  # mm each way, inside a label's margins
_WORTH_TURNING = 1.1  # a mark is turned only if that makes it this many times larger
_FAR_SMALLER = 0.7  # of a template's sides
_CORNER_RADIUS = 3  # mm, so that a plate has no corner to cut a bag or a glove
_SIZE_TOLERANCE = 1.5  # mm between a requested size and the loaded media
DOT_TOLERANCE = 0.03  # mm; a length this little short of a whole dot keeps that dot


def on_label(mark: Mark, style: Style, label: LabelSize, *, may_turn: bool = False) -> Scene:
    """Return a scene of the label's size with the mark on it.

    With `may_turn`, the mark is turned a quarter where that suits the label better. A reduction is noted. Raise
    FieldError if the label is too small.
    """
    room = Box(label.margin_x, label.margin_y, label.width - label.margin_x, label.height - label.margin_y)
    background = backdrop(mark, style, room)  # for a tag too, which gets a note in its place
    template = template_of(mark, style)
    if template:
        if may_turn and _lie_crosswise(template.size, (label.width, label.height)):
            return _turned_tag(mark, style, label)
        return draw(mark, style._replace(label=label))

    if min(room.width, room.height) < _MIN_ROOM:
        fault = Message(
            "no-room-in-margins",
            "{width:g} × {height:g} mm leaves no room inside the margins. Use a larger label.",
            width=label.width,
            height=label.height,
        )
        raise FieldError(fault)
    scene = draw(mark, style)
    is_turned = may_turn and scale_to_fit(turned(scene), room) > _WORTH_TURNING * scale_to_fit(scene, room)
    if is_turned:
        scene = turned(scene)
    scale = scale_to_fit(scene, room)
    if scale < 1:
        notify(_reduction_note(mark, scale, is_turned))
    return Scene(label.width, label.height, (*background, *centred(scene, room, scale)))


def as_plate(mark: Mark, style: Style, label: LabelSize | None) -> Scene:
    """Return a tag with the outline along which it is cut, or raise FieldError for a mark that is no tag."""
    if not template_of(mark, style):
        raise FieldError(Message("not-a-plate", "Only a tag or a label can be engraved. Leave `engrave` out."))
    scene = draw(mark, style._replace(label=label))
    radius = min(_CORNER_RADIUS, scene.width / 2, scene.height / 2)
    centres = Box(0, 0, scene.width, scene.height).grown(-radius).contour  # clockwise from the top left
    corners = [pen.arc(centre, radius, 180 + 90 * index, 270 + 90 * index) for index, centre in enumerate(centres)]
    outline = Shape((tuple(point for corner in corners for point in corner),), CUT, CUT_STROKE)
    return scene._replace(items=(*scene.items, outline))


def _lie_crosswise(one: Size, other: Size) -> bool:
    """Return whether one size is landscape and the other portrait. A square is neither."""
    width, height = one
    other_width, other_height = other
    if width > height:
        return other_width < other_height
    return width < height and other_width > other_height


def _turned_tag(mark: Mark, style: Style, label: LabelSize) -> Scene:
    """Return a tag that is laid out along the label's other side, and turned a quarter to lie on it."""
    # A turned tag is measured from the far edge, which must lie on the dot grid too.
    on_grid = label._replace(width=floor_to_dots(label.width, style.dpi))
    tag = draw(mark, style._replace(label=on_grid.turned()))
    return turned(tag)._replace(width=label.width)


def _reduction_note(mark: Mark, scale: float, is_turned: bool) -> Message:
    if is_turned:
        return Message(
            "reduced-and-turned",
            "The {kind} mark is reduced to {scale} and turned to fit the label.",
            kind=mark.kind,
            scale=format_scale(scale),
        )
    return Message(
        "reduced-to-label",
        "The {kind} mark is reduced to {scale} to fit the label.",
        kind=mark.kind,
        scale=format_scale(scale),
    )


def on_roll(mark: Mark, style: Style, roll: Roll, requested: Size | None) -> Scene:
    """Return the mark's label as it leaves the printer, with its width across the feed.

    `requested` is the size of the whole label in mm, either way round. If it is None on a continuous roll, the length
    follows from the mark. Raise FieldError if the loaded media cannot make the label.
    """
    length = label_length(roll, requested)
    if length is None:
        if roll.tape and template_of(mark, style):
            return _tag_on_tape(mark, style, roll)
        shortest, longest = roll.lengths
        length = _length_for_mark(mark, style, roll)
        length = min(max(length, shortest), longest)
    label = LabelSize(roll.width, floor_to_dots(length + DOT_TOLERANCE, roll.dpi), roll.margin, roll.margin)
    if not requested:
        _note_if_far_smaller(mark, style, label)
    return on_label(mark, style, label, may_turn=True)


def label_length(roll: Roll, requested: Size | None) -> float | None:
    """Return the printable length of the roll's labels, or None if it is continuous and no size is requested."""
    return _length_for_size(roll, requested) if requested else roll.length


def _note_if_far_smaller(mark: Mark, style: Style, label: LabelSize) -> None:
    """Give a note if a card is to go on a label that is far smaller than its template, both ways."""
    template = template_of(mark, style)
    if not template:
        return
    sides = zip(sorted((label.width, label.height)), sorted(template.size), strict=True)
    if all(side < _FAR_SMALLER * own_side for side, own_side in sides):
        note = Message(
            "laid-out-smaller",
            "The {template} tag is made for {size} mm, and is laid out again for this printer's smaller label.",
            template=template.name,
            size=template.spec.size,
        )
        notify(note)


def _media_width(roll: Roll) -> float:
    """Return the roll's whole width in mm, with the edges that cannot be printed."""
    unprinted_across, _ = roll.unprinted
    return roll.width + unprinted_across


def _length_for_size(roll: Roll, requested: Size) -> float:
    """Return the printable length of a label of the requested size, or raise FieldError if the roll cannot make it."""
    _, unprinted_along = roll.unprinted
    shortest, longest = roll.lengths
    for across, along in orientations(requested):
        length = along - unprinted_along
        width_matches = abs(across - _media_width(roll)) < _SIZE_TOLERANCE
        length_matches = not roll.length or abs(length - roll.length) < _SIZE_TOLERANCE
        if width_matches and length_matches:
            if shortest <= length <= longest:
                return roll.length or length
            break
    width, height = requested
    fault = Message(
        "label-not-loaded",
        "The printer has {loaded}, which cannot make {size}. Leave `label` out.",
        loaded=_describe_media(roll),
        size=f"{width:g}x{height:g}",
    )
    raise FieldError(fault)


def _describe_media(roll: Roll) -> Message:
    """Return a phrase for the loaded labels or roll, with their whole size."""
    width = _media_width(roll)
    if not roll.length:
        return Message("loaded-roll", "a {width:.0f} mm roll", width=width)
    _, unprinted_along = roll.unprinted
    length = roll.length + unprinted_along
    return Message("loaded-labels", "{width:.0f} × {length:.0f} mm labels", width=width, length=length)


def _tag_on_tape(mark: Mark, style: Style, roll: Roll) -> Scene:
    """Return a tag that runs along a narrow tape, or raise FieldError if it is too long to print."""
    unprinted_across, _ = roll.unprinted
    _, longest = roll.lengths
    tag = draw(mark, style._replace(tape=(roll.width, unprinted_across / 2)))
    if tag.width > longest:
        fault = Message("tape-too-long", "This tag would be over a metre of tape. Shorten its text.")
        raise FieldError(fault)
    return turned(tag)


def _length_for_mark(mark: Mark, style: Style, roll: Roll) -> float:
    """Return how many mm of a continuous roll the mark takes."""
    template = template_of(mark, style)
    if template:
        short_side, long_side = sorted(template.size)
        fits_across = long_side <= _media_width(roll) + 1  # to within a mm
        return short_side if fits_across else long_side
    content = draw(mark, style).content
    short_side, long_side = sorted(content.sides)
    scale = min(1, (roll.width - 2 * roll.margin) / short_side)
    return long_side * scale + 2 * roll.margin
