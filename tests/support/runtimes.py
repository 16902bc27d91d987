"""Every runtime of the firmware behind one call: a script in, integers out.

A script's steps are: the operation, the number of data words, a repeat count, then the data.
PUSH gives each window's row of `ChainOutput`. DRAIN gives the bytes sent, then -1 less the pulse,
and then, in an export with a motor or lines, 1000 plus the duty of each axis's two pins.
PLACE writes the gate's placement. STORE fills both slots of the storage, with -1 beyond a file's
end, and gives the record in use. SAVE, which fails if its word is 1, gives the slot, the place and
the value of each byte written, then the record in use, and then the routine's step.
"""

import shutil
import subprocess
from pathlib import Path

import emulators
import numpy as np
from cortex_m import CortexM
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.export.c_source import c_files
from myowrist.export.micropython import micropython_files
from myowrist.link.simulator import SHIM
from support.need import need

RESET, PUSH, START, SAMPLE, RECEIVE, MISSED, STOP, DRAIN, ENDS, PLACE, STORE, SAVE = range(12)
RUNTIMES = ("c-sanitized", "cortex-m0plus", "micropython-64", "micropython-arm32")
WARNINGS = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
HERE = Path(__file__).parent


def step(op, data=(), times=1):
    words = np.asarray(data).ravel()
    return np.r_[op, len(words), times, words].astype(np.int16)


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def build(runtime, model, folder, control=None, edit=None):
    """Exports the model, and returns the function that plays a list of steps on it."""
    settings = device_settings(model, control or Control(), Sampling.of(model, 12))
    is_c = runtime.startswith("c-") or runtime.startswith("cortex")
    files = c_files(model, settings) if is_c else micropython_files(model, settings)
    write_files(folder, edit(files) if edit else files)
    play = _c(runtime, folder) if is_c else _python(runtime, model, folder)
    return lambda steps: np.frombuffer(play(np.concatenate(steps).tobytes()), np.int32)


def _c(runtime, folder):
    sources = [*folder.glob("*.c"), HERE / "harness.c"]
    if runtime == "c-sanitized":
        program = folder / "harness"
        _run(["cc", "-O1", *WARNINGS, *SANITIZERS, f"-I{folder}", *sources, "-o", program])
        return lambda script: _run([program], script)
    need(emulators.arm_gcc(), "arm-none-eabi-gcc")
    chip = CortexM(runtime, sources, keep=["play"], include_dirs=[folder])

    def play(script):
        chip.free()
        start, out = chip.put(script), chip.put(b"")
        return chip.read(out, 4 * chip.call("play", start, len(script) // 2, out, timeout=600))

    return play


def _python(runtime, model, folder):
    command = SHIM
    if runtime != "cpython":
        find = emulators.micropython64 if runtime.endswith("64") else emulators.micropython_arm32
        command = need(find(), runtime)
    shutil.copy(HERE / "harness.py", folder)
    sizes = [str(model.pipeline.channels), str(len(model.pipeline.features))]

    def play(script):
        (folder / "script.bin").write_bytes(script)
        _run([*command, folder / "harness.py", *sizes])
        return (folder / "out.bin").read_bytes()

    return play


def _run(command, given=b""):
    done = subprocess.run(command, input=given, capture_output=True, timeout=600)
    assert done.returncode == 0, (done.stderr + done.stdout[-2000:]).decode(errors="replace")
    return done.stdout
