"""Lines of text to columns. Arrow parses what is regular, and Python the few lines that are not.

Both round correctly, so a value does not depend on which of them read it.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError
from myowrist.recordings.labels import name_key
from myowrist.recordings.table import Batch, Column, Texts
from myowrist.recordings.text.cells import (
    COMMENT_MARKS,
    clock_seconds,
    kind_of,
    split,
    to_number,
    trimmed,
)
from myowrist.recordings.text.dialect import Dialect

_RETRY_LINES = 1000


def _array(cells: Any, kind: type[np.number[Any]]) -> NDArray[Any]:
    """Arrow's cells, with NaN for empty ones. Its own `to_numpy` would import pandas."""
    present, data = cells.buffers()
    span = slice(cells.offset, cells.offset + len(cells))
    values = np.frombuffer(data, kind, span.stop)[span]
    if not cells.null_count:
        return values
    bits = np.unpackbits(np.frombuffer(present, np.uint8), bitorder="little")
    return np.where(bits[span], values, np.nan)


def coded(cells: Sequence[str]) -> Texts:
    codes: dict[str, int] = {}
    coded = [codes.setdefault(cell, len(codes)) for cell in cells]
    return Texts(list(codes), np.array(coded, np.int64))


def _joined(batches: Sequence[Batch]) -> Batch:
    first, lines = batches[0], [np.asarray(batch.lines, np.int64) for batch in batches]
    starts = np.cumsum([0, *map(len, lines)]).tolist()
    breaks = [start + row for start, x in zip(starts, batches, strict=False) for row in x.breaks]
    numbers = {at: np.concatenate([batch.numbers[at] for batch in batches]) for at in first.numbers}
    texts = {}
    for at in first.texts:
        words: list[str] = []
        codes = []
        for batch in batches:
            codes.append(batch.texts[at].codes + len(words))
            words += batch.texts[at].words
        texts[at] = Texts(words, np.concatenate(codes))
    return Batch(numbers, texts, np.concatenate(lines), breaks)


@dataclass
class RowParser:
    name: str
    dialect: Dialect
    columns: list[Column]
    numbers: list[int]
    texts: list[int]
    timed: bool  # an index or a time is among the numbers
    _messages: list[int] = field(default_factory=list)

    def parse(self, text: str, first_line: int) -> Batch:
        """The rows of whole lines of text."""
        if self.dialect.delimiter == " " and any(s in text for s in ("  ", "\t", "\n ", " \n")):
            text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
        if batch := self._regular(text, first_line):
            return batch
        lines = text.split("\n")[:-1]
        batches = []
        for at in range(0, len(lines) or 1, _RETRY_LINES):
            some = lines[at : at + _RETRY_LINES]
            batch = self._regular("\n".join(some) + "\n", first_line + at)
            batches.append(batch or self._irregular(some, first_line + at))
        return _joined(batches)

    def _regular(self, text: str, first_line: int) -> Batch | None:
        import pyarrow as pa
        from pyarrow import csv

        dialect = self.dialect
        # Rows may stop short of a last column of text that the header names.
        absent = [at for at in self.texts if at >= len(dialect.kinds)]
        wanted = sorted({*self.numbers, *self.texts} - {*absent})
        # Numbers under a trailing separator mean two lines run together.
        spare = [at for at, kind in enumerate(dialect.kinds) if at >= len(self.columns)]
        if dialect.thousands == "." or wanted[-1] >= len(dialect.kinds):
            return None
        if dialect.delimiter != " " and '"' in text and dialect.delimiter + ' "' in text:
            return None
        clocks = [at for at in self.numbers if dialect.kinds[at] == "clock"]
        coding = pa.dictionary(pa.int32(), pa.string())
        types = {str(at): coding if at in self.texts + clocks else pa.float64() for at in wanted}
        types |= {str(at): pa.null() for at in spare}
        raw, names = text.encode(), [str(at) for at in range(len(dialect.kinds))]
        reading = csv.ReadOptions(use_threads=False, block_size=len(raw) + 1, column_names=names)
        converting = csv.ConvertOptions(
            column_types=types,
            include_columns=list(types),
            null_values=["", " "],
            decimal_point="." if dialect.thousands else dialect.decimal,
        )
        try:
            parsing = csv.ParseOptions(delimiter=dialect.delimiter)
            table = csv.read_csv(pa.BufferReader(raw), reading, parsing, converting)
        except pa.ArrowInvalid:
            return None
        batch = Batch({}, {}, range(first_line, first_line + table.num_rows))
        newlines = np.frombuffer(raw, np.uint8) == ord("\n")
        if np.count_nonzero(newlines) != table.num_rows:
            lengths = np.diff(np.flatnonzero(newlines), prepend=-1)
            batch.lines = first_line + np.flatnonzero(lengths > 1)
        plain = [table[str(at)] for at in self.numbers if at not in clocks]
        # An open quote swallows lines, and a row of empty cells may be a blank one.
        if not 0 < len(batch.lines) == table.num_rows or all(cells.null_count for cells in plain):
            return None
        numbers, texts = {}, dict.fromkeys(absent, Texts([""], np.zeros(table.num_rows, np.int64)))
        for at in wanted:
            cells = table[str(at)].chunk(0) if table[str(at)].num_chunks == 1 else None
            if cells is None:
                return None
            if at in self.texts or at in clocks:
                words = [word.strip() for word in cells.dictionary.to_pylist()]
                texts[at] = Texts(words, _array(cells.indices, np.int32).astype(np.int64))
            else:
                numbers[at] = _array(cells, np.float64)
        for at in clocks:
            words, codes = texts.pop(at)
            numbers[at] = np.array([clock_seconds(word) for word in words])[codes]
        batch.numbers, batch.texts = numbers, texts
        return batch

    def take_messages(self) -> list[int]:
        """The lines met since the last call that are no rows at all."""
        messages, self._messages = self._messages, []
        return messages

    def _irregular(self, lines: Sequence[str], first_line: int) -> Batch:
        dialect, width = self.dialect, len(self.columns)
        clocks = {at for at in self.numbers if self.columns[at].kind == "clock"}
        rows: list[list[str]] = []
        values, places, breaks = [], [], []
        for number, line in enumerate(lines, first_line):
            cells = split(line.strip("\0\x1a\ufeff"), dialect.delimiter)
            row = cells + [""] * (width - len(cells))
            # Where only other sensors' columns go on, the time shows whether rows were lost.
            if not any((row[at] for at in [0, *self.numbers]) if self.timed else cells):
                continue
            found = [
                clock_seconds(row[at]) if at in clocks else to_number(row[at], dialect.thousands)
                for at in self.numbers
            ]
            # Cells are lost, or two lines have run together. A remark may end a row.
            extra = next(filter(None, cells[width:]), "")
            misshapen = len(cells) < dialect.needed or kind_of(extra) == "number"
            if misshapen or any(map(math.isnan, found)):
                if line.lstrip(' "').startswith(COMMENT_MARKS) and not dialect.fits(line):
                    continue
                if self._is_message(cells, number):
                    self._messages.append(number)
                    breaks.append(len(rows))
                    continue
            if misshapen:
                found, row = [math.nan] * len(found), [""] * width
            values.append(found)
            rows.append(row)
            places.append(number)
        table = np.array(values, np.float64).reshape(len(rows), len(self.numbers))
        numbers = dict(zip(self.numbers, table.T, strict=True))
        texts = {at: coded([row[at] for row in rows]) for at in self.texts}
        return Batch(numbers, texts, np.array(places, np.int64), breaks)

    def _is_message(self, cells: list[str], line: int) -> bool:
        """Whether the line is words, such as a repeated header, a greeting or a total."""
        pairs = zip(cells, self.dialect.kinds, strict=False)
        due = [cell for cell, kind in pairs if kind != "text" and cell] or cells[:1]
        wordy = kind_of(due[0]) == "text" and re.search(r"[^\W\d]{3}", due[0])
        if not wordy and {*map(kind_of, due)} != {"text"}:
            return False
        keys = [name_key(cell) for cell in trimmed(cells)]
        names = [name_key(column.name) for column in self.columns]
        if keys != names and sorted(keys) == sorted(names):
            raise InputError(
                f"{self.name}, line {line}: a second header orders the columns differently. "
                "Split the file there."
            )
        # In a first column of EMG, a word such as ERR stands for a value.
        mended = self.dialect.fits(self.dialect.delimiter.join(["0", *cells[1:]]))
        return (self.timed and 0 in self.numbers) or not mended or len(cells) == 1
