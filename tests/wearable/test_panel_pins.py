"""The button, the light and a save, at the pins of the mock board. Signals are synthetic."""

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.control.control_file import Control
from myowrist.control.drives import Motor
from myowrist.control.settings import Sampling, device_settings
from myowrist.export.micropython import micropython_files
from support import wearers
from support.runtimes import write_files

XIAO_LED = [17, 16, 25]  # red, green and blue, each lit by a low pin


@pytest.fixture
def wear(tmp_path, play):
    """`high(ms)` of the result gives the probed pins that are not low."""

    def run(control, end, events, counts, probed, **quirks):
        model = wearers.model()
        settings = device_settings(model, control, Sampling.of(model))
        write_files(tmp_path / "board", micropython_files(model, settings))
        seen = play(tmp_path / "board", end, events, counts, probed=probed, **quirks)
        times, pins, duties = np.reshape(seen.duties, (-1, 3)).T
        seen.high = lambda ms: [x for x in probed if duties[(pins == x) & (times <= 1000 * ms)][-1]]
        assert seen.errors == [] and seen.resets == 0
        return seen

    return run


def test_bootsel_locks_and_the_xiaos_led_shows_it_without_allocating(wear):
    events = [(5, "lock"), (500, "press", 1), (600, "press", 0), (900, "unlock")]
    seen = wear(Control(), 1000, events, None, XIAO_LED, bits=32)
    assert seen.allocated == 0
    assert (seen.high(400), seen.high(700), seen.high(850)) == ([17, 25], [17, 16], XIAO_LED)


def test_a_control_file_names_a_button_one_light_and_a_buzzer(wear):
    control = Control(button=0, light=6, buzzer=7)
    events = [(1000, "open", []), (1100, "open", [0])]
    seen = wear(control, 1900, events, None, [6, 7], switches=[0], opened=[0])
    assert [seen.high(ms) for ms in (200, 900, 1200, 1400)] == [[6, 7], [6], [6, 7], []]
    assert seen.high(10**4) == []


def test_a_motor_is_off_before_a_save_stalls_the_chip_and_no_fault_follows(wear):
    motor = Motor((6, 7), duty=(0.6, 0.6), longest=5)
    control = Control(actions={"flexion": "up", "extension": "down"}, motor=motor)
    events = [(1000, c.ASK_ORDER, bytes([c.ORDER_FORGET])), (3900, c.ASK_STATUS, b"")]
    counts = wearers.acted(("rest", 0.3), ("flexion", 1), ("rest", 2), ("flexion", 1))
    seen = wear(control, 4000, events, counts, [6, 7, *XIAO_LED], stall=1200)
    (save,) = seen.saves
    turning = [bool({6, 7} & set(seen.high(ms))) for ms in (990, save - 20, save + 1200, 3890)]
    assert turning == [True, False, False, True]
    assert (seen.statuses[0].last_fault, seen.statuses[0].lost) == (0, 0)
