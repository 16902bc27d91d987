"""The studio's folder. Every path that the studio reads or writes comes from here."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from myowrist.errors import InputError, require
from myowrist.learn.data.takes import TAKES
from myowrist.link.live.folder import Folder, Manifest
from myowrist.recordings import Source, find_recordings, label_key
from myowrist.recordings.datasets.folders import by_label
from myowrist.studio.notes import Notes, load_notes, save_notes

CONTROL, NOTES = "control.toml", "studio.json"
SET_ASIDE = "set-aside.csv"  # a second manifest, which `train` does not read
CALIBRATION, TESTS, EXPORTS = "calibrated-recordings", "target-tests", "export"


class Project:
    """`data` is the one other place that a manifest may name. Hold `lock` to change a manifest."""

    def __init__(self, folder: Path, data: Path | None) -> None:
        require(folder.is_dir() or not folder.exists(), f"{folder}: is a file; name a folder")
        self.folder, self.lock = folder, threading.RLock()
        self._places = [folder.resolve()]
        if data:
            self._places.append((data if data.is_dir() else data.parent).resolve())

    def path(self, name: str) -> Path:
        """A file or a folder of the studio's own. No link in it may lead elsewhere."""
        path = self.folder / name
        for each in (path, *(path.rglob("*") if path.is_dir() else ())):
            require(
                each.resolve().is_relative_to(self._places[0]),
                f"{each}: is a link to a place outside {self.folder}, where the studio does not "
                "go; put the file itself there",
            )
        return path

    def new_path(self, stem: str, suffix: str) -> Path:
        """The first of `stem`, `stem-2` and so on that is free, so that nothing is overwritten."""
        paths = (self.path(f"{stem}{f'-{number}' * (number > 1)}{suffix}") for number in count(1))
        return next(path for path in paths if not path.exists())

    def notes(self) -> Notes:
        """The defaults, if the file cannot be used."""
        with suppress(InputError, OSError):
            return load_notes(self.path(NOTES))
        return Notes()

    @contextmanager
    def noting(self) -> Iterator[Notes]:
        """Saves what the block changes. A file that cannot be used is kept under another name."""
        with self.lock:
            path, notes = self.path(NOTES), self.notes()
            yield notes
            if notes != self.notes():
                try:
                    load_notes(path)
                except InputError:
                    path.rename(self.new_path("studio-unreadable", ".json"))
                save_notes(path, notes)

    def manifest(self) -> Path | None:
        found = (x for x in sorted(self.folder.glob("*")) if x.stem.lower() == "manifest")
        return next(
            (self.path(x.name) for x in found if x.suffix.lower() in (".csv", ".xlsx")), None
        )

    def sources(self) -> list[Source]:
        """The recordings that `train` would read."""
        if manifest := self.manifest():
            return self._listed(manifest)
        return self._inside(find_recordings(self.folder)) if self._has_label_folders() else []

    def set_aside(self) -> list[Source]:
        """The set-aside trials whose files still exist. The user may delete them."""
        return self.still_there(self.path(SET_ASIDE))

    def calibration_trials(self) -> list[Source]:
        """None if they cannot be listed, as the models do not need them."""
        with suppress(InputError):
            return self.still_there(self.path(f"{CALIBRATION}/manifest.csv"))
        return []

    def still_there(self, manifest: Path) -> list[Source]:
        try:
            return self._listed(manifest)
        except InputError:
            if not (gone := self.gone(manifest)):
                raise
        rows = [row for row in Manifest(manifest).rows() if row.get("file")]
        metas = [{key: row[key] for key in row if row[key] and key != "file"} for row in rows]
        found = (
            Source(x["file"], manifest.parent / x["file"], m)
            for x, m in zip(rows, metas, strict=True)
        )
        return self._inside([source for source in found if source.name not in gone])

    def gone(self, manifest: Path | None) -> list[str]:
        """The files that a manifest names in vain."""
        rows = Manifest(manifest).rows() if manifest and manifest.suffix.lower() == ".csv" else []
        names = filter(None, (row.get("file") for row in rows))
        return [name for name in names if manifest and not (manifest.parent / name).is_file()]

    def _listed(self, manifest: Path) -> list[Source]:
        is_text = manifest.suffix.lower() == ".csv"
        if is_text and not any(row.get("file") for row in Manifest(manifest).rows()):
            return []
        return self._inside(find_recordings(manifest))

    def _inside(self, sources: list[Source]) -> list[Source]:
        for source in sources:
            require(
                any(source.path.resolve().is_relative_to(place) for place in self._places),
                f"{source.name} lies outside {self.folder}, where the studio does not go. Copy it "
                "in, or use `myowrist train`",
            )
        return sources

    def _has_label_folders(self) -> bool:
        try:
            found = by_label(self.folder)
        except InputError:
            return False
        return any(entry.path.parent.name not in (CALIBRATION, TESTS, TAKES) for entry in found)

    def writable(self) -> Folder:
        """Gives a folder of `<label>/*.csv` a manifest first, or new files would hide the old."""
        with self.lock:
            self.path(TAKES)
            if self.manifest() is None and (sources := self.sources()):
                rows = [{"file": source.name, **source.meta} for source in sources]
                Manifest(self.path("manifest.csv")).save_with(*rows)
            return Folder(self.folder)

    def move(self, name: str, aside: bool) -> None:
        """Moves a recording's row between the two manifests. The recording itself stays."""
        with self.lock:
            places = [self.writable().manifest, self.path(SET_ASIDE)]
            old, new = places if aside else reversed(places)
            rows = [row for row in Manifest(old).rows() if row.get("file") == name]
            require(rows, f"{old} does not list {name}")
            if all(row.get("file") != name for row in Manifest(new).rows()):
                Manifest(new).save_with(*rows)  # first, so that a power cut cannot lose the row
            Manifest(old).save_without(name)

    def relabel(self, old: str, new: str) -> None:
        with self.lock:
            for manifest in map(Manifest, (self.writable().manifest, self.path(SET_ASIDE))):
                rows = [
                    x for x in manifest.rows() if label_key(x.get("label", "")) == label_key(old)
                ]
                if rows:
                    manifest.save_changed([row["file"] for row in rows], "label", new)

    def models(self) -> list[Path]:
        """The model files, newest first."""
        found = []
        for path in self.folder.glob("*.json"):
            if path.is_file() and path.resolve().is_relative_to(self._places[0]):
                with path.open("rb") as stream:
                    if b"myowrist-model" in stream.read(256) and path.name != NOTES:
                        found.append(path)
        return sorted(found, key=lambda path: (-path.stat().st_mtime, path.name))

    def changes(self) -> list[tuple[str, int]]:
        """Differs once a command, or the user, has changed what is in the folder."""
        return [(path.name, path.lstat().st_mtime_ns) for path in sorted(self.folder.glob("[!.]*"))]
