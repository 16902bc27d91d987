"""What a page may ask for. A command's annotations are the check of its arguments."""

from collections.abc import Callable
from inspect import signature
from typing import Any

import msgspec

from myowrist.errors import InputError
from myowrist.studio.session import Session
from myowrist.studio.steps import check, connect, record, train, try_out, wear
from myowrist.studio.wording import invalid, problem

COMMANDS: dict[str, Callable[..., Any]] = {
    command.__name__: command
    for step in (connect, record, train, try_out, wear, check)
    for command in step.COMMANDS
}


def obey(session: Session, name: Any, arguments: dict[str, Any]) -> dict[str, Any]:
    """The answer for the page: a `result`, or an `error` that is a Problem."""
    try:
        checked = _checked(session, name, arguments)
        return {"result": COMMANDS[name](session, **checked)}
    except Exception as error:
        return {"error": problem(error)._asdict()}


def _checked(session: Session, name: Any, arguments: dict[str, Any]) -> dict[str, Any]:
    try:
        expected = signature(COMMANDS[name])
        expected.bind(session, **arguments)
    except (KeyError, TypeError):
        raise InputError(f"the studio cannot do {name!r} like this; reload the page") from None
    checked = {}
    for key, value in arguments.items():
        try:
            checked[key] = msgspec.convert(value, expected.parameters[key].annotation)
        except msgspec.ValidationError as error:
            raise invalid(error, key) from None
    return checked
