"""The studio's folder. Every path that the studio reads or writes comes from here."""

import threading
from pathlib import Path

from myowrist.errors import InputError, require
from myowrist.learn.takes import TAKES
from myowrist.link.live.folder import Folder, Manifest
from myowrist.recordings import Source, find_recordings
from myowrist.recordings.datasets.folders import by_label

MODEL, CALIBRATED, CONTROL = "model.json", "calibrated.json", "control.toml"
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

    def manifest(self) -> Path | None:
        found = (x for x in sorted(self.folder.glob("*")) if x.stem.lower() == "manifest")
        return next(
            (self.path(x.name) for x in found if x.suffix.lower() in (".csv", ".xlsx")), None
        )

    def sources(self, aside: bool = False) -> list[Source]:
        """The recordings that `train` would read, or those set aside."""
        manifest = self.path(SET_ASIDE) if aside else self.manifest()
        if manifest and manifest.suffix.lower() == ".csv" and not _lists_any(manifest):
            return []
        if not manifest and not self._has_label_folders():
            return []
        sources = find_recordings(manifest or self.folder)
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

    def models(self) -> list[str]:
        """The names of the model files, newest first."""
        found = []
        for path in self.folder.glob("*.json"):
            if path.is_file() and path.resolve().is_relative_to(self._places[0]):
                with path.open("rb") as stream:
                    if b"myowrist-model" in stream.read(256):
                        found.append((-path.stat().st_mtime, path.name))
        return [name for _, name in sorted(found)]

    def changes(self) -> list[tuple[str, int]]:
        """Differs once a command, or the user, has changed what is in the folder."""
        return [(path.name, path.lstat().st_mtime_ns) for path in sorted(self.folder.glob("[!.]*"))]


def _lists_any(manifest: Path) -> bool:
    return any(row.get("file") for row in Manifest(manifest).rows())
