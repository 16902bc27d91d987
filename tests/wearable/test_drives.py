"""A motor and two lines at the pins of the mock board. Signals are synthetic."""

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.control_file import Axis, Control
from myowrist.control.drives import Lines, Motor
from myowrist.control.settings import Sampling, device_settings
from myowrist.export.micropython import micropython_files
from myowrist.hardware.boards import Board
from support import models, wearers
from support.runtimes import write_files

WAYS = {"flexion": "up", "extension": "down"}
LINES = Lines((2, 3), supply=3.3, levels=(1.65, 1.65))
BRAKED = Motor((6, 7), duty=(0.6, 0.6), idle="brake", switches=(0, 1))
DIRECTED = Motor((6, 7), bridge="pwm-direction", duty=(0.6, 0.6), longest=5)
UP_THEN_DOWN = np.vstack([models.emg(models.strengths(label), 1500, 5) for label in WAYS])


@pytest.fixture
def drive(tmp_path, play):
    """`at(ms)` of the result gives the duties of pins 6, 7, 2 and 3."""

    def run(motor, end, events=(), second=LINES, board=None, model=None, **options):
        model = model or models.model("relu")
        control = Control(actions=WAYS, motor=motor, second=Axis(actions=WAYS, lines=second))
        settings = device_settings(model, control, Sampling.of(model))
        write_files(tmp_path / "board", micropython_files(model, settings, board))
        options |= {"probed": [6, 7, 2, 3], "switches": [0, 1]}
        seen = play(tmp_path / "board", end, events, **{"counts": UP_THEN_DOWN} | options)
        times, pins, duties = np.reshape(seen.duties, (-1, 3)).T
        seen.at = lambda ms: [
            round([0, *duties[(pins == pin) & (times <= 1000 * ms)]][-1] / 65535, 2)
            for pin in (6, 7, 2, 3)
        ]
        driving = [0, 2, 3] if motor is DIRECTED else [0, 1, 2, 3]  # a direction moves nothing
        assert not np.array([seen.at(0), seen.at(10**5)])[:, driving].any(), "at first and at last"
        return seen

    return run


def test_each_way_reaches_its_pins_and_allocates_nothing(drive):
    events = [(5, "lock"), (1000, "open", [0]), (2700, "open", [0, 1]), (2800, "unlock")]
    seen = drive(BRAKED, 2900, events, bits=32)
    assert (seen.errors, seen.allocated, seen.servo) == ([], 0, None)
    assert seen.at(100) == [1, 1, 0, 0]
    assert seen.at(990) == [1, 0.4, 0.5, 0]
    assert seen.at(1021) == [1, 1, 0.5, 0], "the upper switch has opened"
    assert seen.at(2690) == [0.4, 1, 0, 0.5]
    assert seen.at(2721) == [1, 1, 0, 0.5], "and so has the lower"


def test_pwm_and_direction_beside_a_servo(drive):
    seen = drive(DIRECTED, 2900, second=None)
    assert (seen.at(990)[:2], seen.at(2690)[:2], seen.servo) == ([0.6, 1], [0.6, 0], [4, 50])
    levels = {6: 0, 7: 0}
    for _, pin, duty in np.reshape(seen.duties, (-1, 3)):
        assert pin == 6 or duty == levels[7] or not levels[6], "the direction changed under PWM"
        levels[pin] = duty


def test_a_stalled_loop_switches_them_off_and_stops(drive):
    seen = drive(BRAKED, 1400, [(1000, "hold up", 150), (1200, c.ASK_STATUS)])
    assert seen.at(1060) == [1, 0.4, 0.5, 0] and not any(seen.at(1101))
    assert seen.statuses[0].fault == c.FAULT_LOST and seen.at(1300) == [1, 1, 0, 0]


@pytest.mark.parametrize("platform", ["rp2", "esp32"])
def test_the_watchdog_switches_them_off_where_no_timer_runs(drive, platform):
    board = Board("b", platform, (26, 27, 28, 29))
    hang = [(1000, "hang in native code", 5000)]
    seen = drive(BRAKED, 3300, hang, board=board, platform=platform)
    assert seen.at(2900) == [1, 0.4, 0.5, 0] and not any(seen.at(3010)) and seen.resets == 1


def test_a_dead_sample_timer_switches_them_off(drive):
    seen = drive(BRAKED, 1400, [(1000, "kill timer")])
    assert any(seen.at(1000)) and not any(seen.at(1130))


def test_they_are_off_before_a_save(drive, tmp_path):
    """The firmware stops its timers just before it writes to flash."""
    counts = wearers.acted(("rest", 0.6), ("flexion", 3))
    forget = (1400, c.ASK_ORDER, bytes([c.ORDER_FORGET]))
    seen = drive(DIRECTED, 2400, [forget], model=wearers.model(), counts=counts)
    saved = seen.timer_ends[0] / 1000
    assert 1400 < saved < 2300 and [*(tmp_path / "board").glob("calibration*.bin")]
    assert seen.at(1390) == [0.6, 1, 0.5, 0] and seen.at(saved - 1) == [0, 1, 0, 0]
