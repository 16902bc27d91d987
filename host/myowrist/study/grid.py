"""Runs cells through joblib, here or on a Dask cluster, and keeps each as it ends."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import joblib
import sklearn
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_limits

from myowrist.errors import InputError, interruptible
from myowrist.study.cache import Cache

# A function of this package and its arguments. It must be pure, and return what JSON can hold.
Cell = tuple[Any, ...]
CONNECT_SECONDS = 10


def _key(cell: Cell) -> str:
    function, *arguments = cell
    inputs = [getattr(argument, "digest", argument) for argument in arguments]
    return joblib.hash([function.__module__, function.__name__, inputs])


def _work(key: str, function: Callable[..., Any], *arguments: Any) -> tuple[str, Any]:
    with sklearn.config_context(skip_parameter_validation=True), interruptible():
        # Iterations are limited on purpose, and a few trials of many classes are no regression.
        warnings.simplefilter("ignore", ConvergenceWarning)
        warnings.filterwarnings("ignore", "The number of unique classes")
        return key, function(*arguments)


class Grid:
    def __init__(self, cache: Cache, progress: bool) -> None:
        self._cache, self._progress = cache, progress

    def run(self, title: str, cells: Sequence[Cell]) -> list[Any]:
        """Each cell's result, in order."""
        keys, done = [_key(cell) for cell in cells], self._cache.results
        waiting = {key: cell for key, cell in zip(keys, cells, strict=True) if key not in done}
        with self._bar(title, len(keys), len(keys) - len(waiting)) as advance:
            tasks = (joblib.delayed(_work)(key, *cell) for key, cell in waiting.items())
            pool = joblib.Parallel(return_as="generator_unordered", max_nbytes=None)
            for key, result in pool(tasks) if waiting else ():
                self._cache.add(key, result)
                advance()
        return [done[key] for key in keys]

    @contextmanager
    def _bar(self, title: str, total: int, done: int) -> Iterator[Callable[[], None]]:
        """A live bar on a terminal; in a log, a line at each tenth."""
        console = Console(stderr=True)
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        live = self._progress and console.is_terminal
        with Progress(*columns, console=console, disable=not live, redirect_stdout=False) as bar:
            task = bar.add_task(title, total=total, completed=done)

            def advance(step: int = 1) -> None:
                nonlocal done
                done += step
                bar.advance(task, step)
                tenths = 10 * done // max(total, 1)
                if self._progress and not live and (not step or tenths > 10 * (done - 1) // total):
                    print(f"{title} [{'#' * tenths:<10}] {done}/{total}", file=sys.stderr)

            advance(0)
            yield advance


@contextmanager
def workers(jobs: int | None, scheduler: str | None) -> Iterator[None]:
    """Sends joblib's work to `jobs` processes, or to a cluster. Each cell has one thread."""
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1))
        if scheduler is None:
            config = joblib.parallel_config("loky", n_jobs=jobs or -1, inner_max_num_threads=1)
        else:
            client = stack.enter_context(_client(scheduler))
            config = joblib.parallel_config(_backend(client), n_jobs=-1)
        stack.enter_context(config)
        yield


def _backend(client: Any) -> Any:
    from joblib._dask import DaskDistributedBackend

    class Remote(DaskDistributedBackend):
        def effective_n_jobs(self, n_jobs: int) -> int:
            # Told of a cluster with one thread, joblib would quietly do the work here instead.
            return max(2, super().effective_n_jobs(n_jobs))

    return Remote(client=client)


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'myowrist[dask]'") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers: {error}") from None
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        client.run(_work, "", int)  # fails on a worker that lacks this package
    except Exception as error:
        client.close()
        raise InputError(
            f"--scheduler {address}: needs a worker, and this myowrist on each of them: {error}"
        ) from None
    return client
