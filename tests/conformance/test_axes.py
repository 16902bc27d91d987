"""Two servos, and what WINDOW tells of them: the same in every runtime. Synthetic, at 1 kHz."""

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.control_file import NO_FILE, Axis, Control
from myowrist.link.messages import parse_window
from support import models
from support.arduino import pattern, trained
from support.runtimes import STOP, step
from support.scripts import sample

OWN = Control(
    stop="limp",
    actions={"flexion": "up", "supination": "home"},
    second=Axis(travel=(800, 1200), home=900, slowest=200, fastest=200,
                actions={"pronation": "up", "supination": "home"}),
)  # fmt: skip


@pytest.fixture(scope="module")
def wrist():
    return trained(profile="standard", model="lda", features="mav", rate=1000, window=200, hop=100)


def making(*labels, rows=1000):
    strengths = np.repeat([pattern(label) for label in labels], rows, axis=0)
    return models.emg(strengths, len(strengths), 5).astype(np.int16)


def pulses_of(heard):
    """Both pulses, every 100 ms."""
    return np.array([status.pulses for status in heard.statuses])


def test_each_pair_of_movements_drives_its_own_servo(everywhere, wrist):
    counts = making("flexion", "rest", "pronation", "rest", "extension", "rest", "supination")
    heard = everywhere(wrist, sample(counts), NO_FILE)
    pulses = pulses_of(heard)
    moves = np.sign(pulses[9::20] - pulses[4::20]).tolist()
    assert moves == [[1, 0], [0, 1], [-1, 0], [0, -1]]
    assert [status.pulse for status in heard.statuses] == pulses[:, 0].tolist()


def test_the_second_axis_has_its_own_travel_home_speed_and_actions(everywhere, wrist):
    counts = making("flexion", "pronation", "pronation", "supination", "supination")
    pulses = pulses_of(everywhere(wrist, sample(counts), OWN))
    assert pulses[0].tolist() == pulses[-1].tolist() == [1500, 900]
    assert pulses[29, 0] > 1600 and pulses[:, 1].max() == pulses[29, 1] == 1200
    assert np.abs(np.diff(pulses[:, 1])).max() == 200 * 0.1


@pytest.mark.parametrize("label", ["flexion", "pronation"])
def test_one_stop_holds_both_servos(everywhere, wrist, label):
    counts = making(label)
    counts[500:, 1] = 4095
    pulses = pulses_of(everywhere(wrist, sample(counts), NO_FILE))
    assert pulses[4].max() > 1500 and pulses[-1].max() < 2000
    assert (pulses[5:] == pulses[5]).all()


def test_a_limp_or_a_lasting_stop_ends_both_pulses(everywhere, wrist):
    dead = np.full((200, 4), 4095, np.int16)
    assert everywhere(wrist, sample(dead), OWN).statuses[-1].pulses == (0, 0)
    steps = [step(STOP, [c.FAULT_EXCEPTION]), *sample(making("pronation", rows=200))]
    assert everywhere(wrist, steps, NO_FILE).statuses[-1].pulses == (0, 0)


def test_a_window_tells_the_pulses_and_on_request_the_shares(everywhere, wrist):
    def windows(streams):
        heard = everywhere(wrist, sample(making("pronation"), streams | c.STREAM_STATUS), NO_FILE)
        return [parse_window(x) for x in heard.payloads(c.TELL_WINDOW)], heard.statuses[1:]

    plain, statuses = windows(c.STREAM_WINDOWS)
    assert [x.pulses for x in plain] == [x.pulses for x in statuses]
    assert {x.shares for x in plain} == {()}
    for window in windows(c.STREAM_WINDOWS | c.STREAM_SHARES)[0]:
        assert len(window.shares) == 5 and 995 <= sum(window.shares) <= 1000
        assert max(window.shares) == window.shares[window.raw] == window.confidence


def test_the_released_firmwares_window_has_neither():
    window = parse_window(bytes.fromhex("fa000000 0100 0100 e803 f401 0000"))
    assert (window.index, window.effort, window.pulses, window.shares) == (250, 500, (), ())
