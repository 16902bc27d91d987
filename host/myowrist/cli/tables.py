"""`myowrist features` and `myowrist predict`: the commands that print CSV."""

import csv
import sys
from collections.abc import Iterable, Sequence
from itertools import repeat
from pathlib import Path
from typing import Annotated, Any, Unpack

from typer import Option

import myowrist
from myowrist.cli import options as o
from myowrist.errors import REMEDIES, warn
from myowrist.files import csv_text


def features(
    data: o.Data,
    profile: o.Profile = "standard",
    features: o.Features = None,
    filtered: Annotated[bool, Option("--filter/--no-filter", help="Band-pass and notch.")] = True,
    window: o.Window = None,
    hop: o.Hop = None,
    mains: o.Mains = None,
    band: o.Band = None,
    signal: o.Signal = None,
    thresholds: Annotated[
        str | None, Option(metavar="wamp=20,...", help="In the recording's units.")
    ] = None,
    model: Annotated[
        Path | None, Option(metavar="FILE", help="Give this model's features, and no others.")
    ] = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Print each window's features as CSV, in the recording's units."""
    settings = dict(
        features=features, window=window, hop=hop, mains=mains, band=band, signal=signal
    )
    tables = myowrist.features(
        data,
        model=model,
        profile=profile,
        settings=settings,
        thresholds=thresholds,
        filtered=filtered,
        **selection,
    )
    for number, table in enumerate(tables):
        if not number:
            _print([["file", "sample", *map(csv_text, table.columns)]])
        name, rows = csv_text(table.file), zip(table.samples, table.values.tolist(), strict=True)
        _print([name, sample, *(f"{value:.6g}" for value in values)] for sample, values in rows)


def predict(
    model: o.ModelFile,
    data: o.Data,
    outputs: Annotated[
        bool, Option("--outputs", help="Add the safe stop, why nothing moves, and the pulses.")
    ] = False,
    control: o.ControlFile = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Print what the device would decide for each window, as CSV."""
    outputs, stopped = outputs or control is not None, None
    for number, batch in enumerate(myowrist.predict(model, data, control=control, **selection)):
        assert not (batch.stop is None or batch.stop_channel is None or batch.pulses is None)
        columns: dict[str, Any] = {"raw": batch.raw, "decision": batch.decision}
        columns |= {"confidence": batch.confidence, "angle": batch.angle}
        if outputs:
            columns |= {"stop": batch.stop, "reason": batch.reason}
            columns |= {f"pulse_{n}": x for n, x in enumerate(batch.pulses.T, 1)}
        elif not stopped and (stops := batch.stop != "").any():
            stopped, at = batch.file, stops.argmax()
            warn(
                f"{stopped}: the wrist would stop, whatever the decision, as channel "
                f"{batch.stop_channel[at]} is judged {batch.stop[at]}; --outputs shows when "
                f"({REMEDIES})"
            )
        if not number:
            _print([["file", "sample", *columns]])
        cells = map(_cells, columns.values())
        _print(zip(repeat(csv_text(batch.file)), batch.samples.tolist(), *cells))


def _cells(column: Any) -> Iterable[Any]:
    if column is None:
        return repeat("")
    return map(csv_text, column.tolist()) if column.dtype.kind == "U" else column.tolist()


def _print(rows: Iterable[Sequence[Any]]) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
