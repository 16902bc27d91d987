"""What a calibration moves, what it refuses, and when it says that it helped."""

from dataclasses import replace
from pathlib import Path

import myowrist
import numpy as np
import pytest
from msgspec import structs
from myowrist.learn.score.record import Score
from support import models, wearers
from support.wearers import TOMORROW, acted

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
RELEASE = Path(__file__).parents[1] / "release/7f3aa2a"


def day(shifted=0.0, effort=1.0, **made):
    """A synthetic trial of each class. `made` names what the wearer did in place of a label."""
    takes = []
    for seed, label in enumerate(models.LABELS, 10):
        part = made.get(label, label), 3, 1 if label == "rest" else effort
        counts = acted(part, shifted=shifted, seed=seed).astype(float)
        takes.append(models.recording(counts, name=label, label=label, mains="50"))
    return takes


def held(model, takes):
    moves = [x for x in takes if x.meta["label"] != model.rest]
    return np.mean(
        [np.mean(model.stream().push(x).decision[20:] == x.meta["label"]) for x in moves]
    )


@pytest.mark.parametrize("on_board", [False, True])
def test_it_moves_the_classes_and_keeps_their_spread(on_board):
    model = wearers.model()
    adapted = myowrist.calibrate(model, day(TOMORROW), on_board=on_board)
    old, new = model.pipeline.phases, adapted.pipeline.phases
    assert structs.replace(new, means=old.means, levels=old.levels) == old
    assert held(model, day(TOMORROW)) < 0.5 < 0.9 < held(adapted, day(TOMORROW))
    assert adapted.score.helped


@pytest.mark.parametrize("effort", [0.4, 1, 2.5])
def test_another_effort_is_no_other_placement(effort):
    adapted = myowrist.calibrate(wearers.model(), day(effort=effort))
    assert held(adapted, day()) > 0.95
    assert effort < 1 or not adapted.score.helped  # a light effort does move it sooner now


@pytest.mark.parametrize(
    ("made", "words"),
    [
        ({"rest": "flexion", "flexion": "rest"}, "'flexion' and 'rest' seem to be swapped"),
        ({"extension": "flexion", "flexion": "extension"}, "'flexion' and 'extension' seem"),
        ({"extension": "rest", "flexion": "rest"}, "'extension' is hardly stronger than rest"),
        ({"flexion": "rest"}, "'flexion' is hardly stronger than rest"),
    ],
)
def test_an_implausible_one_is_refused_by_its_class(made, words):
    with pytest.raises(myowrist.InputError, match=words):
        myowrist.calibrate(wearers.model(), day(**made))


@pytest.mark.parametrize(("effort", "refused"), [(0.03, True), (0.06, False)])
def test_a_movement_must_be_half_as_loud_again_as_rest(effort, refused):
    """Rest is 6 on each channel, and a movement about 130 times its effort."""
    try:
        myowrist.calibrate(wearers.model(), day(effort=effort + 0.025), on_board=True)
    except myowrist.InputError as error:
        assert refused and "hardly stronger" in str(error)
    else:
        assert not refused


@pytest.mark.parametrize(
    "labels",
    [{"rest": "flexion", "flexion": "rest"}, {"extension": "flexion", "flexion": "extension"}],
)
def test_a_released_model_refuses_swapped_labels_too(labels):
    model, takes = RELEASE / "lda.json", myowrist.read_recordings(RELEASE / "recordings")
    assert myowrist.calibrate(model, takes).training.ramp == 0
    swapped = [
        replace(x, meta={**x.meta, "label": labels.get(x.meta["label"], x.meta["label"])})
        for x in takes
    ]
    with pytest.raises(myowrist.InputError, match="swapped"):
        myowrist.calibrate(model, swapped)
    with pytest.raises(myowrist.InputError, match="a board can calibrate only"):
        myowrist.calibrate(model, takes, on_board=True)


@pytest.mark.parametrize(
    ("change", "helped"),
    [
        ({"right_movement": 0.76}, True),
        ({"right_movement": 0.74}, False),
        ({"wrong_movement": 0.02}, True),
        ({"right_movement": 0.9, "untaught_movement": 0.3}, False),
    ],
)
def test_helped_needs_five_points_in_what_the_wrist_does(change, helped):
    before = structs.replace(
        wearers.model().score.steering,
        right_movement=0.7, wrong_movement=0.05, untaught_movement=0.1,
    )  # fmt: skip
    after = structs.replace(before, **change)
    score = Score("trials", 2, 99, 0.99, before=0.5, steering=after, steering_before=before)
    assert score.helped == helped


def test_a_light_or_a_hard_trial_does_little_harm_on_real_recordings(data):
    takes = myowrist.read_recordings(data / "effort", where={"subject": "s5"})

    def of(*trials):
        return [x for x in takes if x.meta["trial"] in trials]

    model, later = myowrist.train(of("20-1", "50-1", "80-1")), of("20-2", "50-2", "80-2")
    for trial in "20-2", "80-2":
        assert held(myowrist.calibrate(model, of(trial)), later) > held(model, later) - 0.2
