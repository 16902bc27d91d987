"""Compiles the MicroPython firmware on the host, which spares a board doing it at every start."""

import subprocess
import tempfile
from pathlib import Path

from myowrist.export.sources import Files

# In the order of MicroPython's numbers for them.
_MACHINES = (
    None, "x86", "x64", "armv6", "armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp",
    "xtensa", "xtensawin", "rv32imc",
)  # fmt: skip


def precompile(sources: Files, accepts: int) -> Files:
    """`accepts` is the board's sys.implementation._mpy. What it would not load stays source."""
    number = accepts >> 10 & 15
    if not 0 < number < len(_MACHINES):
        return sources
    try:
        import mpy_cross

        with tempfile.TemporaryDirectory(prefix="myowrist-") as folder:
            for name, source in sources.items():
                Path(folder, name).write_bytes(source)
                arguments = (f"-march={_MACHINES[number]}", name)
                mpy_cross.run(*arguments, cwd=folder, stderr=subprocess.DEVNULL).wait()
            names = [f"{Path(name).stem}.mpy" for name in sources]
            compiled = {name: Path(folder, name).read_bytes() for name in names}
    except (ImportError, OSError, SystemExit):  # it exits where it has no binary
        return sources
    # After the version comes a byte for the machine code, which is 0 if there is none.
    fitting = {bytes([accepts & 255, native]) for native in (0, accepts >> 8 & 63)}
    return compiled if {data[1:3] for data in compiled.values()} <= fitting else sources


def compiler_error(source: bytes) -> str:
    """Why MicroPython cannot compile this for any board. Empty if it can, or cannot be asked."""
    try:
        import mpy_cross

        with tempfile.TemporaryDirectory(prefix="myowrist-") as folder:
            Path(folder, "source.py").write_bytes(source)
            for machine in ("xtensawin", "rv32imc", "armv7emdp"):  # it may hold one's assembler
                arguments = (f"-march={machine}", "source.py")
                compiler = mpy_cross.run(*arguments, cwd=folder, stderr=subprocess.PIPE)
                said = compiler.communicate()[1].decode(errors="replace")
                if not compiler.returncode:
                    return ""
    except (ImportError, OSError, SystemExit):
        return ""
    return ": ".join(line.strip() for line in said.splitlines()[1:]).replace(
        'File "source.py", ', ""
    )
