"""The folder's recordings as the page shows them: a list with sketches, and one in full."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError
from myowrist.learn.data.groups import cut_at_labels
from myowrist.link.live.movements import describe
from myowrist.link.live.run import GLANCE, SPOILT
from myowrist.recordings import Recording, Source, fingerprint, judge_channel, label_key
from myowrist.recordings.signal_kind import guess_signal, stated_signal
from myowrist.studio.wording import problem

Floats = NDArray[np.float64]
SKETCH, FULL = 32, 900  # columns
MOST_SKETCHES = 200  # reading more would hold the page up


class Digest(NamedTuple):
    """What the studio keeps of a recording that it has read."""

    flaw: str  # why it should not be trained on, or ""
    fingerprint: str = ""
    sketch: Sequence[Sequence[float]] = ()  # each channel's strength over time
    levels: Sequence[tuple[str, Floats]] = ()  # each trial's label, and its channels' strengths


@dataclass(frozen=True)
class _Version:
    """Equal for as long as a recording's file and its label are unchanged."""

    path: Path
    changed: int
    name_and_label: tuple[str, str]
    source: Source = field(compare=False)


def digest(source: Source) -> Digest:
    named = source.name, source.meta.get("label", "")
    return _digest(_Version(source.path, source.path.stat().st_mtime_ns, named, source))


def listing(kept: Sequence[Source], aside: Sequence[Source]) -> list[dict[str, Any]]:
    names = {source.name for source in kept}
    sources = [*kept, *(source for source in aside if source.name not in names)]
    to_come = Counter(source.meta.get("label", "") for source in sources)
    sketched, trials = MOST_SKETCHES // max(1, len(to_come)), []  # each label's newest
    for number, source in enumerate(sources):
        facts = {key: source.meta.get(key, "") for key in ("label", "subject", "session", "trial")}
        trial: dict[str, Any] = {"name": source.name, "aside": number >= len(kept), **facts}
        trial |= {"movement": describe(facts["label"])._asdict(), "flaw": source.meta.get(SPOILT)}
        to_come[facts["label"]] -= 1
        if to_come[facts["label"]] < sketched:
            read = digest(source)
            trial |= {"sketch": read.sketch, "flaw": trial["flaw"] or read.flaw}
        trials.append(trial)
    return trials


def in_full(source: Source) -> dict[str, Any]:
    recording = source.read()
    channels = [
        {
            "name": name,
            "columns": [[part.min(), part.max()] for part in _parts(values, FULL)],
            "faults": [fault.kind for fault in judge_channel(values, recording.rate)],
        }
        for name, values in zip(recording.channels, _whole(recording).T, strict=True)
    ]
    gaps, rows = max(0, len(recording.runs()) - 1), len(recording.samples)
    return {"rows": rows, "rate": recording.rate, "gaps": gaps, "channels": channels}


@lru_cache(maxsize=4096)
def _digest(version: _Version) -> Digest:
    try:
        recording = version.source.read()
        envelope = (stated_signal([recording]) or guess_signal([recording])) == "envelope"
    except InputError as error:
        return Digest(problem(error).text)
    whole = _whole(recording)
    sketch = np.transpose([_level(part, envelope) for part in _parts(whole[:, :8], SKETCH)])
    trials = [trial for trial in cut_at_labels([recording]) if trial.runs()]
    # A resting envelope may well lie still, but raw EMG never does.
    still = [] if envelope else _stuck(whole, round(GLANCE * (recording.rate or 1000)))
    return Digest(
        ", ".join(f"electrode {at + 1} flat" for at in still),
        fingerprint(recording),
        [[float(f"{level:.3g}") for level in channel] for channel in sketch],
        [(label_key(x.meta.get("label", "")), _level(_whole(x), envelope)) for x in trials],
    )


def _level(samples: Floats, envelope: bool) -> Floats:
    """Each channel's strength, measured as a Reading's `levels` are."""
    return np.abs(samples - (0 if envelope else samples.mean(axis=0))).mean(axis=0)


def _stuck(samples: Floats, rows: int) -> list[int]:
    """The channels that keep one value for so many rows on end."""
    changes = (np.flatnonzero(np.diff(x, prepend=np.nan, append=np.nan)) for x in samples.T)
    return [at for at, each in enumerate(changes) if np.diff(each).max(initial=0) >= rows]


def _whole(recording: Recording) -> Floats:
    return recording.samples[np.isfinite(recording.samples).all(axis=1)]


def _parts(values: Floats, most: int) -> list[Floats]:
    return np.array_split(values, min(most, len(values))) if len(values) else []
