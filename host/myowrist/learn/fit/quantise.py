"""Float nets and scikit-learn's trees -> the integers that the device runs."""

from collections.abc import Sequence
from math import floor, log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from myowrist import contract as c
from myowrist.learn.model import FloatLayer, FloatNet
from myowrist.pipeline.predictors import SUM_BOUND, Activation, Layer, Net, Node, Trees

Floats = NDArray[np.float64]
Normalisers = tuple[tuple[int, int], ...]

SIGMA = 256  # one standard deviation of an input, which leaves room for 16
LOGIT = c.ONE_LOG / log(2)
DEGREE = 10


def rounded(values: ArrayLike) -> Any:
    """Nested tuples of seven digits, so that the last bits of a BLAS do not reach the file."""
    array = np.asarray(values, np.float64)
    return float(f"{array:.7g}") if array.ndim == 0 else tuple(map(rounded, array))


def float_net(
    centres: Floats, spreads: Floats, layers: Sequence[tuple[Activation, Floats, Floats]]
) -> FloatNet:
    kept = tuple(FloatLayer(kind, rounded(weights), rounded(b)) for kind, weights, b in layers)
    return FloatNet(rounded(centres), rounded(spreads), kept)


def forward(net: FloatNet, features: NDArray[Any]) -> list[Floats]:
    """Each layer's outputs, in float."""
    outputs = [(features - np.array(net.centres)) / net.spreads]
    for layer in net.layers:
        x = outputs[-1] @ np.transpose(layer.weights) + layer.biases
        outputs.append(
            {"relu": np.maximum(x, 0), "tanh": np.tanh(x), "linear": x}[layer.activation]
        )
    return outputs[1:]


def quantise_net(net: FloatNet, features: NDArray[Any], classes: int) -> Net:
    """`features` are the training windows, from which each ReLU gets its range."""
    normalisers, unit, offset = _normalisers(np.array(net.centres), np.array(net.spreads))
    layers = []
    seen = forward(net, features) if any(x.activation == "relu" for x in net.layers) else []
    for number, layer in enumerate(net.layers):
        weights = np.array(layer.weights)
        if layer.activation == "relu":
            peaks = seen[number].max(axis=0)
            scale = c.MAX_ACTIVATION / (3 * np.maximum(peaks, max(peaks.max() / 4, 1e-6)))
        else:
            last = LOGIT if classes else DEGREE
            scale = np.full(len(weights), 2 * LOGIT if layer.activation == "tanh" else last)
        biases = (weights @ offset + layer.biases) * scale
        layers.append(_layer(layer.activation, weights * unit * scale[:, None], biases))
        unit = 1 / (scale if layer.activation == "relu" else np.full(len(scale), c.MAX_ACTIVATION))
        offset = np.zeros(len(scale))
    return Net(normalisers, tuple(layers), tuple(range(classes)))


def quantise_space(centres: Floats, spreads: Floats, weights: Floats) -> tuple[Normalisers, Layer]:
    """The gate's layer, which puts `centres` in the middle of its space."""
    normalisers, unit, offset = _normalisers(centres, spreads)
    return normalisers, _layer("relu", weights * unit, weights @ offset + c.SPACE_CENTRE)


def _normalisers(centres: Floats, spreads: Floats) -> tuple[Normalisers, Floats, Floats]:
    """The integer normalisers, and each input's `unit` and `offset`: `unit * integer + offset`.

    The weights absorb both, so the normalisers' rounding is free.
    """
    whole = np.rint(centres)
    factors = np.rint(SIGMA * c.ONE_NORMALISER / spreads).clip(1, 32767)
    rows = zip(whole.astype(int).tolist(), factors.astype(int).tolist(), strict=True)
    return tuple(rows), c.ONE_NORMALISER / factors / spreads, (whole - centres) / spreads


def _layer(activation: Activation, weights: Floats, biases: Floats) -> Layer:
    """Takes the largest shift at which no weight and no sum can overflow."""
    reach = (np.abs(weights).sum(axis=1) * c.MAX_ACTIVATION + np.abs(biases) + 1).max()
    room = min(32767 / max(np.abs(weights).max(), 1e-9), 0.99 * SUM_BOUND / reach)
    shift = min(24, max(0, floor(np.log2(room))))
    factor = min(2.0**shift, room)  # less only for absurdly sure logits, whose order survives
    rows = np.rint(weights * factor).astype(int).tolist()
    halves = np.rint(biases * factor).astype(int) + (1 << shift >> 1)
    return Layer(activation, shift, tuple(map(tuple, rows)), tuple(halves.tolist()))


def quantise_trees(estimators: Sequence[Any]) -> Trees:
    """scikit-learn goes left on x <= 10.5, and the device on x < 11."""

    def walk(tree: Any, at: int) -> list[Node]:
        if tree.children_left[at] < 0:
            shares = tree.value[at, 0] / tree.value[at, 0].sum()
            votes = max(1, round(c.ONE_SHARE * shares.max())) if len(estimators) == 1 else 1
            return [(c.NO_FEATURE, int(shares.argmax()), int(votes))]
        left, right = walk(tree, tree.children_left[at]), walk(tree, tree.children_right[at])
        if len(left) == 1 and left == right:
            return left
        return [
            (int(tree.feature[at]), floor(tree.threshold[at]) + 1, len(left) + 1),
            *left,
            *right,
        ]

    return Trees(tuple(tuple(walk(estimator.tree_, 0)) for estimator in estimators))
