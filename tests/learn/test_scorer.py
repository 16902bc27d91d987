"""The scorer on timelines that can be worked out by hand, and in the held-out folds."""

from dataclasses import replace
from itertools import pairwise

import myowrist
import numpy as np
import pytest
from myowrist.cli import summaries
from myowrist.learn.data.groups import cut_at_labels
from myowrist.learn.data.onsets import Contraction
from myowrist.learn.predict import Predictions
from myowrist.learn.score.evaluate import play
from myowrist.learn.score.record import Stop
from myowrist.learn.score.steering import score_steering
from myowrist.learn.score.timeline import Roles, Timeline
from myowrist.learn.score.validate import deal
from support import models

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")

ROLES = Roles(("a", "b"), ".", ("o",))
ARM = {"rest": [6] * 4, "flexion": [250, 190, 45, 30], "extension": [30, 50, 260, 200]}
ARM["other"] = [20, 90, 15, 20]


def line(asked, decided, reaction=0, **more):
    """A letter for each tenth of a second. The muscle follows each cue `reaction` letters late."""
    edges = [0, *(n for n in range(1, len(asked)) if asked[n] != asked[n - 1]), len(asked)]
    cues = [
        Contraction(
            asked[first], first, end, first + reaction * (asked[first] != "."), end + reaction
        )
        for first, end in pairwise(edges)
        if asked[first] != " "
    ]
    arrays = {name: np.array([*value]) for name, value in more.items()}
    seen = Predictions("", np.arange(len(decided)), decision=np.array([*decided]), **arrays)
    return Timeline(10, cues, seen, 1)


def scored(*lines):
    return score_steering(lines, ROLES)


def test_a_movement_is_timed_from_the_muscle_and_not_from_its_cue():
    asked = ".....aaaaaaaaaa....."
    taken = "........aaaaaaaa...."
    moved = "..........aaaaaaaaa."
    figures = scored(line(asked, moved, reaction=2, raw=taken))
    assert figures.right_movement == 5 / 8
    assert (figures.start_delay_ms, figures.stop_delay_ms) == pytest.approx((300, 200))
    assert (figures.gate_delay_ms, figures.delays_from) == (200, "cues")
    assert figures.wrong_movement == figures.wrong_activations_per_minute == 0


@pytest.mark.parametrize(("lingering", "wrong"), [(10, 0), (11, 1)])
def test_a_movement_is_wrong_from_a_second_after_its_cue(lingering, wrong):
    figures = scored(line(".aaaa" + "." * 15, ".aaaa" + ("a" * lingering).ljust(15, ".")))
    assert (figures.wrong_movement, figures.wrong_activations_per_minute) == (wrong / 20, 0)


def test_no_moment_after_a_cue_is_excused():
    figures = scored(line(".....aaaaa..........", "..a..bbaaab........."))
    assert (figures.right_movement, figures.wrong_movement) == (3 / 5, 4 / 20)
    assert figures.wrong_activations_per_minute == pytest.approx(3 * 30)


def test_a_movement_that_never_comes_counts_as_the_longest_delay():
    figures = scored(
        line("." + "a" * 30, "." * 31), line(".b", ".b"), line("." + "a" * 30, "a".rjust(31, "."))
    )
    assert (figures.start_delay_ms, figures.stop_delay_ms) == (1500, None)
    assert figures.right_by_label == {"a": 1 / 60, "b": 1}


def test_what_should_move_nothing_has_figures_of_its_own():
    lines = line(".aaa", "baaa"), line("..xxxx..", "..aa...."), line("oooo", "b...")
    figures = scored(*lines)
    assert (figures.right_movement, figures.wrong_movement) == (1, 1 / 4)
    assert (figures.untaught_movement, figures.ignored_movement) == (2 / 4, 1 / 4)
    assert figures.movement_by_label == {"o": 1 / 4, "x": 2 / 4}
    assert figures.wrong_activations_per_minute == pytest.approx(3 * 60 / 1.6)
    assert scored(lines[1]).wrong_movement == 2 / 4


def test_only_labelled_rows_of_the_chosen_parts_are_scored():
    whole = line("..    ..aaaa", "b.bbbb...aaa")
    assert scored(whole).wrong_movement == 1 / 8
    part = scored(replace(whole, parts=[slice(1, 8)]))
    assert (part.wrong_movement, part.right_movement, part.start_delay_ms) == (0, None, None)


def test_a_safe_stop_is_no_movement_and_names_its_channel():
    stop, channel = ["", "", "open", "open", "hum"], [0, 0, 3, 3, 1]
    figures = scored(line(".aaaa", ".aabb", stop=stop, stop_channel=channel))
    assert (figures.right_movement, figures.wrong_movement, figures.stopped) == (1 / 4, 0, 3 / 5)
    assert figures.stops == (Stop("open", 3, 2 / 5), Stop("hum", 1, 1 / 5))


def test_wrong_travel_is_what_the_pulses_do_under_a_wrong_movement():
    pulses = [(1500, 1500), (1500, 1500), (1550, 1500), (1550, 1470), (1555, 1460), (0, 0)]
    figures = scored(line(".a....", ".abbb.", pulses=pulses))
    assert figures.wrong_travel_per_minute == pytest.approx(45 * 100)


def session(*labels, seed=0, **meta):
    x = np.vstack([models.emg(ARM[label], 1500, seed + n) for n, label in enumerate(labels)])
    return models.recording(x, labels=np.repeat(labels, 1500), mains="50", **meta)


CUES = ("rest", "flexion", "rest", "extension") * 3


@pytest.fixture(scope="module")
def model():
    return myowrist.train([session(*CUES)])


def test_trials_are_scored_as_the_controller_meets_them(model):
    take = session(*CUES, "rest", seed=50)
    in_trials, whole = (
        play(model, x).steering(Roles.of(model)) for x in (cut_at_labels([take]), [take])
    )
    assert in_trials == whole and whole.delays_from == model.score.steering.delays_from == "cues"


def test_a_pause_is_held_out_with_the_movement_that_it_follows(model):
    folds = deal(cut_at_labels([session(*CUES, "rest")]), model)[1]
    assert folds.of == [0] * 5 + [1] * 4 + [2] * 4


def test_one_recording_of_other_is_shared_among_the_folds():
    score = myowrist.train([session(*CUES), session(*["other"] * 4, seed=70, name="o.csv")]).score
    assert (score.held_out, score.folds) == ("repetitions", 3)
    assert score.recall["other"] > 0.9 and score.steering.ignored_movement < 0.1


def test_evaluate_counts_the_guards_stops_and_names_the_channel(model):
    take = session(*CUES, seed=50)
    take.samples[9000:, 2] = 2048
    figures = myowrist.evaluate(model, [take])
    assert figures["stopped"] == pytest.approx(0.5, abs=0.03)
    assert figures["right_movement"] < 0.55
    assert "of the time: channel 3 flat" in summaries.evaluation(figures)


def test_the_ramp_shortens_the_wrong_travel(model, tmp_path):
    take = session(*CUES, seed=50)
    swapped = replace(take, labels=np.full(len(take.samples), "rest"))
    travel = []
    for ramp in (0, 2):
        (tmp_path / "c.toml").write_text(f"ramp = {ramp}\nfastest = 200")
        figures = myowrist.evaluate(model, [swapped], control=tmp_path / "c.toml")
        travel.append(figures["wrong_travel_per_minute"])
    # Half of each minute is movement, at 100 to 200 us a second.
    assert 2500 < travel[0] < 6000 and travel[1] < 0.8 * travel[0]


def test_a_motor_has_no_travel_to_count(model, tmp_path):
    (tmp_path / "c.toml").write_text("[motor]\npins = [6, 7]\nlongest = 2")
    figures = myowrist.evaluate(model, [session(*CUES, seed=50)], control=tmp_path / "c.toml")
    assert figures["wrong_travel_per_minute"] is None and figures["right_movement"] > 0.5


def test_trials_with_a_dead_electrode_are_named_and_fail_the_verdict():
    labels = ("rest", "flexion", "extension") * 4
    trials = [
        models.recording(models.emg(ARM[x], 2000, n), name=f"{n}.csv", label=x, mains="50")
        for n, x in enumerate(labels)
    ]
    for trial in trials[4:]:
        trial.samples[:, 1] = 2048
    with pytest.warns(myowrist.MyowristWarning, match="dead in 8 of 12 trials"):
        model = myowrist.train(trials)
    assert [(x.trial, x.channel) for x in model.score.faulty] == [
        (f"{n}.csv", 2) for n in range(4, 12)
    ]
    assert model.score.grade == "poor" and "channel 2 was dead in 4.csv" in model.score.verdict
    assert model.baselines[1].level > 2, "the guard still knows a live electrode"
    assert myowrist.evaluate(model, trials[4:])["stopped"] > 0.8
