"""Measures recordings with the firmware's own guard, in its blocks of 100 ms."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.baseline import ADC_NOISE, ROUNDING, block_rows
from myowrist.control.controller import Blocks, Guard
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.pipeline.counts import Floats

Counts = NDArray[np.int16]

DEAD_BLOCKS = 10  # a fault must last this long, or half of a shorter trial, to spoil it
FAR_QUIETER = 1 / 4  # a healthy channel can rest at a third of its neighbours' level


def measure(counts: Counts, sampling: Sampling) -> Blocks:
    """What a guard with no limits but the rails makes of these counts."""
    return Guard(_settings(sampling)).push(counts)


def levels_of(blocks: Blocks, sampling: Sampling) -> Floats:
    """Unrounded, unlike the guard's own."""
    return blocks.spreads / block_rows(sampling.rate)


def adc_step(signals: Sequence[Counts]) -> int:
    """The least change in any count. A coarse ADC's readings are scaled up, so it may exceed 1."""
    step = 256
    for counts in signals:
        changes = np.abs(np.diff(counts.astype(np.int32), axis=0))
        if (step := int(changes.min(initial=step, where=changes > 0))) == 1:
            break
    return step


def dead_blocks(
    trials: Sequence[Blocks], labels: Sequence[str], sampling: Sampling, step: int
) -> list[NDArray[np.int32]]:
    """Each trial's FAULT_FLAT or FAULT_RAILED, by blocks and channels. Each needs a block or more.

    There is no baseline yet, and most trials may be spoilt. So a channel is dead where it might be
    the ADC's noise alone, and is far quieter than both the other channels at rest and itself in the
    best trial of the same label. One that never stirs is dead too, unless the others barely do.
    """
    levels = [levels_of(blocks, sampling) for blocks in trials]
    rests = np.quantile(np.concatenate(levels), 0.05, axis=0)
    # A lone channel stands for its own neighbours.
    others = np.array([np.median(np.delete(rests, n).tolist() or rests) for n in range(len(rests))])
    lively = others > ROUNDING * step
    best: dict[str, Floats] = {}
    for label, level in zip(labels, levels, strict=True):
        best[label] = np.maximum(best.get(label, 0), np.sort(level, axis=0)[len(level) // 4])
    found = []
    for label, level, blocks in zip(labels, levels, trials, strict=True):
        quiet = FAR_QUIETER * (np.minimum(best[label], others) - ROUNDING * step)
        flat = (level < np.minimum(quiet, ADC_NOISE * step)) | ((level == 0) & lively)
        faults = np.where(blocks.faults == c.FAULT_RAILED, c.FAULT_RAILED, flat * c.FAULT_FLAT)
        found.append(faults * [spoils(channel) for channel in faults.T])
    return found


def spoils(faults: np.ndarray) -> bool:
    """Whether a fault in these blocks of one channel lasts long enough to spoil a trial."""
    return int(np.count_nonzero(faults)) >= min(DEAD_BLOCKS, len(faults) / 2)


@cache
def _settings(sampling: Sampling) -> list[int]:
    """Only a guard with baseline rows rounds its means. With these, any hum is loud enough."""
    settings = device_settings(None, Control(), sampling)
    settings[c.SET_BLOCK], settings[c.SET_BASELINES_AT] = block_rows(sampling.rate), len(settings)
    row = c.BaselineRow(*[0] * c.BASELINE_SIZE)._replace(flat=-1, far=c.NEVER_HIGH)
    return settings + list(row) * sampling.channels
