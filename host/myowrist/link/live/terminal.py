"""Readings for a terminal, with plain lines where there is none."""

import math
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from myowrist.errors import REMEDIES
from myowrist.link.live.contact import UNUSABLE, advise, channel_names

if TYPE_CHECKING:
    from myowrist.link.live.readings import Monitor, Reading

# The firmware's reasons for keeping still, where one word does not say it.
WHY = {
    "unlike": "unlike training",
    "weak": "too weak",
    "no action": "it has no action",
    "arrived": "at its end",
}


def shown(text: str) -> str:
    """A device's or a user's text, with nothing in it that a terminal would obey."""
    return "".join(x if x.isprintable() else "\N{REPLACEMENT CHARACTER}" for x in text)


def outcome(reading: "Reading") -> str:
    """What the wrist is doing, in a few words."""
    if reading.stop:
        blamed = f" (ch{reading.stop_channel})" if reading.stop_channel else ""
        remedy = "; calibrate" if reading.light == "calibrate" else ""
        return f"stopped: {reading.stop}{blamed}{remedy}"
    doing = shown(reading.decision or "no movement")
    if reading.angle is not None:
        doing = f"{reading.angle:.1f} degrees"
    return f"{doing}: {WHY.get(reading.reason, reading.reason)}" if reading.reason else doing


def line(reading: "Reading") -> str:
    levels = zip(channel_names(len(reading.levels)), reading.levels, reading.quality, strict=False)
    parts = [f"{reading.time:6.1f} s", *(f"{n} {level:4} {word}" for n, level, word in levels)]
    parts.append(outcome(reading))
    if reading.raw is not None:
        parts.append(f"{shown(reading.raw)} {reading.confidence:.0%}, effort {reading.effort:.0%}")
    return " | ".join([*parts, f"pulse {_pulses(reading)}", _losses(reading)])


def dashboard(monitor: "Monitor", reading: "Reading") -> RenderableType:
    rows = Table.grid(padding=(0, 2))
    for width in (10, 32, None):
        rows.add_column(width=width, no_wrap=True)
    names = channel_names(monitor.channels)
    for name, level, word in zip(names, reading.levels, reading.quality, strict=False):
        colour = "green" if word == "good" else "red" if word in UNUSABLE else "yellow"
        # Logarithmic, because rest and full effort lie a hundred times apart.
        share = math.log2(1 + level) / (monitor.bits - 1)
        rows.add_row(name, _bar(share, colour), Text.assemble(f"{level:5}  ", (word, colour)))
    rows.add_row()
    rows.add_row("Decision", Text(outcome(reading), "bold red" if reading.stop else "bold"))
    if reading.confidence is not None and reading.effort is not None:
        words = Text(f"{reading.confidence:5.0%}  {shown(reading.raw or '')}")
        rows.add_row("Confidence", _bar(reading.confidence, "cyan"), words)
        rows.add_row("Effort", _bar(reading.effort, "cyan"), f"{reading.effort:5.0%}")
    rows.add_row("Output", _pulses(reading))
    return Group(
        Text(f"{shown(monitor.device)}, {monitor.rate:g} Hz\n", "bold"),
        rows,
        Text(f"\n{reading.time:.0f} s; {_losses(reading)}. Ctrl-C ends it."),
        *(Text(problem, "yellow") for problem in advise(reading.quality)),
        *[Text(f"{REMEDIES.capitalize()}.", "yellow")] * bool(reading.stop),
    )


def _bar(share: float, colour: str) -> ProgressBar:
    return ProgressBar(1, share, 30, complete_style=colour, finished_style=colour)


def _pulses(reading: "Reading") -> str:
    return " and ".join(reading.outputs)


def _losses(reading: "Reading") -> str:
    restarts = f", restarts {reading.restarts}" if reading.restarts else ""
    return f"lost {reading.lost}, late {reading.late}, missed {reading.missed}{restarts}"
