"""Every runtime follows a movement's phases alike, with and without a calibration's placement."""

import numpy as np
import pytest
from myowrist import contract as c
from myowrist.pipeline.stream import Stream
from support import models
from support.runtimes import PLACE, PUSH, RESET, RUNTIMES, step


def arm(pipeline):
    """Synthetic: movements, mixtures and rest, at efforts that rise and fall."""
    random, channels = np.random.default_rng(5), pipeline.channels
    patterns = np.array([models.strengths(label, channels) for label in models.LABELS])
    poses = (
        random.dirichlet([0.15] * 3, 25) @ patterns * random.lognormal(-0.3, 0.8, (25, channels))
    )
    sizes = np.repeat(poses, pipeline.hop * random.integers(3, 14, 25), axis=0)
    return models.emg(sizes, len(sizes), 5).astype(np.int16)


def placements(phases):
    random, rows = np.random.default_rng(2), (len(phases.levels), phases.dimensions)
    levels = np.rint(np.array(phases.levels) * random.lognormal(0, 0.3, rows[0]))
    yield np.r_[1, np.c_[levels, random.integers(-12, 13, rows)].ravel()]
    extremes = np.resize([1, 32767], rows[0]), random.choice([-1, 1], rows) * c.SPACE_SHIFT
    yield np.r_[1, np.column_stack(extremes).ravel()]
    yield np.zeros(phases.placement_size)  # last, as other tests share the firmware


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("name", ["wearable", "ignoring", "envelope"])
def test_a_placement_outlasts_a_reset_and_gives_the_hosts_windows(firmware, runtime, name):
    pipeline = models.model(name).pipeline
    counts, host, steps, expected = arm(pipeline), Stream(pipeline, trace=True), [], []
    for placement in placements(pipeline.phases):
        host.placement[:] = placement
        expected.append(host.run(counts).rows)
        steps += [step(PLACE, placement), step(RESET)]
        steps += [step(PUSH, rows) for rows in np.array_split(counts, 8)]
    assert not np.array_equal(expected[0], expected[2]), "the placement must matter"
    np.testing.assert_array_equal(firmware(runtime, name)(steps), np.ravel(expected))
