"""The one decoder: byte-order marks, UTF-16 and 32, other code pages, any line end."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, TextIO

from myowrist.errors import InputError
from myowrist.files import StrPath
from myowrist.recordings import limits
from myowrist.recordings.text.code_pages import Decoder

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK_CHARACTERS = 1 << 21


@contextmanager
def open_bytes(path: StrPath) -> Iterator[BinaryIO]:
    """The file, with the system's errors put in the user's terms."""
    file = Path(path)
    try:
        if not file.is_file():
            what = "is a folder or a device, not a file" if file.exists() else "no such file"
            raise InputError(f"{path}: {what}. Check the path.")
        with file.open("rb") as stream:
            yield stream
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error


@contextmanager
def refusing(name: str, format: str, remedy: str) -> Iterator[None]:
    """Turns whatever a format's library raises on a damaged file into a clear error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error)[:200].rstrip(".") or type(error).__name__
        raise InputError(f"{name}: cannot be read as {format} ({cause}). {remedy}") from error


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


@contextmanager
def _open_text(path: StrPath) -> Iterator[TextIO]:
    """The file as text with `\\n` line ends. Bytes that are no UTF-8 are kept for a Decoder."""
    with open_bytes(path) as stream:
        encoding = _encoding(stream.read(4096))
        stream.seek(0)
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        with io.TextIOWrapper(stream, encoding, errors) as text:
            yield text


def start_of_text(path: StrPath, characters: int) -> str:
    """Enough to tell what a file is, without a guess at its code page."""
    with _open_text(path) as stream:
        return stream.read(characters).lstrip("\ufeff")


def read_text(path: StrPath, decoder: Decoder | None = None) -> str:
    """A whole text file of at most 32 MB, however it was saved, with `\\n` line ends."""
    with open_bytes(path) as stream:
        limits.check_text(stream.seek(0, io.SEEK_END), str(path))

    def nearby() -> str:
        files = chain(*(Path(path).parent.glob("*/" * depth + "*") for depth in range(3)))
        return " ".join(file.name for file in islice(files, 2000))

    return (decoder or Decoder()).mend(start_of_text(path, -1), str(path), nearby)


def read_chunks(path: StrPath, name: str, decoder: Decoder | None = None) -> Iterator[str]:
    """A file of any size in runs of whole lines. Only the last run may lack its line end."""
    decoder = decoder or Decoder()
    with _open_text(path) as stream:
        line = 1
        while chunk := stream.read(_CHUNK_CHARACTERS):
            if not chunk.endswith("\n"):
                chunk += stream.readline(limits.LINE_CHARACTERS + 1)
            at = 0
            while len(chunk) - at > limits.LINE_CHARACTERS:
                if (end := chunk.rfind("\n", at, at + limits.LINE_CHARACTERS + 1)) < 0:
                    line += chunk.count("\n", 0, at)
                    raise InputError(
                        f"{path}, line {line}: is longer than the limit of {limits.LINE_CHARACTERS}"
                        " characters. A recording has one sample of each channel on a line."
                    )
                at = end + 1
            yield decoder.mend(chunk.lstrip("\ufeff"), name)
            line += chunk.count("\n")
