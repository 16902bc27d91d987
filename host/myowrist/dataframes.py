"""Results as pandas DataFrames. Nothing else needs pandas, so it is imported only here."""

from collections.abc import Generator, Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from myowrist.errors import InputError, MyowristError, how_to_install
from myowrist.learn.predict import Predictions
from myowrist.pipeline.extract import FeatureTable
from myowrist.recordings import Recording

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")
_GROUPS = ("label", "subject", "session", "trial")


class Results(Generator[T, None, None]):
    """Results that are computed as they are asked for. Loop over them once, or call `to_frame`."""

    def __init__(self, parts: Iterable[T]) -> None:
        self._parts = (part for part in parts)

    def send(self, value: None) -> T:
        return self._parts.send(value)

    def throw(self, *error: Any) -> T:
        return self._parts.throw(*error)

    def __repr__(self) -> str:
        return "<Results: loop over them, or call .to_frame()>"

    def to_frame(self) -> "pandas.DataFrame":
        """All that the loop has not yet taken, with a row for each window."""
        return to_frame(self)


def _columns(part: object) -> dict[str, Any]:
    if isinstance(part, Predictions):
        values = {field.name: getattr(part, field.name) for field in fields(part)}
        named = {"file": values.pop("file"), "sample": values.pop("samples")} | values
        for key in ("shares", "pulses"):
            table = named.pop(key)
            for number, column in enumerate(() if table is None else table.T, 1):
                named[f"{key[:-1]}_{number}"] = column
        return {key: value for key, value in named.items() if value is not None}
    if isinstance(part, FeatureTable):
        columns: dict[str, Any] = {"file": part.file, "sample": part.samples}
        numbers = zip(part.columns, part.values.T, strict=True)
    elif isinstance(part, Recording):
        columns = {"file": part.name}
        numbers = zip(part.channels, part.samples.T, strict=True)
    else:
        raise InputError(
            "to_frame takes what predict, features, push, evaluate, run_study or read_recordings "
            f"return, and not a {type(part).__name__}."
        )
    columns |= {key: part.meta.get(key) for key in _GROUPS}
    columns |= {"split": part.meta["split"]} if "split" in part.meta else {}
    if part.labels is not None:
        columns["label"] = np.where(part.labels == "", None, part.labels)  # type: ignore[call-overload]
    if part.angle is not None:
        columns["angle"] = part.angle
    return columns | dict(numbers)


def to_frame(results: Any) -> "pandas.DataFrame":
    """A row for each window, sample, class, file or row of a study, as the results have them."""
    try:
        import pandas
    except ImportError as error:
        raise MyowristError(f"A DataFrame {how_to_install('pandas')}") from error
    if isinstance(results, Mapping):
        if isinstance(results.get("classes"), Mapping):
            classes = results["classes"].items()
            return pandas.DataFrame([{"label": label, **row} for label, row in classes])
        for key in ("rows", "files"):
            if isinstance(results.get(key), list):
                return pandas.DataFrame(results[key])
    several = isinstance(results, Iterable) and not isinstance(results, Mapping)
    frames = [pandas.DataFrame(_columns(part)) for part in (results if several else [results])]
    frames = [frame for frame in frames if len(frame)] or frames[:1]
    return pandas.concat(frames, ignore_index=True) if frames else pandas.DataFrame()
