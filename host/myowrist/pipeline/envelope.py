"""The chain's first stage for envelope sensors: each channel's resting count, gain and floor."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require, require_range
from myowrist.pipeline.counts import Units, fit_units
from myowrist.pipeline.filters import ONE, Input
from myowrist.pipeline.record import Int16, Record
from myowrist.recordings import Recording

PEAK = 2048  # where training's peaks land: a quarter of full scale, as gains differ by the day
FLOOR, HIGHEST_FLOOR = 0.02, 0.05  # of the peak
LEAST_RISE = 32  # counts; a dead channel is not amplified without end
RESTING, PEAKING = 0.05, 0.99  # quantiles of a channel's level
SPAN = 0.1  # seconds over which a level is averaged


class Envelope(Record, frozen=True):
    """shared/envelope.toml gives each field's unit. The gains are the pipeline's inputs."""

    zeros: tuple[Int16, ...]
    floors: tuple[Int16, ...]

    def check(self, inputs: Sequence[Input]) -> None:
        matches = len(self.zeros) == len(self.floors) == len(inputs)
        require(matches, "the envelope does not match the channels")
        for floor, stage in zip(self.floors, inputs, strict=True):
            require_range("an envelope's floor", floor, 0, c.MAX_SAMPLE)
            require(stage.gain * stage.limit <= _room(floor), "an envelope could overflow")

    def rows(self, inputs: Sequence[Input]) -> list[c.EnvelopeRow]:
        channels = zip(inputs, self.zeros, self.floors, strict=True)
        return [c.EnvelopeRow(x.gain, x.limit, zero, floor) for x, zero, floor in channels]


def envelope_inputs(scales: Sequence[float], floors: Sequence[int]) -> tuple[Input, ...]:
    """Each multiplies a count's height by about its scale, as far as the floor leaves room."""
    gains = [max(1, round(scale * ONE)) for scale in scales]
    limits = (min(65535, _room(floor) // gain) for gain, floor in zip(gains, floors, strict=True))
    return tuple(map(Input, gains, limits))


def envelope_units(recordings: Sequence[Recording]) -> Units:
    """As `fit_units`, but no stretch is moved to start at 0, which would lose its level."""
    if (units := fit_units(recordings)).offset is not None:
        return units
    reach = np.nanquantile(abs(np.vstack([r.samples for r in recordings])), 0.999, axis=0)
    gains = 2 ** np.floor(np.log2(2**13 / np.where(reach > 0, reach, 2**13)))
    return Units(tuple(gains.tolist()), 0)


def fit_envelope(
    signals: Sequence[NDArray[np.int16]], rate: float
) -> tuple[Envelope, tuple[Input, ...]]:
    """Each channel's rest and scale, from signals in which each muscle both rests and works."""
    levels = np.vstack([block_means(x, min(len(x), max(1, round(SPAN * rate)))) for x in signals])
    zeros, quiet, peaks = np.quantile(levels, [RESTING, 3 * RESTING, PEAKING], axis=0)
    scales = PEAK / np.maximum(peaks - zeros, LEAST_RISE)
    # A noisy channel needs a higher floor.
    floors = np.clip(2 * (quiet - zeros) * scales, FLOOR * PEAK, HIGHEST_FLOOR * PEAK)
    envelope = Envelope(*(tuple(np.rint(x).astype(int).tolist()) for x in (zeros, floors)))
    return envelope, envelope_inputs(scales.tolist(), envelope.floors)


def block_means(counts: NDArray[np.int16], rows: int) -> NDArray[np.float64]:
    """The mean of each `rows` rows. Those left over are dropped."""
    whole = counts[: len(counts) // rows * rows]
    return whole.reshape(-1, rows, counts.shape[1]).mean(axis=1)


def _room(floor: int) -> int:
    return (c.MAX_SAMPLE - floor) * ONE
