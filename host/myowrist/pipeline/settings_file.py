"""The TOML files that users write: profiles, control files and board files."""

import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from myowrist.errors import InputError, require
from myowrist.pipeline.record import Record
from myowrist.recordings import read_text

VERSION = 1
LARGEST_FILE = 2**16
DEEPEST_KEY = 16  # parts; the parser's memory grows with the square of their number
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+{_KEY_PART}[ \t]*+){{{DEEPEST_KEY}}}")

_Settings = TypeVar("_Settings", bound=Record)


def read_settings(path: Path) -> dict[str, Any]:
    """A TOML file of version 1, in any encoding, with its keys in lower case."""
    require(path.stat().st_size <= LARGEST_FILE, f"{path}: a file of settings is at most 64 KiB")
    text = read_text(path)
    require(not _DEEP_KEY.search(text), f"{path}: a dotted key has at most {DEEPEST_KEY} parts")
    try:
        settings = _lower_keys(tomllib.loads(text), path)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
    require(
        str(settings.get("version", VERSION)) == str(VERSION),
        f"{path}: version {settings.get('version')!r} needs a newer myowrist",
    )
    require(settings, f"{path}: holds no setting")
    return settings


def load_settings(path: Path, kind: type[_Settings]) -> _Settings:
    """Such a file as a record, which checks its values."""
    try:
        return msgspec.convert(read_settings(path), kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{path}: {str(error).replace('`$.', '`')}") from None


def _lower_keys(table: dict[str, Any], path: Path) -> dict[str, Any]:
    lowered = {
        key.strip().lower(): _lower_keys(value, path) if isinstance(value, dict) else value
        for key, value in table.items()
    }
    require(len(lowered) == len(table), f"{path}: a setting stands twice, in different cases")
    return lowered
