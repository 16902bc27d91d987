"""Which column holds the labels, and which others are offered because they look as if they do."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from myowrist.errors import warn
from myowrist.recordings.labels import class_key, name_key
from myowrist.recordings.layout.columns import Roles, listing
from myowrist.recordings.layout.names import LABEL_NAMES, Role, words_of
from myowrist.recordings.layout.shapes import ROWS
from myowrist.recordings.table import Batch, Texts
from myowrist.shell import command_line

_FEW = 64  # classes
_CODE = re.compile(r"-\d\d?|\d{1,6}")
_RAILS = {"0", "1023", "4095", "65535"}  # of an ADC, between which a loose lead may flip
_CORRECTED = {"stimulus", "restimulus"}  # Ninapro's cue, and the same after the reaction time
_PLAINLY_LABELS = 5  # the first of LABEL_NAMES mean nothing else


@dataclass
class Runs:
    """A column as the values that it holds in turn, each for some rows. "" is an empty cell."""

    values: list[str] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    lively: bool = False  # it changes too often to be kept this way

    def add(self, batch: Batch, at: int) -> None:
        texts = batch.texts.get(at)
        cells = texts.codes if texts else batch.numbers[at][np.isfinite(batch.numbers[at])]
        starts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]][: len(cells)])
        self.lively |= len(starts) > max(3, len(cells) / 10)
        if self.lively:
            return
        lengths = np.diff(starts, append=len(cells)).tolist()
        for cell, length in zip(cells[starts].tolist(), lengths, strict=True):
            value = class_key(texts.words[cell] if texts else f"{cell:g}")
            if self.values[-1:] == [value]:
                self.lengths[-1] += length
            else:
                self.values.append(value)
                self.lengths.append(length)

    @property
    def distinct(self) -> list[str]:
        return [value for value in dict.fromkeys(self.values) if value]

    @property
    def undecided(self) -> bool:
        return not self.lively and len(self.distinct) < 2

    @property
    def numbered(self) -> bool:
        return all(map(_CODE.fullmatch, self.distinct))

    def holds_classes(self) -> bool:
        """Whether it holds a few words or whole numbers, each for a long time."""
        lasting = {x for x, length in zip(self.values, self.lengths, strict=True) if length >= 10}
        if self.lively or len(lasting) < 2 or len(self.distinct) > _FEW:
            return False
        words = all(re.search(r"[^\W\d]{2}|^[^\W\d]", value) for value in self.distinct)
        brief = sum(length < 10 for length in self.lengths[1:-1])
        long = brief <= len(self.lengths) / 5 and np.mean(self.lengths) >= 12
        railed = len(self.distinct) > 1 and {*self.distinct} <= _RAILS
        return bool(long and (words or self.numbered) and not railed)

    def holds_markers(self) -> bool:
        """Whether it is 0, but for a few whole numbers that each last a moment."""
        pulses = [n for x, n in zip(self.values, self.lengths, strict=True) if x not in ("0", "")]
        brief = bool(pulses) and max(pulses) < 10 and sum(pulses) < sum(self.lengths) / 50
        return brief and self.numbered and not self.lively


def _rank(name: str) -> tuple[int, int]:
    words = words_of(name)
    return min((LABEL_NAMES.index(w) for w in words if w in LABEL_NAMES), default=0), len(words)


def _agree(one: Runs, other: Runs) -> bool:
    """As a class's name and its number do."""
    if one.lengths != other.lengths:
        return False
    return len(one.values) > 1 or one.values == other.values or one.numbered != other.numbered


class LabelColumns:
    """Judges the columns that may hold labels by the first batch, and by later ones if need be."""

    def __init__(self, roles: Roles, first: Batch) -> None:
        self.roles = roles
        self.hidden: list[int] = []  # columns of classes that would have passed for channels
        self.offered: list[int] = []
        signals = roles.signals()
        starts = {at: first.numbers[at][:ROWS] for at in signals}
        changes = {at: int(np.count_nonzero(np.abs(np.diff(x)) > 0)) for at, x in starts.items()}
        most, last = max(changes.values(), default=0), len(roles.columns) - 1

        # `record` writes no label column, and a resting envelope may hold a count for seconds.
        names = [column.name for column in roles.columns]
        recorded = names == ["index", *(f"ch{number}" for number in range(1, len(names)))]

        def suspect(at: int) -> bool:
            if recorded or roles.columns[at].unit.endswith("V"):
                return False
            if roles.roles[at] is Role.UNKNOWN:
                return len(signals) == 1 or changes[at] < most / 5
            # A last column that is merely numbered like the channels, beside raw EMG.
            bare = roles.roles[at] is Role.NUMBERED or not roles.columns[at].name
            return bare and at == last and changes[at] < most / 5 and most > len(starts[at]) / 2

        self._suspects = [at for at in signals if at not in roles.picked and suspect(at)]
        self._named = [at for at in roles.having(Role.LABEL) if at in first.texts]
        self._cues = [at for at in roles.having(Role.CUE) if at in first.texts]
        self.runs = {at: Runs() for at in self._suspects + self._named + self._cues}
        for at, runs in self.runs.items():
            runs.add(first, at)
            if at in first.texts and runs.lively and roles.columns[at].kind == "text":
                self._warn_of_spoilt_numbers(at, first.texts[at].words)

    def _warn_of_spoilt_numbers(self, at: int, words: Sequence[str]) -> None:
        """Text that has digits and changes with every row may be a channel, and is no label."""
        roles, named = self.roles, bool(self.roles.columns[at].name)
        spoilt = r"\D{0,8}\d{1,8}(\.\d*)?\D{0,8}" if named else r".*\d.*"
        found = [word for word in words[:100] if re.fullmatch(spoilt, word[:100])]
        if len(found) <= 20 or at == roles.label or (named and at in self._named):
            return
        self._named = [other for other in self._named if other != at]
        if not roles.asked:
            warn(
                f"{roles.name}: {roles.title(at)} has cells such as {found[0][:40]!r}, so it is "
                "no channel. If it is EMG, save it as numbers alone."
            )

    def open_questions(self) -> tuple[list[int], list[int]]:
        """The columns of numbers and of text whose meaning the rest of the file may change."""
        filled = [at for at in self._named if self.runs[at].lively or self.runs[at].distinct]
        settled = self.roles.label_column or (filled and len(self._named) == 1)
        texts = [] if settled else self._named + self._cues * (not filled)
        numbers, texts = (
            [at for at in x if self.runs[at].undecided] for x in (self._suspects, texts)
        )
        return numbers, texts

    def look_on(self, batches: Iterable[Batch]) -> None:
        """Takes the file from its start again, for as long as a question is open."""
        asked = [at for columns in self.open_questions() for at in columns]
        self.runs |= {at: Runs() for at in asked}
        for batch in batches:
            for at in asked:
                self.runs[at].add(batch, at)
            if not any(self.open_questions()):
                return

    def constant(self) -> Mapping[int, str]:
        """The small whole number that a column holds throughout: a class, or a dead lead's."""
        unknown = self.roles.having(Role.UNKNOWN) if self.roles.columns[1:] else []
        held = {at: " ".join(self.runs[at].values) for at in self._suspects if at in unknown}
        return {
            at: x
            for at, x in held.items()
            if x.isdigit() and len(x) < 3 and not self.runs[at].lively
        }

    def settle(self, classes: Sequence[int], file_label: str) -> int | None:
        """The label column. `classes` are constant columns that are known to hold a class."""
        roles = self.roles
        hidden = [at for at in self._suspects if at in classes or self.runs[at].holds_classes()]
        self.hidden = hidden
        for at in hidden:
            roles.roles[at] = Role.OTHER
        if not roles.asked:
            self._warn_of_markers()
        label = roles.label if roles.label_column else self._best(file_label)
        if roles.label_column and label is not None and self.runs[label].lively:
            warn(
                f"{roles.name}: the label, {roles.title(label)}, changes every few rows, as a "
                "signal does. The number in --label-column counts all the file's columns, from 1."
            )
        if roles.label_column or (label is not None and self.runs[label].distinct):
            if hidden and label is not None and not roles.asked:
                warn(
                    f"{roles.name}: did not take {listing([*map(self._shown, hidden)])} for EMG. "
                    + roles.to_add(roles.signals(), hidden)
                )
            return label
        self.offered = sorted(hidden + [at for at in self._cues if self.runs[at].holds_classes()])
        if self.offered:
            self._offer(file_label)
        for at, value in self.constant().items():
            if at not in hidden and roles.at_edge(at) and not roles.asked:
                warn(
                    f"{roles.name}: took {roles.title(at)} for a channel, though it is always "
                    f"{value}. If that is the class, give {self._flag(at)}."
                )
        return label

    def _warn_of_markers(self) -> None:
        """They stay channels, as a quiet envelope can look the same."""
        signals = self.roles.signals()
        marked = [at for at in self._suspects if at in signals and self.runs[at].holds_markers()]
        others = [self.roles.title(at) for at in signals if at not in marked]
        if marked and others:
            warn(
                f"{self.roles.name}: took {listing([*map(self._shown, marked)])} for EMG, though "
                "it is 0 between brief pulses, as an event marker is. To leave it out, give "
                f"--channels {command_line(','.join(others))}."
            )

    def _flag(self, at: int) -> str:
        name = self.roles.columns[at].name
        return f"--label-column {command_line(name) if self.roles.called(name) == [at] else at + 1}"

    def _shown(self, at: int) -> str:
        values = self.runs[at].distinct
        return f"{self.roles.title(at)} ({', '.join(values[:4])}{', ...' * (len(values) > 4)})"

    def _offer(self, file_label: str) -> None:
        flags = " or ".join(map(self._flag, self.offered))
        meanwhile = f"every row counts as {file_label!r}" if file_label else "the rows have none"
        warn(
            f"{self.roles.name}: {' or '.join(map(self._shown, self.offered))} could be the label, "
            f"and was not taken for EMG. If it is, give {flags}; "
            f"until then {meanwhile}. If not, --label-column none says so."
        )

    def _best(self, file_label: str) -> int | None:
        columns, runs = self.roles.columns, self.runs
        ranked = sorted(self._named, key=lambda at: _rank(columns[at].name))
        filled = [at for at in ranked if runs[at].lively or runs[at].distinct]
        if not filled:  # an empty `label` column leaves its rows unlabelled
            plain = [at for at in ranked if name_key(columns[at].name) == "label"]
            return plain[0] if plain and not file_label else None
        best, *others = filled
        rivals = [
            at
            for at in others
            if not (runs[at].lively or _agree(runs[best], runs[at]))
            and {name_key(columns[x].name) for x in (best, at)} != _CORRECTED
        ]
        if not rivals:
            return best
        both = [best, *rivals]
        # A person's or a session's number changes less often than the movement does.
        plain = [at for at in rivals if _rank(columns[at].name)[0] < _PLAINLY_LABELS]
        if runs[best].numbered and not runs[best].lively:
            best = max([best, *plain], key=lambda at: len(runs[at].values))
        warn(
            f"{self.roles.name}: {' or '.join(map(self._shown, both))} could be the label. Took "
            f"{self.roles.title(best)}; pick with {' or '.join(map(self._flag, both))}."
        )
        return best


def repeated(texts: Texts, times: int) -> Texts:
    return Texts(texts.words, np.repeat(texts.codes, times)) if times > 1 else texts
