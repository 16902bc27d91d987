"""What each channel was like in the wearer's recordings, for the guard to judge against.

The guard acts on what lasts three blocks, so these are the extremes that lasted as long.
control/guard.py turns them into limits.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.lib.stride_tricks import sliding_window_view

from myowrist.control.baseline import (
    ENVELOPE_LASTING,
    LASTING,
    WORKING,
    Baseline,
    block_rows,
    faint_level,
)
from myowrist.control.controller import Blocks
from myowrist.control.settings import Sampling
from myowrist.control.words import FAULTS
from myowrist.learn.data.blocks import Counts, adc_step, dead_blocks, levels_of, measure
from myowrist.pipeline.counts import Floats, stretches
from myowrist.pipeline.envelope import PEAK
from myowrist.pipeline.hum import MAINS
from myowrist.recordings import Recording, match_channels

if TYPE_CHECKING:
    from myowrist.learn.model import Model

ENOUGH_WORK = 600  # blocks
QUIETEST = 0.01  # the quantile that stands for the quietest rest


class _Stretch(NamedTuple):
    recording: Recording
    counts: Counts
    blocks: Blocks


class _Lasting(NamedTuple):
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
    """Blocks in which an electrode was dead are left out. If none remain, the guard is fixed."""
    sampling, parts = Sampling.of(model), _measured(model, recordings)
    step = adc_step([part.counts for part in parts])
    if envelope := model.pipeline.envelope:
        heights = [WORKING * PEAK / scale for scale in model.pipeline.scales]
        return replace(
            model, baselines=_of_envelopes(parts, sampling, envelope.zeros, heights, step)
        )
    hums = (sampling.mains,) if model.training.profile.mains else MAINS
    sound = [
        np.array(_lasting(part, sampling, hums))[:, _runs(dead).max(axis=(1, 2)) == 0]
        for part, dead in zip(parts, _dead(parts, sampling), strict=True)
    ]
    if block_rows(model.rate) < 2 * LASTING or not any(each.size for each in sound):
        return replace(model, baselines=())
    blocks = sum(each.shape[1] + LASTING - 1 for each in sound if each.size)
    seconds = round(blocks * block_rows(model.rate) / model.rate, 1)
    channels = np.moveaxis(np.concatenate(sound, axis=1), 2, 0)
    baselines = (_baseline(_Lasting(*each), seconds, step, relaxed) for each in channels)
    return replace(model, baselines=tuple(baselines))


def widened_baselines(model: "Model", recordings: Sequence[Recording]) -> "Model":
    """Makes room for these recordings too. A few seconds can show that a limit is too tight, but
    never that it is too loose.
    """
    relaxed = any(recording.meta["label"] == model.rest for recording in recordings)
    today = with_baselines(model, recordings, relaxed).baselines
    if not (model.baselines and today and relaxed) or model.signal == "envelope":
        return model
    return replace(model, baselines=tuple(map(_widened, model.baselines, today)))


def _widened(old: Baseline, new: Baseline) -> Baseline:
    return replace(
        old,
        mean=(min(old.mean[0], new.mean[0]), max(old.mean[1], new.mean[1])),
        level=min(old.level, new.level),
        level_without_hum=min(old.level_without_hum, new.level_without_hum),
        hum=max(old.hum, new.hum),
        others=max(old.others, new.others),
        correlation=max(old.correlation, new.correlation),
    )


def dead_trials(model: "Model", trials: Sequence[Recording]) -> list[tuple[Recording, int, str]]:
    """Each trial in which an electrode was dead, its channel from 1, and "flat" or "railed".

    A dead envelope sensor looks like a relaxed muscle, so none is ever named.
    """
    parts = [] if model.pipeline.envelope else _measured(model, trials)
    found = {}
    for part, dead in zip(parts, _dead(parts, Sampling.of(model)), strict=True):
        for channel in np.flatnonzero(dead.any(axis=0)).tolist():
            cause = FAULTS[int(dead[:, channel].max())]
            found[id(part.recording), channel] = part.recording, channel + 1, cause
    return list(found.values())


def _measured(model: "Model", recordings: Sequence[Recording]) -> list[_Stretch]:
    sampling = Sampling.of(model)
    return [
        _Stretch(recording, part.counts, measure(part.counts, sampling))
        for recording in recordings
        for part in stretches(
            match_channels(recording, model.channels, model.named), model.units, model.rate
        )
        if len(part.counts) >= LASTING * block_rows(model.rate)
    ]


def _dead(parts: Sequence[_Stretch], sampling: Sampling) -> list[np.ndarray]:
    if not parts:
        return []
    labels = [part.recording.meta.get("label", "") for part in parts]
    step = adc_step([part.counts for part in parts])
    return dead_blocks([part.blocks for part in parts], labels, sampling, step)


def _of_envelopes(
    parts: Sequence[_Stretch],
    sampling: Sampling,
    zeros: Sequence[int],
    heights: Sequence[float],
    step: int,
) -> tuple[Baseline, ...]:
    working = np.add(zeros, heights).clip(max=32767).round()
    least, seen = np.full(len(zeros), np.inf), np.zeros(len(zeros))
    for _, _, blocks in parts:
        if len(blocks.means) >= ENVELOPE_LASTING:
            level = np.where(blocks.means > working, levels_of(blocks, sampling), np.inf)
            lasting = _runs(level, ENVELOPE_LASTING).max(axis=2)
            least = np.minimum(least, lasting.min(axis=0))
            seen += np.isfinite(lasting).sum(axis=0)
    # A short recording is unlikely to hold the stillest moment.
    least = np.nan_to_num(least, posinf=0) * np.sqrt(np.minimum(seen / ENOUGH_WORK, 1))
    return tuple(
        Baseline((float(zero), top), level, level, hum=0, others=0, correlation=1, step=step)
        for zero, top, level in zip(zeros, working.tolist(), least.round(3).tolist(), strict=True)
    )


def _baseline(blocks: _Lasting, seconds: float, step: int, relaxed: bool) -> Baseline:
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


def _lasting(part: _Stretch, sampling: Sampling, hums: Sequence[int]) -> _Lasting:
    blocks, level = part.blocks, levels_of(part.blocks, sampling)
    return _Lasting(
        mean=blocks.means[: 1 - LASTING].astype(np.float64),
        level=_runs(level).max(axis=2),
        level_without_hum=_runs(_without_hum(part.counts, sampling, hums)).max(axis=2),
        hum=_runs(level * blocks.mostly_hum).min(axis=2),
        others=_runs(level.sum(axis=1, keepdims=True) - level).min(axis=2),
        correlation=_runs(blocks.agreements / np.maximum(blocks.spreads, 1)).min(axis=2),
    )


def _without_hum(counts: Counts, sampling: Sampling, hums: Sequence[int]) -> Floats:
    """Each block's level, once a constant and a sine at each of `hums` are fitted away."""
    block = block_rows(sampling.rate)
    blocks = counts[: len(counts) // block * block].reshape(-1, block, sampling.channels)
    phase = 2 * np.pi * np.outer(np.arange(block) / sampling.rate, hums)
    basis = np.c_[np.ones(block), np.sin(phase), np.cos(phase)]
    levels: Floats = np.abs(blocks - basis @ (np.linalg.pinv(basis) @ blocks)).mean(axis=1)
    return levels


def _runs(values: np.ndarray, blocks: int = LASTING) -> np.ndarray:
    """Every run of this many consecutive blocks, along a new last axis."""
    return sliding_window_view(values, blocks, axis=0)
