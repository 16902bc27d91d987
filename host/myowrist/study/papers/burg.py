"""Ramírez-Martínez et al.: time-domain, AR and reflection features of whole trials.

Where the paper is silent, or uses WEKA:
- A trial starts where its RMS over 50 ms first rises a quarter of the way from its least to its
  90th percentile.
- The feature search adds 2 and takes away 1, up to 20 features, scored by 1-NN on other training
  trials or people. PCA keeps 95 % of the variance.
- J48 is an unpruned CART with entropy, and the MLP is fitted by L-BFGS. In `bayes-net` the class is
  the only parent; `bayes-tree` adds a tree between the features.
- Features are scaled from 0 to 1 for k-NN, and standardised for the other models.
"""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from sklearn.decomposition import PCA
from sklearn.ensemble import RandomForestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from myowrist import contract as c
from myowrist.recordings import Recording
from myowrist.study import (
    ARFeatures,
    BayesNetClassifier,
    CorrelationSubset,
    OnsetClipper,
    SequentialSubset,
    TimeFeatures,
)
from myowrist.study.data import commonest_rate
from myowrist.study.device import Recipe
from myowrist.study.integer import Candidate, add_integer_rows
from myowrist.study.papers import burg_misjoin
from myowrist.study.papers.printed import burg_percent
from myowrist.study.protocols import Fold, Protocol, Splitter, make_fold
from myowrist.study.results import PROFILE, Selected
from myowrist.study.scoring import (
    Entry,
    add_row,
    classify,
    fitted,
    note_missing_people,
    run_entries,
    typical,
)
from myowrist.study.session import Session
from myowrist.study.trials import class_numbers, labelled_trials, whole_signals

ORDER = 10
TD = ("iemg", "mav", "ssi", "var", "rms", "wl", "wamp", "ssc", "zc", "myop")
AR, K, YW = (tuple(f"{kind}{n + 1}" for n in range(ORDER)) for kind in ("ar", "k", "yw"))
SETS = {"td": TD, "ar": AR, "reflection": K, "yule-walker": YW}
SETS |= {"reflection+td": K + TD, "reflection+ar": K + AR, "all": TD + AR + K}
# The subsets that the paper's selection arrived at, on each channel.
PRINTED_SETS = {
    "fs1": ("ar1", "ar2", "ar7", "ar8", "ar10", "k1", "k2", "k10", "zc", "myop"),
    "fs2": ("ar1", "k1", "zc", "rms"),
    "fs3": ("ar1", "k1", "zc", "mav"),
    "fs4": ("ar1", "k1", "myop", "rms"),
    "fs5": ("ar1", "k1", "myop", "mav"),
}
# The sets that a device has, by its names.
ON_DEVICE = {"td": TD, "ar": ("ar",), "yule-walker": ("yw",), "reflection": ("reflection",)}
ON_DEVICE |= {"reflection+td": ("reflection", *TD), "reflection+ar": ("reflection", "ar")}
ON_DEVICE["all"] = (*TD, "ar", "reflection")
SLOW = ("mlp", "forest", "bayes-tree")


def study(run: Session) -> None:
    width = len(run.data.channels)
    trials = labelled_trials(run, 0.1, people=8, most=max(200, min(900, 1800 // width)))
    rate, splitter = commonest_rate(trials), Splitter(trials)
    signals = OnsetClipper(rate).fit_transform(whole_signals(trials, rate))
    run.same_data = run.data.layouts == {"grasps"} and (len(trials), width) == (900, 2)
    modellers = [
        ARFeatures(ORDER),
        ARFeatures(ORDER, output="reflection"),
        ARFeatures(ORDER, method="yule-walker"),
    ]
    fixed = [modeller.fit_transform(signals) for modeller in modellers]
    titles = [(channel, n) for names in (TD, AR, K, YW) for channel in range(width) for n in names]
    y, people = class_numbers(run, trials), splitter.by_person()
    note_missing_people(run, people)
    run.tables["selected"], entries = [], []
    protocols = [splitter.pooled(10, run.seed), *people]
    for protocol in protocols:
        folds = []
        for split in protocol.splits:
            timed = TimeFeatures(TD).fit([signals[at] for at in split.train]).transform(signals)
            folds.append(make_fold(split, np.hstack([timed, *fixed]), y))
        sets = {}
        for name, names in (SETS | PRINTED_SETS).items():
            columns = [at for at, (_, feature) in enumerate(titles) if feature in names]
            sets[name] = [fold.columns(columns) for fold in folds]
        if run.same_data and protocol.name == "pooled":
            burg_misjoin.check(run, trials, protocol, sets, fixed[1], partial(_models, run))
        sets |= _reduced(run, protocol, sets["all"], titles)
        for name, parts in sets.items():
            models = [_models(run, fold) for fold in parts]
            for model in models[0]:
                if run.full or name not in PRINTED_SETS or model not in SLOW:
                    pairs = zip(parts, models, strict=True)
                    cells = [(classify, fold, own[model]) for fold, own in pairs]
                    entries.append(Entry(name, model, protocol, parts, cells))
    run.thinned("30 trees, 120 MLP steps, selection on 400 trials, and quick models on fs1-fs5")
    for entry, results in run_entries(run, entries):
        recipe = None
        if entry.features in ON_DEVICE and entry.model in ("mlp", "tree", "forest"):
            flags = {"model": entry.model, "features": ON_DEVICE[entry.features]}
            recipe = Recipe(flags | {"window": "250ms", "hop": "125ms"})
        pooled = entry.protocol.name == "pooled"
        percent = burg_percent(entry.features, entry.model) if pooled else None
        columns_used = typical([fold.train_x.shape[1] for fold in entry.folds])
        add_row(run, entry, results, recipe, percent, columns=columns_used)
    add_integer_rows(run, trials, protocols, shown=[_whole_trials(trials, rate, protocols)])


def _whole_trials(trials: list[Recording], rate: float, protocols: list[Protocol]) -> Candidate:
    """The paper's method on a device: one window for a whole trial, and no notch."""
    shortest = min(signal.shape[1] for signal in whole_signals(trials, rate))
    window = min(shortest, c.MAX_WINDOW)
    recipe = Recipe({"profile": "burg", "window": window, "hop": window, "mains": 0})
    return Candidate(f"{PROFILE} burg on whole trials", recipe, protocols, steers=False)


def _models(run: Session, fold: Fold) -> dict[str, Any]:
    """The nearest to WEKA's defaults, which the paper used."""
    rows, columns = fold.train_x.shape
    neurons = min(64, (columns + len(run.classes)) // 2)
    steps, trees = (500, 100) if run.full else (120, 30)
    mlp = MLPClassifier(neurons, "logistic", solver="lbfgs", max_iter=steps, random_state=run.seed)
    entropy = {"criterion": "entropy", "random_state": run.seed}
    standard = {
        "naive-bayes": GaussianNB(),
        "bayes-net": BayesNetClassifier("naive"),
        "bayes-tree": BayesNetClassifier("tree"),
        "knn1": KNeighborsClassifier(1, algorithm="brute"),
        "knn7": KNeighborsClassifier(min(7, rows), algorithm="brute"),
        "mlp": mlp,
        "tree": DecisionTreeClassifier(min_samples_leaf=2, **entropy),
        "forest": RandomForestClassifier(trees, max_features="log2", **entropy),
        "svm-rbf": SVC(),
        "svm-linear": SVC(kernel="linear"),
        "svm-poly3": SVC(kernel="poly", coef0=1),
    }
    return {
        name: make_pipeline(MinMaxScaler() if "knn" in name else StandardScaler(), model)
        for name, model in standard.items()
    }


def select(fold: Fold, selector: Any) -> list[int]:
    return fitted(fold, selector).selected_


def _reduced(
    run: Session, protocol: Protocol, folds: list[Fold], titles: list[tuple[int, str]]
) -> dict[str, list[Fold]]:
    """All features, projected or selected anew in each fold."""
    search: dict[str, Any] = {"max_samples": 4000 if run.full else 400, "random_state": run.seed}
    selectors = {
        "cfs": CorrelationSubset(),
        "forward": SequentialSubset(1, 0, **search),
        "plus-l-minus-r": SequentialSubset(2, 1, **search),
    }
    if protocol.name == "pooled":  # select as it is tested: with the same people on both sides
        folds = [
            Fold(f.unit, f.train_x, f.train_y, np.arange(len(f.groups)), f.test_x, f.test_y)
            for f in folds
        ]
    cells = [(select, fold, selector) for selector in selectors.values() for fold in folds]
    chosen = iter(run.grid.run(f"Selection, {protocol.name}", cells))
    sets = {"pca": [_projected(fold) for fold in folds]}
    for name in selectors:
        subsets = [next(chosen) for _ in folds]
        sets[name] = [fold.columns(subset) for fold, subset in zip(folds, subsets, strict=True)]
        for at, count in Counter(at for subset in subsets for at in subset).most_common():
            column = f"{run.data.channels[titles[at][0]]}_{titles[at][1]}"
            share = round(count / len(folds), 4)
            run.tables["selected"].append(
                Selected(features=name, protocol=protocol.name, column=column, share_of_folds=share)
            )
    return sets


def _projected(fold: Fold) -> Fold:
    """Onto the principal components that hold 95 % of the standardised variance."""
    pca = make_pipeline(StandardScaler(), PCA(0.95, svd_solver="full")).fit(fold.train_x)
    train, test = pca.transform(fold.train_x), pca.transform(fold.test_x)
    return Fold(fold.unit, train, fold.train_y, fold.groups, test, fold.test_y)
