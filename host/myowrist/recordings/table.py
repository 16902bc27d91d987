"""What every file format is turned into, before any column is given a meaning."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import warn

ROWS = 10_000  # a column is judged by its start
_LARGEST = 1e30  # beyond it lie the values by which programs mean "none"

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Kind = Literal["number", "clock", "text", "empty"]


@dataclass(frozen=True)
class Column:
    name: str = ""
    unit: str = ""
    kind: Kind = "number"
    rate: float | None = None
    hint: str = ""  # what else the file says that the column is
    group: str = ""  # the matrix that it is a part of
    slow: bool = False  # it is given only now and then, so it is no channel


class Texts(NamedTuple):
    """A column of text: row `n` holds `words[codes[n]]`."""

    words: list[str]
    codes: Integers


@dataclass
class Batch:
    """Consecutive rows. Columns are keyed by their position in the table."""

    numbers: Mapping[int, Floats]
    texts: Mapping[int, Texts]
    lines: Sequence[int] | Integers  # where each row stands in the file
    breaks: list[int] = field(default_factory=list)  # rows that follow an interruption


@dataclass
class Table:
    columns: list[Column]
    # Takes the columns wanted as numbers, as text, and as a clock. Yields at least one batch.
    batches: Callable[[list[int], list[int], list[int]], Iterator[Batch]]
    format: str  # in words, for `inspect`
    rates: Sequence[float] = ()  # as stated outside the columns
    row_word: str = "line"
    rate_source: str = "the header"


def finite(values: Floats) -> Floats:
    """The values, with NaN for all that are none."""
    if not values.size or (values.min() > -_LARGEST and values.max() < _LARGEST):
        return values
    return np.where(np.abs(values) < _LARGEST, values, np.nan)


@dataclass
class Notices:
    """One kind of fault in one file: its first lines are named, and the rest counted."""

    name: str
    row_word: str
    fault: str
    count: int = 0
    told: int = 0

    def add(self, lines: Sequence[int]) -> None:
        self.count += len(lines)
        shown = lines[: 8 - self.told]
        if len(shown):
            self.told += len(shown)
            word = self.row_word + "s" * (len(shown) > 1)
            warn(f"{self.name}, {word} {', '.join(map(str, shown))}: {self.fault}.")

    def finish(self) -> None:
        if self.count > self.told:
            warn(f"{self.name}, in {self.count - self.told} more places: {self.fault}.")
