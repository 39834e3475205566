"""Describe the Processing interface and the public names of `core` as plain values."""

from __future__ import annotations

import dataclasses
import enum
import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from qgis.PyQt.QtCore import QVariant

_MODULES = ("core", "core.tables", "core.reports")
_PUBLIC_SPECIALS = ("__call__", "__contains__", "__getitem__", "__iter__", "__len__")


def processing_interface(provider: Any) -> dict[str, Any]:
    """Return an entry for each algorithm or example model, and for its parameters and outputs."""
    found: dict[str, Any] = {}
    for algorithm in sorted(provider.algorithms(), key=lambda one: one.name()):
        name = algorithm.name()
        found[name] = {"type": "algorithm"}
        # A model's outputs come in no fixed order.
        for one in sorted(algorithm.parameterDefinitions(), key=lambda one: one.name()):
            found[f"{name} < {one.name()}"] = _parameter(one)
        for one in sorted(algorithm.outputDefinitions(), key=lambda one: one.name()):
            found[f"{name} > {one.name()}"] = {"type": one.type()}
    return found


def _parameter(definition: Any) -> dict[str, Any]:
    found = {"type": definition.type()}
    if definition.flags() & definition.Flag.FlagOptional:
        found["optional"] = True
    if (default := plain(definition.defaultValue())) is not None:
        found["default"] = default
    if definition.type() in ("number", "distance"):
        found["whole"] = definition.dataType() == definition.Type.Integer
        found["limits"] = [definition.minimum(), definition.maximum()]
    elif definition.type() == "enum":
        found["options"] = definition.options()
    elif definition.type() == "source":
        found["takes"] = sorted(map(int, definition.dataTypes()))
    return found


def plain(value: Any) -> Any:
    return None if isinstance(value, QVariant) and value.isNull() else value


def core_interface() -> dict[str, Any]:
    """Return an entry for each public name, and for each public member of a class."""
    found: dict[str, Any] = {}
    for path in _MODULES:
        module = import_module(f"fracpattern.{path}")
        for name in sorted(module.__all__):
            value = getattr(module, name)
            found[f"{path}.{name}"] = _described(value)
            if inspect.isclass(value):
                found.update((f"{path}.{name}.{key}", one) for key, one in _members(value))
    return found


def _described(value: Any) -> dict[str, Any]:
    if not inspect.isclass(value):
        is_function = inspect.isroutine(value)
        return {"signature": _signature(value)} if is_function else {"type": "attribute"}
    if issubclass(value, enum.Enum):
        return {"options": [f"{one.name} = {one.value}" for one in value]}
    if issubclass(value, BaseException):
        return {"bases": sorted(base.__name__ for base in value.__mro__[1:-2])}
    found: dict[str, Any] = {"signature": _signature(value)}
    if dataclasses.is_dataclass(value):
        found["fields"] = [field.name for field in dataclasses.fields(value)]
    return found


def _members(owner: type) -> Iterator[tuple[str, dict[str, Any]]]:
    if issubclass(owner, enum.Enum):
        return
    ours = [base for base in owner.__mro__ if base.__module__.startswith("fracpattern.")]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(owner):
        names -= {field.name for field in dataclasses.fields(owner)}
    else:
        names |= {name for base in ours for name in _set_by_constructor(base)}
    for name in sorted(names):
        if not name.startswith("_") or name in _PUBLIC_SPECIALS:
            member = getattr(owner, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            yield name, _described(member if is_method else None)


def _set_by_constructor(owner: type) -> list[str]:
    if "__init__" not in vars(owner):
        return []
    targets = re.findall(r"(?m)^ *(self\..*?) = ", inspect.getsource(vars(owner)["__init__"]))
    return re.findall(r"self\.(\w+)", " ".join(targets))


class _Text(str):
    __repr__ = str.__str__


def _signature(function: Any) -> str:
    """Write it as Python, without annotations."""
    parameters = [
        one.replace(annotation=one.empty, default=_default(one.default))
        for one in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(parameters))


def _default(value: Any) -> Any:
    if isinstance(value, enum.Enum):
        return _Text(value.name)
    if isinstance(value, float):
        return float(value)  # numpy 2 writes its own floats another way
    if value in (inspect.Parameter.empty, None) or isinstance(value, (int, str, tuple)):
        return value
    return _Text(getattr(value, "__name__", "..."))
