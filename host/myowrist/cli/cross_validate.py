"""`myowrist cross-validate`."""

import json
from typing import Annotated, Any, Unpack

from typer import Option

import myowrist
from myowrist.cli import options as o
from myowrist.cli.learn import Board
from myowrist.errors import require

Pairs = "'KEY=VALUE ...'"


def cross_validate(
    data: o.Data,
    by: Annotated[
        str, Option(metavar="COLUMN", help="Hold out each value of this manifest column.")
    ] = "subject",
    within: Annotated[
        str | None, Option(metavar="COLUMN", help="Do it for each value of this apart.")
    ] = None,
    train_on: Annotated[
        str | None, Option(metavar="A,B", help="Train on these values, and test on later ones.")
    ] = None,
    calibrate: Annotated[
        bool, Option("--calibrate", help="Adapt on the first held-out trial of each class.")
    ] = False,
    settings: Annotated[
        str, Option(metavar=Pairs, help="A profile's settings, as in 'window=200ms caution=0.3'.")
    ] = "",
    compare: Annotated[
        list[str] | None,
        Option(metavar=Pairs, help="One method to compare, as in model=tree. Repeatable."),
    ] = None,
    profile: o.Profile = "wearable",
    target: Annotated[str, Option(metavar="label|angle", help="What to predict.")] = "label",
    board: Board = None,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same rows.")] = 0,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
    **selection: Unpack[o.Selection],
) -> None:
    """Score each person, session or trial with a model that never saw it."""
    methods = {text or "default": _settings(text) for text in compare or ()}
    result = myowrist.cross_validate(
        data, by=by, within=within, train_on=train_on, calibrate=calibrate,
        compare=methods or None, profile=profile, settings=_settings(settings), target=target,
        seed=seed, board=board, jobs=jobs, scheduler=scheduler, **selection,
    )  # fmt: skip
    as_dict = {"rows": result.rows, "pairs": result.pairs}
    print(json.dumps(as_dict) if as_json else f"{result.by_fold()}\n\n{result}")


def _settings(text: str) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for word in text.split():
        key, equals, value = word.partition("=")
        require(equals, f"{word}: write a setting as key=value, such as model=tree")
        if key == "calibrate":
            require(value in ("yes", "no"), f"{word}: write calibrate=yes or calibrate=no")
        settings[key] = value == "yes" if key == "calibrate" else value
    return settings
