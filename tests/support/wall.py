"""A wall, at a dot a millimetre, on which printed strips are pasted as their sketch says."""

import re

import numpy as np
import pypdfium2
from scipy import ndimage

from support.measure import pdf_text

PER_POINT = 25.4 / 72
SIZE, CORNER = (4200, 3600), (1900, 900)  # down and across, and where the ring is
_NAME = r"(?m)^(\d+)(?:\.(\d+))?([a-z]?) ·"  # a neighbour's clipped letters may come before it
_PLACE = r"corner: (\d+) mm (left|right), (\d+) mm (up|down)\. Width (\d+) mm, height (\d+) mm"


def orange(page):
    red, _, blue = np.asarray(page.render(scale=PER_POINT).to_pil().convert("RGB"), int).transpose(2, 0, 1)
    return red - blue > 120


def painted(data):
    """A wall with a whole mark on it. The ring is at the top left of its tallest stroke: the box, or the V."""
    mark = orange(pypdfium2.PdfDocument(data)[0])
    strokes, _ = ndimage.label(mark)
    number, (rows, _) = max(enumerate(ndimage.find_objects(strokes), 1), key=lambda at: at[1][0].stop - at[1][0].start)
    top, left = rows.start, np.argmax(strokes[rows.start + 1] == number)
    wall = np.zeros(SIZE, bool)
    wall[CORNER[0] - top :, CORNER[1] - left :][: mark.shape[0], : mark.shape[1]] = mark
    return wall


def places(data):
    """Each step's top, left, width and height, as the sketch has them, by its number."""
    found = re.findall(_PLACE, " ".join(pdf_text(data)[0].split()))
    return {
        number: (int(y) * (-1 if up == "up" else 1), int(x) * (-1 if left == "left" else 1), int(width), int(height))
        for number, (x, left, y, up, width, height) in enumerate(found, 1)
    }


def pieces(data):
    """What lies inside each trim line, by the name that is printed in its corner."""
    found = {}
    for page in pypdfium2.PdfDocument(data):
        picture, text = orange(page), page.get_textpage()
        for path in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_PATH], max_depth=1):
            left, bottom, right, top = path.get_bounds()
            name = re.search(_NAME, text.get_text_bounded(left, top - 13, left + 60, top))
            if name and right - left > 15 and top - bottom > 15:
                down, across = round((page.get_height() - top) * PER_POINT + 0.4), round(left * PER_POINT + 0.4)
                height, width = round((top - bottom) * PER_POINT - 0.8), round((right - left) * PER_POINT - 0.8)
                found[int(name[1]), name[3], int(name[2] or 1)] = picture[down:, across:][:height, :width]
    return found


def strips(data):
    """Yields each strip, taped together, with the part of the wall that it goes on."""
    cut_out = pieces(data)
    for number, (top, left, width, height) in places(data).items():
        names = sorted(name for name in cut_out if name[0] == number)
        if names:
            rows = sorted({row for _, row, _ in names})
            strip = np.block([[cut_out[name] for name in names if name[1] == row] for row in rows])
            assert strip.shape == (height, width)
            yield strip, np.s_[CORNER[0] + top : CORNER[0] + top + height, CORNER[1] + left : CORNER[1] + left + width]


def pasted(wall, data):
    wall = wall.copy()
    for strip, place in strips(data):
        wall[place] = strip
    return wall


def look_alike(one, other):
    """Whether two walls differ only along edges, by rounding to whole dots."""
    different = one ^ other
    rows, columns = np.nonzero(different)
    if not len(rows):
        return True
    near = different[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    return not ndimage.binary_erosion(near, np.ones((4, 4))).any()
