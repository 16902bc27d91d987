"""The host's JOG, on every runtime, against protocol.md. The signals are synthetic, at 1 kHz."""

import numpy as np
import pytest
from myowrist import contract as c
from support import models
from support.scripts import ask, sample

REST = models.emg(models.strengths("rest"), 4000, 1).astype(np.int16)
FLEXION = models.emg(models.strengths("flexion"), 2000, 2).astype(np.int16)


def jogged(action, counts, axis=0):
    """With a host that asks again every 400 ms."""
    pieces = np.split(counts, range(400, len(counts), 400))
    return [x for piece in pieces for x in ask(c.ASK_JOG, [axis, action]) + sample(piece)]


def pulses(heard):
    """One for each 100 ms."""
    return np.array([status.pulse for status in heard.statuses])


@pytest.mark.parametrize(("action", "end"), [(c.ACTION_UP, 2000), (c.ACTION_DOWN, 1000)])
def test_it_goes_slowly_to_the_end_of_the_travel(everywhere, action, end):
    """A fifth of the way from 100 to 1000 us a second is 280."""
    seen = pulses(everywhere("relu", jogged(action, REST[:2800])))
    assert np.abs(np.diff(seen)).max() == pytest.approx(28, abs=1)
    assert seen[-3:].tolist() == [end] * 3 and np.abs(seen - 1500).max() == 500


def test_it_ends_half_a_second_after_the_host_goes_silent(everywhere):
    seen = pulses(everywhere("relu", ask(c.ASK_JOG, [0, c.ACTION_UP]) + sample(REST[:1000])))
    assert seen[3] < seen[4] <= seen[5] == seen[-1] and seen[5] - seen[4] <= 6


@pytest.mark.parametrize(("axis", "action"), [(0, c.ACTION_STAY), (9, c.ACTION_UP)])
def test_the_muscles_move_nothing_until_it_ends(everywhere, axis, action):
    steps = jogged(action, FLEXION[:1200], axis) + sample(FLEXION[1200:])
    seen = pulses(everywhere("relu", steps))
    assert set(seen[:13]) == {1500} and seen[-1] > 1520


def test_a_safe_stop_overrules_it(everywhere):
    counts = REST[:1600].copy()
    counts[600:, 1] = 4095
    heard = everywhere("relu", jogged(c.ACTION_UP, counts))
    assert heard.statuses[-1].fault == c.FAULT_RAILED
    assert pulses(heard)[7] == pulses(heard)[-1] > 1520


@pytest.mark.parametrize("payload", [[], [0], [0, 4]])
def test_a_malformed_one_is_refused(everywhere, payload):
    heard = everywhere("relu", ask(c.ASK_JOG, payload) + sample(REST[:200]))
    assert heard.payloads(c.SAY_REFUSED) == [bytes([c.REFUSED_MALFORMED])]
    assert set(pulses(heard)) == {1500}
