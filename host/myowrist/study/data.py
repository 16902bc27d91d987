"""From DATA to a study's recordings: one rate, and one order of channels."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

from myowrist.errors import require
from myowrist.learn.data.groups import cut
from myowrist.recordings import (
    Recording,
    Selection,
    find_recordings,
    match_channels,
    require_rate,
    warn_if_scales_differ,
)
from myowrist.recordings.datasets.trial_files import layout_of
from myowrist.recordings.memory import is_path


@dataclass(frozen=True)
class Data:
    path: Path | None  # None for data in memory
    selection: Selection
    recordings: list[Recording]
    layouts: frozenset[str]  # the public sets among the files

    @property
    def name(self) -> str:
        return str(self.path or "the data")

    @property
    def channels(self) -> tuple[str, ...]:
        return self.recordings[0].channels


def load(data: Any, selection: Selection) -> Data:
    """Reads what the other commands read, with every Ninapro file cut into its repetitions."""
    sources = find_recordings(data, as_trials=True, **selection)
    recordings = [source.read() for source in sources]
    first, path = recordings[0], Path(data) if is_path(data) else None
    recordings = [match_channels(each, first.channels, first.named) for each in recordings]
    files = {source.path for source in sources} if path else set()
    loaded = Data(path, selection, recordings, frozenset(filter(None, map(layout_of, files))))
    require(
        any((np.abs(np.diff(each.samples, axis=0)) > 0).any() for each in recordings),
        f"{loaded.name}: the signals never change; check the electrodes, and --channels",
    )
    warn_if_scales_differ(recordings)
    return loaded


def commonest_rate(recordings: Sequence[Recording]) -> float:
    return Counter(map(require_rate, recordings)).most_common(1)[0][0]


def stretches(recording: Recording, rate: float) -> list[Recording]:
    """The parts between gaps, at `rate`, and each without its mean."""
    step = Fraction(rate / require_rate(recording)).limit_denominator(250) or Fraction(1, 250)
    parts = []
    for first, end in recording.runs():
        part = cut(recording, first, end)
        samples, angle = part.samples - part.samples.mean(axis=0), part.angle
        if step != 1:
            samples = signal.resample_poly(samples, step.numerator, step.denominator)
            rows = np.arange(len(samples)) * step.denominator // step.numerator
            angle = None if angle is None else angle[rows]
        parts.append(replace(part, samples=samples, angle=angle, rate=rate, labels=None))
    return parts
