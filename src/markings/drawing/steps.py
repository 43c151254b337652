"""Work out what to put on a wall, step by step: for an update, or for a marking whose box is painted freehand.

Each step is a strip of paper or a stencil, or else is painted by hand. Lengths are in mm.
"""

from math import ceil, floor
from typing import NamedTuple

from markings.drawing import pen, victim, worksite
from markings.drawing.style import Style
from markings.drawing.wall import Element, items_of
from markings.language.words import words
from markings.marks.base import Mark
from markings.marks.victim import Victim
from markings.marks.worksite import Worksite
from markings.messages import Message, notify
from markings.scene.fonts import WORDS
from markings.scene.items import Box, Group, Item, Point, enclosing

_STENCILLED = ("row", "hazard", "triage")  # in the official photograph. All else is freehand there
_SURELY_ON_WALL = ("box", "id", "row")  # if all that is known is that the newest row is not
_CLOSE_TOGETHER = ("box", "id", "row", "line", "caption")  # they may be only 20 mm from a neighbour
_NARROW_BORDER, _BORDER = 6, 12  # of blank paper round an element. A stencil always has the wider, against overspray
_EXERCISE_HEIGHT = 100


class Step(NamedTuple):
    """One place on the wall that changes."""

    box: Box  # the edges of its strip, in whole mm; or of its paint, if it is done by hand
    new: list[Element]
    old: list[Element]  # what must no longer be seen there
    is_by_hand: bool


class Plan(NamedTuple):
    """All that is to be done to one wall."""

    mark: Mark
    steps: list[Step]  # in the order to do them
    kept: list[Element]  # what is on the wall, and stays
    corner: Point  # from which places are measured: the top left of the box, or of the V
    is_stencil: bool
    is_partial: bool = False  # whether something else may be new too, as what the wall has is not known

    @property
    def strips(self) -> dict[int, Step]:
        """Return the steps that need a strip, by their numbers. A stencil cannot cover, so it needs something new."""
        printed = {number: step for number, step in enumerate(self.steps, 1) if not step.is_by_hand}
        return {number: step for number, step in printed.items() if step.new or not self.is_stencil}

    def ink_of(self, step: Step) -> tuple[Item, ...]:
        """Return all that a step's strip shows. Paper repeats what it has to lie across, such as a box's sides."""
        new = items_of(step.new)
        if self.is_stencil:
            return tuple(new)
        crossed = [element for element in self.kept if element.box.overlaps(step.box)]
        return (Group((*items_of(crossed), *new), clip=step.box),)


def plan_of(mark: Mark, style: Style) -> Plan | None:
    """Return the plan of an update or of a freehand marking. Return None for any other mark, which is drawn whole."""
    plan = None
    if isinstance(mark, Victim) and mark.update:
        plan = _victim_update(mark, style)
    elif isinstance(mark, Worksite) and mark.update:
        plan = _worksite_update(mark, style)
    elif isinstance(mark, Worksite) and mark.freehand:
        plan = _first_marking(mark, style)
    if plan and style.exercise and style.stencil:
        return _with_exercise_word(plan, style)
    return plan


def _victim_update(mark: Victim, style: Style) -> Plan:
    before = victim.elements(mark.before_update(), style.paint)
    now = victim.elements(mark, style.paint)
    v = now[0].box
    steps = _differences(before, now, style, freehand=False)
    return Plan(mark, steps, _in_both(before, now), (v.left, v.top), style.stencil)


def _worksite_update(mark: Worksite, style: Style) -> Plan:
    earlier = mark.before_update()
    _note_other_box(earlier, mark, style)
    before = worksite.elements_to_compare(earlier, style.paint)
    now = worksite.elements_to_compare(mark, style.paint)
    kept = _in_both(before, now)
    if not mark.painted:
        kept = [element for element in kept if element.name in _SURELY_ON_WALL]
    steps = _differences(before, now, style, freehand=mark.freehand)
    return Plan(mark, steps, kept, (0, 0), style.stencil, is_partial=not mark.painted)


def _note_other_box(earlier: Worksite, mark: Worksite, style: Style) -> None:
    box = worksite.arrange(mark, style.paint).box
    if box != worksite.arrange(earlier, style.paint).box:
        note = Message(
            "box-must-grow",
            "The box becomes {width:.0f} × {height:.0f} mm. This update moves its edge, and what stands beyond that.",
            width=box.width,
            height=box.height,
        )
        notify(note)


def _first_marking(mark: Worksite, style: Style) -> Plan:
    """Return a step for each element, with those by hand first, since the others are measured from the box."""
    marking = worksite.arrange(mark, style.paint)
    worksite.note_sizes(mark, marking.box)
    steps = [_step([element], [], style, freehand=True) for element in marking.elements]
    steps.sort(key=lambda step: not step.is_by_hand)
    return Plan(mark, steps, [], (0, 0), style.stencil)


def _in_both(before: list[Element], now: list[Element]) -> list[Element]:
    return [element for element in now if element in before]


def _differences(before: list[Element], now: list[Element], style: Style, *, freehand: bool) -> list[Step]:
    """Return a step for each place where two markings differ, from the top down."""
    new = [element for element in now if element not in before]
    old = [element for element in before if element not in now]
    steps = []
    for group in _overlapping_groups([*new, *old]):
        new_here = [element for element in new if element in group]
        old_here = [element for element in old if element in group]
        steps.append(_step(new_here, old_here, style, freehand=freehand))
    return sorted(steps, key=lambda step: (step.box.top, step.box.left))


def _overlapping_groups(elements: list[Element]) -> list[list[Element]]:
    """Return the elements in groups whose papers do not overlap, as one would hide part of another."""
    groups: list[list[Element]] = []
    for element in elements:
        group = [element]
        while met := [other for other in groups if _paper_for(other).overlaps(_paper_for(group))]:
            groups = [other for other in groups if other not in met]
            group += [member for other in met for member in other]
        groups.append(group)
    return groups


def _paper_for(elements: list[Element]) -> Box:
    """Return the strip of paper that holds these elements, with a border that reaches no neighbour."""
    boxes = [each.box.grown(_NARROW_BORDER if each.name in _CLOSE_TOGETHER else _BORDER) for each in elements]
    return _around(boxes)


def _around(boxes: list[Box]) -> Box:
    """Return the box around these, out to whole mm, as that is what a tape measures."""
    left, top, right, bottom = enclosing(corner for box in boxes for corner in box.contour)
    return Box(floor(left), floor(top), ceil(right), ceil(bottom))


def _step(new: list[Element], old: list[Element], style: Style, *, freehand: bool) -> Step:
    elements = [*new, *old]
    is_by_hand = freehand and not any(element.name in _STENCILLED for element in elements)
    if is_by_hand:
        box = _around([element.box for element in new or old])
    elif style.stencil:
        box = _around([element.box.grown(_BORDER) for element in new or old])
    else:
        box = _paper_for(elements)
    return Step(box, new, old, is_by_hand)


def _with_exercise_word(plan: Plan, style: Style) -> Plan:
    """Return the plan with one more stencil, below all the rest, so that the wall too says that it is an exercise."""
    whole = _around([*(element.box for element in plan.kept), *(step.box for step in plan.steps)])
    at = ((whole.left + whole.right) / 2, whole.bottom + 3 * _EXERCISE_HEIGHT)
    word = words("en")["pages"]["exercise"]
    element = Element("note", word, (pen.line(word, WORDS, _EXERCISE_HEIGHT, at, style.paint),))
    return plan._replace(steps=[*plan.steps, _step([element], [], style, freehand=False)])
