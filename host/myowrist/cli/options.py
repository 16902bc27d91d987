"""Arguments and flags that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from myowrist.selection import Selection as Selection

Data = Annotated[
    Path,
    Argument(
        metavar="DATA",
        help="A manifest, a folder with manifest.csv or <label>/*.csv, or one recording.",
    ),
]
ModelFile = Annotated[Path, Argument(metavar="MODEL", help="A model file from `train`.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Profile = Annotated[
    str,
    Option(metavar="NAME|FILE", help="wearable, standard, paper, a study's name, or a TOML file."),
]
Features = Annotated[str | None, Option(metavar="A,B", help="Feature names, as in mav,wl,zc.")]
Window = Annotated[str | None, Option(metavar="500|250ms", help="The window's length.")]
Hop = Annotated[str | None, Option(metavar="125|50ms", help="From one window to the next.")]
Mains = Annotated[int | None, Option(metavar="50|60", help="The mains frequency; 0 for no notch.")]
Band = Annotated[str | None, Option(metavar="LOW,HIGH", help="The band-pass, in Hz.")]
Signal = Annotated[
    str | None, Option(metavar="raw|envelope", help="What the sensors give.  [default: a guess]")
]
Port = Annotated[
    str, Option("--port", metavar="PORT", help="A device name, a pyserial URL, auto, sim or sim:c.")
]
Timeout = Annotated[float, Option(metavar="S", help="How long to wait for each answer.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Jobs = Annotated[int | None, Option(metavar="N", help="Processes to run; by default one a core.")]
ControlFile = Annotated[
    Path | None,
    Option("--control", metavar="FILE.toml", help="What the outputs do; see docs/motors.md."),
]
CallbackFile = Annotated[
    Path | None,
    Option("--callback", metavar="FILE.py", help="Takes the decisions in place of the outputs."),
]

# The flag for each key of Selection.
_SELECTION = {
    "where": Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B", help="Keep the recordings whose KEY is A or B. Repeatable."),
    ],
    "pattern": Annotated[
        str | None,
        Option(help="Read a folder by file names, as in '{subject}/{label}_{trial}.csv'."),
    ],
    "rate": Annotated[float | None, Option(metavar="HZ", help="The recordings' sample rate.")],
    "channels": Annotated[
        str | None, Option(metavar="A,B", help="The EMG columns, by name or by number from 1.")
    ],
    "label_column": Annotated[
        str | None,
        Option(
            metavar="NAME|N", help="The column of each row's label, by name or from 1; or none."
        ),
    ],
    "drop_labels": Annotated[
        str | None, Option(metavar="A,B", help="Leave out the rows and files with these labels.")
    ],
    "ignore_clock": Annotated[
        bool | None,
        Option("--ignore-clock", help="Take no rate and no gaps from the time or the index."),
    ],
    "readings_per_row": Annotated[
        int | None, Option(metavar="N", help="Each row holds N samples of every channel.")
    ],
}


def with_selection(command: Callable[..., None]) -> Callable[..., None]:
    """Turns a command's `**selection` into flags. It is passed those that the user gave."""
    own = signature(command)
    if "selection" not in own.parameters:
        return command

    @wraps(command)
    def run(**given: Any) -> None:
        command(**{k: v for k, v in given.items() if v is not None or k not in _SELECTION})

    parameters = [each for each in own.parameters.values() if each.name != "selection"]
    parameters += [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=flag)
        for name, flag in _SELECTION.items()
    ]
    run.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
