"""What to tell a user whose folder gives no classes, or the wrong ones."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from myowrist.errors import InputError, warn
from myowrist.recordings.datasets import folders
from myowrist.recordings.datasets.manifest import Entry
from myowrist.recordings.datasets.patterns import (
    guess_patterns,
    names_movements,
    suspicion,
    usual_names,
)
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.layout.guess import look_at
from myowrist.recordings.layout.names import words_of
from myowrist.recordings.request import Request
from myowrist.shell import command_line

_GENERAL = (
    "Describe the file names, as in --pattern '{label}_{trial}.csv', or add a manifest, whose "
    "`label_file` column can name a second file with each recording's labels."
)


def _rows_are_labelled(entry: Entry, request: Request) -> bool:
    """Whether a file has a label column, or one that is offered for it."""
    layout = look_at(entry.name, entry.path, entry.meta, request)
    return bool(layout and (layout.label is not None or layout.findings.class_columns))


def _tried(
    folder: Path, pattern: str, names: Sequence[str], total: int, labelled: bool, request: Request
) -> str:
    """Reads the folder by the pattern, and says what that gives; or "" if it is no good reading.

    It must fit these `names`, out of `total` files.
    """
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        found = folders.by_pattern(folder, pattern)
        labels, people = (
            sorted({x.meta.get(key, "") for x in found} - {""}) for key in ("label", "subject")
        )
        if len(found) < len(names) or re.match("look like (?!people)", suspicion(people)):
            return ""
        flag = f"--pattern {command_line(pattern)}"
        left = f", and leaves out {total - len(found)} other file(s)" * (total > len(found))
        if labelled:
            return f"{flag} reads the files, whose own column then gives the classes{left}."
        # Files of labels beside the EMG are no classes of their own.
        one_of_each = list({entry.meta["label"]: entry for entry in found}.values())[:8]
        layouts = [look_at(*entry[:3], request) for entry in one_of_each]
        alike = all(layouts) and len({x and len(x.names) for x in layouts}) == 1
        lone = len(labels) == len(found) > 12 and not names_movements(labels)
        if len(labels) > 1 and alike and not (lone or suspicion(labels)):
            whose = f", of the people {listing(people)}" * bool(people)
            return f"{flag} gives the classes {listing(labels)}{whose}{left}."
    return ""


def _better_pattern(
    folder: Path, entries: Sequence[Entry], given: str, labelled: bool, request: Request
) -> str:
    """Advice with each pattern that suits the folder's usual files, or else all; or ""."""
    everything = [entry.name for entry in entries]
    usual = usual_names(everything)
    for names in [usual] * (len(everything) > len(usual) >= 0.75 * len(everything)) + [everything]:
        patterns = guess_patterns(names, given, labelled)[:4]
        tried = (_tried(folder, x, names, len(entries), labelled, request) for x in patterns)
        if offers := list(filter(None, tried)):
            return " ".join(
                offers + ["Take the one whose classes are your movements."] * (len(offers) > 1)
            )
    return ""


def _mixes_movements(entries: Sequence[Entry]) -> bool:
    """Whether no class names a movement, while the paths within one class name several."""
    if names_movements(entry.meta["label"] for entry in entries):
        return False
    paths = [entry.name for entry in entries if entry.meta["label"] == entries[0].meta["label"]]
    spelled = {tuple(w for w in words_of(path) if names_movements([w])) for path in paths}
    return len(spelled - {()}) > 1


def by_label(folder: Path, request: Request) -> list[Entry]:
    """As `folders.by_label`, with a pattern that suits the folder where that finds nothing."""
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
    labels = sorted({x.meta["label"] for x in entries if "label" in x.meta and not x.read})
    usual = {*usual_names([entry.name for entry in entries])}
    odd = suspicion(labels) or suspicion(
        {
            x.meta.get("label", "")
            for x in entries
            if x.name in usual and len(usual) >= 0.75 * len(entries)
        }
    )
    if not odd and pattern and labels and _mixes_movements(entries):
        odd = "hold files that are named after several movements"
    # Whoever types grip1 and grip2 beside rest into a manifest means them.
    if not odd or (pattern is None and not all(label[-1].isdigit() for label in labels)):
        return
    labelled = _rows_are_labelled(entries[len(entries) // 2], request)
    if pattern is None:
        advice = "If so, move that into a `subject`, `session` or `trial` column." * (not labelled)
    else:
        advice = _better_pattern(data, entries, pattern, labelled, request) or _GENERAL * (
            not labelled
        )
    if advice:
        warn(f"{data}: the {'names' if labelled else 'classes'} {listing(labels)} {odd}. {advice}")
