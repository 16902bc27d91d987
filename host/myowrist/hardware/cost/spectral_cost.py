"""What the spectral features cost beyond the general estimates, which count them as any others.

spectral_cost.toml holds the weights, which `tools/fit_spectral.py` fits to real builds.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from itertools import groupby
from math import ceil
from pathlib import Path

from myowrist import contract as c
from myowrist.pipeline.spec import Pipeline


def row_time(pipeline: Pipeline, table: str, piece: int = c.MAX_PIECE) -> float:
    """For each row, in the table's unit, when rows come `piece` at a time."""
    return weigh(table, count_for_a_row(pipeline, piece))


def window_time(pipeline: Pipeline, table: str) -> float:
    """At the end of each window."""
    return weigh(table, count_for_a_window(pipeline))


def mean_time(pipeline: Pipeline, table: str) -> float:
    """Both together, for each row."""
    return row_time(pipeline, table) + window_time(pipeline, table) / pipeline.hop


def size(pipeline: Pipeline, table: str) -> int:
    """Bytes of code, of stack or of heap."""
    return ceil(weigh(table, count_code(pipeline)))


def count_for_a_row(pipeline: Pipeline, piece: int) -> dict[str, float]:
    analysers = pipeline.analysers
    lags = [x.lags for x in analysers if x.lags]
    pieces = 1 / piece + 1 / pipeline.hop  # the copy of the totals cuts one in two
    splits = [(x.taps, 1 - 0.5**x.levels) for x in analysers]  # level n runs every 2^n rows
    return {
        "total": (sum(lags) + 2 * len(lags)) * pieces,
        "product": sum(lags) + len(lags),
        "bank": len(analysers) - len(lags),
        "split": sum(share for _, share in splits),
        "tap": sum(taps * share for taps, share in splits),
    }


def count_for_a_window(pipeline: Pipeline) -> dict[str, float]:
    kinds = [(x.channel, x.kind.spectral) for x in pipeline.features if not x.smoothing]
    wanted = [(at, x.order, x.op == c.OP_YULE_WALKER) for at, x in kinds if x and x.lags]
    fits = [key[1:] for key, _ in groupby(wanted)]  # neighbours share a fit, as on the device
    spectra = sum(not order for order, _ in fits)
    return {
        "band": sum(bool(x and x.levels) for _, x in kinds),
        "fit": len(fits) - spectra,
        "stage": sum(order for order, _ in fits),
        "yule_walker": sum(order**2 for order, plain in fits if plain),
        "burg": sum(order**2 for order, plain in fits if not plain),
        "spectrum": spectra,
        "median": spectra * count_code(pipeline)["median"],
    }


def count_code(pipeline: Pipeline) -> dict[str, float]:
    """Which parts of the code a device holds."""
    ops = {feature.kind.op for feature in pipeline.features}
    burg, yule_walker = bool(ops & {c.OP_REFLECTION, c.OP_AR}), c.OP_YULE_WALKER in ops
    spectrum = bool(ops & {c.OP_MEAN_FREQUENCY, c.OP_MEDIAN_FREQUENCY})
    return {
        "analyser": bool(pipeline.analysers),
        "bank": c.OP_BAND in ops,
        "correlator": burg or yule_walker or spectrum,
        "fit": burg or yule_walker,
        "yule_walker": yule_walker,
        "burg": burg,
        "spectrum": spectrum,
        "median": c.OP_MEDIAN_FREQUENCY in ops,
    }


def weigh(table: str, counts: Mapping[str, float]) -> float:
    return sum(weight * counts.get(name, 0) for name, weight in _weights()[table].items())


@cache
def _weights() -> dict[str, dict[str, float]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
