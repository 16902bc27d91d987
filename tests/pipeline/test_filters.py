"""The fixed-point filters against SciPy's designs in float."""

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from myowrist import InputError, MyowristWarning
from myowrist.pipeline.filters import design_filters, design_input
from myowrist.pipeline.profile import Profile
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from scipy import signal
from support import models

DESIGNS = [(rate, Profile().band_at(rate), n) for rate in (512, 1000, 2000) for n in (1, 4)]
DESIGNS += [(512, (10, 80), 1), (1000, (10, 80), 1)]


def run(filters, rate, counts):
    pipeline = Pipeline(rate, 500, 125, filters, (design_input(filters, 1),), ())
    return Stream(pipeline).filter(counts.astype(np.int16)[:, None])[:, 0] / pipeline.scales[0]


def in_float(counts, rate, band, notches):
    x = signal.sosfilt(
        signal.butter(2, band, "bandpass", fs=rate, output="sos"), counts - counts[0]
    )
    for hertz in notches:
        x = signal.lfilter(*signal.iirnotch(hertz, hertz / 2, fs=rate), x)
    return x


def decibels(larger, smaller):
    return 10 * np.log10(np.mean(larger**2) / max(np.mean(smaller**2), 1e-12))


@pytest.mark.parametrize("mains", [50, 60])
@pytest.mark.parametrize(("rate", "band", "harmonics"), DESIGNS)
class TestDesign:
    def test_error_on_white_noise_is_50_db_down(self, rate, band, harmonics, mains):
        reach = round(2048 * 3**0.5)  # uniform noise with an RMS of a quarter of full scale
        counts = np.random.default_rng(0).integers(-reach, reach + 1, 30_000)
        notches = [mains * n for n in range(1, harmonics + 1) if mains * n < band[1]]
        expected = in_float(counts, rate, band, notches)
        got = run(design_filters(rate, band, mains, harmonics), rate, counts)
        assert decibels(expected, got - expected) >= 50

    def test_the_notch_is_40_db_deep(self, rate, band, harmonics, mains):
        hum = np.rint(2048 * np.sin(2 * np.pi * mains * np.arange(5 * rate) / rate))
        got = run(design_filters(rate, band, mains, harmonics), rate, hum)
        assert decibels(hum, got[-rate:]) >= 40


@given(st.integers(-28_000, 28_000))
def test_a_dc_offset_changes_no_bit(offset):
    stream = Stream(models.model("relu").pipeline, trace=True)
    counts = models.emg(models.strengths("rest"), 800, 0).astype(np.int16)
    np.testing.assert_array_equal(stream.run(counts + offset).rows, stream.run(counts).rows)


def test_a_large_jump_in_the_offset_dies_away():
    counts, filters = (
        np.random.default_rng(0).integers(-900, 900, 6000),
        design_filters(1000, (20, 450), 50),
    )
    jumped = counts + np.where(np.arange(6000) > 500, 30_000, 0)
    clean = run(filters, 1000, counts)[3000:]
    assert decibels(clean, run(filters, 1000, jumped)[3000:] - clean) > 35


@pytest.mark.filterwarnings("ignore::myowrist.MyowristWarning")
@given(st.integers(200, 4000), st.floats(0.002, 0.3), st.floats(0.05, 0.499))
@settings(max_examples=40)
def test_an_accepted_band_pass_saturates_and_never_wraps(rate, low, high):
    """The input that drives the float filter furthest: the signs of its reversed response."""
    band = (low * rate, high * rate)
    try:
        filters = design_filters(rate, band, 0)
    except InputError:
        reject()
    response = in_float(np.r_[0, 1, np.zeros(3000)], rate, band, [])
    counts = np.r_[0, 8000 * np.sign(response[::-1]), -8000 * np.sign(response[::-1])]
    expected = in_float(counts, rate, band, []).clip(-8192, 8191)
    assert np.abs(run(filters, rate, counts) - expected).max() < 800


def test_designs_that_cannot_work_are_refused():
    with pytest.raises(InputError, match="half the sample rate of 512 Hz"):
        design_filters(512, (20, 450), 50)
    with pytest.raises(InputError, match="overflow"):
        design_filters(250, (100, 120), 50)
    with pytest.raises(InputError, match="unstable"):
        design_filters(2000, (0.05, 450), 50)
    with pytest.raises(InputError, match="unstable"):
        replace(design_filters(1000, (20, 450), 50), low=(0, 66_000))
    with pytest.warns(MyowristWarning, match="the notch lands on"):
        design_filters(10_000, (20, 450), 50)
