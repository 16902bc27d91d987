"""The control file as the Wear step's form.

A field's name is its path in the file: `travel[0]`, `second.home` or `second.actions.pronation`.
Saving writes only the fields that were changed, so nothing else in the file can be lost.
"""

import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import msgspec
import tomlkit

from myowrist.control.actions import actions_for
from myowrist.control.control_file import NO_FILE, Axis, Control
from myowrist.errors import InputError, require, warn
from myowrist.files import write_atomically
from myowrist.learn.model import Model
from myowrist.pipeline.settings_file import read_settings
from myowrist.recordings import label_key, read_text
from myowrist.studio.session import collected_warnings
from myowrist.studio.wording import invalid

Value = int | float | str | None  # None leaves a key to its default
_OPTIONAL = ("home",)
_FIELD = re.compile(r"(second\.)?(\w+)(?:\[(\d)\]|\.(.+))?", re.S)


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
    """Both axes are offered for a classifier. `driven` says how many are in use."""
    actions = actions_for(model, control) if model else None
    driven, classes = actions.axes if actions else ({},), model.classes if model else ()
    axes = []
    for number, axis in enumerate([control, control.second or Axis()][: 2 if classes else 1]):
        keys = {key: getattr(axis, key) for key in Axis.__struct_fields__}
        keys["actions"] = [driven[number][x] if number < len(driven) else "stay" for x in classes]
        keys["home"] = axis.home or sum(axis.travel) // 2
        axes.append(msgspec.json.decode(msgspec.json.encode(keys)) | {"centred": not axis.home})
    rest = actions and actions.rest
    return {"axes": axes, "driven": len(driven), "stop": control.stop, "rest": rest}


def save(path: Path, model: Model, changes: Mapping[str, Value]) -> None:
    """The file's other keys and its comments stay. It is checked before it is written."""
    with collected_warnings():  # reading the saved file gives those that still hold
        before = shown(model, load(path, model))
        document = tomlkit.parse(read_text(path) if path.exists() else "version = 1\n")
        wanted = [dict(zip(model.classes, x["actions"], strict=True)) for x in before["axes"]]
        for name, value in changes.items():
            parts = _FIELD.fullmatch(name)
            require(parts and len(wanted) > bool(parts[1]), f"there is no setting {name!r}")
            assert parts
            axis, key, at, label = int(bool(parts[1])), *parts.groups()[1:]
            if key == "actions":
                require(label in wanted[axis], "the model has changed; look at the settings again")
                wanted[axis][label] = value
                continue
            if key not in _OPTIONAL:
                require(value is not None, f"{name} is empty", field=name, cause="needs a number")
            table = _table(document, "second") if axis else document
            whole: Any = value
            if at is not None:
                whole = [*_lowered(table.unwrap()).get(key, before["axes"][axis][key])]
                whole[int(at)] = value
            _put(table, key, whole)
        _give_actions(document, model, wanted)
    write_atomically(path, tomlkit.dumps(document))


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
