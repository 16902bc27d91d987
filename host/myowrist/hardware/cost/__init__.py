"""What a model costs on each processor, estimated without a compiler.

An estimate is a weighted sum. `work.py` counts what a model does and which code it needs.
`weights.toml` gives each count's weight on each target, and `tools/fit_cost.py` fits it to real
builds in emulators. `targets.py` and `avr.py` add the bytes that are known exactly.
"""

from myowrist.hardware.cost.targets import (
    CORTEX_HERTZ,
    Cost,
    cortex_cost,
    micropython_cost,
    model_size,
)

__all__ = ["CORTEX_HERTZ", "Cost", "cortex_cost", "micropython_cost", "model_size"]
