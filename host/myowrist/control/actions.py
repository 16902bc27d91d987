"""Which class is rest, and what each class does to each servo."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from myowrist.control.control_file import NO_FILE, Action, Control
from myowrist.control.rest import OPPOSITES, named_rest, quietest, warn_of_unnamed_rest
from myowrist.control.trained import Trained
from myowrist.errors import require, warn
from myowrist.files import shown
from myowrist.recordings import label_key

WAYS: tuple[Action, Action] = ("up", "down")
_PHRASES = {"up": "up (a longer pulse)", "down": "down (a shorter pulse)", "home": "to its home"}


@dataclass(frozen=True)
class ServoActions:
    """Print it for a table. `axes` has, for each servo, every class's action."""

    rest: str | None
    axes: tuple[dict[str, Action], ...]
    rest_is_guessed: bool = False  # no label named it, so it is the quietest class
    angles: tuple[float, float] | None = None  # an angle model's, at the ends of the travel

    @property
    def moves(self) -> bool:
        """Whether anything would move a servo."""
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
        names = ("servo 1", "servo 2") if len(self.axes) > 1 else ("the servo",)
        moves = [
            f"{name} {_PHRASES[axis[label]]}"
            for name, axis in zip(names, self.axes, strict=True)
            if axis[label] != "stay"
        ]
        return f"moves {' and '.join(moves) or 'nothing'}"


def actions_for(model: Trained, control: Control) -> ServoActions:
    if not model.classes:
        if control.second and control is not NO_FILE:
            warn("an angle model drives one servo, so the control file's `second` is not used")
        return ServoActions(None, ({},), angles=control.angles or model.training.angles)
    rest, certain = _rest(model)
    still = {rest, *model.ignored}
    defaults = _defaults([x for x in model.classes if x not in still], certain, len(control.axes))
    axes: list[dict[str, Action]] = [
        {label: chosen.get(label, "stay") for label in model.classes}
        for chosen in _chosen(model, control, defaults)
    ]
    if len(axes) > 1 and not _moves(axes[1]):
        axes.pop()
        if control is not NO_FILE:
            warn("no class moves the second servo; give it actions under [second.actions]")
    actions = ServoActions(rest, tuple(axes), rest is not None and not certain)
    _caution(actions)
    return actions


def _rest(model: Trained) -> tuple[str | None, bool]:
    """The rest class, and whether a label or the user named it."""
    if model.rest is not None:
        named = model.training.profile.rest is not None or named_rest(model.classes) is not None
        return model.rest, named
    number = quietest(model.classes, model.pipeline.efforts)
    return None if number is None else model.classes[number], False


def _defaults(
    movements: Sequence[str], rest_is_certain: bool, axes: int
) -> list[dict[str, Action]]:
    """Each pair that the labels name takes the next axis.

    Failing that, the first two movements take the first. But only if rest is certain: otherwise
    one of them might be a relaxed arm.
    """
    found = [
        [next((x for x in movements if part in label_key(x)), None) for part in pair]
        for pair in OPPOSITES
    ]
    pairs = [pair for pair in found if any(pair)]
    if rest_is_certain and not any(found[0]) and (axes == 1 or not pairs):
        pairs = [list(movements[:2])]
    return [
        {label: way for label, way in zip(pair, WAYS, strict=False) if label is not None}
        for pair in pairs
    ]


def _chosen(
    model: Trained, control: Control, defaults: Sequence[dict[str, Action]]
) -> list[dict[str, Action]]:
    """For each axis, the control file's actions, or else the defaults that it leaves free."""
    given = [None if x.actions is None else _spelled(model, x.actions) for x in control.axes]
    taken = {label for each in given for label, way in (each or {}).items() if way != "stay"}
    free = [{label: way for label, way in x.items() if label not in taken} for x in defaults]
    free += [{}] * len(given)
    return [free[axis] if each is None else each for axis, each in enumerate(given)]


def _spelled(model: Trained, actions: Mapping[str, Action]) -> dict[str, Action]:
    """With the labels as the model spells them."""
    labels = {label_key(label): label for label in model.classes}
    for name in actions:
        require(
            label_key(name) in labels,
            f"`actions` names {name!r}, but the classes are {', '.join(model.classes)}",
        )
    return {labels[label_key(name)]: action for name, action in actions.items()}


def _caution(actions: ServoActions) -> None:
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


def _moves(axis: Mapping[str, Action]) -> bool:
    return any(action != "stay" for action in axis.values())
