"""Warnings about data that give a number, but probably not the one that is wanted."""

from __future__ import annotations

import sys
import warnings
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from .panel import Panel

_PARTS = ("estimation", "simulation", "analysis", "plots")  # widgets count as users
_LIBRARY = tuple(f"specshrink_edu.{part}." for part in _PARTS)
_SCALES = 1e5  # the largest variance over the smallest
_LEAKED = 360  # the power in a stretch of ordinates over the part of it that a taper would leave
_ROUNDING = 1e-20  # the power in a stretch over the series' mean power
_STRETCH, _N_STRETCHES = 12, 8
_FULL_TAPER = np.diff(np.eye(_STRETCH, dtype=complex), 2, axis=0) / 2


def _this_call() -> tuple[set[str], int]:
    """Return the kinds of warning that the user's call has given, and how far up it was made."""
    frame, depth = sys._getframe(), 0
    while frame.f_back and frame.f_back.f_globals.get("__name__", "").startswith(_LIBRARY):
        frame, depth = frame.f_back, depth + 1
    # Kept with the outermost function's own variables, the record ends when that returns.
    return frame.f_locals.setdefault("_warned", set()), depth


def warn(kind: str, message: str) -> None:
    """Warn at the user's own line, once for each kind however many estimates one call makes."""
    given, depth = _this_call()
    if kind not in given:
        given.add(kind)
        warnings.warn(message, stacklevel=depth + 1)


def mute(kind: str) -> None:
    """Give no warning of this kind for the rest of the user's call."""
    _this_call()[0].add(kind)


def about_scales(panel: Panel) -> None:
    """Warn if some series are too small to count in a squared error."""
    variances = panel.variances
    smallest = variances.min(where=variances > 0, initial=np.inf)
    if variances.max() > _SCALES * smallest:
        large, small = (panel.names[np.argmax(variances == v)] for v in (variances.max(), smallest))
        warn(
            "scales",
            f"The variance of column {large!r} is {variances.max() / smallest:.2g} times that of "
            f"{small!r}. This estimator depends on units, so the large series decide how the small "
            "ones are shrunk. Standardise first, with x / x.std(axis=0), or use stacked.",
        )


def about_leakage(panel: Panel, taper: str = "taper=0.5") -> None:
    """Warn if, in part of the band, a series has no power but what has leaked there.

    Leakage comes from the record's two ends, so it hardly changes from one ordinate to the next.
    The second difference of the ordinates, which is their value under a full taper, cancels it
    and keeps true power. A few stretches, spread over the band, are enough to look at.
    ``taper`` is how the message offers one.
    """
    windows, centres = panel.windows, panel.centres
    if windows.taper is not None or windows.n_times // 2 <= _STRETCH:
        return
    stretches = _stretches(windows.n_times, centres.item(0), centres.item(-1))
    d = panel.d[windows.span // 2 :].take(stretches, axis=0)
    tapered = _FULL_TAPER @ d
    plain, kept = np.vecdot(d.mT, d.mT).real, np.vecdot(tapered.mT, tapered.mT).real
    empty = plain > _LEAKED * kept
    empty |= plain < _ROUNDING * panel.variances
    if empty.any() and (empty := empty & ~panel.constant).any():
        stretch, column = np.argwhere(empty)[0]
        frequency = stretches[stretch].mean() * panel.fs / windows.n_times
        warn(
            "leakage",
            f"Column {panel.names[column]!r} has almost no power of its own near frequency "
            f"{frequency:.3g}, as happens with filtered series, pure tones and trends. What shows "
            "there is leakage or rounding, and can give unrelated series a coherence of 1. Use "
            f"{taper}, keep to a band= that has power, or difference a trend away.",
        )


@lru_cache(maxsize=16)
def _stretches(n_times: int, low: int, high: int) -> NDArray[np.intp]:
    """Return rows of consecutive Fourier indices, spread over a band and clear of 0 and π."""
    last = n_times // 2 - _STRETCH
    first = min(max(low, 1), last)
    room = max(min(high + 1 - _STRETCH, last) - first, 0)
    starts = first + (np.arange(0.5, _N_STRETCHES) / _N_STRETCHES * room).astype(int)
    return starts[:, None] + np.arange(_STRETCH)
