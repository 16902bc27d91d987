"""Trains a model, and scores the whole procedure on groups that it did not see."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from myowrist import contract as c
from myowrist.control.panel import lock_signal
from myowrist.errors import InputError, require, require_range, warn
from myowrist.learn.advice import faulty_trials, warn_of_doubts
from myowrist.learn.baselines import with_baselines
from myowrist.learn.budget import Budget, TooCostly
from myowrist.learn.data.groups import cut_at_labels
from myowrist.learn.data.takes import with_takes
from myowrist.learn.data.truth import require_labels
from myowrist.learn.fit.affordable_rate import at_an_affordable_rate
from myowrist.learn.fit.classify import fit_classifier
from myowrist.learn.fit.envelope import fit_envelope_classifier
from myowrist.learn.fit.muscle import fit_muscle
from myowrist.learn.fit.own_estimator import OwnEstimator
from myowrist.learn.fit.quantisation_cost import quantisation_cost
from myowrist.learn.fit.regress import fit_regressor
from myowrist.learn.model import Model
from myowrist.learn.score.evaluate import Evidence
from myowrist.learn.score.record import Score
from myowrist.learn.score.validate import deal, play_held_out, score_of
from myowrist.pipeline import conditioning
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.sensor import at_a_boards_rate, with_signal
from myowrist.recordings import (
    Data,
    Recording,
    Selection,
    find_recordings,
    fingerprint,
    warn_if_scales_differ,
)
from myowrist.recordings.checks import remedy_for_short
from myowrist.recordings.memory import with_angles
from myowrist.recordings.sources import warn_of_unknown_drops

HARMONICS = 4  # hum often lies at three times the mains frequency
RAMP = 0.3  # seconds in which a new movement gathers its speed

Progress = Callable[[float, str], None]  # the share that is done, and the step that starts
Fitter = Callable[..., Model]


class Trained(NamedTuple):
    model: Model
    evidence: Evidence | None  # that its score came from


def train_model(
    recordings: Sequence[Recording],
    profile: Profile,
    target: str,
    seed: int,
    budget: Budget,
    scored: bool = True,
) -> Model:
    return train_and_validate(recordings, profile, target, seed, budget, scored).model


def train_and_validate(
    recordings: Sequence[Recording],
    profile: Profile,
    target: str,
    seed: int,
    budget: Budget,
    scored: bool = True,
    progress: Progress | None = None,
    own: OwnEstimator | None = None,
) -> Trained:
    if own:
        require(target != "angle", f"{own.name} is a classifier, and cannot learn an angle")
    require(target in ("label", "angle"), f"the target is {target!r}; choose label or angle")
    require(target == "angle" or profile.model != "muscle", "--model muscle needs --target angle")
    require_range("the seed", seed, 0, 2**32 - 1)
    labelled, any_hop, tell = target == "label", profile.hop == "auto", progress or _tell_nobody
    profile = replace(profile, harmonics=profile.harmonics or HARMONICS)
    profile = conditioning.below_audio_rates(profile, recordings)
    asked = at_a_boards_rate(with_signal(profile, recordings), recordings)
    profile = conditioning.settle(asked, recordings)
    if profile.signal != "envelope":
        profile = at_an_affordable_rate(asked, profile, len(recordings[0].channels), budget)
        conditioning.bare_pipeline(profile, conditioning.filters_for(profile), [1])  # refuses early
        warn_if_scales_differ(recordings)  # an envelope's rest may hardly vary at all
    fingerprints = _fingerprints(recordings)
    takes = (labelled_trials if labelled else conditioning.usable)(recordings, profile)
    fitter: Fitter = fit_muscle if profile.model == "muscle" else fit_regressor
    if labelled:
        fitter = fit_envelope_classifier if profile.signal == "envelope" else fit_classifier
        fitter = partial(fitter, own=own)
    tell(0, "Fitting the model")
    fit = partial(fitter, seed=seed, budget=budget)
    if any_hop:  # in each fold too, which may find more hum to notch
        fit = partial(_with_a_hop_that_fits, fit, profile.lengths(profile.rate or 0))
    if labelled:
        fit = partial(_with_a_ramp, fit)
    model = fit(takes, profile)
    lock_signal(model)  # refuses one that it could never hear
    score, evidence = None, None
    if scored and (labelled or all(take.angle is not None for take in takes)):
        score, evidence = _validate(model, takes, fit, tell)
    faulty = faulty_trials(model, takes)
    score = score and replace(score, faulty=faulty)
    kept = None if budget == Budget() else budget
    training = replace(model.training, fingerprints=fingerprints, score=score, budget=kept)
    if own:
        training = replace(training, quantisation=quantisation_cost(model, takes, own))
    model = with_baselines(replace(model, training=training), recordings)
    tell(1, "Done")
    warn_of_doubts(model)
    return Trained(model, evidence)


def training_recordings(
    data: Data, profile: Profile, target: str, selection: Selection
) -> list[Recording]:
    """A gate learns from each trial's take, where `record` kept one."""
    sources = find_recordings(with_angles(data) if target == "angle" else data, **selection)
    recordings = [source.read() for source in sources]
    warn_of_unknown_drops(sources)
    if target == "label" and profile.rejects:
        return with_takes(sources, recordings, profile.rest)
    return recordings


def labelled_trials(recordings: Sequence[Recording], profile: Profile) -> list[Recording]:
    """Recordings of one label each, and at least one window long."""
    for recording in recordings:
        require_labels(recording)
    trials = cut_at_labels(recordings)
    require(trials, f"{recordings[0].name}: its `label` column is empty")
    labels = {trial.meta["label"] for trial in trials}
    require(
        len(labels) > 1,
        f"the recordings hold only one class, {min(labels)!r}; at least two are needed",
    )
    require_range("the number of classes", len(labels), 2, c.MAX_CLASSES)
    runs = any(recording.labels is not None for recording in recordings)
    kept = conditioning.usable(trials, profile, "a run of one label in " * runs)
    lost = sorted(labels - {trial.meta["label"] for trial in kept})
    gaps = any(len(trial.runs()) > 1 for trial in trials if trial.meta["label"] in lost)
    require(
        not lost,
        f"every recording of {', '.join(lost)} is {'cut by gaps into stretches ' * gaps}shorter "
        f"than a window; {remedy_for_short(gaps)}",
    )
    return kept


def _fingerprints(recordings: Sequence[Recording]) -> tuple[str, ...]:
    """Warns where two recordings have the same one."""
    first: dict[str, Recording] = {}
    for recording in recordings:
        twin = first.setdefault(fingerprint(recording), recording)
        if twin is not recording:
            warn(
                f"{recording.name} holds the same samples as {twin.name}; with one in training "
                "and the other held out, the score is too kind"
            )
    return tuple(sorted(first))


def _tell_nobody(share: float, step: str) -> None:
    pass


def _with_a_ramp(fit: Fitter, takes: Sequence[Recording], profile: Profile) -> Model:
    model = fit(takes, profile)
    return replace(model, training=replace(model.training, ramp=RAMP))


def _with_a_hop_that_fits(
    fit: Fitter, lengths: tuple[int, int], takes: Sequence[Recording], profile: Profile
) -> Model:
    """A small board may manage fewer decisions a second, where the user left the hop open.

    It tries multiples of the usual hop, from the profile's own upwards.
    """
    (window, usual), least = lengths, profile.lengths(profile.rate or 0)[1]
    *shorter, longest = least, *(n * usual for n in (2, 3, 6) if least < n * usual <= window)
    for hop in shorter:
        with suppress(TooCostly):
            model = fit(takes, replace(profile, hop=hop))
            # One feature of raw EMG is so unsure that it starts later than two at twice the hop.
            lone = len(model.pipeline.features) == len(model.channels) and not profile.features
            if not (lone and hop == usual and model.signal == "raw"):
                return model
    return fit(takes, replace(profile, hop=longest))


def _validate(
    model: Model, takes: Sequence[Recording], fit: Fitter, tell: Progress
) -> tuple[Score | None, Evidence | None]:
    takes, folds = deal(takes, model)
    if not folds:
        warn("no score: there is no second trial of each class to hold out")
        return None, None

    def refit(kept: Sequence[Recording]) -> Model:
        return with_baselines(fit(kept, model.training.profile), kept)

    def starting(fold: int) -> None:
        step = f"Scoring on held-out {folds.unit}, {fold + 1} of {folds.count}"
        tell((fold + 1) / (folds.count + 1), step)

    try:
        evidence = play_held_out(takes, folds, refit, starting)
    except InputError as error:
        warn(f"no score: with {folds.unit} held out, {error}")
        return None, None
    return score_of(evidence, model, folds), evidence
