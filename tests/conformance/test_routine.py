"""The board's calibration, from the long press to the verdict. Synthetic, at 1 kHz."""

import numpy as np
from myowrist import contract as c
from myowrist.control.controller import Controller
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.link import wire
from myowrist.pipeline.calibration import Calibration
from support import wearers
from support.scripts import ask, sample
from support.wearers import TOMORROW, acted, morning, pressed

PAGES = [x for page in range(9) for x in ask(c.ASK_PLACEMENT, [page])]


def record_in(heard):
    return [x for page in heard.payloads(c.SAY_PLACEMENT) for x in wire.Placement.parse(page).words]


def test_a_long_press_leads_through_a_calibration_that_is_used_at_once(everywhere):
    model, cued = wearers.model(), morning("extension", "flexion")
    flexion = acted(("rest", 1.2), ("flexion", 1.0), shifted=TOMORROW)
    start = [*sample(acted(("rest", 0.1))), *pressed(1600, after=0)]
    heard = everywhere(model, [*start, *sample(cued), *sample(flexion), *PAGES])
    panels = [(x.panel.signal, x.panel.number) for x in heard.statuses]
    steps = [now for before, now in zip([None, *panels], panels, strict=False) if now != before]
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
