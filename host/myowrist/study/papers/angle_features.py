"""Triwiyanto et al.: one muscle's feature, low-passed into an angle.

Where the paper is silent:
- A feature's 2nd to 98th percentile map onto those of the angle.
- The threshold and the muscle are those that correlate best with the training angle.
- A stroke is a rise or a fall by a fifth of the angle's range. Distances are in units of the range.
- The ANOVA compares the values of the manifest's `period` column, if it has one. It also compares
  thirds of the strokes by duration, directions, people and features.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice, product
from typing import Any

import joblib
import numpy as np

from myowrist.errors import require
from myowrist.recordings import Recording
from myowrist.study import MuscleAngleRegressor, SignalFilter, TimeFeatures
from myowrist.study.data import commonest_rate, stretches
from myowrist.study.device import Recipe
from myowrist.study.integer import Tested, add_integer_rows
from myowrist.study.methods.base import Floats
from myowrist.study.methods.time_domain import COUNTS
from myowrist.study.papers.angle_figures import Trace, anova_rows, summarise
from myowrist.study.papers.printed import ANGLE_FEATURES
from myowrist.study.protocols import Protocol, Split, Splitter
from myowrist.study.results import Details, Figures, Key
from myowrist.study.scoring import Outcome
from myowrist.study.session import Session
from myowrist.study.trials import angle_trials, frames

FEATURES = ("rms", "iemg", "var", "mav", "log", "wl", "aac", "dasdv", "zc", "ssc", "wamp", "myop")
# A device holds an amplitude as its logarithm, which would make another estimator of it.
ON_DEVICE = {name: (name,) for name in COUNTS}
MODELS = ("muscle", "muscle-pair")
WINDOW, HOP, CUTOFF = 0.2, 0.05, 1.5  # seconds, seconds and Hz
MOST_SAMPLES = 4_000_000  # of all channels together, without --full
OWN = (
    "As in the paper, each recording is scored after its own muscle, threshold and range were "
    "chosen on it. This is a fit, not a prediction."
)


@dataclass(frozen=True, eq=False)
class Take:
    """A recording's band-passed stretches, and the angle at the end of each of their windows."""

    signals: list[Floats]
    shape: tuple[int, int]
    pace: float  # windows a second
    angles: Floats


@dataclass(frozen=True, eq=False)
class Sides:
    train: list[Take]
    test: list[Take]

    @cached_property
    def digest(self) -> str:
        return joblib.hash([self.train, self.test])


def study(run: Session) -> None:
    trials = angle_trials(run, 1.0, 48)
    rate = commonest_rate(trials)
    require(rate >= 100, f"{rate:g} Hz is too slow for raw EMG; check --rate")
    takes = _takes(run, trials, rate)
    splitter, each = Splitter(trials, labelled=False), np.arange(len(trials))
    own = [Split(trial.name, each[[n]], each[[n]], each) for n, trial in enumerate(trials)]
    protocols = [Protocol("per-recording", OWN, own), splitter.grouped(4)]
    if run.full or len(splitter.people) <= 8:
        protocols[1:] = splitter.by_person() or protocols[1:]
    else:
        run.thinned("four folds of people")
    quantiles = [n / 10 for n in range(1, 10)] if run.full else [0.25, 0.5, 0.75]
    cutoffs = [0.5, 1.0, CUTOFF, 2.0, 3.0] if run.full else [CUTOFF]
    run.thinned(f"{len(quantiles)} thresholds and one cut-off")
    run.note(
        f"The printed cut-off of 80-100 Hz cannot apply to {1 / HOP:g} windows a second. The "
        f"low-pass is a causal second-order Butterworth at {' or '.join(map(str, cutoffs))} Hz."
    )
    cells = []
    for split in (split for protocol in protocols for split in protocol.splits):
        sides = Sides([takes[at] for at in split.train], [takes[at] for at in split.test])
        cells += [(estimate, sides, name, quantiles, cutoffs) for name in FEATURES]
    results = iter(run.grid.run("Features", cells))
    run.tables = {"recordings": [], "anova": []}
    for protocol in protocols:
        by_split = [list(islice(results, len(FEATURES))) for _ in protocol.splits]
        run.protocols[protocol.name] = protocol.text
        for (column, name), model in product(enumerate(FEATURES), MODELS):
            if model == "muscle" or len(run.data.channels) > 1:
                fits = [split[column][model] for split in by_split]
                traces = [
                    Trace(trials[at], takes[at].pace, takes[at].angles, np.array(guess))
                    for split, fit in zip(protocol.splits, fits, strict=True)
                    for at, guess in zip(split.test, fit["guesses"], strict=True)
                ]
                key = Key(features=name, model=model, protocol=protocol.name)
                _record(run, key, traces, [fit["choice"] for fit in fits], protocol.splits is own)
    run.tables["anova"] += anova_rows(run.tables["recordings"])
    add_integer_rows(run, trials, protocols[1:], partial(_followed, run))


def _followed(run: Session, key: Key, tested: Sequence[Tested]) -> Figures:
    traces = [Trace(each.trial, each.pace, *np.array(each.answers)) for each in tested]
    return summarise(run, key, traces)


def _takes(run: Session, trials: list[Recording], rate: float) -> list[Take]:
    length, hop = round(WINDOW * rate), round(HOP * rate)
    cleaner = SignalFilter(rate, (20, min(500, 0.45 * rate)), run.mains or 0)
    most = max(round(30 * rate), MOST_SAMPLES // len(trials) // len(run.data.channels))
    takes, shortened = [], False
    for trial in trials:
        signals, angles, room = [], [], np.inf if run.full else most
        for part in stretches(trial, rate):
            size = int(min(len(part.samples), room))
            shortened |= size < len(part.samples)
            if size >= length:
                signals += cleaner.fit_transform([part.samples[:size].T])
                angles.append(np.asarray(part.angle)[length - 1 : size : hop])
                room -= size
        takes.append(Take(signals, (length, hop), rate / hop, np.concatenate(angles)))
        known = takes[-1].angles[np.isfinite(takes[-1].angles)]
        require(len(known) > 1, f"{trial.name}: its angle is hardly ever measured; leave it out")
    if shortened:
        run.thinned(f"the first {most / rate:.0f} s of each recording")
    angles_seen = np.concatenate([take.angles for take in takes])
    require(np.nanstd(angles_seen) > 0, f"{run.data.name}: the angle never changes")
    return takes


def estimate(sides: Sides, name: str, quantiles: list[float], cutoffs: list[float]) -> Outcome:
    """For each model, the test angles of the settings that fit the training angles best."""
    angles = np.concatenate([take.angles for take in sides.train])
    known = np.isfinite(angles)
    best: dict[str, tuple[Any, ...]] = {}
    for quantile in quantiles if name in COUNTS else [None]:
        measure = TimeFeatures([name], quantile=quantile)
        measure.fit([signal for take in sides.train for signal in take.signals])
        measured = {
            take: [measure.transform(frames(x, *take.shape)) for x in take.signals]
            for take in dict.fromkeys([*sides.train, *sides.test])
        }
        train, test = ([measured[take] for take in side] for side in (sides.train, sides.test))
        for cutoff in cutoffs:
            lowpass = SignalFilter(sides.train[0].pace, (0, cutoff)).fit([train[0][0].T])
            x = np.vstack([_smooth(lowpass, parts) for parts in train])[known]
            for model in MODELS:
                fit = MuscleAngleRegressor(pair=model != "muscle").fit(x, angles[known])
                if model not in best or fit.pearson_ > best[model][0].pearson_:
                    best[model] = (fit, quantile, cutoff, [_smooth(lowpass, p) for p in test])
    return {
        model: {
            "choice": [fit.flexor_, fit.extensor_, quantile, cutoff],
            "guesses": [fit.predict(x).round(4).tolist() for x in smoothed],
        }
        for model, (fit, quantile, cutoff, smoothed) in best.items()
    }


def _smooth(lowpass: SignalFilter, parts: list[Floats]) -> Floats:
    return np.hstack(lowpass.transform([part.T for part in parts])).T


def _record(run: Session, key: Key, traces: list[Trace], choices: list[Any], own: bool) -> None:
    *muscles, quantile, cutoff = max(choices, key=choices.count)
    flexor, extensor = (None if at is None else run.data.channels[at] for at in muscles)
    name = key["features"]
    flags: dict[str, Any] = {
        "target": "angle",
        "model": "muscle",
        "features": name,
    }
    flags |= {"flexor": flexor, "extensor": extensor, "window": "200ms", "hop": "50ms"}
    recipe = Recipe(flags | {"lowpass": cutoff})
    chosen = Details(flexor=flexor, extensor=extensor, quantile=quantile, cutoff=cutoff)
    paper = ANGLE_FEATURES.get((name, key["model"])) if own else None
    run.add(key, summarise(run, key, traces), chosen, recipe if name in ON_DEVICE else None, paper)
