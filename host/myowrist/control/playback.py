"""Plays recordings through the controller, with the settings that an export would have."""

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.control_file import Control
from myowrist.control.controller import Controller, Outcomes
from myowrist.control.guard import at_any_voltage
from myowrist.control.settings import Sampling, device_settings
from myowrist.control.trained import Trained


class Playback:
    """A recording need not be a board's counts: it may have been centred, for example.

    Where its first window leaves the ADC's range, it has no rails and no known resting voltage.
    The guard's rules about those would stop a healthy signal, so they are left out.
    """

    def __init__(self, model: Trained, control: Control) -> None:
        sampling = Sampling.of(model)
        self._settings = device_settings(model, control, sampling, advise=False)
        self._range = (0, 2**sampling.bits - 1) if sampling.bits < 16 else (-32768, 32767)
        self._controller = Controller(model.pipeline, self._settings)
        self._opening: NDArray[np.int16] | None = None
        self.begin(anew=True)

    def begin(self, anew: bool) -> None:
        """Starts a recording, or with `anew` false the next stretch of one, after a gap."""
        self._controller.begin()
        if anew or self._opening is not None:
            self._opening = np.empty((0, self._settings[c.SET_CHANNELS]), np.int16)
        self.rows = 0

    def push(self, counts: NDArray[np.int16]) -> Outcomes:
        self.rows += len(counts)
        if self._opening is not None:  # no window has ended yet, so nothing is late for waiting
            counts, window = (
                np.concatenate([self._opening, counts]),
                self._controller.pipeline.window,
            )
            if len(counts) < window:
                self._opening = counts
                return self._controller.push(counts[:0])
            self._opening = None
            low, high = self._range
            in_range = low <= counts[:window].min() and counts[:window].max() <= high
            settings = self._settings if in_range else at_any_voltage(self._settings)
            self._controller.switch_on(settings)
        return self._controller.push(counts)
