"""The arguments that pick and describe recordings, wherever a function takes `data`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypedDict

Where = Sequence[str] | Mapping[str, object] | None  # for each key, a value or several
Names = str | int | Sequence[str | int] | None  # "a,b" is the same as ["a", "b"]


class Reading(TypedDict, total=False):
    """How the rows of a file are to be understood."""

    label_column: str | int | None
    drop_labels: Names
    ignore_clock: bool | None
    readings_per_row: int | None


class Selection(Reading, total=False):
    where: Where
    pattern: str | None
    rate: float | None
    channels: Names


def selection_flags(selection: Selection) -> list[str]:
    """The words that say the same on the command line."""

    def joined(value: object) -> str:
        if isinstance(value, float):
            return str(value).removesuffix(".0")
        if isinstance(value, Iterable) and not isinstance(value, str):
            return ",".join(map(joined, value))
        return str(value)

    where = selection.get("where") or []
    if isinstance(where, Mapping):
        where = [f"{key}={joined(values)}" for key, values in where.items()]
    words = []
    for condition in [where] if isinstance(where, str) else where:
        words += ["--where", condition]
    for key, value in selection.items():
        if key != "where" and value is not None and value is not False:
            words += ["--" + key.replace("_", "-"), *([] if value is True else [joined(value)])]
    return words
