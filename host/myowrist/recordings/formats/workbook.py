"""Excel workbooks, as the text that their sheet would be saved as."""

import csv
import io
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any

from myowrist.errors import warn
from myowrist.recordings import limits
from myowrist.recordings.text.decoding import open_bytes, refusing

_CHUNK_CHARACTERS = 1 << 21


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    return islice(sheet.iter_rows(values_only=True), 1 << 20)  # as many as Excel has


def _has_numbers(sheet: Any) -> bool:
    rows = islice(_rows(sheet), 200)
    return sum(any(isinstance(cell, int | float) for cell in row) for row in rows) >= 10


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    if len(text) > limits.CELL_CHARACTERS:
        raise ValueError(f"a cell is longer than the limit of {limits.CELL_CHARACTERS} characters")
    return " ".join(text.split())


def sheet_chunks(path: Path, name: str) -> Iterator[str]:
    """The first sheet with numbers, as tab-separated lines: one for each of its rows."""
    from openpyxl import load_workbook

    with (
        open_bytes(path) as stream,
        refusing(name, "an Excel workbook", "Save it as .xlsx or CSV."),
    ):
        with zipfile.ZipFile(stream) as archive:
            size = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(size, name)
        limits.check_workbook(size, path.stat().st_size, name)
        with closing(load_workbook(stream, read_only=True, data_only=True)) as book:
            sheets = [sheet for sheet in book.worksheets if _has_numbers(sheet)]
            sheet = (sheets or book.worksheets)[0]
            if sheets[1:]:
                warn(
                    f"{name}: read only the sheet {sheet.title!r} of {len(sheets)} with numbers. "
                    "Save each recording as a file of its own."
                )
            text, width = io.StringIO(), 0
            for row in _rows(sheet):
                cells = [_cell(value) for value in row[: limits.COLUMNS + 1]]
                width = max(width, len(cells))
                cells += [""] * (width - len(cells))
                csv.writer(text, delimiter="\t", lineterminator="\n").writerow(cells)
                if text.tell() > _CHUNK_CHARACTERS:
                    yield text.getvalue()
                    text = io.StringIO()
            yield text.getvalue()


def sheet_text(path: Path) -> str:
    """The whole sheet as one text, for a small table such as a manifest."""
    text = ""
    for chunk in sheet_chunks(path, str(path)):
        text += chunk
        limits.check_text(len(text), str(path))
    return text
