"""Rows with two kinds of separator, such as a time stamp, a tab, and then values with commas.

`495,607` may be two values or one number. In one number the digits after the mark run through all
their values, so a tenth of them start with 0. Two values never do.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from myowrist.errors import InputError
from myowrist.recordings.text.cells import COMMENT_MARKS, DELIMITERS, kind_of, split, trimmed
from myowrist.recordings.text.dialect import find_delimiter, sample_of, spread

Parts = list[list[str]]  # of each row's cell


def _lists(lines: Sequence[str], outer: str, inner: str) -> dict[int, tuple[list[str], Parts]]:
    """The columns in which `inner` splits nearly every cell into equally many parts."""
    rows = [split(line, outer) for line in lines if not line.startswith(COMMENT_MARKS)]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    found = {}
    for at, cells in enumerate(zip(*(row for row in rows if len(row) == width), strict=True)):
        parts = [trimmed(split(cell, inner)) for cell in cells]
        count, share = Counter(map(len, parts)).most_common(1)[0]
        alike = [row for row in parts if len(row) == count]
        if count > 1 and share >= 0.9 * len(parts) and "number" in map(kind_of, alike[-1]):
            found[at] = [c for c, row in zip(cells, parts, strict=True) if len(row) == count], alike
    return found


def _is_one_number(parts: Parts) -> bool | None:
    """Whether the digits show one number, or several; None if they show neither."""
    firsts, lasts = [row[0] for row in parts], [row[-1] for row in parts]
    if any(re.match(r"-?0\d", first) for first in firsts):
        return False
    small = len({*firsts}) <= 3 and all(len(first.lstrip("+-")) <= 1 for first in firsts)
    if small or "-0" in firsts or not all(map(str.isdigit, lasts)):
        return True
    zeros = sum(bool(re.match(r"0\d", last)) for last in lasts) / len(lasts)
    if len(parts[0]) == 2:
        tenths = all(len(last) == 1 or last.endswith("5") for last in lasts)
        if zeros or tenths:
            return True
    elif zeros:
        return True if len({*firsts}) < 4 or 0.02 < zeros < 0.3 else None
    varied = any(len({*place}) >= 4 for place in list(zip(*parts, strict=True))[:-1])
    return False if varied and len(parts) >= (100 if len(parts[0]) == 2 else 40) else None


def _holds_values(lines: Sequence[str], outer: str, inner: str, name: str) -> bool:
    if not _lists(sample_of(lines), outer, inner):
        return False
    body = lines[len(lines) // 10 :]
    columns = _lists(spread(body, 200), outer, inner)
    verdicts = []
    for at, (cells, parts) in columns.items():
        if "text" in map(kind_of, parts[-1]):
            # Beside a word, a number is a value if it moves as a signal does, and else a label's.
            near = _lists(body[len(body) // 2 :][:50], outer, inner).get(at, ([], []))[0]
            if sum(a != b for a, b in pairwise(near)) > max(5, len(near) / 3):
                return True
        elif sum(kind_of(cell) == "text" for cell in cells) > len(cells) / 20:
            return True
        elif kind_of(cells[-1]) == "number":
            verdicts.append((_is_one_number(parts), cells[-1], len(parts[-1])))
    stated = any(line.lower().lstrip('"').startswith("sep=") for line in lines[:3])
    if stated or not verdicts or any(verdict for verdict, _, _ in verdicts):
        return False
    if any(verdict is False for verdict, _, _ in verdicts):
        return True
    (_, cell, count), width = verdicts[0], len(trimmed(split(sample_of(lines)[0], outer)))
    titles = [line for line in lines[:50] if re.search(r"[^\W\d]", line)]
    counts = [len(re.split(f"[{outer}{inner}]", line)) for line in titles if inner in line]
    if width + count - 1 in counts:
        return inner != " "
    named = any(len(trimmed(split(line, outer))) == width for line in titles)
    if count == 2 and (named or len(verdicts) > 1):
        return False
    marks = DELIMITERS.get(inner, "points")
    shown = outer.replace("\t", "\\t")
    raise InputError(
        f"{name}: {cell!r} may be one number, or {count} values with {marks} between "
        f"them. For {count} values, use {DELIMITERS[outer]} throughout. For one number, start the "
        f"file with the line `sep={shown}`."
    )


def with_one_separator(lines: Sequence[str], name: str) -> Callable[[str], str] | None:
    """Where rows have a second kind of separator, a function that turns it into the first."""
    sample = sample_of(lines)
    marks = [mark for mark in DELIMITERS if sum(mark in x for x in sample) > 0.8 * len(sample)]
    quoted = any('"' in line for line in sample)
    marks += ["."] * all(re.search(r"\d\.\d{3}\.\d{3}", line) for line in sample or [""])
    if len(marks) + quoted < 2:
        return None
    outer = find_delimiter(lines, sample, name)
    outer = outer if outer in marks or not marks else marks[0]  # where no cell is one number
    inner = [m for m in marks if (quoted or m != outer) and _holds_values(lines, outer, m, name)]
    if not inner:
        return None
    # A space counts only before a number, as it also stands in dates and in labels.
    spaces = rf"(?<![\s{outer}{''.join(inner)}]) +(?=[-+.]?\d)(?!\d+:)"
    others = "|".join(spaces if m == " " else re.escape(m) for m in inner)
    between = re.compile(rf"(:\d\d(?:\.\d+|,\d{{3}}(?=[\t ;])))|{others}")  # but for a stamp's own
    return lambda text: between.sub(
        lambda found: found[1] or outer, text.replace('"', "") if outer in inner else text
    )
