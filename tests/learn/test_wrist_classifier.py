"""`WristClassifier` on synthetic windows: the chain's answers, in scikit-learn's manner."""

import pickle
import re
from pathlib import Path

import myowrist
import numpy as np
import pytest
from myowrist import InputError, WristClassifier
from myowrist.learn.fit import classify
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.metrics import get_scorer
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils import estimator_checks

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")

Y = np.tile([10, 2, 0], 20)
GAINS = {10: (3, 1), 2: (1, 3), 0: (1, 1)}
X = 1e-4 * np.random.default_rng(0).normal(size=(60, 2, 100)) * [np.c_[list(GAINS[n])] for n in Y]
NOISE = 1e-4 * np.random.default_rng(1).normal(size=X.shape) * 1.7  # lies between the classes


def made(**settings):
    return WristClassifier(500, mains=0, **settings)


@pytest.fixture(scope="module")
def fitted():
    return made(rest=0).fit(X[:45], Y[:45])


def test_it_learns_and_answers_in_the_labels_own_type(fitted):
    assert fitted.predict(X[45:]).tolist() == Y[45:].tolist()
    assert fitted.classes_.tolist() == [0, 2, 10]
    assert (fitted.model_.rest, fitted.model_.window, fitted.model_.rate) == ("0", 100, 500)


def test_each_answer_is_the_saved_models_for_that_window_alone(fitted, tmp_path):
    fitted.model_.save(tmp_path / "model.json")
    batches = myowrist.predict(tmp_path / "model.json", [window.T for window in NOISE], rate=500)
    expected = [int(label) for batch in batches for label in batch.raw]
    assert len(set(expected)) > 1
    assert fitted.predict(NOISE).tolist() == expected
    assert pickle.loads(pickle.dumps(fitted)).predict(NOISE[::-1]).tolist() == expected[::-1]


def test_the_probabilities_are_the_devices_shares_in_the_order_of_the_classes(fitted):
    batches = myowrist.predict(fitted.model_, [window.T for window in NOISE], rate=500)
    shares = np.vstack([batch.shares for batch in batches])
    np.testing.assert_allclose(fitted.predict_proba(NOISE), shares, atol=0.005)
    words = made().fit(X[:45], Y[:45].astype(str))  # "10" sorts before "2", but not in the model
    assert get_scorer("roc_auc_ovr")(words, X[45:], Y[45:].astype(str)) == 1


def test_of_a_longer_stretch_the_last_window_decides(fitted):
    assert fitted.predict(np.dstack([X[45:48], X[46:49]])).tolist() == Y[46:49].tolist()


def test_a_profile_at_another_rate():
    assert made(profile="paper").fit(X[:45], Y[:45]).score(X[45:], Y[45:]) > 0.9


def test_a_grid_search_reaches_into_a_pipeline_and_an_estimator():
    tree = made(model=DecisionTreeClassifier(), features=["mav"])
    steps = make_pipeline(FunctionTransformer(lambda x: 1000 * x), tree)
    search = GridSearchCV(steps, {"wristclassifier__model__max_depth": np.r_[1, 2]}, cv=2).fit(X, Y)
    assert search.cv_results_["mean_test_score"] == pytest.approx([2 / 3, 1], abs=0.05)
    assert search.best_estimator_[-1].model_.quantisation.estimator == "DecisionTreeClassifier"


def test_an_estimator_in_the_settings_survives_a_clone():
    twin = clone(made(settings={"model": DecisionTreeClassifier(max_depth=1)}))
    assert len(twin.fit(X, Y).model_.pipeline.predictor.trees[0]) == 3


@pytest.mark.parametrize(
    ("groups", "expected"), [(None, np.arange(60) // 12), (X[:, 0, 0] > 0,) * 2]
)
def test_a_choice_among_models_never_deals_out_single_windows(groups, expected, monkeypatch):
    seen, make = [], classify.make_folds
    monkeypatch.setattr(
        classify, "make_folds", lambda *given: seen.append(make(*given)) or seen[-1]
    )
    made().fit(X, Y, groups)
    assert len(set(zip(seen[0].of, expected, strict=True))) == seen[0].count == len(set(expected))


@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_no_attributes_set_in_init,
        estimator_checks.check_parameters_default_constructible,
        estimator_checks.check_get_params_invariance,
        estimator_checks.check_set_params,
        estimator_checks.check_estimator_repr,
    ],
)
def test_scikit_learns_checks_that_need_no_table_of_features(check):
    check("WristClassifier", made())
    assert is_classifier(made())


@pytest.mark.parametrize(
    ("classifier", "x", "y", "words"),
    [
        (WristClassifier(), X, Y, r"rate=1000"),
        (made(), X[:, 0], Y, r"\(windows, channels, samples\).*\(60, 100\)"),
        (made(), X.swapaxes(1, 2), Y, "swap the last two axes"),
        (made(), [X[0], X[1, :, :50]], Y[:2], "real numbers"),
        (made(), np.where(Y[:, None, None] == 2, np.nan, X), Y, "NaN.*window 1"),
        (made(), X, Y[1:], "59 labels for 60 windows"),
        (made(), X, Y + 0.5, "one class for each window"),
        (made(), X, 0 * Y, "only one class"),
        (made(), X, ["a", "a "] * 30, "differ only in their spaces"),
        (made(window=200), X, Y, "shorter than one window"),
        (made(model="knn"), X, Y, "no model 'knn'"),
    ],
)
def test_bad_input_is_explained(classifier, x, y, words):
    with pytest.raises(InputError, match=words):
        classifier.fit(x, y)


def test_predict_refuses_what_does_not_fit(fitted):
    with pytest.raises(NotFittedError):
        made().predict(X)
    for x in (X[:, :1], X[..., :99]):
        with pytest.raises(InputError, match="2 channels and at least 100 samples"):
            fitted.predict(x)


def test_the_manuals_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page, names = (
        (Path(__file__).parents[2] / "docs/reference/scikit-learn.md").read_text("utf-8"),
        {},
    )
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)), names)
    assert min(*names["scores"], names["search"].best_score_) > 0.7
    model = names["search"].best_estimator_.model_
    assert model.hash in (tmp_path / "firmware" / "mw_model.h").read_text()
    assert "RandomForestClassifier" in capsys.readouterr().out
