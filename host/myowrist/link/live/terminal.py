"""Cues and readings for a terminal, with plain lines where there is none."""

import math
import sys
from typing import TYPE_CHECKING

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from myowrist.link.live.contact import UNUSABLE, advise, channel_names
from myowrist.link.live.cues import Cue

if TYPE_CHECKING:
    from myowrist.link.live.readings import Monitor, Reading

_PHASES = {
    "check": ("Keep the arm relaxed: checking the electrodes", ""),
    "relax": ("Relax. Next: {}", ""),
    "ready": ("Get ready: {}", "bold yellow"),
    "hold": (" HOLD {} ", "bold black on green"),
}


def shown(text: str) -> str:
    """A device's or a user's text, with nothing in it that a terminal would obey."""
    return "".join(x if x.isprintable() else "\N{REPLACEMENT CHARACTER}" for x in text)


class CuePrinter:
    """Cues on standard error: in a terminal, one line that changes in place."""

    def __init__(self) -> None:
        self._live = Live(console=Console(stderr=True), auto_refresh=False, redirect_stdout=False)
        self._live.transient, self._console = True, self._live.console
        self._last: Cue | None = None

    def __enter__(self) -> "CuePrinter":
        if self._console.is_interactive:
            self._live.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._live.stop()
        if not error[0]:
            self._console.print("Done. Relax.")

    def __call__(self, cue: Cue) -> None:
        words, style = _PHASES[cue.phase]
        words, place = words.format(shown(cue.label)), f"[{cue.number}/{cue.total}] "
        last, self._last = self._last, cue
        begins = not last or (last.phase, last.number) != (cue.phase, cue.number)
        if cue.phase == "check":
            self._console.print(Text(words))
        elif self._console.is_interactive:
            self._live.update(Text.assemble(place, (words, style), f"  {cue.left}"), refresh=True)
        elif begins or cue.phase == "ready":
            print(f"{place}{words.strip()} ({cue.left} s)", file=sys.stderr, flush=True)


def outcome(reading: "Reading") -> str:
    """What the wrist is doing, in a few words."""
    if reading.stop:
        blamed = f" (ch{reading.stop_channel})" if reading.stop_channel else ""
        return f"stopped: {reading.stop}{blamed}"
    if reading.angle is not None:
        return f"{reading.angle:.1f} degrees"
    return shown(reading.decision or "no movement")


def line(reading: "Reading") -> str:
    levels = zip(channel_names(len(reading.levels)), reading.levels, reading.quality, strict=False)
    parts = [f"{reading.time:6.1f} s", *(f"{n} {level:4} {word}" for n, level, word in levels)]
    parts.append(outcome(reading))
    if reading.raw is not None:
        parts.append(f"{shown(reading.raw)} {reading.confidence:.0%}, effort {reading.effort:.0%}")
    return " | ".join([*parts, f"pulse {reading.pulse} us", _losses(reading)])


def dashboard(monitor: "Monitor", reading: "Reading") -> RenderableType:
    rows = Table.grid(padding=(0, 2))
    for width in (10, 30, None):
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
    rows.add_row("Servo", f"{reading.pulse} us" if reading.pulse else "no pulse")
    return Group(
        Text(f"{shown(monitor.device)}, {monitor.rate:g} Hz\n", "bold"),
        rows,
        Text(f"\n{reading.time:.0f} s; {_losses(reading)}. Ctrl-C ends it."),
        *(Text(problem, "yellow") for problem in advise(reading.quality)),
    )


def _bar(share: float, colour: str) -> ProgressBar:
    return ProgressBar(1, share, 30, complete_style=colour, finished_style=colour)


def _losses(reading: "Reading") -> str:
    restarts = f", restarts {reading.restarts}" if reading.restarts else ""
    return f"lost {reading.lost}, late {reading.late}, missed {reading.missed}{restarts}"
