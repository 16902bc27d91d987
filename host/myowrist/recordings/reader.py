"""One file, in blocks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from myowrist.errors import InputError
from myowrist.recordings.labels import Spellings, name_key, unguarded
from myowrist.recordings.recording import Recording
from myowrist.recordings.text import read_chunks


@dataclass(frozen=True)
class Request:
    """What the user said about the recordings, and the labels met in them so far."""

    rate: float | None = None
    channels: tuple[str, ...] | None = None
    spellings: Spellings = field(default_factory=Spellings)


def read_blocks(
    name: str, path: Path, meta: Mapping[str, str], request: Request
) -> Iterator[Recording]:
    rate = request.rate or (float(meta["rate"]) if "rate" in meta else None)
    names: list[str] = []
    start = 0
    for chunk in read_chunks(path):
        lines = chunk.splitlines()
        names = names or [name_key(cell) for cell in lines.pop(0).split(",")]
        emg = [key for key in names if key not in ("index", "time", "label", "angle")]

        def load(keys: list[str], kind: type, lines: list[str] = lines, names: list[str] = names):  # type: ignore[no-untyped-def]
            columns = [names.index(key) for key in keys]
            return np.loadtxt(lines, kind, None, ",", usecols=columns, ndmin=2, quotechar='"')

        try:
            if request.channels:
                emg = [emg[int(c) - 1] if c.isdigit() else name_key(c) for c in request.channels]
            samples = load(emg, float)
            angle = load(["angle"], float)[:, 0] if "angle" in names else None
            labels = load(["label"], str)[:, 0] if "label" in names else None
        except (ValueError, IndexError) as error:
            raise InputError(f"{name}: {error}") from error
        if labels is not None:
            labels = np.array(request.spellings.unify(map(unguarded, labels.tolist())))
        yield Recording(name, samples, rate, tuple(emg), True, meta, labels, angle, (), start)
        start += len(samples)
