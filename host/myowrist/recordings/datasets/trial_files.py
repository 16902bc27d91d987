"""The .mat files of public sets that hold many trials each: the UCI grasps and Ninapro.

A file's trials are listed from its shapes and labels alone, so that `--where` picks among them
before any samples are loaded. docs/reference/formats.md gives the layouts.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise
from math import prod
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError, require, warn
from myowrist.recordings import limits, memory
from myowrist.recordings.datasets import folders
from myowrist.recordings.datasets.manifest import Entry
from myowrist.recordings.formats.arrays import MAT_ADVICE, as_texts
from myowrist.recordings.reader import Reader
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request
from myowrist.recordings.table import Floats
from myowrist.recordings.text.decoding import refusing

Layout = Literal["grasps", "ninapro"]
Shapes = dict[str, tuple[int, ...]]
Trial = tuple[str, list[str], Any]  # its label, its variables, and its place in each

GRASPS_RATE = 500.0
NINAPRO_RATES = {10: 100.0, 12: 2000.0, 16: 200.0}  # by channels, for files that state none
_GRASP = re.compile(r"(.+)_ch(\d+)")
_MOVEMENTS = ("restimulus", "stimulus")  # the first is corrected for reaction time


def _shapes(path: Path) -> Shapes:
    if path.suffix.lower() == ".mat":
        from scipy.io import whosmat

        with suppress(Exception):  # the general reader says what is wrong with it
            return {name: shape for name, shape, _ in whosmat(path)}
    return {}


def _layout(shapes: Shapes) -> Layout | None:
    if "emg" in shapes and shapes.keys() & _MOVEMENTS:
        return "ninapro"
    trials = [shape for name, shape in shapes.items() if _GRASP.fullmatch(name)]
    matrices = all(len(shape) == 2 and 1 < shape[0] <= shape[1] for shape in trials)
    return "grasps" if len(trials) > 1 and matrices else None  # one alone is channels x samples


def layout_of(path: Path) -> Layout | None:
    return _layout(_shapes(path))


def loose_files(folder: Path) -> list[Entry]:
    """The files directly in a folder that label themselves, unless its subfolders hold others."""

    def labelled(entry: Entry) -> bool:
        return bool(_layout(shapes := _shapes(entry.path)) or "recSession" in shapes)

    files = [Entry(*pair, {}) for pair in folders.visible(folder, folder.glob("*"))]
    files = list(filter(labelled, files))
    nested = folders.by_label(folder) if files and folders.recordings_at(folder, 1) else []
    return files + nested if all(map(labelled, nested)) else []


def expand(entries: Sequence[Entry], request: Request, cut_ninapro: bool) -> list[Entry]:
    """Each of the sets' files becomes an entry for each of its trials. Others stay as they are.

    A Ninapro file is also one continuous recording, and stays so without `cut_ninapro`.
    """
    load = lru_cache(maxsize=1)(_File.signals)  # a file's trials are read in a row
    files = [_open(entry, request) for entry in entries]
    ninapro = [file for file in files if file and file.column]
    if len({file.meta.get("exercise") for file in ninapro}) > 1:
        # Some databases number each exercise's movements from 1.
        numbered = {(x.meta.get("exercise"), n) for x in ninapro for n in {*x.labels("")} - {""}}
        if cut_ninapro or len({number for _, number in numbered}) < len(numbered):
            for each in ninapro:
                each.prefix = f"{each.meta['exercise']}-" if "exercise" in each.meta else ""
    expanded = []
    for entry, file in zip(entries, files, strict=True):
        if file is None:
            expanded.append(entry)
        elif file.column and not cut_ninapro:
            expanded.append(Entry(entry.name, entry.path, file.meta, file.whole))
        else:
            expanded += file.entries(load)
    return expanded


def _open(entry: Entry, request: Request) -> "_File | None":
    """A manifest knows the person better than a file's name does, and its name than its fields."""
    shapes = {} if entry.read else _shapes(entry.path)
    layout, stem = _layout(shapes), entry.path.stem
    # Channels such as cyl_ch1_1 pick the lines of a matrix, as in any other .mat file.
    if layout == "grasps" and not any(map(_GRASP.match, request.channels or ())):
        meta = dict(zip(("subject", "session"), re.split("_day_?", stem, maxsplit=1), strict=False))
        numbers = sorted({x[2] for key in shapes if (x := _GRASP.fullmatch(key))}, key=int)
        channels = tuple(f"ch{number}" for number in numbers)
        return _File(entry.name, entry.path, meta | entry.meta, shapes, channels, GRASPS_RATE)
    if layout != "ninapro":
        return None
    channels = tuple(f"emg_{n + 1}" for n in range(shapes["emg"][-1]))
    file, fields = _File(entry.name, entry.path, entry.meta, shapes, channels, 0), {}
    file.column = next(key for key in _MOVEMENTS if key in shapes)
    with suppress(InputError):
        keys = [key for key in ("subject", "exercise", "frequency") if shapes.get(key) == (1, 1)]
        fields = {key: x.item() for key, x in file.numbers(keys).items()}
    file.stated_rate = fields.get("frequency", 0)
    for key, letter in (("exercise", "E"), ("subject", "S")):
        found = re.search(rf"(?:^|_){letter}(\d+)(?:_|$)", stem)
        if found or key in fields:
            file.meta = {key: letter + (found[1] if found else f"{fields[key]:g}")} | file.meta
    return file


def _cut(load: Callable[[], dict[str, Floats]], keys: list[str], place: Any) -> Floats:
    return np.column_stack([load()[key][place] for key in keys])  # a copy, which frees the rest


@dataclass(eq=False)
class _File:
    """The grasps have a matrix of trials x samples for each grasp and channel, such as `cyl_ch1`.

    Ninapro has one long recording in `emg`, and each row's movement, or 0 for rest, in `column`.
    """

    name: str
    path: Path
    meta: dict[str, str]
    shapes: Shapes
    channels: tuple[str, ...]
    stated_rate: float
    column: str = ""
    prefix: str = ""  # of each movement's label

    def numbers(self, keys: Sequence[str]) -> dict[str, Floats]:
        from scipy.io import loadmat

        limits.check_unpacked(8 * sum(prod(self.shapes[key]) for key in keys), self.name)
        with refusing(self.name, *MAT_ADVICE):
            content = loadmat(self.path, variable_names=keys)
        arrays = {key: np.asarray(content[key]) for key in keys}
        for key, array in arrays.items():
            require(
                array.dtype.kind in "iuf" and array.ndim == 2 and array.size,
                f"{self.name}: `{key}` is not a matrix of numbers",
            )
        return {k: np.where(np.isfinite(x), x, np.nan).astype(float) for k, x in arrays.items()}

    def signals(self) -> dict[str, Floats]:
        return self.numbers(["emg"] if self.column else [*filter(_GRASP.fullmatch, self.shapes)])

    def labels(self, rest: str) -> NDArray[np.str_]:
        column = self.numbers([self.column])[self.column].ravel()
        codes, places = np.unique(column, return_inverse=True)
        words = ["" if np.isnan(n) else f"{self.prefix}{n:g}" if n else rest for n in codes]
        return np.array(words)[places]

    def _lacking_labels(self) -> float:
        """Some files lack their last few labels. This is their share."""
        return abs(prod(self.shapes[self.column]) / max(1, self.shapes["emg"][0]) - 1)

    def _rate(self) -> float | None:
        if 0 < self.stated_rate < 1e9:
            return self.stated_rate
        if rate := NINAPRO_RATES.get(count := len(self.channels)):
            warn(f"Ninapro files of {count} channels are read at {rate:g} Hz; --rate changes it")
        return rate

    def _grasps(self) -> Iterator[Trial]:
        for label in dict.fromkeys(x[1] for key in self.shapes if (x := _GRASP.fullmatch(key))):
            keys = [f"{label}_{channel}" for channel in self.channels]
            require(
                len({self.shapes.get(key) for key in keys}) == 1,
                f"{self.name}: needs all of {', '.join(keys)}, with the same trials x samples",
            )
            yield from ((label, keys, row) for row in range(self.shapes[keys[0]][0]))

    def _repetitions(self) -> list[Trial]:
        """Rest lies between them all, so it is thinned to as many trials as a movement has."""
        require(len(self.shapes["emg"]) == 2, f"{self.name}: `emg` is not a matrix of numbers")
        rows, labels = self.shapes["emg"][0], self.labels("rest")
        require(
            self._lacking_labels() <= 0.01,
            f"{self.name}: has {rows} rows of EMG and {len(labels)} labels; they must match",
        )
        labels = labels[:rows]
        edges = [0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1).tolist(), len(labels)]
        runs = [(str(labels[first]), ["emg"], slice(first, end)) for first, end in pairwise(edges)]
        moves = [run for run in runs if run[0] not in ("", "rest")]
        rests = [run for run in runs if run[0] == "rest"]
        repetitions = max(Counter(run[0] for run in moves).values(), default=1)
        return moves + rests[1 :: max(1, len(rests) // repetitions)][:repetitions]

    def entries(self, load: Callable[["_File"], dict[str, Floats]]) -> list[Entry]:
        entries, seen = [], Counter[str]()
        for label, keys, place in self._repetitions() if self.column else self._grasps():
            seen[label] += 1
            meta = self.meta | {"file": self.name, "label": label, "trial": str(seen[label])}
            read = partial(self._trial, partial(_cut, partial(load, self), keys, place))
            entries.append(Entry(f"{self.name}: {label} {seen[label]}", self.path, meta, read))
        require(entries, f"{self.name}: holds no labelled trial; leave it out")
        return entries

    def _trial(
        self, samples: Callable[[], Floats], name: str, meta: Mapping[str, str], request: Request
    ) -> Iterator[Recording]:
        rate = request.rate or float(meta.get("rate", 0)) or self._rate()
        picks = None if request.channels == ("emg",) else request.channels
        request = replace(request, channels=picks, label_column=None)
        trial = Recording(name, samples(), rate, self.channels, meta=meta)
        yield memory.as_requested(trial, request)

    def whole(self, name: str, meta: Mapping[str, str], request: Request) -> Iterator[Recording]:
        """A Ninapro file as any .mat file is read, and with what only this layout tells."""
        request, labels, lacking = request.for_file(name, meta), None, self._lacking_labels()
        if (self.prefix or lacking) and lacking <= 0.01 and not request.label_column:
            labels = np.append(self.labels("0"), [""] * self.shapes["emg"][0])
            labels = request.labels(as_texts(labels), name)
            request = replace(request, label_column="none")
        for block in Reader(name, self.path, meta, request):
            own = block.labels if labels is None else labels[block.start :][: len(block.samples)]
            yield replace(block, rate=block.rate or self._rate(), labels=own)
