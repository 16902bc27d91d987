"""Which column holds the labels, and which others are offered because they look as if they do."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from myowrist.contract import MAX_CHANNELS
from myowrist.errors import warn
from myowrist.recordings.labels import class_key, name_key
from myowrist.recordings.layout.columns import Roles
from myowrist.recordings.layout.layout import Survey
from myowrist.recordings.layout.names import LABEL_NAMES, Role, words_of
from myowrist.recordings.table import ROWS, Batch
from myowrist.shell import command_line

_FEW = 64  # classes
_LASTING = 10  # rows for which a class is held at least
_RAILS = {"0", "1023", "4095", "65535"}  # of an ADC, between which a loose lead may flip
_CORRECTED = {"stimulus", "restimulus"}  # Ninapro's cue, and the same after the reaction time
_PLAINLY_LABELS = 5  # the first of LABEL_NAMES mean nothing else


@dataclass
class Runs:
    """A column as the values that it holds in turn, each for some rows. "" is an empty cell."""

    values: list[str] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    lively: bool = False  # it changes too often to be kept this way

    def add(self, batch: Batch, at: int) -> "Runs":
        texts = batch.texts.get(at)
        cells = texts.codes if texts else batch.numbers[at][np.isfinite(batch.numbers[at])]
        starts = np.flatnonzero(np.r_[True, cells[1:] != cells[:-1]][: len(cells)])
        self.lively |= len(starts) > max(3, len(cells) / _LASTING)
        ends = [] if self.lively else [*starts[1:], len(cells)]
        for start, end in zip(starts, ends, strict=False):
            value = class_key(texts.words[cells[start]] if texts else f"{cells[start]:g}")
            if self.values[-1:] != [value]:
                self.values.append(value)
                self.lengths.append(0)
            self.lengths[-1] += int(end - start)
        return self

    @property
    def distinct(self) -> list[str]:
        return [value for value in dict.fromkeys(self.values) if value]

    @property
    def filled(self) -> bool:
        return self.lively or any(self.values)

    @property
    def only(self) -> str:
        """The value of a column that never changes."""
        return self.values[0] if len(self.values) == 1 and not self.lively else ""

    @property
    def numbered(self) -> bool:
        return all(re.fullmatch(r"-\d\d?|\d{1,6}", value) for value in self.distinct)

    def holds_classes(self) -> bool:
        """Whether it holds a few words or whole numbers, each for a long time."""
        lasting = {x for x, rows in zip(self.values, self.lengths, strict=True) if rows >= _LASTING}
        if self.lively or len(lasting) < 2 or len(self.distinct) > _FEW:
            return False
        words = any(re.search(r"[^\W\d]{2}|^[^\W\d]", value) for value in self.distinct)
        brief = sum(length < _LASTING for length in self.lengths[1:-1])
        long = brief <= len(self.lengths) / 5 and np.mean(self.lengths) >= 12
        railed = len(self.distinct) > 1 and {*self.distinct} <= _RAILS
        return bool(long and (words or self.numbered) and not railed)

    def holds_markers(self) -> bool:
        """Whether it is 0, but for a few whole numbers that each last a moment."""
        pulses = [n for x, n in zip(self.values, self.lengths, strict=True) if x not in ("0", "")]
        brief = bool(pulses) and max(pulses) < _LASTING and sum(pulses) < sum(self.lengths) / 50
        return brief and self.numbered and not self.lively

    def agrees_with(self, other: "Runs") -> bool:
        """Whether two columns change together, as one of names and one of class numbers do."""
        alike = self.values[1:] or self.values == other.values or self.numbered != other.numbered
        return self.lengths == other.lengths and bool(alike)


def _rank(name: str) -> tuple[int, int]:
    words = words_of(name)
    return min((LABEL_NAMES.index(w) for w in words if w in LABEL_NAMES), default=0), len(words)


def _suspects(roles: Roles, first: Batch) -> list[int]:
    """The would-be channels that change so seldom that they may hold classes."""
    # `record` writes no label column, and a resting envelope may hold a count for seconds.
    names = [column.name for column in roles.columns]
    if names == ["index", *(f"ch{number}" for number in range(1, len(names)))]:
        return []
    starts = {at: first.numbers[at][:ROWS] for at in roles.signals()}
    changes = {at: np.count_nonzero(abs(np.diff(x)) > 0) for at, x in starts.items()}
    most, found = max(changes.values(), default=0), []
    for at in starts:
        role, seldom = roles.roles[at], changes[at] < most / 5
        # A signal's name is doubted only beside raw EMG, and a numbered one only at the end.
        beside_raw = seldom and most > len(starts[at]) / 2
        numbered = role in (Role.NUMBERED, Role.EMG)
        last = at == len(names) - 1 and (role is Role.NUMBERED or not names[at])
        unknown = role is Role.UNKNOWN and (seldom or len(starts) == 1)
        found += [at] * bool(unknown or (beside_raw and (last or not numbered)))
    return [x for x in found if x not in roles.picked and not roles.columns[x].unit.endswith("V")]


class LabelColumns:
    """Judges the columns that may hold labels by the first batch, and by later ones if need be."""

    def __init__(self, roles: Roles, first: Batch, file_label: str) -> None:
        self.roles, self._file_label = roles, file_label
        self.hidden: list[int] = []  # columns of classes that would have passed for channels
        self._edges = 0, len(roles.columns) - 1
        self._suspects = _suspects(roles, first)
        self._named = [at for at in roles.having(Role.LABEL) if at in first.texts]
        self._cues = [at for at in roles.having(Role.CUE) if at in first.texts]
        self._runs = {x: Runs().add(first, x) for x in self._suspects + self._named + self._cues}
        for at in self._named + self._cues:
            # Text that has digits and changes with every row is a spoilt channel, and no label.
            named = bool(roles.columns[at].name)
            spoilt = r"\D{0,8}\d{1,8}(\.\d*)?\D{0,8}" if named else r".*\d.*"
            found = [x for x in first.texts[at].words[:100] if re.fullmatch(spoilt, x[:100])]
            lively = self._runs[at].lively and roles.columns[at].kind == "text" and len(found) > 20
            if lively and at != roles.label and not (named and at in self._named):
                self._named = [other for other in self._named if other != at]
                if not roles.asked:
                    warn(
                        f"{roles.name}: {roles.title(at)} has cells such as {found[0][:40]!r}, so "
                        "it is no channel. If it is EMG, save it as numbers alone."
                    )

    def undecided(self) -> tuple[list[int], list[int]]:
        """The columns of numbers and of text whose meaning the rest of the file may change."""
        filled = any(self._runs[at].filled for at in self._named)
        alone = filled and len(self._named) == 1 and not self._file_label
        texts = [] if self.roles.label_column or alone else self._named + self._cues * (not filled)
        still = [at for at, x in self._runs.items() if not x.lively and len(x.distinct) < 2]
        return [at for at in self._suspects if at in still], [at for at in texts if at in still]

    def read_on(self, batches: Iterable[Batch]) -> None:
        """Takes the file from its start again, for as long as a column is undecided."""
        asked = [at for columns in self.undecided() for at in columns]
        self._runs |= {at: Runs() for at in asked}
        for batch in batches:
            for at in asked:
                self._runs[at].add(batch, at)
            if not any(self.undecided()):
                return

    def _constant(self) -> dict[int, str]:
        """The small whole number that a column holds throughout: a class, or a dead lead's."""
        unknown = self.roles.having(Role.UNKNOWN) if self.roles.columns[1:] else []
        held = {at: self._runs[at].only for at in self._suspects if at in unknown}
        return {at: value for at, value in held.items() if value.isdigit() and len(value) < 3}

    def settle(self, survey: Survey) -> None:
        """Takes the columns of classes out of the channels, and picks the label."""
        roles = self.roles
        # No dead lead stays at 1 or 2, and no armband has an odd number of channels above eight.
        odd = (signals := len(roles.signals())) > MAX_CHANNELS and signals % 2
        held, width = self._constant(), len(roles.columns)
        constant = [at for at, value in held.items() if at in self._edges and (value != "0" or odd)]
        constant += [at for at in held if at not in constant and survey.holds_classes(width, at)]
        self.hidden = [x for x in self._suspects if x in constant or self._runs[x].holds_classes()]
        for at in self.hidden:
            roles.roles[at] = Role.OTHER
        if roles.label_column:
            return
        # PLX-DAQ heads its table with LABEL, and starts every row with DATA.
        self._named = [at for at in self._named if self._runs[at].only != "data"]
        roles.label = self._best()
        if (word := self.only_label()) and self._file_label and survey.is_keyword(word):
            assert roles.label is not None
            warn(
                f"{roles.title(roles.label)} is {word!r} in every file, so the files' own labels "
                f"count. To use that column, give {self._flag(roles.label)}."
            )
            roles.label = None

    def only_label(self) -> str:
        return "" if self.roles.label is None else self._runs[self.roles.label].only

    def chosen(self) -> bool:
        return self.roles.label is not None and self._runs[self.roles.label].filled

    def _best(self) -> int | None:
        columns, runs = self.roles.columns, self._runs
        ranked = sorted(self._named, key=lambda at: _rank(columns[at].name))
        if not (filled := [at for at in ranked if runs[at].filled]):
            # An empty `label` column leaves its rows unlabelled.
            plain = [at for at in ranked if name_key(columns[at].name) == "label"]
            return plain[0] if plain and not self._file_label else None
        best, *others = filled
        rivals = [at for at in others if not (runs[at].lively or runs[best].agrees_with(runs[at]))]
        keys = {at: name_key(columns[at].name) for at in filled}
        rivals = [at for at in rivals if {keys[best], keys[at]} != _CORRECTED]
        if both := rivals and [best, *rivals]:
            # A person's or a session's number changes less often than the movement does.
            plain = [at for at in rivals if _rank(columns[at].name)[0] < _PLAINLY_LABELS]
            if runs[best].numbered and not runs[best].lively:
                best = max([best, *plain], key=lambda at: len(runs[at].values))
            warn(
                f"{self.roles.name}: {self._shown(both)} could be the label. Took "
                f"{self.roles.title(best)}; pick with {' or '.join(map(self._flag, both))}."
            )
        return best

    def tell_doubts(self, channels: list[int]) -> None:
        """Called once the channels are known, so that what it advises gives the right ones."""
        roles, runs, name, own = self.roles, self._runs, self.roles.name, self._file_label
        marked = [at for at in self._suspects if at in channels and runs[at].holds_markers()]
        if not roles.asked and marked and (others := [at for at in channels if at not in marked]):
            warn(  # they stay channels, as a quiet envelope can look the same
                f"{name}: took {self._shown(marked)} for EMG, though it is 0 between brief pulses, "
                f"as an event marker is. To leave it out, give {roles.flag(others)}."
            )
        if roles.label_column and roles.label is not None and runs[roles.label].lively:
            warn(
                f"{name}: the label, {roles.title(roles.label)}, changes every few rows, as a "
                "signal does. The number in --label-column counts all the file's columns, from 1."
            )
        if roles.label_column or self.chosen():
            return
        if offered := sorted(self.hidden + [at for at in self._cues if runs[at].holds_classes()]):
            meanwhile = f"every row counts as {own!r}" if own else "the rows have none"
            warn(
                f"{name}: {self._shown(offered)} could be the label, and was not taken for EMG. "
                f"If it is, give {' or '.join(map(self._flag, offered))}; until then {meanwhile}. "
                "If not, --label-column none says so."
            )
        for at, value in self._constant().items():
            if at in channels and at in self._edges and not roles.asked:
                warn(
                    f"{name}: took {roles.title(at)} for a channel, though it is always {value}. "
                    f"If that is the class, give {self._flag(at)}."
                )

    def _flag(self, at: int) -> str:
        name = self.roles.columns[at].name
        return f"--label-column {command_line(name) if self.roles.called(name) == [at] else at + 1}"

    def _shown(self, columns: list[int]) -> str:
        held = {self.roles.title(at): self._runs[at].distinct for at in columns}
        firsts = {title: ", ".join(x[:4] + ["..."] * bool(x[4:])) for title, x in held.items()}
        return " or ".join(f"{title} ({values})" for title, values in firsts.items())
