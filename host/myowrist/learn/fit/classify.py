"""Fits a classifier: chooses the features and the kind of model, and quantises it."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require
from myowrist.hardware.cost import model_size
from myowrist.learn.budget import Budget, TooCostly
from myowrist.learn.data.classes import find_classes
from myowrist.learn.data.dataset import Dataset, build_dataset
from myowrist.learn.data.groups import identity, make_folds
from myowrist.learn.fit import lda
from myowrist.learn.fit.candidates import (
    Candidate,
    feature_names,
    feature_sets,
    handicap,
    with_spectral,
)
from myowrist.learn.fit.estimators import fit_mlp, fit_trees
from myowrist.learn.fit.own_estimator import OwnEstimator
from myowrist.learn.fit.quantise import forward, quantise_net, quantise_trees, rounded
from myowrist.learn.gate.gating import Labelled, with_gate
from myowrist.learn.model import FloatNet, Memory, Model
from myowrist.pipeline.predictors import Net, Trees
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.spec import Pipeline
from myowrist.recordings import Recording

Fitted = tuple[Pipeline, FloatNet | None]


def fit_classifier(
    recordings: Sequence[Recording],
    profile: Profile,
    seed: int,
    budget: Budget,
    own: OwnEstimator | None = None,
) -> Model:
    """A user's `own` estimator gets the richest features that the budget allows."""
    first = recordings[0]
    data = build_dataset(recordings, profile, feature_names(profile, len(first.channels)))
    given = Labelled(data, find_classes(recordings, profile))

    @cache
    def fit(candidate: Candidate) -> Fitted:
        predictor, original = None, None
        # The phases' distances are an LDA already.
        if own or candidate.kind != "lda" or profile.gate == "threshold":
            predictor, original = _predictor(given, candidate, seed, own)
        return with_gate(given, candidate.columns, predictor), original

    kind = "lda" if profile.model == "auto" else profile.model
    steps = [Candidate(kind, columns) for columns in feature_sets(data, given.y)]
    richest = richest_within(budget, steps, fit)
    # Richer sets reject better, which validation on the taught classes cannot show.
    rivals = [richest]
    if profile.prefer == "cheap" and kind == "lda" and not own:
        rivals = steps[: steps.index(richest) + 1]
    spectral = Candidate(kind, with_spectral(data, richest.columns))
    if spectral != richest and not own and not budget.excess(fit(spectral)[0]):
        rivals.append(spectral)
    best = _best_on_validation(given, rivals)
    pipeline, original = fit(best)
    chosen: Any = own.kind if own else best.kind
    return Model(
        chosen, given.classes.labels, first.channels, first.named, data.units, pipeline,
        data.describe(seed), original, _memory(data, given.y, richest.columns + best.columns),
    )  # fmt: skip


def richest_within(
    budget: Budget, candidates: Sequence[Candidate], fit: Callable[[Candidate], Fitted]
) -> Candidate:
    """The last candidate that the budget allows."""
    for candidate in reversed(candidates):
        if not budget.excess(fit(candidate)[0]):
            return candidate
    smallest = min((fit(x)[0] for x in candidates), key=lambda x: model_size(x).constants)
    raise TooCostly(
        f"even the smallest model needs {budget.excess(smallest)}; "
        "raise the budget, or use a longer hop, fewer features or another --model"
    )


def _best_on_validation(given: Labelled, rivals: list[Candidate]) -> Candidate:
    """The first of those whose LDA is right most often on held-out windows."""
    data, y = given.data, given.y
    if len(rivals) < 2 or not (folds := make_folds(data.recordings, True, 8)):
        return [x for x in rivals if x is rivals[0] or not handicap(data, x)][-1]
    fold_of = np.array(folds.of)[data.recording_of]

    def hits(candidate: Candidate) -> float:
        total, codes = 0, data.codes[:, candidate.columns]
        features = data.narrowed(candidate.columns).features
        for fold in range(folds.count):
            held = fold_of == fold
            net = lda.fit_lda(codes[~held], y[~held], features, lda.Expectations(wander=2))
            total += int((forward(net, codes[held])[-1].argmax(axis=1) == y[held]).sum())
        return total - handicap(data, candidate) * len(y)

    return max(rivals, key=hits)


def _predictor(
    given: Labelled, candidate: Candidate, seed: int, own: OwnEstimator | None
) -> tuple[Net | Trees, FloatNet | None]:
    (kind, columns), profile = candidate, given.data.profile
    codes, y = given.windows(columns)
    if own:
        return own.fit(codes, y, given.classes.labels, seed)[:2]
    if kind in ("tree", "forest"):
        return quantise_trees(fit_trees(codes, y, replace(profile, model=kind), seed)), None
    classes = len(given.classes.labels)
    require(len(y) > classes, f"{len(y)} windows are too few for {classes} classes; record more")
    if kind == "mlp":
        net = fit_mlp(codes, y, profile, seed)
    else:
        net = lda.fit_lda(codes, y, given.data.narrowed(columns).features, lda.Expectations())
    return quantise_net(net, codes, classes), net


def _memory(data: Dataset, y: NDArray[np.int64], columns: Sequence[int]) -> Memory:
    """What a refit starts from. It covers all channels and pairs: another wearer may need them."""
    used = {data.pipeline.features[at].name for at in columns}
    names = tuple(
        name for name in feature_names(data.profile, len(data.units.gains)) if name in used
    )
    codes = data.codes[:, data.columns(names)]
    people = np.unique([identity(r)[0] for r in data.recordings], return_inverse=True)[1]
    means = [codes[y == number].mean(axis=0) for number in range(y.max() + 1)]
    covariance = lda.within_covariance(codes, people[data.recording_of] * c.MAX_CLASSES + y)
    return Memory(names, rounded(means), rounded(covariance))
