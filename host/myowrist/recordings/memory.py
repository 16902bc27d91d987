"""Data in memory: arrays, `(samples, labels)`, data frames, recordings, and lists of them."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError, require
from myowrist.recordings.formats.arrays import as_texts, vector_table
from myowrist.recordings.labels import label_key, name_key, plain_class, tidy
from myowrist.recordings.layout.columns import listing
from myowrist.recordings.layout.names import split_unit
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request
from myowrist.recordings.table import Column, Table

Data = Any  # a path, or what this module takes
GROUPS = ("subject", "session", "trial", "split")
_EXPECTED = (
    "a path, an array of rows by channels, (samples, labels), a DataFrame, or a list of recordings"
)


@dataclass(frozen=True, eq=False)
class Angles:
    """Marks the second half of a pair as degrees, which whole numbers would not show."""

    values: Any


Held = tuple[str, dict[str, str], Table | Recording]  # a name, what is known of it, its content


def is_path(data: Data) -> bool:
    return isinstance(data, str | os.PathLike)


def _is_frame(data: Data) -> bool:
    named = getattr(getattr(data, "dtype", None), "names", None)
    return bool(named) or isinstance(data, Mapping) or hasattr(data, "columns")


def _is_whole(data: Data) -> bool:
    """Whether this is a recording of its own, as opposed to a row or a label."""
    if isinstance(data, list | tuple):
        return len(data) > 0 and not np.isscalar(data[0])
    return isinstance(data, Recording) or _is_frame(data) or np.ndim(data) > 1


def _is_pair(data: Data) -> bool:
    if isinstance(data, list) and len(data) == 2:  # [x, y] cannot be two recordings
        shapes = [tuple(getattr(part, "shape", ())) for part in data]
        return len(shapes[0]) == 2 and shapes[0][1] > 1 and shapes[1] == shapes[0][:1]
    return (
        isinstance(data, tuple)
        and len(data) == 2
        and not (np.isscalar(data[0]) or isinstance(data[1], Recording) or _is_pair(data[0]))
    )


def _is_list(data: Data) -> bool:
    if not isinstance(data, list | tuple) or _is_pair(data):
        return False
    ragged = all(isinstance(x, np.ndarray) for x in data) and len({x.shape for x in data}) > 1
    return ragged or any(map(_is_whole, data[:1]))


def with_angles(data: Data) -> Data:
    """The data with the second half of each pair taken for angles."""
    if _is_pair(data):
        return data[0], Angles(data[1])
    return [*map(with_angles, data)] if _is_list(data) else data


def as_samples(values: Any, name: str) -> NDArray[np.float64]:
    """Rows by channels. One channel may come as a vector."""
    try:
        array = np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values
        array = np.asarray(array)
        if array.dtype.kind not in "iufO" or array.ndim == 0:
            raise TypeError
        array = array.astype(np.float64)
    except (TypeError, ValueError):
        found = getattr(values, "dtype", type(values).__name__)
        raise InputError(
            f"{name}: expected real numbers, as rows by channels, but got {found}."
        ) from None
    require(
        array.ndim <= 2,
        f"{name}: has the shape {array.shape}, and (rows, channels) is expected. Give several "
        "recordings as a list; WristClassifier takes windows that are already cut.",
    )
    return array[:, None] if array.ndim == 1 else array


def _words(values: NDArray[Any]) -> NDArray[np.str_]:
    """Labels as text, with "" for None, NaN and pandas' NA."""
    if values.dtype.kind == "O":
        texts = [x.decode(errors="replace") if isinstance(x, bytes) else str(x) for x in values]
        values = np.array(["" if x in ("None", "<NA>", "NaT") else x for x in texts])
    words, codes = as_texts(values)
    return np.array([plain_class(tidy(word)) for word in words], np.str_)[codes]


def _column(title: object, values: Any) -> tuple[Column, NDArray[Any]]:
    name, unit = split_unit(tidy(title)) if isinstance(title, str) else ("", "")
    if getattr(getattr(values, "dtype", None), "tz", None):
        values = values.to_numpy("datetime64[ns]")
    array = np.asarray(values)
    require(array.ndim == 1, f"data: the column {title!r} must hold one value for each row.")
    if array.dtype.kind in "mM":
        return Column(name, "s", "clock"), (array - array[:1]) / np.timedelta64(1, "s")
    if array.dtype.kind in "iufb":
        return Column(name, unit), array
    words = _words(array)
    try:
        return Column(name, unit), np.where(words == "", "nan", words).astype(np.float64)
    except ValueError:
        return Column(name, unit, "text"), words


def _frame_columns(frame: Any) -> list[tuple[Column, NDArray[Any]]]:
    if not hasattr(frame, "iloc"):
        names = frame if isinstance(frame, Mapping) else getattr(frame, "columns", None)
        return [_column(x, frame[x]) for x in (frame.dtype.names if names is None else names)]
    columns = [_column(title, values) for title, values in frame.items()]
    # Where rows were filtered out or frames joined, the index shows the gaps.
    for level, title in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if title or (frame.index.nlevels == 1 and values.dtype.kind in "mM"):
            columns.append(_column(title or "time", values))
        elif frame.index.nlevels == 1 and values.dtype.kind in "iu":
            columns += [_column("index", values)] * bool((np.diff(values) != 1).any())
    return columns


def _truth(values: Any, rows: int, name: str) -> tuple[Column, NDArray[Any]]:
    """The second half of a pair, as a column. Numbers with fractions are angles."""
    angles = isinstance(values, Angles)
    array = np.asarray(values.values if angles else values)
    array = array[:, 0] if array.shape[1:] == (1,) else array
    require(
        array.shape == (rows,),
        f"{name}: has {rows} rows of samples, but labels of the shape {array.shape}. "
        "One label for each row is expected, or a single one for all.",
    )
    if angles or (array.dtype.kind == "f" and np.nanmax(array % 1, initial=0) > 0):
        return Column("angle", "deg"), as_samples(array, f"{name}, the angles")[:, 0]
    return Column("label", kind="text"), _words(array)


def _tables(data: Data, truth: Any, name: str) -> Iterator[Held]:
    """A frame becomes a recording for each run of one subject, session, trial and split."""
    if _is_frame(data):
        columns = _frame_columns(data)
    else:
        samples = as_samples(data, name)
        require(
            len(samples) >= samples.shape[1] or not samples.size,
            f"{name}: has the shape {samples.shape}, and (rows, channels) is expected, with a row "
            "for each sample. Transpose it with `.T`.",
        )
        columns = [(Column(hint="EMG"), channel) for channel in samples.T]
    lengths = {len(values) for _, values in columns}
    require(len(lengths) <= 1, f"{name}: its columns must all have the same length.")
    rows = max(lengths, default=0)
    require(rows, f"{name}: is empty, and rows of samples are expected.")
    meta = {}
    if np.isscalar(truth):
        meta["label"] = str(_words(np.array([truth]))[0])
    elif truth is not None:
        added = _truth(truth, rows, name)
        own = ("label", "class", "gesture") if added[0].name == "label" else ("angle",)
        columns = [*(pair for pair in columns if name_key(pair[0].name) not in own), added]
    groups = {key: _words(x) for c, x in columns if (key := name_key(c.name)) in GROUPS}
    changes = {int(at) + 1 for x in groups.values() for at in np.flatnonzero(x[1:] != x[:-1])}
    for first, end in pairwise(sorted({0, rows, *changes})):
        group = {key: str(words[first]) for key, words in groups.items() if words[first]}
        title = f"{name}[{first}:{end}]" if changes else name
        vectors = [values[first:end] for _, values in columns]
        table = vector_table([column for column, _ in columns], vectors, "data in memory", first=0)
        yield title, meta | group, table


def _checked(recording: Recording) -> Recording:
    """A user's own Recording, with its arrays checked. Its NaNs are gaps, as in a file."""
    name, samples = recording.name, as_samples(recording.samples, recording.name)
    require(
        samples.shape[1] == len(recording.channels) and len(samples),
        f"{name}: has the shape {samples.shape}, and (rows, {len(recording.channels)}) is "
        "expected: a column for each of its channels.",
    )
    labels, angle, rows = recording.labels, recording.angle, len(samples)
    if labels is not None:
        labels = _words(_truth(labels, rows, name)[1])
    if angle is not None:
        angle = _truth(Angles(angle), rows, name)[1]
    channels = tuple(map(str, recording.channels))
    return replace(
        recording, samples=samples, channels=channels, labels=labels, angle=angle, start=0
    )


def held(data: Data, name: str = "data", truth: Any = None) -> Iterator[Held]:
    """Each recording in the data, checked but not yet interpreted."""
    if isinstance(data, Recording):
        meta = {label_key(key): tidy(str(value)) for key, value in data.meta.items()}
        if np.isscalar(truth):
            data, meta["label"] = replace(data, labels=None), str(truth)
        elif isinstance(truth, Angles):
            data = replace(data, angle=truth.values)
        elif truth is not None:
            data = replace(data, labels=truth)
        yield data.name, meta, _checked(data)
    elif _is_pair(data):
        yield from held(data[0], name, data[1])
    elif _is_list(data):
        angles = isinstance(truth, Angles)
        each = [None] * len(data) if truth is None else truth.values if angles else truth
        each = [each] * len(data) if np.isscalar(each) else each
        require(
            len(each) == len(data),
            f"{name}: has {len(data)} recordings and {len(each)} labels. One label, or one array "
            "of labels, is expected for each recording.",
        )
        for at, (item, own) in enumerate(zip(data, each, strict=True)):
            yield from held(item, f"{name}[{at}]", Angles(own) if angles else own)
    elif isinstance(data, Iterator):
        yield from held(list(data), name, truth)
    else:
        paths = isinstance(data, Sequence) and any(map(is_path, data[:1]))
        require(
            not paths, f"{name}: holds paths. Read each with read_recordings, and join the lists."
        )
        known = isinstance(data, Sequence) or _is_frame(data) or hasattr(data, "__array__")
        require(known, f"{name}: is of the type {type(data).__name__}. Expected is {_EXPECTED}.")
        yield from _tables(data, truth, name)


def as_requested(recording: Recording, request: Request) -> Recording:
    """A recording that was read before, with what the user says of it now."""
    name, names = recording.name, recording.channels
    require(
        not request.label_column,
        f"{name}: is already read, so it has no column for --label-column to name.",
    )
    if request.channels:
        keys = [*map(name_key, names), *(str(n + 1) for n in range(len(names)))]
        for word in request.channels:
            require(name_key(word) in keys, f"{name}: has no channel {word!r}: {listing(names)}.")
        order = [keys.index(name_key(word)) % len(names) for word in request.channels]
        names = tuple(names[at] for at in order)
        recording = replace(
            recording, samples=recording.samples.take(order, axis=1), channels=names
        )
    if recording.labels is not None:
        recording = replace(recording, labels=request.labels(as_texts(recording.labels), name))
    breaks = () if request.ignore_clock else recording.breaks
    return replace(recording, rate=request.rate or recording.rate, breaks=breaks)
