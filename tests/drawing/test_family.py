"""The bundled labels as one family: their titles, their holes, their bars, and what they say in an exercise."""

import hashlib
import shutil
from itertools import combinations

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from support import ROOT, refusal, render
from support.measure import bar_widths, blobs, image_of, ink, pdf_text, scan, scanned

import markings
from markings.documents import encode
from markings.station.door import Station

NUMBER = "PM44-0025-A"
RECOVERY = ["body", "part", "bag", "effects"]
OLD_TEMPLATES = ROOT / "tests" / "stored" / "b1a6747" / "labels"


def tag(template="body", number=NUMBER, **more):
    return {"kind": "tag", "id": number, "template": template, **more}


def printed(mark, dpi=203, **options):
    return image_of(render(mark, dpi=dpi, **options), "pdf", dpi / 25.4).point(lambda grey: 255 * (grey > 127))


def part_of(image, left, top, right, bottom, per_mm=203 / 25.4):
    return ink(image.crop([round(side * per_mm) for side in (left, top, right, bottom)]))


def write_template(home, name, text):
    path = home / "templates" / "labels" / f"{name}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def test_each_label_has_a_shape_of_its_own():
    shapes = {name: part_of(printed(tag(name)), 26.5, 4, 35, 10.5) for name in RECOVERY}
    assert [pair for pair in combinations(shapes, 2) if (shapes[pair[0]] != shapes[pair[1]]).mean() < 0.1] == []


@pytest.mark.parametrize("language", ["en", "es", "fr", "pt", "ru", "tr"])
def test_the_title_is_large_and_the_number_larger(language):
    image = printed(tag("part", language=language))
    title = Image.fromarray(part_of(image, 34, 3.6, 84, 10.6))  # white on black, and so the other way round
    word_height = np.median([blob.size[1] for blob in blobs(title.convert("L"), 8)[:4]])
    number_height = max(blob.size[1] for blob in blobs(image.crop((210, 100, 790, 205)), 8))
    assert 3.5 < word_height < 0.7 * number_height


def test_pm_is_white_on_black_and_am_is_not():
    pm, am = (part_of(printed(tag("file", number)), 50, 3, 70, 7).mean() for number in (NUMBER, "AM31-0006"))
    assert (pm, am) == (1, 0)


@pytest.mark.parametrize("dpi", [203, 300])
@pytest.mark.parametrize("more", [{}, {"band": True}, {"language": "ar+en", "related": ["PM44-0026-A"]}])
@pytest.mark.parametrize("template", ["body", "part", "bag"])
def test_a_hole_can_be_punched_in_its_ring_and_touch_no_ink(template, more, dpi):
    image = printed(tag(template, **more), dpi)
    rows, columns = np.indices((image.height, image.width)) * 25.4 / dpi
    distance = np.hypot(columns - 92, rows - 7.5)
    dark = ink(image)
    assert not dark[distance < 3].any()
    assert dark[(distance > 3.2) & (distance < 3.5)].mean() > 0.5
    assert not dark[(distance > 3.8) & (distance < 4.8)].any()
    mud = Image.fromarray(np.where(distance < 3, 0, np.asarray(image)).astype("uint8"))
    assert scan(mud) == [("bars", NUMBER), ("qr", NUMBER), ("qr", NUMBER)]


def test_a_template_says_where_its_stock_s_hole_is(home):
    text = 'format = 3\nsize = "100x40"\nqr = ["top-right"]\n'
    text += 'rows = [{ type = "number" }, { type = "code128", height = 20 }]\n'
    write_template(home, "own", text + "hole = { x = 8, y = 25, diameter = 8, punched = true }")
    image = printed(tag("own", band=True))
    assert not part_of(image_of(render(tag("own", band=True)), "pdf", 8), 3, 20, 13, 30, 8).any()
    (bars,) = zxingcpp.read_barcodes(image, formats=zxingcpp.Code128)
    assert bars.position.top_left.x - 10 * min(bar_widths(image)) >= 12 * 8  # its quiet zone starts past the hole
    write_template(home, "own", text + "hole = { x = 99, y = 25 }")
    assert "not wholly on the label" in refusal(tag("own"))


def test_a_hole_with_no_room_is_given_up_with_a_note():
    with pytest.warns(markings.MarkingsWarning) as notes:
        markings.render(tag(), label="62x29")
    assert "no-room-for-hole" in [note.message.code for note in notes]


@pytest.mark.parametrize("dpi", [203, 300])
@pytest.mark.parametrize("language", ["en", "es", "fr", "ru", "ar"])
def test_an_incident_of_thirty_characters_fits_every_label_of_100_mm(home, language, dpi):
    incident = "Inondations Vésubie et Roya 26"
    (home / "markings.toml").write_text(f'incident = "{incident}"', "utf-8")
    marks = [tag(name, related=["PM44-0026-A"]) for name in (*RECOVERY, "file")]
    marks += [tag(number="PM351-00025-AB"), tag(number="PM44-0027-A-Left leg"), tag("file", "AM31-0006")]
    marks += [{"kind": "victim-tag", "worksite": "C-5", "number": 3}]
    marks += [{"kind": "label", "id": "Container 2", "template": name} for name in ("place", "cargo")]
    for mark in marks:
        (text,) = pdf_text(markings.render(mark, language=language, dpi=dpi))  # a note would be an error here
        assert all(word in text for word in ("Inondations", "Vésubie", "Roya")), mark


@pytest.mark.parametrize(("number", "dots"), [("PM34-0007", 7), (NUMBER, 6)])
def test_the_bars_are_wide_and_keep_to_set_b(number, dots):
    widths = bar_widths(printed(tag(number=number), 300))
    assert min(widths) == dots
    assert [width // dots for width in widths[:6]] == [2, 1, 1, 2, 1, 4]  # Start B
    assert len(widths) == 6 * (len(number) + 2) + 7  # a symbol for each character, so none is a pair of digits


def test_no_clean_sticker_reads_as_another_number():
    sheet = image_of(render(tag(number="PM34-0001", count=11), sheet="avery-l7163", start=4), "pdf", 12)
    assert {text for _, text in scan(sheet)} == {f"PM34-{serial:04}" for serial in range(1, 12)}


# Of the SVG files that release 0.2.0 drew for the same templates and number.
OLD_DRAWINGS = {"body": "feb8c89dfba6", "effects": "9fd1b91d0459", "photo": "186f8fb0bb16", "sample": "52b115694ed7"}


@pytest.mark.parametrize("name", OLD_DRAWINGS)
def test_a_template_of_an_earlier_format_draws_as_before(home, name):
    shutil.copytree(OLD_TEMPLATES, home / "templates" / "labels")
    drawn = render(tag(name, "PM44-0025"), "svg")
    assert hashlib.sha256(drawn).hexdigest()[:12] == OLD_DRAWINGS[name]


def test_a_copy_of_the_old_body_tag_is_guarded(home, folder, run):
    write_template(home, "body-big", (OLD_TEMPLATES / "body.toml").read_text("utf-8"))
    assert run(f"tag {NUMBER} --template body-big --printer tags").status == 0
    assert "second tag for remains" in run(f"tag {NUMBER} --printer tags").err


def test_a_reprint_is_the_label_as_it_was_first_printed(home, folder, run):
    settings = (home / "markings.toml").read_text()
    for incident, more in (
        ("Pisco 2026", "--field place=Hall --language es --related PM44-0026-A"),
        ("Izmir", "--reprint Torn"),
    ):
        (home / "markings.toml").write_text(f'incident = "{incident}"\n{settings}')
        assert run(f"tag {NUMBER} --printer tags {more}").status == 0
    assert run(f"tag {NUMBER} --printer tags --reprint Wrong --field place=Yard").status == 0
    first, again, corrected = (np.asarray(Image.open(path)) for path in folder())
    assert (first == again).all()
    assert (first != corrected).any()


def test_a_part_is_reprinted_as_a_part_and_a_field_corrects_only_itself(folder, run):
    run(f"tag {NUMBER} --template part --related PM44-0001-A --field place=Hall --printer tags")
    run(f"tag {NUMBER} --reprint Torn --field date=3May --printer tags")
    with Station() as station:
        (text,) = pdf_text(encode(station.jobs.page(2, 1), "pdf"))
    assert all(each in text for each in ("PART", "PM44-0001-A", "Hall", "3May"))


def test_a_field_in_a_title_is_never_left_off(home):
    rows = '[{ type = "title", text = "Kind|{{ fields.note }}" }, { type = "number" }]'
    write_template(home, "own", f'format = 3\nsize = "60x30"\nqr = ["top-left"]\nrows = {rows}')
    assert "does not fit" in refusal(tag("own", fields={"note": "Infectious, do not open, ask the pathologist first"}))


def test_a_stencil_tags_no_body(run):
    run("issue PM --country 44 --stencil -o stencil.pdf")
    assert "body" not in run("register history PM44-0001").out


def test_a_job_that_waits_keeps_its_incident(home, folder, run):
    settings = (home / "markings.toml").read_text()
    (home / "markings.toml").write_text(f'incident = "Pisco"\n{settings}')
    assert run(f"tag {NUMBER} --template file --printer tags").status == 0
    (home / "markings.toml").write_text(f'incident = "Izmir"\n{settings}')
    with Station() as station:
        assert "Pisco" in pdf_text(encode(station.jobs.page(1, 1), "pdf"))[0]


def test_small_labels_share_a_large_one_at_their_own_size(folder, run, job):
    assert run("tag PM44-0001-A --count 18 --template tube --printer tags").status == 0
    assert run("tag PM44-0001-A --count 3 --template sample --printer tags").status == 0
    full, rest, samples = (Image.open(path).convert("L") for path in folder())
    per_mm = full.width / 100
    cells = [(x, y) for y in (5, 18, 31, 44) for x in (0, 25, 50, 75)]
    found = []
    for x, y in cells:
        cell = full.crop([round(side * per_mm) for side in (x + 1.6, y + 1.6, x + 23.4, y + 11.4)])
        found += [code.text for code in zxingcpp.read_barcodes(cell)]
    assert found == [f"PM44-{serial:04}-A" for serial in range(1, 17)]
    assert part_of(full, 49.9, 17, 50.1, 19, per_mm).any()  # a cut mark
    assert not part_of(rest, 0, 21, 100, 62, per_mm).any()
    assert {text for _, text in scan(samples)} == {f"PM44-000{serial}-A" for serial in (1, 2, 3)}
    assert job(1)["counts"] == {"sent": 2}


def test_a_card_on_a_far_smaller_label_gets_a_note(folder, run):
    assert "is made for 190x135 mm" in run(f"tag {NUMBER} --template custody --printer tags").err


PRACTICE_MARKS = [
    (tag(), "XP44-0025-A"),
    (tag("file", "AM31-0006"), "XA31-0006"),
    ({"kind": "victim-tag", "worksite": "C-5", "number": 3}, "EX:C-5/3"),
    ({"kind": "form", "form": "triage", "id": "AUS01-0102"}, "EX:AUS01-0102"),
]


@pytest.mark.parametrize(("mark", "code"), PRACTICE_MARKS)
def test_a_practice_label_s_codes_are_no_real_number(home, run, mark, code):
    (home / "markings.toml").write_text("practice = true")
    assert scanned(printed(mark)) == code
    (home / "markings.toml").write_text("")
    assert "is from an exercise" in run("register history", code).err
    assert "is from an exercise" in run("check -", stdin=f"id\n{code}".encode()).err


def test_a_practice_station_reads_its_own_codes(home, run):
    (home / "markings.toml").write_text("practice = true")
    run("issue PM --country 44 --scene A")
    assert "PM44-0001-A" in run("register history XP44-0001-A").out


def test_a_practice_stencil_has_the_word_cut_in_it(home):
    mark = {"kind": "side", "side": 1}
    real = render(mark, "svg", stencil=True).count(b"<path")
    (home / "markings.toml").write_text("practice = true")
    assert render(mark, "svg", stencil=True).count(b"<path") >= real + len("EXERCISE")
    assert all("EXERCISE" in text for text in pdf_text(render(mark, stencil=True, tile="a4"))[1:])
