"""`myowrist study`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Unpack, cast

from typer import Argument, Option

import myowrist
from myowrist.cli import options as o

if TYPE_CHECKING:
    from myowrist.study.results import Result

Name = Annotated[
    str,
    Argument(metavar="NAME", help="wrist-tree, wrist-positions, angle-features, wavelets or burg."),
]


def study(
    name: Name,
    data: o.Data,
    as_json: o.Json = False,
    report: Annotated[Path | None, Option(metavar="FILE.html", help="Write a report.")] = None,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Write the rows, and other tables beside them.")
    ] = None,
    full: Annotated[
        bool, Option("--full", help="The paper's whole grid on all the data; may take hours.")
    ] = False,
    scheduler: o.Scheduler = None,
    jobs: o.Jobs = None,
    seed: Annotated[
        int, Option(metavar="N", help="The same data and seed give the same rows.")
    ] = 0,
    cache: Annotated[
        Path | None, Option(metavar="DIR", help="Keep finished cells here, not in the user cache.")
    ] = None,
    no_cache: Annotated[bool, Option("--no-cache", help="Neither use nor keep any.")] = False,
    mains: o.Mains = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Rerun a paper's comparison of features and models.

    DATA may also be a .mat file of the UCI grasp set or of Ninapro, or a folder of them.
    """
    from myowrist.study.report.tables import summary

    result = myowrist.run_study(
        name, data, report=report, csv=csv, full=full, seed=seed, mains=mains, jobs=jobs,
        scheduler=scheduler, cache=False if no_cache else cache or True, progress=True,
        **selection,
    )  # fmt: skip
    print(json.dumps(result, allow_nan=False) if as_json else summary(cast("Result", result)))
