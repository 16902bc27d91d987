"""What a researcher types in a notebook. The signals are synthetic."""

import json
from dataclasses import replace

import matplotlib
import myowrist
import numpy as np
import pytest
from myowrist import InputError, MyowristWarning
from myowrist.cli import main
from scipy import stats
from support import models

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
matplotlib.use("agg")

ARM = {"rest": [6] * 4, "flexion": [250, 190, 45, 30], "<b>$x$": [30, 50, 260, 200]}
CUES = ("rest", "flexion", "rest", "<b>$x$") * 2
QUICK = {"features": "mav,wamp", "mains": 50, "jobs": 1, "progress": False}


def session(seed=0, turned=False, **meta):
    x = np.vstack([models.emg(ARM[label], 1000, seed + n) for n, label in enumerate(CUES)])
    x = x[:, [1, 2, 3, 0]] if turned else x
    return models.recording(x, name=f"{seed}.csv", labels=np.repeat(CUES, 1000), **meta)


NEW = session(50, subject="ann")


@pytest.fixture(scope="module")
def model():
    take = session()
    return myowrist.train(
        take.samples,
        take.labels,
        rate=1000,
        model="lda",
        window="200ms",
        features="mav,wamp",
        mains=50,
    )


@pytest.fixture(scope="module")
def days():
    """On day 10 the armband is turned."""
    return [session(10 * day, day == 10, session=str(day), subject="ann") for day in (10, 2, 1)]


def test_settings_go_by_name(model):
    assert (model.kind, model.window, len(model.pipeline.features)) == ("lda", 200, 8)
    assert model.evaluate(NEW.samples, NEW.labels, rate=1000) == myowrist.evaluate(model, [NEW])
    with pytest.raises(InputError, match='"200ms"'):
        myowrist.train([NEW], window=0.2)


def test_predictions_can_be_taken_twice_and_carry_their_truth(model):
    results = model.predict([NEW])
    frame = results.to_frame()
    assert frame.equals(results.to_frame()) and len(list(results)) == len(list(results)) == 1
    assert len(next(results)) == len(frame) and not list(results), "a loop goes on after `next`"
    pure = [
        x[0] if len({*x}) == 1 else "-" for x in (NEW.labels[n - 200 : n] for n in frame["sample"])
    ]
    assert frame.label.fillna("-").tolist() == pure and {*frame.subject} == {"ann"}


def test_the_truth_follows_a_long_file_across_its_blocks(model, tmp_path):
    labels = np.repeat(["Rest", "flexion"] * 100, 1000)
    rows = models.emg([9] * 4, len(labels), 0).astype(int).tolist()
    lines = (",".join([*map(str, row), label]) for row, label in zip(rows, labels, strict=True))
    (tmp_path / "a.csv").write_text("\n".join(["ch1,ch2,ch3,ch4,label", *lines, ""]))
    results = model.predict(tmp_path / "a.csv", rate=1000)
    ends, said = results.to_frame()["sample"].to_numpy(), results.to_frame().label.fillna("")
    truth = np.where(
        (ends - 1) // 1000 == (ends - 200) // 1000, np.char.lower(labels[ends - 1]), ""
    )
    assert len(list(results)) > 1 and said.tolist() == truth.tolist()


def test_a_models_features_do_not_depend_on_the_selection(model):
    quiet = models.recording(models.emg(ARM["rest"], 2000, 9), name="quiet")

    def wamp(data, **options):
        frame = myowrist.features(data, **options).to_frame()
        return frame[frame.file == "quiet"].ch1_wamp.tolist()

    assert wamp([quiet], model=model) == wamp([quiet, NEW], model=model)
    with pytest.warns(MyowristWarning, match="another selection gives other values"):
        assert wamp([quiet]) != wamp([quiet, NEW])
    given = {"features": "wamp", "thresholds": "wamp=5"}
    assert wamp([quiet], **given) == wamp([quiet, NEW], **given)
    with pytest.raises(InputError, match="its own settings"):
        myowrist.features([quiet], model=model, window=100)


def test_the_models_own_decisions_score_as_the_model_does(model):
    ours = model.evaluate([NEW])
    theirs = myowrist.evaluate_decisions(model.predict([NEW]).to_frame()[::-1], [NEW])
    assert (ours["on_device"], theirs["on_device"], theirs["model"]) == (True, False, None)
    for key in ("windows", "right_movement", "wrong_movement", "start_delay_ms", "stop_delay_ms"):
        assert theirs[key] == pytest.approx(ours[key], rel=0.02)
    frame = myowrist.to_frame({"ours": ours, "theirs": theirs, "held out": model.score})
    assert frame.set_index("name").accuracy["held out"] == model.score.accuracy
    assert myowrist.to_frame([ours, theirs]).right_movement[1] == theirs["right_movement"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"file": ["x", "x"]}, "the file 'x'"),
        ({"sample": [200, 200]}, "another count of rows"),
        ({"sample": [200, 10**6]}, "from 1 to 8000"),
        ({"sample": ["a", "b"]}, "columns file, sample and decision"),
        ({"decision": ["rest", "wave"]}, "'wave' is none of the classes"),
    ],
)
def test_bad_decisions_are_refused(changes, cause):
    table = {"file": [NEW.name] * 2, "sample": [200, 400], "decision": ["rest"] * 2} | changes
    with pytest.raises(InputError, match=cause):
        myowrist.evaluate_decisions(table, [NEW], classes=ARM)


def test_each_fold_is_the_model_of_the_other_days(days):
    result = myowrist.cross_validate(days, by="session", **QUICK)
    frame = result.to_frame()
    assert frame.session.tolist() == ["1", "2", "10"]
    expected = myowrist.train(days[1:], features="mav,wamp", mains=50).evaluate(days[:1])
    assert result.rows[2] == {key: expected.get(key, "10") for key in result.rows[2]}
    assert frame.accuracy[2] < 0.8
    assert f"{100 * frame.accuracy.mean():.1f} ± {100 * frame.accuracy.std():.1f}" in str(result)


def test_methods_are_compared_on_the_same_later_trials(days):
    methods = {"as is": {}, "calibrated": {"calibrate": True}}
    result = myowrist.cross_validate(
        days, by="session", within="subject", train_on=1, compare=methods, **QUICK
    )
    frame = result.to_frame().pivot(index="session", columns="method")
    assert sorted(frame.index) == ["10", "2"] and frame.windows.nunique(axis=1).max() == 1
    assert frame.windows.max(axis=None) < 0.6 * (8000 - 150) / 25
    assert frame.accuracy["as is"]["10"] + 0.2 < frame.accuracy["calibrated"]["10"]
    test = stats.ttest_rel(frame.accuracy["as is"], frame.accuracy["calibrated"])
    assert result.pairs[0]["p"] == pytest.approx(test.pvalue, rel=1e-3)
    drawn = result.plot("right_movement").lines[0].get_ydata()
    assert sorted(drawn) == pytest.approx(sorted(100 * frame.right_movement["as is"]))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": "site"}, "has no `site`"),
        ({}, "have one subject"),
        ({"by": "session", "train_on": 10}, "no session comes after"),
        ({"by": "session", "train_on": [3]}, "there are 1, 2, 10"),
        ({"by": "session", "compare": ["lda"]}, "list of settings"),
        ({"by": "session", "window": "9s"}, "with session 1 held out"),
    ],
)
def test_a_cross_validation_that_cannot_run_says_why(days, options, cause):
    with pytest.raises(InputError, match=cause):
        myowrist.cross_validate(days, **QUICK | options)


def test_the_command_runs_in_two_processes(synthetic, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([
            "cross-validate", str(synthetic), "--by", "trial", "--where", "subject=synthetic1",
            "--settings", "features=mav", "--compare", "", "--compare", "model=tree", "--json",
            "--jobs", "2",
        ])  # fmt: skip
    said = capsys.readouterr()
    rows = [(row["method"], row["trial"]) for row in json.loads(said.out)["rows"]]
    assert rows == [(method, trial) for method in ("default", "model=tree") for trial in "12"]
    assert "4/4" in said.err


def test_pictures_and_notebook_tables_keep_labels_as_text(model):
    decisions, matrix = model.predict([NEW]).plot(), model.score.plot()
    for axes in (decisions, matrix):
        assert {x.get_text() for x in axes.get_yticklabels() if not x.get_parse_math()} == {*ARM}
    assert sum(int(text.get_text()) for text in matrix.texts) == model.score.windows
    assert decisions.get_xlim()[1] == pytest.approx(8, abs=0.05)
    assert replace(NEW, samples=NEW.samples[:500]).plot().shape == (4, 2)
    assert "&lt;b&gt;$x$" in model._repr_html_() and "<b>" not in model._repr_html_()
    assert f"{model.score.right_movement:.1%}" in model.score._repr_html_()
    assert dict(myowrist.to_frame(model.score)[["label", "recall"]].values) == model.score.recall
    matplotlib.pyplot.close("all")
