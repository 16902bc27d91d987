"""The control file as the Wear step shows and edits it."""

from pathlib import Path
from typing import Any

import msgspec

from myowrist.control.actions import actions_for
from myowrist.control.control_file import Action, Axis, Control
from myowrist.errors import InputError, require
from myowrist.files import write_atomically
from myowrist.learn.model import Model
from myowrist.recordings import read_text


class Servo(msgspec.Struct, forbid_unknown_fields=True):
    """As an Axis, with an action for each of the model's classes in turn."""

    travel: list[int]
    home: int
    slowest: float
    fastest: float
    actions: list[Action]


def shown(model: Model | None, control: Control) -> dict[str, Any]:
    """Both servos are offered for a classifier. `driven` says how many are in use."""
    actions = actions_for(model, control) if model else None
    driven, classes = actions.axes if actions else ({},), model.classes if model else ()
    servos = []
    for number, axis in enumerate([control, control.second or Axis()][: 2 if classes else 1]):
        ways = [driven[number][x] if number < len(driven) else "stay" for x in classes]
        home = axis.home or sum(axis.travel) // 2
        servos.append(Servo([*axis.travel], home, axis.slowest, axis.fastest, ways))
    rest = actions and actions.rest
    axes = msgspec.to_builtins(servos)
    return {"axes": axes, "driven": len(driven), "stop": control.stop, "rest": rest}


def save(path: Path, model: Model, servos: list[Servo], stop: str) -> None:
    """The file's other keys and its comments stay. It is checked before it is written."""
    import tomlkit

    fitting = all(len(servo.actions) == len(model.classes) for servo in servos)
    require(fitting and len(servos) in (1, 2), "the model has changed; look at the settings again")
    try:
        document = tomlkit.parse(read_text(path) if path.exists() else "version = 1\n")
    except tomlkit.exceptions.TOMLKitError as error:
        raise InputError(f"{path}: is no valid TOML ({error}); mend it, or delete it") from None
    _put(document, {"stop": stop} | _keys(model, servos[0]))
    if any(way != "stay" for servo in servos[1:] for way in servo.actions):
        _put(document.setdefault("second", {}), _keys(model, servos[1]))
    elif "second" in document:  # its pin and its travel may be wanted again
        _put(document.setdefault("second", {}), {"actions": {}})
    try:
        msgspec.convert(_lowered(document.unwrap()), Control)
    except msgspec.ValidationError as error:
        raise InputError(f"not saved: {str(error).replace('`$.', '`')}") from None
    write_atomically(path, tomlkit.dumps(document))


def _keys(model: Model, servo: Servo) -> dict[str, Any]:
    keys = msgspec.structs.asdict(servo)
    ways = zip(model.classes, keys.pop("actions"), strict=True)
    return keys | (
        {"actions": {x: way for x, way in ways if way != "stay"}} if model.classes else {}
    )


def _put(table: Any, values: dict[str, Any]) -> None:
    """A control file's keys may be in any case."""
    spelled = {key.strip().lower(): key for key in table}
    for key, value in values.items():
        table[spelled.get(key, key)] = value


def _lowered(table: dict[str, Any]) -> dict[str, Any]:
    return {k.strip().lower(): _lowered(v) if isinstance(v, dict) else v for k, v in table.items()}
