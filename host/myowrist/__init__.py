"""myowrist: what the host scores is what the wrist runs, bit for bit.

The names in `__all__` are the public API. They load on first use, so the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

_HOMES = {
    "InputError": "errors",
    "LinkError": "errors",
    "MyowristError": "errors",
    "MyowristWarning": "errors",
    "Model": "learn.model",
    "load_model": "learn.model",
    "Recording": "recordings",
    "read_recordings": "recordings",
    "read_recording": "recordings",
    "find_recordings": "recordings",
    "judge_channel": "recordings",
    "inspect_recording": "recordings",
    "inspect_data_set": "recordings",
    "calibrate": "api",
    "evaluate": "api",
    "evaluate_decisions": "api",
    "features": "api",
    "hil": "api",
    "predict": "api",
    "train": "api",
    "WristClassifier": "classifier",
    "to_frame": "learn.results.frames",
    "cross_validate": "study.cross_validation",
    "export_model": "export.targets",
    "servo_actions": "api",
    "simulate": "link.simulator",
    "run_study": "study.run",
    "flash": "link.flashing.flash",
    "check": "link.check",
    "record": "link.live.recorder",
    "monitor": "link.live.readings",
    "calibrate_live": "link.live.calibration",
    "write_synthetic": "synthetic",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from myowrist.api import (  # noqa: F401
        calibrate,
        evaluate,
        evaluate_decisions,
        features,
        hil,
        predict,
        servo_actions,
        train,
    )
    from myowrist.classifier import WristClassifier  # noqa: F401
    from myowrist.errors import InputError, LinkError, MyowristError, MyowristWarning  # noqa: F401
    from myowrist.export.targets import export_model  # noqa: F401
    from myowrist.learn.model import Model, load_model  # noqa: F401
    from myowrist.learn.results.frames import to_frame  # noqa: F401
    from myowrist.link.check import check  # noqa: F401
    from myowrist.link.flashing.flash import flash  # noqa: F401
    from myowrist.link.live.calibration import calibrate_live  # noqa: F401
    from myowrist.link.live.readings import monitor  # noqa: F401
    from myowrist.link.live.recorder import record  # noqa: F401
    from myowrist.link.simulator import simulate  # noqa: F401
    from myowrist.recordings import (  # noqa: F401
        Recording,
        find_recordings,
        inspect_data_set,
        inspect_recording,
        judge_channel,
        read_recording,
        read_recordings,
    )
    from myowrist.study.cross_validation import cross_validate  # noqa: F401
    from myowrist.study.run import run_study  # noqa: F401
    from myowrist.synthetic import write_synthetic  # noqa: F401


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'myowrist' has no attribute {name!r}")
    return getattr(import_module(f"myowrist.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *_HOMES]
