"""The docs' pictures, made from real output."""

import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import Browser, sync_playwright

import markings

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs" / "pictures"
COMMAND = [sys.executable, "-m", "markings"]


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


def screenshot() -> None:
    program = shutil.which("chromium") or shutil.which("google-chrome") or sys.exit("The screenshot needs Chromium.")
    settings = 'numbering.block = "1-499"\npage = { work = "mortuary", country = "44", scene = "A" }\n'
    settings += 'printers.tags = { driver = "folder", address = "out", media = "100x62", dpi = 300 }\n'
    Path(os.environ["MARKINGS_HOME"], "markings.toml").write_text(settings, "utf-8")
    with (
        subprocess.Popen([*COMMAND, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as driver,
    ):
        try:
            only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
            browser = driver.chromium.launch(executable_path=program, args=[only_loopback])
            first_ten_minutes(browser)
            page = browser.new_page(viewport={"width": 1240, "height": 760})
            page.goto(next(word for word in server.stdout.readline().split() if word.startswith("http")))
            page.select_option("[name=_labels]:enabled", "set:recovery")
            page.wait_for_timeout(1500)
            page.screenshot(path=PICTURES / "station.png")
        finally:
            server.terminate()


def first_ten_minutes(browser: Browser) -> None:
    page = browser.new_page()
    page.goto((ROOT / "docs" / "first-ten-minutes.html").as_uri())
    page.pdf(path=ROOT / "docs" / "first-ten-minutes.pdf", prefer_css_page_size=True)


with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
    os.environ["MARKINGS_HOME"] = folder
    PICTURES.mkdir(exist_ok=True)
    drawings(Path(folder))
    screenshot()
