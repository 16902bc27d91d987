"""The onset finder, on synthetic contractions whose edges are known."""

import numpy as np
import pytest
from myowrist.learn.data.onsets import find_contractions
from myowrist.recordings import Recording

RATE = 1000


def cued(envelope=False, rebound=0):
    """Cues from 2 to 4 s and 6 to 8 s. The muscle is 0.4 s late, and lets go 0.3 s late."""
    sizes, labels = np.full((10 * RATE, 2), 5.0), np.full(10 * RATE, "rest", "U9")
    for cue in (2000, 6000):
        labels[cue : cue + 2000] = "flexion"
        sizes[cue + 400 : cue + 2300, 0] = 100
        sizes[cue + 2300 : cue + 2500, 1] += rebound
    noise = np.random.default_rng(0).standard_normal(sizes.shape)
    hum = 80 * np.sin(2 * np.pi * 50 * np.arange(len(sizes)) / RATE)[:, None]
    samples = 2000 + (sizes + noise if envelope else sizes * noise + hum)
    return Recording("cued", samples, RATE, ("a", "b"), labels=labels)


@pytest.mark.parametrize(("envelope", "rebound"), [(False, 0), (True, 0), (False, 100)])
def test_it_finds_the_muscles_edges(envelope, rebound):
    found = find_contractions(cued(envelope, rebound), {"rest"}, 50, envelope)
    assert [x[:3] for x in found] == [("flexion", 2000, 4000), ("flexion", 6000, 8000)]
    assert [x.onset for x in found] == pytest.approx([2400, 6400], abs=30)
    assert [x.release for x in found] == pytest.approx([4300, 8300], abs=40)


def test_rows_count_from_the_recordings_start_across_a_gap():
    recording = cued()
    recording.samples[[3, 5000]] = np.nan
    onsets = [x.onset for x in find_contractions(recording, {"rest"}, 50)]
    assert onsets == pytest.approx([2400, 6400], abs=30)


def test_a_file_of_one_label_is_one_cue():
    trial = Recording("one", cued().samples[2000:4000], RATE, ("a", "b"), meta={"label": "flexion"})
    ((label, cue, cue_end, onset, release),) = find_contractions(trial, {"rest"}, 50)
    assert (label, cue, cue_end, release) == ("flexion", 0, 2000, 2000)
    assert onset == pytest.approx(400, abs=30)
