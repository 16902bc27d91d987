"""Models for tests, trained on synthetic signals. Between them they use every part of the core."""

import warnings
from functools import cache

import numpy as np
from msgspec.structs import replace
from myowrist.learn.budget import Budget
from myowrist.learn.fit.classify import fit_classifier
from myowrist.learn.fit.envelope import fit_envelope_classifier
from myowrist.learn.fit.regress import fit_regressor
from myowrist.learn.train import labelled_trials
from myowrist.pipeline import conditioning
from myowrist.pipeline.features import CLASSIC, TIME_DOMAIN
from myowrist.pipeline.profile import load_profile
from myowrist.recordings import Recording
from scipy import signal

LABELS = ("extension", "flexion", "rest")
RECIPES = {
    "tree": dict(profile="paper", rate=512),
    "forest": dict(model="forest", trees=7, depth=5, features=CLASSIC, window=250, hop=100,
                   votes=3),
    "relu": dict(model="mlp", features="mav,rms,wl,zc,ssc,wamp", hidden=(12,), gate="threshold"),
    "tanh": dict(model="mlp", activation="tanh", hidden=(9, 5), window=97, hop=150, rate=2000,
                 features="mav,r2,skew", channels=1),
    "lda": dict(model="lda", features=TIME_DOMAIN, window=115, hop=58, harmonics=4, channels=3,
                gate="threshold"),
    "wide": dict(model="lda", features="aac,corr", window=60, hop=7, channels=8, dwell=3),
    "angle": dict(model="mlp", hidden=(6,), window=200, hop=50, lowpass=3.0, channels=2),
    "spectral": dict(model="lda", features="mav,reflection,ar,ar3,yw3,yw,mnf,mdf,db2,db4_6",
                     window=70, hop=11, channels=2, gate="threshold"),
    "wearable": dict(profile="wearable", caution=0.2),
    "ignoring": dict(profile="wearable", model="tree", window=60, hop=20, channels=2, caution=0.3,
                     rest="extension"),
    "envelope": dict(profile="wearable", signal="envelope", rate=50, hidden=(8,)),
    "long": dict(model="lda", features="mav,ssi,wl,wamp,bend", window=16384, hop=8192, channels=1,
                 gate="threshold"),
}  # fmt: skip


def emg(strengths, rows, seed):
    """Synthetic 12-bit counts: shaped noise, with one strength for each channel (and row)."""
    noise = np.random.default_rng(seed).normal(size=(rows, np.shape(strengths)[-1]))
    shaped = signal.lfilter([0.6, 0.6, -0.3], [1], noise, axis=0)
    return np.rint(2048 + shaped * strengths).clip(0, 4095)


def strengths(label, channels=4):
    pattern = {"extension": [30, 50, 260, 200], "flexion": [250, 190, 45, 30]}.get(label, [6])
    return np.resize(pattern, channels)


def recording(samples, rate=1000, name="synthetic.csv", **more):
    channels = tuple(f"ch{n + 1}" for n in range(samples.shape[1]))
    fields = {key: more.pop(key) for key in ("labels", "angle", "breaks") if key in more}
    return Recording(name, samples, float(rate), channels, meta=more, **fields)


@cache
def model(name):
    settings = dict(RECIPES[name])
    channels, rate = settings.pop("channels", 4), settings.setdefault("rate", 1000)
    profile = load_profile(settings.pop("profile", "standard"), mains=50, **settings)
    window, hop = profile.lengths(rate)
    if name == "angle":
        angle = 60 * np.sin(np.arange(8000) / 400)
        sizes = 10 + 4 * np.c_[np.maximum(angle, 0), np.maximum(-angle, 0)]
        takes, fit = [recording(emg(sizes, 8000, 0), angle=angle)], fit_regressor
    elif name == "envelope":
        from support import envelopes

        takes = labelled_trials([envelopes.session(envelopes.cycles(2), rate, offset=40)], profile)
        fit = fit_envelope_classifier
    else:
        # Efforts overlap between the classes, so that trees branch and confidences vary.
        efforts = np.random.default_rng(1).lognormal(0, 0.9, (12, channels))
        takes = []
        for n, label in enumerate(LABELS * 4):
            counts = emg(efforts[n] * strengths(label, channels), window + 5 * hop, n)
            takes.append(recording(counts, rate, label=label))
        fit = fit_classifier
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return fit(takes, conditioning.settle(profile, takes), 0, Budget())


def changed(original, **fields):
    """The model with other fields in its pipeline."""
    return replace(original, pipeline=replace(original.pipeline, **fields))


def write_csv(path, samples, header=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    header = header or ",".join(f"ch{n + 1}" for n in range(samples.shape[1]))
    np.savetxt(path, samples, "%.10g", ",", header=header, comments="")
    return path
