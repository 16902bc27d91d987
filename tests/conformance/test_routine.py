"""The board's calibration, from the long press to the verdict. Synthetic, at 1 kHz."""

from itertools import groupby

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.controller import Controller
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.link import wire
from myowrist.pipeline.calibration import Calibration
from support import arduino, wearers
from support.scripts import ask, sample
from support.wearers import TOMORROW, acted, morning, pressed

PAGES = [x for page in range(9) for x in ask(c.ASK_PLACEMENT, [page])]
QUICK = ("c-sanitized", "micropython-64")  # one of each source


def begun():
    return [*sample(acted(("rest", 0.1))), *order(c.ORDER_CALIBRATE)]


def order(what):
    return ask(c.ASK_ORDER, [what])


def signals(heard):
    return [key for key, _ in groupby((x.panel.signal, x.panel.number) for x in heard.statuses)]


def record_in(heard):
    return [x for page in heard.payloads(c.SAY_PLACEMENT) for x in wire.Placement.parse(page).words]


def test_a_long_press_leads_through_a_calibration_that_is_used_at_once(everywhere):
    model, cued = wearers.model(), morning("extension", "flexion")
    flexion = acted(("rest", 1.2), ("flexion", 1.0), shifted=TOMORROW)
    start = [*sample(acted(("rest", 0.1))), *pressed(1600, after=0)]
    heard = everywhere(model, [*start, *sample(cued), *sample(flexion), *PAGES])
    steps = signals(heard)
    assert [signal for signal, _ in steps] == [
        c.SIGNAL_READY, c.SIGNAL_RELAX, *[c.SIGNAL_NEXT, c.SIGNAL_HOLD, c.SIGNAL_RELAX] * 2,
        c.SIGNAL_ACCEPTED, c.SIGNAL_READY,
    ]  # fmt: skip
    assert [number for signal, number in steps if signal == c.SIGNAL_HOLD] == [1, 2]
    assert {x.pulse for x in heard.statuses if x.panel.signal != c.SIGNAL_READY} == {1500}
    assert heard.statuses[-1].panel.calibrated
    assert heard.pulses[-1] > 1600

    # The host's own run of the same cues differs only by the windows at their edges.
    record, host = record_in(heard), Calibration(model.pipeline)
    for label, first, end in ("rest", 1, 3), ("extension", 4, 7), ("flexion", 9.6, 12.6):
        host.take(cued[round(1000 * first) : round(1000 * end)], model.classes.index(label))
        host.restart()
    assert host.end() is None
    assert np.abs(host.placement).max() > 40
    np.testing.assert_allclose(record[: len(host.placement)], host.placement, 0.05, 8)
    wrist = Controller(model.pipeline, device_settings(model, Control(), Sampling.of(model)))
    before = wrist.push(flexion).pulses[-1, 0]
    wrist.calibrate(record)
    wrist.switch_on(wrist.settings)
    assert before < wrist.push(flexion).pulses[-1, 0]


@pytest.mark.parametrize(
    ("made", "blamed"), [(("extension", "rest"), {2}), (("flexion", "extension"), {1, 2})]
)
def test_a_refusal_names_the_movement_and_keeps_the_old_calibration(everywhere, made, blamed):
    good, wait = morning("extension", "flexion"), acted(("rest", 1.1), shifted=TOMORROW)
    first = [*begun(), *sample(good, 0), *sample(wait, 0), *PAGES]
    again = [*order(c.ORDER_CALIBRATE), *sample(morning(*made), 0), *sample(wait), *PAGES]
    heard = everywhere(wearers.model(), [*first, *again], only=QUICK)
    signal, movement = signals(heard)[-1]
    assert signal == c.SIGNAL_REFUSED and movement in blamed
    before, after = np.split(np.array(record_in(heard)), 2)
    assert before.any() and (before == after).all()


def test_a_short_press_cancels_and_does_not_lock(everywhere):
    flexion = acted(("flexion", 1.0))
    script = [*begun(), *sample(flexion), *pressed(100), *sample(flexion)]
    heard = everywhere(wearers.model(), script, only=QUICK)
    assert signals(heard) == [(c.SIGNAL_READY, 0), (c.SIGNAL_RELAX, 0), (c.SIGNAL_READY, 0)]
    assert set(heard.pulses[:60]) == {1500} and heard.pulses[-1] > 1600
    assert not heard.statuses[-1].panel.calibrated


@pytest.mark.parametrize(("ms", "forgets"), [(5980, False), (6000, True)])
def test_a_press_of_six_seconds_goes_back_to_the_flashed_model(everywhere, ms, forgets):
    calibrated = [*begun(), *sample(morning("extension", "flexion", shifted=0.2), 0)]
    script = [*calibrated, *sample(acted(("rest", 1.1)), 0), *pressed(ms), *PAGES]
    assert any(record_in(everywhere(wearers.model(), script, only=QUICK))) != forgets


def test_a_faulty_electrode_ends_the_routine_and_no_new_one_starts(everywhere):
    counts = acted(("rest", 2.0))
    counts[500:, 2] = 0
    heard = everywhere(wearers.model(), [*begun(), *sample(counts), *order(c.ORDER_CALIBRATE)])
    assert signals(heard)[-2:] == [(c.SIGNAL_RELAX, 0), (c.SIGNAL_STOPPED, 3)]
    assert heard.payloads(c.SAY_REFUSED) == [bytes([c.REFUSED_CANNOT])]


def test_four_movements_take_under_30_s_from_the_press_to_the_verdict(everywhere):
    model = arduino.trained(profile="wearable", rate=1000, features="mav", model="lda")
    script = [*sample(acted(("rest", 0.1))), *pressed(1500, after=0)]
    heard = everywhere(model, [*script, *sample(acted(("rest", 28.4)))], only=QUICK[:1])
    assert [number for signal, number in signals(heard) if signal == c.SIGNAL_HOLD] == [1, 2, 3, 4]
    assert signals(heard)[-1][0] == c.SIGNAL_REFUSED
