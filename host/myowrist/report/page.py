"""One self-contained HTML page: no script, no link, and the same bytes for the same input.

    page = Page("Title", "A line under it")
    page.heading("Results")
    page.table(("Model", "Accuracy"), [(Code("lda"), "81.0 %")], marked=0)
    with page.figure("What the plot shows", height=3) as figure:
        figure.subplots().plot(x, y)
    page.write("report.html")

Every string is plain text, in the page and in its figures.
"""

import base64
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import jinja2
from matplotlib.figure import Figure
from PIL import Image

from myowrist import __version__
from myowrist.files import StrPath, check_replaceable, write_atomically
from myowrist.plotting import printable, styled

WIDTH = 9.6  # inches; a hundred CSS pixels each fill the page's column
_DPI = 150
_NUMBER = re.compile(r"[-+\u2212]?\d[\d.,]*(e[-+]?\d+)?\s?(%|°|ms|s|Hz|bytes)?|[-\u2013]?")


class Code(str):
    """A table cell in a fixed-width font."""


class Shaded(NamedTuple):
    """A cell of a grid. `share` sets its shade, from 0 for the worst to 1 for the best."""

    text: str
    share: float
    best: bool = False
    note: str = ""  # in small print below


class Branch(NamedTuple):
    """A node of a tree. `edge` says which answer of its parent leads here."""

    text: str
    note: str = ""
    edge: str = ""
    children: tuple["Branch", ...] = ()
    cut: bool = False  # it has children that are not shown


class Page:
    """Collects blocks in order, then writes them."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title, self._subtitle = title, subtitle
        self._blocks: list[dict[str, Any]] = []

    def heading(self, text: str) -> None:
        self._add("heading", text=text)

    def paragraph(self, text: str) -> None:
        self._add("paragraph", text=text)

    def warning(self, text: str) -> None:
        self._add("warning", text=text)

    def numbers(self, cards: Iterable[tuple[str, str]]) -> None:
        """Large figures side by side, each a value and what it measures."""
        self._add("numbers", cards=list(cards))

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[object]], marked: int | None = None
    ) -> None:
        """Columns of numbers align right. Without a header, each row's first cell names it."""
        cells = [list(row) for row in rows]
        columns = zip(*cells, strict=True)
        numeric = [
            n > 0 and all(_NUMBER.fullmatch(str(x)) for x in c) for n, c in enumerate(columns)
        ]
        self._add("table", header=header, rows=cells, marked=marked, numeric=numeric)

    def grid(
        self, header: Sequence[str], rows: Iterable[tuple[str, Sequence[Shaded | None]]]
    ) -> None:
        """Scores by two things. Each row's name stays in view while a narrow screen scrolls."""
        self._add("grid", header=header, rows=list(rows))

    def command(self, text: str) -> None:
        self._add("command", text=text)

    @contextmanager
    def folded(self, title: str) -> Iterator[None]:
        """The blocks that are added inside show only once the reader opens them."""
        self._add("fold", text=title)
        yield
        self._add("unfold")

    def tree(self, root: Branch) -> None:
        self._add("tree", root=root)

    @contextmanager
    def figure(
        self, alt: str, *, height: float = 3.5, width: float = WIDTH, caption: str = ""
    ) -> Iterator[Figure]:
        """A figure to draw in, sized in inches. It joins the page when the block ends."""
        with styled():
            figure = Figure(figsize=(width, height), dpi=_DPI, layout="constrained")
            yield figure
            self._add(
                "figure", png=_png(figure), alt=alt, caption=caption, width=round(100 * width)
            )

    def html(self) -> str:
        templates = jinja2.Environment(
            loader=jinja2.PackageLoader("myowrist.report", ""),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        templates.tests["code"] = lambda cell: isinstance(cell, Code)
        page = templates.get_template("page.html.j2").render(
            title=self._title, subtitle=self._subtitle, blocks=self._blocks, version=__version__
        )
        return printable(page)

    def write(self, path: StrPath) -> None:
        """Writes the file whole or not at all, and never over a recording."""
        check_replaceable(path, "report")
        write_atomically(path, self.html())

    def _add(self, kind: str, **fields: Any) -> None:
        self._blocks.append({"kind": kind, **fields})


def _png(figure: Figure) -> str:
    """In base 64. A palette makes a plot much smaller."""
    pixels, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(pixels, format="png", pil_kwargs={"compress_level": 0})
    with Image.open(pixels) as image:
        image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(packed, "png")
    return base64.b64encode(packed.getvalue()).decode()
