"""Runs a slow function in a process of its own: it can be stopped, and the page stays live."""

import multiprocessing
import signal
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from myowrist.errors import InputError, MyowristWarning, warn
from myowrist.studio.session import Session
from myowrist.studio.wording import Problem, problem


def in_worker(session: Session, function: Callable[..., Any], *arguments: Any) -> Any:
    """Calls `function(progress, *arguments)`, and passes on its progress, warnings and errors."""
    context = multiprocessing.get_context("spawn")  # a fork would copy the other threads' locks
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(theirs, function, arguments), daemon=True)
    with ours:
        with theirs:
            process.start()
        session.on_stop(process.terminate)
        try:
            while True:
                match ours.recv():
                    case "progress", share, text:
                        session.progress(text, share)
                    case "warning", text:
                        warn(text)
                    case "error", Problem(text, field, detail):
                        raise InputError(detail or text, field=field, cause=text)
                    case "result", result:
                        return result
        except EOFError:
            raise InputError("stopped before it had finished; nothing was changed") from None
        finally:
            process.terminate()
            process.join()


def _work(pipe: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the studio, which ends this
    warnings.simplefilter("always", MyowristWarning)
    warnings.showwarning = lambda message, *_, **__: pipe.send(("warning", str(message)))
    try:
        result = function(lambda share, text: pipe.send(("progress", share, text)), *arguments)
    except Exception as error:
        pipe.send(("error", problem(error)))
    else:
        pipe.send(("result", result))
