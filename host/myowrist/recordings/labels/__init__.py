"""When two spellings of a label or a column name mean the same."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError, warn
from myowrist.files import csv_text, readable
from myowrist.recordings import limits

# A terminal's colour codes, control characters other than spaces, and marks of no width.
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\ufeff\u200b\u200e\u200f\u2060]")
# Between digits a mark has a meaning, as in g1.1 and g11; so has a sign.
_PUNCTUATION = re.compile(r"(?<!\d)[\s.,;:!?'\"_*()]|[.,;:!?'\"*)](?!\d)|(?<=[^\W\d])-(?=\w)")


def tidy(text: str) -> str:
    """The text with single spaces and composed accents."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", readable(text))).split())


def label_key(text: str) -> str:
    """What labels have in common that differ only in case, spacing or Unicode form."""
    return tidy(unicodedata.normalize("NFKC", readable(text)).casefold())


def plain_class(text: str) -> str:
    """A class number is the same class whether saved as 1, 1.0 or 1.0e+00. NaN is no class."""
    if re.fullmatch(r"-?\d{1,15}[.,]\d*(?:[eE]\+?0?\d)?", text):
        value = float(text.replace(",", "."))
        return str(int(value)) if value.is_integer() else text
    return "" if text.lower() == "nan" else text


def class_key(text: str) -> str:
    return plain_class(label_key(text))


def name_key(text: str) -> str:
    """The same for column names, where `EMG 1`, `emg_1` and `emg1` are one name."""
    return re.sub(r"[ _]", "", label_key(text))


def unguarded(cell: str) -> str:
    """The text that `csv_text` turned into this cell."""
    return cell[1:] if cell.startswith("'") and csv_text(cell[1:]) == cell else cell


class Spellings:
    """One spelling for each label, person or trial of a data set."""

    def __init__(self) -> None:
        self.chosen: dict[str, str] = {}
        self._bare: dict[str, str] = {}  # the first spelling of each, without its punctuation

    def unify(self, texts: Iterable[str], labels_of: str = "") -> list[str]:
        """Each text as the data set spells it: as written, or in lower case where that varies.

        `labels_of` names their file if they are labels, which are then checked.
        """
        texts = list(texts)
        keys = {text: label_key(text) for text in dict.fromkeys(texts)}
        new: dict[str, str] = {}
        for text, key in keys.items():
            spelling = tidy(text)
            if new.setdefault(key, spelling) != spelling:
                new[key] = min(new[key].lower(), spelling.lower())
        for key, spelling in new.items():
            if key not in self.chosen and labels_of:
                self._check(key, spelling, labels_of)
            self.chosen.setdefault(key, spelling)
        return [self.chosen[keys[text]] for text in texts]

    def _check(self, key: str, label: str, place: str) -> None:
        if len(self.chosen) >= limits.LABELS:
            raise InputError(
                f"{place}: has more than the limit of {limits.LABELS} different labels. "
                "A label names a movement; call a column of measurements `angle`."
            )
        if len(label) > limits.LABEL_CHARACTERS:
            limit = f"the limit of {limits.LABEL_CHARACTERS} characters"
            raise InputError(f"{place}: the label {label[:30]!r}... is over {limit}. Shorten it.")
        if (twin := self._bare.setdefault(_PUNCTUATION.sub("", key), label)) != label and twin:
            warn(
                f"the classes {twin!r} and {label!r} differ only in punctuation. Spell them alike."
            )


def labels_of_windows(
    labels: NDArray[np.str_], ends: NDArray[np.int64], rows: int
) -> NDArray[np.str_]:
    """The label of each window of `rows` rows, or "" where it spans two."""
    changes = np.cumsum(np.r_[False, labels[1:] != labels[:-1]])
    pure = changes[ends - 1] == changes[np.maximum(ends - rows, 0)]
    return np.where(pure, labels[ends - 1], "")
