"""The payloads' tables in docs/reference/protocol.md."""

import re

from codegen import NOTICE
from codegen.schema import Contract, Field, Message

BLOCK = re.compile(r"^<!-- Generated from shared/.*?^<!-- End of generated. -->\n", re.M | re.S)


def with_tables(page: str, contract: Contract) -> str:
    numbers = contract.constants()
    tables = "".join(_table(message, numbers) for message in contract.messages)
    return BLOCK.sub(lambda _: f"<!-- {NOTICE} -->\n\n{tables}<!-- End of generated. -->\n", page)


def _table(message: Message, numbers: dict[str, int]) -> str:
    frames = [f"{frame.partition('_')[2]} {numbers[frame]}" for frame in message.frames]
    title = " and ".join(frames) or f"The part `{message.name}`"
    lines = "".join(
        f"| `{x.name}` | {_type(x)} | {x.unit} | {x.comment} |\n" for x in message.fields
    )
    return f"### {title}\n\n| Field | Type | Unit | Meaning |\n|---|---|---|---|\n{lines}\n"


def _type(each: Field) -> str:
    text = each.type
    if each.count == "rest":
        text += " to the end"
    elif each.count:
        text = f"`{each.count}` \N{MULTIPLICATION SIGN} {text}"
    return f"{text}, optional" if each.optional else text
