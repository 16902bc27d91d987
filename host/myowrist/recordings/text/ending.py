"""Whether a file stops within its last row. Many a whole file merely lacks the last line end."""

import re

from myowrist.recordings.text.cells import kind_of, split, to_number
from myowrist.recordings.text.dialect import Dialect

_COMPARED = 500  # rows


def is_shortened(cell: str, above: list[str]) -> bool:
    """Whether a cell is the mere beginning of one like those above it."""
    if kind_of(above[-1]) == "text":
        return above[-1].startswith(cell) and cell not in above
    if cell in ("", "-") or kind_of(cell) == "text":
        return True
    if len(above) < 5 or len(cell) >= min(map(len, above)):
        return False
    decimals = {len(other) - max(other.find("."), other.find(",")) for other in above}
    if len(decimals) == 1 and not above[-1].lstrip("-").isdigit():
        return True
    return not abs(to_number(cell)) >= min(abs(to_number(other)) for other in above) / 2


def is_cut_off(text: str, ended: bool, dialect: Dialect) -> bool:
    """`text` is the end of the rows without its line end, and `ended` says if it had one."""
    last = text[text.rfind("\n") + 1 :]
    cells = split(last, dialect.delimiter)
    is_row = re.match(r'\s*"?[-+.\d]', last) or dialect.fits(last)
    if not any(cells) or not (is_row or (dialect.kinds[0] == "text" and not ended)):
        return False
    if len(cells) < dialect.needed:
        return True
    if ended:
        return False
    rows = [split(line, dialect.delimiter) for line in text.rsplit("\n", _COMPARED + 1)[1:-1]]
    rows = [row for row in rows if len(row) >= len(cells) and any(row)]
    if rows and all(any(row[len(cells) :]) for row in rows):
        return True
    above = [row[len(cells) - 1] for row in rows]
    if not above or not all(above):
        return False
    return last.count('"') % 2 == 1 or is_shortened(cells[-1], above)
