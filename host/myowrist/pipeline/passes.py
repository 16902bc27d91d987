"""Groups the running sums into passes, each of which is one loop over a channel's samples."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from myowrist import contract as c
from myowrist.pipeline.features import Sum


@dataclass(frozen=True)
class Pass:
    channel: int
    kernel: int
    other: int  # the second channel of a pair
    sums: dict[int, Sum] = field(default_factory=dict)  # by term, in the kernel's order

    @property
    def mask(self) -> int:
        return sum(1 << term % c.MAX_TERMS for term in self.sums)

    @property
    def lag(self) -> int:
        return max(s.lag for s in self.sums.values())

    @property
    def arguments(self) -> list[int]:
        if self.kernel == c.KERNEL_PAIRS:
            return [self.other, 0, 0]
        terms = (self.kernel * c.MAX_TERMS + n for n in range(1, c.MAX_TERMS))
        return [self.sums[term].argument if term in self.sums else 0 for term in terms]


def group_sums(sums: Iterable[Sum]) -> list[Pass]:
    """In order of channel. A term that is wanted with two thresholds takes a second pass."""
    groups: dict[tuple[int, int, int], list[Pass]] = {}
    for term, s in sorted((_term(s), s) for s in sums):
        kernel = term // c.MAX_TERMS
        key = (s.channel, kernel, s.argument if kernel == c.KERNEL_PAIRS else 0)
        passes = groups.setdefault(key, [])
        if all(term in each.sums for each in passes):
            passes.append(Pass(*key))
        next(each for each in passes if term not in each.sums).sums[term] = s
    return [each for key in sorted(groups) for each in groups[key]]


def _term(s: Sum) -> int:
    """A channel's products with itself have cheaper kernels than a pair's."""
    if s.term != c.TERM_PRODUCT or s.argument != s.channel:
        return s.term
    return c.TERM_ECHO_1 + s.lag - 1 if s.lag else c.TERM_SQUARE
