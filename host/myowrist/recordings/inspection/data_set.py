"""A whole data set at a glance, so that a wrong reading is seen before training."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Unpack

import numpy as np

from myowrist.errors import InputError
from myowrist.recordings.checks import SAME_RATE, fingerprint, match_channels, warn_if_scales_differ
from myowrist.recordings.inspection.one_file import (
    OVERRULE,
    Inspection,
    class_lines,
    collected,
    go_through,
    table_lines,
)
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.memory import Data, is_path
from myowrist.recordings.recording import Recording
from myowrist.recordings.signal_kind import (
    Measures,
    Signal,
    as_signal,
    decide_signal,
    stated_signal,
)
from myowrist.recordings.sources import Source, find_recordings, warn_of_unknown_drops
from myowrist.selection import Selection

_SHOWN = 15  # doubtful files in the summary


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
    other_columns: Mapping[str, list[str]] | None = None  # of the usual file, by what they are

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
            "Signal": self.signal,
            **{role: listing(names) for role, names in (self.other_columns or {}).items()},
            "Samples": f"{self.samples}" + (f" ({self.seconds:.1f} s)" if self.seconds else ""),
        }
        doubts = [f"Doubtful files: {len(self.doubtful) or 'none'}"]
        for name, reasons in list(self.doubtful.items())[:_SHOWN]:
            doubts += [f"- {name}: {reasons[0]}", *(f"  {reason}" for reason in reasons[1:])]
        if len(self.doubtful) > _SHOWN:
            doubts.append(f"- and {len(self.doubtful) - _SHOWN} more; --json lists all")
        parts = [
            table_lines(facts.items()),
            [OVERRULE],
            class_lines(self.class_rows, self.classes),
            [f"- {note}" for note in self.notes],
            doubts,
        ]
        return "\n\n".join("\n".join(lines) for lines in parts if lines)


class _File(NamedTuple):
    report: Inspection  # its notes hold all that is said of it
    start: Recording | None = None  # its first rows, unless it is unreadable
    measures: Sequence[Measures] = ()


def _look_at(source: Source, signal: Signal) -> _File:
    file = _File(Inspection(source.name, "", None, ""))
    with collected(source.name) as told:
        try:
            file = _File(*go_through(source.opened(), signal))
        except InputError as error:
            told.append(str(error).removeprefix(source.name).lstrip(":, "))
    file.report.notes = told
    return file


def _compare(
    read: list[tuple[Inspection, Recording]], usual: Recording, rate: float | None
) -> None:
    """Adds what sets each file apart from the others."""
    twins: dict[str, Inspection] = {}
    labelled = any(any(file.class_rows) for file, _ in read)
    for file, start in read:
        with collected(file.name) as told:
            try:
                match_channels(start, usual.channels, usual.named)
            except InputError as error:
                told.append(str(error).removeprefix(file.name).lstrip(":, "))
        if not told and len(start.channels) != len(usual.channels):
            told.append(f"has {len(start.channels)} channels instead of {len(usual.channels)}.")
        if start.rate is None and not any("--rate" in note for note in file.notes):
            told.append("no sample rate. Give it with --rate, or in the manifest.")
        elif start.rate and rate and abs(start.rate / rate - 1) > SAME_RATE:
            told.append(f"is at {start.rate:g} Hz, and most files at {rate:g} Hz.")
        if not any(file.class_rows) and (labelled or start.angle is None):
            told.append("no label. Give it in a manifest, --pattern or --label-column.")
        if (twin := twins.setdefault(f"{fingerprint(start)} {file.samples}", file)) is not file:
            told.append(f"holds the same samples as {twin.name}.")
        if start.rate and file.samples < 0.25 * start.rate:
            told.append(f"lasts only {1000 * file.samples / start.rate:.0f} ms.")
        file.notes += told


def _sort_out(report: DataSetInspection, files: list[_File]) -> None:
    """What is said of most files is said once, of the set."""

    def remarks(file: Inspection) -> dict[str, str]:
        """By their gist, which leaves out what varies from file to file."""
        said = {re.sub(r"[\d.]+|\([^()]*\)|'[^']*'", "", note): note for note in file.notes}
        faults = [(fault, channel.name) for channel in file.channels for fault in channel.faults]
        for fault, _ in faults:
            having = listing([name for other, name in faults if other.kind == fault.kind])
            said.setdefault(fault.kind, f"{having}: {fault.message}")
        return said

    counts = Counter(key for file in files for key in remarks(file.report))
    # A resting muscle often shows hum, which would hide the files that need a look.
    most = {"hum": max(2, min(10, len(files) / 5)), "slow": 0}
    common = {key for key, count in counts.items() if count > most.get(key, max(1, len(files) / 2))}
    told = set()
    for file, start, _ in sorted(files, key=lambda x: (bool(x.start), not x.report.notes)):
        for key, text in remarks(file).items():
            if key in common and key not in told:
                told.add(key)
                share = f"{counts[key]} of {len(files)} recordings"
                report.notes.append(f"In {share}, as in {file.name}: {text}")
            if key not in common or not start:
                report.doubtful.setdefault(file.name, []).append(text)


def _add_up(report: DataSetInspection, read: list[tuple[Inspection, Recording]]) -> None:
    rows, seconds = Counter[str](), defaultdict[str, float](float)
    people = defaultdict[str, set[str]](set)
    for file, start in read:
        rows += file.class_rows
        for label, count in file.class_rows.items():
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
    `signal` is "raw" or "envelope"; without it, the signals tell which.
    """
    stated = as_signal(signal, "--signal") if signal else None
    report = DataSetInspection(str(data) if is_path(data) else "in memory", signal=stated or "raw")
    with collected(report.name) as report.notes:
        sources = find_recordings(data, **selection)
        files = [_look_at(source, report.signal) for source in sources]
        if not (starts := [file.start for file in files if file.start]):
            raise InputError(f"{files[0].report.name}: {files[0].report.notes[0]}")
        warn_of_unknown_drops(sources)
        try:
            measures = [each for file in files for each in file.measures]
            kind = decide_signal(stated or stated_signal(starts), measures)
            if kind != report.signal:
                report.signal, files = kind, [_look_at(source, kind) for source in sources]
        except InputError as error:
            report.notes.append(str(error))
        if report.signal == "raw":
            warn_if_scales_differ(starts)
    read = [(file.report, file.start) for file in files if file.start]
    report.recordings, report.unreadable = len(files), len(files) - len(read)
    report.files = len({source.path for source in sources}) if is_path(data) else len(files)
    report.rates = dict(Counter(start.rate for start in starts).most_common())
    report.channels = list(Counter(start.channels for start in starts).most_common(1)[0][0])
    usual, start = next(pair for pair in read if list(pair[1].channels) == report.channels)
    report.other_columns = usual.other_columns
    _compare(read, start, report.rate)
    _add_up(report, read)
    _sort_out(report, files)
    return report
