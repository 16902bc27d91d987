"""Each study from end to end on synthetic signals, with its report, CSV and `train` command."""

import csv
import html
import json
import os
import re
import shlex
import subprocess
import sys
from contextlib import chdir
from dataclasses import replace
from itertools import product
from pathlib import Path

import myowrist
import numpy as np
import pytest
from myowrist.cli import main
from myowrist.study import TimeFeatures, integer
from myowrist.study.papers import burg, wavelets, wrist_positions, wrist_tree
from myowrist.study.results import loss

WHOLE = "profile burg on whole trials"


@pytest.fixture
def study(tmp_path, capsys):
    """Runs the command, and checks what every study must deliver."""

    def run(name, data, *flags):
        outputs = ["--report", str(tmp_path / "r.html"), "--csv", str(tmp_path / "r.csv")]
        before = sorted(data.iterdir())
        with pytest.raises(SystemExit) as stop:
            main(["study", name, str(data), "--json", "--jobs", "1", *outputs, *flags])
        out, err = capsys.readouterr()
        assert stop.value.code == 0, err
        assert "[##########]" in err
        assert "warning" not in err
        assert sorted(data.iterdir()) == before
        result, page = json.loads(out), (tmp_path / "r.html").read_text()
        for table, rows in {"": result["rows"], **result["tables"]}.items():
            with (tmp_path / f"r.{table}.csv".replace("..", ".")).open(encoding="utf-8") as file:
                assert [r["features"] for r in csv.DictReader(file)] == [
                    r["features"] for r in rows
                ]
        assert all(0 <= row["accuracy"] <= 1 for row in result["rows"])
        assert "<img" in page
        assert "up<b>" not in page
        [command] = map(html.unescape, re.findall(r"<code>(myowrist train .*?)</code>", page))
        assert command == result["train"]["command"]
        unfolded = re.sub("<details.*?</details>", "", page, flags=re.S)
        assert unfolded.count('class="best"') == 1 + len(result["protocols"])
        assert len(re.findall("<td", unfolded)) < 150  # the rest is folded away
        chosen, baseline = (result["rows"][result["train"][key]] for key in ("row", "baseline"))
        assert (chosen["integer"], baseline["model"]) == (True, "default")
        assert command.endswith(chosen["flags"])
        assert chosen["protocol"] == baseline["protocol"]
        assert chosen["protocol"] in ("leave-one-person-out", "person-folds")
        assert loss(chosen) <= loss(baseline)
        assert {*chosen} >= set.intersection(*map(set, result["rows"][:-5]))
        predictions = [name for name in result["protocols"] if name != "per-recording"]
        assert [r["protocol"] for r in result["rows"] if r["model"] == "default"] == predictions
        return result

    return run


def train(command, folder, shell=False):
    """A real shell costs seconds of imports, so it gets only the most awkward command."""
    if shell:
        path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
        subprocess.run(command, shell=True, cwd=folder, check=True, env=os.environ | path)
    else:
        with chdir(folder), pytest.raises(SystemExit, match=r"^0$"):
            main(shlex.split(command)[1:])
    return myowrist.load_model(folder / "model.json")


def last_rows_command(result):
    data = shlex.quote(result["data"]["path"])
    return f"myowrist train {data} -o model.json {result['rows'][-1]['flags']}"


def keys(result, *names, integer=False, **wanted):
    wanted["integer"] = integer
    rows = [row for row in result["rows"] if wanted.items() <= row.items()]
    return {tuple(row[name] for name in names) for row in rows}


def test_wrist_tree(study, labelled, tmp_path, monkeypatch):
    assert (wrist_tree.SIZES[0], wrist_tree.SIZES[-1]) == (32, 256)
    monkeypatch.setattr(wrist_tree, "SIZES", (2, 4))
    result = study("wrist-tree", labelled, "--where", "label==up<b>,down 'n' out")
    sets, models = ("td", "spectral", "wavelet", "all"), ("tree", "tree-tuned", "forest")
    found = keys(result, "features", "model", "window", protocol="held-out-people")
    assert found == set(product(sets, models, (250, 500, 1000)))
    assert keys(result, "features", device=True) == {("td",)}
    assert keys(result, "f1", features="td", model="tree") == {(1,)}
    assert {cell["depth"] for cell in result["tables"]["grid"]} == set(range(2, 25))
    assert keys(result, "features", "model", integer=True) == {
        ("default", "default"), ("profile wrist-tree", "tree-integer"), ("td", "tree-integer"),
    }  # fmt: skip
    assert train(result["train"]["command"], tmp_path, shell=True).score.accuracy > 0.95
    model = train(last_rows_command(result), tmp_path)
    assert (model.kind, model.pipeline.window, model.pipeline.rate) == ("tree", 250, 512)


def test_wrist_positions_from_an_angle(study, angled, tmp_path, monkeypatch):
    monkeypatch.setattr(wrist_positions, "QUICK", (2, 30, 10))
    result = study("wrist-positions", angled)
    assert len(result["data"]["classes"]) == 5
    assert len(keys(result, "features", "model", protocol="person-folds")) == 7 * 4
    assert keys(result, "columns", features="td+ar+wavelet") == {(2 * (5 + 6 + 12),)}
    assert keys(result, "features", "model", device=True) == {
        (n, "mlp") for n in ("td", "ar", "td+ar")
    }
    assert min(keys(result, "accuracy", features="td")) > (0.6,)
    assert max(keys(result, "accuracy", features="ar")) < (0.45,)  # only the amplitude changes
    assert {row["neurons"] for row in result["tables"]["neurons"]} == set(range(1, 11))
    assert min(keys(result, "accuracy", integer=True)) > (0.5,)  # of five positions
    assert len(keys(result, "features", integer=True)) == 3  # default, profile and the best row
    assert train(result["train"]["command"], tmp_path).score.pearson > 0.85


def test_wrist_positions_evens_out_each_acquisitions_gain(labelled, monkeypatch):
    seen = []

    def stop(windows, *_):
        seen.append(windows)
        raise InterruptedError

    monkeypatch.setattr(wrist_positions, "_feature_sets", stop)
    trials = myowrist.read_recordings(labelled)
    gains = [[1, 7] if (t.meta["subject"], t.meta["trial"]) == ("p1", "0") else 1 for t in trials]
    louder = [replace(t, samples=t.samples * gain) for t, gain in zip(trials, gains, strict=True)]
    for given in (trials, louder):
        with pytest.raises(InterruptedError):
            myowrist.run_study("wrist-positions", given, jobs=1)
    np.testing.assert_allclose(seen[0].signals, seen[1].signals, atol=1e-9)
    assert np.abs(seen[0].signals).max() == pytest.approx(1)
    # The first and third trials are one repetition's two classes, recorded at 200 and 30.
    strong, weak = (seen[0].signals[seen[0].trial_of == n, 0].std() for n in (0, 2))
    assert strong / weak == pytest.approx(200 / 30, rel=0.1)


def test_angle_features(study, angled, tmp_path):
    result = study("angle-features", angled)
    assert list(result["protocols"]) == ["per-recording", "leave-one-person-out"]
    assert len(keys(result, "features")) == 12
    assert keys(result, "flexor", "extensor", model="muscle") == {("b", None)}
    for figure in ("pearson", "flexion_pearson", "extension_pearson", "flexion_r2"):
        assert min(keys(result, figure, features="mav")) > (0.85,)
    assert keys(result, "features", device=True) == {("zc",), ("ssc",), ("wamp",), ("myop",)}
    between = {row["between"] for row in result["tables"]["anova"]}
    assert between == {"periods", "speeds", "phases", "people", "features"}
    assert "80-100 Hz" in result["notes"][0]
    assert min(keys(result, "pearson", integer=True)) > (0.8,)
    assert train(result["train"]["command"], tmp_path).score.pearson > 0.85
    assert train(last_rows_command(result), tmp_path).kind == "muscle"


@pytest.fixture
def small_forests(monkeypatch):
    for module in (wavelets, burg):
        forest = module.RandomForestClassifier
        monkeypatch.setattr(module, forest.__name__, lambda n=0, f=forest, **more: f(3, **more))


def test_wavelets(study, labelled, tmp_path, small_forests, monkeypatch):
    monkeypatch.setattr(wavelets, "FOLDS", 2)
    result = study("wavelets", labelled)
    assert len(keys(result, "features", "model", protocol="within-person")) == 33 * 3
    assert len(keys(result, "features", protocol="leave-one-person-out")) == 33
    assert keys(result, "accuracy", "average_accuracy", features="dwt-cD2", model="svm") == {(1, 1)}
    cost = {row["features"]: row for row in result["tables"]["cost"]}
    figures = ("low_hz", "high_hz", "values_per_sample", "multiplications_per_sample")
    assert [cost["dwt-cD2"][name] for name in figures] == [64, 128, 1 / 4, 8 / 2 + 8 / 4]
    kinds = {row["comparison"] for row in result["tables"]["ttests"]}
    assert kinds == {"transforms", "bands", "forms", "models"}
    assert train(result["train"]["command"], tmp_path).score.accuracy > 0.95


def test_burg(study, labelled, tmp_path, small_forests, monkeypatch):
    seen, fit = [], TimeFeatures.fit
    monkeypatch.setattr(TimeFeatures, "fit", lambda self, x: seen.append(len(x)) or fit(self, x))
    result = study("burg", labelled, "--channels", "b", "--seed", "3")
    assert seen == [6] * 4 + [4] * 2  # of 8 trials: thresholds never see a test fold
    assert list(result["protocols"]) == ["pooled", "leave-one-person-out"]
    assert (len(keys(result, "features")), len(keys(result, "model"))) == (16, 11)
    assert keys(result, "accuracy", features="forward", model="knn1") == {(1,)}
    assert keys(result, "paper", features="td", model="knn1") == {(0.9322,), (None,)}
    assert result["paper_data"] == "other"
    assert keys(result, "features", device=True) == {(name,) for name in burg.ON_DEVICE}
    whole = keys(result, "protocol", "tested", integer=True, features=WHOLE)
    assert whole == {("pooled", 8), ("leave-one-person-out", 8)}  # one window a trial
    model = train(result["train"]["command"], tmp_path)
    assert (model.channels, model.training.seed) == (("b",), 3)


@pytest.mark.skipif(not os.environ.get("MYOWRIST_SLOW"), reason="slow; set MYOWRIST_SLOW=1 to run")
def test_burg_on_the_papers_own_recordings(data, monkeypatch):
    models = burg._models
    quick = burg.burg_misjoin.MODELS
    monkeypatch.setattr(burg, "_models", lambda *given: {n: models(*given)[n] for n in quick})
    monkeypatch.setattr(burg, "_reduced", lambda *_: {})
    monkeypatch.setattr(burg.Splitter, "by_person", lambda _: [])
    monkeypatch.setattr(burg, "PRINTED_SETS", {})
    monkeypatch.setattr(integer, "_candidates", lambda *_: [])
    result = myowrist.run_study("burg", data / "grasps", jobs=1)
    ours = dict(keys(result, "features", "accuracy", protocol="pooled", model="knn1"))
    printed = {"td": 0.9322, "ar": 0.9077, "reflection": 0.9355}
    assert {name: ours[name] for name in printed} == pytest.approx(printed, abs=0.025)
    assert result["paper_data"] == "same"
    [(accuracy, tested)] = keys(result, "accuracy", "tested", integer=True, features=WHOLE)
    assert accuracy >= 0.95
    assert tested == 900
    # Where its Table 2 stands out, each misjoin comes nearer to it than the right join.
    right = {(r["features"], r["model"]): r["accuracy"] for r in result["rows"]}
    assert len(result["tables"]["misjoined"]) == 4 * 3 * 2
    for row in result["tables"]["misjoined"]:
        gap = abs(right[row["features"], row["model"]] - row["paper"])
        if row["model"] == "knn1" or row["features"] == "reflection+ar":
            assert abs(row["accuracy"] - row["paper"]) < gap
