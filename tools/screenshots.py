"""Remakes the manual's screenshots, by taking the demo through every step.

usage: python tools/screenshots.py            writes docs/images/*.png
       python tools/screenshots.py --all DIR  also each step at phone width and in the dark
"""

import argparse
import base64
import io
import os
import re
import tempfile
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import myowrist
from myowrist.studio.app import open_studio
from PIL import Image
from playwright.sync_api import Page, expect
from studio_browser import (
    KEYS,
    LAPTOP,
    PHONE,
    agree,
    button,
    chromium,
    gaps,
    go,
    lights,
    open_page,
    steer,
)

IMAGES = Path(__file__).resolve().parents[1] / "docs/images"
MANUAL = {"try": "studio", "signal": "studio-signal", "cue": "studio-cue"}
MANUAL |= {"record": "studio-record", "train": "studio-train", "wear": "studio-wear"}
MANUAL |= {"morning": "studio-morning"}


def tour(page: Page) -> Iterator[str]:
    """Yields a name whenever the page shows something worth a picture."""
    expect(page.get_by_text("Connected", exact=True)).to_be_visible()
    yield "connect"
    button(page, "Skip to the moving wrist").click()
    expect(page.locator(".wrist")).to_be_visible()
    go(page, "Train")
    yield "train"
    go(page, "Signal")
    for key in ("ArrowLeft", "ArrowRight", "ArrowLeft"):
        page.wait_for_timeout(700)
        page.keyboard.press(key, delay=900)
    yield "signal"
    page.get_by_label("Try a fault").select_option("1")
    expect(page.get_by_text("Electrode 2 is")).to_be_visible()
    yield "fault"
    page.get_by_label("Try a fault").select_option("")
    go(page, "Record")
    yield "record"
    page.locator("button.trial").nth(4).click()
    expect(page.get_by_role("dialog")).to_be_visible()
    yield "trial"
    button(page, "Close").click()
    go(page, "Try")
    page.get_by_label("Their size").select_option("Large")
    button(page, "Start the test").click()
    steer(page, page.get_by_text("Target 3 of"))
    expect(page.locator(".zone").first).to_be_visible()
    page.keyboard.down(key := KEYS[1][gaps(page)[0] > 0])
    expect(page.locator(".doing")).to_contain_text("Effort")
    yield "try"
    page.keyboard.up(key)
    page.keyboard.press("Escape")
    expect(button(page, "Start the test")).to_be_visible()
    page.get_by_label("Shift the electrodes").check()
    for asked in lights(page):
        if asked == "Hold extension":
            page.wait_for_timeout(700)
            yield "morning"
    go(page, "Wear")
    button(page, "Prove it").click()
    expect(page.get_by_text("0 mismatches")).to_be_visible()
    yield "wear"
    go(page, "Check")
    button(page, "Start the check").click()
    agree(page, page.get_by_text(" skipped."))
    yield "check"
    go(page, "Record")
    page.get_by_label("Hold, seconds").fill("9")
    button(page, "Start recording").click()
    expect(page.locator(".cue.hold .word")).to_have_text("Flexion")
    page.wait_for_timeout(1500)
    yield "cue"
    page.get_by_label("Try a fault").select_option("1")
    expect(page.locator(".cue.paused")).to_be_visible()
    yield "paused"


def save(page: Page, path: Path, whole: bool = False) -> None:
    """With a palette, which makes the file a third of the size."""
    image = Image.open(io.BytesIO(page.screenshot(full_page=whole))).convert("RGB")
    path.parent.mkdir(parents=True, exist_ok=True)
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(path, optimize=True)


def save_every_way(page: Page, stem: Path) -> None:
    whole = not page.get_by_role("dialog").count()
    for (width, height), dark in product((PHONE, LAPTOP), (True, False)):
        page.set_viewport_size({"width": width, "height": height})
        page.emulate_media(color_scheme="dark" if dark else "light")
        page.wait_for_timeout(150)
        save(page, Path(f"{stem}-{width}-{'dark' if dark else 'light'}.png"), whole)


def save_decisions(path: Path) -> None:
    """The report's plot, for a synthetic wearer with one movement that was never taught."""
    data, wearer = myowrist.write_synthetic("synthetic"), "subject=synthetic1"
    model = myowrist.train(data, where=[wearer, "trial=1", "label=rest,flexion,extension"])
    tested = [wearer, "trial=2", "label=rest,flexion,extension,supination"]
    myowrist.evaluate(model, data, where=tested, report="report.html")
    html = Path("report.html").read_text("utf-8")
    (image,) = re.findall(r'<img[^>]*alt="Decisions against time"[^>]*>', html)
    path.write_bytes(base64.b64decode(re.findall(r'base64,([^"]*)', image)[0]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--all", type=lambda text: Path(text).resolve(), metavar="DIR")
    every = parser.parse_args().all
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)  # so that the page names its folder as a user's would
        with warnings.catch_warnings(action="ignore", category=myowrist.MyowristWarning):
            save_decisions(IMAGES / "decisions.png")
        with open_studio(Path("demo-arm"), port="sim") as studio, chromium() as browser:
            page = open_page(browser, studio.link)
            page.on("pageerror", lambda error: print(error.stack))
            for name in tour(page):
                page.mouse.move(0, 0)
                page.evaluate("scrollTo(0, 0)")
                if name in MANUAL:
                    save(page, IMAGES / f"{MANUAL[name]}.png", whole=name in ("train", "morning"))
                if every and name != "morning":  # which would not wait
                    save_every_way(page, every / name)


if __name__ == "__main__":
    main()
