"""An exported C folder, built as its user would."""

import ctypes
import re
import subprocess

import myowrist
import numpy as np
import pytest
from myowrist.learn.fit.quantise import forward, quantise_trees
from myowrist.pipeline.stream import Stream
from sklearn.ensemble import RandomForestClassifier
from sklearn.tree import DecisionTreeClassifier
from support import models
from support.runtimes import WARNINGS


def through_c(folder, header, expression, rows):
    source = f'#include "{header}"\ndouble run(const int16_t *x) {{ return {expression}; }}\n'
    (folder / "probe.c").write_text(source)
    build = ["cc", *WARNINGS, "-I.", "-shared", "-fPIC", "probe.c", "-o", "probe.so", "-lm"]
    subprocess.run(build, cwd=folder, check=True)
    run = ctypes.CDLL(str(folder / "probe.so")).run
    run.restype = ctypes.c_double
    return np.array([run(row.astype(np.int16).tobytes()) for row in rows])


def beside_each_split(estimator, codes):
    """For each split, a row that reaches it, moved to just below and just above its threshold."""
    tree, paths = estimator.tree_, estimator.decision_path(codes).toarray()
    for node in np.flatnonzero(tree.children_left >= 0):
        for side in (0, 1):
            row = codes[paths[:, node].argmax()].copy()
            row[tree.feature[node]] = np.floor(tree.threshold[node]) + side
            yield row


@pytest.mark.parametrize("trees", [1, 6])
def test_each_split_agrees_with_scikit_learn_on_both_sides(tmp_path, trees):
    random = np.random.default_rng(0)
    codes, y = random.integers(-12, 12, (300, 24)), random.integers(0, 3, 300)
    if trees == 1:
        estimators = [DecisionTreeClassifier(max_depth=7, random_state=0).fit(codes, y)]
    else:
        estimators = (
            RandomForestClassifier(trees, max_depth=5, random_state=0).fit(codes, y).estimators_
        )
    thresholds = np.concatenate([e.tree_.threshold[e.tree_.children_left >= 0] for e in estimators])
    assert set(thresholds % 1) == {0, 0.5} and thresholds.min() < 0
    rows = np.array(
        [row for estimator in estimators for row in beside_each_split(estimator, codes)]
    )
    votes = np.array([estimator.predict(rows) for estimator in estimators]).astype(int)
    expected = [np.bincount(column, minlength=3).argmax() for column in votes.T]

    model = models.changed(models.model("tree"), predictor=quantise_trees(estimators))
    folder = myowrist.export_model(model, tmp_path)
    windows = Stream(model.pipeline).decide(rows)
    assert "generated using emlearn" in (folder / "mw_trees.h").read_text()
    np.testing.assert_array_equal(
        through_c(folder, "mw_trees.h", "mw_trees_predict(x, 24)", rows), expected
    )
    np.testing.assert_array_equal(windows.result("raw"), expected)
    sure = (
        estimators[0].predict_proba(rows).max(axis=1)
        if trees == 1
        else (votes == expected).mean(axis=0)
    )
    np.testing.assert_allclose(windows.result("confidence") / 1000, sure, atol=0.001)


@pytest.mark.parametrize("name", ["relu", "tanh", "angle"])
def test_emlearns_float_header_computes_the_float_net(tmp_path, name):
    model = models.model(name)
    net, folder = model.original, myowrist.export_model(model, tmp_path)
    rows = np.rint(
        np.random.default_rng(0).normal(net.centres, net.spreads, (60, len(net.centres)))
    )
    outputs = forward(net, rows)[-1]
    expected = outputs.argmax(axis=1) if model.classes else outputs[:, 0]
    np.testing.assert_allclose(
        through_c(folder, "mw_float.h", "mw_float_run(x)", rows), expected, atol=0.01
    )
    assert "Permission is hereby granted" in (folder / "LICENSE-emlearn.md").read_text()


@pytest.mark.parametrize("name", ["tree", "relu"])
def test_the_folder_builds_by_itself_without_a_warning(tmp_path, name):
    folder = myowrist.export_model(models.model(name), tmp_path)
    built = subprocess.run(["make", "-s"], cwd=folder, capture_output=True, text=True)
    assert (built.returncode, built.stderr) == (0, "")
    assert (folder / "firmware").exists() and (folder / "LICENSE-emlearn.md").exists()


def test_the_core_has_no_float_no_64_bit_integer_and_no_heap(tmp_path):
    folder = myowrist.export_model(models.model("lda"), tmp_path)
    code = "".join(
        re.sub(r"/\*.*?\*/", "", x.read_text(), flags=re.S) for x in folder.glob("*.[ch]")
    )
    assert "mw_push" in code
    assert not re.search(r"\b(float|double|u?int64_t|long|malloc|calloc)\b", code)


def test_an_export_replaces_an_export_but_nothing_of_the_users(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    myowrist.export_model(models.model("tree"), tmp_path)
    myowrist.export_model(models.model("lda"), tmp_path)
    assert (tmp_path / "notes.txt").exists() and not (tmp_path / "mw_trees.h").exists()
    (tmp_path / "Makefile").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    with pytest.raises(myowrist.InputError, match="Makefile: would be overwritten"):
        myowrist.export_model(models.model("tree"), tmp_path)
    assert before == {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
