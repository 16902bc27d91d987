"""Where the rows of numbers start in a text file, and what shape they have."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from myowrist.errors import InputError, warn
from myowrist.recordings import limits
from myowrist.recordings.table import Kind
from myowrist.recordings.text.cells import COMMENT_MARKS, DELIMITERS, kind_of, split, thousands_mark

_HUNDREDS = re.compile(r'(?:[;\t ]|",)-?\d{3}(?![\d.]|,\d)')
Rows = Sequence[list[str]]


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    kinds: tuple[Kind, ...]  # of the cells of a usual row, empty ones at its end included
    needed: int  # a row with fewer cells has lost some
    start: int = 0  # the first row's line, from 0
    decimal: str = "."
    thousands: str = ""

    @property
    def filled(self) -> int:
        """The columns up to the last one that holds anything."""
        return max(at for at, kind in enumerate(self.kinds) if kind != "empty") + 1

    def fits(self, line: str) -> bool:
        kinds = [kind_of(cell) for cell in split(line, self.delimiter)[: len(self.kinds)]]
        pairs = list(zip(self.kinds, kinds, strict=False))
        return (
            len(kinds) >= self.needed
            and ("number", "number") in pairs
            and ("number", "text") not in pairs
            and ("clock", "text") not in pairs
            and pairs[0] != ("empty", "text")
            and bool(re.search(r"\w", line))  # dashes alone are a row of units
        )


def spread(lines: Sequence[str], count: int) -> list[str]:
    """About `count` lines with content, from all over."""
    step = len(lines) // count | 1  # odd, as every other line may be blank
    return [line for line in lines[::step] if line.strip(' \t,;|"')]


def sample_of(lines: Sequence[str]) -> list[str]:
    """Lines that are most likely rows, whatever stands above them."""
    end = len(lines)
    while end and not lines[end - 1].strip(' \t,;|"'):
        end -= 1
    sample = spread(lines[end // 2 : end], 8) + spread(lines[max(0, end - 6) : end], 8)
    return [line for line in sample if not line.startswith(COMMENT_MARKS)] or sample


def _share_of_numbers(sample: Sequence[str], delimiter: str) -> float:
    total = 0.0
    for line in sample:
        cells = split(line, delimiter)[: limits.COLUMNS]
        kinds = Counter(kind_of(cell) for cell in cells if cell)
        if kinds["number"]:
            total += 1 - kinds["text"] / kinds.total()
    return total


def find_delimiter(lines: Sequence[str], sample: Sequence[str], name: str) -> str:
    for line in lines[:3]:
        stated = re.match(r'"?sep=(\\t|[\t;,| ])', line, re.IGNORECASE)
        if stated and _share_of_numbers(sample, stated[1].replace("\\t", "\t")):
            return stated[1].replace("\\t", "\t")
    present = [mark for mark in DELIMITERS if sum(mark in x for x in sample) * 3 > len(sample)]
    if " " in present and any(re.search(r"[^\W\d][,;]-?\d", line) for line in sample[-3:]):
        present.remove(" ")  # or `1 N,2 N` would be the number 1 and two words
    if len(present) > 1:
        # Spaces also stand inside dates and labels, so they must do clearly better.
        present.sort(key=lambda mark: -_share_of_numbers(sample, mark) * (1 - 0.1 * (mark == " ")))
    if not present or not _share_of_numbers(sample, present[0]):
        return "\t"
    if present[0] == "," and all(re.fullmatch(r'"?-?\d+(,\d+(E-?\d+)?)?"?', x) for x in sample):
        return _comma_or_decimal(lines, name)
    # `-0,05` is not the whole numbers -0 and 05.
    found = re.search(r"(?m)(?:^|,)(-0,0\d+)", "\n".join(lines[-100:]))
    if found and present[0] == "," and not any("." in line or '"' in line for line in sample):
        raise InputError(
            f"{name}: has commas both between and inside numbers, as in {found[1]!r}. "
            "Save it with semicolons between the cells."
        )
    return present[0]


def _comma_or_decimal(lines: Sequence[str], name: str) -> str:
    """`12,5` on each line is two columns, or one with a decimal comma."""
    rows = [at for at, line in enumerate(lines) if re.match(r'"?-?\d+,\d', line)]
    if not rows or any(re.fullmatch(r"-?\d+,-\d+", lines[at]) for at in rows):
        return ","
    above = [line for line in lines[: rows[0]] if re.search(r"[^\W\d]", line)]
    above = [line for line in above if not line.startswith(COMMENT_MARKS)]
    if any("," in line for line in above[-2:]):
        return ","
    if any(re.match(r'"|-0,|-?(0|[1-9]\d*),0\d', lines[at]) for at in rows):
        return "\t"
    if above and len(above[-1].split()) == 1:
        raise InputError(
            f"{name}, line {rows[0] + 1}: {lines[rows[0]]!r} may be two columns or one number with "
            "a decimal comma. Start the file with the line `sep=,` for two, or `sep=;` for one."
        )
    return ","


def _shape(rows: Rows, delimiter: str) -> Dialect | None:
    shapes = [[kind_of(cell) for cell in row] for row in rows]
    weights: Counter[int] = Counter()
    for shape in shapes:
        if "number" in shape:
            weights[len(shape)] += 1 + ("text" not in shape)
    if not weights:
        return None
    width = max(weights, key=lambda width: (weights[width], width))
    usual = [shape for shape in shapes if len(shape) == width and "number" in shape]
    kinds: list[Kind] = []
    needed = 0
    for at, column in enumerate(zip(*usual, strict=True)):
        found = Counter(kind for kind in column if kind != "empty")
        kinds.append(max(found, key=lambda k: (found[k], k == "number"), default="empty"))
        if found["number"] > 0.7 * len(usual):
            needed = at + 1
    return Dialect(delimiter, tuple(kinds), needed) if "number" in kinds else None


def _with_marks(dialect: Dialect, lines: Sequence[str], rows: Rows, name: str) -> Dialect:
    """Adds the decimal and thousands marks."""
    cells = [cell for row in rows for cell in row if not cell.isdigit() and len(cell) < 100]
    marked = [cell for cell in cells if re.fullmatch(r"[-+\u2212]?[\d.,]*[.,][\d.,eE+-]*", cell)]
    commas = sum("," in cell for cell in marked)
    dialect = replace(dialect, decimal="," if commas > len(marked) / 2 else ".")
    if marked and not commas and not all(re.fullmatch(r"-?[1-9]\d*(\.\d{3})+", c) for c in marked):
        return dialect
    # Whole numbers so far, or marks that may group thousands: look at the lines that have one.
    text = "\n".join(lines)
    if "." not in text and ('"' if dialect.delimiter == "," else ",") not in text:
        return dialect
    mark = re.compile(r'\d\.\d|\d,\d+"' if dialect.delimiter == "," else r"\d[.,]\d")
    more = spread(lines, 60) + spread([line for line in lines if mark.search(line)], 60)
    more += spread([line for line in lines if _HUNDREDS.search(line)], 60) if marked else []
    rows = [split(line, dialect.delimiter) for line in more]
    thousands, doubt = thousands_mark([row for row in rows if len(row) == len(dialect.kinds)])
    # Semicolons go with decimal commas, and commas with decimal points.
    if {",": ",", ";": "."}.get(dialect.delimiter, "none") in doubt:
        warn(
            f"{name}: read {doubt!r} as a number with three decimals. If the mark groups "
            "thousands, save the file without it."
        )
    return replace(dialect, thousands=thousands)


def _with_words(dialect: Dialect, lines: Sequence[str]) -> Dialect:
    """A column of labels may open with a long run of 0 or NULL. Its later words make it text."""
    rows = [split(line, dialect.delimiter) for line in spread(lines, 100)]
    rows = [row for row in rows if len(row) == len(dialect.kinds)]
    kinds = list(dialect.kinds)
    rows = [row for row in rows if "number" in map(kind_of, row)]  # and not a message
    for at, column in enumerate(zip(*rows, strict=True)):
        words = [cell for cell in column[1:] if kind_of(cell) == "text"]
        if kinds[at] == "number" and words[1:] and len({*column} - {*words}) <= 2 < len(rows) / 10:
            kinds[at] = "text"
    return replace(dialect, kinds=tuple(kinds)) if "number" in kinds else dialect


def find_dialect(lines: Sequence[str], name: str) -> Dialect:
    """The dialect of a file that starts with these lines."""
    head = lines[: limits.LINES_ABOVE_DATA + 100]
    sample = sample_of(head)
    delimiter = find_delimiter(head, sample, name)
    rows = [split(line, delimiter) for line in sample]
    if max(map(len, rows), default=0) > limits.COLUMNS:
        raise InputError(
            f"{name}: has more than the limit of {limits.COLUMNS} columns. "
            "Save it with a row for each sample and a column for each channel."
        )
    dialect = _shape(rows, delimiter)
    columns = zip_longest(*rows, fillvalue="")
    if dialect and any(0 < sum(kind_of(x) == "number" for x in {*cells}) <= 2 for cells in columns):
        dialect = _with_words(dialect, lines)
    fitting = [*islice((at for at, line in enumerate(head) if dialect and dialect.fits(line)), 2)]
    if dialect is None or not fitting:
        cause = f"no rows of numbers in its first {len(head)} lines" if sample else "no content"
        raise InputError(
            f"{name}: has {cause}. A recording has a row of numbers for each sample, "
            "and a manifest has a `file` column."
        )
    # A spreadsheet pads a lone number, such as Vicon's rate, to the width of the table.
    lone = re.fullmatch(r"[\d.]+[,;\t]{2,}", head[fitting[0]]) and fitting[-1] > fitting[0] + 1
    start = fitting[-1 if lone else 0]
    # A column may be filled only near the top, as where sensors run at different rates.
    if "empty" in dialect.kinds:
        top = [split(line, delimiter) for line in head[start : start + 5] if dialect.fits(line)]
        found = [next(filter(None, cells), "") for cells in zip_longest(*top, fillvalue="")]
        pairs = zip(dialect.kinds, found + [""] * len(dialect.kinds), strict=False)
        dialect = replace(dialect, kinds=tuple(kind_of(c) if k == "empty" else k for k, c in pairs))
    return _with_marks(replace(dialect, start=start), lines[start:], rows, name)
