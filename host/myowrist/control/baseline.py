"""What each channel was like in the wearer's recordings. learn/baselines.py measures it."""

from typing import Annotated

import numpy as np
from msgspec import Meta

from myowrist.pipeline.record import Record

BLOCKS_A_SECOND = 10
LASTING = 3  # blocks
ENVELOPE_LASTING = 4  # blocks
WORKING = 0.25  # of the way from an envelope's rest to its peak
DRIFT = 0.03  # of the ADC's range; a sensor's own reference moves this far as the supply changes
# Levels, in steps of the ADC:
ROUNDING = 0.5  # what rounding alone can give a steady voltage
AUDIBLE = 2  # a lower level is mostly that rounding
ADC_NOISE = 3.2  # of a poor ADC, whose noise is 4 steps RMS

Count = Annotated[float, Meta(ge=-32768, le=32767)]
Level = Annotated[float, Meta(ge=0, le=2**20)]


class Baseline(Record, frozen=True):
    """One channel, in counts. A level is a block's mean distance from its mean.

    Of an envelope, `mean` is its rest and the count above which its muscle surely works, and
    `level` is the least that it showed above that.
    """

    mean: tuple[Count, Count]  # the lowest and the highest at rest
    level: Level  # of the quietest rest
    level_without_hum: Level
    hum: Level  # the highest level that was mostly hum
    others: Level  # the other channels' highest summed level while this one was faint
    correlation: Annotated[float, Meta(ge=-1, le=1)]  # the highest with the channel before
    seconds: Annotated[float, Meta(gt=0, le=1e9)] = 60  # of the recordings
    step: Annotated[int, Meta(ge=1, le=256)] = 1  # from one reading of the ADC to the next
    relaxed: bool = True  # false if the recordings are known to hold no rest


def block_rows(rate: float) -> int:
    """Rounded down, so that five blocks never last more than 500 ms."""
    return int(rate / BLOCKS_A_SECOND)


def faint_level(level: float, step: int) -> float:
    """Below this, a channel is quieter than its rest and might be the ADC's noise alone."""
    return float(np.clip(level, ROUNDING * step, ADC_NOISE * step))
