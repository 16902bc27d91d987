"""What the user says about how to read recordings: in flags, in arguments or in a manifest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from myowrist.errors import InputError, require
from myowrist.recordings.labels import Spellings, class_key, label_key, plain_class, unguarded
from myowrist.recordings.layout.layout import Survey
from myowrist.recordings.table import Texts
from myowrist.recordings.text.code_pages import Decoder
from myowrist.selection import Names, Selection

_MEANT = "; the sample rate is `rate`, and a profile's settings go in `settings={...}`"
_YES = ("yes", "y", "true", "1", "x")
_NO = ("no", "n", "false", "0", "")


@dataclass(frozen=True)
class Request:
    """What the user said about the recordings, and what was met in them so far."""

    rate: float | None = None
    channels: tuple[str, ...] | None = None
    label_column: str | None = None
    drop_labels: tuple[str, ...] = ()
    ignore_clock: bool = False
    readings_per_row: int | None = None
    # The rest is shared by the files of one data set.
    spellings: Spellings = field(default_factory=Spellings)
    decoder: Decoder = field(default_factory=Decoder)
    label_files: dict[str, Path] = field(default_factory=dict)  # by their names in the manifest
    survey: Survey = field(default_factory=Survey)

    def aside(self) -> "Request":
        """The same request for a look at one file alone, which leaves the data set as it was."""
        return replace(self, spellings=Spellings(), decoder=Decoder(), survey=Survey())

    def drops(self, label: str) -> bool:
        return class_key(label) in map(class_key, self.drop_labels)

    def labels(self, texts: Texts, name: str) -> NDArray[np.str_]:
        """Each row's label as the data set spells it, or "" where it has none or is left out."""
        words = self.spellings.unify((plain_class(unguarded(x)) for x in texts.words), name)
        return np.array(["" if self.drops(word) else word for word in words], np.str_)[texts.codes]

    def for_file(self, name: str, meta: Mapping[str, str]) -> "Request":
        """The request with what a manifest's row adds to it. A flag wins over a column."""
        ignore = label_key(meta.get("ignore_clock", ""))
        require(ignore in _YES + _NO, f"{name}: `ignore_clock` is {ignore[:40]!r}, not yes or no.")
        return replace(
            self,
            label_column=self.label_column or plain_class(meta.get("label_column", "")) or None,
            drop_labels=self.drop_labels or _listed(meta.get("drop_labels", "").replace(";", ",")),
            ignore_clock=self.ignore_clock or ignore in _YES,
            readings_per_row=self.readings_per_row or _count(meta.get("readings_per_row"), name),
        )


def _count(value: object, place: str) -> int | None:
    digits = plain_class(str(value))
    if value is not None and not (digits.isdecimal() and int(digits[:9]) > 0):
        raise InputError(f"{place}: the readings in a row are {value}. Give a number from 1 up.")
    return None if value is None else int(digits[:9])


def _listed(names: Names) -> tuple[str, ...]:
    if names is None:
        return ()
    words = names.split(",") if isinstance(names, str) else np.ravel(np.array(names, object))
    return tuple(filter(None, (str(word).strip() for word in words)))


def make_request(selection: Selection) -> Request:
    if unknown := sorted(selection.keys() - Selection.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}{_MEANT}")
    rate, channels = selection.get("rate"), selection.get("channels")
    if rate is not None and not (isinstance(rate, Real) and math.isfinite(rate) and rate > 0):
        shown = f"{rate:g}" if isinstance(rate, float) else repr(rate)
        raise InputError(f"--rate {shown}: give the samples a second, as in --rate 1000.")
    if channels is not None and not _listed(channels):
        raise InputError("--channels is empty. Give names or numbers, as in --channels 1,2,3,4.")
    column = selection.get("label_column")
    if column is not None and not str(column).strip():
        raise InputError("--label-column is empty. Give a column's name, or its number from 1.")
    return Request(
        None if rate is None else float(rate),
        _listed(channels) or None,
        None if column is None else str(column).strip(),
        _listed(selection.get("drop_labels")),
        bool(selection.get("ignore_clock")),
        _count(selection.get("readings_per_row"), "--readings-per-row"),
    )
