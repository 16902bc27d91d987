"""A study's rows as tables of text, for the terminal and for the report."""

from collections.abc import Mapping, Sequence
from typing import Any

from myowrist.study.catalogue import PAPERS
from myowrist.study.results import DEFAULT, PROFILE, Result, Row, best

MARK = "*"  # on what the device can run
BEST = "<"  # after the best cell of a table in the terminal


def is_angle(result: Result) -> bool:
    return "rmse" in result["rows"][0]


def rows_of(result: Result, protocol: str) -> list[Row]:
    """The paper's rows, in floating point."""
    return [row for row in result["rows"] if row["protocol"] == protocol and not row["integer"]]


def integer_rows(result: Result) -> list[Row]:
    return [row for row in result["rows"] if row["integer"]]


def features_of(row: Row) -> str:
    return f"{row['features']}, {row['window']}" if "window" in row else row["features"]


def name_of(row: Row) -> str:
    if row["model"] == DEFAULT:
        return "the default model"
    if row["integer"] and row["features"].startswith(PROFILE):
        return f"the {row['features']}"
    features = row["features"] if row["integer"] else features_of(row)
    return f"{row['model'].removesuffix('-integer')} on {features}"


def number(value: float | None, decimals: int = 1, scale: float = 1) -> str:
    return "" if value is None else f"{round(scale * value, decimals) + 0:.{decimals}f}"


def figure(row: Mapping[str, Any], key: str) -> Any:
    """By a key that is only known at run time."""
    return row.get(key)


def percent(value: float | None) -> str:
    return number(value, 1, 100)


def score(row: Row) -> str:
    if "rmse" in row:
        return f"{row['rmse']:.1f}°, r {number(row['pearson'], 2) or 'unknown'}"
    return percent(row["accuracy"])


def with_unit(row: Row) -> str:
    return score(row) + " %" * ("rmse" not in row)


def in_words(row: Row) -> str:
    return f"{name_of(row)}: {with_unit(row)} ({row['protocol']})"


def printed(row: Row) -> str:
    """The paper's figure, or ""."""
    return number(row["paper"], 2, 1 if "rmse" in row else 100)


def pivot(rows: Sequence[Row]) -> tuple[list[str], dict[str, list[Row | None]]]:
    """A header, and the rows with features down and models across."""
    models = list(dict.fromkeys(row["model"] for row in rows))
    lines: dict[str, list[Row | None]] = {}
    for row in rows:
        lines.setdefault(features_of(row), [None] * len(models))[models.index(row["model"])] = row
    return ["features, window" if "window" in rows[0] else "features", *models], lines


def integer_pivot(result: Result) -> tuple[list[str], dict[str, list[Row | None]]]:
    """A table of the integer rows, with models down and protocols across."""
    rows = integer_rows(result)
    protocols = [name for name in result["protocols"] if any(r["protocol"] == name for r in rows)]
    lines: dict[str, list[Row | None]] = {}
    for row in rows:
        name = f"{name_of(row).removeprefix('the ')}, {row['window_ms']:.0f} ms"
        lines.setdefault(name, [None] * len(protocols))[protocols.index(row["protocol"])] = row
    return ["model, window", *protocols], lines


def verdict(result: Result, protocol: str) -> str:
    """The best of the paper's rows, beside the baseline."""
    top = best(rows_of(result, protocol))
    words = f"Best: {name_of(top)}, {with_unit(top)}."
    for row in integer_rows(result):
        if (row["model"], row["protocol"]) == (DEFAULT, protocol):
            words += f" Baseline: the default model, {with_unit(row)}"
            if PAPERS[result["study"]].whole_trials:
                words += f" of windows and {percent(row['trial_accuracy'])} % of whole trials"
            words += "."
    return words


def recommendation(result: Result) -> str:
    """In words, or "" where no model for a device could be trained."""
    at, baseline = result["train"]["row"], result["train"]["baseline"]
    if at is None:
        return ""
    words = f"Recommended is {in_words(result['rows'][at])}."
    if baseline not in (None, at):
        words += f" The default model has {with_unit(result['rows'][baseline or 0])}."
    return words


def legend(result: Result, rows: Sequence[Row]) -> str:
    words = ["RMSE and Pearson's r." if is_angle(result) else "Accuracy in percent."]
    if any(row["paper"] is not None for row in rows):
        other = f"other data ({PAPERS[result['study']].data})"
        source = "the same recordings" if result["paper_data"] == "same" else other
        words.append(f"The paper's figure, in brackets, is from {source}.")
    if any(row["device"] and not row["integer"] for row in rows):
        words.append(f"{MARK} marks features and models that a device has.")
    return " ".join(words)


def described(result: Result) -> str:
    data = result["data"]
    counts = [
        (data["people"], "person", "people"),
        (data["trials"], "trial", "trials"),
        (len(data["channels"]), "channel", "channels"),
        (len(data["classes"]), "class", "classes"),
    ]
    words = (f"{count} {one if count == 1 else many}" for count, one, many in counts if count)
    return f"{data['path']}: {', '.join(words)}"


def _text_table(
    header: list[str], lines: Mapping[str, Sequence[Row | None]], marked: Row | None
) -> list[str]:
    def cell(row: Row | None) -> str:
        if row is None:
            return ""
        text = score(row) + MARK * (row["device"] and not row["integer"])
        return text + f" ({printed(row)})" * bool(printed(row)) + f" {BEST}" * (row is marked)

    body = [[name, *map(cell, rows)] for name, rows in lines.items()]
    widths = [max(map(len, column)) for column in zip(header, *body, strict=True)]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in (header, *body)]


def summary(result: Result) -> str:
    """What `myowrist study` prints without --json."""
    key = f"{legend(result, result['rows'])} {BEST} marks the best."
    lines = [result["paper"], described(result), key]
    for protocol, text in result["protocols"].items():
        if rows := rows_of(result, protocol):
            lines += ["", f"{protocol}: {text}", *_text_table(*pivot(rows), best(rows))]
            lines.append(verdict(result, protocol))
    lines += ["", *result["notes"], ""]
    train = result["train"]
    if integer_rows(result):
        chosen = None if train["row"] is None else result["rows"][train["row"]]
        lines.append(
            "For a device: built by myowrist train, and scored on each window in integers."
        )
        lines += [*_text_table(*integer_pivot(result), chosen), ""]
    lines += filter(None, [recommendation(result), train["note"]])
    return "\n".join(lines + [f"  {train['command']}"] * bool(train["command"]))
