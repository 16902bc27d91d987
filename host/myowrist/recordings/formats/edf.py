"""EDF and BDF files, as tables, through edfio."""

import warnings
from collections.abc import Iterator
from pathlib import Path

from myowrist.errors import InputError, how_to_install, warn
from myowrist.recordings import limits
from myowrist.recordings.formats.arrays import as_texts
from myowrist.recordings.table import Batch, Column, Table
from myowrist.recordings.text.decoding import refusing

_VALUES = 1 << 20  # in a batch


def edf_table(path: Path, name: str, bdf: bool) -> Table:
    try:
        import edfio
    except ImportError as error:
        raise InputError(f"{name}: reading EDF or BDF {how_to_install('edf')}") from error
    format = "BDF" if bdf else "EDF"
    remedy = "Export it again, or as CSV."
    if bdf:
        limits.check_unpacked(path.stat().st_size, name)  # edfio maps only EDF into memory
    with refusing(name, format, remedy), warnings.catch_warnings(record=True) as faults:
        warnings.simplefilter("always")
        file = (edfio.read_bdf if bdf else edfio.read_edf)(path, header_encoding="latin-1")
        signals = file.signals
        columns = []
        for s in signals:
            hint = s.transducer_type if "emg" in s.transducer_type.lower() else ""
            unit, rate = s.physical_dimension, s.sampling_frequency
            columns.append(Column(s.label, unit, rate=rate, hint=hint))
        records, seconds = file.num_data_records, file.data_record_duration
        continuous = not file.reserved.endswith("+D") or file.is_continuous
    for fault in faults:
        warn(f"{name}: {fault.message}")
    if not continuous:
        raise InputError(f"{name}: has pauses ({format}+D). Export each stretch as its own file.")

    def batches(numbers: list[int], texts: list[int], clocks: list[int]) -> Iterator[Batch]:
        each = max(signals[at].samples_per_data_record for at in numbers)
        step = max(1, _VALUES // max(1, each * len(numbers)))
        for first in range(0, records, step):
            end = min(records, first + step)
            with refusing(name, format, remedy):
                span = first * seconds, end * seconds
                values = {at: signals[at].get_data_slice(*span) for at in numbers + texts}
            coded = {at: as_texts(values.pop(at).round(2)) for at in texts}
            yield Batch(values, coded, range(first * each + 1, end * each + 1))

    return Table(columns, batches, format, row_word="sample")
