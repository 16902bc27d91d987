"""Text with a row on each line, as a table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from myowrist.errors import InputError, warn
from myowrist.recordings import limits
from myowrist.recordings.table import Batch, Column, Notices, Table
from myowrist.recordings.text.cells import COMMENT_MARKS, DELIMITERS, split, trimmed
from myowrist.recordings.text.dialect import Dialect, find_dialect, sample_of, spread
from myowrist.recordings.text.ending import is_cut_off
from myowrist.recordings.text.header import read_header
from myowrist.recordings.text.preamble import counts_samples, describe_columns, stated_rates
from myowrist.recordings.text.rows import RowParser
from myowrist.recordings.text.series import holds_series, series_table
from myowrist.recordings.text.wrapping import Wrapping, as_sent

_HEAD_LINES = 20_000
_LOOKED_AT = limits.LINES_ABOVE_DATA + 100
_PLAIN_ROW = re.compile(r"(?!.*\.\d{3}\.)(?:[-\d.,eE]*|[-\d.\teE]*)")
_NEXT_SECTION = re.compile(r"\n(?:Joints|Model Outputs|Segments|Trajectories)[,;\t]*\n")


def _until_next_section(chunks: Iterator[str]) -> Iterator[str]:
    """The text up to Vicon's tables of motion, which follow the EMG at another rate."""
    for chunk in chunks:
        if end := _NEXT_SECTION.search("\n" + chunk):
            yield chunk[: end.start()]
            return
        yield chunk


def _without_cut_line(chunk: str, line: int, parser: RowParser) -> str:
    body = chunk.rstrip("\n\0\x1a")
    if not is_cut_off(body, chunk.endswith("\n"), parser.dialect):
        return body + "\n"
    body = body[: body.rfind("\n") + 1]
    line += body.count("\n")
    warn(f"{parser.name}, line {line}: the last line is cut off, and was left out.")
    return body


def _batches(chunks: Iterator[str], parser: RowParser) -> Iterator[Batch]:
    line = parser.dialect.start + 1
    words = Notices(parser.name, "line", "a gap: there is text among the rows")
    chunk = next(chunks)
    for following in chunks:
        if len(following) < 1 << 16:
            chunk += following  # so that the last row has rows above it to be compared with
            continue
        batch = parser.parse(chunk, line)
        words.add(parser.take_messages())
        yield batch
        regular = isinstance(batch.lines, range)
        line += len(batch.lines) if regular else chunk.count("\n")
        chunk = following
    batch = parser.parse(_without_cut_line(chunk, line, parser), line)
    messages, end = parser.take_messages(), batch.lines[-1] if len(batch.lines) else 0
    words.add([at for at in messages if at < end])
    words.finish()
    if footer := [at for at in messages if at > end]:
        warn(f"{parser.name}, line {footer[0]}: left out the text below the last row.")
    yield batch


def _fills_late(head: str, dialect: Dialect, width: int) -> bool:
    """Whether a last column that starts empty holds anything further down, as labels may."""
    rows = [split(line, dialect.delimiter) for line in spread(head.split("\n"), 200)]
    return sum(len(trimmed(row)) == width and len(row) == len(dialect.kinds) for row in rows) > 2


def _refuse_prose(lines: Sequence[str], dialect: Dialect, name: str) -> None:
    """Refuses notes and logs, which hold a line of numbers only here and there."""
    below = spread(lines[dialect.start :], 24)
    below = [line for line in below if not line.startswith(COMMENT_MARKS)]
    words = [line for line in below if re.search(r"[^\W\d]{3}", line) and not dialect.fits(line)]
    if len(words) > max(2, 0.6 * len(below)):
        raise InputError(
            f"{name}: is not a recording: most of its lines are text, such as {words[0][:60]!r}. "
            "Name a file with a row of numbers for each sample."
        )


def text_table(chunks: Iterator[str], name: str) -> Table:
    """The table in a text that comes as runs of whole lines."""
    chunks = map(as_sent, chunks)
    head = next(chunks, "")
    if re.search(r"^Devices[,;\t]*$", head[:20_000], re.MULTILINE):
        chunks = _until_next_section(chain([head], chunks))
        head = next(chunks)
    lines = head.split("\n", _HEAD_LINES)[:_HEAD_LINES]
    plain = all(map(_PLAIN_ROW.fullmatch, sample_of(lines[:_LOOKED_AT])))
    if not plain and holds_series(lines[:_LOOKED_AT]):
        return series_table(chain([head], chunks), lines, name)
    written, wrapping = lines, Wrapping(name)
    for rule in () if plain else wrapping.rules():
        if rewrite := rule(lines[:_LOOKED_AT]):
            head, chunks = rewrite(head), map(rewrite, chunks)
            lines = head.split("\n", _HEAD_LINES)[:_HEAD_LINES]
    dialect = find_dialect(lines, name)
    if not plain:
        _refuse_prose(lines, dialect, name)
    if counts_samples(lines, dialect):
        lines[dialect.start] = ""
        dialect = replace(dialect, start=dialect.start + 1)
    if wrapping.keys:
        columns = [Column(key) for key in wrapping.keys]
    else:
        columns, dialect = read_header(lines, dialect, name)
    above = [line for line in written[: dialect.start] if line.strip()]
    columns = describe_columns(above, dialect, columns)
    for at, unit in enumerate(wrapping.units(dialect)[: len(columns)]):
        columns[at] = replace(columns[at], unit=unit or columns[at].unit)
    while columns[-1] == Column(kind="empty") and not _fills_late(head, dialect, len(columns)):
        columns.pop()

    def batches(numbers: list[int], texts: list[int], clocks: list[int]) -> Iterator[Batch]:
        body = "".join(head.split("\n", dialect.start)[dialect.start :])
        parser = RowParser(name, dialect, columns, numbers, texts, bool(clocks))
        return _batches(chain([body], chunks), parser)

    parts = [f"text separated by {DELIMITERS[dialect.delimiter]}" if columns[1:] else "text"]
    parts += ["decimal commas"] * (dialect.decimal == "," != dialect.thousands)
    parts += ["named columns" if any(column.name for column in columns) else "no column names"]
    rates = [] if any(column.rate for column in columns) else stated_rates(above, dialect.delimiter)
    parts += [f"data from line {dialect.start + 1}"]
    return Table(columns, batches, ", ".join(parts), rates)
