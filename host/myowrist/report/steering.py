"""How the wrist would move: the gate's rule, its figures, and decisions against time."""

from collections.abc import Sequence

from myowrist import contract as c
from myowrist.learn.model import Model
from myowrist.learn.results.pictures import draw_timeline, label_rows, legend_keys
from myowrist.learn.score.evaluate import Evidence
from myowrist.learn.score.record import Steering
from myowrist.learn.score.timeline import Roles, Timeline
from myowrist.learn.score.wording import steering_rows
from myowrist.plotting import shorten
from myowrist.report.page import Page
from myowrist.report.wording import counted

MOST_PANELS, MOST_SECONDS, MOST_JOINED = 5, 40, 12


def add_steering(page: Page, model: Model, steering: Steering, evidence: Evidence) -> None:
    page.heading("Steering")
    page.paragraph(_rule(model))
    page.table((), [(name, text.replace("%", " %")) for name, text in steering_rows(steering)])
    changing = [line for line in evidence.timelines if len({x.label for x in line.cues}) > 1]
    if evidence.joined:
        how = "The steady end of one trial of each label is joined to rest, so the edges are exact."
        _add_timelines(page, Roles.of(model), [_firsts(evidence.joined)[:MOST_JOINED]], how, True)
    elif changing:
        how = "Each label is drawn from the muscle's onset, where the scoring starts."
        # After training, each fold has scored other parts of a recording.
        firsts = _firsts(changing)[:MOST_PANELS]
        panels = [[x for x in changing if x.seen.file == first.seen.file] for first in firsts]
        _add_timelines(page, Roles.of(model), panels, how, False)


def _rule(model: Model) -> str:
    gate = model.pipeline.gate
    text = "The scores above judge each window alone. These come from the whole controller. "
    if model.pipeline.phases:
        text += (
            "It follows each movement through onset, hold and release, and keeps still for a "
            "signal that is weak, or unlike all of them."
        )
    else:
        text += (
            f"A movement starts once it has won {counted(gate.dwell, 'window')}"
            f"{' in a row' * (gate.dwell > 1)} with a confidence of at least "
            f"{gate.enter / c.ONE_SHARE:g}, and lasts while its confidence is at least "
            f"{gate.hold / c.ONE_SHARE:g}."
        )
    if model.pipeline.rejection:
        text += " The signal must also resemble that movement as training saw it."
    if gate.votes > 1:
        text += f" It must also hold a majority of the last {gate.votes} windows."
    for label in filter(None, (model.rest, *model.ignored)):
        text += f" The class “{label}” moves nothing."
    return text


def _firsts(lines: Sequence[Timeline]) -> list[Timeline]:
    """The first recording of each mix of labels."""
    firsts: dict[frozenset[str], Timeline] = {}
    for line in lines:
        firsts.setdefault(frozenset(cue.label for cue in line.cues), line)
    return list(firsts.values())


def _add_timelines(
    page: Page, roles: Roles, panels: list[list[Timeline]], how: str, in_turn: bool
) -> None:
    """A panel's timelines follow one another `in_turn`, or else are parts of one recording."""
    rows = label_rows([line for panel in panels for line in panel], roles)
    with page.figure(
        "Decisions against time",
        height=0.6 + len(panels) * (0.6 + 0.2 * len(rows)),
        caption=f"Decisions against time. {how} Where no bar is drawn, the wrist keeps still.",
    ) as figure:
        column = figure.subplots(len(panels), squeeze=False)[:, 0]
        for axes, panel in zip(column, panels, strict=True):
            end = 0.0
            for line in panel:
                start = end if in_turn else 0
                end = start + draw_timeline(axes, line, roles, rows, start)
            if not in_turn:
                axes.set(xlim=(0, min(end, MOST_SECONDS)), title=shorten(line.seen.file, 70))
        column[-1].set_xlabel("Seconds")
        figure.legend(handles=legend_keys(), loc="outside upper center", ncols=5)
