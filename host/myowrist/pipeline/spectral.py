"""The spectral features, which give several values each, and the analysers that compute them.

mw_spectral.h explains the analysers, and docs/reference/spectral.md the features.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import pi, sin
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c

LEVELS = 3  # unless the name gives another number
# PyWavelets' dec_lo, divided by the root of 2, in Q15.
WAVELETS = {
    "db2": (-2998, 5194, 19382, 11190),
    "db4": (-246, 762, 715, -4334, -648, 14618, 16563, 5338),
}
SINES = tuple(round(c.ONE_RATIO * sin(pi * step / 64)) for step in range(64))
NAMES = (
    f"mnf, mdf, reflection, ar or yw (with any order up to {c.MAX_ORDER}, as in ar6), "
    f"db2 or db4 (with up to {c.MAX_LEVELS} levels, as in db4_5)"
)


class Spectral(NamedTuple):
    op: int
    order: int = 0  # of an AR model
    wavelet: str = ""
    levels: int = 0

    @property
    def parts(self) -> list[str]:
        """What each value adds to the feature's name."""
        if self.wavelet:
            return [*(f"_d{level + 1}" for level in range(self.levels)), f"_a{self.levels}"]
        return [f"_{number + 1}" for number in range(self.order)] or [""]

    @property
    def lags(self) -> int:
        return 0 if self.wavelet else self.order or c.SPECTRUM_LAGS

    @property
    def shortest_window(self) -> int:
        return max(2**self.levels, self.lags + 1)

    def formula(self, analyser_at: int, part: int) -> tuple[int, ...]:
        first = {c.OP_REFLECTION: c.MAX_ORDER, c.OP_MEDIAN_FREQUENCY: 1}.get(self.op, 0)
        return c.SpectralFormulaRow(self.op, analyser_at, self.order, part=first + part)

    def decode(self, code: NDArray[np.float64], scale: float, rate: float) -> NDArray[np.float64]:
        if self.wavelet:
            return np.where(code > c.BAND_SILENT, 2 ** (code / c.ONE_LOG) / scale, 0)
        if self.order:
            return code / (c.ONE_RATIO if self.op == c.OP_REFLECTION else c.ONE_AR)
        return code / c.ONE_RATIO * rate / 2


def _by_name() -> dict[str, Spectral]:
    named = {"mnf": Spectral(c.OP_MEAN_FREQUENCY), "mdf": Spectral(c.OP_MEDIAN_FREQUENCY)}
    for name, op in (("reflection", c.OP_REFLECTION), ("ar", c.OP_AR), ("yw", c.OP_YULE_WALKER)):
        named |= {f"{name}{order}": Spectral(op, order) for order in range(1, c.MAX_ORDER + 1)}
        named[name] = named[f"{name}{c.MAX_ORDER}"]
    for name in WAVELETS:
        for levels in range(1, c.MAX_LEVELS + 1):
            named[f"{name}_{levels}"] = Spectral(c.OP_BAND, wavelet=name, levels=levels)
        named[name] = named[f"{name}_{LEVELS}"]
    return named


SPECTRAL = _by_name()


@dataclass(frozen=True)
class Analyser:
    """A channel's correlator, or one of its filter banks."""

    channel: int
    features: frozenset[Spectral]

    @property
    def levels(self) -> int:
        return max(feature.levels for feature in self.features)

    @property
    def lags(self) -> int:
        return max(feature.lags for feature in self.features)

    @property
    def taps(self) -> int:
        return len(self.constants) // 2 if self.levels else 0

    @property
    def words(self) -> int:
        """The words that each window copies: totals of three limbs, and a correlator's samples."""
        return 3 * (self.levels + 1) if self.levels else 3 * (self.lags + 2) + self.lags

    @property
    def memory(self) -> int:
        """The other words: a filter bank's clock and delay lines."""
        return 1 + self.levels * self.taps if self.levels else 0

    @property
    def constants(self) -> tuple[int, ...]:
        """A filter bank's pairs of low and high taps, for the oldest sample first; or sines."""
        if not self.levels:
            return SINES if SPECTRAL["mdf"] in self.features else ()
        low = WAVELETS[next(iter(self.features)).wavelet]
        high = [-tap if at % 2 else tap for at, tap in enumerate(low)]
        return tuple(tap for pair in zip(reversed(low), high, strict=True) for tap in pair)


def analysers_for(features: Iterable[tuple[int, Spectral]]) -> list[Analyser]:
    """The analysers for these (channel, feature) pairs. A channel needs one correlator at most."""
    groups: dict[tuple[int, str, int], set[Spectral]] = {}
    for channel, feature in features:
        groups.setdefault((channel, feature.wavelet, feature.levels), set()).add(feature)
    return [Analyser(key[0], frozenset(groups[key])) for key in sorted(groups)]


def place_analysers(
    analysers: list[Analyser], plan: list[int], table: list[int]
) -> dict[Analyser, int]:
    """Adds their rows to the table, and their totals to the plan. Returns each row's place."""
    places = {each: len(table) + n * c.ANALYSER_SIZE for n, each in enumerate(analysers)}
    constants: list[int] = []
    constants_at = {tuple[int, ...](): 0}
    start = len(table) + len(analysers) * c.ANALYSER_SIZE
    memory_at = plan[c.PLAN_CHANNELS] * plan[c.PLAN_LAG]
    for each in analysers:
        if each.constants not in constants_at:
            constants_at[each.constants] = start + len(constants)
            constants += each.constants
        copy_hops, copy_age = divmod(each.lags, plan[c.PLAN_HOP])
        table += c.AnalyserRow(
            length=each.lags or each.taps,
            levels=each.levels,
            totals_at=plan[c.PLAN_LIMBS],
            words=each.words,
            copy_hops=copy_hops,
            copy_age=copy_age,
            memory_at=memory_at,
            constants_at=constants_at[each.constants],
        )
        plan[c.PLAN_LIMBS] += each.words
        memory_at += each.memory
    table += constants
    return places
