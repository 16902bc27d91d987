"""The control file as the Wear step's form.

A field's name is its path in the file: `travel[0]`, `motor.pause` or `second.actions.pronation`.
Saving writes only the fields that were changed, so nothing else in the file can be lost.
"""

import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from pathlib import Path
from typing import Any

import msgspec
import tomlkit

from myowrist.control.actions import actions_for
from myowrist.control.control_file import NO_FILE, Axis, Control
from myowrist.control.drives import Lines, Motor
from myowrist.errors import InputError, require, warn
from myowrist.learn.model import Model
from myowrist.pipeline.settings_file import read_settings
from myowrist.recordings import label_key, read_text
from myowrist.studio.session import collected_warnings
from myowrist.studio.wording import invalid

Value = int | float | str | None
_AXES = ("", "second.")  # how the names of each one's fields begin
_DRIVES: dict[str, type[Motor | Lines]] = {"motor": Motor, "lines": Lines}
_SERVO = ("pin", "travel", "home", "slowest", "fastest")
_PAIRS = ("travel", "pins", "duty", "switches", "levels")
_OPTIONAL = ("pin", "home", "switches", "longest", "ramp")  # may be left empty


def load(path: Path, model: Model | None) -> Control:
    """One file serves all the folder's models, so it may give actions to classes that one lacks."""
    if not path.exists():
        return NO_FILE
    try:
        return _checked(_for_model(read_settings(path), model))
    except InputError as error:
        raise InputError(f"{path.name}: {str(error).removeprefix(f'{path}: ')}") from None


@contextmanager
def as_file(path: Path, model: Model) -> Iterator[Path | None]:
    """What `load` gives, for the functions that take a control file."""
    if load(path, model) is NO_FILE:
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="myowrist-") as scratch:
        copy = Path(scratch, path.name)
        copy.write_text(tomlkit.dumps(_for_model(read_settings(path), model)), "utf-8")
        yield copy


def shown(model: Model | None, control: Control) -> dict[str, Any]:
    """`values` has every field. Both axes are offered for a classifier, and `driven` are in use."""
    actions = actions_for(model, control) if model else None
    driven, classes = actions.axes if actions else ({},), model.classes if model else ()
    axes, values = [], dict[str, Any](stop=control.stop, ramp=control.ramp)
    for number, axis in enumerate([control, control.second or Axis()][: 2 if classes else 1]):
        ways = [driven[number][x] if number < len(driven) else "stay" for x in classes]
        fields = {"kind": axis.kind, **_fields(axis)}
        fields |= {f"actions.{label}": way for label, way in zip(classes, ways, strict=True)}
        values |= {_AXES[number] + name: value for name, value in fields.items()}
        servo = {"travel": [*axis.travel], "home": axis.home or sum(axis.travel) // 2}
        speeds = {"slowest": axis.slowest, "fastest": axis.fastest}
        axes.append({"kind": axis.kind, "actions": ways, **servo, **speeds})
    rest = actions and actions.rest
    return {"axes": axes, "values": values, "driven": len(driven), "rest": rest}


def _fields(axis: Axis) -> dict[str, Any]:
    """The fields of every kind of output. Kinds other than this axis's get their defaults."""
    keys = {key: getattr(axis, key) for key in _SERVO}
    for kind, record in _DRIVES.items():
        for key in msgspec.structs.fields(record):
            default = None if key.required else key.default
            keys[f"{kind}.{key.name}"] = getattr(getattr(axis, kind), key.name, default)
    fields: dict[str, Any] = {}
    for name, value in keys.items():
        if name.rpartition(".")[2] in _PAIRS:
            fields |= {f"{name}[{at}]": each for at, each in enumerate(value or (None, None))}
        else:
            fields[name] = value
    return fields


def edited(path: Path, model: Model, changes: Mapping[str, Value]) -> str:
    """The file's text with these changes, and with its other keys and comments. It is checked."""
    with collected_warnings():  # reading the saved file gives those that still hold
        before = shown(model, load(path, model))
        require(changes.keys() <= before["values"].keys(), "the model has changed; look again")
        document = tomlkit.parse(read_text(path) if path.exists() else "version = 1\n")
        values, axes = before["values"] | changes, _AXES[: len(before["axes"])]
        for name in dict.fromkeys(re.sub(r"\[\d]$", "", name) for name in changes):
            if not name.removeprefix(_AXES[1]).startswith("actions."):
                _write(document, name, values)
        wanted = [{x: values[f"{axis}actions.{x}"] for x in model.classes} for axis in axes]
        _give_actions(document, model, wanted)
    return tomlkit.dumps(document)


def _write(document: Any, name: str, values: Mapping[str, Any]) -> None:
    *tables, key = name.split(".")
    axis = _AXES[tables[:1] == ["second"]]
    kind = values[f"{axis}kind"]
    owner = "servo" if key in _SERVO else next((x for x in tables if x in _DRIVES), kind)
    if owner != kind:  # typed before another kind was chosen
        return
    table = reduce(_table, tables, document)
    if key == "kind":
        for other in [*_DRIVES, *(_SERVO if kind in _DRIVES else ())]:
            if other != kind:
                _put(table, other, None)
        if kind in _DRIVES:
            _table(table, kind)
        return
    parts = [f"{name}[0]", f"{name}[1]"] if key in _PAIRS else [name]
    if empty := [part for part in parts if values[part] is None]:
        left_out = key in _OPTIONAL and empty == parts
        require(left_out, f"{empty[0]} is empty", field=empty[0], cause="needs a number")
    given = [values[part] for part in parts]
    _put(table, key, None if empty else given if key in _PAIRS else given[0])


def _give_actions(document: Any, model: Model, wanted: list[dict[str, Any]]) -> None:
    """Spells the actions out only where the defaults differ, as those also suit later models."""

    def actions() -> list[list[str]]:
        control = _checked(_for_model(_lowered(document.unwrap()), model))
        return [axis["actions"] for axis in shown(model, control)["axes"]]

    if any(way != "stay" for axis in wanted[1:] for way in axis.values()):
        _table(document, "second")
    if actions() == [[*axis.values()] for axis in wanted]:
        return
    tables = [document, *([_table(document, "second")] if _spelling(document, "second") else [])]
    for table, ways in zip(tables, wanted, strict=False):
        given = _table(table, "actions")
        for label, way in ways.items():
            _put(given, label, None if way == "stay" else way)
    actions()


def _checked(settings: dict[str, Any]) -> Control:
    try:
        return msgspec.convert(settings, Control)
    except msgspec.ValidationError as error:
        raise invalid(error) from None


def _for_model(settings: dict[str, Any], model: Model | None) -> dict[str, Any]:
    """Without the actions of other models' classes."""
    classes = {*map(label_key, model.classes)} if model else set()
    second = settings.get("second")
    for axis in (settings, second):
        if isinstance(axis, dict) and isinstance(actions := axis.get("actions"), dict):
            axis["actions"] = {x: way for x, way in actions.items() if label_key(x) in classes}
            if classes and (lacking := sorted(actions.keys() - axis["actions"].keys())):
                warn(f"this model has no {' or '.join(lacking)}, whose actions stay in the file")
    return settings


def _spelling(table: Any, key: str) -> str | None:
    """A control file's keys may be in any case."""
    return next((each for each in table if label_key(each) == label_key(key)), None)


def _table(parent: Any, key: str) -> Any:
    if not (spelled := _spelling(parent, key)):
        parent[spelled := key] = tomlkit.inline_table() if key == "actions" else tomlkit.table()
    return parent[spelled]


def _put(table: Any, key: str, value: Any) -> None:
    spelled = _spelling(table, key)
    if value is not None:
        table[spelled or key] = value
    elif spelled:
        del table[spelled]


def _lowered(table: dict[str, Any]) -> dict[str, Any]:
    return {k.strip().lower(): _lowered(v) if isinstance(v, dict) else v for k, v in table.items()}
