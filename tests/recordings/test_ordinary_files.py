"""Layouts in which other people's programs save EMG, with synthetic samples."""
# ruff: noqa: E501

import zipfile

import numpy as np
import openpyxl
import pytest
from myowrist import InputError
from myowrist.recordings import find_recordings, read_recording, read_recordings
from scipy.io import savemat
from support.recordings import COUNTS, ROWS, VOLTS, advised, read, rows, table, told

TWO = COUNTS[:, :2]


@pytest.mark.parametrize(
    "line",
    [
        "b'{a},{b}\\r\\n'", "b'{a}\\t{b}\\n'", "b'{a} {b}'", "\"b'{a},{b}\\r\\n'\"",
        "{t},b'{a},{b}\\r\\n'", "b'emg1:{a},emg2:{b}\\r\\n'", "12:00:01.123 -> b'{a};{b}\\r\\n'",
    ],
)  # fmt: skip
def test_lines_as_python_prints_bytes(tmp_path, line):
    recording, said = read(tmp_path, rows(line, COUNTS))
    assert np.array_equal(recording.samples, TWO) and not said


def test_bytes_that_were_written_without_line_ends(tmp_path):
    content = rows("b'{a},{b}\\r\\n'", COUNTS).replace("\n", "")
    assert np.array_equal(read(tmp_path, content)[0].samples, TWO)


@pytest.mark.parametrize(
    "stamp", ["2025-01-02 10:20:30:{n:03}", "10:20:30:{n:03}", "10:20:30:{n}", "10:20:30:{n:03}000"]
)
@pytest.mark.parametrize("mark", ",;\t")
def test_a_colon_before_the_milliseconds(tmp_path, stamp, mark):
    content = "Time,min,max,a,b\n" + rows(stamp + ",0,4095,{a},{b}", COUNTS)
    recording, said = read(tmp_path, content.replace(",", mark))
    assert np.array_equal(recording.samples, TWO) and (recording.rate, said) == (1000, "")


LONG = np.tile(VOLTS, (500, 1))  # each of its lines is beyond the limit for a row


@pytest.mark.parametrize(
    ("content", "samples", "rate"),
    [
        (table("", *VOLTS), VOLTS, None),
        (table("", *VOLTS[:, :1], mark=" "), VOLTS[:, :1], None),
        (table("", *LONG[:, :2], mark="\t"), LONG[:, :2], None),
        (table("# rate: 500", *VOLTS, mark=";").replace(".", ",").replace("\n", ";\n"), VOLTS, 500),
        (table("", ["time (s)", "a", "b"], *np.c_[np.arange(ROWS) / 200, TWO]), TWO, 200),
        (table("", ["", "0", "1"], *np.c_[np.arange(ROWS), TWO].astype(int)), TWO, None),
    ],
    ids=range(6),
)
def test_a_line_for_each_channel(tmp_path, content, samples, rate):
    recording, said = read(tmp_path, content)
    assert np.array_equal(recording.samples, samples) and recording.rate == rate
    assert "as a channel" in said


@pytest.mark.parametrize("pad", ["", ",,,,,,,,,"])
@pytest.mark.parametrize("names", ["1,2,3,4,5,6,EMG1", "FCR,2,3,4,5,6,IM EMG1"])
def test_vicons_row_of_devices(tmp_path, pad, names):
    head = f"Devices{pad}\n2000{pad}\n,,Plate - Force,Analog EMG - Voltage,,,,,,Wireless EMG - Sensor 1\n"
    head += f"Frame,Sub Frame,Fz,{names}\n,,N,V,V,V,V,V,V,V\n"
    n = np.arange(ROWS)
    recording, said = read(tmp_path, head + table("", n // 20 + 1, n % 20, *np.tile(VOLTS, 2).T))
    assert recording.channels == tuple(names.split(","))
    assert (recording.rate, recording.runs(), said) == (2000, [(0, ROWS)], "")


@pytest.mark.parametrize(
    ("channels", "movements"), [(3, ["Open Hand", "Close Hand"]), (1, ["a", "b"]), (2, ["Pinch"])]
)
def test_a_biopatrec_session(tmp_path, channels, movements):
    """By its own code: repetition n starts after n times cT + rT, and the movement comes first."""
    data = np.random.default_rng(0).normal(size=(250, channels, len(movements)))
    fields = {
        "sF": 100,
        "cT": 0.7,
        "rT": 0.5,
        "nR": 2,
        "mov": np.array(movements, object),
        "tdata": data,
    }
    savemat(tmp_path / "1.mat", {"recSession": fields})
    [recording], said = told(read_recordings, tmp_path)
    assert np.array_equal(recording.samples, np.vstack(data.transpose(2, 0, 1)))
    cues = [np.repeat([x, "rest", x, "rest", ""], [70, 50, 70, 50, 10]) for x in movements]
    assert np.array_equal(recording.labels, np.concatenate(cues))
    assert (recording.rate, recording.breaks, said) == (100, (250,) * len(movements[1:]), "")


@pytest.mark.parametrize("idle", ["NULL", "None", "0", "-"])
@pytest.mark.parametrize("title", ["CurrentGestures", "Geste"])
def test_words_after_a_long_run_of_none_lose_no_row(tmp_path, idle, title):
    labels = np.repeat([idle, "fist", idle], [2400, 300, 300])
    samples = np.resize(TWO, (3000, 2))
    content = table(f"{title};EMG1;EMG2", labels, *samples.T, mark=";")
    recording, said = read(tmp_path, content)
    assert np.array_equal(recording.samples, samples) and not recording.breaks
    if said:
        recording = read(tmp_path, content, label_column=advised(said, "--label-column")[0])[0]
    assert np.array_equal(recording.labels, labels)


@pytest.mark.parametrize(
    ("header", "word"), [("LABEL,emg", "DATA"), ("class,emg", "EMG"), ("", "S")]
)
def test_a_word_that_every_file_has_does_not_overrule_the_folders(tmp_path, header, word):
    for label in "fist", "rest":
        (tmp_path / label).mkdir()
        (tmp_path / label / "1.csv").write_text(table(header, [word] * ROWS, VOLTS[:, 0]))
    found, said = told(read_recordings, tmp_path)
    assert [(x.meta["label"], x.labels) for x in found] == [("fist", None), ("rest", None)]
    assert word == "DATA" or "--label-column" in said


@pytest.mark.parametrize(
    "stray", ["stream/raw_emg.csv", "trial_1/calibration.csv", "trial_2/log.txt"]
)
def test_a_stray_file_does_not_spoil_the_advised_pattern(tmp_path, stray):
    names = [f"trial_{t}/R_{r}_C_{c}.csv" for t, r, c in np.ndindex(3, 2, 3)]
    for name in [*names, stray]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(rows("{a},{b}"))
    [pattern] = advised(told(find_recordings, tmp_path)[1], "--pattern")
    found = told(find_recordings, tmp_path, pattern=pattern)[0]
    assert [x.meta for x in found] == [
        {"trial": x[6], "repetition": x[10], "label": x[14]} for x in names
    ]


@pytest.mark.parametrize(
    ("labels", "warns"),
    [(["rest", "rest."], True), (["wrist_up", "Wrist up"], True), (["1", "-1"], False), (["g1.1", "g11"], False)],
)  # fmt: skip
def test_labels_that_differ_only_in_punctuation(tmp_path, labels, warns):
    said = read(tmp_path, table("emg,label", VOLTS[:, 0], np.repeat(labels, ROWS // 2)))[1]
    assert ("only in punctuation" in said) == warns


@pytest.mark.parametrize("cell", ["n/a", "#REF!", "-", "unknown"])
def test_a_placeholder_is_no_rate(tmp_path, cell):
    (tmp_path / "a.csv").write_text("time (s),emg\n" + rows("{t},{a}"))
    (tmp_path / "manifest.csv").write_text(f"file,rate,mains\na.csv,{cell},{cell}\n")
    [recording], said = told(read_recordings, tmp_path)
    assert (recording.rate, recording.meta) == (1000, {}) and "empty cell" in said


@pytest.mark.parametrize(
    ("size", "limit"), [(20_000_000, "50 times its size"), (40_000, "32767 characters")]
)
def test_a_workbook_with_a_huge_cell_is_refused(tmp_path, size, limit):
    book = openpyxl.Workbook()
    book.active.append(["MARK", 1])
    book.save(tmp_path / "small.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "small.xlsx") as small,
        zipfile.ZipFile(tmp_path / "a.xlsx", "w", 8) as big,
    ):
        for name in small.namelist():
            big.writestr(name, small.read(name).replace(b"MARK", b"a" * size))
    with pytest.raises(InputError, match=f"limit of {limit}"):
        read_recording(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    ("names", "patterns"),
    [
        ([f"trial_{n // 4}/R_{n // 2 % 2}_C_{n % 2}.csv" for n in range(8)] + [f"stream/{x}.csv" for x in "abcd"], ["trial_{trial}/R_{repetition}_C_{label}.csv"]),
        ([f"{n}/{x}.csv" for n in ("first", "second") for x in ("fist", "rest")], ["{trial}/{label}.csv"]),
        ([f"{x}_{n}.csv" for n in ("one", "two") for x in ("fist", "rest")], ["{label}_{trial}.csv"]),
        ([f"gesture_{n // 3}_{n % 3}.csv" for n in range(6)], ["gesture_{label}_{trial}.csv", "gesture_{trial}_{label}.csv"]),
        ([f"20240301_10{n}000.csv" for n in range(4)], []),
    ],
    ids=range(5),
)  # fmt: skip
def test_advice_makes_no_trial_a_person_and_no_file_a_class(tmp_path, names, patterns):
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(rows("{a},{b}"))
    try:
        said = told(find_recordings, tmp_path)[1]
    except InputError as error:
        said = str(error)
    assert advised(said, "--pattern") == patterns
