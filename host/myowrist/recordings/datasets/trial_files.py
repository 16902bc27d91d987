"""The .mat files of two public sets, which hold many trials each: the UCI grasps and Ninapro.

A file's trials are listed from its shapes and labels alone, so that `--where` picks among them
before any samples are loaded. docs/reference/formats.md gives the layouts.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise
from math import prod
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError, require, warn
from myowrist.recordings import limits
from myowrist.recordings.datasets import folders
from myowrist.recordings.datasets.manifest import Entry
from myowrist.recordings.formats.arrays import as_texts
from myowrist.recordings.labels import name_key
from myowrist.recordings.reader import Reader
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request
from myowrist.recordings.text.decoding import refusing

Layout = Literal["grasps", "ninapro"]
Shapes = dict[str, tuple[int, ...]]
Floats = NDArray[np.float64]

GRASPS_RATE = 500.0
NINAPRO_RATES = {10: 100.0, 12: 2000.0, 16: 200.0}  # by channels, for files that state none
_GRASP = re.compile(r"(.+)_ch(\d+)")
_MOVEMENTS = ("restimulus", "stimulus")  # the first is corrected for reaction time
_READABLE = ("a MATLAB file of version 7 or older", "Save it with save(..., '-v7').")


def layout_of(path: Path) -> Layout | None:
    return _layout(_shapes(path))


def loose_files(folder: Path) -> list[Entry]:
    """The sets' files that lie directly in a folder, unless its subfolders hold other kinds."""
    files = [Entry(*pair, {}) for pair in folders.visible(folder, folder.glob("*"))]
    files = [entry for entry in files if layout_of(entry.path)]
    try:
        nested = folders.by_label(folder) if files else []
    except InputError:
        nested = []
    return files + nested if all(layout_of(entry.path) for entry in nested) else []


def expand(entries: Sequence[Entry], request: Request, cut_ninapro: bool) -> list[Entry]:
    """Each of the sets' files becomes an entry for each of its trials. Others stay as they are.

    A Ninapro file is also one continuous recording, and stays so without `cut_ninapro`.
    """
    load = lru_cache(maxsize=1)(_File.load)  # a file's trials are read in a row
    files = [_open(entry, request) for entry in entries]
    ninapro = [file for file in files if isinstance(file, _Ninapro)]
    if len({file.meta.get("exercise") for file in ninapro}) > 1:
        # Some databases number each exercise's movements from 1.
        numbered = {(f.meta.get("exercise"), n) for f in ninapro for n in f.numbers()}
        if cut_ninapro or len({number for _, number in numbered}) < len(numbered):
            for each in ninapro:
                each.prefix = f"{each.meta['exercise']}-" if "exercise" in each.meta else ""
    expanded = []
    for entry, file in zip(entries, files, strict=True):
        if file is None:
            expanded.append(entry)
        elif isinstance(file, _Ninapro) and not cut_ninapro:
            expanded.append(Entry(entry.name, entry.path, file.meta, file.whole))
        else:
            expanded += file.entries(load)
    return expanded


def _shapes(path: Path) -> Shapes:
    if path.suffix.lower() != ".mat":
        return {}
    from scipy.io import whosmat

    try:
        return {name: shape for name, shape, _ in whosmat(path)}
    except Exception:  # the general reader says what is wrong with it
        return {}


def _layout(shapes: Shapes) -> Layout | None:
    if "emg" in shapes and shapes.keys() & _MOVEMENTS:
        return "ninapro"
    trials = [shape for name, shape in shapes.items() if _GRASP.fullmatch(name)]
    matrices = all(len(shape) == 2 and 1 < shape[0] <= shape[1] for shape in trials)
    return "grasps" if len(trials) > 1 and matrices else None  # one alone is channels x samples


def _open(entry: Entry, request: Request) -> "_File | None":
    shapes = {} if entry.read else _shapes(entry.path)
    layout = _layout(shapes)
    if layout == "ninapro":
        return _Ninapro(entry, shapes)
    # Channels such as cyl_ch1_1 pick the lines of a matrix, as in any other .mat file.
    lines = any(_GRASP.match(channel) for channel in request.channels or ())
    return _Grasps(entry, shapes) if layout and not lines else None


class _File:
    """One file's trials. A manifest knows the person better than the file's name does."""

    channels: tuple[str, ...]

    def __init__(self, entry: Entry, shapes: Shapes) -> None:
        self.name, self.path, self.meta, self.shapes = entry.name, entry.path, entry.meta, shapes

    def trials(self) -> Iterator[tuple[str, Any]]:
        """Each trial's label, and where `samples` finds it."""
        raise NotImplementedError

    def samples(self, content: dict[str, Floats], place: Any) -> Floats:
        raise NotImplementedError

    def signal_names(self) -> list[str]:
        raise NotImplementedError

    def rate(self) -> float | None:
        raise NotImplementedError

    def load(self) -> dict[str, Floats]:
        return self._numbers(self.signal_names())

    def entries(self, load: Any) -> list[Entry]:
        entries, seen = [], Counter[str]()
        for label, place in self.trials():
            seen[label] += 1
            meta = self.meta | {"file": self.name, "label": label, "trial": str(seen[label])}
            read = partial(self._read, load, place)
            entries.append(Entry(f"{self.name}: {label} {seen[label]}", self.path, meta, read))
        require(entries, f"{self.name}: holds no labelled trial; leave it out")
        return entries

    def _read(
        self, load: Any, place: Any, name: str, meta: Mapping[str, str], request: Request
    ) -> Iterator[Recording]:
        at = self._picked(request.channels)
        samples = self.samples(load(self), place).take(at, axis=1)  # a copy, which frees the rest
        rate = request.rate or float(meta.get("rate", 0)) or self.rate()
        yield Recording(name, samples, rate, tuple(self.channels[n] for n in at), meta=meta)

    def _picked(self, chosen: Sequence[str] | None) -> list[int]:
        """By name, or by number from 1."""
        count = len(self.channels)
        if not chosen or tuple(chosen) == ("emg",):
            return list(range(count))
        keys = [*map(name_key, self.channels), *(str(n + 1) for n in range(count))]
        for channel in chosen:
            require(
                name_key(channel) in keys,
                f"--channels: no {channel!r}; there are {', '.join(self.channels)}",
            )
        return [keys.index(name_key(channel)) % count for channel in chosen]

    def _numbers(self, keys: Sequence[str]) -> dict[str, Floats]:
        from scipy.io import loadmat

        limits.check_unpacked(8 * sum(prod(self.shapes[key]) for key in keys), self.name)
        with refusing(self.name, *_READABLE):
            content = loadmat(self.path, variable_names=keys)
        arrays = {key: np.asarray(content[key]) for key in keys}
        for key, array in arrays.items():
            require(
                array.dtype.kind in "iuf" and array.ndim == 2 and array.size,
                f"{self.name}: `{key}` is not a matrix of numbers",
            )
        return {k: np.where(np.isfinite(x), x, np.nan).astype(float) for k, x in arrays.items()}


class _Grasps(_File):
    """A matrix of trials x samples for each grasp and channel, such as `cyl_ch1`."""

    def __init__(self, entry: Entry, shapes: Shapes) -> None:
        super().__init__(entry, shapes)
        subject, day = [*re.split(r"_day_?", self.path.stem, maxsplit=1), ""][:2]
        self.meta = {"subject": subject} | ({"session": day} if day else {}) | self.meta
        found = [match for key in shapes if (match := _GRASP.fullmatch(key))]
        self._labels = list(dict.fromkeys(match[1] for match in found))
        self.channels = tuple(f"ch{n}" for n in sorted({match[2] for match in found}, key=int))

    def signal_names(self) -> list[str]:
        return [f"{label}_{channel}" for label in self._labels for channel in self.channels]

    def trials(self) -> Iterator[tuple[str, Any]]:
        for label in self._labels:
            keys = [f"{label}_{channel}" for channel in self.channels]
            require(
                len({self.shapes.get(key) for key in keys}) == 1,
                f"{self.name}: needs all of {', '.join(keys)}, with the same trials x samples",
            )
            for row in range(self.shapes[keys[0]][0]):
                yield label, (keys, row)

    def samples(self, content: dict[str, Floats], place: Any) -> Floats:
        keys, row = place
        return np.column_stack([content[key][row] for key in keys])

    def rate(self) -> float:
        return GRASPS_RATE


class _Ninapro(_File):
    """One long recording in `emg`, with the number of each row's movement, or 0 for rest."""

    def __init__(self, entry: Entry, shapes: Shapes) -> None:
        super().__init__(entry, shapes)
        self.prefix = ""  # of each movement's label
        self.channels = tuple(f"emg_{n + 1}" for n in range(shapes["emg"][-1]))
        self._column = next(key for key in _MOVEMENTS if key in shapes)
        keys = [key for key in ("subject", "exercise", "frequency") if shapes.get(key) == (1, 1)]
        try:
            self._fields = {key: x.item() for key, x in self._numbers(keys).items()}
        except InputError:
            self._fields = {}
        for key, letter in (("exercise", "E"), ("subject", "S")):
            # The name comes first: in some databases these fields are wrong.
            if found := re.search(rf"(?:^|_){letter}(\d+)(?:_|$)", self.path.stem):
                self.meta = {key: letter + found[1]} | self.meta
            elif key in self._fields:
                self.meta = {key: f"{letter}{self._fields[key]:g}"} | self.meta

    def signal_names(self) -> list[str]:
        return ["emg"]

    def numbers(self) -> set[str]:
        return set(np.unique(self._labels("")).tolist()) - {""}

    def _labels(self, rest: str) -> NDArray[np.str_]:
        column = self._numbers([self._column])[self._column].ravel()
        codes, places = np.unique(column, return_inverse=True)
        words = ["" if np.isnan(n) else f"{self.prefix}{n:g}" if n else rest for n in codes]
        return np.array(words)[places]

    def _labels_fit(self) -> bool:
        """Some files lack their last few labels."""
        rows = self.shapes["emg"][0]
        return abs(prod(self.shapes[self._column]) - rows) <= 0.01 * rows

    def trials(self) -> Iterator[tuple[str, Any]]:
        """Each repetition. Rest lies between them all, so it is thinned to as many trials."""
        rows = self.shapes["emg"][0]
        require(len(self.shapes["emg"]) == 2, f"{self.name}: `emg` is not a matrix of numbers")
        labels = self._labels("rest")
        require(
            self._labels_fit(),
            f"{self.name}: has {rows} rows of EMG and {len(labels)} labels; they must match",
        )
        labels = labels[:rows]
        edges = [0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1).tolist(), len(labels)]
        runs = [(str(labels[first]), slice(first, end)) for first, end in pairwise(edges)]
        moves = [run for run in runs if run[0] not in ("", "rest")]
        rests = [run for run in runs if run[0] == "rest"]
        repetitions = max(Counter(label for label, _ in moves).values(), default=1)
        yield from moves + rests[1 :: max(1, len(rests) // repetitions)][:repetitions]

    def samples(self, content: dict[str, Floats], place: Any) -> Floats:
        return content["emg"][place]

    def rate(self) -> float | None:
        if 0 < self._fields.get("frequency", 0) < 1e9:
            return self._fields["frequency"]
        if rate := NINAPRO_RATES.get(count := len(self.channels)):
            warn(f"Ninapro files of {count} channels are read at {rate:g} Hz; --rate changes it")
        return rate

    def whole(self, name: str, meta: Mapping[str, str], request: Request) -> Iterator[Recording]:
        """As any .mat file is read, and with what only this layout tells."""
        request, labels = request.for_file(name, meta), None
        uneven = prod(self.shapes[self._column]) != self.shapes["emg"][0]
        if (self.prefix or uneven) and self._labels_fit() and not request.label_column:
            labels = np.append(self._labels("0"), [""] * self.shapes["emg"][0])
            labels = request.labels(as_texts(labels), name)
            request = replace(request, label_column="none")
        for block in Reader(name, self.path, meta, request):
            own = block.labels if labels is None else labels[block.start :][: len(block.samples)]
            yield replace(block, rate=block.rate or self.rate(), labels=own)
