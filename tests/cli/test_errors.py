"""Bad input ends with status 2, a message that names the cause, and nothing written."""

import re

import pytest
from support import models


@pytest.fixture
def here(tmp_path, monkeypatch, synthetic):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").symlink_to(synthetic)
    models.model("relu").save("m.json")
    text = (tmp_path / "m.json").read_text()
    (tmp_path / "cut.json").write_text(text[:900])
    (tmp_path / "new.json").write_text(re.sub(r'"version": \d', '"version": 7', text))
    (tmp_path / "wide.toml").write_text("band = [20, 600]")
    (tmp_path / "servo.toml").write_text('[actions]\npinch = "up"')
    for name, rows, channels in (
        ("short", 300, 4),
        ("three", 900, 3),
        ("nine", 900, 9),
        ("fine", 900, 4),
    ):
        for label in ("a", "b"):
            models.write_csv(
                tmp_path / name / label / "1.csv", models.emg([50] * channels, rows, ord(label))
            )
    for label in ("a", "b"):
        models.write_csv(tmp_path / "flat" / label / "1.csv", models.emg([0] * 4, 900, 0))
    return tmp_path


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("train data --where label=rest -o out.json", "only one class, 'rest'"),
        (
            "train short --rate 1000 --window 500 -o out.json",
            "1.csv.*shorter than one window of 500",
        ),
        ("predict m.json short/a/1.csv --rate 1000", "1.csv.*shorter than one window"),
        ("evaluate m.json short --rate 1000", "shorter than one window"),
        ("features short --rate 1000", "shorter than one window"),
        ("predict m.json three/a/1.csv --rate 1000", "3 channels instead of 4"),
        ("train data --profile wide.toml -o out.json", "half the sample rate of 1000 Hz"),
        ("train nine --rate 1000 -o out.json", "1.csv: has 9 channels.*at most 8.*--channels"),
        ("train fine -o out.json", "rate is unknown.*--rate"),
        ("predict m.json fine", "rate is unknown.*--rate"),
        ("predict cut.json data", "cut.json.*damaged"),
        ("export new.json -o out", "new.json.*version 7 is newer"),
        ("evaluate none.json data", "none.json: no such model"),
        ("evaluate m.json fine/a/1.csv --rate 1000", "1.csv: has no label"),
        ("train data --target angle -o out.json", "no `angle` column"),
        ("train data --target speed -o out.json", "choose label or angle"),
        ("train data --model svm -o out.json", "no model 'svm'"),
        ("train data --window 99999 -o out.json", "window.*99999.*16384"),
        ("train data --hop 0 -o out.json", "hop.*is 0"),
        ("train data --mains 55 -o out.json", "55.*mains.*give 50, 60"),
        ("train data --hidden 0 -o out.json", "hidden.*as in 32,16"),
        ("features data --hop 1", "at most 256 hops; use a longer --hop"),
        ("features data --hop 2 --window 20", "need 3 samples or more"),
        ("features data --channels 1 --features corr", "corr needs two channels"),
        ("train data --channels 1 --features corr -o out.json", "corr needs two channels"),
        ("train flat --rate 1000 -o out.json", "never changes on ch1, ch2, ch3, ch4"),
        ("train data -o m.json/out.json", "cannot be written, as m.json is a file"),
        ("export m.json -o m.json/out", "cannot be written, as m.json is a file"),
        ("train data --rest nap -o out.json", "'nap' is not among the labels"),
        ("train data --ram 100 -o out.json", "smallest model needs"),
        ("train data --ram lots -o out.json", "not a size"),
        ("train data -o fine/a/1.csv", "1.csv: exists and is not a model"),
        ("evaluate m.json data --report fine/a/1.csv", "1.csv: exists and is not a report"),
        ("export m.json --target rust -o out", "no target 'rust'"),
        ("export m.json --control servo.toml -o out", "'pinch'"),
        ("export m.json -o m.json", "is a file"),
    ],
)
def test_bad_input(command, here, line, cause):
    def files():
        return {path: path.read_bytes() for path in here.rglob("*") if path.is_file()}

    before, done = files(), command(*line.split())
    assert (done.status, done.out) == (2, "")
    assert re.search(f"error: .*{cause}", done.err), done.err
    assert files() == before
