"""Which labels name opposite movements of the wrist, for the default actions."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from myowrist.control.rest import OPPOSITES
from myowrist.recordings import label_key

# Anatomy's other names. To bend the hand towards its back is to extend the wrist.
_SYNONYMS = {r"dors[a-z]*[\W_]*flex": "exten", r"(palmar|volar)[\W_]*flex": "flex"}


class Pair(NamedTuple):
    up: str | None = None
    down: str | None = None
    doubt: tuple[str, ...] = ()  # the labels that leave the choice in doubt


def find_pairs(movements: Sequence[str]) -> list[Pair]:
    """One for each of OPPOSITES. A label of the wrist alone goes before one of the fingers."""
    return [_pair(movements, stems) for stems in OPPOSITES]


def _pair(movements: Sequence[str], stems: Sequence[str]) -> Pair:
    ups, downs = (_best(movements, stem) for stem in stems)
    subjects = {_subject(label) for label in (*ups, *downs)}
    doubtful = len(ups) > 1 or len(downs) > 1 or len(subjects) > 1
    return Pair(next(iter(ups), None), next(iter(downs), None), (*ups, *downs) if doubtful else ())


def _best(movements: Sequence[str], stem: str) -> list[str]:
    ranks = {
        label: (bool(_subject(label)), "wrist" not in _plain(label))
        for label in movements
        if stem in _plain(label)
    }
    return [label for label, rank in ranks.items() if rank == min(ranks.values())]


def _plain(label: str) -> str:
    text = label_key(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    for pattern, stem in _SYNONYMS.items():
        text = re.sub(pattern, stem, text)
    return text


def _subject(label: str) -> tuple[str, ...]:
    """A label's words but for the movement and the wrist: ("finger",) for "finger flexion"."""
    stems = "|".join(stem for pair in OPPOSITES for stem in pair)
    return tuple(re.findall(r"[^\W\d_]+", re.sub(rf"({stems})[^\W\d_]*|wrist", " ", _plain(label))))
