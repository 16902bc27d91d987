"""Runs the analysers and hands their results to the features, as mw_spectral.c.

mw_spectral.h explains the analysers. Only a model with a spectral feature loads this module.
"""

# mypy: allow-untyped-defs, allow-incomplete-defs

from array import array

import micropython
from micropython import const
from mw_chain import Chain, zeros
from mw_filter import LANE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr16: Any  # also called, as casts
    ptr32: Any

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_LAG = const(4)
_MAX_PIECE = const(25)
_MAX_ORDER = const(10)
_SPECTRUM_LAGS = const(16)
_KERNEL_ANALYSIS = const(5)
_OP_REFLECTION = const(7)
_OP_YULE_WALKER = const(9)
_OP_MEDIAN_FREQUENCY = const(11)
_OP_BAND = const(12)
_PLAN_SLOTS = const(5)
_PLAN_LIMBS = const(13)
_PLAN_FEATURES = const(16)
_PLAN_PASSES_AT = const(40)
_PLAN_FORMULAS_AT = const(41)
_PLAN_FEATURES_AT = const(52)
_PASS_KERNEL = const(0)
_PASS_CHANNEL = const(1)
_PASS_ANALYSER_AT = const(6)
_PASS_SIZE = const(9)
_ANALYSER_LEVELS = const(1)
_ANALYSER_TOTALS_AT = const(2)
_ANALYSER_WORDS = const(3)
_ANALYSER_COPY_HOPS = const(4)
_ANALYSER_COPY_AGE = const(5)
_FORMULA_OP = const(0)
_FORMULA_SOURCE = const(1)
_FORMULA_ORDER = const(2)
_FORMULA_PART = const(3)
_FORMULA_SIZE = const(4)
_STATE_NEWEST = const(11)
_STATE_OLDEST = const(12)
# End of generated.


class SpectralChain(Chain):
    """A chain with analysers. Each kind's code is loaded only if the model has one."""

    analysing = True

    def __init__(self, plan: "array[int]", table: "array[int]") -> None:
        super().__init__(plan, table)
        scratch = _SPECTRUM_LAGS + _MAX_PIECE
        first = plan[_PLAN_FORMULAS_AT]
        rows = range(first, first + plan[_PLAN_FEATURES] * _FORMULA_SIZE, _FORMULA_SIZE)
        if any(_OP_REFLECTION <= table[row + _FORMULA_OP] <= _OP_YULE_WALKER for row in rows):
            import mw_ar

            self.burg, self.yule_walker, scratch = mw_ar.burg, mw_ar.yule_walker, mw_ar.SCRATCH
        self.scratch, self.codes = zeros("i", scratch), zeros("h", 2 * _MAX_ORDER)
        self.analysers: list[tuple[Any, int, int]] = []  # its function, its row, and its lane
        for row in range(plan[_PLAN_PASSES_AT], plan[_PLAN_FORMULAS_AT], _PASS_SIZE):
            if table[row + _PASS_KERNEL] != _KERNEL_ANALYSIS:
                continue
            at = table[row + _PASS_ANALYSER_AT]
            if table[at + _ANALYSER_LEVELS]:
                import mw_wavelet

                run, self.band_size = mw_wavelet.decompose, mw_wavelet.band_size
            else:
                import mw_correlator

                run, self.frequencies = mw_correlator.correlate, mw_correlator.frequencies
            self.analysers.append((run, at, table[row + _PASS_CHANNEL] * LANE + _MAX_LAG))
        self.kernels.append((_analyse, self))  # type: ignore[arg-type]

    def _end_window(self) -> None:
        _extract_spectral(self, self.work, self.table, self.plan, self.codes)
        Chain._end_window(self)


@micropython.viper
def _analyse(age: int, rows: int, lanes, chain, totals):
    """Called as a kernel is, once for each piece."""
    work = ptr16(chain.work)
    table = ptr16(chain.table)
    plan = ptr32(chain.plan)
    state = ptr32(chain.state)
    for run, place, lane in chain.analysers:
        row = int(place)
        before = table[row + _ANALYSER_COPY_AGE] - age
        if before >= 0 and before < rows:
            slot = state[_STATE_NEWEST] - table[row + _ANALYSER_COPY_HOPS]
            if slot < 0:
                slot += plan[_PLAN_SLOTS]
            apart = (slot + 1) * plan[_PLAN_LIMBS]
            if before:
                run(chain, row, lane, before)
            first = table[row + _ANALYSER_TOTALS_AT]
            for at in range(first, first + table[row + _ANALYSER_WORDS]):
                work[at + apart] = work[at]
        else:
            before = 0
        run(chain, row, int(lane) + before, rows - before)


@micropython.viper
def copy_apart(chain) -> int:
    """The distance from a total to its copy for the window that has just ended."""
    return (ptr32(chain.state)[_STATE_OLDEST] + 1) * ptr32(chain.plan)[_PLAN_LIMBS]


@micropython.viper
def analysed_sum(work: ptr16, at: int, apart: int, low: int, out: ptr32) -> int:
    """The total at `at` less its copy, plus `low`: returns its 65536s, and writes the rest."""
    low += work[at] - work[at + apart]
    middle = (low >> 16) + work[at + 1] - work[at + apart + 1]
    top = ((middle >> 16) + work[at + 2] - work[at + apart + 2]) & 0xFFFF
    out[0] = low & 0xFFFF
    return (((top ^ 0x8000) - 0x8000) << 16) + (middle & 0xFFFF)


@micropython.viper
def _extract_spectral(chain, work: ptr16, table: ptr16, plan: ptr32, codes: ptr16):
    last_source = -1
    last_fit = -1
    features = plan[_PLAN_FEATURES_AT]
    for i in range(plan[_PLAN_FEATURES]):
        row = plan[_PLAN_FORMULAS_AT] + i * _FORMULA_SIZE
        op = table[row + _FORMULA_OP]
        source = table[row + _FORMULA_SOURCE]
        order = table[row + _FORMULA_ORDER]
        if op == _OP_BAND:
            work[features + i] = int(chain.band_size(chain, source, table[row + _FORMULA_PART]))
        elif op >= _OP_REFLECTION and op <= _OP_MEDIAN_FREQUENCY:
            fit = 2 * order + (1 if op == _OP_YULE_WALKER else 0)
            if source != last_source or fit != last_fit:
                if op == _OP_YULE_WALKER:
                    chain.yule_walker(chain, source, order)
                elif order:
                    chain.burg(chain, source, order)
                else:
                    chain.frequencies(chain, source)
                last_source = source
                last_fit = fit
            work[features + i] = codes[table[row + _FORMULA_PART]]
