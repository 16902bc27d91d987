"""What a held-out score means for a wearer: a grade, what to do, and what was never tested.

The limits are rules of thumb, and docs/training.md lists them. Nothing here names a flag, because
the studio shows these sentences too.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from myowrist.files import shown
from myowrist.learn.data.classes import ANYTHING_ELSE

if TYPE_CHECKING:
    from myowrist.learn.score.record import Score

Grade = Literal["good", "fair", "poor"]


class Limits(NamedTuple):
    good: float
    fair: float


# Shares of the time.
LEAST_RIGHT, LEAST_RIGHT_OF_EACH = Limits(0.75, 0.4), Limits(0.5, 0)
MOST_WRONG, MOST_IGNORED, MOST_STOPPED = Limits(0.02, 0.06), Limits(0.1, 0.3), Limits(0.01, 0.1)
MOST_ACTIVATIONS = Limits(6, 20)  # wrong ones a minute
NAMED_TRIALS = 3


class Shortfall(NamedTuple):
    poor: bool
    words: str  # what is wrong, and the remedy


class Untested(NamedTuple):
    what: str
    record: str  # to find out


def grade(score: "Score") -> Grade:
    poor = [shortfall.poor for shortfall in _shortfalls(score)]
    return "poor" if any(poor) else "fair" if poor else "good"


def verdict(score: "Score") -> str:
    """The worst shortfall, or else what remains to be tested."""
    if worst := max(_shortfalls(score), key=lambda shortfall: shortfall.poor, default=None):
        opening = "Not good enough to wear" if worst.poor else "Usable, but it will make mistakes"
        return f"{opening}: {worst.words}."
    if not (gaps := untested(score)):
        return "Good enough to wear."
    missing = _listed([f"{gap.what} (record {gap.record})" for gap in gaps])
    return f"Good enough to try. Not tested: {missing}."


def untested(score: "Score") -> list[Untested]:
    gaps, steering = [], score.steering
    if score.held_out not in ("sessions", "people"):
        gaps.append(Untested("another day", "a second session then"))
    if score.accuracy is None:
        return gaps
    if steering is None:  # an earlier release scored it
        return [*gaps, Untested("the whole controller", "new trials, and train again")]
    if ANYTHING_ELSE not in map(str.casefold, steering.movement_by_label):
        gaps.append(Untested("everyday activity", f"30 s of it as '{ANYTHING_ELSE}'"))
    if not {*score.still} - {*steering.movement_by_label}:
        gaps.append(Untested("a relaxed arm", "rest"))
    elif steering.delays_from != "cues":
        gaps.append(Untested("real starts and stops", "movements with the rest around them"))
    return gaps


def _shortfalls(score: "Score") -> Iterator[Shortfall]:
    """The likeliest cause of the others comes first."""
    if score.faulty:
        trials = list(dict.fromkeys(shown(fault.trial) for fault in score.faulty))
        more = [f"{len(trials) - NAMED_TRIALS} more"] * (len(trials) > NAMED_TRIALS)
        channels = _listed([str(n) for n in sorted({fault.channel for fault in score.faulty})])
        named = _listed(trials[:NAMED_TRIALS] + more)
        yield Shortfall(True, f"channel {channels} was dead in {named}; mend it, and record again")
    if score.near_chance:
        yield Shortfall(
            True, "it is no better than guessing; check the labels, and each electrode's contact"
        )
    remedy = {
        "people": "as is usual across people, so calibrate it for each wearer",
        "sessions": "so calibrate it each time that you put it on",
    }.get(score.held_out)
    more_trials = remedy or "so record more trials, or move the electrodes"
    steering = score.steering
    if steering and steering.stops:
        stop = steering.stops[0]
        where = f" on channel {stop.channel}" * bool(stop.channel)
        words = f"it stops ({stop.cause}{where}) {{}} of the time, "
        yield from _above(
            MOST_STOPPED, steering.stopped, words + (remedy or "so check the contact")
        )
    yield from _above(
        MOST_WRONG, score.wrong_movement, f"it moves wrongly {{}} of the time, {more_trials}"
    )
    if steering:
        words = "it moves during {} of what it should ignore, so record more, or raise the caution"
        yield from _above(MOST_IGNORED, steering.ignored_movement, words)
        if (often := steering.wrong_activations_per_minute) > MOST_ACTIVATIONS.good:
            words = f"it starts a wrong movement {often:.0f} times a minute, so raise the caution"
            yield Shortfall(often > MOST_ACTIVATIONS.fair, f"{words}, or record more trials")
    right = score.accuracy if score.right_movement is None else score.right_movement
    follows = [(LEAST_RIGHT, right or 0, "the movements")]
    for label, share in sorted(steering.right_by_label.items() if steering else (), key=_share):
        follows.append((LEAST_RIGHT_OF_EACH, share, shown(label)))
    for limits, share, what in follows:
        if share < limits.good:
            words = f"it follows {what} only {share:.0%} of the time, {more_trials}"
            yield Shortfall(share < limits.fair, words)


def _above(limits: Limits, share: float | None, words: str) -> Iterator[Shortfall]:
    if share is not None and share > limits.good:
        yield Shortfall(share > limits.fair, words.format(f"{share:.1%}"))


def _share(item: tuple[str, float]) -> float:
    return item[1]


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
