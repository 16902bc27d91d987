"""Writing that leaves the old content or the new, never a part."""

import os
import re
import secrets
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Literal

from myowrist.errors import InputError

StrPath = str | os.PathLike[str]
# What every file of a kind holds, from the first release on.
_MARKS = {
    "model": rb'"format"\s*:\s*"myowrist-model"',
    "report": rb"content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'",
    "plot": rb"Matplotlib v",
}


@contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """A stream whose content becomes `path` only if the block ends without an error."""
    target = Path(path)
    try:
        if target.is_char_device() or target.is_fifo():  # such as /dev/null, which must stay
            with target.open("wb") as stream:
                yield stream
            return
        _check_folder(target)
        real = target.resolve() if target.exists() else target  # a link stays a link
        draft = real.parent / f".myowrist-{secrets.token_hex(6)}.part"
        real.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(draft, real)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror or error}") from error


def _check_folder(target: Path) -> None:
    folder = next((parent for parent in target.parents if parent.exists()), None)
    if folder and not folder.is_dir():
        raise InputError(f"{target}: cannot be written, as {folder} is a file; choose another name")


def _check_writable(target: Path) -> None:
    """Tries to write there, because permissions do not show a read-only disk."""
    _check_folder(target)
    if target.is_char_device() or target.is_fifo():
        return
    folder = next(parent for parent in target.resolve().parents if parent.exists())
    try:
        tempfile.NamedTemporaryFile(dir=folder, prefix=".myowrist-").close()
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror or error}") from error


def write_atomically(path: StrPath, content: str | bytes) -> None:
    with replacing(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)


def check_replaceable(path: StrPath, kind: Literal["model", "report", "plot"]) -> None:
    """A slip in -o must not cost the user a file: only a file of the same kind is replaced."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target}: is a folder; name the {kind} file to write")
    _check_writable(target)  # before the work, not after it
    if target.is_file() and target.stat().st_size:
        with target.open("rb") as stream:
            content = stream.read(1 << 24).replace(b"\0", b"")  # an editor may have saved UTF-16
        if not re.search(_MARKS[kind], content):
            raise InputError(f"{target}: exists and is not a {kind}; choose another name")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Waits until no other process or thread holds this folder. A crash frees it."""
    if sys.platform == "win32":
        import msvcrt

        with (folder / ".myowrist.lock").open("ab") as stream:
            msvcrt.locking(stream.fileno(), msvcrt.LK_LOCK, 1)
            yield
    else:
        import fcntl

        descriptor = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # some network drives have no locks
                fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield
        finally:
            os.close(descriptor)


def readable(name: str) -> str:
    """A file name or an argument with bytes that the locale could not decode, as proper text."""
    if not re.search("[\udc80-\udcff]", name):
        return name
    raw = re.sub("[\ud800-\udc7f\udd00-\udfff]", "?", name).encode(errors="surrogateescape")
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")  # as in an archive made on Windows


def shown(text: str) -> str:
    """A label or a name for a terminal, which it must not be able to steer."""
    return text if text.isprintable() else repr(text)


def csv_text(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not run as a formula."""
    if text[:1] not in ("=", "+", "-", "@", "\t", "\r"):
        return text
    return text if text[1:].replace(".", "", 1).isdigit() and text[0] in "+-" else "'" + text
