"""Training and scoring through the API. Synthetic signals prove the plumbing only."""

import myowrist
import numpy as np
import pytest
from msgspec.structs import replace
from myowrist.learn.data.groups import make_folds
from myowrist.pipeline.stream import Stream
from support import models

TRAIN, TEST, ONE = ["split=train"], ["split=test"], ["subject=synthetic1"]


def test_the_paper_profile_reaches_the_papers_accuracy(data):
    two = "label=flexion,extension"
    model = myowrist.train(data / "wrist", where=[*TRAIN, two], profile="paper")
    figures = myowrist.evaluate(model, data / "wrist", where=[*TEST, two])
    assert (model.kind, len({group[0] for group in model.training.groups})) == ("tree", 6)
    assert figures["held_out"] == "people"
    assert figures["accuracy"] >= 0.8212


@pytest.mark.parametrize("kind", ["auto", "tree", "forest", "mlp", "lda"])
def test_each_kind_learns_and_repeats_byte_for_byte(synthetic, tmp_path, kind):
    for name in ("a.json", "b.json"):
        model = myowrist.train(synthetic, where=ONE, settings={"model": kind}, seed=3)
        model.save(tmp_path / name)
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()
    assert (model.score.held_out, model.score.folds, model.rest) == ("trials", 2, "rest")
    assert model.score.accuracy > 0.6


def test_the_score_is_on_people_that_the_model_never_saw(tmp_path):
    """Each wearer's classes are the other's swapped, so only a leak could score above zero."""
    lines = ["file,label,subject"]
    for n, (person, label, like) in enumerate(
        [
            ("p", "a", "flexion"),
            ("p", "b", "extension"),
            ("q", "b", "flexion"),
            ("q", "a", "extension"),
        ]
    ):
        models.write_csv(tmp_path / f"{n}.csv", models.emg(models.strengths(like), 2000, n))
        lines.append(f"{n}.csv,{label},{person}")
    (tmp_path / "manifest.csv").write_text("\n".join(lines))
    score = myowrist.train(tmp_path, rate=1000, settings={"mains": 50}).score
    assert (score.held_out, score.accuracy) == ("people", 0)


@pytest.mark.parametrize(
    ("metas", "unit", "folds"),
    [
        (["a p 1 1", "b p 1 1", "a q 1 1", "b q 1 1"], "people", [0, 0, 1, 1]),
        (["a p 1 1", "b p 1 1", "a p 2 1", "b p 2 1"], "sessions", [0, 0, 1, 1]),
        (["a p 1 1", "a p 1 2", "b q 1 1", "b q 1 2"], "trials", [0, 1, 0, 1]),
        (["a", "a", "b", "b"], "repetitions", [0, 1, 0, 1]),
    ],
)
def test_folds_take_the_widest_group_that_keeps_every_class(metas, unit, folds):
    keys = ("label", "subject", "session", "trial")
    takes = [
        models.recording(np.zeros((1, 1)), **dict(zip(keys, m.split(), strict=False)))
        for m in metas
    ]
    made = make_folds(takes, True, 5)
    assert (made.unit, made.of) == (unit, folds)


def test_evaluate_says_what_was_held_out(synthetic):
    with pytest.warns(myowrist.MyowristWarning, match="no score"):
        model = myowrist.train(synthetic, where=[*ONE, "trial=1"])
    assert myowrist.evaluate(model, synthetic, where=TEST)["held_out"] == "people"
    assert myowrist.evaluate(model, synthetic, where=[*ONE, "trial=2"])["held_out"] == "trials"
    with pytest.warns(myowrist.MyowristWarning, match="5 of 10 recordings.*training data"):
        assert myowrist.evaluate(model, synthetic, where=ONE)["held_out"] == "nothing"


def test_a_recording_that_stands_twice_is_noticed(tmp_path):
    for name, seed in (("a/1", 0), ("a/2", 0), ("b/1", 1), ("b/2", 2)):
        models.write_csv(tmp_path / f"{name}.csv", models.emg([50 + seed], 900, seed))
    with pytest.warns(myowrist.MyowristWarning, match="a/2.csv holds the same samples as a/1.csv"):
        myowrist.train(tmp_path, rate=1000, settings={"mains": 50})


def test_a_label_column_trains_and_scores_without_mixed_windows(tmp_path):
    labels = np.repeat(["rest", "flexion"] * 2, 1500)
    counts = models.emg(np.array([models.strengths(label) for label in labels]), 6000, 0)
    models.write_csv(tmp_path / "a.csv", counts)
    lines = (tmp_path / "a.csv").read_text().splitlines()
    (tmp_path / "a.csv").write_text(
        "\n".join(map("{},{}".format, lines, ["label", *labels])) + "\n"
    )
    model = myowrist.train(tmp_path / "a.csv", rate=1000, settings={"mains": 50})
    assert (model.score.held_out, model.score.windows) == ("repetitions", 4 * 55)
    assert model.score.accuracy > 0.99
    with pytest.warns(myowrist.MyowristWarning, match="training data"):
        assert myowrist.evaluate(model, tmp_path / "a.csv", rate=1000)["windows"] == 4 * 55


def test_auto_prefers_the_cheaper_on_a_tie(synthetic):
    model = myowrist.train(synthetic, where=[*ONE, "label=flexion,rest"], profile="standard")
    assert model.score.accuracy == 1
    assert len(model.pipeline.features) == 8


def test_raw_depends_on_its_own_window_alone(synthetic):
    pipeline = myowrist.train(synthetic, where=TRAIN).pipeline
    counts = np.vstack([r.samples for r in myowrist.read_recordings(synthetic, where=TEST)])
    windows = Stream(pipeline).run(counts.astype(np.int16))
    backwards = Stream(pipeline).decide(windows.features[::-1])
    assert not any(feature.smoothing for feature in pipeline.features)
    np.testing.assert_array_equal(backwards.result("raw")[::-1], windows.result("raw"))


def test_a_dc_offset_at_start_up_causes_no_movement(synthetic, tmp_path):
    model = myowrist.train(synthetic, where=TRAIN)
    rest = myowrist.read_recordings(synthetic, where=[*TEST, "label=rest"])[0].samples
    path = models.write_csv(tmp_path / "a.csv", rest + np.array([1900, -1900, 700, 0]))
    (batch,) = myowrist.predict(model, path, rate=1000)
    assert set(batch.raw) == set(batch.decision) == {"rest"}


def test_another_rate_is_resampled_and_rows_are_still_the_recordings(tmp_path):
    path = models.write_csv(tmp_path / "a.csv", models.emg(models.strengths("flexion"), 2000, 0))
    with pytest.warns(myowrist.MyowristWarning, match="1024 Hz are resampled to the model's 512"):
        batches = list(myowrist.predict(models.model("tree"), path, rate=1024))
    assert np.concatenate([x.samples for x in batches]).tolist() == [1000, 1250, 1500, 1750, 2000]


def test_other_units_are_noticed(tmp_path):
    path = models.write_csv(
        tmp_path / "a.csv", models.emg(models.strengths("flexion"), 900, 0) / 4e6
    )
    with pytest.warns(myowrist.MyowristWarning, match="far weaker or stronger"):
        list(myowrist.predict(models.model("relu"), path, rate=1000))


def test_no_window_spans_a_gap(tmp_path):
    rows = np.c_[np.r_[0:700, 750:1400], models.emg(models.strengths("flexion"), 1350, 0)]
    path = models.write_csv(tmp_path / "a.csv", rows, "index,ch1,ch2,ch3,ch4")
    with pytest.warns(myowrist.MyowristWarning, match="line 702"):
        batches = list(myowrist.predict(models.model("relu"), path, rate=1000))
    assert np.concatenate([x.samples for x in batches]).tolist() == [500, 625, 1200, 1325]


def test_without_a_rest_class_the_still_decision_is_empty(tmp_path):
    model = models.model("relu")
    model = models.changed(model, gate=replace(model.pipeline.gate, rest=None))
    path = models.write_csv(tmp_path / "a.csv", models.emg(models.strengths("flexion"), 750, 0))
    (batch,) = myowrist.predict(model, path, rate=1000)
    assert batch.decision.tolist() == ["", "flexion", "flexion"]
