"""Which kind of sensor a board has, told from its stream, and contact judged to suit."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.settings import Control
from myowrist.link.live.contact import SHORTEST, guard_faults, judge_contact
from myowrist.link.messages import Info, Samples
from myowrist.recordings.signal_kind import Signal

LOW = 1 / 8  # of the ADC's range. Raw sensors rest near its middle, to swing both ways
HUM_RATE = 100  # Hz; a lower rate folds the mains down to where a movement looks the same
QUIET = 1 / 256  # of the range; a lower level is shown as this, so that noise moves no meter


class Sensors:
    """`signal` is what the user stated, or else a guess from where the channels rest."""

    def __init__(self, info: Info, stated: Signal | None) -> None:
        self._info, self.stated = info, stated
        self.signal: Signal = stated or "raw"
        self._raw_seen = False  # if such sensors then fall to 0 V, they have lost their power

    def judge(self, blocks: Sequence[Samples]) -> list[str]:
        """For each channel, "good" or a key of contact.ADVICE."""
        if blocks and not self.stated and not self._raw_seen:
            shares = self._shares(blocks)
            if np.median(shares, axis=0).max() < LOW and shares.any():
                self.signal = "envelope"
        if sum(len(block.counts) for block in blocks) < SHORTEST * self._info.rate:
            return ["good"] * self._info.channels
        if self.signal == "envelope":
            faults = guard_faults(np.concatenate([block.counts for block in blocks]), self._info)
            return list(map(self._judge_envelope, self._shares(blocks).T, faults.T))
        verdicts = judge_contact(blocks, self._info)
        self._raw_seen |= set(verdicts) == {"good"}
        if self.stated or 2 * verdicts.count("envelope") <= len(verdicts):
            return verdicts
        # Too little to be sure of, and no fault if it is true.
        return ["good" if verdict == "envelope" else verdict for verdict in verdicts]

    def levels(self, blocks: Sequence[Samples]) -> tuple[int, ...]:
        """An envelope's height on each channel, in counts."""
        heights = np.maximum(self._shares(blocks).mean(axis=0), QUIET) * 2**self._info.bits
        return tuple(np.rint(heights).astype(int).tolist())

    def _shares(self, blocks: Sequence[Samples]) -> NDArray[np.float64]:
        """Counts as shares of the ADC's range."""
        bits, counts = self._info.bits, np.concatenate([block.counts for block in blocks])
        return counts / 2**bits + (0.5 if bits == 16 else 0)

    def _judge_envelope(self, shares: NDArray[np.float64], faults: NDArray[np.int32]) -> str:
        """Flat near 0 V is a muscle at rest."""
        at_top = np.mean(shares >= 1 - Control().rail)
        if at_top > 0.05:
            return "railed" if at_top == 1 else "clipped"
        if not np.ptp(shares) and shares[0] > 2 * LOW:
            return "flat"
        return "hum" if c.FAULT_HUM in faults and self._info.rate >= HUM_RATE else "good"
