"""A simulated wearer who makes each movement by playing a real recording of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from myowrist.errors import require
from myowrist.learn.data.groups import cut, cut_at_labels
from myowrist.learn.data.onsets import SLOWEST
from myowrist.link.live.movements import OTHER, describe
from myowrist.link.simulator import adc_signal
from myowrist.recordings import Recording, label_key
from myowrist.studio.wearer import BLOCK, FIRM, WRIST, Counts, Wearer

ENOUGH = 4  # recordings of a label, for one to be kept from the cues


class _Takes(NamedTuple):
    """One label's recordings: those that the cues play in turn, and the one that its key plays."""

    cued: list[Counts]
    keyed: Counts


class RecordedWearer:
    """Plays one person's recordings. Those without labels follow nothing, and play in a loop."""

    def __init__(self, play: Sequence[Recording]) -> None:
        person, rate = play[0].meta.get("subject", ""), play[0].rate
        play = [x for x in play if (x.meta.get("subject", ""), x.rate) == (person, rate)]
        self.name = f"replay of {person}" if person else "replay"
        takes = [_longest_run(take) for take in cut_at_labels(play) if take.runs()]
        require(takes, f"{play[0].name}: has no samples")
        takes = _one_session([take for take in takes if _label(take)]) or takes
        joined, self.sampling = adc_signal(None, takes)  # together, so that they share one scale
        self.mains = self.sampling.mains if "mains" in takes[0].meta else None
        self.usual = self.labels = tuple(dict.fromkeys(filter(None, map(_label, takes))))
        found: dict[str, list[Counts]] = {}
        parts = np.split(joined, np.cumsum([len(take.samples) for take in takes[:-1]], dtype=int))
        for take, counts in zip(takes, parts, strict=True):
            # A label starts at its cue, and the recorded person's muscles later.
            reaction = min(len(counts) // 3, round(SLOWEST * self.sampling.rate))
            found.setdefault(label_key(_label(take)), []).append(counts[reaction:])
        found = found if self.labels else {"": [joined]}
        self._takes = {key: _share_out(each) for key, each in found.items()}
        poses = {key: describe(key).pose for key in self._takes}
        resting = [key for key in poses if poses[key] == "rest"] or poses
        self._rest = min(resting, key=lambda key: _level(self._takes[key].keyed))
        # Grips can stand for "anything else", unless they are all that there is to steer with.
        grips = [self._takes[key] for key in poses if poses[key] not in WRIST]
        if grips and OTHER not in poses and {"flexion", "extension"} <= {*poses.values()}:
            turns = zip(*(grip.cued for grip in grips), strict=False)
            self._takes[OTHER] = _Takes([take for turn in turns for take in turn], grips[0].keyed)
            self.usual = (*(x for x in self.labels if describe(x).pose in WRIST), OTHER)
            self.labels += (OTHER,)

    def trials(self, label: str) -> float:
        takes = self._takes.get(label_key(label))
        return len(takes.cued) if takes else 0

    def twin(self) -> Wearer:
        return self

    def act(self, label: str | None, trial: int | None) -> Iterator[Counts]:
        cued, keyed = self._takes.get(label_key(label or ""), self._takes[self._rest])
        counts, row = keyed if trial is None else cued[(trial - 1) % len(cued)], 0
        if trial == FIRM and label:
            counts = max(cued, key=_level)
        while True:
            yield counts.take(range(row, row + BLOCK), axis=0, mode="wrap")
            row = (row + BLOCK) % len(counts)


def _one_session(takes: list[Recording]) -> list[Recording]:
    """The first, if it has enough of every label: a wearer's electrodes stay where they are."""
    first = [x for x in takes if x.meta.get("session") == takes[0].meta.get("session")]
    counts = Counter(label_key(_label(take)) for take in first)
    return first if all(counts[label_key(_label(take))] >= ENOUGH for take in takes) else takes


def _share_out(takes: list[Counts]) -> _Takes:
    """The key gets the take of middle strength. The cues get the others, each far from the last.

    A model rejects what is unlike its training, and neighbours in a data set are often alike.
    """
    typical = sorted(takes, key=_level)[len(takes) // 2]
    cued = [take for take in takes if take is not typical or len(takes) < ENOUGH]
    order = [0]
    while len(order) < len(cued):
        order.append(int(np.abs(np.arange(len(cued))[:, None] - order).min(axis=1).argmax()))
    return _Takes([cued[at] for at in order], typical)


def _level(counts: Counts) -> float:
    """Raw EMG swings further with effort, and an envelope rises."""
    return float((counts.mean(axis=0) + counts.std(axis=0)).sum())


def _longest_run(take: Recording) -> Recording:
    return cut(take, *max(take.runs(), key=lambda run: run[1] - run[0]))


def _label(take: Recording) -> str:
    return take.meta.get("label", "")
