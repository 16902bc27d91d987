"""Completes a classifier with all that follows its predictor: the gate and the effort."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.rest import quietest
from myowrist.learn.data.classes import Classes
from myowrist.learn.data.dataset import Dataset
from myowrist.learn.data.scenes import Run, phase_runs
from myowrist.learn.gate.phases import Roles, fit_phases, with_caution
from myowrist.pipeline.predictors import Gate, Net, Trees
from myowrist.pipeline.spec import Pipeline

DWELL = 2
# Levels alone leave some movements alike, so envelope sensors need these shares too.
ENVELOPE_ENTER, ENVELOPE_HOLD = 0.7, 0.5
HOLD, HOLD_WITH_REJECTION = 0.3, 0.05  # there the distance ends a movement that has gone wrong


@dataclass(frozen=True, eq=False)
class Labelled:
    """A data set with each window's class, and what follows from those."""

    data: Dataset
    classes: Classes

    @cached_property
    def y(self) -> NDArray[np.int64]:
        return self.data.classes_of(self.classes.labels)

    @cached_property
    def efforts(self) -> tuple[tuple[int, int], ...]:
        """The range of level that each class showed."""
        ranges, levels = [], self.data.levels
        for label in range(len(self.classes.labels)):
            own = levels[self.y == label] if label in self.y else levels
            weak, strong = np.quantile(own, [0.1, 0.9])
            ranges.append((int(weak / 2), max(1, int(strong - weak / 2))))
        return tuple(ranges)

    @cached_property
    def rest(self) -> int | None:
        """Where nothing names it, the class that is clearly the quietest, if one is."""
        if self.classes.rest is not None:
            return self.classes.rest
        labels, ignored, _ = self.classes
        return quietest(labels, self.efforts[: len(labels) - ignored])

    @cached_property
    def roles(self) -> Roles:
        count = len(self.classes.labels)
        first = count - self.classes.ignored
        return Roles([n for n in range(first) if n != self.rest], self.rest, range(first, count))

    @cached_property
    def runs(self) -> list[Run]:
        labels = [self.classes.labels.index(x.meta["label"]) for x in self.data.recordings]
        return phase_runs(self.data, labels, self.roles.moving, self.rest)

    def windows(self, columns: tuple[int, ...]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
        """The windows that trees or a net learn from, and their classes. A release is rest."""
        if self.data.profile.gate == "threshold":
            return self.data.codes[:, columns], self.y
        runs = [x for x in self.runs if x.phase != c.PHASE_RELEASE or self.rest is not None]
        labels = [self.rest if run.phase == c.PHASE_RELEASE else run.label for run in runs]
        sizes = [len(run.codes) for run in runs]
        return np.vstack([run.codes[:, columns] for run in runs]), np.repeat(
            np.array(labels), sizes
        )


def with_gate(
    given: Labelled,
    columns: tuple[int, ...],
    predictor: Net | Trees | None,
    runs: Sequence[Run] = (),
) -> Pipeline:
    """The pipeline with the profile's gate. Any thresholds that it sets apply as well."""
    profile = given.data.profile
    if profile.gate == "threshold":
        return with_thresholds(given, columns, predictor)
    pipeline, runs = (
        given.data.narrowed(columns),
        [run.narrowed(columns) for run in runs or given.runs],
    )
    enter, hold = (ENVELOPE_ENTER, ENVELOPE_HOLD) if pipeline.envelope else (0, 0)
    enter = max(enter, profile.hold or 0) if profile.enter is None else profile.enter
    hold = min(enter, hold) if profile.hold is None else profile.hold
    pipeline = replace(
        pipeline,
        predictor=predictor,
        efforts=given.efforts,
        gate=_gate(given, enter, hold, profile.dwell or 1),
        phases=fit_phases(pipeline, runs, given.roles),
    )
    return with_caution(pipeline, profile.caution)


def with_thresholds(
    given: Labelled, columns: tuple[int, ...], predictor: Net | Trees | None
) -> Pipeline:
    pipeline, profile = given.data.narrowed(columns), given.data.profile
    enter = profile.enter
    if enter is None:
        enter = _enter(pipeline, isinstance(predictor, Trees), profile.caution)
    hold = profile.hold
    if hold is None:
        hold = min(enter, HOLD_WITH_REJECTION if profile.rejects else HOLD)
    gate = _gate(given, enter, hold, profile.dwell or DWELL)
    return replace(pipeline, predictor=predictor, efforts=given.efforts, gate=gate)


def _gate(given: Labelled, enter: float, hold: float, dwell: int) -> Gate:
    shares = round(c.ONE_SHARE * enter), round(c.ONE_SHARE * hold)
    return Gate(*shares, dwell, given.data.profile.votes, given.rest, given.classes.ignored)


def _enter(pipeline: Pipeline, trees: bool, caution: float | None) -> float:
    if caution is not None:
        # An envelope's net learns from random gains, and so is less sure of itself than an LDA.
        usual = 1 if trees else 1.4 if pipeline.envelope else 2
        odds = usual * (max(caution, 0.1) / max(1 - caution, 0.03)) ** 0.5
    elif trees:
        odds = 1
    else:
        # A net grows surer with its window faster than it grows right: 0.8 at 250 ms, 0.94 at 500.
        odds = 4 ** min(2, max(1, pipeline.window / pipeline.rate / 0.25))
    return float(odds / (1 + odds))
