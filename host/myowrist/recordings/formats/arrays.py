"""NumPy and MATLAB files, as tables. Nothing in them is ever unpickled or run."""

import re
import struct
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError
from myowrist.recordings import limits
from myowrist.recordings.table import Batch, Column, Kind, Table, Texts
from myowrist.recordings.text.decoding import open_bytes, refusing
from myowrist.recordings.text.preamble import RATE_NAME

_ROWS = 1 << 17
_SHORTEST = 20  # a shorter variable beside longer ones is a setting, not a signal
_MAT_COMPRESSED = 15
MAT_ADVICE = "a MATLAB file of version 7 or older", "Save it with save(..., '-v7')."


def as_texts(values: NDArray[Any]) -> Texts:
    words, codes = np.unique(values, return_inverse=True)
    plain = [w.decode(errors="replace") if isinstance(w, bytes) else str(w) for w in words.tolist()]
    return Texts(plain, codes.astype(np.int64))


def _table(
    variables: Mapping[str, NDArray[Any]], name: str, format: str, rates: list[float]
) -> Table:
    """Each vector is a column, and so is each line of a matrix along its longer side."""
    columns: list[Column] = []
    vectors = []
    for key, array in variables.items():
        lines = np.atleast_2d(array.T if array.shape[0] >= array.shape[-1] else array)
        if len(columns) + len(lines) > limits.COLUMNS:
            raise InputError(
                f"{name}: has more than the limit of {limits.COLUMNS} columns. "
                "Save the EMG alone, as samples by channels."
            )
        for number, line in enumerate(lines, 1):
            title, group = (f"{key}_{number}", key) if key and len(lines) > 1 else (key, "")
            kind: Kind = "text" if line.dtype.kind in "SU" else "number"
            columns.append(Column(title, kind=kind, group=group))
            vectors.append(line)
    if not any(map(len, vectors)):
        raise InputError(f"{name}: holds no samples. Save the EMG as a matrix of real numbers.")
    return vector_table(columns, vectors, format, rates)


def vector_table(
    columns: list[Column],
    vectors: Sequence[NDArray[Any]],
    format: str,
    rates: Sequence[float] = (),
    first: int = 1,
    joins: Sequence[int] = (),
) -> Table:
    """A vector for each column, whose rows count from `first`. A new take starts at each join."""

    def batches(numbers: list[int], texts: list[int], clocks: list[int]) -> Iterator[Batch]:
        longest = max(len(vectors[at]) for at in numbers)
        even = len({len(vectors[at]) for at in numbers + texts}) == 1
        size = max(1000, _ROWS * 8 // len(numbers)) if even else longest
        for start in range(0, longest, size):
            rows = slice(start, start + size)
            yield Batch(
                {at: np.array(vectors[at][rows], np.float64) for at in numbers},
                {at: as_texts(vectors[at][rows]) for at in texts},
                range(first + start, first + min(start + size, longest)),
                [row - start for row in joins if start <= row < start + size],
            )

    return Table(columns, batches, format, rates, "row")


def npy_table(path: Path, name: str) -> Table:
    with refusing(name, "a NumPy array of numbers", "Save a plain array with numpy.save."):
        array = np.lib.format.open_memmap(path, mode="r")
    variables = {key: array[key] for key in array.dtype.names} if array.dtype.names else {"": array}
    for key, values in variables.items():
        if values.ndim not in (1, 2) or values.dtype.kind not in ("iufbSU" if key else "iuf"):
            raise InputError(
                f"{name}: holds {values.dtype} of shape {values.shape}. Save each recording as "
                "real numbers, samples by channels."
            )
    return _table(variables, name, "NumPy array", [])


def _unpacked_size(path: Path) -> int:
    """The size of a .mat file's variables, from their tags alone."""
    total = 0
    with open_bytes(path) as stream:
        head = stream.read(128)
        if not head.startswith(b"MATLAB 5"):
            return path.stat().st_size
        tags = struct.Struct("<II" if head.endswith(b"IM") else ">II")
        while len(tag := stream.read(8)) == 8:
            kind, size = tags.unpack(tag)
            end = stream.tell() + size
            if kind == _MAT_COMPRESSED:
                start = zlib.decompressobj().decompress(stream.read(min(size, 1024)), 8)
                size = tags.unpack(start)[1]
            total += size
            stream.seek(end)
    return total


def flattened(content: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, NDArray[Any]]]:
    """The numeric variables of a .mat file, those in structs too."""
    for key, value in content.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        elif isinstance(value, np.ndarray | np.number | int | float) and not key.startswith("__"):
            array = np.asarray(value)
            if array.dtype.kind in "iufb" and array.ndim <= 2:
                yield prefix + key, array


def load_mat(path: Path, name: str) -> dict[str, Any]:
    from scipy.io import loadmat

    with refusing(name, *MAT_ADVICE):
        limits.check_unpacked(_unpacked_size(path), name)
        return loadmat(path, simplify_cells=True)


def _biopatrec(session: Mapping[str, Any], name: str) -> Table:
    """`tdata` is samples x channels x movements. Each repeats `cT` seconds of it, `rT` of rest."""
    with refusing(name, "a BioPatRec session", "It needs sF, cT, rT, mov and tdata."):
        movements = [str(movement) for movement in np.atleast_1d(session["mov"])]
        rate, held, rested = (float(session[key]) for key in ("sF", "cT", "rT"))
        data = np.asarray(session["tdata"], np.float64)
        data = data.reshape(rows := len(data), -1, len(movements))
        if not (0 < rate < 1e9 and held > 0 <= rested) or data.shape[1] > limits.COLUMNS:
            raise ValueError("its rate, its times or its channels are out of range")
        turn, within = np.divmod((np.arange(rows) + 0.5) / rate, held + rested)
        rest = np.where(turn < float(session.get("nR", np.inf)), "rest", "")
        labels = [np.where((within < held) & (rest != ""), x, rest) for x in movements]
        vectors = [*data.transpose(1, 2, 0).reshape(data.shape[1], -1), np.concatenate(labels)]
    columns = [Column(hint="EMG")] * data.shape[1] + [Column("label", kind="text")]
    joins = range(rows, len(vectors[0]), rows or 1)
    return vector_table(columns, vectors, "BioPatRec session", [rate], joins=joins)


def mat_table(path: Path, name: str) -> Table:
    content = load_mat(path, name)
    for session in (content, *content.values()):
        if isinstance(session, dict) and {"tdata", "mov"} <= {*session}:
            return _biopatrec(session, name)
    variables = dict(flattened(content))
    rate_name = re.compile(
        rf"(?:.*[._])?(?:{RATE_NAME}|fs|sr|fsamp|rate|freq|frequency)(?:_?hz)?", re.I
    )
    rates = [float(v) for key, v in variables.items() if not v.ndim and rate_name.fullmatch(key)]
    longest = max((max(array.shape, default=0) for array in variables.values()), default=0)
    shortest = max(2, min(_SHORTEST, longest))
    signals = {key: v for key, v in variables.items() if max(v.shape, default=0) >= shortest}
    return _table(signals, name, "MATLAB file", [rate for rate in rates if 0 < rate < 1e9])
