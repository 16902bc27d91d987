"""The tour of the code names only files and functions that exist."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FILES = [
    path
    for folder in ("device", "host/myowrist", "shared", "tests", "tools")
    for path in [ROOT / folder, *(ROOT / folder).rglob("*")]
]
NAMES = set(
    re.findall(r"`(\w[\w./]*)`", (ROOT / "docs/reference/architecture.md").read_text("utf-8"))
)
PATHS = {name for name in NAMES if re.search("[./]", name)}


def test_every_file_exists():
    known = [path.as_posix() for path in FILES]
    assert [name for name in PATHS if not any(x.endswith(f"/{name}") for x in known)] == []


def test_every_function_and_constant_exists():
    sources = (path for path in FILES if path.suffix in (".c", ".h", ".py", ".toml"))
    words = {word for path in sources for word in re.findall(r"\w+", path.read_text("utf-8"))}
    assert len(NAMES - PATHS) > 40 and NAMES - PATHS - words == set()
