"""Metal plates, a number as a stencil, and labels for anything else."""

import io
import json
from itertools import combinations
from xml.etree import ElementTree

import ezdxf
import pytest
import shapely
from PIL import Image, ImageChops, ImageDraw
from support import refusal, render
from support.measure import blobs, image_of, pdf_text, scan, scanned, svg_size

PLATE = {"kind": "tag", "id": "PM44-0025-A", "template": "plate"}


def layers_of(dxf):
    layers = {}
    for line in ezdxf.read(io.StringIO(dxf.decode())).modelspace():
        assert line.is_closed
        layers.setdefault(line.dxf.layer, []).append(shapely.Polygon([(x, y) for x, y, _ in line.points()]))
    return layers


def engraved(rings, size, per_mm=10):
    """The even-odd fill of closed lines, whose y runs upward."""
    width, height = size
    plate = Image.new("1", (width * per_mm, height * per_mm))
    for ring in rings:
        one = Image.new("1", plate.size)
        ImageDraw.Draw(one).polygon([(x * per_mm, (height - y) * per_mm) for x, y in ring.exterior.coords], 1)
        plate = ImageChops.logical_xor(plate, one)
    return ImageChops.invert(plate.convert("L"))


@pytest.mark.parametrize("template", ["plate", "body"])
def test_a_plate_s_svg_is_closed_paths_on_two_layers(template):
    svg = render(PLATE | {"template": template}, "svg", engrave=True)
    root = ElementTree.fromstring(svg)
    assert [(group.get("id"), len(group)) for group in root] == [("MARK", 1), ("CUT", 2)]
    assert all(path.get("d").endswith("Z") and not path.get("transform") for group in root for path in group)
    assert scanned(image_of(svg, "svg", 10)) == "PM44-0025-A"


def test_a_plate_s_dxf_cuts_its_hole_first_and_its_code_scans():
    layers = layers_of(render(PLATE, "dxf", engrave=True))
    hole, outline = layers.pop("CUT")
    assert outline.bounds == pytest.approx((0, 0, 100, 40), abs=0.01)
    assert hole.bounds == pytest.approx((5, 17, 11, 23), abs=0.01)
    assert list(layers) == ["MARK"]
    assert all(outline.contains(ring) and ring.distance(hole) > 1.9 for ring in layers["MARK"])
    assert scanned(engraved(layers["MARK"], (100, 40))) == "PM44-0025-A"


def test_a_run_is_nested_on_a_blank_with_no_line_cut_twice():
    run = PLATE | {"count": 7}
    cuts = layers_of(render(run, "dxf", engrave=True, sheet="300x200"))["CUT"]
    assert len(cuts) == 14
    assert min(one.distance(other) for one, other in combinations(cuts[7:], 2)) > 2.8
    svg = render(run, "svg", engrave=True, sheet="300x200")
    assert svg_size(svg) == (300, 200)
    assert [text for _, text in scan(image_of(svg, "svg", 6))] == [f"PM44-{serial:04}-A" for serial in range(25, 32)]


def test_what_cannot_be_engraved_is_refused():
    assert "Only a tag or a label" in refusal({"kind": "side", "side": 1}, engrave=True)
    assert "is sticker stock" in refusal(PLATE, engrave=True, sheet="avery-l7163")
    assert "cannot go together" in refusal(PLATE, engrave=True, fit="a4")


def test_a_number_alone_is_a_stencil():
    image = image_of(render(PLATE, stencil=True), "pdf", 2)
    assert scan(image) == []
    assert sum(55 < blob.size[1] < 65 for blob in blobs(image, 2)) >= 6
    width, _ = svg_size(render(PLATE, "svg", stencil=True, label="400x60"))
    assert 400 < width < 450  # with the stencil's own border


@pytest.mark.parametrize("name", ["Container 2", "25", "Row 4, graves 12 to 30", "Hangar 3 — côté nord"])
def test_a_place_s_codes_cannot_be_taken_for_a_number(run, name):
    mark = {"kind": "label", "id": name}
    code = scanned(image_of(render(mark), "pdf", 12))
    assert code == f"PLACE:{name}"
    assert name in pdf_text(render(mark))[0]
    run("issue PM --country 44 --count 30")
    assert run("register history", code).status == 2


@pytest.mark.parametrize("name", ["PM44-0025-A", "am 31 6", "Rack of PM44-0025", "ＰＭ44-0025", "P?'')àààé)Q"])
def test_a_label_never_stands_in_for_a_tag(name):
    assert refusal({"kind": "label", "id": name})


def test_a_label_is_no_tag_for_remains_and_no_bare_serial():
    assert "is a tag for remains" in refusal({"kind": "label", "id": "44-0002-A", "template": "body"})
    assert scanned(image_of(render({"kind": "label", "id": "2", "template": "bag"}), "pdf", 12)) == "LABEL:2"


def test_each_column_of_a_list_fills_the_field_of_its_name(run):
    rows = "id;template;Team;Case;Cases;Contents;Weight;VALUE;Colour\n"
    rows += "Total station;cargo;AUS-1;17;42;Ropes;38 kg;4200 USD;red"
    _, out, err = run("check - --kind label", stdin=rows.encode())
    fields = {"team": "AUS-1", "case": "17", "cases": "42", "contents": "Ropes", "weight": "38 kg", "value": "4200 USD"}
    assert json.loads(out) == {"kind": "label", "id": "Total station", "template": "cargo", "fields": fields}
    assert 'not used: "Colour"' in err
    (text,) = pdf_text(render(json.loads(out)))
    assert all(each in text for each in ("17 / 42", "AUS-1", "Ropes", "38 kg", "4200 USD"))


def test_a_label_takes_any_template(home, run):
    path = home / "templates" / "labels" / "own.toml"
    path.parent.mkdir(parents=True)
    path.write_text(
        'size = "70x30"\nqr = ["top-left"]\nrows = [{ type = "number" }, { type = "write-in", field = "notes" }]'
    )
    out = run("check -", stdin=b"kind,id,template,Notes\nlabel,Pump,own,Diesel\nlabel,Tent,effects,").out
    pump, tent = map(json.loads, out.splitlines())
    assert pump["fields"] == {"notes": "Diesel"}
    assert [scanned(image_of(render(mark), "pdf", 12)) for mark in (pump, tent)] == ["Pump", "Tent"]
