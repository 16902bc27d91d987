"""Which loops add one source's terms, and where each loop's sums go. The templates write them."""

from typing import NamedTuple

from myowrist import contract as c
from myowrist.pipeline.features import Sum
from myowrist.pipeline.packing import Source
from myowrist.pipeline.passes import group_sums

# The terms of each loop. "products" and "wide" are the two halves of the kernel for pairs.
LOOPS = {
    "amplitude": ("ABS", "PULSE", "SQUARE", "SIGNED_SQUARE"),
    "differences": ("LENGTH", "CROSSING", "TURN", "STEP"),
    "autocorrelation": tuple(f"AUTOCORRELATION_{lag}" for lag in range(1, c.MAX_LAG + 1)),
    "products": ("PRODUCT",),
    "wide": ("STEP_PRODUCT", "SECOND_DIFF_PRODUCT", "LEAD_LAG"),
}
COUNTS = ("PULSE", "CROSSING", "TURN", "STEP")


class Amount(NamedTuple):
    """What a loop adds to one field of a word."""

    term: str
    coarse: bool
    shift: int


class Loop(NamedTuple):
    kind: str
    terms: list[str]
    thresholds: dict[str, int]  # the place of each count's threshold among the source's values
    always: list[str]  # the counts whose threshold is 0, which every sample reaches
    amounts: dict[int, dict[int, list[Amount]]]  # by lag, the longest first, and then by word


class Adder(NamedTuple):
    paired: bool
    loops: list[Loop]


def plan_loops(source: Source, lane_step: int) -> tuple[Adder, list[int]]:
    """The loops that add up one source's terms, and the values that they read.

    Those are a channel's thresholds, or the distance between a pair's two lanes.
    """
    values = [(source.other - source.channel) * lane_step] if source.paired else []
    loops = []
    for each in group_sums(source.totals):
        for kind, names in LOOPS.items():
            terms = {name: getattr(c, f"TERM_{name}") for name in names}
            if sums := {name: each.sums[n] for name, n in terms.items() if n in each.sums}:
                counts = [name for name in sums if name in COUNTS]
                places = {name: len(values) + n for n, name in enumerate(counts)}
                values += [sums[name].argument for name in counts]
                always = [name for name in counts if not sums[name].argument]
                loops.append(Loop(kind, list(sums), places, always, _amounts(source, sums)))
    return Adder(source.paired, loops), values


def _amounts(source: Source, sums: dict[str, Sum]) -> dict[int, dict[int, list[Amount]]]:
    amounts: dict[int, dict[int, list[Amount]]] = {}
    for name, s in sorted(sums.items(), key=lambda item: -item[1].lag):
        for coarse, field in enumerate(source.totals[s]):
            if field:
                words = amounts.setdefault(s.lag, {})
                words.setdefault(field.word, []).append(Amount(name, bool(coarse), field.shift))
    return amounts
