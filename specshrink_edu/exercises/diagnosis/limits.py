"""Stopping code that runs away, in any thread and on any system.

The learner's own function is traced, since it may have no source. Edits of it run hundreds of
times and can do wilder things, so they are compiled with guards, which are faster and stricter.
"""

from __future__ import annotations

import ast
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

import numpy as np

LARGE = 2_000_000  # entries in an array; the exercises need a few thousand

_LIBRARIES = (
    "<frozen",
    *(f"{p}{os.sep}" for p in (Path(os.__file__).parent, Path(__file__).parents[2])),
)
_ALLOCATING = {"zeros", "ones", "empty", "full", "eye", "identity", "range", "arange", "linspace"}
_WRITING = {"save", "savez", "savez_compressed", "savetxt", "tofile", "dump"}


def is_learners(code: CodeType) -> bool:
    """Say whether code comes from outside Python's library, this package and other packages."""
    file = code.co_filename
    return not (file.startswith(_LIBRARIES) or "site-packages" in file or "dist-packages" in file)


class Overrun(BaseException):
    """A limit was passed. It is no Exception, so that ``except Exception`` lets it through."""

    def __init__(self, when_caught: Callable[[], None] = lambda: None) -> None:
        self._when_caught = when_caught

    def __del__(self) -> None:
        self._when_caught()


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Raise Overrun at the learner's first line after ``time.monotonic()`` passes the deadline."""
    running, previous = True, sys.gettrace()

    def on_call(frame: FrameType, event: str, arg: Any) -> Any:
        return on_line if is_learners(frame.f_code) else None

    def on_line(frame: FrameType, event: str, arg: Any) -> Any:
        if event == "line" and time.monotonic() > deadline:
            raise Overrun(lambda: resume(frame))
        return on_line

    def resume(frame: FrameType) -> None:
        """Python drops a trace function that raises, so a bare ``except:`` would loop on."""
        if running:
            frame.f_trace = on_line
            sys.settrace(on_call)

    sys.settrace(on_call)
    try:
        with _alarm(deadline + 0.2):
            yield
    finally:
        running = False
        sys.settrace(previous)


@contextmanager
def _alarm(moment: float) -> Iterator[None]:
    """Cut short one long line too, such as a ``sleep``, where Python has a signal free for it."""
    main = threading.current_thread() is threading.main_thread()
    free = hasattr(signal, "SIGALRM") and signal.getsignal(signal.SIGALRM) == signal.SIG_DFL
    if not (main and free):
        yield
        return

    def ring(*_: Any) -> None:
        raise Overrun

    signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, max(moment - time.monotonic(), 0.2))
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


class Guard:
    """What the code of one trial passes its values through. That code calls it ``_guard``."""

    def __init__(self, deadline: float) -> None:
        self._deadline, self._steps_left = deadline, 200_000

    def step(self, value: Any) -> Any:
        """Count a step, and refuse a value that has grown out of hand."""
        self._steps_left -= 1
        # A list or a whole number is slower to work with than an array, so it may hold less.
        size = value.size if isinstance(value, np.ndarray) else sys.getsizeof(value) * 20
        if size > LARGE or self._steps_left < 0 or time.monotonic() > self._deadline:
            raise Overrun
        return value

    def each(self, items: Iterable[Any]) -> Iterator[Any]:
        """Count each pass of a loop."""
        return map(self.step, items)

    def shape(self, value: Any) -> Any:
        """Refuse to make a huge array."""
        size = math.prod(value) if isinstance(value, tuple | list) else value
        if isinstance(size, int | float | np.integer | np.floating) and abs(float(size)) > LARGE:
            raise Overrun
        return value

    def exponent(self, value: Any) -> Any:
        """Keep a high power from being a whole number: slow to work out, and huge as a size."""
        return float(value) if type(value) is int and value > 2 else value


def compile_guarded(text: str) -> CodeType:
    """Return the code of the function in ``text``, with a guard wherever it could run away."""
    tree = ast.parse(text)
    for node in list(ast.walk(tree)):
        match node:
            case ast.Assign() | ast.AugAssign() | ast.Return(value=ast.expr()):
                node.value = _through("step", node.value)
            case ast.While():
                node.test = _through("step", node.test)
            case ast.For() | ast.comprehension():
                node.iter = _through("each", node.iter)
            case ast.BinOp(op=ast.Pow()):
                node.right = _through("exponent", node.right)
            case ast.Call() if called(node) in _ALLOCATING:
                node.args = [_through("shape", each) for each in node.args]
            case ast.Call() if called(node) in _WRITING:
                node.func = ast.copy_location(ast.Name("print", ast.Load()), node)
    module = compile(tree, "<trial>", "exec")
    return [each for each in module.co_consts if isinstance(each, CodeType)][-1]


def called(call: ast.Call) -> str:
    """Return "sum" for any of ``sum(x)``, ``np.sum(x)`` and ``x.sum()``."""
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")


def _through(method: str, node: Any) -> ast.expr:
    if isinstance(node, ast.Starred):
        return node
    guard = ast.copy_location(ast.Name("_guard", ast.Load()), node)
    function = ast.copy_location(ast.Attribute(guard, method, ast.Load()), node)
    return ast.copy_location(ast.Call(function, [node], []), node)
