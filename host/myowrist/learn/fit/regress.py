"""Fits an angle estimator: a net, or a linear fit, on features and their running averages."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from msgspec.structs import replace

from myowrist import contract as c
from myowrist.errors import require
from myowrist.learn.budget import Budget, TooCostly
from myowrist.learn.data.dataset import Dataset, build_dataset
from myowrist.learn.data.disturbances import disturbed
from myowrist.learn.fit.estimators import fit_angle_mlp, fit_ridge
from myowrist.learn.fit.quantise import Floats, quantise_net, rounded
from myowrist.learn.model import FloatNet, Model
from myowrist.pipeline.filters import design_angle_lowpass
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Recording

FEATURES = ("mav", "wl", "mav_root", "aac_root", "wamp_high", "myop_high")
AVERAGE_SECONDS = 0.375  # the time constant of the running averages


def fit_regressor(
    recordings: Sequence[Recording], profile: Profile, seed: int, budget: Budget
) -> Model:
    require(
        profile.model not in ("tree", "forest"),
        "an angle needs --model auto, mlp, lda (a linear fit) or muscle",
    )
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
            more, of = disturbed(data, seed)
            extra = more[known[of]][:, columns], angles[of[known[of]]]
            net = fit_angle_mlp(codes, angles[known], extra, replace(profile, hidden=hidden), seed)
        else:
            net = fit_ridge(codes, angles[known])
        model = angle_model(kind, data, columns, net, usual_range(angles), seed)
        if not budget.excess(model.pipeline):
            break
    return within(budget, model)


def measured_angles(data: Dataset) -> Floats:
    angles = data.angles()
    known = angles[np.isfinite(angles)]
    require(len(known) > 1, "fewer than two windows have an angle; record for longer")
    require(np.ptp(known) > 0, "the angle never changes; nothing to learn")
    require(np.abs(known).max() <= 360, "an angle lies beyond 360; give the column in degrees")
    return angles


def angle_model(
    kind: Any, data: Dataset, columns: list[int], net: FloatNet, angles: Sequence[float], seed: int
) -> Model:
    pipeline, first = data.narrowed(columns), data.recordings[0]
    cutoff = data.profile.lowpass
    pipeline = replace(
        pipeline,
        predictor=quantise_net(net, data.codes[:, columns], 0),
        angle_lowpass=design_angle_lowpass(cutoff, pipeline.rate / pipeline.hop)
        if cutoff
        else None,
    )
    training = data.describe(seed, rounded(angles))
    return Model(kind, (), first.channels, first.named, data.units, pipeline, training, net)


def usual_range(values: Floats) -> tuple[float, float]:
    low, high = np.nanquantile(values, [0.02, 0.98])
    return (low, high) if high > low else (np.nanmin(values), np.nanmax(values))


def within(budget: Budget, model: Model) -> Model:
    if excess := budget.excess(model.pipeline):
        raise TooCostly(f"even the smallest model needs {excess}; raise the budget or the hop")
    return model
