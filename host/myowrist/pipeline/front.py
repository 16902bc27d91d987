"""Fits the front of a pipeline to recordings: rate, mains, filters, scales and thresholds."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import warn
from myowrist.pipeline.counts import Units
from myowrist.pipeline.features import KINDS, Feature, expand
from myowrist.pipeline.filters import Filters, design_filters, design_input
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.record import require
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording, require_rate

PEAK = 4096  # where training's peaks land: half of full scale, to leave room for more effort
LARGEST_SCALE = 64  # a dead channel is not amplified without end

Counts = NDArray[np.int16]


def settle(profile: Profile, recordings: Sequence[Recording]) -> Profile:
    """The profile with the rate, the mains and the lengths that these recordings imply."""
    rates = Counter(require_rate(recording) for recording in recordings)
    rate = profile.rate or rates.most_common(1)[0][0]
    window, hop = profile.lengths(rate)
    mains = _mains(recordings) if profile.mains is None else profile.mains
    return replace(profile, rate=float(rate), mains=mains, window=window, hop=hop)


def filters_for(profile: Profile) -> Filters:
    rate = profile.rate or 0.0
    return design_filters(rate, profile.band_at(rate), profile.mains or 0, profile.harmonics or 1)


def bare_pipeline(profile: Profile, filters: Filters | None, scales: Sequence[float]) -> Pipeline:
    """A pipeline without features, for a settled profile."""
    rate = profile.rate or 0.0
    inputs = tuple(design_input(filters, scale) for scale in scales)
    return Pipeline(rate, *profile.lengths(rate), filters, inputs, ())


def fit_scales(signals: Sequence[Counts], rate: float) -> list[float]:
    """Each channel's scale. Means are removed second by second, so drift costs no precision."""
    peaks = np.zeros(signals[0].shape[1])
    for counts in signals:
        seconds = np.array_split(counts.astype(np.float32), max(1, int(len(counts) / rate)))
        spread = np.abs(np.concatenate([second - second.mean(axis=0) for second in seconds]))
        peaks = np.maximum(peaks, np.quantile(spread, 0.999, axis=0))
    return (PEAK / np.maximum(peaks, PEAK / LARGEST_SCALE)).tolist()


def fit_features(
    names: Sequence[str], bare: Pipeline, signals: Sequence[Counts], profile: Profile, units: Units
) -> tuple[Feature, ...]:
    """The named features, with thresholds from the profile or else from the filtered signals."""
    thresholds = {}
    wanted = [name for name in names if KINDS[name].quantile]
    spreads = _spreads(bare, signals) if set(wanted) - set(profile.thresholds) else None
    for name in wanted:
        for channel, scale in enumerate(bare.scales):
            if spreads is None or name in profile.thresholds:
                level = profile.thresholds[name] * units.gains[channel] * scale
            else:
                spread = spreads[int(KINDS[name].term != c.TERM_PULSE), channel]
                level = np.searchsorted(spread, spread[-1] * (KINDS[name].quantile or 0))
            thresholds[name, channel] = to_threshold(float(level))
    return expand(names, bare.channels, thresholds)


def to_threshold(level: float) -> int:
    """At least 1, so that a flat signal counts nothing."""
    return int(np.clip(np.ceil(level - 1e-9), 1, 32767))


def _spreads(bare: Pipeline, signals: Sequence[Counts]) -> NDArray[np.int64]:
    """Cumulative histograms of each channel's filtered magnitudes, and of its steps."""
    stream, bins = Stream(bare), 2 * (c.MAX_SAMPLE + 1)
    filtered = [stream.filter(counts).T for counts in signals]
    parts = (np.hstack(filtered), np.hstack([np.diff(x) for x in filtered]))
    counted = [[np.bincount(np.abs(row), minlength=bins) for row in part] for part in parts]
    return np.cumsum(counted, axis=2)


def _mains(recordings: Sequence[Recording]) -> int:
    stated = {r.meta["mains"] for r in recordings if r.meta.get("mains")}
    hertz = {text.lower().removesuffix("hz").strip().replace(",", ".") for text in stated}
    hertz = {text.rstrip("0").rstrip(".") if "." in text else text for text in hertz}
    require(
        len(hertz) <= 1 and hertz <= {"0", "50", "60"},
        f"the manifest gives the mains as {', '.join(sorted(stated))}; settle it with --mains 50 "
        "or --mains 60",
    )
    if hertz:
        return int(hertz.pop())
    guess = 60 if _hum(recordings, 60) > max(1.5, _hum(recordings, 50)) else 50
    warn(f"no mains frequency was given, so the notch is at {guess} Hz; --mains changes it")
    return guess


def _hum(recordings: Sequence[Recording], hertz: float) -> float:
    """How far the spectrum stands above its surroundings at this frequency."""
    ratios = []
    for recording in recordings[:: max(1, len(recordings) // 50)]:
        for first, end in recording.runs()[:1]:
            x = recording.samples[first : min(end, first + 2**15)]
            power = np.abs(np.fft.rfft(x - x.mean(axis=0), axis=0)) ** 2
            away = np.abs(np.fft.rfftfreq(len(x), 1 / require_rate(recording)) - hertz)
            at, around = power[away <= 0.6], power[(away > 2) & (away < 8)]
            if len(at) and len(around):
                ratios.append(np.mean(at.mean(axis=0) / (around.mean(axis=0) + 1e-300)))
    return float(np.median(ratios)) if ratios else 0.0
