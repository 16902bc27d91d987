"""Features cut into intervals by Fayyad and Irani's rule, and the entropy of the result."""

from typing import Any

import numpy as np
from scipy.special import xlogy

from myowrist.study.methods.base import Floats, Ints


def bits(counts: Any) -> Any:
    """The entropy of the counts along the last axis, times their sum."""
    total = counts.sum(axis=-1)
    return (xlogy(total, total) - xlogy(counts, counts).sum(axis=-1)) / np.log(2)


def cut_points(values: Floats, y: Ints) -> Floats:
    """Splits where the classes' entropy falls most, while a split pays for its description."""
    order = np.argsort(values, kind="stable")
    values = values[order]
    running = np.zeros((len(y) + 1, y.max() + 1))
    running[np.arange(len(y)) + 1, y[order]] = 1
    running = running.cumsum(axis=0)
    cuts, open_ranges = [], [(0, len(y))]
    while open_ranges:
        first, end = open_ranges.pop()
        places = first + 1 + np.flatnonzero(np.diff(values[first:end]))
        if not len(places):
            continue
        below, above = running[places] - running[first], running[end] - running[places]
        best = np.argmin(bits(below) + bits(above))
        parts = np.array([below[best] + above[best], below[best], above[best]])
        information, classes = bits(parts), np.count_nonzero(parts, axis=1).astype(float)
        spread = classes * information / parts.sum(axis=1)
        naming = classes[0] * np.log2(3) + np.log2(1 - 2 * 3 ** -classes[0])  # log2(3^k - 2)
        cost = np.log2(end - first - 1) + naming - spread[0] + spread[1] + spread[2]
        if information[0] - information[1] - information[2] > max(cost, 1e-9):
            at = int(places[best])
            cuts.append((values[at - 1] + values[at]) / 2)
            open_ranges += [(first, at), (at, end)]
    return np.sort(cuts)


def intervals(x: Floats, cuts: list[Floats]) -> Ints:
    """Features x rows: the interval in which each value lies."""
    return np.array([np.searchsorted(c, column) for c, column in zip(cuts, x.T, strict=True)])


def joint_bits(codes: Ints, other: Ints) -> Floats:
    """`bits` of each feature taken together with `other`."""
    pairs = codes * (other.max() + 1) + other
    size = pairs.max() + 1
    cells = pairs + size * np.arange(len(codes))[:, None]
    return bits(np.bincount(cells.ravel(), minlength=size * len(codes)).reshape(-1, size))
