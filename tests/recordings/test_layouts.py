"""Layouts beyond a row for each sample, two separators, code pages, and what is no recording."""
# ruff: noqa: E501

import gzip
import pickle
import sys
import wave

import myowrist
import numpy as np
import pytest
from myowrist.errors import InputError
from myowrist.recordings import find_recordings, read_recording, read_recordings
from myowrist.recordings.layout import brainflow
from scipy import signal
from scipy.io import wavfile
from support.recordings import COUNTS, ROWS, VOLTS, read, rows, table, told

RANDOM = np.random.default_rng(7)
TEN_BITS = RANDOM.normal(512, 60, (ROWS, 4)).round().astype(int)
STAMPS = [f"2024-03-01 10:00:00.{2 * n:03}" for n in range(ROWS)]


def lines(template, values, mark=",", stamps=STAMPS):
    pairs = zip(stamps, values.tolist(), strict=True)
    return "".join(template.format(t, mark.join(map(str, row))) + "\n" for t, row in pairs)


@pytest.mark.parametrize("values", [TEN_BITS, TEN_BITS[:, :2], TEN_BITS - 500, VOLTS], ids=range(4))
@pytest.mark.parametrize(
    ("template", "mark"),
    [
        *((template, ",") for template in ("{}\t{}", "{} {}", "{};{}", "[{}] {}", "{}: {}")),
        *((template, ",") for template in ('{},"{}"', "{}\t[{}]", "{} EMG: {}", "{} -> {}")),
        *(("{},{}", " "), ("{}\t{}", " "), ("{}\t{}", ";"), ("{}\t{}", ", ")),
    ],
)
def test_a_stamp_before_values_with_another_separator(tmp_path, template, mark, values):
    recording, said = read(tmp_path, lines(template, values, mark))
    assert np.array_equal(recording.samples, values)
    assert (recording.rate, recording.labels, said) == (500, None, "")


@pytest.mark.parametrize(
    ("values", "spelling"),
    [
        (TEN_BITS[:, :1] / 1000 + 2, "{:.3f}"),
        (TEN_BITS[:, :1] + VOLTS[:, :1].round(2), "{:.2f}"),
        (TEN_BITS[:, :1] + 0.25 * (TEN_BITS[:, 1:2] % 4), "{:.2f}"),
        (TEN_BITS[:, :1] + 0.1 * (TEN_BITS[:, 1:2] % 10), "{:.1f}"),
        (TEN_BITS[:, :1] + 8_388_000, "{:_}"),
        (TEN_BITS[:, :1] * 7919, "{:_}"),
    ],
    ids=range(6),
)
def test_one_number_with_commas_stays_one(tmp_path, values, spelling):
    cells = [
        spelling.format(x).replace(".", ",").replace("_", ",") for x in values.ravel().tolist()
    ]
    recording, _ = read(tmp_path, table("", STAMPS, cells, mark="\t"))
    np.testing.assert_allclose(recording.samples, values)


def test_what_may_be_one_number_or_two_is_refused_and_each_remedy_works(tmp_path):
    quiet = 511 + TEN_BITS[:, :2] % 3
    content = lines("{}\t{}", quiet)
    with pytest.raises(InputError, match=r"one number, or 2 values.*tabs throughout.*`sep=\\t`"):
        read(tmp_path, content)
    assert np.array_equal(read(tmp_path, content.replace(",", "\t"))[0].samples, quiet)
    one = read(tmp_path, "sep=\\t\n" + content)[0].samples[:, 0]
    np.testing.assert_allclose(one, quiet @ [1, 0.001])
    assert read(tmp_path, "time\tflexor,extensor\n" + content)[0].channels == ("flexor", "extensor")


def test_numbers_that_cannot_be_read_are_not_left_out_silently(tmp_path):
    recording, said = read(tmp_path, rows("<{a},{b},{c}>"))
    assert len(recording.channels) == 1 and "column1 has cells" in said and "column3" in said


@pytest.mark.parametrize(
    ("stamps", "template", "mark"),
    [
        ([x.replace(".", ",") for x in STAMPS], "{}\t{}", ","),
        (STAMPS, "{}\t{}", "."),
        (range(0, 2 * ROWS, 2), "{}: {}", ","),
    ],
    ids=range(3),
)
def test_other_stamps_and_marks(tmp_path, stamps, template, mark):
    recording, _ = read(tmp_path, lines(template, TEN_BITS, mark, stamps))
    assert np.array_equal(recording.samples, TEN_BITS) and recording.rate == 500


def test_round_brackets_are_not_dropped_as_they_may_be_a_sign(tmp_path):
    recording, said = read(tmp_path, rows("{a},({b})").replace("(-", "("))
    assert len(recording.channels) == 1 and "column2 has cells" in said


def test_a_label_with_a_number_is_not_split(tmp_path):
    labels = np.repeat(["grip 1", "grip 2", "hold 5 s"], ROWS // 3)
    recording, _ = read(tmp_path, table("emg,label", VOLTS[:, 0], labels))
    assert np.array_equal(recording.labels, labels)


@pytest.mark.parametrize(
    "content",
    [
        "time (s),a,b\n" + rows("{t:.3f} s,{a},{b}"),
        "t,a,b\n" + rows("{n}ms,{a} mV,{b} mV"),
        rows("{n} ms\t{a}\t{b}"),
        "time;a;b\n" + rows("{t:.3f} s;{a} V;{b} V").replace(".", ","),
        "time,a,b\n" + rows("{n} ms,{a},{b}").replace("\n100 ms", "\n0.1 s"),
    ],
    ids=range(5),
)
def test_units_in_the_cells(tmp_path, content):
    recording, said = read(tmp_path, content)
    assert np.array_equal(recording.samples, VOLTS[:, :2])
    assert (recording.rate, recording.breaks, said) == (1000, (), "")


def read_as_typed(folder, page, labels):
    """Whether the labels came back as they were. If they did not, the reader must have warned."""
    column = np.repeat(labels, ROWS // 3)
    recording, said = read(folder, table("emg,label", VOLTS[:, 0], column).encode(page))
    right = np.array_equal(recording.labels, column)
    assert right or "code page is uncertain" in said
    return right


@pytest.mark.parametrize(
    ("page", "labels"),
    [
        ("gbk", ["休息", "握拳", "屈腕"]),
        ("big5", ["休息", "握拳", "張開"]),
        ("cp932", ["安静にする", "手を握る", "手を開く"]),
        ("cp949", ["휴식", "주먹 쥐기", "손 펴기"]),
        ("cp1251", ["покой", "кулак", "сгибание"]),
        ("cp1250", ["spoczynek", "pięść", "zgięcie"]),
        ("cp1253", ["ηρεμία", "γροθιά", "κάμψη"]),
    ],
)
def test_other_code_pages_are_read_as_typed_or_with_a_warning(tmp_path, page, labels):
    assert read_as_typed(tmp_path, page, labels) or page == "gbk"  # too few characters
    # The names of the files settle it for a manifest.
    for label in labels:
        (tmp_path / f"{label}.csv").touch()
    listing = table("file,label", [f"{label}.csv" for label in labels], labels)
    (tmp_path / "manifest.csv").write_bytes(listing.encode(page))
    assert [x.meta["label"] for x in told(find_recordings, tmp_path)[0]] == labels


@pytest.mark.parametrize(
    ("page", "labels"),
    [
        ("cp932", ["安静", "にぎる", "ひらく"]),
        ("euc_jp", ["安静", "にぎる", "ひらく"]),
        ("koi8_r", ["покой", "кулак", "сгибание"]),
        ("mac_roman", ["repos", "flexión", "extensión"]),
        ("cp850", ["repos", "détente", "extensión"]),
    ],
)
def test_no_code_page_is_garbled_silently(tmp_path, page, labels):
    read_as_typed(tmp_path, page, labels)


def test_a_duration_as_pandas_writes_it_gives_the_rate(tmp_path):
    recording, said = read(tmp_path, "time,emg\n" + rows("0 days 00:00:0{t:.6f},{a}", rate=500))
    assert (recording.rate, len(recording.samples), said) == (500, ROWS, "")


@pytest.mark.parametrize("label", ["flexión", "öffnen", "relâché", "mão", "Süß", "à", "in µV"])
def test_western_text_is_read_without_a_warning(tmp_path, label):
    recording, said = read(tmp_path, ("emg,label\n" + rows("{a}," + label)).encode("cp1252"))
    assert (recording.labels[0], said) == (label, "")


def teleplot(template):
    return rows("\n".join(template.replace("#", k).replace("@", x) for k, x in ("1a", "2b")))


@pytest.mark.parametrize(
    ("content", "rate"),
    [
        (teleplot(">emg#:{@}"), None),
        (teleplot(">emg#:{n}:{@}§mV|np"), 1000),
        ("Ready\n>gain:3\n" + teleplot("emg# = {@}\n"), None),
        (teleplot("12:00:01.123 -> >emg#: {@}"), None),
        (rows(">emg1:{a},emg2:{b}"), None),
        (rows(">emg1:{a}\n>:a log line\n>path:1:2|xy\n>emg2:{b}"), None),
        ("".join(
            f">emg{k + 1}:" + ";".join(f"{2 * n}:{VOLTS[n, k]}" for n in range(at, at + 10)) + "\n"
            for at in range(0, ROWS, 10) for k in range(2)
        ), 500),
    ],
    ids=range(7),
)  # fmt: skip
def test_teleplot(tmp_path, content, rate):
    recording, said = read(tmp_path, content)
    assert np.array_equal(recording.samples, VOLTS[:, :2])
    assert (recording.channels, recording.rate, said) == (("emg1", "emg2"), rate, "")


def test_a_lost_teleplot_line_is_a_gap_and_shifts_no_channel(tmp_path):
    each = teleplot(">emg#:{@}").splitlines(True)
    each[100], each[61] = "", ">label:fist|t\n" + each[61]
    recording, said = read(tmp_path, "".join(each[1:-1]))
    expected = VOLTS[1:-1, :2].copy()
    expected[49, 0] = np.nan
    np.testing.assert_array_equal(recording.samples, expected)
    assert recording.labels.tolist() == [""] * 29 + ["fist"] * 89
    assert "line 101: a gap" in said and "at the top" in said and "cut off" in said


LEVELS = RANDOM.normal(0, [30, 22, 14, 6, 4, 3, 2, 2], (1600, 8)).round()
SMOOTH = signal.lfilter([1], [1, -0.8], RANDOM.normal(0, 50, (1600, 4)), axis=0).round()


@pytest.mark.parametrize(
    ("samples", "readings", "by_channel"),
    [(LEVELS, 8, False), (LEVELS, 2, False), (LEVELS[:, 1:4], 10, False), (SMOOTH, 5, False),
     (SMOOTH, 8, True), (SMOOTH[:, :1], 10, False)],
    ids=range(6),
)  # fmt: skip
def test_several_readings_in_a_row(tmp_path, samples, readings, by_channel):
    packed = samples.reshape(-1, readings, samples.shape[1])
    packed = (packed.swapaxes(1, 2) if by_channel else packed).reshape(len(packed), -1)
    count = np.arange(len(packed))
    seconds, classes = (count + 5 * (count >= 70)) * readings / 200, count // 50 % 2
    content = table("", seconds, *packed.T, classes)
    recording, said = read(tmp_path, content, label_column="last")
    assert np.array_equal(recording.samples, samples) and f"-per-row {readings} confirms" in said
    assert (recording.rate, recording.breaks) == (200, (70 * readings,))
    assert np.array_equal(recording.labels, np.repeat(classes, readings).astype(str))
    picked = read(tmp_path, content, readings_per_row=readings, channels="1")[0]
    assert np.array_equal(picked.samples, samples[:, :1])
    assert np.array_equal(read(tmp_path, content, readings_per_row=1)[0].samples, packed)


def test_a_quiet_file_is_unpacked_as_the_others_are(tmp_path):
    quiet = RANDOM.normal(0, 2, LEVELS.shape).round()
    for label, samples in ("rest", quiet), ("fist", LEVELS), ("open", LEVELS[:, ::-1]):
        (tmp_path / f"{label}.csv").write_text(table("", *samples.reshape(-1, 64).T))
    found, _ = told(read_recordings, tmp_path, pattern="{label}.csv")
    assert np.array_equal(found[-1].samples, quiet)


@pytest.mark.parametrize("kind", ["alike", "two armbands", "a grid"])
def test_many_electrodes_are_not_taken_for_readings(tmp_path, kind):
    noise = RANDOM.normal(size=(600, 16))
    samples = {
        "alike": noise,
        "two armbands": noise * np.repeat([3, 9], 8),
        "a grid": signal.lfilter([1], [1, -0.7], noise + noise[:, :1], axis=0) * np.tile([1, 2, 4, 8], 4),
    }[kind].round(3)  # fmt: skip
    recording, said = read(tmp_path, table("", *samples.T))
    assert np.array_equal(recording.samples, samples) and not said


@pytest.fixture(scope="module")
def library():
    module = pytest.importorskip("brainflow")
    module.BoardShim.disable_board_logger()
    return module


BOARDS = "CYTON CYTON_WIFI CYTON_DAISY GANGLION GANGLION_WIFI GFORCE_PRO GFORCE_DUAL CALLIBRI_EMG"
BOARDS += " SYNTHETIC BIOLISTENER ANT_NEURO_EE_410 NTL_WIFI FREEEEG32"


@pytest.mark.parametrize("name", BOARDS.split())
def test_a_table_that_brainflow_writes(tmp_path, library, name):
    board = library.BoardShim.get_board_descr(library.BoardIds[f"{name}_BOARD"].value)
    n, rate = np.arange(1500), board["sampling_rate"]
    data = RANDOM.normal(0, 300, (board["num_rows"], len(n))).round(3)
    data[board["package_num_channel"]] = n * (1 + ("DAISY" in name)) % 256
    data[board["timestamp_channel"]] = 1.7e9 + n // 60 * 60 / rate + n % 60 * 2e-6
    data[board["marker_channel"]] = n == 700
    data = np.ascontiguousarray(np.delete(data, 900, axis=1))
    library.DataFilter.write_file(data, str(tmp_path / "take.csv"), "w")
    np.save(tmp_path / "take.npy", data)
    for file in "take.csv", "take.npy":
        recording, said = told(read_recording, tmp_path / file)
        assert np.array_equal(recording.samples, data[board["emg_channels"]].T)
        assert (recording.rate, recording.breaks, said.count("\n")) == (rate, (900,), 0)
    assert board["num_rows"] in brainflow.BOARDS


@pytest.mark.parametrize("size", [1, 2, 3, 4])
def test_wav_gives_the_counts_that_were_written(tmp_path, size):
    values = (TEN_BITS[:, :2] - 512) * 256**size // 1024 + 128 * (size == 1)
    with wave.open(str(tmp_path / "take.wav"), "wb") as file:
        file.setparams((2, size, 10_000, 0, "NONE", ""))
        cells = values.ravel().tolist()
        file.writeframes(b"".join(x.to_bytes(size, "little", signed=size > 1) for x in cells))
    recording, said = told(read_recording, tmp_path / "take.wav")
    assert np.array_equal(recording.samples, values) and (recording.rate, said) == (10_000, "")


def test_a_sound_cards_rate_trains_as_it_is(tmp_path):
    for label, size in ("rest", 100), ("fist", 3000):
        wavfile.write(
            tmp_path / f"{label}.wav", 44_100, RANDOM.normal(0, size, 44_100).astype("i2")
        )
    model, said = told(myowrist.train, tmp_path, pattern="{label}.wav", settings={"model": "lda"})
    assert model.rate == 2000 and "44100 Hz are resampled" in said


def test_a_wav_that_is_cut_off_or_compressed(tmp_path):
    path = tmp_path / "take.wav"
    wavfile.write(path, 8000, VOLTS[:, 0])
    whole = path.read_bytes()
    path.write_bytes(whole[:-80])
    recording, said = told(read_recording, path)
    assert np.array_equal(recording.samples[:, 0], VOLTS[:-10, 0]) and "cut off" in said
    path.write_bytes(whole[:20] + b"\x11\0" + whole[22:])
    with pytest.raises(InputError, match="without compression"):
        read_recording(path)


def write_wfdb(folder):
    """By the format's definition: a value is (count - baseline) / gain, and -32768 is none."""
    folder.mkdir()
    counts = COUNTS[:, :3].astype("<i2")
    counts[50, 0] = -32768
    counts.tofile(folder / "take.dat")
    signals = ("1000(2048)/mV", "F1"), ("500/mV", "F2"), ("10/N", "force")
    described = "".join(f"take.dat 16 {gain} 16 0 0 0 0 {name}\n" for gain, name in signals)
    (folder / "take.hea").write_text(f"take 3 2048 {ROWS}\n{described}")
    return np.where(counts[:, :2] < 0, np.nan, (counts[:, :2] - [2048, 0]) / [1000, 500])


def test_wfdb(tmp_path):
    pytest.importorskip("wfdb")
    expected = write_wfdb(tmp_path / "fist")
    for data, pattern in ("fist/take.hea", None), ("fist/take.dat", None), ("", None), ("", "*/*"):
        [recording], said = told(read_recordings, tmp_path / data, pattern=pattern)
        np.testing.assert_allclose(recording.samples, expected)
        assert (recording.rate, recording.channels) == (2048, ("F1", "F2")) and "row 51" in said
    (tmp_path / "fist/take.dat").write_bytes(b"\0" * 100)
    with pytest.raises(InputError, match="signal files are beside it, and whole"):
        read_recordings(tmp_path)


def test_wfdb_without_its_library_or_its_ending_is_named(tmp_path, monkeypatch):
    write_wfdb(tmp_path / "a")
    monkeypatch.setitem(sys.modules, "wfdb", None)
    with pytest.raises(InputError, match=r"myowrist\[wfdb\]"):
        read_recording(tmp_path / "a/take.hea")
    with pytest.raises(InputError, match="a WFDB header"):
        read_recording((tmp_path / "a/take.hea").rename(tmp_path / "a/take.txt"))
    with pytest.raises(InputError, match=r"needs its \.hea"):
        read_recording(tmp_path / "a/take.dat")


NUMBERS = rows("{a},{b}")


@pytest.mark.parametrize(
    ("name", "content", "what"),
    [
        ("a.csv", "%PDF-1.4\n" + NUMBERS, "PDF"),
        ("a.csv.gz", gzip.compress(NUMBERS.encode()), "archive"),
        ("a.zip", b"PK\3\4" + bytes(99), "archive"),
        ("a.npz", b"PK\3\4" + bytes(99), "NumPy arrays"),
        ("a.h5", b"\x89HDF\r\n\x1a\n" + bytes(99), "HDF5"),
        ("a.pkl", pickle.dumps(VOLTS), "pickle"),
        ("a.csv", "version https://git-lfs.github.com/spec/v1\noid sha256:12\nsize 34\n", "LFS"),
        ("a.csv", "<!DOCTYPE html>\n<pre>\n" + NUMBERS, "web page"),
        ("a.json", '{\n "emg": [\n' + rows("  {a},") + "  0]}", "JSON"),
        ("a.vhdr", "Brain Vision Data Exchange Header File Version 1.0\nCh1=1,,0.1", "BrainVision"),
        ("a.h", "const float x[] = {\n" + NUMBERS + "};\n", "source code"),
        ("a.txt", "Notes\n1, 2, 3\n4, 5, 6\n" + "Sat down, and then rested\n" * 20 + "7, 8, 9\n", "text"),
        ("a.bin", RANDOM.bytes(4000).replace(b"\0", b"\1"), "not text"),
        ("a.csv", table("", *np.tile(VOLTS, 8)), "the other way round"),
    ],
    ids=range(14),
)  # fmt: skip
def test_what_is_no_recording_is_refused_by_name(tmp_path, name, content, what):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InputError, match=what):
        read_recordings(tmp_path / name)
