"""A picture of a recording of any length: each channel beside its spectrum."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError, warn
from myowrist.files import StrPath, check_replaceable, replacing
from myowrist.recordings.quality import spectrum
from myowrist.recordings.recording import Recording
from myowrist.recordings.table import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 2000  # for each block
_MOST_CHANNELS = 32


def check_plot_path(path: StrPath) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"--plot {path}: name a file that ends in .png, .svg or .pdf.")
    check_replaceable(path, "plot")


class Sketch:
    """Keeps each block's outline, so that no spike is lost and memory stays small."""

    def __init__(self) -> None:
        self._rows: list[Floats] = []
        self._outlines: list[Floats] = []
        self._gaps: list[int] = []

    def add(self, block: Recording) -> None:
        if not self._rows:
            self._first = block
        samples = block.samples[:, :_MOST_CHANNELS]
        starts = np.arange(0, len(samples), len(samples) // _POINTS + 1)
        extremes = [np.fmin.reduceat(samples, starts), np.fmax.reduceat(samples, starts)]
        self._rows.append(np.repeat(starts + float(block.start), 2))
        self._outlines.append(np.stack(extremes, axis=1).reshape(-1, samples.shape[1]))
        self._gaps += [block.start + first for first, _ in block.runs()[:200] if first]

    def save(self, path: StrPath, verdicts: Sequence[tuple[str, str]]) -> None:
        from matplotlib.figure import Figure

        figure = Figure()
        self.draw(figure, verdicts)
        with replacing(path) as stream, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(stream, format=Path(path).suffix.lower().lstrip("."), dpi=110)

    def draw(self, figure: "Figure", verdicts: Sequence[tuple[str, str]]) -> NDArray[Any]:
        """`verdicts` holds each channel's unit and its faults in a few words. Returns the axes."""
        first, outline = self._first, np.concatenate(self._outlines)
        count, rate = outline.shape[1], first.rate or 1
        if count < len(verdicts):
            warn(f"The plot shows the first {count} channels. Pick others with --channels.")
        figure.set(figwidth=11, figheight=0.9 + 1.5 * count, layout_engine="constrained")
        axes = figure.subplots(count, 2, sharex="col", squeeze=False, width_ratios=(3, 1))
        time = np.concatenate(self._rows) / rate
        for at, (left, right) in enumerate(axes):
            unit, faults = verdicts[at]
            left.plot(time, outline[:, at], linewidth=0.6)
            for gap in self._gaps[:200]:
                left.axvline(gap / rate, color="tab:orange", linewidth=0.8)
            left.margins(x=0)
            left.set_title(first.channels[at], loc="left", size=10, parse_math=False)
            left.set_title(faults, loc="right", size=10, color="tab:red")
            left.set_ylabel(unit, parse_math=False)
            values = first.samples[:, at][np.isfinite(first.samples[:, at])]
            if len(values) > 3 and np.ptp(values):
                hertz, power = spectrum(values, first.rate or 1000)
                decibels = 10 * np.log10(np.maximum(power, power.max() * 1e-12))
                right.plot(hertz[1:] / (1 if first.rate else 1000), decibels[1:], linewidth=0.8)
            right.set_ylabel("Power (dB)")
        marks = "; orange lines mark gaps" if self._gaps else ""
        axes[-1, 0].set_xlabel(("Time (s)" if first.rate else "Sample") + marks)
        axes[-1, 1].set_xlabel("Frequency (Hz)" if first.rate else "Cycles a sample")
        figure.suptitle(Path(first.name).name, parse_math=False)
        return np.asarray(axes)
