"""What the reader understood of one file, and how good each channel is."""

import math
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Unpack

import numpy as np

from myowrist.errors import InputError, MyowristWarning, warn
from myowrist.files import StrPath, readable
from myowrist.recordings.datasets.manifest import read_manifest
from myowrist.recordings.inspection.plot import Sketch, check_plot_path
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.layout.guess import Layout
from myowrist.recordings.quality import FEWEST_SAMPLES, Fault, judge_channel, judge_envelope
from myowrist.recordings.reader import Reader
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request, make_request
from myowrist.recordings.signal_kind import (
    Measures,
    Signal,
    as_signal,
    decide_signal,
    measure,
    stated_signal,
)
from myowrist.recordings.sources import lists_recordings, manifest_in
from myowrist.selection import Names, Reading

_FOLDERS_UP = 4
_KEPT_ROWS = 5000
OVERRULE = "If that is wrong: --channels, --label-column, --rate, --ignore-clock or --signal."


@dataclass
class ChannelReport:
    name: str
    unit: str  # "" where the file gives none
    first: float | None  # None where the first row lacks it
    faults: list[Fault] = field(default_factory=list)


@dataclass
class Inspection:
    name: str
    format: str
    rate: float | None
    rate_source: str
    samples: int = 0
    channels: list[ChannelReport] = field(default_factory=list)
    other_columns: dict[str, list[str]] = field(default_factory=dict)  # by what they are
    notes: list[str] = field(default_factory=list)  # the reader's warnings
    class_rows: Counter[str] = field(default_factory=Counter)  # the samples of each label
    signal: Signal = "raw"

    def warnings(self) -> list[str]:
        """The reader's warnings, then each fault with the channels that have it."""
        having: dict[str, list[str]] = {}
        for channel in self.channels:
            for fault in channel.faults:
                having.setdefault(fault.message, []).append(channel.name)
        return self.notes + [f"{listing(names)}: {text}" for text, names in having.items()]

    @property
    def classes(self) -> dict[str, float | None]:
        """The seconds of each label, or None without a rate. "" stands for rows without one."""
        rate = self.rate
        return {x: round(rows / rate, 3) if rate else None for x, rows in self.class_rows.items()}

    def to_json(self) -> dict[str, object]:
        classes = {label: seconds for label, seconds in self.classes.items() if label}
        return {
            "rate": self.rate,
            "samples": self.samples,
            "channels": [channel.name for channel in self.channels],
            "first": [channel.first for channel in self.channels],
            **({"classes": classes} if classes else {}),
            "warnings": self.warnings(),
            **({"signal": self.signal} if self.signal != "raw" else {}),
        }

    def summary(self) -> str:
        facts = {
            "File": self.name,
            "Format": self.format,
            "Rate": f"{self.rate:.7g} Hz, from {self.rate_source}" if self.rate else "unknown",
            "Samples": f"{self.samples}"
            + (f" ({self.samples / self.rate:.2f} s)" if self.rate else ""),
            "Signal": self.signal,
            **{role: listing(names) for role, names in self.other_columns.items()},
        }
        rows = [("Channel", "Unit", "Verdict")]
        for channel in self.channels:
            good = "good" if self.samples >= FEWEST_SAMPLES else "too short to judge"
            good += ", but hum was not judged" * (good == "good" and not self.rate)
            verdict = ", ".join(fault.kind for fault in channel.faults) or good
            rows.append((channel.name, channel.unit or "-", verdict))
        parts = [
            table_lines(facts.items()),
            table_lines(rows),
            [OVERRULE],
            class_lines(self.class_rows, self.classes),
            [f"- {warning}" for warning in self.warnings()],
        ]
        return "\n\n".join("\n".join(lines) for lines in parts if lines)


def table_lines(rows: Iterable[Sequence[str]]) -> list[str]:
    cells = list(rows)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def class_lines(rows: Mapping[str, int], seconds: Mapping[str, float | None]) -> list[str]:
    table = [
        (
            label or "(no label)",
            str(count),
            "-" if seconds[label] is None else f"{seconds[label]:.2f}",
        )
        for label, count in rows.items()
    ]
    return table_lines([("Class", "Samples", "Seconds"), *table]) if any(rows) else []


def go_through(
    blocks: Iterable[Recording], signal: Signal, sketch: Sketch | None = None
) -> tuple[Inspection, Recording, list[Measures]]:
    """A recording's report, with its channels judged as `signal`; its head; and its measures."""
    judge, measures = judge_envelope if signal == "envelope" else judge_channel, []
    layout = blocks.layout if isinstance(blocks, Reader) else None
    for block in blocks:
        if not block.start:
            start, report = _head(block), _begin(block, layout, signal)
        report.samples += len(block.samples)
        if block.labels is None:
            report.class_rows[block.meta.get("label", "")] += len(block.samples)
        else:
            labels, counts = np.unique(block.labels, return_counts=True)
            report.class_rows.update(dict(zip(labels.tolist(), counts.tolist(), strict=True)))
        for channel, values in zip(report.channels, block.samples.T, strict=True):
            known = {fault.kind for fault in channel.faults}
            where = f"after sample {block.start}, " if block.start else ""
            faults = [fault for fault in judge(values, block.rate) if fault.kind not in known]
            channel.faults += [replace(fault, message=where + fault.message) for fault in faults]
        measures.append(measure(block))
        if sketch:
            sketch.add(block)
    return report, start, measures


def _head(block: Recording) -> Recording:
    """A copy of a recording's first rows, by which it is compared with others."""
    arrays = {key: getattr(block, key) for key in ("samples", "labels", "angle")}
    kept = {key: x[:_KEPT_ROWS].copy() for key, x in arrays.items() if x is not None}
    return replace(block, breaks=(), **kept)


def _begin(first: Recording, layout: Layout | None, signal: Signal) -> Inspection:
    report = Inspection(first.name, "", first.rate, "", signal=signal)
    for name, value in zip(first.channels, first.samples[0].tolist(), strict=True):
        report.channels.append(ChannelReport(name, "", None if math.isnan(value) else value))
    if layout:
        readings = len(layout.places)
        report.format = layout.table.format + f", {readings} readings in a row" * (readings > 1)
        report.rate_source, report.other_columns = layout.timing.source, layout.other_columns()
        for channel, at in zip(report.channels, layout.places[0], strict=True):
            channel.unit = layout.table.columns[at].unit
    return report


@contextmanager
def collected(name: str) -> Iterator[list[str]]:
    """A list that gets the warnings when the block ends, without the name that they start with."""
    told: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MyowristWarning)
        yield told
    ours = (str(each.message) for each in caught if each.category is MyowristWarning)
    told += [note.removeprefix(name).lstrip(":, ") for note in dict.fromkeys(ours)]


def _listed_beside(path: Path, request: Request) -> tuple[Path | None, dict[str, str]]:
    """The nearest manifest that lists the file, in its folder or a little above, and its row."""
    file = Path(os.path.abspath(path))
    for folder in file.parents[:_FOLDERS_UP]:
        with suppress(OSError):
            if not (manifest := manifest_in(folder)):
                continue
            try:
                with warnings.catch_warnings(action="ignore"):
                    entries = read_manifest(
                        manifest, request, only=file.relative_to(folder).as_posix()
                    )
            except InputError as error:
                warn(f"the manifest was not used: {error}")
                continue
            for entry in entries:
                if entry.path.samefile(file):
                    return manifest, entry.meta
    return None, {}


def inspect_recording(
    path: StrPath,
    *,
    rate: float | None = None,
    channels: Names = None,
    plot: StrPath | None = None,
    signal: str | None = None,
    **reading: Unpack[Reading],
) -> Inspection:
    """Reads one file as every command would, and reports on it instead of warning.

    A manifest beside the file, or up to three folders above it, gives its rate and its label.
    `plot` names a .png, .svg or .pdf file to draw each channel and its spectrum in.
    `signal` is "raw" or "envelope"; without it, the signals tell which.
    """
    sketch = Sketch()
    if plot:
        check_plot_path(plot)
    if Path(path).is_dir() or lists_recordings(Path(path)):
        raise InputError(
            f"{path}: is a data set. Name one of its recordings, or call inspect_data_set."
        )
    name = readable(str(path))
    with collected(name) as told:
        request = make_request({"rate": rate, "channels": channels, **reading})
        manifest, meta = _listed_beside(Path(path), request)
        read = partial(Reader, name, Path(path), meta, request)
        stated = as_signal(signal, "--signal") if signal else None
        report, start, measures = go_through(read(), stated or "raw", sketch if plot else None)
        if (kind := decide_signal(stated or stated_signal([start]), measures)) != report.signal:
            report = go_through(read(), kind)[0]
    report.notes = told
    if manifest:
        report.other_columns["Manifest"] = [f"{key}={value}" for key, value in meta.items()]
    if report.rate is None and not any("--rate" in note for note in told):
        report.notes.append(
            "the file gives no sample rate, so hum was not judged. Give it with --rate."
        )
    if plot:
        sketch.save(plot, [(c.unit, ", ".join(f.kind for f in c.faults)) for c in report.channels])
    return report
