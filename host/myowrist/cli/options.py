"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Data = Annotated[
    Path,
    Argument(
        metavar="DATA",
        help="A manifest, a folder with manifest.csv or <label>/*.csv, or one recording.",
    ),
]
ModelFile = Annotated[Path, Argument(metavar="MODEL", help="A model file from `train`.")]
Where = Annotated[
    list[str] | None,
    Option(metavar="KEY=A,B", help="Keep the recordings whose KEY is A or B. Repeatable."),
]
Pattern = Annotated[
    str | None, Option(help="Read a folder by file names, as in '{subject}/{label}_{trial}.csv'.")
]
Rate = Annotated[float | None, Option(metavar="HZ", help="The recordings' sample rate.")]
Channels = Annotated[
    str | None, Option(metavar="A,B", help="The EMG columns, by name or by number from 1.")
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
