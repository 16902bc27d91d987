"""Drives the studio in Chromium as a user would, for the tests, screenshots and benchmark."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import emulators
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

LAPTOP, PHONE = (1280, 800), (390, 844)
PATIENCE = 180  # seconds, for a machine that is busy with other work
# The key that moves each axis's marker to the left, and the one that moves it to the right.
KEYS = {1: ("ArrowLeft", "ArrowRight"), 2: ("ArrowUp", "ArrowDown")}
ARROWS = dict(
    zip(("flexion", "extension", "pronation", "supination"), KEYS[1] + KEYS[2], strict=True)
)
_GAPS = """() => [...document.querySelectorAll(".track:has(.zone)")].map((track) => {
    const read = (name, key) => Number(track.querySelector(name).style.getPropertyValue(key));
    return (read(".zone", "--at") - read(".marker", "--at")) / read(".zone", "--width");
})"""

_WATCH = """async ([selector, rows]) => {
    const row = () => Number(document.getElementById("app").dataset.sample);
    const [seen, end, deadline] = [[], row() + rows, Date.now() + 60000];
    while (row() < end && Date.now() < deadline) {
        seen.push(document.querySelector(selector).textContent);
        await new Promise((resolve) => setTimeout(resolve, 30));
    }
    return seen;
}"""


@contextmanager
def chromium() -> Iterator[Browser]:
    """The system's own, so that Playwright downloads nothing."""
    command = emulators.chromium()
    if command is None:
        raise SystemExit("Chromium is not installed; `python3 tools/emulators.py` fetches it")
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=command[0], args=["--disable-gpu"])
        try:
            yield browser
        finally:
            browser.close()


def open_page(browser: Browser, link: str, **options: Any) -> Page:
    page = browser.new_page(viewport={"width": LAPTOP[0], "height": LAPTOP[1]}, **options)
    page.set_default_timeout(1000 * PATIENCE)
    page.goto(link)
    return page


def go(page: Page, step: str) -> None:
    page.get_by_role("navigation").get_by_role("link", name=step).click()
    expect(page.locator(f"main.{step.lower()}")).to_be_visible()


def button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=name, exact=True)


def pulse(page: Page, axis: int = 1) -> int:
    return int(page.locator(f"[data-axis='{axis}'] b").inner_text().split()[0])


def gaps(page: Page) -> list[float]:
    """For each axis, how far the target lies to the right of the wrist, in target widths."""
    return page.evaluate(_GAPS)


def steer(page: Page, until: Locator) -> None:
    """Steers the demo's wrist to each target by the arrow keys, until that element shows."""
    deadline = time.monotonic() + PATIENCE
    while not until.count():
        if time.monotonic() > deadline:
            raise TimeoutError("the target test did not end")
        off = [(axis, gap) for axis, gap in enumerate(gaps(page), 1) if abs(gap) > 0.45]
        for axis, gap in off[:1]:
            page.keyboard.press(KEYS[axis][gap > 0], delay=min(600, 180 + 180 * abs(gap)))
        page.wait_for_timeout(400)


def watch(page: Page, selector: str, rows: int) -> list[str]:
    """An element's text, again and again, while the board samples so many rows."""
    return page.evaluate(_WATCH, [selector, rows])


def lights(page: Page) -> Iterator[str]:
    """Starts a calibration by the demo's button, and yields each movement as it is held."""
    light = page.locator(".light strong")
    button(page, "Button").focus()
    page.keyboard.down("Enter")
    expect(light).to_have_text("Relax")
    page.keyboard.up("Enter")
    while True:
        expect(light).to_have_text(re.compile("Hold|Accepted|Refused"))
        if not (said := light.inner_text()).startswith("Hold"):
            assert said == "Accepted", page.locator(".light").inner_text()
            return
        page.keyboard.down(key := ARROWS[said.removeprefix("Hold ")])
        yield said
        expect(light).not_to_have_text(said)
        page.keyboard.up(key)


def follow_the_light(page: Page) -> None:
    for _ in lights(page):
        pass


def agree(page: Page, until: Locator) -> None:
    """Says yes to the check's questions, until that element shows."""
    yes = page.locator("main .question + .row .primary")
    while True:
        expect(yes.or_(until)).to_be_visible()
        if until.count():
            return
        asked = page.locator(".question").inner_text()
        yes.click()
        expect(page.get_by_text(asked, exact=True)).to_have_count(0)
