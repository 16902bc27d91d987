"""A recording's values, at its own rate and in its own units -> the counts that the core takes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import require, require_range, warn
from myowrist.pipeline.record import Record
from myowrist.pipeline.resample import Resampler
from myowrist.recordings import Recording, require_rate
from myowrist.recordings.checks import SAME_RATE

OPENING = 15  # rows whose median is a stretch's start; some loggers begin with a row of zeros
SLOWEST_BOARD = 50  # Hz: a row for each step of the servos
DRIFT = 2.0  # Hz: far below EMG's band, and above the wander of an electrode's own voltage

Floats = NDArray[np.float64]


class Units(Record, frozen=True):
    """counts = round((value - offset) * gain). Without an offset, where each stretch starts.

    A DC-coupled amplifier's offset also drifts. A high-pass at `drift` Hz then follows it.
    """

    gains: tuple[float, ...]
    offset: int | None
    drift: float = 0.0

    def __post_init__(self) -> None:
        for gain in self.gains:
            require_range("a channel's gain", gain, 1e-30, 1e30)
        require(self.offset in (None, 0, 32768), "the offset of counts is 0 or 32768")
        require_range("the drift's frequency", self.drift, 0, 10 if self.offset is None else 0)


class Segment(NamedTuple):
    """Consecutive counts. A segment with a new `first` starts a new stretch."""

    counts: NDArray[np.int16]
    first: int  # the recording's row at which the unbroken stretch began
    ratio: Fraction  # counts for each row of the recording

    def rows_read(self, ends: NDArray[np.int64]) -> NDArray[np.int64]:
        """Counts into the stretch -> the rows of the recording that it takes to make them."""
        return self.first - (-ends * self.ratio.denominator // self.ratio.numerator)


def fit_units(recordings: Sequence[Recording], covered: float = 0.999) -> Units:
    """Whole numbers that fit 16 bits stay the very counts that a board saw.

    Other values are scaled so that the share `covered` of each stretch fills a quarter of the
    range. So a stray value costs no precision. An offset that would not fit that range is
    followed as it drifts.
    """
    runs = [r.samples[first:end] for r in recordings for first, end in r.runs()]
    if all(np.array_equal(run, np.rint(run)) for run in runs):
        low, high = min(run.min() for run in runs), max(run.max() for run in runs)
        for offset in (0, 32768):
            if offset - 32768 <= low and high < offset + 32768:
                return Units((1.0,) * runs[0].shape[1], offset)

    def gains(signals: Iterable[Floats]) -> Floats:
        reach = np.max([np.quantile(abs(x), covered, axis=0) for x in signals], axis=0)
        return 2 ** np.floor(np.log2(2**13 / np.where(reach > 0, reach, 2**13)))

    offsets = np.max([abs(_start(run)) for run in runs], axis=0)
    rates = [r.rate or 1000 for r in recordings for _ in r.runs()]
    steady = gains(
        HighPass(DRIFT / x, _start(run)).push(run) for run, x in zip(runs, rates, strict=True)
    )
    if (offsets * steady > 32767).any():
        return Units(tuple(steady.tolist()), None, DRIFT)
    return Units(tuple(gains(run - _start(run) for run in runs).tolist()), None)


def mean_step(counts: NDArray[np.int16]) -> float:
    """A signal's size, whatever its offset."""
    return float(np.abs(np.diff(counts[:20000].astype(np.int32), axis=0)).mean())


def rate_ratio(recording: Recording, rate: float) -> Fraction:
    own = require_rate(recording)
    if abs(own / rate - 1) <= SAME_RATE:
        return Fraction(1)
    require(
        1 / 64 <= own / rate <= 64,
        f"{recording.name}: {own:g} Hz is too far from the model's {rate:g} Hz; check --rate",
    )
    warn(f"recordings at {own:g} Hz are resampled to the model's {rate:g} Hz")
    return Fraction(rate / own).limit_denominator(512)


def segments(
    blocks: Iterable[Recording], units: Units, rate: float, window: int = 0
) -> Iterator[Segment]:
    """Converts the consecutive blocks of one recording, in bounded memory."""
    stretch, ratio, expected, clipped, name = None, None, -1, 0, ""
    for block in blocks:
        ratio, name = ratio or rate_ratio(block, rate), block.name
        for first, end in block.runs():
            if stretch is None or block.start + first != expected or first in block.breaks:
                if stretch:
                    yield stretch.convert(block.samples[:0], last=True)
                    clipped += stretch.clipped
                stretch = Converter(block.start + first, units, ratio, rate, window)
            yield stretch.convert(block.samples[first:end])
            expected = block.start + end
    if stretch:
        yield stretch.convert(np.empty((0, len(units.gains))), last=True)
        if clipped := clipped + stretch.clipped:
            warn_of_clipping(name, clipped)


def warn_of_clipping(name: str, values: int) -> None:
    warn(
        f"{name}: {values} values lie beyond the model's range and were clipped; "
        "if the units or the hardware differ from training, run `myowrist calibrate`"
    )


def stretches(recording: Recording, units: Units, rate: float) -> list[Segment]:
    """One segment for each unbroken stretch of a recording in memory."""
    parts: dict[int, list[Segment]] = {}
    for segment in segments([recording], units, rate):
        parts.setdefault(segment.first, []).append(segment)
    return [
        same[0]._replace(counts=np.concatenate([segment.counts for segment in same]))
        for same in parts.values()
    ]


def _start(values: Floats) -> Floats:
    return np.quantile(values[:OPENING], 0.5, axis=0, method="lower")


class HighPass:
    """Takes a drifting offset out, by a first-order filter that begins at rest on `start`."""

    def __init__(self, cycles_a_row: float, start: Floats) -> None:
        self._pole, self._start = math.exp(-2 * math.pi * cycles_a_row), start
        self._state, self._begun = np.zeros((1, len(start))), False

    def push(self, values: Floats) -> Floats:
        from scipy.signal import lfilter

        if not len(values):
            return values
        x = values - self._start
        if not self._begun:  # a logger's opening zeros are no step of the signal
            leading = np.logical_and.accumulate(~values.any(axis=1))
            x[leading], self._begun = 0, not leading[-1]
        gain = (1 + self._pole) / 2
        x, self._state = lfilter([gain, -gain], [1, -self._pole], x, axis=0, zi=self._state)
        return x


class Converter:
    """One unbroken stretch, a block at a time. No count depends on a row after its window's."""

    def __init__(self, first: int, units: Units, ratio: Fraction, rate: float, window: int) -> None:
        """`rate` and `window` are the model's."""
        self.first, self.units, self.ratio = first, units, ratio
        self.start: Floats | None = None
        self.clipped = 0
        self._drift = units.drift * float(ratio) / rate  # in cycles a row
        self._high_pass: HighPass | None = None
        self._opening = np.empty((0, len(units.gains)))
        self._opening_rows = min(OPENING, math.ceil(window / ratio) or OPENING)
        self._resampler = Resampler(
            ratio, len(units.gains), hold=rate / ratio < SLOWEST_BOARD <= rate
        )

    def convert(self, values: Floats, *, last: bool = False) -> Segment:
        if self.start is None:
            values = np.concatenate([self._opening, values]) if len(self._opening) else values
            if len(values) < self._opening_rows and not last:
                self._opening = values
                return Segment(values[:0].astype(np.int16), self.first, self.ratio)
            self.start = _start(values[: self._opening_rows])
            if self._drift:
                self._high_pass, self.start = HighPass(self._drift, self.start), 0 * self.start
        if self._high_pass:
            values = self._high_pass.push(values)
        if self.ratio != 1:
            values = self._resampler.push(values - self.start) + self.start
        if self.units.offset is None:
            values = (values - self.start) * self.units.gains
        elif self.units.offset or set(self.units.gains) != {1}:
            values = (values - self.units.offset) * self.units.gains
        counts = np.rint(values)
        if len(counts) and (counts.min() < -32768 or counts.max() > 32767):
            self.clipped += int(((counts < -32768) | (counts > 32767)).sum())
            counts = counts.clip(-32768, 32767)
        return Segment(counts.astype(np.int16), self.first, self.ratio)
