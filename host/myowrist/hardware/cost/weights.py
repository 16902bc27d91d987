"""The table of weights, and the estimates that it gives."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from myowrist.hardware.cost.work import Counts

TABLE = Path(__file__).with_suffix(".toml")

Resource = Literal["time", "flash", "ram"]


class Bill(NamedTuple):
    """What one figure is made of: a part that is known exactly, and counts to weigh."""

    target: str
    resource: Resource
    counts: Counts
    known: int = 0

    @property
    def estimate(self) -> float:
        rows = load_weights()[self.resource]
        weights = (rows.get(name, {}).get(self.target, 0) for name in self.counts)
        return self.known + sum(w * x for w, x in zip(weights, self.counts.values(), strict=True))


@cache
def load_weights() -> dict[str, dict[str, dict[str, float]]]:
    """The table of weights, keyed by resource, count and target."""
    return tomllib.loads(TABLE.read_text(encoding="utf-8"))
