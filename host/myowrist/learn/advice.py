"""Warnings about a model that training has just made."""

from collections.abc import Mapping, Sequence
from typing import Any

from myowrist.control.rest import named_rest, warn_of_unnamed_rest
from myowrist.errors import warn
from myowrist.learn.baselines import dead_trials
from myowrist.learn.data.groups import trial_name
from myowrist.learn.model import Model
from myowrist.learn.score.record import Faulty
from myowrist.recordings import Recording

SLOW_WINDOW = 300  # ms; a wearer notices more
_TREES, _ANGLES = {"tree", "forest"}, {"angle mlp", "angle linear", "angle muscle"}
_CLASSIFIERS = {*_TREES, "mlp", "lda", "linear"}
_GATE = ("rest", "ignore", "caution", "enter", "hold", "dwell", "votes", "lock")
# Settings that some kinds of model ignore: the kinds that use them, and how to say so.
USED_BY = [
    (("depth",), _TREES, "--model tree or forest"),
    (("trees",), {"forest"}, "--model forest"),
    (("hidden", "activation"), {"mlp", "angle mlp"}, "--model mlp"),
    (("flexor", "extensor", "angles"), {"angle muscle"}, "--model muscle"),
    (("lowpass",), _ANGLES, "--target angle"),
    (_GATE, _CLASSIFIERS, "a model of classes"),
]


def warn_of_unused(settings: Mapping[str, Any], model: Model) -> None:
    kind = model.kind if model.classes else f"angle {model.kind}"
    for names, kinds, users in USED_BY:
        for name in names:
            if settings.get(name) is not None and kind not in kinds:
                warn(f"--{name} had no effect: it is for {users}, and this model is {kind}")


def faulty_trials(model: Model, trials: Sequence[Recording]) -> tuple[Faulty, ...]:
    """The trials with a dead electrode. It also warns, as there may be no score to list them."""
    faulty = tuple(Faulty(trial_name(x), n, cause) for x, n, cause in dead_trials(model, trials))
    if faulty:
        first, count = faulty[0], len({fault.trial for fault in faulty})
        warn(
            f"an electrode was dead in {count} of {len(trials)} trials, such as {first.trial}, "
            f"where channel {first.channel} is {first.cause}; record those again"
        )
    return faulty


def warn_of_doubts(model: Model) -> None:
    if model.classes and model.training.profile.rest is None and named_rest(model.classes) is None:
        warn_of_unnamed_rest(model.rest)
    if (score := model.score) and score.near_chance:
        warn(
            f"the held-out accuracy of {score.accuracy:.0%} is near chance, which is "
            f"{1 / len(score.labels):.0%} for {len(score.labels)} classes; check that each label "
            "matches its recording, and look at the signals with `myowrist inspect`"
        )
