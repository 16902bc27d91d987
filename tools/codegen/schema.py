"""What shared/*.toml declares: constants, rows and messages."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate, takewhile
from pathlib import Path
from typing import Any

BYTES = {"u8": 1, "u16": 2, "i16": 2, "u32": 4}


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    unit: str
    comment: str
    count: str | None = None
    optional: bool = False

    @property
    def remark(self) -> str:
        return f"{self.comment} [{self.unit}]" if self.unit else self.comment


@dataclass(frozen=True)
class Row:
    name: str
    about: str
    header: bool  # it starts an array that a user's C program can reach
    fields: list[Field]
    variants: dict[str, list[Field]]

    @property
    def size(self) -> int:
        return len(self.fields) + max(map(len, self.variants.values()), default=0)

    def constants(self) -> Iterator[tuple[str, int]]:
        """Each field's offset, and the row's size."""
        prefix = self.name.upper()
        for at, each in enumerate(self.fields):
            yield f"{prefix}_{each.name.upper()}", at
        for variant in self.variants.values():
            for at, each in enumerate(variant, len(self.fields)):
                yield f"{prefix}_{each.name.upper()}", at
        yield f"{prefix}_SIZE", self.size


@dataclass(frozen=True)
class Message:
    name: str
    frames: list[str]  # empty for a part of other messages
    fields: list[Field]

    @property
    def head(self) -> list[Field]:
        """The fields that always lie at the same offsets."""
        return list(
            takewhile(lambda x: x.type in BYTES and not (x.count or x.optional), self.fields)
        )

    @property
    def tail_numbers(self) -> list[Field]:
        return [x for x in self.fields[len(self.head) :] if x.type in BYTES]

    def constants(self) -> Iterator[tuple[str, int]]:
        """The width of each number, the offset of those in the head, and the head's size."""
        prefix = self.name.upper()
        *offsets, size = accumulate((BYTES[x.type] for x in self.head), initial=0)
        for each, at in zip(self.head, offsets, strict=True):
            yield f"{prefix}_{each.name.upper()}_AT", at
        for each in self.head + self.tail_numbers:
            yield f"{prefix}_{each.name.upper()}_BYTES", BYTES[each.type]
        yield f"{prefix}_HEAD", size


@dataclass
class Contract:
    plain: list[tuple[str, int]] = field(default_factory=list)
    former: dict[str, str] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)

    def constants(self) -> dict[str, int]:
        pairs = list(self.plain)
        for row in self.rows:
            pairs += row.constants()
        for message in self.messages:
            pairs += message.constants()
        names = [name for name, _ in pairs]
        if twice := {name for name in names if names.count(name) > 1}:
            raise SystemExit(f"shared/ defines {', '.join(sorted(twice))} twice")
        return dict(pairs)


def load(folder: Path) -> Contract:
    contract = Contract()
    for path in sorted(folder.glob("*.toml")):
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
        contract.former |= tables.pop("former", {})
        contract.rows += [_row(*item) for item in tables.pop("rows", {}).items()]
        contract.messages += [_message(*item) for item in tables.pop("messages", {}).items()]
        for prefix, names in tables.pop("lists", {}).items():
            tables[prefix] = {name: number for number, name in enumerate([*names, "SIZE"])}
        for name, members in tables.pop("sets", {}).items():
            kind = name.partition("_")[0]
            contract.plain.append((name, sum(1 << tables[kind][member] for member in members)))
        for prefix, table in tables.items():
            contract.plain += [(f"{prefix}_{name}", value) for name, value in table.items()]
    return contract


def _row(name: str, table: dict[str, Any]) -> Row:
    def fields(declared: dict[str, list[str]]) -> list[Field]:
        return [Field(key, table["type"], unit, text) for key, (unit, text) in declared.items()]

    variants = {key: fields(declared) for key, declared in table.get("variants", {}).items()}
    return Row(name, table["about"], table.get("header", False), fields(table["fields"]), variants)


def _message(name: str, table: dict[str, Any]) -> Message:
    fields = [
        Field(key, kind, unit, comment, **dict(*options))
        for key, (kind, unit, comment, *options) in table["fields"].items()
    ]
    return Message(name, table.get("frames", []), fields)
