"""What each column of a file means, and what the files of one data set have in common."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from statistics import median_low
from typing import NamedTuple

import numpy as np

from myowrist.recordings.table import Column, Integers
from myowrist.recordings.timing.clock import Timing

SURVEYED_FILES = 8


class Layout(NamedTuple):
    """All that the reader goes by. Columns are given by their position."""

    format: str  # in words
    row_word: str
    columns: list[Column]  # each has a name
    places: Integers  # the channels' columns: readings in a row x channels
    names: tuple[str, ...]
    named: bool  # false where the file gave no channel names
    label: int | None
    angle: int | None
    timing: Timing
    # The rest is for the survey of a data set.
    packing: Integers | None  # as `places`, but counted among the would-be channels
    class_columns: list[int]  # without a label's name, but with classes for values
    only_label: str  # the value of a label column that never changes

    def other_columns(self) -> dict[str, list[str]]:
        """The columns that are no channels, by what they are."""
        columns, clocks = dict(enumerate(self.columns)), self.timing.clocks
        taken = {*self.places.ravel().tolist(), *clocks, self.label, self.angle}
        found = {
            "Clock": [f"{columns[at].name} ({clock.kind})" for at, clock in clocks.items()],
            "Label": [x.name for at, x in columns.items() if at == self.label],
            "Angle": [x.name for at, x in columns.items() if at == self.angle],
            "Unused": [x.group or x.name for at, x in columns.items() if at not in taken],
        }
        return {role: list(dict.fromkeys(names)) for role, names in found.items() if names}


class Survey:
    """Settles what one file leaves open. It looks at a few others once, and only when asked."""

    files: Sequence[tuple[Mapping[str, str], Callable[[], Layout | None]]] = ()

    @cached_property
    def _seen(self) -> list[tuple[str, Layout]]:
        """The layouts, each with the label that the file's name or the manifest gives."""
        spread = np.linspace(0, len(self.files) - 1, SURVEYED_FILES).round().astype(int).tolist()
        some = [self.files[at] for at in dict.fromkeys(spread)] if self.files[1:] else []
        return [(meta.get("label", ""), layout) for meta, look in some if (layout := look())]

    def holds_classes(self, width: int, column: int) -> bool:
        return any(len(x.columns) == width and column in x.class_columns for _, x in self._seen)

    def is_keyword(self, word: str) -> bool:
        """Whether files of different labels all have this word alone in their label columns."""
        alike = all(layout.only_label == word for _, layout in self._seen)
        return alike and len({label for label, _ in self._seen}) > 1

    def packing(self, width: int, columns: int) -> Integers | None:
        """A quiet file may not show how its rows are packed, so a third of the files suffice."""
        alike = [layout.packing for _, layout in self._seen if len(layout.columns) == width]
        found = [packing for packing in alike if packing is not None and packing.size == columns]
        counts = [sum(np.array_equal(one, other) for other in found) for one in found]
        return found[int(np.argmax(counts))] if 3 * max(counts, default=-1) >= len(alike) else None

    def rate(self, own: float, share: float) -> float | None:
        """The most central of the files' measured rates that lies within this share of `own`."""
        rates = [layout.timing.measured for _, layout in self._seen if layout.timing.measured]
        near = [rate for rate in rates if abs(rate / own - 1) <= share]
        return min(near, key=lambda rate: abs(rate - median_low(rates)), default=None)
