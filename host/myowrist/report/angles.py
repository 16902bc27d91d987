"""An angle estimator's scores: over time, against the measurement, and by file."""

from collections.abc import Sequence

import numpy as np

from myowrist.learn.score.metrics import AngleFigures, FileErrors, Scored
from myowrist.plotting import BLUE, INK, ORANGE, shorten
from myowrist.report.page import Page

MOST_TRACES = 5
LONGEST_TRACE = 120  # seconds; more would hide single movements
MOST_POINTS = 20_000


def add_angles(page: Page, scored: Sequence[Scored], figures: AngleFigures) -> None:
    files = figures["files"]
    page.heading("Angle")
    _add_traces(page, scored, files)
    _add_scatter(page, scored)
    rows = [
        (row["file"], f"{row['rmse']:.2f}°", f"{row['pearson']:.3f}", f"{len(part.truth):,}")
        for row, part in zip(files, scored, strict=True)
    ]
    if len(files) > 1:
        rmse, pearson = (np.mean([row[key] for row in files]) for key in ("rmse", "pearson"))
        rows.append(("Mean of the files", f"{rmse:.2f}°", f"{pearson:.3f}", ""))
    page.table(("File", "RMSE", "r", "Windows"), rows, marked=len(files))


def _add_traces(page: Page, scored: Sequence[Scored], files: Sequence[FileErrors]) -> None:
    shown = list(range(len(files)))
    caption = "The measured angle, and the estimate at the end of each window."
    if len(files) > MOST_TRACES:
        shown.sort(key=lambda at: files[at]["rmse"])
        shown = [shown[round(at)] for at in np.linspace(0, len(files) - 1, MOST_TRACES)]
        caption += f" {MOST_TRACES} of {len(files)} files, evenly spaced from best to worst."
    if any(np.ptp(scored[at].seconds) > LONGEST_TRACE for at in shown):
        caption += f" Each shows at most its first {LONGEST_TRACE} s."
    alt = "Measured and estimated angle over time"
    with page.figure(alt, height=0.7 + 1.45 * len(shown), caption=caption) as figure:
        column = figure.subplots(len(shown), squeeze=False)[:, 0]
        for axes, at in zip(column, shown, strict=True):
            part = scored[at]
            lines = np.c_[part.seconds, part.truth, part.guess]
            lines = lines[part.seconds <= part.seconds[0] + LONGEST_TRACE]
            if len(steps := np.diff(lines[:, 0])):  # no line across a gap
                lines = np.insert(lines, np.flatnonzero(steps > 1.5 * steps.min()) + 1, np.nan, 0)
            axes.plot(lines[:, 0], lines[:, 1], color=INK, label="Measured")
            axes.plot(lines[:, 0], lines[:, 2], color=ORANGE, label="Estimated")
            axes.set(title=shorten(part.file, 60), ylabel="Angle (°)", xmargin=0)
            axes.set_title("RMSE {rmse:.2f}°, r {pearson:.3f}".format(**files[at]), loc="right")
            axes.grid(axis="y")
        column[-1].set_xlabel("Time (s)")
        figure.legend(handles=column[0].get_lines(), loc="outside upper center", ncols=2)


def _add_scatter(page: Page, scored: Sequence[Scored]) -> None:
    truth, guess = np.hstack([(part.truth, part.guess) for part in scored])
    step = -(-len(truth) // MOST_POINTS)
    dots = "Each dot is a window" + f", one in {step}" * (step > 1)
    with page.figure(
        "Estimated against measured angle, and the errors",
        height=3.8,
        caption=f"{dots}; a perfect estimate lies on the line. The mean error is "
        f"{np.mean(guess - truth):+.2f}°, and 95 % of errors are within "
        f"{np.quantile(abs(guess - truth), 0.95):.1f}°.",
    ) as figure:
        left, right = figure.subplots(1, 2)
        alpha = float(np.clip(1000 / len(truth), 0.12, 0.8))
        left.plot(truth[::step], guess[::step], ".", color=BLUE, alpha=alpha, markeredgewidth=0)
        span = [truth.min(), truth.max()]
        left.plot(span, span, color=INK, linewidth=0.8)
        left.set(xlabel="Measured (°)", ylabel="Estimated (°)")
        left.set_aspect("equal", "datalim")
        left.grid()
        right.hist(guess - truth, bins=60, color=BLUE)
        right.axvline(0, color=INK, linewidth=0.8)
        right.set(xlabel="Estimated minus measured (°)", ylabel="Windows")
