"""Adapts a model to a new wearer, placement or amplifier from a few seconds of each class."""

import dataclasses
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial

import numpy as np
from msgspec.structs import replace

from myowrist.errors import InputError, MyowristWarning, require, warn
from myowrist.learn import lda
from myowrist.learn.baselines import with_baselines
from myowrist.learn.budget import Budget, TooCostly
from myowrist.learn.candidates import Candidate, ladder
from myowrist.learn.classes import Classes
from myowrist.learn.classify import Fitted, richest_within
from myowrist.learn.dataset import build_dataset
from myowrist.learn.envelope import refit_envelope
from myowrist.learn.evaluate import play
from myowrist.learn.gating import Labelled, with_thresholds
from myowrist.learn.groups import make_folds
from myowrist.learn.model import FloatNet, Memory, Model
from myowrist.learn.muscle import fit_muscle
from myowrist.learn.quantise import float_net, forward, quantise_net
from myowrist.learn.regress import angle_model, measured_angles, within
from myowrist.learn.rejection import Earlier, teaching_windows, with_rejection
from myowrist.learn.score import Score
from myowrist.learn.train import labelled_trials
from myowrist.learn.validate import FOLDS, in_parts, play_held_out, score_of
from myowrist.pipeline import conditioning
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.sensor import check_signal
from myowrist.recordings import Recording, fingerprint, label_key, match_channels

NEW_MEANS, NEW_COVARIANCE, SHRINKAGE = 0.7, 0.5, 0.05
SMALLEST_BOARD = Budget(board="nano")

Fit = Callable[[Sequence[Recording]], Model]


def calibrate_model(
    model: Model,
    recordings: Sequence[Recording],
    mains: int | None,
    budget: Budget | None = None,
    caution: float | None = None,
) -> Model:
    """Units, scales and thresholds come from the new recordings alone.

    Without a budget it keeps to the model's own. A model that has none, but fits the smallest
    board, may well be running on one.
    """
    budget = budget or model.training.budget
    if not budget and not SMALLEST_BOARD.excess(model.pipeline):
        try:
            small = _calibrate(model, recordings, mains, SMALLEST_BOARD, caution)
        except TooCostly:
            warn("the model fits an Arduino Nano, but its calibrated form will not")
        else:
            return replace(small, training=replace(small.training, budget=None))  # none was named
    return _calibrate(model, recordings, mains, budget or Budget(), caution)


def _calibrate(
    model: Model,
    recordings: Sequence[Recording],
    mains: int | None,
    budget: Budget,
    caution: float | None,
) -> Model:
    require(mains in (None, 0, 50, 60), f"the mains is {mains}; choose 50, 60, or 0 for no notch")
    recordings = [match_channels(r, model.channels, model.named) for r in recordings]
    profile = replace(model.training.profile, thresholds={})
    if mains is not None or any(r.meta.get("mains") for r in recordings):
        profile = replace(profile, mains=mains)
    if caution is not None:
        require(0 <= caution <= 1, f"--caution is {caution}, and must be from 0 to 1")
        profile = replace(profile, caution=caution)
    check_signal(model.signal, recordings)
    if model.signal == "envelope":
        profile = replace(profile, mains=profile.mains or model.training.profile.mains)
    profile = conditioning.settle(profile, recordings)
    fit: Fit
    if model.classes:
        require(model.memory, "this model holds nothing to calibrate from; train it again")
        assert model.memory
        takes = _in_the_models_words(model, labelled_trials(recordings, profile))
        adapt = refit_envelope if model.signal == "envelope" else _classifier
        fit = partial(adapt, model, model.memory, profile, budget)
    elif model.kind == "muscle":
        takes = conditioning.usable(recordings, profile)
        fit = partial(fit_muscle, profile=profile, seed=0, budget=budget)
    else:
        assert model.original
        takes = conditioning.usable(recordings, profile)
        fit = partial(_regressor, model, model.original, profile, budget)
    adapted = fit(takes)
    relaxed = model.rest is None or any(take.meta["label"] == model.rest for take in takes)
    training = replace(
        adapted.training,
        fingerprints=tuple(sorted({*model.training.fingerprints, *map(fingerprint, recordings)})),
        groups=tuple(sorted({*model.training.groups, *adapted.training.groups})),
        calibrated=True,
        ramp=model.training.ramp,
        score=_score(model, takes, lambda kept: with_baselines(fit(kept), kept, relaxed)),
        budget=None if budget == Budget() else budget,
    )
    return with_baselines(replace(adapted, training=training), recordings, relaxed)


def _in_the_models_words(model: Model, trials: list[Recording]) -> list[Recording]:
    spelling = {label_key(label): label for label in model.classes}
    labels = [spelling.get(label_key(t.meta["label"]), t.meta["label"]) for t in trials]
    unknown = sorted(set(labels) - set(model.classes))
    require(
        not unknown,
        f"the model has no class {', '.join(unknown)}; leave it out with --where, or train anew",
    )
    if missing := [label for label in model.classes if label not in labels]:
        warn(f"no recording of {', '.join(missing)}: placed by the other classes alone")
    if model.kind != "lda" and model.signal == "raw":
        warn(f"a few seconds cannot refit a {model.kind}, so the calibrated model is an LDA")
    named = zip(trials, labels, strict=True)
    return [dataclasses.replace(t, meta={**t.meta, "label": label}) for t, label in named]


def _score(model: Model, takes: Sequence[Recording], fit: Fit) -> Score | None:
    """With and without calibration, on the same windows. None where there are too few."""
    folds = make_folds(takes, bool(model.classes), FOLDS)
    if not folds:
        takes, folds = in_parts(takes, 2, "halves of each recording")
    with suppress(InputError), warnings.catch_warnings():
        warnings.simplefilter("ignore", MyowristWarning)
        after = score_of(play_held_out(takes, folds, fit), model, folds)
        before = score_of(play(model, takes), model, folds)
        figure = before.accuracy if model.classes else before.rmse
        return replace(after, before=figure, steering_before=before.steering)
    return None


def _classifier(
    model: Model, memory: Memory, profile: Profile, budget: Budget, trials: Sequence[Recording]
) -> Model:
    """An LDA whose class means and covariance blend the new windows with what training saw."""
    data = build_dataset(trials, profile, memory.features, earlier=model.pipeline.filters)
    given = Labelled(data, Classes(model.classes, len(model.ignored), model.pipeline.gate.rest))
    teaching = teaching_windows(given)
    codes, y = data.codes[teaching], given.y[teaching]
    present = np.unique(y)
    require(
        set(present) & set(model.pipeline.moving), "calibration needs a recording of a movement"
    )
    new = np.array([codes[y == number].mean(axis=0) for number in present])
    means = np.array(memory.means)
    means += new.mean(axis=0) - means[present].mean(axis=0)
    means[present] += NEW_MEANS * (new - means[present])
    covariance = np.array(memory.covariance)
    covariance += NEW_COVARIANCE * (lda.within_covariance(codes, y) - covariance)
    centres, spreads = lda.standardiser(codes)
    spreads = np.maximum(spreads, np.sqrt(np.abs(np.diag(covariance))))
    expected = lda.expectations(profile, given.rest)._replace(shrinkage=SHRINKAGE)

    @cache
    def fit(candidate: Candidate) -> Fitted:
        at = list(candidate.columns)
        known = Earlier(means[:, at], covariance[np.ix_(at, at)])
        features = [data.pipeline.features[column] for column in at]
        net = lda.discriminant(*known, centres[at], spreads[at], features, expected)
        pipeline = with_thresholds(
            given, candidate.columns, quantise_net(net, codes[:, at], len(means))
        )
        return with_rejection(given, candidate.columns, pipeline, known), net

    steps = ladder(data, given.y, any_size=profile.features is not None or not profile.rejects)
    pipeline, net = fit(richest_within(budget, [Candidate("lda", x) for x in steps], fit))
    training = data.describe(model.training.seed)
    return replace(
        model, kind="lda", units=data.units, pipeline=pipeline, training=training, original=net
    )


def _regressor(
    model: Model, net: FloatNet, profile: Profile, budget: Budget, takes: Sequence[Recording]
) -> Model:
    """Standardises the features afresh, and refits the gain and the offset of the output."""
    features = model.pipeline.features
    names = list(dict.fromkeys(feature.name for feature in features))
    data = build_dataset(takes, profile, names, features[-1].smoothing)
    angles = measured_angles(data)
    known = np.isfinite(angles)
    centres, spreads = lda.standardiser(data.codes)
    layers = [(x.activation, np.array(x.weights), np.array(x.biases)) for x in net.layers]
    guess = forward(float_net(centres, spreads, layers), data.codes[known])[-1][:, 0]
    require(np.ptp(guess) > 0, "the signal never changes; check the electrodes")
    slope, offset = np.polyfit(guess, angles[known], 1)
    layers[-1] = ("linear", slope * layers[-1][1], slope * layers[-1][2] + offset)
    extent = (float(np.nanmin(angles)), float(np.nanmax(angles)))
    net, seed = float_net(centres, spreads, layers), model.training.seed
    return within(budget, angle_model(model.kind, data, data.columns(names), net, extent, seed))
