"""Thorat et al.: entropy trees on filtered windows of three lengths, tested on other people.

Where the paper is silent:
- The filters are causal Butterworths, second order at each edge. Other rates become its 512 Hz.
- The hop is 125 samples.
- The power spectrum gives the total power, and the mean density in four parts of 10-80 Hz.
- A band's entropy is Shannon's, of each coefficient's share of the band's energy.
"""

from typing import Any

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from myowrist.pipeline.conditioning import settle
from myowrist.pipeline.profile import load_profile
from myowrist.study import (
    SignalFilter,
    SpectralFeatures,
    TimeFeatures,
    TreeGridClassifier,
    WaveletFeatures,
)
from myowrist.study.data import commonest_rate
from myowrist.study.device import Recipe
from myowrist.study.integer import add_integer_rows
from myowrist.study.papers.printed import WRIST_TREE
from myowrist.study.protocols import Fold, Protocol, Splitter, make_fold
from myowrist.study.results import Details, GridCell
from myowrist.study.scoring import Entry, Outcome, add_row, fitted, rounded, run_entries, typical
from myowrist.study.session import Session
from myowrist.study.trials import Windows, class_numbers, cut_windows, labelled_trials, long_enough

RATE, BAND, WINDOWS, HOP = 512, (10, 80), (250, 500, 1000), 125
TD = ("mav", "var", "wamp", "rms", "iemg", "wl")
# The other sets hold a spectral density or an entropy, which a device lacks.
ON_DEVICE = {"td": TD}
DEPTHS, SIZES = tuple(range(2, 25)), tuple(range(32, 257, 32))


def study(run: Session) -> None:
    trials = labelled_trials(run, WINDOWS[0] / RATE, people=12, most=600)
    splitter, labels = Splitter(trials), class_numbers(run, trials)
    first = splitter.held_out_people()
    if first is None:
        run.note("The paper tests on other people. There are none, so trials are held out.")
        first = splitter.grouped(4)
    if not run.full and first.splits[1:]:
        run.thinned("the first fold")
        first = Protocol(first.name, f"The first of {first.text}", first.splits[:1])
    mains = settle(load_profile("paper", mains=run.mains), trials).mains or 0
    cleaner = SignalFilter(RATE, BAND, mains).fit([np.zeros((len(run.data.channels), 1))])
    notch = f"a notch at {mains} Hz" if mains else "no notch"
    run.note(f"Signals are at {RATE} Hz, with a band of {BAND[0]}-{BAND[1]} Hz and {notch}.")
    protocols, models = [first, *splitter.by_person()], _models(run)
    most = int(2700 / max(1, len(run.data.channels) / 4, len(run.classes) / 8) ** 0.5)
    entries, lengths = [], []
    for length in WINDOWS:
        usable = np.array([long_enough(trial, (length + 1) / RATE) for trial in trials])
        usable |= length == WINDOWS[0]
        if len(set(labels[usable])) < len(run.classes) or not all(
            usable[split.test].any() and usable[split.train].any() for split in first.splits
        ):
            run.warn(f"Left out windows of {length} samples: too few trials are that long.")
            continue
        windows = cut_windows(
            run, trials, RATE, (length, HOP), most, lambda x: cleaner.transform([x])[0]
        )
        for protocol in protocols:
            for features, folds in _feature_sets(windows, labels, protocol).items():
                for name in models if run.full or protocol is first else ["tree"]:
                    cells = [(grow, fold, models[name]) for fold in folds]
                    entries += [Entry(features, name, protocol, folds, cells)] if folds else []
                    lengths += [length] if folds else []
    if protocols[1:]:
        run.thinned("the untuned tree alone when one person is left out")
    run.tables["grid"] = []
    for length, (entry, results) in zip(lengths, run_entries(run, entries), strict=True):
        _record(run, entry, results, length, entry.protocol is first)
    add_integer_rows(run, trials, protocols)


def _models(run: Session) -> dict[str, Any]:
    tuning: dict[str, Any] = {"folds": 5 if run.full else 2, "random_state": run.seed}
    run.thinned("tuning in 2 inner folds")
    return {
        "tree": DecisionTreeClassifier(criterion="entropy", max_depth=3, random_state=run.seed),
        "tree-tuned": TreeGridClassifier(DEPTHS, **tuning),
        "forest": TreeGridClassifier(DEPTHS, SIZES, **tuning),
    }


def _feature_sets(windows: Windows, labels: Any, protocol: Protocol) -> dict[str, list[Fold]]:
    signals, trial_of = windows.signals, windows.trial_of
    spectral = SpectralFeatures(RATE, band=BAND).fit_transform(signals)
    wavelet = WaveletFeatures("db2", 3, ("energy", "entropy", "std")).fit_transform(signals)
    sets: dict[str, list[Fold]] = {"td": [], "spectral": [], "wavelet": [], "all": []}
    for split in protocol.splits:
        training = np.isin(trial_of, split.train)
        if len(set(labels[trial_of[training]])) > 1 and np.isin(trial_of, split.test).any():
            timed = TimeFeatures(TD).fit(signals[training]).transform(signals)
            blocks = [timed, spectral, wavelet]
            for folds, x in zip(sets.values(), [*blocks, np.hstack(blocks)], strict=True):
                # Trees take values within 1e-7 as equal, which powers in volts would all be.
                scale = np.abs(x[training]).mean(axis=0)
                folds.append(
                    make_fold(split, x / (scale + (scale == 0)), labels[trial_of], trial_of)
                )
    return sets


def grow(fold: Fold, model: Any) -> Outcome:
    model = fitted(fold, model)
    result = {"guess": model.predict(fold.test_x).tolist()}
    result["training"] = float(model.score(fold.train_x, fold.train_y))
    if isinstance(model, TreeGridClassifier):
        return result | {
            "depth": model.depth_,
            "trees": model.size_,
            "grid": model.scores_.tolist(),
        }
    return result | {"depth": model.max_depth, "trees": 1}


def _record(run: Session, entry: Entry, results: list[Outcome], length: int, first: bool) -> None:
    depth, trees = (typical([result[key] for result in results]) for key in ("depth", "trees"))
    recipe = None
    if entry.features == "td" and entry.model == "tree":
        recipe = Recipe({"profile": "paper", "window": length})
    elif entry.features in ON_DEVICE:
        forest = entry.model == "forest"
        band = (BAND[0], min(BAND[1], int(0.45 * commonest_rate(run.data.recordings))))
        flags: dict[str, Any] = {"model": "forest" if forest else "tree", "band": band}
        flags["features"] = ON_DEVICE[entry.features]
        flags |= {"window": f"{1000 * length / RATE:.0f}ms", "hop": f"{1000 * HOP / RATE:.0f}ms"}
        recipe = Recipe(flags | {"depth": depth, "trees": trees if forest else None})
    percent = WRIST_TREE.get((entry.features, entry.model, length)) if first else None
    training = rounded(np.mean([result["training"] for result in results]))
    more = Details(window=length, depth=depth, trees=trees, training_accuracy=training)
    add_row(run, entry, results, recipe, percent, **more)
    if first and entry.model != "tree":
        scores = np.mean([result["grid"] for result in results], axis=0)
        for (row, column), score in np.ndenumerate(scores):
            cell = GridCell(
                features=entry.features,
                model=entry.model,
                window=length,
                depth=DEPTHS[row],
                trees=SIZES[column] if entry.model == "forest" else 1,
                validation_accuracy=rounded(score),
            )
            run.tables["grid"].append(cell)
