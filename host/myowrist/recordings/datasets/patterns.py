"""Class names that are more likely trials or people, and a `--pattern` that suits a folder."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from pathlib import PurePosixPath

from myowrist.recordings.layout.names import LABEL_NAMES, words_of

_WORDS = {
    "subject": "subject subj sub s participant person user patient p volunteer male female",
    "session": "session sess ses day d visit",
    "trial": "trial t repetition rep r run take recording rec cycle round attempt",
    "label": " ".join([*LABEL_NAMES, "c g m l cls mov move gest"]),
}
_FIELDS = {word: field for field, words in _WORDS.items() for word in words.split()}
_SPLITS = {"train", "training", "test", "testing", "val", "valid", "validation", "evaluation"}
_ORDINALS = {"one", "two", "three", "four", "first", "second", "third", "fourth", "fifth"}
_MOVEMENT = re.compile(
    r"rest(ing)?|relax\w*|idle|neutral|fist|open|closed?|flex\w*|exten\w*|pronat\w*|supinat\w*|"
    r"radial|ulnar|grip|grasp|pinch|point|spread|wave|thumbs?|rock|scissors"
)
_NUMBERED = re.compile(r"(.*?)[ _-]*\(?(\d+)\)?")
_TOKEN = re.compile(r"\d+|[^\W\d_]+|[\W_]+")
_PLURALS = {"subject": "people", "session": "sessions", "trial": "trials", "split": "splits"}


def _field_after(text: str) -> str:
    """What a number means that follows this text; "" where nothing says."""
    return _FIELDS.get("".join(words_of(text)[-1:]), "")


def names_movements(labels: Iterable[str]) -> bool:
    return any(_MOVEMENT.fullmatch(word) for label in labels for word in words_of(label))


def counts_takes(name: str) -> bool:
    """Whether a name such as `trial_2`, `day1` or `second` tells a repetition, not a person."""
    first = "".join(words_of(name)[:1])
    return first in _ORDINALS or (len(first) > 1 and _FIELDS.get(first) in ("trial", "session"))


def suspicion(labels: Collection[str]) -> str:
    """What is odd about these class names, to follow "the classes ..."; "" if nothing is."""
    if len(labels) < 2:
        return ""
    stems = [found[1] if (found := _NUMBERED.fullmatch(label)) else label for label in labels]
    fields = {_FIELDS.get(s.lower(), "") * (s != x) for s, x in zip(stems, labels, strict=True)}
    if {stem.lower() for stem in stems} <= _SPLITS:
        fields = {"split"}
    elif all(re.fullmatch(r"20\d\d-?[01]\d-?[0-3]\d", label) for label in labels):
        fields = {"session"}
    if len(fields) == 1 and (plural := _PLURALS.get(min(fields))):
        return f"look like {plural}, not movements"
    shared = [stem for stem, count in Counter(stems).items() if stem and count > 1]
    two_numbers = len({re.sub(r"\d+", "", stem) for stem in shared}) < len(shared)
    if two_numbers or any(_field_after(stem) != "label" for stem in shared):
        return "differ only by a number, as trials do"
    return ""


def _word_fields(names: Collection[str]) -> list[str]:
    """Words that differ between files. A person's name beside each movement's is split off."""
    if {*names} <= _SPLITS:
        return ["{split}"]
    if all(name in _ORDINALS for name in names):
        return ["{trial}"]
    if not names_movements(names):
        return ["{word}"]
    for mark in "_- ":
        for cut, step in (str.partition, 1), (str.rpartition, -1):
            people, _, moves = map(set, zip(*(cut(x, mark)[::step] for x in names), strict=True))
            crossed = 1 < len(people) < len(names) == len(people) * len(moves)
            if crossed and "" not in moves and not names_movements(people):
                return [*_word_fields(people), mark, "{label}"][::step]
    return ["{label}"]


def _template(names: Collection[str]) -> list[str]:
    """One part of the paths as text and fields. {word} and {number} are of no known meaning."""
    rows = [_TOKEN.findall(name) for name in names]
    sides: tuple[list[str], list[str]] = [], []
    for side, end in zip(reversed(sides), (-1, 0), strict=True):
        while all(rows):
            tokens = {row[end] for row in rows}
            if len(tokens) > 1 and not all(map(str.isdigit, tokens)):
                break
            fixed = len(tokens) == 1
            side.append(re.sub("[{}]", "*", min(tokens)) if fixed else "{number}")
            for row in rows:
                row.pop(end)
    middles = {"".join(row).lower() for row in rows}
    middle = [] if middles == {""} else _word_fields(middles)
    pieces = sides[0] + middle + sides[1][::-1]
    for at, piece in enumerate(pieces):
        before = "".join(pieces[:at]).rpartition("}")[2]
        # In `gesture_0_1`, either number may be the gesture's.
        either = _field_after(before) == "label" and pieces[at + 2 : at + 3] == ["{number}"]
        if piece == "{number}" and not either and (field := _field_after(before)):
            pieces[at] = f"{{{field}}}"
    return pieces


def guess_patterns(names: Sequence[str], given: str = "", labelled_rows: bool = False) -> list[str]:
    """A pattern for each place in these paths that is likeliest to hold the label.

    Parts of `given` that name other fields are kept. With `labelled_rows`, the files have labels
    of their own and the one pattern names none.
    """
    paths = [PurePosixPath(name) for name in names]
    if len({(len(path.parts), path.suffix) for path in paths}) != 1:
        return []
    levels = zip(*(path.with_suffix("").parts for path in paths), strict=True)
    parts = [_template({*level}) for level in levels]
    parts[-1].append(paths[0].suffix)
    for at, own in enumerate(given.split("/")[: len(parts)]):
        fields = re.findall(r"\{[^{}]*\}", own)
        guessed = {piece for part in parts[:at] for piece in part}
        if fields and "{label}" not in fields and not guessed & {*fields}:
            parts[at] = re.split(r"(\{[^{}]*\})", own)
    pieces = [piece for part in parts for piece in ("/", *part)][1:]
    if labelled_rows:
        return [_filled(pieces, None)]
    for kind in "{label}", "{word}", "{number}":
        if places := [at for at, piece in enumerate(pieces) if piece == kind]:
            return [_filled(pieces, at) for at in places]
    return []


def _filled(pieces: Sequence[str], label: int | None) -> str:
    """The pattern with the label in this place. Other fields are named once, or skipped."""
    repeats = ["{trial}", "{repetition}", "{take}"]
    spare = {"{number}": repeats, "{word}": ["{subject}"]} if label is not None else {}
    filled = ["*" if piece == "{label}" else piece for piece in pieces]
    if label is not None:
        filled[label] = "{label}"
    for at, piece in reversed(list(enumerate(filled))):
        taken = "{" in piece and piece in filled[:at]
        if piece == "{number}" and filled[at - 1 : at] in (["{word}"], ["{subject}"]):
            filled[at] = ""  # it is part of a person's name, as in anna2
        elif piece in ("{number}", "{word}") or taken:
            names = repeats if piece == "{trial}" else spare.get(piece, [])
            filled[at] = next((name for name in names if name not in filled), "*")
    return "".join(filled)
