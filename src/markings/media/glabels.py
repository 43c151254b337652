"""gLabels 3's product templates, read as stocks."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, ParseError, fromstring

from markings.ids.text import unaccented
from markings.media.paper import MIN_PAGE, PAPERS
from markings.media.stock import Stock
from markings.messages import FieldError, InputError, Message, Place, Problem
from markings.validation.model import validate

_MM_PER_UNIT = {"": 25.4 / 72, "pt": 25.4 / 72, "in": 25.4, "mm": 1, "cm": 10, "pc": 25.4 / 6}
_LENGTH = r"\s*(?P<number>(?:[0-9]{1,6}\.?[0-9]*|\.[0-9]+)(?:e-[0-9]+)?)\s*(?P<unit>[a-z]*)\s*"

# gLabels' names for papers, in lower case, and how `paper_size` is given each.
_PAPERS = {
    "us-letter": "letter",
    "us-legal": "legal",
    "us-executive": "184.15x266.7",
    "b4": "250x353",
    "b5": "176x250",
    "sra3": "320x450",
    "sra4": "225x320",
    **{name: name for name in PAPERS},
}
_MAX_NAME = 80  # characters
_MAX_DESCRIPTION = 200  # characters
_MAX_REFERENCES = 10  # followed from one product, so that a circle of them ends

_ByPart = dict[tuple[str | None, str | None], Element]  # templates by brand and part number


def read_products(files: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, Stock | Message]]:
    """Yield each product's name, with its stock or the reason that it cannot be one.

    `files` gives each file's name and content. They are read together, because a product may be "the same as" one in
    another file. Raise InputError if a file is damaged, or if there is no product at all.
    """
    templates = []
    for file_name, data in files:
        templates += _read_templates(file_name, data)
    if not templates:
        fault = Message("no-stocks-in-file", "No product is there. Choose a file such as avery-iso-templates.xml.")
        raise InputError(fault)

    by_part: _ByPart = {}
    for template in templates:
        by_part.setdefault((template.get("brand"), template.get("part")), template)
    for template in templates:
        yield _read_product(template, by_part)


def _read_templates(file_name: str, data: bytes) -> list[Element]:
    """Return the Template elements of a file, or raise InputError if it is not one of gLabels'."""
    try:
        root = fromstring(data)
    except (ParseError, LookupError, ValueError):  # the last two are for an encoding that cannot be read
        root = None
    if root is None or "glabels" not in root.tag.lower():
        fault = Message("not-glabels", "Is not a file of gLabels templates, or is damaged.")
        raise InputError(Problem(fault, file_name))
    return root.findall("{*}Template")


def _read_product(template: Element, by_part: _ByPart) -> tuple[str, Stock | Message]:
    """Return one product's name, with its stock or the reason that it cannot be one."""
    brand = template.get("brand", "")
    part = template.get("part", "")
    name = _stock_name(brand, part or template.get("name", ""))
    measured = _find_measures(template, brand, by_part)
    if measured is None or not name:
        reason = Message("stock-refers-elsewhere", "It has no measures of its own. Import the file that has them too.")
        return name, reason
    try:
        return name, _read_stock(measured, f"{brand} {part}")
    except FieldError as error:
        return name, error.message
    except InputError as error:
        return name, error.problems[0].message


def _stock_name(brand: str, part: str) -> str:
    """Return a name of small letters, digits and hyphens, such as avery-l7165."""
    plain = unaccented(f"{brand} {part}").lower()
    hyphenated = re.sub("[^a-z0-9]+", "-", plain).strip("-")
    return hyphenated[:_MAX_NAME]


def _find_measures(template: Element, brand: str, by_part: _ByPart) -> Element | None:
    """Return the template that has this product's measures, or None if it is not among those read.

    That is the product's own, unless its `equiv` names another part of the same brand.
    """
    for _ in range(_MAX_REFERENCES + 1):
        equivalent_part = template.get("equiv")
        if not equivalent_part:
            return template
        if (brand, equivalent_part) not in by_part:
            return None
        template = by_part[brand, equivalent_part]
    return None


def _read_stock(template: Element, description: str) -> Stock:
    """Return the stock that a template measures. Raise FieldError or InputError if it cannot be one."""
    label, layout = _find_grid(template)
    width = _read_length(label, "width")
    height = _read_length(label, "height")
    page = _read_paper(template)
    columns = layout.get("nx", "")
    rows = layout.get("ny", "")
    offset = (_read_length(layout, "x0"), _read_length(layout, "y0"))
    # A single column or row has no step to the next, so its pitch may be missing.
    across = width if columns == "1" else _read_length(layout, "dx")
    down = height if rows == "1" else _read_length(layout, "dy")
    fields = {
        "description": description[:_MAX_DESCRIPTION],
        "page": page,
        "label": f"{width}x{height}",
        "columns": columns,
        "rows": rows,
        "offset": offset,
        "pitch": [across, down],
    }
    return validate(Stock, fields, Place())


def _find_grid(template: Element) -> tuple[Element, Element]:
    """Return a template's label and its Layout, or raise FieldError unless it is one grid of rectangles."""
    labels = [child for child in template if "Label-" in child.tag]
    if not labels or not labels[0].tag.endswith("Label-rectangle"):
        fault = Message("stock-not-rectangles", "Its labels are not rectangles.")
        raise FieldError(fault)
    layouts = labels[0].findall("{*}Layout")
    if len(labels) > 1 or len(layouts) != 1:
        fault = Message("stock-not-one-grid", "Its labels are not in one grid.")
        raise FieldError(fault)
    return labels[0], layouts[0]


def _read_paper(template: Element) -> str:
    """Return a template's paper as a name or as WxH in mm, or raise FieldError if it is too small for a page."""
    named = _PAPERS.get(template.get("size", "").lower())
    if named:
        return named
    width = _read_length(template, "width")
    height = _read_length(template, "height")
    if min(width, height) < MIN_PAGE:
        fault = Message("stock-on-roll", "It is a roll or a small card, not a sheet. Give its size as `label`.")
        raise FieldError(fault)
    return f"{width}x{height}"


def _read_length(element: Element, attribute: str) -> float:
    """Return an attribute such as "2in" in mm, or raise FieldError. A number with no unit is in points."""
    text = element.get(attribute, "")
    match = re.fullmatch(_LENGTH, text)
    if not match or match["unit"] not in _MM_PER_UNIT:
        fault = Message("stock-length", "Its {name}, {text!q}, is not a length.", name=attribute, text=text)
        raise FieldError(fault)
    return round(float(match["number"]) * _MM_PER_UNIT[match["unit"]], 3)
