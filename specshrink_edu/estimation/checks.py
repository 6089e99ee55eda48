"""Check the settings that users pass, or say why they cannot work."""

from __future__ import annotations

import math
import numbers
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Complexes = NDArray[np.complexfloating]


def as_panel(x: Any, what: str = "x") -> tuple[Floats, tuple[str, ...]]:
    """Return ``x`` as a finite (T, p) float64 array in time order, and the series' names."""
    from .tables import as_table  # here, since that module uses the checks below

    table = as_table(x, what)
    return table.values, table.names


def is_real(value: Any) -> bool:
    """Whether a value is a real number, and no truth value."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def check_length(shape: tuple[int, ...], span: Any) -> None:
    """Refuse a panel that is too short, or that looks as if its series were in rows."""
    n_times, n_series = shape
    if n_series > n_times and (n_times < 8 or (is_real(span) and span > n_times)):
        need = f"span={span}" if n_times >= 8 else "a spectrum"
        longest = f" Otherwise use span={n_times - 1 + n_times % 2} or less." * (n_times >= 8)
        raise ValueError(
            f"x has shape {shape}, which means {n_series} series at only {n_times} times: too "
            f"few for {need}. If your series are in rows, pass the transpose, x.T.{longest}"
        )
    if n_times < 2:
        raise ValueError(f"x has shape {shape}: a spectrum needs at least 2 rows (times).")


def check_span(span: Any, n_times: int, smallest: int = 1) -> int:
    """Return the span as an int: odd, at least ``smallest`` and at most the number of times."""
    if not is_real(span) or not math.isfinite(span):
        raise TypeError(f"span={span!r} is not a number of ordinates. Pass an odd one, such as 19.")
    longest = n_times - 1 + n_times % 2
    if longest < smallest:
        raise ValueError(f"There are {n_times} times, and span must be at least {smallest}.")
    if span > longest:
        reason, legal = f"is longer than the {n_times} times allow", [longest]
    elif span < smallest:
        reason, legal = "is too short", [smallest]
        if span == 1:
            reason += ": one ordinate has no spread from which to estimate an intensity"
    elif span % 2 != 1:
        below = int(span - (span - 1) % 2)
        reason = "is not an odd whole number, so the window has no centre"
        legal = [below, below + 2]
    else:
        return int(span)
    raise ValueError(f"span={span} {reason}. Use {' or '.join(f'span={m}' for m in legal)}.")


def check_choice(name: str, value: Any, choices: Collection[str | None]) -> None:
    """Refuse a value that is not one of a few names."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name}={value!r} is not known. Choose one of {listed}.")


def check_count(name: str, value: Any, smallest: int = 1) -> int:
    """Return a whole number that is at least ``smallest``."""
    if not isinstance(value, numbers.Integral) or isinstance(value, bool):
        raise TypeError(f"{name}={value!r} must be a whole number.")
    if int(value) < smallest:
        raise ValueError(f"{name}={value} must be at least {smallest}.")
    return int(value)


def check_number(name: str, value: Any) -> float:
    """Return a finite real number."""
    if not is_real(value):
        raise TypeError(f"{name}={value!r} must be a real number.")
    if not math.isfinite(value):
        raise ValueError(f"{name}={value} must be finite.")
    return float(value)


def check_fs(fs: Any) -> float:
    """Return a positive sampling rate."""
    if isinstance(fs, str):
        raise TypeError(
            f"fs={fs!r} must be the number of samples per unit of time. Functions that are given "
            'a table can also read it from there, with fs="auto".'
        )
    if check_number("fs", fs) <= 0:
        raise ValueError(f"fs={fs} must be positive: it is the number of samples per unit of time.")
    return float(fs)


def band_indices(band: Any, n_times: int, fs: float) -> NDArray[np.intp]:
    """Return the k in 0 .. T//2 whose frequency k fs / T is in the band, ends included."""
    indices = np.arange(n_times // 2 + 1)
    if band is None:
        return indices
    if np.ndim(band) != 1 or len(band) != 2 or not all(map(is_real, band)):
        raise TypeError(f"band={band!r} must be a pair of frequencies, (low, high).")
    low, high = (edge * n_times / fs for edge in band)
    if not low <= high:
        raise ValueError(f"band={band!r} must be (low, high), with low at most high.")
    indices = indices[(indices >= low - 1e-8) & (indices <= high + 1e-8)]
    if not indices.size:
        raise ValueError(
            f"band={band!r} holds no Fourier frequency. With fs={fs:.6g} they run from 0 to "
            f"{fs / 2:.6g} in steps of {fs / n_times:.4g}. Widen the band, or check fs."
        )
    return indices


def refuse_repeated(names: Sequence[Any]) -> None:
    """A result that goes by names needs them to differ."""
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(
                f"Two columns are called {name!r}. Give each series a name of its own."
            )


def refuse_constant(constant: NDArray[np.bool_], names: Sequence[str], purpose: str) -> None:
    """Name the first column that does not vary."""
    if constant.any():
        raise ValueError(
            f"Column {names[int(constant.argmax())]!r} is constant, or is after detrending, so it "
            f"has no {purpose}. Drop that column."
        )
