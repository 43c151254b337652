"""Turn a page of plates into the closed lines that a laser or an engraver follows."""

from collections.abc import Iterable, Iterator

import shapely

from markings.messages import InputError, Message
from markings.scene import codes
from markings.scene.geometry import Area, area, contours
from markings.scene.items import (
    BLACK,
    CUT,
    WHITE,
    Code128,
    Contour,
    Engraving,
    Group,
    Item,
    Matrix,
    Picture,
    Qr,
    Scene,
    Shape,
    transform,
)

_WELD = 1e-4  # mm by which modules overlap, so that a rounding error leaves no crack between them


def engraving_of(scene: Scene) -> Engraving:
    """Return a scene's lines to cut, and the outlines of all its ink. Raise InputError if it has a picture."""
    cuts: list[Contour] = []
    marked = shapely.Polygon()
    for item, matrices in _flattened(scene.items, ()):
        if isinstance(item, Picture):
            raise InputError(Message("picture-not-engraved", "A picture cannot be engraved. Use the template plate."))
        if isinstance(item, Shape) and item.color == CUT:
            for contour in item.contours:
                for matrix in matrices:
                    contour = tuple(transform(matrix, point) for point in contour)
                cuts.append(contour)
            continue
        placed: Item = Shape(contours(_modules_of(item)), BLACK) if isinstance(item, Qr | Code128) else item
        for matrix in matrices:
            placed = Group((placed,), matrix)
        is_white = getattr(item, "color", BLACK) == WHITE  # as a title's letters are
        marked = marked.difference(area([placed])) if is_white else marked.union(area([placed]))
    # A hole is cut before the outline round it, while the plate is still held by the blank.
    cuts.sort(key=lambda contour: shapely.Polygon(contour).area)
    return Engraving(tuple(cuts), contours(marked))


def _flattened(items: Iterable[Item], matrices: tuple[Matrix, ...]) -> Iterator[tuple[Item, tuple[Matrix, ...]]]:
    """Yield each item that is no group, with the matrices of the groups round it, innermost first."""
    for item in items:
        if isinstance(item, Group):
            yield from _flattened(item.items, (item.matrix, *matrices))
        else:
            yield item, matrices


def _modules_of(code: Qr | Code128) -> Area:
    """Return the dark modules of a barcode as one area."""
    rows = codes.square_symbol(code.value, code.symbology) if isinstance(code, Qr) else (codes.bars_of(code),)
    row_height = code.module if isinstance(code, Qr) else code.height
    boxes = []
    for index, row in enumerate(rows):
        top = code.y + index * row_height
        for start, length in codes.dark_runs(row):
            left = code.x + start * code.module
            boxes.append(shapely.box(left, top - _WELD, left + length * code.module, top + row_height + _WELD))
    return shapely.union_all(boxes).simplify(10 * _WELD)
