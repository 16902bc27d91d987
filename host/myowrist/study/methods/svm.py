"""One support vector machine for each class."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics.pairwise import pairwise_kernels
from sklearn.svm import SVC

from myowrist.study.methods.base import Classifier, Floats, choose

KERNELS = {"rbf": ("rbf", 3), "quadratic": ("poly", 2), "polynomial": ("poly", 3)}
_MOST_SHARED = 5000  # rows; their kernel matrix takes 200 MB


class OneAgainstAllSVC(Classifier):
    """Each class against the rest. `kernel` is "rbf", "quadratic" or "polynomial" (cubic).

    With g = 1 / features the kernels are exp(-g |a - b|^2) and (1 + g a.b)^degree, so standardise
    the features first. All classes share one kernel matrix, where it fits in memory.
    """

    def __init__(self, kernel: str = "rbf", C: float = 1.0) -> None:
        self.kernel = kernel
        self.C = C

    def fit(self, X: Any, y: Any) -> Self:
        X, y = self._training(X, y)
        choose("kernel", [self.kernel], KERNELS)
        kernel, degree = KERNELS[self.kernel]
        kernel, seen = ("precomputed", self._gram(X, X)) if len(X) <= _MOST_SHARED else (kernel, X)
        weights, self.intercept_ = np.zeros((len(X), len(self.classes_))), np.zeros(y.max() + 1)
        for label in range(len(self.classes_)):
            machine = SVC(C=self.C, kernel=kernel, degree=degree, gamma="auto", coef0=1)
            machine.fit(seen, y == label)
            weights[machine.support_, label] = machine.dual_coef_[0]
            self.intercept_[label] = machine.intercept_[0]
        used = weights.any(axis=1)
        self.support_vectors_, self.dual_coef_ = X[used], weights[used]
        return self

    def _gram(self, a: Floats, b: Floats) -> Floats:
        kernel, degree = KERNELS[self.kernel]
        return pairwise_kernels(a, b, kernel, filter_params=True, degree=degree, coef0=1)

    def _margins(self, X: Any) -> Floats:
        x = self._rows(X)
        parts = np.array_split(x, 1 + len(x) // 1000)
        sums = [self._gram(part, self.support_vectors_) @ self.dual_coef_ for part in parts]
        return np.concatenate(sums) + self.intercept_

    def decision_function(self, X: Any) -> Floats:
        margins = self._margins(X)
        return (margins[:, 1] - margins[:, 0]) / 2 if margins.shape[1] == 2 else margins

    def predict(self, X: Any) -> NDArray[Any]:
        widest = self._margins(X).argmax(axis=1)
        return self.classes_[widest]
