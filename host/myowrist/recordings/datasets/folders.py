"""Folders whose file names say what each recording is."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from myowrist.errors import InputError, warn
from myowrist.files import readable
from myowrist.recordings.datasets.manifest import Entry, frequency
from myowrist.recordings.formats.physionet import header_of
from myowrist.recordings.labels import tidy

_USUAL = (".csv", ".tsv", ".txt", ".lvm", ".npy", ".mat", ".xlsx", ".xlsm", ".edf", ".bdf")
_RARER = (".hea", ".wav")  # beside the usual ones, these may be a header or a spoken note
BINARY_SUFFIXES = (*_USUAL[4:], ".wav")


def visible(folder: Path, files: Iterable[Path]) -> list[tuple[str, Path]]:
    """Names and paths in a fixed order, without what editors and archivers leave behind."""
    named = sorted((readable(x.relative_to(folder).as_posix()), x) for x in files if x.is_file())
    return [pair for pair in named if not re.search(r"(^|/)(\.|~\$|__MACOSX/)", pair[0])]


def recordings_at(folder: Path, depth: int) -> list[tuple[str, Path]]:
    """The files that end as recordings do, so many folders down."""
    files = visible(folder, folder.glob("*/" * depth + "*"))
    files = [pair for pair in files if pair[1].stem.lower() not in ("readme", "notes", "license")]
    usual, rarer = ([x for x in files if x[1].suffix.lower() in ends] for ends in (_USUAL, _RARER))
    return usual or rarer


def by_label(folder: Path) -> list[Entry]:
    """The recordings at `<label>/<file>`."""
    found = recordings_at(folder, 1)
    if not found:
        raise InputError(f"{folder}: holds neither manifest.csv nor <label>/*.csv.")
    return [Entry(name, path, {"label": tidy(path.parent.name)}) for name, path in found]


def _expression(pattern: str, boundaries: bool) -> re.Pattern[str]:
    """A pattern as a regex. With `boundaries`, adjacent fields split where letters meet digits."""
    pieces, seen, touching = [], set(), False
    for piece in filter(None, re.split(r"(\{[^{}]*\}|\*+)", pattern)):
        key, _, width = piece[1:-1].strip().lower().partition(":")
        is_field = piece[0] + piece[-1] == "{}" and key.isidentifier()
        if piece.startswith("*"):
            pieces.append("[^/]*")
        elif not re.search("[{}]", piece):
            pieces.append(re.escape(piece))
        elif is_field and re.fullmatch(r"([1-9]\d?)?", width):
            if touching and boundaries and not width:
                pieces.append(r"(?<=\d)(?!\d)" if key == "label" else r"(?<!\d)(?=\d)")
            # A label takes the spare separators: wrist_flexion_1 is trial 1 of wrist_flexion.
            count = f"{{{width}}}" if width else "+" if key == "label" else "+?"
            pieces.append(f"(?P={key})" if key in seen else f"(?P<{key}>[^/]{count})")
            seen.add(key)
        else:
            raise InputError(f"--pattern: {piece!r} is no field. Write one as in '{{label}}.csv'.")
        touching = is_field and not width
    return re.compile("".join(pieces), re.IGNORECASE)


def by_pattern(folder: Path, pattern: str) -> list[Entry]:
    """The recordings whose paths fit a pattern such as `{subject}/{label}_{trial}.csv`."""
    pattern = unicodedata.normalize("NFC", readable(pattern)).replace("\\", "/").removeprefix("./")
    strict, loose = _expression(pattern, True), _expression(pattern, False)
    entries, others = [], []
    for name, path in visible(folder, folder.glob("*/" * pattern.count("/") + "*")):
        spelled = unicodedata.normalize("NFC", name)
        if header_of(path) not in (None, path) and loose.fullmatch(spelled[:-4] + ".hea"):
            continue  # one WFDB record, which its header stands for
        if match := strict.fullmatch(spelled) or loose.fullmatch(spelled):
            meta = {key: tidy(value) for key, value in match.groupdict().items()}
            for key in {"rate", "mains"} & {*meta}:
                meta[key] = frequency(meta[key], name, key)
            entries.append(Entry(name, path, meta))
        elif path.suffix.lower() == Path(pattern).suffix.lower() and name != "manifest.csv":
            others.append(name)
    example = f", such as {others[0]}" if others else ""
    if not entries:
        raise InputError(f"{folder}: --pattern {pattern!r} fits none of its files{example}.")
    if others:
        warn(f"{folder}: left out {len(others)} file(s) that --pattern does not fit{example}.")
    return entries
