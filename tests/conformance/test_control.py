"""The servo and the safe stop: the same in every runtime, and as specified. Signals at 1 kHz."""

import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.control.settings import Control
from myowrist.link.messages import parse_window
from myowrist.pipeline.stream import Stream
from myowrist.recordings import read_recordings
from support import models, runtimes
from support.runtimes import DRAIN, MISSED, START, STOP, step
from support.scripts import Heard, ask, feed, sample

CUSTOM = Control(
    travel=(900, 1300), slowest=50, fastest=400, stop="limp",
    actions={"flexion": "down", "extension": "home"},
)  # fmt: skip


def moving(label, rows, effort=1.0):
    return models.emg(effort * models.strengths(label), rows, rows).astype(np.int16)


def test_the_class_sets_the_direction_within_travel_and_slew(everywhere):
    counts = np.vstack([moving("rest", 1000), moving("flexion", 4000), moving("extension", 7000)])
    pulses = everywhere("relu", sample(counts)).pulses
    assert set(pulses[:50]) == {1500}
    assert (pulses.max(), pulses[249], pulses.min(), pulses[-1]) == (2000, 2000, 1000, 1000)
    assert np.abs(np.diff(pulses)).max() <= 1000 * 0.02


def test_effort_sets_the_speed(everywhere):
    def speed(effort):
        heard = everywhere("relu", sample(moving("flexion", 1000, effort), c.STREAM_WINDOWS))
        efforts = [parse_window(x).effort for x in heard.payloads(c.TELL_WINDOW)]
        measured = (heard.pulses[49] - heard.pulses[37]) / 0.24
        assert measured == pytest.approx(100 + 900 * np.mean(efforts[2:4]) / 1000, rel=0.1)
        return measured

    assert speed(1.6) > 1.5 * speed(0.7)


def test_configured_actions_and_a_limp_stop(everywhere):
    counts = np.vstack([moving("flexion", 3000), moving("extension", 3000), np.zeros((300, 4))])
    pulses = everywhere("relu", sample(counts), CUSTOM).pulses
    assert (pulses[0], pulses[149], pulses[299], pulses[-1]) == (1100, 900, 1100, 0)
    assert np.abs(np.diff(pulses[:300])).max() <= 400 * 0.02


def test_an_angle_sets_the_position(everywhere):
    model = models.model("angle")
    counts = models.emg([150, 10], 3000, 0).astype(np.int16)
    angle = Stream(model.pipeline).run(counts).result("angle")[-1] / 10
    pulses = everywhere("angle", sample(counts)).pulses
    assert angle > 20
    assert pulses[-1] == pytest.approx(
        np.interp(angle, model.training.angles, [1000, 2000]), abs=25
    )
    assert np.abs(np.diff(pulses)).max() == 20


@pytest.mark.parametrize("onset", [1001, 1040, 1099])
@pytest.mark.parametrize(
    ("level", "fault"), [(2048, c.FAULT_FLAT), (4095, c.FAULT_RAILED), (0, c.FAULT_RAILED)]
)
def test_a_dead_channel_stops_it_within_250_ms_until_the_signal_returns(
    everywhere, onset, level, fault
):
    counts = moving("flexion", 3600, 0.7)
    counts[onset:2000, 2] = level
    heard = everywhere("relu", sample(counts))
    stopped = [status for status in heard.statuses if status.fault]
    assert onset < stopped[0].index <= onset + 250
    assert (stopped[-1].fault, stopped[-1].channel) == (fault, 2)
    assert stopped[-1].index >= 2000 + 500 - 100, "a window of clean signal must pass first"
    assert heard.pulses[45] < heard.pulses[49], "it was moving"
    assert len(set(heard.pulses[(onset + 250) // 20 : 2500 // 20])) == 1
    assert heard.pulses[-1] > heard.pulses[2500 // 20]
    assert (heard.statuses[-1].fault, heard.statuses[-1].last_fault) == (c.FAULT_NONE, fault)


@pytest.mark.parametrize(("size", "fault"), [(60, c.FAULT_NONE), (900, c.FAULT_HUM)])
@pytest.mark.parametrize("phase", [0, 0.8, 2])
def test_hum_stops_it_only_when_it_swamps_a_channel(everywhere, size, fault, phase):
    counts = moving("rest", 1000)
    counts[:, 1] += (size * np.sin(2 * np.pi * 50.2 * np.arange(1000) / 1000 + phase)).astype(
        np.int16
    )
    assert everywhere("relu", sample(counts)).statuses[-1].fault == fault


def test_lost_rows_stop_it_and_are_counted(everywhere):
    counts = moving("flexion", 1000)
    heard = everywhere(
        "relu", [*sample(counts), step(MISSED, [7, 2]), *sample(moving("flexion", 1400))]
    )
    after = heard.statuses[10]
    assert (after.fault, after.lost, after.late, after.index) == (c.FAULT_LOST, 7, 2, 1107)
    assert len(set(heard.pulses[49:75])) == 1
    assert heard.pulses[-1] > heard.pulses[75]


def test_loss_counters_stop_at_their_top_while_the_row_number_wraps(everywhere):
    heard = everywhere(
        "relu", [*[step(MISSED, [2**14, 0], 2**13)] * 5, *sample(moving("rest", 100))]
    )
    assert (heard.statuses[0].lost, heard.statuses[0].index) == (2**28 - 1, 2**27 + 100)


def test_an_exception_stops_it_for_good(everywhere):
    counts = moving("flexion", 1500)
    heard = everywhere("relu", [*sample(counts), step(STOP, [c.FAULT_EXCEPTION]), *sample(counts)])
    assert heard.pulses[74] > 1500
    assert set(heard.pulses[75:]) == {0}
    assert heard.statuses[-1].fault == c.FAULT_EXCEPTION


@pytest.mark.parametrize("drive", [0, 1])
def test_a_test_moves_the_servo_only_when_asked(everywhere, drive):
    counts, steps = moving("flexion", 1000), ask(c.ASK_BEGIN, [drive])
    for at in range(0, 1000, 25):
        steps += feed(at, counts[at : at + 25]) + sample(counts[at : at + 25], 0)
    assert (everywhere("relu", steps).pulses.max() > 1500) == bool(drive)


def test_control_returns_when_the_host_abandons_a_test(everywhere):
    pulses = everywhere("relu", ask(c.ASK_BEGIN, [0]) + sample(moving("flexion", 6500), 0)).pulses
    assert set(pulses[:250]) == {1500}
    assert pulses[-1] > 1500


def test_an_unread_port_costs_frames_and_not_control(everywhere):
    steps = sample(moving("flexion", 1900), c.STREAM_SAMPLES)
    unread = [each for each in steps if each[0] != DRAIN]
    heard = everywhere("relu", [*unread, step(DRAIN), *ask(c.ASK_STATUS)])
    assert heard.statuses[0].dropped > 50
    assert heard.statuses[0].lost == 0
    assert heard.pulses[-1] == everywhere("relu", steps).pulses[-1] > 1500


@pytest.mark.parametrize("name", ["wrist", "angle"])
def test_no_real_recording_trips_the_guard(data, tmp_path, name):
    recordings, model = read_recordings(data / name), models.model("relu")
    model = models.changed(model, rate=recordings[0].rate)
    profile = replace(model.training.profile, mains=60)
    play = runtimes.build(
        "c-sanitized", replace(model, training=replace(model.training, profile=profile)), tmp_path
    )
    steps = []
    for recording in recordings:
        steps += [step(START), *sample(recording.samples, 0, 1000), *ask(c.ASK_STATUS)]
    seen = [(status.index, status.last_fault) for status in Heard(play, steps).statuses]
    assert seen == [(len(recording.samples), c.FAULT_NONE) for recording in recordings]
