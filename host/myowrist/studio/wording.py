"""Errors and warnings in the page's words: no flag, no parser's jargon, and the field to mark."""

import re
import traceback
from typing import NamedTuple

import msgspec

from myowrist.errors import InputError, MyowristError
from myowrist.files import readable

_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]*)")
_JARGON = {"Invalid enum value": "cannot be", "Object contains unknown field": "has no setting"}
_BOUNDS = {"<=": "at most", ">=": "at least", "<": "below", ">": "above"}


class Problem(NamedTuple):
    text: str
    field: str = ""  # the name of the control that can put it right
    detail: str = ""  # the terminal's words, where they say more


def problem(error: Exception) -> Problem:
    if isinstance(error, MyowristError):
        told = in_plain_words(str(error))
        if error.cause:
            told = told._replace(text=readable(error.cause))
        return told._replace(field=error.field or told.field)
    if isinstance(error, OSError):
        named = f"{error.filename}: {error.strerror}" if error.filename else str(error)
        return Problem(readable(named))
    traceback.print_exception(error)
    return Problem("a fault in myowrist itself, which the terminal shows in full", "", repr(error))


def in_plain_words(message: str) -> Problem:
    """A message states its cause and then its remedies. Those that are flags do not serve here."""
    message = readable(message)
    if not (flag := _FLAG.search(message)):
        return Problem(message)
    cause, *remedies = re.split(r"(?<=[;.]) |(?<=,) (?=and |or )", message)
    text = " ".join([_FLAG.sub(r"\1", cause), *(x for x in remedies if not _FLAG.search(x))])
    return Problem(text.rstrip(";,"), flag[1], message)


def invalid(error: msgspec.ValidationError, name: str = "") -> InputError:
    """A value that its type refused. The field is its path, or else the `name` of the whole."""
    cause, _, path = str(error).partition(" - at `$")
    field = path.rstrip("`").lstrip(".")
    if isinstance(own := error.__cause__, InputError):  # from a check of the record's own
        key, cause = re.match(r"(?:`(\w+)` )?(.*)", str(own), re.S).groups()  # type: ignore[union-attr]
        field, cause = ".".join(filter(None, [field, own.field or key])), own.cause or cause
    elif bound := re.fullmatch(r"Expected `\w+` ([<>]=?) (\S+?)(?:\.0)?", cause):
        cause = f"must be {_BOUNDS[bound[1]]} {bound[2]}"
    elif lacking := re.fullmatch(r"Object missing required field `(\w+)`", cause):
        field, cause = ".".join(filter(None, [field, lacking[1]])), "needs a value"
    elif number := re.match(r"Expected `(int|float)\b.*got", cause):
        cause = "needs a whole number" if number[1] == "int" else "needs a number"
    for jargon, plain in _JARGON.items():
        cause = cause.replace(jargon, plain)
    field, cause = field or name, cause.replace("`", "")
    return InputError(f"{field}: {cause}" if field else cause, field=field, cause=cause)
