"""Scrolling traces in a window."""

import warnings
from typing import Any

import numpy as np

from myowrist.errors import InputError
from myowrist.link.live.contact import channel_names
from myowrist.link.live.readings import TRACE, Monitor, Reading
from myowrist.link.live.terminal import outcome, shown

POINTS = 500  # each keeps the lowest and the highest of its rows, so that no spike is lost


class Plot:
    """Opens its window as it is made, so that a missing display shows before anything starts."""

    def __init__(self) -> None:
        from matplotlib import pyplot

        problem = (
            "--plot needs a display and a window toolkit (%s). Run it on a desktop, with "
            "Tk or `pip install PyQt6`, or leave out --plot"
        )
        try:
            self._figure = pyplot.figure("myowrist monitor", figsize=(9, 6))
        except Exception as error:  # each toolkit has its own
            raise InputError(problem % error) from error
        if self._figure.canvas.required_interactive_framework is None:
            pyplot.close(self._figure)
            raise InputError(problem % "Matplotlib can open no window here")
        self._pyplot, self._canvas = pyplot, self._figure.canvas
        self._lines: list[Any] = []
        self._words: list[Any] = []
        self._backdrop: Any = None

    def draw(self, monitor: Monitor, reading: Reading) -> bool:
        """False once the user has closed the window."""
        if not self._pyplot.fignum_exists(self._figure.number):
            return False
        if not self._lines:
            self._lay_out(monitor)
        times, counts = monitor.traces()
        starts = np.arange(0, len(times), max(1, len(times) // POINTS))
        outline = np.stack([np.fmin.reduceat(counts, starts), np.fmax.reduceat(counts, starts)], 1)
        for at, line in enumerate(self._lines):
            line.set_data(np.repeat(times[starts], 2), outline[:, :, at].ravel())
            self._fit(line.axes, counts[:, at])
        sure = (
            ""
            if reading.confidence is None
            else f"   ({shown(reading.raw or '')} {reading.confidence:.0%})"
        )
        words = [*("" if x == "good" else x for x in reading.quality), outcome(reading) + sure]
        for text, word in zip(self._words, words, strict=True):
            text.set_text(word)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            self._paint()
            self._canvas.flush_events()
        return True

    def _lay_out(self, monitor: Monitor) -> None:
        figure, moving = self._figure, self._canvas.supports_blit
        axes = figure.subplots(monitor.channels, 1, sharex=True, squeeze=False)[:, 0]
        figure.subplots_adjust(left=0.1, right=0.98, bottom=0.08, top=0.92, hspace=0.12)
        for name, each in zip(channel_names(monitor.channels), axes, strict=True):
            self._lines += each.plot([], [], linewidth=0.7, animated=moving)
            self._words.append(each.text(0.01, 0.8, "", color="tab:red", transform=each.transAxes))
            each.set(xlim=(-TRACE, 0), ylim=(0, 1), ylabel=f"{name} (counts)")
        axes[-1].set_xlabel("Time (s)")
        self._words.append(figure.text(0.1, 0.945, "", size=14, parse_math=False))
        for text in self._words:
            text.set_animated(moving)
        self._canvas.mpl_connect("draw_event", self._remember)
        self._pyplot.show(block=False)

    def _fit(self, axes: Any, counts: Any) -> None:
        """The scale changes seldom, because new axes cost far more than new traces."""
        low, high = np.nanmin(counts), np.nanmax(counts)
        (bottom, top), span = axes.get_ylim(), max(high - low, 20)
        if low < bottom or high > top or top - bottom > 6 * span:
            axes.set_ylim((low + high) / 2 - span, (low + high) / 2 + span)
            self._backdrop = None

    def _remember(self, event: object) -> None:
        canvas: Any = self._canvas
        if canvas.supports_blit and not canvas.is_saving():
            self._backdrop = canvas.copy_from_bbox(self._figure.bbox)

    def _paint(self) -> None:
        canvas: Any = self._canvas
        if self._backdrop is None:
            canvas.draw()
        if self._backdrop is not None:
            canvas.restore_region(self._backdrop)
            for artist in self._lines + self._words:
                self._figure.draw_artist(artist)
            canvas.blit(self._figure.bbox)
