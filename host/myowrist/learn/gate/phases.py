"""Fits the gate: a space in which movements vary alike, each phase's place in it, and a limit.

docs/reference/gate.md says how the constants were chosen.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from myowrist import contract as c
from myowrist.learn.data.scenes import STILL, Run
from myowrist.learn.fit import lda
from myowrist.learn.fit.quantise import Floats, quantise_space
from myowrist.pipeline.phases import LARGEST_UNIT, LONGEST_SPAN, Phases
from myowrist.pipeline.spec import Pipeline

# What varies from one day to the next, beyond what a recording shows. Each is a standard deviation.
EFFORT = 0.1  # of a movement's way from rest
GAIN = 1  # times lda.GAIN_WANDER
CORRELATION = 0.05  # between two channels
SHRINKAGE = 0.05

DIMENSIONS = 20
UNIT = 2  # nats, for each window that overlaps the latest
SPAN, BACKGROUND = 0.3, 0.6  # seconds that the average and the background reach back
# The limit is a multiple of a quantile of training's own distances. A new trial lies further from
# the mean than those that made it, and the more so the less there was of them. So the multiple is
# MULTIPLE + SCARCITY / a movement's seconds, each trial counting up to LONGEST_TRIAL.
QUANTILE, MULTIPLE, SCARCITY, LONGEST_TRIAL = 0.7, 1.5, 12, 5
ALLOWANCE = 3.7  # for a single window, as a multiple of the limit
LEAST_EFFORT = 0.18
MARGIN = 0.7  # units
# An envelope has few features, whose distance scatters more, and is slow to leave rest's level.
ENVELOPE_MULTIPLE, ENVELOPE_EFFORT = 1.5, 0.4
USUAL_CAUTION = 0.5
PARTS, FEWEST_WINDOWS = 5, 6  # of an ignored class; and of any state

State = tuple[int, int]  # a class and a phase


class Roles(NamedTuple):
    moving: Sequence[int]
    rest: int | None
    ignored: Sequence[int]


def fit_phases(pipeline: Pipeline, runs: Sequence[Run], roles: Roles) -> Phases:
    """`runs` hold the pipeline's features. `with_caution` then sets what a start needs."""
    hop, window = pipeline.hop / pipeline.rate, pipeline.window / pipeline.rate
    own = _by_state(runs, roles)
    codes = {state: np.vstack([run.codes for run in each]) for state, each in own.items()}
    centres, spreads = lda.standardiser(np.vstack([run.codes for run in runs]))
    rows = {state: (x - centres) / spreads for state, x in codes.items()}
    covariance = _covariance(pipeline, rows, roles, spreads)

    rest = (c.NO_CLASS if roles.rest is None else roles.rest, STILL)
    states = [rest, *((n, phase) for n in roles.moving for phase in _PHASES)]
    means = [rows[state].mean(axis=0) if state in rows else 0 * centres for state in states]
    whitener = np.linalg.cholesky(np.linalg.inv(covariance))
    parts = [(n, mean) for n in roles.ignored for mean in _parts(rows[n, STILL], whitener)]
    means += [mean for _, mean in parts]
    telling = [mean for at, mean in enumerate(means) if at % 3 or not 0 < at < len(states)]
    axes = _axes(np.array(telling), covariance, len(roles.moving) + len(roles.ignored))

    def placed(standard: Floats) -> Floats:
        return c.SPACE_DEVIATION * standard @ axes

    span = int(np.clip(round(SPAN / hop), 1, LONGEST_SPAN))
    distances = [
        (_averaged(placed((run.codes - codes[n, c.PHASE_HOLD].mean(axis=0)) / spreads), span) ** 2)
        for n in roles.moving
        for run in own[n, c.PHASE_HOLD]
    ]
    usual = np.quantile(np.vstack(distances).sum(axis=1), QUANTILE)
    usual = max(usual, 0.1 * axes.shape[1] * c.SPACE_DEVIATION**2)
    usual *= ENVELOPE_MULTIPLE if pipeline.envelope else 1
    seconds = np.median([_seconds(runs, label, hop) for label in roles.moving])
    normalisers, layer = quantise_space(centres, spreads, c.SPACE_DEVIATION * axes.T)
    points = np.rint(placed(np.array(means)) + c.SPACE_CENTRE).clip(0, c.MAX_ACTIVATION)
    nats = max(UNIT * window / hop, 1.5 * UNIT)
    return Phases(
        normalisers,
        layer,
        means=tuple(map(tuple, points.astype(int).tolist())),
        parts=tuple(label for label, _ in parts),
        levels=tuple(_level(own, label) for label in sorted({label for label, _ in own})),
        unit=min(round(2 * c.SPACE_DEVIATION**2 * nats), LARGEST_UNIT),
        fill=min(round(2 / 3 * window / hop), c.MAX_SLOTS),
        span=span,
        limit=0,
        allowance=0,
        margin=0,
        least_effort=0,
        forgetting=int(np.clip(round(c.ONE_SMOOTHING * hop / BACKGROUND), 1, c.ONE_SMOOTHING)),
        usual_limit=min(round(usual * (MULTIPLE + SCARCITY / max(seconds, 1))), c.SPACE_FAR),
    )


def with_caution(pipeline: Pipeline, caution: float | None) -> Pipeline:
    """Set the gate's limits from the caution, 0 to 1.

    With more caution, a window must lie nearer its class, lead the next class by more,
    and show more effort.
    """
    phases, caution = pipeline.phases, USUAL_CAUTION if caution is None else caution
    assert phases
    limit = phases.usual_limit * (max(1 - caution, 0.03) / max(caution, 1e-24)) ** 0.25
    effort = ENVELOPE_EFFORT if pipeline.envelope else LEAST_EFFORT
    effort *= pipeline.gate.rest is not None  # it is measured from rest
    phases = replace(
        phases,
        limit=int(min(limit, c.SPACE_FAR)),
        allowance=int(min(ALLOWANCE * limit * (phases.span > 1), c.SPACE_FAR)),
        margin=round(phases.unit * MARGIN * caution / USUAL_CAUTION),
        least_effort=round(c.ONE_SMOOTHING * effort * caution / USUAL_CAUTION),
    )
    return replace(pipeline, phases=phases)


_PHASES = (c.PHASE_ONSET, c.PHASE_HOLD, c.PHASE_RELEASE)


def _by_state(runs: Sequence[Run], roles: Roles) -> dict[State, list[Run]]:
    """A flick has no hold, and a trial that was cut short no release. The nearest stands in."""
    own: dict[State, list[Run]] = {}
    for run in runs:
        own.setdefault((run.label, run.phase), []).append(run)

    def scarce(state: State) -> bool:
        return sum(len(run.codes) for run in own.get(state, ())) < FEWEST_WINDOWS

    for label in roles.moving:
        onset, hold, release = ((label, phase) for phase in _PHASES)
        both = own.get(onset, []) + own.get(hold, [])
        own |= {state: both for state in (onset, hold) if scarce(state)}
        if roles.rest is not None and scarce(release):
            own[release] = own[roles.rest, STILL]
    return own


def _covariance(
    pipeline: Pipeline, rows: Mapping[State, Floats], roles: Roles, spreads: Floats
) -> Floats:
    """One for all the states. Each class counts alike, and an onset's windows twice."""

    def pooled(parts: Sequence[Floats]) -> Floats:
        away = np.vstack([x - x.mean(axis=0) for x in parts])
        return away.T @ away / len(away)

    within = [pooled([rows[n, c.PHASE_ONSET]] * 2 + [rows[n, c.PHASE_HOLD]]) for n in roles.moving]
    drifts = [GAIN * lda.gain_directions(pipeline.features, spreads)]
    # What a weak channel shares with the others is more often pick-up, which changes by the day.
    weakness = np.maximum(np.divide(pipeline.scales, 2 * np.median(pipeline.scales)), 1)
    pairs = [
        0 if x.other is None else weakness[[x.channel, x.other]].max() for x in pipeline.features
    ]
    drifts.append(np.diag(CORRELATION * c.ONE_RATIO * np.array(pairs) / spreads))
    if roles.rest is not None:
        within.append(pooled([rows[roles.rest, STILL]]))
        held = np.array([rows[n, c.PHASE_HOLD].mean(axis=0) for n in roles.moving])
        drifts.append(EFFORT * (held - rows[roles.rest, STILL].mean(axis=0)) / len(held) ** 0.5)
    floor = 1e-3 * np.eye(len(spreads))  # keeps the classes within the space's range
    return lda.regularise(np.mean(within, axis=0), np.vstack(drifts), SHRINKAGE) + floor


def _parts(rows: Floats, whitener: Floats) -> list[Floats]:
    """An ignored class may be many movements, which one mean would describe badly."""
    from scipy.cluster.vq import kmeans, vq

    white = rows @ whitener
    count = int(np.clip(len(rows) // (10 * FEWEST_WINDOWS), 1, PARTS))
    nearest = vq(white, kmeans(white, count, iter=3, thresh=1e-3, seed=0)[0])[0]
    return [rows[nearest == part].mean(axis=0) for part in np.unique(nearest)]


def _axes(means: Floats, covariance: Floats, classes: int) -> Floats:
    """Return the discriminant axes of the states, scaled to unit variance.

    Further axes are kept too, because untaught movements often differ along them.
    """
    from scipy.linalg import eigh

    away = means - means.mean(axis=0)
    between = away.T @ away + 1e-3 * np.diag((away**2).sum(axis=0))
    axes = eigh(between, covariance)[1][:, ::-1][
        :, : min(max(DIMENSIONS, 2 * classes + 4), c.SPACE_DIMENSIONS)
    ]
    return axes * np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(axes.shape[1])])


def _averaged(x: Floats, span: int) -> Floats:
    """An exponential average that starts from the first row."""
    from scipy.signal import lfilter

    return lfilter([1 / span], [1, 1 / span - 1], x - x[0], axis=0) + x[0]


def _seconds(runs: Sequence[Run], label: int, hop: float) -> float:
    own = (run for run in runs if run.label == label and run.phase != c.PHASE_RELEASE)
    return sum(min(hop * len(run.codes), LONGEST_TRIAL) for run in own)


def _level(own: Mapping[State, Sequence[Run]], label: int) -> int:
    runs = own.get((label, c.PHASE_ONSET)) or own[label, STILL]
    return int(np.clip(round(np.concatenate([run.levels for run in runs]).mean()), 1, 32767))
