"""How a model steers: how soon it starts and stops, and whether it keeps still when it should."""

import dataclasses
import warnings
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import MyowristWarning
from myowrist.learn.groups import identity, label_runs
from myowrist.learn.metrics import Scored
from myowrist.learn.model import Model
from myowrist.learn.predict import run_model
from myowrist.recordings import Recording, label_key, match_channels, require_rate

LONGEST_DELAY = 1.0  # seconds; a movement that takes longer, or never comes, counts as this
PAUSE, HOLD, LETTING_GO = 1.0, 2.0, 0.5  # seconds of a joined trial, and left off its end


class Span(NamedTuple):
    label: str
    start: float  # seconds
    end: float


@dataclasses.dataclass(frozen=True, eq=False)
class Timeline:
    """What was asked, and what the model made of it. A decision stands until the next one."""

    name: str
    joined: bool  # a trial between two rests, where no recording changes label by itself
    spans: list[Span]
    seconds: NDArray[np.float64]
    raw: NDArray[np.str_]
    decision: NDArray[np.str_]


class SteeringFigures(TypedDict):
    """docs/reference/accuracy.md defines each. None where the recordings cannot tell."""

    start_delay_ms: float | None
    stop_delay_ms: float | None
    delays_from: str | None
    untaught_movement: float | None
    ignored_movement: float | None
    movement_by_label: dict[str, float]  # of each untaught or ignored one


def timelines(model: Model, recordings: Sequence[Recording]) -> list[Timeline]:
    """Of the recordings whose label changes; failing those, of trials joined to a rest."""
    spelling = {label_key(label): label for label in model.classes}
    played = [r for r in recordings if r.labels is not None and (r.labels != r.labels[0]).any()]
    joined, made = not played, []
    played = played or list(_joined_trials(model, recordings))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MyowristWarning)  # scoring has given them
        batches = run_model(model, ((r.name, [r]) for r in played)) if played else ()
        for number, group in groupby(batches, key=lambda batch: batch[0]):
            recording, parts = played[number], [batch[1] for batch in group]
            labels, rate = np.asarray(recording.labels), require_rate(recording)
            spans = [
                Span(spelling.get(label_key(labels[a]), str(labels[a])), a / rate, b / rate)
                for a, b in label_runs(labels)
            ]
            ends, raw, decision = (
                np.concatenate([getattr(x, field) for x in parts])
                for field in ("samples", "raw", "decision")
            )
            made.append(Timeline(recording.name, joined, spans, ends / rate, raw, decision))
    return made


def steering_figures(
    model: Model, scored: Sequence[Scored], lines: Sequence[Timeline]
) -> SteeringFigures:
    still = model.rest or ""
    movements = {model.classes[label] for label in model.pipeline.moving}
    starts, stops = [], []
    for line in lines:
        for before, span in zip(line.spans, line.spans[1:], strict=False):
            latest = line.decision[line.seconds <= span.start][-1:].tolist()
            if span.label in movements:
                starts.append(_delay(line, span, span.label))
            elif span.label == still and before.label in movements and latest == [before.label]:
                stops.append(_delay(line, span, still))
    truth = np.concatenate([part.truth for part in scored])
    moves = np.concatenate([part.decision for part in scored]) != still
    untaught, ignored = ~np.isin(truth, model.classes), np.isin(truth, model.ignored)
    return {
        "start_delay_ms": 1000 * float(np.median(starts)) if starts else None,
        "stop_delay_ms": 1000 * float(np.median(stops)) if stops else None,
        "delays_from": ("joined trials" if lines[0].joined else "cues") if starts else None,
        "untaught_movement": float(moves[untaught].mean()) if untaught.any() else None,
        "ignored_movement": float(moves[ignored].mean()) if ignored.any() else None,
        "movement_by_label": {
            label: float(moves[truth == label].mean())
            for label in np.unique(truth[untaught | ignored]).tolist()
        },
    }


def _delay(line: Timeline, span: Span, wanted: str) -> float:
    inside = (line.seconds > span.start) & (line.seconds <= span.end)
    times = line.seconds[inside & (line.decision == wanted)]
    return min(float(times[0]) - span.start, LONGEST_DELAY) if len(times) else LONGEST_DELAY


def _joined_trials(model: Model, recordings: Sequence[Recording]) -> Iterator[Recording]:
    """The steady end of each trial between two pieces of its wearer's rest, so edges are exact."""

    def label(recording: Recording) -> str:
        labels = recording.labels
        return recording.meta.get("label", "") if labels is None else str(labels[0])

    def ending(recording: Recording, seconds: float, left_off: float = 0) -> NDArray[np.float64]:
        first, end = max(recording.runs(), key=lambda run: run[1] - run[0], default=(0, 0))
        rate = require_rate(recording)
        end -= min(round(left_off * rate), (end - first) // 5)
        samples = match_channels(recording, model.channels, model.named).samples
        return samples[max(first + (end - first) // 4, end - round(seconds * rate)) : end]

    rests = [r for r in recordings if model.rest and label_key(label(r)) == label_key(model.rest)]
    for trial in recordings:
        who = identity(trial)
        own = [r for r in rests if (identity(r)[0], r.rate) == (who[0], trial.rate)]
        if not own or trial in rests:
            continue
        rest = max(own, key=lambda r: (identity(r) == who, identity(r)[:2] == who[:2]))
        before, after = np.array_split(ending(rest, 2 * PAUSE), 2)
        parts = [before, ending(trial, HOLD, LETTING_GO), after]
        if min(map(len, parts)) / require_rate(trial) >= (model.window + model.hop) / model.rate:
            labels = np.repeat([label(rest), label(trial), label(rest)], [*map(len, parts)])
            samples, rate = np.vstack(parts), trial.rate
            yield Recording(trial.name, samples, rate, model.channels, model.named, labels=labels)
