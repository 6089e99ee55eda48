"""Finding the ``...`` blanks that are left in a stub. Bytecode is read, so no source is needed."""

from __future__ import annotations

import dis
import inspect
from collections.abc import Iterator
from types import CodeType
from typing import Any

from .source import quote


def describe_blanks(function: Any) -> str | None:
    """Ask for the function's blanks to be filled in, if it has any."""
    code = getattr(inspect.unwrap(function), "__code__", None)
    lines = sorted(set(_blank_lines(code))) if code else []
    if not code or not lines:
        return None
    where = quote(code, lines[0])
    return f"Fill in the blanks, written `...`, then run both cells. The first is on {where}"


def _blank_lines(code: CodeType) -> Iterator[int]:
    steps = list(dis.get_instructions(code))
    for i, step in enumerate(steps):
        values = step.argval if isinstance(step.argval, tuple) else [step.argval]
        if isinstance(step.argval, CodeType):
            yield from _blank_lines(step.argval)
        elif any(value is ... for value in values) and not _is_index(step, steps[i + 1 :]):
            yield _span(step)[0][0]


def _is_index(load: dis.Instruction, later: list[dis.Instruction]) -> bool:
    """Say whether a value is used as in ``x[..., k]``. Its user is the next step that spans it."""
    start, end = _span(load)
    for step in later:
        first, last = _span(step)
        if first <= start and end <= last and step.opname not in ("BUILD_TUPLE", "COPY"):
            return first < start and (step.opname.endswith("_SUBSCR") or step.argrepr == "[]")
    return False


def _span(step: dis.Instruction) -> tuple[tuple[int, int], tuple[int, int]]:
    line, end_line, column, end_column = (n or 0 for n in step.positions or [0] * 4)
    return (line, column), (end_line, end_column)
