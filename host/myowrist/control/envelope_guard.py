"""The guard's limits for envelope sensors. docs/reference/guard.md states each rule.

A resting envelope lies still near 0 V, and all channels rise and fall together. So neither a flat
channel, nor the lower rail, nor a likeness between neighbours is a fault.
"""

import math
from statistics import mean

from myowrist import contract as c
from myowrist.control.baseline import ADC_NOISE, DRIFT, ENVELOPE_LASTING
from myowrist.control.trained import Trained

# A channel is stuck below this share of the stillest ripple in training. Another day's ripple can
# be three times stiller, so the first share holds only up to STILLEST, a share of its height.
OF_RIPPLE, SURELY_OF_RIPPLE, STILLEST = 1 / 3, 1 / 8, 0.004
SLOWEST_HUM = 10  # Hz; the rate may fold the mains down to where a movement looks the same


def header(model: Trained, settings: dict[int, int], mains: int) -> dict[int, int]:
    """What differs in the settings' header."""
    clips = model.training.counts[1] >= settings[c.SET_RAIL_HIGH]
    return {
        c.SET_FLAT: -1,
        c.SET_RAIL_LOW: c.NEVER_LOW,
        c.SET_RAIL_HIGH: c.NEVER_HIGH if clips else settings[c.SET_RAIL_HIGH],
        c.SET_RAIL_ROWS: settings[c.SET_BLOCK],
        c.SET_OTHER_HUM_STEP: settings[c.SET_HUM_STEP],  # a fifth block would take too long
        c.SET_HUM_LEVEL: _hum_limit(model.rate, mains, settings[c.SET_HUM_LEVEL]),
        c.SET_LASTING: ENVELOPE_LASTING,
    }


def rows(model: Trained, block: int, full: int, hum_level: int) -> list[c.BaselineRow]:
    """Stillness is a fault only where a muscle works, or far below where the sensors rest.

    A weak channel may be strong tomorrow, and a restless one may relax. So none is held to less
    than the channels' mean height, nor to a higher rest than the lowest.
    """
    lowest = min(each.mean[0] for each in model.baselines)
    floor = lowest - max(DRIFT * full, lowest / 2)
    usual = mean(each.mean[1] - each.mean[0] for each in model.baselines)
    made = []
    for baseline in model.baselines:
        (rest, working), ripple = baseline.mean, baseline.level
        height = max(working - rest, usual, DRIFT * full)
        still = max(SURELY_OF_RIPPLE * ripple, min(OF_RIPPLE * ripple, STILLEST * height))
        row = c.BaselineRow(
            flat=-1,
            hum_level=_hum_limit(model.rate, model.training.profile.mains or 50, hum_level),
            mean=round(rest),
            far=c.NEVER_HIGH,
            quiet=0,
            faint=round(min(still, 2 * ADC_NOISE * baseline.step) * block),
            below=math.ceil(rest - floor),
            above=math.ceil(height),
            others=2**20,
            low=0,
            correlation=c.NEVER_CORRELATION,
            shared_hum=0,
        )
        made.append(row)
    return made


def _hum_limit(rate: float, mains: int, level: int) -> int:
    return level if abs(math.remainder(mains, rate)) >= SLOWEST_HUM else c.NEVER_HIGH
