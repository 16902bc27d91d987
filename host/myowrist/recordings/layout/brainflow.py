"""BrainFlow's tables, which have no header: a counter, the channels, others, the time, a marker."""

from dataclasses import replace

import numpy as np

from myowrist.recordings.layout.columns import Roles
from myowrist.recordings.layout.names import Role
from myowrist.recordings.layout.shapes import steps_of
from myowrist.recordings.table import ROWS, Table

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


def recognise(table: Table, roles: Roles) -> None:
    """Describes the table's columns, if it is a board's. Older versions wrote no marker."""
    columns, values, width = table.columns, roles.values, len(table.columns)
    if len(values) != width or any(column.name and not column.group for column in columns):
        return
    time = next((at for at in (width - 2, width - 1) if 1e9 < values[max(at, 0)][0] < 4e9), -2)
    rates, steps = BOARDS.get(time + 2), steps_of(values[0])
    if not rates or len(steps) < 10 or np.isin(steps, (0, 1, 2)).mean() < 0.8:
        return
    marked = time < width - 1 and np.mean(values[width - 1][:ROWS] == 0) > 0.9
    if width < 15 and not marked:  # too much like anybody's file
        return
    # The stamps tell when rows arrived, often in long bursts, but they suffice to tell the board.
    average = len(steps) / max(1e-9, float(steps_of(values[time]).sum()))
    rate = min(rates, key=lambda rate: abs(np.log(rate / average)))
    close = abs(rate / average - 1) < 0.03 + 130 / len(steps)
    known = {0: Role.INDEX, time: Role.TIME} | dict.fromkeys(range(1, rates[rate] + 1), Role.EMG)
    roles.roles = [known.get(at, Role.OTHER) for at in range(width)]
    columns[1], columns[time] = replace(columns[1], hint="EMG"), replace(columns[time], unit="s")
    table.format = f"BrainFlow's table of {rates[rate]} channels; {table.format}"
    table.rates, table.rate_source = [rate] if close else [], "the board"
