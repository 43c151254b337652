import io
import json
import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader
from pytest import approx
from scipy import ndimage
from support import EVERY_KIND, SAMPLES, refusal, render
from support.measure import image_of, ink, pdf_pages, pdf_sizes, pdf_text, svg_size
from support.station import COMMAND

import markings
from markings.output.pdf import pdf
from markings.scene.fonts import WALL
from markings.scene.items import Scene, Shape
from markings.scene.shaping import shape

SCRIPTS = {"kind": "worksite", "id": "A-1", "hazards": ["kaçağı їдкий", "تسرب 12 غاز"], "note": "चुहावट รั่วที่"}


@pytest.mark.parametrize("mark", [*EVERY_KIND, SCRIPTS], ids=lambda mark: mark["kind"])
def test_formats_agree(mark):
    document, svg = render(mark), render(mark, "svg")
    size = svg_size(svg)
    assert pdf_sizes(document)[0] == approx(size, abs=0.06)
    dpi = 300 if mark["kind"] in ("tag", "victim-tag", "label") else 30 if size[0] > 500 else 150
    png = Image.open(io.BytesIO(render(mark, "png", dpi=dpi)))
    assert [side * 25.4 / png.info["dpi"][0] for side in png.size] == approx(size, rel=0.002)
    images = [ink(image_of(document, "pdf", dpi / 25.4)), ink(image_of(svg, "svg", dpi / 25.4)), ink(png)]
    height, width = np.min([image.shape for image in images], axis=0)
    first, *others = (image[:height, :width] for image in images)
    assert first.any()
    for other in others:
        assert not ndimage.binary_erosion(first ^ other, np.ones((3, 3))).any()
    assert not [e for e in ElementTree.fromstring(svg).iter() if e.tag.endswith(("text", "image", "style"))]


@pytest.mark.parametrize("format", ["pdf", "svg", "png"])
def test_same_bytes_from_any_process(format):
    command = [*COMMAND, "render", "-", "-o", "-", "--format", format, "--fit", "a6"]
    made = {
        subprocess.run(
            command, input=json.dumps(SCRIPTS).encode(), env=os.environ | env, capture_output=True, check=True
        ).stdout
        for env in ({"PYTHONHASHSEED": "1", "TZ": "Asia/Tokyo"}, {"PYTHONHASHSEED": "2", "LC_ALL": "C"})
    }
    assert made == {render(SCRIPTS, format, fit="a6")}


def test_pdf_can_be_searched_and_asks_not_to_be_scaled():
    data = render([SCRIPTS, {"kind": "tag", "id": "PM44-0025-A-Échantillon 2", "count": 2}])
    reader = PdfReader(io.BytesIO(data), strict=True)
    assert reader.trailer["/Root"]["/ViewerPreferences"]["/PrintScaling"] == "/None"
    for texts in (pdf_text(data), [page.extract_text() for page in reader.pages]):
        assert "A-1" in texts[0]
        assert "їдкий" in texts[0]
        assert "PM44-0026-A-Échantillon 2" in texts[2]


def test_a_line_that_comes_again_is_drawn_whole():
    """From its second use a line is a stored form, whose box must not clip a long one."""
    place = "Hotel de la Gare, second floor, north stairs"
    marks = [{"kind": "tag", "id": f"PM44-000{n}", "template": "body", "fields": {"place": place}} for n in (1, 2, 3)]
    *_, third = pdf_pages(render(marks), 8)
    (alone,) = pdf_pages(render(marks[-1]), 8)
    assert (ink(third) == ink(alone)).all()


def test_a_page_of_over_five_metres_keeps_its_size():
    """PDF's limit is 14,400 units, so such a page has larger units."""
    wide = Scene(6000, 100, (Shape((((0, 0), (3000, 0), (3000, 100), (0, 100)),), "#000000"),))
    page = PdfReader(io.BytesIO(pdf([wide]))).pages[0]
    assert page.mediabox.width < 14400
    assert page.mediabox.width * page.user_unit * 25.4 / 72 == approx(6000, abs=0.1)
    assert ink(next(pdf_pages(pdf([wide]), 1))).mean() == approx(0.5, abs=0.01)


def names(text):
    return [face.font.glyph_to_string(glyph) for face, glyph, *_ in shape(text, WALL).glyphs]


def test_scripts_are_shaped_and_ordered():
    one, two = names("12")
    line = names("غاز 12 باب")
    assert line.index(two) == line.index(one) + 1
    assert line[: line.index(one)] == names("باب")
    assert line[line.index(two) + 1 :] == names("غاز")
    assert set(names("ببب")) - set(names("ب"))  # joined forms
    assert names("कि")[-1:] == names("क")  # the vowel is written first
    assert len(names("क्ष")) == 1  # a conjunct
    assert shape("ที่", WALL).advance == shape("ท", WALL).advance  # the marks stack


def test_users_text_stays_text_in_svg():
    root = ElementTree.fromstring(render({"kind": "area", "text": '"><script>&'}, "svg"))
    assert {element.tag.partition("}")[2] for element in root.iter()} <= {"svg", "defs", "title", "g", "path"}


def test_many_marks_make_numbered_files():
    paths = markings.save({"kind": "tag", "id": "PM44-0001", "count": 2, "copies": 2}, "tag.svg")
    assert [path.name for path in paths] == [f"tag-000{n}.svg" for n in (1, 2, 3, 4)]
    assert [b"PM44-0002" in path.read_bytes() for path in paths] == [False, False, True, True]
    assert "several files" in refusal({"kind": "tag", "id": "PM44-0001", "count": 2}, format="svg")


def test_png_resolution_is_limited_aloud():
    assert "dpi" in refusal(EVERY_KIND[0], format="png", dpi=600)
    with pytest.warns(markings.MarkingsWarning, match="50 dpi"):
        markings.render(EVERY_KIND[0], "png")


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_samples_render(run, sample):
    assert run("render -o out.pdf", sample) == (0, "out.pdf\n", "")
    assert len(pdf_sizes(Path("out.pdf").read_bytes())) == len(run("check", sample).out.splitlines())
