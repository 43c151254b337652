"""The JSON of survey and map tools. Each sample has the shape that its maker documents, with invented values."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import markings
from markings.messages import collect_notices
from markings.readers import read
from markings.readers.options import Reading

ROW = {"team": "AUS-1", "asr": 2, "date": "19Oct"}
C5 = {"kind": "worksite", "id": "C-5", "rows": [ROW], "hazards": ["Gas leak"], "triage": "B"}
FACTS = {"worksite_id": "C-5", "team": "AUS-1", "asr": 2, "date": "2026-10-19", "hazards": "Gas leak", "triage": "B"}
NOON = 1_792_411_200_000  # 19 October 2026, 12:00 UTC
ESRI = FACTS | {"date": NOON, "objectid": 7, "globalid": "{AB-12}", "CreationDate": NOON, "missing": None}
POINT = {"type": "Point", "coordinates": [36.1, 36.2]}
KOBO = {
    "_id": 88,
    "formhub/uuid": "f3",
    "start": "2026-10-20T08:00:00.000+03:00",
    **{f"group_x1/{name}": str(value) for name, value in FACTS.items()},
    "meta/instanceID": "uuid:4c",
    "_attachments": [{"id": 3, "filename": "a.jpg"}],
    "_status": "submitted_via_web",
    "_geolocation": [None, None],
    "_notes": [],
    "_validation_status": {},
}
ODK = {"__id": "uuid:4c", "__system": {"status": None, "submitterName": "t1"}, "site": FACTS, "where": POINT}
SHAPES = {
    "GeoJSON": {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "id": 1, "geometry": POINT, "properties": FACTS}],
    },
    "one feature": {"type": "Feature", "geometry": None, "properties": FACTS},
    "Esri": {"objectIdFieldName": "objectid", "features": [{"attributes": ESRI, "geometry": {"x": 1, "y": 2}}]},
    "Survey123": {"eventType": "addData", "feature": {"attributes": ESRI}, "userInfo": {"username": "t1"}},
    "Kobo's page": {"count": 1, "next": None, "previous": None, "results": [KOBO]},
    "Kobo's webhook": KOBO,
    "Kobo's array": [KOBO],
    "ODK": {"@odata.context": "#Submissions", "value": [ODK]},
}


@pytest.fixture
def survey(run):
    def survey(value, options=""):
        status, out, err = run(f"check - {options}", stdin=json.dumps(value, indent=1).encode())
        return [json.loads(line) for line in out.splitlines()] if status == 0 else None, err

    return survey


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_needs_no_option(survey, shape):
    marks, said = survey(SHAPES[shape])
    assert marks == [C5], said
    assert ("read in UTC" in said) == (shape in ("Esri", "Survey123"))


def test_submissions_one_a_line(check):
    lines = [KOBO, KOBO | {"group_x1/worksite_id": "C-6"}]
    assert check("\n".join(map(json.dumps, lines))) == [C5, C5 | {"id": "C-6"}]


def test_a_stray_first_line_is_called_bad_json(check):
    assert "line 1, character 1: This is not valid JSON" in check("// export\n" + json.dumps(SHAPES["GeoJSON"]))


def test_esri_s_aliases_and_numbered_choices(survey):
    choices = {"type": "codedValue", "codedValues": [{"name": "ASR 2", "code": 1}, {"name": "ASR 3", "code": 2}]}
    fields = [{"name": "field_1", "alias": "Worksite ID"}, {"name": "asr", "alias": "Stage", "domain": choices}]
    attributes = {"field_1": "C-5", "team": "AUS-1", "asr": 1, "date": NOON}
    marks, _ = survey({"fields": fields, "features": [{"attributes": attributes}]})
    assert marks == [{"kind": "worksite", "id": "C-5", "rows": [ROW]}]


VISITS = [{"team": "AUS-1", "asr": 2, "date": "2026-10-19"}, {"team": "AUS-1", "asr": 3, "date": "2026-10-20"}]


@pytest.mark.parametrize(
    "value",
    [
        {"_id": 1, "id": "C-5", "visit": [{f"visit/{name}": fact for name, fact in each.items()} for each in VISITS]},
        {"value": [{"__id": "a", "id": "C-5", "work": {"visit": [each | {"__id": "b"} for each in VISITS]}}]},
        {"feature": {"attributes": {"id": "C-5"}, "repeats": {"visit": [{"attributes": each} for each in VISITS]}}},
    ],
)
def test_a_repeated_group_gives_a_row_for_each_entry(survey, value):
    marks, said = survey(value)
    assert marks == [{"kind": "worksite", "id": "C-5", "rows": [ROW, ROW | {"asr": 3, "date": "20Oct"}]}], said


@pytest.mark.parametrize(
    ("value", "note"),
    [
        (SHAPES["Esri"] | {"exceededTransferLimit": True}, "more records than this file holds"),
        (SHAPES["GeoJSON"] | {"properties": {"exceededTransferLimit": True}}, "more records than this file holds"),
        ({"next": "?start=1", "results": [KOBO]}, "more records than this file holds"),
        ({"value": [ODK | {"visit@odata.navigationLink": "Submissions('a')/visit"}]}, "$expand=*"),
        ({"value": [ODK | {"__system": {"reviewState": "rejected"}}]}, "row 1: A reviewer has rejected"),
        (KOBO, '"_id"'),
    ],
)
def test_what_is_missing_or_unused_is_told(survey, value, note):
    marks, said = survey(value)
    assert marks == [C5]
    assert note in said


@pytest.mark.parametrize(
    ("value", "fault"),
    [
        ({"results": [KOBO, {"_id": 89, "group_x1/triage": "A"}]}, "row 2, column"),
        ({"features": [{"properties": {"id": "C-5", "safety": "Dogs"}}]}, "may be a hazard"),
        ({"features": [{"properties": {"ref": "C-5", "note": "x"}}]}, "No column of IDs"),
        ({"features": [{"properties": {"ref": "C-5"}}]}, "No column of IDs"),
        ({"features": []}, "Is empty"),
        ({"features": [3]}, "not an object"),
        ({"kind": "worksite", "id": "C-5", "Triage": "B"}, '"Triage"'),
        ({"kind": "worksite", "id": "C-5", "_id": 3}, '"_id"'),
        ({"id": "C-5", "triage": "B"}, "kind"),
    ],
)
def test_refusals(survey, value, fault):
    marks, said = survey(value)
    assert marks is None
    assert fault in said


def site(id="C-5", **facts):
    return {"kind": "worksite", "id": id} | facts


def coded(field, code, name):
    domain = {"codedValues": [{"code": code, "name": name}]}
    return {"fields": [{"name": field, "domain": domain}], "features": [{"attributes": {"id": "C-5", field: code}}]}


@pytest.mark.parametrize(
    ("value", "marks"),
    [
        (coded("complete", "1", "No"), [site()]),
        (coded("hazards", "h3", "Live wires"), [site(hazards=["Live wires"])]),
        (coded("triage", "A", "Confirmed live"), [site(triage="A")]),
        (
            {"_id": 1, "worksite": "C-5", "triage": "B", "sub": [{"sub/worksite": "C-5a"}]},
            [site(triage="B"), site("C-5a")],
        ),
        (
            {
                "_id": 1,
                "id": "C-5",
                "date": "2026-10-21",
                "v": [{f"v/{name}": fact for name, fact in VISITS[0].items()}],
            },
            [site(rows=[ROW])],
        ),
        (
            [{"_id": 1, "worksite": "C-5", "triage": "B"}, {"_id": 2, "grp/worksite": "C-6", "grp/triage": "A"}],
            [site(triage="B"), site("C-6", triage="A")],
        ),
        (
            {
                "__id": "a",
                "id": "C-5",
                "hazards@odata.navigationLink": "x",
                "hazards": [{"__id": "b", "hazard": "Gas"}],
            },
            [site(hazards=["Gas"])],
        ),
        ({"features": [{"properties": {"id": "C-5"}}, {"type": "Feature", "properties": None}]}, [site()]),
        ({"_id": 1, "id": "C-5", "building/level": "3"}, [site()]),
        ({"_id": 1, "id": "C-5", "hazards/photo": "1697.jpg"}, None),
        ({"features": [{"properties": {"id": 1, "name": "C-5"}}]}, None),
    ],
)
def test_each_shape_needs_no_guess(survey, value, marks):
    found, said = survey(value)
    assert found == marks, said


@pytest.mark.parametrize(
    ("heading", "value"),
    [("previous/triage", "A"), ("last_visit/triage", "A"), ("previousVisit/triage", "A"), ("equipment/missing", "3")],
)
def test_a_group_about_another_time_or_thing_gives_no_fact(survey, heading, value):
    records = [
        {"_id": 1, "site/worksite": "C-4", "now/triage": "B"},
        {"_id": 2, "site/worksite": "C-5", heading: value},
    ]
    found, said = survey({"results": records})
    assert found == [site("C-4", triage="B"), site()]
    assert heading in said


def test_a_field_in_two_named_groups_is_not_taken_for_one(survey):
    records = [{"_id": 1, "worksite": "C-4", "now/triage": "B"}, {"_id": 2, "worksite": "C-5", "monday/triage": "A"}]
    found, said = survey({"results": records})
    assert found is None
    assert "monday/triage" in said


def test_a_field_can_be_named_as_a_column_is(survey):
    value = {"features": [{"properties": {"ref": "C-5"}}]}
    assert survey(value, "--column ref=id")[0] == [{"kind": "worksite", "id": "C-5"}]


KEYS = ["features", "value", "feature", "attributes", "properties", "fields", "domain", "codedValues", "repeats"]
KEYS += ["_id", "name", "alias", "code", "id", "triage", "hazards", "date", ""]
VALUES = st.recursive(
    st.sampled_from([None, True, 1, 2.5, NOON, "", "C-5", "A", "id"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=4),
)


@settings(max_examples=300)
@given(st.lists(VALUES, max_size=3), VALUES)
def test_any_shape_gives_marks_or_an_input_error(features, fields):
    data = json.dumps({"features": features, "fields": fields}).encode()
    with collect_notices(), suppress(markings.InputError):
        assert list(read(data, "file", Reading()))
