"""Text with a line for each channel, turned into a line for each sample."""

import re
from collections.abc import Iterator
from itertools import chain, islice, zip_longest
from pathlib import Path

from myowrist.errors import warn
from myowrist.recordings import limits
from myowrist.recordings.text.decoding import read_text, start_of_text

_MOST_LINES, _FEWEST_CELLS = 24, 100  # more lines are more likely trials than channels
_LONG = re.compile(rf"(?:[-+.\deE]{{1,30}}+[,;\t ]{{1,20}}+){{{_FEWEST_CELLS}}}")


def turned(path: Path, name: str) -> Iterator[str] | None:
    """The text in runs of whole lines, if the file is laid out so."""
    start = start_of_text(path, 1 << 13)
    if start.count("\n") > 2 * _MOST_LINES or path.stat().st_size > limits.TEXT_BYTES:
        return None
    lines = (read_text(path) if _LONG.search(start) else "").strip().split("\n", 2 * _MOST_LINES)
    rows = [line for line in lines if _LONG.search(line[: 1 << 13])]
    if not 0 < len(rows) <= _MOST_LINES or len(lines) > 2 * _MOST_LINES:
        return None
    warn(f"{name}: read each of its {len(rows)} long line(s) as a channel, not as a trial.")
    mark = next((mark for mark in "\t;," if mark in rows[0]), " ")
    cell = re.compile(r"(\S+)" if mark == " " else f"([^{mark}]*)(?:{mark}|$)")
    cells = [(found[1].strip() for found in cell.finditer(row)) for row in rows]
    samples = (";".join(row) + "\n" for row in zip_longest(*cells, fillvalue=""))
    above = "".join(line + "\n" for line in lines[: lines.index(rows[0])])
    first = f"sep=;\n{above}" + "".join(islice(samples, 50_000))
    return chain([first], iter(lambda: "".join(islice(samples, 50_000)), ""))
