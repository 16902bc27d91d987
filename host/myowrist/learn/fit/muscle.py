"""Triwiyanto's angle estimator: one feature of one muscle, or flexor minus extensor, low-passed.

It learns nothing but ranges: of each muscle's activity, of the feature, and of the angle.
"""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from myowrist import contract as c
from myowrist.errors import require
from myowrist.learn.budget import Budget
from myowrist.learn.data.dataset import Dataset, build_dataset
from myowrist.learn.fit.quantise import float_net
from myowrist.learn.fit.regress import angle_model, measured_angles, usual_range, within
from myowrist.learn.model import Model
from myowrist.pipeline import conditioning
from myowrist.pipeline.features import KINDS, expand
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Recording, label_key

LOWPASS = 1.5  # Hz
# Where a threshold lies between rest and full effort, on a log scale, for one muscle and for two.
# Two need it higher, because each also works a little while the other moves the wrist.
THRESHOLD = {1: 0.5, 2: 0.75}

Signs = dict[int, int]  # the flexor's channel gives 1, and the extensor's -1


def fit_muscle(
    recordings: Sequence[Recording], profile: Profile, seed: int, budget: Budget
) -> Model:
    name, *more = profile.features or ("myop",)
    require(
        not more and not KINDS[name].paired and KINDS[name].parts == 1,
        "--model muscle takes one feature of one channel, as in --features myop",
    )
    if profile.lowpass is None:
        rate = profile.rate or 0.0
        profile = replace(profile, lowpass=min(LOWPASS, 0.4 * rate / profile.lengths(rate)[1]))
    plain = build_dataset(recordings, profile, [name])
    data = {count: _with_threshold(plain, name, place) for count, place in THRESHOLD.items()}
    signs = _named(profile, recordings[0].channels) or _best(data)
    chosen, columns = data[len(signs)], sorted(signs)
    codes, weights = chosen.codes[:, columns], np.array([signs[at] for at in columns], np.float64)
    centres, spread = codes.mean(axis=0), max(1.0, codes.std(axis=0).max())
    low, high = usual_range((codes - centres) / spread @ weights)
    require(high > low, f"{name} never changes on that muscle; check its electrode")
    angles = profile.angles or usual_range(measured_angles(chosen))
    require(angles[0] != angles[1], "--angles needs two different ends, as in --angles -60,60")
    slope = (angles[1] - angles[0]) / (high - low)
    spreads, bias = np.full(len(columns), spread), np.r_[angles[0] - slope * low]
    net = float_net(centres, spreads, [("linear", slope * weights[None], bias)])
    return within(budget, angle_model("muscle", chosen, columns, net, sorted(angles), seed))


def _with_threshold(data: Dataset, name: str, place: float) -> Dataset:
    if not KINDS[name].quantile or name in data.profile.thresholds:
        return data
    channels = data.pipeline.channels
    size = expand(["mav" if KINDS[name].term == c.TERM_PULSE else "aac"], channels, {})
    rest, effort = np.quantile(data.with_features(size).codes, [0.1, 0.95], axis=0)
    levels = 2 ** ((rest + place * (effort - rest)) / c.ONE_LOG)
    return data.with_features(
        conditioning.with_thresholds([name], {name: levels}, np.ones(channels))
    )


def _named(profile: Profile, channels: Sequence[str]) -> Signs:
    keys = [*map(label_key, channels), *(str(number + 1) for number in range(len(channels)))]
    signs: Signs = {}
    for name, sign in ((profile.flexor, 1), (profile.extensor, -1)):
        if name is not None:
            key = label_key(str(name))
            require(key in keys, f"there is no channel {name!r}, only {', '.join(channels)}")
            require(keys.index(key) % len(channels) not in signs, "the two muscles are one channel")
            signs[keys.index(key) % len(channels)] = sign
    return signs


def _best(data: dict[int, Dataset]) -> Signs:
    """The muscle, or the pair, that follows the measured angle most closely."""
    require(
        data[1].recordings[0].angle is not None,
        "without an `angle` column, name the muscle with --flexor or --extensor",
    )
    angles = measured_angles(data[1])
    known, channels = np.isfinite(angles), range(data[1].pipeline.channels)
    choices = [{n: sign} for n in channels for sign in (1, -1)]
    choices += [{up: 1, down: -1} for up in channels for down in channels if up != down]

    def agreement(signs: Signs) -> float:
        drive = data[len(signs)].codes[known][:, list(signs)] @ list(signs.values())
        return float((drive - drive.mean()) @ angles[known] / (drive.std() + 1e-9))

    return max(choices, key=agreement)
