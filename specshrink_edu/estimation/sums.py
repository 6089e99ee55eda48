"""Speed: the weighted sum over every window, for many columns at once.

It gives what ``np.correlate(column, kernel)`` would for each. Every window is summed afresh: a
running sum would be cheaper, but would carry the rounding error of a loud frequency into all the
quiet ones after it.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .checks import Floats

_STRIP = 8  # neighbouring windows summed by one small matrix product


class WindowSums:
    """Sums windows with one kernel."""

    def __init__(self, kernel: Floats) -> None:
        self.span = len(kernel)
        self.band = np.zeros((_STRIP, _STRIP + self.span - 1))
        for row in range(_STRIP):
            self.band[row, row : row + self.span] = kernel

    def __call__(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return the sum over each run of m rows of a real or complex array."""
        n_windows = len(values) - self.span + 1
        if not values.size:
            return values[:n_windows].copy()
        rows = np.ascontiguousarray(values).reshape(len(values), -1).view(float)
        sums = np.empty((n_windows, rows.shape[1]))
        done = n_windows - n_windows % _STRIP
        step = rows.shape[1] * rows.itemsize
        shape = (done // _STRIP, self.band.shape[1], rows.shape[1])
        strips = np.ndarray(shape, float, rows, strides=(_STRIP * step, step, rows.itemsize))
        np.matmul(self.band, strips, out=sums[:done].reshape(-1, _STRIP, rows.shape[1]))
        sums[done:] = self.band[: n_windows - done, : len(rows) - done] @ rows[done:]
        return sums.view(values.dtype).reshape(n_windows, *values.shape[1:])
