"""WAV files, as sound cards and Backyard Brains' Spike Recorder write them, as tables."""

import struct
import warnings
from pathlib import Path

from myowrist.errors import require, warn
from myowrist.recordings import limits
from myowrist.recordings.formats.arrays import vector_table
from myowrist.recordings.table import Column, Table
from myowrist.recordings.text.decoding import open_bytes, refusing


def _bytes_per_value(path: Path) -> int:
    with open_bytes(path) as stream:
        head = stream.read(1 << 16)
    order = ">" if head.startswith(b"RIFX") else "<"
    _, channels, _, _, block = struct.unpack_from(order + "HHIIH", head, head.index(b"fmt ") + 8)
    return int(block // channels)


def wav_table(path: Path, name: str) -> Table:
    from scipy.io import wavfile

    limits.check_unpacked(path.stat().st_size, name)
    with (
        refusing(name, "a WAV file", "Save it without compression."),
        warnings.catch_warnings(record=True) as faults,
    ):
        warnings.simplefilter("always")
        rate, samples = wavfile.read(path)
        if samples.dtype.kind == "i":  # SciPy pads 24 bits to 32 with zeros below
            samples = samples >> 8 * (samples.itemsize - _bytes_per_value(path))
    if any("EOF" in str(fault.message) for fault in faults):
        warn(f"{name}: is cut off: it ends before its header says.")
    require(len(samples), f"{name}: holds no samples. Record it again.")
    channels = samples.reshape(len(samples), -1).T
    columns = [Column(hint="EMG")] * len(channels)
    return vector_table(columns, list(channels), "WAV", [float(rate)] if rate else [])
