"""Writes the constants of shared/*.toml into the C, MicroPython and host sources."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICE = "Generated from shared/ by tools/generate.py. Do not edit."
BLOCK = re.compile(r"^# Generated from shared/.*?^# End of generated.\n", re.M | re.S)


def constants() -> dict[str, int]:
    pairs = []
    for path in sorted(ROOT.glob("shared/*.toml")):
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
        for prefix, names in tables.pop("lists", {}).items():
            tables[prefix] = {name: number for number, name in enumerate([*names, "SIZE"])}
        for prefix, table in tables.items():
            pairs += [(f"{prefix}_{name}", value) for name, value in table.items()]
    if len(dict(pairs)) != len(pairs):
        raise SystemExit("shared/ defines a name twice")
    return dict(pairs)


def with_constants(source: str, values: dict[str, int]) -> str:
    """MicroPython inlines a const() only in its own module, so each gets those that it uses."""
    used = set(re.findall(r"\b_([A-Z][A-Z0-9_]+)\b", BLOCK.sub("", source)))
    lines = [f"_{name} = const({value})\n" for name, value in values.items() if name in used]
    return BLOCK.sub(f"# {NOTICE}\n{''.join(lines)}# End of generated.\n", source)


def generated() -> dict[Path, str]:
    """Each generated file, as it should read."""
    values = constants()
    defines = "".join(f"#define MW_{name} {value}\n" for name, value in values.items())
    assignments = "".join(f"{name} = {value}\n" for name, value in values.items())
    files = {
        ROOT / "device/c/mw_contract.h": (
            f"/* {NOTICE} */\n#ifndef MW_CONTRACT_H\n#define MW_CONTRACT_H\n\n{defines}\n#endif\n"
        ),
        ROOT / "host/myowrist/contract.py": f'"""{NOTICE}"""\n\n{assignments}',
    }
    for path in sorted(ROOT.glob("device/micropython/**/*.py")):
        files[path] = with_constants(path.read_text(encoding="utf-8"), values)
    return files


if __name__ == "__main__":
    for target, text in generated().items():
        if not target.exists() or target.read_text(encoding="utf-8") != text:
            target.write_text(text, encoding="utf-8")
            print(f"wrote {target.relative_to(ROOT)}")
