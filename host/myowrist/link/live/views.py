"""Shows a monitor's readings as a dashboard, plain lines or JSON, and in a plot."""

import json
import os
import select
import stat
import sys
import time
from contextlib import ExitStack
from dataclasses import asdict
from typing import TYPE_CHECKING

from rich.console import Console
from rich.live import Live

from myowrist.link.live import terminal
from myowrist.link.live.readings import Monitor

if TYPE_CHECKING:
    from myowrist.link.live.plot import Plot

PAUSE = 0.04  # seconds after each drawing; readings that queued behind it are not drawn
PIPE_WAIT = 0.1  # seconds


def show(monitor: Monitor, as_json: bool, plot: "Plot | None") -> None:
    """Until the readings end, or the plot is closed."""
    with ExitStack() as stack:
        console, live = Console(), None
        if console.is_interactive and not as_json:
            live = stack.enter_context(Live(console=console, auto_refresh=False))
        drawn, said = 0.0, None
        for reading in monitor:
            if as_json:
                _print(json.dumps(asdict(reading)))
            elif not live:  # a line each second, and one at each change of decision or reason
                gist = (int(reading.time), reading.decision, reading.stop, reading.reason)
                if gist != said and _print(terminal.line(reading)):
                    said = gist
            if time.monotonic() - drawn >= PAUSE:
                if live:
                    live.update(terminal.dashboard(monitor, reading), refresh=True)
                if plot and not plot.draw(monitor, reading):
                    return
                drawn = time.monotonic()


def _print(line: str) -> bool:
    """A pipe would hold many seconds of lines for a slow reader, so it gets one at a time."""
    deadline = time.monotonic() + PIPE_WAIT
    while _unread():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.005)
    print(line, flush=True)
    return True


def _unread() -> bool:
    """Whether standard output is a pipe whose reader has yet to take what was written."""
    if sys.platform == "win32":
        return False
    import fcntl
    import termios

    try:
        pipe = sys.stdout.fileno()
        if not stat.S_ISFIFO(os.fstat(pipe).st_mode):
            return False
        closed = select.poll()
        closed.register(pipe, 0)
        return not closed.poll(0) and any(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)))
    except OSError:
        return False
