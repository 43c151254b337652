"""Find the best layout of a template's rows on a label.

One attempt at a layout (`_arrange`) goes like this:

    +--------------------------------+
    | QR |  first row                |    1. QRs and pictures take their corners (`space`).
    |----+  second row               |    2. The rows before the number stack down from the top, and the rows after
    |                                |       it stack up from the bottom. Each is narrowed by a corner that is taken
    |          PM44-0025-A           |       beside it (`rows`).
    |                                |    3. The number takes the largest space that is left (`number`).
    |  last row but one         +----|
    |  last row                 | QR |
    +--------------------------------+

The search (`plan_tag`) makes many attempts. It first sizes the codes with no blank write-in line in the way, so that
lines are left off before a code shrinks. It then puts back as many of those lines as fit.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from itertools import product
from math import ceil
from typing import NamedTuple

from markings.drawing.style import LabelSize
from markings.drawing.tag.content import Content
from markings.drawing.tag.number import good_number_height, place_number
from markings.drawing.tag.rows import Cursor, stack_rows
from markings.drawing.tag.space import Measures, fill_corners
from markings.scene.items import Code128, Group, Item, Qr, Text

MIN_NUMBER_SHARE = 0.85  # of its height, which the number must keep when lines or a second language are added

# The sizes that are tried for a tag that does not fit, in fortieths of its template's size.
_FORTIETHS = (*range(2, 40), *range(40, 200, 10))


class Plan(NamedTuple):
    """Where everything goes on a tag. The number and the codes have the ID's pattern, for each tag to replace."""

    fixed: Group  # all that is the same on every tag of a run
    number_lines: tuple[Text, ...]  # one or two
    qrs: tuple[Qr, ...]  # one or two
    bars: Code128 | None
    left_off: tuple[str, ...]  # the captions of the blank write-in lines that had no room

    @property
    def number_height(self) -> float:
        """Return the height of the number's capitals, in mm."""
        return self.number_lines[0].height

    @property
    def qr_module(self) -> float:
        """Return the side of a QR's module, in mm."""
        return self.qrs[0].module


class _Attempt(NamedTuple):
    """The choices that the search varies."""

    qr_dots: int  # the side of a QR's module, in printer dots
    with_bars: bool
    may_pass_corners: bool  # whether a row that is too wide to stand beside a QR or picture may move past it
    may_be_wide: bool  # whether a row that is marked as wide takes the label's whole width
    blank_lines: int = 0  # how many of the blank write-in lines are kept, from the first


class _Fit(NamedTuple):
    """An attempt that succeeded, and the plan that it gave."""

    attempt: _Attempt
    plan: Plan


@lru_cache(512)
def plan_tag(content: Content, label: LabelSize, dpi: int) -> Plan | None:
    """Return the best layout of the content on the label, or None if even the smallest codes leave it no room."""
    measures = Measures(content, label, dpi)
    bare = _size_codes(measures)
    if bare is None:
        return None
    for count in range(len(content.blank_lines()), 0, -1):
        fuller = _arrange(measures, bare.attempt._replace(blank_lines=count))
        if fuller and _lines_cost_little(fuller, bare.plan):
            return fuller
    return bare.plan


def _lines_cost_little(fuller: Plan, bare: Plan) -> bool:
    """Return whether the write-in lines of `fuller` leave the bars as wide as in `bare`, and most of the number."""
    if fuller.bars and bare.bars and fuller.bars.module < bare.bars.module:
        return False
    return fuller.number_height >= MIN_NUMBER_SHARE * bare.number_height


def _size_codes(measures: Measures) -> _Fit | None:
    """Return the fit with the largest codes that leave a good number, with no blank write-in lines.

    If no size leaves a good number, return the fit that leaves the largest one. Code 128 is given up only when nothing
    fits with it. Return None if nothing fits at all.
    """
    good_height = good_number_height(measures)
    for with_bars in _choices_of_bars(measures):
        poor_fits = []
        for fit in _fits(measures, reversed(measures.qr_dots), with_bars):
            if fit.plan.number_height >= good_height:
                return fit
            poor_fits.append(fit)
        if poor_fits:
            # Heights are rounded to 0.1 mm, and among equals the first wins, which has the larger codes.
            return max(poor_fits, key=lambda fit: round(fit.plan.number_height, 1))
    return None


def _choices_of_bars(measures: Measures) -> tuple[bool, ...]:
    """Return the values of `with_bars` to try, best first."""
    return (True, False) if measures.bar_modules else (False,)


def _fits(measures: Measures, qr_sizes: Iterable[int], with_bars: bool) -> Iterator[_Fit]:
    """Yield each attempt that succeeds with no blank write-in lines, for each QR module in turn (in dots)."""
    choices_of_width = (True, False) if any(row.wide for row in measures.spec.rows) else (False,)
    for qr_dots in qr_sizes:
        for may_be_wide, may_pass_corners in product(choices_of_width, (False, True)):
            attempt = _Attempt(qr_dots, with_bars, may_pass_corners, may_be_wide)
            if plan := _arrange(measures, attempt):
                yield _Fit(attempt, plan)


def _arrange(measures: Measures, attempt: _Attempt) -> Plan | None:
    """Return the layout that one attempt gives, or None if something has no room."""
    content = measures.content
    space = fill_corners(measures, attempt.qr_dots * measures.grid.dot)
    if space is None:
        return None

    left_off = content.blank_lines()[attempt.blank_lines :]
    shown = _rows_to_show(content, left_off, attempt.with_bars)
    rows_above = [index for index in shown if index < measures.number_row]
    rows_below = [index for index in reversed(shown) if index > measures.number_row]
    stack = partial(stack_rows, space, may_pass_corners=attempt.may_pass_corners, may_be_wide=attempt.may_be_wide)
    above = stack(rows_above, Cursor(measures.inside.top, downward=True))
    if above is None:
        return None
    below = stack(rows_below, Cursor(measures.inside.bottom, downward=False))
    if below is None:
        return None

    air = measures.spec.rows[measures.number_row].air * space.scale
    number = place_number(space, top=above.end.y + air, bottom=below.end.y - air)
    if number is None:
        return None

    # The bars differ from tag to tag, so they stay out of the group that the pages of a run share.
    bars = None
    fixed: list[Item] = []
    for item in (*space.pictures, *above.items, *below.items, *number.suffix_lines):
        if isinstance(item, Code128):
            bars = item
        else:
            fixed.append(item)
    return Plan(
        fixed=Group(tuple(fixed), shared=True),
        number_lines=tuple(number.lines),
        qrs=tuple(space.qrs),
        bars=bars,
        left_off=tuple(content.texts[index] for index in left_off),
    )


def _rows_to_show(content: Content, left_off: list[int], with_bars: bool) -> list[int]:
    """Return the indexes of the rows to stack, which are all but the number, empty rows and those `left_off`."""
    shown = []
    for index, row in enumerate(content.template.spec.rows):
        if row.type == "number":
            continue
        if row.type == "code128":
            is_shown = with_bars
        elif content.is_blank_line(index):
            is_shown = index not in left_off
        else:
            is_shown = bool(content.printed_text(index))
        if is_shown:
            shown.append(index)
    return shown


@lru_cache(64)
def smallest_size(content: Content, label: LabelSize, dpi: int) -> tuple[int, int] | None:
    """Return the width and height, in whole mm, of a label that the content fits, or None if no size is found.

    Neither side is shorter than that of `label`. Within that limit, neither could lose a millimetre.
    """

    def fits(width: int, height: int) -> bool:
        return _fits_at_all(Measures(content, label._replace(width=width, height=height), dpi))

    min_width, min_height = ceil(label.width), ceil(label.height)
    template_width, template_height = content.template.size
    # Grow in the template's proportions until it fits.
    for fortieths in _FORTIETHS:
        width = max(min_width, ceil(template_width * fortieths / 40))
        height = max(min_height, ceil(template_height * fortieths / 40))
        if fits(width, height):
            break
    else:
        return None
    # Then take back each millimetre that it can spare.
    while True:
        if width > min_width and fits(width - 1, height):
            width -= 1
        elif height > min_height and fits(width, height - 1):
            height -= 1
        else:
            return width, height


def _fits_at_all(measures: Measures) -> bool:
    """Return whether any attempt succeeds. The smallest codes are tried first, as they are the likeliest to."""
    for with_bars in _choices_of_bars(measures):
        for _ in _fits(measures, measures.qr_dots, with_bars):
            return True
    return False
