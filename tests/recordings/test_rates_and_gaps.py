"""Where the rate comes from, and what counts as a gap."""

import numpy as np
import pytest
from myowrist.errors import InputError
from myowrist.recordings import read_recordings, require_rate
from support.recordings import COUNTS, ROWS, VOLTS, read, rows, told

N = np.arange(3000)
NOISE = np.random.default_rng(3)
LINES = ("index,ch1,ch2,ch3,ch4\n" + rows("{n},{a},{b},{c},{d}", COUNTS)).splitlines(True)


def timed(title, times):
    return f"{title},ch1\n" + "".join(f"{t},{VOLTS[n % ROWS, 0]}\n" for n, t in enumerate(times))


CLOCKS = {
    "seconds": ("time", N / 1000, 1000),
    "six decimals": ("Time (s)", (N / 512).round(6), 512),
    "milliseconds": ("time_ms", N, 1000),
    "millis at 512 Hz": ("millis", N * 1000 // 512, 512),
    "millis at 800 Hz": ("t [ms]", N * 1000 // 800, 800),
    "millis at 2 kHz": ("timestamp_ms", N // 2, 2000),
    "an Uno's millis": ("millis", (N / 1.024 // 1 * 1.024 // 1).astype(int), 1000),
    "micros with jitter": ("time (µs)", N * 1000 + NOISE.integers(-200, 200, len(N)), 1000),
    "micros that wrap": ("micros", (2**32 - 70_000 + N * 500) % 2**32, 2000),
    "milliseconds by their size": ("time", N * 2, 500),
    "microseconds by their size": ("timestamp", N * 1000, 1000),
    "since 1970": ("timestamp", 1.7e9 + N / 1000, 1000),
    "no name": ("", N / 250, 250),
    "past midnight": (
        "when",
        np.datetime64("2024-05-01T23:59:59") + N * np.timedelta64(2, "ms"),
        500,
    ),
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_regular_clock_gives_the_rate_and_shows_a_loss(tmp_path, clock):
    title, times, rate = CLOCKS[clock]
    recording, warnings = read(tmp_path, timed(title, times))
    assert (recording.rate, recording.breaks, warnings) == (rate, (), "")
    recording, warnings = read(tmp_path, timed(title, [*times[:1000], *times[1040:]]))
    assert (recording.rate, recording.breaks) == (pytest.approx(rate, rel=1e-3), (1000,))
    assert "line 1002: a gap" in warnings


@pytest.mark.parametrize("rate", [512, 800, 1000, 2048])
def test_a_clock_that_runs_out_of_digits_has_no_gaps(tmp_path, rate):
    times = [f"{t:.5g}" for t in np.arange(110 * rate) / rate]
    recording, warnings = read(tmp_path, timed("time (s)", times))
    assert (recording.rate, recording.breaks) == (rate, ()) and "take.csv" not in warnings


@pytest.mark.parametrize(("before", "cause"), [(2000, "irregular"), (12_000, "rate changes")])
def test_a_change_of_rate_is_told(tmp_path, before, cause):
    times = np.cumsum([1000] * before + [600] * (before - 1))
    assert cause in read(tmp_path, timed("micros", times))[1]


def test_single_lost_samples_are_not_taken_for_a_slower_rate(tmp_path):
    kept = N[NOISE.random(len(N)) > 0.03]
    recording, _ = read(tmp_path, timed("time (ms)", kept))
    assert recording.rate == 1000
    assert recording.breaks == tuple(np.flatnonzero(np.diff(kept) > 1) + 1)


@pytest.mark.parametrize(
    ("title", "times", "cause"),
    [
        ("time", N, "names no unit"),
        ("time (s)", NOISE.exponential(0.0005 + N / 3e6).cumsum(), "too irregular"),
    ],
)
def test_a_doubtful_clock_gives_no_rate(tmp_path, title, times, cause):
    recording, warnings = read(tmp_path, timed(title, times))
    assert cause in warnings and "--rate" in warnings and not recording.breaks
    with pytest.raises(InputError, match=r"--rate.*`rate` column"):
        require_rate(recording)
    assert read(tmp_path, timed(title, times), rate=1000)[1] == ""


@pytest.mark.parametrize(
    "line",
    [
        *("# Sampling Rate (Hz):= 2000.00", "sample_rate=2000", "Fs: 2 kHz", "rate,2000"),
        *("Sample rate: 2,000 Hz", "Sampling interval: 500 us", "Left arm, 2000 Hz"),
        "Band-pass 20-450 Hz, notch 50 Hz, sampled at 2000 Hz",
    ],
)
def test_rate_in_the_header(tmp_path, line):
    assert read(tmp_path, line + "\n" + "".join(LINES))[0].rate == 2000


@pytest.mark.parametrize("line", ["Low-pass 450 Hz", "Baud rate: 9600", "Mains 50 Hz"])
def test_other_frequencies_are_no_rate(tmp_path, line):
    assert read(tmp_path, line + "\n" + "".join(LINES))[0].rate is None


def test_rates_that_disagree_are_all_named(tmp_path):
    (tmp_path / "a.csv").write_text("# rate: 500\n" + timed("time", N / 250))
    (tmp_path / "manifest.csv").write_text("file,rate\na.csv,1000\n")
    (recording,), warnings = told(read_recordings, tmp_path, rate=2000)
    assert recording.rate == 2000
    for claim in ("manifest gives 1000", "header gives 500", "time column gives 250"):
        assert claim in warnings
    assert told(read_recordings, tmp_path)[0][0].rate == 1000


@pytest.mark.parametrize("row", [0, 50])
@pytest.mark.parametrize(
    "damage",
    [
        "1,,3,4",
        "1,NaN,3,4",
        "1,inf,3,4",
        "1,#N/A,3,4",
        "1,2x,3,4",
        "1,2,3",
        "1,2,3,451,1,2,3,4",
        ",,,",
    ],
)
def test_a_damaged_row_is_a_gap(tmp_path, damage, row):
    lines = [*LINES[: row + 1], f"{row},{damage}\n", *LINES[row + 2 :]]
    recording, warnings = read(tmp_path, "\n" + "".join(lines))
    assert recording.runs() == [(0, row), (row + 1, ROWS)][row == 0 :]
    assert f"line {row + 3}: a gap" in warnings and "\n" not in warnings
    np.testing.assert_array_equal(np.delete(recording.samples, row, 0), np.delete(COUNTS, row, 0))


@pytest.mark.parametrize(
    ("index", "breaks"),
    [
        ([*range(40), *range(41, 90)], (40,)),
        ([*range(40), *range(39, 90)], (40,)),
        ([*range(300), *range(300), *range(300)], (300, 600)),
        ([n % 256 for n in range(600)], ()),
        ([n % 256 for n in range(600) if n != 256], (256,)),
        ([n % 65536 for n in range(65500, 65600)], ()),
        ([n // 10 for n in range(100) if n // 10 != 4], (40,)),
    ],
)
def test_jumps_in_the_index(tmp_path, index, breaks):
    recording, warnings = read(tmp_path, timed("index", index))
    assert recording.breaks == breaks
    assert all(str(row + 2) in warnings for row in breaks) and bool(warnings) == bool(breaks)


@pytest.mark.parametrize("text", ["Brownout detector was triggered\n", "ch1,ch2\n"])
def test_text_among_the_rows_is_a_gap(tmp_path, text):
    lines = rows("{a},{b}").splitlines(True)
    recording, warnings = read(tmp_path, "".join(["ch1,ch2\n", *lines[:60], text, *lines[60:]]))
    assert recording.runs() == [(0, 60), (60, ROWS)] and "line 62" in warnings


def test_a_second_header_in_another_order_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 122: a second header"):
        read(tmp_path, "ch1,ch2\n" + rows("{a},{b}") + "ch2,ch1\n" + rows("{b},{a}"))


@pytest.mark.parametrize("ending", ["\n", ",\n", ",rest\n"])
def test_a_last_line_cut_anywhere_is_dropped(tmp_path, ending):
    text = rows("{n},{a},{b},{c},{d}", COUNTS).replace("\n", ending)
    whole = len(text.rstrip(",\n"))
    for end in range(text.rindex("\n", 0, -1) + 2, whole):
        recording, warnings = read(tmp_path, text[:end])
        np.testing.assert_array_equal(recording.samples, COUNTS[:-1])
        assert f"line {ROWS}: the last line is cut off" in warnings
    np.testing.assert_array_equal(read(tmp_path, text[:whole])[0].samples, COUNTS)


@pytest.mark.parametrize(
    "footer", ["Recording stopped\n", "Done", "\nTotal,120\n", "Mean,1,2,3,4\n"]
)
def test_a_footer_is_left_out(tmp_path, footer):
    recording, warnings = read(tmp_path, "".join(LINES) + footer)
    np.testing.assert_array_equal(recording.samples, COUNTS)
    assert "below the last row" in warnings


@pytest.mark.parametrize(
    "top",
    ["48,2011\n", "a,b,c,d\n3,1,0,0\nch1,ch2,ch3,ch4\n", "1,2,3,9\n" * 9 + "ch1,ch2,ch3,ch4\n"],
)
def test_numbers_above_the_rows_are_left_out_aloud(tmp_path, top):
    recording, warnings = read(tmp_path, top + rows("{a},{b},{c},{d}"))
    np.testing.assert_array_equal(recording.samples, VOLTS)
    assert "left out" in warnings


def test_many_gaps_make_few_warnings(tmp_path):
    recording, warnings = read(tmp_path, timed("index", N[N % 10 > 0]))
    assert len(recording.breaks) == 299
    assert warnings.count("\n") == 1 and "291 more" in warnings
