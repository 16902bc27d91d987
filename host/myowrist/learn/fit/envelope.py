"""Fits a classifier to envelope sensors.

An envelope has only its level. So the model gets that level's history too, as running averages,
and a hidden layer. What most spoils it is that each channel's gain changes with the day and the
arm's posture, so it is trained on copies of its windows with random gains.

The constants were chosen by validation on training files; docs/reference/envelope.md says how.
"""

from collections.abc import Sequence
from functools import cache
from math import exp, log
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require
from myowrist.learn.budget import Budget
from myowrist.learn.data.classes import Classes, find_classes
from myowrist.learn.data.dataset import Dataset, build_dataset
from myowrist.learn.data.rehearsal import rehearse
from myowrist.learn.fit import lda
from myowrist.learn.fit.candidates import Candidate
from myowrist.learn.fit.classify import Fitted, richest_within
from myowrist.learn.fit.estimators import fit_quick_mlp, fit_trees
from myowrist.learn.fit.own_estimator import OwnEstimator
from myowrist.learn.fit.quantise import Floats, quantise_net, quantise_trees, rounded
from myowrist.learn.gate.gating import Labelled, with_gate
from myowrist.learn.model import FloatNet, Memory, Model
from myowrist.pipeline.features import Feature, expand
from myowrist.pipeline.predictors import Net, Trees
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Recording, require_rate

LEVELS = ("mav_root", "mav")
AVERAGES = (0.2, 0.8)  # their time constants, in seconds
GAIN_SPREAD = 0.35  # the standard deviation of a channel's log gain
REST_SPREAD = 0.1  # likewise at rest, which is mostly the floor
WINDOWS, TREE_WINDOWS = 150_000, 10_000  # drawn to learn from
NEURONS, STAND_INS = 24, 5
MOST_REST = 0.6  # of the windows drawn


def fit_envelope_classifier(
    recordings: Sequence[Recording],
    profile: Profile,
    seed: int,
    budget: Budget,
    classes: Classes | None = None,
    own: OwnEstimator | None = None,
) -> Model:
    data = build_dataset(recordings, profile, profile.features or LEVELS)
    if not profile.features:
        data = data.with_features(_levels_and_averages(data))
    given = Labelled(data, classes or find_classes(recordings, profile))
    random = np.random.default_rng(seed)
    codes, y = _drawn(given, *rehearse(given, random), random)

    @cache
    def fit(candidate: Candidate) -> Fitted:
        if own:
            some = np.rint(codes[:TREE_WINDOWS, candidate.columns]).astype(np.int32)
            predictor, original, _ = own.fit(some, y[:TREE_WINDOWS], given.classes.labels, seed)
        else:
            predictor, original = _predictor(given, candidate, codes[:, candidate.columns], y, seed)
        return with_gate(given, candidate.columns, predictor), original

    best = richest_within(budget, _candidates(data), fit)
    pipeline, original = fit(best)
    kind: Any = own.kind if own else best.kind
    first = recordings[0]
    return Model(
        kind, given.classes.labels, first.channels, first.named, data.units, pipeline,
        data.describe(seed), original, _memory(given),
    )  # fmt: skip


def refit_envelope(
    model: Model, memory: Memory, profile: Profile, budget: Budget, trials: Sequence[Recording]
) -> Model:
    """A calibration. With random gains, a few seconds of each class are enough to start afresh."""
    labels = {trial.meta["label"] for trial in trials}
    moving = {model.classes[n] for n in model.pipeline.moving}
    require(labels & moving, "calibration needs a recording of a movement")
    if labels != set(model.classes):
        trials = [*trials, *_stand_ins(model, memory, trials)]
    classes = Classes(model.classes, len(model.ignored), model.pipeline.gate.rest)
    return fit_envelope_classifier(trials, profile, model.training.seed, budget, classes)


def _stand_ins(model: Model, memory: Memory, trials: Sequence[Recording]) -> list[Recording]:
    """Trials for the classes that have none: training's levels, moved as the others have moved."""
    pipeline, envelope = model.pipeline, model.pipeline.envelope
    assert envelope
    labels = np.array([trial.meta["label"] for trial in trials])
    known = np.maximum(2 ** (np.array(memory.means) / c.ONE_LOG) - envelope.floors, 0)
    medians = np.array([np.nanmedian(trial.samples, axis=0) for trial in trials])
    resting = labels == model.rest
    rest = medians[resting].mean(0) if resting.any() else _in_units(model, envelope.zeros)
    before = known[[model.classes.index(label) for label in labels]].sum(axis=0)
    gains = np.maximum(medians - rest, 0).sum(axis=0) / np.maximum(before, 1)
    random, rate = np.random.default_rng(0), require_rate(trials[0])
    # Each is a few steady levels, as far apart as the class's windows were in training.
    spread = np.sqrt(np.abs(np.diag(memory.covariance))) * log(2) / c.ONE_LOG
    whole = np.array_equal(medians, np.rint(2 * medians) / 2)
    made = []
    for label, level in zip(model.classes, known, strict=True):
        for _ in range(STAND_INS * (label not in labels)):
            wander = np.exp(np.minimum(spread, GAIN_SPREAD) * random.standard_normal(len(spread)))
            row = rest + gains * level * wander
            rows = max(round(rate), 2 * round(pipeline.window * rate / pipeline.rate))
            samples = np.tile(np.rint(row) if whole else row, (rows, 1))
            made.append(Recording(label, samples, rate, model.channels, meta={"label": label}))
    return made


def _in_units(model: Model, counts: Sequence[int]) -> Floats:
    return np.divide(counts, model.units.gains) + (model.units.offset or 0)


def _levels_and_averages(data: Dataset) -> tuple[Feature, ...]:
    """An average that is hardly slower than the hop would tell nothing new, and is left out."""
    pipeline = data.pipeline
    plain = [feature for name in LEVELS for feature in expand([name], pipeline.channels, {})]
    steps = [1 - exp(-pipeline.hop / pipeline.rate / seconds) for seconds in AVERAGES]
    rates = dict.fromkeys(max(1, round(c.ONE_SMOOTHING * step)) for step in steps if step < 0.8)
    return (*plain, *(replace(x, smoothing=rate) for rate in rates for x in plain))


def _candidates(data: Dataset) -> list[Candidate]:
    """The models to try, from the cheapest to the richest."""
    profile, features = data.profile, data.pipeline.features
    sets = [tuple(range(len(features)))]
    if not profile.features:
        sets[:0] = [tuple(range(data.pipeline.channels)), tuple(data.columns(LEVELS[:1]))]
    if profile.model != "auto":
        return [Candidate(profile.model, columns) for columns in sets]
    return [Candidate("lda", sets[0]), *(Candidate("mlp", columns) for columns in sets[-2:])]


def _drawn(
    given: Labelled, codes: NDArray[np.int32], y: NDArray[np.int64], random: np.random.Generator
) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
    """Windows with random gains. Every movement is drawn alike, and rest as often as it came."""
    classes = len(given.classes.labels)
    counts = np.bincount(y, minlength=classes)
    require(counts.all(), "a class has no whole window to learn from; record for longer")
    shares = np.full(classes, 1 / classes)
    if (rest := given.rest) is not None:
        resting = np.clip(counts[rest] / len(y), 1 / classes, MOST_REST)
        shares = np.where(np.arange(classes) == rest, resting, (1 - resting) / (classes - 1))
    rows = random.choice(len(y), WINDOWS, p=(shares / counts)[y])
    gains = GAIN_SPREAD * random.standard_normal((given.data.pipeline.channels, WINDOWS), "f4")
    gains[:, y[rows] == given.rest] *= REST_SPREAD / GAIN_SPREAD
    return _amplified(codes[rows], given.data.pipeline.features, gains), y[rows]


def _amplified(
    codes: NDArray[np.int32], features: Sequence[Feature], gains: NDArray[Any]
) -> NDArray[np.float32]:
    """`gains` holds the logarithm of each channel's: one for all the windows, or one for each."""
    amplified = codes.astype(np.float32)
    for feature, column in zip(features, amplified.T, strict=True):
        if feature.kind.op == c.OP_ROOT:
            column *= np.exp(feature.kind.power * gains[feature.channel])
        elif feature.kind.op in (c.OP_LOG, c.OP_LOG_ROOT, c.OP_MEAN):
            column += feature.kind.power * c.ONE_LOG / log(2) * gains[feature.channel]
    return amplified


def _predictor(
    given: Labelled,
    candidate: Candidate,
    codes: NDArray[np.float32],
    y: NDArray[np.int64],
    seed: int,
) -> tuple[Net | Trees, FloatNet | None]:
    profile, classes = given.data.profile, len(given.classes.labels)
    some = np.rint(codes[:TREE_WINDOWS]).astype(np.int32)
    if candidate.kind in ("tree", "forest"):
        return quantise_trees(fit_trees(some, y[:TREE_WINDOWS], profile, seed)), None
    if candidate.kind == "mlp":
        hidden = profile.hidden or (max(NEURONS, 2 * classes),)
        net = fit_quick_mlp(codes, y, replace(profile, hidden=hidden), seed)
    else:
        features = [given.data.pipeline.features[at] for at in candidate.columns]
        net = lda.fit_lda(
            some, y[:TREE_WINDOWS], features, lda.Expectations(0, favoured=given.rest)
        )
    return quantise_net(net, some, classes), net


def _memory(given: Labelled) -> Memory:
    """Each class's level on each channel, for a calibration that lacks some of the classes."""
    data = given.data
    codes = data.with_features(expand(["mav"], data.pipeline.channels, {})).codes
    means = [np.median(codes[given.y == n], axis=0) for n in range(len(given.classes.labels))]
    return Memory(("mav",), rounded(means), rounded(lda.within_covariance(codes, given.y)))
