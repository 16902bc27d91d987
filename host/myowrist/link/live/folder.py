"""Adds recordings to a folder and its manifest, and leaves all that is there as it was."""

import codecs
import csv
import io
import re
import tempfile
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from myowrist.errors import InputError, require, warn
from myowrist.files import StrPath, csv_text, locked, replacing, write_atomically
from myowrist.learn.data.takes import TAKES
from myowrist.link.live.contact import channel_names
from myowrist.link.messages import Samples
from myowrist.recordings import label_key, read_text
from myowrist.recordings.datasets.manifest import find_header
from myowrist.recordings.labels import unguarded


class Manifest:
    """A manifest's lines, in its own dialect. Those of the user stay, but for new columns."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._load()

    def _load(self) -> None:
        path = self._path
        raw = path.read_bytes() if path.is_file() else b""
        text = (read_text(path) if raw.strip() else "file").rstrip("\n")
        header = find_header(text)
        require(header, f"{path}: has no `file` column; add one, or record into another folder")
        assert header
        self._header, self._lines = header, text.split("\n")
        self._ending = "\r\n" if b"\r" in raw else "\n"
        # Excel needs the mark to read as UTF-8 what it had saved in another encoding.
        plain = not raw.startswith(codecs.BOM_UTF8) and raw.decode(errors="ignore").encode() == raw
        self._encoding = "utf-8" if plain else "utf-8-sig"
        below = [line + "\n" for line in self._lines[header.line + 1 :]]
        reader = csv.reader([*below, "end"], delimiter=header.delimiter, skipinitialspace=True)
        try:
            *self._rows, (_, last) = [(header.line + reader.line_num, cells) for cells in reader]
        except csv.Error as error:
            raise InputError(f"{path}: is no valid CSV ({error}); check its quotes") from error
        require(last == ["end"], f"{path}: a quote is never closed; close it, or remove it")
        self._keys = [*header.keys]
        self._keys[header.file] = "file"

    def rows(self) -> list[dict[str, str]]:
        cleaned = ([unguarded(cell.strip()) for cell in cells] for _, cells in self._rows)
        return [dict(zip(self._keys, cells, strict=False)) for cells in cleaned]

    def save_with(self, *rows: Mapping[str, str]) -> None:
        self._change(lambda: self._with(rows))

    def save_without(self, file: str) -> None:
        self._change(lambda: self._rewritten([file], lambda row: []))

    def save_changed(self, files: Collection[str], key: str, value: str) -> None:
        """Gives the rows of these files another value in a column that they have."""
        self._change(lambda: self._rewritten(files, lambda row: [self._text({**row, key: value})]))

    def _change(self, lines: Callable[[], list[str]]) -> None:
        """Reads the file anew under a lock, as another process may be adding to it too."""
        path = self._path.resolve()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with locked(path.parent):
                self._load()
                content = "\n".join(lines()).replace("\n", self._ending)
                write_atomically(path, content.encode(self._encoding))
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error

    def _with(self, rows: Sequence[Mapping[str, str]]) -> list[str]:
        lines, delimiter = [*self._lines], self._header.delimiter
        new = [*dict.fromkeys(key for row in rows for key in row if key and key not in self._keys)]
        keys, empty = self._keys + new, '""' if delimiter == " " else ""
        lines[self._header.line] += "".join(delimiter + key for key in new)
        for line, cells in self._rows if new else ():
            if any(cells) and (len(cells) > 1 or not cells[0].startswith("#")):
                lines[line] += (delimiter + empty) * (len(keys) - len(cells))
        self._keys = keys
        return [*lines, *map(self._text, rows), ""]

    def _rewritten(
        self, files: Collection[str], rewrite: Callable[[dict[str, str]], list[str]]
    ) -> list[str]:
        lines, first = self._lines[: self._header.line + 1], self._header.line + 1
        for (last, _), row in zip(self._rows, self.rows(), strict=True):
            lines += rewrite(row) if row.get("file") in files else self._lines[first : last + 1]
            first = last + 1
        return [*lines, ""]

    def _text(self, row: Mapping[str, str]) -> str:
        text, delimiter = io.StringIO(), self._header.delimiter
        quoting: Any = csv.QUOTE_ALL if delimiter == " " else csv.QUOTE_MINIMAL
        writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
        writer.writerow(csv_text(row.get(key, "")) for key in self._keys)
        return text.getvalue().removesuffix("\n")


class Folder:
    """Finds what would prevent a save as it is made, before anyone has moved."""

    def __init__(self, path: StrPath) -> None:
        self.path = Path(path)
        nearest = next(place for place in (self.path, *self.path.parents) if place.exists())
        require(nearest.is_dir(), f"{nearest}: is a file; name a folder to record into")
        try:
            tempfile.TemporaryFile(dir=nearest).close()
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error
        present = self._present()
        self.manifest = present.get("manifest.csv", self.path / "manifest.csv")
        require(not self.manifest.is_dir(), f"{self.manifest}: is a folder; rename it")
        Manifest(self.manifest)
        if "manifest.csv" not in present:
            require(
                "manifest.xlsx" not in present,
                f"{path}: has a manifest.xlsx; save it as manifest.csv, or choose another folder",
            )
            if any(self.path.glob("*/*.csv")):
                warn(f"{path}: `train` will read the new manifest, and not the folders beside it")

    def next_trial(self, subject: str) -> int:
        """One more than this subject's highest."""
        numbers = [
            int(row["trial"])
            for row in Manifest(self.manifest).rows()
            if label_key(row.get("subject", "")) == label_key(subject)
            and re.fullmatch("[0-9]{1,9}", row.get("trial", ""))
        ]
        return max(numbers, default=0) + 1

    def add(
        self, blocks: Sequence[Samples], facts: Mapping[str, str], manifest: Path | None = None
    ) -> Path:
        """Writes the recording first, so that the manifest never names a file that is not whole.

        `manifest` lists it in place of the folder's own.
        """
        index = np.concatenate([block.index + np.arange(len(block.counts)) for block in blocks])
        counts = np.concatenate([block.counts for block in blocks])
        header = ",".join(["index", *channel_names(counts.shape[1])])
        parts = [facts["subject"], facts["session"], facts["label"], facts["trial"]]
        path = self._claim("_".join(_slug(part) for part in parts if part))
        try:
            with replacing(path) as stream:
                np.savetxt(stream, np.c_[index, counts], "%d", ",", header=header, comments="")
        except InputError:
            path.unlink()
            raise
        try:
            Manifest(manifest or self.manifest).save_with({"file": path.name, **facts})
        except InputError as error:
            raise InputError(f"{error}. {path} is saved, but not listed") from error
        return path

    def _present(self) -> dict[str, Path]:
        return {file.name.casefold(): file for file in sorted(self.path.glob("*"), reverse=True)}

    def _claim(self, stem: str) -> Path:
        """An empty file with a name that is new even where case does not count."""
        taken = {*self._present(), *(x.name.casefold() for x in self.path.glob(f"{TAKES}/*"))}
        with suppress(InputError):  # the recording matters more, and `add` reports the manifest
            taken |= {row.get("file", "").casefold() for row in Manifest(self.manifest).rows()}
        self.path.mkdir(parents=True, exist_ok=True)
        for number in count(1):
            path = self.path / (f"{stem}.csv" if number == 1 else f"{stem}-{number}.csv")
            if path.name not in taken:
                try:
                    path.touch(exist_ok=False)
                except FileExistsError:
                    continue
                break
        return path


def _slug(text: str) -> str:
    """Safe on every system. The trial's number follows, so `CON` names no device of Windows."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", plain))[:32].rstrip("-") or "x"
