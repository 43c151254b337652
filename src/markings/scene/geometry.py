"""Scene items as exact areas, for tiling and cutting. Importing shapely is slow, so import this only to use it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from math import ceil, sqrt
from typing import Any, TypeAlias

import shapely
from shapely import affinity

from markings.scene import codes
from markings.scene.fonts import CAP, Face, Segment
from markings.scene.items import Box, Code128, Contour, Group, Item, Picture, Point, Qr, Shape, Text
from markings.scene.shaping import shape

Area: TypeAlias = Any  # a shapely geometry
_FLATNESS = 0.05  # the most mm between a curve and the straight lines that stand for it


def area(items: Iterable[Item]) -> Area:
    """Return all that the items cover, in any colour, with overlaps merged. A barcode or picture covers its box."""
    return shapely.union_all(list(_item_areas(items)))


def polygons(geometry: Area) -> list[Area]:
    """Return the separate polygons of an area, without any stray lines and points."""
    return [part for part in shapely.get_parts(geometry) if part.geom_type == "Polygon" and not part.is_empty]


def contours(geometry: Area) -> tuple[Contour, ...]:
    """Return the outline of each polygon and of each of its holes, as a Shape takes them."""
    outlines = []
    for polygon in polygons(geometry):
        for ring in (polygon.exterior, *polygon.interiors):
            outlines.append(tuple(ring.coords[:-1]))  # shapely repeats a ring's first point at its end
    return tuple(outlines)


def _item_areas(items: Iterable[Item]) -> Iterator[Area]:
    """Yield the area of each item, and for a text that of each glyph."""
    for item in items:
        if isinstance(item, Shape):
            yield _shape_area(item)
        elif isinstance(item, Text):
            yield from _glyph_areas(item)
        elif isinstance(item, Picture):
            yield shapely.box(*item.box)
        elif isinstance(item, Qr | Code128):
            yield shapely.box(*_code_box(item))
        else:
            yield _group_area(item)


def _shape_area(item: Shape) -> Area:
    filled = shapely.Polygon()
    for contour in item.contours:
        polygon = shapely.make_valid(shapely.Polygon(contour))
        filled = filled.symmetric_difference(polygon)  # the even-odd rule
    if item.stroke:
        return filled.boundary.buffer(item.stroke / 2)
    return filled


def _glyph_areas(text: Text) -> Iterator[Area]:
    x_scale = text.height * text.squeeze / CAP
    y_scale = text.height / CAP
    for face, glyph, x, y in shape(text.text, text.font).glyphs:
        placement = (x_scale, 0, 0, y_scale, text.x + x * x_scale, text.y + y * y_scale)
        yield affinity.affine_transform(_glyph_area(face, glyph, ceil(text.height)), placement)


def _group_area(group: Group) -> Area:
    covered = area(group.items)
    if group.clip:
        covered = covered.intersection(shapely.box(*group.clip))
    a, b, c, d, e, f = group.matrix
    return affinity.affine_transform(covered, (a, c, b, d, e, f))  # shapely takes it row by row


def _code_box(code: Qr | Code128) -> Box:
    """Return the box that a barcode fills, without its quiet zone."""
    if isinstance(code, Qr):
        side = len(codes.square_symbol(code.value, code.symbology)) * code.module
        return Box(code.x, code.y, code.x + side, code.y + side)
    width = len(codes.bars_of(code)) * code.module
    return Box(code.x, code.y, code.x + width, code.y + code.height)


@lru_cache(2048)
def _glyph_area(face: Face, glyph: int, height: int) -> Area:
    """Return a glyph's ink in outline units, with curves smooth enough for capitals `height` mm high."""
    rings = _flatten_outline(face.outline(glyph), tolerance=_FLATNESS * CAP / height)
    # An outline's contours may overlap, and it is filled by the non-zero rule. So the plane is cut along all of them,
    # and each region that they wind around is kept.
    edges = shapely.union_all([shapely.LineString(ring) for ring in rings])
    regions = shapely.polygonize(shapely.get_parts(edges))
    inked = []
    for region in polygons(regions):
        inner_point = region.point_on_surface().coords[0]
        if _winding_number(rings, inner_point) != 0:
            inked.append(region)
    return shapely.union_all(inked)


def _flatten_outline(outline: Iterable[Segment], tolerance: float) -> list[list[Point]]:
    """Return each contour as a ring of points that ends where it starts. Those that enclose nothing are left out."""
    rings: list[list[Point]] = []
    for verb, coordinates in outline:
        if verb == "M":
            rings.append([])
        if verb == "C":
            ring = rings[-1]
            ring += _flatten_curve(ring[-1], coordinates, tolerance)
        elif verb != "Z":
            x, y = coordinates
            rings[-1].append((x, y))
    return [[*ring, ring[0]] for ring in rings if len(ring) > 2]


def _winding_number(rings: list[list[Point]], point: Point) -> int:
    """Return how often the rings go around the point, by counting the edges that cross a ray to its right."""
    x, y = point
    winding = 0
    for ring in rings:
        for (x0, y0), (x1, y1) in pairwise(ring):
            if (y0 <= y) == (y1 <= y):  # both ends are on one side of the ray
                continue
            crossing_x = x0 + (y - y0) * (x1 - x0) / (y1 - y0)
            if x < crossing_x:
                winding += 1 if y1 > y0 else -1
    return winding


def _flatten_curve(start: Point, coordinates: tuple[float, ...], tolerance: float) -> list[Point]:
    """Return the points after `start` of lines that stay within `tolerance` of a cubic Bézier curve."""
    # As complex numbers, points can be added and scaled.
    x1, y1, x2, y2, x3, y3 = coordinates
    p0, p1, p2, p3 = complex(*start), complex(x1, y1), complex(x2, y2), complex(x3, y3)
    bend = max(abs(p0 - 2 * p1 + p2), abs(p1 - 2 * p2 + p3))
    steps = max(2, ceil(sqrt(0.75 * bend / tolerance)))  # Wang's bound
    points = []
    for step in range(1, steps + 1):
        t = step / steps
        point = (1 - t) ** 3 * p0 + 3 * t * (1 - t) * ((1 - t) * p1 + t * p2) + t**3 * p3
        points.append((point.real, point.imag))
    return points
