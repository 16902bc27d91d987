"""Rows that `train` builds and the integer chain scores: the baseline, and what to recommend.

A paper's rows are in floating point, with filters and windows of their own, and say little
about what a device would score. So three models are trained on each fold as `myowrist train`
would: the default, the paper's profile, and the best of the paper's rows that a device has. The
one that does best on people left out is recommended.
"""

import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from typing import Any, NamedTuple, cast

import joblib
import numpy as np

from myowrist.errors import InputError, MyowristWarning
from myowrist.learn.advice import SLOW_WINDOW
from myowrist.learn.budget import Budget
from myowrist.learn.data.truth import window_angles
from myowrist.learn.model import Model
from myowrist.learn.predict import run_model
from myowrist.learn.train import train_model
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording, require_rate
from myowrist.study.cache import training_edition
from myowrist.study.device import Reach, Recipe, shell_line, train_arguments
from myowrist.study.protocols import BY_PERSON, Protocol
from myowrist.study.results import DEFAULT, PROFILE, Advice, Details, Figures, Key, Row, best, loss
from myowrist.study.scoring import Outcome, class_figures, rounded, typical
from myowrist.study.session import Session
from myowrist.study.trials import person, spread

MOST_SECONDS = 800  # of signal that a rival is trained on in each fold, without --full
OF_PEOPLE = (BY_PERSON, "person-folds", "held-out-people")  # from the most telling


class Tested(NamedTuple):
    """One test trial under one model."""

    unit: str  # the person or the fold
    trial: Recording
    pace: float  # windows a second
    answers: Any  # how many windows got each label, or else the measured and estimated angles


Judge = Callable[[Key, Sequence[Tested]], Figures]


@dataclass(frozen=True, eq=False)
class Candidate:
    features: str
    recipe: Recipe
    protocols: Sequence[Protocol]
    steers: bool = True  # false for one that only shows what a paper's method is worth


@dataclass(frozen=True, eq=False)
class Sides:
    unit: str
    train: list[Recording]
    test: list[Recording]
    digest: str


def refit(sides: Sides, flags: Mapping[str, Any], edition: str) -> Outcome:
    """Trains on one side and runs the other through the chain. `edition` only keys the cache."""
    given = train_arguments(flags)
    named = [given["profile"]] if "profile" in given else []
    try:
        with warnings.catch_warnings(action="ignore", category=MyowristWarning):
            profile = load_profile(*named, **given.get("settings", {}))
            target, seed = given.get("target", "label"), given.get("seed", 0)
            model = train_model(sides.train, profile, target, seed, Budget(), scored=False)
            answers = _answers(model, sides.test)
    except InputError as error:
        return {"error": str(error)}
    facts = {"kind": model.kind, "columns": len(model.pipeline.features)}
    return facts | {
        "window": model.window,
        "hop": model.hop,
        "rate": model.rate,
        "answers": answers,
    }


def _answers(model: Model, trials: Sequence[Recording]) -> list[Any]:
    """None for a trial that is shorter than a window."""
    answers: list[Any] = [None] * len(trials)
    batches = run_model(model, ((trial.name, [trial]) for trial in trials))
    for at, group in groupby(batches, key=lambda batch: batch[0]):
        parts: list[Any] = [batch for _, batch in group]
        if model.classes:
            labels, counts = np.unique(np.concatenate([x.raw for x in parts]), return_counts=True)
            answers[at] = dict(zip(labels.tolist(), counts.tolist(), strict=True))
        else:
            measured = window_angles(trials[at], np.concatenate([x.samples for x in parts]))
            estimated = np.concatenate([x.angle for x in parts])
            if np.isfinite(measured).sum() > 1:
                answers[at] = [measured.round(4).tolist(), estimated.tolist()]
    return answers


def window_figures(classes: int, tested: Sequence[tuple[str, Any]]) -> Figures:
    """The figures over all windows. `tested` holds each trial's person and confusion matrix."""
    by_unit: dict[str, Any] = {}
    for unit, matrix in tested:
        by_unit[unit] = by_unit.get(unit, 0) + matrix
    units = [matrix.trace() / matrix.sum() for matrix in by_unit.values()]
    return class_figures(sum(by_unit.values(), np.zeros((classes, classes), int)), units)


def _label_figures(classes: Sequence[str], tested: Sequence[Tested]) -> Figures:
    matrices, hits = [], []
    for unit, trial, _, counts in tested:
        matrix, truth = np.zeros((len(classes),) * 2, int), classes.index(trial.meta["label"])
        matrix[truth] = [counts.get(label, 0) for label in classes]
        matrices.append((unit, matrix))
        hits.append(matrix[truth].argmax() == truth)
    return {**window_figures(len(classes), matrices), "trial_accuracy": rounded(np.mean(hits))}


def add_integer_rows(
    run: Session,
    trials: Sequence[Recording],
    protocols: Sequence[Protocol],
    angles: Judge | None = None,
    shown: Sequence[Candidate] = (),
) -> None:
    """Adds the baseline under each protocol and its rivals under one, and sets the advice.

    `angles` scores the models of a study without labels. `shown` are further rows to add.
    """
    named = {protocol.name: protocol for protocol in protocols}
    deciding = next((named[name] for name in OF_PEOPLE if name in named), protocols[-1])
    candidates = [*_candidates(run, protocols, deciding, bool(angles)), *shown]
    reach = Reach(run.data, [] if angles else run.classes, run.left_out)
    taken = {
        at: (x, joblib.hash([x.samples, x.rate, x.channels, dict(x.meta), x.angle, x.breaks]))
        for at, trial in enumerate(trials)
        if (x := reach.narrowed(trial))
    }
    plans = [
        (candidate, protocol, _folds(run, taken, protocol, candidate.steers and not run.full))
        for candidate in candidates
        for protocol in candidate.protocols
    ]
    edition = training_edition()
    cells = [
        (refit, sides, candidate.recipe.given(run.mains, run.seed), edition)
        for candidate, _, folds in plans
        for sides in folds
    ]
    finished = iter(run.grid.run("Integer chain", cells))
    judge = angles or (lambda _, tested: _label_figures(run.classes, tested))
    rivals, errors = [], {}
    for candidate, protocol, folds in plans:
        outcomes = list(islice(finished, len(folds)))
        if error := next((outcome["error"] for outcome in outcomes if "error" in outcome), ""):
            errors[candidate.features] = error
        elif outcomes:
            run.protocols.setdefault(protocol.name, protocol.text)
            done = list(zip(folds, outcomes, strict=True))
            if row := _add_row(run, candidate, protocol, done, judge):
                rivals += [(row, candidate.recipe)] * (protocol is deciding and candidate.steers)
    for name, error in errors.items():
        run.note(f"Left out {name}, which myowrist train refuses: {error}.")
    run.advice = _advice(run, reach, rivals, next(iter(errors.values()), "too little to test on"))
    for candidate in shown:
        if rivals and candidate.features not in errors:
            run.advice["note"] += f" The {candidate.features} is too slow to steer a wrist."


def _candidates(
    run: Session, protocols: Sequence[Protocol], deciding: Protocol, of_angle: bool
) -> list[Candidate]:
    """The default, the paper's profile, and the best of the paper's rows that a device has."""
    target = {"target": "angle"} if of_angle else {}
    own = [pair for pair in run.recipes if pair[0]["protocol"] == deciding.name]
    ranked = sorted(own or run.recipes, key=lambda pair: loss(pair[0]))
    return [
        Candidate(DEFAULT, Recipe(target), protocols),
        Candidate(f"{PROFILE} {run.name}", Recipe({"profile": run.name, **target}), [deciding]),
        *(Candidate(row["features"], recipe, [deciding]) for row, recipe in ranked[:1]),
    ]


def _folds(
    run: Session, taken: Mapping[int, tuple[Recording, str]], protocol: Protocol, thin: bool
) -> list[Sides]:
    """`taken` holds each trial that a device takes, with its hash, by its place in the splits."""
    folds = []
    for split in protocol.splits:
        train, test = ([taken[n] for n in side if n in taken] for side in (split.train, split.test))
        seconds = sum(len(trial.samples) / require_rate(trial) for trial, _ in train)
        if thin and seconds > MOST_SECONDS:
            train = _thinned(train, MOST_SECONDS / seconds)
            if (
                cut := f"about {MOST_SECONDS} s of training for each integer model"
            ) not in run.cuts:
                run.thinned(cut)
        if train and test:
            digest = joblib.hash([[digest for _, digest in side] for side in (train, test)])
            folds.append(Sides(split.unit, [x for x, _ in train], [x for x, _ in test], digest))
    return folds


def _thinned(train: list[tuple[Recording, str]], share: float) -> list[tuple[Recording, str]]:
    """This share of each person's trials of each class, evenly spaced, and at least one."""
    places = defaultdict(list)
    for at, (trial, _) in enumerate(train):
        places[person(trial), trial.meta.get("label")].append(at)
    kept = (at for own in places.values() for at in spread(own, max(1, round(share * len(own)))))
    return [train[at] for at in sorted(kept)]


def _add_row(
    run: Session,
    candidate: Candidate,
    protocol: Protocol,
    folds: Sequence[tuple[Sides, Outcome]],
    judge: Judge,
) -> Row | None:
    tested = [
        Tested(sides.unit, trial, outcome["rate"] / outcome["hop"], answers)
        for sides, outcome in folds
        for trial, answers in zip(sides.test, outcome["answers"], strict=True)
        if answers
    ]
    if not tested:
        return None
    first, kinds = folds[0][1], [outcome["kind"] for _, outcome in folds]
    model = DEFAULT if candidate.features == DEFAULT else f"{max(kinds, key=kinds.count)}-integer"
    key = Key(features=candidate.features, model=model, protocol=protocol.name)
    # Whoever reads a study's rows finds the same keys in these.
    shared = [name for name in Details.__annotations__ if all(name in row for row in run.rows)]
    more = cast(Details, dict.fromkeys(shared))
    more["columns"] = typical([outcome["columns"] for _, outcome in folds])
    if "window" in more:
        more["window"] = first["window"]
    more["window_ms"] = rounded(1000 * first["window"] / first["rate"])
    more["flags"] = shell_line([], candidate.recipe.given(run.mains, run.seed))
    row: Row = {**key, **judge(key, tested), **more, "device": True, "paper": None, "integer": True}
    run.rows.append(row)
    return row


def _advice(
    run: Session, reach: Reach, rivals: Sequence[tuple[Row, Recipe]], obstacle: str
) -> Advice:
    if not rivals:
        note = f"No model for a device could be trained on these recordings: {obstacle}."
        return {"row": None, "baseline": None, "command": None, "note": note}
    places = {id(row): at for at, row in enumerate(run.rows)}
    row = best([row for row, _ in rivals])  # the default comes first, so it wins a tie
    baseline = next((places[id(x)] for x, _ in rivals if x["model"] == DEFAULT), None)
    recipe = next(recipe for other, recipe in rivals if other is row)
    command = reach.command(recipe.given(run.mains, run.seed))
    basis = "on people left out."
    if row["protocol"] not in OF_PEOPLE:
        basis = "on trials left out. Name two people as subjects to learn how it suits a new one."
    notes = [
        f"Of the models tried for a device, this one scores best {basis}",
        recipe.caveat,
        *reach.notes,
    ]
    if row["window_ms"] > SLOW_WINDOW:
        notes.append(f"Its window of {row['window_ms']:.0f} ms will feel slow on a wrist.")
    notes.append("The command uses all the data and folds of its own, so its score may differ.")
    note = " ".join(filter(None, notes))
    return {"row": places[id(row)], "baseline": baseline, "command": command, "note": note}
