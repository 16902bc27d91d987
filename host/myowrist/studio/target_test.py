"""A target test, after Simon et al.'s Target Achievement Control test. studio.md defines it.

A position has a number for each axis, from 0 to 1 along that servo's travel.
"""

import csv
import io
import random
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

Position = tuple[float, ...]
DWELL, TIMEOUT, PAUSE = 2.0, 15.0, 1.5  # seconds; the timeout is for each axis to be moved
EDGE = 0.15  # no target is nearer to an end stop, which would hold the wrist still for free
NEAREST, FARTHEST = 0.25, 0.5  # from the start, on each axis to be moved


@dataclass
class Attempt:
    """One target. `reached` is None until it is decided."""

    start: Position
    target: Position
    tolerance: float
    began: float
    reached: bool | None = None
    entered: float | None = None  # when the wrist last came into the target, if it is there now
    path: float = 0.0
    overshoots: int = 0

    def __post_init__(self) -> None:
        self.at, self.now = self.start, self.began
        moved = sum(
            abs(a - b) > self.tolerance for a, b in zip(self.start, self.target, strict=True)
        )
        self.timeout = TIMEOUT * max(1, moved)

    def advance(self, now: float, at: Position) -> None:
        inside = self._touches(at, at)
        if not inside and (self.entered is not None or self._touches(self.at, at)):
            self.overshoots += 1  # left it, or passed right through between two readings
        self.path += _distance(self.at, at)
        self.at, self.now = at, now
        if not inside:
            self.entered = None
        elif self.entered is None:
            self.entered = now
        if self.entered is not None and now - self.entered >= DWELL:
            self.reached = True
        elif self.entered is None and now - self.began >= self.timeout:
            self.reached = False

    @property
    def seconds(self) -> float | None:
        """Until the wrist came into the target for good."""
        return self.entered - self.began if self.reached and self.entered is not None else None

    @property
    def efficiency(self) -> float | None:
        return _distance(self.start, self.at) / self.path if self.reached else None

    def _touches(self, first: Position, last: Position) -> bool:
        return all(
            min(a, b) <= aim + self.tolerance and max(a, b) >= aim - self.tolerance
            for a, b, aim in zip(first, last, self.target, strict=True)
        )


class TargetTest:
    """Times are the board's own. Each target starts from wherever the wrist is."""

    def __init__(self, targets: int, tolerance: float, axes: Sequence[int], seed: int = 0) -> None:
        self.targets, self.tolerance, self._random = targets, tolerance, random.Random(seed)
        # Each axis that can move takes a turn alone, and then all move together.
        self._turns = [[axis] for axis in axes] + ([list(axes)] if len(axes) > 1 else [])
        self.done: list[Attempt] = []
        self.attempt: Attempt | None = None
        self._due: float | None = None

    @property
    def over(self) -> bool:
        return len(self.done) == self.targets

    def advance(self, now: float, at: Position) -> None:
        if attempt := self.attempt:
            attempt.advance(now, at)
            if attempt.reached is not None:
                self.done.append(attempt)
                self.attempt = self._due = None
        elif self._due is None:
            self._due = now + PAUSE
        elif now >= self._due and not self.over:
            moving = self._turns[len(self.done) % len(self._turns)]
            target = tuple(self._aim(x) if axis in moving else x for axis, x in enumerate(at))
            self.attempt = Attempt(at, target, self.tolerance, now)

    def rows(self) -> list[dict[str, Any]]:
        """A row for each finished target."""
        rows = []
        for number, each in enumerate(self.done, 1):
            row: dict[str, Any] = {"target": number, "completed": int(bool(each.reached))}
            row |= {"completion_time_s": each.seconds, "path_efficiency": each.efficiency}
            row |= {"overshoots": each.overshoots}
            for axis, places in enumerate(zip(each.start, each.target, each.at, strict=True), 1):
                row |= zip((f"start_{axis}", f"aim_{axis}", f"end_{axis}"), places, strict=True)
            row |= {"tolerance": self.tolerance, "dwell_s": DWELL, "timeout_s": each.timeout}
            rows.append({k: round(v, 3) if isinstance(v, float) else v for k, v in row.items()})
        return rows

    def as_csv(self, facts: dict[str, str]) -> str:
        """With `facts` in every row."""
        rows, text = [row | facts for row in self.rows()], io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()

    def unseen(self) -> None:
        """Withdraws the target, which would else count as missed."""
        self.attempt = self._due = None

    def _aim(self, start: float) -> float:
        while True:
            aim = self._random.uniform(EDGE, 1 - EDGE)
            if NEAREST <= abs(aim - start) <= FARTHEST:
                return aim


def summary(rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Time and efficiency are means over the targets reached, and overshoots over all."""

    def mean(column: str, of: Sequence[Mapping[str, Any]]) -> float | None:
        return fmean(float(row[column]) for row in of) if of else None

    reached = [row for row in rows if int(row["completed"])]
    return {
        "results": [bool(int(row["completed"])) for row in rows],
        "seconds": mean("completion_time_s", reached),
        "efficiency": mean("path_efficiency", reached),
        "overshoots": mean("overshoots", rows),
    }


def saved_tests(folder: Path) -> list[dict[str, Any]]:
    """Each one's figures, and what it was made `with`. Their names put the oldest first."""
    tests = []
    for path in sorted(folder.glob("*.csv"), key=lambda path: path.stem):
        with suppress(OSError, LookupError, TypeError, ValueError, csv.Error):  # not one of ours
            rows = [*csv.DictReader(path.read_text("utf-8").splitlines())]
            made_with = {key: rows[0].get(key, "") for key in ("model", "settings", "calibration")}
            tests.append({"with": made_with, "summary": summary(rows) | {"name": path.name}})
    return tests


def _distance(first: Position, last: Position) -> float:
    """Summed over the axes, because a classifier moves one at a time."""
    return sum(abs(a - b) for a, b in zip(first, last, strict=True))
