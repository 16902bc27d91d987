"""Scores decisions that another method made, such as a network in floating point."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myowrist.control.rest import named_rest
from myowrist.errors import InputError, require, warn
from myowrist.learn.predict import Predictions
from myowrist.learn.score.evaluate import Evidence, figures_of, scored_windows
from myowrist.learn.score.metrics import Scored
from myowrist.learn.score.timeline import Roles, Timeline, timeline_of
from myowrist.recordings import Recording, label_key
from myowrist.recordings.labels import plain_class, tidy
from myowrist.recordings.signal_kind import guess_signal, stated_signal

COLUMNS = ("file", "sample", "decision")


def evaluate_decisions(
    decisions: Any,
    recordings: Sequence[Recording],
    classes: Sequence[object] | None,
    rest: object,
    ignore: Sequence[object],
) -> dict[str, Any]:
    files, ends, decided = _columns(decisions)
    taught = np.unique(decided).tolist() if classes is None else map(_label, classes)
    labels = [label for label in dict.fromkeys(taught) if label]
    roles = _roles(labels, rest, ignore)
    if unknown := sorted({*decided.tolist()} - {*roles.classes, ""}):
        raise InputError(f"the decision {unknown[0]!r} is none of the classes {', '.join(labels)}")
    decided = np.where(decided == "", roles.rest or "", decided)
    require(decided.all(), "a decision is empty, and no class is rest; name one with `rest`")
    by_name, order = {r.name: r for r in recordings}, np.lexsort((ends, files))
    envelope = (stated_signal(recordings) or guess_signal(recordings)) == "envelope"
    scored, timelines = list[Scored](), list[Timeline]()
    for rows in np.split(order, np.flatnonzero(files[order][1:] != files[order][:-1]) + 1):
        name = str(files[rows[0]])
        require(name in by_name, f"the decisions name the file {name!r}, which the data lacks")
        recording, seen = by_name[name], Predictions(name, ends[rows], decided[rows], decided[rows])
        steps, window = np.diff(seen.samples), int(seen.samples[0])
        require(
            steps.all() and window > 0 and seen.samples[-1] <= len(recording.samples),
            f"{name}: each `sample` must be another count of rows, from 1 to "
            f"{len(recording.samples)}",
        )
        scored += scored_windows(recording, seen, window, roles, [recording])
        hop = int(steps.max()) if len(steps) else window
        timelines.append(timeline_of(recording, seen, hop, roles, envelope=envelope))
    require(scored, "no decision's window has one label throughout, so there is nothing to score")
    figures = figures_of(Evidence(scored, timelines), roles.classes, roles)
    return figures | {"held_out": None, "model": None, "on_device": False}


def _label(value: object) -> str:
    return "" if value is None or str(value) == "<NA>" else plain_class(tidy(str(value)))


def _columns(decisions: Any) -> tuple[NDArray[np.str_], NDArray[np.int64], NDArray[np.str_]]:
    try:
        files, ends, decided = (np.asarray(decisions[name]) for name in COLUMNS)
        ends = ends.astype(np.int64)
        require(len(files) == len(ends) == len(decided) > 0, "they differ in length, or are empty")
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise InputError(
            "the decisions must be a table with the columns file, sample and decision, such as "
            f"`features(data).to_frame().assign(decision=...)`: {error}"
        ) from None
    return files.astype(str), ends, np.array([*map(_label, decided.tolist())])


def _roles(labels: Sequence[str], rest: object, ignore: Sequence[object]) -> Roles:
    if rest is not None:
        rest = next((x for x in labels if label_key(x) == label_key(_label(rest))), _label(rest))
    elif (number := named_rest(labels)) is not None:
        rest = labels[number]
    else:
        warn(
            "no class is called rest, so every decision counts as a movement; name one with `rest`"
        )
    ignored = tuple(map(_label, ignore))
    movements = tuple(label for label in labels if label not in (rest, *ignored))
    return Roles(movements, None if rest is None else str(rest), ignored)
