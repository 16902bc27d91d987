"""Tells a file's format from its first bytes and its name, and refuses what is no recording."""

import re
from pathlib import Path

from myowrist.errors import InputError
from myowrist.recordings.formats import arrays, edf, physionet, sound, workbook
from myowrist.recordings.table import Table
from myowrist.recordings.text.code_pages import Decoder
from myowrist.recordings.text.decoding import open_bytes, read_chunks, start_of_text
from myowrist.recordings.text.delimited import text_table
from myowrist.recordings.text.sideways import turned

_EXPORT = "Export the EMG as CSV, EDF, WAV, .npy or .mat."
_UNPACK = "Unpack it, and name what it holds."
_NONE = "Name a file with a row of numbers for each sample."
_BY_BYTES = (
    (rb"%PDF-", "a PDF document", _NONE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP", "a picture", _NONE),
    (rb"....ftyp|\x1aE\xdf\xa3|RIFF....AVI ", "a video or compressed sound", _EXPORT),
    (rb"ID3[\2-\4]|OggS\0|fLaC[\0\x80]|FORM....AIF", "sound that is not WAV", _EXPORT),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|.{257}ustar", "an archive", _UNPACK),
    (rb"\xd0\xcf\x11\xe0", "an old Excel or Word file", "Save it as .xlsx or CSV."),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"PAR1[^ -~]", "a Parquet file", _EXPORT),
    (rb"ARROW1\0", "a Feather file", _EXPORT),
    (rb"SQLite format 3", "an SQLite database", _EXPORT),
    (rb"\x80[\2-\5]", "a Python pickle, which could run code", _EXPORT),
    (rb"TDSm", "a LabVIEW TDMS file", _EXPORT),
    (rb"XDF:", "a Lab Streaming Layer XDF file", _EXPORT),
    (rb"[\1\2]P.*\0\0", "a C3D file", _EXPORT),
    (rb"\x7fELF|MZ.\0|UF2\n", "a program", _NONE),
)
_BY_TEXT = (
    (r"version https://git-lfs", "a Git LFS pointer", "Run `git lfs pull` to get the file itself."),
    (r"/annex/objects/", "a git-annex pointer", "Run `git annex get` to get the file itself."),
    (r"(?i)<!doctype html|<html", "a web page", "Download the file itself, not its page."),
    (r"<\?xml|<svg", "an XML file", _EXPORT),
    (r"\{\\rtf", "an RTF document", "Save it as plain text."),
    (r'\{\s*"format": "myowrist-model"', "a model", "MODEL comes before DATA."),
    (r'\{\s*"[^"\n]*"\s*:(?!.*\n[^{\s"}\]])|\[\s*[\[{]', "a JSON file", _EXPORT),
    (r"Brain ?Vision Data Exchange", "a BrainVision header or marker file", _EXPORT),
    (physionet.HEADER, "a WFDB header", "Give it the ending .hea, beside its signal file."),
)
_BY_ENDING = (
    (".npz", "several NumPy arrays", "Save the EMG alone with numpy.save."),
    (".zip .otb .otb+", "an archive", _UNPACK),
    (".ods .numbers .xlsb", "a spreadsheet of another kind", "Save it as .xlsx or CSV."),
    (".docx .pptx .odt .md .rst .tex", "a document", _NONE),
    (".acq", "a BIOPAC AcqKnowledge file", _EXPORT),
    (".hpf", "a Delsys HPF file", _EXPORT),
    (".adicht", "a LabChart file", _EXPORT),
    (".py .ipynb .m .r .c .h .cpp .ino .js .sh", "source code", _NONE),
    (".toml .yaml .yml .ini .cfg", "a file of settings", _NONE),
)


def _refuse(path: Path, name: str, start: bytes) -> None:
    for pattern, what, remedy in _BY_BYTES:
        if re.match(pattern, start, re.DOTALL):
            raise InputError(f"{name}: is not text, but {what}. {remedy}")
    text = "" if start.startswith(b"PK\3\4") else start_of_text(path, 4096).lstrip()
    known = [row[1:] for row in _BY_TEXT if re.match(row[0], text)]
    if not re.fullmatch(r"[^={\n]*(?:\n[-+\d.,;eE\t ]*){5,}", text):  # plain rows may end anyhow
        known += [row[1:] for row in _BY_ENDING if path.suffix.lower() in row[0].split()]
    for what, remedy in known:
        raise InputError(f"{name}: cannot be read as a recording: it is {what}. {remedy}")
    # Noise on a serial line may stand above rows that are fine.
    controls = len(re.findall("[\0-\x08\x0e-\x1a\x1c-\x1f]", text))
    noisy = controls > max(4, len(text) / 100)
    if noisy and not re.search(r"(\n[-\d.,;\t ]+){5}", start_of_text(path, 1 << 21)):
        beside = " A WFDB signal file needs its .hea file beside it." * (path.suffix == ".dat")
        raise InputError(f"{name}: is not text, nor a format that is known.{beside} {_EXPORT}")


def open_table(path: Path, name: str, decoder: Decoder | None = None) -> Table:
    with open_bytes(path) as stream:
        start = stream.read(512)
    suffix = path.suffix.lower()
    if start.startswith(b"\x93NUMPY") or suffix == ".npy":
        return arrays.npy_table(path, name)
    if start.startswith(b"MATLAB ") or (suffix == ".mat" and b"\0" in start):
        return arrays.mat_table(path, name)
    if start.startswith(b"\xffBIOSEMI") or suffix in (".edf", ".bdf"):
        return edf.edf_table(path, name, start.startswith(b"\xff"))
    if start[:4] in (b"RIFF", b"RIFX", b"RF64") and start[8:12] == b"WAVE":
        return sound.wav_table(path, name)
    if header := physionet.header_of(path):
        return physionet.wfdb_table(header, name)
    _refuse(path, name, start)
    if start.startswith(b"PK\3\4"):
        table = text_table(workbook.sheet_chunks(path, name), name)
        return Table(table.columns, table.batches, "Excel workbook", table.rates, "row")
    return text_table(turned(path, name) or read_chunks(path, name, decoder), name)
