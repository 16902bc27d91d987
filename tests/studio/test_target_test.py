"""The target test's figures, on paths whose answers can be worked out by hand."""

import csv
import io

import numpy as np
import pytest
from myowrist.studio.target_test import Attempt, TargetTest, summary


def walk(start, target, *corners):
    """Moves straight to each (time, position) in turn, and is read 100 times a second."""
    times, places = zip((0, start), *corners, strict=True)
    attempt = Attempt(start, target, 0.05, 0.0)
    for now in np.arange(1, 6000) / 100:
        attempt.advance(
            now, tuple(np.interp(now, times, axis) for axis in zip(*places, strict=True))
        )
        if attempt.reached is not None:
            return attempt


def test_a_straight_move_is_timed_to_the_targets_edge():
    attempt = walk((0.5,), (0.8,), (3, (0.8,)))
    assert (attempt.reached, attempt.overshoots) == (True, 0)
    assert (attempt.seconds, attempt.now) == pytest.approx((2.5, 4.5), abs=0.02)
    assert attempt.efficiency == pytest.approx(1)


def test_going_too_far_is_an_overshoot_and_a_longer_path():
    attempt = walk((0.5,), (0.8,), (1, (1.0,)), (3, (0.8,)))
    assert attempt.overshoots == 1 and attempt.seconds == pytest.approx(2.5, abs=0.02)
    assert attempt.efficiency == pytest.approx(0.3 / 0.7)


def test_passing_through_between_two_readings_is_an_overshoot_too():
    assert walk((0.5,), (0.8,), (1, (0.7,)), (1.01, (0.9,))).overshoots == 1


def test_one_axis_after_the_other_is_the_shortest_path_and_both_must_arrive():
    attempt = walk((0.5, 0.5), (0.8, 0.2), (1, (0.8, 0.5)), (17, (0.8, 0.5)), (20, (0.8, 0.2)))
    assert attempt.efficiency == pytest.approx(1)
    assert attempt.seconds == pytest.approx(19.5, abs=0.02)


def test_time_runs_out_after_15_s_unless_the_wrist_is_already_there():
    missed = walk((0.5,), (0.8,), (1, (0.7,)))
    assert (missed.reached, missed.now, missed.seconds, missed.efficiency) == (
        False,
        15,
        None,
        None,
    )
    assert walk((0.5,), (0.8,), (14, (0.5,)), (14.5, (0.8,))).reached


def test_a_whole_test_and_its_table():
    test, at = TargetTest(6, 0.05, axes=[0, 1]), (0.0, 1.0)
    for now in np.arange(10_000) / 10:
        attempt = test.attempt
        if attempt and len(test.done) != 4 and now - attempt.began > 0.95:  # the fifth is missed
            at = attempt.target
        test.advance(now, at)
    table = list(csv.DictReader(io.StringIO(test.as_csv({"model": "abc"}))))
    assert [row["completed"] for row in table] == [*"111101"]
    assert (table[0]["completion_time_s"], table[4]["completion_time_s"]) == ("1.0", "")
    moved = [[row[f"start_{n}"] != row[f"aim_{n}"] for n in (1, 2)] for row in table]
    assert moved == [[True, False], [False, True], [True, True]] * 2
    assert all(0.15 <= float(row["aim_1"]) <= 0.85 for row in table)
    figures = summary(table)
    assert test.over and figures.pop("results") == [True] * 4 + [False, True]
    assert figures == pytest.approx(dict(seconds=1, efficiency=1, overshoots=0))
