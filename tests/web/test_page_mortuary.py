"""A mortuary's page, with the clicks that each task may take."""

import json
import re

from playwright.sync_api import expect
from support import until
from support.emulators import Zebra
from support.measure import pdf_pages, pdf_text, scan
from support.station import ISSUE, numbers

FIRST, SECOND, THIRD = numbers(1, 3)
TEAM_WORDS = r"(?i)worksite|triage|edition|\bASR\b|\bkit\b|\bteam\b|\bhazard|\bsites?\b|completion"


def test_issuing_takes_two_clicks_and_shows_what_was_issued(person, serve, set_up, run):
    set_up()
    run("register take PM44-0003 --count 30")
    person.opens(serve())
    person.sees("Next, not issued yet")
    person.looks("issue")
    with person.within_clicks(2):
        person.click("Issue…")
        person.looks("issue-sure")
        person.confirm("Issue and print")
    issued = person.page.locator(".verdict.right")
    expect(issued.locator(".figure")).to_have_text([FIRST])
    expect(person.page.locator(".display .state")).to_have_text("Done")
    expect(person.page.locator(".display")).not_to_contain_text(SECOND)
    person.looks("issued")
    person.type("How many", "4")
    person.click("Issue…")
    person.button("Issue and print").dblclick()
    expect(issued.locator(".figure")).to_have_text([SECOND, "PM44-0033-A to PM44-0035-A"])
    expect(issued).to_contain_text("Just issued: 4")
    assert run("register list --state tagged --count").out == "5\n"


def test_a_sheet_goes_on_at_its_next_free_cell_even_after_a_reload(person, serve, set_up):
    set_up(printers={})
    server = serve()
    person.opens(server)
    person.type("Scene", "B")
    person.choose("Labels for each", "Recovery set (Body, Bag, Effects, File)")
    person.type("First free cell", "2")
    person.looks("issue-on-sheet")
    person.click("Issue…")
    (first,) = pdf_pages(person.download(lambda: person.confirm("Issue and download")).read_bytes(), 6)
    expect(person.field("First free cell")).to_have_value("6")
    person.opens(server)
    person.click("Issue…")
    file = person.download(lambda: person.confirm("Issue and download"))
    second, third = pdf_pages(file.read_bytes(), 6)
    assert file.name == "PM44-0002-B.pdf"
    assert not any(a < 128 and b < 128 for a, b in zip(first.tobytes(), second.tobytes(), strict=True))
    assert {text for _, text in scan(third)} == {"PM44-0002-B"}
    expect(person.field("First free cell")).to_have_value("2")


def test_an_examination_set_takes_a_scan_and_two_clicks(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --set recovery --printer tags --also", "AHJ 001", "--related", "C-5/3", "--field", "place=Hall 2")
    run("track", "Container 2", FIRST)
    server = serve()
    person.opens(server)
    with person.within_clicks(2):
        person.scan(FIRST)
        person.sees("Container 2")
        person.looks("body")
        person.click("Examination set")
        person.sees("Page 1 of")
        person.looks("body-labels")
        person.confirm("Print")
    person.sees("is in the queue")
    printed = [event["template"] for event in server.get(f"/v1/numbers/{FIRST}").json()["history"] if event["template"]]
    assert printed[4:] == ["photo", "sample", "tube", "tube", "custody"]


def test_a_reprint_with_no_printer_gives_the_pdf_and_is_recorded(person, serve, set_up, run):
    set_up(printers={})
    run(f"{ISSUE} -o first.pdf --field", "place=Hall 2")
    person.opens(serve(), f"body/{FIRST}")
    person.click("Reprint")
    person.page.locator("dialog").get_by_role("button", name="Download", exact=True).click()
    person.sees("Say why it is printed again")
    person.type("Reason", "Torn")
    (sheet,) = pdf_text(person.download(lambda: person.confirm("Download")).read_bytes())
    assert FIRST in sheet
    assert "Hall 2" in sheet
    person.sees("Torn")


def test_a_card_has_a_button_for_each_next_step(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --printer tags --field", "place=Hall 2", "--field", "finder=Zoë Quill")
    person.opens(serve(), "bodies")
    person.type("Search", "zoe")
    person.page.get_by_role("link", name=FIRST).click()
    person.click("Add a part")
    person.sees(SECOND)
    person.confirm("Issue and print")
    person.sees(f"The part is {SECOND}")
    person.click("Move")
    person.type("Place", "Rack 4")
    person.confirm("Save")
    person.click("Correct")
    person.type("Place", "Hall 3")
    person.field(f"Take off {SECOND}").check()
    person.looks("correct")
    person.confirm("Save")
    person.sees("It is put right")
    row = json.loads(run("register list --json").out.splitlines()[0])
    assert (row["place"], row["location"], row["related"]) == ("Hall 3", "Rack 4", [])
    person.click("Void")
    person.type("Why", "Burnt")
    person.confirm("Void it for good")
    person.sees("This void number may be on remains")
    person.go("Bodies")
    person.sees("In all: 2")
    person.looks("bodies")
    person.scan("PM44-0099-A")
    person.sees("is not in this register")
    person.looks("body-unknown")


def test_a_move_takes_scans_alone_and_sounds_right_or_wrong(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --count 3 --printer tags")
    person.opens(serve())
    verdict = person.page.locator(".verdict")
    with person.within_clicks(0):
        for text in ("PLACE:Container 2", FIRST, SECOND):
            person.scan(text)
        expect(verdict).to_contain_text("There in all: 2")
    expect(verdict).to_have_class("verdict right")
    person.looks("move")
    right = person.sounds[-1]
    person.scan("PM44-0099-A")
    expect(verdict).to_have_class("verdict wrong")
    person.looks("move-wrong")
    assert person.sounds[-1] < right / 4
    person.scan("PLQCEMContqiner 3")  # the next place, from a scanner with the wrong keyboard
    person.scan(THIRD)
    person.sees("Scan a place first")
    assert run("register list --count --at", "Container 2").out == "2\n"


def test_a_place_is_left_when_nobody_has_scanned_for_a_while(person, serve, set_up):
    set_up()
    person.page.clock.install()
    person.opens(serve(), "move")
    person.type("Place", "Hall 1")
    person.click("Use it")
    person.sees("Now scan the bodies")
    person.page.clock.fast_forward("05:01")
    expect(person.page.locator(".verdict")).to_have_text("Scan a place")


def test_an_audit_takes_scans_alone_and_records_nothing(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --count 3")
    run(f"track Hall {FIRST} {SECOND}")
    run(f"track Truck {THIRD}")
    before = run("register export").out
    person.opens(serve(), "audit")
    person.looks("audit-empty")
    for text in ("PLACE:Hall", FIRST, THIRD):
        person.scan(text)
    expect(person.page.locator(".verdict.wrong")).to_contain_text("last seen at Truck")
    expect(person.page.locator(".tiles b")).to_have_text(["1", "1", "1"])
    expect(person.page.locator(".numbers")).to_have_text(SECOND)
    person.looks("audit")
    person.scan(FIRST)
    person.sees("not on two bags")
    assert run("register export").out == before


def test_a_release_takes_three_like_scans_and_then_a_person(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --count 2 --printer tags")
    person.opens(serve(), "release")
    person.type("Who receives", "Family of the second")
    for text in (SECOND, FIRST, SECOND):
        person.scan(text)
    person.click("Release")
    expect(person.page.locator("#view .messages")).to_contain_text("press Start again")
    expect(person.page.locator(".verdict.wrong")).to_contain_text("Do not release the body")
    expect(person.field("Who receives")).to_have_value("")
    person.click("Start again")
    for _ in range(3):
        person.scan(FIRST)
    person.sees("All three agree")
    person.type("Who receives", "Coroner")
    person.looks("release")
    assert "Coroner" not in run("register list --json").out
    person.click("Release")
    person.sees("Released to Coroner")
    expect(person.field("Who receives")).to_have_value("")
    person.scan(FIRST)
    person.sees("released already")


def test_a_step_from_a_card_is_for_that_body_alone(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --count 2 --printer tags")
    person.opens(serve(), f"body/{FIRST}")
    person.click("Move")
    person.scan("PLACE:Fridge 9")
    person.confirm("Save")
    person.sees("Recorded at Fridge 9")
    person.page.get_by_role("link", name="Release").click()
    person.type("Who receives", "Family of the first")
    person.scan(SECOND)
    expect(person.page.locator(".verdict.wrong")).to_contain_text(f"You came to release {FIRST}")
    expect(person.field("Who receives")).to_have_value("")


def test_one_sample_is_reprinted_and_the_others_stay(person, serve, set_up, run, home):
    set_up()
    run(ISSUE)
    for fields in ("type=Tooth", "type=Femur"):
        run(f"tag {FIRST} --template sample --printer tags --field {fields}")
    server = serve()
    person.opens(server, f"body/{FIRST}")
    person.click("Reprint")
    person.choose("Which labels", "Again: Sample · Tooth")
    person.type("Reason", "Torn")
    person.page.locator("dialog .confirm").click()
    expect(person.page.locator("dialog")).to_have_count(0)
    entry = server.get(f"/v1/numbers/{FIRST}").json()
    assert entry["fields"] == {"type": ["Tooth", "Femur"]}
    assert [label["fields"] for label in entry["labels"]] == [{"type": "Tooth"}, {"type": "Femur"}]


def test_a_scan_never_prints_or_confirms(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --count 3 --printer tags")
    server = serve()
    person.opens(server)
    heading = person.page.locator("h1.figure")
    person.type("Scene", "B")
    person.scan(FIRST)
    expect(heading).to_have_text(FIRST)
    scans = [
        ("P?'')àààé)Q", SECOND, 0),
        (f"{THIRD}-Left leg", THIRD, 0),
        (FIRST, FIRST, 90),
        ("PM44ß0002ßA", SECOND, 0),
    ]
    for (text, number, pause), on_button in zip([*scans, ("a b c", "a b c", 0)], (0, 1, 1, 0, 1), strict=True):
        person.click("Reprint")
        person.type("Reason", "Torn")
        if on_button:
            person.page.locator("dialog .confirm").focus()
        person.scan(text, pause)
        expect(heading).to_have_text(number)
    assert len(server.get("/v1/jobs").json()["jobs"]) == 1
    person.go("New numbers")
    expect(person.field("Scene")).to_have_value("B")


def test_an_import_is_previewed_and_its_clash_is_shown_side_by_side(person, serve, set_up, station, home, monkeypatch):
    set_up()
    here, there = station("unused").at(home), station("there")
    for each, place in ((there, "Harbour"), (here, "School")):
        each(f"{ISSUE} --printer tags --field place={place}")
    theirs = there.export()
    monkeypatch.setenv("MARKINGS_HOME", str(home))
    person.opens(serve(), "register")
    person.looks("station")
    person.click("Import another station’s file")
    person.give("Their export", theirs)
    expect(person.page.locator(".tiles b")).to_have_text(["0", "0", "1"])
    person.looks("import")
    assert here.rows()[FIRST]["state"] == "tagged"
    person.confirm("Import it")
    person.page.locator("#alerts").get_by_role("link").click()
    person.page.get_by_role("link", name=FIRST).click()
    expect(person.page.locator(".rival")).to_contain_text(["Harbour", "School"])
    person.looks("clash")
    person.page.locator(".rival", has_text="School").get_by_role("button").click()
    person.looks("renumber")
    person.confirm("Issue and print")
    expect(person.page.locator("h1")).to_have_text(SECOND)
    person.scan(FIRST)
    person.sees("Two bodies had this number")
    expect(person.page.locator("#alerts")).to_be_empty()
    assert {number: row["place"] for number, row in here.rows().items()} == {FIRST: "Harbour", SECOND: "School"}


def test_what_matters_is_always_in_sight_and_a_doubt_is_settled(person, serve, set_up):
    page = person.page
    with Zebra() as printer:
        printer.fault = "cover-open"
        set_up(printers={"tags": printer.settings()})
        person.opens(serve())
        page.get_by_text("More options").click()
        page.mouse.wheel(0, 2000)
        for text in ("Pisco", "Day shift", "No backup yet", "The printer tags has stopped. Cover open"):
            expect(page.locator("header").get_by_text(text)).to_be_in_viewport(ratio=1)
        person.type("How many", "3")
        person.click("Issue…")
        person.confirm("Issue and print")
        page.locator("#alerts").get_by_role("link").click()
        printer.during, printer.feeds, printer.fault = {2: "off"}, 2, None
        until(lambda: printer.fault == "off")
        printer.fault = None
        expect(page.locator("#job-1 .state")).to_have_text("Review")
        expect(page.get_by_alt_text(f"{SECOND} body")).not_to_have_js_property("naturalWidth", 0)
        person.looks("jobs")
        person.click("No, print it again")
        expect(page.locator("#job-1 .state")).to_have_text("Done")
    assert printer.scanned() == [FIRST, THIRD, SECOND]


def test_a_typed_number_is_asked_about_and_a_void_one_refused(person, serve, set_up, run):
    set_up()
    run(ISSUE)
    run(f"register void {FIRST} --reason Lost")
    person.opens(serve(), "make/tag")
    person.choose("Send to", "A file to download")
    person.type("PM or AM number", FIRST)
    person.click("Download")
    person.sees(f"{FIRST} is void.")
    person.type("PM or AM number", "PM44-0300-A")
    person.click("Download")
    assert person.download(lambda: person.confirm("They are right: download")).name == "PM44-0300-A.pdf"


def test_a_place_s_label_and_plate(person, serve, set_up):
    set_up()
    person.opens(serve(), "move")
    person.page.get_by_role("link", name="Print a label for a place").click()
    person.type("Name on the label", "Container 2")
    expect(person.field("Send to")).to_have_value("tags")
    person.choose("Send to", "A file to download")
    person.choose("Layout", "Metal plate")
    person.type("Size of the blank", "300 x 200 mm")
    person.sees("300 × 200 mm")
    person.choose("Send to", "Printer: tags")
    person.sees("100 × 62 mm")
    person.looks("make-label")


def test_a_mortuary_has_five_tabs_and_none_of_a_team_s_words(person, serve, set_up):
    set_up()
    person.opens(serve())
    assert person.page.locator("#tabs a").count() == 5
    texts = person.page.evaluate(
        """[...document.querySelectorAll("template:not(#view-welcome)")].map((each) => each.content.textContent)"""
    )
    shown = " ".join(
        [
            *texts,
            person.page.inner_text("body"),
            *person.page.evaluate("Object.values(JSON.parse(station.text).columns)"),
        ]
    )
    assert re.findall(TEAM_WORDS, shown.replace("Rescue team", "")) == []  # which is how to stop being a mortuary
