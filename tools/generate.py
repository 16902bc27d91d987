"""Writes what shared/*.toml declares into the C, MicroPython and host sources, and the docs."""

from pathlib import Path

from codegen import c, docs, python, schema

ROOT = Path(__file__).resolve().parent.parent


def generated(shared: Path = ROOT / "shared") -> dict[Path, str]:
    """Each generated file, as it should read."""
    contract, page = schema.load(shared), ROOT / "docs/reference/protocol.md"
    files = {
        ROOT / "device/c/contract/mw_contract.h": c.constants(contract),
        ROOT / "device/c/contract/mw_layout.h": c.layout(contract),
        ROOT / "device/c/contract/mw_wire.h": c.wire(contract),
        ROOT / "host/myowrist/contract.py": python.constants_and_rows(contract),
        ROOT / "host/myowrist/link/wire.py": python.messages(contract),
        page: docs.with_payloads(page.read_text(encoding="utf-8"), contract),
    }
    values = python.device_constants(contract)
    for path in sorted(ROOT.glob("device/micropython/**/*.py")):
        files[path] = python.with_constants(path.read_text(encoding="utf-8"), values)
    return files


if __name__ == "__main__":
    for target, text in generated().items():
        if not target.exists() or target.read_text(encoding="utf-8") != text:
            target.write_text(text, encoding="utf-8")
            print(f"wrote {target.relative_to(ROOT)}")
