"""Refits the rejection stage of a model from before the gate had phases, for its calibration.

The stage knows where each movement's features lie, and how far they may stray.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.learn.data.groups import CUE
from myowrist.learn.data.onsets import SLOWEST
from myowrist.learn.fit.lda import gain_directions, regularise
from myowrist.learn.fit.quantise import Floats
from myowrist.learn.gate.gating import Labelled
from myowrist.pipeline.rejection import LARGEST_LIMIT, LARGEST_WEIGHTS, Rejection, Rows
from myowrist.pipeline.spec import Pipeline

SPAN = 0.3  # seconds that the device's running averages reach back
FIT_SPAN = 0.1  # of the averages from which the covariance is taken
SETTLING = 0.25  # seconds after an onset in which the contraction is still changing
PARENTS = 4
OWN_COVARIANCE, SHRINKAGE = 0.7, 0.3  # the rest of a class's covariance is that of all movements
EFFORT = 0.12  # how much a movement's effort varies, as a share of its way from rest
WANDER = 0.4  # of what the LDA expects of each channel's gain; more lets untaught grips through
FLOOR = 0.01  # the least that a residual varies, in standard deviations of its feature
QUANTILE = 0.7  # of training's own distances; the limit is a multiple of it
# A new trial lies further from the mean than those that made it, and the more so the less there was
# of them. So the multiple is MULTIPLE + SCARCITY / a class's seconds, each trial counting up to 5.
MULTIPLE, SCARCITY, LONGEST_TRIAL = 1.42, 11, 5
ALLOWANCE = 2  # for a single window, as a share of the limit
DEVIATION, RESIDUAL = 2048, 64  # the integers for one standard deviation

Trials = Sequence[NDArray[np.integer]]  # each one's settled windows x features


class Earlier(NamedTuple):
    """What an earlier training knew, for a calibration. In the features' codes."""

    means: Floats  # of every class
    covariance: Floats


def teaching_windows(given: Labelled) -> NDArray[np.bool_]:
    """The windows that the predictor learns from.

    A trial cut from a label column opens with the end of the trial before, which would teach the
    wrong class. A whole file opens at most with a weak form of its own.
    """
    if not given.data.profile.rejects:
        return np.ones(len(given.y), bool)
    cued = np.array([CUE in trial.meta for trial in given.data.recordings])
    return _settled_windows(given) | ~cued[given.data.recording_of]


def with_rejection(
    given: Labelled, columns: tuple[int, ...], pipeline: Pipeline, earlier: Earlier
) -> Pipeline:
    """The pipeline as it is, unless the profile asks for rejection."""
    data, settled = given.data, _settled_windows(given)
    if (caution := data.profile.caution) is None:
        return pipeline
    moving: dict[int, list[NDArray[np.int32]]] = {label: [] for label in pipeline.moving}
    for rows in data.trials():
        if (label := int(given.y[rows.start])) in moving:
            moving[label].append(data.codes[rows][settled[rows]][:, columns])
    relaxed = data.codes[settled & (given.y == given.rest)][:, columns]
    resting = relaxed.mean(axis=0) if len(relaxed) else None
    return replace(pipeline, rejection=fit_rejection(pipeline, moving, caution, resting, earlier))


def fit_rejection(
    pipeline: Pipeline,
    moving: Mapping[int, Trials],
    caution: float,
    resting: Floats | None = None,
    earlier: Earlier | None = None,
) -> Rejection:
    """`moving` holds the trials of each class that moves; with `earlier`, a class may have none.

    `resting` is the features' mean at rest.
    """
    hop = pipeline.hop / pipeline.rate
    codes = np.vstack([trial for trials in moving.values() for trial in trials])
    centres = np.rint(codes.mean(axis=0))
    # Wide enough that features which hardly vary in training do not saturate on anything else.
    spreads = np.maximum(codes.std(axis=0), 1)
    if earlier:
        spreads = np.maximum(spreads, np.sqrt(earlier.means.var(0) + np.diag(earlier.covariance)))
    factors = np.rint(16 * DEVIATION / spreads).clip(1, 32767)
    spreads = 16 * DEVIATION / factors

    def averaged(trials: Trials, seconds: float) -> Floats:
        standard = (((x - centres) / spreads).clip(-8, 8) for x in trials)
        return np.vstack([_running_average(x, min(1, hop / seconds)) for x in standard])

    seen = {label: averaged(trials, FIT_SPAN) for label, trials in moving.items() if trials}
    means = {label: x.mean(axis=0) for label, x in seen.items()}
    own = {label: (x - means[label]).T @ (x - means[label]) / len(x) for label, x in seen.items()}
    pooled = np.mean(list(own.values()), axis=0)
    if earlier:
        means = {label: (earlier.means[label] - centres) / spreads for label in moving} | means
    wander = WANDER * gain_directions(pipeline.features, spreads)

    def covariance(label: int) -> Floats:
        blend = pooled + OWN_COVARIANCE * (own.get(label, pooled) - pooled)
        if resting is not None and label in means:
            effort = EFFORT * (means[label] - (resting - centres) / spreads)
            blend += np.outer(effort, effort)
        return regularise(blend, wander, SHRINKAGE) + FLOOR**2 * np.eye(len(pooled))

    parents = _choose_parents(covariance(c.NO_CLASS))
    residuals, distances = [], []
    for label, trials in moving.items():
        rows, whitener = _residuals(covariance(label), means[label], parents)
        residuals.append(rows)
        if trials:
            distances.append((((averaged(trials, SPAN) - means[label]) @ whitener.T) ** 2).sum(1))
    usual = RESIDUAL**2 * max(np.quantile(np.concatenate(distances), QUANTILE), 0.1 * len(pooled))
    seconds = [sum(min(hop * len(x), LONGEST_TRIAL) for x in xs) for xs in moving.values() if xs]
    limit = usual * (MULTIPLE + SCARCITY / max(np.median(seconds), 1)) * _leeway(caution)
    span = min(max(1, round(SPAN / hop)), c.ONE_SMOOTHING)
    allowance = ALLOWANCE * limit * (span > 1)
    return Rejection(
        fill=(pipeline.window - 1) // pipeline.hop,
        span=span,
        limit=int(min(limit - allowance / span, LARGEST_LIMIT)),
        allowance=int(min(allowance, LARGEST_LIMIT)),
        scales=tuple(zip(centres.astype(int).tolist(), factors.astype(int).tolist(), strict=True)),
        parents=tuple(map(tuple, parents.tolist())),
        residuals=tuple(residuals),
    )


def _leeway(caution: float) -> float:
    """1 at the usual caution of 0.5. At 0 nothing is too far."""
    return float((max(1 - caution, 0.03) / max(caution, 1e-24)) ** 0.25)


def _running_average(x: Floats, step: float) -> Floats:
    """An exponential average that starts from the first row."""
    total, weight = x.copy(), np.ones((len(x), 1))
    decay, shift = 1 - step, 1
    while decay > 1e-4 and shift < len(x):  # each round doubles how far back the sums reach
        total[shift:] += decay * total[:-shift]
        weight[shift:] += decay * weight[:-shift]
        decay, shift = decay**2, 2 * shift
    return total / weight


def _choose_parents(covariance: Floats) -> NDArray[np.int64]:
    """For each feature, the earlier ones that explain most of it, by forward selection.

    One of the first features, which has too few before it, fills its row with its own number.
    """
    count = len(covariance)
    parents = np.repeat(np.arange(count)[:, None], min(PARENTS, count - 1), axis=1)
    for feature in range(1, count):
        left = covariance[: feature + 1, : feature + 1].copy()  # given the parents so far
        for place in range(min(PARENTS, feature)):
            gains = left[feature, :feature] ** 2 / np.maximum(np.diag(left)[:feature], 1e-12)
            gains[parents[feature, :place]] = -1
            best = parents[feature, place] = gains.argmax()
            left -= np.outer(left[best], left[best]) / left[best, best]
    return parents


def _residuals(covariance: Floats, mean: Floats, parents: NDArray[np.int64]) -> tuple[Rows, Floats]:
    """One class's rows of the table, and the matrix that they amount to."""
    one = RESIDUAL * 2**c.REJECTION_SHIFT / DEVIATION
    rows, whitener = [], np.zeros_like(covariance)
    for feature, row in enumerate(parents):
        used = row[row != feature]
        slopes = np.linalg.solve(covariance[np.ix_(used, used)], covariance[used, feature])
        deviation = np.sqrt(covariance[feature, feature] - slopes @ covariance[used, feature])
        weights, inputs = np.r_[1, -slopes] * one / deviation, np.r_[feature, used]
        to_centre = mean[inputs] * RESIDUAL / one
        reach = max(*abs(weights), abs(weights @ to_centre)) / 32000
        weights = np.rint(weights / max(1, reach, abs(weights).sum() / (0.99 * LARGEST_WEIGHTS)))
        whitener[feature, inputs] = weights / one
        unused = [0] * (len(row) - len(used))
        rows.append((round(weights @ to_centre), *weights.astype(int).tolist(), *unused))
    return tuple(rows), whitener


def _settled_windows(given: Labelled) -> NDArray[np.bool_]:
    """Leaves out each trial's windows until its level has come near the one that it then holds.

    At least half of every trial is kept.
    """
    data, y, rest = given.data, given.y, given.rest
    levels, hop = data.log_levels, data.pipeline.hop / data.pipeline.rate
    resting = y == rest
    quiet = np.median(levels[resting]) if resting.any() else np.quantile(levels, 0.01)
    active = np.median(levels[~resting]) if not resting.all() else quiet
    settled = np.ones(len(y), bool)
    for rows in data.trials():
        level, half = levels[rows], (rows.stop - rows.start) // 2
        held = np.median(level[half:])
        if resting[rows.start]:
            arrived = level < held + 0.2 * (active - quiet)
        else:
            arrived = level >= held - 0.3 * max(held - quiet, 0)
        onset = int(np.r_[arrived[: round(SLOWEST / hop)], True].argmax())
        settled[rows][: min(onset + round(SETTLING / hop), half)] = False
    return settled
