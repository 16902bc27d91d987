"""Decisions against time, and confusion matrices: for the reports and for `.plot()` alike."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from myowrist.learn.data.groups import label_runs
from myowrist.learn.data.onsets import Contraction
from myowrist.learn.results.batches import FilePredictions
from myowrist.learn.score.steering import unasked
from myowrist.learn.score.timeline import Roles, Timeline
from myowrist.plotting import BLUE, GREY, INK, ORANGE, drawing, shorten

MOST_NUMBERED = 20  # classes; beyond that a cell has no room for its count
ASKED, STOPPED = "#dbe7f3", "#f3d9d6"
RIGHT: dict[str, Any] = {"facecolor": BLUE}
WRONG: dict[str, Any] = {"facecolor": ORANGE, "hatch": "////", "edgecolor": "white"}


def label_rows(lines: Sequence[Timeline], roles: Roles) -> list[str]:
    """The classes, and then the untaught labels."""
    cued = {cue.label for line in lines for cue in line.cues}
    return [*roles.classes, *sorted(cued - {*roles.classes})]


def legend_keys() -> list[Artist]:
    return [
        Patch(color=ASKED, label="Label"),
        Line2D([], [], color=GREY, marker="|", ls="", label="Class of each window"),
        Patch(label="Right movement", **RIGHT),
        Patch(label="Wrong movement", **WRONG),
        Patch(color=STOPPED, label="Safe stop"),
    ]


def draw_timeline(
    axes: Axes, line: Timeline, roles: Roles, rows: list[str], offset: float = 0
) -> float:
    """A row for each label, and a bar wherever the wrist moves.

    It begins at `offset`, and returns the seconds that it took up.
    """
    window, seen = line.in_force(), line.seen
    shown = line.judged_rows(len(window)) if line.cues else np.ones(len(window), bool)

    def bars(where: NDArray[np.bool_], middle: float, height: float, **style: Any) -> None:
        edges = np.flatnonzero(np.diff(np.r_[False, where & shown, False])).reshape(-1, 2)
        spans = [(offset + first / line.rate, (end - first) / line.rate) for first, end in edges]
        axes.broken_barh(spans, (middle - height / 2, height), linewidth=0, **style)

    if (stop := seen.stop) is not None:
        bars(np.append(stop != "", False)[window], len(rows) / 2, len(rows) + 2, color=STOPPED)
    for row, label in enumerate(rows):
        asked = np.zeros(len(window), bool)
        for cue in line.cues:
            asked[cue.onset : cue.cue_end] |= cue.label == label
        bars(asked, row, 0.9, color=ASKED)
    made = np.append(line.movement(roles), -1)[window]
    wrong = unasked(line, roles) & bool(line.cues)
    for number, label in enumerate(roles.movements):
        bars((made == number) & ~wrong, rows.index(label) - 0.08, 0.45, **RIGHT)
        bars((made == number) & wrong, rows.index(label) - 0.08, 0.45, **WRONG)
    if seen.raw is not None:
        kept = shown[seen.samples] & np.isin(seen.raw, rows)
        places = [rows.index(label) + 0.3 for label in seen.raw[kept]]
        axes.plot(offset + seen.samples[kept] / line.rate, places, "|", color=GREY, ms=2.5, mew=0.6)
    names = [shorten(label) + " (untaught)" * (label not in roles.classes) for label in rows]
    axes.set_yticks(range(len(rows)), names)
    axes.set(xlim=(0, offset + len(window) / line.rate), ylim=(len(rows) - 0.4, -0.6))
    return len(window) / line.rate


def plot_predictions(seen: FilePredictions, ax: Axes | None) -> Axes:
    model, roles = seen.model, Roles.of(seen.model)
    hop, cues = math.ceil(model.hop * seen.rate / model.rate), []
    for first, end in () if seen.labels is None or not model.classes else label_runs(seen.labels):
        rows = max(0, int(seen.samples[first] - model.window * seen.rate / model.rate))
        if label := str(np.asarray(seen.labels)[first]):
            last = int(seen.samples[end - 1]) + hop
            cues.append(Contraction(label, rows, last, rows, last))
    line = Timeline(seen.rate, cues, seen, hop)
    labels = label_rows([line], roles)
    with drawing(ax, 9, max(3, 1.3 + 0.3 * len(labels))) as axes:
        if seen.angle is None:
            draw_timeline(axes, line, roles, labels)
            keys = (
                legend_keys() if cues else [Patch(label="Movement", **RIGHT), *legend_keys()[1::3]]
            )
            axes.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=5)
        else:
            axes.plot(seen.samples / seen.rate, seen.angle, color=ORANGE)
            axes.set_ylabel("Estimated angle (°)")
        axes.set(xlabel="Seconds", title=shorten(seen.file, 70))
    return axes


def draw_confusion(
    axes: Axes, labels: Sequence[str], confusion: NDArray[np.int64], side: float
) -> None:
    """`side` is roughly the matrix's width in inches. Colour is the share of the row."""
    count, names = len(labels), [shorten(label) for label in labels]
    shares = confusion / np.maximum(confusion.sum(axis=1, keepdims=True), 1)
    numbered, size = count <= MOST_NUMBERED, min(9, 62 * side / count)
    image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto", interpolation="none")
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(range(count), names, size=size, **slant if numbered else {"rotation": 90})
    axes.set_yticks(range(count), names, size=size)
    axes.set(xlabel="The model's class", ylabel="True class")
    axes.spines[:].set_visible(True)
    for row, column in np.argwhere(confusion) if numbered else ():
        axes.text(
            column,
            row,
            str(confusion[row, column]),
            color="white" if shares[row, column] > 0.55 else INK,
            size=9 if count <= 12 else 7,
            ha="center",
            va="center",
            in_layout=False,
        )
    bar = axes.inset_axes((1.03, 0, 0.12 / side, 1))
    axes.figure.colorbar(image, cax=bar, format=PercentFormatter(1, symbol=" %"))
