"""Which classes a model has, in which order, and which of them move nothing."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from myowrist.control.rest import ANYTHING_ELSE, named_rest
from myowrist.errors import require
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Recording, label_key


class Classes(NamedTuple):
    labels: tuple[str, ...]  # the ignored ones come last
    ignored: int
    rest: int | None  # None where no label or setting names it


def find_classes(trials: Sequence[Recording], profile: Profile) -> Classes:
    labels = sorted({trial.meta["label"] for trial in trials}, key=_natural)
    keys, listed = [label_key(label) for label in labels], ", ".join(labels)
    rest = named_rest(labels)
    if profile.rest is not None:
        known = label_key(profile.rest) in keys
        require(known, f"the rest class {profile.rest!r} is not among the labels: {listed}")
        rest = keys.index(label_key(profile.rest))
    for name in profile.ignore or ():
        require(label_key(name) in keys, f"--ignore names {name!r}, but the labels are {listed}")
    unwanted = {label_key(name) for name in profile.ignore or ()}
    # Only an empty `ignore`, or the lack of any other movement, lets `other` move the wrist.
    others = [key for at, key in enumerate(keys) if at != rest and key not in unwanted]
    if (profile.gate == "phases" if profile.ignore is None else profile.ignore) and len(others) > 1:
        unwanted.add(ANYTHING_ELSE)
    ignored = [x for at, x in enumerate(labels) if keys[at] in unwanted and at != rest]
    kept = [label for label in labels if label not in ignored]
    require(
        len(kept) > (rest is not None),
        f"with {', '.join(ignored)} ignored, no class is left to move the wrist",
    )
    return Classes((*kept, *ignored), len(ignored), rest and kept.index(labels[rest]))


def _natural(label: str) -> tuple[list[str], str]:
    """Sorts "grip 2" before "grip 10", whatever the letter case."""
    parts = re.split(r"(\d+)", label_key(label))
    return [part.rjust(20, "0") if part.isdigit() else part for part in parts], label
