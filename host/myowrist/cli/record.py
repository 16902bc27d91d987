"""`myowrist record`, and the flags that it shares with `monitor` and `calibrate`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Unpack

from typer import Argument, Exit, Option

import myowrist
from myowrist.cli import options as o
from myowrist.errors import InputError
from myowrist.shell import command_line

if TYPE_CHECKING:
    from myowrist.recordings import Recording

Play = Annotated[
    Path | None, Option(metavar="DATA", help="With --port sim: recordings for its ADC.")
]
Seconds = Annotated[float, Option(metavar="S", help="How much to keep of each movement.")]
Rest = Annotated[float, Option(metavar="S", help="The pause before each countdown.")]
Countdown = Annotated[float, Option(metavar="S", help="The countdown to each movement.")]
Reaction = Annotated[float, Option(metavar="S", help="How much to drop after each cue.")]
Force = Annotated[bool, Option("--force", help="Go on even if an electrode has bad contact.")]


def played(play: Path | None, selection: o.Selection) -> "list[Recording]":
    if play is None and selection:
        raise InputError(
            "--where, --pattern, --rate, --channels and the like describe recordings, such as "
            "those of --play; a board's rate and channels are set by `myowrist flash`"
        )
    return myowrist.read_recordings(play, **selection) if play else []


@contextmanager
def stoppable() -> Iterator[None]:
    """Says what an interrupted recording kept."""
    try:
        yield
    except KeyboardInterrupt as stop:
        print(f"Stopped. {stop}".strip(), file=sys.stderr)
        raise Exit(130) from None


def record(
    folder: Annotated[
        Path | None, Argument(metavar="DIR", help="The folder to make, or to add to.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="DIR", help="The same as DIR.")
    ] = None,
    port: o.Port = "auto",
    labels: Annotated[
        str | None,
        Option(metavar="A,B", help="The movements.  [default: rest,flexion,extension]"),
    ] = None,
    other: Annotated[
        bool, Option("--other", help='Also cue "anything else", which must move nothing.')
    ] = False,
    trials: Annotated[int, Option(metavar="N", help="How often to record each.")] = 3,
    seconds: Seconds = 3.0,
    rest: Rest = 2.0,
    countdown: Countdown = 3.0,
    reaction: Reaction = 0.5,
    subject: Annotated[str, Option(metavar="NAME", help="Who wears the electrodes.")] = "",
    session: Annotated[str, Option(metavar="NAME", help="This placement of them.")] = "",
    mains: Annotated[int | None, Option(metavar="50|60", help="The mains frequency.")] = None,
    signal: o.Signal = None,
    force: Force = False,
    model: Annotated[
        Path | None,
        Option("--model", metavar="MODEL", help="Gives the labels, and a simulator its model."),
    ] = None,
    timeout: o.Timeout = 5.0,
    play: Play = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Cue movements, and record them from a board for `train`."""
    target = folder or output
    if target is None or (output or target) != target:
        raise InputError("name one folder to record into, as in `myowrist record my-arm`")
    with stoppable():
        paths = myowrist.record(
            target, port=port, labels=labels, other=other, trials=trials, seconds=seconds,
            rest=rest, countdown=countdown, reaction=reaction, subject=subject, session=session,
            mains=mains, signal=signal, force=force, model=model, timeout=timeout,
            play=played(play, selection),
        )  # fmt: skip
    print(f"Wrote {len(paths)} recording(s) to {target}, and listed them in its manifest")
    ignore = ["--ignore", "other"] if other else []
    command = command_line("myowrist", "train", target, *ignore, "-o", f"{target}/model.json")
    print(f"Next, train a model on them:\n  {command}")
