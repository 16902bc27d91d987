"""Whether a channel looks like EMG from an electrode with good contact."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from myowrist.recordings.table import Floats, Integers

SLOWEST_RATE, SLOWEST_ENVELOPE = 400, 10  # Hz
FEWEST_SAMPLES = 50
FEWEST_STEPS = 128  # from the middle of even an 8-bit ADC to its end; less is not cut off


@dataclass(frozen=True)
class Fault:
    kind: Literal["flat", "clipped", "hum", "envelope", "stray", "slow"]
    message: str  # what was seen, and what to do about it


def spectrum(values: Floats, rate: float) -> tuple[Floats, Floats]:
    """Frequencies and the power in each, averaged over stretches of a second (Welch)."""
    size = max(2, min(len(values), round(rate)))
    stretches = sliding_window_view(values, size)[:: max(1, size // 2)]
    stretches = stretches - stretches.mean(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(stretches * np.hanning(size + 2)[1:-1])) ** 2
    hertz = np.arange(size // 2 + 1, dtype=np.float64) * (rate / size)
    return hertz, power.mean(axis=0) * 16 / (3 * size**2)


def _flat(values: Floats, levels: Floats, counts: Integers, rate: float) -> Fault | None:
    remedy = "Check the electrode and its lead."
    if len(levels) <= 3 or counts.max() > 0.9 * len(values):
        return Fault("flat", f"flat: it stays at {levels[counts.argmax()]:g}. {remedy}")
    still = np.diff(np.flatnonzero(np.diff(values, prepend=np.nan, append=np.nan))).max()
    if still >= max(rate, FEWEST_SAMPLES):
        return Fault("flat", f"flat for {still} samples on end. {remedy}")
    return None


def _clipped(values: Floats, levels: Floats, counts: Integers, rests_low: bool) -> Fault | None:
    """Values pile up at a rail, where a free signal thins out."""
    if levels[-1] - levels[0] < FEWEST_STEPS * np.diff(levels).min():
        return None
    near = 0.02 * (levels[-1] - levels[0])
    piled = 0
    for end, next_in in [(-1, -2)] if rests_low else [(-1, -2), (0, 1)]:
        beside = counts[np.abs(levels - levels[end]) <= near].sum() - counts[end]
        if counts[end] >= max(5, len(values) / 1000, 2 * beside, 2 * counts[next_in]):
            piled += counts[end]
    if not piled:
        return None
    share = f"{100 * piled / len(values):.2g} %"
    return Fault("clipped", f"clipped: {share} of it lies at the end of its range. Lower the gain.")


def _hum(hertz: Floats, power: Floats) -> Fault | None:
    width = 2 * hertz[1]
    total = power[hertz >= 10].sum()
    if width > 8 or not total:
        return None  # too short to tell 50 Hz from 60 Hz
    shares = {}
    for mains in (50, 60):
        shares[mains] = 0.0
        for line in (mains, 2 * mains, 3 * mains):
            distance = np.abs(hertz - line)
            peak, around = power[distance <= width], power[(distance > width) & (distance <= 20)]
            if len(peak) and len(around) and peak.max() > 20 * (floor := np.median(around)):
                shares[mains] += (peak - floor).sum() / total
    mains = max(shares, key=lambda mains: shares[mains])
    if shares[mains] < 0.5:
        return None
    seen = f"mains hum: {100 * shares[mains]:.0f} % of its power is at {mains} Hz and its multiples"
    return Fault("hum", f"{seen}. Check the reference electrode, and run on batteries.")


def _envelope(values: Floats, rate: float) -> Fault | None:
    """Raw EMG swings both ways, and fast. An envelope is slow; a rectified signal is one-sided."""
    low, middle, high = np.percentile(values, [1, 50, 99])
    if low < -0.05 * high or low >= 2**16:  # beyond 16 bits lies only an amplifier's offset
        return None
    one_sided = middle - low < 0.45 * (high - middle) and low < 0.25 * high
    inner = np.clip(values, low, high)
    time = np.arange(len(inner))
    inner = inner - np.polyval(np.polyfit(time, inner, 1), time)
    hertz, power = spectrum(inner, rate)
    below = hertz < min(15, rate / 6)
    mains = (np.abs(hertz - 50) <= 3 * hertz[1]) | (np.abs(hertz - 60) <= 3 * hertz[1])
    slow = power[below].sum() > 10 * power[~below & ~mains].sum()
    if not (one_sided or slow):
        return None
    what = "an envelope or rectified" if one_sided else "an envelope or another slow signal"
    remedy = "If every sensor gives an envelope, say so with --signal envelope."
    return Fault("envelope", f"looks like {what}, not raw EMG. {remedy}")


def _stray(values: Floats) -> Fault | None:
    """Single values far from both neighbours, as lost digits leave them."""
    steps = np.diff(values)
    sizes = np.abs(steps)
    usual = np.median(sizes[sizes > 0])
    heights = np.minimum(sizes[:-1], sizes[1:]) * (steps[:-1] * steps[1:] < 0)
    strays = [
        at + 1
        for at in np.flatnonzero(heights > 30 * usual)[:1000]
        if heights[at] > 30 * np.percentile(sizes[max(0, at - 12) : at + 14], 70)
    ]
    if not strays:
        return None
    first, before = values[strays[0]], values[strays[0] - 1]
    seen = f"{len(strays)} stray value(s), such as {first:g} after {before:g}"
    return Fault("stray", f"{seen}. Characters may have been lost on the serial line.")


def judge_channel(samples: ArrayLike, rate: float | None) -> list[Fault]:
    """What is wrong with one channel, in any units: nothing, where it looks like good raw EMG.

    Give it a second or more. NaNs are skipped, and hum is judged only where the rate is known.
    """
    values, levels, counts = _tallied(samples)
    faults: list[Fault | None] = []
    if len(values) >= FEWEST_SAMPLES:
        faults.append(flat := _flat(values, levels, counts, rate or 1000))
        if not flat:
            envelope = _envelope(values, rate or 1000)
            clipped = _clipped(values, levels, counts, envelope is not None)
            faults += [clipped, envelope, _stray(values)]
            faults.append(_hum(*spectrum(values, rate)) if rate else None)
    if rate and rate < SLOWEST_RATE:
        slow = f"too slow a rate: {rate:g} Hz misses much of EMG, which reaches 450 Hz."
        faults.append(Fault("slow", f"{slow} Sample at 1000 Hz if you can."))
    return [fault for fault in faults if fault]


def judge_envelope(samples: ArrayLike, rate: float | None) -> list[Fault]:
    """As `judge_channel`, for an envelope sensor. It may lie still at its lowest: that is rest."""
    values, levels, counts = _tallied(samples)
    faults: list[Fault | None] = []
    if len(values) >= FEWEST_SAMPLES and len(levels) <= 3:
        remedy = "If its muscle worked, check the sensor and its lead."
        faults.append(Fault("flat", f"flat: it stays at {levels[counts.argmax()]:g}. {remedy}"))
    elif len(values) >= FEWEST_SAMPLES:
        faults.append(_clipped(values, levels, counts, rests_low=True))
        # Above a dead band, a lone spike is the sensor's own.
        faults.append(_stray(values) if counts[0] < len(values) / 4 else None)
        if rate:
            hertz, power = spectrum(values, rate)
            mostly_fast = power[hertz >= 10].sum() > values.var() / 2
            faults.append(_hum(hertz, power) if mostly_fast else None)
    if rate and rate < 0.8 * SLOWEST_ENVELOPE:
        faults.append(Fault("slow", f"too slow a rate: {rate:g} Hz. Sample at 50 Hz or more."))
    return [fault for fault in faults if fault]


def _tallied(samples: ArrayLike) -> tuple[Floats, Floats, Integers]:
    """The finite values, each different one, and how often it occurs."""
    values = np.asarray(samples, np.float64).ravel()
    values = values[np.isfinite(values)]
    return values, *np.unique(values, return_counts=True)
