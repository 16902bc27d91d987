"""Plays recordings through the controller, scores it, and says how far they were held out."""

import dataclasses
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from typing import Any, NamedTuple

import msgspec
import numpy as np

from myowrist.control.control_file import NO_FILE, Control
from myowrist.errors import MyowristWarning, require, warn
from myowrist.learn.data.groups import KEYS, identity, origin, trial_name
from myowrist.learn.data.truth import window_angles, window_labels
from myowrist.learn.model import Model
from myowrist.learn.predict import Predictions, run_model
from myowrist.learn.results.batches import whole
from myowrist.learn.score.joined import joined_trials
from myowrist.learn.score.metrics import Scored, angle_figures, class_figures
from myowrist.learn.score.record import Steering
from myowrist.learn.score.steering import score_steering
from myowrist.learn.score.timeline import Roles, Timeline, label_cues, timeline_of
from myowrist.pipeline.counts import rate_ratio
from myowrist.recordings import (
    Data,
    Recording,
    Selection,
    fingerprint,
    read_recordings,
    require_rate,
)
from myowrist.recordings.memory import with_angles


class Evidence(NamedTuple):
    """All that a score, an evaluation and a report are made from."""

    scored: Sequence[Scored]
    timelines: Sequence[Timeline] = ()  # none for an angle
    joined: Sequence[Timeline] = ()  # only where no recording changes its label

    def steering(self, roles: Roles) -> Steering:
        return score_steering(self.timelines, roles, self.joined)


def pooled(parts: Iterable[Evidence]) -> Evidence:
    return Evidence(*([*chain(*field)] for field in zip(*parts, strict=True)))


def play(model: Model, takes: Sequence[Recording], control: Control = NO_FILE) -> Evidence:
    """Runs the whole controller on each recording. Of an Excerpt's source, only it is scored."""
    parts: dict[Recording, list[Recording]] = {}
    for take in takes:
        parts.setdefault(origin(take)[0], []).append(take)
    roles, scored, timelines = Roles.of(model), list[Scored](), list[Timeline]()
    for recording, seen in _whole(model, list(parts), control):
        window = round(model.window * require_rate(recording) / model.rate)
        scored += scored_windows(recording, seen, window, roles, parts[recording])
        if model.classes:
            mains = model.training.profile.mains
            hop, envelope = _hop(model, recording), model.signal == "envelope"
            line = timeline_of(recording, seen, hop, roles, mains, envelope)
            timelines.append(dataclasses.replace(line, parts=[*map(_rows, parts[recording])]))
    require(scored, "no window has one label or angle throughout, so there is nothing to score")
    steady = timelines and all(len({cue.label for cue in x.cues}) < 2 for x in timelines)
    return Evidence(scored, timelines, _joined(model, takes, control) if steady else [])


def scored_windows(
    recording: Recording, seen: Predictions, window: int, roles: Roles, takes: Sequence[Recording]
) -> Iterator[Scored]:
    """For each take, its windows that have one truth throughout, beside their answers."""
    ends = seen.samples
    truth: Any
    if seen.angle is None:
        found, which = np.unique(window_labels(recording, ends, window), return_inverse=True)
        truth, guess = np.array([*map(roles.spelled, found.tolist())])[which], np.asarray(seen.raw)
        known = truth != ""
    else:
        truth, guess = window_angles(recording, ends), seen.angle
        known = np.isfinite(truth)
    for take in takes:
        first = origin(take)[1]
        edges = [first + window * bool(first), first + len(take.samples) + 1]
        inside = np.arange(*np.searchsorted(ends, edges))
        if len(kept := inside[known[inside]]):
            seconds = ends[kept] / require_rate(recording)
            yield Scored(trial_name(take), seconds, truth[kept], guess[kept], recording)


def evaluation(
    model: Model, data: Data, control: Control, selection: Selection
) -> tuple[dict[str, Any], Evidence]:
    """What `evaluate --json` prints, and what it came from."""
    recordings = read_recordings(data if model.classes else with_angles(data), **selection)
    evidence, held_out = play(model, recordings, control), _held_out(model, recordings)
    figures = figures_of(evidence, model.classes, Roles.of(model))
    return figures | {"held_out": held_out, "model": model.hash, "on_device": True}, evidence


def figures_of(evidence: Evidence, classes: Sequence[str], roles: Roles) -> dict[str, Any]:
    if not classes:
        return dict(angle_figures(evidence.scored))
    figures = class_figures(evidence.scored, classes)
    if unknown := figures["labels"][len(classes) :]:
        warn(f"the model has no class {', '.join(unknown)}; those windows count as errors")
    return {**figures, **msgspec.json.decode(msgspec.json.encode(evidence.steering(roles)))}


def _held_out(model: Model, recordings: Sequence[Recording]) -> str:
    """The widest kind of group that training never saw; "nothing" if it saw these very samples."""
    trained_on = set(model.training.fingerprints)
    if seen := [r.name for r in recordings if fingerprint(r) in trained_on]:
        warn(
            f"{len(seen)} of {len(recordings)} recordings, such as {seen[0]}, were also in the "
            "training data, so this score is too kind; leave them out with --where"
        )
        return "nothing"
    tested, trained = set(map(identity, recordings)), model.training.groups
    for depth, unit in enumerate(KEYS.values(), 1):
        named = all(group[depth - 1] for group in (*tested, *trained))
        if named and not {g[:depth] for g in tested} & {g[:depth] for g in trained}:
            return unit
    return "recordings"


def _whole(
    model: Model, recordings: Sequence[Recording], control: Control
) -> Iterator[tuple[Recording, Predictions]]:
    """Each recording that holds a window, with all of its windows. It is never locked."""
    control = msgspec.structs.replace(control, lock=False)
    batches = run_model(model, ((recording.name, [recording]) for recording in recordings), control)
    for number, group in groupby(batches, key=lambda batch: batch[0]):
        yield recordings[number], _of_servos(whole([batch for _, batch in group]), control)


def _of_servos(seen: Predictions, control: Control) -> Predictions:
    """Only a servo's pulse is a position, from which its travel can be told."""
    if seen.pulses is None:
        return seen
    servos = [n for n in range(seen.pulses.shape[1]) if not control.axes[n].drive]
    return dataclasses.replace(seen, pulses=seen.pulses[:, servos] if servos else None)


def _rows(take: Recording) -> slice:
    """The take's rows within its source. At the source's end, the slice is left open."""
    source, first = origin(take)
    end = first + len(take.samples)
    return slice(first, end if end < len(source.samples) else None)


def _hop(model: Model, recording: Recording) -> int:
    """The model's hop, in the recording's rows."""
    return math.ceil(model.hop / rate_ratio(recording, model.rate))


def _joined(model: Model, trials: Sequence[Recording], control: Control) -> list[Timeline]:
    joined = list(joined_trials(model, trials))
    with warnings.catch_warnings(action="ignore", category=MyowristWarning):  # given already
        return [
            Timeline(require_rate(x), label_cues(x), seen, _hop(model, x))
            for x, seen in (_whole(model, joined, control) if joined else ())
        ]
