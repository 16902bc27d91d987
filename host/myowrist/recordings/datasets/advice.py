"""What to tell a user whose folder gives no classes, or the wrong ones."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from myowrist.errors import InputError, warn
from myowrist.recordings.datasets import folders, patterns
from myowrist.recordings.datasets.manifest import Entry
from myowrist.recordings.datasets.patterns import counts_takes, names_movements, suspicion
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.layout.guess import look_at
from myowrist.recordings.layout.names import words_of
from myowrist.recordings.request import Request
from myowrist.shell import command_line

_GENERAL = (
    "Put each movement's files in a folder of its name, describe the names with --pattern, or add "
    "a manifest, whose `label_file` column can name a second file with each recording's labels."
)


def _rows_are_labelled(entry: Entry, request: Request) -> bool:
    """Whether a file has a label column, or one that is offered for it."""
    layout = look_at(entry.name, entry.path, entry.meta, request)
    return bool(layout and (layout.label is not None or layout.class_columns))


def _usual(entries: Sequence[Entry]) -> Sequence[Entry]:
    """Without strays, such as one `stream/raw_emg.csv` among many `trial_1/R_0.csv`."""
    words = [re.sub(r"[^\W\d]+(?:[ -][^\W\d]+)*", "a", entry.name) for entry in entries]
    builds = [re.sub(r"\d+", "0", x) + y.path.suffix for x, y in zip(words, entries, strict=True)]
    [(usual, count)] = Counter(builds).most_common(1)
    kept = [entry for entry, build in zip(entries, builds, strict=True) if build == usual]
    homes = {entry.path.parent for entry in kept}
    apart = sum(entry.path.parent in homes for entry in entries) == count
    return kept if count > (0.5 if apart else 0.75) * len(entries) else entries


def _values(entries: Sequence[Entry], key: str) -> list[str]:
    return sorted({entry.meta[key] for entry in entries if key in entry.meta and not entry.read})


def _reading(found: Sequence[Entry], labelled: bool, request: Request) -> str:
    """What a pattern that finds these entries gives, in words; or "" if it is no good reading."""
    labels, people = _values(found, "label"), _values(found, "subject")
    if any(map(counts_takes, people)):
        return ""
    if labelled:
        return "reads the files, whose own column then gives the classes"
    # Files of labels beside the EMG are no classes of their own, and nor is each of many files.
    one_of_each = list({entry.meta["label"]: entry for entry in found}.values())[:8]
    widths = {x and len(x.names) for x in (look_at(*each[:3], request) for each in one_of_each)}
    lone = len(labels) == len(found) and not names_movements(labels)
    serial = lone and (len(labels) > 12 or any(re.search(r"\d{3}", label) for label in labels))
    if len(labels) < 2 or len(widths) > 1 or None in widths or serial or suspicion(labels):
        return ""
    whose = f", and the people {listing(people)}" * bool(people)
    return f"gives the classes {listing(labels)}{', with only one file each' * lone}{whose}"


def _better_pattern(
    folder: Path, entries: Sequence[Entry], given: str, labelled: bool, request: Request
) -> str:
    """Advice with each pattern that suits the folder, once it has been tried on it; or ""."""
    offers: list[str] = []
    for some in _usual(entries), entries:
        guesses = patterns.guess_patterns([entry.name for entry in some], given, labelled)
        for pattern in [] if offers else guesses[:4]:
            with warnings.catch_warnings(action="ignore"), suppress(InputError):
                found = folders.by_pattern(folder, pattern)
                if len(found) >= len(some) and (reading := _reading(found, labelled, request)):
                    left = len(entries) - len(found)
                    reading += f", and leaves out {left} other file(s)" * (left > 0)
                    offers.append(f"--pattern {command_line(pattern)} {reading}.")
    return " ".join(offers + ["Take the one whose classes are your movements."] * (len(offers) > 1))


def _mixes_movements(entries: Sequence[Entry]) -> bool:
    """Whether no class names a movement, while the paths within one class name several."""
    if names_movements(entry.meta["label"] for entry in entries):
        return False
    paths = [entry.name for entry in entries if entry.meta["label"] == entries[0].meta["label"]]
    spelled = {tuple(w for w in words_of(path) if names_movements([w])) for path in paths}
    return len(spelled - {()}) > 1


def by_label(folder: Path, request: Request) -> list[Entry]:
    """The recordings at `<label>/<file>`. If there are none, the error suggests a pattern."""
    try:
        return folders.by_label(folder)
    except InputError as error:
        files = max((folders.recordings_at(folder, depth) for depth in (0, 2, 3)), key=len)
        entries = [Entry(name, path, {}) for name, path in files]
        labelled = bool(entries) and _rows_are_labelled(entries[-1], request)
        advice = entries and _better_pattern(folder, entries, "", labelled, request)
        raise InputError(f"{error} {advice or _GENERAL}") from None


def warn_of_odd_classes(
    data: Path, entries: Sequence[Entry], pattern: str | None, request: Request
) -> None:
    """`pattern` is the one that gave the labels, or None where a manifest did."""
    labels = _values(entries, "label")
    odd = suspicion(labels) or suspicion(_values(_usual(entries), "label"))
    if not odd and pattern and labels and _mixes_movements(entries):
        odd = "hold files that are named after several movements"
    # Whoever types grip1 and grip2 beside rest into a manifest means them.
    if not odd or (pattern is None and not all(label[-1].isdigit() for label in labels)):
        return
    labelled = _rows_are_labelled(entries[len(entries) // 2], request)
    general = _GENERAL if pattern else "If so, move that into a `subject` or `trial` column."
    advice = pattern and _better_pattern(data, entries, pattern, labelled, request)
    if advice := advice or general * (not labelled):
        warn(f"{data}: the {'names' if labelled else 'classes'} {listing(labels)} {odd}. {advice}")
