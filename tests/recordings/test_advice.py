"""Doing what a message says gives the right reading, and never a quiet wrong one.

The advice on labels, patterns, gaps and separators is followed in the tests of those subjects.
"""
# ruff: noqa: E501

import re

import myowrist
import numpy as np
import pytest
from myowrist.errors import InputError
from myowrist.recordings import read_recording, read_recordings
from scipy.io import savemat
from support.recordings import COUNTS, ROWS, VOLTS, advised, read, rows, table, told

TWO = VOLTS[:, :2]
CLASSES = np.repeat([0, 1], ROWS // 2)


def said_of(folder, content, **options):
    try:
        return read(folder, content, **options)[1]
    except InputError as error:
        return str(error)


# The file, the advice that it gets, the file after following it, and its right values.
EDITS = {
    "two columns": ("emg\n" + rows("{a},{b}", COUNTS), "`sep=,` for two", "sep=,\n{}", COUNTS[:, :2]),
    "one column": ("emg\n" + rows("{a},5", COUNTS), "`sep=;` for one", "sep=;\n{}", COUNTS[:, :1] + 0.5),
    "commas twice": (rows("{a},{b}").replace(".", ","), "semicolons between", rows("{a};{b}").replace(".", ","), TWO),
    "a short header": ("ch1,ch2\n" + rows("{a},{b},{c}"), "Correct the header", "ch1,ch2,ch3\n" + rows("{a},{b},{c}"), VOLTS[:, :3]),
    "thousands": (re.sub(r"\b\d", r"\g<0>.", rows("{a};{b}", COUNTS)), "without it", rows("{a};{b}", COUNTS), COUNTS[:, :2]),
    "stacked": ("time,channel,value\n" + rows("{t},1,{a}\n{t},2,{b}"), "a column for each channel", "time,1,2\n" + rows("{t},{a},{b}"), TWO),
    "spoilt numbers": (rows("<{a},{b}"), "as numbers alone", rows("{a},{b}"), TWO),
}  # fmt: skip


@pytest.mark.parametrize("case", EDITS)
def test_an_edit_that_is_advised(tmp_path, case):
    content, advice, edited, right = EDITS[case]
    assert advice in said_of(tmp_path, content)
    recording, said = read(tmp_path, edited.format(content))
    assert np.array_equal(recording.samples, right) and not said


@pytest.mark.parametrize(
    "content",
    [
        rows("{a},{b}") + rows("{a},{b},{c}") * 2,
        "ch1,ch2\n" + rows("{a},{b}") + "ch2,ch1\n" + rows("{b},{a}"),
    ],
    ids=range(2),
)
def test_splitting_at_the_line_that_is_named(tmp_path, content):
    line = int(re.search(r"line (\d+).*Split the file there", said_of(tmp_path, content))[1])
    lines = content.splitlines(True)
    for part in lines[: line - 1], lines[line - 1 :]:
        recording, said = read(tmp_path, "".join(part))
        assert np.array_equal(recording.samples[:ROWS, :2], TWO) and not said


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ("ch1,ch2,left thumb\n" + rows("{a},{b},{c}"), VOLTS[:, :3]),
        (table("flexor,level,label", TWO[:, 0], CLASSES, ["a"] * ROWS), np.c_[TWO[:, 0], CLASSES]),
    ],
    ids=range(2),
)
def test_adding_a_channel_keeps_the_others(tmp_path, content, right):
    [channels] = advised(said_of(tmp_path, content), "--channels")
    recording, said = read(tmp_path, content, channels=channels)
    assert np.array_equal(recording.samples, right) and not said


def test_renaming_an_angle_keeps_its_unit(tmp_path):
    body = rows("{a},{b},{c}")
    assert "`angle`, with its unit" in said_of(tmp_path, "emg,FE (rad),RU (rad)\n" + body)
    recording, _ = read(tmp_path, "emg,angle (rad),RU (rad)\n" + body)
    np.testing.assert_allclose(recording.angle, np.degrees(VOLTS[:, 1]))


def test_picking_a_matrix_does_not_make_its_clock_and_its_classes_channels(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"data": np.c_[np.arange(ROWS) / 500, TWO, CLASSES], "more": VOLTS})
    with pytest.raises(InputError, match="Pick with --channels: a variable"):
        read_recording(path)
    recording, said = told(read_recording, path, channels="data")
    assert np.array_equal(recording.samples, TWO) and recording.rate == 500
    column = advised(said, "--label-column")[0]
    recording, said = told(read_recording, path, channels="data", label_column=column)
    assert not said
    assert np.array_equal(recording.samples, TWO) and np.array_equal(
        recording.labels, CLASSES.astype(str)
    )


def test_too_many_columns_do_not_lead_to_one_sample_in_eight(tmp_path):
    samples = np.random.default_rng(0).normal(0, 9, (ROWS * 8, 8)).round()  # nothing gives it away
    for label in "ab":
        (tmp_path / f"{label}.csv").write_text(table("", *samples.reshape(ROWS, 64).T))
    given = {"pattern": "{label}.csv", "rate": 200}
    with pytest.raises(InputError, match="several samples in a row with --readings-per-row"):
        told(myowrist.train, tmp_path, **given)
    assert "keeps only one of them" in told(read_recordings, tmp_path, channels="1,2", **given)[1]
    assert np.array_equal(
        read_recordings(tmp_path, readings_per_row=8, **given)[0].samples, samples
    )


def test_following_each_message_in_turn_reads_a_public_set_rightly(tmp_path, command):
    """A folder for each person, a file for each gesture, and rest between in a ninth column."""
    random = np.random.default_rng(0)
    for person, gesture in np.ndindex(2, 3):
        classes = np.repeat([0, gesture] * 2, 150)
        sizes = 2 + 20 * (classes[:, None] == np.arange(1, 9))
        path = tmp_path / "data" / f"s-{person}" / f"{gesture}.txt"
        path.parent.mkdir(exist_ok=True, parents=True)
        path.write_text(table("", *random.normal(0, sizes).round().T, classes))
    train = ["train", tmp_path / "data", "-o", tmp_path / "m.json", "--model", "lda"]
    train += ["--rate", 200, "--window", 40, "--mains", 50]
    said = command(*train).err
    for flag in "--pattern", "--label-column":
        train += [flag, advised(said, flag)[0]]
    done = command(*train)
    model = myowrist.load_model(tmp_path / "m.json")
    assert (done.status, model.classes, len(model.channels)) == (0, ("0", "1", "2"), 8)
    assert model.score.held_out == "people"


def test_what_is_said_of_every_file_does_not_crowd_out_the_rest(tmp_path, command):
    for number in range(30):
        (tmp_path / f"{number}.csv").write_text(table("", *TWO.T, CLASSES * (number + 1)))
    done = command("features", tmp_path, "--pattern", "*.csv", "--rate", 1000, "--window", 100)
    assert done.err.count("could be the label") == 5
    assert "no mains frequency" in done.err and "and 25 more warnings" in done.err


def test_a_column_of_event_markers_is_not_taken_quietly(tmp_path):
    markers = np.isin(np.arange(ROWS), [ROWS // 3, ROWS // 2])
    content = table("", *COUNTS[:, :2].T, markers.astype(int))
    flag = re.search(r"event marker.*--channels (\S+)\.", read(tmp_path, content)[1])
    recording, said = read(tmp_path, content, channels=flag[1].split(","))
    assert np.array_equal(recording.samples, COUNTS[:, :2]) and not said
