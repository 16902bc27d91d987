"""`myowrist inspect`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from myowrist.cli.options import Channels, Json, Rate


def inspect(
    file: Annotated[Path, Argument(metavar="FILE", help="One recording, in any format.")],
    rate: Rate = None,
    channels: Channels = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE.png", help="Draw each channel and its spectrum.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Say how a recording is understood, and judge its channels."""
    from myowrist.recordings import inspect_recording

    report = inspect_recording(file, rate=rate, channels=channels, plot=plot)
    print(json.dumps(report.to_json()) if as_json else report.summary())
