"""Links C into a bare Cortex-M program, with no start-up code, and reads its layout."""

import io
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import emulators
from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile
from elftools.elf.sections import SymbolTableSection

FLOAT_FLAGS = {
    "cortex-m0plus": ["-mfloat-abi=soft"],
    "cortex-m4": ["-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"],
}
FLASH, FLASH_SIZE = 0x08000000, 4 << 20
RAM, RAM_SIZE = 0x20000000, 4 << 20
LINKER_SCRIPT = f"""
MEMORY {{ flash : o = {FLASH}, l = {FLASH_SIZE}  ram : o = {RAM}, l = {RAM_SIZE} }}
SECTIONS {{
    .text : {{ *(.text*) }} > flash
    .rodata : {{ *(.rodata*) }} > flash
    .data : {{ *(.data*) }} > ram
    .bss : {{ *(.bss*) *(COMMON) }} > ram
    /DISCARD/ : {{ *(.ARM.exidx*) }}
}}
"""


class BuildError(Exception):
    """The sources do not compile cleanly for this processor."""


class Program:
    """What the compiler makes of `arguments`: its sources and flags."""

    def __init__(self, cpu: str, arguments: list[str]) -> None:
        self.elf = _compile([f"-mcpu={cpu}", *FLOAT_FLAGS[cpu], *arguments])
        self.sections = dict.fromkeys([".text", ".rodata", ".data", ".bss"], 0)  # sizes in bytes
        self.image: dict[int, bytes] = {}  # what to load at each address
        elf = ELFFile(io.BytesIO(self.elf))
        for section in elf.iter_sections():
            if section["sh_flags"] & SH_FLAGS.SHF_ALLOC and section["sh_size"]:
                self.sections[section.name] = section["sh_size"]
                self.image[section["sh_addr"]] = section.data()
        table = elf.get_section_by_name(".symtab")
        assert isinstance(table, SymbolTableSection)
        symbols = [(s.name, s["st_value"], s["st_size"]) for s in table.iter_symbols()]
        # Globals come last in the table, so they win over a static of the same name.
        self._symbols = {name: (start, size) for name, start, size in symbols}
        if cpu == "cortex-m0plus":
            self._refuse_it_and_cbz([(at, name) for name, at, _ in symbols if name in ("$t", "$d")])

    @property
    def flash_bytes(self) -> int:
        return self.sections[".text"] + self.sections[".rodata"] + self.sections[".data"]

    @property
    def ram_bytes(self) -> int:
        """Static memory, without the stack."""
        return self.sections[".data"] + self.sections[".bss"]

    def symbol(self, name: str) -> tuple[int, int]:
        """The address and size of a function or variable."""
        if name not in self._symbols:
            raise KeyError(f"the program has no {name}; is it in `keep`?")
        return self._symbols[name]

    def place(self, address: int) -> str:
        """Names an address in the code as function+offset."""
        for name, (start, size) in self._symbols.items():
            if 0 <= address - (start & ~1) < size:
                return f"{name}+{address - (start & ~1):#x}"
        return hex(address)

    def _refuse_it_and_cbz(self, marks: list[tuple[int, str]]) -> None:
        """ARMv6-M lacks these, yet unicorn's M0 runs them. $t starts code, and $d constants."""
        for (start, mark), (end, _) in pairwise([*sorted(marks), (RAM + RAM_SIZE, "")]):
            code = self.image[FLASH][start - FLASH : end - FLASH] if mark == "$t" else b""
            for offset, opcode in decode(code):
                if opcode & 0xF500 == 0xB100 or (opcode >> 8 == 0xBF and opcode & 0xF):
                    raise BuildError(f"{self.place(start + offset)} is outside ARMv6-M")


def decode(code: bytes) -> Iterator[tuple[int, int]]:
    """The offset and first halfword of each Thumb instruction."""
    offset = 0
    while offset < len(code):
        opcode = int.from_bytes(code[offset : offset + 2], "little")
        yield offset, opcode
        offset += 4 if opcode >= 0xE800 else 2


def _compile(arguments: list[str]) -> bytes:
    gcc = emulators.arm_gcc()
    if gcc is None:
        raise BuildError("no arm-none-eabi-gcc with newlib; run `python3 tools/emulators.py`")
    with tempfile.TemporaryDirectory() as folder:
        script, elf = Path(folder, "link.ld"), Path(folder, "program.elf")
        script.write_text(LINKER_SCRIPT)
        command = [
            *gcc,
            *("-mthumb", "-O2", "-Wall", "-Wextra", "-Werror", "-nostartfiles"),
            *("-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections,--entry=0"),
            *("-T", str(script), "-o", str(elf), *arguments, "-lm"),
        ]
        result = subprocess.run(command, capture_output=True, text=True)
        if result.returncode:
            raise BuildError(result.stderr)
        return elf.read_bytes()
