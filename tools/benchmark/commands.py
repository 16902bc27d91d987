"""Times the `myowrist` command as a user runs it: --help, and `predict` on long recordings."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmark.job import BenchError, Job

MINUTE = 60_000  # rows at 1 kHz
# A child starts with its parent's peak memory, so a small Python in between starts the command.
LAUNCHER = """import os, subprocess, sys
child = subprocess.Popen(sys.argv[2:], stdout=open(sys.argv[1], "wb"), stderr=subprocess.DEVNULL)
_, status, used = os.wait4(child.pid, 0)
print(status, used.ru_utime + used.ru_stime, used.ru_maxrss)"""


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of resident memory


def help_run() -> Run:
    return min((_run(Path(os.devnull), "--help") for _ in range(7)), key=lambda run: run.seconds)


def predict_run(job: Job, minutes: int, turns: int = 3) -> Run:
    """The quickest turn on a CSV of an index and four channels, for a model at 1 kHz."""
    with tempfile.TemporaryDirectory() as scratch:
        model, data, out = (Path(scratch, name) for name in ("model.json", "in.csv", "out.csv"))
        job.model.save(model)
        _write_csv(data, job, minutes)
        runs = [_run(out, "predict", model, data, "--rate", "1000") for _ in range(turns)]
        with out.open() as lines:
            if sum(1 for _ in lines) - 1 != job.model.pipeline.windows_in(minutes * MINUTE):
                raise BenchError("`predict` did not give a row for each window")
    return min(runs, key=lambda run: run.seconds)


def _write_csv(path: Path, job: Job, minutes: int) -> None:
    minute = np.resize(job.counts, (MINUTE, job.counts.shape[1]))
    columns = dict(zip(job.model.channels, np.ascontiguousarray(minute.T), strict=True))
    with path.open("wb") as file:
        for number in range(minutes):
            table = pa.table({"index": np.arange(MINUTE) + number * MINUTE} | columns)
            csv.write_csv(table, file, csv.WriteOptions(include_header=not number))


def _run(out: Path, *arguments: str | Path) -> Run:
    command = [sys.executable, "-S", "-c", LAUNCHER, out, sys.executable, "-m", "myowrist"]
    start = time.perf_counter()
    done = subprocess.run([*command, *arguments], capture_output=True, text=True, check=True)  # type: ignore[list-item]
    seconds = time.perf_counter() - start
    status, cpu, peak = done.stdout.split()
    if int(status):
        raise BenchError(f"`myowrist {arguments[0]}` failed")
    return Run(seconds, float(cpu), int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6)
