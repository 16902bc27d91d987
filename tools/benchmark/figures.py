"""The benchmark's figures by their keys, one group at a time."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import emulators
import rp2040
from myowrist.control.settings import TICK
from myowrist.recordings import Recording

from benchmark import cmsis, commands, cortex, fetch, host, trade_off, viper, wearers
from benchmark.cortex import M0, M4
from benchmark.job import (
    DEFAULT,
    PAPER,
    SMALLEST_DEFAULT,
    Job,
    load_recordings,
    make_job,
    standard_job,
)

Figures = Iterator[tuple[str, float | None]]

HOPS = 16  # with the first window, once through the five classes
EMULATED_HOPS = 4  # the RP2040's emulator is far slower
FOR_AN_UNO = {"harmonics": 4, "features": "mav,wl", "model": "lda"}  # with the `standard` profile
SERVO_FRAME = 20  # ms from one pulse to the next


def against_peers(recordings: list[Recording]) -> Figures:
    job, library = standard_job(recordings), fetch.cmsis_dsp()
    memory = {}
    for name, cpu, hop in ("m0", M0, 125), ("m4", M4, 125), ("m0_hop25", M0, 25):
        task = job.with_hop(hop).lasting(HOPS)
        ours = cortex.measure(task, cpu)
        peers = {kind: cmsis.measure(task, cpu, kind, library) for kind in ("f32", "q15")}
        faster = min(peers.values(), key=lambda peer: peer.instructions)
        yield f"{name}_instructions", ours.instructions
        yield f"{name}_peer_instructions", faster.instructions
        yield from (
            (f"{name}_peer_{kind}_instructions", x.instructions) for kind, x in peers.items()
        )
        yield f"{name}_longest_instructions", ours.longest
        if hop == 125:
            for whose, measured in (name, ours), (f"{name}_peer", faster):
                yield f"{whose}_flash_bytes", measured.flash
                yield f"{whose}_ram_bytes", measured.ram
            plain = cortex.measure(task, cpu, flags=["-DMW_PORTABLE"])
            yield f"{name}_portable_instructions", plain.instructions
        memory[name] = ours, faster
    for size in "ram", "flash":
        yield f"{size}_bytes", max(getattr(memory[name][0], size) for name in ("m0", "m4"))
        yield f"peer_{size}_bytes", max(getattr(memory[name][1], size) for name in ("m0", "m4"))
    image = rp2040.stock_image()
    timed = viper.Board(image).measure(job.lasting(EMULATED_HOPS)) if image else None
    yield "rp2040_microseconds", timed.microseconds if timed else None
    times = host.measure(job, fetch.libemg())
    yield "host_nanoseconds", times.ours
    yield "host_peer_nanoseconds", times.libemg
    yield "host_speedup", times.libemg / times.ours
    yield "host_scipy_nanoseconds", times.scipy
    yield "host_scipy_speedup", times.scipy / times.ours


def the_rest() -> Figures:
    """Always on the synthetic signal, as these figures are for 12-bit counts at 1 kHz."""
    recordings = load_recordings(None)
    jobs = {
        "job": standard_job(recordings),
        "smallest_default": make_job(recordings, SMALLEST_DEFAULT),
        "default": make_job(recordings, DEFAULT),
    }
    for name in "smallest_default", "default":
        yield from _prefixed(name, _on_cortex(jobs[name].lasting(HOPS)))
    if image := rp2040.stock_image():
        board = viper.Board(image)
        for name, job in jobs.items():
            yield from _prefixed(f"{name}_rp2040", _rp2040_firmware(job, image, board))
    if emulators.arduino_builder() and emulators.simavr_flags():
        for name, settings in ("paper", PAPER), ("smallest_default", FOR_AN_UNO):
            job = make_job(recordings, settings | {"rate": 512})
            yield from _prefixed(f"{name}_uno", _uno_firmware(job))
    yield "help_seconds", commands.help_run().seconds
    for name, minutes in ("hour", 60), ("ten_hours", 600):
        run = commands.predict_run(jobs["default"], minutes)
        yield from _prefixed(f"predict_{name}", iter(vars(run).items()))


def on_real_recordings(data: Path, chart: Path | None) -> Figures:
    """`data` holds the sets of docs/reference/accuracy.md."""
    yield from for_wearers(data / "armband")
    tasks = dict(trade_off.measure(data, fetch.cmsis_dsp()))
    means = trade_off.means(list(tasks.values()))
    for task, points in [*tasks.items(), ("mean", means)]:
        for name, point in points.items():
            yield from _prefixed(f"{task}_{name}", iter(point._asdict().items()))
    if chart:
        trade_off.draw(means, chart)


def for_wearers(folder: Path) -> Figures:
    """The default model's figures are means over the people. The others are the first person's."""
    people, image = list(wearers.people(folder)), rp2040.stock_image()
    board = viper.Board(image) if image else None
    rows = [dict(_of_a_wearer(wearers.default_job(own), board)) for own in people]
    for key in rows[0]:
        yield f"wearer_{key}", mean(row[key] or 0 for row in rows)
    yield "wearer_most_m0_instructions", max(row["m0_instructions"] or 0 for row in rows)
    for key, times in ("training_seconds", 1), ("training_ten_times_seconds", 10):
        yield key, min(wearers.training_seconds(people[0], times) for _ in range(2))
    if emulators.arduino_builder() and emulators.simavr_flags():
        job = wearers.default_job(people[0], "nano")
        yield "wearer_nano_features", len(job.model.pipeline.features)
        yield "wearer_nano_hop", job.model.hop
        yield from _prefixed("wearer_nano", _uno_firmware(job))


def _of_a_wearer(job: Job, board: viper.Board | None) -> Figures:
    pipeline = job.model.pipeline
    yield "features", len(pipeline.features)
    yield "notches", len(pipeline.filters.notches) if pipeline.filters else 0
    yield from _on_cortex(job.lasting(HOPS))
    if board:
        chain = board.measure(job.lasting(EMULATED_HOPS), round(TICK * pipeline.rate))
        load = board.load(job.lasting(HOPS))
        yield "rp2040_microseconds", chain.microseconds
        yield "rp2040_load_percent", 100 * load
        yield "rp2040_servo_milliseconds", _servo_milliseconds(job, chain, load)


def _on_cortex(job: Job) -> Figures:
    for prefix, cpu in ("m0", M0), ("m4", M4):
        measured = cortex.measure(job, cpu)
        yield f"{prefix}_instructions", measured.instructions
        yield f"{prefix}_longest_instructions", measured.longest
        yield f"{prefix}_flash_bytes", measured.flash
        yield f"{prefix}_ram_bytes", measured.ram


def _rp2040_firmware(job: Job, image: Path, board: viper.Board) -> Figures:
    import rp2040_firmware

    tick = round(TICK * job.model.rate)
    chain = board.measure(job.lasting(EMULATED_HOPS), tick)
    whole = rp2040_firmware.measure(image, job.model, job.counts)
    yield "microseconds", chain.microseconds
    yield "load_percent", 100 * whole.load
    yield "streaming_load_percent", 100 * whole.streaming_load
    yield "free_bytes", whole.free_bytes
    yield "servo_milliseconds", _servo_milliseconds(job, chain, whole.load)


def _servo_milliseconds(job: Job, chain: viper.Timed, load: float) -> float:
    """The rest of the tick, a sleep's last millisecond, the chain's longest block, a tick's share
    of all the work, and the wait for the next pulse."""
    waits = 1000 * (round(TICK * job.model.rate) - 1) / job.model.rate + 1 + SERVO_FRAME
    return waits + chain.longest / 1000 + 1000 * TICK * load


def _uno_firmware(job: Job) -> Figures:
    import avr
    from myowrist.hardware.cost.avr import estimate

    rate, channels = job.model.rate, len(job.model.channels)
    measured, batch = (
        avr.measure(job.model, "uno"),
        estimate(rate, channels, job.model.pipeline).batch,
    )
    yield "cycles", measured.cycles / channels
    yield "load_percent", 100 * measured.load
    yield "streaming_load_percent", 100 * measured.streaming_load
    yield "flash_bytes", measured.flash
    yield "ram_bytes", measured.ram
    # The rest of the tick and of its batch, the longest batch, and the wait for the next pulse.
    rows = round(TICK * rate) - 1 + batch - 1
    yield "servo_milliseconds", 1000 * (rows / rate + measured.longest) + SERVO_FRAME


def _prefixed(prefix: str, figures: Figures) -> Figures:
    return ((f"{prefix}_{key}", value) for key, value in figures)
