"""What the page does for other tools and other devices."""

import json
import tomllib
from pathlib import Path

from playwright.sync_api import expect
from support.browser import PHONE
from support.camera import photograph
from support.station import ISSUE


def test_a_source_is_tried_saved_and_shows_a_changed_record(person, serve, set_up, home, run):
    set_up()
    server = serve()
    Path("sample.csv").write_text("Form,Spot,Enumerator\nf1,Hall 2,E4\nf2,Beach,E4\n")
    person.opens(server, "sources")
    person.page.get_by_role("link", name="Add a source").click()
    person.type("Its name", "recovery")
    person.give("A sample file", "sample.csv")
    person.choose("For each record", "Issue a number")
    person.sees("needs a key")
    person.choose("What the column Form holds", "Key")
    person.sees("New: 2.")
    person.choose("What the column Spot holds", "Place")
    expect(person.page.locator("[name=columns]")).to_have_value("Spot=fields.place")
    person.type("Folder to watch", "inbox")
    person.sees("PM44-0002-A")
    person.looks("source")
    person.click("Save")
    person.sees("It has brought nothing yet.")
    assert run("register list --json").out == ""

    (home / "inbox" / "sample.csv").write_text(Path("sample.csv").read_text())
    person.sees("New: 2.")
    server.post("/v1/sources/recovery", json={"Form": "f2", "Spot": "Pier"})
    server.post("/v1/sources/recovery", json={"Form": "f3", "scene": "?"})
    person.sees("Things from sources that wait for you: 2.")
    expect(person.page.locator(".changed")).to_contain_text("Beach→ Pier")
    person.looks("sources")
    person.click("I have seen them all")
    expect(person.page.locator(".alert, .changed")).to_have_count(0)


def test_saving_a_source_again_loses_none_of_its_settings(person, serve, set_up, home):
    survey = {"printer": "office", "key": "_id", "columns": {"a=b": "id"}, "day_first": True, "edition": "2020"}
    survey |= {"template": "tube", "copies": 2, "layout": {"sheet": "avery-l7165", "start": 3}}
    sources = {"survey": survey, "log": {"action": "site", "kind": "worksite"}}
    set_up(printers={"office": {"driver": "folder", "address": "pages"}}, sources=sources)
    server = serve()
    for name in sources:
        person.opens(server, f"source/{name}", language="en")
        expect(person.field("Its name")).to_have_value(name)
        person.click("Save")
        person.sees("Saved.")
    assert tomllib.loads((home / "markings.toml").read_text())["sources"] == sources


def test_a_phone_is_let_in_and_photographs_a_place_and_a_tag(people, serve, set_up, run):
    set_up(network={"host": "127.0.0.1", "port": 0})
    run(f"{ISSUE} --count 2")
    admin, phone = people(), people(screen=PHONE, has_touch=True, ignore_https_errors=True)
    admin.opens(serve(), "network")
    admin.click("Switch the local network on")
    admin.click("Let a device in")
    admin.type("A name for the device", "Phone 1")
    admin.click("Show the code")
    admin.sees("It works once")
    admin.looks("invitation")
    address, code = (admin.page.locator(f".invitation {part}").inner_text() for part in ("code", ".figure"))
    phone.page.goto(f"{address}/#join={code}")
    phone.sees("Issue new numbers")
    admin.sees("Phone 1 is signed in.")
    admin.looks("network")

    def shoot(*marks):
        Path("photo.jpg").write_bytes(photograph(*marks))
        phone.give("Photograph a label", "photo.jpg")

    first, second = ({"kind": "tag", "id": f"PM44-000{serial}-A"} for serial in (1, 2))
    shoot(second)
    expect(phone.page.locator("h1")).to_have_text("PM44-0002-A")
    shoot({"kind": "label", "id": "Container 2"})
    expect(phone.page.locator(".verdict.right")).to_contain_text("Container 2")
    shoot(first)
    expect(phone.page.locator(".verdict.right")).to_contain_text("PM44-0001-A")
    phone.looks("photographed")
    shoot(first, second)
    phone.sees("none is taken")
    tracked = run("register list --json --at", "Container 2").out.splitlines()
    assert [json.loads(line)["number"] for line in tracked] == ["PM44-0001-A"]
    admin.click("Revoke")
    admin.confirm("Revoke")
    expect(phone.field("Code or token")).to_be_visible()


def test_a_browser_lets_a_listed_web_tool_read_its_answer(person, serve, set_up, run, home, monkeypatch, tmp_path):
    set_up()
    token = run("tokens add tool").out.strip()
    server = serve()
    person.opens(server, "network")
    monkeypatch.setenv("MARKINGS_HOME", str(tmp_path / "tool"))
    tool_page = person.page.context.browser.new_context(bypass_csp=True).new_page()
    origin = serve().url  # any other server on loopback
    tool_page.goto(f"{origin}/healthz")
    call = """([url, token]) => fetch(url, { headers: { Authorization: `Bearer ${token}` } })
        .then((answer) => answer.status, () => "blocked")"""
    assert tool_page.evaluate(call, [f"{server.url}/v1/jobs", token]) == "blocked"
    person.type("Their addresses", origin)
    person.click("Save")
    person.sees("Saved.")
    assert [tool_page.evaluate(call, [f"{server.url}/v1/jobs", each]) for each in (token, "")] == [200, 401]
