"""Draw the measured sketch of a plan: the wall in small, and below it each step with its place. Lengths are in mm."""

from markings.drawing import pen
from markings.drawing.steps import Plan, Step
from markings.drawing.wall import Element, items_of
from markings.language.words import words
from markings.marks.victim import Victim
from markings.scene.direction import LEFT_TO_RIGHT_MARK, base_level, join_caption
from markings.scene.fonts import LABEL, PROSE
from markings.scene.items import BLACK, GREY, WHITE, Box, Item, Scene, Shape, Text, enclosing, moved

WIDTH = 175  # which fits A4 and Letter

_PICTURE_HEIGHT = 100
_NUMBERS_WIDTH = 12  # kept free on each side of the picture, for the steps' numbers
_TITLE_HEIGHT = 5
_TEXT_HEIGHT = 2.6
_HAIRLINE = 0.25
_PALE = "#c4c4c4"


def draw(plan: Plan) -> Scene:
    """Return the sketch, which is WIDTH wide and as high as it needs."""
    captions = words(plan.mark.language)["sketch"]
    title = join_caption(captions["update" if plan.kept else "first"], _subject(plan))
    items: list[Item] = []
    bottom = _add_paragraph(items, title, LABEL, _TITLE_HEIGHT, 0)
    picture = _picture(plan)
    items.append(moved(picture.items, 0, bottom + 6))
    bottom += picture.height + 9
    for sentence in _instructions(plan):
        bottom = _add_paragraph(items, sentence, PROSE, _TEXT_HEIGHT, bottom + 2.2)
    for number, step in enumerate(plan.steps, 1):
        heading, *details = _describe(plan, number, step)
        bottom = _add_paragraph(items, heading, LABEL, 3, bottom + 4.5)
        for detail in details:
            bottom = _add_paragraph(items, detail, PROSE, _TEXT_HEIGHT, bottom + 1.6)
    return Scene(WIDTH, bottom, tuple(items))


def in_words(plan: Plan) -> list[str]:
    """Return where each step goes, for a file that can have no picture."""
    lines = [_measuring(plan)]
    for number, step in enumerate(plan.steps, 1):
        heading, *details = _describe(plan, number, step)
        lines += [f"{heading}.", *details]
    return lines


def _subject(plan: Plan) -> str:
    return "V" if isinstance(plan.mark, Victim) else plan.mark.name


def _add_paragraph(items: list[Item], text: str, font: str, height: float, top: float) -> float:
    """Add a paragraph as wide as the sketch, and return where it ends."""
    lines, bottom = pen.paragraph_from_start(text, font, height, (0, top), WIDTH, BLACK)
    items += lines
    return bottom


def _measuring(plan: Plan) -> str:
    return str(words(plan.mark.language)["sketch"]["from_v" if isinstance(plan.mark, Victim) else "from_box"])


def _instructions(plan: Plan) -> list[str]:
    captions = words(plan.mark.language)["sketch"]
    sentences = [captions["not_for_wall"], _measuring(plan)]
    if plan.strips:
        sentences.append(captions["stencils" if plan.is_stencil else "strips"])
    if plan.is_partial:
        sentences.append(captions["partial"])
    return sentences


def _describe(plan: Plan, number: int, step: Step) -> list[str]:
    """Return a step's heading, and then its other lines: what it hides, and where it goes."""
    language = plan.mark.language
    captions = words(language)["sketch"]
    is_paper = number in plan.strips and not plan.is_stencil
    what = _name_all(step.new, language)
    if not step.new:
        what = _join(captions["cover" if is_paper else "paint_out"], _name_all(step.old, language), language)
    elif step.is_by_hand:
        what = _join(captions["by_hand"], what, language)
    lines = [f"{number}. {what}"]
    if step.old and step.new:
        lines.append(_join(captions["covers" if is_paper else "paint_out"], _name_all(step.old, language), language))
    corner_x, corner_y = plan.corner
    across, down = step.box.left - corner_x, step.box.top - corner_y
    place = captions["place"].format(
        across=captions["left" if across < 0 else "right"].format(mm=f"{abs(across):.0f}"),
        down=captions["up" if down < 0 else "down"].format(mm=f"{abs(down):.0f}"),
        width=f"{step.box.width:.0f}",
        height=f"{step.box.height:.0f}",
    )
    return [*lines, place]


def _name_all(elements: list[Element], language: str) -> str:
    """Return such as "Hazard: Gas leak; Box"."""
    names = words(language)["elements"]
    return "; ".join(dict.fromkeys(_join(names[element.name], element.text, language) for element in elements))


def _join(caption: str, value: str, language: str) -> str:
    """Return "caption: value". It runs the way of the sketch's language, even with a hazard in another script."""
    if base_level(words(language)["sketch"]["first"]) or not value:
        return join_caption(caption, value)
    return f"{caption}: {value}{LEFT_TO_RIGHT_MARK}" if base_level(value) else f"{caption}: {value}"


def _picture(plan: Plan) -> Scene:
    """Return the wall as it will be: pale where it stays, and black where it is new, with each step's number."""
    boxes = [*(element.box for element in plan.kept), *(step.box for step in plan.steps)]
    wall = enclosing(corner for box in boxes for corner in box.contour)
    scale = min((WIDTH - 2 * _NUMBERS_WIDTH) / wall.width, _PICTURE_HEIGHT / wall.height)
    origin = ((WIDTH - wall.width * scale) / 2 - wall.left * scale, -wall.top * scale)

    def small(box: Box) -> Box:
        return Box(*(edge * scale for edge in box)).shifted(*origin)

    covered = [element for step in plan.steps if not step.new for element in step.old]
    pale = _in_color(items_of([*plan.kept, *covered]), _PALE)
    black = _in_color([item for step in plan.steps for item in items_of(step.new)], BLACK)
    items: list[Item] = [moved([*pale, *black], *origin, scale)]
    corner = small(Box(*plan.corner, *plan.corner))
    for number, step in enumerate(plan.steps, 1):
        if not step.is_by_hand or not step.new:
            items += pen.corners(small(step.box), arm=1.5, thickness=_HAIRLINE, color=GREY)
        items += _number_beside(number, small(step.box), step, corner.left)
    items.append(Shape((pen.arc((corner.left, corner.top), 2),), BLACK, stroke=0.4))
    return Scene(WIDTH, wall.height * scale, tuple(items))


def _number_beside(number: int, box: Box, step: Step, corner_x: float) -> list[Item]:
    """Return a step's number, to the left of its place. That of a row or an ID stands outside the worksite's box."""
    names = {element.name for element in (*step.new, *step.old)}
    left = min(box.left, corner_x) if names & {"row", "id"} else box.left
    middle = box.top + 5 if names == {"box"} else (box.top + box.bottom) / 2
    x = left - 4
    return [Shape((pen.arc((x, middle), 2.7),), GREY), pen.line(str(number), LABEL, 2.6, (x, middle + 1.3), WHITE)]


def _in_color(items: list[Item], color: str) -> list[Item]:
    return [item._replace(color=color) for item in items if isinstance(item, Shape | Text)]
