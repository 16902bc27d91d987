"""Fits the weights of the cost estimates to real builds of many synthetic models, in emulators.

It rewrites the targets' columns of hardware/cost/weights.toml. The RP2040 needs the stock
MicroPython image that MYOWRIST_MICROPYTHON_UF2 names.
"""

import argparse
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import avr
import avr_board
import numpy as np
import rp2040
from benchmark import cortex, viper
from benchmark.assortment import assorted_jobs, usual_jobs
from benchmark.job import BenchError, Job
from msgspec.structs import replace
from myowrist import InputError, MyowristWarning, export_model
from myowrist.export.arduino import SKETCH
from myowrist.hardware.boards import TICK
from myowrist.hardware.cost.avr import CLOCK, Bills, estimate
from myowrist.hardware.cost.targets import cortex_bills, micropython_bills
from myowrist.hardware.cost.weights import TABLE, Bill, load_weights
from scipy.optimize import linprog

HEAD = """# Written by tools/fit_cost.py: the weight of each count of work.py on each target.
# Time is in instructions on the m0 and the m4, cycles on the avr, and microseconds on the rp2040.
"""
# The weighed part of each estimate is raised by this share, for models unlike those of the fit.
MARGINS = {"time": 0.03, "flash": 0.05, "ram": 0.06}
# The only counts that a few models can tell apart, and so all that --quick may raise.
BASICS = (
    "firmware", "chain", "own_chain", "baselines", "drives", "phases",
    "second", "adc_sample", "window", "state", "distance",
)  # fmt: skip
MOTOR = "[motor]\npins = [5, 6]\nswitches = [2, 4]\n[second]"  # a control file


class Case(NamedTuple):
    bill: Bill
    measured: float


def on_a_cortex(core: str, jobs: Iterable[Job]) -> Iterator[Case]:
    for job in jobs:
        pipeline = job.model.pipeline
        real = cortex.measure(job, {"m0": cortex.M0, "m4": cortex.M4}[core])
        figures = real.flash, real.ram, real.instructions * pipeline.channels
        yield from map(Case, cortex_bills(pipeline, core), figures)


def on_an_rp2040(jobs: Iterable[Job]) -> Iterator[Case]:
    if not (image := rp2040.stock_image()):
        raise BenchError("the rp2040 needs the image that MYOWRIST_MICROPYTHON_UF2 names")
    board, wearable = viper.Board(image), []
    for job in jobs:
        pipeline = job.model.pipeline
        heap, chain, _ = micropython_bills(pipeline)
        real = board.measure(job, round(TICK * pipeline.rate))
        yield Case(heap, real.heap)
        yield Case(chain, real.microseconds * pipeline.rate * pipeline.channels)
        if job.model.baselines and pipeline.channels <= 4 and pipeline.filters:
            wearable.append(job)
    # The whole firmware is slow to emulate. It comes last, as its modules stay in the heap.
    smallest_first = sorted(wearable, key=lambda job: -len(job.model.pipeline.features))
    each_width = {len(job.model.channels): job for job in smallest_first}
    for job in *each_width.values(), _at_rate(each_width[4], 500):
        yield Case(micropython_bills(job.model.pipeline)[2], 1e6 * board.load(job))


def on_an_avr(jobs: Iterable[Job]) -> Iterator[Case]:
    with tempfile.TemporaryDirectory() as work:
        for rate, channels, board in (512, 4, "nano"), (250, 8, "mega"):
            folder = Path(work, f"recorder-{channels}")
            export_model(None, folder, target="arduino", board=board, rate=rate, channels=channels)
            real = avr.measure_firmware(avr_board.build(folder / SKETCH, board, Path(work)))
            yield from _avr_cases(estimate(rate, channels, None, mega=board == "mega").bills, real)
        (motor := Path(work, "motor.toml")).write_text(MOTOR)
        for number, job in enumerate(jobs):
            control = motor if number % 6 == 2 and job.model.classes else None
            yield from _on_the_first_avr_that_fits(job, control, Path(work))


def _on_the_first_avr_that_fits(job: Job, control: Path | None, work: Path) -> Iterator[Case]:
    """The work for each row is the same at any rate, so a heavy model runs at a lower one."""
    for rate in job.model.rate * np.array([1, 0.5, 0.25, 0.125]):
        model = _at_rate(job, float(rate)).model
        given = rate, len(model.channels), model.pipeline, model.classes, bool(model.baselines)
        needs = partial(estimate, *given, drives=bool(control))
        small = needs()
        board = "nano" if small.ram < 2000 and small.flash < 30000 else "mega"
        if small.load > 0.8:
            continue
        try:
            folder = export_model(
                model, work / model.hash, target="arduino", board=board, bits=12, control=control
            )
        except InputError:
            return
        real = avr.measure_firmware(avr_board.build(folder / SKETCH, board, work), job.counts >> 2)
        if not real.lost:  # a chain that starts again does less work
            yield from _avr_cases(needs(mega=board == "mega").bills, real)
            return


def _avr_cases(bills: Bills, real: avr.Measured) -> Iterator[Case]:
    yield Case(bills.flash, real.flash)
    yield Case(bills.ram, real.ram)
    yield Case(bills.alone, real.load * CLOCK)
    yield Case(bills.longest, real.longest * CLOCK)
    if not real.dropped:
        yield Case(bills.streaming, real.streaming_load * CLOCK)


def _at_rate(job: Job, rate: float) -> Job:
    return Job(replace(job.model, pipeline=replace(job.model.pipeline, rate=rate)), job.counts)


TARGETS: dict[str, Callable[[Iterable[Job]], Iterator[Case]]] = {
    "m0": partial(on_a_cortex, "m0"),
    "m4": partial(on_a_cortex, "m4"),
    "avr": on_an_avr,
    "rp2040": on_an_rp2040,
}


def upper_fit(cases: list[Case], names: list[str]) -> dict[str, float]:
    """The least rise in these weights that lifts every estimate over its case, by the margin."""
    counts = np.array([[x.bill.counts.get(name, 0) / x.measured for name in names] for x in cases])
    margin = MARGINS[cases[0].bill.resource]
    wanted = np.array(
        [1 + margin - (x.bill.estimate + margin * x.bill.known) / x.measured for x in cases]
    )
    scales = counts.max(axis=0).clip(1e-12)  # the counts span nine orders of magnitude
    weights = linprog((counts / scales).sum(axis=0), -counts / scales, -wanted).x / scales
    return dict(zip(names, weights, strict=True))


def refit(target: str, cases: list[Case], quick: bool) -> None:
    for resource, rows in load_weights().items():
        own = [case for case in cases if case.bill.resource == resource]
        names = sorted({name for x in own for name, count in x.bill.counts.items() if count})
        if quick:
            names = [name for name in names if name in BASICS]
        else:
            for row in rows.values():
                row.pop(target, None)
        for name, rise in (upper_fit(own, names) if own else {}).items():
            row = rows.setdefault(name, {})
            if rise > 1e-3:
                row[target] = round(row.get(target, 0) + rise, 3)


def save_weights() -> None:
    lines = [HEAD.rstrip()]
    for resource, rows in load_weights().items():
        lines.append(f"\n[{resource}]")
        for name, row in sorted(rows.items()):
            cells = ", ".join(f"{each} = {row[each]:.4g}" for each in TARGETS if each in row)
            lines.append(f"{name} = {{{cells}}}")
    TABLE.write_text("\n".join(lines) + "\n")


def print_errors(target: str, cases: list[Case]) -> None:
    for resource in MARGINS:
        errors = [x.bill.estimate / x.measured - 1 for x in cases if x.bill.resource == resource]
        if errors:
            low, middle, high = np.quantile(errors, [0, 0.5, 1])
            print(f"{target:7}{resource:6} from {low:+.1%} to {high:+.1%}, median {middle:+.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; by default all")
    how = parser.add_mutually_exclusive_group()
    how.add_argument(
        "--quick", action="store_true", help="after the firmware grew, with no new count"
    )
    how.add_argument("--check", action="store_true", help="only print the errors on other models")
    arguments = parser.parse_args()
    if unknown := set(arguments.targets) - set(TARGETS):
        parser.error(f"there is no target {min(unknown)}")
    warnings.simplefilter("ignore", MyowristWarning)
    if arguments.quick:
        jobs = list(usual_jobs())
    else:
        jobs = list(assorted_jobs(seed=1))[8::2] if arguments.check else list(assorted_jobs())
    for target in arguments.targets or TARGETS:
        cases = list(TARGETS[target](jobs))
        if not arguments.check:
            refit(target, cases, arguments.quick)
            save_weights()
        print_errors(target, cases)


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"error: {error}")
