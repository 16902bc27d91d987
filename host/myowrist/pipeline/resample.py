"""Changes a signal's rate without looking ahead, so that a file gives what a live signal would."""

from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@lru_cache(maxsize=8)
def lowpass(ratio: Fraction) -> Floats:
    """The gain of the filter in SciPy's `resample_poly`, with the least delay that it can have.

    That is two or three samples of the slower rate, where the symmetric filter has ten.
    """
    from scipy import signal

    widest = max(ratio.numerator, ratio.denominator)
    taps = signal.firwin(20 * widest + 1, 1 / widest, window=("kaiser", 5.0))
    size = 1 << (32 * len(taps)).bit_length()
    # minimum_phase takes the root of the gain, so it is given the square.
    least = signal.minimum_phase(signal.fftconvolve(taps, taps), n_fft=size)
    return least * (ratio.numerator / least.sum())


class Resampler:
    """After n rows in all it has given floor(n * ratio), however they were cut into blocks.

    With `hold`, each value stands until the next. That suits a slow envelope, which two or three
    samples of a filter's delay would make late by a quarter of a second.
    """

    def __init__(self, ratio: Fraction, channels: int, hold: bool = False) -> None:
        self._ratio, self._hold = ratio, hold
        self._history = np.empty((0, channels))

    def push(self, values: Floats) -> Floats:
        from scipy.signal import upfirdn

        up, down = self._ratio.numerator, self._ratio.denominator
        taps = np.ones(up) if self._hold else lowpass(self._ratio)
        rows = np.concatenate([self._history, values])
        first, end = len(self._history) * up // down, len(rows) * up // down
        # Whole periods of `down` rows are dropped, so that the filter's phase is kept.
        spare = max(0, len(rows) - len(taps) // up - down - 1)
        self._history = rows[spare - spare % down :].copy()
        return upfirdn(taps, rows, up, down, axis=0)[first:end] if end > first else rows[:0]
