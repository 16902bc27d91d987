"""Writes the running sums and the features of one model as C of its own.

mw_specialised.h says how that C stands to the portable core, whose bits it gives.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from myowrist.export.sources import Files, render
from myowrist.export.specialise import formulas
from myowrist.export.specialise.loops import Adder, plan_loops
from myowrist.pipeline.features import Feature
from myowrist.pipeline.packing import Packing, Source
from myowrist.pipeline.spec import Pipeline

T = TypeVar("T")

WRITTEN = ("mw_terms.c", "mw_sums.c", "mw_features.c")
WRITTEN_HEADERS = ("mw_model_totals.h", "mw_terms_m0.h", "mw_terms_m4.h")


class Row(NamedTuple):
    """A source, as the C lists it."""

    lag: int
    adder: int
    first_word: int
    values: list[int]


class Extractor(NamedTuple):
    more: str  # parameters
    lines: list[str]


def specialised_files(pipeline: Pipeline, packing: Packing, lane_step: int) -> Files:
    sources = packing.sources
    adders, rows = _adding(sources, lane_step)
    channels = sorted(source.channel for source in sources)
    extractors, extract_calls = _extracting(sources, pipeline)
    values = {
        "packing": packing,
        "paired": any(source.paired for source in sources),
        "sources": rows,
        "alike": len(adders) == 1 and channels == list(range(pipeline.channels)),
        "firsts": [bisect_left(channels, n) for n in range(pipeline.channels + 1)],
        "adders": adders,
        "assembly": _assembly,
        "extractors": extractors,
        "extract_calls": extract_calls,
        "smoothed": _smoothed(pipeline.features),
        "level_lines": _levels(packing),
    }
    return {name: render(name, **values) for name in WRITTEN + WRITTEN_HEADERS}


def _number(functions: list[T], function: T) -> int:
    """Sources that need the same code share one function."""
    if function not in functions:
        functions.append(function)
    return functions.index(function)


def _adding(sources: Sequence[Source], lane_step: int) -> tuple[list[Adder], list[Row]]:
    adders, rows = list[Adder](), []
    for source in sorted(sources, key=lambda source: source.channel):
        adder, values = plan_loops(source, lane_step)
        lag = max(s.lag for s in source.totals)
        rows.append(Row(lag, _number(adders, adder), source.first_word, values))
    return adders, rows


def _assembly(text: str) -> str:
    """Lines of assembly as one C statement."""
    lines = filter(None, [".syntax unified", *text.splitlines()])
    return "    __asm__(" + "\n            ".join(f'"{line}\\n"' for line in lines) + ");"


def _extracting(sources: Sequence[Source], pipeline: Pipeline) -> tuple[list[Extractor], list[str]]:
    plain = {at: feature for at, feature in enumerate(pipeline.features) if not feature.smoothing}
    shared = {s for f in plain.values() if f.other is not None for s in f.sums()[1:]}
    extractors, calls = list[Extractor](), []
    for source in sources:
        own = {at: f for at, f in plain.items() if f.sums()[0] in source.totals}
        first = min(own, default=0)
        placed = {at - first: feature for at, feature in own.items()}
        if not (lines := formulas.features_of(source, placed, shared, pipeline.window)):
            continue
        more = {}
        if source.paired:
            more = {"const int16_t *powers": source.channel, "const int16_t *others": source.other}
        elif shared & set(source.totals):
            more = {"int16_t *powers": source.channel}
        lines += [] if own else ["(void)features;"]
        number = _number(extractors, Extractor("".join(f", {name}" for name in more), lines))
        powers = "".join(f", powers[{channel}]" for channel in more.values())
        calls.append(f"extract_{number}(chain, {source.first_word}, features + {first}{powers});")
    # Channels that are all alike take a loop.
    words, count = sources[0].words, len(plain) // len(sources)
    if calls == [
        f"extract_0(chain, {n * words}, features + {n * count});" for n in range(len(calls))
    ]:
        call = f"extract_0(chain, n * {words}, features + n * {count});"
        calls = [f"for (int n = 0; n < {len(calls)}; n++) {call}"]
    return extractors, calls


def _smoothed(features: Sequence[Feature]) -> list[tuple[int, int, int]]:
    """Each one's place, that of its plain feature, and its rate."""
    return [
        (at, features.index(replace(feature, smoothing=0)), feature.smoothing)
        for at, feature in enumerate(features)
        if feature.smoothing
    ]


def _levels(packing: Packing) -> list[str]:
    """Steps from each channel's totals to the next's, in a loop if they are all alike."""
    singles = packing.sources[: len(packing.levels)]
    lines = [
        f"sum += {formulas.window_sum(source, s)}, total += {source.words}, copy += {source.words};"
        for source, s in zip(singles, packing.levels, strict=True)
    ]
    alike = len(set(lines)) == 1
    return [f"for (int n = 0; n < {len(lines)}; n++) {lines[0]}"] if alike else lines
