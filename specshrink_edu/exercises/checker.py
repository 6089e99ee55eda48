"""An exercise: a solution, test inputs, known mistakes and hints."""

from __future__ import annotations

import ast
import copy
import inspect
import io
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass
from functools import cache
from types import CodeType
from typing import Any

import numpy as np
from IPython.display import display

from . import progress
from .compare import Answer, Malformed, agree, as_answer, describe, read_answer
from .diagnosis.blanks import describe_blanks
from .diagnosis.limits import Overrun, is_learners, until
from .diagnosis.search import find_slip, unreached_code
from .diagnosis.slips import CARET, OF_PYTHON, OTHERS
from .diagnosis.source import quote
from .feedback import Feedback
from .verdict import markdown, show_verdict

Function = Callable[..., Any]
Inputs = Callable[[np.random.Generator], Sequence[tuple[Any, ...]]]

_SECONDS = 4  # for a whole check: the learner's function, and then the search for its slip
_MARKING_SECONDS = 20  # a busy server must cost no marks, and nbgrader stops a cell at 30


@dataclass(eq=False, repr=False)
class Exercise:
    """A function for the learner to write. Lessons call ``check``.

    Parameters
    ----------
    name
        Its name in the lesson's module.
    answer
        The model solution. It may use ``np`` and ``ss``, and nothing else outside itself.
    reason
        Why the solution is right, in Markdown.
    hints
        Markdown, from a nudge to nearly the answer.
    inputs
        Makes several tuples of arguments from a random generator.
    mistakes
        From a message to a function that makes that mistake. A learner whose results equal
        that function's gets the message, so mistakes are recognised however they are written.
    returns
        What to call each returned value.
    derivation
        Whether the work is on paper, and the function only states the formula found.
    measure
        Maps a returned value to what is compared, where several values are right.
    picture
        Draws the learner's function at work, once it is correct.
    """

    name: str
    answer: Function
    reason: str
    hints: Sequence[str]
    inputs: Inputs
    mistakes: Mapping[str, Function]
    returns: Sequence[str] = ("the result",)
    derivation: bool = False
    tolerance: float = 1e-6
    measure: Function | None = None
    picture: Callable[[Function], Any] | None = None

    def __post_init__(self) -> None:
        self._hints_given = 0

    def check(self, function: Function, *, solution: bool = True) -> None:
        """Run your function on several inputs, and say what is right or wrong.

        The verdict comes with buttons for a hint and, unless ``solution`` is false, the solution.
        """
        feedback = self.grade(function)
        show_verdict(self, feedback, solution)
        if feedback.status == "correct":
            progress.record(self.lesson, self.name)
            if self.picture is not None:
                display(self.picture(function))

    def hint(self) -> None:
        """Show one more hint each time."""
        self._take_hint()
        if self._hints_given < len(self.hints):
            more = "*Run this again for the next hint.*"
        else:
            more = f"*That was the last. `exercises.{self.name}.solution()` shows an answer.*"
        display(markdown(f"{self._hints_so_far()}\n\n{more}"), raw=True)

    def solution(self) -> None:
        """Show a solution, and why it is right."""
        display(markdown(self._solution_text()), raw=True)

    @property
    def lesson(self) -> str:
        """The number of its lesson, such as "03"."""
        return self.answer.__module__[-2:]

    def _take_hint(self) -> None:
        self._hints_given = min(self._hints_given + 1, len(self.hints))

    def _hints_so_far(self) -> str:
        given = enumerate(self.hints[: self._hints_given], start=1)
        return "\n\n".join(f"**Hint {i} of {len(self.hints)}.** {hint}" for i, hint in given)

    def _solution_text(self) -> str:
        return f"```python\n{solution_source(self)}\n```\n\n{self.reason}"

    def verify(self, function: Function, seed: int = 0) -> None:
        """Raise AssertionError unless the function is correct: for autograders."""
        with redirect_stderr(io.StringIO()):  # nbgrader gives no marks to a cell that writes there
            feedback = self._judge(function, seed, _MARKING_SECONDS)
        if feedback.status != "correct":
            raise AssertionError(repr(feedback))

    def grade(self, function: Function, seed: int = 0) -> Feedback:
        """Return the feedback that :meth:`check` shows; ``seed`` picks the test inputs."""
        deadline = time.monotonic() + _SECONDS
        feedback = self._judge(function, seed, _SECONDS)
        quick = deadline - time.monotonic() > _SECONDS / 2  # else one trial could overrun
        cause = None
        if feedback.status == "unattempted" and not describe_blanks(function):
            cause = unreached_code(function)
        elif feedback.status == "wrong" and quick:
            slips = OF_PYTHON if feedback.message in self.mistakes else OF_PYTHON | OTHERS
            cause = find_slip(function, self._test(seed), slips, deadline)
        return feedback if cause is None else Feedback("wrong", cause)

    def _judge(self, function: Function, seed: int, seconds: float) -> Feedback:
        """Return the verdict, with what the results alone say about it."""
        if not callable(function):
            own = self.answer.__name__
            return Feedback(
                "wrong", f"Pass the function itself, without calling it: `check({own})`."
            )
        with warnings.catch_warnings(record=True, action="default") as caught:
            feedback = self._run(function, seed, seconds)
        if feedback.status == "correct":
            return feedback
        if blanks := describe_blanks(function):
            return Feedback("unattempted", blanks)
        if caught and feedback.message not in self.mistakes:
            return Feedback(feedback.status, f"{feedback.message}\nIt warned: {caught[0].message}")
        return feedback

    def _run(self, function: Function, seed: int, seconds: float) -> Feedback:
        parameters = list(inspect.signature(self.answer).parameters)
        cases = self.inputs(np.random.default_rng(seed))
        described = [_describe_call(parameters, case) for case in cases]
        expected = [self._trusted(self.answer, case) for case in cases]
        answers, deadline = [], time.monotonic() + seconds
        for case, given, right in zip(cases, described, expected, strict=True):
            try:
                with until(deadline):
                    answers.append(self._answer(function, case, right))
            except NotImplementedError:
                return Feedback(
                    "unattempted",
                    "Put your code in place of `raise NotImplementedError`, then run both cells.",
                )
            except Malformed as problem:
                return Feedback("wrong", str(problem))
            except Overrun as stop:
                slow = f"With {given}, your function was still running after {seconds:g} seconds."
                ask = "Can every loop end, and is anything worked out more often than it need be?"
                return Feedback("wrong", f"{slow} {ask}{_last_line(stop)}")
            except Exception as error:
                return Feedback("wrong", _describe_error(error, parameters, given))
        if self._all_agree(answers, expected):
            return Feedback("correct", f"It agrees on all {len(cases)} test inputs.")
        for message, mistake in self.mistakes.items():
            if self._all_agree(answers, (self._trusted(mistake, case) for case in cases)):
                return Feedback("wrong", message)
        return Feedback(
            "wrong", describe(answers, expected, self.returns, described, self.tolerance)
        )

    def _test(self, seed: int) -> Callable[[Function], bool]:
        """Return a test on these inputs and on twice as many more, which luck will not pass."""

        @cache
        def solved(seed: int) -> list[tuple[tuple[Any, ...], Answer]]:
            cases = self.inputs(np.random.default_rng(seed))
            return [(case, self._trusted(self.answer, case)) for case in cases]

        return lambda function: all(
            agree(self._answer(function, case, right), right, self.tolerance)
            for fresh in range(3)
            for case, right in solved(seed + fresh)
        )

    def _answer(self, function: Function, case: tuple[Any, ...], right: Answer) -> Answer:
        with np.errstate(all="ignore"):
            value = function(*copy.deepcopy(case))
        if value is not None and self.measure is not None:
            value = self.measure(value)
        return read_answer(value, right, self.returns)

    def _trusted(self, function: Function, case: tuple[Any, ...]) -> Answer:
        with np.errstate(all="ignore"):
            value = function(*copy.deepcopy(case))
        return as_answer(value if self.measure is None else self.measure(value))

    def _all_agree(self, a: list[Answer], b: Iterable[Answer]) -> bool:
        return all(agree(x, y, self.tolerance) for x, y in zip(a, b, strict=True))

    def __repr__(self) -> str:
        return f"Exercise {self.name!r}: call .check(your_function), .hint() or .solution()."


def solution_source(exercise: Exercise) -> str:
    """Return the model solution as a learner would write it: with no type annotations."""
    source = inspect.getsource(exercise.answer)
    signature = ", ".join(inspect.signature(exercise.answer).parameters)
    lines = source.splitlines()
    definition = ast.parse(source).body[0]
    assert isinstance(definition, ast.FunctionDef)
    start = definition.body[0].lineno - 1
    while lines[start - 1].lstrip().startswith("#"):
        start -= 1
    return "\n".join([f"def {definition.name}({signature}):", *lines[start:]])


def _describe_call(parameters: Sequence[str], case: tuple[Any, ...]) -> str:
    def describe_one(name: str, value: Any) -> str:
        if isinstance(value, np.ndarray):
            return f"`{name}` of shape {value.shape}"
        if isinstance(value, bool | np.bool_):
            return f"`{name}` = {value}"
        if isinstance(value, int | float | np.number):
            return f"`{name}` = {value:.6g}"
        return f"`{name}` a {type(value).__name__}"

    return ", ".join(describe_one(*pair) for pair in zip(parameters, case, strict=True))


def _describe_error(error: Exception, parameters: list[str], given: str) -> str:
    if isinstance(error, TypeError) and _steps(error)[-1][0] is Exercise._answer.__code__:
        return f"Your function must take the arguments `({', '.join(parameters)})`: {error}."
    what = f"{type(error).__name__}: {str(error).strip().rstrip('.')}"
    caret = isinstance(error, TypeError) and ("for ^:" in what or "bitwise_xor" in what)
    return (
        f"With {given}, your function stopped with {what}.{f' {CARET}' * caret}{_last_line(error)}"
    )


def _steps(error: BaseException) -> list[tuple[CodeType, int]]:
    return [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)]


def _last_line(error: BaseException) -> str:
    own = [step for step in _steps(error) if is_learners(step[0])]
    return f" It had reached {quote(*own[-1])}" if own else ""
