"""Draws decisions against time: a row for each label, and a bar wherever the wrist moves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from numpy.typing import NDArray

from myowrist.learn.steering import unasked
from myowrist.learn.timeline import Roles, Timeline
from myowrist.report.page import BLUE, GREY, ORANGE, shorten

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
    """Begins at `offset`, and returns the seconds that it took up."""
    window, seen = line.in_force(), line.seen
    shown = line.judged_rows(len(window)) if line.cues else np.ones(len(window), bool)

    def bars(where: NDArray[np.bool_], middle: float, height: float, **style: Any) -> None:
        edges = np.flatnonzero(np.diff(np.r_[False, where & shown, False])).reshape(-1, 2)
        spans = [(offset + first / line.rate, (end - first) / line.rate) for first, end in edges]
        axes.broken_barh(spans, (middle - height / 2, height), linewidth=0, **style)

    if (stop := getattr(seen, "stop", None)) is not None:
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
