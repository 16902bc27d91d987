"""Runs on the chip: times each push, and prints the heap taken, the times and the windows."""

import gc
import json
import sys
import time
from array import array

from mw_chain import make_chain


def _read(code: str, name: str) -> "array[int]":
    with open(f"/placed/{name}.bin", "rb") as file:
        return array(code, file.read())


def run(cuts: "list[int]", features: int) -> None:
    counts, costs, windows = _read("h", "counts"), [], []
    ticks, since = time.ticks_us, time.ticks_diff  # type: ignore[attr-defined]
    loaded = set(sys.modules)
    gc.collect()
    before = gc.mem_alloc()  # type: ignore[attr-defined]
    chain = make_chain(_read("i", "plan"), _read("h", "table"))
    gc.collect()
    heap = gc.mem_alloc() - before  # type: ignore[attr-defined]
    for i in range(1, len(cuts)):
        row, rows = cuts[i - 1], cuts[i] - cuts[i - 1]
        start = ticks()
        chain.push(counts, row, rows)
        costs.append(since(ticks(), start))
        if chain.ready:
            decision = 255 if chain.decision is None else chain.decision
            results = [chain.raw, decision, chain.confidence, chain.effort, chain.angle]
            windows.append(results + [chain.feature(n) for n in range(features)])
    for name in set(sys.modules) - loaded:  # so that the next model's heap counts them too
        del sys.modules[name]
    print(json.dumps([heap, costs, windows]))
