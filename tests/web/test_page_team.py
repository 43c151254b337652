"""A team's page."""

import json
import zipfile
from datetime import date
from pathlib import Path

from playwright.sync_api import expect
from support.measure import pdf_sizes, pdf_text

TODAY = f"{date.today():%d%b}"


def mark(run, site):
    return json.loads(run(f"sites show {site}").out)


def test_a_site_from_its_first_marking_to_its_line(person, serve, set_up, run):
    set_up("team", edition="2015")
    person.opens(serve())
    person.sees("No site yet")
    person.looks("sites-empty")
    person.click("New site")
    person.type("Worksite ID", "c6")
    person.pick("ASR 2")
    expect(person.field("Team")).to_have_value("AUS-1")
    expect(person.field("Date")).to_have_value(TODAY)
    person.type("New hazards", "Gas leak")
    person.choose("Triage", "D · Possible, small voids, ASR 3")
    person.type("Worksite ID", "c5")  # a slip is put right
    person.looks("site-new")
    save = person.page.locator("dialog .primary")
    usual_colour = save.evaluate("(button) => getComputedStyle(button).backgroundColor")
    save.hover()
    expect(save).to_have_css("background-color", usual_colour)
    person.confirm("Save")
    assert mark(run, "C-5")["hazards"] == ["Gas leak"]
    person.click("Print the marking")
    person.sees("Page 1 of")
    person.looks("site-wall")
    assert len(pdf_sizes(person.download(lambda: person.confirm("Download")).read_bytes())) <= 10
    person.click("It is on the wall")
    person.confirm("It is on the wall")
    person.sees("Wall is up to date")

    person.go("Sites")
    with person.within_clicks(4):
        person.page.get_by_role("link", name="C-5").click()
        person.click("Add what is new")
        person.pick("ASR 3")
        person.type("Team", "TUR-2")
        person.looks("site-news")
        update = person.download(lambda: person.confirm("Save and print the update"))
    sketch = pdf_text(update.read_bytes())[0]
    assert (f"1. Row: TUR-2 ASR 3 {TODAY}" in sketch, "2. " in sketch) == (True, False)
    person.sees("The wall lacks")
    person.looks("site")

    person.click("Call it complete")
    run("sites add C-5 --missing 2")  # which this person has not seen
    person.looks("site-complete")
    person.click("Give it the line")
    person.sees("has changed since it was shown")
    assert "complete" not in mark(run, "C-5")


def test_a_questioned_line_comes_first_and_is_put_right(person, serve, set_up, run):
    set_up("team")
    run("sites add C-2 --triage B --hazard Asbestos --row", "AUS-1 2 19Oct")
    for words in (
        "add C-12b --triage D --complete",
        "painted C-12b",
        "add C-12b --hazard Fier",
        "add C-7",
        "painted C-7",
    ):
        run(f"sites {words}")
    person.opens(serve())
    expect(person.page.locator(".sites h2")).to_have_text(["C-12b", "C-2", "C-7"])
    expect(person.page.locator(".sites img").first).not_to_have_js_property("naturalWidth", 0)
    person.looks("sites")
    person.scan("C-12b")
    person.sees("Rescuers will walk past")
    person.sees("2020, 2027: Dead only")
    person.looks("site-questioned")
    person.click("Correct")
    person.field("Fier").check()
    person.confirm("Save")
    person.sees("Taken off: Hazard: Fier")
    person.click("Print the update")
    assert "Cover with blank paper" in pdf_text(person.download(lambda: person.confirm("Download")).read_bytes())[0]
    person.click("Card and forms")
    person.pick("Worksite triage")
    assert "C-12b" in pdf_text(person.download(lambda: person.confirm("Download")).read_bytes())[0]
    person.scan("C-99")
    person.click("New site")
    expect(person.field("Worksite ID")).to_have_value("C-99")


def test_what_changed_after_a_print_is_asked_about(person, serve, set_up, run):
    set_up("team")
    for words in ("add C-5", "draw C-5 -o first.pdf", "add C-5 --hazard Gas"):
        run(f"sites {words}")
    person.opens(serve(), "site/C-5")
    person.click("It is on the wall")
    person.page.locator("dialog .confirm").click()
    person.pick("As it was drawn")
    person.confirm("It is on the wall")
    expect(person.page.locator(".steps .bullets")).to_have_text("Hazard: Gas")


def test_ids_are_issued_by_sector_as_cards(person, serve, set_up):
    set_up("team", edition="2015")
    person.opens(serve(), "issue")
    person.type("Sector", "c")
    person.type("How many", "2")
    person.sees("C-1 to C-2")
    person.looks("issue-ids")
    person.click("Issue…")
    assert pdf_sizes(person.download(lambda: person.confirm("Issue and download")).read_bytes()) == [(297, 210)] * 2


def test_any_mark_is_previewed_and_downloaded(person, serve, set_up):
    set_up("team")
    page = person.page
    person.opens(serve(), "make/worksite")
    person.looks("make-empty")
    person.type("Worksite ID", "c-5")
    person.sees("1520 × 1060 mm")
    person.type("Team", "<b>AUSTRALIA")
    expect(page.locator(".display")).to_contain_text('Team: "<b>AUSTRALIA" is not a team ID')
    expect(person.field("Team")).to_have_attribute("aria-invalid", "true")
    person.looks("make-wrong")
    person.type("Team", "AUS-1")
    person.choose("ASR level", "2")
    person.type("Date", "19 Oct")
    person.choose("Layout", "Tiles at true size")
    person.sees("Page 1 of")
    person.looks("make")
    assert len(pdf_sizes(person.download(lambda: person.click("Download")).read_bytes())) > 10
    person.choose("Layout", "True size")
    shown = set()
    for kind in ("victim", "side", "quadrant", "cordon", "signals", "guide", "form"):
        person.field("Kind").select_option(kind)
        for choice in page.locator("select[data-needed]:visible").all():
            expect(choice).to_have_value("")
            choice.select_option(index=1)
        page.wait_for_function(
            "(shown) => ![undefined, ...shown].includes(document.querySelector('.display img')?.src)", arg=list(shown)
        )
        shown.add(page.locator(".display img").get_attribute("src"))


def test_a_new_site_is_never_added_to_an_old_one(person, serve, set_up, run):
    set_up("team", edition="2015")
    run("sites add C-5 --hazard Gas")
    person.opens(serve())
    person.click("New site")
    person.type("Worksite ID", "c5")
    person.type("New hazards", "Other building")
    person.page.locator("dialog .confirm").click()
    person.sees("C-5 is in your list already")
    assert mark(run, "C-5")["hazards"] == ["Gas"]


def test_a_list_shows_its_faults_and_goes_to_forms_or_to_the_sites(person, serve, set_up, run):
    set_up("team")
    Path("sites.csv").write_text("Ref;Team;Level;Date;Mind\nC-5;AUS-1;2;03/04;Gas leak\n", "utf-8")
    person.opens(serve())
    person.page.get_by_role("link", name="Add from a file").click()
    person.give("Drop a spreadsheet", "sites.csv")
    person.choose("What the column Ref holds", "Worksite ID")
    expect(person.page.locator("td.wrong")).to_have_count(1)
    person.looks("list")
    person.click("03/04 is 3 April")
    expect(person.page.locator("td.wrong")).to_have_count(0)
    person.field("What the column Mind holds").select_option("hazards")
    person.sees("No errors")
    person.field("Make from it").select_option("triage")
    (form,) = pdf_text(person.download(lambda: person.click("Download")).read_bytes())
    assert [text for text in ("C-5", "03Apr", "Gas leak") if text not in form] == []
    person.field("Make from it").select_option("log")
    person.click("Add to the sites")
    person.sees("Sites with something new: 1 of 1")
    assert mark(run, "C-5")["hazards"] == ["Gas leak"]


def test_a_list_may_be_dropped_anywhere(person, serve, set_up):
    set_up("team", printers={"office": {"driver": "folder", "address": "out"}})
    server = serve()
    person.opens(server)
    dropped = person.page.evaluate_handle(
        "() => { const d = new DataTransfer(); d.items.add(new File(['C-5\\nC-6'], 'ids.txt')); return d }"
    )
    person.page.dispatch_event("h1", "drop", {"dataTransfer": dropped})
    person.sees("No errors. Marks: 2")
    person.choose("Send to", "Printer: office")
    person.click("Print")
    person.sees("Job 1 is in the queue")
    assert server.reaches(1, "done")["total"] == 2


def test_a_kit_on_a_sheet_of_one_s_own(person, serve, set_up):
    set_up("team")
    person.opens(serve(), "kit")
    person.looks("kit")
    person.page.locator(".sheet button").click()
    person.type("A sticker’s size", "99")
    person.looks("sheets")
    person.click("Mine is not here: type in its measures")
    measures = {"A name": "Étiquettes 4", "Paper": "a4", "One sticker": "90 x 60 mm", "First corner": "10, 20"}
    for label, text in (measures | {"Stickers across": "2", "Stickers down": "2"}).items():
        person.type(label, text)
    person.confirm("Save")
    person.sees("étiquettes-4")
    assert "stencil-team.pdf" in zipfile.ZipFile(person.download(lambda: person.click("Download the kit"))).namelist()
