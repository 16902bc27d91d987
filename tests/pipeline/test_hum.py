"""The default profile's notches, on synthetic signals."""

import numpy as np
import pytest
from myowrist import MyowristWarning, Recording
from myowrist.pipeline import conditioning
from myowrist.pipeline.hum import notched_filters
from myowrist.pipeline.profile import load_profile
from myowrist.pipeline.stream import Stream

TIME = np.arange(20_000)[:, None] / 1000
NOISE = np.random.default_rng(0).normal(2048, 6, (len(TIME), 4))


def designed(hums=(), **settings):
    counts = np.rint(NOISE + sum([0, 8, 0, 0] * np.sin(2 * np.pi * f * TIME) for f in hums))
    recording = Recording("rest", counts, 1000, ("a", "b", "c", "d"))
    profile = conditioning.settle(load_profile(harmonics=4, **settings), [recording])
    return profile, notched_filters(profile, [[counts.astype(np.int16)]])


def notched(*hums, **settings):
    return [notch.hertz for notch in designed(hums, **settings)[1].notches]


def test_the_mains_is_always_notched_and_its_multiples_where_they_hum():
    assert notched(mains=50) == notched(50, mains=50) == [50]
    assert notched(150, mains=50) == [50, 150]
    assert notched(60, 120, mains=60) == [60, 120]
    assert notched(50, mains=0) == []


@pytest.mark.parametrize(("hums", "more"), [((), []), ((60,), []), ((180,), [180])])
def test_both_frequencies_are_notched_unless_one_is_stated(hums, more):
    with pytest.warns(MyowristWarning, match="both 50 and 60 Hz"):
        assert notched(*hums) == [50, 60, *more]


@pytest.mark.filterwarnings("ignore:no mains frequency")
@pytest.mark.parametrize("hertz", [49.75, 50.25, 59.7, 60.3])
@pytest.mark.parametrize("notch", ["hum", "always"])
def test_later_hum_falls_by_20_db_with_a_clock_that_is_half_a_percent_off(hertz, notch):
    mains = None if notch == "hum" else round(hertz)
    pipeline = conditioning.bare_pipeline(*designed(notch=notch, mains=mains), [1])
    hum = np.rint(2000 * np.sin(2 * np.pi * hertz * TIME[:2000])).astype(np.int16)
    assert Stream(pipeline).filter(hum)[1000:].std() < hum.std() / 10
