"""The functions behind the commands that take DATA.

`data` is the path of a manifest, a folder or one recording. Or it is in memory: an array of rows
by channels, `(samples, labels)`, a DataFrame, or a list of those or of Recordings. `selection`
picks and describes its recordings, as api.md explains. `model` is a Model or a file's path.
Bad input raises InputError, and what the user should know comes as a MyowristWarning.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from myowrist.control.actions import ServoActions, actions_for
from myowrist.control.control_file import load_control
from myowrist.errors import require, warn
from myowrist.files import StrPath, check_replaceable
from myowrist.learn.model import Model, as_model
from myowrist.learn.options import split_options
from myowrist.learn.results.batches import FilePredictions, Results, predictions
from myowrist.pipeline.extract import FeatureTable, feature_tables
from myowrist.pipeline.profile import DEFAULT, load_profile
from myowrist.recordings import Data, Recording, Selection, find_recordings, read_recordings
from myowrist.recordings.memory import with_angles

if TYPE_CHECKING:
    from myowrist.link.hil import HilResult


def _recordings_for(model: Model, data: Data, selection: Selection) -> list[Recording]:
    return read_recordings(data if model.classes else with_angles(data), **selection)


def _paired(data: Data, labels: Any) -> Data:
    return data if labels is None else (data, labels)


def features(
    data: Data,
    *,
    model: Model | StrPath | None = None,
    profile: StrPath = "standard",
    settings: Mapping[str, Any] | None = None,
    filtered: bool = True,
    **selection: Any,
) -> Results[FeatureTable]:
    """The core's features of each recording, in its own units.

    With a `model`, they are that model's, with its filters and thresholds. Otherwise `settings`
    override the profile, and may also be given by name: `features="mav,wamp", window="200ms"`.
    Thresholds that are not given, as in `thresholds={"wamp": 20}`, come from all the recordings.
    """
    from myowrist.learn.results.model_features import model_feature_tables

    settings, chosen = split_options(settings, selection)
    if model is None:
        loaded, recordings = load_profile(profile, **settings), read_recordings(data, **chosen)
        return Results(lambda: feature_tables(recordings, loaded, filtered))
    require(
        filtered and profile == "standard" and all(x is None for x in settings.values()),
        "a model brings its own settings; give either the model, or a profile and settings",
    )
    trained, recordings = as_model(model), read_recordings(data, **chosen)
    return Results(lambda: model_feature_tables(trained, recordings))


def train(
    data: Data,
    labels: Any = None,
    *,
    profile: StrPath = DEFAULT,
    settings: Mapping[str, Any] | None = None,
    target: str = "label",
    seed: int = 0,
    flash: int | str | None = None,
    ram: int | str | None = None,
    board: str | None = None,
    report: StrPath | None = None,
    progress: Callable[[float, str], None] | None = None,
    **selection: Any,
) -> Model:
    """A quantised model of the labels or of the angle, with its held-out score in `score`.

    `train(x, y)` is `train((x, y))`. `settings` override the profile, and may also be given by
    name: `model="lda", window="200ms", caution=0.7`. The model is kept within `flash` and `ram`
    bytes, and within what `board` has. `report` names an HTML file for the held-out score.
    `progress` is called with the share done and the step that starts.

    The setting `model` may be a scikit-learn classifier of your own. The result's `quantisation`
    then tells what its integer form loses. docs/reference/scikit-learn.md lists the kinds.
    """
    from myowrist.learn.advice import warn_of_unused
    from myowrist.learn.budget import make_budget
    from myowrist.learn.fit.own_estimator import split_settings
    from myowrist.learn.train import train_and_validate, training_recordings

    settings, picked = split_options(settings, selection)
    settings, own = split_settings(settings)
    chosen, budget = load_profile(profile, **settings), make_budget(flash, ram, board)
    if report is not None:
        check_replaceable(report, "report")
    recordings = training_recordings(_paired(data, labels), chosen, target, picked)
    model, evidence = train_and_validate(
        recordings, chosen, target, seed, budget, progress=progress, own=own
    )
    warn_of_unused(settings, model)
    if report is not None and model.score and evidence:
        from myowrist.report.evaluation import write_report

        write_report(report, model, evidence, model.score.held_out)
    elif report is not None:
        warn(f"{report} was not written, as there is no held-out score to report")
    return model


def calibrate(
    model: Model | StrPath,
    data: Data,
    *,
    mains: int | None = None,
    board: str | None = None,
    caution: float | None = None,
    on_board: bool = False,
    **selection: Unpack[Selection],
) -> Model:
    """The model adapted to the wearer, placement and hardware of a few seconds of each class.

    It keeps within the model's own board, or within `board`. Its `score.helped` says whether the
    wrist does clearly better on these recordings than before. Raises InputError, and names the
    class, if they cannot be right. With `on_board` it does only what a board's button would.
    """
    from myowrist.learn.budget import board_budget
    from myowrist.learn.calibrate import calibrate_model

    model, budget = as_model(model), board_budget(board)
    recordings = _recordings_for(model, data, selection)
    return calibrate_model(model, recordings, mains, budget, caution, on_board)


def evaluate(
    model: Model | StrPath,
    data: Data,
    labels: Any = None,
    *,
    report: StrPath | None = None,
    control: StrPath | None = None,
    **selection: Unpack[Selection],
) -> dict[str, Any]:
    """The figures that `evaluate --json` prints. `report` names an HTML file to write.

    `control` is the control file that the wrist would be flashed with.
    """
    from myowrist.learn.score.evaluate import evaluation

    model = as_model(model)
    if report is not None:
        check_replaceable(report, "report")
    figures, evidence = evaluation(model, _paired(data, labels), load_control(control), selection)
    if report is not None:
        from myowrist.report.evaluation import write_report

        write_report(report, model, evidence, figures["held_out"])
    return figures


def evaluate_decisions(
    decisions: Any,
    data: Data,
    *,
    classes: Sequence[object] | None = None,
    rest: object = None,
    ignore: Sequence[object] = (),
    **selection: Unpack[Selection],
) -> dict[str, Any]:
    """The figures of `evaluate` for another method's decisions, with `on_device` false.

    `decisions` is a table with the columns `file`, `sample` and `decision`, such as a frame of
    `features` with one more column. Each decision stands until the next. `classes` are those that
    the method knows, by default those that it decided on. `rest` and `ignore` move nothing.
    """
    from myowrist.learn.score.own_decisions import evaluate_decisions

    return evaluate_decisions(decisions, read_recordings(data, **selection), classes, rest, ignore)


def predict(
    model: Model | StrPath,
    data: Data,
    *,
    control: StrPath | None = None,
    **selection: Unpack[Selection],
) -> Results[FilePredictions]:
    """What the wrist would decide and do, a batch of windows at a time, in bounded memory.

    `control` is the control file that the wrist would be flashed with.
    """
    return predictions(as_model(model), find_recordings(data, **selection), load_control(control))


def servo_actions(model: Model | StrPath, control: StrPath | None = None) -> ServoActions:
    """What `export` and `flash` would make each class do, with this control file or with none.

    Warns if the rest class is not certain, or if nothing would move.
    """
    return actions_for(as_model(model), load_control(control))


def hil(
    model: Model | StrPath,
    data: Data,
    *,
    port: str,
    seconds: float | None = None,
    timeout: float = 5.0,
    drive: bool = False,
    **selection: Unpack[Selection],
) -> "HilResult":
    """Streams at most `seconds` of signal through a device, and compares it with the host.

    The servo stays still unless `drive` is set. Raises LinkError if the device does not answer.
    """
    from myowrist.link.hil import compare
    from myowrist.link.ports import connect

    require(seconds is None or 0 < seconds < 1e9, f"--seconds is {seconds}, and must be above 0")
    model, sources = as_model(model), find_recordings(data, **selection)
    with connect(port, timeout, model) as link:
        return compare(link, model, sources, seconds, drive)
