"""Measures the device path against CMSIS-DSP, and the host against SciPy and LibEMG.

The peers are fetched into ~/.cache/myowrist. The RP2040's figures need the stock MicroPython image
that MYOWRIST_MICROPYTHON_UF2 names. docs/reference/performance.md gives the method.
"""

import argparse
import json
import sys
import warnings
from itertools import chain
from pathlib import Path

from benchmark import fetch
from benchmark.job import BenchError, load_recordings
from myowrist import MyowristError, MyowristWarning


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "data", nargs="?", type=Path, help="recordings of five classes; by default, synthetic ones"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "--all", action="store_true", help="also the default model, the firmware and the commands"
    )
    parser.add_argument(
        "--real",
        action="store_true",
        help="instead, the default model's cost and each model's accuracy, on the sets in DATA",
    )
    parser.add_argument("--chart", type=Path, help="with --real, draw that into this file")
    arguments = parser.parse_args()
    if arguments.real and not arguments.data:
        parser.error(
            "--real needs DATA, a folder of the sets that docs/reference/accuracy.md lists"
        )
    if arguments.chart and not arguments.real:
        parser.error("--chart needs --real")
    warnings.simplefilter("ignore", MyowristWarning)
    fetch.ensure_tools()
    from benchmark import figures

    if arguments.real:
        groups = [figures.on_real_recordings(arguments.data, arguments.chart)]
    else:
        groups = [figures.against_peers(load_recordings(arguments.data))]
    groups += [figures.the_rest()] if arguments.all else []
    found: dict[str, object] = {"signal": str(arguments.data or "synthetic")}
    for key, value in chain(*groups):
        found[key] = None if value is None else round(value, 2)
        print(f"{key:48} {found[key]}", file=sys.stderr if arguments.json else None, flush=True)
    if arguments.json:
        print(json.dumps(found))


if __name__ == "__main__":
    try:
        main()
    except (BenchError, MyowristError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
