"""The integers of the gate that follows each movement's phases. mw_phases.c gives the rule."""

from collections.abc import Sequence
from itertools import chain
from typing import Annotated

import numpy as np
from msgspec import Meta
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import require, require_range
from myowrist.pipeline.predictors import Layer
from myowrist.pipeline.record import Int16, Record

LARGEST_UNIT, LONGEST_SPAN, MOST_PARTS = 2**17, 64, 4 * c.MAX_CLASSES

Coordinate = Annotated[int, Meta(ge=0, le=c.MAX_ACTIVATION)]
Level = Annotated[int, Meta(ge=0, le=32767)]


class Phases(Record, frozen=True):
    """shared/phases.toml gives each field's unit."""

    normalisers: tuple[tuple[Int16, Int16], ...]  # each feature's centre and factor
    layer: Layer  # from those to the point; its ReLU keeps each coordinate in range
    means: tuple[tuple[Coordinate, ...], ...]  # of each state
    parts: tuple[int, ...]  # the ignored class of each state after the last release
    levels: tuple[Level, ...]  # of each class
    unit: int
    fill: int
    span: int
    limit: int
    allowance: int
    margin: int
    least_effort: int
    forgetting: int
    usual_limit: int  # the limit at the usual caution, from which another caution's follows

    @property
    def dimensions(self) -> int:
        return len(self.layer.weights)

    @property
    def unlike(self) -> int:
        """The number of the state that follows the last release."""
        return len(self.means) - len(self.parts)

    @property
    def placement_size(self) -> int:
        return c.PLACEMENT_SIZE + len(self.levels) * (c.SHIFT_SIZE + self.dimensions)

    def classes(self, moving: Sequence[int], rest: int | None) -> list[int]:
        """Each state's class. A release belongs to rest."""
        still = c.NO_CLASS if rest is None else rest
        return [still, *(x for label in moving for x in (label, label, still)), *self.parts]

    def points(self, codes: NDArray[np.integer]) -> NDArray[np.int64]:
        """Where windows with these features lie, as mw_locate finds it."""
        centres, factors = np.array(self.normalisers, np.int64).T
        inputs = ((codes - centres) * factors + 128 >> 8).clip(-c.MAX_ACTIVATION, c.MAX_ACTIVATION)
        sums = inputs @ np.transpose(self.layer.weights) + self.layer.biases
        return (sums >> self.layer.shift).clip(0, c.MAX_ACTIVATION)

    def placed(self, placement: NDArray[np.integer], classes: Sequence[int]) -> "Phases":
        """A copy with the placement built in. `classes` gives each state's class."""
        rows = placement[c.PLACEMENT_SIZE :].reshape(len(self.levels), -1).astype(int)
        shifts = [rows[n, c.SHIFT_SIZE :] if n != c.NO_CLASS else 0 * rows[0, 1:] for n in classes]
        means = np.add(self.means, shifts).clip(0, c.MAX_ACTIVATION).tolist()
        levels = np.where(rows[:, c.SHIFT_LEVEL] > 0, rows[:, c.SHIFT_LEVEL], self.levels).tolist()
        return replace(self, means=tuple(map(tuple, means)), levels=tuple(levels))

    def check(self, features: int, classes: int, moving: int, ignored: int) -> None:
        require_range(
            "the gate's dimensions", self.dimensions, 1, min(features, c.SPACE_DIMENSIONS)
        )
        require_range("the gate's unit", self.unit, 1, LARGEST_UNIT)
        require_range("the gate's fill", self.fill, 0, c.MAX_SLOTS)
        require_range("the gate's span", self.span, 1, LONGEST_SPAN)
        for name in "limit", "allowance", "margin", "usual_limit":
            require_range(f"the gate's {name}", getattr(self, name), 0, c.SPACE_FAR)
        for name in "least_effort", "forgetting":
            require_range(f"the gate's {name}", getattr(self, name), 0, c.ONE_SMOOTHING)
        require_range("the number of ignored classes' states", len(self.parts), 0, MOST_PARTS)
        require(all(factor >= 0 for _, factor in self.normalisers), "a normaliser is negative")
        require(
            {len(self.normalisers), *map(len, self.layer.weights)} == {features}
            and self.layer.activation == "relu"
            and {len(mean) for mean in self.means} == {self.dimensions}
            and len(self.levels) == classes
            and self.unlike == 1 + c.PHASE_RELEASE * moving > 1
            and set(self.parts) == set(range(classes - ignored, classes)),
            "the gate does not match the features and the classes",
        )

    def place(self, plan: list[int], table: list[int], classes: Sequence[int], work_at: int) -> int:
        """Adds its rows to the plan, the table and the state. Returns where its `work` ends."""
        places = []
        for rows in self.normalisers, self.means, [classes], [self.levels], self.layer.weights:
            places.append(len(table))
            table += chain.from_iterable(rows)
        *in_table, weights_at = places
        biases_at, progress_at = len(plan), plan[c.PLAN_STATE_SIZE]
        plan += self.layer.biases
        distances_at = progress_at + c.PROGRESS_SIZE
        costs_at = distances_at + len(self.means)
        in_work = [work_at + n * self.dimensions for n in range(3)]
        plan[c.PLAN_STATE_SIZE], plan[c.PLAN_PHASES_AT] = costs_at + self.unlike + 1, len(plan)
        plan += c.PhasesRow._make(
            [
                self.dimensions, self.unlike, len(self.means), self.unit, self.fill, self.span,
                self.limit, self.allowance, self.margin, self.least_effort, self.forgetting,
                self.placement_size, *in_table, progress_at, distances_at, costs_at, *in_work,
            ]
        )  # fmt: skip
        plan += c.LayerRow(
            len(self.normalisers), self.dimensions, c.ACTIVATION_RELU, self.layer.shift,
            weights_at, biases_at,
        )  # fmt: skip
        return in_work[-1] + self.placement_size
