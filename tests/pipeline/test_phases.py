"""The gate's rules, each on both sides of its stated value, on a space made by hand.

Its two features are its two axes.
"""

import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import InputError
from myowrist import contract as c
from myowrist.pipeline.features import expand
from myowrist.pipeline.filters import design_input
from myowrist.pipeline.phases import Phases
from myowrist.pipeline.predictors import Gate, Layer, Trees
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from scipy.special import softmax

REST, UP, DOWN, OTHER, STILL = 0, 1, 2, 3, c.NO_CLASS
UNIT = 6000
# Each class's place. A movement's onset lies beyond its hold, and UP lets go towards DOWN.
AT_REST, UP_ONSET, UP_HOLD, UP_RELEASE = (0, 0), (500, 0), (300, 0), (0, 260)
DOWN_ONSET, DOWN_HOLD, DOWN_RELEASE, AT_OTHER = (0, 500), (0, 300), (-200, 0), (-300, -300)
PLACES = AT_REST, UP_ONSET, UP_HOLD, UP_RELEASE, DOWN_ONSET, DOWN_HOLD, DOWN_RELEASE, AT_OTHER
RESTING, ONSET = 100, 1100  # levels


def pipeline(gate=None, predictor=None, **changes):
    phases = Phases(
        normalisers=((0, 256), (0, 256)),
        layer=Layer("relu", 0, ((1, 0), (0, 1)), (c.SPACE_CENTRE,) * 2),
        means=tuple((x + c.SPACE_CENTRE, y + c.SPACE_CENTRE) for x, y in PLACES),
        parts=(OTHER,),
        levels=(RESTING, ONSET, ONSET, ONSET),
        unit=UNIT, fill=0, span=8, limit=50**2, allowance=0, margin=0, least_effort=0,
        forgetting=16, usual_limit=0,
    )  # fmt: skip
    return Pipeline(
        100, 2, 2, None, (design_input(None, 1),) * 2, expand(["mav"], 2, {}), predictor,
        ((0, 2000),) * 4, gate or Gate(rest=REST, ignored=1), phases=replace(phases, **changes),
    )  # fmt: skip


def decisions(*parts, **changes):
    """Each part is a place and a number of windows."""
    points = np.vstack([np.tile(place, (windows, 1)) for place, windows in parts])
    return Stream(pipeline(**changes)).decide(points).result("decision").tolist()


def test_a_movement_lasts_from_its_onset_to_its_release():
    made = decisions((AT_REST, 3), (UP_ONSET, 9), (UP_HOLD, 9), (UP_RELEASE, 9), limit=200**2)
    assert made == [STILL] * 3 + [UP] * 18 + [STILL] * 9


def test_the_burst_of_letting_go_is_not_the_opposite_movement():
    burst = (0, 275)  # near to both UP's release and DOWN's hold
    assert set(decisions((UP_HOLD, 5), (burst, 9))[5:]) == {STILL}
    assert decisions((AT_REST, 5), ((0, 295), 9))[-1] == DOWN


def test_a_change_of_movement_needs_no_rest_between():
    assert decisions((UP_HOLD, 9), (DOWN_ONSET, 40))[-1] == DOWN


@pytest.mark.parametrize(("lead", "first"), [(1.1, 0), (0.9, 1), (0.3, 3)])
def test_a_start_costs_a_unit_of_evidence(lead, first):
    """At x on the way to the hold, rest is further than the hold by 600 x - 300 ** 2."""
    x = round((lead * UNIT + 300**2) / 600)
    assert decisions((AT_REST, 2), ((x, 0), 9), limit=300**2)[2:].index(UP) == first


@pytest.mark.parametrize(("aside", "decision"), [(49, UP), (51, STILL)])
def test_beyond_the_limit_nothing_moves(aside, decision):
    assert decisions((AT_REST, 2), ((300, -aside), 60))[-1] == decision


def test_a_short_average_is_allowed_more():
    """The limit for n windows is 50 ** 2 + 100 ** 2 / n, which holds 70 ** 2 up to n = 4."""
    made = decisions((AT_REST, 2), ((300, -70), 30), allowance=100**2)[2:]
    assert made[:4] == [UP] * 4 and set(made[12:]) == {STILL}


def test_noise_about_the_hold_averages_out():
    assert set(decisions(*[((300, 70), 1), ((300, -70), 1)] * 15)[10:]) == {UP}


@pytest.mark.parametrize(("margin", "first"), [(2900, 0), (3100, 1), (6100, 2)])
def test_a_start_must_lead_the_other_movements_by_the_margin(margin, first):
    between = (303, 298)  # nearer to UP's hold than to DOWN's by 3,000
    far = replace(pipeline().phases, margin=margin, limit=10**6)
    means = tuple(far.means[0] if n in (1, 3, 4) else mean for n, mean in enumerate(far.means))
    made = decisions((AT_REST, 2), (between, 6), margin=margin, limit=10**6, means=means)
    assert made[2:].index(UP) == first


def test_an_ignored_class_moves_nothing_however_wide_the_limit():
    assert set(decisions((AT_OTHER, 9), limit=c.SPACE_FAR)) == {STILL}


def test_the_shares_are_the_softmax_of_the_distances():
    point = np.array([151, 30])
    votes = softmax(-((point - PLACES) ** 2).sum(axis=1) / 1024 * np.log(2))
    window = Stream(pipeline()).decide(point[None])
    assert window.result("raw")[0] == UP
    assert window.result("confidence")[0] == pytest.approx(1000 * votes[1:3].sum(), abs=2)


def test_thresholds_hold_beside_the_phases():
    gate = Gate(enter=500, dwell=4, rest=REST, ignored=1)
    assert decisions((AT_REST, 2), (UP_HOLD, 6), gate=gate)[2:].index(UP) == 3


def test_trees_choose_the_class_until_a_calibration():
    stream = Stream(pipeline(predictor=Trees((((c.NO_FEATURE, DOWN, 1000),),))))
    held = np.tile(UP_HOLD, (9, 1))
    assert stream.decide(held).rows[-1, :2].tolist() == [DOWN, STILL]
    stream.placement[c.PLACEMENT_CALIBRATED] = 1
    assert stream.decide(held).rows[-1, :2].tolist() == [UP, UP]


def test_a_placement_moves_a_class_as_new_means_would():
    original = pipeline()
    stream, points = Stream(original), np.tile((300, -90), (9, 1))
    assert stream.decide(points).result("decision")[-1] == STILL
    stream.placement[c.PLACEMENT_SIZE :].reshape(4, 3)[UP, 2] = -90
    phases = original.phases.placed(stream.placement, original.state_classes)
    moved = Stream(replace(original, phases=phases)).decide(points)
    assert moved.result("decision")[-1] == UP
    np.testing.assert_array_equal(stream.decide(points).rows, moved.rows)


def starts(*parts, other=0, today=0):
    """Plays (level, windows) parts, and says whether the last window moves. Above rest's level all
    looks like UP, or like OTHER up to the level `other`."""
    leaves = [(c.NO_FEATURE, label, 1000) for label in (REST, OTHER, UP)]
    edges = [round(512 * np.log2(max(x, RESTING) + 5)) for x in (RESTING, other)]
    trees = Trees((((0, edges[0], 2), leaves[0], (0, edges[1], 2), *leaves[1:]),))
    whole = pipeline(None, trees, least_effort=64, limit=c.SPACE_FAR, means=((0, 0),) * 8)
    stream = Stream(whole)
    stream.placement[c.PLACEMENT_SIZE :].reshape(4, 3)[UP, c.SHIFT_LEVEL] = today
    counts = np.vstack([np.tile([[x, 0], [-x, 0]], (n, 1)) for x, n in ((0, 1), *parts)])
    return stream.run(counts.astype(np.int16)).result("decision")[-1] == UP


def test_a_start_needs_the_least_effort_and_going_on_does_not():
    """A quarter of the way from 100 to 1100, or to today's 2100."""
    assert [starts((level, 1)) for level in (345, 355)] == [False, True]
    assert [starts((level, 1), today=2100) for level in (595, 605)] == [False, True]
    assert starts((500, 9), (150, 50))


def test_a_start_must_stand_out_from_the_background():
    """After 240 above rest, it takes 250 + 3/4 of 240. Ignored activity counts twice."""
    assert [starts((340, 200), (level, 1)) for level in (520, 540)] == [False, True]
    assert [starts((340, 200), (level, 1), other=340) for level in (700, 720)] == [False, True]


def test_a_firm_contraction_stands_out_from_any_background():
    assert [starts((1050, 200), (x, 1), other=1050) for x in (1090, 1110)] == [False, True]


@pytest.mark.parametrize(
    "change", [{"parts": ()}, {"levels": (1,)}, {"span": 0}, {"unit": 2**20}, {"limit": 2**30}]
)
def test_a_gate_that_could_overflow_or_misread_is_refused(change):
    with pytest.raises(InputError, match="gate"):
        pipeline(**change)
