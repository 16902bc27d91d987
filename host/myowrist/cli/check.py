"""`myowrist check`."""

import json
import shutil
import sys
import textwrap
from collections import Counter
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO, Unpack

from typer import Argument, Exit, Option

import myowrist
from myowrist.cli import options as o
from myowrist.cli.record import Play, played

if TYPE_CHECKING:
    from myowrist.link.check import Finding, Question

_MARGIN = " " * 22


def check(
    model: Annotated[
        Path | None, Argument(metavar="MODEL", help="The model that the board should hold.")
    ] = None,
    port: o.Port = "auto",
    control: o.ControlFile = None,
    as_json: Annotated[
        bool, Option("--json", help="Print a report without personal details, for a bug report.")
    ] = False,
    timeout: o.Timeout = 5.0,
    play: Play = None,
    **selection: Unpack[o.Selection],
) -> None:
    """Try a board, its sensors and its outputs, and say what works."""
    attended = sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()
    checkup = myowrist.check(
        model, port=port, control=control, play=played(play, selection), timeout=timeout,
        ask=_ask if attended else None,
        progress=partial(_show, sys.stderr if as_json else sys.stdout),
    )  # fmt: skip
    if as_json:
        print(json.dumps(checkup.report(), indent=1))
    else:
        tally = Counter(finding.verdict for finding in checkup.findings)
        print(f"\n{tally['passed']} passed, {tally['failed']} failed, {tally['skipped']} skipped.")
    raise Exit(int(not checkup.passed))


def _show(file: TextIO, finding: "Finding") -> None:
    from myowrist.link.live.terminal import shown

    verdict = "FAILED" if finding.verdict == "failed" else finding.verdict
    width = max(60, shutil.get_terminal_size((1000, 0)).columns)
    lines = [(f"{verdict:9}{finding.name:13}", finding.text)]
    lines += [(_MARGIN, f"Remedy: {finding.remedy}.")] * bool(finding.remedy)
    for start, text in lines:
        filled = textwrap.fill(shown(text), width, initial_indent=start, subsequent_indent=_MARGIN)
        print(filled, file=file, flush=True)


def _ask(question: "Question") -> bool:
    """Only a typed yes moves anything, or passes anything."""
    from myowrist.link.live.terminal import shown

    needs_yes = question.topic in ("sweep", "moved", "light")
    keys = "[y/n]" if needs_yes else "[Enter, or s to skip]"
    while True:
        print(f"> {shown(question.text)} {keys} ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        if not line or (answer := line.strip().lower()) in ("n", "no", "s", "skip"):
            return False
        if answer in ("y", "yes") or not (needs_yes or answer):
            return True
