"""The real firmware as a process on this computer, behind a pseudo-terminal."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from myowrist.control.outputs import Output, outputs_of
from myowrist.control.settings import Sampling, device_settings, load_control
from myowrist.errors import InputError, LinkError, require
from myowrist.export.callback import callback_files
from myowrist.export.folder import write_folder
from myowrist.export.micropython import micropython_files
from myowrist.export.sources import Files
from myowrist.files import StrPath
from myowrist.learn.model import Model, as_model
from myowrist.learn.predict import model_segments
from myowrist.pipeline.counts import fit_units, stretches
from myowrist.recordings import Recording, match_channels, require_rate

SHIM = [sys.executable, "-I", str(Path(__file__).with_name("viper_shim.py"))]
_PROBE = "@micropython.viper\ndef f(x: int) -> int: return x + 1\nprint(f(41))"


@dataclass(frozen=True)
class Simulator:
    port: str
    runtime: str  # in words
    _process: "subprocess.Popen[bytes]"

    def wait(self) -> int:
        """Waits until the firmware ends, and returns its exit status."""
        return self._process.wait()


@contextmanager
def simulate(
    model: Model | StrPath | None = None,
    *,
    runtime: str = "micropython",
    play: Sequence[Recording] = (),
    control: StrPath | None = None,
    callback: StrPath | None = None,
    show: bool = False,
) -> Iterator[Simulator]:
    """Runs the exported firmware for the length of a `with` block.

    `runtime` is "micropython" or "c". The recordings in `play` reach the firmware one after
    another, in a loop and in real time, as if from its ADC. `callback` is as in `flash`, and what
    it does to its pretended pins goes to standard error. With `show`, so does what the outputs do.
    """
    require(runtime in ("micropython", "c"), f"no runtime {runtime!r}; choose micropython or c")
    model = None if model is None else as_model(model)
    counts, sampling = adc_signal(model, play)
    settings = device_settings(model, load_control(control), sampling)
    require(
        not callback or runtime != "c", "a callback is MicroPython, and the C firmware has none"
    )
    extra, make_adc = callback_files(callback, bool(model)), counts.tofile if play else None
    with run_firmware(model, settings, runtime, make_adc, extra, show) as simulator:
        yield simulator


@contextmanager
def run_firmware(
    model: Model | None,
    settings: list[int],
    runtime: str,
    make_adc: Callable[[Path], None] | None,
    callback: Files | None = None,
    show: bool = False,
) -> Iterator[Simulator]:
    """`make_adc` makes the file, or the named pipe, from which the firmware reads its rows."""
    with tempfile.TemporaryDirectory(prefix="myowrist-") as scratch:
        folder = Path(scratch)
        if runtime == "c":
            from myowrist.export.c_source import c_files

            write_folder(folder, c_files(model, settings))
            command, words = build_c(folder), "the C firmware, built from the exported headers"
        else:
            write_folder(
                folder, micropython_files(model, settings, simulated=True) | (callback or {})
            )
            interpreter = find_micropython()
            command = [*(interpreter or SHIM), str(folder / "main.py")]
            under = "MicroPython" if interpreter else "CPython, as no MicroPython was found"
            words = f"the MicroPython firmware under {under}"
            if callback:
                _try_callback(command)
        if make_adc:
            make_adc(folder / "adc.bin")
            command += [str(folder / "adc.bin"), *["--show"] * show]
        relay = partial(_in_words, outputs_of(settings)) if show or callback else None
        with serve(command, words, relay) as simulator:
            yield simulator


def _in_words(outputs: Sequence[Output], line: str) -> str:
    """The firmware gives every kind of output as a pulse."""
    if not (told := re.fullmatch(r"(.* s  )output (\d): (\d+)\n", line)):
        return line
    output = outputs[int(told[2]) - 1]
    return f"{told[1]}{output.kind} {told[2]}: {output.show(int(told[3]))}\n"


def _try_callback(command: Sequence[str]) -> None:
    """With no host, the firmware imports the callback and ends."""
    try:
        done = subprocess.run(command, input=b"", capture_output=True, timeout=60)
    except subprocess.TimeoutExpired:
        raise InputError("the callback's file never ends; keep its work in `on_window`") from None
    said = (done.stderr + done.stdout).decode(errors="replace").strip()
    said = re.sub(r'(?s)^.*?File "[^"]*wrist_callback.py", ', "", said)
    require(not done.returncode, f"the callback fails as it is loaded: {said}")


def _relay(lines: IO[bytes], reword: Callable[[str], str]) -> None:
    """Through Python's own standard error, which a dashboard keeps clear of itself."""
    with lines:
        for line in lines:
            with suppress(OSError):  # it must still be read, or the firmware would wait
                print(reword(line.decode(errors="replace")), end="", file=sys.stderr)


@contextmanager
def serve(
    command: Sequence[str], words: str, relay: Callable[[str], str] | None = None
) -> Iterator[Simulator]:
    """Makes a program's standard input and output a serial port. `relay` rewords its errors."""
    if sys.platform == "win32":
        raise LinkError("the simulator needs a pseudo-terminal: Linux, macOS, or WSL on Windows")
    import tty

    with ExitStack() as stack:
        inside, outside = os.openpty()
        # Held open, so that the firmware outlives its clients, and ends if this process is killed.
        stack.callback(os.close, outside)
        tty.setraw(outside)
        os.set_blocking(inside, False)
        try:
            process = subprocess.Popen(
                command,
                stdin=inside,
                stdout=inside,
                stderr=subprocess.PIPE if relay else None,
                start_new_session=True,
            )
        finally:
            os.close(inside)
        if process.stderr and relay:
            thread = threading.Thread(target=_relay, args=(process.stderr, relay), daemon=True)
            thread.start()
            stack.callback(thread.join, 5)
        stack.callback(process.wait)
        stack.callback(process.kill)
        yield Simulator(os.ttyname(outside), words, process)


def find_micropython() -> list[str] | None:
    """$MYOWRIST_MICROPYTHON, or a `micropython` that has viper. `none` asks for CPython."""
    chosen = os.environ.get("MYOWRIST_MICROPYTHON")
    if chosen == "none":
        return None
    places = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    command = shlex.split(chosen) if chosen else [shutil.which("micropython", path=places) or ""]
    try:
        probe = subprocess.run([*command, "-c", _PROBE], capture_output=True, timeout=30, input=b"")
        works = probe.stdout.strip() == b"42"
    except (OSError, subprocess.TimeoutExpired):
        works = False
    require(works or not chosen, f"MYOWRIST_MICROPYTHON is {chosen!r}, which does not run viper")
    return [*command, "-X", "heapsize=16M"] if works else None


def build_c(folder: Path) -> list[str]:
    """Compiles an export with $CC and $CFLAGS, and returns the command that runs it."""
    line = f"{os.environ.get('CC') or 'cc'} -O1 {os.environ.get('CFLAGS', '')}"
    try:
        compiler = shlex.split(line)
    except ValueError as error:
        raise LinkError(f"CC and CFLAGS give {line!r}, which is no command: {error}") from None
    sources = [*sorted(folder.glob("*.c")), folder / "posix/main.c"]
    if not shutil.which(compiler[0]):
        raise LinkError(f"no C compiler named {compiler[0]!r}; install one, or set CC")
    built = subprocess.run([*compiler, *sources, "-o", folder / "firmware"], capture_output=True)
    if built.returncode:
        raise LinkError(f"the C firmware did not build:\n{built.stderr.decode()[-2000:]}")
    return [str(folder / "firmware")]


def adc_signal(
    model: Model | None, play: Sequence[Recording]
) -> tuple[NDArray[np.int16], Sampling]:
    if not play:
        return np.empty(0, np.int16), Sampling.of(model) if model else Sampling()
    first = play[0]
    if model:
        parts = [segment for r in play for segment in model_segments(model, r.name, [r])]
    else:
        play = [match_channels(recording, first.channels, first.named) for recording in play]
        require(any(recording.runs() for recording in play), f"{first.name}: has no samples")
        units = fit_units(play)
        parts = [segment for r in play for segment in stretches(r, units, require_rate(first))]
    require(parts, f"{first.name}: has no samples")
    counts = np.concatenate([part.counts for part in parts])
    bits = 12 if counts.min() >= 0 and counts.max() < 4096 else 16
    if model:
        return counts, Sampling.of(model, bits)
    mains = 60 if first.meta.get("mains", "").startswith("60") else 50
    return counts, Sampling(require_rate(first), len(first.channels), bits, mains)
