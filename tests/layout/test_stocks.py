"""Sticker stocks that are typed in, or imported from gLabels."""

import os
import re
from pathlib import Path
from xml.dom import minidom

import pytest
from support import render
from support.measure import image_of, scan

from markings.media.stock import usable_stocks

GLABELS = Path("/usr/share/libglabels-3.0/templates")
ADD = "stock add local-10 --page a4 --label 96x50.8 --columns 2 --rows 5 --offset 7.5,21.5"
FILE = """<Glabels-templates>
<Template brand="Été" part="1" size="A4"><Label-rectangle width="9.6cm" height="2in">
<Layout nx="2" ny="5" x0="7.5mm" y0="72" dx="99mm" dy="12pc"/></Label-rectangle></Template>
<Template brand="Été" part="2" equiv="1"/><Template brand="Été" part="3" equiv="9"/>
<Template brand="../Disc" part="4" size="A4"><Label-cd radius="5mm"/></Template>
</Glabels-templates>"""


def mm(text):
    number, unit = re.fullmatch(r"\s*([\d.]+(?:e-\d+)?)\s*(\w*)", text).groups()
    return float(number) * {"in": 25.4, "mm": 1, "cm": 10, "pt": 25.4 / 72, "": 25.4 / 72}[unit]


def test_a_typed_sheet_is_printed_on(run):
    assert run(ADD).out == "local-10\n"
    page = image_of(render({"kind": "tag", "id": "PM44-0001-A", "count": 10}, sheet="local-10"), "pdf", 10)
    assert {text for _, text in scan(page.crop((1035, 2247, 1995, 2755)))} == {"PM44-0010-A"}
    assert "already" in run(ADD).err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (ADD.replace("rows 5", "rows 6"), "off the page"),
        (f"{ADD} --pitch 90,51", "overlap"),
        (ADD.replace("local-10", "../up"), "cannot be a name"),
    ],
)
def test_an_impossible_sheet_is_not_kept(words, said, run, home):
    assert said in run(words).err
    assert list(home.rglob("*.toml")) == []


def test_an_import_names_each_product_and_can_be_repeated(run):
    Path("own.xml").write_text(FILE, "utf-8")
    for _ in range(2):
        result = run("stock import own.xml")
        assert result.out.split() == ["ete-1", "ete-2"]
        assert "ete-3: It has no measures" in result.err
        assert "disc-4: Its labels are not rectangles" in result.err
    assert usable_stocks()["ete-2"].cells()[-1] == pytest.approx((106.5, 228.6, 202.5, 279.4))
    Path("own.xml").write_text(FILE.replace("7.5mm", "8mm"), "utf-8")
    assert "is here already, and is kept" in run("stock import own.xml").err


def test_a_damaged_file_imports_nothing(run, home):
    Path("good.xml").write_text(FILE, "utf-8")
    Path("bad.xml").write_text(FILE[:-30], "utf-8")
    assert "bad.xml" in run("stock import good.xml bad.xml").err
    assert list(home.rglob("*.toml")) == []


def test_every_glabels_product_is_within_a_tenth_or_has_a_reason(run):
    files = sorted(GLABELS.glob("*-templates.xml"))
    if not files:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this needs glabels-data")
    result, known = run("stock import", *files), usable_stocks()
    products = {}
    for each in (each for file in files for each in minidom.parse(str(file)).getElementsByTagName("Template")):
        products.setdefault((each.getAttribute("brand"), each.getAttribute("part")), each)
    imported, checked = set(result.out.split()), 0
    for (brand, part), product in products.items():
        name = "-".join(re.findall("[a-z0-9]+", f"{brand} {part}".lower()))
        if f"Passed over: {name}: " in result.err or not f"{brand}{part}".isascii():
            continue
        assert name in imported
        while product.getAttribute("equiv"):
            product = products[brand, product.getAttribute("equiv")]
        (label,), (grid,) = (product.getElementsByTagName(tag) for tag in ("Label-rectangle", "Layout"))
        width, height = (mm(label.getAttribute(key)) for key in ("width", "height"))
        x, y, across, down = (mm(grid.getAttribute(key) or "0") for key in ("x0", "y0", "dx", "dy"))
        columns, rows = (range(int(grid.getAttribute(key))) for key in ("nx", "ny"))
        corners = [(x + column * across, y + row * down) for row in rows for column in columns]
        wanted = [edge for left, top in corners for edge in (left, top, left + width, top + height)]
        stock = known.get(name) or next(each for each in known.values() if name in each.also)
        assert [edge for cell in stock.cells() for edge in cell] == pytest.approx(wanted, abs=0.1), name
        checked += 1
    assert checked > 0.75 * len(products)
