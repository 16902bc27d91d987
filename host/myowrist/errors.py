"""What myowrist raises and warns with. Each message names the cause and the remedy."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

REMEDIES = "see docs/troubleshooting.md for symptoms and remedies"


class MyowristError(Exception):
    """Something that the user can put right. The command line prints it and exits with 2.

    The message is for a terminal, and may name flags. For any other front end, `field` names the
    setting at fault, and `cause` says what is wrong in plain words. Either may be empty.
    """

    def __init__(self, *args: object, field: str = "", cause: str = "") -> None:
        super().__init__(*args)
        self.field, self.cause = field, cause


class InputError(MyowristError, ValueError):
    """A file, a flag or an argument cannot be used."""


class LinkError(MyowristError):
    """A device cannot be reached, or its answers cannot be trusted."""


class MyowristWarning(UserWarning):
    """The work went on, but the user should know this."""


def how_to_install(extra: str) -> str:
    return f'needs myowrist[{extra}]: in the project\'s folder, run pip install ".[{extra}]"'


def require(condition: object, problem: str, *, field: str = "", cause: str = "") -> None:
    if not condition:
        raise InputError(problem, field=field, cause=cause)


def require_range(name: str, value: float, low: float, high: float) -> None:
    """A `name` that is a --flag or a `key` is also the error's field."""
    rule, field = f"must be from {low} to {high}", name.strip("-`")
    if not low <= value <= high:
        named = {"field": field, "cause": rule} if field != name else {}
        raise InputError(f"{name} is {value}, and {rule}", **named)


def warn(message: str) -> None:
    warnings.warn(message, MyowristWarning, stacklevel=3)


@contextmanager
def interruptible() -> Iterator[None]:
    """As `warnings.catch_warnings`, and Ctrl-C ends a net's fit.

    scikit-learn would only warn of it, and hand back the half-trained net.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Training interrupted")
        try:
            yield
        except UserWarning as warning:
            if isinstance(warning.__context__, KeyboardInterrupt):
                raise KeyboardInterrupt from None
            raise
