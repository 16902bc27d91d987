"""`myowrist monitor`."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Option

import myowrist
from myowrist.cli import options as o
from myowrist.cli.device import outputs
from myowrist.cli.record import Play, played


def monitor(
    model: Annotated[
        Path | None, Argument(metavar="MODEL", help="The model that the device should hold.")
    ] = None,
    port: o.Port = "auto",
    plot: Annotated[bool, Option("--plot", help="Show scrolling traces in a window.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print a JSON object on each line.")] = False,
    seconds: Annotated[float | None, Option(metavar="N", help="End after this long.")] = None,
    timeout: o.Timeout = 5.0,
    play: Play = None,
    control: o.ControlFile = None,
    callback: o.CallbackFile = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Show a board's signals, their quality and its decisions, live."""
    from myowrist.link.live.interrupts import Interrupts
    from myowrist.link.live.plot import Plot
    from myowrist.link.live.views import show

    recordings = played(play, selection)
    window = Plot() if plot else None
    with (
        suppress(KeyboardInterrupt),
        Interrupts(),
        myowrist.monitor(
            model, port=port, seconds=seconds, play=recordings, timeout=timeout,
            control=control, callback=callback,
        ) as it,
    ):  # fmt: skip
        if model and (control or callback):
            print(outputs(model, control, callback), file=sys.stderr)
        show(it, as_json, window)
