"""`myowrist flash`."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import myowrist
from myowrist.cli import options as o


def flash(
    model: Annotated[
        Path | None, Argument(metavar="MODEL", help="Without one, the board only records.")
    ] = None,
    port: Annotated[
        str, Option("--port", metavar="PORT", help="A device name, a pyserial URL, or auto.")
    ] = "auto",
    board: Annotated[
        str | None,
        Option(
            metavar="NAME|FILE",
            help="xiao-rp2040, feather-rp2040, xiao-esp32s3, pico, or a TOML file. By default "
            "the board is asked.",
        ),
    ] = None,
    control: o.ControlFile = None,
    callback: Annotated[
        Path | None, Option(metavar="FILE.py", help="Takes the decisions in place of the servo.")
    ] = None,
    rate: Annotated[
        float | None, Option(metavar="HZ", help="The sample rate without a model: 1000.")
    ] = None,
    channels: Annotated[
        int | None, Option(metavar="N", help="How many channels without a model: 4.")
    ] = None,
    mains: Annotated[
        int | None, Option(metavar="50|60", help="The hum to watch for without a model: 50.")
    ] = None,
    timeout: Annotated[
        float | None, Option(metavar="S", help="How long to wait for each answer.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Install the firmware and a model on a MicroPython board."""
    done = myowrist.flash(
        model, port=port, board=board, control=control, callback=callback, rate=rate,
        channels=channels, mains=mains, timeout=timeout,
        progress=lambda step: print(step, file=sys.stderr),
    )  # fmt: skip
    if as_json:
        print(json.dumps(asdict(done)))
        return
    job = f"runs model {done.model} and passed its self-test" if model else "is ready to record"
    print(f"{done.board} on {done.port} {job}: {done.channels} channels at {done.rate:g} Hz.")
    if done.backup:
        print(f"Its earlier main.py is kept on the board as {done.backup}.")
