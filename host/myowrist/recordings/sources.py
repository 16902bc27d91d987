"""From DATA, as the user names it, to recordings."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Unpack

import numpy as np

from myowrist.errors import InputError, require, warn
from myowrist.files import StrPath, readable
from myowrist.recordings import memory
from myowrist.recordings.datasets import advice, folders, manifest, trial_files
from myowrist.recordings.datasets.manifest import Entry, Read, read_manifest
from myowrist.recordings.labels import Spellings, class_key, label_key
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.layout.guess import look_at
from myowrist.recordings.memory import Data
from myowrist.recordings.reader import Reader
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request, make_request
from myowrist.recordings.table import Table
from myowrist.recordings.text.cells import to_number
from myowrist.selection import Names, Reading, Where


@dataclass(frozen=True, eq=False)
class Source:
    """A recording that has been found but not yet read."""

    name: str  # as the manifest spells it
    path: Path
    meta: Mapping[str, str]
    _request: Request = field(default_factory=Request, repr=False)
    _read: Read | None = field(default=None, repr=False)

    def opened(self) -> Iterable[Recording]:
        """The file's Reader, with its layout; or the blocks of what is not a whole file."""
        if self._read:
            return self._read(self.name, self.meta, self._request)
        return Reader(self.name, self.path, self.meta, self._request)

    def blocks(self) -> Iterator[Recording]:
        """The recording in consecutive pieces, in bounded memory."""
        yield from self.opened()

    def read(self) -> Recording:
        """The whole recording."""
        return join(list(self.blocks()))

    def is_dropped(self) -> bool:
        """Whether the file's label is one to leave out, and no label column overrides it."""
        if not self._request.for_file(self.name, self.meta).drops(self.meta.get("label", "")):
            return False
        with warnings.catch_warnings(action="ignore"), suppress(InputError):
            return next(replace(self, _request=self._request.aside()).blocks()).labels is None
        return True


def join(blocks: Sequence[Recording]) -> Recording:
    first = blocks[0]
    if len(blocks) == 1:
        return first
    labels = [block.labels for block in blocks if block.labels is not None]
    angles = [block.angle for block in blocks if block.angle is not None]
    return replace(
        first,
        samples=np.concatenate([block.samples for block in blocks]),
        labels=np.concatenate(labels) if labels else None,
        angle=np.concatenate(angles) if angles else None,
        breaks=tuple(block.start + row for block in blocks for row in block.breaks),
    )


def lists_recordings(path: Path) -> bool:
    is_text = path.suffix.lower() not in folders.BINARY_SUFFIXES
    return path.name.lower() in manifest.NAMES or (is_text and manifest.is_manifest(path))


def is_data_set(path: Path) -> bool:
    """Whether it holds several recordings."""
    return path.is_dir() or lists_recordings(path) or trial_files.layout_of(path) == "grasps"


def _entries(data: StrPath, pattern: str | None, request: Request) -> list[Entry]:
    path = Path(data)
    require(path.exists(), f"{data}: no such file or folder. Check the path.")
    if not path.is_dir():
        require(not pattern, f"{data}: is a file, and --pattern describes the files of a folder.")
        if not lists_recordings(path):
            return [Entry(readable(str(data)), path, {})]
        entries = read_manifest(path, request)
    elif pattern:
        entries = folders.by_pattern(path, pattern)
    elif listed := manifest.manifest_in(path):
        entries = read_manifest(listed, request)
    elif loose := trial_files.loose_files(path):
        return trial_files.expand(loose, request, cut_ninapro=True)
    else:
        entries, pattern = advice.by_label(path, request), "{label}/*"
    advice.warn_of_odd_classes(path, entries, pattern or None, request)
    return entries


def _with_trials(entries: list[Entry], request: Request, where: Where, cut: bool) -> list[Entry]:
    """A Ninapro file is also cut into its trials where `where` asks for what only they have."""
    expanded = trial_files.expand(entries, request, cut)
    with suppress(InputError):
        select_entries(expanded, where, "")
        return expanded
    return trial_files.expand(entries, request, cut_ninapro=True)


def _with_meta(
    recording: Recording, name: str, meta: Mapping[str, str], request: Request
) -> Iterator[Recording]:
    yield replace(recording, meta=meta)


def _held(data: Data, pattern: str | None, request: Request) -> list[Entry]:
    """Data in memory is read at once, so that a fault in it is told by the call that took it."""
    require(not pattern, "`pattern` describes the files of a folder, and the data is in memory.")
    entries = []
    for name, meta, content in memory.held(data):
        if isinstance(content, Table):
            content = join(list(Reader(name, content, meta, request)))
            require(content.rate, f"{name}: the sample rate is unknown. Give it, as in rate=1000.")
        else:
            content = memory.as_requested(content, request)
        entries.append(Entry(name, Path(name), meta, partial(_with_meta, content)))
    return entries


def _conditions(where: Where) -> Iterator[tuple[str, object]]:
    if isinstance(where, Mapping):
        yield from where.items()
        return
    for condition in [where] if isinstance(where, str) else where or ():
        key, equals, values = condition.partition("=")
        require(equals, f"--where {condition}: write it as key=a,b, such as split=train.")
        yield key, values


def select_entries(entries: list[Entry], where: Where, data: StrPath) -> list[Entry]:
    facts = [{"file": entry.name, **entry.meta} for entry in entries]
    keys = list(dict.fromkeys(key for fact in facts for key in fact))
    kept = set(range(len(entries)))
    for spelled, values in _conditions(where):
        key = label_key(spelled)
        require(key in keys, f"--where: {data} has no `{spelled}`. It has: {', '.join(keys)}.")
        have = [label_key(fact.get(key, "")) for fact in facts]
        if isinstance(values, str):
            values = [values] if label_key(values) in have else values.split(",")
        wanted = []
        for value in values if isinstance(values, Iterable) else [values]:
            # The number 1 picks `1`, `01` and `1.0`. Text picks only its own spelling.
            spellings = [x for x in {*have} if isinstance(value, Real) and to_number(x) == value]
            wanted += spellings or [label_key(str(value))]
        if missing := [value for value in wanted if value not in have]:
            known = listing(list(dict.fromkeys(fact[key] for fact in facts if key in fact)))
            raise InputError(f"--where: {data} has no {key}={missing[0]}. There are: {known}.")
        kept = {at for at in kept if have[at] in wanted}
    require(kept, f"--where: no recording of {data} meets all the conditions. Drop one.")
    return [entries[at] for at in sorted(kept)]


def find_recordings(
    data: Data,
    *,
    where: Where = None,
    pattern: str | None = None,
    rate: float | None = None,
    channels: Names = None,
    as_trials: bool = False,
    **reading: Unpack[Reading],
) -> list[Source]:
    """The recordings of a manifest, a folder, one file or data in memory, in order.

    `where` keeps some of them: `["split=train", "subject=s1,s2"]` or `{"split": "train"}`.
    `pattern` describes a folder's file names: `"{subject}/{label}_{trial}.csv"`.
    `rate` overrides the files' own, and `channels` picks by name or by number from 1.
    `as_trials` cuts every Ninapro file into its repetitions.
    """
    request = make_request({"rate": rate, "channels": channels, **reading})
    filed = memory.is_path(data)
    try:
        if filed:
            entries = _with_trials(_entries(data, pattern, request), request, where, as_trials)
        else:
            entries, data = _held(data, pattern, request), "the data"
    except OSError as error:
        raise InputError(f"{data}: cannot be read: {error.strerror or error}") from error
    for key in ("label", *memory.GROUPS):
        metas = [entry.meta for entry in entries if key in entry.meta]
        spellings, place = (request.spellings, str(data)) if key == "label" else (Spellings(), "")
        for meta, value in zip(metas, spellings.unify([x[key] for x in metas], place), strict=True):
            meta[key] = value
    whole_files = [entry for entry in entries if not entry.read]
    request.survey.files = [(x.meta, partial(look_at, *x[:3], request)) for x in whole_files]
    entries = select_entries(entries, where, data)
    first: dict[tuple[Path, str], Entry] = {}
    for entry in entries if filed else ():
        if first.setdefault((entry.path, entry.name if entry.read else ""), entry) is not entry:
            warn(f"{data}: lists {entry.name} more than once.")
    sources = [Source(name, path, meta, request, read) for name, path, meta, read in entries]
    sources = [source for source in sources if not source.is_dropped()]
    require(sources, f"{data}: --drop-labels leaves no recording. Name fewer labels.")
    return sources


def warn_of_unknown_drops(sources: Sequence[Source]) -> None:
    """Once all are read: a label to drop that none of them has is likely a slip."""
    request = sources[0]._request
    known = [label for label in request.spellings.chosen.values() if label]
    for label in request.drop_labels:
        if class_key(label) not in map(class_key, known):
            warn(f"--drop-labels: no label is {label!r}. There are: {listing(known) or 'none'}.")


def read_recordings(
    data: Data,
    *,
    where: Where = None,
    pattern: str | None = None,
    rate: float | None = None,
    channels: Names = None,
    **reading: Unpack[Reading],
) -> list[Recording]:
    """Reads all that `find_recordings` finds, and takes the same arguments."""
    sources = find_recordings(
        data, where=where, pattern=pattern, rate=rate, channels=channels, **reading
    )
    recordings = [source.read() for source in sources]
    warn_of_unknown_drops(sources)
    return recordings


def read_recording(
    path: StrPath, *, rate: float | None = None, channels: Names = None, **reading: Unpack[Reading]
) -> Recording:
    """Reads one file. `reading` takes `label_column` and the like, as `find_recordings` does."""
    request = make_request({"rate": rate, "channels": channels, **reading})
    return Source(str(path), Path(path), {}, request).read()
