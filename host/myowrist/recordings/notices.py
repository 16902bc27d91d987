"""Warnings that name their lines, without a flood where a file has thousands."""

from collections.abc import Sequence
from dataclasses import dataclass

from myowrist.errors import warn

_SHOWN = 8


@dataclass
class Notices:
    """One kind of fault in one file: told where it is first met, and counted at the end."""

    name: str
    row_word: str
    fault: str
    count: int = 0
    told: int = 0

    def add(self, lines: Sequence[int]) -> None:
        self.count += len(lines)
        shown = lines[: _SHOWN - self.told]
        if len(shown):
            self.told += len(shown)
            word = self.row_word + "s" * (len(shown) > 1)
            warn(f"{self.name}, {word} {', '.join(map(str, shown))}: {self.fault}.")

    def finish(self) -> None:
        if self.count > self.told:
            warn(f"{self.name}, in {self.count - self.told} more places: {self.fault}.")
