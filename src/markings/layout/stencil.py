"""Ink to openings that can be cut: merged, bridged, and leaving one piece with no neck under the bridge width.

An *opening* is a hole that paint goes through. An *island* is material inside an opening, such as the middle of an O.
A *bridge* is a strip left uncut to keep an island in place. A *neck* is any narrow strip of material. Lengths are in
mm.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import dist, hypot
from typing import NamedTuple

import shapely

from markings.layout.options import MIN_BRIDGE
from markings.messages import FieldError, Message, notify
from markings.scene.geometry import Area, area, polygons
from markings.scene.items import Box, Code128, Group, Item, Point, Qr, Text

MAX_DEFAULT_BRIDGE = 10  # mm
_BRIDGE_PER_LETTER_HEIGHT = 0.05  # the default bridge, as a share of the smallest lettering
_BRIDGE_PER_OPENING_HEIGHT = 0.025  # the share of its own height to which a large opening's default bridges grow
_ASSUMED_LETTERING = 100  # mm, for a mark that has no text
_MIN_LETTERING = 3.5  # bridge widths; smaller letters are refused
_LEGIBLE_LETTERING = 6  # bridge widths; smaller letters get a note
_MIN_KEPT = 0.3  # the share of each piece of ink that must stay open
_BRIDGE_SPACING = 200  # mm between the bridges of a long straight line
_MAX_FRAME_SIDES = 8  # an island with more sides is not taken for the inside of a frame
_SAFETY = 1.02  # widens bridges to cover the flat sides of round buffers, and rounding in the files
_SLIVER = 0.5  # mm; no blade cuts a narrower opening
_MAX_ROUNDS = 20  # of looking for necks and bridging them

# How far to shrink the material to find its necks, in bridge widths. Just under a half finds a neck narrower than a
# bridge. The rest are for a pocket that is itself narrower than a bridge, and hangs by a still narrower neck.
_SHRINK_DEPTHS = (0.495, 0.47, 0.41, 0.33, 0.245, 0.15)


class Stencil(NamedTuple):
    """What to cut out of a sheet."""

    cut: Area  # all the openings
    bridge: float  # mm; no bridge is narrower


def make_stencil(items: tuple[Item, ...], requested_bridge: float | None) -> Stencil:
    """Return the stencil that paints these items.

    With no bridge width requested, it follows from the size of the lettering. Raise FieldError for a barcode, for
    letters too small to cut, and if the bridges would hide part of the mark.
    """
    lettering = min(_text_heights(items, 1), default=_ASSUMED_LETTERING)
    bridge = requested_bridge or _default_bridge(lettering)
    _check_lettering(lettering, bridge)

    ink = polygons(area(items))
    width = bridge * _SAFETY
    bridged = [_bridge_islands(opening, width, may_widen=not requested_bridge) for opening in ink]
    cut = _remove_necks(shapely.union_all(bridged), width)
    if cut is None or _hides_ink(cut, ink):
        fault = Message("bridges-hide-mark", "Bridges of {bridge:g} mm would hide part of this mark.", bridge=bridge)
        raise FieldError(fault.then(_suggest_fix(bridge)))
    return Stencil(cut, bridge)


def without_slivers(cut: Area) -> Area:
    """Return the openings that are wide enough for a blade, each rid of needless points."""
    openings = []
    for opening in polygons(cut):
        is_sliver = opening.buffer(-_SLIVER / 2).is_empty
        if not is_sliver:
            openings.append(opening.simplify(0.005))
    return shapely.MultiPolygon(openings)


def _text_heights(items: Iterable[Item], scale: float) -> Iterator[float]:
    """Yield the height of each text as it is drawn at `scale`. Raise FieldError on meeting a barcode."""
    for item in items:
        if isinstance(item, Qr | Code128):
            fault = Message(
                "barcode-stencil",
                "A barcode cannot be a stencil: bridges and overspray stop it scanning. Print this tag.",
            )
            raise FieldError(fault)
        if isinstance(item, Text):
            yield item.height * scale
        elif isinstance(item, Group):
            group_scale = hypot(*item.matrix[:2])  # the length of its x axis, however it is turned
            yield from _text_heights(item.items, scale * group_scale)


def _default_bridge(lettering: float) -> float:
    """Return the bridge width, in whole mm, for letters of this height."""
    bridge = round(lettering * _BRIDGE_PER_LETTER_HEIGHT)
    return min(max(MIN_BRIDGE, bridge), MAX_DEFAULT_BRIDGE)


def _check_lettering(lettering: float, bridge: float) -> None:
    """Raise FieldError if letters of this height cannot be cut, and give a note if they will be hard to read."""
    if lettering < _MIN_LETTERING * bridge:
        fault = Message(
            "letters-too-small",
            "Letters {lettering:.3g} mm high cannot be cut with {bridge:g} mm bridges.",
            lettering=lettering,
            bridge=bridge,
        )
        raise FieldError(fault.then(_suggest_fix(bridge)))
    if lettering < _LEGIBLE_LETTERING * bridge - 0.01:
        note = Message(
            "letters-hard-to-read",
            "Letters {lettering:.0f} mm high are hard to read with {bridge:g} mm bridges. Look before you cut.",
            lettering=lettering,
            bridge=bridge,
        )
        notify(note)


def _suggest_fix(bridge: float) -> Message:
    """Return what to do about bridges that are too wide for their mark."""
    if bridge > MIN_BRIDGE:
        return Message("narrower-bridges", "Use narrower bridges.")
    return Message("cut-larger", "Cut it larger, with `tile` in place of `fit`, or print it.")


def _hides_ink(cut: Area, ink: list[Area]) -> bool:
    """Return whether too little of any piece of the ink is left open."""
    return any(cut.intersection(piece).area < _MIN_KEPT * piece.area for piece in ink)


def _bridge_islands(opening: Area, width: float, *, may_widen: bool) -> Area:
    """Return an opening with bridges to each of its islands.

    They go where a sign writer would put them: across a frame's sides, or above and below. With `may_widen`, a tall
    letter or a large box among small text gets bridges wider than `width`.
    """
    # An island smaller than a square a third of a bridge wide is a crumb that no bridge can keep, so it is cut away.
    islands = [shapely.Polygon(ring) for ring in opening.interiors]
    islands = [island for island in islands if island.area > width**2 / 9]
    opening = shapely.Polygon(opening.exterior, [island.exterior for island in islands])
    if may_widen:
        in_proportion = _BRIDGE_PER_OPENING_HEIGHT * Box(*opening.bounds).height
        width = max(width, min(MAX_DEFAULT_BRIDGE, in_proportion))

    centre_lines: list[Area] = []
    upright_xs: list[float] = []
    for island in islands:
        lines = _lines_across_frame(opening, island, width)
        if not lines:
            x = _upright_x(island, upright_xs)
            upright_xs.append(x)
            lines = _lines_above_and_below(opening, island, x)
        centre_lines += lines
    bridges = [line.buffer(width / 2, cap_style="square") for line in centre_lines]
    return opening.difference(shapely.union_all(bridges))


def _lines_across_frame(opening: Area, island: Area, width: float) -> list[Area]:
    """Return the centre lines of bridges across the sides of a frame, or none if the island is not inside one.

    A frame, such as a box or a diamond, has a few long straight sides, and takes three bridges or more.
    """
    outline = shapely.orient_polygons(island.simplify(0.1)).exterior
    sides = list(pairwise(outline.coords))
    if len(sides) > _MAX_FRAME_SIDES:
        return []
    lines: list[Area] = []
    for start, end in sides:
        lines += _lines_across_side(opening, start, end, width)
    return lines if len(lines) >= 3 else []


def _lines_across_side(opening: Area, start: Point, end: Point, width: float) -> Iterator[Area]:
    """Yield the centre lines of evenly spaced bridges, square to one side of an island. A short side gets none."""
    length = dist(start, end)
    if length <= 6 * width:
        return
    start_x, start_y = start
    end_x, end_y = end
    outward = ((end_y - start_y) / length, (start_x - end_x) / length)
    count = max(1, round(length / _BRIDGE_SPACING))
    for index in range(count):
        share = (index + 0.5) / count
        foot = (start_x + share * (end_x - start_x), start_y + share * (end_y - start_y))
        line = _line_across(opening, foot, outward)
        if line.length < length / 4:  # a frame's stroke is thin beside its length
            yield line


def _upright_x(island: Area, earlier_xs: list[float]) -> float:
    """Return where an island's upright bridges go: through its middle, or in line with earlier ones near that.

    So the two islands of a B or an 8 get one straight bridge.
    """
    middle: float = island.centroid.x
    near = Box(*island.bounds).width / 4
    for x in earlier_xs:
        if abs(x - middle) < near:
            return x
    return middle


def _lines_above_and_below(opening: Area, island: Area, x: float) -> list[Area]:
    """Return the centre lines of the bridges up and down from an island at `x`, but not one far the longer."""
    bounds = Box(*island.bounds)
    upright = shapely.LineString([(x, bounds.top - 1), (x, bounds.bottom + 1)])
    within_island = Box(*island.intersection(upright).bounds)
    above = _line_across(opening, (x, within_island.top), (0, -1))
    below = _line_across(opening, (x, within_island.bottom), (0, 1))
    max_length = 2.5 * min(above.length, below.length)
    return [line for line in (above, below) if line.length <= max_length]


def _line_across(opening: Area, start: Point, direction: Point) -> Area:
    """Return the line from `start`, on an island's edge, to the far side of the opening. `direction` is 1 long."""
    x, y = start
    step_x, step_y = direction
    just_outside = (x + step_x * 0.01, y + step_y * 0.01)
    far_away = (x + step_x * 10_000, y + step_y * 10_000)
    ray = shapely.LineString([just_outside, far_away])
    crossings = shapely.get_coordinates(ray.intersection(opening.boundary))
    # `start` may lie on a simplified outline, so a crossing this close is the island's own edge.
    ends = [point for point in crossings if dist(point, start) > 0.15]
    end = min(ends, key=lambda point: dist(point, start), default=just_outside)
    return shapely.LineString([start, end])


def _remove_necks(cut: Area, width: float) -> Area | None:
    """Return the openings with no material narrower than `width` between them, or None if that is not reached.

    A new bridge can leave a new neck or sliver beside it, so this takes several rounds.
    """
    for _ in range(_MAX_ROUNDS):
        cut = without_slivers(_keep_apart(polygons(cut), width))
        bridges = _bridges_over_necks(cut, width)
        if not bridges:
            return cut
        cut = cut.difference(shapely.union_all(bridges))
    return None


def _keep_apart(openings: list[Area], width: float) -> Area:
    """Return the openings, trimmed so that no two are closer than `width`. The larger of two gives way the more."""
    openings = list(openings)
    close_pairs = shapely.STRtree(openings).query(openings, "dwithin", width * 0.99)
    for first, second in zip(*close_pairs, strict=True):
        if first >= second:  # each pair is listed both ways round, and each opening with itself
            continue
        one, other = openings[first], openings[second]
        if not one.area or not other.area:  # already trimmed to nothing
            continue
        gap = one.distance(other)
        share = one.area / (one.area + other.area)
        openings[first] = one.difference(other.buffer(gap + (width - gap) * share))
        openings[second] = other.difference(openings[first].buffer(width))
    return shapely.union_all(openings)


def _bridges_over_necks(cut: Area, width: float) -> list[Area]:
    """Return a full bridge for each part of the material that hangs by a neck.

    When the material is shrunk by half a bridge, those parts fall off.
    """
    sheet = shapely.box(*cut.bounds).buffer(2 * width, join_style="mitre")
    for depth in _SHRINK_DEPTHS:
        shrunk = sheet.difference(cut.buffer(width * depth))
        parts = sorted(polygons(shrunk), key=lambda part: part.envelope.area, reverse=True)
        if len(parts) > 1:
            main_part, *loose_parts = parts
            return [shapely.shortest_line(part, main_part).buffer(width * 0.505) for part in loose_parts]
    return []
