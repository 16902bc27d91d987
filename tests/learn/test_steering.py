"""The `wearable` profile on synthetic arms: rejection, ignoring, rest, notches and the advice."""

import json
from dataclasses import replace

import myowrist
import numpy as np
import pytest
from myowrist import InputError, MyowristWarning
from myowrist.learn.budget import Budget
from myowrist.learn.fit.lda import Expectations, fit_lda
from myowrist.learn.fit.quantise import forward
from myowrist.pipeline.features import expand
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from support import models

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")

ARM = {
    "rest": [6, 6, 6, 6],
    "flexion": [250, 190, 45, 30],
    "extension": [30, 50, 260, 200],
    "fist": [260, 40, 60, 220],
    "typing": [20, 90, 15, 20],
}
SLOPPY = {"sloppy flexion": [250, 120, 60, 30]}
TAUGHT = ("rest", "flexion", "extension")


def signal(label, rows, seed):
    gains = np.random.default_rng(seed).lognormal(0, 0.1, 4)
    return models.emg(gains * (ARM | SLOPPY)[label], rows, seed)


def trials(labels=TAUGHT, count=3, seed=0, names=None):
    return [
        models.recording(
            signal(label, 2500, seed + 10 * trial + n), name=f"{label}_{trial}.csv",
            label=(names or {}).get(label, label), trial=str(trial), mains="50",
        )
        for trial in range(count)
        for n, label in enumerate(labels)
    ]  # fmt: skip


def played(*labels, seed=100, late=0):
    """Two seconds of each label, which the muscle follows `late` rows after its cue."""
    x = np.vstack([signal(label, 2000, seed + n) for n, label in enumerate(labels)])
    cues = np.repeat(labels, 2000)
    return models.recording(x[: len(x) - late], labels=cues[late:], mains="50")


def moving(model, label):
    batches = myowrist.predict(model, [played(label)])
    return np.mean(
        np.concatenate([x.decision for x in batches])[500 // model.hop :] != (model.rest or "")
    )


@pytest.fixture(scope="module")
def model():
    return myowrist.train(trials())


def test_the_default_is_150_ms_every_25_at_any_rate(model, tmp_path):
    slow = myowrist.train([replace(x, rate=200.0) for x in trials(count=1)])
    assert [(x.window, x.hop) for x in (model, slow)] == [(150, 25), (30, 5)]
    model.save(tmp_path / "m.json")
    assert json.loads((tmp_path / "m.json").read_text())["version"] == 3
    assert myowrist.load_model(tmp_path / "m.json") == model


def test_a_long_window_gets_a_longer_hop():
    assert myowrist.train(trials(count=1), settings={"window": "2s"}).hop == 200


def test_an_untaught_grip_passes_the_threshold_gate_but_not_the_default(model):
    assert moving(myowrist.train(trials(), settings={"gate": "threshold"}), "fist") > 0.5
    assert (moving(model, "fist"), moving(model, "rest")) == (0, 0)
    assert moving(model, "flexion") > 0.9


@pytest.mark.parametrize("kind", ["tree", "forest", "mlp"])
def test_every_kind_of_model_rejects(kind):
    model = myowrist.train(trials(count=2), settings={"model": kind, "trees": 5})
    assert moving(model, "fist") == 0
    assert moving(model, "extension") > 0.9


def test_caution_trades_readiness_for_stillness():
    ready, careful = (myowrist.train(trials(), settings={"caution": x}) for x in (0, 1))
    assert moving(ready, "fist") > 0.5
    assert moving(careful, "fist") == 0
    assert moving(careful, "sloppy flexion") < moving(ready, "sloppy flexion") == 1
    with pytest.raises(InputError, match=r"`caution`.*from 0"):
        myowrist.train(trials(), settings={"caution": 2})


@pytest.mark.parametrize("profile", ["wearable", "standard"])
def test_ignored_labels_are_classes_that_move_nothing(profile):
    model = myowrist.train(trials(ARM), profile=profile, settings={"ignore": "Fist, typing"})
    assert (model.classes[-2:], model.ignored) == (("fist", "typing"),) * 2
    figures = myowrist.evaluate(model, trials(ARM, 1, seed=500))
    assert figures["classes"]["fist"]["recall"] > 0.95
    assert (figures["ignored_movement"], figures["untaught_movement"]) == (0, None)
    assert figures["right_movement"] > 0.8


def test_anything_else_is_ignored_unasked_and_may_be_many_movements():
    mixed = trials(ARM, names={"fist": "other", "typing": "other"})
    model = myowrist.train(mixed, settings={"caution": 0})
    assert model.ignored == ("other",)
    assert moving(model, "fist") == moving(model, "typing") == 0
    assert myowrist.train(mixed, settings={"ignore": []}).ignored == ()


@pytest.mark.parametrize(
    ("ignore", "cause"), [("fist", "names 'fist'"), ("flexion,extension", "no class is left")]
)
def test_a_wrong_ignore_is_refused(ignore, cause):
    with pytest.raises(InputError, match=cause):
        myowrist.train(trials(count=1), settings={"ignore": ignore})


def test_the_delays_are_those_of_the_decisions(model):
    take = played("rest", "flexion", "rest", "fist")
    figures = myowrist.evaluate(model, [take])
    (batch,) = myowrist.predict(model, [take])
    moved = batch.samples[batch.decision == "flexion"]
    moved = moved[moved < 5000]
    assert figures["start_delay_ms"] == pytest.approx(moved[0] - 2000, abs=25)
    assert figures["stop_delay_ms"] == pytest.approx(moved[-1] + 25 - 4000, abs=25)
    assert figures["delays_from"] == "cues"
    assert figures["movement_by_label"] == {"fist": figures["untaught_movement"]}
    assert figures["untaught_movement"] < 0.1


def test_single_trials_are_joined_to_rest_for_their_delays(model):
    figures = myowrist.evaluate(model, trials(count=1, seed=500))
    assert figures["delays_from"] == "joined trials"
    assert 25 <= figures["start_delay_ms"] < 200
    assert 25 <= figures["stop_delay_ms"] <= 200
    assert myowrist.evaluate(model, trials(["flexion"], 1, 500))["start_delay_ms"] is None


def test_labels_that_run_ahead_of_the_muscle_teach_the_same():
    cues = ("rest", "flexion", "rest", "extension") * 3
    model = myowrist.train([played(*cues, seed=0, late=700)])
    figures = myowrist.evaluate(model, trials(count=1, seed=500))
    assert figures["accuracy"] == 1
    assert figures["right_movement"] > 0.9
    assert figures["wrong_movement"] < 0.02


def test_the_quietest_class_is_taken_for_rest_and_said_to_be():
    with pytest.warns(MyowristWarning, match="'0', is taken for it.*--rest"):
        model = myowrist.train(trials(names={"rest": "0", "flexion": "1", "extension": "2"}))
    assert (model.rest, moving(model, "rest")) == ("0", 0)
    with pytest.warns(MyowristWarning, match="no class is clearly the quietest.*--rest"):
        assert myowrist.train(trials(["flexion", "extension"])).rest is None


def test_a_mislabelled_trial_is_named():
    takes = trials(count=4)
    takes[1] = replace(takes[1], samples=signal("extension", 2500, 99))
    score = myowrist.train(takes).score
    assert [(x.trial, x.taken_for) for x in score.doubtful] == [("flexion_0.csv", "extension")]
    assert score.recall["flexion"] == pytest.approx(0.75, abs=0.02)
    assert not score.near_chance


def test_shuffled_labels_get_a_warning():
    takes = trials()
    takes = [replace(x, samples=takes[(n + n // 3) % 3].samples + n) for n, x in enumerate(takes)]
    with pytest.warns(MyowristWarning, match="near chance, which is 33%"):
        assert "guessing" in myowrist.train(takes).score.verdict


def test_progress_rises_to_the_end():
    told = []
    myowrist.train(trials(), progress=lambda share, step: told.append(share))
    assert (told[0], told[-1], len(told)) == (0, 1, 5)
    assert told == sorted(told)


def test_a_setting_that_the_model_ignores_gets_a_warning():
    said = "--hidden had no effect: it is for --model mlp, and this model is tree"
    with pytest.warns(MyowristWarning, match=said):
        myowrist.train(trials(count=1), settings={"model": "tree", "hidden": "8"})


def test_calibration_keeps_within_the_board(model):
    nano, new = Budget(board="nano"), trials(count=1, seed=500)
    small = myowrist.train(trials(), board="nano")
    assert nano.excess(model.pipeline)
    unstated = myowrist.train(trials(), profile="standard", settings={"rate": 500})
    assert not nano.excess(unstated.pipeline), "of equals, the cheapest is chosen"
    for adapted in (
        myowrist.calibrate(small, new),
        myowrist.calibrate(unstated, new),
        myowrist.calibrate(myowrist.train(trials(), settings={"rate": 500}), new, board="nano"),
    ):
        assert not nano.excess(adapted.pipeline)
        assert moving(adapted, "flexion") > 0.8
    assert myowrist.calibrate(unstated, new).training.budget is None, "no board is put in its name"


def test_the_lda_is_scikit_learns():
    random = np.random.default_rng(0)
    y = np.repeat(range(3), 200)
    codes = (random.normal(size=(600, 4)) + random.normal(size=(3, 4))[y]) @ random.random((4, 4))
    codes *= 100
    net = fit_lda(codes, y, expand(["skew"], 4, {}), Expectations(shrinkage=0))
    theirs = LinearDiscriminantAnalysis("lsqr").fit(codes, y).decision_function(codes)
    theirs -= theirs.mean(axis=1, keepdims=True)
    np.testing.assert_allclose(2 * forward(net, codes)[-1], theirs, atol=0.05)
