"""The docs' commands and examples, run as they are written, and the package, installed outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from support import ROOT, tool
from support.emulators import Brother, Office, Zebra
from support.measure import image_of, pdf_text, scanned

import markings
from markings.printers.faults import REASONS

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?<!<!-- not run -->\n)^```(sh|python|toml|json)\n(.*?)^```", re.M | re.S)


def text_of(page):
    return page.read_text("utf-8")


def succeed(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name)
def test_examples_run(page, home, serve, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("no_proxy", "*")
    shutil.copytree(ROOT / "samples", "samples")
    with Zebra() as zebra, Brother("usb") as brother, Office() as office:
        swaps = {"tcp://192.0.2.7:9100": zebra, "/dev/usb/lp0": brother, "ipp://192.0.2.8/ipp/print": office}
        text = text_of(page)
        for example, printer in swaps.items():
            text = text.replace(example, printer.address)
        if page.name in ("http.md", "integrator.md"):
            tool("curl")
            text = text.replace("http://127.0.0.1:8470", serve().url)
        for language, code in BLOCK.findall(text):
            assert not re.search(r"/dev/usb|\b(tcp|usb|ipps?|https?)://(?!127\.0\.0\.1)", code)
            if language == "sh":
                succeed(tool("bash"), "-e", "-c", code)
            elif language == "python":
                succeed(sys.executable, "-c", code)
            elif language == "json":
                succeed("markings", "check", "-", input=code)
            else:
                path = home / re.match(r"# MARKINGS_HOME/(\S+)", code)[1]
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(code, "utf-8")
                succeed("markings", "issue", "PM", "--country", "33")
        if page.name == "numbers.md":
            assert zebra.scanned()[:20] == [f"PM44-{serial:04}-A" for serial in range(1, 6) for _ in range(4)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
    assert page.name == "README.md" or f"{page.name})" in text_of(PAGES[0])


def test_docs_name_every_export_reason_and_dependency():
    needs = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["dependencies"]
    wanted = {
        "library": [f"`{name}" for name in markings.__all__],
        "printers": [f"`{reason}`" for reason in REASONS],
        "licences": [re.match(r"[\w-]+", need)[0] for need in needs],
    }
    assert [n for page, names in wanted.items() for n in names if n not in text_of(ROOT / "docs" / f"{page}.md")] == []


@pytest.mark.posix
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_package_draws(source, tmp_path):
    """The dependencies are this environment's, so that no network is needed."""
    copy, site = tmp_path / "copy", tmp_path / "site"
    for folder in ("src", "fonts", "templates"):
        shutil.copytree(ROOT / folder, copy / folder)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", ".gitattributes"):
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        succeed(sys.executable, "-m", "build", "--no-isolation", copy)  # by way of the source archive
        (origin,) = (copy / "dist").glob("*.whl")
    else:
        for step in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m copy"):
            succeed(tool("git"), *step.split(), cwd=copy)
        origin = f"git+{copy.as_uri()}"
    pip = "pip install --isolated --no-index --no-deps --no-build-isolation --disable-pip-version-check --target"
    succeed(sys.executable, "-m", *pip.split(), site, origin)
    copy.rename(tmp_path / "gone")
    there = {"env": os.environ | {"PYTHONPATH": str(site)}}

    data = succeed(sys.executable, "-c", "from markings.storage.home import DATA; print(DATA)", **there)
    assert Path(data.strip()) == site / "markings" / "_data"
    succeed(site / "bin" / "markings", "tag", "PM44-0001-A", "-o", "tag.pdf", **there)
    succeed(site / "bin" / "markings", "worksite", "C-5", "--row", "AUS-1 2 19Oct", "-o", "c5.pdf", **there)
    assert scanned(image_of(Path("tag.pdf").read_bytes(), "pdf", 300 / 25.4)) == "PM44-0001-A"
    assert "C-5" in str(pdf_text(Path("c5.pdf").read_bytes()))
