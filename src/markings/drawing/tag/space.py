"""Measure a label, put a tag's codes and pictures in its corners, and say what space they leave free.

Lengths are in mm, from the label's top-left corner. "QR" stands for a Data Matrix too, where a template asks for one.
"""

from itertools import combinations
from math import ceil, floor
from typing import NamedTuple

from markings.drawing.pen import TOLERANCE
from markings.drawing.style import LabelSize
from markings.drawing.tag.content import Content, Inset, split_into_lines
from markings.drawing.tag.hole import CLEARANCE, hole_box
from markings.scene import codes
from markings.scene.fonts import NUMBER
from markings.scene.items import MM_PER_INCH, Box, Picture, Qr
from markings.scene.pictures import in_one_bit
from markings.scene.shaping import shape

MIN_QR_MODULE = 0.33
BAND_WIDTH = 3  # of the colour band at the left edge

_MIN_DATA_MATRIX_MODULE = 0.25  # finer than a QR's, as a Data Matrix is read from close by
_USUAL_MODULES = {"qr": 21, "datamatrix": 16}  # along a side, for an ID of usual length
_BAND_GAP = 1.5  # between the band and the rest of the tag
_MARGIN_SHARE = 0.05  # of the label's shorter side, to which a narrower margin is widened
_MAX_WIDENED_MARGIN = 3
_LARGE_LABEL = 120  # from this shorter side on, the margin grows with the label
_PICTURE_GAP = 0.5  # above and below a picture


class DotGrid(NamedTuple):
    """The printer's dots. Codes lie on whole dots, so that all their bars and modules print alike."""

    dot: float  # mm

    def round_up(self, length: float) -> float:
        """Return the length rounded up to whole dots."""
        return ceil(length / self.dot - TOLERANCE) * self.dot

    def round_down(self, length: float) -> float:
        """Return the length rounded down to whole dots."""
        return floor(length / self.dot + TOLERANCE) * self.dot


class Measures:
    """What stays the same through every attempt to lay one content out on one label."""

    def __init__(self, content: Content, label: LabelSize, dpi: int) -> None:
        self.content = content
        self.spec = content.template.spec
        self.label = label
        self.grid = DotGrid(MM_PER_INCH / dpi)

        # Ink stays within `inside`. A quiet zone may reach the label's edge, or `white_left` where there is a band.
        margin_x, margin_y = _margins(label, self.spec.format)
        self.inside = Box(margin_x, margin_y, label.width - margin_x, label.height - margin_y)
        self.white_left = 0.0
        if content.has_band:
            self.inside = self.inside._replace(left=margin_x + (BAND_WIDTH + _BAND_GAP))
            self.white_left = margin_x + BAND_WIDTH

        # On a label that is larger than the template both ways, the template's sizes are multiplied by this.
        template_width, template_height = content.template.size
        self.growth = max(1, min(label.width / template_width, label.height / template_height))

        self.is_data_matrix = self.spec.code == "datamatrix"
        self.qr_modules = len(codes.square_symbol(content.code_pattern, self.spec.code))  # along a side
        self.quiet_modules = codes.QUIET_OF[self.spec.code]
        self.template_module = self._template_module()
        self.qr_dots = self._qr_dots()

        self.bar_modules = 0  # the length of the Code 128, or 0 if the tag can have none
        if content.has_bars_row() and content.code_pattern.isascii():
            self.bar_modules = len(codes.code128(content.code_pattern, set_b=content.keeps_to_set_b()))

        self.number_row = [row.type for row in self.spec.rows].index("number")
        self.number_lines = split_into_lines(content.base_pattern, content.template)
        self.number_width = max(shape(line, NUMBER).advance for line in self.number_lines)  # in capital heights

    def _template_module(self) -> float:
        """Return the module that the template gives this ID's QR on a label of the template's own size.

        A longer ID has more modules. They are made finer, so that its QR takes the same room as a usual one.
        """
        usual_side = _USUAL_MODULES[self.spec.code] + 2 * self.quiet_modules
        side = self.qr_modules + 2 * self.quiet_modules
        return self.spec.qr_module * usual_side / side

    def _qr_dots(self) -> range:
        """Return the sizes that a QR's module may have, in dots, from the smallest to the template's own."""
        min_module = _MIN_DATA_MATRIX_MODULE if self.is_data_matrix else MIN_QR_MODULE
        fewest = ceil(min_module / self.grid.dot)
        most = max(fewest, round(self.template_module * self.growth / self.grid.dot))
        return range(fewest, most + 1)


def _margins(label: LabelSize, template_format: int) -> tuple[float, float]:
    """Return the margin at each side, and the margin at the top and bottom."""
    if label.margin_x < 1:
        return label.margin_x, label.margin_y  # the printer leaves its own margin, outside this area
    widened = _MARGIN_SHARE * min(label.width, label.height)
    if template_format < 3 or min(label.width, label.height) < _LARGE_LABEL:
        widened = min(_MAX_WIDENED_MARGIN, widened)
    return max(label.margin_x, widened), max(label.margin_y, widened)


class Obstacle(NamedTuple):
    """A QR, a picture or a hole that the rows and the number must keep clear of."""

    box: Box  # with the white that it needs around it
    corner: str  # such as "top-left"
    is_white: bool = True  # whether the edge of its box may serve as a quiet zone of the bars too


class Space:
    """The label during one attempt at a layout: what stands in its corners, and what is free between them."""

    def __init__(self, measures: Measures, qr_module: float) -> None:
        self.measures = measures
        self.qr_module = qr_module
        self.quiet_zone = measures.quiet_modules * qr_module
        self.scale = qr_module / measures.template_module  # text, bars and gaps shrink and grow with the QRs
        self.qrs: list[Qr] = []
        self.pictures: list[Picture] = []
        self.obstacles: list[Obstacle] = []

    def free_span(self, one_y: float, other_y: float) -> tuple[float, float]:
        """Return the left and right ends of what is free all the way between two heights, given in either order."""
        top, bottom = min(one_y, other_y), max(one_y, other_y)
        left, right = self.measures.inside.left, self.measures.inside.right
        for box, corner, _ in self.obstacles:
            is_beside = box.top < bottom - TOLERANCE and box.bottom > top + TOLERANCE
            if not is_beside:
                continue
            if "left" in corner:
                left = max(left, box.right)
            else:
                right = min(right, box.left)
        return left, right

    def add_qr(self, corner: str) -> bool:
        """Put a QR as far into the corner as its quiet zone allows, and return whether the label has room for it."""
        measures, quiet = self.measures, self.quiet_zone
        grid, inside, label = measures.grid, measures.inside, measures.label
        side = measures.qr_modules * self.qr_module
        # The limits of the QR's top-left module.
        min_x = grid.round_up(max(inside.left, measures.white_left + quiet))
        min_y = grid.round_up(max(inside.top, quiet))
        max_x = grid.round_down(min(inside.right, label.width - quiet) - side)
        max_y = grid.round_down(min(inside.bottom, label.height - quiet) - side)
        if max_x < min_x or max_y < min_y:
            return False
        x = max_x if "right" in corner else min_x
        y = max_y if "bottom" in corner else min_y
        self.qrs.append(Qr(measures.content.code_pattern, x, y, self.qr_module, measures.spec.code))
        self.obstacles.append(Obstacle(Box(x, y, x + side, y + side).grown(quiet), corner))
        return True

    def add_hole(self, hole: Box) -> bool:
        """Keep a hole and the white round it free, and return whether it is on the label and clear of the QRs."""
        label = self.measures.label
        clear = hole.grown(CLEARANCE)
        is_on_label = hole.within(Box(0, 0, label.width, label.height)) == hole
        if not is_on_label or any(clear.overlaps(obstacle.box) for obstacle in self.obstacles):
            return False
        side = "left" if hole.left + hole.right < label.width else "right"
        self.obstacles.append(Obstacle(clear, side, is_white=False))
        return True

    def add_picture(self, inset: Inset) -> bool:
        """Put a picture in its corner, on whole dots, and return whether it has room there."""
        grid, inside = self.measures.grid, self.measures.inside
        bitmap = inset.bitmap
        width = grid.round_up(inset.height * bitmap.width / bitmap.height)
        height = grid.round_up(inset.height)
        x = grid.round_down(inside.right - width) if "right" in inset.corner else grid.round_up(inside.left)
        y = grid.round_down(inside.bottom - height) if "bottom" in inset.corner else grid.round_up(inside.top)
        box = Box(x, y, x + width, y + height)
        is_inside = box.within(inside.grown(TOLERANCE)) == box
        if not is_inside or any(box.overlaps(obstacle.box) for obstacle in self.obstacles):
            return False
        if self.measures.content.mono:
            bitmap = in_one_bit(bitmap, round(box.width / grid.dot), round(box.height / grid.dot))
        self.pictures.append(Picture(bitmap, box))
        # A picture has as much white beside it as a QR, because bars count that toward their own quiet zone.
        quiet = self.quiet_zone
        with_white = Box(box.left - quiet, box.top - _PICTURE_GAP, box.right + quiet, box.bottom + _PICTURE_GAP)
        self.obstacles.append(Obstacle(with_white, inset.corner))
        return True


def fill_corners(measures: Measures, qr_module: float) -> Space | None:
    """Return the label with QRs of this module and the pictures in their corners, or None if they have no room."""
    space = Space(measures, qr_module)
    for corner in measures.spec.qr:
        if not space.add_qr(corner):
            return None
    for first, second in combinations(space.obstacles, 2):
        if not _are_in_separate_halves(first.box, second.box, measures.label):
            return None
    hole = hole_box(measures.content.template, measures.label) if measures.content.has_hole else None
    if hole and not space.add_hole(hole):
        return None
    for inset in measures.content.insets:
        if not space.add_picture(inset):
            return None
    return space


def _are_in_separate_halves(first: Box, second: Box, label: LabelSize) -> bool:
    """Return whether two QRs, with their quiet zones, each keep to their own half of the label.

    One of them then still scans when the other half is lost. QRs in opposite corners must be parted both ways.
    """
    if first.left != second.left:
        left, right = (first, second) if first.left < second.left else (second, first)
        if not left.right <= label.width / 2 <= right.left:
            return False
    if first.top != second.top:
        upper, lower = (first, second) if first.top < second.top else (second, first)
        if not upper.bottom <= label.height / 2 <= lower.top:
            return False
    return not first.overlaps(second)
