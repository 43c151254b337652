import time
import tomllib

import pytest
from PIL import Image
from playwright.sync_api import expect
from support import until
from support.emulators import Zebra
from support.measure import pdf_sizes, pdf_text
from support.station import numbers, set_printers, tags


def test_make_preview_and_download(person, serve):
    page = person.page
    page.goto(f"{serve().url}/#make")
    person.type("Worksite ID", "c-5")
    expect(page.locator("#size")).to_contain_text("1520 × 1060 mm")
    person.type("Team", "<b>AUSTRALIA")
    expect(page.locator("#preview")).to_contain_text('Team: "<b>AUSTRALIA" is not a team ID')
    expect(person.field("Team")).to_have_attribute("aria-invalid", "true")
    person.type("Team", "AUS-1")
    person.choose("ASR level", "2")
    person.type("Date", "19 Oct")
    person.choose("Layout", "Tiles at true size")
    expect(page.locator("#pager")).to_contain_text("1 /")
    assert len(pdf_sizes(person.download(lambda: person.click("Download")).read_bytes())) > 10
    person.choose("Layout", "True size")
    for kind in ("victim", "side", "quadrant", "cordon", "signals", "guide", "form"):
        shown = page.locator("#preview img").get_attribute("src")
        person.field("Kind").select_option(kind)
        expect(page.locator("#preview img")).not_to_have_attribute("src", shown)


def test_a_label_and_a_plate_are_made_on_the_page(person, serve):
    person.page.goto(f"{serve().url}/#make")
    person.field("Kind").select_option("label")
    person.type("Name on the label", "Container 2")
    expect(person.page.locator("#size")).to_contain_text("100 × 62 mm")
    person.choose("Layout", "Metal plate")
    person.type("Size of the blank", "300x200")
    expect(person.page.locator("#size")).to_contain_text("300 × 200 mm")
    person.looks("plate")


def test_the_preview_is_what_the_printer_gets(person, serve, folder):
    person.page.goto(f"{serve().url}/#make")
    person.field("Kind").select_option("tag")
    person.type("PM or AM number", "PM44-0001-A")
    person.choose("Template", "Sample")
    person.choose("Send to", "Printer: tags")
    expect(person.page.locator("#size")).to_contain_text("100 × 62 mm")


def test_a_download_asks_about_an_unissued_number_and_refuses_a_void_one(person, serve, run):
    run("issue PM --country 44 --scene A")
    run("register void PM44-0001-A --reason Lost")
    person.page.goto(f"{serve().url}/#make")
    person.field("Kind").select_option("tag")
    person.type("PM or AM number", "PM44-0001-A")
    person.click("Download")
    person.sees("PM44-0001-A is void.")
    person.type("PM or AM number", "PM44-0300-A")
    person.click("Download")
    assert person.download(lambda: person.confirm("They are right: download")).name == "PM44-0300-A.pdf"


def test_a_logo_and_a_sheet_are_added_on_the_page(person, serve, home):
    Image.new("RGB", (64, 64), "navy").save("unit.png")
    person.page.goto(f"{serve().url}/#setup")
    person.give("Your logo", "unit.png")
    expect(person.button("Remove the logo")).to_be_visible()
    assert (home / tomllib.loads((home / "markings.toml").read_text())["logo"]).is_file()
    person.go("Marks")
    person.field("Kind").select_option("tag")
    person.page.locator(".choose-sheet:visible").click()
    person.click("Mine is not here: type in its measures")
    measures = {"A name": "own-4", "Paper": "a4", "One sticker": "90x60", "Stickers across": "2", "Stickers down": "2"}
    for label, text in (measures | {"First corner": "10, 20"}).items():
        person.type(label, text)
    person.confirm("Save")
    person.sees("4 of 90 × 60 mm")


def test_a_double_click_issues_once_and_a_doubt_is_settled(person, serve):
    page = person.page
    with Zebra() as printer:
        printer.fault = "cover-open"
        set_printers(tags=printer.settings())
        server = serve()
        page.goto(f"{server.url}/#issue")
        person.sees("The printer tags has stopped. Cover open")
        for label, text in (("Country", "44"), ("Scene", "a"), ("How many", "3")):
            person.type(label, text)
        person.click("Issue these numbers…")
        person.button("Issue and print").dblclick()
        person.sees("Issued: PM44-0001-A to PM44-0003-A")
        page.get_by_role("link", name="Watch it").click()
        printer.during, printer.feeds, printer.fault = {2: "off"}, 2, None
        until(lambda: printer.fault == "off")
        printer.fault = None
        expect(page.locator("#job-1 .state")).to_have_text("Review")
        picture = page.get_by_alt_text("PM44-0002-A body")
        expect(picture).to_have_js_property("complete", True)
        assert picture.evaluate("picture => picture.naturalWidth") > 0
        person.click("No, print it again")
        expect(page.locator("#job-1 .state")).to_have_text("Done")
    assert printer.scanned() == [numbers(n, n)[0] for n in (1, 3, 2)]
    assert len(server.get("/v1/jobs").json()["jobs"]) == 1


def test_a_scan_only_ever_looks_up(person, serve, folder):
    server = serve()
    server.post("/v1/numbers", json={"series": "PM", "country": "44", "scene": "A", "count": 3, "printer": "tags"})
    page, found = person.page, person.page.locator("#found h2")
    page.goto(f"{server.url}/#issue")
    person.type("Country", "44")
    person.scan("PM44-0001-A")
    expect(found).to_have_text("PM44-0001-A")
    expect(page.locator("#issue-form [name=country]")).to_have_value("44")
    scans = [("P?'')àààé)Q", 2, 0), ("PM44-0003-A-Left leg", 3, 0), ("PM44-0001-A", 1, 90), ("PM44ß0002ßA", 2, 0)]
    for (text, serial, delay), on_button in zip(scans, (False, True, True, False), strict=True):
        person.click("Reprint")
        person.type("Reason", "Torn")
        if on_button:
            page.locator("#reprint .confirm").focus()
        page.wait_for_timeout(400)
        keys = page.context.new_cdp_session(page)  # Playwright has keys for a US layout only
        start = time.time()
        for index, key in enumerate([*text, "Enter", "Enter"]):
            # Each key has its own time, as a real scanner's has, so that a busy machine adds no pause.
            event = {"key": key, "timestamp": start + index * delay / 1000}
            keys.send("Input.dispatchKeyEvent", event | {"type": "keyDown", "text": "\r" if key == "Enter" else key})
            keys.send("Input.dispatchKeyEvent", event | {"type": "keyUp"})
            page.wait_for_timeout(delay)
        expect(found).to_have_text(numbers(serial, serial)[0])
    person.click("Reprint")
    person.type("Reason", "Torn")
    page.locator("#reprint .confirm").focus()
    person.scan("a b c")
    page.wait_for_timeout(500)
    assert len(server.get("/v1/jobs").json()["jobs"]) == 1
    page.keyboard.press("Enter")
    person.sees("Job 2 is in the queue")


def test_a_dropped_list(person, serve, folder):
    page, server = person.page, serve()
    page.goto(f"{server.url}/#make")
    dropped = page.evaluate_handle(
        "() => { const d = new DataTransfer(); d.items.add(new File(['C-5\\nC-6'], 'ids.txt')); return d }"
    )
    page.dispatch_event("h1 >> visible=true", "drop", {"dataTransfer": dropped})
    person.sees("No errors. Marks: 2")
    person.choose("Send to", "Printer: tags")
    person.click("Print")
    person.sees("Job 1 is in the queue")
    assert server.reaches(1, "done")["total"] == 2


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_tab_fits_a_phone(person, serve, language):
    server = serve()
    server.submit(tags(1), "folder")
    person.page.set_viewport_size({"width": 360, "height": 700})
    person.page.goto(f"{server.url}/?lang={language}#make")
    for link in person.page.locator("nav a").all():
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        assert person.page.evaluate("document.documentElement.scrollWidth") <= 360


def test_signing_in(person, serve, run):
    tokens = [run(f"tokens add {role} --role {role}").out.strip() for role in ("submit", "operate")]
    person.page.goto(serve("--tokens").url)
    for token, shown in zip(tokens, ("may only submit", "Make a mark"), strict=True):
        person.type("Token", token)
        person.click("Sign in")
        person.sees(shown)
    expect(person.page.locator("nav a")).to_have_count(7)
    person.click("Sign out")
    expect(person.field("Token")).to_be_visible()


def test_a_bad_template_is_a_warning(person, serve, home):
    (home / "templates" / "labels").mkdir(parents=True)
    (home / "templates" / "labels" / "mine.toml").write_text('size = "big')
    person.page.goto(f"{serve().url}/#issue")
    person.sees("mine: Cannot be used")
    expect(person.field("Labels for each")).to_contain_text("⚠ mine")
    person.type("Country", "44")
    person.sees("PM44-0001")


def test_a_lost_register_is_mended_on_the_page(person, serve, run, home):
    run("issue PM --country 44")
    (home / "markings.db").write_bytes(b"damaged" * 1000)
    person.page.goto(f"{serve('--open').url}/#make")
    person.sees("nothing is issued or printed")
    expect(person.page.locator("#register-alerts")).not_to_contain_text("markings register")
    person.page.locator("#register-alerts a").click()
    person.type("An unused block", "500-599")
    person.click("Take it")
    person.confirm("Take it")
    expect(person.page.locator("#register-alerts")).to_be_empty()


def test_practice_has_its_own_register(person, serve, run):
    server = serve()
    person.page.goto(server.url)
    person.click("Start practice")
    person.sees("Destroy these labels")
    person.type("Country", "44")
    person.click("Continue")
    person.click("Start work")
    person.sees("Country: United Kingdom")
    person.looks("practice")
    person.click("Issue these numbers…")
    (sheet,) = pdf_text(person.download(lambda: person.confirm("Issue and download")).read_bytes())
    assert "EXERCISE" in sheet
    person.go("Register")
    exported = person.download(lambda: person.click("Export for another station"))
    assert "from an exercise" in run("register import", exported).err
    assert server.get("/v1/numbers").json()["total"] == 0


def test_a_printers_check(person, serve):
    with Zebra() as printer:
        set_printers(tags=printer.settings())
        server = serve()
        person.page.goto(f"{server.url}/#queue")
        person.click("Full check")
        person.sees("Did one whole label come out")
        person.click("Yes")
        person.sees("Scan its code")
        person.scan(*printer.scanned())
        person.sees("scan: passed")
        person.looks("check")
        person.confirm("Close")
        person.sees("not every step was tried")
        assert b"incomplete" in server.get("/v1/printers/tags/check/record").content
        server.reaches(server.post("/v1/printers/tags/test").json()["id"], "done")
