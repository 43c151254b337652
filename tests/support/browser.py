"""A person at the page: mouse, keyboard and scanner, and nothing that a person has not."""

import os
import re
import time
from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

expect.set_options(timeout=30_000)
PHONE, LAPTOP = (360, 640), (1366, 650)  # what a browser has left of 1366 × 768
_WATCHING = """
addEventListener("pointerdown", (event) => event.target.matches("input:not([type]), textarea") || clicked(), true);
window.tones = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) { tones.push(this.frequency.value); start.call(this, when) };
"""
_MAIN_BUTTON_IS_IN_SIGHT = """() => {
    const front = [...document.querySelectorAll("dialog[open]")].pop() ?? document.querySelector("#view");
    const main = [...front.querySelectorAll(".primary, .danger")].find((each) => each.offsetWidth);
    if (!main) return true;
    const { left, right, top, bottom } = main.getBoundingClientRect();
    return [top + 2, bottom - 2].every((y) => main.contains(document.elementFromPoint((left + right) / 2, y)));
}"""


class Person:
    def __init__(self, page):
        self.page = page
        page.set_default_timeout(30_000)
        self.clicks = 0
        self._scanned_until = 0
        page.expose_function("clicked", self._clicked)
        page.add_init_script(_WATCHING)

    def _clicked(self):
        self.clicks += 1

    @contextmanager
    def within_clicks(self, budget):
        """A click in a box that is then typed in counts as typing."""
        self.page.evaluate("0")
        before = self.clicks
        yield
        self.page.wait_for_timeout(50)
        assert self.clicks - before <= budget

    @property
    def sounds(self):
        """The pitch of each tone that has been played."""
        return self.page.evaluate("window.tones")

    @property
    def front(self):
        """A dialog hides the page."""
        dialogs = self.page.locator("dialog[open]")
        return dialogs.last if dialogs.count() else self.page.locator("body")

    def field(self, label):
        return self.front.get_by_label(re.compile(rf"^\s*{re.escape(label)}")).locator("visible=true")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def click(self, name):
        self.button(name).last.click()

    def confirm(self, name):
        self.page.locator("dialog[open]").get_by_role("button", name=name, exact=True).click()
        expect(self.page.locator("dialog[open]")).to_have_count(0)

    def go(self, *tabs):
        for name in tabs:
            self.page.locator("nav").get_by_role("link", name=name, exact=True).last.click()

    def pick(self, choice):
        self.front.get_by_role("radio", name=choice, exact=True).check()

    def type(self, label, text):
        self.field(label).click()
        self.page.keyboard.press("Control+A")
        self.page.keyboard.insert_text(text)

    def choose(self, label, option):
        self.field(label).select_option(label=option)

    def give(self, label, path):
        with self.page.expect_file_chooser() as chooser:
            self.field(label).click()
        chooser.value.set_files(path)

    def scan(self, text, pause=0):
        """Each key has its own time, as a real scanner's has, so that a busy machine adds no pause."""
        keys = self.page.context.new_cdp_session(self.page)  # Playwright has keys for a US layout only
        self._scanned_until = start = max(time.time(), self._scanned_until + 0.5)
        for index, key in enumerate([*text, "Enter", "Enter"]):
            self._scanned_until = start + index * pause / 1000
            event = {"key": key, "timestamp": self._scanned_until}
            keys.send("Input.dispatchKeyEvent", event | {"type": "keyDown", "text": "\r" if key == "Enter" else key})
            keys.send("Input.dispatchKeyEvent", event | {"type": "keyUp"})
        keys.detach()

    def opens(self, server, view="", language="en"):
        self.page.goto("about:blank")
        self.page.goto(f"{server.url}/?lang={language}#{view}")
        expect(self.page.locator("#view > *")).to_be_visible()

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def download(self, act):
        with self.page.expect_download(timeout=30_000) as download:
            act()
        download.value.save_as(download.value.suggested_filename)
        return Path(download.value.suggested_filename)

    def looks(self, name):
        """On a phone and on a laptop. With SCREENS set to a folder, both are kept."""
        for width, height in (PHONE, LAPTOP):
            self.page.set_viewport_size({"width": width, "height": height})
            self.page.evaluate("scrollTo(0, 0)")
            if folder := os.environ.get("SCREENS"):
                self.page.wait_for_timeout(700)
                self.page.screenshot(path=Path(folder, f"{name}-{width}.png"))
            assert self.page.evaluate("document.documentElement.scrollWidth") <= width, name
            assert self.page.evaluate(_MAIN_BUTTON_IS_IN_SIGHT), (name, width)
        found = Axe().run(self.page).response["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(name, each["id"], each["nodes"][0]["html"]) for each in serious] == []
