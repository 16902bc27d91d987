"""Which class is a relaxed arm."""

from collections.abc import Sequence

from myowrist.errors import warn
from myowrist.recordings import label_key

NAMES = ("rest", "relax", "relaxed", "idle", "neutral", "none", "nomotion", "nomovement")
# What the labels of a pair of opposite movements hold: the one that goes up, then down.
OPPOSITES = (("flex", "exten"), ("pronat", "supinat"))
ANYTHING_ELSE = "other"  # the label that `record` gives to that cue
QUIETER = 1.75  # how many times louder than rest every other class must be


def named_rest(classes: Sequence[str]) -> int | None:
    plain = ["".join(filter(str.isalnum, label_key(label))) for label in classes]
    return next((plain.index(name) for name in NAMES if name in plain), None)


def quietest(classes: Sequence[str], efforts: Sequence[tuple[int, int]]) -> int | None:
    """The class that is clearly the quietest, if one is, from a pipeline's ranges of effort.

    A range runs from half the class's 10th percentile of level to its 90th. Cues leave some rest
    in a movement and some movement in rest, so the geometric mean of both ends is compared.
    A class with a movement's name is never rest, however weak.
    """
    levels = [((low + 1) * (low + span)) ** 0.5 for low, span in efforts]
    if len(levels) < 2:
        return None
    lowest, next_lowest = sorted(levels)[:2]
    number = levels.index(lowest)
    moves = any(part in label_key(classes[number]) for pair in OPPOSITES for part in pair)
    return number if QUIETER * lowest <= next_lowest and not moves else None


def warn_of_unnamed_rest(guess: str | None) -> None:
    if guess is None:
        warn(
            "no label names rest, and no class is clearly the quietest, so a relaxed arm may be "
            "taken for a movement; record a class called rest, or name one with `train --rest`"
        )
    else:
        warn(
            f"no label names rest, so the quietest class, {guess!r}, is taken for it; confirm or "
            "change that with `train --rest`"
        )
