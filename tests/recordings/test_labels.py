"""Where labels come from: a column, a second file, or the names of files."""

from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from myowrist.errors import InputError
from myowrist.recordings import find_recordings, read_recording, read_recordings
from myowrist.recordings.text import decoding
from scipy.io import savemat
from support.recordings import COUNTS, ROWS, VOLTS, advised, read, rows, table, told

CLASSES = np.repeat([0, 1, 0, 2], ROWS // 4)
WORDS = np.array(["rest", "fist", "open"])[CLASSES]
A, B, C, D = VOLTS.T


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("", (A, B, CLASSES)),
        ("", (CLASSES, A, B)),
        ("", (A, CLASSES, B)),
        ("", (A, B, [f"{x:.18e}" for x in CLASSES])),
        ("flexor,y,extensor", (A, CLASSES, B)),
        ("ch1,ch2,cue no", (A, B, CLASSES)),
        ("ch1,ch2,ch3", (A, B, CLASSES)),
        ("emg1,marker,emg2,trial", (A, CLASSES, B, np.arange(ROWS) // 60)),
        ("ch1,ch2,Bewegung", (A, B, WORDS)),
    ],
    ids=range(9),
)
def test_a_column_of_classes_is_offered_and_the_offer_works(tmp_path, header, columns):
    content = table(header, *columns)
    recording, said = read(tmp_path, content)
    assert np.array_equal(recording.samples, VOLTS[:, :2]) and recording.labels is None
    offer, refusal = advised(said, "--label-column")
    recording, said = read(tmp_path, content, label_column=offer)
    assert recording.labels.tolist() in (WORDS.tolist(), CLASSES.astype(str).tolist())
    assert np.array_equal(recording.samples, VOLTS[:, :2]) and not said
    assert read(tmp_path, content, label_column=refusal)[1] == ""
    assert offer in advised(read(tmp_path, content, channels="1,2")[1], "--label-column")


def test_long_codes_are_classes_too(tmp_path):
    recording, said = read(tmp_path, table("", A, B, 33024 + CLASSES))
    assert len(recording.channels) == 2 and advised(said, "--label-column")[0] == "3"


def test_a_data_frames_numbered_header_is_no_row_and_no_class(tmp_path):
    recording, _ = read(tmp_path, table("0,1,2,3", *COUNTS.T[:3], CLASSES), label_column="last")
    assert recording.labels.tolist() == CLASSES.astype(str).tolist()


@pytest.mark.parametrize(
    ("title", "before", "late"),
    [
        *((title, "", 2500) for title in ("class", "cue", "")),
        *((title, before, 24_000) for title, before in (("class", ""), ("cue", ""), ("", "0"))),
    ],
)
def test_a_label_is_found_wherever_its_first_value_stands(tmp_path, title, before, late):
    labels = [before] * late + ["1"] * 300 + ["2"] * 300
    signal = np.resize(A, len(labels))
    content = table(title and f"flexor,{title}", signal, labels)
    with patch.object(decoding, "_CHUNK_CHARACTERS", 70_000):
        recording, said = read(tmp_path, content)
        assert np.array_equal(recording.samples[:, 0], signal) and len(recording.channels) == 1
        if title != "class":
            offer = advised(said, "--label-column")[0]
            recording, said = read(tmp_path, content, label_column=offer)
    assert recording.labels.tolist() == labels and not said


def test_a_class_that_never_changes_is_known_from_the_other_files(tmp_path):
    for label in range(3):
        (tmp_path / f"{label}.txt").write_text(table("", A, B, C, D, CLASSES.clip(0, 1) * label))
    found, said = told(read_recordings, tmp_path, pattern="{label}.txt")
    assert [len(each.channels) for each in found] == [4, 4, 4]
    assert "every row counts as '1'" in said
    alone, said = told(read_recording, tmp_path / "0.txt")
    assert len(alone.channels) == 5 and advised(said, "--label-column") == ["5"]


@pytest.mark.parametrize(
    "quiet", [np.arange(ROWS) % 40 == 7, np.full(ROWS, 1023), 3 + (A > 0.7)], ids=range(3)
)
def test_a_quiet_or_dead_channel_stays_a_channel(tmp_path, quiet):
    recording, said = read(tmp_path, table("", A, quiet.astype(int)))
    assert (len(recording.channels), said) == (2, "")


def test_two_candidates_are_both_named(tmp_path):
    person = np.repeat([31, 32], ROWS // 2)
    for header, columns in ("class,label", (CLASSES, person)), ("a,b", (CLASSES, person)):
        content = table(f"ch1,ch2,{header}", A, B, *columns)
        offers = advised(read(tmp_path, content)[1], "--label-column")
        assert {*offers} >= {*header.split(",")}
        for title, column in zip(header.split(","), columns, strict=True):
            recording = read(tmp_path, content, label_column=title)[0]
            assert np.array_equal(recording.labels, column.astype(str))


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("class,label", (CLASSES, WORDS)),
        ("stimulus,restimulus", (np.roll(WORDS, 5), WORDS)),
        ("label,gesture", ([""] * ROWS, WORDS)),
        ("target,label", (B, WORDS)),
    ],
)
def test_a_second_column_that_is_no_rival(tmp_path, header, columns):
    recording, said = read(tmp_path, table(f"emg,{header}", A, *columns))
    assert (recording.labels.tolist(), said) == (WORDS.tolist(), "")


def test_a_channel_that_is_named_as_the_label_by_a_slip_is_told(tmp_path):
    assert "as a signal does" in read(tmp_path, table("", A, B, CLASSES), label_column=2)[1]


def test_dropping_a_label_that_nobody_has_is_told(tmp_path):
    (tmp_path / "a.csv").write_text(table("emg,class", A, CLASSES * 1.0))
    [recording], said = told(read_recordings, tmp_path / "a.csv", drop_labels="0,9")
    assert {*recording.labels} == {"", "1", "2"} and "no label is '9'" in said


CUES = [(0, 0.3, "rest"), (0.3, 0.6, "fist"), (0.6, 0.9, "rest"), (0.9, 1.2, "open")]  # at 100 Hz


def cues(header, row):
    return header + "".join(row(start, end, label) + "\n" for start, end, label in CUES)


LABEL_FILES = {
    "words.npy": lambda path: np.save(path, WORDS.astype("S5")),
    "column.npy": lambda path: np.save(path, WORDS[:, None]),
    "numbers.npy": lambda path: np.save(path, CLASSES * 1.0),
    "numbers.mat": lambda path: savemat(path, {"y": CLASSES, "fs": 100}),
    "bare.txt": table("", WORDS),
    "headed.csv": table("y", CLASSES),
    "frame.csv": table(",0", range(ROWS), WORDS),
    "indexed.csv": table("sample,gesture", range(1, ROWS + 1), CLASSES),
    "timed.csv": table("time,label", np.arange(ROWS) / 100, WORDS),
    "onsets.csv": cues("time (s),label\n", lambda a, b, x: f"{a},{x}"),
    "european.csv": cues("Start;End;Label\n", lambda a, b, x: f"{a};{b};{x}".replace(".", ",")),
    "ms.csv": cues("label,start_ms,end_ms\n", lambda a, b, x: f"{x},{a * 1000:g},{b * 1000:g}"),
    "rows.csv": cues("start (samples),class\n", lambda a, b, x: f"{a * 100:g},{x}"),
    "titled.csv": cues("Cues of Monday\n\nstart,label\nms,\n", lambda a, b, x: f"{a * 1000:g},{x}"),
    "bids.tsv": cues("onset\tduration\ttrial_type\n", lambda a, b, x: f"{a}\t0.3\t{x}"),
    "one-line.csv": ",".join(map(str, CLASSES)),
    "label-first.csv": "0,0,0.3\n1,0.3,0.6\n0,0.6,0.9\n2,0.9,1.2\n",
    "by-class.csv": "label,start,end\nrest,0,0.3\nrest,0.6,0.9\nfist,0.3,0.6\nopen,0.9,1.2\n",
    "audacity.txt": cues("", lambda a, b, x: f"{a:f}\t{b:f}\t{x}"),
    "spike-events.txt": cues("# Marker ID,\tTime (in s)\n", lambda a, b, x: f"{x},\t{a:.4f}"),
}


def with_label_file(folder, name, content, recording=None, **options):
    (folder / "take.csv").write_text(recording or rows("{a},{b}"))
    content(folder / name) if callable(content) else (folder / name).write_text(content)
    (folder / "manifest.csv").write_text(f"file,label_file,rate\ntake.csv,{name},100\n")
    return told(lambda: read_recordings(folder, **options)[0])


@pytest.mark.parametrize("name", LABEL_FILES)
def test_labels_from_a_second_file(tmp_path, name):
    recording, said = with_label_file(tmp_path, name, LABEL_FILES[name])
    assert recording.labels.tolist() in (WORDS.tolist(), CLASSES.astype(str).tolist())
    assert not said


def test_a_lone_cue_in_milliseconds_is_told(tmp_path):
    assert "`start (ms)`" in with_label_file(tmp_path, "cues.csv", "start,end,label\n0,600,a\n")[1]


def test_rows_outside_every_cue_have_no_label(tmp_path):
    content = "start,end,label\n0.1,0.2,a\n0.5,0.7,b\n0.8,0.9,c\n"
    recording, _ = with_label_file(tmp_path, "cues.csv", content, drop_labels="c")
    assert recording.labels.tolist() == [*np.repeat(["", "a", "", "b", ""], [10, 10, 30, 20, 50])]


@pytest.mark.parametrize(("clock", "cue"), [(0, 0), (1.7e9, 0), (1.7e9, 1.7e9)])
def test_cues_follow_the_recordings_clock_across_a_gap(tmp_path, clock, cue):
    kept = np.r_[:40, 50:ROWS]
    content = cues("time,label\n", lambda a, b, x: f"{cue + a},{x}")
    take = table("time (s),emg", clock + kept / 100, A[kept])
    recording, _ = with_label_file(tmp_path, "cues.csv", content, take)
    assert recording.labels.tolist() == WORDS[kept].tolist()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("", WORDS[1:]), "119 labels, but take.csv has 120 rows"),
        (table("", np.tile(WORDS, 2)), "240 labels"),
        (cues("", lambda a, b, x: f"{a * 1000:g},{x}"), r"3 of its 4 cues come after.*\(ms\)"),
        (table("", *np.eye(3, dtype=int)[CLASSES].T), "rising order"),
        (table("class,label", CLASSES, WORDS), "class or label could be"),
        ("start,end,label\n0.5,0.1,a\n", "ends before it starts"),
        ("", "holds no labels"),
        ("start,end\n0,0.5\n", "no column of labels"),
    ],
    ids=range(8),
)
def test_a_label_file_that_does_not_fit_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        with_label_file(tmp_path, "labels.csv", content)


def make_files(folder, template, labels):
    """A file for each label, of people 1 and 2 in trials 9 and 10. Returns each one's label."""
    places = product(labels, ((1, "anna"), (2, "ben")), (9, 10))
    made = {template.format(x=x, s=s, name=name, t=t): x for x, (s, name), t in places}
    for name in made:
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_text(table("", *COUNTS.T))
    return made


@pytest.mark.parametrize(
    ("template", "labels", "given"),
    [
        ("trial_{t}/R_{s}_C_{x}.csv", ["0", "1"], None),
        ("Subject{s:02}/{x}_{t}.csv", ["rest", "wrist_flexion"], None),
        ("day{s}/gesture{x}_trial{t}.txt", ["3", "12"], None),
        ("s{s}/{x}.csv", ["1", "2"], None),
        ("{x}{t}/take.csv", ["fist", "rest"], None),
        ("{x}{t}.txt", ["fist", "rest"], None),
        ("{x}-{t}.txt", ["fist", "rest"], "{label}.txt"),
        ("p{s}/{x} ({t}).csv", ["fist", "rest"], "{subject}/{label}.csv"),
        ("{x}/s{s}.csv", ["fist", "rest"], "*/{label}.csv"),
        ("s{s}/session{t}/{x}.csv", ["fist", "rest"], None),
        ("S{s}_{x}_{t}.csv", ["open_hand", "rest"], None),
        ("{name}/{x}{t}.csv", ["fist", "rest"], None),
        ("{name}/{x}/{t}.csv", ["fist", "rest"], None),
        ("{x}/{name}/{t}.csv", ["fist", "rest"], None),
        ("{name}_{x}_{t}.csv", ["wrist_flexion", "rest"], None),
        ("day{t}/{x}-{name}.txt", ["hand-open", "rest"], None),
        ("{x}_{t}.csv", ["wrist_flexion", "wrist_extension", "finger_flexion"], None),
    ],
)
def test_odd_classes_get_a_pattern_that_mends_them(tmp_path, template, labels, given):
    made = make_files(tmp_path, template, labels)
    try:
        said = told(find_recordings, tmp_path, pattern=given)[1]
    except InputError as error:
        said = str(error)
    [pattern] = advised(said, "--pattern")
    sources, said = told(find_recordings, tmp_path, pattern=pattern)
    assert ({source.name: source.meta["label"] for source in sources}, said) == (made, "")


@pytest.mark.parametrize(
    ("template", "labels"), [("{s}_{x}_{t}.csv", "045"), ("{name}/{x}/{t}.csv", ["faust", "ruhe"])]
)
def test_where_the_labels_place_is_open_each_place_is_offered(tmp_path, template, labels):
    made = make_files(tmp_path, template, labels)
    with pytest.raises(InputError, match="whose classes are your movements") as refusal:
        find_recordings(tmp_path)
    found = [find_recordings(tmp_path, pattern=x) for x in advised(str(refusal.value), "--pattern")]
    assert made in [{source.name: source.meta["label"] for source in each} for each in found]


def test_files_of_labels_are_not_advised_as_a_class(tmp_path):
    np.save(tmp_path / "s1_emg.npy", VOLTS)
    np.save(tmp_path / "s1_ann.npy", CLASSES)
    with pytest.raises(InputError, match="`label_file` column"):
        find_recordings(tmp_path)


@pytest.mark.parametrize("labels", [["g01", "g02"], ["0", "1"], ["class 1", "class 2"], ["a", "s"]])
def test_numbered_classes_are_not_odd(tmp_path, labels):
    make_files(tmp_path, "{x}/{t}.csv", labels)
    assert told(find_recordings, tmp_path)[1] == ""


@pytest.mark.parametrize(
    ("pattern", "name", "meta"),
    [
        ("{label}{trial}", "fist10", ("fist", "10")),
        ("{label}{trial}", "pinch2f11", ("pinch2f", "11")),
        ("{label}{trial:1}", "g12", ("g1", "2")),
        ("{trial}{label}", "10fist", ("10", "fist")),
        ("{subject}{label}", "s10fist", ("s10", "fist")),
        ("{label}{trial}", "fistB", ("fist", "B")),
    ],
)
def test_fields_that_touch(tmp_path, pattern, name, meta):
    (tmp_path / name).touch()
    assert tuple(find_recordings(tmp_path, pattern=pattern)[0].meta.values()) == meta


@pytest.mark.parametrize("cell", ["n/a", "N/A", "NA", "#N/A", "#REF!", "#WERT!", "#NAME?", "-"])
def test_a_placeholder_is_no_trial(tmp_path, cell):
    for name in "ab":
        (tmp_path / name).touch()
    (tmp_path / "manifest.csv").write_text(f"file,label,trial\na,none,#1\nb,none,{cell}\n")
    sources, said = told(find_recordings, tmp_path)
    assert [x.meta for x in sources] == [{"label": "none", "trial": "#1"}, {"label": "none"}]
    assert "line 3" in said and cell in said
