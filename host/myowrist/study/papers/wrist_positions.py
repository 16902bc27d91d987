"""Fajardo-Perdomo et al.: three groups of features, a small MLP and SVMs, in four grouped folds.

Where the paper is silent or unclear:
- An acquisition, within which each channel is scaled onto -1 to 1, is the smallest group that holds
  all of a person's classes. So no label sets the scale.
- Its four groups "of five subjects", from ten, are four folds of whole people.
- Its seven values for an AR model of order 6 are taken to include the leading 1.
- A continuous angle becomes the nearest of five, evenly spaced from its 1st to its 99th percentile.
- The SVM is cubic, with C = 1 and gamma = 1 / features, on standardised features.
- The time and AR features lose each window's mean.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from sklearn.metrics import confusion_matrix
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from myowrist.errors import require
from myowrist.learn.data.groups import identity
from myowrist.recordings import Recording
from myowrist.study import (
    ARFeatures,
    OneAgainstAllSVC,
    RpropClassifier,
    SignalScaler,
    TimeFeatures,
    WaveletFeatures,
)
from myowrist.study.data import commonest_rate, stretches
from myowrist.study.device import Recipe
from myowrist.study.integer import Tested, add_integer_rows, window_figures
from myowrist.study.methods.base import Floats, Ints
from myowrist.study.methods.svm import KERNELS
from myowrist.study.papers.printed import WRIST_POSITIONS
from myowrist.study.protocols import Fold, Protocol, Splitter, make_fold
from myowrist.study.results import Figures, Key, NetSize
from myowrist.study.scoring import (
    Entry,
    Outcome,
    add_row,
    classify,
    fitted,
    rounded,
    run_entries,
    typical,
)
from myowrist.study.session import Session
from myowrist.study.trials import (
    Windows,
    angle_trials,
    class_numbers,
    cut_windows,
    labelled_trials,
    person,
)

SECONDS, POSITIONS, NEURONS = 0.25, 5, range(1, 11)
TD = ("rms", "mav", "zc", "iemg", "ssi")
FULL, QUICK = (100, 800, 250), (3, 300, 50)  # starts, epochs and patience
# The sets that a device has, by its names. Of a wavelet band it has the size, but not the mean.
ON_DEVICE = {"td": TD, "ar": ("yw6",), "td+ar": (*TD, "yw6")}
GROUPS = ("td", "ar", "wavelet")
_ACQUISITIONS: dict[str, Callable[[Recording], object]] = {
    "file": lambda trial: (trial.name, person(trial)),
    "repetition": identity,
    "session": lambda trial: identity(trial)[:2],
    "person": person,
}
NO_POSITIONS = "The recordings have no labels, so it estimates the angle itself."


def study(run: Session) -> None:
    first = run.data.recordings[0]
    by_angle = first.angle is not None and first.labels is None and not first.meta.get("label")
    trials = angle_trials(run, SECONDS, 600) if by_angle else labelled_trials(run, SECONDS, 40, 900)
    rate = commonest_rate(trials)
    length = int(SECONDS * rate)
    require(length >= 8, f"{rate:g} Hz is too slow for raw EMG; check --rate")
    most = int(3200 / max(1, len(run.data.channels) / 4, len(run.classes) / 5) ** 0.5)
    windows = cut_windows(run, trials, rate, (length, length // 2), most)
    if by_angle:
        windows, y, centres = _positions(run, windows)
    else:
        y = class_numbers(run, trials)[windows.trial_of]
    windows = _normalised(run, trials, windows, y, rate)
    splitter = Splitter(trials, not by_angle)
    protocols = [splitter.grouped(4)]
    if protocols[0].name != "person-folds":
        protocols += splitter.by_person()
    starts, epochs, patience = FULL if run.full else QUICK
    run.thinned(f"{starts} starts of at most {epochs} epochs, with a patience of {patience}")
    nets = [_standard(RpropClassifier(n, starts, epochs, patience, run.seed)) for n in NEURONS]
    entries = []
    for protocol in protocols:
        for features, folds in _feature_sets(windows, y, protocol).items():
            cells = [(train_net, fold, net) for fold in folds for net in nets]
            entries.append(Entry(features, "mlp", protocol, folds, cells))
            for kernel in KERNELS:
                machines = [(classify, fold, _standard(OneAgainstAllSVC(kernel))) for fold in folds]
                entries.append(Entry(features, f"svm-{kernel}", protocol, folds, machines))
    run.tables["neurons"] = []
    for entry, results in run_entries(run, entries):
        printed = WRIST_POSITIONS[entry.features] if entry.protocol is protocols[0] else {}
        if entry.model == "mlp":
            _record_nets(run, entry, results, printed.get("mlp"), by_angle)
        else:
            add_row(run, entry, results, None, printed.get(entry.model))
    add_integer_rows(run, trials, protocols, partial(_nearest, centres) if by_angle else None)


def _standard(model: Any) -> Any:
    return make_pipeline(StandardScaler(), model)


def _positions(run: Session, windows: Windows) -> tuple[Windows, Ints, Floats]:
    """Each window's nearest of five angles, evenly spaced from one extreme to the other."""
    known = np.isfinite(windows.angles)
    angles = windows.angles[known]
    low, high = np.quantile(angles, [0.01, 0.99]) if len(angles) else (0, 0)
    require(high > low, f"{run.data.name}: the angle never changes, so there are no positions")
    centres = np.linspace(low, high, POSITIONS)
    decimals = max(0, int(np.ceil(-np.log10(centres[1] - centres[0]))) + 1)
    run.classes = [f"{round(centre, decimals) + 0:.{decimals}f}°" for centre in centres]
    run.note(f"The classes are the nearest of five angles: {', '.join(run.classes)}.")
    kept = replace(windows, signals=windows.signals[known], trial_of=windows.trial_of[known])
    return kept, np.abs(angles[:, None] - centres).argmin(axis=1), centres


def _nearest(centres: Floats, _: Key, tested: Sequence[Tested]) -> Figures:
    """Scores a model of the angle by the position that lies nearest to its estimate."""
    matrices = []
    for each in tested:
        angles = np.array(each.answers)
        angles = angles[:, np.isfinite(angles[0]), None]
        truth, guess = np.abs(angles - centres).argmin(axis=-1)
        matrices.append((each.unit, confusion_matrix(truth, guess, labels=range(POSITIONS))))
    return window_figures(POSITIONS, matrices)


def _normalised(
    run: Session, trials: list[Recording], windows: Windows, y: Ints, rate: float
) -> Windows:
    """Each channel of each acquisition onto -1 to 1, which evens out gains as the paper does.

    An acquisition is one go through all the classes. Scaling each trial on its own would erase the
    amplitudes that tell the classes apart. So it is the smallest group that holds all the classes
    of its person: a file, a repetition, a session, or all the person's trials.
    """
    people = np.array([person(trial) for trial in trials])[windows.trial_of]
    complete = {}
    for name, key in _ACQUISITIONS.items():
        groups = np.array([repr(key(trial)) for trial in trials])[windows.trial_of]
        members = [groups == group for group in np.unique(groups)]
        if all({*y[own]} == {*y[people == people[own][0]]} for own in members):
            complete[name] = members
    unit, members = next(iter(complete.items()))
    run.note(f"Each channel is scaled onto -1 to 1 within each {unit}, by its own range.")
    signals = np.empty_like(windows.signals)
    for own in members:
        parts = [
            part for at in np.unique(windows.trial_of[own]) for part in stretches(trials[at], rate)
        ]
        scaler = SignalScaler().fit([part.samples.T for part in parts])
        signals[own] = scaler.transform(windows.signals[own])
    return replace(windows, signals=signals)


def _feature_sets(windows: Windows, y: Ints, protocol: Protocol) -> dict[str, list[Fold]]:
    """The three groups in all seven combinations."""
    sets: dict[str, list[Fold]] = {}
    centred = windows.signals - windows.signals.mean(axis=-1, keepdims=True)
    ar = ARFeatures(6, "yule-walker").fit_transform(centred)
    wavelet = WaveletFeatures("db4", 3, ("mean", "std", "power")).fit_transform(windows.signals)
    for split in protocol.splits:
        training = np.isin(windows.trial_of, split.train)
        require(
            len(set(y[training])) > 1 and np.isin(windows.trial_of, split.test).any(),
            f"{split.unit} leaves too little to train or to test on; record more of each class",
        )
        timed = TimeFeatures(TD).fit(centred[training]).transform(centred)
        blocks: dict[str, Floats] = {"td": timed, "ar": ar, "wavelet": wavelet}
        for names in (names for size in (1, 2, 3) for names in combinations(GROUPS, size)):
            x = np.hstack([blocks[name] for name in names])
            sets.setdefault("+".join(names), []).append(make_fold(split, x, y, windows.trial_of))
    return sets


def train_net(fold: Fold, model: Any) -> Outcome:
    scaler, net = fitted(fold, model)
    guesses = net.predict_each_start(scaler.transform(fold.test_x))
    return {
        "guess": guesses[net.errors_.argmin()].tolist(),
        "error": float(net.errors_.min()),
        "neurons": net.neurons,
        "starts": (guesses == fold.test_y).mean(axis=1).tolist(),
    }


def _record_nets(
    run: Session, entry: Entry, results: list[Outcome], percent: float | None, by_angle: bool
) -> None:
    """Each fold's net is the one with the least error on its validation groups."""
    tried = [results[at : at + len(NEURONS)] for at in range(0, len(results), len(NEURONS))]
    chosen = [min(nets, key=lambda net: net["error"]) for nets in tried]
    scores = np.array([[net["starts"] for net in nets] for nets in tried])  # fold, size, start
    neurons, recipe = typical([net["neurons"] for net in chosen]), None
    if names := ON_DEVICE.get(entry.features):
        flags = {"model": "mlp", "hidden": neurons, "activation": "tanh", "features": names}
        flags |= {"window": "250ms", "hop": "125ms", "target": "angle" if by_angle else None}
        recipe = Recipe(flags, caveat=NO_POSITIONS if by_angle else "")
    picked = rounded(scores.max(axis=(1, 2)).mean())
    add_row(run, entry, chosen, recipe, percent, neurons=neurons, best_on_test=picked)
    for size, values in zip(NEURONS, scores.swapaxes(0, 1), strict=True):
        least, lower, median, upper, most = map(rounded, np.quantile(values, np.linspace(0, 1, 5)))
        spread = NetSize(
            features=entry.features,
            protocol=entry.protocol.name,
            neurons=size,
            least=least,
            lower_quartile=lower,
            median=median,
            upper_quartile=upper,
            most=most,
        )
        run.tables["neurons"].append(spread)
