"""Trains without each person, session or trial in turn, and scores the whole controller on it."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from myowrist.errors import InputError, MyowristWarning, require, warn
from myowrist.files import StrPath
from myowrist.learn.adapt.refusal import Implausible
from myowrist.learn.budget import make_budget
from myowrist.learn.calibrate import calibrate_model
from myowrist.learn.data.groups import cut_at_labels, origin
from myowrist.learn.fit.own_estimator import OwnEstimator, split_settings
from myowrist.learn.model import Model
from myowrist.learn.options import split_options
from myowrist.learn.score.evaluate import figures_of, play
from myowrist.learn.score.timeline import Roles
from myowrist.learn.train import train_and_validate, training_recordings
from myowrist.pipeline.profile import DEFAULT, Profile, load_profile
from myowrist.recordings import Data, Recording, label_key
from myowrist.study.cache import Cache
from myowrist.study.fold_table import FIGURES, CrossValidation
from myowrist.study.grid import Grid, workers

Options = Mapping[str, Any]


class Fold(NamedTuple):
    names: dict[str, str]  # the held-out value of `by`, after that of `within`
    training: list[Recording]
    test: list[Recording]


class Method(NamedTuple):
    """One of the ways to train that are compared."""

    profile: Profile
    own: OwnEstimator | None
    board: str | None
    calibrate: bool


def cross_validate(
    data: Data,
    *,
    by: str = "subject",
    within: str | None = None,
    train_on: object = None,
    calibrate: bool = False,
    compare: Sequence[Options] | Mapping[str, Options] | None = None,
    profile: StrPath = DEFAULT,
    settings: Options | None = None,
    target: str = "label",
    seed: int = 0,
    board: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **selection: Any,
) -> CrossValidation:
    """Holds out each value of the manifest's column `by` in turn, and trains on the others.

    With `train_on`, it trains on those values alone, and tests on each later one. `within`, such
    as "subject", does it all for each value of that column apart. `calibrate` adapts each model on
    the first held-out trial of each class, which is then not scored.

    `compare` lists changes to the settings, `profile`, `board` or `calibrate`, and each is run on
    the same folds: `[{"model": "lda"}, {"model": "tree"}]`. A dict names them. The folds go to
    `jobs` processes (by default one a core), or to the Dask `scheduler` at that address.
    """
    require(jobs is None or 1 <= jobs <= 1024, f"--jobs is {jobs}, and must be from 1 to 1024")
    shared, chosen = split_options(settings, selection)
    shared |= {"profile": profile, "board": board, "calibrate": calibrate}
    methods = {name: _method(shared | {**own}) for name, own in _named(compare).items()}
    # All methods must be scored on the same trials.
    spare = any(method.calibrate for method in methods.values())
    require(not spare or target == "label", "calibration in a cross-validation needs classes")
    recordings = training_recordings(data, next(iter(methods.values())).profile, target, chosen)
    folds = list(_folds(recordings, label_key(by), within and label_key(within), train_on))
    runs = [(name, fold) for name in methods for fold in folds]
    cells = [(_score_fold, fold, methods[name], target, seed, spare) for name, fold in runs]
    with workers(jobs, scheduler):
        results = Grid(Cache(None, ""), progress).run("Folds", cells)
    for message in dict.fromkeys(text for _, said in results for text in said):
        warn(message)
    rows = [
        ({"method": name} if compare else {}) | fold.names | figures
        for (name, fold), (figures, _) in zip(runs, results, strict=True)
    ]
    return CrossValidation(rows, tuple(folds[0].names))


def _named(compare: Sequence[Options] | Mapping[str, Options] | None) -> Mapping[str, Options]:
    changes = list(compare.values() if isinstance(compare, Mapping) else compare or [{}])
    require(
        changes and all(isinstance(each, Mapping) for each in changes),
        '`compare` is a list of settings, as in [{"model": "lda"}, {"model": "tree"}]',
    )
    if isinstance(compare, Mapping):
        return {str(name): own for name, own in compare.items()}
    named = {" ".join(f"{k}={v}" for k, v in own.items()) or "default": own for own in changes}
    require(len(named) == len(changes), "`compare` lists the same settings twice")
    return named


def _method(options: dict[str, Any]) -> Method:
    profile, board, calibrate = (options.pop(key) for key in ("profile", "board", "calibrate"))
    settings, own = split_settings(options)
    make_budget(None, None, board)  # refuses an unknown one before any work
    return Method(load_profile(profile, **settings), own, board, bool(calibrate))


def _folds(
    recordings: Sequence[Recording], by: str, within: str | None, train_on: object
) -> Iterator[Fold]:
    require(by != within, f"`by` and `within` are both {by!r}")
    for owner, own in (_groups(recordings, within) if within else {"": [*recordings]}).items():
        groups, prefix = _groups(own, by), {within: owner} if within else {}
        whose = f" of {within} {owner}" * bool(within)
        if train_on is None:
            require(
                len(groups) > 1, f"all recordings{whose} have one {by}, so none can be held out"
            )
            for value, test in groups.items():
                yield Fold(prefix | {by: value}, [r for r in own if r.meta[by] != value], test)
            continue
        values = [*groups]
        wanted = [_place(values, value, by + whose) for value in _listed(train_on)]
        later = values[max(wanted, default=len(values)) + 1 :]
        require(later, f"no {by}{whose} comes after those to train on")
        for value in later:
            training = [r for place in sorted({*wanted}) for r in groups[values[place]]]
            yield Fold(prefix | {by: value}, training, groups[value])


def _groups(recordings: Sequence[Recording], key: str) -> dict[str, list[Recording]]:
    """In natural order, so that day 2 comes before day 10."""
    groups: dict[str, list[Recording]] = {}
    for recording in recordings:
        require(
            recording.meta.get(key),
            f"{recording.name}: has no `{key}`; it has {', '.join(recording.meta) or 'no facts'}",
        )
        groups.setdefault(recording.meta[key], []).append(recording)
    order = {value: re.sub(r"\d+", lambda digits: digits[0].zfill(20), value) for value in groups}
    return {value: groups[value] for value in sorted(groups, key=order.__getitem__)}


def _listed(values: Any) -> list[object]:
    if isinstance(values, str):
        return [*values.split(",")]
    return list(values) if hasattr(values, "__iter__") else [values]


def _place(values: Sequence[str], wanted: object, what: str) -> int:
    keys = [label_key(value).lstrip("0") for value in values]
    key = label_key(str(wanted)).lstrip("0")
    require(key in keys, f"no {what} is {wanted}; there are {', '.join(values)}")
    return keys.index(key)


def _calibrated(model: Model, recordings: Sequence[Recording]) -> Model:
    """A wearer whose calibration is refused goes on with the old model, and so does a fold."""
    try:
        return calibrate_model(model, recordings, None)
    except Implausible as refusal:
        warn(str(refusal))
        return model


def _score_fold(
    fold: Fold, method: Method, target: str, seed: int, spare: bool
) -> tuple[dict[str, Any], list[str]]:
    """Runs in a worker, so it hands its warnings back with the figures."""
    budget, test = make_budget(None, None, method.board), fold.test
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", MyowristWarning)
        try:
            model = train_and_validate(
                fold.training, method.profile, target, seed, budget, scored=False, own=method.own
            ).model
            if spare:
                firsts, test = _first_trials(test, Roles.of(model))
                model = _calibrated(model, firsts) if method.calibrate else model
            figures = figures_of(play(model, test), model.classes, Roles.of(model))
        except InputError as error:
            held = ", ".join(f"{key} {value}" for key, value in fold.names.items())
            raise InputError(f"with {held} held out: {error}") from None
    messages = [str(x.message) for x in said if x.category is MyowristWarning]
    return {key: figures[key] for key in ("windows", *FIGURES) if key in figures}, messages


def _first_trials(
    recordings: Sequence[Recording], roles: Roles
) -> tuple[list[Recording], list[Recording]]:
    """The first trial of each class, with any rest that leads into it; and all the others."""
    trials, firsts = cut_at_labels(recordings), dict[str, int]()
    labels = [roles.spelled(trial.meta.get("label", "")) for trial in trials]
    for at, label in enumerate(labels):
        if label in (*roles.movements, roles.rest):
            firsts.setdefault(label, at)
    chosen = {*firsts.values()}
    for at in firsts.values():
        if at and labels[at - 1] == roles.rest and origin(trials[at])[1]:
            chosen.add(at - 1)
    others = [trial for at, trial in enumerate(trials) if at not in chosen]
    require(others, "calibration takes the only trial of each class, which leaves none to score")
    return [trials[at] for at in sorted(chosen)], others
