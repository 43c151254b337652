"""The docs' pictures, made from real output."""

import io
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import Browser, Page, sync_playwright

import markings

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs" / "pictures"
COMMAND = [sys.executable, "-m", "markings"]
MORTUARY = """
incident = "Pisco 2027"
operator = "Day shift"
station = "Morgue 1"
numbering.block = "1-499"
page = { work = "mortuary", country = "44", scene = "A" }
printers.tags = { driver = "folder", address = "out", media = "100x62", dpi = 300 }
network = { host = "127.0.0.1", port = 0 }
"""
TEAM = """
incident = "Pisco 2027"
operator = "Day shift"
edition = "2015"
page = { work = "team", team = "AUS-1" }
"""


def pages(pdf: bytes | Path, height: int, *indexes: int) -> list[Image.Image]:
    document = pypdfium2.PdfDocument(pdf)
    chosen = [document[index] for index in indexes or range(len(document))]
    return [ImageOps.expand(page.render(scale=height / page.get_height()).to_pil(), 1, "#aab") for page in chosen]


def save(name: str, images: list[Image.Image], width: int = 1500) -> None:
    gap, x, y, places = 16, 16, 16, []
    for image in images:
        if x + image.width > width and places:
            x, y = gap, max(top + each.height for each, _, top in places) + gap
        places.append((image, x, y))
        x += image.width + gap
    size = (
        max(left + each.width for each, left, _ in places) + gap,
        max(top + each.height for each, _, top in places) + gap,
    )
    sheet = Image.new("RGB", size, "#eceef0")
    for image, left, top in places:
        sheet.paste(image, (left, top))
    sheet.quantize(128, Image.Quantize.FASTOCTREE).save(PICTURES / f"{name}.png", optimize=True)


def drawings(scratch: Path) -> None:
    guidelines, tags, signs, scripts = (
        ROOT / "samples" / f"{n}.jsonl" for n in ("guidelines", "tags", "signs", "scripts")
    )
    marks, walls = markings.check(guidelines), markings.render(guidelines)
    tag = {"kind": "tag", "id": "PM44-0025-A"}
    save("marks", [*pages(walls, 340, 6, 8, 9), *pages(markings.render(tag), 340)], 1600)
    save("walls", pages(walls, 300, *range(11)))
    save("tags", pages(markings.render(tags), 230))
    save("signs", pages(markings.render(signs), 200))
    save("scripts", pages(markings.render(scripts), 340))
    sheets = [
        markings.render(tag | {"count": 6}, sheet="avery-l7165", start=3),
        markings.render(marks[9], copies=4, sheet="avery-l7169"),
    ]
    subprocess.run([*COMMAND, "calibrate", "-o", scratch / "calibrate.pdf"], check=True)
    save("sheets", [page for pdf in (*sheets, scratch / "calibrate.pdf") for page in pages(pdf, 560)])
    save("tiles", pages(markings.render(marks[0], tile="a3"), 500, 0, 1, 2))
    save("stencils", pages(markings.render([marks[2], marks[8], marks[9]], stencil=True), 420))
    known = {"kind": "form", "id": "C-5", "rows": marks[1]["rows"], "hazards": ["Gas leak"], "triage": "B"}
    forms = [known | {"form": "triage"}, known | {"form": "report"}, known | {"form": "extrication", "number": 3}]
    save("forms", pages(markings.render(forms), 660))
    subprocess.run([*COMMAND, "kit", "--team", "AUS-1", "--worksites", "C-1", "-o", scratch / "kit"], check=True)
    save(
        "kit",
        [pages(scratch / "kit" / f"{name}.pdf", 560, 0)[0] for name in ("contents", "stencil-days", "stickers-victim")],
    )


@contextmanager
def station(browser: Browser, settings: str, *commands: str) -> Iterator[Page]:
    """A page of a new station, on which these commands have been run."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["MARKINGS_HOME"] = home
        Path(home, "markings.toml").write_text(settings, "utf-8")
        for command in commands:
            subprocess.run([*COMMAND, *shlex.split(command)], check=True, capture_output=True)
        with subprocess.Popen([*COMMAND, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
            try:
                address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
                page = browser.new_page(viewport={"width": 1200, "height": 720}, base_url=address, locale="en-GB")
                yield page
                page.close()
            finally:
                server.terminate()


def shoot(page: Page, name: str) -> None:
    page.wait_for_timeout(2500)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    ImageOps.expand(picture, 1, "#aab").quantize(256, Image.Quantize.FASTOCTREE).save(
        PICTURES / f"{name}.png", optimize=True
    )


def mortuary_screens(browser: Browser) -> None:
    with station(browser, "") as page:
        page.goto("/")
        shoot(page, "welcome")
    issue = 'issue PM --country 44 --scene A --set recovery --printer tags --field "place=Hall 2"'
    with station(browser, MORTUARY, issue, issue, 'track "Container 2" PM44-0001-A') as page:
        page.goto("/")
        page.select_option("[name=_labels]:enabled", "set:recovery")
        shoot(page, "station")
        page.goto("/#body/1")
        shoot(page, "body")
        page.goto("/#move")
        for box, text in {"place": "Container 2", "number": "PM44-0002-A"}.items():
            page.fill(f"#view [name={box}]", text)
            page.keyboard.press("Enter")
        shoot(page, "move")
        page.goto("/#source")
        for box, text in {"_name": "recovery", "key": "globalid", "folder": "inbox"}.items():
            page.fill(f"[name={box}]", text)
        page.select_option("[name=action]", "issue")
        sample = {"name": "export.csv", "mimeType": "text/csv", "buffer": b"globalid,place\na1,Hall 2\na2,Beach\n"}
        page.set_input_files("#view [name=file]", sample)
        page.wait_for_selector(".trial .labels")
        shoot(page, "source")
        page.goto("/#network")
        page.click("[data-does=open]")
        page.click("[data-does=invite]")
        page.fill("dialog [name=name]", "Phone 1")
        page.click("dialog .confirm")
        shoot(page, "invitation")


def team_screens(browser: Browser) -> None:
    commands = [
        'sites add C-5 --row "AUS-1 2 19Oct" --hazard "Gas leak" --triage B',
        "sites painted C-5",
        'sites add C-5 --row "TUR-2 3 20Oct"',
        'sites add C-6 --row "AUS-1 2 19Oct" --triage D --complete',
        "sites painted C-6",
        'sites add C-7 --row "AUS-1 2 20Oct" --hazard Asbestos --triage A',
    ]
    with station(browser, TEAM, *commands) as page:
        page.goto("/")
        shoot(page, "sites")
        page.goto("/#site/C-5")
        shoot(page, "site")


def screenshots() -> None:
    program = shutil.which("chromium") or shutil.which("google-chrome") or sys.exit("The screenshots need Chromium.")
    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=[only_loopback])
        first_ten_minutes(browser)
        mortuary_screens(browser)
        team_screens(browser)


def first_ten_minutes(browser: Browser) -> None:
    page = browser.new_page()
    page.goto((ROOT / "docs" / "first-ten-minutes.html").as_uri())
    page.pdf(path=ROOT / "docs" / "first-ten-minutes.pdf", prefer_css_page_size=True)


with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
    os.environ["MARKINGS_HOME"] = folder
    PICTURES.mkdir(exist_ok=True)
    drawings(Path(folder))
    screenshots()
