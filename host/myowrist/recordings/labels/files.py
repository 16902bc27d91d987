"""Labels from a second file: one for each row of the recording, or the times of the cues."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError, require, warn
from myowrist.recordings.formats import arrays
from myowrist.recordings.formats.workbook import sheet_text
from myowrist.recordings.labels import name_key
from myowrist.recordings.layout import names
from myowrist.recordings.layout.names import Role, role_of, split_unit, words_of
from myowrist.recordings.table import Floats, Texts, finite
from myowrist.recordings.text.cells import clock_seconds, kind_of, split, to_number, trimmed
from myowrist.recordings.text.code_pages import Decoder
from myowrist.recordings.text.decoding import read_text, refusing
from myowrist.recordings.text.rows import coded

Cells = list[str]
_WORDS = {
    "end": {"end", "stop", "offset", "to"},
    "duration": {"duration", "length"},
    "start": {"start", "onset", "begin", "from", "latency"},
    "label": {"type", "cue", "marker", "event", "annotation", "description", "name", "activity"},
}
_IN_SAMPLES = {"sample", "samples", "row", "rows", "index", "idx"}
_UNITS = "Times are seconds, unless their column is headed `start (ms)` or `start (samples)`."
_FORMS = "Give one label on each line, or the columns `start (s)`, `end (s)` and `label`."


def _kind(title: str) -> str:
    role, words = role_of(*split_unit(title)), {*words_of(title)}
    kind = next((kind for kind, known in _WORDS.items() if words & known), "")
    timed = role is Role.TIME or words & _IN_SAMPLES
    return "label" if role is Role.LABEL else kind or ("start" if timed else "")


def _text_columns(text: str) -> tuple[Cells, list[Cells]]:
    lines = text.rstrip().split("\n")
    remarks = [line.lstrip("# ") for line in lines if line.startswith("# ")]
    lines = [line for line in lines if not line.startswith(("# ", "sep="))]
    last = lines[-1] if lines else ""
    spaced = re.match(r"\s*[\d.:]+ +\S", last)
    mark = next((m for m in (";", ",\t", "\t", ",") if m in last), " " if spaced else "\t")[0]
    rows = {line: trimmed(split(line, mark)) for line in {*lines}}
    width = max(map(len, rows.values()), default=0)
    # An empty line is a row without a label, or just spacing among cues.
    table = [rows[line] for line in lines if rows[line] or width == 1]
    if len(table) == 1 and width > 3:  # a label for each row, saved as one line
        table, width = [[cell] for cell in table[0]], 1
        lines = [row[0] for row in table]
    if width == 1:
        once = Counter(lines)[lines[0]] == 1 and table[0] and kind_of(table[0][0]) == "text"
        first = int(bool(once and table[1:]))
    else:
        timed = (at for at, row in enumerate(table) if {*map(kind_of, row)} & {"number", "clock"})
        first = next(timed, 1) + (table[:1] == [["", "0"]])  # as pandas heads a series
    above = [split(line, mark) for line in remarks] + table[:first]
    titles = max(above[::-1], key=lambda row: sum(map(bool, map(_kind, row))), default=[])
    if above and above[-1] is not titles and any(map(names.is_unit, above[-1])):
        titles = [f"{a} ({b})" if b else a for a, b in zip_longest(titles, above[-1], fillvalue="")]
    columns = [list(column) for column in zip_longest(*table[first:], fillvalue="")]
    if len(titles) > len(columns) > 0 and titles in table:
        columns += [[""] * len(columns[0])] * (len(titles) - len(columns))
    return titles if len(titles) == len(columns) else [""] * len(columns), columns


def _array_columns(path: Path, name: str) -> tuple[Cells, list[Cells]]:
    variables: dict[str, NDArray[Any]]
    if path.suffix.lower() == ".mat":
        variables = {k: x for k, x in arrays.flattened(arrays.load_mat(path, name)) if x.size > 1}
    else:
        with refusing(name, "a NumPy array", "Save numbers or plain strings with numpy.save."):
            array = np.load(path, allow_pickle=False)
            variables = {key: array[key] for key in array.dtype.names or ()} or {"": array}
    titles, columns = [], []
    for key, array in variables.items():
        require(array.ndim in (1, 2), f"{name}: holds the shape {array.shape}. {_FORMS}")
        for line in [array.ravel()] if array.size == max(array.shape) else array.T[:4]:
            words, codes = arrays.as_texts(line)
            titles.append(key if line.size == array.size else "")
            columns.append([words[code] for code in codes.tolist()])
    return titles, columns


def _times(cells: Sequence[str]) -> Floats:
    return finite(np.array([clock_seconds(x) if ":" in x else to_number(x) for x in cells]))


def _are_spans(starts: Sequence[str], ends: Sequence[str]) -> bool:
    """Whether these are cues: each ends after it starts, and before the next one starts."""
    first, last = _times(starts), _times(ends)
    return bool((first < last).all() and (last[:-1] <= first[1:]).all())


class LabelFile:
    """Hands out the labels of a recording's rows, block by block."""

    def __init__(self, path: Path, name: str, column: str | None, decoder: Decoder) -> None:
        self.name, suffix = name, path.suffix.lower()
        if suffix in (".npy", ".mat"):
            titles, columns = _array_columns(path, name)
        else:
            text = sheet_text(path) if suffix == ".xlsx" else read_text(path, decoder)
            titles, columns = _text_columns(text)
        require(columns, f"{name}: holds no labels. {_FORMS}")
        kinds = [*map(_kind, titles)]
        label = self._label_column(titles, columns, kinds, column)
        others = [at for at in range(len(columns)) if at != label]
        found = {kinds[at]: at for at in reversed(others)}
        if not any(titles):
            found = dict(zip(("start", "end"), others, strict=False))
        if "start" in found and "end" in found and any(titles):  # as when listed by movement
            order = np.argsort(_times(columns[found["start"]]), kind="stable").tolist()
            columns = [[column[at] for at in order] for column in columns]
        self._texts = coded([*columns[label], ""])  # the last is for rows outside every cue
        self._starts: Floats | None = None
        self._reached = 0.0  # how far the recording went, in the cues' terms
        self._origin: float | None = None
        if "start" in found:
            self._read_cues(titles, columns, found)

    def _label_column(
        self, titles: Cells, columns: list[Cells], kinds: Cells, word: str | None
    ) -> int:
        if word:
            keys = [*map(name_key, titles), *(str(n + 1) for n in range(len(titles)))]
            require(name_key(word) in keys, f"{self.name}: has no column {word!r} of labels.")
            return keys.index(name_key(word)) % len(titles)
        plain = [at for at, title in enumerate(titles) if role_of(title) is Role.LABEL]
        wordy = [at for at, cells in enumerate(columns) if "text" in map(kind_of, {*cells})]
        free = [at for at, kind in enumerate(kinds) if kind in ("", "label") and titles[at]]
        found = plain or [at for at in free if kinds[at]] or wordy or free
        if len(found) > 1 and {name_key(titles[at]) for at in found} != {"stimulus", "restimulus"}:
            listed = " or ".join(titles[at] or str(at + 1) for at in found)
            raise InputError(f"{self.name}: {listed} could be the label. Give --label-column.")
        if found:
            return min(found, key=lambda at: titles[at])
        require(not any(titles), f"{self.name}: has no column of labels. {_FORMS}")
        if len(columns) == 2:
            return int((np.diff(_times(columns[0]), prepend=-np.inf) >= 0).all())  # not the times
        require(len(columns) < 4, f"{self.name}: has {len(columns)} unnamed columns. {_FORMS}")
        first = len(columns) == 3 and _are_spans(*columns[1:]) and not _are_spans(*columns[:2])
        return 0 if first else len(columns) - 1

    def _read_cues(self, titles: Cells, columns: list[Cells], found: dict[str, int]) -> None:
        title = titles[found["start"]]
        cells = columns[found["start"]]
        starts = _times(cells)
        steps = np.diff(starts)
        for at in np.flatnonzero(~(np.diff(starts, prepend=-np.inf) >= 0))[:1].tolist():
            raise InputError(
                f"{self.name}: its times must be numbers in rising order, and number {at + 1} is "
                f"{cells[at][:40]!r}. {_FORMS}"
            )
        dense = np.count_nonzero(np.diff(self._texts.codes)) < len(starts) / 5
        self._in_samples = bool({*words_of(title)} & _IN_SAMPLES)
        unit = names.seconds_per_unit(*split_unit(title))
        if dense and (steps == 1).all() and not unit:
            return  # a row's number beside each label
        ends = np.r_[starts[1:], starts[-1] + np.median(steps) if dense else np.inf]
        if (at := found.get("end", found.get("duration"))) is not None:
            own = names.seconds_per_unit(*split_unit(titles[at]))
            given = _times(columns[at]) * (own / (unit or 1) if own else 1)
            plain = [kind_of(cell) != "text" for cell in columns[at]]
            require(all(plain), f"{self.name}: the cues' ends must be numbers. {_FORMS}")
            lasting = "end" not in found or (not any(titles) and (given < starts).any())
            given = given + starts * lasting
            require(not (given < starts).any(), f"{self.name}: a cue ends before it starts.")
            ends = np.where(given > starts, given, ends)  # a mere instant holds until the next
        scale = 1 if self._in_samples else unit or 1
        self._starts, self._ends = starts * scale, ends * scale

    def labels(self, start: int, seconds: Floats | None, rows: int, rate: float | None) -> Texts:
        """The labels of `rows` rows from `start` on. `seconds` are their times, if known."""
        words, codes = self._texts
        numbers = np.arange(start, start + rows)
        if self._starts is None:
            return Texts(words, codes[np.minimum(numbers, len(codes) - 1)])
        if self._in_samples:
            times = numbers + 0.5
        elif not rate:
            raise InputError(f"{self.name}: has times, so the recording needs a rate. Give --rate.")
        else:
            times = numbers / rate if seconds is None else seconds - self._start_of(seconds)
            times = times + 0.25 / rate  # so that rounding moves no row across a cue
        self._reached = float(np.nanmax(times, initial=self._reached))
        cue = np.searchsorted(self._starts, times, "right") - 1
        return Texts(words, codes[np.where((cue >= 0) & (times < self._ends[cue]), cue, -1)])

    def _start_of(self, seconds: Floats) -> float:
        """Cues are read on the recording's clock, unless they are too early to be on it."""
        if self._origin is None and self._starts is not None:
            first, cue = float(np.nanmin(seconds[:100])), self._starts[0]
            self._origin = first if cue < min(first - 0.1, first / 2) else 0.0
            if 0.1 < first < 10_000:
                told = "from its first row" if self._origin else "on that clock"
                warn(f"{self.name}: the recording starts at {first:g} s; read the cues {told}.")
        return self._origin or 0.0

    def finish(self, rows: int, recording: str) -> None:
        if self._starts is None:
            count = len(self._texts.codes) - 1
            problem = f"{self.name}: has {count} labels, but {recording} has {rows} rows."
            require(count == rows, f"{problem} {_FORMS}")
        elif beyond := np.count_nonzero(self._starts > self._reached + 1e-9):
            problem = f"{self.name}: {beyond} of its {len(self._starts)} cues come after the end of"
            require(beyond < len(self._starts) / 2, f"{problem} {recording}. {_UNITS}")
            warn(f"{problem} {recording}.")
        elif 10 * self._reached < self._ends[-1] < np.inf:
            warn(f"{self.name}: its last cue ends long after {recording} does. {_UNITS}")
