"""A cross-validation's result: a row for each fold, its summary, and its picture."""

from dataclasses import dataclass
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from myowrist.errors import require
from myowrist.files import shown
from myowrist.learn.results.frames import data_frame
from myowrist.learn.score.wording import html_table
from myowrist.study.statistics import holm, paired_t

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

# Each figure's title, and the factor from its value to the title's unit.
FIGURES = {
    "accuracy": ("Accuracy, %", 100),
    "right_movement": ("Right movement, %", 100),
    "wrong_movement": ("Wrong movement, %", 100),
    "wrong_activations_per_minute": ("Wrong activations a minute", 1),
    "wrong_travel_per_minute": ("Wrong travel, us a minute", 1),
    "start_delay_ms": ("Delay to start, ms", 1),
    "stop_delay_ms": ("Delay to stop, ms", 1),
    "untaught_movement": ("Untaught movement, %", 100),
    "ignored_movement": ("Ignored movement, %", 100),
    "stopped": ("Stopped, %", 100),
    "rmse": ("RMSE, degrees", 1),
    "pearson": ("Pearson's r, %", 100),
}
COMPARED = ("accuracy", "right_movement", "wrong_movement", "rmse")
MOST_NAMED = 30  # folds on a plot's axis


@dataclass(frozen=True, eq=False, repr=False)
class CrossValidation:
    """Print it for each figure's mean and standard deviation over the folds."""

    rows: list[dict[str, Any]]
    keys: tuple[str, ...]  # the columns that name a fold

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each fold, and for each method that was compared."""
        return data_frame(self.rows)

    @property
    def pairs(self) -> list[dict[str, Any]]:
        """Paired t-tests between the methods. Holm's method corrects each figure's p-values."""
        pairs = []
        for figure in COMPARED:
            tests = []
            for (first, ours), (second, theirs) in combinations(self._values(figure).items(), 2):
                if (both := np.isfinite(ours + theirs)).any():
                    names = {"figure": figure, "first": first, "second": second}
                    tests.append(names | paired_t(ours[both], theirs[both]))
            known: list[dict[str, Any]] = [test for test in tests if test["p"] is not None]
            for test, p in zip(known, holm([test["p"] for test in known]).tolist(), strict=True):
                test["p"] = p
            pairs += tests
        return pairs

    def plot(self, figure: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draws one figure, by default the accuracy: a dot for each fold, a line for each mean."""
        from myowrist.plotting import drawing, shorten

        figures = self._figures()
        figure = figure or figures[0]
        require(
            figure in figures, f"there is no figure {figure!r}; choose from {', '.join(figures)}"
        )
        (title, factor), methods = FIGURES[figure], self._values(figure)
        names = [shorten(self._name(row)) for row in self.rows[: len(self.rows) // len(methods)]]
        with drawing(ax, 7, 3.5) as axes:
            dots = []
            for number, values in enumerate(methods.values()):
                places = np.arange(len(names)) + 0.5 * ((number + 0.5) / len(methods) - 0.5)
                dots += axes.plot(places, factor * values, "o", clip_on=False)
                axes.axhline(factor * np.nanmean(values), color=dots[-1].get_color(), ls="--")
            step = -(-len(names) // MOST_NAMED)
            axes.set_xticks(
                range(0, len(names), step), names[::step], rotation=90 * (len(names) > 8)
            )
            axes.set(xlabel=f"Held out: {', '.join(self.keys)}", ylabel=title)
            axes.grid(axis="y")
            if len(methods) > 1:
                labels = [shorten(name, 40) for name in methods]
                axes.legend(dots, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=3)
        return axes

    def by_fold(self) -> str:
        """Each fold's main figures, as a table of text."""
        figures = [key for key in self._figures() if key in COMPARED]
        names = [key for key in self.rows[0] if key == "method" or key in self.keys]
        table = [[*names, *(FIGURES[key][0] for key in figures)]]
        for row in self.rows:
            cells = ("-" if row[x] is None else f"{FIGURES[x][1] * row[x]:.1f}" for x in figures)
            table.append([*(shown(row[key]) for key in names), *cells])
        return _aligned(table)

    def __repr__(self) -> str:
        differences = [f"{name}: {text}" for name, text in self._differences()]
        return "\n".join([_aligned(self._summary()), *[""] * bool(differences), *differences])

    def _repr_html_(self) -> str:
        return html_table(self._summary()) + html_table(self._differences())

    def _name(self, row: dict[str, Any]) -> str:
        return " ".join(row[key] for key in self.keys)

    def _values(self, figure: str) -> dict[str, Any]:
        """For each method, an array over the folds. NaN where a fold cannot give the figure."""
        methods: dict[str, list[float | None]] = {}
        for row in self.rows:
            name = "" if "method" in self.keys else row.get("method", "")
            methods.setdefault(name, []).append(row.get(figure))
        return {name: np.array(values, float) for name, values in methods.items()}

    def _figures(self) -> list[str]:
        return [key for key in FIGURES if any(row.get(key) is not None for row in self.rows)]

    def _summary(self) -> list[list[str]]:
        def spread(values: Any) -> str:
            if len(known := values[np.isfinite(values)]) < 2:
                return f"{known[0]:.1f}" if len(known) else "-"
            return f"{known.mean():.1f} ± {known.std(ddof=1):.1f}"

        methods = self._values("windows")
        folds = len(self.rows) // len(methods)
        table = [[f"Mean ± SD of {folds} folds by {self.keys[-1]}", *map(shown, methods)]]
        for key in self._figures():
            title, factor = FIGURES[key]
            table.append([title, *(spread(factor * x) for x in self._values(key).values())])
        return table

    def _differences(self) -> list[tuple[str, str]]:
        rows = []
        for pair in self.pairs:
            title, factor = FIGURES[pair["figure"]]
            text = f"{shown(pair['first'])} less {shown(pair['second'])} is "
            text += f"{factor * pair['difference']:+.1f}"
            rows.append((title, text + ("" if pair["p"] is None else f" (p = {pair['p']:.2g})")))
        return rows


def _aligned(table: list[list[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    rows = ([name.ljust(first), *map(str.rjust, cells, widths)] for name, *cells in table)
    return "\n".join("  ".join(row).rstrip() for row in rows)
