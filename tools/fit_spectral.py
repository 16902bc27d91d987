"""Refits hardware/spectral_cost.toml: `python tools/fit_spectral.py`. It takes some minutes.

It measures one-channel models with and without each spectral feature, on every emulator. The
weights explain the part of the difference that the general estimates do not. The RP2040 needs the
image that MYOWRIST_MICROPYTHON_UF2 names.
"""

import dataclasses
import sys
import tempfile
import warnings
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import avr
import avr_board
import rp2040
from benchmark import cortex, viper
from benchmark.fit import Case, upper_fit
from benchmark.job import BLOCK, Job, load_recordings, make_job
from myowrist import InputError, MyowristWarning, export_model
from myowrist.hardware import cost
from myowrist.hardware.cost import avr as avr_cost
from myowrist.hardware.cost import spectral_cost
from myowrist.recordings import Recording

RATE, WINDOW, BATCH = 512, 100, 8
MODULES = ("analyser", "correlator", "fit")  # "analyser" stands for the filter bank's module too
# The small mixtures show which code the features share, on an AVR that cannot run the large one.
SETS = {
    100: "db2_1 mnf yw2 db4 db4_6 mdf yw ar2 reflection5 ar yw2,ar2 yw2,ar2,mdf,db2_1 "
    "reflection,yw,mnf,mdf,db2,db4_6",
    25: "db2 mnf,mdf,db2 yw6,db4 ar4,db2 reflection",
}
Figures = dict[str, tuple[float, float]]  # for each table: what was measured, and its estimate


@cache
def _recordings() -> list[Recording]:
    takes = load_recordings(None)[:10]
    return [
        dataclasses.replace(x, samples=x.samples[:, :1], channels=x.channels[:1]) for x in takes
    ]


def _job(names: list[str], hop: int) -> Job:
    """`log` keeps an export on the portable C, which a spectral feature needs too."""
    settings = {"features": ["log", *names], "model": "tree", "depth": 1, "harmonics": 1}
    job = make_job(_recordings(), settings | {"rate": RATE, "window": WINDOW, "hop": hop})
    return job.lasting(WINDOW // hop)


def _figures(job: Job, board: viper.Board, work: Path) -> Figures:
    pipeline, found = job.model.pipeline, Figures()
    for core, cpu in ("m0", cortex.M0), ("m4", cortex.M4):
        real, guess = cortex.measure(job, cpu), cost.cortex_cost(pipeline, core)
        instructions = guess.load * cost.CORTEX_HERTZ[core] / cost.CYCLES_PER_INSTRUCTION / RATE
        found[f"{core}_instructions"] = real.instructions, instructions
        found[f"{core}_code"] = real.flash, guess.flash
        found[f"{core}_stack"] = real.ram, guess.ram
    timed = board.measure(job, BLOCK)
    found["rp2040_microseconds"] = timed.microseconds, cost.chain_microseconds(pipeline)
    found["rp2040_heap"] = timed.heap, cost.micropython_cost(pipeline).ram
    return found | _on_a_mega(job, work)


def _on_a_mega(job: Job, work: Path) -> Figures:
    """Empty for a model that the export refuses, as too slow for an AVR."""
    try:
        folder = export_model(job.model, work / job.model.hash, target="arduino", board="mega")
    except InputError:
        return {}
    real = avr.measure_firmware(avr_board.build(folder / "wrist/wrist.ino", "mega", work))
    if real.lost:  # the estimate sizes its buffer, and a chain that restarts does less work
        sys.exit("the Arduino lost rows; raise [avr_cycles] in spectral_cost.toml, and run again")
    guess = cost.avr_cost(job.model.pipeline, job.model.classes)
    return {
        "avr_cycles": (real.cycles, guess.load * avr_cost.CLOCK / RATE),
        "avr_code": (real.flash, guess.flash),
        "avr_stack": (real.ram, guess.ram),
    }


def _counts(job: Job, table: str) -> dict[str, float]:
    pipeline = job.model.pipeline
    if table.endswith(("code", "stack", "heap")):
        return spectral_cost.count_code(pipeline)
    window = spectral_cost.count_for_a_window(pipeline)
    row = spectral_cost.count_for_a_row(pipeline, BATCH if table == "avr_cycles" else BLOCK)
    return row | {name: count / pipeline.hop for name, count in window.items()}


def _cases(board: viper.Board, work: Path) -> Iterator[tuple[str, Case]]:
    unloaded = set(MODULES)
    for hop, sets in SETS.items():
        plain = _figures(_job([], hop), board, work)
        for names in sets.split():
            print(f"Measuring {names} at a hop of {hop}", file=sys.stderr, flush=True)
            job = _job(names.split(","), hop)
            for table, (real, guess) in _figures(job, board, work).items():
                counts = _counts(job, table)
                general = guess - spectral_cost.weigh(table, counts) - plain[table][1]
                if table == "rp2040_heap":  # a module takes its heap only when it is first loaded
                    counts = {name: counts[name] * (name in unloaded) for name in MODULES}
                    unloaded -= {name for name in MODULES if counts[name]}
                    if not any(counts.values()):
                        continue
                yield table, Case(counts, real - plain[table][0] - general, real)


def main() -> None:
    if not (image := rp2040.stock_image()):
        sys.exit(__doc__)
    warnings.simplefilter("ignore", MyowristWarning)
    tables = dict[str, list[Case]]()
    with tempfile.TemporaryDirectory() as work:
        for table, case in _cases(viper.Board(image), Path(work)):
            tables.setdefault(table, []).append(case)
    text = "# Written by tools/fit_spectral.py: the weight of each count of spectral_cost.py.\n"
    for table, cases in tables.items():
        weights = upper_fit(cases)
        excess = max(
            (sum(weights[name] * x for name, x in case.counts.items()) - case.part) / case.whole
            for case in cases
        )
        print(f"{table:20} at most {excess:.0%} too high")
        lines = (f"{name} = {x:.4g}\n" for name, x in weights.items() if x > 1e-3)
        text += f"\n[{table}]\n{''.join(lines)}"
    Path(spectral_cost.__file__).with_suffix(".toml").write_text(text)


if __name__ == "__main__":
    main()
