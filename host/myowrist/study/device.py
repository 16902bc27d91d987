"""What a device can take of a study's data, and the `train` command that builds a row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from myowrist import contract as c
from myowrist.recordings import Recording
from myowrist.recordings.request import make_request
from myowrist.selection import Selection, selection_flags
from myowrist.shell import command_line
from myowrist.study.data import Data, commonest_rate

LEAST_RATE = 100  # of raw EMG, for `train`


@dataclass(frozen=True)
class Recipe:
    """The flags of `myowrist train`. Without any, it is the default model."""

    flags: Mapping[str, Any] = field(default_factory=dict)
    caveat: str = ""

    def given(self, mains: int | None, seed: int) -> dict[str, Any]:
        """The flags with the study's mains and seed, less those that are left to `train`."""
        flags = {**self.flags, "seed": seed or None} | ({} if mains is None else {"mains": mains})
        return {flag: value for flag, value in flags.items() if value is not None}


def takes_whole(data: Data, classes: Sequence[str]) -> bool:
    """Whether a device takes these recordings as they are."""
    fits = len(data.channels) <= c.MAX_CHANNELS and len(classes) <= c.MAX_CLASSES
    return fits and commonest_rate(data.recordings) >= LEAST_RATE


class Reach:
    """The part of the data that a device takes: the first channels, and the first classes.

    `left_out` are labels that the study did not score either.
    """

    def __init__(self, data: Data, classes: Sequence[str], left_out: Sequence[str]) -> None:
        self._data, self.notes = data, []
        self._selection: Selection = {**data.selection}
        request = make_request(data.selection)
        if len(data.channels) > c.MAX_CHANNELS:
            first = data.recordings[0]
            names = first.channels if first.named else range(1, len(first.channels) + 1)
            one_each = len(request.channels or ()) == len(names)  # else they name a whole matrix
            chosen = request.channels if request.channels and one_each else names
            self._selection["channels"] = [str(name) for name in chosen[: c.MAX_CHANNELS]]
            self.notes.append(
                f"A device takes at most {c.MAX_CHANNELS} channels, so it gets the first "
                f"{c.MAX_CHANNELS} of these {len(names)}; --channels picks others."
            )
        kept = sorted(classes, key=lambda label: label != "rest")[: c.MAX_CLASSES]
        self._beyond = [label for label in classes if label not in kept]
        if self._beyond:
            self.notes.append(
                f"A device tells at most {c.MAX_CLASSES} classes apart, so it gets the first "
                f"{c.MAX_CLASSES} of these {len(classes)}; --drop-labels picks others."
            )
        self._words = []
        if "ninapro" in data.layouts and classes:  # this makes `train` cut the same trials
            self._words = ["--where", "label=" + ",".join(x for x in classes if x in kept)]
        elif dropped := [*left_out, *self._beyond]:
            self._selection["drop_labels"] = [*request.drop_labels, *dropped]

    def narrowed(self, trial: Recording) -> Recording | None:
        if trial.meta.get("label") in self._beyond:
            return None
        most = slice(c.MAX_CHANNELS)
        return replace(trial, samples=trial.samples[:, most], channels=trial.channels[most])

    def command(self, flags: Mapping[str, Any]) -> str:
        """One line for this system's shell, which works from any folder.

        For data in memory, it is a call in Python.
        """
        if self._data.path is None:
            arguments = {k: v for k, v in self._selection.items() if v is not None}
            words = [f"{k}={v!r}" for k, v in (arguments | train_arguments(flags)).items()]
            return f"myowrist.train({', '.join(['data', *words])})"
        words = ["myowrist", "train", str(self._data.path.absolute()), "-o", "model.json"]
        return shell_line([*words, *selection_flags(self._selection), *self._words], flags)


def shell_line(words: Sequence[str], flags: Mapping[str, Any]) -> str:
    words = [*words, *(x for flag, value in flags.items() for x in (f"--{flag}", _joined(value)))]
    return command_line(*words)


def train_arguments(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The same flags as arguments of `myowrist.train`."""
    own = {key: flags[key] for key in ("profile", "target", "seed") if key in flags}
    settings = {key: value for key, value in flags.items() if key not in own}
    return own | ({"settings": settings} if settings else {})


def _joined(value: Any) -> str:
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
