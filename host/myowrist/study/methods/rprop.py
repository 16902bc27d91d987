"""A small tanh and softmax network, trained by resilient backpropagation."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax
from sklearn.utils import check_random_state

from myowrist.study.methods.base import Classifier, Floats, deal, require_count

Array = NDArray[Any]
FIRST_STEP, GROW, SHRINK, LEAST_STEP, MOST_STEP = 0.07, 1.2, 0.5, 1e-6, 50.0
VALIDATION_FOLDS = 5  # one of them decides when to stop


def _layers(weights: Array, inputs: int, neurons: int) -> tuple[Array, Array]:
    """Views of the flat weights, with each layer's biases as its last column."""
    hidden, output = np.split(weights, [neurons * inputs])
    return hidden.reshape(neurons, inputs), output.reshape(-1, neurons + 1)


def error_and_gradient(
    weights: Array, neurons: int, x: Array, target: Array, learning: int
) -> tuple[Array, Array]:
    """Each example's squared error, and the gradient of their sum over the first `learning`.

    Examples are columns, so that the sums over a few classes run along whole rows. The last row
    of `x` holds ones.
    """
    first, second = _layers(weights, len(x), neurons)
    hidden = np.ones((neurons + 1, x.shape[1]), x.dtype)
    np.tanh(first @ x, out=hidden[:-1])
    scores = second @ hidden
    # The floor keeps single precision clear of denormal numbers, which are very slow.
    shares = np.exp(np.maximum(scores - scores.max(axis=0), -20))
    shares /= shares.sum(axis=0)
    miss = shares - target
    errors = np.einsum("kn,kn->n", miss, miss)
    shares, miss, hidden = shares[:, :learning], miss[:, :learning], hidden[:, :learning]
    outer = 2 * shares * (miss - np.einsum("kn,kn->n", miss, shares))
    inner = (second[:, :-1].T @ outer) * (1 - hidden[:-1] ** 2)
    slopes = (inner @ x[:, :learning].T, outer @ hidden.T)
    return errors, np.concatenate([slope.ravel() for slope in slopes])


class RpropClassifier(Classifier):
    """One tanh layer of `neurons` and a softmax, fitted to the squared error by Rprop.

    A fifth of the training groups (or rows) is kept aside. Training stops when their error has not
    fallen for `patience` epochs, and goes back to its best epoch. Of `starts` random starts, the
    one with the least such error predicts. Standardise the features first.

    After fitting, `errors_` holds each start's validation error and `n_iter_` its epochs.
    """

    def __init__(
        self,
        neurons: int = 10,
        starts: int = 1,
        epochs: int = 800,
        patience: int = 250,
        random_state: Any = None,
    ) -> None:
        self.neurons = neurons
        self.starts = starts
        self.epochs = epochs
        self.patience = patience
        self.random_state = random_state

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Rows of one of `groups` are all learned from, or all kept aside."""
        X, y = self._training(X, y)
        for setting in ("neurons", "starts", "epochs", "patience"):
            require_count(setting, getattr(self, setting))
        aside = deal(y, groups, VALIDATION_FOLDS) == 0
        if len(set(y[~aside])) < len(self.classes_):
            aside[:] = False  # too few to spare: the training error stands in
        order = np.argsort(aside, kind="stable")
        x = np.ascontiguousarray(np.c_[X, np.ones(len(X))][order].T, np.float32)
        target = np.ascontiguousarray(np.eye(len(self.classes_))[:, y[order]], np.float32)
        random = check_random_state(self.random_state)
        runs = [self._descend(x, target, int((~aside).sum()), random) for _ in range(self.starts)]
        self.weights_, self.errors_, self.n_iter_ = map(np.array, zip(*runs, strict=True))
        return self

    def _descend(
        self, x: Array, target: Array, learning: int, random: Any
    ) -> tuple[Array, float, int]:
        sizes = ((self.neurons, len(x)), (len(target), self.neurons + 1))
        drawn = [random.normal(0, 0.5 * inputs**-0.5, rows * inputs) for rows, inputs in sizes]
        weights = np.concatenate(drawn).astype(np.float32)
        steps, before = np.full_like(weights, FIRST_STEP), np.zeros_like(weights)
        best, least, best_epoch = weights, np.inf, 0
        for epoch in range(1, self.epochs + 1):
            errors, gradient = error_and_gradient(weights, self.neurons, x, target, learning)
            error = float(errors[learning % len(errors) :].mean())
            if error < least:
                best, least, best_epoch = weights, error, epoch
            if epoch - best_epoch >= self.patience or errors[:learning].mean() < 1e-9:
                break
            signs = np.sign(gradient)
            turn = signs * before
            steps[turn > 0] *= GROW
            steps[turn < 0] *= SHRINK
            steps.clip(LEAST_STEP, MOST_STEP, out=steps)
            before = signs * (turn >= 0)  # a weight that overshot rests for one epoch
            weights = weights - before * steps
        return best.astype(np.float64), least, epoch

    def _shares(self, x: Floats, start: int) -> Floats:
        first, second = _layers(self.weights_[start], x.shape[1] + 1, self.neurons)
        hidden = np.tanh(x @ first[:, :-1].T + first[:, -1])
        return softmax(hidden @ second[:, :-1].T + second[:, -1], axis=1)

    def predict_proba(self, X: Any) -> Floats:
        return self._shares(self._rows(X), int(self.errors_.argmin()))

    def predict_each_start(self, X: Any) -> NDArray[Any]:
        """Starts x rows: what each of the starts would have predicted."""
        x = self._rows(X)
        return self.classes_[[self._shares(x, n).argmax(1) for n in range(len(self.errors_))]]
