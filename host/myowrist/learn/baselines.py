"""What each channel was like in the wearer's recordings, for the guard to judge against.

The guard sees raw counts in blocks of 100 ms, and acts on what lasts three blocks. So the
recordings are measured the same way. control/guard.py turns these measures into limits.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from myowrist.control.baseline import (
    AUDIBLE,
    ENVELOPE_LASTING,
    LASTING,
    WORKING,
    Baseline,
    block_rows,
    faint_level,
)
from myowrist.pipeline.counts import Floats, Units, stretches
from myowrist.pipeline.envelope import PEAK, block_means
from myowrist.recordings import Recording, match_channels

if TYPE_CHECKING:
    from myowrist.learn.model import Model

ENOUGH_WORK = 600  # blocks
QUIETEST = 0.01  # the quantile that stands for the quietest rest
MOSTLY = 0.75  # of a block's level, for it to count as hum


class _Blocks(NamedTuple):
    """Blocks x channels. All but `mean` hold for LASTING blocks from each one on."""

    mean: Floats
    level: Floats  # at most
    level_without_hum: Floats  # at most
    hum: Floats  # at least
    others: Floats  # at least
    correlation: Floats  # at least


def with_baselines(
    model: "Model", recordings: Sequence[Recording], relaxed: bool = True
) -> "Model":
    matched = [match_channels(r, model.channels, model.named) for r in recordings]
    if envelope := model.pipeline.envelope:
        signals = [x.counts for r in matched for x in stretches(r, model.units, model.rate)]
        heights = [WORKING * PEAK / scale for scale in model.pipeline.scales]
        return replace(model, baselines=_of_envelopes(signals, model.rate, envelope.zeros, heights))
    mains = model.training.profile.mains or 50
    return replace(model, baselines=fit_baselines(matched, model.units, model.rate, mains, relaxed))


def fit_baselines(
    recordings: Sequence[Recording], units: Units, rate: float, mains: int, relaxed: bool = True
) -> tuple[Baseline, ...]:
    """Empty if no stretch is long enough to measure."""
    block = block_rows(rate)
    signals = [part.counts for r in recordings for part in stretches(r, units, rate)]
    signals = [counts for counts in signals if len(counts) >= LASTING * block]
    if not signals or block < 2 * LASTING:
        return ()
    step = _adc_step(signals)
    measured = (_measure(counts, block, mains / rate, step) for counts in signals)
    blocks = _Blocks(*map(np.concatenate, zip(*measured, strict=True)))
    seconds = round(sum(map(len, signals)) / rate, 1)
    channels = (_Blocks(*(x[:, n] for x in blocks)) for n in range(signals[0].shape[1]))
    return tuple(_baseline(each, seconds, step, relaxed) for each in channels)


def _of_envelopes(
    signals: Sequence[NDArray[np.int16]],
    rate: float,
    zeros: Sequence[int],
    heights: Sequence[float],
) -> tuple[Baseline, ...]:
    block, working = block_rows(rate), np.add(zeros, heights).clip(max=32767).round()
    least, seen = np.full(len(zeros), np.inf), np.zeros(len(zeros))
    for counts in signals:
        if len(mean := np.rint(block_means(counts, block))) > ENVELOPE_LASTING:
            blocks = counts[block : len(mean) * block].reshape(-1, block, len(zeros))
            level = np.abs(blocks - mean[:-1, None]).mean(axis=1)
            level[mean[1:] <= working] = np.inf
            lasting = sliding_window_view(level, ENVELOPE_LASTING, axis=0).max(axis=2)
            least = np.minimum(least, lasting.min(axis=0))
            seen += np.isfinite(lasting).sum(axis=0)
    # A short recording is unlikely to hold the stillest moment.
    least = np.nan_to_num(least, posinf=0) * np.sqrt(np.minimum(seen / ENOUGH_WORK, 1))
    levels, step = least.round(3).tolist(), _adc_step(signals)
    return tuple(
        Baseline((float(zero), top), level, level, hum=0, others=0, correlation=1, step=step)
        for zero, top, level in zip(zeros, working.tolist(), levels, strict=True)
    )


def _adc_step(signals: Sequence[NDArray[np.int16]]) -> int:
    """A coarse ADC's readings are shifted up, so they differ by multiples of a power of two."""
    changed_bits = 256
    for counts in signals:
        changed_bits |= int(np.bitwise_or.reduce(counts[1:] ^ counts[:-1], axis=None))
    return changed_bits & -changed_bits


def _baseline(blocks: _Blocks, seconds: float, step: int, relaxed: bool) -> Baseline:
    level = float(np.quantile(blocks.level, QUIETEST))
    low, high = np.quantile(blocks.mean[blocks.level <= 2 * level], [0.01, 0.99])
    nearly_faint = blocks.level < 2 * faint_level(level, step)
    others = blocks.others[nearly_faint].max(initial=np.quantile(blocks.others, QUIETEST))
    return Baseline(
        mean=(round(float(low), 1), round(float(high), 1)),
        level=round(level, 3),
        level_without_hum=round(float(np.quantile(blocks.level_without_hum, QUIETEST)), 3),
        hum=round(float(blocks.hum.max()), 3),
        others=round(float(others), 3),
        correlation=round(float(blocks.correlation.max()), 3),
        seconds=seconds,
        step=step,
        relaxed=relaxed,
    )


def _measure(counts: NDArray[np.int16], block: int, cycles_a_row: float, step: int) -> _Blocks:
    """As mw_guard.c and mw_baseline.c do, each block is centred on the mean of the one before."""
    rows, channels = len(counts) // block * block, counts.shape[1]
    blocks = counts[:rows].reshape(-1, block, channels).astype(np.float64)
    mean = blocks.mean(axis=1)
    x = blocks - np.rint(np.vstack([mean[:1], mean[:-1]]))[:, None]
    level = np.abs(x).mean(axis=1)

    phase = (2 * np.pi * cycles_a_row * np.arange(rows)).reshape(-1, block, 1)
    i, q = (np.abs(_signed_mean(x, wave(phase + 1e-6))) for wave in (np.sin, np.cos))
    mostly_hum = np.maximum(i, q) + np.minimum(i, q) / 2 >= MOSTLY * level
    basis = np.hstack([np.ones((block, 1)), np.sin(phase[0]), np.cos(phase[0])])
    without_hum = np.abs(blocks - basis @ (np.linalg.pinv(basis) @ blocks)).mean(axis=1)

    agreement = _signed_mean(x, np.roll(x, 1, axis=2))
    late = _signed_mean(x[:, :, 0], np.roll(x[:, :, -1], 1))
    agreement[:, 0] = np.maximum(agreement[:, 0], late) if channels > 2 else late
    audible = np.minimum(level, np.roll(level, 1, axis=1)) >= AUDIBLE * step
    correlation = np.where(audible, agreement / np.maximum(level, 1), 0)

    def lasting(values: Floats) -> Floats:
        return sliding_window_view(values, LASTING, axis=0)

    return _Blocks(
        mean=mean[: 1 - LASTING],
        level=lasting(level).max(axis=2),
        level_without_hum=lasting(without_hum).max(axis=2),
        hum=lasting(level * mostly_hum).min(axis=2),
        others=lasting(level.sum(axis=1, keepdims=True) - level).min(axis=2),
        correlation=lasting(correlation).min(axis=2),
    )


def _signed_mean(x: Floats, by: Floats) -> Floats:
    """Each block's mean of x times the sign of another signal."""
    means: Floats = np.where(by < 0, -x, x).mean(axis=1)
    return means
