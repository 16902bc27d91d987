"""The device's peer: the same job with CMSIS-DSP and emlearn's float MLP."""

import tempfile
from pathlib import Path

import jinja2
import numpy as np
from myowrist import contract as c
from myowrist.export.targets import export_model
from myowrist.pipeline.stream import Stream
from numpy.typing import NDArray
from scipy import signal

from benchmark import cortex
from benchmark.job import BenchError, Job

GLUE = cortex.HERE / "peer"
SOURCES = {
    "f32": "biquad_cascade_df2T_f32 biquad_cascade_df2T_init_f32",
    "q15": "biquad_cascade_df1_fast_q15 biquad_cascade_df1_init_q15",
}
# The library's unrolled loops are on, as in its own build. The rest concerns warnings alone.
FLAGS = ["-DARM_MATH_LOOPUNROLL", "-w"]
ZOOM = {"f32": 1, "q15": 2}  # our samples have 14 bits, and q15 has room for more
# How far the typical window's amplitudes and counts may lie from ours. At rest, steps are a few
# units, so rounding moves the counts. q15's truncation, which the high-pass amplifies, is its own.
TOLERANCES = {"f32": (0.01, 0.15), "q15": (0.1, 0.25)}
AGREEMENT = 0.85  # on the class, in the half of the windows where ours is most confident


def measure(job: Job, cpu: str, kind: str, library: Path) -> cortex.Measured:
    """`kind` is f32 or q15. The peer's features and classes must be close to ours."""
    names = SOURCES[kind].split() + [f"{x}_{kind}" for x in ("abs", "sub", "mean", "power", "copy")]
    sources = [next(library.glob(f"Source/*/arm_{name}.c")) for name in names]
    with tempfile.TemporaryDirectory() as scratch:
        folder = export_model(job.model, Path(scratch, "export"), target="c")
        (folder / "job.h").write_text(header(job, kind))
        includes = [folder, GLUE, library / "Include", library / "PrivateInclude"]
        chip = cortex.build(cpu, [GLUE / "peer.c", *sources], includes, FLAGS)

    def window() -> list[float]:
        decision = np.frombuffer(chip.read("decision"), "<i4")
        return [*decision, *np.frombuffer(chip.read("features"), "<f4")]

    measured, windows = cortex.run(chip, job, window)
    check(job, kind, np.array(windows))
    return measured


def check(job: Job, kind: str, windows: NDArray[np.float64]) -> None:
    """Each row holds a window's class, then natural logarithms of amplitudes, and counts."""
    ours, logs = Stream(job.model.pipeline).run(job.counts), _logarithmic(job)
    expected = np.where(logs, 2 ** (logs * ours.features / c.ONE_LOG), ours.features)
    got = np.where(logs, np.exp(logs * windows[:, 1:]) / ZOOM[kind], windows[:, 1:])
    least = np.where(logs, 1, job.model.window / 10)  # a small count is mostly rounding
    errors = np.median(abs(got - expected) / np.maximum(expected, least), axis=0)
    clear = ours.result("confidence") >= np.median(ours.result("confidence"))
    agreement = np.mean((windows[:, 0] == ours.result("raw"))[clear])
    if not (errors <= np.where(logs, *TOLERANCES[kind])).all() or agreement < AGREEMENT:
        raise BenchError(
            f"the {kind} peer does another job: a feature is off by {errors.max():.0%}, "
            f"and {agreement:.0%} of its classes agree with ours"
        )


def header(job: Job, kind: str) -> str:
    pipeline, net, q15, zoom = job.model.pipeline, job.model.original, kind == "q15", ZOOM[kind]
    assert net and pipeline.filters
    rate, band = pipeline.rate, pipeline.filters.band
    notches = [
        np.r_[signal.iirnotch(n.hertz, n.hertz / 2, fs=rate)] for n in pipeline.filters.notches
    ]
    sections = np.vstack([*notches, signal.butter(2, band, "bandpass", fs=rate, output="sos")])
    b, a = sections[:, :3], -sections[:, 4:]
    biquads = np.rint(np.c_[b[:, 0], 0 * b[:, 0], b[:, 1:], a] * 2**14) if q15 else np.c_[b, a]
    logs = _logarithmic(job)
    slopes = np.where(logs, c.ONE_LOG / np.log(2), 1) / net.spreads
    offsets = -(net.centres + logs * c.ONE_LOG * np.log2(zoom)) / net.spreads
    wide = "int32_t" if q15 else "float"
    arrays = {
        "int32_t centres": job.counts[0].tolist(),
        f"{wide} gains": [round(256 * zoom * x) if q15 else x for x in pipeline.scales],
        f"{wide} thresholds": [zoom * f.threshold for f in pipeline.features if f.kind.quantile],
        f"{'int16_t' if q15 else 'float'} __ALIGNED(4) biquads": biquads.ravel().tolist(),
        "float slopes": slopes.tolist(),
        "float offsets": offsets.tolist(),
    }
    return jinja2.Template((GLUE / "job.h.j2").read_text()).render(
        centres=job.counts[0],
        window=pipeline.window,
        hop=pipeline.hop,
        stages=len(sections),
        q15=q15,
        arrays=arrays,
    )


def _logarithmic(job: Job) -> NDArray[np.bool_]:
    return np.array([feature.kind.op != c.OP_COUNT for feature in job.model.pipeline.features])
