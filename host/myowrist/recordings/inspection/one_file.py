"""What the reader understood of one file, and how good each channel is."""

import math
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Unpack

import numpy as np

from myowrist.errors import InputError, MyowristWarning, warn
from myowrist.files import StrPath, readable
from myowrist.recordings.datasets.manifest import read_manifest
from myowrist.recordings.inspection.plot import Sketch, check_plot_path
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.quality import FEWEST_SAMPLES, Fault, judge_channel, judge_envelope
from myowrist.recordings.reader import Reader
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request, make_request
from myowrist.recordings.signal_kind import Signal, as_signal, guess_signal, stated_signal
from myowrist.recordings.sources import lists_recordings, manifest_in
from myowrist.selection import Names, Reading

_FOLDERS_UP = 4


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
            **({"Signal": self.signal} if self.signal != "raw" else {}),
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


def count_labels(block: Recording) -> Counter[str]:
    if block.labels is None:
        return Counter({block.meta.get("label", ""): len(block.samples)})
    labels, counts = np.unique(block.labels, return_counts=True)
    return Counter(dict(zip(labels.tolist(), counts.tolist(), strict=True)))


def signal_of(recordings: Sequence[Recording], given: str | None) -> Signal:
    """By the user's word, else the manifest's, else the signals."""
    if stated := as_signal(given, "--signal") if given else stated_signal(recordings):
        return stated
    if guess_signal(recordings) != "envelope":
        return "raw"
    warn(
        "this looks like an envelope sensor's output, and is judged as one: rest near 0 is "
        "healthy. `train` has a chain for it; --signal raw overrides the guess."
    )
    return "envelope"


def judged(block: Recording, signal: Signal) -> list[list[Fault]]:
    judge = judge_envelope if signal == "envelope" else judge_channel
    return [judge(values, block.rate) for values in block.samples.T]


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


def _begin(reader: Reader, first: Recording) -> Inspection:
    roles, columns = reader.roles, reader.table.columns
    used = {
        "Clock": list(reader.timing.watches),
        "Label": [] if roles.label is None else [roles.label],
        "Angle": [] if reader.angle is None else [reader.angle],
    }
    taken = {at for group in (reader.places.ravel().tolist(), *used.values()) for at in group}
    used["Unused"] = [at for at in range(len(columns)) if at not in taken]
    starts = [None if math.isnan(value) else value for value in first.samples[0].tolist()]
    return Inspection(
        first.name,
        reader.table.format
        + f", {len(reader.places)} readings in a row" * (len(reader.places) > 1),
        first.rate,
        reader.timing.source,
        channels=[
            ChannelReport(name, columns[at].unit, start)
            for name, at, start in zip(first.channels, reader.channels, starts, strict=True)
        ],
        other_columns={
            role: list(dict.fromkeys(columns[at].group or roles.title(at) for at in group))
            for role, group in used.items()
            if group
        },
    )


def _judge(report: Inspection, block: Recording) -> None:
    """Adds the faults that no earlier block had."""
    for channel, faults in zip(report.channels, judged(block, report.signal), strict=True):
        known = {fault.kind for fault in channel.faults}
        for fault in faults:
            where = f"after sample {block.start}, " if block.start else ""
            if fault.kind not in known:
                channel.faults.append(replace(fault, message=where + fault.message))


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
    `signal` is "raw" or "envelope"; without it, the start of the file tells which.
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
        reader = Reader(name, Path(path), meta, request)
        for block in reader:
            if not block.start:
                report = _begin(reader, block)
                report.signal = signal_of([block], signal)
            report.samples += len(block.samples)
            report.class_rows += count_labels(block)
            _judge(report, block)
            if plot:
                sketch.add(block)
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
