"""Chooses a model's notch filters."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.pipeline.counts import Floats
from myowrist.pipeline.filters import NOTCH_WIDTH, Filters, design_notched, mains_multiples
from myowrist.pipeline.profile import Profile

MAINS = (50, 60)  # Hz
WIDE = 8.0  # Hz; such a notch still takes 24 dB off the mains when the sample clock is 0.5 % off
SHARE = 0.05  # of a quiet channel's power; less hum than this moves no feature much
PROMINENCE = 2  # times the spectrum beside it, or chance would find hum everywhere
MOST_SECONDS = 600  # of one wearer's signal; more would tell nothing new

Wearers = Sequence[Sequence[NDArray[np.int16]]]  # each one's stretches of counts


def notched_filters(profile: Profile, wearers: Wearers, earlier: Filters | None = None) -> Filters:
    """The band-pass and the notches for a settled profile.

    With `notch = "hum"`, the mains gets a notch even if nothing hums, as tomorrow's room may. Where
    its frequency is unknown, both 50 and 60 Hz get one. Its multiples get one only where they hum.
    `earlier` filters are kept if they notch all that hums, so that a model still fits its board.
    """
    rate = profile.rate or 0.0
    band = profile.band_at(rate)
    either = MAINS if profile.mains is None else (profile.mains,)
    hertz = [f for x in either for f in mains_multiples(rate, band, x, profile.harmonics or 1)]
    needed = set(hertz)
    if profile.notch == "hum" and hertz:
        needed = set(humming(wearers, rate, band[0], hertz))
    if earlier and needed <= {notch.hertz for notch in earlier.notches} <= set(hertz):
        return earlier
    if profile.notch == "hum":
        hertz = ([f for f in either if f in hertz] + sorted(needed - set(either)))[: c.MAX_NOTCHES]
    as_published = profile.notch == "always" and profile.gate == "threshold"  # the papers' filters
    return design_notched(rate, band, hertz, NOTCH_WIDTH if as_published else WIDE)


def humming(wearers: Wearers, rate: float, low: float, hertz: Sequence[float]) -> list[float]:
    """The frequencies in `hertz` at which any wearer hums. Power below `low` Hz does not count.

    Hum matters most beside a relaxed muscle, so each channel's quietest seconds are judged, as well
    as all of them. Where no stretch lasts a second, every frequency is taken to hum.
    """
    size, found = round(rate), set[float]()
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    in_band = frequencies >= low
    for signals in wearers:
        seconds = [x[at - size : at] for x in signals for at in range(size, len(x) + 1, size)]
        if not seconds:
            return list(hertz)
        x = np.array(seconds[:: 1 + len(seconds) // MOST_SECONDS], np.float32)
        x = (x - x.mean(axis=1, keepdims=True)) * np.hanning(size)[:, None].astype(np.float32)
        power = np.abs(np.fft.rfft(x, axis=1))[:, in_band] ** 2  # seconds x frequencies x channels
        order = power.sum(axis=1).argsort(axis=0)[: max(4, len(x) // 5), None]
        for spectra in power, np.take_along_axis(power, order, axis=0):
            found |= {
                f for f in hertz if _stands_out(spectra.mean(axis=0), frequencies[in_band], f)
            }
    return sorted(found)


def _stands_out(spectrum: Floats, frequencies: NDArray[np.floating], hertz: float) -> bool:
    away = np.abs(frequencies - hertz)
    at, beside = spectrum[away <= 1.5], spectrum[(away > 2.5) & (away < 10)]
    if not (len(at) and len(beside)):
        return False
    peak, floor = at.sum(axis=0), len(at) * np.median(beside, axis=0)
    return bool(((peak > PROMINENCE * floor) & (peak - floor > SHARE * spectrum.sum(axis=0))).any())
