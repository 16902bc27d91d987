"""What the reader understood of one file, and how good each channel is."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Unpack

import numpy as np

from myowrist.errors import InputError, MyowristWarning, warn
from myowrist.files import StrPath, readable
from myowrist.recordings import signal_kind
from myowrist.recordings.datasets.manifest import manifest_in, read_manifest
from myowrist.recordings.inspection.plot import Sketch, check_plot_path
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.quality import FEWEST_SAMPLES, Fault, judge_channel, judge_envelope
from myowrist.recordings.reader import Reader
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request, make_request
from myowrist.recordings.signal_kind import Measures, Signal
from myowrist.recordings.sources import Source, lists_recordings
from myowrist.selection import Names, Reading

_FOLDERS_UP = 4
_KEPT_ROWS = 5000
_OVERRULE = "If that is wrong: --channels, --label-column, --rate, --ignore-clock or --signal."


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
        lasting = f" ({self.samples / self.rate:.2f} s)" if self.rate else ""
        facts = {
            "File": self.name,
            "Format": self.format,
            "Rate": f"{self.rate:.7g} Hz, from {self.rate_source}" if self.rate else "unknown",
            "Samples": f"{self.samples}{lasting}",
            "Signal": self.signal,
            **{role: listing(names) for role, names in self.other_columns.items()},
        }
        rows = [("Channel", "Unit", "Verdict")]
        for channel in self.channels:
            good = "good" if self.samples >= FEWEST_SAMPLES else "too short to judge"
            good += ", but hum was not judged" * (good == "good" and not self.rate)
            verdict = ", ".join(fault.kind for fault in channel.faults) or good
            rows.append((channel.name, channel.unit or "-", verdict))
        notes = [f"- {warning}" for warning in self.warnings()]
        return page([facts.items(), rows], self.class_rows, self.classes, notes)


def page(
    layout: Sequence[Iterable[Sequence[str]]],
    rows: Mapping[str, int],
    seconds: Mapping[str, float | None],
    *remarks: Sequence[str],
) -> str:
    """A summary: the tables of the layout, the rows and seconds of each class, and the remarks."""

    def table(rows: Iterable[Sequence[str]]) -> list[str]:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]

    times = {label: "-" if x is None else f"{x:.2f}" for label, x in seconds.items()}
    classes = [(label or "(no label)", str(count), times[label]) for label, count in rows.items()]
    classes = [("Class", "Samples", "Seconds"), *classes] if any(rows) else []
    parts = [*map(table, layout), [_OVERRULE], table(classes), *remarks]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


@contextmanager
def collected(name: str, *errors: type[Exception]) -> Iterator[list[str]]:
    """A list that gets the warnings, and these errors, without the name that they start with."""
    told: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MyowristWarning)
        try:
            yield told
        except errors as error:
            warn(str(error))
    ours = (str(each.message) for each in caught if each.category is MyowristWarning)
    told += [note.removeprefix(name).lstrip(":, ") for note in dict.fromkeys(ours)]


class Examined(NamedTuple):
    report: Inspection
    start: Recording  # a copy of its first rows, by which it is compared with others
    measures: list[Measures]


def examine(source: Source, signal: Signal, sketch: Sketch | None = None) -> Examined:
    """Goes through a recording block by block, and judges its channels as `signal`."""
    judge, measures = judge_envelope if signal == "envelope" else judge_channel, []
    report, blocks = Inspection(source.name, "", None, "", signal=signal), source.opened()
    for block in blocks:
        if not block.start:
            arrays = {key: getattr(block, key) for key in ("samples", "labels", "angle")}
            kept = {key: x[:_KEPT_ROWS].copy() for key, x in arrays.items() if x is not None}
            start, report.rate = replace(block, breaks=(), **kept), block.rate
            for name, value in zip(block.channels, block.samples[0].tolist(), strict=True):
                report.channels.append(ChannelReport(name, "", None if np.isnan(value) else value))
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
        measures.append(signal_kind.measure(block))
        if sketch:
            sketch.add(block)
    if isinstance(blocks, Reader):
        report.format, report.rate_source = blocks.layout.format, blocks.layout.timing.source
        report.other_columns = blocks.layout.other_columns()
        for channel, at in zip(report.channels, blocks.layout.places[0], strict=True):
            channel.unit = blocks.layout.columns[at].unit
    return Examined(report, start, measures)


def signal_of(files: Sequence[Examined], given: str | None) -> Signal:
    """As `train` decides it: by the user's word, else the manifest's, else the signals."""
    stated = signal_kind.as_signal(given, "--signal") if given else None
    stated = stated or signal_kind.stated_signal([file.start for file in files])
    return stated or signal_kind.decide_signal([x for file in files for x in file.measures])


def _manifest_row(path: Path, request: Request) -> dict[str, str]:
    """The file's row in the nearest manifest that lists it, in its folder or a little above."""
    file = Path(os.path.abspath(path))
    for folder in file.parents[:_FOLDERS_UP]:
        try:
            with suppress(OSError), warnings.catch_warnings(action="ignore"):
                manifest, only = manifest_in(folder), file.relative_to(folder).as_posix()
                for entry in read_manifest(manifest, request, only) if manifest else ():
                    if entry.path.samefile(file):
                        return entry.meta
        except InputError as error:
            warn(f"the manifest was not used: {error}")
    return {}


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
            f"{path}: is a data set. Use inspect_data_set, or name one of its recordings."
        )
    name = readable(str(path))
    with collected(name) as told:
        request = make_request({"rate": rate, "channels": channels, **reading})
        source = Source(name, Path(path), _manifest_row(Path(path), request), request)
        file = examine(source, "raw", sketch if plot else None)
        kind = signal_of([file], signal)
        report = file.report if kind == "raw" else examine(source, kind).report
    report.notes = told
    if source.meta:
        report.other_columns["Manifest"] = [f"{key}={value}" for key, value in source.meta.items()]
    if report.rate is None and not any("--rate" in note for note in told):
        told.append("the file gives no sample rate, so hum was not judged. Give it with --rate.")
    if plot:
        sketch.save(plot, [(c.unit, ", ".join(f.kind for f in c.faults)) for c in report.channels])
    return report
