"""Short ways to record, and to read back what was written without the product's reader."""

import csv
import sys

import myowrist
import numpy as np

COMMAND = [sys.executable, "-m", "myowrist"]
HURRY = ["--rest", "0", "--countdown", "0", "--reaction", "0"]


def record(folder, board, **options):
    quick = dict(labels="a", trials=1, seconds=0.5, rest=0, countdown=0, reaction=0)
    return myowrist.record(folder, port=board.port, **quick | {"cue": lambda cue: None} | options)


def rows(path):
    """A recording's index and its counts."""
    table = np.loadtxt(path, int, delimiter=",", skiprows=1, ndmin=2)
    return table[:, 0], table[:, 1:]


def listed(folder):
    with (folder / "manifest.csv").open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))
