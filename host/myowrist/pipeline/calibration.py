"""Runs the board's calibration on the host, through its own C."""

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.pipeline import _core
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream, check_rows


def calibration_words(pipeline: Pipeline) -> int:
    """The int32 sums that a board needs. 0 for a model that a board cannot calibrate."""
    if not pipeline.phases or pipeline.gate.rest is None:
        return 0
    classes = pipeline.classes - pipeline.gate.ignored
    return c.VERDICT_SIZE + classes * (c.TALLY_SIZE + pipeline.phases.dimensions)


class Calibration:
    def __init__(self, pipeline: Pipeline) -> None:
        assert calibration_words(pipeline)
        self._chain = Stream(pipeline)
        self._buffer = np.zeros(1 + calibration_words(pipeline), np.int32)  # a class, and the sums
        self.placement, self.restart = self._chain.placement, self._chain.reset

    def take(self, counts: NDArray[np.int16], label: int) -> None:
        """Rows during which the wearer was asked for this class, or for NO_CLASS."""
        check_rows(counts, self._chain.pipeline.channels)
        self._buffer[0] = label
        _core.tally(*self._chain.arrays, np.ascontiguousarray(counts), self._buffer)

    def levels(self) -> dict[int, float]:
        """The mean level of each class that was heard."""
        pipeline = self._chain.pipeline
        assert pipeline.phases and pipeline.gate.rest is not None
        rows = self._buffer[1 + c.VERDICT_SIZE :].reshape(
            -1, c.TALLY_SIZE + pipeline.phases.dimensions
        )
        heard = {
            n: x[c.TALLY_LEVEL] / x[c.TALLY_WINDOWS]
            for n, x in enumerate(rows)
            if x[c.TALLY_WINDOWS]
        }
        rest = heard.get(pipeline.gate.rest, pipeline.phases.levels[pipeline.gate.rest])
        return {n: level + rest * (n != pipeline.gate.rest) for n, level in heard.items()}

    def end(self) -> tuple[int, int | None] | None:
        """Sets `placement`, or gives the movement at fault and the class it seems swapped with."""
        _core.place(*self._chain.arrays, np.empty(0, np.int16), self._buffer)
        label, twin = self._buffer[0].item(), self._buffer[1 + c.VERDICT_TWIN].item()
        return None if label == c.NO_CLASS else (label, None if twin == c.NO_CLASS else twin)
