import pytest
from myowrist import InputError
from myowrist.pipeline.profile import load_profile

TEXT = 'base = "paper"\nwindow = "250ms"\nfeatures = ["mav", "wl"]\n[thresholds]\nwamp = 12.5\n'


def load(tmp_path, content, **overrides):
    (tmp_path / "p.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_profile(tmp_path / "p.toml", **overrides)


def test_paper_is_the_papers():
    paper = load_profile("paper")
    assert (paper.rate, paper.band, paper.lengths(512)) == (512, (10, 80), (500, 125))
    assert (paper.model, paper.depth) == ("tree", 3)
    assert set(paper.features) == {"mav", "var", "wamp", "rms", "iemg", "wl"}


def test_a_file_builds_on_its_base_and_flags_override_both(tmp_path):
    profile = load(tmp_path, TEXT, hop="0.05 s", model="lda", mains=None)
    assert (profile.band, profile.model, profile.lengths(512)) == ((10, 80), "lda", (128, 26))
    assert (profile.features, profile.thresholds) == (("mav", "wl"), {"wamp": 12.5})


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.upper(),
    ],
)
def test_ordinary_variations_read_the_same(tmp_path, content):
    assert load(tmp_path, content, window=9) == load(tmp_path, TEXT, window=9)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("windw = 5", "unknown field `windw`; the settings are"),
        ("window = 'soon'", "the window is 'soon'"),
        ("features = ['mav', 'kurtosis']", "no feature 'kurtosis'"),
        ("features = []", "empty"),
        ("mains = 55", "mains"),
        ("rate = nan", "rate"),
        ("[thresholds]\nmav = 1", "'mav' has no threshold"),
        ("version = 2", "newer myowrist"),
        ("rate = 1\nRATE = 2", "twice"),
        ("# nothing\n", "no setting"),
        ("rate 512", "line 1"),
        ("#" * 70_000, "at most 64 KiB"),
        ("a." * 30_000 + "a = 1", "at most 16 parts"),
        ("[" + '\'a\'. 1 ."b\\"".' * 4000 + "a]", "at most 16 parts"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_profile_names_its_file_and_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"p.toml.*{cause}"):
        load(tmp_path, content)
