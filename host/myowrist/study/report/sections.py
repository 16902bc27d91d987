"""The part of the report that is each study's own."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, TypeVar

from myowrist.plotting import BLUE
from myowrist.report.page import Page
from myowrist.study.report import tables as t
from myowrist.study.results import Result, Row, best

ALPHA = 0.05
_Row = TypeVar("_Row", bound=Mapping[str, Any])


def _having(rows: Sequence[_Row], **wanted: Any) -> list[_Row]:
    return [row for row in rows if wanted.items() <= row.items()]


def _distinct(rows: Sequence[Mapping[str, Any]], key: str) -> list[Any]:
    return list(dict.fromkeys(row[key] for row in rows))


def _first_rows(result: Result) -> list[Row]:
    return t.rows_of(result, next(iter(result["protocols"])))


def _p(value: float | None) -> str:
    return "" if value is None else f"{value:.2g}"


def _wrist_tree(page: Page, result: Result) -> None:
    page.heading("The grid over depth and trees")
    rows = [row for row in _first_rows(result) if row["model"] != "tree"]
    top = best(_having(rows, model="forest"))
    grid = _having(result["tables"]["grid"], features=top["features"], window=top["window"])
    caption = (
        f"On the training trials alone, for {t.features_of(top)}. The lowest row is a lone tree."
    )
    with page.figure("Validation accuracy", height=3, caption=caption) as figure:
        axes, sizes, depths = figure.subplots(), _distinct(grid, "trees"), _distinct(grid, "depth")
        values = [[100 * c["validation_accuracy"] for c in _having(grid, trees=n)] for n in sizes]
        figure.colorbar(axes.imshow(values, aspect="auto", origin="lower"), label="accuracy, %")
        axes.set_xticks(range(len(depths)), depths)
        axes.set_yticks(range(len(sizes)), sizes)
        axes.set(xlabel="depth", ylabel="trees")
    with page.folded("What the tuning chose"):
        page.table(
            ("Features, window", "Model", "Chosen depth", "Trees", "Training, %", "Test, %"),
            (
                [t.features_of(r), r["model"], r["depth"], r["trees"]]
                + [t.percent(t.figure(r, key)) for key in ("training_accuracy", "accuracy")]
                for r in rows
            ),
            marked=rows.index(best(rows)),
        )


def _wrist_positions(page: Page, result: Result) -> None:
    page.heading("The size of the network")
    rows = _having(_first_rows(result), model="mlp")
    keys = {"whislo": "least", "q1": "lower_quartile", "med": "median", "q3": "upper_quartile"}
    keys["whishi"] = "most"
    caption = "Test accuracy over all folds and starts."
    with page.figure("Accuracy by neurons", height=4.6, caption=caption) as figure:
        grid = figure.subplots(2, 4, sharey=True)
        for axes, row in zip(grid.flat, rows, strict=False):
            sizes = _having(result["tables"]["neurons"], features=row["features"])
            boxes = [
                {
                    "label": size["neurons"],
                    **{k: 100 * t.figure(size, name) for k, name in keys.items()},
                }
                for size in _having(sizes, protocol=row["protocol"])
            ]
            axes.bxp(boxes, showfliers=False, medianprops={"color": BLUE, "linewidth": 2})
            axes.set_title(row["features"])
        grid.flat[-1].set_axis_off()
        figure.supxlabel("neurons", size=9)
        figure.supylabel("accuracy, %", size=9)
    page.paragraph(
        "Our figure picks the size and the start on validation groups. The paper prints each "
        "fold's best test result, which flatters; the last column does the same."
    )
    page.table(
        ("Features", "Chosen neurons", "Accuracy, %", "Picked on the test folds, %"),
        (
            (r["features"], r["neurons"], t.percent(r["accuracy"]), t.percent(r["best_on_test"]))
            for r in rows
        ),
        marked=rows.index(best(rows)),
    )


def _angle_features(page: Page, result: Result) -> None:
    protocol, tests = next(iter(result["protocols"])), result["tables"]["anova"]
    own = _having(result["tables"]["recordings"], protocol=protocol, model="muscle")
    page.heading("Differences between groups")
    if names := _distinct(own, "features"):
        caption = f"One muscle, over the recordings ({protocol})."
        with page.figure("Figures by feature", height=2.8, caption=caption) as figure:
            titles = {"pearson": "Pearson's r", "rmse": "RMSE, degrees"}
            for axes, (key, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
                axes.boxplot(
                    [[t.figure(row, key) for row in _having(own, features=n)] for n in names]
                )
                axes.set_xticks(range(1, len(names) + 1), names, rotation=40)
                axes.set_title(title)
    page.paragraph(
        f"One-way ANOVA's p for one muscle ({protocol}). Between features it is over recordings; "
        "otherwise over strokes, which are not independent, so take it lightly. Speeds are the "
        "thirds of the strokes by duration, and phases are flexion and extension."
    )
    tests = _having(tests, protocol=protocol, model="muscle")
    for row in _having(tests, between="features"):
        page.paragraph(
            f"Between features, {row['figure']}: F = {row['f']:.3g}, p = {_p(row['p'])}."
        )
        tests.remove(row)
    p = {(r["features"], r["between"], r["figure"]): _p(r["p"]) for r in tests}
    columns = list(dict.fromkeys(key[1:] for key in p))
    with page.folded("p for each feature"):
        page.table(
            ["Feature", *(f"{between}: {figure}" for between, figure in columns)],
            (
                [n, *(p.get((n, *column), "") for column in columns)]
                for n in _distinct(tests, "features")
            ),
        )


def _wavelets(page: Page, result: Result) -> None:
    page.heading("Cost")
    page.paragraph(
        "Values and multiplications are for each input sample. Extraction is processor time for "
        "one second of one channel; the models' is for one grid search. The accuracies are means "
        "of the three models, and the paper's is from other data."
    )
    titles = {"values_per_sample": ("Values", 3, 1), "multiplications_per_sample": ("Mult.", 1, 1)}
    titles |= {"extraction_us": ("Extraction, µs", 0, 1), "svm_ms": ("SVM, ms", 0, 1)}
    titles |= {"mlp_ms": ("MLP, ms", 0, 1), "forest_ms": ("Forest, ms", 0, 1)}
    titles |= {"accuracy": ("Acc., %", 1, 100), "paper": ("Paper", 1, 100)}
    costs = result["tables"]["cost"]
    top = max(costs, key=lambda row: row["accuracy"])
    page.paragraph(
        f"The most accurate band is {top['features']}, with {t.percent(top['accuracy'])} % for "
        f"{top['multiplications_per_sample']:.1f} multiplications a sample."
    )
    with page.folded("Every band"):
        page.table(
            ["Band", "Hz", *(title for title, *_ in titles.values())],
            (
                [row["features"], f"{row['low_hz']:.4g}-{row['high_hz']:.4g}"]
                + [t.number(t.figure(row, key), *how) for key, (_, *how) in titles.items()]
                for row in costs
            ),
            marked=costs.index(top),
        )
    page.heading("t-tests")
    tests = result["tables"]["ttests"]
    small = [row for row in tests if row["p"] is not None and row["p"] < ALPHA]
    page.paragraph(
        f"Paired over people, or over one person's folds. Of {len(tests)} tests, {len(small)} have "
        f"p below {ALPHA}, and {sum(row['p_holm'] < ALPHA for row in small)} after Holm's "
        "correction. Below are those between the transforms, and the twenty smallest others."
    )
    main = _having(tests, comparison="transforms")
    others = sorted((row for row in small if row not in main), key=lambda row: row["p"] or 0)[:20]
    with page.folded("The tests"):
        page.table(
            ("Features", "Model", "Against", "Difference, points", "t", "p", "Holm's p"),
            (
                [
                    r["features"],
                    r["model"],
                    r["against"],
                    t.percent(r["difference"]),
                    t.number(r["t"]),
                ]
                + [_p(t.figure(r, key)) for key in ("p", "p_holm")]
                for r in main + others
            ),
        )


def _burg(page: Page, result: Result) -> None:
    page.heading("Selected features")
    page.paragraph("How many features each method keeps, and those that half the folds agree on.")
    for protocol in result["protocols"]:
        lines = []
        for row in _having(t.rows_of(result, protocol), model="knn1"):
            chosen = _having(
                result["tables"]["selected"], features=row["features"], protocol=protocol
            )
            if chosen or row["features"] == "pca":
                usual = ", ".join(c["column"] for c in chosen if c["share_of_folds"] >= 0.5)
                lines.append((row["features"], row["columns"], usual))
        with page.folded(protocol):
            page.table(("Method", "Count", "Features"), lines)
    if misjoined := result["tables"].get("misjoined"):
        page.heading("Why the paper's combined sets score higher")
        page.paragraph(
            "A likely cause: its reflection coefficients were joined to the other features with "
            "the people in another order, so that each row describes two trials of one grasp. "
            "Here that is done on purpose, with the people rotated by each number of places."
        )
        scores = []
        for model, name in product(_distinct(misjoined, "model"), _distinct(misjoined, "features")):
            [right] = _having(_first_rows(result), features=name, model=model)
            own = [row["accuracy"] for row in _having(misjoined, features=name, model=model)]
            span = f"{t.percent(min(own))} to {t.percent(max(own))}"
            scores.append((t.name_of(right), t.score(right), span, t.printed(right)))
        page.table(("Pooled accuracy, %", "Joined rightly", "Misjoined", "Paper"), scores)


SECTIONS = {
    "wrist-tree": _wrist_tree,
    "wrist-positions": _wrist_positions,
    "angle-features": _angle_features,
    "wavelets": _wavelets,
    "burg": _burg,
}
