"""The guard for envelope sensors: each rule at its stated value, in every runtime. Synthetic."""

import numpy as np
import pytest
from guard_trial import first_stop
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.control.baseline import Baseline
from myowrist.control.guard import baseline_rows
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.learn.baselines import with_baselines
from support import envelopes, models
from support.runtimes import START, step
from support.scripts import sample

ROWS, ONSET, BLOCK = 80, 20, 5  # at 50 Hz
TIME = np.arange(ROWS)
NONE, FLAT, RAILED, HUM = c.FAULT_NONE, c.FAULT_FLAT, c.FAULT_RAILED, c.FAULT_HUM
# Each channel's rest, and a quarter of the way to its peak: 500 higher on average. Each ripples by
# 24 or more as it works, and an eighth of that is 3.
MEANS = (600, 700), (600, 1100), (900, 1400), (600, 1500)
BASELINES = tuple(Baseline(mean, 24, 24, 0, 0, 1) for mean in MEANS)


@pytest.fixture(scope="module")
def wearer():
    """Its mains of 60 Hz folds to 10 Hz."""
    model = models.model("envelope")
    profile = replace(model.training.profile, mains=60)
    training = replace(model.training, counts=(0, 2600), profile=profile)
    return replace(model, baselines=BASELINES, training=training)


def signal(**changed):
    counts = np.tile([600, 600, 900, 600], (ROWS, 1))
    for name, values in changed.items():
        counts[ONSET:, int(name[2]) - 1] = np.broadcast_to(values, ROWS)[ONSET:]
    return counts.astype(np.int16)


def ripple(level, mean):
    """Each block's mean is `mean`, and its mean distance from that is `level`."""
    return mean + np.resize([2, -1, -1, 1, -1], ROWS) * level * 5 // 6


RISING = 700 + 30 * TIME
CASES = {
    "perfectly still at rest": (signal(), NONE, None),
    "all channels alike": (signal(ch1=RISING, ch2=RISING, ch3=RISING, ch4=RISING), NONE, None),
    "still at a quarter of its peak": (signal(ch4=1500), NONE, None),
    "still above that": (signal(ch4=1501), FLAT, 3),
    "a weak channel, still at the usual height": (signal(ch1=1100), NONE, None),
    "that channel above it": (signal(ch1=1101), FLAT, 0),
    "two channels at once": (signal(ch1=1200, ch2=1200), c.FAULT_CHANGED, 0),
    "working, with an eighth of its ripple": (signal(ch2=ripple(4, 2000)), NONE, None),
    "working, with less": (signal(ch2=ripple(2, 2000)), FLAT, 1),
    "still at half of the lowest resting voltage": (signal(ch3=300), NONE, None),
    "still below that": (signal(ch3=299), FLAT, 2),
    "at the top of the range": (signal(ch4=4095), RAILED, 3),
    "swamped by hum": (signal(ch2=1500 + 900 * np.sin(2 * np.pi * TIME / 5 + 0.3)), HUM, 1),
}


def test_each_rule_holds_at_its_stated_value(everywhere, wearer):
    steps = [x for case in CASES.values() for x in (step(START), *sample(case[0], size=BLOCK))]
    statuses, blocks = everywhere(wearer, steps).statuses, ROWS // BLOCK
    assert len(statuses) == blocks * len(CASES)
    for at, (name, (_, fault, channel)) in enumerate(CASES.items()):
        stop = next((x for x in statuses[at * blocks :][:blocks] if x.fault), None)
        assert ((stop.fault, stop.channel) if stop else (NONE, None)) == (fault, channel), name
        assert not stop or stop.index <= ONSET + 5 * BLOCK, name


def test_rest_is_healthy_for_the_fixed_guard_too(wearer):
    assert first_stop(wearer, signal(), Control(guard="fixed")) is None


def test_a_sensor_that_clipped_in_training_may_touch_the_top(wearer):
    clipped = replace(wearer, training=replace(wearer.training, counts=(0, 4095)))
    assert device_settings(clipped, Control(), Sampling.of(clipped))[c.SET_RAIL_HIGH] > 4095


def test_hum_is_not_judged_where_it_folds_to_a_steady_level():
    model = replace(models.model("envelope"), baselines=BASELINES)  # 50 Hz mains, at 50 Hz
    assert all(row.hum_level > 4095 for row in baseline_rows(model, Control(), 12))


def test_a_fitted_guard_passes_another_session_and_stops_a_stuck_sensor():
    train, test = (envelopes.session(envelopes.cycles(n), 50, offset=40, seed=n) for n in (4, 1))
    model = with_baselines(models.model("envelope"), [train])
    counts = np.r_[test.samples, test.samples[:50]].astype(np.int16)
    counts[-50:, 2] = 1500 + np.random.default_rng(0).integers(-1, 2, 50)
    row, channel, fault = first_stop(model, counts)
    assert (fault, channel) == (FLAT, 2)
    assert len(test.samples) < row <= len(test.samples) + 5 * BLOCK
