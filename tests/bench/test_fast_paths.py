"""What makes the chain fast changes no bit: sums that share a loop, channels abreast, Arm's DSP."""

import numpy as np
import pytest
from benchmark import cortex
from msgspec.structs import replace
from myowrist import contract as c
from myowrist.pipeline.features import TIME_DOMAIN, expand
from myowrist.pipeline.predictors import Trees
from myowrist.pipeline.stream import Stream
from support import models, runtimes

ROWS = 400


def signal(channels):
    random = np.random.default_rng(3)
    sizes = np.repeat([3, 300, 32767, 3000], ROWS // 4)[:, None]
    return (random.uniform(-1, 1, (ROWS, channels)) * sizes).astype(np.int16)


def sparse_model(seed):
    """A random half of all features, so that no two passes want the same terms."""
    random, model = np.random.default_rng(seed), models.model("wide")
    thresholds = {
        (x, n): random.choice([0, 9, 900, 32767]).item() for x in TIME_DOMAIN for n in range(3)
    }
    features = [x for x in expand(TIME_DOMAIN, 3, thresholds) if random.random() < 0.5]
    leaf = Trees((((c.NO_FEATURE, 0, 1),),))
    inputs = model.pipeline.inputs[:3]
    pipeline = replace(
        model.pipeline, inputs=inputs, features=tuple(features), predictor=leaf, phases=None
    )
    return replace(
        model, kind="tree", channels=model.channels[:3], pipeline=pipeline, original=None,
        memory=None, units=replace(model.units, gains=model.units.gains[:3]),
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(3))
def test_a_feature_is_the_same_alone_and_in_company(seed):
    pipeline, counts = sparse_model(seed).pipeline, signal(3)
    alone = [
        Stream(replace(pipeline, features=(x,))).run(counts).features for x in pipeline.features
    ]
    np.testing.assert_array_equal(Stream(pipeline).run(counts).features, np.hstack(alone))


@pytest.mark.parametrize("channels", range(2, 9))
def test_a_channel_is_filtered_the_same_alone_and_abreast(channels):
    whole, counts = models.model("wide").pipeline, signal(channels)

    def filtered(part):
        bare = replace(
            whole,
            inputs=whole.inputs[part],
            features=(),
            predictor=None,
            efforts=(),
            gate=type(whole.gate)(),
            phases=None,
        )
        return Stream(bare).filter(counts[:, part])

    alone = [filtered(slice(n, n + 1)) for n in range(channels)]
    np.testing.assert_array_equal(filtered(slice(channels)), np.hstack(alone))


@pytest.mark.parametrize(
    ("runtime", "name"),
    [("c-sanitized", 0), ("micropython-arm32", 1), ("cortex-m4", 2), ("cortex-m4", "tanh")],
)
def test_a_runtime_gives_the_hosts_integers(tmp_path, runtime, name):
    """The tanh model's layers have odd widths, and the M4 multiplies two weights at a time."""
    model = models.model(name) if isinstance(name, str) else sparse_model(name)
    counts = signal(len(model.channels))
    blocks = np.split(counts, np.cumsum(np.resize([1, 2, 30, 3], 40)))
    steps = [runtimes.step(runtimes.RESET), *(runtimes.step(runtimes.PUSH, x) for x in blocks)]
    expected = Stream(model.pipeline, trace=True).run(counts).rows
    np.testing.assert_array_equal(runtimes.build(runtime, model, tmp_path)(steps), expected.ravel())


@pytest.mark.parametrize(
    ("cpu", "flags"),
    [(cortex.M0, "-O0"), (cortex.M0, "-Os -flto"), (cortex.M4, "-O3 -flto"), (cortex.M4, "-O0")],
)
def test_the_assembly_builds_with_other_options(job_of, cpu, flags):
    """`measure` refuses a build whose windows differ from the host's."""
    job = job_of(models.model("relu"))
    assert cortex.measure(job, cpu, flags=flags.split()).instructions < 200


@pytest.mark.parametrize("notches", [0, 3])
def test_the_plain_c_gives_the_same_bits_more_slowly(job_of, notches):
    model = models.model("relu")
    filters = replace(model.pipeline.filters, notches=model.pipeline.filters.notches[:1] * notches)
    job = job_of(models.changed(model, filters=filters))
    fast, plain = (cortex.measure(job, cortex.M4, flags=x) for x in ([], ["-DMW_PORTABLE"]))
    assert fast.instructions < 0.9 * plain.instructions
