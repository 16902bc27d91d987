"""The guard's limits, from a control file and the baselines in a model. guard.md states each rule.

One placement of the electrodes says little about the next. So the limits lean on what the night
does not change: each sensor's resting voltage, and the noise of the quietest channel.
"""

import math
from collections.abc import Callable, Sequence

from myowrist import contract as c
from myowrist.control import envelope_guard
from myowrist.control.baseline import (
    ADC_NOISE,
    AUDIBLE,
    DRIFT,
    LASTING,
    ROUNDING,
    Baseline,
    block_rows,
    faint_level,
)
from myowrist.control.control_file import Control
from myowrist.control.trained import Trained

STEADY_ROWS, ENOUGH_SECONDS = 45, 40  # shorter blocks and recordings get wider margins
MARGIN = 1.5  # over the most that training showed
QUIET, FAR_QUIETER = 0.7, 0.4  # of the resting level: within the ADC's noise, and above it
NEAR = 10  # steps of the ADC by which a faint channel may have left its resting voltage
HUM_OVER_REST, HARMLESS_HUM, LOUD_HUM = 10, 80, 0.02  # times rest, steps, and of the range
# A copy's 1 - correlation: as a share of training's, and the bounds within which it can be told.
OF_UNSHARED, LEAST_UNSHARED, MOST_UNSHARED = 0.4, 0.01, 0.15


def guard_settings(
    model: Trained | None, control: Control, rate: float, bits: int, mains: int
) -> tuple[dict[int, int], list[c.BaselineRow]]:
    """The guard's fields of the settings' header, and its rows."""
    rows, full = baseline_rows(model, control, bits), 2**bits
    block = block_rows(rate) if rows else round(rate / 10)
    bottom, margin = -32768 if bits == 16 else 0, round(control.rail * full)
    settings = {
        c.SET_BLOCK: block,
        c.SET_FLAT: control.flat,
        c.SET_RAIL_LOW: bottom + margin,
        c.SET_RAIL_HIGH: bottom + full - 1 - margin,
        c.SET_RAIL_ROWS: math.ceil(block / 4),
        c.SET_HUM_STEP: round(65536 * mains / rate) % 65536,
        c.SET_OTHER_HUM_STEP: round(65536 * (60 if mains == 50 else 50) / rate) % 65536,
        c.SET_HUM_LEVEL: round(control.hum * full),
        c.SET_HUM_PURITY: 192 if block >= STEADY_ROWS else 207,  # few rows can hum by chance
        c.SET_LASTING: LASTING,
        c.SET_AUDIBLE: AUDIBLE * block * (model.baselines[0].step if model and rows else 1),
    }
    if model and model.signal == "envelope":
        settings |= envelope_guard.header(model, settings, mains)
    return settings, rows


def baseline_rows(model: Trained | None, control: Control, bits: int) -> list[c.BaselineRow]:
    """Empty where the fixed guard must serve: no baselines, or counts that this ADC cannot give."""
    if not model or not model.baselines or control.guard == "fixed":
        return []
    low, high = model.training.counts
    if bits < 16 and not (model.units.offset == 0 and low >= 0 and high < 2**bits):
        return []
    full = 2 ** max(8, max(high, high - low).bit_length())  # of the ADC that made the recordings
    block, hum_level = block_rows(model.rate), round(control.hum * 2**bits)
    if model.signal == "envelope":
        rows = envelope_guard.rows(model, block, full, hum_level)
    else:
        rows = [
            _raw_row(model.baselines, channel, block, full, control.flat, hum_level)
            for channel in range(len(model.baselines))
        ]
        if model.units.offset is None:
            rows = [_without_an_adc(row, block) for row in rows]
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
    free = _with_each_row(settings, _at_any_voltage)
    free[c.SET_RAIL_LOW], free[c.SET_RAIL_HIGH] = c.NEVER_LOW, c.NEVER_HIGH
    return free


def for_coarser_adc(settings: Sequence[int], step: int) -> list[int]:
    """For an ADC whose readings are `step` counts apart once shifted.

    A dead channel still flickers by a step, and a healthy rest may be lost between two readings.
    """
    one_step = step * settings[c.SET_BLOCK]  # as a spread

    def coarser(row: c.BaselineRow) -> c.BaselineRow:
        lost = AUDIBLE * one_step > settings[c.SET_AUDIBLE] and row.quiet < one_step
        return _however_quiet(row) if lost else row._replace(flat=row.flat * step)

    changed = _with_each_row(settings, coarser)
    changed[c.SET_FLAT] *= step
    changed[c.SET_AUDIBLE] = max(settings[c.SET_AUDIBLE], AUDIBLE * one_step)
    return changed


def _raw_row(
    baselines: Sequence[Baseline], channel: int, block: int, full: int, flat: int, hum_level: int
) -> c.BaselineRow:
    """`full` is the range of the ADC. `flat` and `hum_level` are the fixed guard's limits."""
    own, before = baselines[channel], baselines[channel - 1]
    (low, high), step = own.mean, own.step
    scarcity = min(max(math.sqrt(ENOUGH_SECONDS / own.seconds), 1), 2)
    caution = max(1, STEADY_ROWS / block) * scarcity
    # Tomorrow the hum may be gone, and a noisy electrode may sit as well as the best does today.
    best, rounding = min(each.level for each in baselines), ROUNDING * step
    rest = min(own.level_without_hum - rounding, MARGIN * (best - rounding))
    rest = max(rest, 0) / caution if own.relaxed else 0
    quiet = max(min(QUIET * rest, ADC_NOISE * step), FAR_QUIETER * rest)
    audible = quiet >= step  # otherwise a healthy rest can look like a dead sensor
    faint = round(faint_level(own.level, step) * block)
    wander, drift = (high - low) / 2, DRIFT * full
    near = math.ceil(wander + (NEAR * step if audible else drift))
    loud = max(HUM_OVER_REST * own.level_without_hum, HARMLESS_HUM * step)
    loud = min(loud, LOUD_HUM * max(full, 2**11), hum_level)
    # The nearer to 1 that a correlation is, the less it scatters.
    unshared = min(OF_UNSHARED * (1 - own.correlation), MOST_UNSHARED) / caution**3
    can_tell = unshared >= LEAST_UNSHARED and len(baselines) > 1
    return c.BaselineRow(
        flat=flat if audible else -1,
        hum_level=math.ceil(max(MARGIN * own.hum, loud)),
        mean=round((low + high) / 2),
        far=math.ceil(wander + drift),
        quiet=max(round(quiet * block), int(quiet > 0)),
        faint=faint,
        below=near,
        above=near,
        others=math.ceil((2 if audible else 8) * caution * max(own.others, AUDIBLE * step)),
        low=faint * 3 // 4 if quiet else 0,
        correlation=round(256 * (1 - unshared)) if can_tell else c.NEVER_CORRELATION,
        shared_hum=math.ceil(MARGIN * max(own.hum, before.hum)),
    )


def _with_each_row(
    settings: Sequence[int], change: Callable[[c.BaselineRow], c.BaselineRow]
) -> list[int]:
    changed, first, size = list(settings), settings[c.SET_BASELINES_AT], c.BASELINE_SIZE
    for at in range(first, first + settings[c.SET_CHANNELS] * size, size) if first else ():
        changed[at : at + size] = change(c.BaselineRow(*settings[at : at + size]))
    return changed


def _at_any_voltage(row: c.BaselineRow) -> c.BaselineRow:
    return row._replace(far=c.NEVER_HIGH, below=c.NEVER_HIGH, above=c.NEVER_HIGH)


def _without_an_adc(row: c.BaselineRow, block: int) -> c.BaselineRow:
    """Volts tell nothing of an ADC's range or steps, so only the plainest faults count."""
    quiet = _however_quiet(row)._replace(quiet=math.ceil(row.quiet / 2))
    copies = row.correlation if block >= STEADY_ROWS else c.NEVER_CORRELATION
    return _at_any_voltage(quiet)._replace(correlation=copies)


def _however_quiet(row: c.BaselineRow) -> c.BaselineRow:
    return row._replace(flat=-1, quiet=0, faint=0, low=0)
