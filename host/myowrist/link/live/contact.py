"""Whether each electrode has good contact, and what to do if not."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.settings import Control
from myowrist.control.words import FAULTS
from myowrist.link.messages import Info, Samples, Status
from myowrist.recordings import judge_channel

SITES = (
    "flexor carpi radialis",
    "flexor carpi ulnaris",
    "extensor carpi radialis longus",
    "extensor carpi ulnaris",
)
ADVICE = {
    "flat": "is flat: check the sensor's power and its lead, and press the electrode on",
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
_FAINT_READINGS = 5  # the most different values that a faint channel shows


def channel_names(count: int) -> tuple[str, ...]:
    return tuple(f"ch{number + 1}" for number in range(count))


def judge_contact(blocks: Sequence[Samples], info: Info) -> list[str]:
    """For each channel, "good" or a key of ADVICE."""
    if sum(len(block.counts) for block in blocks) < SHORTEST * info.rate:
        return ["good"] * info.channels
    counts = np.concatenate([block.counts for block in blocks]).astype(np.float64)
    return [_judge(values, info) for values in counts.T]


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


def _judge(values: NDArray[np.float64], info: Info) -> str:
    limits, full = Control(), 2**info.bits
    middle = 0 if info.bits == 16 else full / 2
    at_rail = np.abs(values - middle) >= (0.5 - limits.rail) * full
    kinds = {fault.kind for fault in judge_channel(values, info.rate)}
    # Hum is most of a resting arm's signal, and the notch takes it out: only its size is a fault.
    if np.abs(values - values.mean()).mean() < limits.hum * full:
        kinds.discard("hum")
    if at_rail.mean() >= 0.75:
        return "railed"
    if "flat" in kinds and _is_faint(values - middle, full):
        return "faint"
    return next((kind for kind in ADVICE if kind in kinds), "good")


def _is_faint(centred: NDArray[np.float64], full: int) -> bool:
    """A raw sensor with little gain rests near mid-range, and flickers between a few readings."""
    return bool(
        2 <= len(np.unique(centred)) <= _FAINT_READINGS
        and np.ptp(centred) <= full / 256
        and abs(centred.mean()) <= full / 4
    )
