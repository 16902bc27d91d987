"""What `train --board nano` accepts, in a real build on an emulated ATmega328P."""

import avr
import myowrist
import pytest
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS
from myowrist.hardware.cost.avr import estimate
from support import arduino as a
from support.models import emg, recording


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
@pytest.mark.parametrize(("rate", "lowered"), [(200, 200), (1000, 500)])
def test_the_default_model_for_a_nano_fits_and_keeps_up(firmware, rate, lowered):
    takes = [
        recording(emg(a.pattern(label), 2 * rate, seed) // 4, rate, label=label, trial=str(seed))
        for seed, label in enumerate(a.LABELS * 2)
    ]
    model = myowrist.train(takes, board="nano")
    assert model.pipeline.phases and model.rate == lowered
    real = avr.measure_firmware(firmware(model, "nano"))
    needs, nano = estimate(lowered, 4, model.pipeline, model.classes, True), ARDUINO_BOARDS["nano"]
    assert real.lost == 0
    assert real.flash <= needs.flash <= min(nano.flash, 1.1 * real.flash)
    assert real.ram <= needs.ram <= min(nano.ram, real.ram + 100)
    assert real.load <= needs.chain_load <= 1.3 * real.load
    # The next batch may come before this one is done, and the chip then stays awake for both.
    assert real.longest <= min(needs.pause + needs.batch / lowered, needs.ring / lowered)


def test_the_ring_outlasts_a_window_of_burgs_method(firmware):
    """An order of 10 is about the longest work at a window's end that an AVR is allowed."""
    model = a.trained(channels=1, features=("mav", "ar"), window=100, hop=100, depth=1)
    assert avr.measure_firmware(firmware(model, "mega")).lost == 0
