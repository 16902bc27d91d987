"""An angle estimator's report, on a synthetic muscle with a gap and at a new rate."""

from types import SimpleNamespace

import myowrist
import numpy as np
import pytest
from myowrist.errors import MyowristWarning
from scipy.stats import pearsonr
from support.pages import report

SECONDS, GAP = 8, (3.0, 3.5)


def write_takes(folder, rate, count, gap=False):
    """Returns each file's angles."""
    folder.mkdir()
    random, time, angles = np.random.default_rng(rate), np.arange(SECONDS * rate) / rate, {}
    for trial in range(count):
        angle = 40 * np.sin(time * (1 + trial / 4))
        emg = (random.normal(size=len(time)) * (50 + angle)).round()
        if gap:
            emg[(GAP[0] <= time) & (time < GAP[1])] = np.nan
        name = f"{trial}.csv"
        np.savetxt(folder / name, np.c_[emg, angle], "%.6f", ",", header="ch1,angle", comments="")
        angles[name] = angle
    lines = [f"{name},{rate}-{name},{rate},50\n" for name in angles]
    (folder / "manifest.csv").write_text("".join(["file,trial,rate,mains\n", *lines]))
    return angles


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("angles")
    write_takes(folder / "train", 500, 2)
    angles = write_takes(folder / "test", 1000, 7, gap=True)
    settings = {"model": "lda", "window": 100, "hop": 50, "features": ("mav",)}
    model = myowrist.train(folder / "train", target="angle", settings=settings)
    files = {name: np.empty((3, 0)) for name in angles}  # seconds, measured, estimated
    with pytest.warns(MyowristWarning):
        page, figures = report(folder / "report.html", model, folder / "test")
        for x in myowrist.predict(model, folder / "test"):
            batch = [x.samples / 1000, angles[x.file][x.samples - 1], x.angle]
            files[x.file] = np.hstack([files[x.file], batch])
    return SimpleNamespace(page=page, figures=figures, files=files)


def scores(columns):
    _, measured, estimated = columns
    return np.sqrt(np.mean((measured - estimated) ** 2)), pearsonr(measured, estimated)[0]


def test_the_scores_of_all_files_and_of_each(case):
    rmse, r = scores(np.hstack(list(case.files.values())))
    assert f"{rmse:.2f}° RMSE on held-out" in case.page.text
    assert f"{r:.3f} Pearson's r" in case.page.text
    table = case.page.table("File")
    for name, columns in case.files.items():
        assert table[name] == "{:.2f}° {:.3f} {}".format(*scores(columns), len(columns[0])).split()
    means = np.mean([scores(columns) for columns in case.files.values()], axis=0)
    assert table["Mean of the files"][:2] == "{:.2f}° {:.3f}".format(*means).split()


def test_the_traces_run_from_the_best_file_to_the_worst_and_break_at_the_gap(case):
    ranked = sorted(case.files, key=lambda name: scores(case.files[name]))
    panels = case.figures["Measured"].axes
    names = [axes.get_title("left") for axes in panels]
    assert (len(names), names[0], names[-1]) == (5, ranked[0], ranked[-1])
    for name, axes in zip(names, panels, strict=True):
        drawn = np.array([*axes.lines[0].get_data(), axes.lines[1].get_ydata()])
        (gap,) = np.flatnonzero(np.isnan(drawn[0]))
        assert drawn[0, gap - 1] <= GAP[0] < GAP[1] < drawn[0, gap + 1]
        assert np.delete(drawn, gap, axis=1) == pytest.approx(case.files[name], abs=1e-5)


def test_the_scatter_holds_every_window(case):
    dots = np.array(case.figures["Estimated"].axes[0].lines[0].get_data())
    assert dots == pytest.approx(np.hstack(list(case.files.values()))[1:], abs=1e-5)


def test_raw_and_filtered_line_up_though_their_rates_differ(case):
    raw, filtered = (axes.lines[0] for axes in case.figures["Raw"].axes)
    assert len(raw.get_xdata()) == 2 * len(filtered.get_xdata()) == 1000 * (SECONDS - GAP[1])
    sizes = [abs(line.get_ydata()).reshape(9, -1).mean(axis=1) for line in (raw, filtered)]
    assert pearsonr(*sizes)[0] > 0.98


def test_the_boxes_grow_with_the_angle(case):
    axes = next(x for x in case.figures["Feature"].axes if x.get_title("left")[:8] == "ch1_mav\n")
    quartiles = [box.get_x() for box in axes.containers[0]]
    assert len(quartiles) > 3 and quartiles == sorted(quartiles, reverse=True)


def test_the_layer_counts_the_feature_its_average_and_a_bias(case):
    assert case.page.table("Layer")["Output"] == ["linear", "2", "1", "3"]
