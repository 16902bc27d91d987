"""What stands around and between the numbers of a row, and how to make a plain row of it.

Each rule looks at some rows. If it applies, it gives a function that rewrites text line for line.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from myowrist.recordings.text.cells import PLAIN_NUMBER, STAMP, kind_of, split
from myowrist.recordings.text.dialect import Dialect, sample_of
from myowrist.recordings.text.separators import with_one_separator

Rewrite = Callable[[str], str]

_MONITOR_PREFIX = re.compile(r"^\d\d:\d\d:\d\d[.:]\d{3} -> ?", re.MULTILINE)
_BYTES = re.compile(r"""("?)(?<![\w'])b'([^'\n]*)(?:'\1|\Z)""")
_MARKED_STAMP = re.compile(
    rf"^(?:\[ *({STAMP}|[\d.]+)\][:>]?(?=.*\d)"
    rf"|({STAMP}|[\d.]+(?=: )) ?(?:->|[>:]|-(?= ))(?!\d+[.:]))[ \t]*",
    re.M,
)
_LEAD = rf"^(?:({STAMP})[ \t,;]+)? *"
_WRAPPED = re.compile(r"^(?:\[([^][\n]*)\]|\(([^()\n]*)\)|\"([^\"\n]*)\")[ \t]*$", re.MULTILINE)
_LIST = re.compile(r'(?<=[\t,; ])"?\[([-+\d.,eE ]+)\]"?')  # (0.5) may be a negative number
_PAIR = re.compile(rf">?([^\W\d][\w ]{{0,40}}?) ?[:=] ?({PLAIN_NUMBER.pattern})[,;\t ]*")
_WORD_FIRST = re.compile(rf"{_LEAD}([^\W\d][\w ]{{0,20}}[:=>]) *(?=[-+]?\d)", re.MULTILINE)
# The powers of ten of each kind of unit. Micro is spelled in three ways.
_UNITS = (
    {"V": 0, "mV": -3, "uV": -6, "\xb5V": -6, "\u03bcV": -6},
    {"s": 0, "sec": 0, "ms": -3, "us": -6, "\xb5s": -6, "\u03bcs": -6},
)


def as_sent(text: str) -> str:
    """The lines as the board sent them, without what the program that saved them put around.

    That is Python's `b'...'`, or the Arduino serial monitor's stamps, which tell only when a line
    was shown.
    """
    if "b'" in text:
        text = text.replace("\\n'b'", "'\nb'")  # where the script wrote no line ends of its own
        text = _BYTES.sub(lambda x: re.sub(r"\\[rn]", "", x[2]).replace("\\t", "\t"), text)
    return _MONITOR_PREFIX.sub("", text) if ">" in text else text


def _in_unit(unit: str, cell: re.Match[str]) -> str:
    """The cell's number in this unit. Only its exponent changes, so that nothing is rounded."""
    shift = next(powers[cell[2]] - powers[unit] for powers in _UNITS if unit in powers)
    number, _, exponent = cell[1].lower().partition("e")
    return f"{number}e{int(exponent or 0) + shift}" if shift else cell[1]


def _most(sample: Sequence[str], found: Counter) -> bool:
    return bool(found) and found.most_common(1)[0][1] > max(1, len(sample) / 2)


@dataclass
class Wrapping:
    """Finds the rules that apply to one file, and keeps what they learn of its columns."""

    name: str
    keys: tuple[str, ...] = ()  # the columns' names, where each row repeats them
    _unit_cells: list[tuple[str, re.Pattern[str]]] = field(default_factory=list)
    _row: str = ""  # one that still has its units
    _unify: Rewrite | None = None

    def rules(self) -> tuple[Callable[[Sequence[str]], Rewrite | None], ...]:
        return self._stamps, self._brackets, self._pairs, self._word, self._units, self._separators

    def _stamps(self, lines: Sequence[str]) -> Rewrite | None:
        """`[10:00:00.123] 1,2` or `10:00:00.123: 1,2`, as terminals stamp lines."""
        sample = sample_of(lines)
        if not _most(sample, Counter(True for line in sample if _MARKED_STAMP.match(line))):
            return None
        return lambda text: _MARKED_STAMP.sub(r"\1\2\t", text)

    def _brackets(self, lines: Sequence[str]) -> Rewrite | None:
        """`[1, 2]` or `"1,2"`. A lone quoted cell with a decimal comma is a number."""
        sample = sample_of(lines)
        if _most(sample, Counter(True for line in sample if _LIST.search(line))):
            return lambda text: _LIST.sub(r"\1", text)
        wrapped = [line for line in sample if _WRAPPED.fullmatch(line)]
        if sum(kind_of(line.strip('" ')) != "number" for line in wrapped) <= len(sample) / 2:
            return None
        return lambda text: _WRAPPED.sub(r"\1\2\3", text)

    def _pairs(self, lines: Sequence[str]) -> Rewrite | None:
        """`ch1:1,ch2:2`, as serial plotters take it."""
        sample, found = sample_of(lines), Counter[tuple[bool, tuple[str, ...]]]()
        for line in sample:
            lead = re.match(_LEAD, line) if len(line) < 2000 and re.search("[:=]", line) else None
            if lead and (rest := line[lead.end() :]) and not _PAIR.sub("", rest).strip():
                found[bool(lead[1]), tuple(key for key, _ in _PAIR.findall(rest))] += 1
        if not _most(sample, found):
            return None
        stamped, keys = found.most_common(1)[0][0]
        self.keys = ("time",) * stamped + keys
        pairs = (rf">?{re.escape(key)} ?[:=] ?([^,;\s]+)" for key in keys)
        row = re.compile(_LEAD + r"[,;\t ]+".join(pairs) + r"[,;\t ]*$", re.MULTILINE)
        return lambda text: row.sub(lambda x: "\t".join(x.groups("")[not stamped :]), text)

    def _word(self, lines: Sequence[str]) -> Rewrite | None:
        """`EMG: 1,2`."""
        sample = sample_of(lines)
        words = Counter(x[2] for line in sample if (x := _WORD_FIRST.match(line)))
        if len(words) != 1 or not _most(sample, words):
            return None
        return lambda text: _WORD_FIRST.sub(
            lambda x: x[0] if x[2] not in words else f"{x[1]}\t" if x[1] else "", text
        )

    def _units(self, lines: Sequence[str]) -> Rewrite | None:
        """`0.001 s,1.2 mV`. A cell in another unit of its kind is scaled to the usual one."""
        sample = sample_of(lines)
        for powers in _UNITS:
            # After a word, the number is part of a label.
            cell = re.compile(
                rf"(?<![^\s,;|\"])(?<![^\W\d]{{4}} )([-+\u2212]?\d[\d.]*(?:[eE][-+]?\d+)?) ?"
                rf"({'|'.join(powers)})(?![^\s,;|\"])"
            )
            rows = [line for line in sample if cell.search(line)]
            if len(rows) > max(1, len(sample) * 0.9):
                units = Counter(unit for line in rows for _, unit in cell.findall(line))
                self._unit_cells.append((units.most_common(1)[0][0], cell))
                self._row = rows[0]
        return self._without_units if self._unit_cells else None

    def _without_units(self, text: str) -> str:
        for usual, cell in self._unit_cells:
            text = cell.sub(partial(_in_unit, usual), text)
        return text

    def _separators(self, lines: Sequence[str]) -> Rewrite | None:
        self._unify = with_one_separator(lines, self.name)
        return self._unify

    def units(self, dialect: Dialect) -> list[str]:
        """The unit that each column's cells carried, or ""."""
        row = self._row
        for number, (_, cell) in enumerate(self._unit_cells):
            row = cell.sub(rf"\1@{number}", row)
        cells = split(self._unify(row) if self._unify else row, dialect.delimiter)
        marked = {f"@{number}": unit for number, (unit, _) in enumerate(self._unit_cells)}
        return [marked.get(cell[-2:], "") for cell in cells]
