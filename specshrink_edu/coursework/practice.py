"""The practice edition's test: a function must be right, and must do the work itself.

Forwarding is found by watching which functions run, so it does not matter how they were reached.
"""

import io
import linecache
import os
import sys
import threading
import warnings
from contextlib import redirect_stderr, suppress
from importlib import import_module
from types import CodeType, FrameType
from typing import Any

import numpy as np
from IPython import get_ipython

import specshrink_edu as ss

from ..exercises.checker import Exercise, Function
from .cells import NoMarks

_PACKAGE = os.path.dirname(ss.__file__) + os.sep

# The public functions and methods that do an exercise's job, besides any of its own name.
SAME_JOB = {
    "01.periodogram": {"averaged_periodogram"},
    "02.average": {"averaged_periodogram"},
    "03.regression": {"factor_target", "ddmse"},
    "03.target": {"factor_target"},
    "04.minimiser": {"intensity", "oracle_intensity"},
    "04.risk": {"parts"},
    "04.variances": {"oracle_risk"},
    "05.ddmse": {"shrink"},
    "06.paired": {"difference"},
    "08.divergence": {"kl_divergence"},
}


def find_exercise(name: str) -> Exercise:
    """Return the exercise with a name such as "02.average"."""
    lesson, _, short = name.partition(".")
    return getattr(import_module(f"specshrink_edu.exercises.lesson{lesson}"), short)


def verify(name: str, function: Function, seed: int = 0) -> None:
    """Raise AssertionError unless ``function`` solves the named exercise by itself."""
    exercise = find_exercise(name)
    # nbgrader gives nothing to a cell that writes to stderr, even for a right answer.
    with redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
        if borrowed := _borrowed(exercise, function, seed):
            raise NoMarks(
                f"This earns no marks, because it hands its job to {borrowed}. "
                f"Write the steps of {exercise.answer.__name__} yourself."
            )
        feedback = exercise.grade(function, seed)
    if feedback.status != "correct":
        raise NoMarks(repr(feedback))


def _borrowed(exercise: Exercise, function: Function, seed: int) -> str | None:
    """Run the function on the test inputs, and name the first thing that it may not call."""
    cases = exercise.inputs(np.random.default_rng(seed))
    given = {getattr(value, "__code__", None) for case in cases for value in case}
    called: dict[CodeType, None] = {}

    def watch(frame: FrameType, event: str, _: Any) -> None:
        if event == "call" and frame.f_code not in called and not _called_by_package(frame):
            called[frame.f_code] = None

    before = sys.getprofile(), threading.getprofile()
    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        for case in cases:
            with suppress(Exception):  # the checker will describe it
                function(*case)
    finally:
        sys.setprofile(before[0])
        threading.setprofile(before[1])
    faults = (_fault(code, exercise) for code in list(called) if code not in given)
    return next(filter(None, faults), None)


def _called_by_package(frame: FrameType) -> bool:
    caller = frame.f_back
    while caller and caller.f_code is not _borrowed.__code__:
        if caller.f_code.co_filename.startswith(_PACKAGE):
            return True
        caller = caller.f_back
    return False


def _fault(code: CodeType, exercise: Exercise) -> str | None:
    """Say what this code is, if an answer to the exercise may not call it."""
    if not code.co_filename.startswith(_PACKAGE):
        return "the text of the package's solution" if _is_solution_text(code, exercise) else None
    if code.co_filename.startswith(f"{_PACKAGE}exercises"):
        return "the package's own answers"
    if code.co_qualname.partition(".")[0] in ss.__all__:
        same_job = {exercise.name, *SAME_JOB.get(f"{exercise.lesson}.{exercise.name}", ())}
        if code.co_name in same_job:
            return f"ss.{code.co_qualname}, which does what you were asked to write"
    elif code.co_name not in ("<module>", "__getattr__", "__del__"):
        return f"{code.co_qualname}, an inner part of the package"
    return None


def _is_solution_text(code: CodeType, exercise: Exercise) -> bool:
    """Recognise a solution that `exec` made in a notebook: it was typed in no cell or file."""
    typed = linecache.getlines(code.co_filename) or code.co_filename.startswith("<timed")
    if typed or get_ipython() is None:
        return False
    model = exercise.answer.__code__
    alike = (code.co_names, code.co_varnames) == (model.co_names, model.co_varnames)
    return alike or code.co_name.startswith("my_")
