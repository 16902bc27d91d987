"""Times an exported model under stock MicroPython on an emulated RP2040."""

import json
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from myowrist.control.settings import load_control
from myowrist.export.micropython import micropython_bundle
from myowrist.export.precompile import precompile
from myowrist.export.sources import Files
from rp2040 import HERTZ, Chip

from benchmark.job import BLOCK, BenchError, Job, require_hosts_windows

HERE = Path(__file__).parent / "micropython"
XIP = 0x10000000  # where the flash is mapped
CODE_AT, DATA_AT = 0x180000, 0x1C0000  # in the flash, far into the empty file system


@dataclass(frozen=True)
class Timed:
    microseconds: float  # for each sample of one channel, over whole hops after the first window
    longest: int  # microseconds for the costliest block
    heap: int  # bytes that the model and its memory take


class Board:
    """Runs the firmware precompiled, as `flash` installs it, with any number of models in turn."""

    def __init__(self, image: Path) -> None:
        self.chip, self._modules, self._code_end = Chip(image), set[str](), CODE_AT
        self.chip.exec((HERE / "placed.py").read_text())
        self._accepts = int(self.chip.exec("print(sys.implementation._mpy)"))

    def measure(self, job: Job, block: int = BLOCK) -> Timed:
        """Of the chain alone. Every window must equal the host's."""
        self._install(job)
        shape = f"{job.cuts(block).tolist()}, {len(job.model.pipeline.features)}"
        heap, costs, windows = json.loads(self.chip.exec(f"import timer; timer.run({shape})", 60))
        require_hosts_windows(job, windows, "viper")
        return Timed(job.per_sample(costs, block), max(costs), heap)

    def load(self, job: Job, seconds: float = 0.2) -> float:
        """The share of the core's time that the whole firmware takes, with no host listening.

        The signal is centred on the ADC's range. It must not make the guard stop the servos.
        """
        self._install(job)
        counts = (job.counts - job.counts.mean(axis=0) + 2048).clip(0, 4095)
        taken = np.zeros(counts.shape[1], int)

        def convert(channel: int) -> int:
            taken[channel] += 1
            return int(counts[(taken[channel] - 1) % len(counts), channel])

        self.chip.inject(convert)
        self.chip.exec("import mw_board; wrist = None; wrist = mw_board.Wearable('/placed')", 60)
        self.chip.exec("stops = []; wrist.device.stop = lambda *why: stops.append(why)")
        self.chip.write(b"wrist.serve()\x04")
        self.chip.until(lambda: taken[0] > job.model.window)
        before = self.chip.cycles
        self.chip.run(seconds)
        cycles = self.chip.cycles - before
        self.chip.write(b"\x03")
        self.chip.read_until(b"\x04>")
        # Ctrl-C makes the last stop.
        if (trouble := self.chip.exec("print(wrist.error, stops[:-1])").strip()) != "None []":
            raise BenchError(f"the firmware stopped, so its load means nothing: {trouble}")
        return cycles / (HERTZ * seconds)

    def _install(self, job: Job) -> None:
        with warnings.catch_warnings(action="ignore"):
            files = micropython_bundle(job.model, load_control(None))
        files["timer.py"] = (HERE / "timer.py").read_bytes()
        new = {name: files[name] for name in files.keys() - self._modules if name.endswith(".py")}
        self._modules |= new.keys()
        self._code_end = self._place(precompile(new, self._accepts), self._code_end)
        data = {name: files[name] for name in ("plan.bin", "table.bin", "setup.json")}
        self._place(data | {"counts.bin": job.counts.astype("<i2").tobytes()}, DATA_AT)

    def _place(self, files: Files, at: int) -> int:
        """Returns where they end."""
        places = {}
        for name, content in files.items():
            self.chip.mcu.flash[at : at + len(content)] = content
            places[f"/{name}"] = (XIP + at, len(content))
            at += len(content)
        self.chip.exec(f"files.update({places})")
        return at
