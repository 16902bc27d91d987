"""Row numbers that wrap, repeat, jump and start again."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from myowrist.link.live.timeline import Timeline
from myowrist.link.messages import Samples
from support.board import NOISE


@given(
    start=st.integers(2**28 - 300, 2**28 - 1) | st.integers(0, 300),
    steps=st.lists(st.tuples(st.integers(-40, 40), st.integers(1, 30)), max_size=30),
)
def test_each_row_comes_once_and_under_its_own_number(start, steps):
    timeline, end, expected, placed = Timeline(1000), 0, [], []
    for jump, length in [(0, 40), *steps]:
        # A repeat is of rows that were sent, so it reaches no further back than the last gap.
        first = end + jump
        while first < end and not {*range(first, end)} <= {*expected}:
            first += 1
        expected += range(max(first, end), first + length)
        end = max(end, first + length)
        if block := timeline.place(Samples((start + first) % 2**28, NOISE[first:][:length]), 0):
            placed += [(block.index + at, row) for at, row in enumerate(block.counts.tolist())]
    assert placed == [(start + row, NOISE[row].tolist()) for row in expected]
    assert (timeline.missed, timeline.restarts) == (end - len(expected), 0)


@pytest.mark.parametrize("start", [0, 5000, 2**27 + 5000, 2**28 - 100_000])
def test_a_restart_is_a_gap_as_long_as_the_silence(start):
    timeline = Timeline(1000)
    timeline.place(Samples(start, NOISE[:100]), 10.0)
    assert timeline.place(Samples(0, NOISE[100:120]), 12.0).index == start + 2100
    assert timeline.place(Samples(20, NOISE[120:140]), 12.0).index == start + 2120
    assert (timeline.missed, timeline.restarts) == (2000, 1)
