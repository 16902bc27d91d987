"""An export's own sums and features, and viper's, give the portable core's bits."""

import numpy as np
import pytest
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.control.settings import Control, Sampling, device_settings
from myowrist.export.c_source import c_files
from myowrist.pipeline.features import KINDS, expand
from myowrist.pipeline.packing import LARGEST, OPS, pack
from myowrist.pipeline.predictors import Trees
from myowrist.pipeline.stream import Stream
from support import models, runtimes

CHANNELS = 3
NAMES = [name for name, kind in KINDS.items() if kind.op in OPS and kind.term in LARGEST]


def model_of(features, window, hop):
    model = models.model("wide")
    inputs = model.pipeline.inputs[:1] * CHANNELS
    leaf = Trees((((c.NO_FEATURE, 0, 1),),))
    pipeline = replace(
        model.pipeline, inputs=inputs, features=tuple(features), predictor=leaf, phases=None
    )
    pipeline = replace(pipeline, window=window, hop=hop)
    return replace(
        model, kind="tree", channels=model.channels[:CHANNELS], pipeline=pipeline, original=None,
        memory=None, units=replace(model.units, gains=model.units.gains[:CHANNELS]),
    )  # fmt: skip


def some_features(seed, share):
    """In a random order, with a few smoothed ones after them."""
    random = np.random.default_rng(seed)
    choices = {(x, n): random.choice([0, 9, 900, 32767]).item() for x in NAMES for n in range(3)}
    kept = [x for x in expand(NAMES, CHANNELS, choices) if random.random() < share]
    kept = [kept[n] for n in random.permutation(len(kept))]
    return [*kept, *(replace(x, smoothing=64) for x in kept[:2])]


def hard_signal(window, hop):
    """Silence, noise of three sizes, and then the largest waves, in step and against each other."""
    random, rows = np.random.default_rng(3), window + hop
    noise = [random.integers(-size, size + 1, (rows // 2, CHANNELS)) for size in (3, 300, 32767)]
    waves = [np.resize(wave, rows)[:, None] * [1, -1, 1] for wave in ([1, 1, -1], [1, 1, -1, -1])]
    waves[1][:, 2] = np.roll(waves[1][:, 2], 1)
    return np.vstack([np.zeros((rows, CHANNELS)), *noise, *(32767 * x for x in waves)]).astype("i2")


@pytest.mark.parametrize(
    ("runtime", "share", "window", "hop"),
    [
        ("c-sanitized", 1, 150, 25),
        ("c-sanitized", 0.5, c.MAX_WINDOW, 9000),
        ("c-sanitized", 0.1, 5, 7),
        ("cortex-m0plus", 1, 64, 5),
        ("cortex-m0plus", 0.3, 251, 100),
        ("cortex-m4", 1, 251, 100),
        ("cortex-m4", 0.3, 12, 5),
        ("micropython-64", 0.5, c.MAX_WINDOW, 9000),
        ("micropython-64", 1, 5, 7),
        ("micropython-arm32", 1, 150, 25),
    ],
)
def test_any_choice_of_features_gives_the_hosts_integers(tmp_path, runtime, share, window, hop):
    model, counts = model_of(some_features(window, share), window, hop), hard_signal(window, hop)
    blocks = np.split(counts, np.cumsum(np.resize([1, 2, 30, 3, 25], len(counts) // 13)))
    steps = [runtimes.step(runtimes.RESET), *(runtimes.step(runtimes.PUSH, x) for x in blocks)]
    play = runtimes.build(runtime, model, tmp_path)
    assert all("Written by" in path.read_text() for path in tmp_path.glob("mw_terms.c"))
    expected = Stream(model.pipeline, trace=True).run(counts).rows
    np.testing.assert_array_equal(play(steps), expected.ravel())


def test_an_export_has_the_same_sources_whether_it_is_specialised_or_not():
    """So a build that lists them goes on working with another model."""
    sources = []
    for name, specialised in ("mav", True), ("log", False):
        model = model_of(expand([name], CHANNELS, {}), 100, 50)
        assert bool(pack(model.pipeline)) == specialised
        files = c_files(model, device_settings(model, Control(), Sampling.of(model, 12)))
        sources.append({name for name in files if name.endswith(".c")})
    assert sources[0] == sources[1]
