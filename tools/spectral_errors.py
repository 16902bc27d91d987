"""Reproduces the errors in docs/reference/spectral.md: `python tools/spectral_errors.py DATA...`.

For each set of recordings, it compares the chain's spectral features with the study's float
methods, which get the same filtered samples. Windows are 250 ms long, and do not overlap.
"""

import argparse
import warnings
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pywt
from myowrist import MyowristWarning, read_recordings
from myowrist.learn.data.dataset import build_dataset
from myowrist.learn.data.groups import make_folds
from myowrist.pipeline import conditioning
from myowrist.pipeline.profile import load_profile
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording
from myowrist.study import ARFeatures, SpectralFeatures, WaveletFeatures
from myowrist.study.methods.base import Floats
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import PredefinedSplit, cross_val_score

WAVELETS = ("db2", "db4")
MODELS = {"reflection": ("burg", "reflection"), "ar": ("burg", "ar"), "yw": ("yule-walker", "ar")}
NAMES = (*MODELS, "mnf", "mdf", *WAVELETS)


class Comparison:
    """One person's features in both forms. Each array has a row for each channel of each window."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        profile = load_profile("standard", window="250ms", hop="250ms", harmonics=4)
        profile = conditioning.settle(profile, recordings)
        self.data = build_dataset(conditioning.usable(recordings, profile), profile, NAMES)
        pipeline, stream = self.data.pipeline, Stream(self.data.pipeline)
        self.window = pipeline.window
        segments = [x.counts for parts in self.data.parts for x in parts]
        self.signals = [stream.filter(x).astype(float) for x in segments if len(x) >= self.window]
        self.device = {name: self._decoded(name) for name in NAMES}
        windows = self._windows()
        _, mean, median = SpectralFeatures(pipeline.rate, 0).fit_transform(windows).T[..., None]
        self.study = {"mnf": mean, "mdf": median}
        self.study |= {name: _bands(windows, name) for name in WAVELETS}
        self.study |= {x: ARFeatures(10, *MODELS[x]).fit_transform(windows) for x in MODELS}

    def errors(self) -> dict[str, Floats]:
        """The size of each error: absolute for coefficients, and else in per cent."""
        device, study = self.device, self.study
        found = {name: abs(device[name] - study[name]) for name in MODELS}
        found |= {name: _percent(device[name], study[name]) for name in ("mnf", "mdf")}
        for name in WAVELETS:
            streamed = np.concatenate([self._streamed(x, name) for x in self.signals])
            found[f"{name}, whole stream"] = _percent(device[name], streamed)
            found[f"{name}, details"] = _percent(device[name], study[name])[:, :3]
            found[f"{name}, approximation"] = _percent(device[name], study[name])[:, 3]
            moved = _bands(self._windows(later=1), name)
            found[f"{name}, study moved by 1"] = _percent(moved, study[name])[:, :3]
        return found

    def accuracy(self, name: str, values: Floats) -> float:
        """Of an LDA on this feature alone, on held-out trials, in per cent."""
        recordings, of = self.data.recordings, self.data.recording_of
        folds = make_folds(recordings, True, 4)
        assert folds, "each class needs two trials"
        x = (np.log(values + 0.1) if name in WAVELETS else values).reshape(len(of), -1)
        y = np.array([recording.meta["label"] for recording in recordings])[of]
        split = PredefinedSplit(np.array(folds.of)[of])
        return 100 * float(cross_val_score(LinearDiscriminantAnalysis(), x, y, cv=split).mean())

    def _decoded(self, name: str) -> Floats:
        pipeline, columns = self.data.pipeline, self.data.columns([name])
        feature = pipeline.features[columns[0]]
        values = feature.decode(self.data.codes[:, columns], self.window, 1, pipeline.rate)
        return values.reshape(-1, feature.kind.parts)

    def _windows(self, later: int = 0) -> Floats:
        views = (sliding_window_view(np.roll(x, -later, 0), self.window, 0) for x in self.signals)
        return np.concatenate([x[:: self.window] for x in views]).reshape(-1, self.window)

    def _streamed(self, signal: Floats, wavelet: str) -> Floats:
        """The RMS of each band in each window, from PyWavelets' transform of the whole signal."""
        bands = pywt.wavedec(signal, wavelet, "zero", 3, axis=0)[::-1]
        starts = range(0, len(signal) - self.window + 1, self.window)
        powers = [
            [np.mean(band[at // step : (at + self.window) // step] ** 2, 0) for at in starts]
            for band, step in zip(bands, (2, 4, 8, 8), strict=True)
        ]
        return np.sqrt(powers).reshape(len(bands), -1).T


def _bands(windows: Floats, wavelet: str) -> Floats:
    """In the chain's order, which starts at the highest band."""
    return WaveletFeatures(wavelet, 3, ["rms"]).fit_transform(windows)[:, ::-1]


def _percent(values: Floats, expected: Floats) -> Floats:
    return 100 * abs(values / expected - 1)


def report(path: Path) -> None:
    people, errors, scores = defaultdict(list), defaultdict(list), defaultdict(list)
    for recording in read_recordings(path):
        people[recording.meta.get("subject")].append(recording)
    for each in map(Comparison, people.values()):
        for name, error in each.errors().items():
            errors[name].append(error.ravel())
        for name in NAMES:
            scores[name].append([each.accuracy(name, x[name]) for x in (each.device, each.study)])
    print(f"{path.name:26} {'median':>9} {'95 %':>9} {'largest':>9}")
    for name, parts in errors.items():
        quantiles = np.quantile(np.concatenate(parts), [0.5, 0.95, 1])
        print(f"  {name:24}", *(f"{x:9.3g}" for x in quantiles))
    print(f"{'accuracy':26} {'device':>9} {'study':>9}")
    for name, pairs in scores.items():
        print(f"  {name:24}", *(f"{x:9.1f}" for x in np.mean(pairs, axis=0)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="+", type=Path)
    warnings.simplefilter("ignore", MyowristWarning)
    for folder in parser.parse_args().data:
        report(folder)
