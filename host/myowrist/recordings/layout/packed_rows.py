"""Rows that hold several readings of each channel, one after another.

Two columns that are the same channel have the same level and offset, to within chance, which no
two electrodes have. And the signal runs on from a row's last reading into the next row's first.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from myowrist.contract import MAX_CHANNELS
from myowrist.errors import InputError, require, warn
from myowrist.recordings.table import Floats, Integers

_ROWS = 2000
_ALIKE = 1.7  # standard errors


class Evidence(NamedTuple):
    misfit: float  # how unlike the readings of one channel are, in standard errors
    distinct: bool  # the channels differ from each other by far more than that
    seamless: bool  # the step to the next row is like the steps within a row
    flowing: bool  # and each reading resembles the one before


def _weigh(x: Floats) -> Evidence:
    """Of rows x readings x channels."""
    root, means, sizes = np.sqrt(len(x)), x.mean(axis=0), x.std(axis=0) + 1e-300
    z = (x - means) / sizes
    measures = (np.log(sizes), (z**2).std() / 2 / root), (means, sizes.mean(axis=0) / root)
    misfit = max(np.sqrt(np.mean(v.var(axis=0, ddof=1) / (e**2 + 1e-300))) for v, e in measures)
    distinct = any(v.mean(axis=0).std() > 4 * np.mean(e) for v, e in measures)
    within, across = np.mean(z[:, 1:] * z[:, :-1]), np.mean(z[1:, 0] * z[:-1, -1])
    below = np.mean(z[1:] * z[:-1])  # which would be the closest if each row were one reading
    chance = 0.1 + 3 / np.sqrt(z[:, 0].size)
    seamless = abs(within - across) < chance and abs(below) < abs(across) + chance
    flowing = abs(across) > abs(below) + chance + 0.1
    return Evidence(float(misfit), distinct, bool(seamless), bool(flowing))


def _orders(width: int, readings: int) -> Iterator[Integers]:
    """Readings x channels of column numbers: a reading at a time, and a channel at a time."""
    yield np.arange(width).reshape(readings, -1)
    yield np.arange(width).reshape(-1, readings).T


def _rows(columns: Sequence[Floats]) -> Floats:
    x = np.column_stack([values[:_ROWS] for values in columns])
    return x[np.isfinite(x).all(axis=1)]


def find_packing(columns: Sequence[Floats]) -> Integers | None:
    """Readings x channels of places in `columns`, if they are too many and clearly packed."""
    width = len(columns)
    if width <= MAX_CHANNELS or len(x := _rows(columns)) < 20 or not x.std(axis=0).any():
        return None
    finest = None  # a multiple of the true number of channels fits too, and may show more clearly
    for channels in (n for n in range(1, min(16, width // 2) + 1) if not width % n):
        for by_channel, order in enumerate(_orders(width, width // channels)):
            seen = _weigh(x[:, order])
            if seen.misfit >= _ALIKE:
                continue
            # Equal levels side by side may just be the electrodes of one armband.
            distinct = seen.distinct and not by_channel
            finest = order if finest is None and distinct else finest
            if seen.seamless and (seen.flowing or distinct):
                return order if finest is None or by_channel else finest
    return None


def tell(
    packing: Integers | None, columns: Sequence[Floats], name: str, named: bool, picked: bool
) -> None:
    """Says what was made of more columns than a device has channels, where that is a guess."""
    width, rows = len(columns), len(columns[0])
    otherwise = f"if its {width} columns are all channels, give --readings-per-row 1"
    if packing is not None:
        warn(
            f"{name}: read each row as {len(packing)} readings of {packing.shape[1]} channel(s). "
            f"--readings-per-row {len(packing)} confirms that; {otherwise}."
        )
    elif not named and width > max(32, rows):
        raise InputError(
            f"{name}: has {width} columns and only {rows} rows. If each row is a channel or a "
            "trial, save it the other way round: a row for each sample. If each row holds several "
            "readings, give their number with --readings-per-row."
        )
    elif not named and picked and width > 2 * MAX_CHANNELS:
        warn(
            f"{name}: if each row holds several readings, --channels keeps only one of them: give "
            f"their number with --readings-per-row; {otherwise}."
        )


def stated_packing(columns: Sequence[Floats], readings: int, name: str) -> Integers:
    """The same for a known number of readings, in the order that suits the values."""
    require(
        not len(columns) % readings,
        f"{name}: its {len(columns)} columns of EMG are not {readings} readings of each channel. "
        "Check --readings-per-row, and name a column of labels with --label-column.",
    )
    usual, other = _orders(len(columns), readings)
    if readings == 1 or len(x := _rows(columns)) < 20:
        return usual
    first, second = _weigh(x[:, usual]), _weigh(x[:, other])
    better = first.misfit > max(_ALIKE, 2 * second.misfit) or (second.flowing and not first.flowing)
    return other if better else usual
