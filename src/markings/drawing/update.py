"""Draw a wall mark as one scene, even if it is an update or is to be painted freehand.

Those two are of use only at true size, as the strips of `layout/strip_pages.py`. A card or a sticker gets their sketch.
"""

from collections.abc import Callable
from typing import TypeVar

from markings.drawing import pen, sketch, victim, worksite
from markings.drawing.steps import plan_of
from markings.drawing.style import Style
from markings.drawing.wall import items_of
from markings.marks.base import Mark
from markings.marks.victim import Victim
from markings.marks.worksite import Worksite
from markings.messages import FieldError, Message, notify
from markings.scene.items import Scene

M = TypeVar("M", bound=Mark)
_MARGIN = 2  # mm
_ONLY_SKETCH = Message("only-sketch", "This is only the sketch, as strips cannot be reduced. For those, use `tile`.")


def draw_worksite(mark: Worksite, style: Style) -> Scene:
    """Return a worksite's marking, or the sketch of its steps."""
    return _draw(mark, style, worksite.draw)


def draw_victim(mark: Victim, style: Style) -> Scene:
    """Return a victim's marking, or the sketch of its update."""
    return _draw(mark, style, victim.draw)


def _draw(mark: M, style: Style, draw_whole: Callable[[M, Style], Scene]) -> Scene:
    plan = plan_of(mark, style._replace(exercise=False))  # the whole scene is marked as an exercise
    if not plan:
        return draw_whole(mark, style)
    if not style.stencil:
        notify(_ONLY_SKETCH)
        return pen.on_page([*sketch.draw(plan).items], _MARGIN)
    if not plan.strips:
        raise FieldError(Message("nothing-to-cut", "There is nothing to cut. Leave `stencil` out."))
    return pen.on_page(items_of(element for step in plan.strips.values() for element in step.new), _MARGIN)
