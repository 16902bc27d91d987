"""The verdict turns at the limits that docs/training.md states, and says what was not tested."""

import pytest
from msgspec.structs import replace
from myowrist.learn.score.record import Faulty, Score, Steering, Stop

FINE = Steering(
    0.9, 0.0, 0.0, 20, 100, 100, "cues", None, 0.0, {"other": 0.0}, {"up": 0.9, "down": 0.9}, 0.0,
    0.0, (Stop("open", 3, 0.0),),
)  # fmt: skip


def score(held_out="sessions", still=("rest", "other"), **figures):
    """Every window is right, which must not decide anything."""
    steering = replace(FINE, **figures)
    return Score(
        held_out, 3, 300, 1.0, still=still, right_movement=steering.right_movement,
        wrong_movement=steering.wrong_movement, steering=steering,
    )  # fmt: skip


@pytest.mark.parametrize(
    ("figure", "good", "fair", "step", "said"),
    [
        ("right_movement", 0.75, 0.4, -0.001, "follows the movements only"),
        ("wrong_movement", 0.02, 0.06, 0.001, "moves wrongly"),
        ("ignored_movement", 0.1, 0.3, 0.001, "should ignore"),
        ("wrong_activations_per_minute", 6, 20, 0.1, "times a minute"),
        ("stopped", 0.01, 0.1, 0.001, "open on channel 3"),
    ],
)
def test_each_limit_on_both_sides(figure, good, fair, step, said):
    scores = [score(**{figure: value}) for value in (good, good + step, fair, fair + step)]
    assert [x.grade for x in scores] == ["good", "fair", "fair", "poor"]
    assert scores[0].verdict == "Good enough to wear."
    assert all(said in x.verdict and "Good enough" not in x.verdict for x in scores[1:])


def test_one_weak_movement_is_named():
    assert score(right_by_label={"up": 1, "{down}": 0.5}).grade == "good"
    assert "follows {down} only 49%" in score(right_by_label={"up": 1, "{down}": 0.49}).verdict


@pytest.mark.parametrize(
    ("changes", "gap"),
    [
        ({"held_out": "trials"}, "another day"),
        ({"movement_by_label": {"fist": 0}}, "everyday activity"),
        ({"still": ("other",)}, "a relaxed arm"),
        ({"delays_from": "joined trials"}, "real starts and stops"),
    ],
)
def test_a_good_verdict_says_what_was_not_tested_and_what_to_record(changes, gap):
    ((what, remedy),) = score(**changes).untested
    assert f"to try. Not tested: {gap} (record {remedy})" in score(**changes).verdict
    assert what == gap


def test_a_released_score_does_not_speak_for_the_controller():
    assert "Not tested: the whole controller" in Score("people", 5, 100, 0.99).verdict


def test_a_dead_electrode_overrules_any_figures():
    faulty = replace(score(), faulty=tuple(Faulty(f"{n}.csv", 2, "flat") for n in range(8)))
    assert faulty.grade == "poor"
    assert "channel 2 was dead in 0.csv, 1.csv, 2.csv and 5 more" in faulty.verdict
