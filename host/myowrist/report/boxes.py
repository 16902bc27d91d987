"""Box plots of the features that best tell the classes, or the angles, apart."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.learn.model import Model
from myowrist.pipeline.counts import Floats
from myowrist.plotting import BLUE, ORANGE, shorten
from myowrist.report.page import Page
from myowrist.report.replay import Take, feature_values
from myowrist.report.wording import significant

COLUMNS = 4
TWIN = 0.95  # two features that correlate beyond this draw the same picture
ANGLE_BANDS = 6


def add_boxes(page: Page, model: Model, takes: Sequence[Take], labels: Sequence[str]) -> None:
    """`labels` orders the classes, and is empty for an angle."""
    codes = np.vstack([take.codes for take in takes])
    groups = _groups(np.concatenate([take.scored.truth for take in takes]), labels)
    explained = _explained(codes, list(groups.values()))
    shown = _most_telling(codes, explained, COLUMNS * (2 if len(groups) <= 16 else 1))
    by = "class" if labels else "band of the measured angle"
    page.heading("Features")
    page.paragraph(
        (
            "Every feature of the model is shown."
            if len(shown) == codes.shape[1]
            else f"These are the {len(shown)} most telling of the model's {codes.shape[1]} "
            f"features, passing over any that correlates above {TWIN} with a better one while "
            "others remain."
        )
        + f" η² is the share of a feature's variance, as the model receives it, that the {by} "
        "explains in these recordings."
    )
    columns = min(COLUMNS, len(shown))
    rows = -(-len(shown) // columns)
    with page.figure(
        f"Feature box plots by {by}",
        height=rows * (0.9 + len(groups) * (0.24 if len(groups) <= 16 else 0.15)),
        caption="In the recording's units; amplitudes that span a decade are on a logarithmic "
        "axis. A box holds the middle half of the windows, with the median marked. Whiskers reach "
        "the 5th and the 95th percentile.",
    ) as figure:
        for at, column in enumerate(shown):
            axes, feature = (
                figure.add_subplot(rows, columns, at + 1),
                model.pipeline.features[column],
            )
            values = feature_values(model, column, codes[:, column])
            _draw(axes, [values[members] for members in groups.values()], feature.kind.power > 0)
            title = feature.title([shorten(name, 12) for name in model.channels])
            axes.set_title(f"{shorten(title, 22)}\nη² {explained[column]:.2f}", size=9)
            names = [] if at % columns else [shorten(name, 20) for name in groups]
            axes.set_yticks(range(len(names)), names)


def _groups(truth: NDArray[np.generic], labels: Sequence[str]) -> dict[str, NDArray[np.bool_]]:
    if labels:
        groups = {label: truth == label for label in labels}
    else:
        angles = truth.astype(np.float64)
        edges = MaxNLocator(ANGLE_BANDS, integer=True).tick_values(angles.min(), angles.max() + 1)
        groups = {
            f"{low:zg}° to {high:zg}°": (low <= angles) & (angles < high)
            for low, high in reversed(list(pairwise(edges)))
        }
    present = [(name, members) for name, members in groups.items() if members.any()]
    return dict(present[: c.MAX_CLASSES])


def _explained(codes: NDArray[np.int32], groups: Sequence[NDArray[np.bool_]]) -> Floats:
    """Each feature's variance between the groups, over all of its variance."""
    centre = codes.mean(axis=0)
    between = sum(x.mean() * (codes[x].mean(axis=0) - centre) ** 2 for x in groups)
    return between / np.maximum(codes.var(axis=0), 1e-12)


def _most_telling(codes: NDArray[np.int32], explained: Floats, most: int) -> list[int]:
    centred = codes - codes.mean(axis=0)
    unit = centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-12)
    alike = abs(unit.T @ unit) > TWIN
    order: list[int] = np.argsort(-explained, kind="stable").tolist()
    distinct: list[int] = []
    for column in order:
        if not alike[column, distinct].any():
            distinct.append(column)
    chosen = [*distinct, *(column for column in order if column not in distinct)][:most]
    return sorted(chosen, key=order.index)


def _draw(axes: Axes, groups: Sequence[Floats], amplitude: bool) -> None:
    """Draws horizontal box plots. `boxplot` differs between the Matplotlibs that we support."""
    low, first, median, third, high = np.transpose(
        [np.percentile(values, (5, 25, 50, 75, 95)) for values in groups]
    )
    places = np.arange(len(groups))
    axes.use_sticky_edges = False
    axes.hlines(places, low, high, color=BLUE, linewidth=0.9, zorder=1)
    axes.barh(places, third - first, 0.62, first, color="#cfe2f3", edgecolor=BLUE, linewidth=0.8)
    axes.vlines(median, places - 0.31, places + 0.31, color=ORANGE, linewidth=1.6)
    axes.set_ylim(len(groups) - 0.4, -0.6)
    axes.grid(axis="x")
    for place in places[1::2]:
        axes.axhspan(place - 0.5, place + 0.5, color="#f4f6f8", linewidth=0, zorder=0)
    if amplitude and 0 < 10 * low.min() <= high.max():
        axes.set_xscale("log")
        steps = (1, 3) if high.max() < 100 * low.min() else (1,)
        axes.xaxis.set_major_locator(LogLocator(subs=steps, numticks=5))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.locator_params(axis="x", nbins=4, steps=(1, 2, 5, 10))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: significant(value, 4)))
