"""`calibrate --on-board`, with the real firmware behind a port. Signals are synthetic."""

import time
from types import SimpleNamespace

import myowrist
import pytest
from myowrist import contract as c
from myowrist.link.client import Link
from myowrist.link.live.routine import calibrate_on_board
from support import models, wearers
from support.wearers import SLOW, TOMORROW, acted


def test_the_host_leads_a_calibration_and_hil_proves_the_board(tmp_path, command, monkeypatch):
    def in_step_with_the_recording(link, order, stock=Link.order):
        time.sleep(max(0, 4 - link.status().index / SLOW))
        stock(link, order)

    monkeypatch.setattr(Link, "order", in_step_with_the_recording)
    model = wearers.small_model()
    model.save(flashed := tmp_path / "wrist.json")
    parts = [("rest", 8.3), ("extension", 3), ("rest", 2.6), ("flexion", 3), ("rest", 60)]
    cued = acted(*parts, shifted=TOMORROW, rate=SLOW)
    with myowrist.simulate(model, play=[models.recording(cued.astype(float), SLOW)]) as board:
        today = tmp_path / "today.json"
        done = command("calibrate", flashed, "--port", board.port, "--on-board", "-o", today)
        assert done.status == 0, done.err
        take = models.write_csv(tmp_path / "take.csv", cued[1500:1800])
        proof = myowrist.hil(model, take, port=board.port, rate=SLOW, timeout=30)
    assert "Next: extension\nHold extension now\nRelax\nNext: flexion\n" in done.out
    assert proof.windows > 10 and proof.mismatches == 0
    assert myowrist.load_model(today).pipeline.phases != model.pipeline.phases


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ([(c.SIGNAL_REFUSED, 2)], "flexion was too weak"),
        ([(c.SIGNAL_ACCEPTED, 0), (c.SIGNAL_REFUSED, 0)], "storage is full"),
        ([(c.SIGNAL_STOPPED, 3)], "a safe stop"),
        ([(c.SIGNAL_READY, 0)], "a press"),
    ],
)
def test_a_routine_that_fails_is_an_error_that_names_the_cause(ending, words):
    model, told = wearers.small_model(), [(c.SIGNAL_REFUSED, 1), (c.SIGNAL_RELAX, 0), *ending]
    statuses = (SimpleNamespace(panel=SimpleNamespace(signal=x, number=n)) for x, n in told)
    link = SimpleNamespace(info=model, placement=lambda: [0], order=id, status=statuses.__next__)
    with pytest.raises(myowrist.InputError, match=words):
        calibrate_on_board(link, model, print)
