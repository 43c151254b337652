"""The label editor's routes."""

import base64
import io
import re
import tomllib

import pytest
from PIL import Image
from support.measure import scanned, whole_dots
from support.station import set_printers

from markings.language.words import TABLES, map_leaves
from markings.storage.home import DATA, read_toml, template_files


def table_of(server, name):
    return server.get(f"/v1/templates/{name}").json()["template"]


def test_every_bundled_template_scans_and_is_saved_as_it_was(serve):
    server = serve()
    for name in template_files("labels"):
        proof = server.post(f"/v1/templates/{name}/proof", json=table_of(server, name)).json()
        assert proof["read"] == proof["designed"], name
        assert server.put(f"/v1/templates/my {name}?based_on={name}", json=table_of(server, name)).status_code == 200
        assert table_of(server, f"my-{name}") == table_of(server, name)


def test_a_proof_is_in_the_printer_s_own_dots_and_tells_of_a_code_that_is_left_off(serve):
    set_printers(wide={"driver": "folder", "address": "out", "media": "100x62", "dpi": 300})
    server = serve()
    proof = server.post("/v1/templates/bag/proof?printer=wide", json=table_of(server, "bag")).json()
    picture = Image.open(io.BytesIO(base64.b64decode(proof["png"])))
    assert (picture.mode, picture.size, scanned(picture), whole_dots(picture)) == (
        "1",
        (1181, 732),
        "PM44-0025-A",
        True,
    )
    narrow = server.post("/v1/templates/bag/proof", json=table_of(server, "bag") | {"size": "34x34", "hole": None})
    assert narrow.json()["read"]["code128"] == 0


@pytest.mark.parametrize(
    ("address", "title"),
    [("body?replace=true", "Bag"), ("copy?based_on=part", "Bag"), ("copy", "{{ words.body }}"), ("copy", "Cuerpo|1")],
)
def test_a_tag_for_remains_cannot_lose_its_guard(serve, home, address, title):
    server = serve()
    table = {
        "format": 3,
        "size": "100x62",
        "qr": ["top-left"],
        "rows": [{"type": "title", "text": title}, {"type": "number"}],
    }
    assert server.put(f"/v1/templates/{address}", json=table | {"remains": False}).status_code == 409
    assert not (home / "templates").exists()
    assert server.put(f"/v1/templates/{address}", json=table).json()["remains"]
    (saved,) = (home / "templates" / "labels").iterdir()
    assert tomllib.loads(saved.read_text())["remains"]


def test_nothing_is_saved_that_replaces_unasked_cannot_be_drawn_or_is_no_file(serve, home):
    server = serve()
    bag = table_of(server, "bag")
    assert server.put("/v1/templates/bag", json=bag).status_code == 409
    assert server.put("/v1/templates/tiny", json=bag | {"size": "6x6", "hole": None}).status_code == 422
    assert {server.put(f"/v1/templates/{name}", json=bag).status_code for name in ("NUL", "a.b", "..%5Cup", "1")} == {
        422
    }
    assert server.put("/v1/sets/two", json={"templates": ["body", "part"]}).status_code == 422
    assert server.put("/v1/sets/two", json={"templates": ["bdoy"]}).status_code == 404
    assert server.post("/v1/pictures", files={"file": ("a.png", b"text")}).status_code == 422
    assert not (home / "templates").exists()


def test_the_page_s_scripts_name_only_words_that_there_are():
    known = set()
    map_leaves(read_toml(TABLES["page"]), "t", lambda path, _: known.add(path))
    tables = {path.rsplit(".", length)[0] for path in known for length in (1, 2, 3)}
    for file in (DATA / "templates" / "web" / "static").rglob("*.js"):
        assert set(re.findall(r"(?<![\w.])t(?:\.\w+)+", file.read_text("utf-8"))) - known - tables == set(), file.name
