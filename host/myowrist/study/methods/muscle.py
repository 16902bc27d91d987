"""Triwiyanto's estimator: a muscle's smoothed feature, stretched over the range of the angle."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from myowrist.study.methods.base import Floats, ratio

_RANGE = (0.02, 0.98)  # quantiles, so that one spike does not set the scale


class MuscleAngleRegressor(RegressorMixin, BaseEstimator):
    """Takes one smoothed feature of each channel, and learns only a muscle and two ranges.

    The muscle is the column that correlates best with the angle, either way. With `pair`, it may
    also be the difference of two standardised columns: a flexor less an extensor. After fitting,
    `flexor_` and `extensor_` hold their columns, or None, and `pearson_` the correlation.
    """

    def __init__(self, pair: bool = False) -> None:
        self.pair = pair

    def fit(self, X: Any, y: Any) -> Self:
        X, y = validate_data(self, X, y, dtype=np.float64, y_numeric=True, ensure_min_samples=2)
        scales = ratio(1, X.std(axis=0))
        z = (X - X.mean(axis=0)) * scales
        # A last column of zeros stands for no muscle, so a single one is a pair too.
        z, none = np.c_[z, np.zeros(len(z))], X.shape[1]
        along, among = z.T @ ratio(y - y.mean(), y.std()) / len(y), z.T @ z / len(y)
        variances = among.diagonal()[:, None] + among.diagonal() - 2 * among
        pearson = ratio(along[:, None] - along, np.sqrt(variances * (variances > 1e-12)))
        up, down = np.indices(pearson.shape)
        single = (up == none) | (down == none)
        allowed = (up != down) & (single | bool(self.pair))
        best = np.argmax(np.where(allowed, pearson, -np.inf))
        flexor, extensor = int(up.flat[best]), int(down.flat[best])
        self.flexor_, self.extensor_ = (None if at == none else at for at in (flexor, extensor))
        self.pearson_ = float(pearson.flat[best])
        weights = scales * (np.eye(none + 1)[flexor] - np.eye(none + 1)[extensor])[:-1]
        drives, angles = np.quantile(X @ weights, _RANGE), np.quantile(y, _RANGE)
        slope = ratio(np.ptp(angles), np.ptp(drives))
        self.coef_, self.intercept_ = slope * weights, float(angles.mean() - slope * drives.mean())
        return self

    def predict(self, X: Any) -> Floats:
        check_is_fitted(self)
        return validate_data(self, X, reset=False, dtype=np.float64) @ self.coef_ + self.intercept_
