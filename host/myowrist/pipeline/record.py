"""The base of everything that a model file holds."""

from typing import Annotated

import msgspec

from myowrist.errors import InputError

Int16 = Annotated[int, msgspec.Meta(ge=-32768, le=32767)]
Int32 = Annotated[int, msgspec.Meta(ge=-(2**31), le=2**31 - 1)]


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Each checks itself as it is made, because the device checks no bounds."""


def require(condition: object, problem: str) -> None:
    if not condition:
        raise InputError(problem)


def require_range(name: str, value: float, low: float, high: float) -> None:
    require(low <= value <= high, f"{name} is {value}, and must be from {low} to {high}")
