"""A classifier's report, against SciPy and against counts made here. The signals are synthetic."""

import csv
from collections import Counter
from itertools import groupby
from types import SimpleNamespace

import myowrist
import numpy as np
import pytest
from myowrist.errors import MyowristWarning
from myowrist.pipeline.image import build_image
from scipy import signal
from support.pages import report

RATE, WINDOW, HOP, ROWS = 1000, 200, 100, 2000
VOLTS = {"rest": (1, 1), "<script>": (6, 2), "$x$": (2, 6), "_a */": (5, 5), "flexión": (4, 3)}
CHANNELS = ("ch1", "ch2")
SETTINGS = {"window": WINDOW, "hop": HOP, "features": ("mav", "wl"), "harmonics": 1}


def write_set(folder, sizes, subjects, rows=ROWS):
    """Noise of each size, with an offset and hum. Returns each file's label, subject and values."""
    random, files = np.random.default_rng(0), {}
    hum = np.sin(2 * np.pi * 50 * np.arange(rows) / RATE)[:, None]
    for subject in subjects:
        for label, size in sizes.items():
            noise = random.normal(size=(rows, 2)) * size * random.lognormal(0, 0.2, 2)
            values, name = (3 + hum + noise) * (1e-3, 1e-5), f"{len(files)}.csv"
            np.savetxt(folder / name, values, delimiter=",", header="ch1,ch2", comments="")
            files[name] = (label, subject, values)
    with (folder / "manifest.csv").open("w", encoding="utf-8", newline="") as stream:
        lines = [(name, *file[:2], RATE, 50) for name, file in files.items()]
        csv.writer(stream).writerows([("file", "label", "subject", "rate", "mains"), *lines])
    return files


def filtered(values):
    band = signal.butter(2, (20, 450), "bandpass", fs=RATE, output="sos")
    notch = signal.tf2sos(*signal.iirnotch(50, 50 / 8, fs=RATE))
    return signal.sosfilt(np.vstack([band, notch]), values - values[0], axis=0)


def features(values):
    """Each title's value in every window, by the definitions."""
    windows = np.lib.stride_tricks.sliding_window_view(filtered(values), WINDOW, axis=0)[::HOP]
    kinds = {"mav": abs(windows).mean(axis=2), "wl": abs(np.diff(windows)).sum(axis=2)}
    return {f"{name}_{k}": x[:, at] for at, name in enumerate(CHANNELS) for k, x in kinds.items()}


def percent(share):
    return f"{100 * share:.1f} %"


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classes")
    files = write_set(folder, VOLTS, [f"synthetic{n}" for n in range(5)])
    settings = SETTINGS | {"model": "tree", "depth": 4}
    where = {"subject": ["synthetic0", "synthetic1", "synthetic2"]}
    model = myowrist.train(folder, where=where, settings=settings)
    where = {"subject": ["synthetic3", "synthetic4"]}
    page, figures = report(folder / "report.html", model, folder, where=where)
    windows = [
        (*files[batch.file][:2], raw, decision)
        for batch in myowrist.predict(model, folder, where=where)
        for raw, decision in zip(batch.raw, batch.decision, strict=True)
    ]
    tested = [file for file in files.values() if file[1] in where["subject"]]
    tables = [features(values) for _, _, values in tested]
    values = {title: np.concatenate([table[title] for table in tables]) for title in tables[0]}
    truth, subject, raw, decision = np.transpose(windows)
    return SimpleNamespace(**locals())


def test_the_headline_gives_the_score_and_its_basis(case):
    accuracy = np.mean(case.truth == case.raw)
    assert 0.3 < accuracy < 1
    assert f"{percent(accuracy)} accuracy on held-out people" in case.page.text
    assert f"{10 * ((ROWS - WINDOW) // HOP + 1)} windows scored" in case.page.text
    assert f"of {percent(case.model.score.accuracy)}, with people held out (3 f" in case.page.text
    assert "quantised" in case.page.text
    (warning,) = case.page.texts("warning")
    assert warning.startswith("These signals are synthetic")


def test_each_class_and_person_has_its_scores(case):
    scores = []
    for label in VOLTS:
        true, said = case.truth == label, case.raw == label
        hits = (true & said).sum()
        scores.append(2 * hits / (true.sum() + said.sum()))
        shares = map(percent, (hits / said.sum(), hits / true.sum(), scores[-1]))
        assert case.page.table("Class")[label] == [*shares, str(true.sum())]
    assert f"{percent(np.mean(scores))} F1" in case.page.text
    for name in case.where["subject"]:
        right = (case.truth == case.raw)[case.subject == name]
        assert case.page.table("Subject")[name] == [percent(right.mean()), str(len(right))]
    assert not case.page.all("script")


def test_the_confusion_matrix_has_a_row_for_each_true_class(case):
    axes = case.figures["Confusion"].axes[0]
    rows = [label.get_text() for label in axes.get_yticklabels()]
    columns = [label.get_text() for label in axes.get_xticklabels()]
    cells = {text.get_position(): int(text.get_text()) for text in axes.texts}
    drawn = {(rows[y], columns[x]): count for (x, y), count in cells.items()}
    assert drawn == Counter(zip(case.truth, case.raw, strict=True))


def test_the_gates_figures(case):
    table = {name: cell.split() for name, (cell,) in case.page.table("Right movement").items()}
    wrong = (case.decision != "rest") & (case.decision != case.truth)
    right = (case.decision == case.truth)[case.truth != "rest"]
    assert table["Wrong movement"][:2] == percent(wrong.mean()).split()
    assert float(table["Right movement"][0]) == pytest.approx(100 * right.mean(), abs=1)
    by_file = np.where(wrong, case.decision, "").reshape(len(case.tested), -1)
    starts = sum(bool(label) for row in by_file for label, _ in groupby(row))
    assert table["Wrong activations"][0] == f"{starts / (len(wrong) * HOP / RATE / 60):.1f}"


def test_the_signals_are_the_recordings_and_scipys_in_their_units(case):
    panels = np.reshape(case.figures["Raw"].axes, (2, 2))
    assert [label.get_text() for label in panels[-1, 0].get_xticklabels()] == list(VOLTS)
    middle = slice((ROWS - WINDOW) // 2, (ROWS + WINDOW) // 2)
    for at, (_, _, values) in enumerate(case.tested[: len(VOLTS)]):
        for channel, (before, after) in enumerate(panels):
            expected = filtered(values)[middle, channel]
            assert before.lines[at].get_ydata() == pytest.approx(values[middle, channel])
            assert after.lines[at].get_ydata() == pytest.approx(expected, abs=expected.std() / 20)


def test_the_spectra_hold_the_signals_power_and_lose_the_hum(case):
    for channel, axes in enumerate(case.figures["Spectrum"].axes):
        hertz = axes.lines[0].get_xdata()
        before, after = (10 ** (line.get_ydata() / 10) for line in axes.lines[:2])
        for power, change in ((before, np.asarray), (after, filtered)):
            variance = np.mean([change(values)[:, channel].var() for _, _, values in case.tested])
            assert power.sum() * (hertz[1] - hertz[0]) / variance == pytest.approx(1, abs=0.05)
        assert hertz[before.argmax()] == 50
        assert after[before.argmax()] < before.max() / 10


def test_the_boxes_are_the_features_quartiles(case):
    panels = case.figures["Feature"].axes
    labels = [label.get_text() for label in panels[0].get_yticklabels()]
    assert (len(panels), sorted(labels)) == (4, sorted(VOLTS))
    for axes in panels:
        title, _, explained = axes.get_title("left").split()
        groups = [case.values[title][case.truth == label] for label in labels]
        for box, group in zip(axes.containers[0], groups, strict=True):
            ends = box.get_x(), box.get_x() + box.get_width()
            assert ends == pytest.approx(np.percentile(group, (25, 75)), rel=0.01)
        within = np.log(groups).var(axis=1).mean() / np.log(groups).var()
        assert float(explained) == pytest.approx(1 - within, abs=0.01)


def test_following_the_printed_tree_gives_the_models_classes(case):
    def follow(item, window):
        box = item.all("p")[0]
        text = box.children[0].strip()
        if box.attributes.get("class") == "leaf":
            return text
        title, limit = text.split(" < ")
        answer = "yes" if case.values[title][window] < float(limit) else "no"
        children = [x for x in item.all("ul")[0].children if not isinstance(x, str)]
        return follow(next(x for x in children if x.all("i")[0].text == answer), window)

    answers = [follow(case.page.all("li")[0], window) for window in range(len(case.raw))]
    assert np.mean(answers == case.raw) > 0.98  # float features may differ at a threshold
    counts = Counter()
    for leaf in case.page.texts("leaf"):
        label, count = leaf.split(" window")[0].rsplit(" ", 1)
        counts[label] += int(count)
    assert counts == Counter(case.raw)


def test_the_models_facts(case):
    facts, image = case.page.table("Hash"), build_image(case.model.pipeline)
    assert facts["Hash"] == [case.model.hash]
    assert facts["Size"][0].startswith(f"{4 * len(image.plan) + 2 * len(image.table)} bytes")
    assert facts["Filters"] == ["Butterworth band-pass from 20 to 450 Hz; notch at 50 Hz"]
    assert facts["Window"] == ["200 samples (200 ms), every 100 samples (100 ms)"]


def test_the_same_input_gives_the_same_bytes(case, tmp_path):
    myowrist.evaluate(case.model, case.folder, where=case.where, report=tmp_path / "again.html")
    assert (tmp_path / "again.html").read_bytes() == (case.folder / "report.html").read_bytes()


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_label_column_with_pauses_beside_a_dead_channel(case, tmp_path):
    labels = np.repeat(["", "$x$", "", "rest"], 1000)
    noise = np.random.default_rng(1).normal(size=len(labels))
    values = np.c_[noise * np.repeat([8e-3, 3e-3, 8e-3, 1e-3], 1000), 0 * noise]
    lines = [f"{a},{b},{label}\n" for (a, b), label in zip(values, labels, strict=True)]
    (tmp_path / "take.csv").write_text("".join(["ch1,ch2,label\n", *lines]))
    page, figures = report(tmp_path / "report.html", case.model, tmp_path / "take.csv", rate=RATE)
    assert page.texts("warning") == ["This model was trained on synthetic signals."]
    axes = next(x for x in figures["Feature"].axes if x.get_title("left").startswith("ch1_wl"))
    lengths = features(values)["ch1_wl"]
    expected = [np.percentile(lengths[first : first + 9], 25) for first in (10, 30)]
    assert [box.get_x() for box in axes.containers[0]] == pytest.approx(expected, rel=0.01)


def test_a_forest_of_many_classes_scored_on_its_training_data(tmp_path):
    sizes = {f"g{n}": (1.5 ** (n % 5), 1.5 ** (n // 5)) for n in range(22)}
    files = write_set(tmp_path, sizes | {"new": (3, 3)}, ["a"], rows=600)
    settings = SETTINGS | {"model": "forest", "trees": 3, "features": ("mav", "iemg", "skew")}
    with pytest.warns(MyowristWarning):
        model = myowrist.train(tmp_path, where={"label": list(sizes)}, settings=settings)
        page, figures = report(tmp_path / "report.html", model, tmp_path)
    assert [text[:26] for text in page.texts("warning")] == [
        "Nothing was held out: trai",
        "The model has no class new",
    ]
    assert "held-out" not in page.text and "synthetic" not in page.text
    assert page.table("Class")["new"] == ["\N{EN DASH}", "0.0 %", "0.0 %", "5"]
    pairs = Counter((files[x.file][0], y) for x in myowrist.predict(model, tmp_path) for y in x.raw)
    first = [cell.text for cell in page.all("table")[0].all("td")[:3]]
    assert int(first[2]) == pairs[*first[:2]] == max(n for (a, b), n in pairs.items() if a != b)
    # IEMG repeats MAV, so the last two places go to skew, which tells little.
    titles = [axes.get_title("left").split()[0] for axes in figures["Feature"].axes]
    assert ["skew" in title for title in titles] == [False, False, True, True]
    assert "the 4 most telling of the model's 6 features" in page.text
    assert "The first of 3 trees" in page.text and "top 4 levels" in page.text
    assert len(page.all("li")) <= 31 and page.texts("cut")
