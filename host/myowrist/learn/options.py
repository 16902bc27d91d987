"""Lets a profile's settings be given by name, beside the arguments that select recordings."""

from collections.abc import Mapping
from typing import Any, cast

from myowrist.errors import require
from myowrist.pipeline.profile import Profile
from myowrist.recordings import Selection

# `rate` by name is the recordings' own rate. The model's stays in `settings`.
NAMED = frozenset(Profile.__struct_fields__) - {"rate", "version"}


def split_options(
    settings: Mapping[str, Any] | None, options: Mapping[str, Any]
) -> tuple[dict[str, Any], Selection]:
    """The settings, with those among the `options` laid over them; and the selection."""
    require(
        isinstance(settings, Mapping | None),
        f'`settings` is a {type(settings).__name__}; give a dict, as in {{"window": "200ms"}}',
    )
    named = {key: value for key, value in options.items() if key in NAMED and value is not None}
    selection = {key: value for key, value in options.items() if key not in NAMED}
    return {**(settings or {}), **named}, cast(Selection, selection)
