"""A user's own scikit-learn estimator, against that estimator's own answers."""

import myowrist
import numpy as np
import pytest
from myowrist import InputError, MyowristWarning
from myowrist.learn.fit.own_estimator import accept
from myowrist.learn.fit.quantise import forward
from myowrist.pipeline.features import Feature
from myowrist.pipeline.filters import design_input
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from scipy.special import softmax
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import (
    ExtraTreesClassifier,
    GradientBoostingClassifier,
    RandomForestClassifier,
)
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier, MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, LinearSVC
from sklearn.tree import DecisionTreeClassifier

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")

NETS = [
    *(
        MLPClassifier((12, 6), activation, solver="lbfgs", alpha=1, max_iter=40, random_state=0)
        for activation in ("relu", "tanh", "logistic", "identity")
    ),
    LinearDiscriminantAnalysis(),
    LinearDiscriminantAnalysis(solver="eigen", shrinkage=0.3),
    LogisticRegression(),
]
MACHINES = [LinearSVC(), LinearSVC(fit_intercept=False), SVC(kernel="linear")]
TREES = [
    DecisionTreeClassifier(max_depth=5, random_state=0),
    RandomForestClassifier(9, random_state=0),
    ExtraTreesClassifier(9, random_state=0),
]
QUICK = {"window": "250ms", "hop": "125ms", "features": "mav,wl", "mains": 50}


def overlapping(classes, count=800):
    """Feature codes whose classes overlap, so that many rows lie near a boundary."""
    random, y = np.random.default_rng(0), np.arange(count) % classes
    x = random.normal(size=(classes, 4))[y] + random.normal(size=(count, 4))
    return np.rint(3000 + x * [300, 50, 900, 20]).astype(np.int32), y


def decided(predictor, codes, classes):
    inputs, features = (design_input(None, 1),) * 4, tuple(Feature("mav", n) for n in range(4))
    pipeline = Pipeline(1000, 10, 10, None, inputs, features, predictor, ((0, 1),) * classes)
    return Stream(pipeline).decide(codes)


@pytest.mark.parametrize("classes", [2, 4])
@pytest.mark.parametrize("estimator", NETS + MACHINES + TREES, ids=repr)
def test_the_integers_answer_as_the_estimator_does(estimator, classes):
    codes, y = overlapping(classes)
    fitted = accept(estimator).fit(codes[:400], y[:400], list("abcd")[:classes], 0)
    scaler = StandardScaler().fit(codes[:400])
    x = codes if estimator in TREES else scaler.transform(codes)
    theirs = clone(estimator).fit(x[:400], y[:400])
    expected, ours = theirs.predict(x[400:]), decided(fitted.predictor, codes[400:], classes)
    assert (fitted.predict(codes[400:]) == expected).all()
    assert np.mean(ours.result("raw") == expected) >= (1 if estimator in TREES else 0.985)
    if estimator in NETS:
        shares = softmax(forward(fitted.original, codes[400:])[-1], axis=1)
        np.testing.assert_allclose(shares, theirs.predict_proba(x[400:]), atol=1e-4)
    if estimator in MACHINES:  # their confidence is about the share that they get right
        accuracy = np.mean(expected == y[400:])
        assert ours.result("confidence").mean() / 1000 == pytest.approx(accuracy, abs=0.06)
    assert not hasattr(estimator, "classes_")


def test_class_weights_go_by_label():
    codes, y = overlapping(2)
    heavy = accept(LogisticRegression(class_weight={10: 1e4})).fit(codes, y, ["2", "10"], 0)
    assert heavy.predict(codes).mean() > 0.9


def test_train_takes_one_and_keeps_what_it_cost(synthetic, tmp_path):
    settings = QUICK | {"model": LogisticRegression(C=0.1)}
    myowrist.train(synthetic, settings=settings).save(tmp_path / "model.json")
    model = myowrist.load_model(tmp_path / "model.json")
    cost = model.quantisation
    assert (model.kind, cost.estimator, cost.held_out) == ("linear", "LogisticRegression", "people")
    assert cost.windows == model.training.windows
    assert abs(cost.cost) <= cost.changed < 0.01
    assert cost.integer_accuracy == pytest.approx(model.score.accuracy, abs=0.1)
    assert "LogisticRegression" in repr(model)
    settings["model"] = LogisticRegression(C=1e-4)
    assert myowrist.train(synthetic, settings=settings).hash != model.hash


def test_a_noticeable_cost_is_warned_of(synthetic):
    """Stumps that average their shares can tell five classes apart; by votes they hardly can."""
    forest = RandomForestClassifier(20, max_depth=1)
    with pytest.warns(MyowristWarning, match="RandomForestClassifier.*in integers"):
        model = myowrist.train(synthetic, settings=QUICK | {"model": forest})
    assert model.quantisation.changed >= model.quantisation.cost > 0.01
    with pytest.warns(MyowristWarning):
        assert myowrist.train(synthetic, settings=QUICK | {"model": forest}).hash == model.hash


@pytest.mark.parametrize(
    ("estimator", "words"),
    [
        (KNeighborsClassifier(), "cannot run a KNeighborsClassifier"),
        (GradientBoostingClassifier(), "cannot run a GradientBoostingClassifier"),
        (MLPRegressor(), "cannot run a MLPRegressor"),
        (SVC(), r"cannot run a SVC\(kernel='rbf'\)"),
        (make_pipeline(StandardScaler(), LinearSVC()), "Pipeline.*last step alone"),
        (LinearSVC, r"LinearSVC; add \(\)"),
        (RandomForestClassifier(300), "300 trees"),
        (MLPClassifier(300), r"hidden layers \[300\]"),
        (LinearSVC(C=-1), "LinearSVC cannot be fitted"),
        (LinearSVC(class_weight={"wave": 2}), "wave"),
    ],
    ids=repr,
)
def test_any_other_is_refused_by_name(synthetic, estimator, words):
    with pytest.raises(InputError, match=words):
        myowrist.train(synthetic, settings=QUICK | {"model": estimator})


def test_a_tree_that_is_too_deep_is_refused():
    codes = np.arange(80, dtype=np.int32)[:, None]
    with pytest.raises(InputError, match="give it a max_depth"):
        accept(DecisionTreeClassifier()).fit(codes, codes[:, 0] % 2, "ab", 0)


def test_envelope_sensors_take_one_too():
    levels, noise = np.repeat([0, 1] * 3, 300), np.random.default_rng(0).uniform(size=(1800, 1))
    pair = np.rint(20 + 900 * levels[:, None] + 9 * noise), np.array(["rest", "grip"])[levels]
    settings = {"model": DecisionTreeClassifier(max_depth=1), "signal": "envelope"}
    model = myowrist.train(pair, rate=100, settings=settings)
    assert (model.signal, len(model.pipeline.predictor.trees[0])) == ("envelope", 3)
    assert model.quantisation.integer_accuracy > 0.95


def test_it_cannot_learn_an_angle():
    x = np.random.default_rng(0).normal(size=(2000, 2))
    with pytest.raises(InputError, match=r"LinearSVC.*angle"):
        myowrist.train((x, x[:, 0]), rate=1000, target="angle", settings={"model": LinearSVC()})
