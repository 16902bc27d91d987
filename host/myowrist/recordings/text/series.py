"""Text with one named value on each line, such as Teleplot's `>emg1:512`, as a table.

Teleplot's form is `>name:time:value§unit|flags`, where only the name and the value are needed, and
`;` joins several times and values. A row is one turn of the names that come most often. A name that
comes less often, such as a label, keeps its value until its next line.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from myowrist.errors import warn
from myowrist.recordings import limits
from myowrist.recordings.table import Batch, Column, Kind, Table
from myowrist.recordings.text.cells import STAMP, kind_of, to_number
from myowrist.recordings.text.ending import is_shortened
from myowrist.recordings.text.preamble import stated_rates
from myowrist.recordings.text.rows import coded

_POINT = r"[^:;|§,=\t]*(?::[^:;|§,=\t]*)?"
_LINE = re.compile(
    rf"(?:\[?{STAMP}\]?\s+(?:> )?)?"
    rf"(?P<mark>>?) ?(?P<name>[^\W\d][^:=|,;\t]{{0,60}}?) ?[:=] ?"
    rf"(?P<points>{_POINT}(?:;{_POINT})*)(?:§(?P<unit>[^|]*))?(?:\|(?P<flags>.*))?"
)
Row = tuple[int, list[str]]  # its first line, and its cells


def _parse(line: str) -> re.Match[str] | None:
    found = _LINE.fullmatch(line.strip()) if len(line) < 20_000 else None
    if not found or "xy" in (found["flags"] or ""):
        return None
    if found["mark"] and "t" in (found["flags"] or ""):
        return found
    numbers = all(kind_of(x.strip()) == "number" for x in re.split("[:;]", found["points"]))
    return found if numbers else None


def holds_series(lines: Sequence[str]) -> bool:
    """Whether most lines are `name:value`, with several names or with Teleplot's `>`."""
    sample = [line for line in lines[len(lines) // 2 :][:200] if line.strip()]
    if not any(map(_parse, sample[:20])):
        return False
    found = [match for line in sample if (match := _parse(line))]
    others = [line for line in sample if not (line.startswith(">") or _parse(line))]
    if len(found) <= max(1, len(others)):
        return False
    return len({x["name"] for x in found}) > 1 or any(x["mark"] for x in found)


def _in_order(names: list[str]) -> list[str]:
    """The names from the start of a turn. Numbered ones show if the capture began mid-turn."""
    ranked = sorted(names, key=lambda name: (len(name), name))
    at = names.index(ranked[0])
    numbered = all(name[-1].isdigit() for name in names)
    return ranked if numbered and names[at:] + names[:at] == ranked else names


def _rows(chunks: Iterator[str], keys: list[str], regular: int, name: str) -> Iterator[list[Row]]:
    """For each chunk, the rows that end in it. The first `regular` of the keys take turns."""
    places = {key: place for place, key in enumerate(keys)}
    turn: dict[int, list[list[str]]] = {}  # each name's points, as [value] or [time, value]
    held, line, first = [""] * (len(keys) - regular), 0, 0
    above: list[str] = []  # the latest values of a turn's last name

    def ended() -> list[Row]:
        values = [[point[-1].strip() for point in turn.get(at, [])] for at in range(regular)]
        times = [point[0] if point[1:] else "" for point in turn.get(0, [])]
        turn.clear()
        return [(first, [*x, *held, t]) for *x, t in zip_longest(*values, times, fillvalue="")]

    for chunk in chunks:
        rows, lines = [], chunk.removesuffix("\n").split("\n")
        for number, text in enumerate(lines, line + 1):
            if not (found := _parse(text)) or (at := places.get(found["name"])) is None:
                continue
            points = [point.split(":") for point in found["points"].split(";")]
            if at >= regular:
                held[at - regular] = points[-1][-1].strip()
                continue
            rows += ended() if turn and at <= max(turn) else []
            first, turn[at] = first if turn else number, points
            if at == regular - 1:
                unended = number == line + len(lines) and not chunk.endswith("\n")
                if unended and above and is_shortened(points[-1][-1], above):
                    break
                above = [*above[-99:], points[-1][-1]]
                rows += ended()
        if not line and rows and not rows[0][1][0]:
            warn(f"{name}, line {rows[0][0]}: left out values at the top that make no row.")
            rows = [row for row in rows if row[0] != rows[0][0]]
        line += len(lines)
        yield rows
    if turn:
        warn(f"{name}, line {first}: the last row is cut off, and was left out.")


def series_table(chunks: Iterator[str], lines: Sequence[str], name: str) -> Table:
    """`lines` are the first lines of the text."""
    found = [(at, match) for at, line in enumerate(lines) if (match := _parse(line))]
    counts = Counter(match["name"] for _, match in found)
    latest = {match["name"]: match for _, match in found}
    regular = _in_order([key for key in counts if counts[key] > 0.6 * max(counts.values())])
    start = next(at for at, match in found if match["name"] in regular)
    # What is said once above the rows is a setting, unless it is text, as a label is.
    kinds: dict[str, Kind] = {k: "text" for k in counts if "t" in (latest[k]["flags"] or "")}
    keys = regular + [k for k in counts if k not in regular and (counts[k] > 1 or k in kinds)]
    keys, regular = keys[: limits.COLUMNS], regular[: limits.COLUMNS]
    columns = [
        Column(key, latest[key]["unit"] or "", kinds.get(key, "number"), slow=key not in regular)
        for key in keys
    ]
    columns += [Column("time", "ms")] * (":" in latest[regular[0]]["points"])

    def batches(numbers: list[int], words: list[int], clocks: list[int]) -> Iterator[Batch]:
        for rows in _rows(chunks, keys, len(regular), name):
            values = {at: np.array([to_number(row[at]) for _, row in rows]) for at in numbers}
            texts = {at: coded([row[at] for _, row in rows]) for at in words}
            yield Batch(values, texts, [line for line, _ in rows])

    format = f"text with a named value on each line, data from line {start + 1}"
    return Table(columns, batches, format, stated_rates(lines[:start], "\t"))
