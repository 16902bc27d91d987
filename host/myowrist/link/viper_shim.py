"""Runs a MicroPython script under CPython: `python viper_shim.py main.py`.

It supplies the `micropython` module and viper's pointers, which behave as on a 64-bit interpreter:
loads have no sign, and stores keep the low bits.
"""

import builtins
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any


class ptr8:
    code, mask = "B", 0xFF

    def __init__(self, buffer: Any) -> None:
        self._words = memoryview(buffer).cast("B").cast(self.code)  # type: ignore[call-overload]

    def __getitem__(self, index: int) -> int:
        return int(self._words[index])

    def __setitem__(self, index: int, value: int) -> None:
        self._words[index] = value & self.mask


class ptr16(ptr8):
    code, mask = "H", 0xFFFF


class ptr32(ptr8):
    code, mask = "I", 0xFFFFFFFF


def viper(function: Any) -> Callable[..., Any]:
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    kinds = [function.__annotations__.get(name, object) for name in names]
    casts = [kind if issubclass(kind, ptr8) else _same for kind in kinds]
    return lambda *given: function(*(cast(x) for cast, x in zip(casts, given, strict=True)))


def _same(value: Any) -> Any:
    return value


if __name__ == "__main__":
    vars(builtins).update(ptr8=ptr8, ptr16=ptr16, ptr32=ptr32, uint=int)
    module: Any = SimpleNamespace(const=_same, native=_same, viper=viper)
    sys.modules["micropython"] = module
    sys.dont_write_bytecode = True
    del sys.argv[0]
    sys.path.insert(0, str(Path(sys.argv[0]).parent))
    runpy.run_path(sys.argv[0], run_name="__main__")
