"""`studio.json`: the user's choices that no other file of the folder tells."""

from pathlib import Path

import msgspec
from msgspec import field

from myowrist.errors import InputError, require
from myowrist.files import write_atomically
from myowrist.recordings.signal_kind import Signal
from myowrist.studio.plan import Plan

VERSION = 1


class Started(msgspec.Struct):
    """A run of cues that has not ended. The manifest tells how far it came."""

    plan: Plan
    trials: list[tuple[str, int]]  # each movement's label and trial number
    replaces: str | None = None  # the trial that it records again


class Notes(msgspec.Struct):
    version: int = VERSION
    wearer: str = ""  # whose trials are shown; empty for everyone's
    in_use: dict[str, str] = field(default_factory=dict)  # each wearer's model file
    known: list[str] = field(default_factory=list)  # the models' hashes when one was last chosen
    added: list[str] = field(default_factory=list)  # the user's own movements
    removed: list[str] = field(default_factory=list)
    signal: Signal | None = None  # the kind of sensor, if the user has said
    started: Started | None = None


def load_notes(path: Path) -> Notes:
    if not path.is_file():
        return Notes()
    try:
        notes = msgspec.json.decode(path.read_bytes(), type=Notes)
    except msgspec.DecodeError:
        raise InputError(
            f"{path}: is damaged, so the studio has forgotten which model and wearer were in use. "
            "Choose them again"
        ) from None
    require(notes.version <= VERSION, f"{path}: is from a newer myowrist; upgrade this one")
    return notes


def save_notes(path: Path, notes: Notes) -> None:
    write_atomically(path, msgspec.json.format(msgspec.json.encode(notes), indent=1) + b"\n")
