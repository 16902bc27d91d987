"""The layout of a file: which columns are the channels, the label, the angle and the clocks.

All guessing about meaning happens here, once, from the file's start. What the user said in a
`Request` overrules it. The reader then follows the layout and guesses nothing.
"""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from myowrist.contract import MAX_CHANNELS
from myowrist.errors import InputError, require, warn
from myowrist.recordings.formats.detect import open_table
from myowrist.recordings.layout import brainflow, packed_rows
from myowrist.recordings.layout.columns import Roles, listing
from myowrist.recordings.layout.label_columns import LabelColumns
from myowrist.recordings.layout.names import Role
from myowrist.recordings.layout.shapes import rows_per_sample
from myowrist.recordings.layout.survey import Findings
from myowrist.recordings.request import Request
from myowrist.recordings.table import Batch, Floats, Integers, Table, finite
from myowrist.recordings.timing.rate import AGREE, Timing, find_timing, read_clocks, refuse_mixed


@dataclass(frozen=True)
class Layout:
    """Columns are given by their position in the table."""

    table: Table
    titles: list[str]
    places: Integers  # the channels' columns: readings in a row x channels
    names: tuple[str, ...]
    named: bool  # false where the file gave no channel names
    label: int | None
    angle: int | None
    timing: Timing
    findings: Findings  # what this file shows of its data set

    def other_columns(self) -> dict[str, list[str]]:
        """The columns that are no channels, by what they are."""
        clocks, titles = self.timing.read, self.titles
        taken = {*self.places.ravel().tolist(), *clocks, self.label, self.angle}
        unused = [
            x.group or titles[at] for at, x in enumerate(self.table.columns) if at not in taken
        ]
        found = {
            "Clock": [f"{titles[at]} ({clock.kind})" for at, clock in clocks.items()],
            "Label": [] if self.label is None else [titles[self.label]],
            "Angle": [] if self.angle is None else [titles[self.angle]],
            "Unused": list(dict.fromkeys(unused)),
        }
        return {role: names for role, names in found.items() if names}


def guess_layout(
    name: str, content: Path | Table, meta: Mapping[str, str], request: Request
) -> tuple[Layout, Iterator[Batch]]:
    """The layout, and the table's rows from its start."""

    def opened(request: Request) -> Table:
        return content if isinstance(content, Table) else open_table(content, name, request.decoder)

    table = opened(request)
    elsewhere = meta.get("label_file") in request.label_files
    roles = Roles(
        name, table.columns, request.channels, "none" if elsewhere else request.label_column
    )
    if not roles.numeric():
        roles.channels([])  # says why there are none
    texts = roles.textual()
    batches = table.batches(roles.numeric(), texts, roles.having(Role.TIME, Role.INDEX))
    ahead = list(islice((batch for batch in batches if len(batch.lines)), 1))
    require(ahead, f"{name}: holds no whole row of samples. Record it again.")
    values = {at: finite(ahead[0].numbers[at]) for at in roles.numeric()}
    roles.refuse_stacked(values, ahead[0].texts)
    brainflow.recognise(table, roles, values)

    labels = LabelColumns(roles, replace(ahead[0], numbers=values), meta.get("label", ""))
    numbers, words = labels.undecided()
    ahead += islice(batches, int(bool(numbers or words)))
    if ahead[1:]:
        with warnings.catch_warnings(action="ignore"):
            numbers = sorted({*numbers, *roles.numeric()[:1]})  # one tells rows from blank lines
            labels.read_on(opened(request.aside()).batches(numbers, words, []))
    labels.settle(request.survey)
    texts[:] = [at for at in texts if at == roles.label]  # later batches need no others

    roles.find_clocks(values)
    likely = roles.likely()
    packing = _packing(table, roles, [values.get(at) for at in likely], likely, request)
    places = roles.places(likely, packing)
    channels = places[0].tolist()
    if not roles.asked:
        roles.tell_doubts(likely, labels.hidden if labels.chosen() else [], values)
    labels.tell_doubts(likely)
    timing = _timing(table, roles, places, values, meta, request)

    rows, angle = len(values[channels[0]]), roles.angle()
    if roles.label is not None and (count := len(ahead[0].texts[roles.label].codes)) != rows:
        warn(f"{name}: left out {roles.title(roles.label)}: {count} labels for {rows} rows.")
        roles.label = None
    layout = Layout(
        table,
        [roles.title(at) for at in range(len(table.columns))],
        places,
        *roles.names(channels, packed=len(places) > 1),
        roles.label,
        angle if angle is not None and len(values[angle]) == rows else None,
        timing,
        Findings(len(table.columns), labels.hidden, labels.only_label(), packing, timing.measured),
    )
    return layout, chain(ahead, batches)


def look_at(name: str, path: Path, meta: Mapping[str, str], request: Request) -> Layout | None:
    """The layout of a file by itself, without a word to the user. None if it cannot be read."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return guess_layout(name, path, meta, request.for_file(name, meta).aside())[0]
        except InputError:
            return None


def _packing(
    table: Table, roles: Roles, found: Sequence[Floats | None], likely: list[int], request: Request
) -> Integers | None:
    """Readings x channels of places in `likely`, where a row holds several readings."""
    columns = [values for values in found if values is not None]
    if len(columns) < len(likely) or len({*map(len, columns)}) != 1:
        return None
    if request.readings_per_row:
        return packed_rows.stated_packing(columns, request.readings_per_row, roles.name)
    first = table.columns[likely[0]]
    if len(likely) <= MAX_CHANNELS or first.rate or first.hint:
        return None
    packing = request.survey.packing(len(table.columns), len(likely))
    packing = packed_rows.find_packing(columns) if packing is None else packing
    packed_rows.tell(packing, columns, roles.name, bool(first.name), bool(roles.asked))
    return packing


def _timing(
    table: Table,
    roles: Roles,
    places: Integers,
    values: Mapping[int, Floats],
    meta: Mapping[str, str],
    request: Request,
) -> Timing:
    name, channels = roles.name, places[0].tolist()
    own = {at: table.columns[at].rate for at in channels}
    refuse_mixed(roles, own)
    require(
        len({len(values[at]) for at in channels}) == 1,
        f"{name}: {listing([*map(roles.title, channels)])} differ in length. "
        "Pick those of one recording with --channels.",
    )
    stated = [rate for rate in own.values() if rate][:1] or list(table.rates)
    agreed = bool(stated) and max(stated) <= min(stated) * (1 + AGREE["exact"])
    given = {"--rate": request.rate, "the manifest": float(meta.get("rate", 0))}
    given[table.rate_source] = stated[0] if agreed else None
    claims = {source: rate for source, rate in given.items() if rate}
    hold = rows_per_sample([values[at] for at in channels])
    clocks = {} if request.ignore_clock else read_clocks(roles, channels, values, hold)
    timing = find_timing(roles, clocks, claims, len(places), request.survey.rate)
    if stated and not timing.rate:
        warn(f"{name}: its header gives several rates: {listing([f'{x:g}' for x in stated])} Hz.")
    if hold > 1:
        true = (
            timing.rate and f", so the sensor gives about {timing.rate / hold:.3g} samples a second"
        )
        warn(
            f"{name}: {1 - 1 / hold:.0%} of the rows merely repeat the one before{true or ''}. "
            "A board that takes a new sample each time will see another signal."
        )
    return timing
