"""Fits a model anew from a few seconds, blended with what its training saw.

This is for what a placement cannot follow: another wearer, other units, or a model without the
gate's phases.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require
from myowrist.learn.adapt.refusal import Implausible
from myowrist.learn.budget import Budget
from myowrist.learn.data.classes import Classes
from myowrist.learn.data.dataset import build_dataset
from myowrist.learn.data.scenes import STILL, Run
from myowrist.learn.fit import lda
from myowrist.learn.fit.candidates import Candidate, ladder
from myowrist.learn.fit.classify import Fitted, richest_within
from myowrist.learn.fit.quantise import Floats, float_net, forward, quantise_net
from myowrist.learn.fit.regress import angle_model, measured_angles, within
from myowrist.learn.gate.gating import Labelled, with_gate, with_thresholds
from myowrist.learn.gate.rejection import Earlier, teaching_windows, with_rejection
from myowrist.learn.model import FloatNet, Memory, Model
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Recording

NEW_MEANS, NEW_COVARIANCE, SHRINKAGE = 0.7, 0.5, 0.05


def refit_classifier(
    model: Model, memory: Memory, profile: Profile, budget: Budget, trials: Sequence[Recording]
) -> Model:
    """An LDA whose class means and covariance blend the new windows with what training saw."""
    given = labelled(model, memory, profile, trials)
    data, teaching = given.data, teaching_windows(given)
    codes, y = data.codes[teaching], given.y[teaching]
    present, new, means = _means(memory, codes, y)
    means[present] += NEW_MEANS * (new - means[present])
    covariance = np.array(memory.covariance)
    covariance += NEW_COVARIANCE * (lda.within_covariance(codes, y) - covariance)
    centres, spreads = lda.standardiser(codes)
    spreads = np.maximum(spreads, np.sqrt(np.abs(np.diag(covariance))))
    expected = lda.expectations(profile, given.rest)._replace(shrinkage=SHRINKAGE)
    runs = list(_blended_runs(given, means, memory)) if model.pipeline.phases else None

    @cache
    def fit(candidate: Candidate) -> Fitted:
        at = list(candidate.columns)
        known = Earlier(means[:, at], covariance[np.ix_(at, at)])
        features = [data.pipeline.features[column] for column in at]
        net = lda.discriminant(*known, centres[at], spreads[at], features, expected)
        predictor = quantise_net(net, codes[:, at], len(means))
        if runs:
            return with_gate(given, candidate.columns, predictor, runs), net
        pipeline = with_thresholds(given, candidate.columns, predictor)
        return with_rejection(given, candidate.columns, pipeline, known), net

    steps = ladder(data, given.y, any_size=profile.features is not None or not profile.rejects)
    pipeline, net = fit(richest_within(budget, [Candidate("lda", x) for x in steps], fit))
    training = data.describe(model.training.seed)
    return replace(
        model, kind="lda", units=data.units, pipeline=pipeline, training=training, original=net
    )


def labelled(
    model: Model, memory: Memory, profile: Profile, trials: Sequence[Recording]
) -> Labelled:
    data = build_dataset(trials, profile, memory.features, earlier=model.pipeline.filters)
    return Labelled(data, Classes(model.classes, len(model.ignored), model.pipeline.gate.rest))


def require_plausible(model: Model, memory: Memory, given: Labelled) -> None:
    """The two tests of mw_calibration.c, made to hold in any units."""
    teaching, rest = teaching_windows(given), model.pipeline.gate.rest
    present, new, expected = _means(memory, given.data.codes[teaching], given.y[teaching])
    covariance = np.array(memory.covariance)
    covariance += np.diag(SHRINKAGE * np.abs(np.diag(covariance)) + 1)
    away = new[:, None] - expected[present]
    misfit = np.einsum("abi,ij,abj->ab", away, np.linalg.pinv(covariance), away)
    steering = [at for at, label in enumerate(present) if label in (rest, *model.pipeline.moving)]
    for a, b in combinations(steering, 2):
        if 2 * (misfit[a, b] + misfit[b, a]) < misfit[a, a] + misfit[b, b]:
            raise Implausible(model.classes, *sorted(present[[a, b]], key=lambda x: x == rest))
    moving = [label for label in model.pipeline.moving if label in present]
    if rest is not None and rest in present:
        usual, today = (np.sum(x, axis=1) for x in (model.pipeline.efforts, given.efforts))
        usual, today = usual[moving] / usual[rest] - 1, today[moving] / today[rest] - 1
        # Another wearer may well have one weak movement, so only the strongest is judged.
        if usual.max() >= 1 and today.max() < min(usual.max() / 8, 1 / 2):
            raise Implausible(model.classes, moving[usual.argmax()])


def _means(
    memory: Memory, codes: NDArray[np.int32], y: NDArray[np.int64]
) -> tuple[NDArray[np.int64], Floats, Floats]:
    """The classes that are present, their means, and training's, moved as these have as a whole."""
    present, means = np.unique(y), np.array(memory.means)
    new = np.array([codes[y == number].mean(axis=0) for number in present])
    return present, new, means + new.mean(axis=0) - means[present].mean(axis=0)


def _blended_runs(given: Labelled, means: Floats, memory: Memory) -> Iterator[Run]:
    """The new runs, moved to these means. Each has a twin that varies as training's did."""
    from scipy.signal import lfilter

    random, pipeline = np.random.default_rng(0), given.data.pipeline
    values, vectors = np.linalg.eigh(memory.covariance)
    kept = max(0, 1 - pipeline.hop / pipeline.window)  # of one window in the next

    def varying(windows: int) -> Floats:
        noise = random.standard_normal((windows, len(values)))
        noise[1:] *= np.sqrt(1 - kept**2)
        noise = lfilter([1], [1, -kept], noise, axis=0)
        return (noise - noise.mean(axis=0)) @ (vectors * np.sqrt(values.clip(0))).T

    for label, mean in enumerate(means):
        own = [run for run in given.runs if run.label == label]
        if not own:
            like = max(given.runs, key=lambda run: (run.label != given.rest, len(run.codes)))
            levels = like.levels if label != given.rest else np.full_like(like.levels, 1)
            phase = c.PHASE_HOLD if label in given.roles.moving else STILL
            yield Run(
                label, phase, 0, np.rint(mean + varying(len(levels))).astype(np.int32), levels
            )
            continue
        shift = mean - np.vstack([x.codes for x in own if x.phase != c.PHASE_RELEASE]).mean(axis=0)
        for run in own:
            moved = run.codes + shift * (run.phase != c.PHASE_RELEASE)
            for codes in moved, moved.mean(axis=0) + varying(len(moved)):
                yield run._replace(codes=np.rint(codes).astype(np.int32))


def refit_regressor(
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
