"""Draws the light's signals and the morning's routine from the firmware's own tables.

python tools/draw_light.py docs/images
"""

import sys
from pathlib import Path

from myowrist import contract as c
from myowrist.control.panel import RHYTHMS

# By the sum of red 1, green 2 and blue 4.
COLOURS = ("#333", "#ef4444", "#22c55e", "#facc15", "#3b82f6", "#d946ef", "#22d3ee", "#fff")
SIGNALS = (
    (c.SIGNAL_READY, 0, "Ready", "green"),
    (c.SIGNAL_LOCKED, 0, "Locked", "blue"),
    (c.SIGNAL_STOPPED, 3, "Stopped: check electrode 3", "red"),
    (c.SIGNAL_SHIFTED, 0, "Stopped: calibrate", "yellow"),
    (c.SIGNAL_ACCEPTED, 0, "Calibration accepted", "green"),
    (c.SIGNAL_REFUSED, 2, "Refused: movement 2", "red"),
)


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{words}</text>'


def strip(signal: int, number: int, beats: int, x: float, y: float, width: float) -> str:
    """So many beats of a signal, each `width` wide."""
    row = RHYTHMS[signal]
    lit = [row.opening >> beat & 1 for beat in range(row.beats)]
    lit += [1, 1, 0, 0] * (number if row.pause else 0) + [0] * row.pause
    box = '<rect x="{:g}" y="{:g}" width="{:g}" height="{}" fill="{}"/>'.format
    on = (beat for beat in range(beats) if lit[beat % len(lit)])
    parts = (box(x + beat * width, y + 3, width, 18, COLOURS[row.colour]) for beat in on)
    return box(x, y, beats * width, 24, COLOURS[0]) + "".join(parts)


def svg(title: str, height: int, parts: list[str]) -> str:
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 {height}" font-size="14" '
        f'font-family="sans-serif" shape-rendering="crispEdges"><title>{title}</title>'
    )
    return "\n".join([head, '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>\n"])


def signals() -> str:
    parts = []
    for row, (signal, number, words, colour) in enumerate(SIGNALS):
        y = 10 + 34 * row
        parts += [text(10, y + 17, words), strip(signal, number, 40, 215, y, 12)]
        parts.append(text(705, y + 17, colour))
    parts += [text(215 + 120 * second, 228, f"{second} s", "middle") for second in range(5)]
    return svg("The light's signals", 240, parts)


def routine() -> str:
    steps = [
        (c.SIGNAL_READY, 0, c.PRESS_LONG, "Press"),
        (c.SIGNAL_RELAX, 0, c.ROUTINE_REST, "Relax"),
    ]
    for n in 1, 2:
        steps += [
            (c.SIGNAL_NEXT, n, n * c.LIGHT_BLINK * c.LIGHT_BEAT + c.ROUTINE_READY, "Count"),
            (c.SIGNAL_HOLD, n, c.ROUTINE_HOLD, f"Hold no. {n}"),
            (c.SIGNAL_RELAX, n, c.ROUTINE_RELAX, "Relax"),
        ]
    x, parts = 20.0, []
    for signal, number, ticks, words in [
        *steps,
        (c.SIGNAL_ACCEPTED, 0, c.ROUTINE_ACCEPTED, "Done"),
    ]:
        beats = ticks // c.LIGHT_BEAT
        parts += [strip(signal, number, beats, x, 34, 4.5), f'<path d="M{x} 12v62" stroke="#999"/>']
        parts += [text(x + 2.25 * beats, 26, words, "middle")]
        parts += [text(x + 2.25 * beats, 76, f"{beats / 10:g} s", "middle")]
        x += 4.5 * beats
    return svg("The morning's routine, with two movements", 90, parts)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Path(sys.argv[1], "light.svg").write_text(signals())
    Path(sys.argv[1], "routine.svg").write_text(routine())
