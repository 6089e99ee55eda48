"""Copies of a learner's functions that can be run without touching the notebook."""

from __future__ import annotations

import builtins
import copy
import dis
import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .limits import LARGE, Guard, is_learners

_COMPUTING = {"numpy", "scipy", "math", "cmath", "statistics", "fractions"}
_COMPUTING |= {"itertools", "functools", "operator", "collections", "copy"}


class _Inert:
    """Stands in for whatever might print, plot or write, and does nothing."""

    def __call__(self, *args: Any, **keywords: Any) -> _Inert:
        return self

    def __iter__(self) -> Iterator[_Inert]:
        return iter([self, self])  # as in: figure, axes = plt.subplots()

    __getattr__ = __getitem__ = __setitem__ = __enter__ = __sub__ = __truediv__ = __call__

    def __exit__(self, *error: Any) -> None:
        pass


class Copy:
    """A ``function`` with its own copy of all that it uses. ``codes`` gives functions new code."""

    def __init__(self, function: Any, codes: dict[CodeType, CodeType], guard: Guard | None) -> None:
        self._codes, self._guard = codes, guard
        self.copies: dict[FunctionType, FunctionType] = {}  # of the learner's functions
        self.function = self._copy(function)

    def _copy(self, value: Any) -> Any:
        if callable(value):
            value = inspect.unwrap(value, stop=_is_learners_function)
        if _is_learners_function(value):
            return self.copies.get(value) or self._copy_function(value)
        if isinstance(value, int | float | complex | str | range | slice | None):
            return value
        if type(value) in (list, tuple, set) and len(value) < 10_000:
            return type(value)(map(self._copy, value))
        if type(value) is dict:
            return dict(self._copy(list(value.items())))
        if isinstance(value, partial):
            function, args, keywords = self._copy((value.func, value.args, value.keywords))
            return partial(function, *args, **keywords)
        if isinstance(value, ModuleType):
            return value if _only_computes(value.__name__) else _Inert()
        home = getattr(value, "__module__", None) or type(value).__module__
        large = isinstance(value, np.ndarray) and value.size > LARGE
        return copy.deepcopy(value) if _only_computes(home) and not large else _Inert()

    def _copy_function(self, old: FunctionType) -> FunctionType:
        """The new code was compiled alone, so it reads enclosing variables as globals."""
        code = self._codes.get(old.__code__, (lambda: None).__code__)
        namespace = {"__builtins__": _BUILTINS, "_guard": self._guard}
        new = self.copies[old] = FunctionType(code, namespace)
        namespace |= self._copy(_outside_values(old))
        new.__defaults__, new.__kwdefaults__ = self._copy((old.__defaults__, old.__kwdefaults__))
        return new


def _outside_values(function: FunctionType) -> dict[str, Any]:
    """Return the globals and the enclosing variables that a function reads."""
    code, known = function.__code__, function.__globals__
    values = {name: known[name] for name in _globals_read(code) if name in known}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not yet assigned
            values[name] = cell.cell_contents
    return values


@lru_cache(maxsize=32)
def _globals_read(code: CodeType) -> list[str]:
    names = [step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"]
    inner = [each for each in code.co_consts if isinstance(each, CodeType)]
    return names + [name for each in inner for name in _globals_read(each)]


def _is_learners_function(value: Any) -> bool:
    return isinstance(value, FunctionType) and is_learners(value.__code__)


def _only_computes(module: str) -> bool:
    package, part, *_ = f"{module.lstrip('_')}.".split(".")
    if package == "specshrink_edu":
        return part in ("", "estimation", "simulation")
    return package in _COMPUTING


def _import(name: str, *args: Any, **keywords: Any) -> Any:
    return __import__(name, *args, **keywords) if _only_computes(name) else _Inert()


_BUILTINS: dict[str, Any] = (
    vars(builtins)
    | dict.fromkeys(["print", "display", "input", "open", "breakpoint", "help"], _Inert())
    | dict.fromkeys(["get_ipython", "exit", "quit"], _Inert())
    | {"__import__": _import, "_np": np}
)


@contextmanager
def leaving_no_trace() -> Iterator[None]:
    """Silence warnings, and afterwards put back NumPy's own settings and random state."""
    state = np.random.get_state()  # noqa: NPY002
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(), np.printoptions():
            yield
    finally:
        np.random.set_state(state)  # noqa: NPY002
