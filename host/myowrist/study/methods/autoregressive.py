"""Autoregressive models, by Burg's lattice and by the Levinson-Durbin recursion."""

import numpy as np

from myowrist.study.methods.base import FeatureTransformer, Floats, choose, ratio, require_count


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...n,...n->...", a, b)


def _step_up(coefficients: Floats, reflection: Floats) -> Floats:
    """The predictor of the next order."""
    k = reflection[..., None]
    return np.concatenate([coefficients + k * coefficients[..., ::-1], -k], axis=-1)


def burg(x: Floats, order: int) -> tuple[Floats, Floats]:
    """The predictor and the reflection coefficients that minimise both errors of the lattice."""
    forward, backward, coefficients, reflections = x, x, x[..., :0], []
    for _ in range(order):
        forward, backward = forward[..., 1:], backward[..., :-1]
        k = ratio(-2 * _dot(forward, backward), _dot(forward, forward) + _dot(backward, backward))
        forward, backward = forward + k[..., None] * backward, backward + k[..., None] * forward
        coefficients = _step_up(coefficients, k)
        reflections.append(k)
    return coefficients, np.stack(reflections, axis=-1)


def yule_walker(x: Floats, order: int) -> tuple[Floats, Floats]:
    """The same from the biased autocorrelation, by the Levinson-Durbin recursion."""
    size = x.shape[-1]
    lags = [_dot(x[..., lag:], x[..., : max(0, size - lag)]) for lag in range(order + 1)]
    r = np.stack(lags, axis=-1)
    error, coefficients, reflections = r[..., 0], x[..., :0], []
    for m in range(1, order + 1):
        k = ratio(_dot(coefficients, r[..., m - 1 : 0 : -1]) - r[..., m], error)
        coefficients, error = _step_up(coefficients, k), error * (1 - k**2)
        reflections.append(k)
    return coefficients, np.stack(reflections, axis=-1)


_METHODS = {"burg": burg, "yule-walker": yule_walker}
_OUTPUTS = ("ar", "reflection")


class ARFeatures(FeatureTransformer):
    """An autoregressive model of each channel, once its mean is removed.

    `method` is "burg" or "yule-walker" (solved by Levinson-Durbin). `output` is "ar" for the a[k]
    of x[n] = a[1] x[n-1] + ... + a[order] x[n-order] + noise, or "reflection" for the lattice's
    coefficients, which are the partial autocorrelations with the opposite sign.
    """

    def __init__(self, order: int = 10, method: str = "burg", output: str = "ar") -> None:
        self.order = order
        self.method = method
        self.output = output

    def _learn(self, batches: list[Floats]) -> None:
        require_count("order", self.order)
        choose("method", [self.method], _METHODS)
        choose("output", [self.output], _OUTPUTS)

    def _measure(self, x: Floats) -> Floats:
        both = _METHODS[self.method](x - x.mean(axis=-1, keepdims=True), self.order)
        return both[_OUTPUTS.index(self.output)]

    def _names(self) -> list[str]:
        return [f"{self.output}{n + 1}" for n in range(self.order)]
