"""Integer nets against their float originals."""

import myowrist
import numpy as np
import pytest
from myowrist.learn.fit.lda import one_per_class, standardiser
from myowrist.learn.fit.quantise import float_net, forward, quantise_net
from myowrist.learn.predict import model_segments
from myowrist.pipeline.stream import ChainOutput, Stream
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neural_network import MLPClassifier
from support import models


def windows_of(model, recordings):
    stream = Stream(model.pipeline)
    parts = [
        stream.run(np.vstack([segment.counts for segment in model_segments(model, r.name, [r])]))
        for r in recordings
    ]
    labels = np.repeat([r.meta.get("label") for r in recordings], [len(part) for part in parts])
    return ChainOutput.join(parts), labels


@pytest.mark.parametrize(
    "settings",
    [
        {"model": "lda", "gate": "threshold"},
        {"model": "mlp"},
        {"model": "mlp", "activation": "tanh"},
    ],
)
def test_a_quantised_net_scores_within_half_a_point_on_real_recordings(data, settings):
    folder, settings = data / "wrist", settings | {"window": "250ms", "hop": "125ms"}
    model = myowrist.train(folder, where=["subject=s1,s2"], settings=settings)
    windows, labels = windows_of(model, myowrist.read_recordings(folder, where=["split=test"]))
    in_float, classes = (
        forward(model.original, windows.features)[-1].argmax(axis=1),
        np.array(model.classes),
    )
    scores = [np.mean(classes[guess] == labels) for guess in (in_float, windows.result("raw"))]
    assert abs(scores[0] - scores[1]) <= 0.005
    assert np.mean(in_float == windows.result("raw")) > 0.99


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("kind", ["relu", "tanh", "lda"])
def test_integer_confidence_follows_scikit_learns_probabilities(kind, classes):
    random, base = np.random.default_rng(0), models.model("relu")
    y = np.arange(900) % classes
    sizes = np.geomspace(3, 3000, 24)
    codes = np.rint((random.normal(size=(900, 24)) + 0.3 * random.normal(size=(3, 24))[y]) * sizes)
    centres, spreads = standardiser(codes)
    x = (codes - centres) / spreads
    if kind == "lda":
        fitted = LinearDiscriminantAnalysis().fit(x, y)
        layers = [("linear", *one_per_class(fitted.coef_, fitted.intercept_))]
    else:
        fitted = MLPClassifier((10, 6), activation=kind, max_iter=80, random_state=0).fit(x, y)
        *hidden, last = zip((w.T for w in fitted.coefs_), fitted.intercepts_, strict=True)
        layers = [*((kind, *layer) for layer in hidden), ("linear", *one_per_class(*last))]
    net = quantise_net(float_net(centres, spreads, layers), codes, classes)
    pipeline = models.replace(
        base.pipeline, predictor=net, efforts=((0, 1),) * classes, gate=type(base.pipeline.gate)()
    )
    windows, expected = Stream(pipeline).decide(codes), fitted.predict_proba(x)
    assert np.mean(windows.result("raw") == expected.argmax(axis=1)) >= 0.995
    np.testing.assert_allclose(windows.result("confidence") / 1000, expected.max(axis=1), atol=0.01)


def test_an_integer_angle_follows_the_float_net():
    model = models.changed(models.model("angle"), angle_lowpass=None)
    sizes = np.repeat([[10, 200], [100, 10], [20, 20]], 1000, axis=0)
    windows, _ = windows_of(model, [models.recording(models.emg(sizes, 3000, 1))])
    expected = forward(model.original, windows.features)[-1][:, 0]
    assert np.ptp(expected) > 50
    np.testing.assert_allclose(windows.result("angle") / 10, expected, atol=0.3)
