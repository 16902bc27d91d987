"""BrainFlow's tables, which have no header: a counter, the channels, others, the time, a marker."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from myowrist.recordings.layout.shapes import ROWS, steps_of
from myowrist.recordings.table import Column, Floats

# For each number of columns: the channels of the boards that have it, by their rates in Hz.
BOARDS = {
    4: {1000: 1, 250: 1},  # Callibri
    5: {500: 2},  # gForce Dual
    11: {500: 8, 250: 8},  # gForce Pro, PiEEG
    13: {500: 8, 125: 8},  # BioListener, NeuroPawn
    14: {2000: 8, 512: 8},  # ANT Neuro
    15: {200: 4},  # Ganglion
    24: {250: 8, 1000: 8},  # Cyton, by radio and by Wi-Fi
    25: {1600: 4, 250: 8},  # Ganglion by Wi-Fi, NTL
    32: {125: 16, 250: 16, 1000: 16},  # Cyton with Daisy, and the synthetic board
    35: {512: 32},  # FreeEEG32
}


class Board(NamedTuple):
    channels: int
    time: int  # its column
    rate: float | None


def recognise(columns: Sequence[Column], values: Mapping[int, Floats]) -> Board | None:
    """The board whose table this is. Older versions of BrainFlow wrote no marker."""
    width = len(columns)
    if len(values) != width or any(column.name and not column.group for column in columns):
        return None
    time = next((at for at in (width - 2, width - 1) if 1e9 < values[max(at, 0)][0] < 4e9), -2)
    rates, steps = BOARDS.get(time + 2), steps_of(values[0])
    if not rates or len(steps) < 10 or np.isin(steps, (0, 1, 2)).mean() < 0.8:
        return None
    marked = time < width - 1 and np.mean(values[width - 1][:ROWS] == 0) > 0.9
    if width < 15 and not marked:  # too much like anybody's file
        return None
    # The stamps tell when rows arrived, often in long bursts, but they suffice to tell the board.
    average = len(steps) / max(1e-9, float(steps_of(values[time]).sum()))
    rate = min(rates, key=lambda rate: abs(np.log(rate / average)))
    close = abs(rate / average - 1) < 0.03 + 130 / len(steps)
    return Board(rates[rate], time, rate if close else None)
