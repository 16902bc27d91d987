"""Checks each channel at rest: where it lies, its noise and its hum."""

from collections.abc import Iterator
from statistics import mode

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.words import FAULTS
from myowrist.link.check.findings import Finding, judged
from myowrist.link.check.subject import Heard, Subject
from myowrist.link.live.contact import ADVICE, channel_names

MAINS = (50, 60)
LINE = 1.0  # Hz to either side of the mains that count as hum


def channels(subject: Subject, rest: Heard) -> Iterator[Finding]:
    info, counts = subject.info, np.full((rest.rows, subject.info.channels), np.nan)
    for block in rest.blocks:
        counts[block.index - rest.timeline.first :][: len(block.counts)] = block.counts
    verdicts = subject.sensors.judge(rest.blocks)
    filters = subject.model.pipeline.filters if subject.model else None
    notched = [notch.hertz for notch in filters.notches] if filters else []
    for channel, name in enumerate(channel_names(info.channels)):
        values, verdict = counts[:, channel], verdicts[channel]
        level = float(np.nanmean(values)) / 2**info.bits + (0.5 if info.bits == 16 else 0)
        noise, hum, mains = noise_and_hum(values, info.rate)
        text = f"rests at {level:.0%} of the range; noise {noise:.1f} counts"
        if mains:
            text += f", hum {hum:.1f} at {mains} Hz" if hum > noise / 4 else ", no hum"
        remedy = ""
        if verdict == "faint":
            text += f". It {ADVICE[verdict]}"
        elif verdict != "good":
            remedy = f"it {ADVICE[verdict]}"
        elif notched and mains not in (0, *notched) and hum > noise:
            remedy = f"the model does not filter that. Train it again for a mains of {mains} Hz"
        remedy = remedy or _guards_objection(subject, rest, channel)
        figures = {"level": round(level, 3), "noise": round(noise, 2), "hum": round(hum, 2)}
        yield judged(name, text, remedy, **figures, mains=mains, contact=verdict)


def noise_and_hum(values: NDArray[np.float64], rate: float) -> tuple[float, float, int]:
    """Each as an RMS in counts, and the hum's frequency: 0 where the rate is too low to show it.

    Rows that never came are NaN. They stay in place, since closing a gap would smear the hum.
    """
    came = ~np.isnan(values)
    window = np.hanning(len(values)) * came
    power = np.abs(np.fft.rfft(np.nan_to_num(values - np.nanmean(values)) * window)) ** 2
    power *= 2 / (len(values) * np.sum(window**2))
    hertz = np.fft.rfftfreq(len(values), 1 / rate)

    def above_noise(mains: int) -> float:
        away = np.abs(hertz - mains)
        floor = power[(away > LINE) & (away < 5 * LINE)].mean()
        return max(0.0, float(np.sum(power[away <= LINE] - floor) / came.mean()))

    lines = [(above_noise(mains), mains) for mains in MAINS if rate > 2 * (max(MAINS) + LINE)]
    hum, mains = max(lines, default=(0.0, 0))
    return float(np.sqrt(max(0.0, power.sum() - hum))), float(np.sqrt(hum)), mains


def _guards_objection(subject: Subject, rest: Heard, channel: int) -> str:
    """A recorder's guard stops nothing. A model's compares the channel with its training."""
    faults = [x.faults[channel] for x in rest.statuses if x.faults[channel] != c.FAULT_NONE]
    if not (faults and subject.info.window):
        return ""
    return (
        f"the wrist stops, as its guard calls this channel {FAULTS.get(mode(faults), 'faulty')}. "
        "It differs from training: see that its lead is firm and on the right pin, then calibrate"
    )


def strengths(heard: Heard, envelope: bool) -> NDArray[np.float64]:
    """How active each channel is, in counts. It is at least 1, so that ratios stay finite."""
    counts = heard.counts().astype(np.float64)
    centre = 0 if envelope else counts.mean(axis=0)
    return np.maximum(np.abs(counts - centre).mean(axis=0), 1)
