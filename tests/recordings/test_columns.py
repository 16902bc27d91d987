"""Which columns are EMG, what is refused, and how channels meet a model's."""

import numpy as np
import pytest
from myowrist.errors import InputError
from myowrist.recordings import (
    Recording,
    fingerprint,
    limits,
    match_channels,
    read_recordings,
    read_text,
    warn_if_scales_differ,
)
from support.recordings import COUNTS, NAMES, ROWS, VOLTS, read, rows, told

MIXED = "Sample,Time (s),biceps,triceps,thumb,Gesture,Angle\n" + rows("{n},{t},{a},{b},{c},2.0,{d}")


def test_index_time_label_and_angle_are_not_emg(tmp_path):
    recording, warnings = read(tmp_path, MIXED)
    assert (recording.channels, warnings) == (("biceps", "triceps", "thumb"), "")
    assert recording.labels.tolist() == ["2"] * ROWS
    np.testing.assert_array_equal(recording.angle, VOLTS[:, 3])


def test_radians_become_degrees(tmp_path):
    recording, _ = read(tmp_path, "emg,angle (rad)\n" + rows("{a},{b}"))
    np.testing.assert_allclose(recording.angle, VOLTS[:, 1] * 180 / np.pi)


def test_a_joint_angle_is_known_by_its_unit(tmp_path):
    recording, _ = read(tmp_path, "emg,Yaw (deg),FX (deg)\n" + rows("{a},{b},{c}"))
    np.testing.assert_array_equal(recording.angle, VOLTS[:, 2])


def test_raw_is_preferred_to_its_envelope(tmp_path):
    assert read(tmp_path, "envelope,raw\n" + rows("{a},{b}"))[0].channels == ("raw",)


def test_a_doubtful_column_is_left_out_aloud(tmp_path):
    recording, warnings = read(tmp_path, "ch1,ch2,knob\n" + rows("{a},{b},{c}"))
    assert recording.channels == NAMES[:2] and "knob" in warnings and "--channels" in warnings


def test_unnamed_class_numbers_are_not_emg(tmp_path):
    text = rows("{a},{b},0") + rows("{a},{b},1")
    recording, warnings = read(tmp_path, text)
    assert recording.samples.shape[1] == 2 and "column3" in warnings
    assert read(tmp_path, text, channels="1,2,column3")[0].samples.shape[1] == 3


@pytest.mark.parametrize("channels", ["3,1", "THUMB, biceps", [3, "Biceps"]])
def test_picking_channels(tmp_path, channels):
    recording, _ = read(tmp_path, MIXED, channels=channels)
    np.testing.assert_array_equal(recording.samples, VOLTS[:, [2, 0]])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (MIXED, {"channels": "4"}, "no channel '4'.*1 to 3"),
        (MIXED, {"channels": "wrist"}, "no channel 'wrist'.*biceps"),
        (MIXED, {"channels": "1,biceps"}, "twice"),
        (MIXED, {"rate": float("nan")}, "--rate"),
        ("", {}, "no content"),
        ("ch1,ch2\n", {}, "no rows of numbers"),
        (b"\x89PNG" + bytes(range(16)) * 300, {}, "not text"),
        ("time,force\n" + rows("{t},{a}"), {}, "none of its columns.*--channels"),
        ("ch1,ch2\n" + rows("{a},"), {}, "ch2 holds no numbers.*--channels"),
        ("ch1,ch2,ch3\n" + rows("{a},{b}"), {}, "line 1: names 3 columns.*has 2"),
        ("ch1,ch2\n" + rows("{a},{b}").replace(".", ","), {}, "semicolons"),
        (rows("{a},{b}").replace(".", ","), {}, "semicolons"),
        ("emg\n" + rows("{a},{b}", COUNTS), {}, "two columns or one.*sep="),
        ("time,channel,value\n" + rows("{t},1,{a}\n{t},2,{b}"), {}, "channel cycles"),
        ("time,sensor,value\n" + rows("{t},fcr,{a}\n{t},ecu,{b}"), {}, "sensor cycles"),
        (rows("A,{a}\nB,{b}"), {}, "column1 cycles"),
        (rows("{a},{b}") + rows("{a},{b},{c}") * 2, {}, "line 121: the rows change"),
        (rows("{a} N,{b} N"), {}, "no rows of numbers"),
        ("x," * limits.LINE_CHARACTERS, {}, "line 1: is longer than the limit"),
        (("1," * limits.COLUMNS + "1\n") * 30, {}, "limit of 1024 columns"),
        ("words\n" * 3000 + MIXED, {}, "no rows of numbers in its first"),
        ("emg,label\n" + rows("{a},x{n}", np.tile(VOLTS, (9, 1))), {}, "1000 different labels"),
        ("emg,label\n" + rows("{a}," + "x" * 201), {}, "limit of 200 characters"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_refusals(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, **options)


def test_a_huge_file_without_line_ends_is_refused_from_its_start(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as stream:
        stream.write(b"1," * 5000)
        stream.truncate(1 << 33)  # sparse
    with pytest.raises(InputError, match="longer than the limit"):
        read_recordings(path)
    with pytest.raises(InputError, match="limit of 32 MB"):
        read_text(path)


def recording_of(channels, samples=VOLTS, named=True, label="rest"):
    return Recording("a.csv", samples[:, : len(channels)], 1000, channels, named, {"label": label})


def test_channels_are_matched_by_name():
    matched = match_channels(recording_of(("ECU", "spare", "Fcr 1")), ["fcr1", "ecu"], True)
    np.testing.assert_array_equal(matched.samples, VOLTS[:, [2, 0]])


@pytest.mark.parametrize(("ours", "theirs"), [(True, True), (True, False), (False, True)])
def test_channels_are_matched_by_position_without_shared_names(ours, theirs):
    matched, warnings = told(
        match_channels, recording_of(("a", "b"), named=ours), ["x", "y"], theirs
    )
    np.testing.assert_array_equal(matched.samples, VOLTS[:, :2])
    assert bool(warnings) == (ours and theirs)


@pytest.mark.parametrize(
    ("names", "message"), [("bx", "only some"), ("abc", "2 channels instead of 3")]
)
def test_channels_that_do_not_match(names, message):
    with pytest.raises(InputError, match=message):
        match_channels(recording_of(("a", "b")), list(names), True)


@pytest.mark.parametrize(
    ("gain", "label", "warns"), [(60, "fist", False), (100, "rest", True), (1000, "fist", True)]
)
def test_scales(gain, label, warns):
    both = [recording_of(NAMES), recording_of(NAMES, VOLTS * gain, label=label)]
    assert ("differ wildly" in told(warn_if_scales_differ, both)[1]) == warns


@pytest.mark.parametrize("name", ["wrist", "effort", "armband", "drift", "angle"])
def test_real_sets_read_without_a_warning(data, name):
    assert told(lambda: warn_if_scales_differ(read_recordings(data / name)))[1] == ""


def test_the_fingerprint_follows_the_samples_alone(tmp_path):
    other = read(tmp_path, rows("{n};{d};{c};{b};{a}").replace(".", ","))[0]
    assert fingerprint(other) == fingerprint(recording_of(NAMES))
    assert fingerprint(other) != fingerprint(recording_of(NAMES, VOLTS[1:]))
