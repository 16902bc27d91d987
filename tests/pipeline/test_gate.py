"""The gate, the vote and the angle's low-pass, driven through the core by made-up features."""

import numpy as np
import pytest
from myowrist.learn.fit.quantise import float_net, quantise_net
from myowrist.pipeline.features import expand
from myowrist.pipeline.filters import design_angle_lowpass, design_input
from myowrist.pipeline.predictors import Gate
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from scipy import signal, special

SHARES = {"A": (0.9, 0.05, 0.05), "a": (0.5, 0.3, 0.2), "B": (0.05, 0.9, 0.05),
          "b": (0.35, 0.55, 0.1), "R": (0.05, 0.05, 0.9), "r": (0.1, 0.3, 0.6)}  # fmt: skip


def passing(outputs, classes, **more):
    """A net whose outputs are its features over 100."""
    net = float_net(
        np.zeros(outputs),
        np.full(outputs, 1000.0),
        [("linear", 10 * np.eye(outputs), np.zeros(outputs))],
    )
    return Stream(
        Pipeline(
            1000, 100, 50, None, (design_input(None, 1),) * outputs, expand(["mav"], outputs, {}),
            quantise_net(net, np.zeros((1, outputs)), classes), ((0, 1),) * classes, **more,
        )
    )  # fmt: skip


@pytest.mark.parametrize(
    ("gate", "windows", "decisions"),
    [
        (Gate(700, 300, 1, 1, 2), "aAabBbRrA", "-AAABB--A"),
        (Gate(700, 700, 1, 1, 2), "AaAbB", "A-A-B"),
        (Gate(700, 300, 2, 1, 2), "AaAAaBBRR", "---AA-B--"),
        (Gate(700, 300, 2, 1, 2), "ABABAB", "------"),
        (Gate(700, 300, 1, 1, None), "RRA", "RRA"),
        (Gate(0, 0, 1, 3, 2), "AABAARRB", "-AAAAA--"),
    ],
)
def test_the_gate(gate, windows, decisions):
    logits = 100 * np.log([SHARES[letter] for letter in windows])
    got = passing(3, 3, gate=gate).decide(np.rint(logits)).result("decision")
    assert "".join("ABR-"[min(x, 3)] for x in got) == decisions


def test_confidence_is_the_softmax():
    logits = np.random.default_rng(0).integers(-400, 400, (300, 3))
    got = passing(3, 3).decide(logits).result("confidence") / 1000
    np.testing.assert_allclose(got, special.softmax(logits / 100, axis=1).max(axis=1), atol=0.015)


@pytest.mark.parametrize("cutoff", [0.3, 1.5, 7.0])
def test_the_angles_low_pass_is_a_second_order_butterworth(cutoff):
    codes = np.repeat(np.random.default_rng(0).integers(-9000, 9000, (12, 1)), 40, axis=0)
    rough = passing(1, 0).decide(codes).result("angle")
    smooth = (
        passing(1, 0, angle_lowpass=design_angle_lowpass(cutoff, 20)).decide(codes).result("angle")
    )
    expected = signal.lfilter(*signal.butter(2, cutoff, fs=20), rough - rough[0]) + rough[0]
    np.testing.assert_allclose(rough, codes[:, 0] / 10, atol=1)
    np.testing.assert_allclose(smooth, expected, atol=8 if cutoff < 1 else 4)
