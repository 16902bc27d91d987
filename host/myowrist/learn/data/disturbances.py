"""Plays the recordings again with bad sensors, so that an angle's net learns to overlook them.

A net answers anything, and takes noise for effort unless it has seen the difference.
"""

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.data.dataset import Dataset
from myowrist.pipeline.counts import Floats
from myowrist.pipeline.hum import MAINS
from myowrist.pipeline.stream import Stream

SPELL = 1.0  # seconds; each starts clean, and has one disturbance from a random moment on
PLAYS, ENOUGH_WINDOWS = (6, 18), 30_000  # a long hop needs more plays to give enough
SIZES = -2, 3  # powers of two; times the usual step of the strongest channel
DROPOUT = 16  # times as large


def disturbed(data: Dataset, seed: int) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The features of disturbed windows, and which of the data's windows each one was."""
    random, stream = np.random.default_rng(seed), Stream(data.pipeline)
    signals = [part.counts for parts in data.parts for part in parts]
    usual = np.concatenate([np.diff(x.astype(np.float32), axis=0) for x in signals]).std(0).max()
    plays = int(np.clip(ENOUGH_WINDOWS / len(data.codes), *PLAYS))
    played = (_with_disturbances(x, data.pipeline.rate, usual, random) for x in signals * plays)
    codes = np.concatenate([stream.run(counts).features for counts in played])
    # Neighbours are much alike, so few are kept. Keeping still matters most where the arm is quiet.
    at = np.arange(len(codes))
    of = at % len(data.codes)
    kept = at % np.where(data.log_levels[of] <= np.median(data.log_levels), 2, 8) == 0
    return codes[kept], of[kept]


def _with_disturbances(
    counts: NDArray[np.int16], rate: float, usual: float, random: np.random.Generator
) -> NDArray[np.int16]:
    added, spell = np.zeros(counts.shape), round(SPELL * rate)
    for start in range(0, len(counts), spell):
        rows = added[start + random.integers(spell // 2) : start + spell]
        rows += usual * _disturbance(np.arange(len(rows)) / rate, counts.shape[1], random)
    return np.rint(counts + added).clip(-32768, 32767).astype(np.int16)


def _disturbance(time: Floats, channels: int, random: np.random.Generator) -> Floats:
    """Noise on one channel, hum on one or all, or a wire that keeps dropping out."""
    one, size = np.eye(channels)[random.integers(channels)], 2 ** random.uniform(*SIZES)
    kind = random.choice(["noise", "hum", "dropout"], p=[0.5, 0.25, 0.25])
    if kind == "noise":
        return np.outer(random.normal(0, size, len(time)), one)
    if kind == "hum":
        hum = size * np.sin(2 * np.pi * random.choice(MAINS) * random.normal(1, 0.005) * time)
        return np.outer(hum, one if random.random() < 0.5 else np.ones(channels))
    period = random.uniform(0.1, 0.4)
    out = time % period < random.uniform(0.01, 0.06)
    return np.outer(out * size * random.choice([-DROPOUT, DROPOUT]), one)
