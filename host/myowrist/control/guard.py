"""The guard's limits for one wearer, from the baselines in their model.

guard.md states each rule. The margins were chosen by fitting half of each person's training
recordings and playing the other half.
"""

import math
from collections.abc import Sequence

from myowrist import contract as c
from myowrist.control.baseline import ADC_NOISE, AUDIBLE, Baseline, block_rows, faint_level
from myowrist.control.control_file import Control
from myowrist.control.envelope_guard import envelope_row, hum_limit
from myowrist.control.trained import Trained

# Shares of the range of the ADC that made the recordings.
DRIFT = 0.03  # a sensor's own reference moves this far against the ADC's, as the supply changes
LOUD_HUM = 0.02
# Shares and multiples of what the baseline holds.
QUIET, QUIET_WITHOUT_HUM = 0.45, 0.75  # the hum may go, on batteries
NEARLY_STILL = 0.1  # in their place, for a rest that the ADC barely resolves
MORE_HUM, HUM_OVER_REST, SHARED_HUM = 1.5, 10, 1.25
LOUDER_OTHERS, FAR_LOUDER_OTHERS = 2, 8  # the second for such a rest
LEAST_CORRELATION, NEARLY_ONE, FISHER_MARGIN = 0.85, 0.99, 0.5
HARMLESS_HUM = 80  # steps of the ADC
STEADY_ROWS = 45  # the measures of a shorter block scatter more, so its margins are wider
ENOUGH_SECONDS = 40  # shorter recordings miss the extremes, so the margins are up to twice as wide


def baseline_rows(model: Trained | None, control: Control, bits: int) -> list[c.BaselineRow]:
    """Empty where the fixed guard must serve: no baselines, or counts that this ADC cannot give."""
    if not model or not model.baselines or control.guard == "fixed":
        return []
    low, high = model.training.counts
    if bits < 16 and not (model.units.offset == 0 and low >= 0 and high < 2**bits):
        return []
    full = 2 ** max(8, max(high, high - low).bit_length())
    block, hum_level = block_rows(model.rate), round(control.hum * 2**bits)
    if model.signal == "envelope":
        hum_level = hum_limit(model.rate, model.training.profile.mains or 50, hum_level)
        rows = [envelope_row(x, block, full, hum_level) for x in model.baselines]
    else:
        befores = model.baselines[-1:] + model.baselines[:-1]
        rows = [
            _raw_row(baseline, before, block, full, control.flat, hum_level)
            for baseline, before in zip(model.baselines, befores, strict=True)
        ]
        if model.units.offset is None:  # each stretch has an offset of its own
            rows = [_at_any_voltage(row) for row in rows]
    if len(rows) == 1:
        rows = [rows[0]._replace(correlation=c.NEVER_CORRELATION)]
    if control.hum > Control().hum:
        rows = [row._replace(hum_level=max(row.hum_level, hum_level)) for row in rows]
    return [_at_any_voltage(_however_quiet(row)) for row in rows] if control.flat < 0 else rows


def without_baselines(settings: Sequence[int]) -> list[int]:
    """The same settings with the fixed guard. The baseline rows are their last part."""
    fixed = list(settings[: settings[c.SET_BASELINES_AT] or None])
    fixed[c.SET_BASELINES_AT] = 0
    return fixed


def at_any_voltage(settings: Sequence[int]) -> list[int]:
    """The same settings without the rules that need to know where the ADC's range lies."""
    free = list(settings)
    free[c.SET_RAIL_LOW], free[c.SET_RAIL_HIGH] = c.NEVER_LOW, c.NEVER_HIGH
    first, size = settings[c.SET_BASELINES_AT], c.BASELINE_SIZE
    for at in range(first, first + settings[c.SET_CHANNELS] * size, size) if first else ():
        free[at : at + size] = _at_any_voltage(c.BaselineRow(*settings[at : at + size]))
    return free


def for_coarser_adc(settings: Sequence[int], step: int) -> list[int]:
    """For an ADC whose readings are `step` counts apart once shifted.

    A dead channel still flickers by a step, and a healthy rest may be lost between two readings.
    """
    coarser = list(settings)
    coarser[c.SET_FLAT] *= step
    first, size = settings[c.SET_BASELINES_AT], c.BASELINE_SIZE
    for at in range(first, first + settings[c.SET_CHANNELS] * size, size) if first else ():
        row = c.BaselineRow(*settings[at : at + size])
        row = row._replace(flat=row.flat * step, open_level=max(row.open_level, AUDIBLE * step))
        if step > 1 and row.quiet < QUIET * AUDIBLE * step * settings[c.SET_BLOCK]:
            row = _however_quiet(row)
        coarser[at : at + size] = row
    return coarser


def _raw_row(
    baseline: Baseline, before: Baseline, block: int, full: int, flat: int, hum_level: int
) -> c.BaselineRow:
    """`full` is the range of the ADC. `flat` and `hum_level` are the fixed guard's limits."""
    (low, high), faint = baseline.mean, faint_level(baseline.level, baseline.step)
    caution = max(1, STEADY_ROWS / block)
    audible = baseline.level >= AUDIBLE * baseline.step * caution
    louder = caution * (LOUDER_OTHERS if audible else FAR_LOUDER_OTHERS)
    loud = max(HUM_OVER_REST * baseline.level_without_hum, HARMLESS_HUM * baseline.step)
    loud = min(loud, LOUD_HUM * max(full, 2**10), hum_level)
    near = faint if audible else DRIFT * full
    return c.BaselineRow(
        flat=flat if audible else -1,
        hum_level=math.ceil(max(MORE_HUM * baseline.hum, loud)),
        far_low=math.floor(low - DRIFT * full),
        far_high=math.ceil(high + DRIFT * full),
        stuck_span=c.NEVER_HIGH,
        quiet=math.ceil(_quiet(baseline, audible, caution) * block),
        faint=round(faint * block),
        near_low=math.floor(low - near),
        near_high=math.ceil(high + near),
        others=math.ceil(louder * max(baseline.others, AUDIBLE * baseline.step)),
        correlation=_correlation_limit(baseline.correlation, caution, _scarcity(baseline)),
        open_level=AUDIBLE * baseline.step,
        shared_hum=math.ceil(SHARED_HUM * max(baseline.hum, before.hum)),
    )


def _quiet(baseline: Baseline, audible: bool, caution: float) -> float:
    """The level below which the channel is dead, whatever the others do."""
    if not baseline.relaxed or baseline.level < ADC_NOISE[0] * baseline.step:
        return 0  # a rest that spans one step may well lie still
    if not audible:
        return NEARLY_STILL * baseline.level
    quiet = min(QUIET * baseline.level, QUIET_WITHOUT_HUM * baseline.level_without_hum) / caution
    return max(quiet / _scarcity(baseline), min(quiet, ADC_NOISE[1] * baseline.step))


def _scarcity(baseline: Baseline) -> float:
    return min(max(math.sqrt(ENOUGH_SECONDS / baseline.seconds), 1), 2)


def _correlation_limit(highest: float, caution: float, scarcity: float) -> int:
    """A margin in Fisher's z, where a correlation's error is even."""
    limit = math.tanh(math.atanh(min(max(highest, 0), NEARLY_ONE)) + FISHER_MARGIN * caution**1.5)
    if limit > NEARLY_ONE and highest > LEAST_CORRELATION:
        return (
            c.NEVER_CORRELATION
        )  # healthy neighbours that are so alike cannot be told from a copy
    least = 1 - (1 - LEAST_CORRELATION) / scarcity**2
    return round(256 * min(max(limit, least), NEARLY_ONE))


def _at_any_voltage(row: c.BaselineRow) -> c.BaselineRow:
    return row._replace(
        far_low=c.NEVER_LOW, near_low=c.NEVER_LOW, far_high=c.NEVER_HIGH, near_high=c.NEVER_HIGH
    )


def _however_quiet(row: c.BaselineRow) -> c.BaselineRow:
    return row._replace(flat=-1, quiet=0, faint=0)
