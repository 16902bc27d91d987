"""Compiles C for a Cortex-M0+ or M4F and calls its functions in an emulator.

    chip = CortexM("cortex-m0plus", ["sum.c"], keep=["sum"], counting=True)
    total = chip.call("sum", chip.put(samples.tobytes()), len(samples))
    print(total, chip.instructions, chip.peak_stack(), chip.program.flash_bytes)

A null or wild pointer, a write to flash and, on the M0+, an unaligned access or an instruction
outside ARMv6-M raise an error. Counts are instructions, not cycles.
"""

import struct
import threading
from collections.abc import Iterable, Mapping
from pathlib import Path

import unicorn
from arm_program import FLASH, FLASH_SIZE, RAM, RAM_SIZE, Program, decode
from unicorn import arm_const as arm

CPUS = {"cortex-m0plus": arm.UC_CPU_ARM_CORTEX_M0, "cortex-m4": arm.UC_CPU_ARM_CORTEX_M4}

# Regions lie far apart, with nothing mapped between them or at zero, so running off one faults.
RETURN, STACK, SCRATCH = 0x10000000, 0x28000000, 0x30000000
STACK_SIZE, SCRATCH_SIZE = 64 << 10, 32 << 20
PAINT = b"\xa5"


class Fault(Exception):
    """The emulated processor faulted, or a call did not return."""


class CortexM:
    """One program on one processor. Its memory lasts from call to call.

    `keep` names the functions and variables that Python uses: the linker drops whatever they do
    not reach. `flags` come last, so they override -O2. With `counting`, each call adds to
    `instructions`; an instruction that an IT block skips counts, as it takes time on a chip.
    """

    def __init__(
        self,
        cpu: str,
        sources: Iterable[str | Path],
        *,
        keep: Iterable[str],
        include_dirs: Iterable[str | Path] = (),
        defines: Mapping[str, object] | None = None,
        flags: Iterable[str] = (),
        counting: bool = False,
    ) -> None:
        self.program = Program(
            cpu,
            [str(source) for source in sources]
            + [f"-I{folder}" for folder in include_dirs]
            + [f"-D{name}={value}" for name, value in (defines or {}).items()]
            + [f"-Wl,--require-defined={name}" for name in keep]
            + list(flags),
        )
        # Not UC_MODE_MCLASS: with it, unicorn ignores the model and runs a Cortex-M33.
        self.uc = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB)
        self.uc.ctl_set_cpu_model(CPUS[cpu])
        for start, size in (FLASH, FLASH_SIZE), (RETURN, 4096):
            self.uc.mem_map(start, size, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        for start, size in (RAM, RAM_SIZE), (STACK, STACK_SIZE), (SCRATCH, SCRATCH_SIZE):
            self.uc.mem_map(start, size, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        for address, content in self.program.image.items():
            self.write(address, content)
        self.paint_stack()
        self.free()
        self.instructions = 0
        self._block_lengths: dict[tuple[int, int], int] = {}
        if counting:
            self.uc.hook_add(unicorn.UC_HOOK_BLOCK, self._count, None, FLASH, FLASH + FLASH_SIZE)

    def address(self, where: str | int) -> int:
        return self.program.symbol(where)[0] if isinstance(where, str) else where

    def read(self, where: str | int, size: int | None = None) -> bytes:
        """Reads from an address or a symbol; without `size`, the whole of the symbol."""
        if size is None:
            size = self.program.symbol(str(where))[1]
        return bytes(self.uc.mem_read(self.address(where), size))

    def write(self, where: str | int, data: bytes) -> None:
        if isinstance(where, str) and len(data) > self.program.symbol(where)[1]:
            raise ValueError(f"{len(data)} bytes do not fit in {where}")
        self.uc.mem_write(self.address(where), data)

    def put(self, data: bytes) -> int:
        """Copies `data` to the scratch area, and returns its address, a multiple of eight."""
        address = self._scratch
        if address + len(data) > SCRATCH + SCRATCH_SIZE:
            raise ValueError("the scratch area is full; free() empties it")
        self.write(address, data)
        self._scratch += (len(data) + 7) & ~7
        return address

    def free(self) -> None:
        """Makes the whole scratch area available again."""
        self._scratch = SCRATCH

    def call(self, function: str, *arguments: int, timeout: float = 120) -> int:
        """Calls with 32-bit integers or addresses, and returns the result as an int32."""
        words = [int(argument) & 0xFFFFFFFF for argument in arguments]
        for index, word in enumerate(words[:4]):
            self.uc.reg_write(arm.UC_ARM_REG_R0 + index, word)
        stacked = struct.pack(f"<{len(words[4:])}I", *words[4:])
        top = (STACK + STACK_SIZE - len(stacked)) & ~7
        self.write(top, stacked)
        self.uc.reg_write(arm.UC_ARM_REG_SP, top)
        self.uc.reg_write(arm.UC_ARM_REG_LR, RETURN | 1)
        timer = threading.Timer(timeout, self.uc.emu_stop)  # unicorn's own timeout spins a core
        timer.start()
        try:
            self.uc.emu_start(self.address(function) | 1, RETURN)
        except unicorn.UcError as error:
            hint = "; an unaligned access?" if error.errno == unicorn.UC_ERR_EXCEPTION else ""
            raise Fault(f"{error} in {self.program.place(self._pc)}{hint}") from None
        finally:
            timer.cancel()
        if self._pc != RETURN:
            raise Fault(f"{function} did not return; it stopped in {self.program.place(self._pc)}")
        return (self.uc.reg_read(arm.UC_ARM_REG_R0) ^ 0x80000000) - 0x80000000

    def paint_stack(self) -> None:
        self.write(STACK, PAINT * STACK_SIZE)

    def peak_stack(self) -> int:
        """Bytes of stack down to the deepest word written since the last `paint_stack`."""
        return (len(self.read(STACK, STACK_SIZE).lstrip(PAINT)) + 3) & ~3

    @property
    def _pc(self) -> int:
        return self.uc.reg_read(arm.UC_ARM_REG_PC)

    def _count(self, _uc: object, start: int, size: int, _data: object) -> None:
        length = self._block_lengths.get((start, size))
        if length is None:
            length = self._block_lengths[start, size] = len(list(decode(self.read(start, size))))
        self.instructions += length
