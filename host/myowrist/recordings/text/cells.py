"""How one text file writes its cells: the separator, the decimal mark, a time of day."""

import csv
import math
import re
from collections.abc import Sequence
from functools import lru_cache

from myowrist.recordings.table import Kind

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
COMMENT_MARKS = ("#", "%", "//")

_PLAIN = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
PLAIN_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' \xa0\u202f\u2019])\d{3}(?:\1\d{3})*(?:[.,]\d+)?")
_NUMBER = re.compile(f"{_PLAIN}|{_GROUPED.pattern}")
_THOUSAND = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MISSING = re.compile(r"[-+]?(?:nan|inf(?:inity)?)|n/?a|#[a-z/0]+[!?]?|null|none|ovf|[-?]", re.I)
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_CLOCK = re.compile(
    rf"(?:(?:{_DATE}|\d+ days?,?)[ T_]+)?"  # pandas writes a duration as `0 days 00:00:01`
    r"(?:(\d+):)?(\d\d?):(\d\d?)(?:([.,:])(\d+))? ?(?:[AP]M|Z|[-+]\d\d:?\d\d)?"
)
STAMP = rf"(?:{_DATE}[ T_])?\d\d?:\d\d:\d\d(?:[.:]\d+)?+"  # as a terminal puts it before a line


@lru_cache(maxsize=1024)  # the same few lines are looked at many times
def kind_of(cell: str) -> Kind:
    """What a cell holds. A word for a missing value, such as NaN, counts as a number."""
    if not cell:
        return "empty"
    if len(cell) > 400:
        return "text"
    if cell.isdigit() or _NUMBER.fullmatch(cell.replace("\u2212", "-")) or _MISSING.fullmatch(cell):
        return "number"
    return "clock" if _CLOCK.fullmatch(cell) or re.fullmatch(_DATE, cell) else "text"


def clock_seconds(cell: str) -> float:
    """The time of day in seconds, or NaN."""
    match = _CLOCK.fullmatch(cell.strip()[:60])
    if not match:
        return math.nan
    hours, minutes, seconds, mark, fraction = match.groups("0")
    fraction = fraction.zfill(3) if mark == ":" else fraction  # a count of milliseconds
    return int(hours) * 3600 + int(minutes) * 60 + float(f"{seconds}.{fraction}")


def split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        spaced = line.replace("\t", " ").strip() if delimiter == " " else line
        try:
            cells = next(csv.reader([spaced], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = line.split(delimiter)
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return [cell.strip() for cell in cells]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def to_number(cell: str, thousands: str = "") -> float:
    """The correctly rounded value, or NaN. `thousands` is a mark that is no decimal mark."""
    if not PLAIN_NUMBER.fullmatch(cell) or thousands == ".":
        cell = cell.replace("\u2212", "-")
        grouped = _GROUPED.fullmatch(cell)
        if grouped and (grouped[1] == thousands or not _THOUSAND.fullmatch(cell)):
            cell = cell.replace(grouped[1], "")
        cell = cell.replace(",", ".")
        if not PLAIN_NUMBER.fullmatch(cell):
            return math.nan
    return float(cell)


def thousands_mark(rows: Sequence[Sequence[str]]) -> tuple[str, str]:
    """The mark that groups thousands, if any, and a cell that could be read either way, if any.

    `1,234` is a thousand and more beside `1,234.5`, or in a column with `987` and no `0,987`.
    """
    doubt = ""
    for mark in ",.":
        marked = [cell for row in rows for cell in row if mark in cell and _NUMBER.fullmatch(cell)]
        if not marked or not all((m := _GROUPED.fullmatch(c)) and m[1] == mark for c in marked):
            continue
        if not all(map(_THOUSAND.fullmatch, marked)):
            return mark, ""
        for column in zip(*rows, strict=False):
            hundreds = sum(bool(re.fullmatch(r"[-+]?\d{3}", cell)) for cell in column)
            if hundreds >= 2 and any(mark in cell and cell in marked for cell in column):
                return mark, ""
        doubt = doubt or marked[0]
    return "", doubt
