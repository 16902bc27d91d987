"""Checks that each lead goes to its own channel, from movements that the wearer makes."""

from collections.abc import Iterator, Mapping
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.control_file import NO_FILE
from myowrist.control.playback import Playback
from myowrist.learn.model import Model
from myowrist.link.check.findings import Finding, failed, passed, skipped
from myowrist.link.check.sensors import strengths
from myowrist.link.check.subject import NOBODY, Heard, Subject
from myowrist.link.live.contact import SITES
from myowrist.link.live.movements import OTHER, describe

HOLD = 2.0  # seconds of each movement
KNOWN = 0.5  # of a movement's windows, for it to count as recognised
CLEARLY = 0.2  # by so much more of the windows must another order be right
ACTIVE = 2  # times its resting strength, for a channel to show a movement
# Each muscle of SITES pulls towards one of the first pair, and one of the second.
ANATOMY = ("flexion", "extension", "radial deviation", "ulnar deviation")
PULLS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])

Order = tuple[int, ...]  # for each lead, the channel on which it is found
Counts = NDArray[np.int16]


def order(subject: Subject, rest: Heard | None) -> Finding:
    """`rest` is None if the wearer was not there to relax."""
    labels = _movements(subject)
    if not labels:
        return skipped("leads", "it needs a model of movements, or four channels and no model")
    heard = {}
    for label in labels:
        how = f"{describe(label).title}: {describe(label).how.lower()}, and hold it."
        if subject.info.window and not subject.jogs:
            how += " The wrist may move."
        if rest is None or not subject.ask("movement", how, label):
            return skipped("leads", NOBODY)
        heard[label] = subject.listen(HOLD)
    assert rest
    if not subject.info.window:
        return _by_anatomy(rest, heard, subject.sensors.signal == "envelope")
    if subject.model:
        counts = {label: x.counts() for label, x in heard.items()}
        if found := better_order(rightness(subject.model, rest.counts(), counts)):
            return _out_of_order(found)
    return _by_the_boards_decisions(subject, heard)


def _movements(subject: Subject) -> list[str]:
    if subject.model:
        return [subject.labels[number] for number in subject.model.pipeline.moving]
    if subject.info.window:
        return [label for label in subject.labels if describe(label).pose not in ("rest", OTHER)]
    return list(ANATOMY) if subject.info.channels == len(SITES) else []


def rightness(model: Model, rest: Counts, movements: Mapping[str, Counts]) -> dict[Order, float]:
    """For each order of the channels, how well the controller follows the movements, from 0 to 1.

    Half is for naming them, which it does even where an unlike signal would move nothing.
    """
    lead_in, wrist = rest[-round(model.rate) - model.window :], Playback(model, NO_FILE)
    resting = len(model.pipeline.ends(0, len(lead_in) + model.window))

    def right(tried: Order) -> float:
        shares = []
        for label, counts in movements.items():
            wrist.begin(anew=True)
            seen = wrist.push(np.ascontiguousarray(np.vstack([lead_in, counts])[:, tried]))
            number = model.classes.index(label)
            named = seen.result("raw")[resting:] == number
            moved = (seen.result("decision") == number) & (seen.fault == c.FAULT_NONE)
            shares += [named.mean(), moved[resting:].mean()]
        return float(np.mean(shares))

    return {tried: right(tried) for tried in _orders(len(model.channels))}


def better_order(scores: Mapping[Order, float]) -> Order | None:
    """The order that is clearly better than the usual one, if there is one."""
    usual, best = min(scores), max(scores, key=scores.__getitem__)
    return best if scores[best] >= max(KNOWN, scores[usual] + CLEARLY) else None


def _orders(channels: int) -> Iterator[Order]:
    """The usual order, and each swap of two. Up to four channels, then also every other order."""
    yield (usual := tuple(range(channels)))
    for one, other in combinations(usual, 2):
        yield tuple({one: other, other: one}.get(lead, lead) for lead in usual)
    if channels <= len(SITES):
        yield from permutations(usual)


def _by_the_boards_decisions(subject: Subject, heard: Mapping[str, Heard]) -> Finding:
    shares = {}
    for label, movement in heard.items():
        decided = [x.decision == subject.labels.index(label) for x in movement.windows]
        running = [x.fault == c.FAULT_NONE for x in movement.statuses]
        shares[label] = round(float(np.mean(decided or [False]) * np.mean(running or [False])), 2)
    if unknown := [label for label, share in shares.items() if share < KNOWN]:
        remedy = "see that each electrode is on its muscle, then calibrate"
        if not subject.model:
            remedy += ". With the board's model file, this check can tell which leads are swapped"
        text = f"the board does not follow {', '.join(map(repr, unknown))}"
        return failed("leads", text, remedy, right=[*shares.values()])
    return passed("leads", "the board follows each movement", right=[*shares.values()])


def _by_anatomy(rest: Heard, heard: Mapping[str, Heard], envelope: bool) -> Finding:
    levels = np.log([strengths(heard[label], envelope) for label in ANATOMY])
    rise = levels - np.log(strengths(rest, envelope))
    if idle := [n for n in range(len(SITES)) if rise[:, n].max() < np.log(ACTIVE)]:
        text = f"{', '.join(f'ch{n + 1}' for n in idle)} did not answer to any movement"
        return failed("leads", text, "move the electrode onto the belly of its muscle")
    pulls = np.column_stack([levels[0] - levels[1], levels[2] - levels[3]])
    found = max(_orders(len(SITES)), key=lambda tried: float(np.sum(pulls[[*tried]] * PULLS)))
    if found != tuple(range(len(SITES))):
        return _out_of_order(found)
    return passed("leads", "each channel answers to the movements of its muscle")


def _out_of_order(found: Order) -> Finding:
    moved = [(lead + 1, channel + 1) for lead, channel in enumerate(found) if lead != channel]
    if len(moved) == 2:
        text, remedy = "leads {} and {} seem to be swapped".format(*moved[0]), "swap them"
    else:
        text = "the leads seem to be out of order"
        remedy = "move " + ", ".join(f"ch{channel}'s to ch{lead}" for lead, channel in moved)
    remedy += ", at the board or on the arm, and check again"
    return failed("leads", text, remedy, order=[channel + 1 for channel in found])
