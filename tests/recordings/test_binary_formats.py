"""NumPy, MATLAB, Excel, EDF and BDF files."""

import sys

import edfio
import numpy as np
import openpyxl
import pytest
from myowrist.errors import InputError
from myowrist.recordings import limits, read_recording, read_recordings
from scipy.io import savemat
from support.recordings import COUNTS, NAMES, VOLTS, told

TIME = np.arange(len(VOLTS)) / 500


@pytest.mark.parametrize("array", [COUNTS, COUNTS.T, COUNTS.astype(">i2"), np.c_[TIME, COUNTS]])
def test_npy(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    recording = read_recording(tmp_path / "a.npy")
    np.testing.assert_array_equal(recording.samples, COUNTS)
    assert (recording.channels, recording.named) == (NAMES, False)


def test_npy_with_fields(tmp_path):
    labels = ["rest"] * len(TIME)
    np.save(tmp_path / "a.npy", np.rec.fromarrays([TIME, VOLTS[:, 0], labels], names="t,emg,label"))
    recording = read_recording(tmp_path / "a.npy")
    assert (recording.channels, recording.rate, recording.labels.tolist()) == (
        ("emg",),
        500,
        labels,
    )


@pytest.mark.parametrize(
    "array", [np.array([{}]), np.ones((3, 3, 3)), VOLTS * 1j, np.ones((0, 4)), np.array(1.0)]
)
def test_npy_that_is_no_recording(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(InputError, match=r"a\.npy"):
        read_recording(tmp_path / "a.npy")


@pytest.mark.parametrize(
    "content",
    [
        {"data": VOLTS, "Fs": 500},
        {"emg": VOLTS.T, "acc": COUNTS[:30], "frequency": 500, "note": "left"},
        {"trial": {"signal": VOLTS, "time": TIME}},
        {"t": TIME, **dict(zip(NAMES, VOLTS.T, strict=True))},
    ],
)
def test_mat(tmp_path, content):
    savemat(tmp_path / "a.mat", content, do_compression=True)
    recording, warnings = told(read_recording, tmp_path / "a.mat")
    np.testing.assert_array_equal(recording.samples, VOLTS)
    assert (recording.rate, warnings) == (500, "")


def test_mat_with_two_candidates(tmp_path):
    savemat(tmp_path / "a.mat", {"left": VOLTS, "right": COUNTS[:99]})
    with pytest.raises(InputError, match=r"left, right.*--channels"):
        read_recording(tmp_path / "a.mat")
    np.testing.assert_array_equal(
        read_recording(tmp_path / "a.mat", channels="right").samples, COUNTS[:99]
    )
    with pytest.raises(InputError, match="differ in length"):
        read_recording(tmp_path / "a.mat", channels="left_1,right_1")


def write_workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def test_xlsx(tmp_path):
    cells = [[t, *values, "open hand"] for t, values in zip(TIME, VOLTS.tolist(), strict=True)]
    cells[50][4] = None
    write_workbook(tmp_path / "a.xlsx", [["Trial 1"], [], ["time", *NAMES, "label"], *cells])
    (recording,), warnings = told(read_recordings, tmp_path / "a.xlsx")
    np.testing.assert_array_equal(np.delete(recording.samples, 50, 0), np.delete(VOLTS, 50, 0))
    assert (recording.rate, recording.labels[0]) == (500, "open hand")
    assert "row 54: a gap" in warnings


def test_a_manifest_as_a_workbook(tmp_path):
    np.save(tmp_path / "a.npy", VOLTS)
    book = openpyxl.Workbook()
    book.active.append(["File", "Label", "Rate"])
    book.active.append(["a.npy", "open hand", 500])
    book.save(tmp_path / "manifest.xlsx")
    assert read_recordings(tmp_path)[0].meta == {"label": "open hand", "rate": "500"}


def write_edf(path):
    file, signal = (
        (edfio.Bdf, edfio.BdfSignal) if path.suffix == ".bdf" else (edfio.Edf, edfio.EdfSignal)
    )
    signals = [
        signal(VOLTS[:, 0], 600, label="EMG FCR", physical_dimension="mV"),
        signal(VOLTS[:12, 2], 60, label="Acc X", physical_dimension="g"),
        signal(VOLTS[:, 1], 600, label="EMG ECU", physical_dimension="mV"),
    ]
    file(
        signals, data_record_duration=0.05, annotations=[edfio.EdfAnnotation(0, None, "go")]
    ).write(path)


@pytest.mark.parametrize(("name", "step"), [("a.edf", 1e-4), ("a.bdf", 1e-6)])
def test_edf(tmp_path, name, step):
    write_edf(tmp_path / name)
    recording = read_recording(tmp_path / name)
    np.testing.assert_allclose(recording.samples, VOLTS[:, :2], atol=step)
    assert (recording.channels, recording.rate) == (("EMG FCR", "EMG ECU"), 600)
    with pytest.raises(InputError, match="different rates"):
        read_recording(tmp_path / name, channels="1,Acc X")


def test_edf_without_its_extra(tmp_path, monkeypatch):
    write_edf(tmp_path / "a.edf")
    monkeypatch.setitem(sys.modules, "edfio", None)
    with pytest.raises(InputError, match=r"myowrist\[edf\]"):
        read_recording(tmp_path / "a.edf")


WRITERS = {
    "a.npy": lambda path: np.save(path, VOLTS),
    "a.mat": lambda path: savemat(path, {"emg": VOLTS}, do_compression=True),
    "a.xlsx": lambda path: write_workbook(path, VOLTS.tolist()),
    "a.edf": write_edf,
    "a.bdf": write_edf,
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_cut_file_is_refused_or_warned_of(tmp_path, name):
    path = tmp_path / name
    WRITERS[name](path)
    whole = path.read_bytes()
    for size in (0, 5, 130, len(whole) // 2, len(whole) - 9):
        path.write_bytes(whole[:size])
        try:
            message = told(read_recording, path)[1]
        except InputError as error:
            message = str(error)
        assert name in message


@pytest.mark.parametrize("name", ["a.mat", "a.xlsx", "a.bdf"])
def test_the_limit_counts_unpacked_bytes(tmp_path, monkeypatch, name):
    WRITERS[name](tmp_path / name)
    monkeypatch.setattr(
        limits, "UNPACKED_BYTES", (tmp_path / name).stat().st_size - (name == "a.bdf")
    )
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_recording(tmp_path / name)
