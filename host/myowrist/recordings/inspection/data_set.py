"""A whole data set at a glance, so that a wrong reading is seen before training."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Unpack

import numpy as np

from myowrist.errors import InputError
from myowrist.recordings.checks import SAME_RATE, fingerprint, match_channels, warn_if_scales_differ
from myowrist.recordings.inspection.one_file import Examined, collected, examine, page, signal_of
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.memory import Data, is_path
from myowrist.recordings.signal_kind import Signal, as_signal
from myowrist.recordings.sources import Source, find_recordings, warn_of_unknown_drops
from myowrist.selection import Selection

_SHOWN = 15  # doubtful files in the summary
Said = tuple[str, dict[str, str]]  # a file's name, and the remarks on it by their gist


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
        notes = [f"- {note}" for note in self.notes]
        return page([facts.items()], self.class_rows, self.classes, notes, doubts)


def _examine_all(sources: Sequence[Source], signal: Signal) -> tuple[list[Examined], list[Said]]:
    """The files that can be read, and why the others cannot."""
    files, unreadable = list[Examined](), list[Said]()
    for source in sources:
        file = None
        with collected(source.name, InputError) as told:
            file = examine(source, signal)
        if file:
            file.report.notes = told
            files.append(file)
        else:
            unreadable.append((source.name, {_gist(told[-1]): told[-1]}))
    return files, unreadable


def _gist(remark: str) -> str:
    """A remark without what varies from file to file."""
    return re.sub(r"[\d.]+|\([^()]*\)|'[^']*'", "", remark)


def _remarks(files: list[Examined], usual: Examined, rate: float | None) -> Iterator[Said]:
    """What the reader said of each file, what sets it apart from the others, and its faults."""
    twins: dict[tuple[str, int], Examined] = {}
    labelled, channels = any(any(x.report.class_rows) for x in files), usual.start.channels
    for each in files:
        file, start, _ = each
        with collected(file.name, InputError) as told:
            match_channels(start, channels, usual.start.named)
        if not told and len(start.channels) != len(channels):
            told.append(f"has {len(start.channels)} channels instead of {len(channels)}.")
        if start.rate is None and not any("--rate" in note for note in file.notes):
            told.append("no sample rate. Give it with --rate, or in the manifest.")
        elif start.rate and rate and abs(start.rate / rate - 1) > SAME_RATE:
            told.append(f"is at {start.rate:g} Hz, and most files at {rate:g} Hz.")
        if not any(file.class_rows) and (labelled or start.angle is None):
            told.append("no label. Give it in a manifest, --pattern or --label-column.")
        if (twin := twins.setdefault((fingerprint(start), file.samples), each)) is not each:
            told.append(f"holds the same samples as {twin.report.name}.")
        if start.rate and file.samples < 0.25 * start.rate:
            told.append(f"lasts only {1000 * file.samples / start.rate:.0f} ms.")
        said = {_gist(note): note for note in file.notes + told}
        faults = [(fault, channel.name) for channel in file.channels for fault in channel.faults]
        for fault, _ in faults:
            having = listing([name for other, name in faults if other.kind == fault.kind])
            said.setdefault(fault.kind, f"{having}: {fault.message}")
        yield file.name, said


def _sort_out(report: DataSetInspection, files: list[Said]) -> None:
    """What is said of most files is said once, of the set. The unreadable ones come first."""
    counts = Counter(key for _, said in files for key in said)
    # A resting muscle often shows hum, which would hide the files that need a look.
    most = {"hum": max(2, min(10, len(files) / 5)), "slow": 0}
    common = {key for key, count in counts.items() if count > most.get(key, max(1, len(files) / 2))}
    for at, (name, said) in enumerate(files):
        for key, text in said.items():
            if key in common and (count := counts.pop(key, 0)):
                report.notes.append(f"In {count} of {len(files)} recordings, as in {name}: {text}")
            if key not in common or at < report.unreadable:
                report.doubtful.setdefault(name, []).append(text)


def _add_up(report: DataSetInspection, files: list[Examined]) -> None:
    rows, seconds = Counter[str](), defaultdict[str, float](float)
    people = defaultdict[str, set[str]](set)
    for file, start, _ in files:
        rows += file.class_rows
        for label, count in file.class_rows.items():
            seconds[label] += count / (start.rate or np.nan)
            people[start.meta.get("subject", "")].add(label)
    report.class_rows = dict(sorted(rows.items(), key=lambda item: (not item[0], item[0])))
    known = {label: round(time, 3) for label, time in seconds.items() if not np.isnan(time)}
    report.classes = {label: known.get(label) for label in report.class_rows}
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
    first = as_signal(signal, "--signal") if signal else "raw"
    report = DataSetInspection(str(data) if is_path(data) else "in memory")
    with collected(report.name) as report.notes:
        sources = find_recordings(data, **selection)
        files, unreadable = _examine_all(sources, first)
        for name, said in [] if files else unreadable:
            raise InputError(f"{name}: {min(said.values())}")
        warn_of_unknown_drops(sources)
        try:
            report.signal = signal_of(files, signal)
        except InputError as error:
            report.notes.append(str(error))
        if report.signal != first:
            files, unreadable = _examine_all(sources, report.signal)
        if report.signal == "raw":
            warn_if_scales_differ(file.start for file in files)
    report.recordings, report.unreadable = len(sources), len(unreadable)
    report.files = len({source.path for source in sources}) if is_path(data) else len(sources)
    report.rates = dict(Counter(file.start.rate for file in files).most_common())
    report.channels = list(Counter(file.start.channels for file in files).most_common(1)[0][0])
    usual = next(file for file in files if list(file.start.channels) == report.channels)
    report.other_columns = usual.report.other_columns
    _add_up(report, files)
    _sort_out(report, [*unreadable, *_remarks(files, usual, report.rate)])
    return report
