"""Linear discriminant analysis that expects each electrode's gain to wander."""

from collections.abc import Sequence
from math import log
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.learn.fit.quantise import Floats, float_net
from myowrist.learn.model import FloatNet
from myowrist.pipeline.features import Feature
from myowrist.pipeline.profile import Profile

SHRINKAGE = 0.01
GAIN_WANDER = 0.1  # the standard deviation of a channel's log gain
TEMPERATURE = 2  # features are far from Gaussian, so plain LDA is too sure of itself
FAVOUR = 0.5  # the logarithm of how much likelier a favoured class is


class Expectations(NamedTuple):
    """What an LDA assumes beyond what its windows show."""

    wander: float = 1  # times GAIN_WANDER
    shrinkage: float = SHRINKAGE
    favoured: int | None = None  # a class that is taken to be likelier than the others


def expectations(profile: Profile, rest: int | None) -> Expectations:
    """A worn controller meets more drift than one recording shows, and mostly a resting arm."""
    return Expectations(wander=2, favoured=rest) if profile.rejects else Expectations()


def standardiser(codes: NDArray[Any]) -> tuple[Floats, Floats]:
    return codes.mean(axis=0), np.maximum(codes.std(axis=0), 1)


def gain_directions(features: Sequence[Feature], spreads: Floats) -> Floats:
    """How each channel's wandering gain moves the standardised features."""
    moves = np.zeros((c.MAX_CHANNELS, len(features)))
    for at, feature in enumerate(features):
        if feature.kind.op in (c.OP_LOG, c.OP_LOG_ROOT, c.OP_MEAN, c.OP_BAND):
            moves[feature.channel, at] = feature.kind.power * c.ONE_LOG / log(2)
    return GAIN_WANDER * moves / spreads


def regularise(covariance: Floats, wander: Floats, shrinkage: float) -> Floats:
    diagonal = shrinkage * np.diag(covariance) + 1e-6
    return (1 - shrinkage) * covariance + np.diag(diagonal) + wander.T @ wander


def fit_lda(
    codes: NDArray[Any], y: NDArray[np.int64], features: Sequence[Feature], expected: Expectations
) -> FloatNet:
    """Every class counts alike, however many windows it has."""
    by_class = [codes[y == label] for label in range(y.max() + 1)]
    means = np.array([x.mean(axis=0) for x in by_class])
    covariance = np.mean([within_covariance(x, np.zeros(len(x), int)) for x in by_class], axis=0)
    return discriminant(means, covariance, *standardiser(codes), features, expected)


def discriminant(
    means: Floats,
    covariance: Floats,
    centres: Floats,
    spreads: Floats,
    features: Sequence[Feature],
    expected: Expectations,
) -> FloatNet:
    """The LDA of these class means and their shared covariance, both in the features' codes."""
    wander = expected.wander * gain_directions(features, spreads)
    covariance = regularise(covariance / np.outer(spreads, spreads), wander, expected.shrinkage)
    means = (means - centres) / spreads
    weights = np.linalg.solve(covariance, means.T).T / TEMPERATURE
    biases = -0.5 * (weights * means).sum(axis=1)
    if expected.favoured is not None:
        biases[expected.favoured] += FAVOUR
    return float_net(centres, spreads, [("linear", *one_per_class(weights, biases))])


def one_per_class(weights: Floats, biases: Floats) -> tuple[Floats, Floats]:
    """scikit-learn gives two classes one output. Centring changes no softmax, and saves range."""
    if len(weights) == 1:
        weights, biases = np.vstack([0 * weights, weights]), np.r_[0, biases]
    return weights - weights.mean(axis=0), biases - biases.mean()


def within_covariance(x: NDArray[Any], cells: NDArray[np.int64]) -> Floats:
    """Pooled about each cell's own mean."""
    residuals = x.astype(np.float64)
    for cell in np.unique(cells):
        residuals[cells == cell] -= residuals[cells == cell].mean(axis=0)
    return residuals.T @ residuals / len(x)
