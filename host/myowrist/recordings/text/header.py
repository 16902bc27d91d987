"""Column names and units, from the lines above the data."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from myowrist.errors import InputError, warn
from myowrist.recordings import limits
from myowrist.recordings.labels import tidy, unguarded
from myowrist.recordings.layout.names import Role, is_known, is_unit, role_of, split_unit
from myowrist.recordings.table import Column
from myowrist.recordings.text.cells import COMMENT_MARKS, DELIMITERS, kind_of, split, trimmed
from myowrist.recordings.text.dialect import Dialect

_REACH = 40  # lines of messages may stand between the header and the data


def _known_share(cells: Sequence[str]) -> float:
    named = [cell[:300] for cell in cells[: limits.COLUMNS] if cell]
    return sum(map(is_known, named)) / len(named) if named else 0.0


def _mostly_numbers(cells: Sequence[str]) -> bool:
    kinds = [kind_of(cell) for cell in cells if cell and cell not in "-?"]
    return bool(kinds) and kinds.count("text") <= len(kinds) / 2 and "number" in kinds


def _is_units(cells: Sequence[str]) -> bool:
    named = [cell for cell in cells if cell]
    return sum(map(is_unit, named)) > len(named) / 2


def _readings(line: str, dialect: Dialect) -> list[list[str]]:
    """Ways to split a line into names: a header need not be separated as its rows are."""
    bare = re.sub(r"^\s*(?:#+|%+|//)(?![,;\t]) ?", "", line)
    marks = [dialect.delimiter, *(mark for mark in DELIMITERS if mark in bare)]
    readings = [split(bare, mark) for mark in dict.fromkeys(marks)]
    if " " in bare:
        readings.append(re.split(r"\s{2,}", bare.strip()))
        readings.append(re.split(r"(?<!\s)\s+(?![\s(\[\d])", bare.strip()))
    return [trimmed(cells) if len(cells) <= limits.COLUMNS else [] for cells in readings]


def _names_in(line: str, dialect: Dialect) -> list[str] | None:
    """The line's cells, if they could name the columns."""
    for at, cells in enumerate(_readings(line, dialect)):
        # Vicon numbers its analog channels, after the names of its own two columns.
        numbers = _mostly_numbers(cells) and cells[:2] != ["Frame", "Sub Frame"]
        if not cells or numbers or line.lower().lstrip('"').startswith("sep="):
            continue
        extra = [role_of(*split_unit(cell)) for cell in cells[len(dialect.kinds) :]]
        if len(cells) < dialect.needed or {*extra} - {Role.OTHER, Role.CUE, Role.LABEL, Role.TIME}:
            continue
        # A sentence may have as many words as there are columns.
        wordy = dialect.delimiter == " " and re.search(r"(?i)\bemg\b|[.:]( |$)", line)
        prose = at or wordy or line.lstrip().startswith(COMMENT_MARKS)
        if not prose or _known_share(cells) > 0.5 or _is_units(cells):
            return cells
    return None


def _numbers_its_columns(lines: Sequence[str], dialect: Dialect) -> bool:
    """Whether the first row is 0,1,2,..., as a data frame without names is saved."""
    cells = trimmed(split(lines[dialect.start], dialect.delimiter))
    counts = cells[1:] if cells[0] == "" else cells
    if counts not in ([str(n + first) for n in range(len(counts))] for first in (0, 1)):
        return False
    below = [split(line, dialect.delimiter) for line in lines[dialect.start + 1 :][:5]]
    values = [row[len(cells) - 1] for row in below if len(row) >= len(cells)]
    whole = [abs(float(cell)) for cell in values if re.fullmatch(r"-?\d+(\.0*)?", cell)]
    unlike = all(value > 20 * len(cells) for value in whole)
    # Four samples hardly ever count up by chance, and fewer may.
    return cells[0] == "" or len(counts) > 3 or (len(counts) > 1 and len(values) > 1 and unlike)


def _refuse_misfit(lines: Sequence[str], dialect: Dialect, name: str) -> list[str]:
    """Names for a header of the wrong length, where that has one meaning."""
    at = next((at for at in reversed(range(dialect.start)) if lines[at].strip()), None)
    if at is None or lines[at].lstrip().startswith(COMMENT_MARKS):
        return []
    cells = trimmed(split(lines[at], dialect.delimiter))
    if len(cells) < 2 or _known_share(cells) < 0.75 or _mostly_numbers(cells):
        return []
    firsts = ["".join(split(x, dialect.delimiter)[:1]) for x in lines[dialect.start :][:3]]
    if len(cells) == dialect.filled - 1 and firsts in ([*"012"], [*"123"]):
        return ["index", *cells]  # row names, as R writes them
    raise InputError(
        f"{name}, line {at + 1}: names {len(cells)} columns, but line {dialect.start + 1} has "
        f"{dialect.filled}. Correct the header; with decimal commas, separate cells by semicolons."
    )


def _best_header(lines: Sequence[str], dialect: Dialect) -> tuple[int, int, list[str], list[str]]:
    """The header's first and last line (-1 for none), its names and its units."""
    above = [at for at in range(dialect.start) if lines[at].strip()][-_REACH:]
    found = [(at, cells) for at in above if (cells := _names_in(lines[at], dialect))]
    rows = [(at, cells) for at, cells in found if not _is_units(cells) or cells == ["x", "y"]]
    # Unfamiliar names count only just above the data: further up they are some other table's.
    rows = [row for row in rows if row[0] in above[-4:] or _known_share(row[1]) > 0.5]

    def score(row: tuple[int, list[str]]) -> tuple[float, ...]:
        return all(row[1][1:]), _known_share(row[1]), len({*row[1]}), row[0]

    at, names = max(rows, key=score, default=(-1, []))
    for below in reversed([line for line in above if line > at][:4]):
        if _is_units(units := split(lines[below].lstrip("#% "), dialect.delimiter)):
            return at, below, names, units
    return at, at, names, []


def _later_header(lines: Sequence[str], dialect: Dialect, reach: int) -> tuple[int, list[str]]:
    """A header below the first numbers: those are settings, or rows from before a restart."""
    for at in range(dialect.start, min(len(lines) - 2, dialect.start + reach)):
        cells = None if dialect.fits(lines[at]) else _names_in(lines[at], dialect)
        if cells and _known_share(cells) > 0.5 and not lines[at].startswith(COMMENT_MARKS):
            return at, cells
    return -1, []


def _first_row(lines: Sequence[str], dialect: Dialect, header: int, name: str) -> int:
    """Where the rows start, damaged ones included. `header` is its last line, or -1."""
    odd = []
    for at in reversed(range(header + 1, dialect.start)):
        cells = trimmed(split(lines[at], dialect.delimiter))
        numbers = _mostly_numbers(cells) and (header >= 0 or kind_of(cells[0]) != "text")
        if cells and not numbers:
            break
        odd += [at] * numbers
    if header >= 0 or not odd:
        return min(odd, default=dialect.start)
    if len(odd) > 3:
        raise InputError(
            f"{name}, line {dialect.start + 1}: the rows change their number of cells. "
            "Split the file there."
        )
    warn(f"{name}, line {odd[-1] + 1}: left out numbers at the top that make no whole row.")
    return dialect.start


def read_header(lines: Sequence[str], dialect: Dialect, name: str) -> tuple[list[Column], Dialect]:
    """The columns, and the dialect with its start put right."""
    first, last, names, units = _best_header(lines, dialect)
    reach = _REACH if last < 0 and dialect.filled > 1 else 4
    if not names and _numbers_its_columns(lines, dialect):
        last, dialect = dialect.start, replace(dialect, start=dialect.start + 1)
    elif (later := _later_header(lines, dialect, reach))[1]:
        (last, names), units = later, []
        dialect = replace(dialect, start=last + 1)
        warn(f"{name}: left out the numbers above the header on line {last + 1}.")
    dialect = replace(dialect, start=_first_row(lines, dialect, last, name))
    if last < 0:
        names = _refuse_misfit(lines, dialect, name)
    columns = []
    for title, unit, kind in zip_longest(names, units[: len(dialect.kinds)], dialect.kinds):
        title, own = split_unit(tidy(unguarded(title or "")))
        columns.append(Column(title, own or (unit or "").strip("()[] "), kind or "empty"))
    # Vicon names each device in the row above the header, over the first of its columns.
    device, devices = "", split(lines[first - 1], dialect.delimiter) if first > 0 else []
    for at, column in enumerate(columns) if devices[:1] == [""] else ():
        device = "".join(devices[at : at + 1]) or device
        if role_of(column.name) is Role.UNKNOWN and role_of(device) is Role.EMG:
            columns[at] = replace(column, hint="EMG")
    return columns, dialect
