"""PhysioNet's WFDB records, as tables, through the wfdb package."""

import re
import warnings
from pathlib import Path

from myowrist.errors import InputError, how_to_install, require, warn
from myowrist.recordings import limits
from myowrist.recordings.formats.arrays import vector_table
from myowrist.recordings.table import Column, Table
from myowrist.recordings.text.decoding import refusing, start_of_text

# A line for the record, and then one for its first signal.
HEADER = r"(?:#.*\n)*[\w.-]+ \d+(?: .*)?\n(?:#.*\n)*\S+\.(?:dat|mat) \d+"


def header_of(path: Path) -> Path | None:
    """The header of the record that this file belongs to, if it belongs to one."""
    header = path.with_suffix(".hea")
    return header if path == header or (path.suffix == ".dat" and header.is_file()) else None


def wfdb_table(header: Path, name: str) -> Table:
    try:
        import wfdb
    except ImportError as error:
        raise InputError(f"{name}: is a WFDB record, which {how_to_install('wfdb')}") from error
    record_name = str(header.absolute().with_suffix(""))  # which wfdb cannot take for a URL
    with (
        refusing(name, "a WFDB record", "Check that its signal files are beside it, and whole."),
        warnings.catch_warnings(action="ignore"),  # of how wfdb uses pandas
    ):
        described = wfdb.rdheader(record_name)
        limits.check_unpacked(8 * (described.sig_len or 0) * described.n_sig, name)
        record = wfdb.rdrecord(record_name, smooth_frames=False)
    require(record.n_sig and record.sig_len, f"{name}: holds no samples. Name another record.")
    if not re.search(r"^[^#\s]\S* +\d+ +\d", start_of_text(header, 1 << 16), re.MULTILINE):
        warn(f"{name}: its header gives no rate, which in WFDB means 250 Hz. --rate changes it.")
    signals = zip(record.sig_name, record.units, record.samps_per_frame, strict=True)
    columns = [Column(x or "", unit or "", rate=float(record.fs * n)) for x, unit, n in signals]
    return vector_table(columns, record.e_p_signal, "WFDB record")
