"""What a check asks, and what it finds."""

import platform
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from myowrist import __version__

Topic = Literal["rest", "movement", "sweep", "moved", "button", "light"]


@dataclass(frozen=True)
class Question:
    """For "rest", "movement" and "button", True means "go on". The others take a yes or a no."""

    topic: Topic
    text: str
    label: str = ""  # of the movement


Ask = Callable[[Question], bool]


@dataclass(frozen=True)
class Finding:
    """One line of a check. A failed one has a remedy."""

    name: str
    verdict: Literal["passed", "failed", "skipped"]
    text: str
    remedy: str = ""
    figures: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Checkup:
    findings: tuple[Finding, ...]
    labels: tuple[str, ...] = ()  # the model's, which findings give in quotes

    @property
    def passed(self) -> bool:
        """Whether nothing failed. Parts may have been skipped."""
        return all(finding.verdict != "failed" for finding in self.findings)

    def report(self) -> dict[str, Any]:
        """For a bug report. It holds no port, no path, no signal and none of the user's labels."""
        findings = [asdict(finding) for finding in self.findings]
        for finding in findings:
            for number, label in enumerate(self.labels, 1):
                for key in ("text", "remedy"):
                    finding[key] = finding[key].replace(repr(label), f"class {number}")
        return {
            "format": 1,
            "myowrist": __version__,
            "python": platform.python_version(),
            "system": f"{platform.system()} {platform.machine()}",
            "passed": self.passed,
            "findings": findings,
        }


def passed(name: str, text: str, **figures: Any) -> Finding:
    return Finding(name, "passed", text, "", figures)


def failed(name: str, text: str, remedy: str, **figures: Any) -> Finding:
    return Finding(name, "failed", text, remedy, figures)


def skipped(name: str, why: str) -> Finding:
    return Finding(name, "skipped", why)


def judged(name: str, text: str, remedy: str, **figures: Any) -> Finding:
    """Failed if there is anything to remedy."""
    return Finding(name, "failed" if remedy else "passed", text, remedy, figures)
