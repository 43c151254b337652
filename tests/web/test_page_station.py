"""What the page does for any work: setting up, incidents, the operator, practice and the label editor."""

import json
import re
import tomllib
from pathlib import Path

import openpyxl
import pytest
from PIL import Image
from playwright.sync_api import expect
from support import render, until
from support.emulators import Zebra
from support.measure import pdf_text, scanned
from support.station import ISSUE


def test_a_first_visit_needs_only_the_printer_s_address(person, serve):
    with Zebra() as printer:
        person.opens(serve())
        for label, text in {"Incident": "Pisco", "Your name": "José", "Country": "51", "Block": "1-199"}.items():
            person.type(label, text)
        person.looks("welcome")
        person.click("Continue")
        person.click("Add a printer")
        person.type("Its address", printer.address.removeprefix("tcp://"))
        person.type("A name for it", "Zèbre de l’entrée")
        person.type("Labels or paper", "100 mm x 62 mm")
        person.looks("printer")
        person.confirm("Save")
        person.sees("Zebra (ZPL) · 100x62")
        person.click("Print a test")
        until(lambda: printer.scanned() == ["TEST-0/1"])
        person.looks("welcome-printer")
        person.click("Start work")
        person.sees("Country: Peru")


def test_each_browser_has_its_own_operator(people, serve, set_up, run):
    set_up()
    server, day, night = serve(), people(), people()
    night.opens(server)
    with night.within_clicks(1):
        night.click("Day shift")
        night.type("Your name", "Núñez")
        night.page.keyboard.press("Enter")
    expect(night.page.locator("#operator")).to_have_text("Núñez")
    for person in (day, night):
        person.opens(server)
        person.click("Issue…")
        person.confirm("Issue and print")
    assert [json.loads(row)["operator"] for row in run("register list --json").out.splitlines()] == [
        "Day shift",
        "Núñez",
    ]


def test_incidents_are_started_and_opened_and_other_browsers_follow(people, serve, set_up, run):
    set_up()
    run(ISSUE)
    server, person, other = serve(), people(), people()
    other.opens(server, "body/1")
    person.opens(server, "register")
    person.click("Start a new incident")
    person.type("Its name", "Izmir")
    person.click("Start it")
    person.sees("Izmir is open")
    expect(other.page.locator("#incident")).to_have_text("Izmir")
    other.sees("No number in this register")
    person.click("Open it")
    person.page.locator("dialog .confirm").click()
    expect(person.page.locator("#incident")).to_have_text("Pisco")


def test_papers_a_backup_and_a_new_laptop(people, serve, set_up, run, monkeypatch, tmp_path):
    set_up()
    run(f"{ISSUE} --count 2")
    person = people()
    person.opens(serve(), "register")
    person.click("Enter a pre-printed book")
    person.type("First number", "PM44-0900")
    person.confirm("Save")
    Path("form.pdf").write_bytes(render({"kind": "form", "form": "extrication"}))
    person.click("Numbered booklets")
    person.give("Your form", "form.pdf")
    person.type("First number", "PM44-0001-A")
    assert "PM44-0001-A" in pdf_text(person.download(lambda: person.confirm("Download")).read_bytes())[0]
    assert (
        openpyxl.load_workbook(person.download(lambda: person.click("List for the police (Excel)"))).active.max_row == 4
    )
    backup = person.download(lambda: person.click("Download a backup"))
    expect(person.page.locator("#backup")).to_contain_text("Last backup")

    monkeypatch.setenv("MARKINGS_HOME", str(tmp_path / "new"))
    person.opens(serve())
    person.click("Restore from a backup")
    person.give("The backup", backup)
    person.type("An unused block", "700-799")
    person.click("Restore")
    person.sees("In all: 3")
    person.go("New numbers")
    person.sees("PM44-0700-A")


def test_settings_a_logo_and_tokens(person, serve, set_up, home):
    set_up()
    Image.new("RGB", (64, 64), "navy").save("unit.png")
    person.opens(serve())
    person.type("Scene", "B")
    person.go("Station", "Settings")
    person.looks("settings")
    person.give("Your logo", "unit.png")
    expect(person.button("Remove the logo")).to_be_visible()
    assert (home / tomllib.loads((home / "markings.toml").read_text())["logo"]).is_file()
    person.go("Devices")
    person.click("Make a token")
    person.type("Whose it is", "Table 2")
    person.page.locator("dialog .confirm").click()
    person.sees("mk_")
    person.confirm("Close")
    person.click("Revoke")
    person.confirm("Revoke")
    person.go("Settings")
    person.type("Scene", "C")
    person.click("Save")
    person.sees("Saved.")
    person.go("New numbers")
    expect(person.field("Scene")).to_have_value("C")  # the settings' newer word wins over what was remembered


def test_signing_in(person, serve, set_up, run):
    set_up()
    tokens = [run(f"tokens add {role} --role {role}").out.strip() for role in ("submit", "operate")]
    person.page.goto(serve("--tokens").url)
    for token, shown in zip(tokens, ("may only submit", "Issue new numbers"), strict=True):
        person.type("Code or token", token)
        person.click("Sign in")
        person.sees(shown)
    person.go("Printers")
    expect(person.page.locator("#views a")).to_have_count(0)
    person.click("Sign out")
    expect(person.field("Code or token")).to_be_visible()


def test_a_bad_template_is_a_warning(person, serve, set_up, home):
    set_up()
    (home / "templates" / "labels").mkdir(parents=True)
    (home / "templates" / "labels" / "mine.toml").write_text('size = "big')
    person.opens(serve())
    person.sees("mine: Cannot be used")
    person.sees("PM44-0001")


def test_a_lost_register_is_mended_on_the_page(person, serve, set_up, run, home):
    set_up()
    run(ISSUE)
    (home / "markings.db").write_bytes(b"damaged" * 1000)
    server = serve("--open")
    person.opens(server)
    expect(person.page.locator("#alerts")).to_contain_text("nothing is issued or printed")
    expect(person.page.locator("#alerts")).not_to_contain_text("markings register")
    person.looks("on-hold")
    person.page.locator("#alerts a").click()
    person.click("Take a block")
    person.type("An unused block", "500-599")
    person.click("Take it")
    person.sees("Block 500-599")
    expect(person.page.locator("#alerts")).to_be_empty()
    server.kill()
    person.sees("The station does not answer")


def test_practice_has_its_own_register_and_an_exit(person, serve, set_up, run):
    set_up(printers={})
    server = serve()
    person.opens(server, "setup")
    person.click("Start practice")
    person.sees("EXERCISE")
    person.click("Issue…")
    (sheet,) = pdf_text(person.download(lambda: person.confirm("Issue and download")).read_bytes())
    assert "EXERCISE" in sheet
    person.looks("practice")
    person.scan("EX:PLACE:Hall")
    person.scan("XP44-0001-A")
    person.sees("Recorded at Hall")
    person.scan("PM44-0001-A")
    person.sees("That is a real tag")
    person.click("Leave practice")
    person.click("Go to the real station")
    expect(person.page).to_have_url(f"{server.url}/")
    assert server.get("/v1/numbers").json()["total"] == 0


def test_a_printer_s_check(person, serve, set_up):
    with Zebra() as printer:
        set_up(printers={"tags": printer.settings()})
        server = serve()
        person.opens(server, "queue")
        person.click("Full check")
        person.sees("Did one whole label come out")
        person.click("Yes")
        person.sees("Scan its code")
        person.scan(*printer.scanned())
        person.sees("scan: passed")
        person.looks("check")
        person.confirm("Close")
        person.sees("not every step was tried")
        server.reaches(server.post("/v1/printers/tags/test").json()["id"], "done")


def test_a_printer_s_darkness_and_ribbon(person, serve, set_up):
    with Zebra() as printer:
        set_up(printers={"tags": printer.settings()})
        server = serve()
        person.opens(server, "queue")
        person.click("Darkness")
        person.click("Print the strip")
        server.reaches(1, "done")
        person.scan(printer.scanned()[2])
        person.looks("darkness")
        person.confirm("Save")
        person.sees("The darkness is now 25")
        person.click("Change")
        person.choose("Ribbon", "Yes")
        person.type("Offset", "1,-0.5")
        person.looks("printer-quality")
        person.confirm("Save")
        person.click("Change")
        person.confirm("Save")
        kept = server.get("/v1/printers/tags").json()
        assert (kept["darkness"], kept["ribbon"], kept["offset"]) == (25, True, [1, -0.5])


def test_a_label_is_designed_put_in_a_set_and_printed(person, serve, set_up, home):
    set_up()
    Image.new("RGB", (64, 64), "navy").save("unit.png")
    server, page = serve(), person.page
    person.opens(server, "editor")
    person.sees("Barcode: it scans.")
    expect(person.field("It goes on the remains")).to_be_disabled()
    person.looks("editor")
    person.type("Label size", "20 x 8 mm")
    expect(page.locator(".proof .error")).to_be_visible()
    person.type("Label size", "100 x 70 mm")
    person.pick("No hole")
    person.click("Remove: Found by")
    person.click("Move up: Date")
    person.type("Words: BODY", "REMAINS")
    person.choose("Another row", "Line to fill in")
    person.click("Add")
    page.locator(".caption").last.fill("Équipe")
    person.give("A picture of its own", "unit.png")
    person.choose("As it would print on", "Its own size, at 203 dots an inch")
    person.sees("100 × 70 mm")
    person.click("Save…")
    person.type("Name", "Corps spécial")
    person.click("Save")
    person.sees("corps-spécial is saved")
    saved = tomllib.loads((home / "templates" / "labels" / "corps-spécial.toml").read_text("utf-8"))
    assert (saved["size"], saved["remains"], "hole" in saved, saved["image"]["height"]) == ("100x70", True, False, 10)
    assert [row["field"] for row in saved["rows"] if "field" in row] == ["date", "place", "équipe"]

    person.go("Sets")
    for label in ("Photo card", "Sample", "Custody card", "Tube", "Tube"):
        person.click(f"Remove: {label}")
    person.choose("Another label", "corps-spécial")
    person.click("Add")
    person.looks("sets")
    person.click("Save…")
    person.type("Name", "Arrivée")
    person.click("Save")
    person.sees("arrivée is saved")
    person.go("New numbers")
    person.choose("Labels for each", "arrivée (corps-spécial)")
    person.type("Équipe", "Nuit")
    person.click("Issue…")
    person.confirm("Issue and print")
    server.reaches(1, "done")
    assert [scanned(Image.open(path)) for path in (home / "out").glob("*.png")] == ["PM44-0001-A"]


# The same in English, Spanish and French, or names that are never translated.
ALIKE = r"[^a-z]*|.*\b(mm|PM|AM|ASR)\b.*|markings|pdf|svg|png|dxf|avery-\S+|utf-8|z64|hex|auto|none|a4|letter"


@pytest.mark.parametrize("work", ["mortuary", "team"])
@pytest.mark.parametrize("language", ["es", "fr"])
def test_no_english_is_left(person, serve, set_up, work, language):
    from markings.language.catalogues import BUNDLED

    set_up(work)
    server = serve()
    texts = {}
    for code in ("en", language):
        person.opens(server, language=code)
        texts[code] = set(person.page.evaluate(EVERY_TEXT))
    catalogue = (BUNDLED / f"{language}.po").read_text("utf-8")
    shared = texts["en"] & texts[language] - {"Pisco", "Day shift"}
    assert [text for text in shared if not re.fullmatch(ALIKE, text) and f'msgstr "{text}"' not in catalogue] == []
    for view in person.page.evaluate("Object.values(JSON.parse(station.text).tabs).flat()"):
        person.page.evaluate("(view) => { location.hash = view }", view)
        expect(person.page.locator("body")).to_have_attribute("data-view", view)
        person.looks(f"{language}-{work}-{view}")


EVERY_TEXT = """() =>
[document, ...document.querySelectorAll("template")].map((each) => each.body ?? each.content).flatMap(
    (root) => [...root.querySelectorAll(":not(script, [lang], [name$=language] option)")].flatMap((element) => [
        ...[...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE).map((node) => node.data.trim()),
        ...["title", "aria-label", "placeholder"].map((name) => element.getAttribute(name) ?? ""),
    ]),
)"""
