"""A whole data set at a glance, so that a wrong reading is seen before training."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Unpack

import numpy as np

from myowrist.errors import InputError
from myowrist.recordings.checks import SAME_RATE, fingerprint, match_channels, warn_if_scales_differ
from myowrist.recordings.inspection.one_file import (
    class_lines,
    collected,
    count_labels,
    judged,
    signal_of,
    table_lines,
)
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.memory import Data, is_path
from myowrist.recordings.recording import Recording
from myowrist.recordings.signal_kind import Signal, as_signal
from myowrist.recordings.sources import Source, find_recordings, warn_of_unknown_drops
from myowrist.selection import Selection

_SHOWN = 15  # doubtful files in the summary
_KEPT_ROWS = 5000  # of each file, to compare it with the others


@dataclass
class DataSetInspection:
    name: str
    files: int = 0
    recordings: int = 0  # more, where a file holds many trials
    people: list[str] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)  # as most files have them
    rates: dict[float | None, int] = field(default_factory=dict)  # files at each; commonest first
    samples: int = 0
    seconds: float | None = None  # None where a file has no rate
    classes: dict[str, float | None] = field(default_factory=dict)  # seconds; "" is unlabelled
    class_rows: dict[str, int] = field(default_factory=dict)
    doubtful: dict[str, list[str]] = field(default_factory=dict)  # files, with the reasons
    notes: list[str] = field(default_factory=list)  # what concerns the whole set
    unreadable: int = 0
    signal: Signal = "raw"

    @property
    def rate(self) -> float | None:
        return next(iter(self.rates), None)

    def to_json(self) -> dict[str, object]:
        return {
            "files": self.files,
            "people": self.people,
            "classes": {label: time for label, time in self.classes.items() if label},
            "unlabelled": self.classes.get("", 0),
            "rate": self.rate,
            "samples": self.samples,
            "seconds": self.seconds,
            "channels": self.channels,
            "doubtful": self.doubtful,
            "warnings": self.notes,
            **({"signal": self.signal} if self.signal != "raw" else {}),
        }

    def summary(self) -> str:
        rates = [
            (f"{rate:.7g} Hz" if rate else "unknown") + f" ({count})" * (len(self.rates) > 1)
            for rate, count in self.rates.items()
        ]
        facts = {
            "Data": self.name,
            "Files": f"{self.files}" + f" ({self.unreadable} unreadable)" * bool(self.unreadable),
            **({"Trials": str(self.recordings)} if self.recordings > self.files else {}),
            "People": f"{len(self.people)}: {listing(self.people)}" if self.people else "not named",
            "Channels": f"{len(self.channels)}: {listing(self.channels)}",
            "Rate": listing(rates),
            **({"Signal": self.signal} if self.signal != "raw" else {}),
            "Samples": f"{self.samples}" + (f" ({self.seconds:.1f} s)" if self.seconds else ""),
        }
        doubts = [f"Doubtful files: {len(self.doubtful) or 'none'}"]
        for name, reasons in list(self.doubtful.items())[:_SHOWN]:
            doubts += [f"- {name}: {reasons[0]}", *(f"  {reason}" for reason in reasons[1:])]
        if len(self.doubtful) > _SHOWN:
            doubts.append(f"- and {len(self.doubtful) - _SHOWN} more; --json lists all")
        parts = [
            table_lines(facts.items()),
            class_lines(self.class_rows, self.classes),
            [f"- {note}" for note in self.notes],
            doubts,
        ]
        return "\n\n".join("\n".join(lines) for lines in parts if lines)


@dataclass
class _File:
    name: str
    start: Recording | None = None  # its first rows, unless it is unreadable
    rows: Counter[str] = field(default_factory=Counter)  # of each label
    fingerprint: str = ""
    remarks: list[str] = field(default_factory=list)  # the reader's, and the comparison's
    # For each kind of fault: its first message, and the channels that have it.
    faults: dict[str, tuple[str, list[str]]] = field(default_factory=dict)


def _look_at(source: Source, signal: Signal = "raw") -> _File:
    file = _File(source.name)
    with collected(source.name) as file.remarks:
        try:
            for block in source.blocks():
                if not file.start:
                    file.fingerprint = fingerprint(block)
                    labels = None if block.labels is None else block.labels[:_KEPT_ROWS].copy()
                    kept = block.samples[:_KEPT_ROWS].copy()
                    file.start = Recording(
                        block.name, kept, block.rate, block.channels, block.named, block.meta,
                        labels, None if block.angle is None else np.empty(0),
                    )  # fmt: skip
                file.rows += count_labels(block)
                for name, faults in zip(block.channels, judged(block, signal), strict=True):
                    for fault in faults:
                        having = file.faults.setdefault(fault.kind, (fault.message, []))[1]
                        having += [name] * (name not in having)
        except InputError as error:
            file.start = None
            file.remarks.append(str(error).removeprefix(source.name).lstrip(":, "))
    return file


def _compare(files: list[_File], usual: Recording, rate: float | None) -> None:
    """Adds what sets each file apart from the others."""
    twins: dict[str, _File] = {}
    labelled = any(any(file.rows) for file in files)
    for file in files:
        if not (start := file.start):
            continue
        with collected(file.name) as told:
            try:
                match_channels(start, usual.channels, usual.named)
            except InputError as error:
                told.append(str(error).removeprefix(file.name).lstrip(":, "))
        if not told and len(start.channels) != len(usual.channels):
            told.append(f"has {len(start.channels)} channels instead of {len(usual.channels)}.")
        file.remarks += told
        if start.rate is None and not any("--rate" in remark for remark in file.remarks):
            file.remarks.append("no sample rate. Give it with --rate, or in the manifest.")
        elif start.rate and rate and abs(start.rate / rate - 1) > SAME_RATE:
            file.remarks.append(f"is at {start.rate:g} Hz, and most files at {rate:g} Hz.")
        if not any(file.rows) and (labelled or start.angle is None):
            file.remarks.append("no label. Give it in a manifest, --pattern or --label-column.")
        if (twin := twins.setdefault(file.fingerprint, file)) is not file:
            file.remarks.append(f"holds the same samples as {twin.name}.")
        if start.rate and file.rows.total() < 0.25 * start.rate:
            file.remarks.append(f"lasts only {1000 * file.rows.total() / start.rate:.0f} ms.")


def _sort_out(report: DataSetInspection, files: list[_File]) -> None:
    """What is said of most files is said once, of the set."""

    def gist(remark: str) -> str:
        return re.sub(r"[\d.]+|\([^()]*\)|'[^']*'", "", remark)

    counts = Counter(key for file in files for key in {*map(gist, file.remarks), *file.faults})
    # A resting muscle often shows hum, which would hide the files that need a look.
    most = {"hum": max(2, min(10, len(files) / 5)), "slow": 0}
    common = {key for key, count in counts.items() if count > most.get(key, max(1, len(files) / 2))}
    told = set()
    for file in sorted(files, key=lambda file: (bool(file.start), not file.remarks)):
        verdicts = [
            (kind, f"{listing(names)}: {text}") for kind, (text, names) in file.faults.items()
        ]
        for key, text in [*((gist(remark), remark) for remark in file.remarks), *verdicts]:
            if key in common and key not in told:
                told.add(key)
                share = f"{counts[key]} of {len(files)} recordings"
                report.notes.append(f"In {share}, as in {file.name}: {text}")
            if key not in common or not file.start:
                report.doubtful.setdefault(file.name, []).append(text)


def _add_up(report: DataSetInspection, files: Iterable[tuple[Recording, Counter[str]]]) -> None:
    rows, seconds = Counter[str](), defaultdict[str, float](float)
    people = defaultdict[str, set[str]](set)
    for start, counted in files:
        rows += counted
        for label, count in counted.items():
            seconds[label] += count / (start.rate or np.nan)
            people[start.meta.get("subject", "")].add(label)
    report.class_rows = dict(sorted(rows.items(), key=lambda item: (not item[0], item[0])))
    report.classes = {
        x: None if np.isnan(seconds[x]) else round(seconds[x], 3) for x in report.class_rows
    }
    report.samples, total = rows.total(), sum(seconds.values())
    report.seconds = None if np.isnan(total) else round(total, 3)
    report.people = [person for person in people if person]
    lacking = [person for person in report.people if {*rows} - people[person] - {""}]
    if lacking and len(report.people) > 1:
        absent = sorted({*rows} - people[lacking[0]] - {""})
        report.notes.append(f"Not everyone has every class: {lacking[0]} has no {listing(absent)}.")


def inspect_data_set(
    data: Data, *, signal: str | None = None, **selection: Unpack[Selection]
) -> DataSetInspection:
    """Reads each recording as `train` would, and reports on them all instead of warning.

    A file that cannot be read is listed as doubtful, unless none can.
    `signal` is "raw" or "envelope"; without it, the start of each file tells which.
    """
    signal = signal and as_signal(signal, "--signal")
    report = DataSetInspection(str(data) if is_path(data) else "in memory")
    with collected(report.name) as report.notes:
        sources = find_recordings(data, **selection)
        files = [_look_at(source) for source in sources]
        read = [(file.start, file.rows) for file in files if file.start]
        if not read:
            raise InputError(f"{files[0].name}: {files[0].remarks[0]}")
        warn_of_unknown_drops(sources)
        try:
            report.signal = signal_of([start for start, _ in read], signal)
        except InputError as error:
            report.notes.append(str(error))
        if report.signal == "envelope":
            files = [_look_at(source, report.signal) for source in sources]
        else:
            warn_if_scales_differ(start for start, _ in read)
    report.recordings, report.unreadable = len(files), len(files) - len(read)
    report.files = len({source.path for source in sources}) if is_path(data) else len(files)
    report.rates = dict(Counter(start.rate for start, _ in read).most_common())
    report.channels = list(Counter(start.channels for start, _ in read).most_common(1)[0][0])
    usual = next(start for start, _ in read if list(start.channels) == report.channels)
    _compare(files, usual, report.rate)
    _add_up(report, read)
    _sort_out(report, files)
    return report
