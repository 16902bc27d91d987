"""Which class is rest, and what each class does to each output."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from myowrist.control.control_file import NO_FILE, Action, Control
from myowrist.control.pairs import Pair, find_pairs
from myowrist.control.rest import ANYTHING_ELSE, named_rest, quietest, warn_of_unnamed_rest
from myowrist.control.trained import Trained
from myowrist.errors import require, warn
from myowrist.files import shown
from myowrist.recordings import label_key

WAYS: tuple[Action, Action] = ("up", "down")
_NOUNS = {"servo": "servo", "motor": "motor", "lines": "output"}
_PHRASES = {
    "servo": {"up": "up (a longer pulse)", "down": "down (a shorter pulse)", "home": "to its home"},
    "motor": {"up": "up", "down": "down"},
    "lines": {"up": "up (the first line)", "down": "down (the second line)"},
}


@dataclass(frozen=True)
class ServoActions:
    """Print it for a table. `axes` has, for each output, every class's action."""

    rest: str | None
    axes: tuple[dict[str, Action], ...]
    rest_is_guessed: bool = False  # no label named it, so it is the quietest class
    angles: tuple[float, float] | None = None  # an angle model's, at the ends of the travel
    doubts: tuple[tuple[str, ...], ...] = ()  # labels among which the default had to guess
    kinds: tuple[str, ...] = ("servo", "servo")  # of each axis's output

    @property
    def moves(self) -> bool:
        """Whether anything would move an output."""
        return bool(self.angles) or any(map(_moves, self.axes))

    def __str__(self) -> str:
        if self.angles:
            first, last = self.angles
            return f"Servo     follows the angle, from {first:g} to {last:g} degrees"
        rest = "no class" if self.rest is None else shown(self.rest)
        lines = [f"Rest      {rest}" + ", as it is clearly the quietest" * self.rest_is_guessed]
        width = max((len(shown(label)) for label in self.axes[0]), default=0)
        for number, label in enumerate(self.axes[0]):
            title = "" if number else "Actions"
            lines.append(f"{title:10}{shown(label):{width}}  {self._effect(label)}")
        return "\n".join(lines)

    def _effect(self, label: str) -> str:
        moves = [
            f"{_name(self, number)} {_PHRASES[self.kinds[number]][axis[label]]}"
            for number, axis in enumerate(self.axes)
            if axis[label] != "stay"
        ]
        return f"moves {' and '.join(moves) or 'nothing'}"


def plain_actions(model: Trained, control: Control) -> ServoActions:
    """What each class does. `actions_for` also warns of what the user may not want."""
    if not model.classes:
        return ServoActions(None, ({},), angles=control.angles or model.training.angles)
    rest, certain = _rest(model)
    movements = [x for x in model.classes if x not in (rest, *model.ignored)]
    pairs = _default_pairs(movements, certain, len(control.axes))
    axes: list[dict[str, Action]] = [
        {x: "stay" if x in model.ignored else chosen.get(x, "stay") for x in model.classes}
        for chosen in _chosen(model, control, pairs)
    ]
    if len(axes) > 1 and not _moves(axes[1]):
        axes.pop()
    doubts = (pair.doubt for pair, x in zip(pairs, control.axes, strict=False) if x.actions is None)
    guessed = rest is not None and not certain
    kinds = (control.kind, control.second.kind if control.second else "servo")
    return ServoActions(rest, tuple(axes), guessed, doubts=tuple(filter(None, doubts)), kinds=kinds)


def actions_for(model: Trained, control: Control) -> ServoActions:
    actions = plain_actions(model, control)
    if len(control.axes) > len(actions.axes) and control is not NO_FILE:
        warn(
            "no class moves the second servo; give it actions under [second.actions]"
            if model.classes
            else "an angle model drives one servo, so the control file's `second` is not used"
        )
    if model.classes:
        _warn_of_rest(actions)
        _warn_of_movements(actions)
        for axis in control.axes:
            for label, action in _spelled(model, axis.actions or {}).items():
                if label in model.ignored and action != "stay":
                    warn(f"the model ignores {label!r}, so the control file cannot use it")
    return actions


def _rest(model: Trained) -> tuple[str | None, bool]:
    """The rest class, and whether a label or the user named it."""
    if model.rest is not None:
        named = model.training.profile.rest is not None or named_rest(model.classes) is not None
        return model.rest, named
    number = quietest(model.classes, model.pipeline.efforts)
    return None if number is None else model.classes[number], False


def _default_pairs(movements: Sequence[str], rest_is_certain: bool, axes: int) -> list[Pair]:
    """Each pair that the labels name takes the next axis.

    Failing that, the first two movements take the first. But only if rest is certain: otherwise
    one of them might be a relaxed arm.
    """
    found = find_pairs(movements)
    pairs = [pair for pair in found if pair != Pair()]
    if rest_is_certain and found[0] == Pair() and (axes == 1 or not pairs):
        meant = [x for x in movements if label_key(x) != ANYTHING_ELSE] or movements
        return [Pair(*meant[:2])]  # type: ignore[arg-type]
    return pairs


def _chosen(model: Trained, control: Control, pairs: Sequence[Pair]) -> list[dict[str, Action]]:
    """For each axis, the control file's actions, or else the defaults that it leaves free."""
    given = [None if x.actions is None else _spelled(model, x.actions) for x in control.axes]
    taken = {label for each in given for label, way in (each or {}).items() if way != "stay"}
    free = [
        {x: way for x, way in zip(pair[:2], WAYS, strict=True) if x and x not in taken}
        for pair in (*pairs, *[Pair()] * len(given))
    ]
    return [free[axis] if each is None else each for axis, each in enumerate(given)]


def _spelled(model: Trained, actions: Mapping[str, Action]) -> dict[str, Action]:
    """The same actions, with each label spelt as the model spells it."""
    labels = {label_key(label): label for label in model.classes}
    for name in actions:
        require(
            label_key(name) in labels,
            f"`actions` names {name!r}, but the classes are {', '.join(model.classes)}",
        )
    return {labels[label_key(name)]: action for name, action in actions.items()}


def _warn_of_rest(actions: ServoActions) -> None:
    rest = actions.rest
    if rest is None or actions.rest_is_guessed:
        warn_of_unnamed_rest(rest)
    if rest and actions.rest_is_guessed and any(axis[rest] != "stay" for axis in actions.axes):
        warn(f"the control file gives {rest!r} an action, so a relaxed arm may move the servo")
    if not actions.moves:
        doubtful = rest is None or actions.rest_is_guessed
        warn(
            "no class moves a servo; give classes their [actions] in a control file (--control)"
            + ", or train with --rest, and the first two movements will" * doubtful
        )


def _warn_of_movements(actions: ServoActions) -> None:
    remedy = "give classes their [actions] in a control file (--control)"
    for labels in actions.doubts:
        warn(f"it is unclear which of {', '.join(map(repr, labels))} move the wrist; {remedy}")
    for number, axis in enumerate(actions.axes):
        if (ways := set(axis.values()) - {"stay"}) in ({"up"}, {"down"}):
            name = _name(actions, number)
            warn(f"{name} only ever goes {min(ways)}, and cannot come back; {remedy}")


def _name(actions: ServoActions, axis: int) -> str:
    noun = _NOUNS[actions.kinds[axis]]
    return f"{noun} {axis + 1}" if len(actions.axes) > 1 else f"the {noun}"


def _moves(axis: Mapping[str, Action]) -> bool:
    return any(action != "stay" for action in axis.values())
