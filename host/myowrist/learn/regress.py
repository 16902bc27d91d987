"""Fits an angle estimator: a net on several features, or Triwiyanto's single muscle."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace

from myowrist import contract as c
from myowrist.errors import InputError
from myowrist.learn.budget import Budget
from myowrist.learn.dataset import Dataset, build_dataset
from myowrist.learn.estimators import fit_angle_mlp, fit_ridge
from myowrist.learn.lda import standardiser
from myowrist.learn.model import FloatNet, Model
from myowrist.learn.quantise import Floats, float_net, quantise_net, rounded
from myowrist.pipeline.features import KINDS
from myowrist.pipeline.filters import design_glide
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.record import require
from myowrist.recordings import Recording, label_key

FEATURES = ("mav", "wl", "mav_root", "aac_root", "wamp_high", "myop_high")
AVERAGE_SECONDS = 0.375  # the time constant of the running averages
MUSCLE_FEATURE, MUSCLE_LOWPASS = ("myop",), 1.5


def fit_regressor(
    recordings: Sequence[Recording], profile: Profile, seed: int, budget: Budget
) -> Model:
    require(
        profile.model not in ("tree", "forest"),
        "an angle needs --model auto, mlp, lda (a linear fit) or muscle",
    )
    if profile.model == "muscle":
        return _fit_muscle(recordings, profile, seed, budget)
    rate = profile.rate or 0.0
    share = 1 - np.exp(-profile.lengths(rate)[1] / rate / AVERAGE_SECONDS)
    smoothing = max(1, round(c.ONE_SMOOTHING * float(share)))
    names = profile.features or FEATURES
    data = build_dataset(recordings, profile, names, smoothing)
    angles = measured_angles(data)
    known = np.isfinite(angles)
    # From the most accurate to the smallest; the first within the budget is taken.
    lean = profile.features or FEATURES[:2]
    ladder = [("mlp", names, profile.hidden), ("mlp", lean, profile.hidden or (8,))]
    ladder += [("linear", names, None), ("linear", lean, None)]
    for kind, chosen, hidden in {"mlp": ladder[:2], "lda": ladder[2:]}.get(profile.model, ladder):
        columns = data.columns(chosen)
        codes = data.codes[known][:, columns]
        if kind == "mlp":
            net = fit_angle_mlp(codes, angles[known], replace(profile, hidden=hidden), seed)
        else:
            net = fit_ridge(codes, angles[known])
        model = angle_model(kind, data, columns, net, _range(angles), seed)
        if not budget.excess(model.pipeline):
            break
    return _within(budget, model)


def measured_angles(data: Dataset) -> Floats:
    angles = data.angles()
    known = angles[np.isfinite(angles)]
    require(len(known) > 1 and np.ptp(known) > 0, "the angle never changes; nothing to learn")
    require(np.abs(known).max() <= 360, "an angle lies beyond 360; give the column in degrees")
    return angles


def angle_model(
    kind: Any, data: Dataset, columns: list[int], net: FloatNet, angles: Sequence[float], seed: int
) -> Model:
    pipeline, first = data.narrowed(columns), data.recordings[0]
    cutoff = data.profile.lowpass
    if cutoff is None and kind == "muscle":
        cutoff = min(MUSCLE_LOWPASS, 0.4 * pipeline.rate / pipeline.hop)
    pipeline = replace(
        pipeline,
        predictor=quantise_net(net, data.codes[:, columns], 0),
        glide=design_glide(cutoff, pipeline.rate / pipeline.hop) if cutoff else None,
    )
    training = data.describe(seed, rounded(angles))
    return Model(kind, (), first.channels, first.named, data.units, pipeline, training, net)


def _fit_muscle(
    recordings: Sequence[Recording], profile: Profile, seed: int, budget: Budget
) -> Model:
    """Learns nothing but two ranges: that of the feature, and that of the angle."""
    names = profile.features or MUSCLE_FEATURE
    require(
        len(names) == 1 and not KINDS[names[0]].paired,
        "--model muscle takes one feature of one channel, as in --features myop",
    )
    data = build_dataset(recordings, profile, names)
    signs = _muscles(data)
    columns = sorted(signs)
    centres, spreads = standardiser(data.codes[:, columns])
    weights = np.array([signs[column] for column in columns], np.float64)
    low, high = _range((data.codes[:, columns] - centres) / spreads @ weights)
    require(high > low, f"{names[0]} never changes on that muscle; check its electrode")
    angles = profile.angles or _range(measured_angles(data))
    slope = (angles[1] - angles[0]) / (high - low)
    layer = ("linear", slope * weights[None], np.r_[angles[0] - slope * low])
    net = float_net(centres, spreads, [layer])  # type: ignore[list-item]
    return _within(budget, angle_model("muscle", data, columns, net, sorted(angles), seed))


def _muscles(data: Dataset) -> dict[int, int]:
    """The flexor's channel with 1 and the extensor's with -1: as named, or as the angle shows."""
    profile, keys = data.profile, [label_key(name) for name in data.recordings[0].channels]
    numbers = [str(number + 1) for number in range(len(keys))]
    signs = {}
    for name, sign in ((profile.flexor, 1), (profile.extensor, -1)):
        if name is not None:
            key = label_key(str(name))
            require(key in keys + numbers, f"no channel {name!r}; there are {', '.join(keys)}")
            signs[(keys + numbers).index(key) % len(keys)] = sign
    if signs:
        return signs
    if data.recordings[0].angle is None:
        raise InputError("without an `angle` column, name the muscle with --flexor or --extensor")
    angles = measured_angles(data)
    known = np.isfinite(angles)
    centres, spreads = standardiser(data.codes[known])
    z = (data.codes[known] - centres) / spreads
    channels = range(len(keys))
    choices = [{n: sign} for n in channels for sign in (1, -1)]
    choices += [{up: 1, down: -1} for up in channels for down in channels if up != down]

    def agreement(choice: dict[int, int]) -> float:
        drive = z[:, list(choice)] @ list(choice.values())
        return float(drive @ angles[known] / (drive.std() + 1e-9))

    return max(choices, key=agreement)


def _range(values: Floats) -> tuple[float, float]:
    low, high = np.nanquantile(values, [0.02, 0.98])
    return (low, high) if high > low else (np.nanmin(values), np.nanmax(values))


def _within(budget: Budget, model: Model) -> Model:
    excess = budget.excess(model.pipeline)
    require(not excess, f"even the smallest model needs {excess}; raise the budget or the hop")
    return model
