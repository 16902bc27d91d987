"""The sets of features that training chooses among, from the cheapest to the richest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.data.dataset import Dataset
from myowrist.pipeline.features import KINDS
from myowrist.pipeline.profile import Profile

LEAN = ("mav", "wl")
SMALL = (*LEAN, "wamp", "myop")
SINGLE = (*SMALL, "rms", "dasdv", "skew", "r1", "r2", "r3", "r4")
PAIRS = (*SINGLE, "corr")
FULL = (*PAIRS, "bend", "step_corr", "bend_corr", "twist")
# For a short hop, where each feature costs more: those of FULL that paid on validation.
QUICK = (*LEAN, "skew", "r1", "r2", "corr", "step_corr")
QUICK_STEPS = (("mav",), LEAN, (*LEAN, "wamp"), (*LEAN, "wamp", "skew", "r1"))
MOST_FEATURES = 600  # a second for each channel, which keeps an RP2040 to a quarter of its time
USELESS_PAIR = 0.03  # of the best pair's power to tell the classes apart
# One or two channels often gain from the shape of their spectrum, and more channels do not. It is
# costly, so it must be right in this much more of the held-out windows.
SPECTRAL, SPECTRAL_CHANNELS, SPECTRAL_GAIN = "yw6", 2, 0.02


class Candidate(NamedTuple):
    kind: str
    columns: tuple[int, ...]  # of the data set's features


def feature_names(profile: Profile, channels: int) -> tuple[str, ...]:
    """All that any candidate may use, as far as the lengths allow."""
    if profile.features:
        return profile.features
    window, hop = profile.lengths(profile.rate or 0)
    if profile.prefer == "cheap":
        return tuple(name for name in FULL if KINDS[name].lag < min(window, hop))
    per_channel = sum((channels - 1) / 2 if KINDS[name].paired else 1 for name in FULL)
    names = FULL if per_channel * (profile.rate or 0) / hop <= MOST_FEATURES else QUICK
    long_enough = window >= 4 * KINDS[SPECTRAL].parts
    more = (SPECTRAL,) * (profile.model == "auto" and channels <= SPECTRAL_CHANNELS and long_enough)
    return tuple(name for name in names if KINDS[name].lag < min(window, hop)) + more


def feature_sets(data: Dataset, y: NDArray[np.int64]) -> list[tuple[int, ...]]:
    """The sets of columns that the profile leaves open, from the cheapest."""
    if data.profile.features:
        return [tuple(data.columns(data.profile.features))]
    if data.profile.prefer == "rich":
        return ladder(data, y, spectral=False)
    sets = [LEAN, SMALL, SINGLE, PAIRS] + [FULL] * (data.profile.model in ("auto", "lda"))
    return list(dict.fromkeys(tuple(data.columns(names)) for names in sets))


def ladder(
    data: Dataset, y: NDArray[np.int64], *, any_size: bool = False, spectral: bool = True
) -> list[tuple[int, ...]]:
    """Sets of columns, each richer than the last.

    Pairs of channels join in the order of their use. Those of no use never do, nor more than the
    usual cost allows, unless `any_size` asks for a last set with every column. Spectral features
    join after the pairs, or not at all.
    """
    features, pipeline = data.pipeline.features, data.pipeline
    singles = [
        at
        for at, feature in enumerate(features)
        if feature.other is None and not feature.kind.spectral
    ]
    steps = [data.columns(names) for names in QUICK_STEPS] + [singles]
    most = MOST_FEATURES * pipeline.channels * pipeline.hop / pipeline.rate
    for pair in _useful_pairs(data, y):
        if len(steps[-1]) + len(pair) <= most:
            steps.append(sorted(steps[-1] + pair))
    steps += [list(with_spectral(data, steps[-1]))] * spectral
    steps += [list(range(len(features)))] * any_size
    return list(dict.fromkeys(tuple(step) for step in steps if step))


def with_spectral(data: Dataset, columns: Sequence[int]) -> tuple[int, ...]:
    spectral = (at for at, feature in enumerate(data.pipeline.features) if feature.kind.spectral)
    return tuple(sorted({*columns, *spectral}))


def handicap(data: Dataset, candidate: Candidate) -> float:
    """The share of the held-out windows by which it must beat its rivals."""
    return SPECTRAL_GAIN * any(data.pipeline.features[at].kind.spectral for at in candidate.columns)


def _useful_pairs(data: Dataset, y: NDArray[np.int64]) -> list[list[int]]:
    """Each pair's columns, best first, by the variance between classes over that within them."""
    by_class = [data.codes[y == label] for label in np.unique(y)]
    between = np.var([x.mean(axis=0) for x in by_class], axis=0)
    ratios = between / (1 + np.mean([x.var(axis=0) for x in by_class], axis=0))
    pairs: dict[tuple[int, int], list[int]] = {}
    for at, feature in enumerate(data.pipeline.features):
        if feature.other is not None:
            pairs.setdefault((feature.other, feature.channel), []).append(at)
    ranked = sorted(pairs.values(), key=lambda columns: -ratios[columns].sum())
    return [x for x in ranked if ratios[x].sum() >= USELESS_PAIR * ratios[ranked[0]].sum()]
