"""Turn what users pass into clean arrays and numbers, or say why that cannot be done."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Complexes = NDArray[np.complexfloating]

# Intensities need fourth powers of the data, and these must fit in a float64.
_SMALLEST, _LARGEST = 1e-60, 1e60


def as_panel(x: Any, what: str = "x") -> tuple[Floats, tuple[str, ...]]:
    """Return ``x`` as a finite (T, p) float64 array, and the names of its columns."""
    if isinstance(x, str | bytes) or hasattr(x, "__fspath__"):
        raise TypeError(f"{what} is {x!r}, not data. To load a file, call read_series(path).")
    frame = x.to_frame() if hasattr(x, "to_frame") else x
    labelled = hasattr(frame, "columns") and hasattr(frame, "iloc")
    values = _from_frame(frame, what) if labelled else _from_array(x, what)
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or values.size == 0:
        raise ValueError(
            f"{what} has shape {values.shape}. It must be a table of shape (T, p), "
            "with one row per time and one column per series."
        )
    names = tuple(map(str, frame.columns if labelled else range(values.shape[1])))

    largest = max(values.max(), -values.min())
    if not math.isfinite(largest):
        bad = ~np.isfinite(values)
        column, row = np.argwhere(bad.T)[0]
        kind = "a missing (NaN or masked)" if np.isnan(values[row, column]) else "an infinite"
        label = f", labelled {frame.index[row]}" if labelled and frame.index[row] != row else ""
        raise ValueError(
            f"{what} has {kind} value in column {names[column]!r}, row {row} (counting from 0"
            f"{label}); {bad.sum()} in all are not finite. The Fourier transform needs every "
            "value: fill the gaps, drop the column, or keep a stretch of rows with none."
        )
    if largest and not _SMALLEST < largest < _LARGEST:
        raise ValueError(
            f"The largest magnitude in {what} is {largest:.3g}, whose fourth power is beyond "
            "floating point. Change the units so that the values are nearer 1."
        )
    return values, names


def _from_frame(frame: Any, what: str) -> Floats:
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind in "biuf":
            continue
        column = frame.iloc[:, position]
        if dtype.kind == "O" and all(isinstance(v, numbers.Real) for v in column.dropna()):
            continue
        if dtype.kind == "c":
            raise TypeError(_complex_message(f"Column {column.name!r} of {what}"))
        raise TypeError(
            f"Column {column.name!r} of {what} holds dates or text (dtype {dtype}), not numbers. "
            f"Move it to the index with .set_index({column.name!r}), or drop it."
        )
    return np.ascontiguousarray(frame.to_numpy(dtype=float, na_value=np.nan))


def _from_array(x: Any, what: str) -> Floats:
    try:
        values = np.asarray(x)
    except ValueError:
        raise ValueError(
            f"The rows of {what} differ in length. Give every time one value per series."
        ) from None
    if values.dtype.kind == "c":
        raise TypeError(_complex_message(what))
    if values.dtype.kind not in "biuf" and not (
        values.dtype.kind == "O" and all(v is None or _is_real(v) for v in values.flat)
    ):
        raise TypeError(
            f"{what} holds dates, text or other objects (a {type(x).__name__} of dtype "
            f"{values.dtype}), not numbers. Pass a numeric array or a pandas DataFrame."
        )
    values = np.asarray(values, dtype=float, order="C")
    return np.where(np.ma.getmaskarray(x), np.nan, values) if np.ma.is_masked(x) else values


def _complex_message(what: str) -> str:
    return (
        f"{what} is complex, and the method is for real time series. Pass the series "
        "themselves, not their Fourier transform, or split them into real and imaginary parts."
    )


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def check_length(shape: tuple[int, ...], span: Any) -> None:
    """Refuse a panel that is too short, or that looks as if its series were in rows."""
    n_times, n_series = shape
    if n_series > n_times and (n_times < 8 or (_is_real(span) and span > n_times)):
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
    if not _is_real(span) or not math.isfinite(span):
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
    if not _is_real(value):
        raise TypeError(f"{name}={value!r} must be a real number.")
    if not math.isfinite(value):
        raise ValueError(f"{name}={value} must be finite.")
    return float(value)


def check_fs(fs: Any) -> float:
    """Return a positive sampling rate."""
    if check_number("fs", fs) <= 0:
        raise ValueError(f"fs={fs} must be positive: it is the number of samples per unit of time.")
    return float(fs)


def band_indices(band: Any, n_times: int, fs: float) -> NDArray[np.intp]:
    """Return the k in 0 .. T//2 whose frequency k fs / T is in the band, ends included."""
    indices = np.arange(n_times // 2 + 1)
    if band is None:
        return indices
    if np.ndim(band) != 1 or len(band) != 2 or not all(map(_is_real, band)):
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


def refuse_constant(constant: NDArray[np.bool_], names: Sequence[str], purpose: str) -> None:
    """Name the first column that does not vary."""
    if constant.any():
        raise ValueError(
            f"Column {names[int(constant.argmax())]!r} is constant, or is after detrending, so it "
            f"has no {purpose}. Drop that column."
        )
