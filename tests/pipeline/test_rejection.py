"""Each rule of the rejection stage against its stated value, driven by made-up features."""

import numpy as np
import pytest
from msgspec.structs import replace
from myowrist.errors import InputError
from myowrist.learn.fit.quantise import float_net, quantise_net
from myowrist.learn.gate.rejection import fit_rejection
from myowrist.pipeline.features import expand
from myowrist.pipeline.filters import design_input
from myowrist.pipeline.predictors import Gate
from myowrist.pipeline.rejection import Rejection
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from scipy.spatial.distance import mahalanobis

# The first three features are the logits of A, rest and B. Only the fourth counts in the distance:
# it is the residual itself, in 1/64 of a deviation.
LOGITS = {"A": (500, 0, 0), "R": (0, 500, 0), "B": (0, 0, 500), "r": (0, 260, -500)}
LOGITS["b"] = (460, 0, 500)  # B has 60 per cent, and A 40
RULE = Rejection(
    fill=0, span=1, limit=100**2, allowance=0, scales=((0, 16),) * 4, parents=((),) * 4,
    residuals=(((0, 0), (0, 0), (0, 0), (0, 1024)),) * 2,
)  # fmt: skip


def pipeline(width=4, **more):
    net = float_net(
        np.zeros(width), np.full(width, 1000.0), [("linear", 10 * np.eye(3, width), np.zeros(3))]
    )
    return Pipeline(
        1000, 100, 100, None, (design_input(None, 1),) * width, expand(["skew"], width, {}),
        quantise_net(net, np.zeros((1, width)), 3), ((0, 1),) * 3, **more,
    )  # fmt: skip


def decisions(classes, distances, gate=Gate(600, 100, 1, 1, 1), **rule):  # noqa: B008
    stream = Stream(pipeline(gate=gate, rejection=replace(RULE, **rule)))
    rows = np.c_[[LOGITS[letter] for letter in classes], np.resize(distances, len(classes))]
    return "".join("ARB-"[min(x, 3)] for x in stream.decide(rows).result("decision"))


def test_a_movement_starts_below_the_limit_and_ends_three_quarters_beyond_it():
    assert 132**2 < 100**2 * 7 / 4 < 133**2
    assert decisions("AAAAAAA", [100, -100, 99, 132, -132, 133, 132]) == "--AAA--"


@pytest.mark.parametrize("residual", [1023, 1024, -1024, 16000])
def test_a_residual_too_large_to_square_still_counts_as_far(residual):
    assert decisions("AAA", [0, residual, residual]) == "A--"


def test_a_movement_ends_when_another_class_leads_though_it_is_too_unsure_to_start():
    assert decisions("AAbb", [0], Gate(700, 100, 1, 1, 1)) == "AA--"


def test_each_class_has_its_own_mean():
    shifted = (RULE.residuals[0], (*RULE.residuals[0][:3], (500, 1024)))
    assert decisions("ABAB", [0, 0, 500, 500], residuals=shifted) == "A--B"


def test_the_average_is_of_all_windows_since_the_onset():
    """The means are 400, 200, 133, 100 and 80."""
    assert decisions("AAAAA", [400, 0, 0, 0, 0], span=8) == "----A"


def test_the_average_forgets_after_its_span():
    """Each window takes a quarter: 400 becomes 100, 175, 131 and 98, and only 175 ends it."""
    assert decisions("A" * 12, [0] * 8 + [400, 400, 0, 0], span=4) == "A" * 9 + "--A"


def test_windows_that_still_hold_rest_do_not_count():
    assert decisions("RAAA", [0, 900, 900, 0], span=8, fill=2) == "---A"
    assert decisions("RAAA", [0, 900, 900, 0], span=8, fill=1) == "----"


def test_a_short_average_is_allowed_more():
    """The limits are 200, 158, 141, 132, 126 and 122; a movement ends at 1.32 times those."""
    assert decisions("AAAAAA", [170], span=8, allowance=30_000) == "AAAA--"


def test_rest_ends_a_movement_at_once_and_starts_the_averages_afresh():
    assert decisions("AAAARA", [0], span=8) == "AAAA-A"
    assert decisions("AAAARA", [900] * 5 + [0], span=8) == "-----A"


def test_a_rest_of_less_than_95_per_cent_does_not():
    """It is 93 per cent here."""
    assert decisions("AAAArA", [0], Gate(600, 50, 1, 1, 1), span=8) == "AAAAAA"


def test_another_class_takes_over_without_a_rest_between():
    """B leads within `fill` + 1 windows, where the long average would take a dozen."""
    got = decisions("A" * 20 + "B" * 5, [0], span=16, fill=2)
    assert got[19:] == "AAABBB"


def test_an_ignored_class_never_moves():
    gate = Gate(600, 100, 1, 1, 1, ignored=1)
    assert decisions("ABAB", [0], gate, residuals=RULE.residuals[:1]) == "A-A-"
    plain = Stream(pipeline(gate=gate)).decide(np.array([[*LOGITS[x], 0] for x in "AB"]))
    assert plain.result("raw").tolist() == [0, 2]
    assert plain.result("decision").tolist() == [0, 255]


@pytest.mark.parametrize(
    "damage",
    [
        {"span": 0},
        {"parents": ((4,),) * 4},
        {"residuals": RULE.residuals[:1]},
        {"parents": ((0,) * 4,) * 4, "residuals": (((0, *[32767] * 5),) * 4,) * 2},
    ],
)
def test_a_rule_that_could_stray_or_overflow_is_refused(damage):
    with pytest.raises(InputError):
        pipeline(gate=Gate(rest=1), rejection=replace(RULE, **damage))


def test_the_fitted_integers_give_the_mahalanobis_distance():
    """With as many parents as features the inverse covariance is whole, and SciPy's applies."""
    random = np.random.default_rng(0)
    mixing = 60 * random.normal(size=(6, 6)) + 80 * np.eye(6)
    codes = np.rint([900, 0, 0, 50, -70, 20] + random.normal(size=(4000, 6)) @ mixing)
    bare = pipeline(6, gate=Gate(0, 0, 1, 1, 1, ignored=1))
    rule = replace(fit_rejection(bare, {0: [codes]}, 0.5), span=1, allowance=0)
    covariance = np.cov(codes.T)
    inverse = np.linalg.inv(0.7 * covariance + 0.3 * np.diag(np.diag(covariance)))
    stream = Stream(replace(bare, rejection=replace(rule, limit=6 * 64**2)))
    judged = []
    for row in codes[:300]:
        squared, window = mahalanobis(row, codes.mean(0), inverse) ** 2, stream.decide(row[None])
        if abs(squared / 6 - 1) > 0.04 and window.result("raw")[0] == 0:
            judged.append((window.result("decision")[0] == 0, squared < 6))
    assert len(judged) > 250
    assert {*judged} == {(True, True), (False, False)}
