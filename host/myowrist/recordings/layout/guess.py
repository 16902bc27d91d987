"""Guesses a file's layout, once, from its start. What the user says in a `Request` overrules it."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from myowrist.errors import InputError, require, warn
from myowrist.recordings.formats.detect import open_table
from myowrist.recordings.layout import brainflow, packed_rows
from myowrist.recordings.layout.columns import Roles
from myowrist.recordings.layout.label_columns import LabelColumns
from myowrist.recordings.layout.layout import Layout
from myowrist.recordings.layout.names import Role
from myowrist.recordings.request import Request
from myowrist.recordings.table import Batch, Table, finite
from myowrist.recordings.timing.rate import find_timing


def guess_layout(
    name: str, content: Path | Table, meta: Mapping[str, str], request: Request
) -> tuple[Layout, Iterator[Batch]]:
    """The layout, and the table's rows from its start."""

    def opened(request: Request) -> Table:
        return content if isinstance(content, Table) else open_table(content, name, request.decoder)

    table = opened(request)
    label_column = "none" if meta.get("label_file") in request.label_files else request.label_column
    roles = Roles(name, table.columns, request.channels, label_column)
    if not roles.numeric():
        roles.channels([])  # says why there are none
    texts = roles.textual()
    batches = table.batches(roles.numeric(), texts, roles.having(Role.TIME, Role.INDEX))
    ahead = list(islice((batch for batch in batches if len(batch.lines)), 1))
    require(ahead, f"{name}: holds no whole row of samples. Record it again.")
    roles.values = values = {at: finite(ahead[0].numbers[at]) for at in roles.numeric()}
    roles.refuse_stacked(ahead[0].texts)
    brainflow.recognise(table, roles)

    labels = LabelColumns(roles, replace(ahead[0], numbers=values), meta.get("label", ""))
    numbers, words = labels.undecided()
    ahead += islice(batches, int(bool(numbers or words)))
    if ahead[1:]:
        with warnings.catch_warnings(action="ignore"):
            numbers = sorted({*numbers, *roles.numeric()[:1]})  # one tells rows from blank lines
            labels.read_on(opened(request.aside()).batches(numbers, words, []))
    labels.settle(request.survey)
    texts[:] = [at for at in texts if at == roles.label]  # later batches need no others

    roles.find_clocks()
    likely = roles.likely()
    packing = packed_rows.packing_of(roles, likely, request)
    places = roles.places(likely, packing)
    if not roles.asked:
        roles.tell_doubts(likely, labels.hidden if labels.chosen() else [])
    labels.tell_doubts(likely)
    timing = find_timing(table, roles, places, meta, request)

    rows, angle, readings = len(values[places[0, 0]]), roles.angle(), len(places)
    if roles.label is not None and (count := len(ahead[0].texts[roles.label].codes)) != rows:
        warn(f"{name}: left out {roles.title(roles.label)}: {count} labels for {rows} rows.")
        roles.label = None
    layout = Layout(
        table.format + f", {readings} readings in a row" * (readings > 1),
        table.row_word,
        [replace(column, name=roles.title(at)) for at, column in enumerate(table.columns)],
        places,
        *roles.names(places[0].tolist(), packed=readings > 1),
        roles.label,
        angle if angle is not None and len(values[angle]) == rows else None,
        timing,
        packing,
        labels.hidden,
        labels.only_label(),
    )
    return layout, chain(ahead, batches)


def look_at(name: str, path: Path, meta: Mapping[str, str], request: Request) -> Layout | None:
    """The layout of a file by itself, without a word to the user. None if it cannot be read."""
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return guess_layout(name, path, meta, request.for_file(name, meta).aside())[0]
    return None
