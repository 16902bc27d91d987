"""The types that MicroPython's viper compiler knows by name."""

from typing import Protocol

class _Pointer(Protocol):
    def __getitem__(self, index: int, /) -> int: ...
    def __setitem__(self, index: int, value: int, /) -> None: ...

ptr8 = _Pointer
ptr16 = _Pointer
ptr32 = _Pointer
uint = int
