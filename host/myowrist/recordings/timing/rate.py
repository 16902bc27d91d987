"""The sample rate, from all that states one, and the clocks that are watched for gaps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from myowrist.errors import InputError, warn
from myowrist.recordings.layout.columns import Roles, listing
from myowrist.recordings.layout.names import Role, seconds_per_unit
from myowrist.recordings.layout.shapes import rows_per_sample
from myowrist.recordings.request import Request
from myowrist.recordings.table import Integers, Table
from myowrist.recordings.timing.clock import LIKELY_RATES, Clock, Timing, read_counter, read_time

# Two rates within this share are the same rate, by the kind of clock that measured one.
AGREE = {"exact": 0.01, "rough": 0.05, "irregular": 0.1}
UNITS = (1, 1e-3, 1e-6, 1e-9, 1 / 32768)  # in seconds; the last is a Shimmer's tick
Clocks = dict[int, Clock]


def _agree(rates: Sequence[float]) -> bool:
    return not rates or max(rates) <= min(rates) * (1 + AGREE["exact"])


def _refuse_mixed(roles: Roles, rates: Mapping[int, float | None]) -> None:
    if not _agree([*filter(None, rates.values())]):
        each = [f"{roles.title(at)} at {rate:g} Hz" for at, rate in rates.items() if rate]
        raise InputError(
            f"{roles.name}: its channels run at different rates: {listing(each)}. "
            "Pick those of one rate with --channels."
        )


def _named_unit(roles: Roles, at: int) -> float | None:
    column = roles.columns[at]
    return 1.0 if column.kind == "clock" else seconds_per_unit(column.name, column.unit)


def _read_clocks(roles: Roles, channels: Sequence[int], hold: float) -> tuple[Clocks, Clocks]:
    """The counters and the time columns that belong to the channels."""
    values, rows = roles.values, len(roles.values[channels[0]])
    others = [at for at in values if at not in channels and len(values[at]) == rows]
    indexes = [at for at in others if roles.roles[at] is Role.INDEX]
    times = [at for at in others if roles.roles[at] is Role.TIME]
    counters = {at: clock for at in indexes if (clock := read_counter(values[at], hold))}
    lost = np.zeros(rows - 1)
    for at, counter in counters.items():
        if counter.shortest and hold == 1:
            lost = np.fmax(lost, np.round(counter.steps(values[at]) / counter.step) - 1)
    # Where a time column stands before each signal, the others' are no concern of ours.
    before_signals = not {at + 1 for at in times} & {*times, len(roles.columns)}
    if paired := len(times) > 1 and before_signals and all(at - 1 in times for at in channels):
        times = [at - 1 for at in channels]
    read = ((at, read_time(values[at], _named_unit(roles, at), hold, lost)) for at in times)
    found = {at: clock for at, clock in read if clock}
    _refuse_mixed(roles, {at + 1: clock.rate for at, clock in found.items() if paired})
    return counters, found


def _best_time(roles: Roles, times: Clocks, stated: float | None) -> int | None:
    """The time column to go by. A unit that was guessed yields to whatever else gives a rate."""
    named = [at for at in times if _named_unit(roles, at)]
    known = next((times[at].rate for at in named if times[at].kind != "irregular"), stated)
    ranks = {}
    for at, clock in times.items():
        unit = clock.unit
        if known and at not in named:
            fitting = (x for x in UNITS if abs(clock.step * x * known - 1) < 0.1)
            unit = next(fitting, None)
            times[at] = replace(clock, unit=unit or clock.unit)
        ranks[at] = clock.kind != "irregular", bool(unit), clock.kind == "exact", at in named
    return max(ranks, key=lambda at: ranks[at], default=None)


def _tell_of_clock(roles: Roles, at: int, clock: Clock, rate: float | None) -> None:
    """Says what is in doubt where a time column is all that could give the rate."""
    name, title = roles.name, roles.title(at)
    if not rate:
        average = f" (it averages {clock.rate:.4g} Hz)" if clock.rate else ""
        fault = "names no unit and may count samples, so it gives no rate"
        fault = f"is too irregular to give a rate{average}" if clock.kind == "irregular" else fault
        warn(f"{name}: the clock in {title} {fault}. Give the rate with --rate.")
    elif clock.kind != "exact":
        mean = f"{rate:g} Hz is its mean rate, and a few lost rows would not show"
        warn(f"the clock in {title} is rough: {mean}. If you know the rate, give --rate.")
    elif clock.unit == 1e-3 and round(clock.step, 6) in (16, 32, 64) and not _named_unit(roles, at):
        ticks = f"If it counts the ticks of a 32,768 Hz crystal, give --rate {32768 / clock.step:g}"
        warn(f"{name}: read {title} as milliseconds, which gives {rate:g} Hz. {ticks}.")


def find_timing(
    table: Table, roles: Roles, places: Integers, meta: Mapping[str, str], request: Request
) -> Timing:
    """The rate is the first of: --rate, the manifest's, the header's, the best time column's."""
    name, channels, readings = roles.name, places[0].tolist(), len(places)
    signals = [roles.values[at] for at in channels]
    own = {at: table.columns[at].rate for at in channels}
    _refuse_mixed(roles, own)
    if len({*map(len, signals)}) > 1:
        remedy = "Pick those of one recording with --channels."
        raise InputError(f"{name}: {roles.listed(channels)} differ in length. {remedy}")
    stated = [*filter(None, own.values())][:1] or list(table.rates)
    given = {"--rate": request.rate, "the manifest": float(meta.get("rate", 0))}
    given[table.rate_source] = stated[0] if stated and _agree(stated) else None
    claims = {source: rate for source, rate in given.items() if rate}
    source, rate = next(iter(claims.items()), ("", None))

    hold = rows_per_sample(signals)
    counters, times = ({}, {}) if request.ignore_clock else _read_clocks(roles, channels, hold)
    clocks, watched, measured, seconds = counters, counters, None, None
    if (best := _best_time(roles, times, rate and rate / readings)) is not None:
        clock, clocks = times[best], counters | {best: times[best]}
        # The times at which rows arrived say less about lost samples than a counter does.
        watched = counters if counters and clock.kind != "exact" else clocks
        seconds = (best, clock.unit) if clock.unit else None
        if not rate and clock.rate:
            measured = None if clock.kind == "irregular" else clock.rate * readings
            rate = request.survey.rate(clock.rate * readings, AGREE[clock.kind]) or measured
            source = "the time column" + "'s mean" * (clock.kind != "exact")
        if not claims:
            _tell_of_clock(roles, best, clock, rate)
        if clock.caveat:
            warn(f"{name}: {roles.title(best)} {clock.caveat}: taken for jitter, not for loss.")

    others = [f"{by} gives {x:g} Hz" for by, x in claims.items() if rate and not _agree([x, rate])]
    for at, x in times.items():
        if x.kind != "exact" and (x.rate or 0) > LIKELY_RATES[1]:
            continue  # the pace within a burst, in a file with too few bursts for a mean
        if rate and x.rate and abs(x.rate * readings / rate - 1) > AGREE[x.kind] + 2 * x.error:
            who = "the time column" if len(times) == 1 else roles.title(at)
            others.append(f"{who} gives {x.rate * readings:g} Hz")
    if others:
        using = f"using {rate:g} Hz from {source}, but {' and '.join(others)}"
        warn(f"{name}: the rates disagree: {using}. --rate says which is right.")
    if stated and not rate:
        warn(f"{name}: its header gives several rates: {listing([f'{x:g}' for x in stated])} Hz.")
    if hold > 1:
        true = f", so the sensor gives about {rate / hold:.3g} samples a second" if rate else ""
        warn(
            f"{name}: {1 - 1 / hold:.0%} of the rows merely repeat the one before{true}. "
            "A board that takes a new sample each time will see another signal."
        )
    return Timing(rate, source, clocks, watched, seconds, measured)
