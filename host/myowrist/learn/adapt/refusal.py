"""The error for a calibration that cannot be right."""

from collections.abc import Sequence

from myowrist.errors import InputError


class Implausible(InputError):
    """`label` is the movement at fault. `twin` is the class that it seems swapped with, if any."""

    def __init__(self, classes: Sequence[str], label: int, twin: int | None = None) -> None:
        self.label, self.twin = classes[label], None if twin is None else classes[twin]
        problem = (
            f"{self.label!r} is hardly stronger than rest; make it firmly, and relax between cues"
            if twin is None
            else f"{self.label!r} and {self.twin!r} seem to be swapped; check their labels, and "
            "that the leads are in order"
        )
        message = f"the calibration is refused, and the model stays as it was: {problem}"
        super().__init__(message, cause=message)

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        return InputError, (str(self),)  # for a fold that ran in another process
