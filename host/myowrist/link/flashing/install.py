"""Replaces a board's controller so that a cut at any moment leaves the old one or the new.

The code and the model each go into a folder named by its content, beside those in use. A file
gets its name only once its hash is right. Renaming a new main.py into place is the one step that
switches over, and it comes after the new controller has passed its self-test on the board.
"""

import base64
import hashlib
import itertools
import re
import zlib
from collections.abc import Callable

from myowrist import contract as c
from myowrist.errors import LinkError
from myowrist.export.sources import DEVICE, Files
from myowrist.link.flashing.repl import BoardError, Repl
from myowrist.link.messages import FAULTS

HOME = "myowrist"
_FOLDER = r"(?:code|data)-[0-9a-f]{8}"
_MAIN = """\
# Written by `myowrist flash`.
import sys
sys.path.insert(0, "myowrist/%s")
import mw_board
mw_board.run("myowrist/%s")
"""
_OUR_MAIN = re.compile(re.escape(_MAIN) % (_FOLDER, _FOLDER))
_PIECE = 8192  # bytes that the board holds at once
_SPARE_BLOCKS = 10  # for three folders, two blocks each, and for the file system's own use
_SPARE_RAM = 8192
_KEPT = "The board keeps the controller that it had"


class Installer:
    """The attributes say what `install` did and found."""

    def __init__(self, repl: Repl, inflates: bool, progress: Callable[[str], None]) -> None:
        self._repl, self._inflates, self._progress = repl, inflates, progress
        self.written = self.hop_microseconds = 0
        self.backup: str | None = None
        repl.run((DEVICE / "micropython/flash/mw_install.py").read_bytes())

    def install(self, code: Files, data: Files) -> None:
        repl, folders = self._repl, (_name("code", code), _name("data", data))
        paths = [f"{HOME}/{folder}" for folder in folders]
        files = {
            f"{path}/{name}": content
            for path, group in zip(paths, (code, data), strict=True)
            for name, content in group.items()
        }
        top = repl.value("os.listdir()")
        old_main = repl.value("head('main.py')").decode("latin-1") if "main.py" in top else None
        new_main = _MAIN % folders
        ours = old_main is None or bool(_OUR_MAIN.fullmatch(old_main))
        if ours:  # another's main.py may use any of the folders
            self._remove_all_but(f"{old_main} {new_main}")
        missing = self._missing(paths, files)
        copied = [] if ours else [repl.value("os.stat('main.py')[6]")]
        if missing or old_main != new_main:
            self._check_space([*map(len, missing.values()), *copied, len(new_main)])
        repl.run(f"for folder in {[HOME, *paths]!r}: make(folder)")
        for number, (path, content) in enumerate(missing.items(), 1):
            self._progress(f"Copying {path.rpartition('/')[2]} ({number} of {len(missing)})")
            self._write(path, content)
        self._progress("Running the self-test")
        self._try_out(*paths)
        if not ours:
            self._back_up_main(top)
        if old_main != new_main:
            self._write("main.py", new_main.encode())
        self._remove_all_but(new_main)

    def _missing(self, folders: list[str], files: Files) -> Files:
        held = self._repl.value(
            f"{{f + '/' + n: digest(f + '/' + n) for f in {folders!r} for n in names(f)}}"
        )
        for stray in held.keys() - files.keys():  # it could be imported in place of ours
            self._repl.run(f"os.remove({stray!r})")
        return {path: data for path, data in files.items() if held.get(path) != _digest(data)}

    def _check_space(self, sizes: list[int]) -> None:
        block, _, _, free = self._repl.value("os.statvfs('.')[:4]")
        needed = _SPARE_BLOCKS + sum(size // (block - 16) + 1 for size in sizes)
        if needed > free:
            raise LinkError(
                f"{self._repl.port}: the board has {free * block // 1024} KB free, and "
                f"{needed * block // 1024} KB are needed; remove some of its files with mpremote "
                f"or Thonny. {_KEPT}"
            )

    def _write(self, path: str, content: bytes) -> None:
        for _ in range(2):
            for at in range(0, len(content), _PIECE):
                piece = content[at : at + _PIECE]
                text = base64.b64encode(zlib.compress(piece, 9, 13) if self._inflates else piece)
                self._repl.run(f"draft({'ab' if at else 'wb'!r}, {text!r}, {self._inflates})")
            if self._repl.value(f"keep({path!r}, {_digest(content)!r})"):
                self.written += 1
                return
        raise LinkError(
            f"{self._repl.port}: {path} has the wrong hash after two tries; the board's flash "
            f"memory or the cable may be faulty. {_KEPT}"
        )

    def _try_out(self, code: str, data: str) -> None:
        failed = f"{self._repl.port}: the new controller does not start. {_KEPT}. The reason"
        smaller = "train a smaller model, with fewer trees or with --flash and --ram"
        try:
            fault, free, self.hop_microseconds = self._repl.value(f"trial({code!r}, {data!r})")
        except BoardError as error:
            advice = f"\nIt is too large: {smaller}" if "MemoryError" in error.traceback else ""
            raise LinkError(f"{failed}:\n{error.traceback}{advice}") from None
        if fault > c.FAULT_NO_MODEL:
            raise LinkError(f"{failed}: {FAULTS[fault]}; try another release of MicroPython")
        if free < _SPARE_RAM:
            raise LinkError(f"{failed}: it leaves only {free} bytes of RAM; {smaller}")

    def _back_up_main(self, top: list[str]) -> None:
        wanted = self._repl.value("digest('main.py')")
        if wanted == _digest((DEVICE / "micropython/main.py").read_bytes()):
            return  # an export's
        taken = {name.lower() for name in top}
        for number in itertools.count(1):
            name = "main_backup.py" if number == 1 else f"main_backup_{number}.py"
            if name not in taken:
                self._repl.run("copy('main.py')")
                if not self._repl.value(f"keep({name!r}, {wanted!r})"):
                    raise LinkError(f"{self._repl.port}: main.py could not be copied. {_KEPT}")
                break
            if self._repl.value(f"digest({name!r})") == wanted:
                break
        self.backup = name

    def _remove_all_but(self, mentioned: str) -> None:
        for name in self._repl.value(f"names({HOME!r})"):
            if re.fullmatch(_FOLDER, name) and name not in mentioned:
                self._repl.run(f"remove('{HOME}/{name}')")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _name(kind: str, files: Files) -> str:
    return f"{kind}-{_digest(repr(sorted(files.items())).encode())[:8]}"
