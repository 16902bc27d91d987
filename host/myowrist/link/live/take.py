"""Writes a trial's take: the same signal, from before its cue until after its release."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from myowrist.files import replacing
from myowrist.learn.data.takes import HOLD, RELAX, take_path
from myowrist.link.live.contact import channel_names
from myowrist.link.messages import Samples


class Take(NamedTuple):
    trial: Path
    blocks: Sequence[Samples]
    cued: int  # the row at which the cue to hold showed
    end: int  # the row at which it ended

    def save(self) -> None:
        blocks = [*self.blocks]  # more may be coming
        index = np.concatenate([block.index + np.arange(len(block.counts)) for block in blocks])
        table = np.c_[index, np.concatenate([block.counts for block in blocks])]
        names = ["index", *channel_names(table.shape[1] - 1)]
        parts = np.split(table, np.searchsorted(index, [self.cued, self.end]))
        with replacing(take_path(self.trial)) as stream:
            stream.write(",".join([*names, "label\n"]).encode())
            for part, cue in zip(parts, (RELAX, HOLD, RELAX), strict=True):
                np.savetxt(stream, part, "%d," * len(names) + cue)
