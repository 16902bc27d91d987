"""Scores a way of fitting on recordings that it was not given."""

import dataclasses
import warnings
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from myowrist.errors import MyowristWarning
from myowrist.learn.data.groups import Folds, excerpt, make_folds, with_their_rests
from myowrist.learn.fit.quantise import rounded
from myowrist.learn.model import Model
from myowrist.learn.score.evaluate import Evidence, play, pooled
from myowrist.learn.score.metrics import Scored, angle_errors, confusion_of
from myowrist.learn.score.record import Doubt, Score
from myowrist.learn.score.timeline import Roles
from myowrist.recordings import Recording

FOLDS = 5
DOUBTFUL = 0.5  # the share of a trial's windows that one wrong class must take
MOST_DOUBTS = 20


def deal(takes: Sequence[Recording], model: Model) -> tuple[Sequence[Recording], Folds | None]:
    """The takes of this model's training, and the fold of each. None if nothing can be held out.

    The movements and rest decide what is held out. An ignored class is often one long recording,
    so where its recordings do not follow that split, each fold gets a part of each.
    """
    folds = make_folds(takes, bool(model.classes), FOLDS)
    if not model.classes:
        return (takes, folds) if folds else in_parts(takes[:1], 3, "thirds of the recording")
    steering = [take for take in takes if take.meta["label"] not in model.ignored]
    widest = make_folds(steering, True, FOLDS)
    if not widest or (folds and folds.unit == widest.unit):
        return takes, folds and with_their_rests(takes, folds, model.rest)
    ignored = [take for take in takes if take.meta["label"] in model.ignored]
    widest = with_their_rests(steering, widest, model.rest)
    parts, theirs = in_parts(ignored, widest.count, widest.unit)
    return steering + parts, Folds(widest.unit, widest.of + theirs.of)


def in_parts(takes: Sequence[Recording], count: int, unit: str) -> tuple[list[Recording], Folds]:
    """Cuts each recording in time, for where there is no second one to hold out."""
    parts = list[Recording]()
    for take in takes:
        size = len(take.samples) // count
        for n in range(count):
            name = f"{take.name}, part {n + 1}"
            parts.append(dataclasses.replace(excerpt(take, n * size, (n + 1) * size), name=name))
    return parts, Folds(unit, [*range(count)] * len(takes))


def play_held_out(
    takes: Sequence[Recording],
    folds: Folds,
    fit: Callable[[Sequence[Recording]], Model],
    starting: Callable[[int], None] = lambda fold: None,
) -> Evidence:
    """Each take through the controller that was fitted without its fold.

    `fit` does all of its work again in each fold: scales, thresholds, the choice of model, and
    the guard's baselines.
    """
    done = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MyowristWarning)  # fitting on everything has given them
        for fold in range(folds.count):
            starting(fold)
            model = fit([x for x, at in zip(takes, folds.of, strict=True) if at != fold])
            held = [x for x, at in zip(takes, folds.of, strict=True) if at == fold]
            done.append(play(model, held))
    return pooled(done)


def score_of(evidence: Evidence, model: Model, folds: Folds) -> Score:
    truth = np.concatenate([part.truth for part in evidence.scored])
    guess = np.concatenate([part.guess for part in evidence.scored])
    if not (classes := model.classes):
        return Score(
            folds.unit, folds.count, len(truth), None, *rounded(angle_errors(truth, guess))
        )
    doubts = sorted(filter(None, map(_doubt, evidence.scored)), key=lambda doubt: -doubt.share)
    steering = evidence.steering(Roles.of(model))
    return Score(
        folds.unit,
        folds.count,
        len(truth),
        rounded(np.mean(truth == guess)),
        labels=tuple(classes),
        confusion=tuple(map(tuple, confusion_of(truth, guess, classes).tolist())),
        doubtful=tuple(doubts[:MOST_DOUBTS]),
        still=tuple(filter(None, (model.rest, *model.ignored))),
        right_movement=steering.right_movement,
        wrong_movement=steering.wrong_movement,
        steering=steering,
    )


def _doubt(trial: Scored) -> Doubt | None:
    taken_for, count = Counter(trial.guess.tolist()).most_common(1)[0]
    label, share = str(trial.truth[0]), count / len(trial.guess)
    if taken_for == label or share < DOUBTFUL:
        return None
    return Doubt(trial.file, label, taken_for, round(share, 2))
