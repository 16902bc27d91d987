"""Whether each electrode has good contact, and what to do if not."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.controller import Guard
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.control.words import FAULTS
from myowrist.learn.data.blocks import adc_step, spoils
from myowrist.link.messages import Info, Samples, Status
from myowrist.recordings import judge_channel

SITES = (
    "flexor carpi radialis",
    "flexor carpi ulnaris",
    "extensor carpi radialis longus",
    "extensor carpi ulnaris",
)
ADVICE = {
    "flat": "is flat: check the sensor's power and its lead, and press the electrode on. "
    "If you changed its gain, calibrate",
    "railed": "is railed, stuck at the end of the ADC's range: the electrode has probably come "
    "loose. Clean the skin, and fit a fresh one",
    "hum": "is swamped by mains hum: check its contact and the reference electrode, and run on "
    "batteries",
    "open": "copies its neighbour: its wire to the board's pin is probably loose",
    "changed": "differs from its baseline: calibrate. If that fails, check the sensor's power",
    "faint": "barely stirs the ADC. At rest that may be healthy, but weak movements will be lost: "
    "raise the sensor's gain. If it stays so in a movement, check its power and its lead",
    "clipped": "is clipped at its peaks: lower the sensor's gain",
    "envelope": "looks like an envelope or another slow signal: wire the same output of every "
    "sensor, and give --signal envelope if that is the envelope",
}
SHORTEST = 0.4  # seconds; less gives false alarms
UNUSABLE = ("flat", "railed", "hum", "open", "changed")
_GUARD = {fault: word for fault, word in FAULTS.items() if word in UNUSABLE}


def channel_names(count: int) -> tuple[str, ...]:
    return tuple(f"ch{number + 1}" for number in range(count))


def judge_contact(blocks: Sequence[Samples], info: Info) -> list[str]:
    """For each channel, "good" or a key of ADVICE."""
    if sum(len(block.counts) for block in blocks) < SHORTEST * info.rate:
        return ["good"] * info.channels
    counts = np.concatenate([block.counts for block in blocks])
    faults = guard_faults(counts, info)
    return [_verdict(counts[:, n], faults[:, n], info) for n in range(info.channels)]


def guard_faults(counts: NDArray[np.int16], info: Info) -> NDArray[np.int32]:
    """What the fixed guard finds, by blocks and channels. Three readings still count as flat."""
    counts = counts.astype(np.int16)
    control = Control(flat=min(2 * adc_step([counts]), 2**info.bits // 256))
    sampling = Sampling(info.rate, info.channels, info.bits)
    return Guard(device_settings(None, control, sampling)).push(counts).faults


def with_guard(verdicts: Sequence[str], status: Status | None) -> list[str]:
    """The device's own guard is quicker than the host, and has the last word.

    But a recorder knows no baselines, so it takes a healthy faint channel for a flat one.
    """
    told = {at: _GUARD.get(fault) for at, fault in enumerate(status.faults if status else ())}
    if status and status.fault == c.FAULT_NO_MODEL:
        told |= {at: None for at, verdict in enumerate(verdicts) if verdict == "faint"}
    return [told.get(at) or verdict for at, verdict in enumerate(verdicts)]


def advise(verdicts: Sequence[str], kinds: Sequence[str] = tuple(ADVICE)) -> list[str]:
    """A sentence for each electrode whose verdict is one of `kinds`."""
    names = channel_names(len(verdicts))
    sites = [f" ({site})" for site in SITES] if len(names) == len(SITES) else [""] * len(names)
    return [
        f"electrode {name}{site} {ADVICE[verdict]}"
        for name, site, verdict in zip(names, sites, verdicts, strict=True)
        if verdict in kinds
    ]


def _verdict(counts: NDArray[np.int16], faults: NDArray[np.int32], info: Info) -> str:
    for fault in c.FAULT_RAILED, c.FAULT_HUM:
        if fault in faults:
            return FAULTS[fault]
    if spoils(flat := faults == c.FAULT_FLAT):
        # A raw sensor with little gain rests near mid-range, and still flickers.
        block = round(info.rate / 10)
        still = counts[: len(flat) * block][flat.repeat(block)]
        middle = 0 if info.bits == 16 else 2**info.bits / 2
        alive = still.min() < still.max() and abs(still.mean() - middle) <= 2**info.bits / 4
        return "faint" if alive else "flat"
    kinds = {fault.kind for fault in judge_channel(counts, info.rate)}
    return next((kind for kind in ("clipped", "envelope") if kind in kinds), "good")
