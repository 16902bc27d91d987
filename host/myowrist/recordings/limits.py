"""How much the reader takes. Each limit is far above real use, and checked before memory is."""

from myowrist.errors import require

LINE_CHARACTERS = 1 << 18
COLUMNS = 1024
LINES_ABOVE_DATA = 2000
LABEL_CHARACTERS = 200
LABELS = 1000
TEXT_BYTES = 1 << 25  # a manifest, a profile or a model
UNPACKED_BYTES = 1 << 30  # a .mat, .xlsx or BDF file, which cannot be read in pieces
CELL_CHARACTERS = 32_767  # in a workbook, as in Excel
WORKBOOK_RATIO = 50  # unpacked to packed; sheets of numbers have 5 to 20


def check_text(size: int, name: str) -> None:
    limit = f"the limit of {TEXT_BYTES >> 20} MB for a manifest, a profile or a model"
    require(size <= TEXT_BYTES, f"{name}: is larger than {limit}. Check that it is the right file.")


def check_unpacked(size: int, name: str) -> None:
    problem = f"{name}: unpacks to more than the limit of {UNPACKED_BYTES >> 20} MB."
    require(size <= UNPACKED_BYTES, f"{problem} Save it as CSV, EDF or .npy, of any length.")


def check_workbook(unpacked: int, packed: int, name: str) -> None:
    problem = f"{name}: unpacks to more than the limit of {WORKBOOK_RATIO} times its size."
    require(unpacked <= max(1 << 23, WORKBOOK_RATIO * packed), f"{problem} Save it as CSV.")
