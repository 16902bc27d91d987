"""The thirteen classic time-domain features, along the last axis."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from myowrist import contract as c
from myowrist.errors import require
from myowrist.pipeline.features import KINDS
from myowrist.study.methods.base import FeatureTransformer, Floats, choose

_TINY = np.finfo(np.float64).tiny
_QUANTILE_SAMPLES = 100_000  # of each channel; plenty for a quantile


def _less_one(x: Floats) -> int:
    return max(1, x.shape[-1] - 1)


def _squares(x: Floats) -> Floats:
    return np.einsum("...n,...n->...", x, x)


def _device_unit(peak: Floats) -> Floats:
    """The step of the device's 14 bits, when they are to hold this peak."""
    return 2 ** -np.floor(np.log2(c.MAX_SAMPLE / np.where(peak > 0, peak, c.MAX_SAMPLE)))


def _log_detector(x: Floats, unit: Floats | None = None) -> Floats:
    """As on the device, a sample counts as at least one unit: a 0 would make the whole mean 0."""
    magnitudes = np.abs(x)
    unit = _device_unit(magnitudes.max(-1, keepdims=True)) if unit is None else unit
    return np.exp(np.log(np.maximum(magnitudes, unit)).mean(-1)) * magnitudes.any(-1)


def _turns(x: Floats, threshold: Floats) -> Floats:
    """The papers' product of the slopes on both sides. The threshold is an amplitude."""
    steps = np.diff(x)
    return (-steps[..., :-1] * steps[..., 1:] >= np.maximum(threshold, 1e-150) ** 2).sum(-1)


AMPLITUDES: dict[str, Callable[[Floats], Floats]] = {
    "mav": lambda x: np.abs(x).mean(-1),
    "iemg": lambda x: np.abs(x).sum(-1),
    "ssi": _squares,
    "var": lambda x: _squares(x) / _less_one(x),
    "rms": lambda x: np.sqrt(_squares(x) / x.shape[-1]),
    "log": _log_detector,
    "wl": lambda x: np.abs(np.diff(x)).sum(-1),
    "aac": lambda x: np.abs(np.diff(x)).sum(-1) / x.shape[-1],
    "dasdv": lambda x: np.sqrt(_squares(np.diff(x)) / _less_one(x)),
}
COUNTS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "zc": lambda x, t: ((x[..., :-1] * x[..., 1:] < 0) & (np.abs(np.diff(x)) >= t)).sum(-1),
    "ssc": _turns,
    "wamp": lambda x, t: (np.abs(np.diff(x)) >= t).sum(-1),
    "myop": lambda x, t: (np.abs(x) >= t).mean(-1),
}


class TimeFeatures(FeatureTransformer):
    """Any of mav, iemg, ssi, var, rms, log, wl, aac, dasdv, zc, ssc, wamp and myop.

    The last four count what reaches a threshold. `thresholds` gives any of them in the signal's
    units. The others are learned for each channel, as a quantile of the training signals'
    magnitudes (myop) or steps: `quantile`, or else the one that `myowrist train` uses.

    The definitions are the device's, as in arithmetic.md. So in `log` a smaller sample counts
    as one step of the 14 bits that would hold the training signals.
    """

    def __init__(
        self,
        features: Sequence[str] = (*AMPLITUDES, *COUNTS),
        thresholds: Mapping[str, float] | None = None,
        quantile: float | None = None,
    ) -> None:
        self.features = features
        self.thresholds = thresholds
        self.quantile = quantile

    def _learn(self, batches: list[Floats]) -> None:
        choose("features", self.features, [*AMPLITUDES, *COUNTS])
        given = self.thresholds or {}
        require(set(given) <= set(COUNTS), f"only {', '.join(COUNTS)} have thresholds")
        self.unit_ = _device_unit(np.max([np.abs(x).max(axis=(0, 2)) for x in batches], axis=0))
        self.thresholds_ = {}
        for name in (name for name in self.features if name in COUNTS):
            level = given[name] if name in given else self._quantile(name, batches)
            # Above 0, so that a flat signal counts nothing.
            self.thresholds_[name] = np.maximum(level, np.full(self.n_channels_, _TINY))

    def _quantile(self, name: str, batches: list[Floats]) -> Floats:
        stride = 1 + sum(x[:, 0].size for x in batches) // _QUANTILE_SAMPLES
        parts = []
        for x in batches:
            values = x if name == "myop" or x.shape[-1] < 2 else np.diff(x)
            parts.append(values.swapaxes(0, 1).reshape(self.n_channels_, -1)[:, ::stride])
        share = KINDS[name].quantile if self.quantile is None else self.quantile
        return np.quantile(np.abs(np.hstack(parts)), share or 0, axis=1)

    def _measure(self, x: Floats) -> Floats:
        return np.stack([self._one(name, x) for name in self.features], axis=-1, dtype=np.float64)

    def _one(self, name: str, x: Floats) -> Floats:
        if name in COUNTS:
            return COUNTS[name](x, self.thresholds_[name][:, None])
        return _log_detector(x, self.unit_[:, None]) if name == "log" else AMPLITUDES[name](x)

    def _names(self) -> list[str]:
        return list(self.features)
