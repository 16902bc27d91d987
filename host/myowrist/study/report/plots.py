"""The plots that the studies share."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from myowrist.plotting import BLUE, INK, shorten
from myowrist.report.page import Page
from myowrist.study.report import tables as t
from myowrist.study.results import Row

MOST_NAMED = 30  # classes whose names fit on an axis
TRACE_SECONDS = 60


def scores(page: Page, rows: Sequence[Row]) -> None:
    """Each model's accuracy on each set of features."""
    names = list(dict.fromkeys(map(t.features_of, rows)))
    models = list(dict.fromkeys(row["model"] for row in rows))
    caption = "Bars show one standard deviation over folds or people." if rows[0]["sd"] else ""
    with page.figure("Accuracy by features and model", height=3.8, caption=caption) as figure:
        axes = figure.subplots()
        for n, (model, marker) in enumerate(zip(models, cycle("os^Dv"))):
            own = [row for row in rows if row["model"] == model]
            shift = 0.7 * ((n + 0.5) / len(models) - 0.5)
            places = [names.index(t.features_of(row)) + shift for row in own]
            means, spreads = (
                100 * np.array([t.figure(r, k) or 0 for r in own]) for k in ("accuracy", "sd")
            )
            axes.errorbar(places, means, spreads, fmt=marker, ms=4, elinewidth=0.5, label=model)
        for place in range(0, len(names), 2):
            axes.axvspan(place - 0.5, place + 0.5, color="#f1f5f9", lw=0, zorder=0)
        axes.set_xticks(range(len(names)), names, rotation=40, ha="right", rotation_mode="anchor")
        axes.set(ylabel="accuracy, %", xlim=(-0.5, len(names) - 0.5))
        axes.set_ylim(max(-1, axes.get_ylim()[0]), min(101, axes.get_ylim()[1]))
        axes.grid(axis="y")
        figure.legend(loc="outside upper center", ncols=min(6, len(models)))


def confusion(page: Page, row: Row, matrix: Any, classes: Sequence[str]) -> None:
    shares = 100 * matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1)
    side = min(7, 2.2 + 0.27 * len(classes))
    caption = f"In percent of each true class, for {t.in_words(row)}."
    with page.figure("Confusion", height=side, width=side + 0.6, caption=caption) as figure:
        axes = figure.subplots()
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=100)
        axes.set(xlabel="guessed", ylabel="true")
        if len(classes) <= MOST_NAMED:
            names = [shorten(name, 16) for name in classes]
            axes.set_xticks(range(len(names)), names, rotation=40, ha="right")
            axes.set_yticks(range(len(names)), names)
            for (y, x), share in np.ndenumerate(shares):
                if share >= 0.5:
                    colour = "white" if share > 55 else INK
                    axes.text(x, y, f"{share:.0f}", ha="center", va="center", c=colour, size=7)


def traces(page: Page, row: Row, all_traces: dict[tuple[str, str, str], list[Any]]) -> None:
    """The best, a middling and the worst recording of a row."""
    ranked = sorted(
        all_traces[row["features"], row["model"], row["protocol"]],
        key=lambda trace: np.nanmean((trace.estimated - trace.measured) ** 2),
    )
    shown = [ranked[at] for at in sorted({0, len(ranked) // 2, len(ranked) - 1})]
    caption = f"From the best recording to the worst, for {t.in_words(row)}."
    with page.figure("Angles over time", height=0.5 + 1.6 * len(shown), caption=caption) as figure:
        grid = figure.subplots(len(shown), 2, squeeze=False, width_ratios=(4, 1), sharey="row")
        for (over_time, against), trace in zip(grid, shown, strict=True):
            rows = slice(round(TRACE_SECONDS * trace.pace))
            measured, estimated = trace.measured[rows], trace.estimated[rows]
            seconds = np.arange(len(measured)) / trace.pace
            over_time.plot(seconds, measured, color=INK, label="measured")
            over_time.plot(seconds, estimated, color=BLUE, label="estimated")
            over_time.set(title=shorten(trace.recording.name, 60), ylabel="degrees")
            against.plot(measured, estimated, color=BLUE, lw=0.5)
            against.plot(measured, measured, color=INK, lw=0.8)
        over_time.set_xlabel("seconds")
        against.set_xlabel("measured, degrees")
        figure.legend(*over_time.get_legend_handles_labels(), loc="outside upper right", ncols=2)
