"""The wearing tasks of docs/reference/accuracy.md, for tools/accuracy.py.

This file only says who trains on what. Every figure is that of `myowrist evaluate`'s scorer.
"""

import dataclasses
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import myowrist
from msgspec.structs import replace
from myowrist.control.control_file import NO_FILE
from myowrist.learn.data.groups import cut, excerpt
from myowrist.learn.score.evaluate import Evidence, play, pooled
from myowrist.learn.score.timeline import Roles, label_cues
from myowrist.recordings import Recording, require_rate

MOVEMENTS = ("flexion", "extension", "pronation", "supination")
TAUGHT = ("rest", *MOVEMENTS)
CALIBRATION = 3  # seconds of a movement, and of the rest before it
SHORTEST = 0.25  # seconds of a cue in a test
FIGURES = (
    "start_delay_ms", "right_movement", "wrong_movement", "untaught_movement", "stopped",
    "stop_delay_ms", "wrong_travel_per_minute",
)  # fmt: skip
NO_RAMP = replace(NO_FILE, ramp=0)


def wear(folder: Path, way: str, **options: Any) -> Iterator[dict[str, float]]:
    """Each person's figures. `way` is "as is", "calibrated" on each later day, or "with other"."""
    for _, group in groupby(_sorted(myowrist.read_recordings(folder)), _by("subject")):
        own = list(group)
        taught = [r for r in own if r.meta["split"] == "train" and _movement(r) in TAUGHT]
        taught += [r for r in own if r.meta["split"] == "spare" and way == "with other"]
        model, days, unramped = myowrist.train(taught, **options), list[Evidence](), []
        for _, tests in groupby((r for r in own if r.meta["split"] == "test"), _by("session")):
            day, worn = list(tests), model
            if way == "calibrated":
                firsts = [_first_repetition(r) for r in day if _movement(r) in MOVEMENTS]
                worn = myowrist.calibrate(model, firsts)
            scored = [_after_first_repetition(_without_flickers(r)) for r in day]
            days.append(play(worn, scored))
            unramped.append(play(worn, scored, NO_RAMP))
        steering, plain = (pooled(x).steering(Roles.of(model)) for x in (days, unramped))
        figures = {name: getattr(steering, name) or 0.0 for name in FIGURES}
        yield figures | {"wrong_travel_without_ramp": plain.wrong_travel_per_minute or 0.0}


def _by(key: str) -> Any:
    return lambda recording: recording.meta.get(key, "")


def _sorted(recordings: Sequence[Recording]) -> list[Recording]:
    return sorted(recordings, key=lambda r: (r.meta["subject"], r.meta.get("session", "")))


def _movement(recording: Recording) -> str:
    return recording.meta.get("movement") or recording.meta["label"]


def _without_flickers(recording: Recording) -> Recording:
    """A shorter cue counts as rest, as it did for the peer's figures."""
    if recording.labels is None:
        return recording
    labels = recording.labels.copy()
    for cue in label_cues(recording):
        if cue.cue_end - cue.cue <= SHORTEST * require_rate(recording):
            labels[cue.cue : cue.cue_end] = "rest"
    return dataclasses.replace(recording, labels=labels)


def _first_repetition(recording: Recording) -> Recording:
    cue = next(cue for cue in label_cues(recording) if cue.label != "rest")
    rows = round(CALIBRATION * require_rate(recording))
    return cut(recording, max(0, cue.cue - rows), min(cue.cue_end, cue.cue + rows))


def _after_first_repetition(recording: Recording) -> Recording:
    """It is never scored, as it may have served to calibrate."""
    cues = [cue for cue in label_cues(recording) if cue.label != "rest"]
    first = (cues[0].cue_end + cues[1].cue) // 2 if len(cues) > 1 else 0
    return excerpt(recording, first, len(recording.samples))
