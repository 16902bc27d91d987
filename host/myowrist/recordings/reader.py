"""One file of any format, as recordings in blocks with their labels and their gaps marked."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.contract import MAX_CHANNELS
from myowrist.errors import InputError, warn
from myowrist.recordings.formats.detect import open_table
from myowrist.recordings.labels.files import LabelFile
from myowrist.recordings.layout import brainflow, packed_rows
from myowrist.recordings.layout.columns import Roles
from myowrist.recordings.layout.label_columns import LabelColumns, repeated
from myowrist.recordings.layout.names import RADIANS, Role, unit_key
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request
from myowrist.recordings.table import Batch, Floats, Integers, Table
from myowrist.recordings.text.code_pages import Decoder
from myowrist.recordings.timing.gaps import Gaps, finite, require_finite
from myowrist.recordings.timing.rate import find_timing

_OTHERS_ASKED = 6


class _Layout(NamedTuple):
    class_columns: list[int]
    packing: Integers | None


class Reader:
    """Understands a file from its start. Iterate over it, once, for the blocks.

    `content` is the file's path, or a table in memory, in which a missing value is an error.
    """

    def __init__(
        self, name: str, content: Path | Table, meta: Mapping[str, str], request: Request
    ) -> None:
        self.name, self._content, self._meta = name, content, meta
        self._request = request = request.for_file(name, meta)
        self.table = self._open(request.decoder)
        self.label_file = self._label_file()
        label_column = "none" if self.label_file else request.label_column
        self.roles = roles = Roles(name, self.table.columns, request.channels, label_column)
        if not roles.numeric():
            roles.channels([])  # says why there are none
        texts = roles.textual()
        batches = self.table.batches(roles.numeric(), texts, roles.having(Role.TIME, Role.INDEX))
        first = next((batch for batch in batches if len(batch.lines)), None)
        if first is None:
            raise InputError(f"{name}: holds no whole row of samples. Record it again.")
        self._batches = chain([first], batches)
        values = {at: finite(first.numbers[at]) for at in roles.numeric()}
        roles.refuse_stacked(values, first.texts)
        if board := brainflow.recognise(self.table.columns, values):
            self._take_as(board)
        self._find_labels(replace(first, numbers=values))
        texts[:] = [at for at in texts if at == roles.label]  # later batches need no others
        roles.find_clocks(values)
        self.places = self._find_channels(values)  # readings in a row x channels
        self.channels: list[int] = self.places[0].tolist()
        self.angle = roles.angle()
        given = {"--rate": request.rate, "the manifest": float(meta.get("rate", 0))}
        self.timing = find_timing(
            self.table, roles, self.channels, values, given, request.ignore_clock, len(self.places)
        )
        rows = len(values[self.channels[0]])
        if self.angle is not None and len(values[self.angle]) != rows:
            self.angle = None
        if roles.label is not None and (count := len(first.texts[roles.label].codes)) != rows:
            warn(f"{name}: left out {roles.title(roles.label)}: {count} labels for {rows} rows.")
            roles.label = None
        self._names, self._named = roles.names(self.channels, packed=len(self.places) > 1)

    def _open(self, decoder: Decoder) -> Table:
        content = self._content
        return content if isinstance(content, Table) else open_table(content, self.name, decoder)

    def _label_file(self) -> LabelFile | None:
        if not (path := self._request.label_files.get(self._meta.get("label_file", ""))):
            return None
        request = self._request
        return LabelFile(path, self._meta["label_file"], request.label_column, request.decoder)

    def _take_as(self, board: brainflow.Board) -> None:
        roles = {0: Role.INDEX, board.time: Role.TIME}
        roles |= dict.fromkeys(range(1, board.channels + 1), Role.EMG)
        self.roles.roles = [roles.get(at, Role.OTHER) for at in range(len(self.table.columns))]
        self.table.columns[board.time] = replace(self.table.columns[board.time], unit="s")
        self.table.format = f"BrainFlow's table of {board.channels} channels; {self.table.format}"
        self.table.rates, self.table.rate_source = [board.rate] if board.rate else [], "the board"

    def _some_others(self) -> list[_Layout]:
        """What some of the data set's files of this width show, where one alone leaves it open."""
        request, width = self._request, len(self.table.columns)
        if width not in request.settled:
            seen = request.settled[width] = []
            some = np.linspace(0, len(request.others) - 1, _OTHERS_ASKED).round().astype(int)
            for at in dict.fromkeys(some.tolist()) if len(request.others) > 1 else ():
                with warnings.catch_warnings(action="ignore"), suppress(InputError):
                    name, path, meta = request.others[at]
                    other = Reader(name, path, meta, request.aside())
                    if len(other.table.columns) == width:
                        seen.append(_Layout(other.label_columns.hidden, other.packing))
        return request.settled[width]

    def _find_labels(self, first: Batch) -> None:
        self.label_columns = found = LabelColumns(self.roles, first)
        numbers, texts = found.open_questions()
        if (numbers or texts) and self._has_more_batches():
            with warnings.catch_warnings(action="ignore"):
                lively = self.roles.numeric()[:1]  # which tells rows from blank lines
                found.look_on(self._open(Decoder()).batches(sorted({*numbers, *lively}), texts, []))

        # No dead lead stays at 1 or 2, and no armband has an odd number of channels above eight.
        odd = (signals := len(self.roles.signals())) > MAX_CHANNELS and signals % 2
        classes = [
            at
            for at, value in found.constant().items()
            if (self.roles.at_edge(at) and (value != "0" or odd))
            or any(at in other.class_columns for other in self._some_others())
        ]
        self.roles.label = found.settle(classes, self._meta.get("label", ""))

    def _has_more_batches(self) -> bool:
        ahead = list(islice(self._batches, 2))
        self._batches = chain(ahead, self._batches)
        return len(ahead) > 1

    def _find_channels(self, values: Mapping[int, Floats]) -> Integers:
        likely, name = self.roles.likely(), self.name
        columns = [values[at] for at in likely if at in values]
        self.packing: Integers | None = None
        if len(columns) == len(likely) and len({*map(len, columns)}) == 1:
            first = self.table.columns[likely[0]]
            described = first.rate or first.hint or self.table.rate_source == "the board"
            if readings := self._request.readings_per_row:
                self.packing = packed_rows.stated_packing(columns, readings, name)
            elif len(likely) > MAX_CHANNELS and not described:
                others = [x.packing for x in self._some_others()]
                others = [x for x in others if x is None or x.size == len(likely)]
                self.packing = packed_rows.by_vote(packed_rows.find_packing(columns), others)
                packed_rows.tell(
                    self.packing, columns, name, bool(first.name), bool(self.roles.asked)
                )
        if self.packing is None or len(self.packing) == 1:
            return np.array([self.roles.channels(likely)])
        places = np.array(likely)[self.packing]
        chosen = self.roles.channels(reading := places[0].tolist())
        if stray := [at for at in chosen if at not in reading]:
            raise InputError(
                f"{name}: {self.roles.title(stray[0])} is not in a row's first reading. In "
                f"--channels, give numbers from 1 to {len(reading)}."
            )
        return places[:, [reading.index(at) for at in chosen]]

    def _angles(self, batch: Batch) -> Floats | None:
        if self.angle is None:
            return None
        values = np.array(finite(batch.numbers[self.angle]))
        radians = unit_key(self.table.columns[self.angle].unit) in RADIANS
        return np.degrees(values) if radians else values

    def _labels(self, batch: Batch, start: int, rows: int) -> NDArray[np.str_] | None:
        readings, rate = len(self.places), self.timing.rate
        if self.label_file:
            seconds = None
            if (clock := self.timing.seconds) and rate:
                stamps = finite(batch.numbers[clock[0]]) * clock[1]
                seconds = np.add.outer(stamps, np.arange(readings) / rate).ravel()
            texts = self.label_file.labels(start, seconds, rows, rate)
        elif self.roles.label is not None:
            texts = repeated(batch.texts[self.roles.label], readings)
        else:
            return None
        return self._request.labels(texts, self.name)

    def __iter__(self) -> Iterator[Recording]:
        gaps = Gaps(self.roles, self.table.row_word, self.timing.watches)
        start, readings = 0, len(self.places)
        for batch in self._batches:
            rows = finite(
                np.stack([batch.numbers[at] for at in self.places.ravel().tolist()], axis=1)
            )
            if isinstance(self._content, Table):
                require_finite(rows, self.name, start)
            angles = self._angles(batch)
            breaks = gaps.find(batch, rows, angles)
            samples = rows.reshape(-1, len(self.channels))
            if len(samples):
                yield Recording(
                    self.name,
                    samples,
                    self.timing.rate,
                    self._names,
                    self._named,
                    self._meta,
                    self._labels(batch, start, len(samples)),
                    None if angles is None else np.repeat(angles, readings),
                    tuple(row * readings for row in breaks if start + row),
                    start,
                )
            start += len(samples)
        gaps.finish()
        if self.label_file:
            self.label_file.finish(start, self.name)
