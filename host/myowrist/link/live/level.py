"""How hard the muscles work, as one bar beside a cue."""

import math
from collections.abc import Sequence

# Times the quietest level: a resting arm wanders up to the first, and a firm grip reaches the last.
# A quiet sensor shows far more than that, so the bar's end grows with the most that it has seen.
EMPTY, FULL = 2, 32


class LevelMeter:
    """Compares each channel with the quietest that it has been, so any sensor's gain suits."""

    def __init__(self) -> None:
        self._quietest: dict[int, int] = {}
        self._full = float(FULL)

    def share(self, levels: Sequence[int]) -> float:
        """How full the bar is, from 0 at rest to 1, on a logarithmic scale."""
        most = float(EMPTY)
        for channel, level in enumerate(levels):
            if level:  # 0 is a dead sensor, or a board that has only just started
                self._quietest[channel] = min(level, self._quietest.get(channel, level))
                most = max(most, level / self._quietest[channel])
        self._full = max(self._full, most)
        return math.log(most / EMPTY, self._full / EMPTY)
