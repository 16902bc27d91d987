"""The `myowrist` command. Results go to standard output, and all else to standard error."""

import os
import re
import sys
import warnings
from collections import Counter
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from myowrist import __version__
from myowrist.cli import calibrate, demo, device, flash, inspect, learn, monitor, record, tables
from myowrist.cli.check import check
from myowrist.cli.cross_validate import cross_validate
from myowrist.cli.options import with_selection
from myowrist.cli.studio import studio
from myowrist.cli.study import study
from myowrist.errors import REMEDIES, LinkError, MyowristError, MyowristWarning

COMMANDS = (
    studio,
    demo.demo,
    inspect.inspect,
    tables.features,
    learn.train,
    learn.evaluate,
    cross_validate,
    tables.predict,
    calibrate.calibrate,
    device.export,
    device.simulate,
    device.hil,
    flash.flash,
    check,
    record.record,
    monitor.monitor,
    study,
)
MOST_WARNINGS, MOST_ALIKE = 20, 5
CLOSED_PIPE = 141  # what a shell reports of any program that SIGPIPE ends


class _Commands(TyperGroup):
    """Typer ends with 1 after a closed pipe, which a script would take for a mismatch."""

    def invoke(self, ctx: Any) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                _flush()
        except BrokenPipeError:
            raise typer.Exit(CLOSED_PIPE) from None


def _flush() -> None:
    """Output that cannot be written is dropped, or Python would try again as it exits."""
    failure = None
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            failure = error
    if failure:
        raise failure


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in COMMANDS:
    app.command()(with_selection(command))


def _version(asked: bool) -> None:
    if asked:
        print(f"myowrist {__version__}")
        raise typer.Exit


@app.callback()
def myowrist(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Turn forearm EMG into a wrist controller. What the host scores is what the wrist runs."""


def main(arguments: list[str] | None = None) -> None:
    """Exits with 0, 1 after a mismatch or a failed check, or 2 after bad input or a lost device."""
    said: set[str] = set()
    shown: Counter[str] = Counter()

    def show(message: Any, category: type[Warning], *where: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            # What is said of every file must not crowd out the rest.
            gist = re.sub(r"^.*?: |[\d.]+|\([^()]*\)|'[^']*'", "", str(message))
            if shown[gist] < MOST_ALIKE and shown.total() < MOST_WARNINGS:
                shown[gist] += 1
                print(f"warning: {message}", file=sys.stderr)

    for name in "stdout", "stderr":
        if getattr(sys, name) is None:  # closed by the caller; warnings must not join the results
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", MyowristWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        try:
            app(arguments, prog_name="myowrist")
        except (MyowristError, OSError) as error:
            problem = str(error)
            if isinstance(error, OSError) and error.filename:
                problem = f"{error.filename}: {error.strerror}"
            print(f"error: {problem}", file=sys.stderr)
            if isinstance(error, LinkError):
                print(f"note: {REMEDIES}", file=sys.stderr)
            sys.exit(2)
        finally:
            if more := len(said) - shown.total():
                print(f"warning: and {more} more warnings", file=sys.stderr)
