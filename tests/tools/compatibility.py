"""Say how a description of today's interface breaks that of a release. Additions break nothing."""

import ast
import operator
from itertools import zip_longest

import pytest


def breaks(old, new):
    found = [f"{key} is gone" for key in old if key not in new]
    for key in filter(new.__contains__, old):
        for aspect, was in old[key].items():
            now = new[key].get(aspect)
            if aspect not in new[key] or not _KEEPS.get(aspect, operator.eq)(was, now):
                found.append(f"{key}: {aspect} was {was}, and is {now}")
    return found


def new_demands(old, new):
    """Name the new parameters of old algorithms that a saved model or script would have to set."""
    return [
        f"{key} is new, and needs a value"
        for key, one in new.items()
        if key not in old and " < " in key and key.split(" < ")[0] in old
        if not one.get("optional")  # the modeller rejects a step without it, default or not
    ]


def _starts(old, new):
    return new[: len(old)] == old


def _includes(old, new):
    return set(old) <= set(new)


def _is_the_same_result(old, new):
    """A list holds the texts in a field, such as the names of models, which may become more."""
    return _includes(old, new) if isinstance(old, list) else new == pytest.approx(old)


def _takes_the_same_calls(old, new):
    (old_order, old_defaults), (new_order, new_defaults) = _arguments(old), _arguments(new)
    return (
        _starts(old_order, new_order)
        and _includes(old_defaults, new_defaults)
        and all(was in (None, new_defaults[name]) for name, was in old_defaults.items())
        and all(now is not None or name in old_defaults for name, now in new_defaults.items())
        # A new positional argument would take the first of the values that *args used to get.
        and ("*" not in old_defaults or old_order == new_order)
    )


def _arguments(signature):
    """Return the positional names in order, and each argument's default as text, or None."""
    found = ast.parse(f"def _{signature}: pass").body[0].args
    positional = found.posonlyargs + found.args
    pairs = [
        *zip_longest(reversed(positional), reversed(found.defaults)),
        *zip(found.kwonlyargs, found.kw_defaults),
    ]
    defaults = {one.arg: default and ast.unparse(default) for one, default in pairs}
    defaults.update({stars: "" for stars, one in (("*", found.vararg), ("**", found.kwarg)) if one})
    return [one.arg for one in positional], defaults


_KEEPS = {
    "options": _starts,
    "fields": _starts,
    "bands": _starts,
    "columns": _includes,
    "bases": _includes,
    "takes": _includes,
    "limits": lambda old, new: new[0] <= old[0] and old[1] <= new[1],
    "signature": _takes_the_same_calls,
    "value": _is_the_same_result,
}
