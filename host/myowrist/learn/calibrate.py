"""Adapts a model to a new day, wearer or amplifier, from a few seconds of each class."""

import dataclasses
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
from msgspec.structs import replace

from myowrist.control.settings import Sampling
from myowrist.errors import InputError, MyowristWarning, require, warn
from myowrist.hardware.boards import BITS
from myowrist.learn.adapt.placement import placed, tally
from myowrist.learn.adapt.refit import (
    labelled,
    refit_classifier,
    refit_regressor,
    require_plausible,
)
from myowrist.learn.advice import faulty_trials
from myowrist.learn.baselines import widened_baselines, with_baselines
from myowrist.learn.budget import Budget, TooCostly
from myowrist.learn.data.groups import Folds, identity, make_folds
from myowrist.learn.fit.envelope import refit_envelope
from myowrist.learn.fit.muscle import fit_muscle
from myowrist.learn.gate.phases import with_caution
from myowrist.learn.model import Model
from myowrist.learn.score.evaluate import play
from myowrist.learn.score.record import Score
from myowrist.learn.score.validate import FOLDS, in_parts, play_held_out, score_of
from myowrist.learn.train import labelled_trials
from myowrist.pipeline import conditioning
from myowrist.pipeline.calibration import calibration_words
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.sensor import check_signal
from myowrist.recordings import Recording, fingerprint, label_key, match_channels

SMALLEST_BOARD = Budget(board="nano")
OTHER_GAIN = 3  # times; classes so much louder or quieter come from another amplifier

Fit = Callable[[Sequence[Recording]], Model]


def calibrate_model(
    model: Model,
    recordings: Sequence[Recording],
    mains: int | None,
    budget: Budget | None = None,
    caution: float | None = None,
    on_board: bool = False,
) -> Model:
    """Calibrates by the board's own rule where that is enough, and otherwise by a refit."""
    require(mains in (None, 0, 50, 60), f"the mains is {mains}; choose 50, 60, or 0 for no notch")
    recordings = [match_channels(r, model.channels, model.named) for r in recordings]
    check_signal(model.signal, recordings)
    profile = _profile(model, recordings, mains, caution)
    if model.classes:
        takes, untaught = _sorted_trials(model, labelled_trials(recordings, profile))
    else:
        takes, untaught = conditioning.usable(recordings, profile), []
    if on_board:
        require(
            calibration_words(model.pipeline),
            "a board can calibrate only a model with a rest class and the gate's phases; train "
            "it again with the default profile, or leave out --on-board",
        )
        require(
            (mains, budget, caution) == (None,) * 3, "a board changes no mains, board or caution"
        )
    same_build = mains in (None, model.training.profile.mains) and not (
        budget and budget.excess(model.pipeline)
    )
    if on_board or (same_build and _is_a_new_day(model, takes)):
        fit: Fit = partial(_place, _at_caution(model, caution))
        adapted, budget = fit(takes), budget or model.training.budget
    else:
        fit, adapted, budget = _refit(model, profile, budget or model.training.budget, takes)
    faulty = faulty_trials(adapted, takes)
    score = _score(model, takes, untaught, fit)
    if model.kind not in ("lda", adapted.kind):
        warn(f"a few seconds cannot refit a {model.kind}, so the calibrated model is an LDA")
    training = replace(
        adapted.training,
        fingerprints=tuple(sorted({*model.training.fingerprints, *map(fingerprint, recordings)})),
        groups=tuple(sorted({*model.training.groups, *map(identity, takes)})),
        boards=tuple(sorted({r.meta.get("board", "") for r in takes} - {""})),
        calibrated=True,
        score=score and replace(score, faulty=faulty),
        budget=budget,
    )
    return replace(adapted, training=training)


def _profile(
    model: Model, recordings: Sequence[Recording], mains: int | None, caution: float | None
) -> Profile:
    """The profile for a refit, whose thresholds come from the new recordings alone."""
    profile = replace(model.training.profile, thresholds={})
    if mains is not None or any(r.meta.get("mains") for r in recordings):
        profile = replace(profile, mains=mains)
    if caution is not None:
        require(0 <= caution <= 1, f"--caution is {caution}, and must be from 0 to 1")
        profile = replace(profile, caution=caution)
    if model.signal == "envelope":
        profile = replace(profile, mains=profile.mains or model.training.profile.mains)
    return conditioning.settle(profile, recordings)


def _sorted_trials(
    model: Model, trials: Sequence[Recording]
) -> tuple[list[Recording], list[Recording]]:
    """The trials of the model's own classes, and the other trials, which are only scored."""
    spelling = {label_key(label): label for label in model.classes}
    labels = [spelling.get(label_key(trial.meta["label"])) for trial in trials]
    movements = [model.classes[label] for label in model.pipeline.moving]
    require(
        set(labels) & set(movements),
        f"calibration needs a recording of a movement; the model has {', '.join(movements)}",
    )
    pairs = list(zip(trials, labels, strict=True))
    if missing := [x for x in model.classes if x not in (*labels, *model.ignored)]:
        others = sorted({trial.meta["label"] for trial, label in pairs if not label})
        hint = f"; {', '.join(others)} is no class of the model" * bool(others)
        warn(f"no recording of {', '.join(missing)}, which may then work less well{hint}")
    known = [dataclasses.replace(t, meta={**t.meta, "label": label}) for t, label in pairs if label]
    return known, [trial for trial, label in pairs if not label]


def _is_a_new_day(model: Model, takes: Sequence[Recording]) -> bool:
    """Whether the wearer and the hardware are the model's own, so that a placement will do."""
    phases, training = model.pipeline.phases, model.training
    if not (phases and calibration_words(model.pipeline)):
        return False
    trained_on, wearers = (
        {x[0] for x in xs} - {""} for xs in (training.groups, map(identity, takes))
    )
    if (len(trained_on) > 1 and not training.calibrated) or (trained_on and wearers - trained_on):
        return False
    if Sampling.of(model).bits == 16 and all(map(_holds_a_boards_counts, takes)):
        return False
    with warnings.catch_warnings(action="ignore", category=MyowristWarning):
        levels = tally(model, takes).levels()
    gains = np.array([level / phases.levels[label] for label, level in levels.items()])
    return bool(np.median(gains) < OTHER_GAIN and gains.max() > 1 / OTHER_GAIN)


def _holds_a_boards_counts(take: Recording) -> bool:
    values = take.samples[np.isfinite(take.samples)]
    return bool((values == np.rint(values).clip(0, 2**BITS - 1)).all())


def _at_caution(model: Model, caution: float | None) -> Model:
    if caution is None:
        return model
    training = replace(model.training, profile=replace(model.training.profile, caution=caution))
    return replace(model, pipeline=with_caution(model.pipeline, caution), training=training)


def _place(model: Model, takes: Sequence[Recording]) -> Model:
    return widened_baselines(placed(model, takes), takes)


def _refit(
    model: Model, profile: Profile, budget: Budget | None, takes: Sequence[Recording]
) -> tuple[Fit, Model, Budget | None]:
    """A model without a budget that fits the smallest board may well be running on one."""
    if model.classes:
        require(model.memory, "this model holds nothing to calibrate from; train it again")
        assert model.memory
        with warnings.catch_warnings(action="ignore", category=MyowristWarning):
            require_plausible(model, model.memory, labelled(model, model.memory, profile, takes))
    if not budget and not SMALLEST_BOARD.excess(model.pipeline):
        fit = partial(_refitted, model, profile, SMALLEST_BOARD)
        try:
            return fit, fit(takes), None
        except TooCostly:
            warn("the model fits an Arduino Nano, but its calibrated form will not")
    fit = partial(_refitted, model, profile, budget or Budget())
    return fit, fit(takes), budget


def _refitted(model: Model, profile: Profile, budget: Budget, takes: Sequence[Recording]) -> Model:
    if model.memory and model.classes:
        adapt = refit_envelope if model.signal == "envelope" else refit_classifier
        adapted = adapt(model, model.memory, profile, budget, takes)
    elif model.kind == "muscle":
        adapted = fit_muscle(takes, profile, 0, budget)
    else:
        assert model.original
        adapted = refit_regressor(model, model.original, profile, budget, takes)
    adapted = replace(adapted, training=replace(adapted.training, ramp=model.training.ramp))
    relaxed = model.rest is None or any(take.meta["label"] == model.rest for take in takes)
    return with_baselines(adapted, takes, relaxed)


def _score(
    model: Model, takes: Sequence[Recording], untaught: Sequence[Recording], fit: Fit
) -> Score | None:
    """Scores the same signal with and without calibration. None if it is too short."""
    folds = make_folds(takes, bool(model.classes), FOLDS)
    if not folds:
        takes, folds = in_parts(takes, 2, "halves of each recording")
    unseen, theirs = in_parts(untaught, folds.count, folds.unit)
    takes, folds = [*takes, *unseen], Folds(folds.unit, folds.of + theirs.of)

    def taught(kept: Sequence[Recording]) -> Model:
        return fit([take for take in kept if take not in unseen])

    with suppress(InputError), warnings.catch_warnings(action="ignore", category=MyowristWarning):
        after = score_of(play_held_out(takes, folds, taught), model, folds)
        before = score_of(play(model, takes), model, folds)
        figure = before.accuracy if model.classes else before.rmse
        return replace(after, before=figure, steering_before=before.steering)
    return None
