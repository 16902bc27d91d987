"""The payloads and the numbered lists in docs/reference/protocol.md."""

import re
import textwrap

from codegen import NOTICE
from codegen.schema import Contract, Field, Message

BLOCK = re.compile(r"^<!-- Generated from shared/.*?^<!-- End of generated. -->\n", re.M | re.S)


def with_payloads(page: str, contract: Contract) -> str:
    numbers = contract.constants()
    parts = [_payload(message, numbers) for message in contract.messages]
    parts += [_numbered(name, numbers) for name in ("FAULT", "REASON", "SIGNAL")]
    text = "\n".join(parts)
    block = f"<!-- {NOTICE} -->\n\n```\n{text}```\n\n<!-- End of generated. -->\n"
    return BLOCK.sub(lambda _: block, page)


def _payload(message: Message, numbers: dict[str, int]) -> str:
    frames = [f"{frame.partition('_')[2]} {numbers[frame]}" for frame in message.frames]
    title = " and ".join(frames) or f"The part {message.name}"
    lines = (
        f"  {x.name:11} {_type(x):19} {f'[{x.unit}] ' * bool(x.unit)}{x.comment}\n"
        for x in message.fields
    )
    return f"{title}\n{''.join(lines)}"


def _numbered(name: str, numbers: dict[str, int]) -> str:
    """The members of one of the contract's lists. Its SIZE follows them."""
    size = list(numbers).index(f"{name}_SIZE")
    keys = list(numbers)[size - numbers[f"{name}_SIZE"] : size]
    listed = ", ".join(f"{numbers[key]} {key.partition('_')[2].lower()}" for key in keys)
    return textwrap.fill(f"A {name.lower()} is {listed}", 100, subsequent_indent="  ") + "\n"


def _type(each: Field) -> str:
    text = each.type
    if each.count == "rest":
        text += " to the end"
    elif each.count:
        text = f"{each.count} \N{MULTIPLICATION SIGN} {text}"
    return f"{text}, optional" if each.optional else text
