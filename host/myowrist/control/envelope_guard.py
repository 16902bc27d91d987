"""The guard's limits for envelope sensors. docs/reference/envelope.md states each rule.

A resting envelope lies still near 0 V, and all channels rise and fall together. So neither a flat
channel, nor the lower rail, nor a likeness between neighbours is a fault.
"""

import math

from myowrist import contract as c
from myowrist.control.baseline import ADC_NOISE, ENVELOPE_LASTING, WORKING, Baseline
from myowrist.control.trained import Trained

DRIFT = 0.03  # of the ADC's range
# A channel is stuck below this share of the stillest ripple in training. Another day's ripple can
# be three times stiller, so the first share holds only up to STILLEST, a share of the peak.
OF_RIPPLE, SURELY_OF_RIPPLE, STILLEST = 1 / 3, 1 / 8, 0.001
SLOWEST_HUM = 10  # Hz; the rate may fold the mains down to where a movement looks the same


def envelope_settings(model: Trained, settings: dict[int, int], mains: int) -> dict[int, int]:
    """What differs in the settings' header."""
    clips = model.training.counts[1] >= settings[c.SET_RAIL_HIGH]
    return {
        c.SET_FLAT: -1,
        c.SET_RAIL_LOW: c.NEVER_LOW,
        c.SET_RAIL_HIGH: c.NEVER_HIGH if clips else settings[c.SET_RAIL_HIGH],
        c.SET_HUM_STEP: settings[c.SET_HUM_STEP] % 65536,
        c.SET_HUM_LEVEL: hum_limit(model.rate, mains, settings[c.SET_HUM_LEVEL]),
        c.SET_LASTING: ENVELOPE_LASTING,
    }


def hum_limit(rate: float, mains: int, level: int) -> int:
    return level if abs(math.remainder(mains, rate)) >= SLOWEST_HUM else c.NEVER_HIGH


def envelope_row(baseline: Baseline, block: int, full: int, hum_level: int) -> c.BaselineRow:
    """Stillness is a fault only where a muscle works, or far below where it rests."""
    (rest, working), ripple = baseline.mean, baseline.level
    peak = (working - rest) / WORKING
    still = max(SURELY_OF_RIPPLE * ripple, min(OF_RIPPLE * ripple, STILLEST * peak))
    return c.BaselineRow(
        flat=-1,
        hum_level=hum_level,
        far_low=c.NEVER_LOW,
        far_high=c.NEVER_HIGH,
        stuck_span=-1,
        quiet=0,
        faint=round(min(still, 2 * ADC_NOISE[1] * baseline.step) * block),
        near_low=math.floor(rest - max(DRIFT * full, rest / 2)),
        near_high=math.ceil(max(working, rest + DRIFT * full)),
        others=2**20,
        correlation=c.NEVER_CORRELATION,
        open_level=c.NEVER_HIGH,
        shared_hum=0,
    )
