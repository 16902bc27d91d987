"""Recordings -> counts: units, gaps, resampling."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from myowrist import MyowristWarning
from myowrist.pipeline import conditioning
from myowrist.pipeline.counts import fit_units, segments, stretches
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.resample import Resampler
from scipy import signal
from support.models import emg, recording

X = emg([200, 30], 3000, 0)


def test_a_boards_own_counts_reach_the_core_unchanged():
    (segment,) = stretches(recording(X), fit_units([recording(X)]), 1000)
    np.testing.assert_array_equal(segment.counts, X)


def test_a_channel_a_thousand_times_weaker_keeps_its_precision():
    volts = recording((X - 2000) * [1e-3, 1e-6])
    (segment,) = stretches(volts, fit_units([volts]), 1000)
    assert min(np.corrcoef(segment.counts[:, n], X[:, n])[0, 1] for n in (0, 1)) > 0.99999


def test_a_first_row_of_zeros_before_a_large_offset_costs_no_precision():
    microvolts = recording(np.vstack([[0, 0], X / 7 + 90_000]))
    (segment,) = stretches(microvolts, fit_units([microvolts]), 1000)
    expected = signal.lfilter(*signal.butter(1, 2, "high", fs=1000), X[:, 1] - X[:14, 1].mean())
    assert np.corrcoef(segment.counts[200:, 1], expected[199:])[0, 1] > 0.9999


def test_values_beyond_the_range_are_clipped_with_a_warning():
    with pytest.warns(MyowristWarning, match="were clipped"):
        (segment,) = stretches(recording(X * 100), fit_units([recording(X)]), 1000)
    assert segment.counts.max() == 32767 and segment.counts.min() > 0


def test_gaps_start_new_stretches():
    x = X.copy()
    x[1000:1010, 1] = np.nan
    parts = stretches(recording(x, breaks=(2000,)), fit_units([recording(X)]), 1000)
    assert [(p.first, len(p.counts)) for p in parts] == [(0, 1000), (1010, 990), (2000, 1000)]


@pytest.mark.filterwarnings("ignore:recordings at")
@given(st.sampled_from([512, 2000, 250, 1259.259]), st.integers(1, 3000), st.integers(20, 3000))
@settings(max_examples=25)
def test_resampling_depends_neither_on_the_blocks_nor_on_later_rows(rate, size, rows):
    units, x = fit_units([recording(X)]), X[:rows]
    blocks = [replace(recording(x[at : at + size]), start=at) for at in range(0, rows, size)]
    got = np.vstack([segment.counts for segment in segments(blocks, units, rate)])
    (whole,) = stretches(recording(X), units, rate)
    np.testing.assert_array_equal(got, whole.counts[: len(got)])
    assert whole.rows_read(len(got)) <= rows < whole.rows_read(len(got) + 1)


@pytest.mark.parametrize(("up", "down"), [(64, 125), (5, 1), (1, 4), (320, 403)])
def test_resampling_has_scipys_gain_and_little_delay(up, down):
    ratio, slower = Fraction(up, down), min(1, up / down)
    for share in (0.02, 0.2, 0.4, 0.7):  # of the slower rate; the last would alias
        if share * slower < 0.5:
            tone = np.sin(2 * np.pi * share * slower * np.arange(8000))[:, None]
            ours, scipys = Resampler(ratio, 1).push(tone), signal.resample_poly(tone, up, down)
            assert ours[200:1800].std() == pytest.approx(scipys[200:1800].std(), abs=0.005)
    step = Resampler(ratio, 1).push(np.ones((400, 1)))
    assert np.argmax(step > 0.5) / ratio * slower <= 3


@pytest.mark.parametrize("hertz", [50, 60])
def test_an_unstated_mains_is_read_from_the_hum(hertz):
    hum = 40 * np.sin(2 * np.pi * hertz * np.arange(3000) / 1000)[:, None]
    with pytest.warns(MyowristWarning, match=f"notch is at {hertz} Hz"):
        assert conditioning.settle(Profile(), [recording(X + hum)]).mains == hertz
