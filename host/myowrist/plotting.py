"""What every picture shares: the colours, the style, and users' text made safe to draw."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.font_manager import fontManager

INK, GREY, BLUE, ORANGE = "#1c2530", "#8794a1", "#1f6fb2", "#d9650d"
_COLOURS = (BLUE, ORANGE, "#1b9670", "#b8508f", "#6f5bb5", "#b58b00", "#4aaed9", GREY)
_STYLE = {
    # With this, tick labels must be plain too: give a logarithmic axis its own formatter.
    "text.parse_math": False,
    "font.size": 9,
    "text.color": INK,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.prop_cycle": f"cycler(color={list(_COLOURS)})",
    "xtick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.color": GREY,
    "ytick.labelcolor": INK,
    "grid.color": "#e6eaee",
    "lines.linewidth": 1.2,
    "legend.frameon": False,
}
# Where installed, these draw the scripts that Matplotlib's own font lacks.
_FALLBACKS = {
    *("Arial Unicode MS", "Droid Sans Fallback", "Noto Sans CJK JP", "WenQuanYi Zen Hei"),
    *("Malgun Gothic", "Microsoft YaHei", "Nirmala UI"),
}
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: object) -> str:
    """Control characters, and the undecodable bytes of a file's name, become a visible mark."""
    return _UNPRINTABLE.sub("\ufffd", str(text))


def shorten(text: str, most: int = 24) -> str:
    """One line for a plot, where a long name would crowd out the data."""
    line = " ".join(printable(text).split())
    return line if len(line) <= most else f"{line[: most // 2]}…{line[1 - (most + 1) // 2 :]}"


@contextmanager
def styled(*, reset: bool = True) -> Iterator[None]:
    """`reset` first drops the user's Matplotlib settings, so that reports always look alike."""
    installed = {font.name for font in fontManager.ttflist if font.weight == 400}
    fonts = {"font.family": ["DejaVu Sans", *sorted(_FALLBACKS & installed)]}
    styles = ["default", _STYLE, fonts] if reset else [_STYLE, fonts]
    with matplotlib.style.context(styles), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        yield


@contextmanager
def drawing(axes: Axes | None, width: float, height: float) -> Iterator[Axes]:
    """The user's axes, or else those of a new pyplot figure, which a notebook shows."""
    from matplotlib import pyplot

    with styled(reset=False):
        yield axes or pyplot.subplots(figsize=(width, height), layout="constrained")[1]
