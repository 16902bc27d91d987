"""A profile for each paper's recipe, under the name of its study. spectral.md lists them."""

from typing import Any


def paper_profiles(paper: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """`paper` is the profile of that name: Thorat et al.'s recipe with its time features alone."""
    mlp = {"window": "250ms", "hop": "125ms", "harmonics": 1, "model": "mlp", "gate": "threshold"}
    return {
        "wrist-tree": paper | {"features": (*paper["features"], "mnf", "mdf", "db2")},
        "wrist-positions": mlp | {"features": "yw6,db4", "hidden": (10,), "activation": "tanh"},
        "angle-features": {
            "window": "200ms",
            "hop": "50ms",
            "features": "myop",
            "model": "muscle",
            "lowpass": 1.5,
        },
        "wavelets": mlp | {"features": "db4_6"},
        "burg": mlp | {"features": "iemg,mav,ssi,var,rms,wl,wamp,ssc,zc,myop,reflection"},
    }
