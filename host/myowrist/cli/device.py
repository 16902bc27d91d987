"""`myowrist export`, `simulate` and `hil`."""

import json
import signal
import sys
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Exit, Option

import myowrist
from myowrist.cli import cost_summary, summaries
from myowrist.cli import options as o
from myowrist.errors import LinkError


def outputs(model: Path, control: Path | None, callback: Path | None) -> str:
    if callback:
        driven = f"Outputs   none: {callback.name} takes the decisions"
    else:
        driven = str(myowrist.servo_actions(model, control))
    return "\n".join([driven, *summaries.blinks(myowrist.load_model(model))])


def export(
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write.")],
    model: Annotated[
        Path | None, Argument(metavar="MODEL", help="Without one, an Arduino only records.")
    ] = None,
    target: Annotated[str, Option(metavar="c|arduino|micropython", help="What will run it.")] = "c",
    control: o.ControlFile = None,
    callback: o.CallbackFile = None,
    board: Annotated[
        str | None,
        Option(
            metavar="NAME", help="As in docs/reference/arduino.md; for MicroPython, as in `flash`."
        ),
    ] = None,
    bits: Annotated[
        int | None, Option(metavar="10|12|16", help="The width of an Arduino's counts.")
    ] = None,
    rate: Annotated[
        float | None, Option(metavar="HZ", help="Without a model; 512 by default.")
    ] = None,
    channels: Annotated[
        int | None, Option(metavar="N", help="Without a model; 4 by default.")
    ] = None,
    mains: Annotated[
        int | None, Option(metavar="50|60", help="Without a model; 50 by default.")
    ] = None,
    prefix: Annotated[
        str | None, Option(metavar="NAME", help="Starts every name in the C, in place of mw.")
    ] = None,
) -> None:
    """Write a folder that builds or runs by itself."""
    folder = myowrist.export_model(
        model, output, target=target, control=control, callback=callback,
        board=board, bits=bits, rate=rate, channels=channels, mains=mains, prefix=prefix,
    )  # fmt: skip
    print(f"Wrote {folder}")
    if model:
        print(outputs(model, control, callback))
        print(cost_summary.costs(model, control, board, bits))


def simulate(
    model: Annotated[
        Path | None, Argument(metavar="MODEL", help="Without one, it only records.")
    ] = None,
    runtime: Annotated[
        str, Option(metavar="micropython|c", help="Which firmware.")
    ] = "micropython",
    play: Annotated[Path | None, Option(metavar="DATA", help="Recordings for its ADC.")] = None,
    control: o.ControlFile = None,
    callback: o.CallbackFile = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Run the real firmware behind a serial port, and print the port. It shows the outputs."""
    recordings = myowrist.read_recordings(play, **selection) if play else []
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        myowrist.simulate(
            model, runtime=runtime, play=recordings, control=control, callback=callback, show=True
        ) as simulator,
    ):
        print(simulator.port, flush=True)
        print(f"Running {simulator.runtime}. Ctrl-C ends it.", file=sys.stderr)
        if model:
            print(outputs(model, control, callback), file=sys.stderr)
        raise LinkError(f"the firmware ended with status {simulator.wait()}")


def hil(
    model: o.ModelFile,
    data: o.Data,
    port: o.Port = "auto",
    seconds: Annotated[
        float | None, Option(metavar="N", help="Send at most this much signal.")
    ] = None,
    timeout: o.Timeout = 5.0,
    drive: Annotated[bool, Option("--drive", help="Let the recording move the servo.")] = False,
    as_json: o.Json = False,
    **selection: Unpack[o.Selection],
) -> None:
    """Compare a device with the host on recordings, bit for bit."""
    result = myowrist.hil(
        model, data, port=port, seconds=seconds, timeout=timeout, drive=drive, **selection
    )
    print(json.dumps(asdict(result)) if as_json else summaries.comparison(result))
    raise Exit(int(result.mismatches > 0))
