"""Results as pandas DataFrames. Nothing else needs pandas, so it is imported only here."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import msgspec
import numpy as np

from myowrist.errors import InputError, MyowristError, how_to_install
from myowrist.learn.predict import Predictions
from myowrist.learn.results.batches import FilePredictions
from myowrist.learn.score.record import Score
from myowrist.pipeline.extract import FeatureTable
from myowrist.recordings import Recording

if TYPE_CHECKING:
    import pandas

_GROUPS = ("label", "subject", "session", "trial")


def data_frame(content: Any) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise MyowristError(f"A DataFrame {how_to_install('pandas')}") from error
    return pandas.DataFrame(content)


def to_frame(results: Any) -> "pandas.DataFrame":
    """A row for each window, sample, class, file or fold, as the results have them.

    A list of evaluations or of scores gives a row for each, and a dict of them names the rows.
    """
    if isinstance(results, Score):
        return data_frame(_classes_of(results) or [_figures(results)])
    if isinstance(getattr(results, "rows", None), list):  # a cross-validation
        return data_frame(results.rows)
    if isinstance(results, Mapping):
        if isinstance(results.get("classes"), Mapping):
            return data_frame([{"label": x, **row} for x, row in results["classes"].items()])
        for key in ("rows", "files"):
            if isinstance(results.get(key), list):
                return data_frame(results[key])
        if results and all(map(_is_summary, results.values())):
            return data_frame([{"name": name, **_figures(x)} for name, x in results.items()])
    several = isinstance(results, Iterable) and not isinstance(results, Mapping)
    parts = results if several else [results]
    frames = [data_frame([_figures(x)] if _is_summary(x) else _columns(x)) for x in parts]
    if len(frames := [frame for frame in frames if len(frame)] or frames[:1]) < 2:
        return frames[0] if frames else data_frame(None)
    import pandas

    return pandas.concat(frames, ignore_index=True)


def _is_summary(part: object) -> bool:
    return isinstance(part, Score) or (isinstance(part, Mapping) and "windows" in part)


def _figures(summary: Score | Mapping[str, Any]) -> dict[str, Any]:
    """The figures that are a single value, and so fit one cell."""
    if isinstance(summary, Score):
        steering = msgspec.structs.asdict(summary.steering) if summary.steering else {}
        own = msgspec.structs.asdict(summary)
        summary = {key: value for key, value in own.items() if value is not None} | steering
    single = {key: x for key, x in summary.items() if x is None or np.isscalar(x)}
    return {key: np.nan if value is None else value for key, value in single.items()}


def _classes_of(score: Score) -> list[dict[str, Any]]:
    """`movement` is the share of the time with the right one; for an ignored class, with any."""
    steering = score.steering
    moves = {**steering.right_by_label, **steering.movement_by_label} if steering else {}
    return [
        {"label": x, "recall": score.recall.get(x), "movement": moves.get(x), "windows": sum(row)}
        for x, row in zip(score.labels, score.confusion, strict=True)
    ]


def _columns(part: object) -> dict[str, Any]:
    if isinstance(part, Predictions):
        return _of_predictions(part)
    if isinstance(part, FeatureTable):
        columns: dict[str, Any] = {"file": part.file, "sample": part.samples}
        numbers = zip(part.columns, part.values.T, strict=True)
    elif isinstance(part, Recording):
        columns = {"file": part.name}
        numbers = zip(part.channels, part.samples.T, strict=True)
    else:
        raise InputError(
            "to_frame takes a score, or what predict, features, push, evaluate, cross_validate, "
            f"run_study or read_recordings return, and not a {type(part).__name__}."
        )
    columns |= dict.fromkeys(_GROUPS) | _facts(part.meta, part.labels)
    if part.angle is not None:
        columns["angle"] = part.angle
    return columns | dict(numbers)


def _of_predictions(part: Predictions) -> dict[str, Any]:
    columns: dict[str, Any] = {"file": part.file, "sample": part.samples}
    for name in (field.name for field in fields(Predictions)[2:]):
        if np.ndim(values := getattr(part, name)) == 2:  # `shares` and `pulses`
            columns |= {f"{name[:-1]}_{n}": column for n, column in enumerate(values.T, 1)}
        elif values is not None:
            columns[name] = values
    return columns | (_facts(part.meta, part.labels) if isinstance(part, FilePredictions) else {})


def _facts(meta: Mapping[str, str], labels: Any) -> dict[str, Any]:
    facts: dict[str, Any] = {key: meta[key] for key in (*_GROUPS, "split") if key in meta}
    if labels is not None:
        facts["label"] = np.where(labels == "", None, labels)
    return facts
