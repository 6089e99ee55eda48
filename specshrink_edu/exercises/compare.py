"""Comparing a learner's answers with the right ones, and describing the difference."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

Answer = list[NDArray[Any]]  # one array for each value that the function returns

_FACTORS = {"2π": 2 * np.pi, "√(2π)": np.sqrt(2 * np.pi), "(2π)²": 4 * np.pi**2, "π": np.pi, "2": 2}


class Malformed(Exception):
    """What a learner returned cannot be compared; the message says why."""


def as_answer(value: Any) -> Answer:
    """Return a trusted function's value as a list of arrays."""
    return [np.asarray(part) for part in (value if isinstance(value, tuple) else [value])]


def read_answer(value: Any, expected: Answer, names: Sequence[str]) -> Answer:
    """Return a learner's value as a list of numeric arrays, one for each that is expected."""
    if value is None:
        raise Malformed("Your function returned `None`. Is its `return` missing?")
    parts = [value]
    if len(expected) > 1:
        if not (np.iterable(value) and isinstance(value, Sized)) or len(value) != len(expected):
            raise Malformed(f"Return {len(expected)} values: `return {', '.join(names)}`.")
        parts = list(value)
    answer = []
    for part, name, right in zip(parts, names, expected, strict=True):
        try:
            array = np.asarray(part)
        except ValueError:
            raise Malformed(f"Return one value, {name}, not several of different shapes.") from None
        if array.dtype.kind not in "biufc":
            raise Malformed(
                f"{_start(name)} must be numeric, and yours is a {type(part).__name__}."
            )
        # An array of the wrong shape may be huge, and only its shape will be looked at.
        answer.append(array.astype(complex) if array.shape == right.shape else array)
    return answer


def agree(a: Answer, b: Answer, tolerance: float) -> bool:
    """Say whether two answers match, each value to a tolerance relative to its largest entry."""
    return all(
        x.shape == y.shape
        and bool(np.all(np.abs(x - y.astype(complex)) <= tolerance * np.abs(y).max() + 1e-12))
        for x, y in zip(a, b, strict=True)
    )


def describe(
    answers: list[Answer],
    expected: list[Answer],
    names: Sequence[str],
    inputs: list[str],
    tolerance: float,
) -> str:
    """Say how the first wrong value differs, across all the test inputs."""
    for part, name in enumerate(names):
        pairs = [(a[part], e[part]) for a, e in zip(answers, expected, strict=True)]
        failed = [i for i, (got, want) in enumerate(pairs) if not agree([got], [want], tolerance)]
        if failed:
            right = f"{' and '.join(names[:part])}: right. " if part else ""
            return right + _describe_value(pairs, failed, name, inputs, tolerance)
    raise ValueError("The answers do not differ.")


def _describe_value(
    pairs: list[tuple[NDArray[Any], NDArray[Any]]],
    failed: list[int],
    name: str,
    inputs: list[str],
    tolerance: float,
) -> str:
    for (got, want), given in zip(pairs, inputs, strict=True):
        if got.shape != want.shape:
            return f"With {given}, {name} should be {_shape(want)}, and yours is {_shape(got)}."
        if not np.isfinite(got).all():
            return (
                f"With {given}, {name} holds NaN or infinity. Look for a division by zero, or "
                "the mean of an empty slice: a slice cannot wrap round the ends of an array."
            )

    def always(change: Any) -> bool:
        return all(agree([got], [change(want)], tolerance) for got, want in pairs)

    if always(np.conj):
        return (
            f"{_start(name)} is the complex conjugate of the right one. Move or flip a conjugate."
        )
    if always(np.real):
        return f"{_start(name)} has lost its imaginary part. Was it stored in an array of floats?"
    if always(lambda want: -1.0 * want):
        return f"{_start(name)} has the wrong sign."
    for label, factor in _FACTORS.items():
        for word, scale in (("large", factor), ("small", 1 / factor)):
            if always(lambda want, scale=scale: scale * want):
                return f"{_start(name)} is too {word} by a factor of exactly {label}."

    got, want = pairs[failed[0]]
    where = np.unravel_index(np.abs(got - want).argmax(), want.shape)
    what = f"entry {[int(i) for i in where]} of {name}" if want.ndim else name
    some = f"That is right for {len(pairs) - len(failed)} of {len(pairs)} inputs. "
    return some * (len(failed) < len(pairs)) + (
        f"With {inputs[failed[0]]}, {what} should be {_number(want[where])}, "
        f"and yours is {_number(got[where])}."
    )


def _start(name: str) -> str:
    """Begin a sentence with a value's name, leaving symbols such as b in their own case."""
    return "Your result" if name == "the result" else f"Your {name}"


def _shape(array: NDArray[Any]) -> str:
    return f"an array of shape {array.shape}" if array.ndim else "a single number"


def _number(value: Any) -> str:
    number = complex(value)
    return f"{number.real:.7g}" if abs(number.imag) <= 1e-12 * abs(number) else f"{number:.6g}"
