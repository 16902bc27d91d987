"""Fits the signal conditioning to recordings: rate, mains, filters, scales and thresholds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require, warn
from myowrist.pipeline.counts import Floats, Units, rate_ratio
from myowrist.pipeline.features import KINDS, Feature, expand
from myowrist.pipeline.filters import Filters, design_filters, design_input
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording, match_channels, require_rate
from myowrist.recordings.checks import remedy_for_short

PEAK = 4096  # where training's peaks land: half of full scale, to leave room for more effort
AUDIO_RATE = 20_000  # Hz
LARGEST_SCALE = 64  # a dead channel is not amplified without end

Counts = NDArray[np.int16]


def settle(profile: Profile, recordings: Sequence[Recording]) -> Profile:
    """The profile with the rate, the mains and the lengths that these recordings imply."""
    rates = Counter(require_rate(recording) for recording in recordings)
    rate = profile.rate or rates.most_common(1)[0][0]
    window, hop = profile.lengths(rate)
    mains = _mains(recordings, profile) if profile.mains is None else profile.mains
    return replace(profile, rate=float(rate), mains=mains, window=window, hop=hop)


def below_audio_rates(profile: Profile, recordings: Sequence[Recording]) -> Profile:
    """A sound card's rate suits no board, and the integer filters are unstable at it."""
    slowest = min(map(require_rate, recordings))
    if profile.rate or slowest <= AUDIO_RATE:
        return profile
    return replace(profile, rate=2000.0 if slowest <= 96_000 else 4000.0)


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
    scales = np.multiply(bare.scales, units.gains)
    levels = {name: level * scales for name, level in profile.thresholds.items()}
    if wanted := [name for name in names if KINDS[name].quantile and name not in levels]:
        stream = Stream(bare)
        levels |= threshold_levels(wanted, [stream.filter(counts) for counts in signals])
    return with_thresholds(names, levels, np.ones(bare.channels))


def threshold_levels(names: Sequence[str], filtered: Sequence[NDArray[Any]]) -> dict[str, Floats]:
    """Each feature's quantile of each channel's magnitudes (for MYOP) or of its steps."""
    magnitudes = np.abs(np.hstack([x.T for x in filtered]))
    steps = np.abs(np.hstack([np.diff(x.T) for x in filtered]))
    return {
        name: np.quantile(
            magnitudes if KINDS[name].term == c.TERM_PULSE else steps,
            KINDS[name].quantile or 0,
            axis=1,
            method="lower",
        ).astype(np.float64)
        for name in names
    }


def with_thresholds(
    names: Sequence[str], levels: Mapping[str, Floats], scales: Floats
) -> tuple[Feature, ...]:
    """A threshold is at least 1, so that a flat signal counts nothing."""
    thresholds = {
        (name, channel): int(threshold)
        for name, level in levels.items()
        for channel, threshold in enumerate(np.ceil(level * scales - 1e-3).clip(1, 32767))
    }
    features = expand(names, len(scales), thresholds)
    require(features, f"{', '.join(names)} needs two channels; add a feature of one, such as mav")
    return features


def usable(recordings: Sequence[Recording], profile: Profile, part: str = "") -> list[Recording]:
    """The recordings that hold a whole window, with their channels in the first one's order.

    `part` goes before the name of one that is too short, where they were cut from longer files.
    """
    rate, first = profile.rate or 0.0, recordings[0]
    window = profile.lengths(rate)[0]
    require(
        len(first.channels) <= c.MAX_CHANNELS,
        f"{first.name}: has {len(first.channels)} channels, and a device takes at most "
        f"{c.MAX_CHANNELS}; if they are all electrodes, pick some with --channels. Name a column "
        "of labels with --label-column, and several samples in a row with --readings-per-row",
    )
    kept, short = [], []
    for recording in recordings:
        longest = max((end - start for start, end in recording.runs()), default=0)
        if longest * rate_ratio(recording, rate) >= window:
            kept.append(match_channels(recording, first.channels, first.named))
        else:
            short.append((part + recording.name, len(recording.runs()) - 1))
    report_short(short, bool(kept), window, rate)
    return kept


def report_short(short: Sequence[tuple[str, int]], others: bool, window: int, rate: float) -> None:
    """Takes each recording's name and gaps. It is an error if there are no others to go on with."""
    if short:
        name, gaps = max(short, key=lambda each: each[1])
        more = f" and {len(short) - 1} more" * (len(short) > 1)
        length = f"one window of {window} samples ({1000 * window / rate:.0f} ms)"
        problem = f"{name}{more}: shorter than {length}"
        if gaps > 0:
            problem = f"{name}{more}: {gaps} gap{'s' * (gaps > 1)} leave no stretch of {length}"
        require(others, f"{problem}; {remedy_for_short(gaps)}")
        warn(f"{problem}, so left out")


def _mains(recordings: Sequence[Recording], profile: Profile) -> int | None:
    """The stated mains frequency, or else a guess. None where the profile notches both."""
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
    if profile.notch == "hum":
        warn("no mains frequency was given, so both 50 and 60 Hz are notched; --mains saves one")
        return None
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
