"""Puts a device's row numbers, which wrap and may start again, on one line that only rises."""

from collections import deque

import numpy as np

from myowrist import contract as c
from myowrist.link.messages import Samples

_WRAP = c.FRAME_INDEX_MASK + 1
REMEMBERED = 2  # seconds of rows by which a repeat is known
BUFFERED = 60  # seconds by which rows may run ahead of the host's clock


class Timeline:
    """Rows keep the device's own numbers until those wrap or start again."""

    def __init__(self, rate: float) -> None:
        self.first = self.end = 0  # the first row, and the one after the newest
        self.missed = 0  # rows between the first and the newest that never came
        self.restarts = 0
        self._rate, self._offset, self._heard = rate, 0, 0.0
        self._recent: deque[Samples] = deque()

    @property
    def started(self) -> bool:
        return bool(self._recent)

    def row(self, index: int) -> int:
        """The row nearest to the newest that has this number."""
        return self.end + (index + self._offset - self.end + _WRAP // 2) % _WRAP - _WRAP // 2

    def place(self, samples: Samples, now: float) -> Samples | None:
        """The rows not seen before, numbered on the line. `now` is a time in seconds."""
        if not len(samples.counts):
            return None
        if not self.started:
            self.first, self.end, self._heard = samples.index, samples.index, now
        block, quiet = Samples(self.row(samples.index), samples.counts), now - self._heard
        ahead = block.index - self.end
        if ahead < 0 and self._repeats(block):
            if -ahead >= len(block.counts):
                return None
            block = Samples(self.end, block.counts[-ahead:])
        elif not 0 <= ahead <= (quiet + BUFFERED) * self._rate:
            # Only the host's clock can say how long the device was away.
            block = Samples(self.end + max(1, round(quiet * self._rate)), block.counts)
            self._offset = block.index - samples.index
            self.restarts += 1
        self.missed += block.index - self.end
        self.end, self._heard = block.index + len(block.counts), now
        self._recent.append(block)
        while self._recent[0].index < block.index - REMEMBERED * self._rate:
            self._recent.popleft()
        return block

    def _repeats(self, block: Samples) -> bool:
        """After a restart the numbers repeat too, but the counts do not."""
        end = block.index + len(block.counts)
        known = [part for old in self._recent if (part := clip(old, block.index, end))]
        return bool(known) and all(
            np.array_equal(
                part.counts, block.counts[part.index - block.index :][: len(part.counts)]
            )
            for part in known
        )


def clip(block: Samples, first: int, end: int) -> Samples | None:
    """What the block has of the rows from `first` to before `end`."""
    first, end = max(first, block.index), min(end, block.index + len(block.counts))
    if first >= end:
        return None
    return Samples(first, block.counts[first - block.index : end - block.index])
