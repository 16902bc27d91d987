"""What the files of one data set have in common, where one file alone leaves it open."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from statistics import median_low
from typing import NamedTuple

import numpy as np

from myowrist.recordings.table import Integers

FILES = 8  # that are looked at


class Findings(NamedTuple):
    """What one file shows by itself."""

    width: int  # its columns
    class_columns: list[int]  # without a label's name, but with classes for values
    only_label: str  # the value of a label column that never changes
    packing: Integers | None
    rate: float | None  # where only its clock gives one


class Survey:
    """Looks at a few files from all over the data set, once, and only if a question arises."""

    def __init__(self) -> None:
        self.files: Sequence[tuple[Mapping[str, str], Callable[[], Findings | None]]] = ()

    @cached_property
    def _seen(self) -> list[tuple[str, Findings]]:
        """The findings, each with the label that the file's name or the manifest gives."""
        spread = np.linspace(0, len(self.files) - 1, FILES).round().astype(int).tolist()
        some = [self.files[at] for at in dict.fromkeys(spread)] if self.files[1:] else []
        return [(meta.get("label", ""), found) for meta, look in some if (found := look())]

    def holds_classes(self, width: int, column: int) -> bool:
        return any(x.width == width and column in x.class_columns for _, x in self._seen)

    def is_keyword(self, word: str) -> bool:
        """Whether files of different labels have this word alone in their label columns."""
        return len({label for label, x in self._seen if x.only_label == word}) > 1 and all(
            x.only_label == word for _, x in self._seen
        )

    def packing(self, width: int, columns: int) -> Integers | None:
        """A quiet file may not show how its rows are packed, so a third of the files suffice."""
        alike = [x.packing for _, x in self._seen if x.width == width]
        found = [packing for packing in alike if packing is not None and packing.size == columns]
        counts = [sum(np.array_equal(one, other) for other in found) for one in found]
        return found[int(np.argmax(counts))] if 3 * max(counts, default=-1) >= len(alike) else None

    def rate(self, own: float, share: float) -> float | None:
        """The most central of the files' measured rates that lies within this share of `own`."""
        rates = [x.rate for _, x in self._seen if x.rate]
        near = [rate for rate in rates if abs(rate / own - 1) <= share]
        return min(near, key=lambda rate: abs(rate - median_low(rates)), default=None)
