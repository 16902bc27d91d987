"""The sample rate, from all that states one, and the columns that can show a gap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from myowrist.errors import InputError, warn
from myowrist.recordings.layout.columns import Roles, listing
from myowrist.recordings.layout.names import Role, seconds_per_unit
from myowrist.recordings.layout.shapes import rows_per_sample
from myowrist.recordings.table import Floats, Table
from myowrist.recordings.timing.clock import Clock, read_clock
from myowrist.recordings.timing.jumps import Watch, watch_index

_AGREE = 0.01
_AGREE_ROUGHLY = 0.1  # for a clock that tells when rows arrived


@dataclass(frozen=True)
class Timing:
    rate: float | None
    source: str
    watches: Mapping[int, Watch]
    seconds: tuple[int, float] | None  # a time column, and the seconds in its unit


def _refuse_mixed(roles: Roles, rates: Mapping[int, float | None]) -> None:
    known = {at: rate for at, rate in rates.items() if rate}
    if known and max(known.values()) > min(known.values()) * (1 + _AGREE):
        each = [f"{roles.title(at)} at {rate:g} Hz" for at, rate in known.items()]
        raise InputError(
            f"{roles.name}: its channels run at different rates: {listing(each)}. "
            "Pick those of one rate with --channels."
        )


def _clocks(
    roles: Roles, channels: Sequence[int], values: Mapping[int, Floats], hold: float
) -> dict[int, Clock]:
    """The time columns that belong to the channels."""
    times = [at for at in roles.having(Role.TIME) if at not in channels]
    # Where a time column stands before each signal, the others' are no concern of ours.
    own = {at: at - 1 for at in channels if at - 1 in times}
    paired = len(times) > 1 and len(own) == len(channels) and times[0] + 1 not in times
    clocks = {}
    for at in own.values() if paired else times:
        column = roles.columns[at]
        unit = 1.0 if column.kind == "clock" else seconds_per_unit(column.name, column.unit)
        if len(values[at]) == len(values[channels[0]]) and (
            clock := read_clock(values[at], unit, hold)
        ):
            clocks[at] = clock
    if paired:
        _refuse_mixed(roles, {at: clocks[own[at]].rate for at in own if own[at] in clocks})
    return clocks


def find_timing(
    table: Table,
    roles: Roles,
    channels: Sequence[int],
    values: Mapping[int, Floats],
    given: Mapping[str, float | None],
    ignore_clock: bool,
    readings: int,
) -> Timing:
    """`given` holds the rates from outside the file, by their source, the strongest first.

    Each row holds `readings` samples of each channel.
    """
    name = roles.name
    own = {at: table.columns[at].rate for at in channels}
    _refuse_mixed(roles, own)
    if len({len(values[at]) for at in channels}) > 1:
        raise InputError(
            f"{name}: {listing([roles.title(at) for at in channels])} differ in length. "
            "Pick those of one recording with --channels."
        )
    hold = rows_per_sample([values[at] for at in channels])
    clocks = {} if ignore_clock else _clocks(roles, channels, values, hold)
    ranks = {
        at: (c.regular, c.regular and bool(c.rate), c.exact, bool(c.rate))
        for at, c in clocks.items()
    }
    best = max(ranks, key=lambda at: ranks[at], default=None)
    clock = None if best is None else clocks[best]
    if clock and clock.rate:
        clock = replace(clock, rate=clock.rate * readings)
    stated = [rate for rate in own.values() if rate][:1] or list(table.rates)
    claims = {source: rate for source, rate in given.items() if rate}
    if stated and max(stated) <= min(stated) * (1 + _AGREE):
        claims[table.rate_source] = stated[0]
    elif stated and not claims and not (clock and clock.regular and clock.rate):
        warn(f"{name}: its header gives several rates: {listing([f'{r:g}' for r in stated])} Hz.")
    if clock and clock.regular and clock.rate and (clock.exact or not claims):
        claims["the time column"] = clock.rate
    source, rate = next(iter(claims.items()), ("", None))

    others = [
        f"{s} gives {r:g} Hz" for s, r in claims.items() if rate and abs(r / rate - 1) > _AGREE
    ]
    if (
        rate
        and clock
        and clock.rate
        and not clock.exact
        and abs(clock.rate / rate - 1) > _AGREE_ROUGHLY
    ):
        others.append(f"the time column averages {clock.rate:.4g} Hz")
    if others:
        warn(
            f"{name}: the rates disagree: using {rate:g} Hz from {source}, "
            f"but {' and '.join(others)}."
        )
    if rate is None and best is not None and clock:
        average = f" (it averages {clock.rate:.4g} Hz)" if clock.rate else ""
        fault = "names no unit and may count samples, so it gives no rate"
        fault = fault if clock.regular else f"is too irregular to give a rate{average}"
        warn(f"{name}: the clock in {roles.title(best)} {fault}. Give the rate with --rate.")
    if hold > 1:
        true = f", so the sensor gives about {rate / hold:.3g} samples a second" if rate else ""
        warn(
            f"{name}: {1 - 1 / hold:.0%} of the rows merely repeat the one before{true}. "
            "A board that takes a new sample each time will see another signal."
        )
    elif best is not None and clock and clock.skipped:
        warn(
            f"{name}: {roles.title(best)} often skips a tick or two, {clock.skipped:.1%} in all. "
            "That was taken for the logger's jitter, and not for lost rows."
        )

    watches = {
        at: watch
        for at in roles.having(Role.INDEX)
        if not ignore_clock
        and at not in channels
        and len(values[at]) == len(values[channels[0]])
        and (watch := watch_index(values[at], hold))
    }
    # Arrival times say less about lost samples than a counter does.
    if best is not None and clock and (clock.exact or not watches):
        watches[best] = clock.watch
    seconds = (best, clock.unit) if best is not None and clock and clock.unit else None
    return Timing(rate, source, watches, seconds)
