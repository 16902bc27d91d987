"""One run of a study: what it was asked, and the rows, tables and notes that it gathers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from myowrist.errors import warn
from myowrist.learn.groups import identity
from myowrist.recordings import Recording
from myowrist.study.data import Data
from myowrist.study.device import Recipe, obstacle
from myowrist.study.grid import Grid

Row = dict[str, Any]


@dataclass
class Session:
    name: str
    data: Data
    grid: Grid
    full: bool
    seed: int
    mains: int | None
    classes: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    same_data: bool = False  # whether these are the paper's own recordings
    protocols: dict[str, str] = field(default_factory=dict)  # the paper's comes first
    rows: list[Row] = field(default_factory=list)
    recipes: list[tuple[Row, Recipe]] = field(default_factory=list)
    tables: dict[str, list[Row]] = field(default_factory=dict)
    plotted: dict[str, Any] = field(default_factory=dict)  # what only the report's plots need
    notes: list[str] = field(default_factory=list)
    cuts: list[str] = field(default_factory=list)

    def describe(self, trials: Sequence[Recording], classes: list[str]) -> None:
        self.classes = classes
        self.counts = {"people": len({identity(t)[0] for t in trials}), "trials": len(trials)}

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.note(text)
        warn(text)

    def thinned(self, what: str) -> None:
        """Says what the default run uses, where --full would use more."""
        if not self.full:
            self.cuts.append(what)

    def add(self, row: Row, recipe: Recipe | None, paper: float | None) -> None:
        """`recipe` is how `train` would build the row; `paper` is the paper's figure for it."""
        runs = recipe is not None and not obstacle(self.data, self.classes)
        self.rows.append(row | {"device": runs, "paper": paper})
        if recipe and runs:
            self.recipes.append((self.rows[-1], recipe))
