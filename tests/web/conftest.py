import pytest
import tomlkit
from support import tool


@pytest.fixture(scope="module")
def chromium():
    """One browser for a file's tests. Each page has its own cookies and storage."""
    from playwright.sync_api import sync_playwright  # here, as the tests under Wine have no browser

    with sync_playwright() as driver:
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        browser = driver.chromium.launch(
            executable_path=tool("chromium", "chromium-browser", "google-chrome"), args=[only_loopback]
        )
        yield browser
        browser.close()


@pytest.fixture
def people(chromium):
    """Makes people, each with a page in Chromium, which may ask only loopback, and must log no fault."""
    from support.browser import LAPTOP, Person

    faults = []

    def person(locale="en-GB", screen=LAPTOP, **options):
        page = chromium.new_page(locale=locale, viewport=dict(zip(("width", "height"), screen, strict=True)), **options)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        own = ("http://127.0.0.1", "https://127.0.0.1", "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        return Person(page)

    yield person
    for context in chromium.contexts:
        context.close()
    assert faults == []


@pytest.fixture
def person(people):
    return people()


@pytest.fixture
def set_up(home):
    """Writes the settings of a station that has had its first visit."""

    def write(work="mortuary", *, printers=None, block="1-499", **top):
        page = {"work": work} | ({"country": "44", "scene": "A"} if work == "mortuary" else {"team": "AUS-1"})
        roll = {"tags": {"driver": "folder", "address": "out", "media": "100x62", "dpi": 203}}
        printers = roll if printers is None and work == "mortuary" else printers or {}
        settings = {"incident": "Pisco", "operator": "Day shift", "station": "Morgue 1", **top}
        tables = {"page": page, "numbering": {"block": block}, "printers": printers}
        (home / "markings.toml").write_text(tomlkit.dumps(settings | tables), "utf-8")

    return write
