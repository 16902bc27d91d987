"""Try: the target test, scored from the firmware's own pulses, and the demo's button."""

import queue
import threading
import time
from typing import Annotated, Any

from msgspec import Meta

from myowrist import contract as c
from myowrist.errors import require
from myowrist.files import csv_text, write_atomically
from myowrist.link.live.readings import Reading
from myowrist.studio import contents, standing
from myowrist.studio.cueing import PATIENCE
from myowrist.studio.project import TESTS
from myowrist.studio.session import Outcome, Session
from myowrist.studio.target_test import DWELL, TargetTest, summary

Targets = Annotated[int, Meta(ge=1, le=100)]
Tolerance = Annotated[float, Meta(ge=0.01, le=0.2)]


def target_test(session: Session, targets: Targets = 6, tolerance: Tolerance = 0.05) -> None:
    rig, model, held = session.connected(), session.trained(), standing.held(session)
    require(held != "other model", "the board runs another model; flash this one first")
    require(held == "current", "the board may hold other settings than these; flash it first")
    axes = session.state["control"]["axes"]
    movable = [
        number
        for number, axis in enumerate(axes[: len(rig.reading.pulses) if rig.reading else 1])
        if axis["kind"] == "servo" and (not model.classes or {"up", "down"} <= {*axis["actions"]})
    ]
    require(movable, "the test needs a servo that one movement turns up and another down")
    earlier = len([*session.project.path(TESTS).glob("*.csv")])  # so that each test differs
    test = TargetTest(targets, tolerance, movable, seed=earlier)
    wearer = session.electrodes.wearer.name if session.electrodes else ""
    facts = {"model": model.hash, "board": csv_text(rig.info.board), "simulated": csv_text(wearer)}
    facts |= {"version": "1"} | standing.tested_with(session)

    def work() -> Outcome:
        readings, stopped = queue.SimpleQueue[Reading](), threading.Event()
        session.on_stop(stopped.set)
        session.publish(test=_shown(test))
        session.project.writable()
        path = session.project.new_path(f"{TESTS}/{time.strftime('%Y-%m-%d_%H-%M-%S')}", ".csv")
        session.listener, watched = readings.put, time.monotonic()
        try:
            while not (test.over or stopped.is_set()) and session.rig is rig:
                if standing.tested_with(session).items() - facts.items():
                    break  # the board has calibrated itself
                if session.watching("try"):
                    watched = time.monotonic()
                elif time.monotonic() - watched > PATIENCE:
                    break
                else:
                    test.unseen()
                try:
                    reading = readings.get(timeout=0.2)
                except queue.Empty:
                    continue
                done = len(test.done)
                test.advance(reading.time, _position(reading, axes, test))
                if len(test.done) > done:
                    write_atomically(path, test.as_csv(facts))
                session.publish(test=_shown(test))
        finally:
            session.listener = None
            contents.refresh(session)
            session.publish(test=None)
        if not test.done:
            return Outcome("info", "The test ended before any target was finished.")
        return Outcome("info", f"{'' if test.over else 'The test ended early. '}Saved as {path}")

    session.start("test", "Target test", work, about=("model", "control", "board"))


def press(session: Session, down: bool) -> None:
    """Works the simulated board's button. A real board has its own."""
    require(session.electrodes, "only the demo's button can be pressed from here")
    order = c.ORDER_PRESS if down else c.ORDER_RELEASE
    session.connected().monitor.receiver.ask(lambda link: link.order(order))


def _position(reading: Reading, axes: list[dict[str, Any]], test: TargetTest) -> tuple[float, ...]:
    """A limp servo gets no pulse, and stays where it was. No other output has a position."""
    before = test.attempt.at if test.attempt else (0.5,) * len(axes)
    return tuple(
        (pulse - axis["travel"][0]) / (axis["travel"][1] - axis["travel"][0])
        if pulse and axis["kind"] == "servo"
        else was
        for pulse, axis, was in zip(reading.pulses, axes, before, strict=False)
    )


def _shown(test: TargetTest) -> dict[str, Any]:
    shown = {"targets": test.targets, "tolerance": test.tolerance, **summary(test.rows())}
    if attempt := test.attempt:
        held = 0.0 if attempt.entered is None else (attempt.now - attempt.entered) / DWELL
        left = max(0, round(attempt.began + attempt.timeout - attempt.now))
        shown |= {"target": attempt.target, "inside": attempt.entered is not None}
        shown |= {"held": round(held, 2), "left": left}
    return shown


COMMANDS = (target_test, press)
