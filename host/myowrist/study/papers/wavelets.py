"""Alfaro-Cortés et al.: wavelet against packet bands, as coefficients and as signals.

Where the paper is silent, or we differ:
- Each trial only loses its mean. Standardised features then do the work of the paper's scaling.
- Tuning tries values of our own, inside each fold. A row's `settings` gives the commonest choice.
- The packets are ordered by frequency.
- The t-tests are paired over people, or over one person's folds, also with Holm's correction.
- The cost is the values and multiplications for each sample, and the processor time.
"""

import time
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import ParameterGrid
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from myowrist.errors import require
from myowrist.study.data import commonest_rate
from myowrist.study.device import Recipe
from myowrist.study.integer import add_integer_rows
from myowrist.study.methods.base import Floats, deal
from myowrist.study.papers.printed import WAVELETS
from myowrist.study.papers.wavelet_bands import TD, Band, band_features, cost_table, t_tests
from myowrist.study.protocols import Fold, Splitter, make_fold
from myowrist.study.results import Details
from myowrist.study.scoring import (
    Entry,
    Outcome,
    add_row,
    by_unit,
    note_missing_people,
    run_entries,
)
from myowrist.study.session import Session
from myowrist.study.trials import class_numbers, labelled_trials, whole_signals

FOLDS = 5  # the paper tests on a fifth
CLEAR_SAMPLES = 7 * 2**6  # with fewer, every level-6 coefficient of db4 touches an edge
ON_DEVICE = {"raw": TD}  # of a band, a device has only the RMS
Search = tuple[Any, dict[str, list[Any]], int]  # a model, its grid, and the inner folds


def study(run: Session) -> None:
    trials = labelled_trials(run, 0.1, people=6, most=550)
    rate, splitter = commonest_rate(trials), Splitter(trials)
    signals = whole_signals(trials, rate)
    if short := sum(signal.shape[1] < CLEAR_SAMPLES for signal in signals):
        run.note(
            f"Level 6 is mostly edge in trials of under {CLEAR_SAMPLES} samples: {short} here."
        )
    used = FOLDS if run.full else max(1, FOLDS // len(splitter.people))
    within, people = splitter.within_person(FOLDS, used), splitter.by_person()
    require(within or people, f"{run.data.name}: needs two trials of each class from one person")
    note_missing_people(run, people)
    if used < FOLDS:
        run.thinned(f"{used} of each person's {FOLDS} folds")
    run.thinned("small grids, with one validation split for the MLP and the forest")
    if people:
        run.thinned("the SVM alone on single bands when one person is left out")
    bands, y, searches = band_features(run, signals, rate), class_numbers(run, trials), _models(run)
    entries = []
    for protocol in filter(None, [within, *people]):
        for name, band in bands.items():
            folds = [make_fold(split, band.x, y) for split in protocol.splits]
            everything = run.full or protocol is within or band.whole
            for model in searches if everything else ["svm"]:
                cells = [(tune, fold, *searches[model]) for fold in folds]
                entries.append(Entry(name, model, protocol, folds, cells))
    finished = run_entries(run, entries)
    for entry, results in finished:
        _record(run, entry, results, bands[entry.features], entry.protocol is within)
    first = [(e, results) for e, results in finished if e.protocol is entries[0].protocol]
    scores = {(e.features, e.model): list(by_unit(e.folds, r).values()) for e, r in first}
    run.tables["cost"] = cost_table(bands, first, run.rows)
    run.tables["ttests"] = t_tests(bands, scores)
    if len(splitter.people) < 2:
        run.note("With one person the t-tests pair folds, which share trials: take them lightly.")
    add_integer_rows(run, trials, list(filter(None, [within, *people])))


def _models(run: Session) -> dict[str, Search]:
    """The paper names what it tunes, but not the values."""
    if not run.full:
        mlp = MLPClassifier(solver="lbfgs", alpha=1.0, max_iter=40, random_state=run.seed)
        forest = RandomForestClassifier(24, random_state=run.seed)
        return {
            "svm": (SVC(), {"C": [10, 100], "gamma": [0.1, 1]}, 3),
            "mlp": (mlp, {"hidden_layer_sizes": [16, 48]}, 1),
            "forest": (forest, {"max_features": ["sqrt", 2]}, 1),
        }
    nets: dict[str, list[Any]] = {"hidden_layer_sizes": [16, 64], "activation": ["relu", "tanh"]}
    nets |= {"solver": ["adam", "sgd"], "learning_rate_init": [0.01, 0.1], "max_iter": [100, 400]}
    trees: dict[str, list[Any]] = {"n_estimators": [50, 200], "max_features": ["sqrt", "log2"]}
    trees |= {"max_depth": [None, 6], "criterion": ["gini", "entropy"]}
    return {
        "svm": (SVC(), {"C": [1, 10, 100, 1000], "gamma": [0.01, 0.1, 1, 10]}, 10),
        "mlp": (MLPClassifier(random_state=run.seed), nets, 10),
        "forest": (RandomForestClassifier(random_state=run.seed), trees, 10),
    }


def _guess(model: Any, settings: dict[str, Any], x: Floats, y: Any, test: Floats) -> Any:
    """Standardises by the training rows. A grid's gamma is in units of 1 / features."""
    if "gamma" in settings:
        settings = settings | {"gamma": settings["gamma"] / x.shape[1]}
    scaler = StandardScaler().fit(x)
    model = clone(model).set_params(**settings).fit(scaler.transform(x), y)
    return model.predict(scaler.transform(test))


def tune(fold: Fold, model: Any, grid: dict[str, list[Any]], inner: int) -> Outcome:
    """A grid search over `inner` folds of the training groups; with 1, over a third of them."""
    start, x, y = time.thread_time(), fold.train_x, fold.train_y
    parts = deal(y, fold.groups, max(3, inner))
    held = [parts == n for n in np.unique(parts)[:inner] if len(set(y[parts != n])) > 1]

    def hits(settings: dict[str, Any]) -> int:
        return sum((_guess(model, settings, x[~h], y[~h], x[h]) == y[h]).sum() for h in held)

    best = max(ParameterGrid(grid), key=hits)
    guess = _guess(model, best, x, y, fold.test_x).tolist()
    return {"guess": guess, "settings": best, "seconds": time.thread_time() - start}


def _record(run: Session, entry: Entry, results: list[Outcome], band: Band, first: bool) -> None:
    choices = [result["settings"] for result in results]
    settings, recipe = max(choices, key=choices.count), None
    if entry.features in ON_DEVICE and entry.model != "svm":
        flags = {"model": entry.model, "features": ON_DEVICE[entry.features]}
        flags |= {"window": "250ms", "hop": "125ms", "hidden": settings.get("hidden_layer_sizes")}
        recipe = Recipe(flags | {"activation": settings.get("activation")})
    percent = WAVELETS.get(entry.features, {}).get(entry.model) if first else None
    words = " ".join(f"{key}={value}" for key, value in sorted(settings.items()))
    more = Details(transform=band.transform, form=band.form, band=band.name, settings=words)
    add_row(run, entry, results, recipe, percent, **more)
