"""The signal before and after the core's filters, in time and in frequency."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.signal import welch

from myowrist.learn.model import Model
from myowrist.pipeline.counts import Floats
from myowrist.plotting import BLUE, GREY, ORANGE, shorten
from myowrist.report.page import Page
from myowrist.report.replay import Take, filtered_values
from myowrist.report.wording import counted

MOST_EXCERPTS = 6
ANGLE_SECONDS, ENVELOPE_SECONDS = 10, 1
MOST_STRETCHES, SPECTRUM_SECONDS = 100, 60


class Excerpt(NamedTuple):
    raw: Floats  # at the recording's rate
    filtered: Floats  # at the model's


def add_signals(page: Page, model: Model, takes: Sequence[Take]) -> None:
    page.heading("Signal")
    heading, titles = "Raw and filtered signal", ("Raw", "Filtered")
    how = "The filtered samples are those of the device's fixed-point filters."
    if envelope := model.signal == "envelope":
        heading, titles = "Envelope", ("From the sensor", "As the model sees it")
        how = "The device takes away each channel's resting level, and adds a small floor."
    if model.classes:
        rows = max(model.window, envelope * round(ENVELOPE_SECONDS * model.rate))
        excerpts, seconds = _class_excerpts(model, takes, rows), rows / model.rate
        what = f"{seconds:.1f} s" if envelope else f"One window ({1000 * seconds:.0f} ms)"
        what += " of each of the classes named"
    else:
        rows = max(model.window, round(ANGLE_SECONDS * model.rate))
        excerpts = {"": _excerpt(model, takes[0], len(takes[0].codes) // 2, rows)}
        seconds = len(excerpts[""].filtered) / model.rate
        what = f"{seconds:.1f} s of {takes[0].recording.name}"
    with page.figure(
        heading,
        height=1.1 + 0.95 * len(model.channels),
        caption=f"{what}, in the recording's units. {how} Each panel has its own scale.",
    ) as figure:
        grid = figure.subplots(len(model.channels), 2, sharex=True, squeeze=False)
        for side, (title, colour) in enumerate(zip(titles, ("#5d6b79", BLUE), strict=True)):
            grid[0, side].set_title(title)
            for channel, axes in enumerate(grid[:, side]):
                for at, excerpt in enumerate(excerpts.values()):
                    values = excerpt[side][:, channel]
                    time = seconds * (at + np.arange(len(values)) / max(1, len(values)))
                    axes.plot(time, values, color=colour, linewidth=1 if envelope else 0.5)
                    if at % 2:
                        axes.axvspan(seconds * at, seconds * (at + 1), color="#edf1f5", zorder=0)
                axes.set_xlim(0, seconds * len(excerpts))
                axes.locator_params(axis="y", nbins=4)
            if model.classes:
                names = [shorten(name, 18) for name in excerpts]
                crowded = max(map(len, names)) * len(names) > 52
                axes.set_xticks(seconds * (np.arange(len(names)) + 0.5), names)
                if crowded:
                    for label in axes.get_xticklabels():
                        label.set(rotation=25, ha="right", rotation_mode="anchor")
            else:
                axes.set_xlabel("Time (s)")
        for axes, name in zip(grid[:, 0], model.channels, strict=True):
            axes.set_ylabel(shorten(name, 13))
        figure.align_ylabels()


def add_spectra(page: Page, model: Model, takes: Sequence[Take]) -> None:
    hertz, powers, count = _spectra(model, takes)
    channels, filters = len(model.channels), model.pipeline.filters
    rows, columns = -(-channels // 2), min(channels, 2)
    with page.figure(
        "Spectrum before and after the filters",
        height=0.8 + 1.7 * rows,
        caption="Power spectral density in dB re 1 unit²/Hz, by Welch's method: the mean of "
        f"{counted(count, 'signal')} of up to {SPECTRUM_SECONDS} s. The pass band is shaded, and "
        "dotted lines mark the notches.",
    ) as figure:
        for channel, name in enumerate(model.channels):
            axes = figure.add_subplot(rows, columns, channel + 1)
            power = powers[:, 1:, channel]
            before, after = 10 * np.log10(np.maximum(power, power.max() * 1e-9 or 1e-9))
            lines = axes.plot(hertz[1:], before, color=GREY, label="Raw")
            lines += axes.plot(hertz[1:], after, color=BLUE, label="Filtered")
            if filters:
                axes.axvspan(*filters.band, color="#edf4fa", zorder=0)
                for notch in filters.notches:
                    axes.axvline(notch.hertz, color=ORANGE, linestyle=":", linewidth=0.8, zorder=1)
            axes.set(title=shorten(name, 40), xlim=(0, model.rate / 2))
            axes.set_ylabel("" if channel % 2 else "Power (dB)")
            axes.set_xlabel("Frequency (Hz)" if channel + columns >= channels else "")
        figure.legend(handles=lines, loc="outside upper center", ncols=2)


def _class_excerpts(model: Model, takes: Sequence[Take], rows: int) -> dict[str, Excerpt]:
    """The middle window of each label's first recording. Rest leads, as the baseline."""
    firsts: dict[str, Take] = {}
    for take in takes:
        for label in dict.fromkeys(take.scored.truth.tolist()):
            firsts.setdefault(label, take)
    excerpts = {}
    for label in sorted(firsts, key=lambda label: label != model.rest)[:MOST_EXCERPTS]:
        windows = np.flatnonzero(firsts[label].scored.truth == label)
        excerpts[label] = _excerpt(model, firsts[label], windows[len(windows) // 2], rows)
    return excerpts


def _excerpt(model: Model, take: Take, window: int, length: int) -> Excerpt:
    """Up to `length` counts that hold this window. The filters run from the stretch's start."""
    number, end = take.places[window]
    segment = take.segments[number]
    first = max(0, end - length)
    end = min(first + length, len(segment.counts))
    rows = slice(*segment.rows_read(np.array([first, end])))
    filtered = filtered_values(model, segment._replace(counts=segment.counts[:end]))
    return Excerpt(take.recording.samples[rows], filtered[first:])


def _spectra(model: Model, takes: Sequence[Take]) -> tuple[Floats, Floats, int]:
    """Frequencies; the raw and the filtered power on each channel; how many signals gave them."""
    whole = {take.recording: take.segments for take in takes}
    segments = [segment for each in whole.values() for segment in each]
    size = min(max(64, round(model.rate)), max(len(segment.counts) for segment in segments))
    segments = [segment for segment in segments if len(segment.counts) >= size]
    powers = []
    for segment in segments[:: -(-len(segments) // MOST_STRETCHES)]:
        start = segment._replace(
            counts=segment.counts[: max(size, int(SPECTRUM_SECONDS * model.rate))]
        )
        both = np.stack([start.counts / model.units.gains, filtered_values(model, start)])
        hertz, power = welch(both, model.rate, nperseg=size, axis=1)
        powers.append(power)
    return hertz, np.mean(powers, axis=0), len(powers)
