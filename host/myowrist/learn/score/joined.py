"""Joins steady trials to rest, so that their starts and stops can be timed at all.

A real muscle takes time to tighten, so these delays are kinder than those of real onsets.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.data.groups import identity
from myowrist.learn.model import Model
from myowrist.learn.score.timeline import Roles
from myowrist.recordings import Recording, match_channels, require_rate

PAUSE, HOLD, LETTING_GO = 1.0, 2.0, 0.5  # seconds of a joined trial, and left off its end


def joined_trials(model: Model, trials: Sequence[Recording]) -> Iterator[Recording]:
    """The steady end of each trial, between two pieces of its wearer's nearest rest."""
    roles = Roles.of(model)
    labelled = [(trial, roles.spelled(_label(trial))) for trial in trials]
    rests: dict[tuple[object, ...], Recording] = {}
    for trial, label in labelled:
        for key in _kin(trial) if label == roles.rest else ():
            rests.setdefault(key, trial)
    for trial, label in labelled:
        rest = next((rests[key] for key in _kin(trial) if key in rests), None)
        if rest is None or label == roles.rest:
            continue
        before, after = np.array_split(_ending(model, rest, 2 * PAUSE), 2)
        parts = [before, _ending(model, trial, HOLD, LETTING_GO), after]
        if min(map(len, parts)) / require_rate(trial) >= (model.window + model.hop) / model.rate:
            labels = np.repeat([roles.rest or "", label, roles.rest or ""], [*map(len, parts)])
            samples, rate = np.vstack(parts), trial.rate
            yield Recording(trial.name, samples, rate, model.channels, model.named, labels=labels)


def _label(trial: Recording) -> str:
    return trial.meta.get("label", "") if trial.labels is None else str(trial.labels[0])


def _kin(trial: Recording) -> list[tuple[object, ...]]:
    """Keys that match recordings of the same trial, session and person, at the same rate."""
    return [(trial.rate, *identity(trial)[:depth]) for depth in (3, 2, 1)]


def _ending(
    model: Model, trial: Recording, seconds: float, left_off: float = 0
) -> NDArray[np.float64]:
    first, end = max(trial.runs(), key=lambda run: run[1] - run[0], default=(0, 0))
    rate = require_rate(trial)
    end -= min(round(left_off * rate), (end - first) // 5)
    samples = match_channels(trial, model.channels, model.named).samples
    return samples[max(first + (end - first) // 4, end - round(seconds * rate)) : end]
