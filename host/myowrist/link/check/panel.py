"""Checks the button and the light."""

from collections.abc import Iterator
from contextlib import suppress

from myowrist import contract as c
from myowrist.errors import LinkError
from myowrist.link.check.findings import Finding, failed, passed, skipped
from myowrist.link.check.subject import NOBODY, OLD_FIRMWARE, Heard, Subject
from myowrist.link.wire import Panel

PATIENCE = 10.0  # seconds for a press to come
RHYTHM = 3.0  # seconds in which the light shows all of a signal
_COLOURS = {1: "red", 2: "green", 3: "yellow", 4: "blue", 5: "purple", 6: "cyan", 7: "white"}
_ANY_COLOUR = c.LIGHT_RED | c.LIGHT_GREEN | c.LIGHT_BLUE


def button_and_light(subject: Subject) -> Iterator[Finding]:
    panel = subject.link.status().panel
    for name, fitted, test in (
        ("button", c.FITTED_BUTTON, _button),
        ("light", c.FITTED_LIGHT, _light),
    ):
        if not panel:
            yield skipped(name, OLD_FIRMWARE)
        elif not panel.fitted & fitted:
            yield skipped(name, f"the board has none; a control file's `{name}` gives it one")
        else:
            yield test(subject, panel)


def _panels(heard: Heard) -> list[Panel]:
    return [status.panel for status in heard.statuses if status.panel]


def _button(subject: Subject, before: Panel) -> Finding:
    """A press locks or unlocks the wrist, so the lock is put back afterwards."""

    def was_pressed(heard: Heard) -> bool:
        return any(x.pressed or x.locked != before.locked for x in _panels(heard))

    def was_let_go(heard: Heard) -> bool:
        return was_pressed(heard) and not any(x.pressed for x in _panels(heard)[-2:])

    stuck = failed("button", "it reads as held down", "wire it between its pin and ground")
    if before.pressed:
        return stuck
    try:
        if not subject.ask("button", "Next, press the board's button once, briefly."):
            return skipped("button", NOBODY)
        heard = subject.listen(PATIENCE, was_let_go)
    finally:
        with suppress(LinkError):
            if (after := subject.link.status().panel) and after.locked != before.locked:
                subject.link.order(c.ORDER_LOCK if before.locked else c.ORDER_UNLOCK)
    if not was_pressed(heard):
        remedy = "check its pin, and that it joins that pin to ground"
        return failed("button", f"no press came in {PATIENCE:g} s", remedy)
    return passed("button", "a press arrived") if was_let_go(heard) else stuck


def _light(subject: Subject, before: Panel) -> Finding:
    """Asks about what the board says that it shows, so a light that is wired inside out fails."""
    if not subject.can_ask:
        return skipped("light", NOBODY)
    beats = [panel.light & _ANY_COLOUR for panel in _panels(subject.listen(RHYTHM))]
    if not (lit := [colour for colour in beats if colour]):
        return skipped("light", "the board's signal of the moment is darkness")
    share = len(lit) / len(beats)
    rhythm = (
        "blinking"
        if 0.2 < share < 0.8
        else "nearly always lit"
        if share >= 0.8
        else "dark but for a flash"
    )
    shown = f"{rhythm} ({_COLOURS[lit[-1]]}, if it has colours)"
    if subject.ask("light", f"Is the light {shown}?"):
        return passed("light", f"it is {shown}")
    remedy = "check its pins and their order. If it is lit when it should be dark, set `light_low`"
    return failed("light", f"it should be {shown}", remedy)
