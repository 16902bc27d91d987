"""SciPy's filter designs in the core's fixed-point form, with proof that they cannot overflow."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require, require_range, warn
from myowrist.pipeline.record import Int32, Record

ONE = c.ONE_COEFFICIENT
NOTCH_WIDTH = 2.0  # Hz between the -3 dB points
_POINTS = 2**16  # of the impulse responses; they must have died out by then
_REMEDY = "widen the band, move it away from 0 and from half the rate, or set a lower `rate`"

Spectrum = NDArray[np.complex128]


class Notch(Record, frozen=True):
    hertz: float
    tuning: Int32  # 2 cos(angle)
    damping: Int32


class Filters(Record, frozen=True):
    """A band-pass as a low-pass and a high-pass biquad, then the notches."""

    band: tuple[float, float]
    gain: float  # of the numerators; each channel's input gain includes it
    low: tuple[Int32, Int32]
    high: tuple[Int32, Int32]
    notches: tuple[Notch, ...]

    def __post_init__(self) -> None:
        require_range("the number of notches", len(self.notches), 0, c.MAX_NOTCHES)
        require_range("the filters' gain", self.gain, 1e-4, 2)
        require(_largest_term(self) < 2**15 - 8, f"the filters could overflow; {_REMEDY}")


class Input(Record, frozen=True):
    """What one channel's counts are multiplied by, and how far from their centre they may go."""

    gain: Int32
    limit: Int32


def design_filters(
    rate: float, band: tuple[float, float], mains: float, harmonics: int = 1
) -> Filters:
    """A fourth-order Butterworth band-pass, and notches at `mains` and its in-band multiples."""
    return design_notched(rate, band, mains_multiples(rate, band, mains, harmonics))


def mains_multiples(
    rate: float, band: tuple[float, float], mains: float, harmonics: int
) -> list[float]:
    """The mains itself is strong enough to matter even outside the band."""
    multiples = (float(mains * n) for n in range(1, harmonics + 1))
    return [
        hertz for hertz in multiples if 0 < hertz < (0.48 * rate if hertz == mains else band[1])
    ]


def design_notched(
    rate: float, band: tuple[float, float], hums: Sequence[float], width: float = NOTCH_WIDTH
) -> Filters:
    """The same band-pass, with a notch `width` Hz wide at each frequency in `hums`."""
    from scipy import signal

    low, high = band
    require(0 < low < high, f"the band {low:g}-{high:g} Hz needs 0 < low < high")
    require(
        high < rate / 2,
        f"the band {low:g}-{high:g} Hz reaches half the sample rate of {rate:g} Hz; "
        f"end it below {rate / 2:g} Hz, or record faster",
    )
    _, poles, gain = signal.butter(2, band, "bandpass", fs=rate, output="zpk")
    slow, fast = sorted(poles[poles.imag > 0], key=np.angle)
    notches = []
    for hertz in hums:
        b, a = signal.iirnotch(hertz, hertz / width, fs=rate)
        notches.append(Notch(float(hertz), _q(-b[1] / b[0]), _q((1 - a[2]) / 2)))
        gain *= b[0]
        tuned = np.arccos(notches[-1].tuning / ONE / 2) * rate / (2 * np.pi)
        if abs(tuned - hertz) > 0.03 * width:
            warn(
                f"at {rate:g} Hz the notch lands on {tuned:.2f} Hz, not {hertz:g}; "
                "a profile with `rate = 2000` resamples and puts it right"
            )
    return Filters(
        (float(low), float(high)),
        float(gain),
        (_q(-2 * fast.real), _q(abs(fast) ** 2)),
        (_q(abs(1 - slow) ** 2), _q(1 - abs(slow) ** 2)),
        tuple(notches),
    )


def design_input(filters: Filters | None, scale: float) -> Input:
    """The input stage that multiplies counts by about `scale`."""
    gain = max(1, _q(scale * (filters.gain if filters else 1)))
    return Input(gain, min(65535, int(_ceiling(filters) // gain)))


def input_scale(filters: Filters | None, stage: Input) -> float:
    """Exactly how many of the core's units one count becomes."""
    return stage.gain / ONE / (filters.gain if filters else 1)


def check_input(filters: Filters | None, stage: Input) -> None:
    require_range("an input's limit", stage.limit, 1, 65535)
    require_range("an input's gain", stage.gain, 1, _ceiling(filters) // stage.limit)


def design_angle_lowpass(cutoff: float, rate: float) -> tuple[int, int, int]:
    """Gain, a1 and a2 of a second-order Butterworth low-pass on `rate` angles a second."""
    from scipy import signal

    require(
        rate / 200 <= cutoff <= 0.4 * rate,
        f"a low-pass at {cutoff:g} Hz does not suit {rate:.3g} windows a second; "
        f"choose {rate / 200:.2g} to {0.4 * rate:.2g} Hz, or another hop",
    )
    b, a = signal.butter(2, cutoff, fs=rate)
    # a1 takes up the rounding, so that a steady angle passes unchanged.
    return _q(b[0]), 4 * _q(b[0]) - ONE - _q(a[2]), _q(a[2])


def _q(value: float) -> int:
    return round(float(value) * ONE)


def _ceiling(filters: Filters | None) -> float:
    return (c.MAX_SAMPLE + 1) * ONE * (filters.gain if filters else 1)


@lru_cache(maxsize=32)
def _largest_term(filters: Filters) -> float:
    """The most that any term of mw_filter.c can reach, over 65536, whatever the input.

    That is the sum of its impulse response's magnitudes times full scale, plus the same for each
    rounding error, which is below 1.
    """
    z = np.exp(-2j * np.pi * np.arange(_POINTS // 2 + 1) / _POINTS)
    step, one, nil = 1 - z, np.ones_like(z), np.zeros_like(z)
    full = (c.MAX_SAMPLE + 1) * one
    a1, a2, k1, k2 = (value / ONE for value in (*filters.low, *filters.high))

    def poles(first: float, second: float) -> Spectrum:
        radius = np.abs(np.roots([1, first, second])).max()
        require(radius < 1 - 12 / _POINTS, f"the filters are unstable once quantised; {_REMEDY}")
        return 1 + first * z + second * z**2

    def band_pass(x: Spectrum, first: Spectrum, second: Spectrum) -> list[Spectrum]:
        x = x * filters.gain
        low = (x * (1 + z) ** 2 + first) / poles(a1, a2)
        carried = z * (x - a2 * low) + 2 * x
        below = poles(k1 + k2 - 2, 1 - k2)
        y = (low + second) * step**2 / below
        slope = k1 * (low + second) * step / below
        return [low, a1 * low, x - a2 * low, carried, carried - a1 * low, 2 * x,
                k1 * y, k2 * y, slope, slope + k2 * y, low + second - y]  # fmt: skip

    def notch(design: Notch, x: Spectrum, error: Spectrum) -> list[Spectrum]:
        require(abs(design.tuning) < 2 * ONE, f"a notch lies at 0 or half the rate; {_REMEDY}")
        t, d = design.tuning / ONE, design.damping / ONE
        y = (x + error) * (1 - t * z + z**2) / poles(t * (d - 1), 1 - 2 * d)
        hum = x + error - y
        return [hum, hum + d * y, t * (hum + d * y), hum + 2 * d * y]

    def bound(*sources: list[Spectrum]) -> float:
        return float(np.abs(np.fft.irfft(np.array(sources))).sum(axis=(0, 2)).max())

    return max(
        [
            bound(band_pass(full, nil, nil), band_pass(nil, one, nil), band_pass(nil, nil, one)),
            *(bound(notch(n, full, nil), notch(n, nil, one)) for n in filters.notches),
        ]
    )
