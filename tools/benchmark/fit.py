"""Fits the weights of myowrist's cost estimates to measurements of many synthetic models."""

import dataclasses
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rp2040
from myowrist.control.settings import TICK
from myowrist.hardware import cost
from myowrist.hardware.cost.work import count_code, count_operations
from myowrist.learn import candidates, classify
from myowrist.learn.budget import Budget
from myowrist.learn.regress import fit_regressor
from myowrist.learn.train import train_model
from myowrist.pipeline.features import CLASSIC, TIME_DOMAIN
from myowrist.pipeline.image import build_image
from myowrist.pipeline.packing import pack
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording
from scipy.optimize import linprog

from benchmark import cortex, viper
from benchmark.job import BLOCK, JOB, BenchError, Job, job_on, load_recordings, make_job

MODELS, LARGE_MODELS = 63, 42  # the others have few features, and show what every model needs
SETS = [
    candidates.LEAN,
    candidates.SMALL,
    candidates.SINGLE,
    candidates.PAIRS,
    candidates.FULL,
    CLASSIC,
    candidates.QUICK,
    tuple(JOB["features"].split(",")),
]
KINDS = ("wearable", "mlp", "tree", "lda", "forest", "angle", "envelope")


class Case(NamedTuple):
    counts: Mapping[str, float]
    part: float  # what the counts are to explain
    whole: float  # the figure that it is a part of


def refit() -> None:
    """Rewrites cost.toml, and prints how far off a model is when it is left out of the fit."""
    if not (image := rp2040.stock_image()):
        raise BenchError("--fit needs the image that MYOWRIST_MICROPYTHON_UF2 names")
    board, tables = viper.Board(image), dict[str, list[Case]]()
    for number, job in enumerate(assorted_jobs(MODELS), 1):
        for name, case in _cases(job, board):
            tables.setdefault(name, []).append(case)
        print(f"Measured {number} of {MODELS}", file=sys.stderr, flush=True)
    for name, cases in tables.items():
        low, middle, high = np.quantile([_error(x, cases) for x in cases], [0, 0.5, 1])
        print(f"{name:20} from {low:+.1%} to {high:+.1%}, median {middle:+.1%}")
    tables["rp2040_firmware"] = list(_firmware_cases(board))
    text = "# Written by `tools/bench.py --fit`: the weight of each count of operations.py.\n"
    for name, cases in tables.items():
        lines = (f"{key} = {x:.4g}\n" for key, x in upper_fit(cases).items() if x > 1e-3)
        text += f"\n[{name}]\n{''.join(lines)}"
    Path(cost.__file__).with_name("weights.toml").write_text(text)


def upper_fit(cases: list[Case]) -> dict[str, float]:
    """Weights of 0 or more that fall short of no case, with the least relative excess."""
    counts = np.array([list(case.counts.values()) for case in cases], float)
    parts, wholes = np.array([(case.part, case.whole) for case in cases]).T
    weights = linprog((counts / wholes[:, None]).sum(axis=0), -counts, -parts).x
    return dict(zip(cases[0].counts, weights, strict=True))


def _error(case: Case, cases: list[Case]) -> float:
    weights = upper_fit([other for other in cases if other is not case])
    return (sum(weights[name] * x for name, x in case.counts.items()) - case.part) / case.whole


def assorted_jobs(count: int, seed: int = 0) -> Iterator[Job]:
    """Every kind of model, over a spread of channels, features, notches, windows and hops."""
    random, recordings = np.random.default_rng(seed), load_recordings(None)[:10]
    for number in range(count):
        turn, kind = number // len(KINDS), KINDS[number % len(KINDS)]
        channels = int(random.choice([1, 2, 3, 4, 4, 4, 4, 6]))
        names = [*SETS, tuple(random.choice(TIME_DOMAIN, 5))][random.integers(len(SETS) + 1)]
        names = names if channels <= 4 or len(names) < 11 else candidates.SINGLE
        hop = int(random.choice([25, 25, 50, 64, 100, 125]))
        settings = {
            "model": {"angle": ("lda", "mlp")[turn % 2], "wearable": "lda"}.get(kind, kind),
            # With `log`, an export runs the portable sums and features.
            "features": ["mav", *names, *["log"] * (number % 5 == 4)],
            "harmonics": int(random.choice([1, 1, 2, 4])),
            "window": int(random.choice([100, 128, 150])),
            "hop": hop,
            "hidden": [[8], [32], [64], [32, 16]][random.integers(4)],
            "activation": random.choice(["relu", "tanh"]).item(),
            "depth": int(random.integers(2, 10)),
            "trees": int(random.choice([4, 12, 24])),
        }
        if number >= LARGE_MODELS:
            few = random.choice(CLASSIC, turn % 3 + 1, replace=False).tolist()
            settings |= {"features": few, "hidden": [6], "depth": turn % 3 + 2, "trees": 3}
        takes = [_varied(take, channels, kind == "angle", random) for take in recordings]
        if kind == "envelope":
            job = _moving(list(map(_envelope, takes)), signal="envelope", hop=hop // 10)
        elif kind == "wearable":
            job = _moving(takes, **settings)
        else:
            fit = fit_regressor if kind == "angle" else classify.fit_classifier
            job = make_job(takes, settings, fit)
        yield job.lasting(max(1, 100 // job.model.hop))


def _moving(takes: list[Recording], **settings: Any) -> Job:
    """The default profile's model, during a movement: rejection does less at rest."""
    model = train_model(takes, load_profile(**settings), "label", 0, Budget(), scored=False)
    return job_on(model, [take for take in takes if take.meta["label"] != model.rest][:1])


def _envelope(take: Recording) -> Recording:
    """As a sensor that rectifies and averages would give it, at a tenth of the rate."""
    sizes = abs(take.samples - 2048).reshape(-1, 10, len(take.channels)).mean(axis=1)
    return dataclasses.replace(take, samples=np.rint(4 * sizes).clip(0, 4095), rate=100.0)


def _varied(take: Recording, channels: int, angle: bool, random: np.random.Generator) -> Recording:
    """With an effort that wanders, so that the classes overlap and trees grow."""
    rows = len(take.samples)
    signal = np.c_[take.samples, take.samples[::-1]][:, :channels] - 2048
    efforts = np.repeat(random.lognormal(0, 0.9, (rows // 300 + 1, channels)), 300, axis=0)[:rows]
    return dataclasses.replace(
        take,
        samples=np.rint(2048 + signal * efforts).clip(0, 4095),
        channels=tuple(f"ch{n + 1}" for n in range(channels)),
        angle=20 * np.log(efforts[:, 0]) if angle else None,
    )


def _cases(job: Job, board: viper.Board) -> Iterator[tuple[str, Case]]:
    pipeline, image = job.model.pipeline, build_image(job.model.pipeline)
    packing, size = pack(pipeline), cost.exported_size(pipeline)
    work, code = count_operations(pipeline, image, packing), count_code(pipeline, image, packing)
    present = {name: float(count > 0) for name, count in code.items()}
    buffers = size.memory + 2 * BLOCK * pipeline.channels
    for name, cpu in ("m0", cortex.M0), ("m4", cortex.M4):
        measured = cortex.measure(job, cpu)
        row = measured.instructions * pipeline.channels
        yield f"{name}_instructions", Case(work, row, row)
        yield f"{name}_code", Case(code, measured.flash - size.constants, measured.flash)
        yield f"{name}_stack", Case(present, measured.ram - buffers, measured.ram)
    tick = round(TICK * pipeline.rate)
    row = board.measure(job, tick).microseconds * pipeline.channels
    yield "rp2040_microseconds", Case(count_operations(pipeline, image, block=tick), row, row)


def _firmware_cases(board: viper.Board) -> Iterator[Case]:
    """The microseconds of each second that the whole firmware spends outside the chain."""
    for rate, channels in (1000, 4), (1000, 1), (500, 4):
        takes = [
            dataclasses.replace(x, samples=x.samples[:, :channels], channels=x.channels[:channels])
            for x in load_recordings(None)[:10]
        ]
        job = _moving(takes, features=candidates.LEAN, rate=rate, window="100ms", hop="50ms")
        chain = board.measure(job.lasting(2), round(TICK * rate)).microseconds * rate * channels
        whole = 1e6 * board.load(job)
        yield Case({"second": 1, "row": rate, "sample": rate * channels}, whole - chain, whole)
