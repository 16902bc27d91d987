"""The steering tasks of docs/reference/accuracy.md, for tools/accuracy.py."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import myowrist
import numpy as np
from myowrist.learn.steering import Span, Timeline, timelines
from myowrist.recordings import Recording, require_rate

MOVEMENTS = ("flexion", "extension", "pronation", "supination")
GRIPS = ("power", "open", "chuck", "pinch", "fist")  # none may move the wrist
PAUSE, HOLD, LETTING_GO = 1.5, 2.0, 0.5  # seconds of a joined trial, and left off its end
SETTLING = {True: 0.5, False: 1.0}  # seconds not judged after an edge: joined, and from a cue


def steer(folder: Path, board: str | None = None, **settings: Any) -> Iterator[dict[str, float]]:
    """Each person's figures, from a model of rest, the four movements and any ignored grip."""
    recordings = myowrist.read_recordings(folder)
    labels = ("rest", *MOVEMENTS, *settings.get("ignore", ()))
    for person in sorted({r.meta["subject"] for r in recordings}):
        own = [r for r in recordings if r.meta["subject"] == person]
        taught = [r for r in own if r.meta["split"] == "train" and _cue(r) in labels]
        tests = [r for r in own if r.meta["split"] == "test"]
        model = myowrist.train(taught, board=board, settings=settings)
        joined = tests[0].labels is None
        lines = timelines(model, list(_joined(tests)) if joined else tests)
        figures = _judge(lines, require_rate(tests[0]), SETTLING[joined])
        yield figures | {"features": len(model.pipeline.features)}


def _cue(recording: Recording) -> str:
    return recording.meta.get("label") or recording.meta["movement"]


def _joined(trials: Sequence[Recording]) -> Iterator[Recording]:
    rests = {r.meta["trial"]: r.samples for r in trials if _cue(r) == "rest"}
    for trial in trials:
        if _cue(trial) in MOVEMENTS + GRIPS:
            rate = require_rate(trial)
            before, after = np.split(rests[trial.meta["trial"]][-2 * int(PAUSE * rate) :], 2)
            hold = trial.samples[: -int(LETTING_GO * rate)][-int(HOLD * rate) :]
            labels = np.repeat(["rest", _cue(trial), "rest"], [len(before), len(hold), len(after)])
            samples = np.vstack([before, hold, after])
            yield Recording(trial.name, samples, rate, trial.channels, labels=labels)


def _in_force(line: Timeline, span: Span, rate: float) -> Any:
    """The decision at each row of the span, after the one at the row before it."""
    rows = np.arange(round(span.start * rate) - 1, round(span.end * rate))
    made = np.searchsorted(np.rint(line.seconds * rate), rows, "right")
    return np.r_[["rest"], line.decision][made]


def _judge(lines: Sequence[Timeline], rate: float, settling: float) -> dict[str, float]:
    delays: dict[str, list[float]] = {"start_ms": [], "stop_ms": []}
    shares: dict[str, list[Any]] = {"right": [], "wrong": [], "untaught": [], "twitch": []}
    for line in lines:
        for number, span in enumerate(line.spans):
            last, decisions = np.split(_in_force(line, span, rate), [1])
            early, settled = np.split(decisions, [int(settling * rate)])
            if span.label in GRIPS:
                shares["untaught"].append(settled != "rest")
                shares["twitch"].append(early != "rest")
                continue
            shares["wrong"].append(~np.isin(settled, ["rest", span.label]))
            reached = np.flatnonzero(decisions == span.label)
            delay = 1000 * min([1, *reached[:1] / rate])
            if span.label != "rest":
                shares["right"].append(settled == span.label)
                delays["start_ms"].append(delay)
            elif number and last[0] == line.spans[number - 1].label:
                delays["stop_ms"].append(delay)
    figures = {name: float(np.median(values or [1000])) for name, values in delays.items()}
    return figures | {name: float(np.concatenate(x).mean()) for name, x in shares.items()}
