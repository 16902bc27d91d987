"""One recording in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Recording:
    """Samples in the file's own units, a row for each row of the file.

    A row with a missing value holds NaN. `breaks` lists the rows that follow a jump in the index
    or the time. Both are gaps, and `runs` gives the stretches between them.
    """

    name: str
    samples: NDArray[np.float64]  # rows x channels
    rate: float | None
    channels: tuple[str, ...]
    named: bool = True  # false where the file gave no channel names
    meta: Mapping[str, str] = field(default_factory=dict)  # label, subject, session, trial, ...
    labels: NDArray[np.str_] | None = None  # a label column; "" marks an unlabelled row
    angle: NDArray[np.float64] | None = None  # an angle column, in degrees
    breaks: tuple[int, ...] = ()
    start: int = 0  # the rows before this one, where it is a block of a longer file

    def runs(self) -> list[tuple[int, int]]:
        """The first row and the row after the last, of each stretch without a gap."""
        good = np.isfinite(self.samples.sum(axis=1))
        changes = np.flatnonzero(good[1:] != good[:-1]) + 1
        edges = sorted({0, len(good), *changes.tolist(), *self.breaks})
        return [(first, end) for first, end in pairwise(edges) if good[first]]

    def plot(self) -> NDArray[Any]:
        """Draws each channel beside its spectrum, as `inspect --plot` does. Returns the axes."""
        from matplotlib import pyplot

        from myowrist.recordings.inspection.plot import Sketch

        sketch = Sketch()
        sketch.add(self)
        return sketch.draw(pyplot.figure(), [("", "")] * len(self.channels))
