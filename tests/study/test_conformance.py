"""Every public class passes scikit-learn's checks, and takes signals in each of the layouts."""

import re
from pathlib import Path

import numpy as np
import pytest
from myowrist import InputError, study
from sklearn.pipeline import make_pipeline, make_union
from sklearn.utils.estimator_checks import check_estimator

VARIANTS = [
    study.ARFeatures(3, "yule-walker", "reflection"),
    study.WaveletFeatures(packets=True, reconstruct=True, level=2),
    study.SignalFilter(20, (0, 1.5)),
    study.BayesNetClassifier("naive"),
    study.TreeGridClassifier((2, 4), (2, 3), folds=2),
    study.OneAgainstAllSVC("quadratic"),
    study.MuscleAngleRegressor(pair=True),
    study.SequentialSubset(1, 0),
]
MEASURES = [study.TimeFeatures, study.SpectralFeatures, study.ARFeatures, study.WaveletFeatures]


@pytest.mark.parametrize("model", [getattr(study, n)() for n in study.__all__] + VARIANTS, ids=repr)
def test_scikit_learns_checks(model):
    results = check_estimator(model, on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 40


@pytest.mark.parametrize("measure", MEASURES)
def test_the_three_layouts_agree(measure):
    x = np.random.default_rng(0).normal(size=(5, 3, 100))
    fitted = measure().fit(x)
    together = fitted.transform(x)
    assert together.shape == (5, len(fitted.get_feature_names_out()))
    np.testing.assert_allclose(measure().fit_transform(list(x)), together)
    np.testing.assert_allclose(measure().fit_transform(x[:, 2]), np.hsplit(together, 3)[2])
    with pytest.raises(ValueError, match="2 channels, not 3"):
        fitted.transform([x[0, :2]])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("measure", MEASURES)
def test_a_dead_channel_measures_zero(measure):
    assert not measure().fit_transform(np.zeros((2, 2, 64))).any()


def test_the_manuals_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, names = (Path(__file__).parents[2] / "docs/reference/studies.md").read_text("utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", page, re.S)[1], names)
    assert names["scores"].mean() > 0.6
    assert all(f"`{name}`" in page for name in study.__all__)


def test_trials_of_any_lengths_go_through_a_pipeline():
    random, y = np.random.default_rng(0), np.arange(24) % 2
    trials = [random.normal(size=(2, 200 + 9 * n)) * [[1 + 4 * y[n]], [1]] for n in range(24)]
    features = make_union(study.TimeFeatures(["mav"]), study.ARFeatures(2))
    model = make_pipeline(study.OnsetClipper(), features, study.BayesNetClassifier())
    assert model.fit(trials[:16], y[:16]).score(trials[16:], y[16:]) == 1


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (study.TimeFeatures(["mva"]), "no 'mva'"),
        (study.TimeFeatures(thresholds={"rms": 1}), "have thresholds"),
        (study.ARFeatures(order=0), "order is 0"),
        (study.WaveletFeatures("db0"), "no 'db0'"),
        (study.SignalFilter(100), "below half"),
        (study.SequentialSubset(1, 1), "greater than remove"),
        (study.RpropClassifier(neurons=2.5), "neurons is 2.5"),
    ],
)
def test_a_bad_setting_is_named(model, words):
    with pytest.raises(InputError, match=words):
        model.fit(np.eye(6), [0, 1] * 3)
