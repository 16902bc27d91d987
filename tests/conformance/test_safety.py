"""Each safety rule of servos.md and guard.md, on both sides of its stated value.

Runtimes that agree can all be wrong, so every expected number here is from the docs. The signals
are synthetic, at 1 kHz, and the model has the fixed guard.
"""

import re

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.settings import Control
from myowrist.link.messages import parse_window
from myowrist.pipeline.stream import Stream
from support import models, runtimes
from support.runtimes import MISSED, START, STOP, step
from support.scripts import Heard, ask, feed, sample

TIME = np.arange(600)
NONE, FLAT, RAILED, HUM = c.FAULT_NONE, c.FAULT_FLAT, c.FAULT_RAILED, c.FAULT_HUM


def moving(label, rows, effort=1.0):
    return models.emg(effort * models.strengths(label), rows, rows).astype(np.int16)


def swinging(size, period=2):
    """A square wave. With a period of 20 rows it is hum."""
    return 2048 + size * np.where(TIME % period < period / 2, 1, -1)


def on_rail(count, rows):
    """For so many rows of each block."""
    return np.where(rows > TIME % 100, count, swinging(50))


def partly_hum(share):
    """At a level of 400, with this share of it at the mains frequency."""
    return 2048 + (swinging(400, 20) - 2048) * np.where(50 * (1 - share) > TIME % 100, -1, 1)


FIXED_GUARD = {
    "a span of 1": (2048 + TIME % 2, FLAT),
    "a span of 2": (swinging(1), NONE),
    "25 ms on the top rail": (on_rail(4095, 25), RAILED),
    "less on the top rail": (on_rail(4095, 24), NONE),
    "25 ms on the bottom rail": (on_rail(0, 25), RAILED),
    "less on the bottom rail": (on_rail(0, 24), NONE),
    "clipped for three rows in four": (np.where(TIME % 4, 4095, 2048), NONE),
    "clipped for four in five": (np.where(TIME % 5, 4095, 2048), RAILED),
    # 1 % of 4096 is 41 counts.
    "within 1 % of the top": (on_rail(4095 - 41, 90), RAILED),
    "further from the top": (on_rail(4095 - 42, 90), NONE),
    "within 1 % of the bottom": (on_rail(41, 90), RAILED),
    "further from the bottom": (on_rail(42, 90), NONE),
    "hum of 5 %": (swinging(205, 20), HUM),
    "less hum": (swinging(204, 20), NONE),
    # The first block listens for 50 Hz, and the second for 60.
    "hum for 3 blocks": (np.where(TIME < 300, swinging(400, 20), swinging(9)), HUM),
    "hum for 2 blocks": (np.where(TIME < 200, swinging(400, 20), swinging(9)), NONE),
    "hum heard a block late": (np.where(TIME // 100 % 5, swinging(400, 20), swinging(9)), HUM),
    "hum on and off": (np.where(TIME % 300 < 200, swinging(400, 20), swinging(9)), NONE),
    "mostly hum": (partly_hum(0.8), HUM),
    "only partly hum": (partly_hum(0.6), NONE),
}  # fmt: skip


def test_the_fixed_guard(everywhere):
    steps = []
    for values, _ in FIXED_GUARD.values():
        counts = moving("rest", len(TIME))
        counts[:, 2] = values
        steps += [step(START), *sample(counts, 0, 100), *ask(c.ASK_STATUS)]
    found = [status.last_fault for status in everywhere("relu", steps).statuses]
    expected = {name: fault for name, (_, fault) in FIXED_GUARD.items()}
    assert dict(zip(FIXED_GUARD, found, strict=True)) == expected


def test_every_channel_is_guarded_and_the_first_bad_one_is_named(everywhere):
    steps = []
    for dead in [0], [1], [2], [3], [1, 3]:
        counts = moving("rest", 100)
        counts[:, dead] = 2048
        steps += [step(START), *sample(counts, size=100)]
    assert [status.channel for status in everywhere("relu", steps).statuses] == [0, 1, 2, 3, 1]


@pytest.mark.parametrize("angles", [(-5, 5), (5, -5)])
def test_an_angle_beyond_the_range_takes_the_servo_to_its_end_and_no_further(everywhere, angles):
    counts = np.vstack([models.emg([250, 10], 1600, 0), models.emg([10, 250], 2400, 1)])
    estimates = Stream(models.model("angle").pipeline).run(counts.astype(np.int16)).result("angle")
    assert estimates.max() > 200 and estimates.min() < -200
    pulses = everywhere("angle", sample(counts, 0), Control(angles=angles)).pulses
    assert (pulses[79], pulses[-1]) == ((2000, 1000) if angles[0] < 0 else (1000, 2000))
    assert (pulses.min(), pulses.max()) == (1000, 2000)
    assert np.abs(np.diff(pulses)).max() == 1000 * 0.02


def test_no_window_spans_lost_rows(everywhere):
    before, after = moving("flexion", 700), moving("extension", 1000)
    steps = [*sample(before, 0), step(MISSED, [7, 0]), *sample(after, c.STREAM_WINDOWS)]
    told = [parse_window(x) for x in everywhere("relu", steps).payloads(c.TELL_WINDOW)]
    fresh = Stream(models.model("relu").pipeline).run(after)
    assert [x.index - 707 for x in told] == [500, 625, 750, 875, 1000]
    assert [[x.raw, x.decision, x.confidence, x.effort] for x in told] == fresh.rows[:, :4].tolist()


def test_late_rows_stop_nothing_and_nor_do_rows_lost_during_a_test(everywhere):
    late = everywhere("relu", [step(MISSED, [0, 9]), *ask(c.ASK_STATUS)]).statuses[0]
    assert (late.late, late.last_fault) == (9, NONE)
    steps = [*ask(c.ASK_BEGIN, [0]), step(MISSED, [5, 0]), *ask(c.ASK_STATUS)]
    assert everywhere("relu", steps).statuses[0].last_fault == NONE


@pytest.mark.parametrize(("window", "clean"), [(200, 500), (1000, 1100)])
def test_a_stop_ends_after_half_a_second_and_more_than_a_window(everywhere, window, clean):
    counts = moving("rest", 1900)
    counts[100:200, 0] = counts[400:500, 1] = 2048  # the second fault starts the wait afresh
    model = models.changed(models.model("relu"), window=window)
    stopped = [x.index for x in everywhere(model, sample(counts, size=100)).statuses if x.fault]
    assert stopped == list(range(200, 500 + clean, 100))


def test_the_servo_stops_with_the_window_that_ends_the_movement(everywhere):
    counts = np.vstack([moving("flexion", 750, 0.7), moving("rest", 1000)])
    heard = everywhere("relu", sample(counts, c.STREAM_WINDOWS))
    told = [parse_window(x) for x in heard.payloads(c.TELL_WINDOW)]
    last = max(at for at, window in enumerate(told) if window.decision != c.NO_CLASS)
    resting = told[last + 1 :]
    assert 1500 < told[last].pulses[0] < resting[0].pulses[0] < 2000 and len(resting) > 3
    assert {window.pulses[0] for window in resting} == {heard.pulses[-1]}


def test_the_guard_judges_a_test_apart_from_the_adc(everywhere):
    half_a_block, dead = moving("rest", 50), np.full((50, 4), 2048, np.int16)
    steps = [*sample(half_a_block, 0), *ask(c.ASK_BEGIN, [1]), *feed(0, dead), *feed(50, dead)]
    assert everywhere("relu", [*steps, *ask(c.ASK_STATUS)]).statuses[0].fault == FLAT


def test_a_stop_takes_hold_in_its_own_tick_and_keeps_the_pulse(everywhere):
    counts = moving("flexion", 1400, 0.7)
    counts[900:1000, 0] = 2048
    pulses = everywhere("relu", sample(counts, 0)).pulses  # one for each 20 ms
    assert 1500 < pulses[47] < pulses[48] and set(pulses[48:]) == {pulses[48]}


@pytest.mark.parametrize("question", [c.ASK_BEGIN, c.ASK_END])
def test_the_start_and_the_end_of_a_test_halt_a_moving_servo(everywhere, question):
    counts = moving("flexion", 800, 0.7)
    if question == c.ASK_BEGIN:
        steps = [*sample(counts, 0), *ask(c.ASK_BEGIN, [1])]
        steps += [x for at in range(0, 400, 50) for x in feed(at, counts[at : at + 50])]
    else:
        steps = ask(c.ASK_BEGIN, [1])
        steps += [x for at in range(0, 800, 50) for x in feed(at, counts[at : at + 50])]
        steps += [*ask(c.ASK_END), *sample(counts[:400], 0, 50)]
    pulses = everywhere("relu", steps).pulses
    assert 1500 < pulses[-11] < pulses[-10] < 2000 and set(pulses[-10:]) == {pulses[-1]}


def test_an_abandoned_test_ends_after_five_seconds(everywhere):
    def mode_after(rows):
        steps = [*ask(c.ASK_BEGIN, [0]), *sample(moving("rest", rows), 0, 1000), *ask(c.ASK_STATUS)]
        return everywhere("relu", steps).statuses[0].mode

    assert (mode_after(4999), mode_after(5000)) == (c.MODE_TEST, c.MODE_LIVE)


def test_a_lasting_stop_outlives_clean_signal_other_faults_and_tests(everywhere):
    steps = [step(STOP, [c.FAULT_EXCEPTION]), step(MISSED, [1, 0]), *ask(c.ASK_BEGIN, [1])]
    heard = everywhere("relu", [*steps, *ask(c.ASK_END), *sample(moving("flexion", 1000))])
    assert {x.fault for x in heard.statuses} == {c.FAULT_EXCEPTION} and set(heard.pulses) == {0}


def flipped(name, pattern):
    """An edit of an export that changes the lowest bit of the number which the pattern finds."""

    def edit(files):
        def flip(found):
            number = int(found[2], 0) ^ 1
            return found[1] + (b"0x%08x" if found[2].startswith(b"0x") else b"%d") % number

        changed, count = re.subn(pattern, flip, files[name], count=1)
        assert count == 1
        return files | {name: changed}

    return edit


@pytest.mark.parametrize(
    ("runtime", "name", "pattern", "fault"),
    [
        ("c-sanitized", "mw_model.c", rb"(UL, )(0x\w{8})(?=UL, 0x)", c.FAULT_DAMAGED),
        ("c-sanitized", "mw_model.c", rb"(UL, )(0x\w{8})(?=UL, \{)", c.FAULT_SELF_TEST),
        ("micropython-64", "setup.json", rb'("crc": )(\d+)', c.FAULT_DAMAGED),
        ("micropython-64", "setup.json", rb'("answer": )(\d+)', c.FAULT_SELF_TEST),
    ],
)
def test_a_wrong_checksum_or_known_answer_gives_no_pulse(tmp_path, runtime, name, pattern, fault):
    play = runtimes.build(runtime, models.model("relu"), tmp_path, edit=flipped(name, pattern))
    heard = Heard(play, sample(moving("flexion", 1000)))
    assert {x.fault for x in heard.statuses} == {fault} and set(heard.pulses) == {0}
