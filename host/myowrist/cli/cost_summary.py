"""What a model costs on each target, in words."""

from pathlib import Path


def costs(path: Path, control: Path | None, board: str | None, bits: int | None) -> str:
    from myowrist.control.control_file import load_control
    from myowrist.export.arduino import on_an_atmega328p
    from myowrist.hardware import cost
    from myowrist.learn.model import load_model

    model = load_model(path)
    pipeline, hertz = model.pipeline, cost.CORTEX_HERTZ
    needs, fits = on_an_atmega328p(model, load_control(control), board, bits)
    uno = "the whole firmware" + "; too much for an Uno" * (not fits)
    rows = [
        (f"Cortex-M0+, {hertz['m0'] / 1e6:g} MHz", cost.cortex_cost(pipeline, "m0"), "the chain"),
        (f"Cortex-M4F, {hertz['m4'] / 1e6:g} MHz", cost.cortex_cost(pipeline, "m4"), "the chain"),
        ("ATmega328P, 16 MHz", cost.Cost(needs.flash, needs.ram, needs.chain_load), uno),
        ("MicroPython, RP2040", cost.micropython_cost(pipeline), "the model; all the load"),
    ]
    lines = [f"{f'Estimated, at {model.rate:g} Hz':22}{'Flash':>9}{'RAM':>9}{'Load':>8}  Of"]
    lines += [f"{name:22}{x.flash:7} B{x.ram:7} B{x.load:8.1%}  {of}" for name, x, of in rows]
    return "\n".join(lines)
