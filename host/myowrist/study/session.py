"""One run of a study: what it was asked, and the rows, tables and notes that it gathers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from myowrist.errors import warn
from myowrist.learn.data.groups import identity
from myowrist.recordings import Recording
from myowrist.study.data import Data
from myowrist.study.device import Recipe, takes_whole
from myowrist.study.grid import Grid
from myowrist.study.methods.base import Ints
from myowrist.study.results import Advice, Details, Figures, Key, Row, Tables

if TYPE_CHECKING:
    from myowrist.study.papers.angle_figures import Trace


@dataclass
class Plotted:
    """What only the report's plots need."""

    confusions: dict[str, tuple[Row, Ints]] = field(default_factory=dict)  # each protocol's best
    traces: dict[tuple[str, str, str], list["Trace"]] = field(default_factory=dict)  # by row


@dataclass
class Session:
    name: str
    data: Data
    grid: Grid
    full: bool
    seed: int
    mains: int | None
    classes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # labels with too little to score
    people: int = 0
    trials: int = 0
    same_data: bool = False  # whether these are the paper's own recordings
    protocols: dict[str, str] = field(default_factory=dict)  # the paper's comes first
    rows: list[Row] = field(default_factory=list)
    recipes: list[tuple[Row, Recipe]] = field(default_factory=list)
    advice: Advice = field(init=False)
    tables: Tables = field(default_factory=lambda: Tables())
    plotted: Plotted = field(default_factory=Plotted)
    notes: list[str] = field(default_factory=list)
    cuts: list[str] = field(default_factory=list)

    def describe(self, trials: Sequence[Recording], classes: list[str]) -> None:
        self.classes = classes
        self.people, self.trials = len({identity(t)[0] for t in trials}), len(trials)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.note(text)
        warn(text)

    def thinned(self, what: str) -> None:
        """Says what the default run uses, where --full would use more."""
        if not self.full:
            self.cuts.append(what)

    def add(
        self, key: Key, figures: Figures, more: Details, recipe: Recipe | None, paper: float | None
    ) -> Row:
        """`recipe` is how `train` would build the row; `paper` is the paper's figure for it."""
        runs = recipe is not None and takes_whole(self.data, self.classes)
        row: Row = {**key, **figures, **more, "device": runs, "paper": paper, "integer": False}
        self.rows.append(row)
        if recipe:
            self.recipes.append((row, recipe))
        return row
