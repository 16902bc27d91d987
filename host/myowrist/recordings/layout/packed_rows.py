"""Rows that hold several readings of each channel, one after another.

Two columns that are the same channel have the same level and offset, to within chance, which no
two electrodes have. And the signal runs on from a row's last reading into the next row's first.
"""

from typing import NamedTuple

import numpy as np

from myowrist.contract import MAX_CHANNELS
from myowrist.errors import InputError, require, warn
from myowrist.recordings.layout.columns import Roles
from myowrist.recordings.request import Request
from myowrist.recordings.table import Floats, Integers

_FEWEST_ROWS, _ROWS = 20, 2000
_ALIKE = 1.7  # standard errors


class Evidence(NamedTuple):
    misfit: float  # how unlike the readings of one channel are, in standard errors
    distinct: bool  # the channels differ from each other by far more than that
    seamless: bool  # the step to the next row is like the steps within a row
    flowing: bool  # and each reading resembles the one before


def _weigh(x: Floats) -> Evidence:
    """What speaks for a packing, given the values as rows x readings x channels."""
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


def _orders(width: int, readings: int) -> tuple[Integers, Integers]:
    """Readings x channels of column numbers: a reading at a time, and a channel at a time."""
    return np.arange(width).reshape(readings, -1), np.arange(width).reshape(-1, readings).T


def _found(x: Floats) -> Integers | None:
    """The packing that these rows clearly show."""
    width = x.shape[1]
    finest = None  # a multiple of the true number of channels fits too, and may show more clearly
    for channels in (n for n in range(1, min(16, width // 2) + 1) if not width % n):
        for by_channel, order in enumerate(_orders(width, width // channels)):
            if (seen := _weigh(x[:, order])).misfit < _ALIKE:
                # Equal levels side by side may just be the electrodes of one armband.
                distinct = seen.distinct and not by_channel
                finest = order if finest is None and distinct else finest
                if seen.seamless and (seen.flowing or distinct):
                    return order if finest is None or by_channel else finest
    return None


def _stated(x: Floats, readings: int) -> Integers:
    """The order that suits the values, for a known number of readings."""
    usual, other = _orders(x.shape[1], readings)
    if readings == 1 or len(x) < _FEWEST_ROWS:
        return usual
    first, second = _weigh(x[:, usual]), _weigh(x[:, other])
    better = first.misfit > max(_ALIKE, 2 * second.misfit) or (second.flowing and not first.flowing)
    return other if better else usual


def packing_of(roles: Roles, likely: list[int], request: Request) -> Integers | None:
    """Readings x channels of places in `likely`, where a row holds several readings."""
    name, width, readings = roles.name, len(likely), request.readings_per_row
    lengths = {len(roles.values.get(at, ())) for at in likely}
    if len(lengths) != 1 or not (readings or width > MAX_CHANNELS):
        return None
    x = np.column_stack([roles.values[at][:_ROWS] for at in likely])
    x, first = x[np.isfinite(x).all(axis=1)], roles.columns[likely[0]]
    if readings:
        problem = f"{name}: its {width} columns of EMG are not {readings} readings of each channel."
        require(not width % readings, f"{problem} Check --readings-per-row and --label-column.")
        return _stated(x, readings)
    if first.rate or first.hint:  # the file describes each column as a signal of its own
        return None
    packing = request.survey.packing(len(roles.columns), width)
    if packing is None and len(x) >= _FEWEST_ROWS and x.std(axis=0).any():
        packing = _found(x)
    otherwise = f"if its {width} columns are all channels, give --readings-per-row 1"
    if packing is not None:
        warn(
            f"{name}: read each row as {len(packing)} readings of {packing.shape[1]} channel(s). "
            f"--readings-per-row {len(packing)} confirms that; {otherwise}."
        )
    elif not first.name and width > max(32, rows := min(lengths)):
        raise InputError(
            f"{name}: has {width} columns and only {rows} rows. If each row is a channel or a "
            "trial, save it the other way round: a row for each sample. If each row holds several "
            "readings, give their number with --readings-per-row."
        )
    elif not first.name and roles.asked and width > 2 * MAX_CHANNELS:
        warn(
            f"{name}: if each row holds several readings, --channels keeps only one of them: give "
            f"their number with --readings-per-row; {otherwise}."
        )
    return packing
