"""Which trials train and which test. A trial is never on both sides."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import joblib
import numpy as np
from sklearn.model_selection import StratifiedKFold

from myowrist.learn.data.groups import make_folds
from myowrist.recordings import Recording, label_key
from myowrist.study.methods.base import Floats, Ints, deal
from myowrist.study.trials import person

BY_PERSON = "leave-one-person-out"


@dataclass(frozen=True, eq=False)
class Split:
    unit: str  # the person or the fold that is tested
    train: Ints
    test: Ints
    groups: Ints  # of every trial: what tuning and early stopping must keep together


@dataclass(frozen=True, eq=False)
class Protocol:
    name: str
    text: str
    splits: list[Split]


@dataclass(frozen=True, eq=False)
class Fold:
    """A split's features, which were fitted to its training part alone."""

    unit: str
    train_x: Floats
    train_y: Any
    groups: Ints
    test_x: Floats
    test_y: Any

    @cached_property
    def digest(self) -> str:
        return joblib.hash([self.train_x, self.train_y, self.groups, self.test_x, self.test_y])

    def columns(self, at: Any) -> "Fold":
        train, test = self.train_x[:, at], self.test_x[:, at]
        return Fold(self.unit, train, self.train_y, self.groups, test, self.test_y)


def make_fold(split: Split, x: Floats, y: Any, trial_of: Ints | None = None) -> Fold:
    """`trial_of` gives each row's trial, where the rows are not the trials themselves."""
    trial_of = np.arange(len(x)) if trial_of is None else trial_of
    train, test = np.isin(trial_of, split.train), np.isin(trial_of, split.test)
    return Fold(split.unit, x[train], y[train], split.groups[trial_of[train]], x[test], y[test])


class Splitter:
    """Makes the protocols of some trials. Those of labelled trials keep classes to learn from."""

    def __init__(self, trials: Sequence[Recording], labelled: bool = True) -> None:
        self._trials, self._labelled = trials, labelled
        self._labels = np.array([t.meta.get("label", "") for t in trials])
        self._people = np.array([person(trial) for trial in trials])
        self.people = list(dict.fromkeys(self._people.tolist()))

    def _folds(self, among: Ints, most: int) -> tuple[str, Ints] | None:
        folds = make_folds([self._trials[at] for at in among], self._labelled, most)
        return (folds.unit, np.array(folds.of)) if folds else None

    def _split(self, unit: str, test: Any, among: Any = True) -> list[Split]:
        """One split in a list, or none if too little is left to train on."""
        train = np.flatnonzero(among & ~test)
        if not test.any() or len(set(self._labels[train])) < 1 + self._labelled:
            return []
        groups = np.arange(len(test))
        if inner := self._folds(train, len(train)):
            groups[train] = inner[1]
        return [Split(unit, train, np.flatnonzero(test), groups)]

    def _numbered(self, folds: Ints) -> list[Split]:
        return [s for n in np.unique(folds) for s in self._split(f"fold {n + 1}", folds == n)]

    def pooled(self, count: int, seed: int) -> Protocol:
        """Stratified folds of everybody's trials."""
        count = min(count, np.unique(self._labels, return_counts=True)[1].max())
        folds = np.zeros(len(self._labels), np.intp)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The least populated class|The number of unique")
            parts = StratifiedKFold(count, shuffle=True, random_state=seed)
            for n, (_, test) in enumerate(parts.split(folds, self._labels)):
                folds[test] = n
        text = f"{count} stratified folds of whole trials, with each person on both sides."
        return Protocol("pooled", text, self._numbered(folds))

    def by_person(self) -> list[Protocol]:
        """Leave-one-person-out in a list, or nothing if there is only one person."""
        named = [name for name in self.people if name]
        splits = [s for name in named for s in self._split(name, self._people == name)]
        text = f"Each of {len(splits)} people is tested on a model of the others."
        return [Protocol(BY_PERSON, text, splits)] if len(splits) > 1 else []

    def grouped(self, count: int) -> Protocol:
        """Folds of whole people where possible, else of sessions or trials."""
        everything = np.arange(len(self._trials))
        found = self._folds(everything, count)
        unit, folds = found or ("trials", deal(self._labels, None, count))
        name = "person-folds" if unit == "people" else "trial-folds"
        return Protocol(name, f"{folds.max() + 1} folds of whole {unit}.", self._numbered(folds))

    def held_out_people(self) -> Protocol | None:
        """The manifest's split where it separates people, else the last quarter of them."""
        marked = np.array([label_key(t.meta.get("split", "")) == "test" for t in self._trials])
        if not marked.any() or {*self._people[marked]} & {*self._people[~marked]}:
            marked = np.isin(self._people, self.people[-max(1, round(len(self.people) / 4)) :])
        tested = list(dict.fromkeys(self._people[marked].tolist()))
        if "" in self.people or not (splits := self._split("held out", marked)):
            return None
        text = f"Of {len(self.people)} people, these are tested: {', '.join(tested)}."
        return Protocol("held-out-people", text, splits)

    def within_person(self, count: int, used: int) -> Protocol | None:
        """The first `used` of `count` folds of each person's own repetitions."""
        splits = []
        for name in self.people:
            own, folds = self._people == name, np.full(len(self._trials), -1)
            if found := self._folds(np.flatnonzero(own), count):
                folds[own] = found[1]
                for n in range(min(used, folds.max() + 1)):
                    unit = name if len(self.people) > 1 else f"fold {n + 1}"
                    splits += self._split(unit, folds == n, own)
        folds_used = f"{used} of {count} folds" if used < count else f"up to {count} folds"
        text = f"A model for each person, tested on {folds_used} of their own trials."
        return Protocol("within-person", text, splits) if splits else None
