"""Manifests: tables that list recordings and say what each one is."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from myowrist.errors import InputError, warn
from myowrist.recordings import limits
from myowrist.recordings.formats.workbook import sheet_text
from myowrist.recordings.labels import label_key, name_key, tidy, unguarded
from myowrist.recordings.recording import Recording
from myowrist.recordings.request import Request
from myowrist.recordings.text.decoding import read_text, start_of_text

NAMES = ("manifest.csv", "manifest.xlsx")
_FILE_COLUMNS = ("file", "filename", "filepath", "path")
_SETTINGS = {
    name_key(key): key
    for key in ("label_column", "label_file", "drop_labels", "ignore_clock", "readings_per_row")
} | dict.fromkeys(("labelsfile", "cuefile"), "label_file")
_MAY_NAME_FILES = ("labels", "cues", "events", "annotations")
# What spreadsheets put where a formula fails, in any language, and how people write "not known".
_NO_VALUE = re.compile(r"(?i)#[^\d\s]\S*[!?]|#n/?[avd]|#н/д|#{2,}|err:\d+|n[/.]a\.?|<na>")
_NO_GROUP = re.compile(r"NA|na|NaN|nan|(?i:null|none|unknown)|[-?\u2013\u2014]+")
_NUMBER = re.compile(r"[-+\d.,eE\s]+")
_FREQUENCY = re.compile(r"(\d+(?:[.,]\d*)?(?:e[-+]?\d+)?) ?(k?)(?:hz)?")

Read = Callable[[str, Mapping[str, str], Request], Iterator[Recording]]  # name, meta -> blocks


class Entry(NamedTuple):
    name: str
    path: Path
    meta: dict[str, str]
    read: Read | None = None  # where the general reader will not do, as for one trial of a file


class Header(NamedTuple):
    line: int  # from 0
    delimiter: str
    keys: list[str]
    file: int


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of the line on which it ends."""
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, [cell.strip() for cell in cells]


def find_header(text: str) -> Header | None:
    """The line that names a file column. A title may do so too, so the best of them wins."""
    best, best_score = None, (0, 0)
    for number, line in enumerate(text.split("\n", 200)[:200]):
        if len(line) > 10_000 or not re.search("file|path", line, re.IGNORECASE):
            continue
        for delimiter in ",;\t| ":
            cells = next(_rows(line.lstrip("# "), delimiter), (0, []))[1]
            keys = [re.sub(r" ?[(\[]hz[)\]]$", "", label_key(cell)) for cell in cells]
            keys = [_SETTINGS.get(name_key(key).replace("-", ""), key) for key in keys]
            names = [name_key(key) for key in keys]
            column = next((names.index(name) for name in _FILE_COLUMNS if name in names), None)
            known = len({"label", "subject", "session", "trial", "split", "rate"} & {*names})
            score = (1 + known, int(not line.startswith("#")))
            if column is not None and (known or delimiter != " ") and score > best_score:
                best, best_score = Header(number, delimiter, keys, column), score
    return best


def manifest_in(folder: Path) -> Path | None:
    return min((file for file in folder.iterdir() if file.name.lower() in NAMES), default=None)


def is_manifest(path: Path) -> bool:
    """Whether a file column heads file names, as opposed to a recording's own description."""
    text = start_of_text(path, 1 << 15)
    header = find_header(text)
    if header is None:
        return False
    try:
        below = _rows(text.split("\n", header.line + 1)[-1], header.delimiter)
        files = [row[header.file] for _, row in below if len(row) > header.file]
    except csv.Error:
        return False
    return sum(bool(_NUMBER.fullmatch(file)) for file in files) <= len(files) / 4


def frequency(text: str, place: str, key: str) -> str:
    """A rate or a mains frequency as plain digits: `1000,0 Hz` and `1 kHz` give `1000`."""
    plain = re.sub(r"(?<=\d)[ '](?=\d{3})", "", label_key(text))
    match = _FREQUENCY.fullmatch(plain)
    value = float(match[1].replace(",", ".")) * (1000 if match[2] else 1) if match else 0.0
    if match and not match[2] and re.fullmatch(r"[1-9]\d?[.,]\d{3}", match[1]) and value < 20:
        value *= 1000  # a thousands separator: nobody samples a muscle at 2.048 Hz
    if not 0 < value < 1e9:
        raise InputError(f"{place}: the {key} {text[:40]!r} is no frequency. Write it in Hz.")
    return f"{value:.12g}"


def _locate(folder: Path, name: str) -> Path | None:
    """The file, even where Windows or macOS spelled its path."""
    try:
        if (folder / name).is_file():
            return folder / name
        spelled = Path(name.replace("\\", "/"))
        path = folder / spelled.anchor
        for part in spelled.parts[bool(spelled.anchor) :]:
            if (path / part).exists():
                path /= part
                continue
            alike = [child for child in path.iterdir() if label_key(child.name) == label_key(part)]
            if len(alike) != 1:
                return None
            path = alike[0]
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None


def _find(manifest: Path, name: str, place: str) -> Path:
    if path := _locate(manifest.parent, name):
        return path
    if re.match(r"[A-Za-z]:[\\/]|\\\\", name):
        # Another computer's path: the part below the manifest's own folder still holds.
        parts = re.split(r"[\\/]+", name)
        for first in range(1, len(parts)):
            if path := _locate(manifest.parent, "/".join(parts[first:])):
                warn(f"{manifest}: its paths are another computer's; using the files beside it.")
                return path
    raise InputError(
        f"{place}: no such file: {name[:300]}. Paths count from the manifest's folder."
    )


def read_manifest(path: Path, request: Request, only: str = "") -> list[Entry]:
    """A manifest's entries, or those whose path ends in `only`.

    The files of labels that they name are added to the request.
    """
    text = sheet_text(path) if path.suffix.lower() == ".xlsx" else read_text(path, request.decoder)
    header = find_header(text)
    if header is None:
        raise InputError(f"{path}: has no `file` column. Head the column of file names `file`.")
    keys = header.keys
    twice = next((key for at, key in enumerate(keys) if key and key in keys[:at]), None)
    if twice or len(keys) > limits.COLUMNS:
        fault = f"the column `{twice}` twice" if twice else f"over {limits.COLUMNS} columns"
        raise InputError(f"{path}, line {header.line + 1}: has {fault}. Remove the extra ones.")
    entries, told = [], set[str]()
    below = "".join(text.split("\n", header.line + 1)[header.line + 1 :])
    try:
        for line, cells in _rows(below, header.delimiter):
            place = f"{path}, line {header.line + 1 + line}"
            name = "".join(cells[header.file :][:1]).replace("\\", "/")
            if only and not label_key(name).endswith(label_key(only)):
                continue
            if entry := _entry(path, header, cells, place):
                entries.append(entry)
                _drop_placeholders(entry.meta, place, told)
                for key in {"rate", "mains"} & {*entry.meta}:
                    entry.meta[key] = frequency(entry.meta[key], place, key)
                _find_label_file(path, entry.meta, place, request)
    except csv.Error as error:
        raise InputError(f"{path}: is no valid CSV ({error}). Check its quotes.") from error
    if not entries and not only:
        raise InputError(f"{path}: lists no recordings. Add a row for each file.")
    return entries


def is_placeholder(cell: str) -> bool:
    """Whether a manifest's cell counts as empty, as `n/a` and `#REF!` do."""
    return bool(_NO_VALUE.fullmatch(cell))


def _drop_placeholders(meta: dict[str, str], place: str, told: set[str]) -> None:
    """Removes cells such as `n/a`. `none` is no trial and no rate, but it may be a class."""
    for key, value in list(meta.items()):
        strict = key in ("subject", "session", "trial", "rate", "mains")
        ours = strict or key in ("label", "split", "signal", *_SETTINGS.values())
        if (ours and is_placeholder(value)) or (strict and _NO_GROUP.fullmatch(value)):
            del meta[key]
            if key not in told:
                told.add(key)
                warn(f"{place}: took the {key} {value!r}, and any like it, for an empty cell.")


def _find_label_file(manifest: Path, meta: dict[str, str], place: str, request: Request) -> None:
    for key in _MAY_NAME_FILES:  # these may as well be columns of the user's own
        if "." in meta.get(key, "") and _locate(manifest.parent, meta[key]):
            meta.setdefault("label_file", meta[key])
    if name := meta.get("label_file"):
        request.label_files[name] = _find(manifest, name, place)


def _entry(path: Path, header: Header, cells: list[str], place: str) -> Entry | None:
    keys = header.keys
    name = unguarded(cells[header.file]) if header.file < len(cells) else ""
    if not any(cells) or label_key(name) == keys[header.file]:
        return None
    if cells[0].startswith("#") and not _locate(path.parent, name):
        return None
    if any(cell for at, cell in enumerate(cells) if at >= len(keys) or (at and not keys[at])):
        raise InputError(f"{place}: has more cells than the header has names. Check its quotes.")
    if any("\n" in cell and header.delimiter in cell for cell in cells):
        raise InputError(f'{place}: a quote above is never closed. Write a quote as """".')
    if not name and {*map(label_key, cells)} <= {"", "hz", "(hz)", "[hz]", "-"}:
        return None  # a row of units
    if not name:
        raise InputError(f"{place}: names no file. Fill in the `file` column or remove the row.")
    if lacking := [key for key in keys[len(cells) :] if key]:
        warn(f"{place}: has fewer cells than the header has names, so no `{lacking[0]}`.")
    meta = {
        key: tidy(unguarded(cell))
        for at, (key, cell) in enumerate(zip(keys, cells, strict=False))
        if key and cell and at != header.file
    }
    return Entry(name, _find(path, name, place), meta)
