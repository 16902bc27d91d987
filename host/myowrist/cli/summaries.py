"""Results in words."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from myowrist.files import shown
from myowrist.shell import command_line

if TYPE_CHECKING:
    from myowrist.learn.model import Model
    from myowrist.learn.score.record import Score, Steering
    from myowrist.link.hil import HilResult

SHOWN_DOUBTS, SHOWN_FAULTS = 5, 20
WIDTH = 88  # of a line, after its title


def training(model: "Model", path: Path) -> str:
    from myowrist.api import servo_actions
    from myowrist.hardware.cost import model_size
    from myowrist.learn.advice import SLOW_WINDOW

    window, hop = (1000 * rows / model.rate for rows in (model.window, model.hop))
    names = dict.fromkeys(feature.name for feature in model.pipeline.features)
    size, score = model_size(model.pipeline), model.score
    lines = [
        f"Wrote {path}: {model.kind}, hash {model.hash}, from {model.training.windows} windows",
        f"Classes   {', '.join(model.classes)}" if model.classes else "Target    angle",
        f"Features  {len(model.pipeline.features)}: {', '.join(names)}",
        f"Window    {model.window} samples ({window:.0f} ms) at {model.rate:g} Hz, "
        f"every {model.hop} ({hop:.0f} ms)",
        f"Size      {size.constants} bytes of constants and {size.memory} of RAM, without code",
    ]
    if window > SLOW_WINDOW:
        lines.insert(4, "          This will feel slow on a wrist: try --window 250ms, or less")
    signal = "raw EMG, band-passed" if model.signal == "raw" else "envelope: levels, not filtered"
    lines.insert(1, f"Signal    {signal}, from {', '.join(map(shown, model.channels))}")
    if (budget := model.training.budget) and budget.board:
        lines.append(f"Board     kept within the means of --board {budget.board}")
    actions = servo_actions(model)
    lines += [str(actions), *blinks(model)]
    if score:
        lines += _score(score)
    step = _next_step(model, command_line(path), actions.moves)
    return "\n".join([*lines, f"Next      {step}"])


def blinks(model: "Model") -> list[str]:
    """How the light names each movement, if a board can calibrate this model."""
    from myowrist.pipeline.calibration import calibration_words

    names = (f"{n} {shown(model.classes[x])}" for n, x in enumerate(model.pipeline.moving, 1))
    return [f"Blinks    {', '.join(names)}"] if calibration_words(model.pipeline) else []


def _score(score: "Score") -> list[str]:
    def figure(value: float | None) -> str:
        return f"RMSE {value:.2f} degrees" if score.accuracy is None else f"accuracy {value:.1%}"

    now = (
        f"{figure(score.rmse)}, r {score.pearson:.3f}"
        if score.accuracy is None
        else figure(score.accuracy)
    )
    lines = [
        f"Score     {now} on held-out {score.held_out} "
        f"(quantised; {score.folds} folds, {score.windows} windows)"
    ]
    if score.before is not None:
        outcome = "helped" if score.helped else "did not help"
        before = figure(score.before)
        if (old := score.steering_before) and old.right_movement is not None:
            before = f"right movement {old.right_movement:.0%}, wrong {old.wrong_movement or 0:.1%}"
        lines.append(f"Before    {before}, so the calibration {outcome}")
        if score.held_out.startswith("halves"):
            lines.append(
                "          Halves of one recording are alike, so the new score is too kind"
            )
    width = max(map(len, score.recall), default=0)
    recalls = [f"{shown(label):{width}}  {share:4.0%}" for label, share in score.recall.items()]
    doubts = [
        f"{shown(x.trial)} is labelled {shown(x.label)}, but {x.share:.0%} of it looks like "
        f"{shown(x.taken_for)}"
        for x in score.doubtful[:SHOWN_DOUBTS]
    ]
    doubts += ["and more; see --report"] * (len(score.doubtful) > SHOWN_DOUBTS)
    faults = [f"{shown(x.trial)}: channel {x.channel} is {x.cause}" for x in score.faulty]
    if len(faults) > SHOWN_FAULTS:
        faults[SHOWN_FAULTS:] = [f"and {len(faults) - SHOWN_FAULTS} more"]
    parts = {
        "Recall": recalls,
        "Steering": _steering(score.steering) if score.steering else [],
        "Doubtful": doubts,
        "Faulty": faults,
        "Verdict": textwrap.wrap(score.verdict, WIDTH, break_on_hyphens=False),
    }
    for title, rows in parts.items():
        lines += [f"{'' if n else title:10}{row}" for n, row in enumerate(rows) if row]
    return lines


def _steering(steering: "Steering") -> list[str]:
    from myowrist.learn.score.wording import steering_rows

    rows = steering_rows(steering)
    width = max(len(name) for name, _ in rows)
    return [f"{name:{width}}  {text}" for name, text in rows]


def _next_step(model: "Model", path: str, moves: bool) -> str:
    score = model.score
    if score and (score.near_chance or score.faulty):
        return "see how the recordings were read: myowrist inspect DATA"
    if not moves:
        return "name the resting class with --rest, or give classes actions in a control file"
    if score and score.held_out == "people" and model.classes and not model.training.calibrated:
        return f"adapt it to its wearer: myowrist calibrate {path} --port auto -o mine.json"
    board = model.training.budget.board if model.training.budget else None
    if board in ("uno", "nano", "mega"):
        return f"myowrist export {path} --target arduino --board {board} -o wrist"
    return f"score it on new recordings with `myowrist evaluate`, or wear it: myowrist flash {path}"


def evaluation(figures: dict[str, Any]) -> str:
    import msgspec

    from myowrist.learn.score.record import Steering

    held = figures["held_out"]
    basis = f"{figures['windows']} windows of " + (
        "recordings that training saw" if held == "nothing" else f"held-out {held}"
    )
    if "rmse" in figures:
        return f"RMSE {figures['rmse']:.2f} degrees, r {figures['pearson']:.3f} on {basis}"
    width = max(map(len, ["class", *figures["classes"]]))
    lines = [f"Accuracy {figures['accuracy']:.1%} (quantised) on {basis}", ""]
    lines.append(f"{'class':{width}}  precision  recall     F1  windows")
    for label, row in figures["classes"].items():
        cells = "{precision:9.1%}  {recall:6.1%} {f1:6.1%}  {windows:7}".format(**row)
        lines.append(f"{label:{width}}  {cells}")
    if figures["untaught_movement"] is not None and (known := _taught(figures)):
        lines += ["", f"Untaught labels count as errors. On rest and the movements: {known:.1%}."]
    steering = msgspec.convert({key: figures[key] for key in Steering.__struct_fields__}, Steering)
    return "\n".join(
        [*lines, "", "What the wrist would do:", *(f"  {x}" for x in _steering(steering))]
    )


def _taught(figures: dict[str, Any]) -> float:
    """The accuracy on rest and the movements."""
    untaught, labels = figures["movement_by_label"], figures["labels"]
    rows = {at: row for at, row in enumerate(figures["confusion"]) if labels[at] not in untaught}
    return sum(row[at] for at, row in rows.items()) / max(1, sum(map(sum, rows.values())))


def comparison(result: "HilResult") -> str:
    lines = [
        f"Device: {result.device}",
        f"{result.windows} windows, {result.mismatches} mismatches",
    ]
    if result.first:
        lines.append(f"First mismatch: {result.first}")
    if result.handshake and result.first and result.first.window:
        lines.append(f"Handshake: {result.handshake}")
    if result.retries:
        lines.append(f"{result.retries} frames were sent again")
    return "\n".join(lines)
