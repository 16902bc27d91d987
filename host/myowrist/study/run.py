"""Runs a study from DATA to its result, report and CSV files."""

import hashlib
from importlib import import_module
from pathlib import Path
from typing import Any, Unpack, cast

from myowrist.errors import require, require_range
from myowrist.files import StrPath, check_replaceable
from myowrist.recordings import Selection, fingerprint
from myowrist.recordings.memory import with_angles
from myowrist.study.cache import Cache, default_folder
from myowrist.study.catalogue import PAPERS
from myowrist.study.csv_files import check_csv, write_csv
from myowrist.study.data import Data, load
from myowrist.study.grid import Grid, workers
from myowrist.study.results import Result
from myowrist.study.session import Session

VERSION = 1  # of the result


def run_study(
    name: str,
    data: Any,
    *,
    report: StrPath | None = None,
    csv: StrPath | None = None,
    full: bool = False,
    seed: int = 0,
    mains: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: StrPath | bool = True,
    progress: bool = False,
    **selection: Unpack[Selection],
) -> dict[str, Any]:
    """Runs a paper's experiment, and returns what `myowrist study --json` prints.

    `name` is wrist-tree, wrist-positions, angle-features, wavelets or burg. `data` is whatever
    `train` takes. `report` and `csv` name files to write, and `full` runs the paper's whole grid on
    all the data. The work goes to `jobs` processes (by default one a core), or to the Dask
    `scheduler` at that address. Finished cells are kept in the user's cache folder, in the folder
    `cache`, or with False nowhere.
    `progress` draws a bar on standard error. docs/reference/studies.md explains the result.
    """
    require(name in PAPERS, f"there is no study {name!r}; choose from {', '.join(PAPERS)}")
    require_range("the seed", seed, 0, 2**32 - 1)
    require(jobs is None or 1 <= jobs <= 1024, f"--jobs is {jobs}, and must be from 1 to 1024")
    require(scheduler != "", "--scheduler is empty; give an address such as tcp://127.0.0.1:8786")
    require(mains in (None, 0, 50, 60), f"--mains is {mains}; choose 50, 60, or 0 for no notch")
    if report is not None:
        check_replaceable(report, "report")
    if csv is not None:
        check_csv(csv, name)
        same = report is not None and Path(report).resolve() == Path(csv).resolve()
        require(not same, f"{csv}: cannot be both the report and the CSV")
    loaded = load(with_angles(data) if name == "angle-features" else data, selection)
    run = Session(name, loaded, Grid(_cache(cache, name, loaded), progress), full, seed, mains)
    with workers(jobs, scheduler):
        import_module(f"myowrist.study.papers.{name.replace('-', '_')}").study(run)
    result = _result(run)
    if csv is not None:
        write_csv(csv, result)
    if report is not None:
        from myowrist.study.report.page import write_report

        write_report(report, result, run.plotted)
    return cast(dict[str, Any], result)


def _cache(cache: StrPath | bool, name: str, data: Data) -> Cache:
    folder = (default_folder() if cache else None) if isinstance(cache, bool) else Path(cache)
    content = hashlib.sha256("".join(map(fingerprint, data.recordings)).encode())
    return Cache(folder, f"{name}-{content.hexdigest()[:12]}")


def _result(run: Session) -> Result:
    thinned = [f"Thinned to {'; '.join(run.cuts)}. --full lifts these limits."] if run.cuts else []
    return {
        "version": VERSION,
        "study": run.name,
        "paper": PAPERS[run.name].title,
        "paper_data": "same" if run.same_data else "other",
        "data": {
            "path": run.data.name,
            "people": run.people,
            "trials": run.trials,
            "channels": list(run.data.channels),
            "classes": run.classes,
        },
        "full": run.full,
        "seed": run.seed,
        "protocols": run.protocols,
        "rows": run.rows,
        "tables": run.tables,
        "train": run.advice,
        "notes": run.notes + thinned,
    }
