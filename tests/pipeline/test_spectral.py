"""The spectral features against PyWavelets and the study's float methods, on the same samples."""

import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from myowrist import InputError, read_recordings
from myowrist.pipeline import spectral
from myowrist.pipeline.features import Feature, expand
from myowrist.pipeline.filters import design_input
from myowrist.pipeline.image import build_image
from myowrist.pipeline.spec import Pipeline
from myowrist.pipeline.stream import Stream
from myowrist.study import ARFeatures, SpectralFeatures
from numpy.lib.stride_tricks import sliding_window_view
from scipy import integrate, signal
from spectral_errors import Comparison

RATE = 1000
SHAPES = [(250, 125), (97, 7), (64, 150), (1001, 333), (16384, 5000)]


def pipeline_of(names, window, hop, channels=1):
    inputs = (design_input(None, 1),) * channels
    return Pipeline(RATE, window, hop, None, inputs, expand(names, channels, {}))


def measure(names, x, window, hop):
    """The chain's values for one unfiltered channel, and the windows that they are of."""
    pipeline = pipeline_of(names, window, hop)
    codes = Stream(pipeline).run(x.astype(np.int16)[:, None]).features
    columns = zip(pipeline.features, codes.T, strict=True)
    values = np.array([feature.decode(column, window, 1, RATE) for feature, column in columns]).T
    return values, sliding_window_view(x.astype(float), window)[::hop]


def noise(rows, rms, band=(20, 200), seed=0):
    white = np.random.default_rng(seed).normal(size=rows)
    shaped = signal.sosfilt(signal.butter(2, band, "bandpass", fs=RATE, output="sos"), white)
    return np.rint(shaped * rms / shaped.std()).clip(-8191, 8191)


@pytest.mark.parametrize(("window", "hop"), SHAPES)
@pytest.mark.parametrize("rms", [2, 100, 6000])
class TestOnBandLimitedNoise:
    @pytest.mark.parametrize("order", [1, 6, 10])
    def test_the_ar_model_is_the_studys(self, window, hop, rms, order):
        x = noise(window + 9 * hop, rms) + rms // 4
        forms = {
            "reflection": ("burg", "reflection"),
            "ar": ("burg", "ar"),
            "yw": ("yule-walker", "ar"),
        }
        for name, form in forms.items():
            got, windows = measure([f"{name}{order}"], x.clip(-8191, 8191), window, hop)
            expected = ARFeatures(order, *form).fit_transform(windows)
            assert abs(got - expected).max() < (0.001 if name == "reflection" else 0.01)

    def test_the_frequencies_are_near_the_periodograms(self, window, hop, rms):
        got, windows = measure(["mnf", "mdf"], noise(window + 9 * hop, rms), window, hop)
        expected = SpectralFeatures(RATE, 0).fit_transform(windows)[:, 1:]
        np.testing.assert_allclose(got[:, 0], expected[:, 0], rtol=0.01)
        a_bin = RATE / window  # the periodogram's median moves in such steps
        assert np.median(abs(got[:, 1] - expected[:, 1])) < max(a_bin, 0.03 * expected[:, 1].mean())

    def test_the_median_halves_the_spectrum_of_16_lags(self, window, hop, rms):
        got, windows = measure(["mdf"], noise(window + 9 * hop, rms), window, hop)
        r = np.fft.irfft(abs(np.fft.rfft(windows)) ** 2, window)[:, :17]
        density = np.fft.hfft(r, 8000)[:, :4001]
        below = integrate.cumulative_trapezoid(density, initial=0)
        at = np.rint(got[:, 0] * 8000 / RATE).astype(int)
        np.testing.assert_allclose(below[range(len(at)), at] / below[:, -1], 0.5, atol=0.01)

    @pytest.mark.parametrize(("wavelet", "levels"), [("db2", 3), ("db4", 1), ("db4", 6)])
    def test_the_bands_are_those_of_the_whole_stream(self, window, hop, rms, wavelet, levels):
        x = noise(window + 9 * hop, rms, (2, 450))
        got, windows = measure([f"{wavelet}_{levels}"], x, window, hop)
        bands = pywt.wavedec(np.r_[x, np.zeros(512)], wavelet, "zero", levels)[::-1]
        for part, band in enumerate(bands):
            step = 2 ** min(levels, part + 1)
            starts = hop * np.arange(len(windows))
            sizes = [np.mean(band[at // step : (at + window) // step] ** 2) ** 0.5 for at in starts]
            np.testing.assert_allclose(got[:, part], sizes, rtol=0.005, atol=0.4 * step**0.5)


def test_a_known_process_gives_its_own_coefficients():
    """x[n] = 1.2 x[n-1] - 0.6 x[n-2] + noise, whose partial autocorrelations are 0.75 and -0.6."""
    white = np.random.default_rng(1).normal(0, 500, 16384)
    x = np.rint(signal.lfilter([1], [1, -1.2, 0.6], white))
    got, _ = measure(["ar3", "reflection3"], x, 16384, 16384)
    np.testing.assert_allclose(got[0], [1.2, -0.6, 0, -0.75, 0.6, 0], atol=0.03)


@pytest.mark.parametrize("hertz", [30, 95, 250, 333, 470])
def test_a_tone_gives_its_own_frequency(hertz):
    tone = np.rint(8000 * np.sin(2 * np.pi * hertz / RATE * np.arange(1000)))
    got, _ = measure(["mnf", "mdf"], tone, 1000, 1000)
    np.testing.assert_allclose(got[0], hertz, atol=0.003 * RATE)


def test_the_median_is_not_the_mean():
    """Four fifths of the power lie at 100 Hz, and the rest at 400."""
    phase = 2 * np.pi * np.arange(1000) / RATE
    x = np.rint(4000 * np.sin(100 * phase) + 2000 * np.sin(400 * phase))
    (mean, median), *_ = measure(["mnf", "mdf"], x, 1000, 1000)[0]
    assert (mean, median) == (pytest.approx(160, abs=1), pytest.approx(100, abs=6))


def test_silence_gives_zeros_and_a_flat_signal_no_model():
    assert not measure(["yw", "ar", "reflection", "mnf", "mdf", "db4_6"], np.zeros(300), 100, 50)[
        0
    ].any()
    for level in (1, -77, 8191):
        assert not measure(["yw", "ar", "reflection"], np.full(300, level), 100, 50)[0].any()


@pytest.mark.parametrize("wavelet", spectral.WAVELETS)
def test_no_signal_can_overflow_a_filter_bank(wavelet):
    """A band is at most its input times the sum of its impulse response's magnitudes."""
    taps = np.array(spectral.WAVELETS[wavelet])
    np.testing.assert_allclose(taps, np.array(pywt.Wavelet(wavelet).dec_lo) * 2**14.5, atol=0.5)
    low, response = taps / 2**15, np.ones(1)
    high = low[::-1] * (-1) ** np.arange(len(low))
    for level in range(6):
        spread = np.eye(2**level)[0]
        detail, response = (np.convolve(response, np.kron(x, spread)) for x in (high, low))
        largest = 16384 * max(abs(detail).sum(), abs(response).sum()) + 100  # with any rounding
        assert largest < 2**15 and largest * abs(taps).sum() < 2**31 - 2**14


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.data())
def test_no_value_depends_on_the_other_features_or_on_the_blocks(data):
    """Training computes many features at once, and then keeps some."""
    names = data.draw(
        st.lists(st.sampled_from(["r4", *spectral.SPECTRAL]), max_size=5, unique=True)
    )
    window, hop = data.draw(st.integers(64, 200)), data.draw(st.integers(5, 230))
    pipeline = pipeline_of([*names, "corr"], window, hop, 2)
    x = np.c_[noise(700, 900), noise(700, 30, seed=1)].astype(np.int16)
    stream, cuts = Stream(pipeline), np.cumsum(data.draw(st.lists(st.integers(0, 40), max_size=30)))
    together = np.concatenate([stream.push(block).features for block in np.split(x, cuts)])
    for feature, column in zip(pipeline.features, together.T, strict=True):
        alone = Stream(replace(pipeline, features=(feature,))).run(x).features
        np.testing.assert_array_equal(alone[:, 0], column)


def test_the_memory_does_not_grow_with_the_window():
    names = ["reflection", "yw", "mnf", "mdf", "db2", "db4_6"]
    short, long = (build_image(pipeline_of(names, n, n // 2)) for n in (128, 16384))
    assert (short.work_size, short.state_size) == (long.work_size, long.state_size)


@pytest.mark.parametrize(("name", "shortest"), [("ar", 11), ("mdf", 17), ("db4_6", 64)])
def test_a_window_too_short_is_refused_by_name(name, shortest):
    assert len(measure([name], noise(100, 100), shortest, 5)[0])
    with pytest.raises(InputError, match=f"{name} needs {shortest} or more; use a longer --window"):
        pipeline_of([name], shortest - 1, 5)


def test_a_part_that_does_not_exist_is_refused():
    for name, part in (("ar6", 6), ("db2", 4), ("mav", 1), ("mnf", -1)):
        with pytest.raises(InputError, match=f"a part of {name}"):
            Feature(name, 0, part=part)


@pytest.mark.parametrize(
    ("name", "where"), [("wrist", "subject=s3"), ("armband", "subject=p2"), ("drift", "session=2")]
)
def test_real_recordings_keep_the_documented_errors(data, name, where):
    """The bounds of docs/reference/spectral.md: on every window, or on 19 in 20."""
    errors = Comparison(read_recordings(data / name, where=[where])[::3]).errors()
    coarse = 50 if name == "drift" else 1  # at 2 kHz the signal is far more predictable
    for key, bound in {"reflection": 0.001, "ar": 0.02, "yw": 0.002}.items():
        assert errors[key].max() < bound * coarse, key
    usual = {"mnf": 1.5, "mdf": 15, "db2, whole stream": 1, "db4, whole stream": 1}
    usual |= {"db2, details": 40, "db4, details": 40, "db4, approximation": 80}
    for key, percent in usual.items():
        assert np.quantile(errors[key], 0.95) < percent, key


def test_the_mean_frequency_is_furthest_off_at_the_spectrums_ends():
    """There the lags that are left out all have their full size, and one sign."""
    for x, hertz in ((np.full(100, 500), 0), (np.resize([500, -500], 100), RATE / 2)):
        assert abs(measure(["mnf"], x, 100, 100)[0][0, 0] - hertz) < 0.007 * RATE
