"""Neither the choice of a model nor its score may gain from windows that it was fitted on.

In these synthetic recordings each trial has a colour of its own, which tells nothing of its class.
A rich set of features can learn every trial by heart from that, and it does worse on new trials.
"""

import myowrist
import numpy as np
import pytest
from myowrist.learn.fit.candidates import FULL, SMALL
from scipy import signal
from support import models

pytestmark = pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")


def trials(contrast):
    """The class sets the first channel's level, `contrast` times as high in b as in a."""
    random, takes = np.random.default_rng(0), []
    for number in range(24):
        noise = random.normal(size=(2000, 4))
        coloured = [signal.lfilter(random.normal(size=5), 1, x) for x in noise.T]
        x = (np.eye(4) + random.normal(0, 0.5, (4, 4))) @ coloured
        x = 50 * (x / x.std(axis=1, keepdims=True)).T
        x[:, 0] *= contrast ** (number % 2) * np.repeat(random.lognormal(0, 0.25, 10), 200)
        meta = dict(label="ab"[number % 2], trial=str(number // 2), mains="50")
        takes.append(models.recording(np.rint(2048 + x), name=f"{number}.csv", **meta))
    return takes


def trained(takes, **settings):
    settings |= dict(window=200, hop=200, gate="threshold")
    return myowrist.train(takes, profile="standard", settings=settings)


def test_auto_chooses_by_held_out_trials():
    takes = trials(1.6)
    rich, chosen = trained(takes, model="lda", features=FULL), trained(takes)
    by_heart = [myowrist.evaluate(model, takes)["accuracy"] for model in (chosen, rich)]
    assert by_heart[0] + 0.05 < by_heart[1], "on its own windows, the richest set would win"
    assert {feature.name for feature in chosen.pipeline.features} <= set(SMALL)
    assert chosen.score.accuracy > rich.score.accuracy


def test_the_score_is_near_chance_where_only_the_trials_can_be_learned():
    takes = trials(1)
    model = trained(takes, model="lda", features=FULL)
    assert myowrist.evaluate(model, takes)["accuracy"] > 0.95
    assert model.score.held_out == "trials" and model.score.accuracy < 0.7
