"""Text with one named value on each line, such as Teleplot's `>emg1:512`, as a table.

Teleplot's form is `>name:time:value§unit|flags`, where only the name and the value are needed, and
`;` joins several times and values. A row is one turn of the names that come most often. A name that
comes less often, such as a label, keeps its value until its next line.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

import numpy as np

from myowrist.errors import warn
from myowrist.recordings import limits
from myowrist.recordings.table import Batch, Column, Table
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
Turn = dict[str, list[list[str]]]  # each name's points, as [value] or [time, value]


def _parse(line: str) -> re.Match[str] | None:
    found = _LINE.fullmatch(line.strip()) if len(line) < 20_000 else None
    if not found or "xy" in (found["flags"] or ""):
        return None
    if found["mark"] and "t" in (found["flags"] or ""):
        return found
    numbers = all(kind_of(x.strip()) == "number" for x in re.split("[:;]", found["points"]))
    return found if numbers else None


def holds_series(lines: Sequence[str]) -> bool:
    """One name without Teleplot's mark is a plain row, which the general reader takes."""
    sample = [line for line in lines[len(lines) // 2 :][:200] if line.strip()]
    if not any(map(_parse, sample[:20])):
        return False
    found = [match for line in sample if (match := _parse(line))]
    others = [line for line in sample if not (line.startswith(">") or _parse(line))]
    if len(found) <= max(1, len(others)):
        return False
    return len({x["name"] for x in found}) > 1 or any(x["mark"] for x in found)


def _in_order(names: list[str]) -> list[str]:
    """A capture may start in the middle of a turn, which numbered names give away."""
    ranked = sorted(names, key=lambda name: (len(name), name))
    at = names.index(ranked[0])
    numbered = all(name[-1].isdigit() for name in names)
    return ranked if numbered and names[at:] + names[:at] == ranked else names


def _turns(
    chunks: Iterator[str], regular: list[str], name: str
) -> Iterator[list[tuple[int, Turn]]]:
    """For each chunk, the turns that end in it, each with its first line."""
    places = {key: place for place, key in enumerate(regular)}
    held: Turn = {}
    turn: Turn = {}
    line = first = last = 0
    above: list[str] = []  # the latest values of a turn's last name
    for chunk in chunks:
        turns, lines = [], chunk.removesuffix("\n").split("\n")
        for number, text in enumerate(lines, 1):
            if not (found := _parse(text)):
                continue
            key, points = found["name"], [x.split(":") for x in found["points"].split(";")]
            if key not in places:
                held[key] = points[-1:]
                continue
            if turn and places[key] <= last:
                turns.append((first, held | turn))
                turn = {}
            first, last = first if turn else line + number, places[key]
            turn[key] = points
            if key == regular[-1]:
                unended = number == len(lines) and not chunk.endswith("\n")
                if unended and above and is_shortened(points[-1][-1], above):
                    break
                above = [*above[-99:], points[-1][-1]]
                turns.append((first, held | turn))
                turn = {}
        if not line and turns and regular[0] not in turns[0][1]:
            warn(f"{name}, line {turns.pop(0)[0]}: left out values at the top that make no row.")
        line += len(lines)
        yield turns
    if turn:
        warn(f"{name}, line {first}: the last row is cut off, and was left out.")


def series_table(head: str, chunks: Iterator[str], lines: Sequence[str], name: str) -> Table:
    """`head` is the first chunk, and `lines` its first lines."""
    found = [(at, match) for at, line in enumerate(lines) if (match := _parse(line))]
    counts = Counter(match["name"] for _, match in found)
    latest = {match["name"]: match for _, match in found}
    regular = _in_order([key for key in counts if counts[key] > 0.6 * max(counts.values())])
    start = next(at for at, match in found if match["name"] in regular)
    # What is said once above the rows is a setting, unless it is text, as a label is.
    texts = {key for key in counts if "t" in (latest[key]["flags"] or "")}
    keys = regular + [k for k in counts if k not in regular and (counts[k] > 1 or k in texts)]
    keys = keys[: limits.COLUMNS]
    columns = [
        Column(
            key,
            latest[key]["unit"] or "",
            "text" if key in texts else "number",
            slow=key not in regular,
        )
        for key in keys
    ]
    if ":" in latest[regular[0]]["points"]:
        columns.append(Column("time", "ms"))

    def cells(turn: Turn) -> Iterator[tuple[str, ...]]:
        rows = max(len(turn.get(key, ())) for key in regular)
        values = [
            [point[-1].strip() for point in turn.get(key, [])] * (1 if key in regular else rows)
            for key in keys
        ]
        times = [point[0] if point[1:] else "" for point in turn.get(regular[0], [])]
        return zip_longest(*values, times, fillvalue="")

    def batches(numbers: list[int], words: list[int], clocks: list[int]) -> Iterator[Batch]:
        for turns in _turns(chain([head], chunks), regular, name):
            rows = [(line, row) for line, turn in turns for row in cells(turn)]
            yield Batch(
                {
                    at: np.array([to_number(row[at]) if row[at] else math.nan for _, row in rows])
                    for at in numbers
                },
                {at: coded([row[at] for _, row in rows]) for at in words},
                [line for line, _ in rows],
            )

    format = f"text with a named value on each line, data from line {start + 1}"
    return Table(columns, batches, format, stated_rates(lines[:start], "\t"))
