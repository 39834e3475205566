"""Make `core` see numpy 1 as it is on Windows, where the default integer has 32 bits."""

import builtins
import sys

import numpy as np

#: These give the default integer, unless they are given wider ones.
_DEFAULTING = (
    *("arange", "array", "asarray", "full", "indices", "where", "select", "repeat", "tile"),
    *("append", "concatenate", "column_stack", "cumsum", "sum", "prod", "triu_indices"),
)


class _Meta(type):
    def __instancecheck__(cls, value):
        return isinstance(value, builtins.int)


class Int(metaclass=_Meta):
    """Python's `int`, which as a dtype has 32 bits."""

    dtype = np.dtype(np.int32)

    def __new__(cls, *values):
        return builtins.int(*values)


def _is_wide(value):
    if isinstance(value, (list, tuple)):
        return any(map(_is_wide, value))
    if isinstance(value, builtins.int):
        return abs(value) >= 2**31
    return value is np.intp or value is np.int64 or getattr(value, "dtype", None) == np.int64


def narrowed(function):
    def call(*values, **options):
        result = function(*values, **options)
        # In these, later values only count or place, and do not decide the type.
        typed = values[:1] if function in (np.repeat, np.tile) else values
        typed = values[1:] if function is np.full else typed
        if getattr(result, "dtype", None) != np.int64 or _is_wide([*typed, *options.values()]):
            return result
        return result.astype(np.int32)

    return call


class Numpy:
    def __getattr__(self, name):
        return narrowed(getattr(np, name)) if name in _DEFAULTING else getattr(np, name)


def emulate(monkeypatch):
    for name, module in list(sys.modules.items()):
        if name.startswith("fracpattern.core.") and vars(module).get("np") is np:
            monkeypatch.setattr(module, "np", Numpy())
            monkeypatch.setitem(vars(module), "int", Int)
