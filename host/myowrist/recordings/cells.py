"""How one text file writes its cells: the separator, the decimal mark, what wraps a line."""

import csv
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from myowrist.recordings.table import Kind

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
COMMENT_MARKS = ("#", "%", "//")

_PLAIN = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"
_PLAIN_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' \xa0\u202f\u2019])\d{3}(?:\1\d{3})*(?:[.,]\d+)?")
_NUMBER = re.compile(f"{_PLAIN}|{_GROUPED.pattern}")
_THOUSAND = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_MISSING = re.compile(r"[-+]?(?:nan|inf(?:inity)?)|n/?a|#[a-z/0]+[!?]?|null|none|ovf|[-?]", re.I)
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"
_CLOCK = re.compile(
    rf"(?:{_DATE}[ T_]+)?(?:(\d+):)?(\d\d?):(\d\d?)(?:[.,:](\d+))? ?(?:[AP]M|Z|[-+]\d\d:?\d\d)?"
)
_MONITOR_PREFIX = re.compile(r"^\d\d:\d\d:\d\d[.:]\d{3} -> ?", re.MULTILINE)
_WRAPPED = re.compile(r"^(?:\[([^][\n]*)\]|\(([^()\n]*)\)|\"([^\"\n]*)\")[ \t]*$", re.MULTILINE)
_VOLTS = re.compile(r"(?<=\d) ?([muµ]?V)\b")
_PAIR = re.compile(rf"([^\W\d][\w ]{{0,40}}?) ?[:=] ?({_PLAIN_NUMBER.pattern})[,;\t ]*")


def kind_of(cell: str) -> Kind:
    """A word for a missing value, such as NaN, counts as a number."""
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
    hours, minutes, seconds, fraction = match.groups("0")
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
    if not _PLAIN_NUMBER.fullmatch(cell) or thousands == ".":
        cell = cell.replace("\u2212", "-")
        grouped = _GROUPED.fullmatch(cell)
        if grouped and (grouped[1] == thousands or not _THOUSAND.fullmatch(cell)):
            cell = cell.replace(grouped[1], "")
        cell = cell.replace(",", ".")
        if not _PLAIN_NUMBER.fullmatch(cell):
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


def without_monitor_prefix(text: str) -> str:
    """Drops the Arduino serial monitor's stamps, which tell when a line was shown, not taken."""
    return _MONITOR_PREFIX.sub("", text) if ">" in text else text


@dataclass(frozen=True)
class Wrapping:
    """What stands around the numbers, as in `[1, 2]`, `"1,2"`, `1 mV,2 mV` or `ch1:1,ch2:2`."""

    brackets: bool = False
    keys: tuple[str, ...] = ()
    unit: str = ""

    @classmethod
    def of(cls, sample: Sequence[str]) -> "Wrapping":
        wrapped = [line for line in sample if _WRAPPED.fullmatch(line)]
        # A lone quoted cell with a decimal comma is a number, not a wrapped row.
        if sum(kind_of(line.strip('" ')) != "number" for line in wrapped) > len(sample) / 2:
            return cls(brackets=True)
        units = Counter(found[1] for line in sample if (found := _VOLTS.search(line)))
        if units.total() > max(1, len(sample) * 0.9):
            return cls(unit=units.most_common(1)[0][0])
        paired = [line for line in sample if len(line) < 2000 and (":" in line or "=" in line)]
        keys = Counter(
            tuple(key for key, _ in _PAIR.findall(line))
            for line in paired
            if not _PAIR.sub("", line).strip()
        )
        best, count = keys.most_common(1)[0] if keys else ((), 0)
        return cls(keys=best if count > max(1, len(sample) / 2) else ())

    def strip(self, text: str) -> str:
        """The same lines, bare."""
        if self.brackets:
            return _WRAPPED.sub(r"\1\2\3", text)
        if self.unit:
            return _VOLTS.sub(lambda found: "" if found[1] == self.unit else found[0], text)
        if not self.keys:
            return text
        pairs = (rf"{re.escape(key)} ?[:=] ?([^,;\s]+)" for key in self.keys)
        line = re.compile("^ *" + r"[,;\t ]+".join(pairs) + r"[,;\t ]*$", re.MULTILINE)
        return line.sub(lambda match: "\t".join(match.groups()), text)
