"""The most that a model may cost."""

import re
from dataclasses import dataclass

from myowrist.errors import InputError
from myowrist.pipeline.cost import model_size
from myowrist.pipeline.spec import Pipeline


@dataclass(frozen=True)
class Budget:
    flash: int | None = None
    ram: int | None = None
    board: str | None = None

    def excess(self, pipeline: Pipeline) -> str | None:
        """What the pipeline needs too much of, if anything."""
        size = model_size(pipeline)
        for name, needed, allowed in (
            ("flash", size.constants, self.flash),
            ("RAM", size.memory, self.ram),
        ):
            if allowed is not None and needed > allowed:
                return f"{needed} bytes of {name}, and the budget is {allowed}"
        return None


def make_budget(flash: int | str | None, ram: int | str | None, board: str | None) -> Budget:
    return Budget(_bytes(flash), _bytes(ram), board)


def _bytes(size: int | str | None) -> int | None:
    if size is None or isinstance(size, int):
        return size
    found = re.fullmatch(r"(\d{1,12}(?:\.\d+)?)\s*(?:([km])i?)?b?", size.strip().lower())
    if not found:
        raise InputError(f"{size!r} is not a size; give bytes, as in 2048 or 2K")
    return int(float(found[1]) * {None: 1, "k": 2**10, "m": 2**20}[found[2]])
