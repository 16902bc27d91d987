"""Small synthetic data sets for the studies, and a cache that is never the user's."""

import numpy as np
import pytest
from scipy import signal

RATE = 512
STRENGTHS = {"=up<b>": (200, 30), "down 'n' out": (30, 200)}


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr("myowrist.study.run.default_folder", lambda: tmp_path / "user-cache")


def _write(path, header, columns):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.column_stack(columns), "%.6g", ",", header=header, comments="")


def _noise(random, rows):
    return signal.lfilter([1], [1, -0.4], random.normal(size=(rows, 2)), axis=0)


@pytest.fixture(scope="session")
def labelled(tmp_path_factory):
    """Two people, two classes, two trials, in a folder whose name a shell would stumble on."""
    folder, random = tmp_path_factory.mktemp("study") / "it's $(a) b;c", np.random.default_rng(0)
    lines = ["file,label,subject,trial,rate,mains"]
    for person, number, trial in np.ndindex(2, 2, 2):
        label, name = list(STRENGTHS)[number], f"{person}_{number}_{trial}.csv"
        _write(folder / name, "a,b", [2048 + np.rint(_noise(random, 1150) * STRENGTHS[label])])
        lines.append(f"{name},{label},p{person},{trial},{RATE},50")
    (folder / "manifest.csv").write_text("\n".join(lines))
    return folder


@pytest.fixture(scope="session")
def angled(tmp_path_factory):
    """Channel b grows with the angle, and channel a is noise."""
    folder, random = tmp_path_factory.mktemp("angles"), np.random.default_rng(1)
    lines = ["file,subject,rate,mains,period"]
    for person, period in ((1, 4), (1, 6), (2, 4), (2, 6)):
        angle = 30 - 30 * np.cos(2 * np.pi * np.arange(12 * RATE) / RATE / period)
        emg = _noise(random, len(angle)) * np.c_[np.full(len(angle), 50), 5 + 4 * angle]
        _write(folder / f"{person}_{period}.csv", "a,b,angle", [2048 + np.rint(emg), angle])
        lines.append(f"{person}_{period}.csv,p{person},{RATE},50,{period}")
    (folder / "manifest.csv").write_text("\n".join(lines))
    return folder
