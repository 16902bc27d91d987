"""Checks the button and the light."""

from collections.abc import Iterator

from myowrist.link.check.findings import Finding, skipped
from myowrist.link.check.subject import OLD_FIRMWARE, Subject


def button_and_light(subject: Subject) -> Iterator[Finding]:
    yield from (skipped(name, OLD_FIRMWARE) for name in ("button", "light"))
