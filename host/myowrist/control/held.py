"""Whether the settings that a board holds are those of a model and a control file."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from myowrist import contract as c
from myowrist.control.control_file import Control
from myowrist.control.guard import for_coarser_adc, without_baselines
from myowrist.control.panel import without_calibration
from myowrist.control.settings import Sampling, device_settings
from myowrist.control.trained import Trained

STEPS = (1, 2, 4, 8, 16, 32, 64)  # counts from one reading of an ADC to the next


def holds(held: Sequence[int], model: Trained, control: Control) -> bool:
    """Allows for what an export adapts to its board: a coarse ADC, or too little memory."""
    if len(held) < c.SET_SIZE:
        return False
    sampling = Sampling.of(model, held[c.SET_BITS])
    for mains, step in product([model.training.profile.mains or x for x in (50, 60)], STEPS):
        settings = device_settings(model, control, replace(sampling, mains=mains), advise=False)
        forms = (for_coarser_adc(x, step) for x in (settings, without_baselines(settings)))
        if without_calibration(held) in map(without_calibration, forms):
            return True
    return False
