"""Motors and analogue lines, by their pins' duties in every runtime. Synthetic, at 1 kHz."""

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.control_file import Axis, Control
from myowrist.control.controller import Controller
from myowrist.control.drives import Lines, Motor
from myowrist.control.outputs import outputs_of
from myowrist.control.settings import Sampling, device_settings
from myowrist.link import wire
from myowrist.link.messages import parse_window
from support import models
from support.runtimes import DRAIN, ENDS, STOP, step
from support.scripts import ask, feed, sample

WAYS = {"flexion": "up", "extension": "down"}
# Both axes take the same movements. A tick is 20 ms, and a duty is out of 500.
BRAKED = Control(
    ramp=0.2,
    actions=WAYS,
    motor=Motor((6, 7), duty=(0.4, 0.8), pause=0.2, idle="brake", switches=(0, 1), longest=1.5),
    second=Axis(actions=WAYS, lines=Lines((2, 3), supply=5, levels=(1.5, 1.5), slope=10)),
)
DIRECTED = Control(
    ramp=0,
    stop="limp",
    actions=WAYS,
    motor=Motor((6, 7), bridge="pwm-direction", duty=(0.5, 0.5), longest=1),
)
QUICK = ("c-sanitized", "micropython-64")  # each further build takes seconds
UP, DOWN, STILL = [0, c.ACTION_UP], [0, c.ACTION_DOWN], [0, c.ACTION_STAY]


def moving(*parts):
    signal = [models.emg(models.strengths(label), rows, rows) for label, rows in parts]
    return np.vstack(signal).astype(np.int16)


def jogging(*parts):
    """The host gives each order for so many ticks, and the test looks once after each tick."""
    orders = [order for order, ticks in parts for _ in range(ticks)]
    rows = moving(("rest", 20 * len(orders))).reshape(len(orders), 20, -1)
    return [
        x
        for order, tick in zip(orders, rows, strict=True)
        for x in (
            ask(c.ASK_JOG, order[:2])[0],
            *sample(tick, 0)[:1],
            step(ENDS, [0, sum(order[2:])]),
            step(DRAIN),
        )
    ]


def motor(heard):
    """The braking bridge's signed duty: it drives while one input is low."""
    return heard.duties[:, 0] - heard.duties[:, 1]


def test_the_host_and_the_pins_follow_the_muscles_alike(everywhere):
    counts = moving(("rest", 400), ("flexion", 1000), ("extension", 2600), ("rest", 600))
    heard = everywhere("relu", sample(counts, c.STREAM_WINDOWS), BRAKED)
    model = models.model("relu")
    settings = device_settings(model, BRAKED, Sampling.of(model))
    host = Controller(model.pipeline, settings).push(counts)
    told = [parse_window(x) for x in heard.payloads(c.TELL_WINDOW)]
    assert [list(x.pulses) for x in told] == host.pulses.tolist()
    assert [x.reason for x in told] == host.reason.tolist()

    duty, (up, down) = motor(heard), heard.duties[:, 2:].T
    assert (heard.pulses - 1500 == duty).all() and (heard.duties[:, :2].max(axis=1) == 500).all()
    running = duty[duty > 0]
    assert running.min() >= 200 and np.abs(duty).max() <= 400, "from the least duty to the most"
    assert (np.diff(running[:10]) > 0).all(), "the ramp"
    assert (duty < 0).sum() == 75, "the longest run"
    assert not (up * down).any()
    for line in up, down:  # 10 V/s is 0.2 V a tick, or 20 of the 500 that make 5 V
        assert line[line > 0][:9].tolist() == [20, 40, 60, 80, 100, 120, 140, 150, 150]
    assert np.flatnonzero(down)[0] - np.flatnonzero(up)[-1] > 5, "the pause"
    assert heard.duties[-1].tolist() == [500, 500, 0, 0]
    first, second = outputs_of(settings)
    assert (first.show(1500), first.show(1300), first.show(0)) == ("braked", "down 40 %", "off")
    assert second.show(host.pulses[:, 1].max()) == "up 1.50 V"


def test_it_pauses_before_it_reverses_and_only_then(everywhere):
    script = jogging((UP, 3), (STILL, 1), (UP, 2), (DOWN, 12), (STILL, 4), (UP, 7))
    ways = np.sign(motor(everywhere("relu", script, BRAKED))).tolist()
    assert ways == [1, 1, 1, 0, 1, 1, *[0] * 10, -1, -1, *[0] * 10, 1]


def test_only_a_reversal_begins_a_new_run(everywhere):
    script = jogging((UP, 30), (STILL, 20), (UP, 30), (DOWN, 6), (UP, 60))
    heard = everywhere("relu", script, DIRECTED, QUICK)
    pwm, direction = heard.duties[:, :2].T
    assert set(pwm) == {0, 250} and set(direction[pwm == 0]) == {c.LEVEL_KEEP}
    assert [pwm[:80].sum() / 250, pwm[86:].sum() / 250] == [50, 50]
    assert direction[pwm > 0].tolist() == [*[500] * 50, *[0] * 6, *[500] * 50]


def test_an_end_switch_stops_one_way_until_the_command_ends(everywhere):
    pressed = [*UP, c.END_UP]
    script = jogging(
        (UP, 2), (pressed, 1), (UP, 3), (STILL, 1), (UP, 1), ([*STILL, c.END_UP], 1), (pressed, 2),
        ([*DOWN, c.END_UP], 9), ([*DOWN, c.END_DOWN], 1),
    )  # fmt: skip
    ways = np.sign(motor(everywhere("relu", script, BRAKED))).tolist()
    assert ways == [1, 1, 0, 0, 0, 0, 0, 1, *[0] * 10, -1, -1, 0]


def test_the_reason_at_an_end_is_that_it_has_arrived(everywhere):
    script = [*sample(moving(("flexion", 900)), 0), step(ENDS, [0, c.END_UP])]
    heard = everywhere("relu", [*script, *ask(c.ASK_OUTCOME)], DIRECTED, QUICK)
    assert wire.Outcome.parse(*heard.payloads(c.SAY_OUTCOME)).reason == c.REASON_ARRIVED


@pytest.mark.parametrize(
    ("control", "fault", "duties"),
    [
        (BRAKED, c.FAULT_LOST, [500, 500, 0, 0]),
        (BRAKED, c.FAULT_EXCEPTION, [0, 0, 0, 0]),
        (DIRECTED, c.FAULT_LOST, [0, c.LEVEL_KEEP, 0, 0]),
    ],
)
def test_a_stop_switches_them_off_before_the_next_row(everywhere, control, fault, duties):
    script = [*sample(moving(("flexion", 900)), 0), step(STOP, [fault]), step(DRAIN)]
    heard = everywhere("relu", script, control, QUICK)
    assert heard.pulses[-2] > 1600 and heard.duties[-1].tolist() == duties


def test_no_test_moves_them_though_it_tells_what_they_would_do(everywhere):
    counts = moving(("extension", 960))
    feeds = [x for at in range(0, 960, 60) for x in feed(at, counts[at : at + 60])]
    live = sample(moving(("flexion", 900)), 0)
    script = [*live, *ask(c.ASK_BEGIN, [1]), *feeds, *ask(c.ASK_OUTCOME), *ask(c.ASK_END)]
    heard = everywhere("relu", script, BRAKED)
    assert motor(heard)[44] > 0 and (heard.duties[45:] == [500, 500, 0, 0]).all()
    assert wire.Outcome.parse(*heard.payloads(c.SAY_OUTCOME)).outputs[0].pulse < 1300
