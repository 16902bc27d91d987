"""Runs a pipeline on the host, through the C core that the device runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.pipeline import _core
from myowrist.pipeline.image import build_image
from myowrist.pipeline.spec import Pipeline

RESULTS = ("raw", "decision", "confidence", "effort", "angle")


@dataclass(frozen=True, eq=False)
class ChainOutput:
    """The core's integers, a row for each window: results, channel checksums, features."""

    rows: NDArray[np.int32]
    channels: int

    def __len__(self) -> int:
        return len(self.rows)

    def result(self, name: str) -> NDArray[np.int32]:
        return self.rows[:, RESULTS.index(name)]

    @property
    def features(self) -> NDArray[np.int32]:
        return self.rows[:, len(RESULTS) + self.channels :]

    @staticmethod
    def join(parts: Sequence["ChainOutput"]) -> "ChainOutput":
        return ChainOutput(np.concatenate([part.rows for part in parts]), parts[0].channels)


class Stream:
    """One unbroken signal at a time. With `trace`, each window carries the filters' checksums."""

    def __init__(self, pipeline: Pipeline, *, trace: bool = False) -> None:
        self.pipeline, self._trace = pipeline, trace
        self.image = build_image(pipeline)
        self._state = np.zeros(self.image.state_size, np.int32)
        # The host filters four channels at once, so each gets a lane. The lanes end the work area.
        self._plan = self.image.plan.copy()
        self._plan[c.PLAN_LANE_STEP] = lane = c.MAX_LAG + c.MAX_PIECE
        self._work = np.zeros(self.image.work_size + pipeline.channels * lane, np.int16)
        self.arrays = (self._plan, self.image.table, self._state, self._work)
        self.reset()

    @property
    def placement(self) -> NDArray[np.int16]:
        """All that a calibration changes, to read or to write. Empty without the gate's phases."""
        if not (phases := self.pipeline.phases):
            return self._work[:0]
        at = self._plan[self._plan[c.PLAN_PHASES_AT] + c.PHASES_PLACEMENT_AT]
        return self._work[at : at + phases.placement_size]

    def reset(self) -> None:
        self._call(_core.reset, np.empty(0, np.int16), np.empty(0, np.int16))
        self._state[c.STATE_TRACE] = self._trace
        self.rows = 0

    def push(self, counts: NDArray[np.int16]) -> ChainOutput:
        """The windows that end in these rows of counts."""
        check_rows(counts, self.pipeline.channels)
        before = self.pipeline.windows_in(self.rows)
        self.rows += len(counts)
        return self._windows(_core.push, counts, self.pipeline.windows_in(self.rows) - before)

    def run(self, counts: NDArray[np.int16]) -> ChainOutput:
        """The windows of a whole signal."""
        self.reset()
        return self.push(counts)

    def filter(self, counts: NDArray[np.int16]) -> NDArray[np.int16]:
        """The filtered samples of a whole signal, in the core's units."""
        check_rows(counts, self.pipeline.channels)
        out = np.empty(counts.shape[::-1], np.int16)
        self.reset()
        self._call(_core.filter, counts, out)
        self.reset()
        return out.T

    def decide(self, features: NDArray[np.integer]) -> ChainOutput:
        """What the predictor and the gate make of these consecutive windows. Effort stays 0."""
        codes = features.astype(np.int16)
        check_rows(codes, len(self.pipeline.features) or -1)
        self.reset()
        return self._windows(_core.decide, codes, len(codes))

    def _windows(
        self, job: Callable[..., None], given: NDArray[np.int16], count: int
    ) -> ChainOutput:
        width = len(RESULTS) + self.pipeline.channels + len(self.pipeline.features)
        out = np.empty((count, width), np.int32)
        self._call(job, given, out)
        return ChainOutput(out, self.pipeline.channels)

    def _call(
        self, job: Callable[..., None], given: NDArray[np.int16], out: NDArray[np.integer]
    ) -> None:
        job(*self.arrays, np.ascontiguousarray(given), out)


def check_rows(array: NDArray[np.int16], columns: int) -> None:
    if array.dtype != np.int16 or array.ndim != 2 or array.shape[1] != columns:
        raise TypeError(f"expected int16 rows of {columns}, got {array.dtype} {array.shape}")
