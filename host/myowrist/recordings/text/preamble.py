"""What recording programs write above their data: rates, and columns described out of line."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from myowrist.recordings.layout.names import SECONDS, is_unit, split_unit, unit_key
from myowrist.recordings.table import Column
from myowrist.recordings.text.cells import split, to_number, trimmed
from myowrist.recordings.text.dialect import Dialect

_VALUE = r"(?P<value>\d{1,12}(?:\.\d+|,\d+(?=\s*[a-zµ]|\s*$|[;\t]))?(?:e[-+]?\d+)?)"
_UNIT_FIRST = r"(?:[(\[](?P<before>[\wµ/]+)[)\]]|[_ ](?P<suffix>hz|[mu]?s))?"
_IS = r"[\"']?\s?" + _UNIT_FIRST + r"[\s\"':=,;|]{0,9}(?:is )?"
_START = r"(?:^[\W_]*|[,;{]\s*\"?)"
RATE_NAME = r"sampl(?:e|ing)[ _-]?(?:rate|freq(?:uency)?)|abtastrate|\bfs|\bs_?rate|\bsfreq"
_RATES = (
    rf"(?:{RATE_NAME}|sampled at|{_START}(?:rate|freq(?:uency)?)){_IS}{_VALUE} ?(?P<unit>khz)?",
    rf"{_VALUE} ?(?:samples? ?(?:/|per) ?s|sps\b)",
)
_PERIODS = (
    rf"(?:sampl(?:e|ing)[ _](?:interval|period)|{_START}(?:interval|delta[_ ][xt]|dt))"
    rf"{_IS}{_VALUE} ?(?P<unit>[a-zµ]*)",
    rf"{_VALUE} ?(?P<unit>[a-zµ]+)/sample",
)
_HERTZ = re.compile(rf"(?<![\d.,-]){_VALUE} ?(?P<unit>k?hz)\b")
_NOT_SAMPLING = re.compile("filter|pass|notch|mains|band|cut|lpf|hpf|bw|stim|frame|camera|video")


def _unit(match: re.Match[str]) -> str:
    parts = match.groupdict()
    return unit_key(parts.get("unit") or parts.get("before") or parts.get("suffix") or "")


def _hertz(match: re.Match[str]) -> float:
    value = to_number(match["value"])
    grouped = value < 20 and re.fullmatch(r"\d\d?[.,]\d{3}", match["value"])
    return value * 1000 if grouped or _unit(match) == "khz" else value


def _rates_in(line: str) -> Iterator[float]:
    line = re.sub(" {2,}|\t{2,}", " ", line.lower()[:5000])
    for pattern in _RATES:
        yield from map(_hertz, re.finditer(pattern, line))
    for pattern in _PERIODS:
        for match in re.finditer(pattern, line):
            value = to_number(match["value"])
            scale = SECONDS.get(_unit(match), 1.0 if value < 0.1 else 0.0)
            if value * scale:
                yield float(f"{1 / (value * scale):.9g}")


def stated_rates(lines: Sequence[str], delimiter: str) -> list[float]:
    """Each different rate that the lines give."""
    rates = [rate for line in lines for rate in _rates_in(line)]
    for line, below in pairwise(lines):
        keys, values = split(line.lower(), delimiter), split(below, delimiter)
        # A row of keys over a row of values (Noraxon), or a section's title over its rate (Vicon).
        if len(keys) == len(values) or trimmed(keys) == ["devices"]:
            for key, value in zip(keys, values, strict=False):
                if re.fullmatch(f"{RATE_NAME}|frequency|devices", split_unit(key)[0]):
                    rates.append(to_number(value))
    if not rates:
        plain = [line.lower() for line in lines if not _NOT_SAMPLING.search(line.lower())]
        rates = [r for line in plain for r in map(_hertz, _HERTZ.finditer(line)) if r >= 100]
    return list(dict.fromkeys(rate for rate in rates if 0 < rate < 1e9))


def _opensignals(text: str) -> list[Column]:
    match = re.search(r'^# ?(\{.*"column".*\})', text, re.MULTILINE)
    columns = []
    try:
        devices = json.loads(match[1]).values() if match else []
        for device in sorted(devices, key=lambda device: device.get("position", 0)):
            sensors = dict(zip(device["label"], device["sensor"], strict=False))
            inputs = device["column"][-len(sensors) :]
            hints = dict(zip(inputs, sensors.values(), strict=True)) | {"nSeq": ""}
            columns += [Column(str(n), hint=str(hints.get(n, "digital"))) for n in device["column"]]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return []
    return columns


def _labchart(lines: Sequence[str], dialect: Dialect) -> list[Column]:
    rows = {row[0]: row[1:] for line in lines if (row := split(line, dialect.delimiter))}
    titles = trimmed(rows.get("ChannelTitle=", []))
    columns = []
    for at, title in enumerate(titles):
        stated, span = ((rows.get(key, [])[at:] or [""])[0] for key in ("UnitName=", "Range="))
        columns.append(Column(title, stated.strip("*") or span.partition(" ")[2]))
    return [Column("Time", "s")] * (dialect.needed - len(titles)) + columns if titles else []


def _listed(text: str, dialect: Dialect) -> list[Column]:
    """Channels described one after another, by Biometrics, BIOPAC or an old OpenBCI GUI."""
    biometrics = r"(?m)^Channel \w+: '(.{0,200}?)',.{0,200}?units: ([^,\n]*)"
    if listed := re.findall(biometrics, text):
        return [Column(name, unit) for name, unit in listed]
    if match := re.search(r"sec/sample.*\n(\d{1,3}) channels?.*\n", text):
        rest = [line.strip(",\t ") for line in text[match.end() :].split("\n")]
        pairs = list(zip(rest[0::2], rest[1::2], strict=False))[: int(match[1])]
        unit = "".join(split("".join(rest[2 * len(pairs) :][:1]), dialect.delimiter)[:1])
        time = [Column("Time", unit if is_unit(unit) else "")] * (dialect.filled - len(pairs) == 1)
        return time + [Column(name, unit) for name, unit in pairs]
    if "%OpenBCI" in text and "EXG" not in text:
        match = re.search(r"channels = (\d{1,2})", text)
        count = int(match[1]) if match else max(n for n in (0, 4, 8, 16) if n < dialect.filled)
        channels = [Column(f"EXG Channel {n}", "uV") for n in range(count)]
        return [Column("index"), *channels] + [Column("other")] * (dialect.filled - count - 1)
    return []


def describe_columns(lines: Sequence[str], dialect: Dialect, columns: list[Column]) -> list[Column]:
    """The columns with what the lines above the data add to their header, or say in its place."""
    text = "\n".join(lines)
    described = _opensignals(text) or _labchart(lines, dialect) or _listed(text, dialect)
    if described and dialect.needed <= len(described) <= len(dialect.kinds):
        return [replace(c, kind=kind) for c, kind in zip(described, dialect.kinds, strict=False)]
    columns = list(columns)
    delsys = r"^\"?Label: (.{1,200}?) Sampling frequency: (\S+) .{0,200}?Unit: (\S*)"
    sensors = {name: rest for name, *rest in re.findall(delsys, text, re.MULTILINE)}
    for at, column in enumerate(columns):
        if column.name in sensors:
            rate, unit = sensors[column.name]
            columns[at] = replace(column, rate=to_number(rate) or None, unit=unit)
    for line in lines[-4:]:
        cells = split(line.lower(), dialect.delimiter)[: len(columns)]
        rates = {at: _HERTZ.fullmatch(cell) for at, cell in enumerate(cells) if cell}
        for at, match in rates.items():
            if match and len(cells) >= dialect.needed and all(rates.values()):
                columns[at] = replace(columns[at], rate=_hertz(match))
    return columns


def counts_samples(lines: Sequence[str], dialect: Dialect) -> bool:
    """Whether the first row holds each channel's length, as BIOPAC writes under its header."""
    above = "\n".join(lines[: dialect.start])
    biopac = "sec/sample" in above and re.search(r"\bCH\d+\W*$", above)
    cells = filter(None, split(lines[dialect.start], dialect.delimiter))
    return bool(biopac) and all(cell.isdigit() and int(cell[:9]) > 1 for cell in cells)
