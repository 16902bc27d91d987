"""Runs the firmware's controller on the host: the same C, from counts to the outputs' pulses."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.settings import check_settings
from myowrist.errors import require
from myowrist.pipeline import _core
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import RESULTS, Stream, check_rows

Ints = NDArray[np.int32]
_NOTHING = np.empty(0, np.int32)


class Outcomes(NamedTuple):
    """The controller's integers, a row for each window. shared/protocol.toml gives the units."""

    chain: Ints  # the RESULTS; while tracing, also the checksums and the features
    fault: Ints
    channel: Ints
    reason: Ints
    locked: Ints
    pulses: Ints  # by axes
    shares: Ints  # by classes

    def result(self, name: str) -> Ints:
        return self.chain[:, RESULTS.index(name)]


class Blocks(NamedTuple):
    """What the guard made of each block. All but `stop` have a column for each channel."""

    stop: Ints  # the fault that stops the outputs, which outlasts its cause
    faults: Ints
    levels: Ints
    means: Ints
    spreads: Ints  # mw_guard.h explains these three
    agreements: Ints
    mostly_hum: Ints


class _Binding:
    def __init__(self, settings: Sequence[int], arrays: Sequence[NDArray[np.integer]]) -> None:
        self.settings, self._arrays = np.array(settings, np.int32), arrays
        size = _core.CONTROLLER_BYTES + 2 * c.REST_SIZE * c.MAX_CHANNELS
        self._memory = np.zeros(-(-size // 8), np.int64)  # aligned for pointers
        self._call(_core.start)

    def _call(
        self, job: Callable[..., None], given: NDArray[np.integer] = _NOTHING, out: Ints = _NOTHING
    ) -> Ints:
        job(*self._arrays, np.ascontiguousarray(given), out, self.settings, self._memory)
        return out

    def _enter(self, mode: int) -> None:
        self._call(_core.enter, np.array([mode], np.int16))
        self.rows = 0


class Controller(_Binding):
    """One wrist, as just switched on. With `trace`, it runs as a device does in a test."""

    def __init__(self, pipeline: Pipeline, settings: Sequence[int], *, trace: bool = False) -> None:
        check_settings(settings, pipeline.channels, pipeline.classes)
        self.chain = Stream(pipeline)
        super().__init__(settings, self.chain.arrays)
        self.pipeline, self._trace = pipeline, trace
        self.begin()

    def switch_on(self, settings: Sequence[int]) -> None:
        """Starts anew with these settings: no stop, and the outputs at home."""
        check_settings(settings, self.pipeline.channels, self.pipeline.classes)
        self.settings = np.array(settings, np.int32)
        self._call(_core.start)
        self.begin()

    def begin(self) -> None:
        """Forgets the signal so far. The outputs stay where they are, and a stop goes on."""
        self._enter(c.MODE_TEST_DRIVE if self._trace else c.MODE_LIVE)

    def adopt(
        self, fault: int, channel: int, locked: int, calm: int, positions: Sequence[int]
    ) -> None:
        """Goes on from where a device stands, as its OUTCOME tells it."""
        state = np.zeros(4 + c.MAX_AXES, np.uint32)
        state[: 4 + len(positions)] = fault, channel, locked, calm, *positions
        self._call(_core.adopt, state)

    def calibrate(self, record: Sequence[int]) -> None:
        """Takes up a board's calibration: the chain's placement, and then the guard's rest rows."""
        placement, rests = self.chain.placement, c.REST_SIZE * self.pipeline.channels
        require(len(record) == len(placement) + rests, "the calibration is of another model")
        placement[:] = record[: len(placement)]
        self._memory.view(np.int16)[_core.CONTROLLER_BYTES // 2 :][:rests] = record[-rests:]

    def push(self, counts: NDArray[np.int16]) -> Outcomes:
        """The windows that end in these rows of counts."""
        pipeline, axes = self.pipeline, int(self.settings[c.SET_AXES])
        check_rows(counts, pipeline.channels)
        before = pipeline.windows_in(self.rows)
        self.rows += len(counts)
        at = len(RESULTS) + self._trace * (pipeline.channels + len(pipeline.features))
        shape = pipeline.windows_in(self.rows) - before, at + 4 + axes + pipeline.classes
        out = self._call(_core.control, counts, np.empty(shape, np.int32))
        pulses, shares = np.split(out[:, at + 4 :], [axes], axis=1)
        return Outcomes._make([out[:, :at], *out[:, at : at + 4].T, pulses, shares])


class Guard(_Binding):
    """The controller without a model, so that only its guard runs."""

    def __init__(self, settings: Sequence[int]) -> None:
        check_settings(settings, settings[c.SET_CHANNELS], 0)
        super().__init__(settings, [_NOTHING] * 4)
        self._enter(c.MODE_LIVE)

    def push(self, counts: NDArray[np.int16]) -> Blocks:
        """The blocks that end in these rows of counts."""
        channels, block = int(self.settings[c.SET_CHANNELS]), int(self.settings[c.SET_BLOCK])
        check_rows(counts, channels)
        before = self.rows // block
        self.rows += len(counts)
        fields = len(Blocks._fields) - 1
        shape = self.rows // block - before, 1 + fields * channels
        out = self._call(_core.control, counts, np.empty(shape, np.int32))
        return Blocks(out[:, 0], *(out[:, 1 + at :: fields] for at in range(fields)))
