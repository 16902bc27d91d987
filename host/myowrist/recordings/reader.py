"""Reads a file by its layout, as recordings in blocks with their labels and their gaps marked."""

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import warn
from myowrist.recordings.checks import require_finite
from myowrist.recordings.labels.files import LabelFile
from myowrist.recordings.layout.guess import guess_layout
from myowrist.recordings.layout.layout import Layout
from myowrist.recordings.layout.names import RADIANS, unit_key
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request
from myowrist.recordings.table import Batch, Floats, Notices, Table, Texts, finite

_REMEMBERED = 1000  # stamps of the batch before, against which the next ones are judged
_MISSING = "a gap: values are missing or unreadable", "the angle is missing"


class _Gaps:
    """Finds a file's gaps batch by batch, and tells the user their lines."""

    def __init__(self, name: str, layout: Layout) -> None:
        self._name, self._clocks, self._word = name, layout.timing.watched, layout.row_word
        notices = partial(Notices, name, layout.row_word)
        names = {at: layout.columns[at].name for at in self._clocks}
        self._jumps = {at: notices(f"a gap: {title} jumps") for at, title in names.items()}
        self._missing = [notices(fault) for fault in _MISSING]
        self._stamps = dict.fromkeys(self._clocks, np.empty(0))
        self._was_missing = [False, False]
        self._interrupted = self._pace_changed = False

    def find(self, batch: Batch, samples: Floats, angles: Floats | None) -> list[int]:
        """The batch's rows that do not follow on from the row before."""
        breaks = {*batch.breaks, *([0] if self._interrupted else [])}
        self._interrupted = len(samples) in breaks
        if not len(samples):
            return []
        for at, clock in self._clocks.items():
            stamps = np.r_[self._stamps[at], finite(batch.numbers[at])]
            gaps = clock.gaps(stamps)
            rows = sorted({*(gaps - len(self._stamps[at])).tolist()} - breaks)
            rows = [row for row in rows if row >= 0]
            self._jumps[at].add([batch.lines[row] for row in rows])
            self._stamps[at] = stamps[-_REMEMBERED:]
            breaks.update(rows)
            if not self._pace_changed and clock.changes_pace(stamps, gaps):
                self._pace_changed = True
                warn(
                    f"{self._name}: the rate changes between {self._word}s {batch.lines[0]} and "
                    f"{batch.lines[-1]}. Split the file where it does."
                )
        for at, values in enumerate([samples] if angles is None else [samples, angles[:, None]]):
            if self._was_missing[at] or np.isnan(values.sum()):
                bad = np.r_[self._was_missing[at], np.isnan(values.sum(axis=1))]
                begins = np.flatnonzero(bad[1:] & ~bad[:-1]).tolist()
                self._missing[at].add([batch.lines[row] for row in begins])
                self._was_missing[at] = bool(bad[-1])
        return sorted(breaks - {len(samples)})

    def finish(self) -> None:
        for notices in (*self._missing, *self._jumps.values()):
            notices.finish()


class Reader:
    """Iterate over it, once, for the blocks.

    `content` is the file's path, or a table in memory, in which a missing value is an error.
    """

    def __init__(
        self, name: str, content: Path | Table, meta: Mapping[str, str], request: Request
    ) -> None:
        self._name, self._meta, self._in_memory = name, meta, isinstance(content, Table)
        self._request = request = request.for_file(name, meta)
        self.layout, self._batches = guess_layout(name, content, meta, request)
        self._label_file = None
        if path := request.label_files.get(listed := meta.get("label_file", "")):
            self._label_file = LabelFile(path, listed, request.label_column, request.decoder)

    def _angles(self, batch: Batch) -> Floats | None:
        if (at := self.layout.angle) is None:
            return None
        values = np.array(finite(batch.numbers[at]))
        radians = unit_key(self.layout.columns[at].unit) in RADIANS
        return np.degrees(values) if radians else values

    def _labels(self, batch: Batch, start: int, rows: int) -> NDArray[np.str_] | None:
        readings, timing = len(self.layout.places), self.layout.timing
        if self._label_file:
            seconds = None
            if timing.seconds and timing.rate:
                stamps = finite(batch.numbers[timing.seconds[0]]) * timing.seconds[1]
                seconds = np.add.outer(stamps, np.arange(readings) / timing.rate).ravel()
            texts = self._label_file.labels(start, seconds, rows, timing.rate)
        elif self.layout.label is not None:
            words, codes = batch.texts[self.layout.label]
            texts = Texts(words, np.repeat(codes, readings))
        else:
            return None
        return self._request.labels(texts, self._name)

    def __iter__(self) -> Iterator[Recording]:
        layout, start = self.layout, 0
        gaps, (readings, channels) = _Gaps(self._name, layout), layout.places.shape
        for batch in self._batches:
            columns = [batch.numbers[at] for at in layout.places.ravel().tolist()]
            rows, angles = finite(np.stack(columns, axis=1)), self._angles(batch)
            if self._in_memory:
                require_finite(rows, self._name, start)
            breaks = gaps.find(batch, rows, angles)
            if len(samples := rows.reshape(-1, channels)):
                yield Recording(
                    self._name,
                    samples,
                    layout.timing.rate,
                    layout.names,
                    layout.named,
                    self._meta,
                    self._labels(batch, start, len(samples)),
                    None if angles is None else np.repeat(angles, readings),
                    tuple(row * readings for row in breaks if start + row),
                    start,
                )
            start += len(samples)
        gaps.finish()
        if self._label_file:
            self._label_file.finish(start, self._name)
