"""`myowrist flash`."""

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import myowrist
from myowrist.cli import options as o
from myowrist.cli.device import outputs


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
            help="xiao-rp2040, feather-rp2040, pico, pico-mcp3208, pico-mcp3008, xiao-esp32s3, "
            "esp32-devkit, or a TOML file. By default the board is asked.",
        ),
    ] = None,
    control: o.ControlFile = None,
    callback: o.CallbackFile = None,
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
    from myowrist.link.flashing.identify import UnknownBoard

    install = partial(
        myowrist.flash, model, port=port, control=control, callback=callback, rate=rate,
        channels=channels, mains=mains, timeout=timeout,
        progress=lambda step: print(step, file=sys.stderr),
    )  # fmt: skip
    try:
        done = install(board=board)
    except UnknownBoard as unknown:
        if not (answer := _ask_which(unknown.choices)):
            raise
        done = install(board=answer)
    if model:
        print(outputs(model, control, callback), file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print(json.dumps(asdict(done)))
        return
    job = f"runs model {done.model} and passed its self-test" if model else "is ready to record"
    print(f"{done.board} on {done.port} {job}: {done.channels} channels at {done.rate:g} Hz.")
    if done.backup:
        print(f"Its earlier main.py is kept on the board as {done.backup}.")


def _ask_which(choices: Sequence[str]) -> str:
    """Empty if nobody is there to ask, or if it is none of these."""
    if not (choices and sys.stdin.isatty()):
        return ""
    question = (
        f"The board's name does not tell its pins. If it is {' or '.join(choices)}, type that"
    )
    print(f"{question}; if not, press Enter: ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip()
