"""Cues for a terminal, in letters that can be read from across a desk."""

import sys
from collections.abc import Callable, Sequence
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from rich.align import Align
from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.panel import Panel
from rich.text import Text

from myowrist.link.live.contact import channel_names
from myowrist.link.live.cues import Cue
from myowrist.link.live.level import LevelMeter
from myowrist.link.live.movements import OTHER, describe
from myowrist.link.live.terminal import shown

# Each phase's words and colour. The letters keep the terminal's own colour, which is legible.
_PHASES = {
    "relax": ("Relax. Next: {}", "blue"),
    "ready": ("Get ready: {}", "yellow"),
    "hold": ("HOLD {}", "green"),
}
_BLOCKS = " ▀▄█"
_LAST_LETTER = "\u04ff"  # the font has Latin, Greek and Cyrillic
_SMALL_ROWS = 9  # of the panel, besides the large letters


class CuePrinter:
    """Cues on standard error: a panel that changes in place, or plain lines for a program."""

    def __init__(self, levels: Callable[[], Sequence[int]], console: Console | None = None) -> None:
        self._console = console or Console(stderr=True)
        self._levels, self._meter = levels, LevelMeter()
        self._cue: Cue | None = None
        self._live = Live(
            console=self._console, get_renderable=self._panel, refresh_per_second=10,
            transient=True, redirect_stdout=False,
        )  # fmt: skip

    def __enter__(self) -> "CuePrinter":
        if self._console.is_interactive:
            self._live.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._live.stop()
        if not error[0]:
            self._console.print("Done. Relax.")

    def __call__(self, cue: Cue) -> None:
        last, self._cue = self._cue, cue
        begins = not last or (last.phase, last.number) != (cue.phase, cue.number)
        if cue.phase == "check":
            self._console.print("Keep the arm relaxed: checking the electrodes")
        elif cue.last and not self._console.is_interactive:
            if begins:
                print(f"[{cue.number}/{cue.total}] Relax", file=sys.stderr, flush=True)
        elif self._console.is_interactive:
            self._live.refresh()
        elif begins or cue.phase == "ready":
            words = _PHASES[cue.phase][0].format(shown(describe(cue.label).title))
            print(f"[{cue.number}/{cue.total}] {words} ({cue.left} s)", file=sys.stderr, flush=True)

    def contact(self, verdicts: Sequence[str]) -> None:
        line = Text("Contact:")
        for name, verdict in zip(channel_names(len(verdicts)), verdicts, strict=True):
            line.append(f"  {name} {verdict}", "green" if verdict == "good" else "bold yellow")
        self._console.print(line)

    def _panel(self) -> RenderableType:
        cue, level = self._cue, self._meter.share(self._levels())
        if cue is None or cue.phase == "check":
            return Text()
        movement, (words, colour) = describe(cue.label, cue.trial), _PHASES[cue.phase]
        if cue.phase == "hold" and movement.pose == OTHER:
            words = "NOW DO {}"  # it keeps changing, so there is nothing to hold
        if cue.last:
            movement, words = describe("rest"), "Relax. That was the last"
        title, width = shown(movement.title), self._console.width - 4
        large = {"relax": "relax", "ready": str(cue.left), "hold": title}[cue.phase].upper()
        fancy = self._console.encoding.startswith("utf")
        rows = large_letters(large, width, self._console.height - _SMALL_ROWS) if fancy else ()
        cells, marks = max(1, min(40, width - 12)), "█░" if fancy else "#-"
        bar = (marks[0] * round(level * cells)).ljust(cells, marks[1])
        lines = [
            Text("\n".join(rows), no_wrap=True),
            Text(f"\n{words.format(title)}  ({cue.left} s)", "bold", justify="center"),
            Text(movement.how),
            Text.assemble("\nLevel ", (bar, colour), f" {level:4.0%}"),
        ]
        return Panel(
            Group(*map(Align.center, lines)), title=f"{cue.number} of {cue.total}",
            subtitle="Ctrl-C stops, and keeps every trial", border_style=f"bold {colour}",
        )  # fmt: skip


@lru_cache(maxsize=64)
def large_letters(text: str, width: int, height: int) -> tuple[str, ...]:
    """Rows of half blocks that spell the text as large as fits, or none if it cannot be done."""
    from PIL import Image, ImageDraw, ImageFont

    matplotlib = find_spec("matplotlib")  # importing it would hold the first cue up
    fonts = Path((matplotlib and matplotlib.origin) or "").parent / "mpl-data/fonts/ttf"
    if max(text) > _LAST_LETTER or not (fonts / "DejaVuSans.ttf").is_file():
        return ()
    sizes = [("DejaVuSans-Bold.ttf", size) for size in range(20, 10, -1)]
    for name, size in [*sizes, *(("DejaVuSans.ttf", size) for size in (10, 9, 8))]:
        font = ImageFont.truetype(fonts / name, size)
        left, top, right, bottom = map(int, font.getbbox(text, mode="1"))
        columns, rows = right - left, (bottom - top + 1) // 2
        if columns <= width and rows <= height:
            image = Image.new("1", (columns, 2 * rows))
            ImageDraw.Draw(image).text((-left, -top), text, 1, font)
            lit = image.getpixel
            return tuple(
                "".join(
                    _BLOCKS[bool(lit((x, y))) + 2 * bool(lit((x, y + 1)))] for x in range(columns)
                )
                for y in range(0, 2 * rows, 2)
            )
    return ()
