"""Which columns are EMG, and which are the index, the time, the label and the angle."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from myowrist.errors import InputError, require, warn
from myowrist.recordings.labels import name_key
from myowrist.recordings.layout.names import Role, axes, may_count, role_of, split_unit
from myowrist.recordings.layout.shapes import counts_rows, only_rises, takes_turns
from myowrist.recordings.table import ROWS, Column, Floats, Integers, Texts
from myowrist.shell import command_line

_CHANNEL_COLUMN = re.compile("(ch|chan|channel|sensor|electrode|variable)(id|no|name|number)?")
_SIGNALS = (Role.EMG, Role.MUSCLE, Role.NUMBERED, Role.UNKNOWN, Role.SECOND)


def listing(names: Sequence[str]) -> str:
    return ", ".join(name[:60] for name in names[:16]) + (", ..." if names[16:] else "")


def _role(column: Column) -> Role:
    role = role_of(f"{column.name} {column.hint}".strip(), column.unit)
    if column.kind == "clock" and role is not Role.LABEL:
        return Role.TIME
    if role in _SIGNALS and column.slow:
        return Role.CUE
    if column.kind == "number" or role in (Role.EMG, Role.NUMBERED, Role.MUSCLE, Role.LABEL):
        return role
    if role in (Role.UNKNOWN, Role.CUE):
        return Role.CUE
    return Role.ANGLE if role is Role.ANGLE and column.kind == "empty" else Role.OTHER


@dataclass
class Roles:
    """The meaning of a table's columns: by their names first, then by their first values."""

    name: str
    columns: Sequence[Column]
    asked: Sequence[str] | None
    label_column: str | None = None
    roles: list[Role] = field(init=False)
    values: Mapping[int, Floats] = field(init=False)  # the first rows of the `numeric` columns

    def __post_init__(self) -> None:
        self.roles = [_role(column) for column in self.columns]
        for at in axes([column.name for column in self.columns]):
            self.roles[at] = Role.OTHER
        unnamed = [at for at, c in enumerate(self.columns) if c.kind == "text" and not c.name]
        if len(unnamed) == 1 and not any(column.name for column in self.columns):
            self.roles[unnamed[0]] = Role.LABEL
        named = [self.called(word) for word in self.asked or ()]
        # A matrix that is named whole may still hold a clock or classes among its channels.
        self.picked = [
            at for found in named for at in found if not found[1:] or self.roles[at] not in _SIGNALS
        ]
        self.label = self._asked_label()

    def title(self, at: int) -> str:
        return self.columns[at].name or f"column{at + 1}"

    def having(self, *roles: Role) -> list[int]:
        return [at for at, role in enumerate(self.roles) if role in roles]

    def called(self, word: str) -> list[int]:
        keys = {name_key(word), name_key(split_unit(word)[0])}
        spellings = [(self.title(at), column.group) for at, column in enumerate(self.columns)]
        found = [at for at, both in enumerate(spellings) if keys & {*map(name_key, both)}]
        return found or [at for at in range(len(spellings)) if f"column{at + 1}" in keys]

    def _asked_label(self) -> int | None:
        """The column that --label-column names."""
        word, count = self.label_column, len(self.columns)
        if not word:
            return None
        numbers = {str(at + 1): at for at in range(count)} | {"last": count - 1, "-1": count - 1}
        found = self.called(word) or [numbers[key] for key in [name_key(word)] if key in numbers]
        if not found and name_key(word) == "none":
            return None
        if len(found) != 1:
            raise InputError(
                f"{self.name}: has {'several columns' if found else 'no column'} {word!r}. Give "
                f"--label-column a number from 1 to {count}, or a name among: {self.listed()}."
            )
        if found[0] in self.picked and not self.columns[found[0]].group:
            raise InputError(f"{self.name}: --channels and --label-column both name {word!r}.")
        self.picked = [at for at in self.picked if at != found[0]]
        self.roles[found[0]] = Role.LABEL
        return found[0]

    def signals(self) -> list[int]:
        """The columns of numbers that could be channels."""
        return [at for at in self.having(*_SIGNALS) if self.columns[at].kind == "number"]

    def numeric(self) -> list[int]:
        """The columns whose values may matter."""
        return sorted({*self.having(*_SIGNALS, Role.TIME, Role.INDEX, Role.ANGLE), *self.picked})

    def textual(self) -> list[int]:
        """The columns whose words may matter. One-hot or other matrices of them do not."""
        words = [at for at in self.having(Role.LABEL, Role.CUE) if at not in self.picked]
        return [at for at in words if self.roles[at] is Role.LABEL or not self.columns[at].group]

    def refuse_stacked(self, texts: Mapping[int, Texts]) -> None:
        """Refuses a file with a row for each sample of each channel."""
        for at in self.having(Role.UNKNOWN, Role.LABEL, Role.CUE):
            named = bool(_CHANNEL_COLUMN.fullmatch(name_key(self.columns[at].name)))
            if at in texts:
                cycles = (named or self.roles[at] is Role.LABEL) and takes_turns(texts[at].codes)
            else:
                values = self.values.get(at, np.empty(0))
                cycles = takes_turns(values) and (named or not (self.asked or counts_rows(values)))
            require(
                not cycles,
                f"{self.name}: {self.title(at)} cycles from row to row, as if the channels "
                "took turns. Save a row for each sample and a column for each channel.",
            )

    def find_clocks(self) -> None:
        """Finds the counters and clocks that no name gave away. No signal moves as they do."""
        for at in (signals := self.signals()):
            name, values = self.columns[at].name, self.values[at]
            unknown = self.roles[at] is Role.UNKNOWN
            if at in self.picked or not (unknown or (signals[1:] and len(values) > 100)):
                continue
            rises = only_rises(values) and (unknown or not (values % 1).any())
            if counts_rows(values) or (rises and name and may_count(name)):
                self.roles[at] = Role.INDEX
            elif rises:
                self.roles[at] = Role.TIME

    def angle(self) -> int | None:
        angles = [at for at in self.having(Role.ANGLE) if at not in self.picked]
        plain = [at for at in angles if name_key(self.columns[at].name) == "angle"]
        if len(angles) > 1 and not plain:
            warn(f"{self.name}: has several angles. To use one, call it `angle`, with its unit.")
            return None
        return next(iter(plain or angles), None)

    def flag(self, channels: Sequence[int]) -> str:
        """The flag that gives just these channels. A name that is not unique gives way."""
        titles = {at: self.title(at) for at in sorted(channels)}
        unique = [at for at, x in titles.items() if self.called(x) == [at] and "," not in x]
        words = [x if at in unique else f"column{at + 1}" for at, x in titles.items()]
        return f"--channels {command_line(','.join(words))}"

    def listed(self, columns: Iterable[int] | None = None) -> str:
        return listing([*map(self.title, range(len(self.columns)) if columns is None else columns)])

    def tell_doubts(self, likely: list[int], classes: list[int]) -> None:
        """Names the columns that were left out, or taken, on thin evidence."""
        left = sorted({*self.having(*_SIGNALS[:-1]), *classes} - {*likely})
        if left := [at for at in left if self.columns[at].kind == "number"]:
            warn(
                f"{self.name}: did not take {self.listed(left)} for EMG. To take "
                f"one, list all the channels, as in {self.flag([*likely, left[0]])}."
            )
        # The channels of one sensor are all counts, or all have fractions.
        unknown = [at for at in likely if self.roles[at] is Role.UNKNOWN]
        varied = [at for at in likely if unknown and len(np.unique(self.values[at][:ROWS])) > 12]
        whole = [at for at in varied if not (self.values[at][:ROWS] % 1 > 0).any()]
        if whole and (others := [at for at in varied if at not in whole]):
            warn(
                f"{self.name}: took both whole numbers and fractions for EMG, as if from two "
                f"sensors. If only one is EMG, give {self.flag(whole)} or {self.flag(others)}."
            )

    def likely(self) -> list[int]:
        """The EMG columns where the user named none."""
        signals = self.having(*_SIGNALS[:-1]) or self.having(Role.SECOND)
        sure = signals
        if self.having(Role.EMG):
            sure = self.having(Role.EMG, Role.MUSCLE)
        elif len(self.having(Role.NUMBERED)) > 1:
            sure = self.having(Role.NUMBERED, Role.MUSCLE)
        groups = list(dict.fromkeys(self.columns[at].group for at in sure))
        if len(groups) > 1 and not self.asked:
            names = list(dict.fromkeys(self.columns[at].group or self.title(at) for at in sure))
            raise InputError(
                f"{self.name}: any of {listing(names)} could be the EMG. Pick with --channels: "
                f"a variable, or single channels such as {self.title(sure[0])}."
            )
        # ch2,ch1 is ch1,ch2.
        parts = [re.fullmatch(r"(\D*)(\d{1,4})", name_key(self.columns[at].name)) for at in sure]
        numbered = {int(m[2]): at for m, at in zip(parts, sure, strict=True) if m}
        if len({m and m[1] for m in parts}) == 1 and len(numbered) == len(sure) >= max(numbered):
            return [numbered[number] for number in sorted(numbered)]
        return sure

    def channels(self, likely: list[int]) -> list[int]:
        """The columns that --channels picks, or else the likely ones. Its numbers count those."""
        chosen = [] if self.asked else likely
        for word in self.asked or ():
            number = re.fullmatch(r"(?:ch)?(\d{1,6})", name_key(word))
            if number and not word.isdigit() and any(self.columns[at].name for at in likely):
                number = None
            if called := self.called(word):
                chosen += [at for at in called if at in self.picked or self.roles[at] in _SIGNALS]
            elif number and 1 <= int(number[1]) <= len(likely):
                chosen.append(likely[int(number[1]) - 1])
            else:
                raise InputError(
                    f"{self.name}: has no channel {word!r}. In --channels, give numbers from 1 to "
                    f"{len(likely)}, which count the EMG channels, or one of: {self.listed()}."
                )
        if not chosen:
            raise InputError(
                f"{self.name}: none of its columns looks like EMG: {self.listed()}. "
                "If some are, name them with --channels."
            )
        if len({*chosen}) < len(chosen):
            raise InputError(f"{self.name}: --channels names one channel twice. Name each once.")
        for at in chosen:
            if self.columns[at].kind != "number":
                raise InputError(
                    f"{self.name}: the column {self.title(at)} holds no numbers. "
                    "Correct it, or pick the other channels with --channels."
                )
        return chosen

    def places(self, likely: list[int], packing: Integers | None) -> Integers:
        """Readings x channels of the chosen columns. `packing` arranges the likely ones so."""
        if packing is None or len(packing) == 1:
            return np.array([self.channels(likely)])
        places = np.array(likely)[packing]
        chosen = self.channels(reading := places[0].tolist())
        if stray := [at for at in chosen if at not in reading]:
            raise InputError(
                f"{self.name}: {self.title(stray[0])} is not in a row's first reading. In "
                f"--channels, give numbers from 1 to {len(reading)}."
            )
        return places[:, [reading.index(at) for at in chosen]]

    def names(self, channels: Sequence[int], packed: bool) -> tuple[tuple[str, ...], bool]:
        """The channels' names, and whether they are the file's own."""
        names = [re.sub(r"(?i)^ch[ _]?(?=\d+$)", "ch", self.columns[at].name) for at in channels]
        keys = [name_key(name) for name in names if not packed]
        if keys and all(keys) and len({*keys}) == len(keys):
            return tuple(names), not all(self.columns[at].group for at in channels)
        if any(keys):
            warn(f"{self.name}: its channels' names repeat or are missing, so they go by position.")
        return tuple(f"ch{n + 1}" for n in range(len(names))), False
