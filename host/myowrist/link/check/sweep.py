"""Moves each output slowly, once the wearer agrees, and checks that the sensors do not notice."""

from collections.abc import Iterator, Sequence

import numpy as np

from myowrist import contract as c
from myowrist.control.outputs import Output, outputs_of
from myowrist.control.words import FAULTS
from myowrist.link.check.findings import Finding, failed, judged, passed, skipped
from myowrist.link.check.sensors import strengths
from myowrist.link.check.subject import NOBODY, OLD_FIRMWARE, Heard, Subject

LONGEST = 15.0  # seconds for a servo to reach an end
RUN = 0.7  # seconds each way, for an output that does not know its position
SETTLE = 1.5  # seconds before a sweep, for the arm to relax and a stop to end
STILL = 4  # statuses, of 100 ms each, with the same pulse: the servo has arrived
DISTURBED = 2  # times a channel's strength with the outputs still
_SUPPLY = (
    "give the motor a supply of its own, join the two grounds at one point, and keep its wires "
    "away from the leads"
)
_WIRING = "check its signal wire and its pin, its supply, and that it shares the board's ground"


def outputs(subject: Subject) -> Iterator[Finding]:
    if why := _why_not(subject):
        yield from (skipped(name, why) for name in ("outputs", "disturbance"))
        return
    assert subject.settings
    still, moving = subject.listen(SETTLE), list[Heard]()
    for axis, output in enumerate(outputs_of(subject.settings)):
        name = f"output {axis + 1}"
        if stop := _stop([subject.listen(0.3)]):
            yield skipped(name, f"the wrist is stopped ({stop}), and a check does not overrule it")
        else:
            moving += (legs := _sweep(subject, axis, output))
            yield _judge(subject, name, axis, output, legs)
    yield _disturbance(subject, still, moving)


def _why_not(subject: Subject) -> str:
    if not subject.info.window:
        return "without a model the board drives nothing"
    if not (subject.jogs and subject.settings):
        return OLD_FIRMWARE
    if not subject.can_ask:
        return NOBODY
    text = "Each output will move slowly both ways. Keep clear of it, and relax the arm. Move it?"
    return "" if subject.ask("sweep", text) else "the wearer said no"


def _sweep(subject: Subject, axis: int, output: Output) -> list[Heard]:
    """A stop or a restart ends it."""

    def ended(heard: Heard) -> bool:
        pulses = [status.pulses[axis] for status in heard.statuses[-STILL:]]
        arrived = output.kind == "servo" and len(pulses) == STILL and len(set(pulses)) == 1
        return arrived or bool(_stop([heard]))

    legs: list[Heard] = []
    seconds = LONGEST if output.kind == "servo" else RUN
    for action in (c.ACTION_UP, c.ACTION_DOWN, c.ACTION_HOME)[: 2 + (output.kind == "servo")]:
        if not _stop(legs):
            legs.append(subject.listen(seconds, ended, axis, action))
    return legs


def _stop(legs: Sequence[Heard]) -> str:
    if any(leg.timeline.restarts for leg in legs):
        return "a restart"
    faults = (status.fault for leg in legs for status in leg.statuses if status.fault)
    return FAULTS.get(fault, "unknown") if (fault := next(faults, 0)) else ""


def _judge(subject: Subject, name: str, axis: int, output: Output, legs: list[Heard]) -> Finding:
    if stop := _stop(legs):
        return failed(name, f"the {output.kind}'s sweep was ended by a stop: {stop}", _SUPPLY)
    pulses = [status.pulses[axis] for leg in legs for status in leg.statuses] or [0]
    low, high = min(pulses), max(pulses)
    if low == high:
        remedy = "see that no end switch is pressed, and that no calibration is under way"
        return failed(name, f"the board did not drive the {output.kind}", remedy)
    text = f"the {output.kind} went from {output.show(high)} to {output.show(low)}"
    # Only the wearer can know: nothing tells the board that a motor turned.
    if subject.ask("moved", f"Did {name} move smoothly, both ways?"):
        return passed(name, text, lowest=low, highest=high)
    remedy = f"{_WIRING}. If it strained at an end, narrow its travel. A callback replaces it"
    return failed(name, f"{text}, but did not move as it should", remedy, lowest=low, highest=high)


def _disturbance(subject: Subject, still: Heard, moving: list[Heard]) -> Finding:
    if not (moving := [leg for leg in moving if leg.blocks]):
        return skipped("disturbance", "nothing moved")
    if stop := _stop(moving):
        return failed("disturbance", f"moving caused a stop: {stop}", _SUPPLY)
    envelope = subject.sensors.signal == "envelope"
    most = np.max([strengths(leg, envelope) for leg in moving], axis=0)
    ratios = most / strengths(still, envelope)
    worst = int(ratios.argmax())
    text = f"while an output moves, ch{worst + 1} is at most {ratios[worst]:.1f} times as strong"
    remedy = f"if the arm was relaxed, {_SUPPLY}" * bool(ratios[worst] > DISTURBED)
    return judged("disturbance", text, remedy, ratios=ratios.round(2).tolist())
