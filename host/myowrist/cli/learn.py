"""`myowrist train` and `evaluate`."""

import json
from pathlib import Path
from typing import Annotated, Any, Unpack

from typer import Option

import myowrist
from myowrist.cli import options as o
from myowrist.cli import summaries
from myowrist.cli.progress import progress_bar
from myowrist.errors import require
from myowrist.files import check_replaceable

Output = Annotated[Path, Option("--output", "-o", metavar="MODEL", help="The model file to write.")]
Size = Annotated[
    str | None, Option(metavar="BYTES", help="The most that the chain may need, as in 8K.")
]
Board = Annotated[
    str | None, Option(metavar="NAME", help="Keep within this board's means, as in nano.")
]
Caution = Annotated[
    float | None,
    Option(metavar="0..1", help="Lower moves more readily, and higher keeps stiller. Usually 0.5."),
]
Report = Annotated[Path | None, Option(metavar="FILE.html", help="Write a report.")]
Muscle = Annotated[str | None, Option(metavar="CHANNEL", help="For --model muscle.")]


def train(
    data: o.Data,
    output: Output,
    profile: o.Profile = "wearable",
    caution: Caution = None,
    ignore: Annotated[
        str | None, Option(metavar="A,B", help="Labels of movements that must move nothing.")
    ] = None,
    lock: Annotated[
        str | None, Option(metavar="A,B,C", help="Quick movements that lock and unlock the wrist.")
    ] = None,
    report: Report = None,
    model: Annotated[
        str | None,
        Option(metavar="KIND", help="auto, tree, forest, mlp, lda, or muscle (an angle)."),
    ] = None,
    target: Annotated[str, Option(metavar="label|angle", help="What to predict.")] = "label",
    features: o.Features = None,
    window: o.Window = None,
    hop: o.Hop = None,
    mains: o.Mains = None,
    band: o.Band = None,
    signal: o.Signal = None,
    depth: Annotated[int | None, Option(metavar="N", help="The most levels in a tree.")] = None,
    trees: Annotated[int | None, Option(metavar="N", help="How many a forest has.")] = None,
    hidden: Annotated[str | None, Option(metavar="32,16", help="An MLP's hidden layers.")] = None,
    activation: Annotated[str | None, Option(metavar="relu|tanh", help="An MLP's.")] = None,
    rest: Annotated[
        str | None, Option(metavar="LABEL", help="The class that moves nothing.")
    ] = None,
    votes: Annotated[
        int | None, Option(metavar="N", help="Take the majority of N decisions.")
    ] = None,
    flexor: Muscle = None,
    extensor: Muscle = None,
    lowpass: Annotated[float | None, Option(metavar="HZ", help="Smooth the angle.")] = None,
    angles: Annotated[
        str | None, Option(metavar="LOW,HIGH", help="The range for --model muscle.")
    ] = None,
    flash: Size = None,
    ram: Size = None,
    board: Board = None,
    seed: Annotated[int, Option(help="The same data and seed give the same file.")] = 0,
    **selection: Unpack[o.Selection],
) -> None:
    """Train a model, and print its score on held-out groups."""
    check_replaceable(output, "model")
    same = report is not None and report.resolve() == output.resolve()
    require(not same, f"{output}: cannot be both the model and the report")
    settings: dict[str, Any] = dict(
        model=model, features=features, window=window, hop=hop, mains=mains, band=band
    )
    settings |= dict(depth=depth, trees=trees, hidden=hidden, activation=activation)
    settings |= dict(rest=rest, votes=votes, caution=caution, ignore=ignore, signal=signal)
    settings |= dict(lock=lock)
    settings |= dict(flexor=flexor, extensor=extensor, lowpass=lowpass, angles=angles)
    with progress_bar() as progress:
        trained = myowrist.train(
            data, profile=profile, settings=settings, target=target, seed=seed, flash=flash,
            ram=ram, board=board, report=report, progress=progress, **selection,
        )  # fmt: skip
    trained.save(output)
    print(summaries.training(trained, output))


def evaluate(
    model: o.ModelFile,
    data: o.Data,
    report: Report = None,
    control: o.ControlFile = None,
    as_json: o.Json = False,
    **selection: Unpack[o.Selection],
) -> None:
    """Score the whole controller on recordings."""
    figures = myowrist.evaluate(model, data, report=report, control=control, **selection)
    print(json.dumps(figures) if as_json else summaries.evaluation(figures))
