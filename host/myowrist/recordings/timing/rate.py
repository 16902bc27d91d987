"""The sample rate, from all that states one, and the clocks that are watched for gaps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from myowrist.errors import InputError, warn
from myowrist.recordings.layout.columns import Roles, listing
from myowrist.recordings.layout.names import Role, seconds_per_unit
from myowrist.recordings.table import Floats
from myowrist.recordings.timing.clock import UNITS, Clock, read_counter, read_time

# Two rates within this share are the same rate, by the kind of clock that measured one.
AGREE = {"exact": 0.01, "rough": 0.05, "irregular": 0.1}
CRYSTAL_TICK = 1 / 32768  # seconds; a Shimmer's clock counts these


class Timing(NamedTuple):
    rate: float | None
    source: str  # in words
    clocks: Mapping[int, Clock]  # the columns that are watched for gaps
    read: Mapping[int, Clock]  # those, and the one that the rate may come from
    seconds: tuple[int, float] | None = None  # a time column, and the seconds in its unit
    measured: float | None = None  # the rate, where only that column gave it


def refuse_mixed(roles: Roles, rates: Mapping[int, float | None]) -> None:
    known = {at: rate for at, rate in rates.items() if rate}
    if known and max(known.values()) > min(known.values()) * (1 + AGREE["exact"]):
        each = [f"{roles.title(at)} at {rate:g} Hz" for at, rate in known.items()]
        raise InputError(
            f"{roles.name}: its channels run at different rates: {listing(each)}. "
            "Pick those of one rate with --channels."
        )


def _named_unit(roles: Roles, at: int) -> float | None:
    column = roles.columns[at]
    return 1.0 if column.kind == "clock" else seconds_per_unit(column.name, column.unit)


def read_clocks(
    roles: Roles, channels: Sequence[int], values: Mapping[int, Floats], hold: float
) -> dict[int, Clock]:
    """The counters and the time columns that belong to the channels."""
    rows, clocks = len(values[channels[0]]), {}
    counters, times = (
        [at for at in roles.having(role) if at not in channels and len(values[at]) == rows]
        for role in (Role.INDEX, Role.TIME)
    )
    lost = np.zeros(rows - 1)
    for at in counters:
        if counter := read_counter(values[at], hold):
            clocks[at] = counter
            if counter.shortest and hold == 1:
                lost = np.fmax(lost, np.round(counter.steps(values[at]) / counter.step) - 1)
    # Where a time column stands before each signal, the others' are no concern of ours.
    own = {at: at - 1 for at in channels if at - 1 in times}
    before_signals = not {at + 1 for at in times} & {*times, len(roles.columns)}
    paired = len(times) > 1 and len(own) == len(channels) and before_signals
    for at in own.values() if paired else times:
        if clock := read_time(values[at], _named_unit(roles, at), hold, lost):
            clocks[at] = clock
    if paired:
        refuse_mixed(roles, {at: clocks[own[at]].rate for at in own if own[at] in clocks})
    return clocks


def _best_time(
    roles: Roles, times: dict[int, Clock], claims: Mapping[str, float], readings: int
) -> int | None:
    """The time column to go by. A unit that was guessed yields to whatever else gives a rate."""
    named = {at: x.rate for at, x in times.items() if _named_unit(roles, at)}
    steady = [rate for at, rate in named.items() if rate and times[at].kind != "irregular"]
    doubted = []
    for known in [*steady, *(rate / readings for rate in claims.values())][:1]:
        for at in times.keys() - named.keys():
            units = (x for x in (*UNITS, CRYSTAL_TICK) if abs(times[at].step * x * known - 1) < 0.1)
            if unit := next(units, None):
                times[at] = replace(times[at], unit=unit)
            else:
                doubted.append(at)

    def rank(at: int) -> tuple[bool, ...]:
        kind, unit = times[at].kind, bool(times[at].unit)
        return kind != "irregular", unit and at not in doubted, kind == "exact", at in named

    return max(times, key=rank, default=None)


def find_timing(
    roles: Roles,
    clocks: Mapping[int, Clock],
    claims: Mapping[str, float],
    readings: int,
    shared: Callable[[float, float], float | None],
) -> Timing:
    """`claims` are the stated rates by their source, the strongest first.

    Each row holds `readings` samples of each channel. `shared` gives the data set's rate, if that
    is within a given share of a measured one.
    """
    name = roles.name
    watched = {at: clock for at, clock in clocks.items() if clock.kind == "counter"}
    times = {at: clock for at, clock in clocks.items() if at not in watched}
    best = _best_time(roles, times, claims, readings)
    source, rate = next(iter(claims.items()), ("", None))
    rivals = [(f"{by} gives", claim, AGREE["exact"]) for by, claim in claims.items()]
    for at, x in times.items():
        who = "the time column" if len(times) == 1 else roles.title(at)
        verb = "gives" if x.kind == "exact" else "averages"
        rivals += (
            [(f"{who} {verb}", x.rate * readings, AGREE[x.kind] + x.error * 2)] if x.rate else []
        )
    measured = seconds = None
    if best is not None:
        clock, title = times[best], roles.title(best)
        # The times at which rows arrived say less about lost samples than a counter does.
        watched |= {best: clock} if clock.kind == "exact" or not watched else {}
        seconds = (best, clock.unit) if clock.unit else None
        if not rate and clock.rate:
            measured = None if clock.kind == "irregular" else clock.rate * readings
            rate = shared(clock.rate * readings, AGREE[clock.kind]) or measured
            source = "the time column" + "'s mean" * (clock.kind != "exact")
        if not claims:
            _tell_of_clock(name, title, clock, rate, named=bool(_named_unit(roles, best)))
        if clock.caveat:
            warn(f"{name}: {title} {clock.caveat}. That was taken for jitter, not for lost rows.")
    if others := [
        f"{by} {x:.6g} Hz" for by, x, near in rivals if rate and abs(x / rate - 1) > near
    ]:
        warn(
            f"{name}: the rates disagree: using {rate:g} Hz from {source}, but "
            f"{' and '.join(others)}. --rate says which is right."
        )
    read = {at: clock for at, clock in clocks.items() if at in (*watched, best)}
    return Timing(rate, source, watched, read, seconds, measured)


def _tell_of_clock(name: str, title: str, clock: Clock, rate: float | None, named: bool) -> None:
    """Says what is in doubt where a time column is all that could give the rate."""
    if not rate:
        average = f" (it averages {clock.rate:.4g} Hz)" if clock.rate else ""
        fault = "names no unit and may count samples, so it gives no rate"
        fault = f"is too irregular to give a rate{average}" if clock.kind == "irregular" else fault
        warn(f"{name}: the clock in {title} {fault}. Give the rate with --rate.")
    elif clock.kind != "exact":
        warn(
            f"the clock in {title} is rough: {rate:g} Hz is its mean rate, and a few lost rows "
            "would not show. If you know the rate, give --rate."
        )
    elif not named and clock.unit == 1e-3 and round(clock.step, 6) in (16, 32, 64):
        ticks = f"If it counts the ticks of a 32,768 Hz crystal, give --rate {32768 / clock.step:g}"
        warn(f"{name}: read {title} as milliseconds, which gives {rate:g} Hz. {ticks}.")
