"""The whole way in Chromium, with the demo's synthetic wearer and the real firmware."""

import csv
import tomllib
from types import SimpleNamespace

import emulators
import myowrist
import pytest
import studio_browser as b
from myowrist.control.settings import axis_rows
from playwright.sync_api import expect
from studio_browser import button, go, pulse
from support import models
from support.board import NOISE, Board
from support.live import listed
from support.need import need
from support.studio import HURRY, until
from wearable import conftest as wearable

MARKUP = "<img src=x onerror=alert(1)>"
plug_in = wearable.plug_in


@pytest.fixture(scope="module")
def browser():
    need(emulators.chromium(), "Chromium")
    with b.chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Opens a page, which must raise nothing, and ask no other place for anything."""
    problems = []

    def visit(tab):
        page, home = b.open_page(browser, "about:blank"), tab.link.partition("/?")[0]
        page.on("pageerror", lambda error: problems.append(error.stack))
        page.on("dialog", lambda dialog: problems.append(dialog.message))
        page.on("request", lambda sent: sent.url.startswith(home) or problems.append(sent.url))
        page.goto(tab.link)
        return page

    yield visit
    for context in browser.contexts:
        context.close()
    assert not problems


def press(page, name):
    """By keyboard, once the studio is free."""
    expect(button(page, name)).to_be_enabled()
    button(page, name).press("Enter")


def fill(page, values):
    for name, value in values.items():
        page.get_by_label(name).fill(str(value))


def refused(page, name, words):
    expect(page.get_by_label(name)).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".refusal")).to_have_text(words)


def done(page, step):
    return "Done" in page.get_by_role("navigation").get_by_role("link", name=step).inner_text()


def fits_a_phone(page):
    page.set_viewport_size(dict(zip(("width", "height"), b.PHONE, strict=True)))
    wide = page.evaluate("document.documentElement.scrollWidth")
    page.set_viewport_size(dict(zip(("width", "height"), b.LAPTOP, strict=True)))
    return wide <= b.PHONE[0]


def a_morning(page):
    """The electrodes have shifted. The wearer follows the light, and then locks the wrist."""
    light, says = page.locator(".light strong"), page.locator(".doing")
    page.get_by_label("Shift the electrodes").check()
    page.keyboard.down("ArrowRight")
    expect(says).to_contain_text("unlike your trials")
    page.keyboard.up("ArrowRight")
    b.follow_the_light(page)
    expect(page.get_by_text("Calibrated itself")).to_be_visible()
    expect(page.locator(".figures")).to_have_count(0)  # they were of the earlier calibration
    expect(light).to_have_text("Ready")
    page.keyboard.down("ArrowRight")
    expect(says).to_contain_text("Extension")
    button(page, "Button").click(delay=300)
    expect(light).to_have_text("Locked")
    expect(says).to_contain_text("It is locked")
    page.keyboard.up("ArrowRight")
    page.get_by_label("Shift the electrodes").uncheck()


def test_from_electrodes_to_a_proved_board(studio, visit):
    tab = studio("sim")
    tab.close()
    page = visit(tab)
    expect(page.get_by_text("Connected", exact=True)).to_be_visible()
    expect(page.get_by_text("Demo: synthetic signals")).to_be_visible()
    assert fits_a_phone(page)

    go(page, "Signal")
    expect(page.locator(".verdict")).to_have_text(["Good"] * 4)
    page.get_by_label("Try a fault").select_option("1")
    expect(page.locator(".verdict")).to_have_text(["Good", "Railed", "Good", "Good"])
    expect(page.get_by_text("fit a fresh one")).to_be_visible()
    assert fits_a_phone(page)
    page.get_by_label("Try a fault").select_option("")
    expect(page.locator(".verdict")).to_have_text(["Good"] * 4)

    go(page, "Record")
    page.get_by_role("checkbox", name="Anything else").press("Space")
    page.get_by_text("More settings").press("Enter")
    fill(page, {"Trials of each": 2, "Hold, seconds": 1.5, "Pause": 0, "Countdown": 0})
    press(page, "Start recording")
    expect(page.locator(".cue .word")).not_to_be_empty()
    until(lambda: tab.state["trials"]["list"])
    page.reload()
    expect(page.get_by_text("Saved 6 trials")).to_be_visible()
    assert [row["label"] for row in listed(tab.folder)] == ["rest", "flexion", "extension"] * 2
    assert {row["subject"] for row in listed(tab.folder)} == {"synthetic"}
    press(page, "synthetic_flexion_2.csv, trial 2")
    press(page, "Record it again")
    expect(page.locator(".cue.hold .word")).to_have_text("Flexion")
    assert page.locator(".cue .word").bounding_box()["height"] > 120
    expect(button(page, "synthetic_flexion_2.csv, set aside")).to_be_visible()
    assert fits_a_phone(page)

    go(page, "Train")
    press(page, "Train")
    expect(page.locator(".score")).to_be_visible()
    model = myowrist.load_model(tab.folder / "model.json")
    expect(page.locator(".verdict-words")).to_have_text(model.score.verdict.split(". ")[0] + ".")
    followed = int(100 * model.score.right_movement + 0.5)
    expect(page.locator(".score")).to_have_text(f"{followed}%")
    expect(page.locator(".confusion .right")).to_have_count(3)
    assert model.score.accuracy > 0.9 and fits_a_phone(page)

    go(page, "Try")
    expect(page.get_by_text("The arm is at rest")).to_be_visible()
    drawing = page.locator(".wrist .hand .edge").get_attribute("d")
    assert pulse(page) == 1500 and fits_a_phone(page)
    page.keyboard.down("2")
    expect(page.get_by_text("unlike your trials")).to_be_visible()
    page.keyboard.up("2")
    expect(page.get_by_text("The arm is at rest")).to_be_visible()
    page.get_by_label("Their size").focus()
    page.keyboard.down("ArrowLeft")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".bars .decided")).to_contain_text("Flexion")
    expect(page.get_by_label("Their size")).to_have_value("0.05")
    expect(page.locator(".patterns .lit .over")).to_be_visible()
    until(lambda: pulse(page) == 2000)
    page.keyboard.up("ArrowLeft")
    assert page.locator(".wrist .hand .edge").get_attribute("d") != drawing
    page.get_by_label("Targets").fill("1")
    page.get_by_label("Their size").select_option("Large")
    page.set_viewport_size(dict(zip(("width", "height"), b.PHONE, strict=True)))
    press(page, "Start the test")
    expect(button(page, "Stop")).to_be_focused()
    expect(page.locator(".wrist")).to_be_in_viewport(ratio=1)
    page.keyboard.press("Escape")
    expect(page.locator(".notice.info")).to_contain_text("before any target was finished")
    page.set_viewport_size(dict(zip(("width", "height"), b.LAPTOP, strict=True)))
    button(page, "Start the test").dblclick()
    expect(page.locator(".zone")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
    go(page, "Train")
    until(lambda: "target" not in tab.state["test"])  # nobody sees it, so it cannot be missed
    go(page, "Try")
    b.steer(page, page.get_by_text("Saved as"))
    (saved,) = (tab.folder / "target-tests").iterdir()
    (row,) = csv.DictReader(saved.read_text().splitlines())
    assert (row["start_1"], row["model"], row["simulated"]) == ("1.0", model.hash, "synthetic")
    expect(page.locator(".figures dd").first).to_have_text(
        f"{row['completed']}00%".replace("000", "0")
    )

    a_morning(page)

    go(page, "Wear")
    fill(page, {"Lower end, output 1": 1200, "Upper end, output 1": 2700})
    expect(page.get_by_text("Other settings")).to_be_visible()
    press(page, "Flash the simulated board")
    refused(page, "Upper end, output 1", "Must be at most 2600.")
    fill(page, {"Upper end, output 1": 1800, "With light effort, output 1": ""})
    press(page, "Export")
    refused(page, "With light effort, output 1", "Needs a number.")
    fill(page, {"With light effort, output 1": 100, "Home, output 1": 1300})
    press(page, "Export")
    expect(page.get_by_text("Its README")).to_be_visible()
    assert list((tab.folder / "export/arduino").rglob("*.ino"))
    assert tomllib.loads((tab.folder / "control.toml").read_text())["travel"] == [1200, 1800]
    go(page, "Try")
    expect(page.get_by_text("The board holds other settings")).to_be_visible()
    press(page, "Flash the simulated board")
    expect(page.locator("[data-axis='1'] b")).to_have_text("1300 µs")
    expect(page.locator(".figures")).to_have_count(0)  # they were of the other travel
    page.keyboard.down("ArrowLeft")
    expect(page.get_by_text("It can go no further")).to_be_visible()
    assert pulse(page) == 1800
    page.keyboard.up("ArrowLeft")
    go(page, "Wear")
    press(page, "Prove it")
    expect(page.get_by_text(", 0 mismatches")).to_be_visible()
    assert fits_a_phone(page) and done(page, "Wear")
    fill(page, {"Home, output 1": ""})
    press(page, "Save")
    expect(page.get_by_text("the simulated board runs it")).to_be_visible()
    assert not page.get_by_text("mismatches").count() and not done(page, "Wear")

    go(page, "Check")
    press(page, "Start the check")
    b.agree(page, page.get_by_text(" skipped."))
    expect(page.locator(".findings .good", has_text="Leads")).to_be_visible()
    expect(page.locator(".findings .good", has_text="Settings")).to_be_visible()
    assert fits_a_phone(page)


def test_spoilt_trials_and_movements_of_ones_own(studio, visit):
    with Board(NOISE.copy()) as board:
        tab = studio(board.port)
        tab.close()
        page = visit(tab)
        go(page, "Record")
        fill(page, {"Another movement": "n/a"})
        press(page, "Add")
        refused(
            page,
            "Another movement",
            "'n/a' reads as a missing value in a table; choose another name.",
        )
        fill(page, {"Another movement": "Pronto a stringere"})
        press(page, "Add")
        expect(
            page.locator(".movement", has_text="Pronto").locator("[data-pose='']")
        ).to_be_visible()
        fill(page, {"Trials of each": -2, "Wearer's name": "Ann", "Hold, seconds": 30})
        expect(page.locator(".total")).not_to_contain_text("trial")
        press(page, "Start recording")
        refused(page, "Trials of each", "Must be from 1 to 1000.")
        press(page, "Record one trial of Pronto a stringere")
        row = until(lambda: tab.session.cued and board.row)
        until(lambda: board.row > row + 2000)
        board.signal[:, 2] = 4095
        expect(page.locator(".cue.paused .word")).to_have_text("Electrode 3")
        board.signal[:, 2] = NOISE[:, 2]
        expect(page.locator(".notice.warn")).to_have_text(
            "Saved 1 trial. Set 1 trial aside as spoilt."
        )

        tab = studio(board.port)
        page = visit(tab)
        go(page, "Record")
        expect(page.get_by_label("Wearer's name")).to_have_value("Ann")
        expect(page.get_by_label("spoilt: electrode 3 railed")).to_be_visible()
        press(page, "Rename or remove Pronto a stringere")
        fill(page, {"New name of": "Stringere"})
        press(page, "Rename")
        press(page, "Rename or remove Stringere")
        assert [(x["label"], x["subject"]) for x in listed(tab.folder)] == [("Stringere", "Ann")]
        press(page, "Remove")
        expect(page.locator(".movement", has_text="tringere")).to_have_count(0)
        until(lambda: not listed(tab.folder))
        assert len([*tab.folder.glob("ann_*.csv")]) == 2


def test_choosing_a_port_installing_the_recorder_and_flashing(
    studio,
    visit,
    plug_in,
    arm,
    tmp_path,
    monkeypatch,
):
    """On a mock board that has only MicroPython, beside another that runs released firmware."""
    model = models.model("tree")
    model.save(arm / "model.json")
    models.write_csv(arm / "x.csv", models.emg([50] * 4, 1400, 0))
    (arm / "manifest.csv").write_text("file,rate\nx.csv,1000\n")
    with plug_in(tmp_path / "board") as port, Board() as other:
        ports = {other.port: "Another", port: "Board in FS mode"}
        found = [SimpleNamespace(device=x, description=ports[x], vid=1) for x in ports]
        monkeypatch.setattr("myowrist.studio.steps.connect.usb_ports", lambda: found)
        tab = studio("auto", timeout=0.5)
        page = visit(tab)
        ours = page.locator(".port", has_text="FS mode")
        ours.get_by_role("button", name="Connect").click()
        expect(page.get_by_role("alert")).not_to_contain_text("myowrist flash")
        tab.session.timeout = 60
        ours.get_by_role("button", name="Install the recorder").click()
        expect(page.get_by_text("xiao-rp2040 is ready to record")).to_be_visible()
        assert not other.asked and until(lambda: tab.session.rig.reading).stop == "no model"
        go(page, "Wear")
        expect(page.get_by_text("Not on it yet")).to_be_visible()
        fill(page, {"Lower end, output 1": 1200, "Upper end, output 1": 1600})
        press(page, "Flash the board")
        expect(page.get_by_text("Runs this model", exact=True)).to_be_visible()
        assert axis_rows(tab.session.rig.settings)[0][:2] == (256 * 1200, 256 * 1600)
        press(page, "Prove it")
        expect(page.get_by_text(", 0 mismatches")).to_be_visible()
        fill(page, {"Upper end, output 1": 1700})
        press(page, "Save")
        expect(page.get_by_text("Saved as")).to_be_visible()
        expect(page.get_by_text("Other settings")).to_be_visible()
        assert "flash it first" in tab.refusal("target_test")["text"] and not done(page, "Wear")


@pytest.fixture
def wearer(request, synthetic):
    """One real person's recordings where they are to hand, as no browser test may skip."""
    try:
        data, person = request.getfixturevalue("data") / "wrist", "s1"
    except pytest.skip.Exception:
        data, person = synthetic, "synthetic1"
    return {"play": myowrist.read_recordings(data, where={"subject": person}), "data": data}


def steers(page):
    """Each movement starts, and is then followed for most of a second of the board's time."""
    keys = {"Flexion": "Left", "Extension": "Right", "Pronation": "Up", "Supination": "Down"}
    for movement, key in keys.items():
        page.keyboard.down(f"Arrow{key}")
        expect(page.locator(".doing strong")).to_have_text(movement)
        said = b.watch(page, ".doing strong", rows=500)
        assert said.count(movement) > 0.8 * len(said), (movement, said)
        page.keyboard.up(f"Arrow{key}")
        expect(page.get_by_text("The arm is at rest")).to_be_visible()


def test_a_recorded_wearer_steers_before_and_after_recalibrating(studio, visit, wearer, arm):
    (arm / "control.toml").write_text("[second]\nslowest = 20\nfastest = 20\n")
    tab = studio("sim", **wearer)
    tab.start("record", plan={"labels": ["rest", "flexion"], **HURRY})
    until(lambda: tab.state["trials"]["list"])
    tab.ask("stop")
    tab.close()
    first = visit(tab)
    press(first, "Skip to the moving wrist")
    expect(first.get_by_text("The arm is at rest")).to_be_visible()
    steers(first)
    go(first, "Wear")
    press(first, "Recalibrate")
    expect(first.get_by_text("in use")).to_be_visible()
    helped = myowrist.load_model(arm / "calibrated.json").score.helped
    expect(first.locator(".notice.good" if helped else ".notice.warn").first).to_contain_text(
        "in use"
    )
    go(first, "Train")
    in_use = first.get_by_label("calibrated.json" if helped else "model.json", exact=True)
    expect(in_use).to_contain_text("On the boardIn use")
    go(first, "Try")
    steers(first)

    # A second tab shows the same, and a key ends with the tab that held it.
    second = visit(tab)
    go(second, "Try")
    start = tab.session.rig.reading.pulses[1]
    first.keyboard.down("ArrowUp")
    until(lambda: pulse(second, axis=2) > start + 10)
    expect(second.locator(".doing")).to_contain_text("Pronation")
    first.close()
    expect(second.get_by_text("The arm is at rest")).to_be_visible()
    rig = tab.session.rig
    before = rig.reading
    until(lambda: rig.reading.time > before.time + 1)
    assert rig.reading.pulses == before.pulses and before.pulses[1] < 2000
    tab.start("place_electrodes", loose=2)
    expect(second.get_by_role("alert")).to_contain_text("Stopped: railed. Electrode 3")


def test_labels_and_file_names_stay_text(studio, visit, synthetic, tmp_path):
    (arm := tmp_path / "arm").mkdir()
    (arm / f"{MARKUP}.csv").write_bytes((synthetic / "synthetic1/rest_1.csv").read_bytes())
    (arm / "manifest.csv").write_text(f"file,label,rate\n{MARKUP}.csv,{MARKUP},1000\n")
    page = visit(studio())
    expect(page.get_by_text("Plug a board in")).to_be_visible()
    go(page, "Record")
    expect(page.locator(".movement strong", has_text=MARKUP)).to_be_visible()
    page.get_by_title(f"{MARKUP}.csv").click()
    expect(page.get_by_role("dialog").get_by_role("heading")).to_have_text(f"{MARKUP}.csv")
    assert page.locator("img").count() == 1  # the logo


def test_no_figure_of_a_report_lies_off_a_phones_screen(browser, model, synthetic, tmp_path):
    report = tmp_path / "report.html"
    myowrist.evaluate(model, synthetic, where=["subject=synthetic3"], report=report)
    page = browser.new_page(viewport={"width": 360, "height": 740})
    page.goto(report.as_uri())
    expect(page.get_by_text("Delay to start")).to_be_visible()
    edges = page.locator("td, th, img").evaluate_all("x => x.map(e => e.getBoundingClientRect())")
    page.close()
    assert max(edge["right"] for edge in edges) <= 360 - 12
