"""The one scorer of steering: what the outputs did, timed from the muscle's own onset.

No moment is excused, and a safe stop is no movement.
docs/reference/accuracy.md defines the figures.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.data.onsets import Contraction
from myowrist.learn.score.record import LONGEST_DELAY, Steering, Stop
from myowrist.learn.score.timeline import Roles, Timeline

LINGERING = 1.0  # seconds after its cue for which a movement is still the one that was asked for
STILL = -1
SECOND = 10**9  # times add up as whole nanoseconds, so that no share depends on their order

Rows = NDArray[np.bool_]


def score_steering(
    timelines: Iterable[Timeline], roles: Roles, joined: Iterable[Timeline] = ()
) -> Steering:
    """`joined` trials give only the delays, for recordings in which no movement starts."""
    tally = timed = _Tally(timelines, roles)
    if not tally.starts:
        timed = _Tally(joined, roles)
    cued, minutes = tally.cued, tally.time / (60 * SECOND) or 1

    def share(labels: Iterable[str]) -> float | None:
        time = sum(cued[label] for label in labels)
        return sum(tally.answered[label] for label in labels) / time if time else None

    taught = [label for label in roles.movements if cued[label]]
    unwanted = sorted(label for label in cued if cued[label] and label not in taught)
    wrong = tally.wrong / tally.steering if tally.steering else share(unwanted)
    return Steering(
        right_movement=share(taught),
        wrong_movement=wrong or 0.0,
        wrong_activations_per_minute=tally.activations / minutes,
        gate_delay_ms=float(np.mean(tally.gate_delays)) if tally.gate_delays else None,
        start_delay_ms=_median_ms(timed.starts),
        stop_delay_ms=_median_ms(timed.stops),
        delays_from=("cues" if timed is tally else "joined trials") if timed.starts else None,
        untaught_movement=share([label for label in unwanted if label not in roles.ignored]),
        ignored_movement=share(roles.ignored),
        movement_by_label={label: tally.answered[label] / cued[label] for label in unwanted},
        right_by_label={label: tally.answered[label] / cued[label] for label in taught},
        wrong_travel_per_minute=None if tally.travel is None else tally.travel / minutes,
        stopped=sum(tally.stopped.values()) / (tally.time or 1),
        stops=tuple(Stop(*cause, time / tally.time) for cause, time in tally.stopped.most_common()),
    )


def unasked(line: Timeline, roles: Roles) -> Rows:
    """The rows in which the outputs make a movement that no cue asks for."""
    made = np.append(line.movement(roles), STILL)[line.in_force()]
    return _unasked(line, roles, made)


def _unasked(line: Timeline, roles: Roles, made: NDArray[np.intp]) -> Rows:
    wrong: Rows = made != STILL
    for cue in line.cues:
        if cue.label in roles.movements:
            rows = _with_lingering(line, cue)
            wrong[rows] &= made[rows] != roles.movements.index(cue.label)
    return wrong


def _with_lingering(line: Timeline, cue: Contraction) -> slice:
    return slice(cue.cue, cue.cue_end + round(LINGERING * line.rate))


def _time(line: Timeline, rows: int | np.integer) -> int:
    return int(rows) * round(SECOND / line.rate)


def _median_ms(delays: Sequence[float]) -> float | None:
    return 1000 * float(np.median(np.minimum(delays, LONGEST_DELAY))) if delays else None


class _Tally:
    """Sums over timelines, so that the cost grows only with their length."""

    def __init__(self, timelines: Iterable[Timeline], roles: Roles) -> None:
        self.roles = roles
        self.time = 0
        self.steering = self.wrong = 0  # at rest or in a movement; and of that, moving wrongly
        self.cued: Counter[str] = Counter()  # from each label's onsets
        # Of that, making the movement; or for a label that should move nothing, making any.
        self.answered: Counter[str] = Counter()
        self.stopped: Counter[tuple[str, int]] = Counter()
        self.activations = 0
        self.travel: float | None = None
        self.starts: list[float] = []
        self.stops: list[float] = []
        self.gate_delays: list[float] = []
        for line in timelines:
            window = line.in_force()
            made = np.append(line.movement(roles), STILL)[window]
            judged = line.judged_rows(len(window)) & (window >= 0)
            self.time += _time(line, judged.sum())
            self._add_mistakes(line, judged, made)
            self._add_safe_stops(line, window[judged])
            for cue, following in zip(line.cues, [*line.cues[1:], None], strict=True):
                if cue.label != roles.rest and judged[cue.onset : cue.cue_end].any():
                    self._add_cue(line, cue, judged, made)
                    if cue.label in roles.movements:
                        self._add_delays(line, cue, following, window, made)

    def _add_cue(
        self, line: Timeline, cue: Contraction, judged: Rows, made: NDArray[np.intp]
    ) -> None:
        rows, movements = slice(cue.onset, cue.cue_end), self.roles.movements
        during = made[rows][judged[rows]]
        hits = during == movements.index(cue.label) if cue.label in movements else during != STILL
        self.cued[cue.label] += _time(line, len(during))
        self.answered[cue.label] += _time(line, hits.sum())

    def _add_delays(
        self,
        line: Timeline,
        cue: Contraction,
        following: Contraction | None,
        window: NDArray[np.intp],
        made: NDArray[np.intp],
    ) -> None:
        rows, number = slice(cue.onset, cue.cue_end), self.roles.movements.index(cue.label)
        right = made[rows] == number
        if window[cue.cue] >= 0:  # or else the movement may have begun before the recording
            self.starts.append(right.argmax() / line.rate if right.any() else LONGEST_DELAY)
        if right.any() and line.seen.raw is not None:
            seen = np.append(line.seen.raw == cue.label, False)[window[rows]]
            self.gate_delays.append(1000 * max(0, int(right.argmax() - seen.argmax())) / line.rate)
        if right[-1] and following and following.label == self.roles.rest:
            still = made[cue.cue_end : following.cue_end] == STILL
            late = (cue.cue_end + int(still.argmax()) - cue.release) / line.rate
            self.stops.append(max(0, late) if still.any() else LONGEST_DELAY)

    def _add_mistakes(self, line: Timeline, judged: Rows, made: NDArray[np.intp]) -> None:
        wrong, steering = _unasked(line, self.roles, made) & judged, judged.copy()
        self.activations += int((wrong & (made != np.r_[STILL, made[:-1]])).sum())
        # Labels that should move nothing have figures of their own, and so have the pauses of a
        # recording that holds nothing else.
        moving = [cue for cue in line.cues if cue.label != self.roles.rest]
        unwanted = [cue for cue in moving if cue.label not in self.roles.movements]
        for cue in unwanted:
            steering[_with_lingering(line, cue)] = False
        if not unwanted or len(unwanted) < len(moving):
            self.steering += _time(line, steering.sum())
            self.wrong += _time(line, (wrong & steering).sum())
        ends, pulses = line.seen.samples, line.seen.pulses
        if pulses is not None:
            driven = (pulses[1:] > 0) & (pulses[:-1] > 0)  # a limp servo gets no pulse
            steps = (np.abs(np.diff(pulses.astype(np.int64), axis=0)) * driven).sum(axis=1)
            counted = wrong[ends[:-1]] & (np.diff(ends) <= line.hop)
            self.travel = (self.travel or 0.0) + int(steps[counted].sum())

    def _add_safe_stops(self, line: Timeline, windows: NDArray[np.intp]) -> None:
        stop, channel = line.seen.stop, line.seen.stop_channel
        if stop is None or channel is None:
            return
        stopped = windows[(stop != "")[windows]]
        causes = zip(stop[stopped].tolist(), channel[stopped].tolist(), strict=True)
        for cause, rows in Counter(causes).items():
            self.stopped[cause] += _time(line, rows)
