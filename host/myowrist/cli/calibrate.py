"""`myowrist calibrate`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Option

import myowrist
from myowrist.cli import options as o
from myowrist.cli import record as r
from myowrist.cli import summaries
from myowrist.cli.learn import Board, Caution, Output
from myowrist.errors import InputError
from myowrist.files import check_replaceable


def calibrate(
    model: o.ModelFile,
    output: Output,
    data: Annotated[
        Path | None, Argument(metavar="DATA", help="Recordings of each class, or give --port.")
    ] = None,
    port: Annotated[
        str | None, Option("--port", metavar="PORT", help="Record each class from this board.")
    ] = None,
    on_board: Annotated[
        bool, Option("--on-board", help="As the board's button does; with --port, on the board.")
    ] = False,
    mains: o.Mains = None,
    board: Board = None,
    caution: Caution = None,
    seconds: r.Seconds = 3.0,
    rest: r.Rest = 2.0,
    countdown: r.Countdown = 3.0,
    reaction: r.Reaction = 0.5,
    force: r.Force = False,
    timeout: o.Timeout = 5.0,
    play: r.Play = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Adapt a model to a new wearer or board. About 3 s of each class suffice."""
    if bool(data) == bool(port) or (data and play):
        raise InputError("give either DATA, or --port to record from a board (as in --port auto)")
    check_replaceable(output, "model")
    if data:
        adapted = myowrist.calibrate(
            model, data, mains=mains, board=board, caution=caution, on_board=on_board, **selection
        )
    elif on_board:
        from myowrist.link.live.receiver import open_link
        from myowrist.link.live.routine import calibrate_on_board

        if (mains, board, caution) != (None,) * 3:
            raise InputError("a board changes no mains, board or caution")
        flashed = myowrist.load_model(model)
        with (
            r.stoppable(),
            open_link(str(port), timeout, flashed, r.played(play, selection)) as link,
        ):
            adapted = calibrate_on_board(link, flashed, partial(print, flush=True))
        adapted.save(output)
        print(f"Accepted: the board uses it now. It still holds {model}, so give that to `hil`.")
        print(f"Wrote {output}, which decides as the board does")
        return
    else:
        folder = output.with_name(f"{output.stem}-recordings")
        with r.stoppable():
            adapted = myowrist.calibrate_live(
                model, folder, port=str(port), seconds=seconds, rest=rest, countdown=countdown,
                reaction=reaction, mains=mains, force=force, timeout=timeout,
                play=r.played(play, selection), board=board, caution=caution,
            )  # fmt: skip
        print(f"Kept the recordings in {folder}")
    adapted.save(output)
    print(summaries.training(adapted, output))
