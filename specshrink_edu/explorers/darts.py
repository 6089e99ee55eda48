"""The dartboard of lessons 04 and 05, on which an estimate is a point and the truth is 0."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..estimation.checks import Complexes
from ..plots import style

CIRCLE = np.exp(2j * np.pi * np.arange(65) / 64)


def scatter(seed: int, count: int) -> Complexes:
    """Return two unrelated rows of points, even over a disc, whose mean squared modulus is 1."""
    area, turn = np.random.default_rng(seed).uniform(size=(count, 2, 2)).T
    return np.sqrt(2 * area) * np.exp(2j * np.pi * turn)


def throw(noise: Complexes, distance: float, shared: float) -> tuple[Complexes, Complexes]:
    """Turn two rows of unrelated noise into the average's darts and the target's.

    The target's are half as spread out, centred ``distance`` to the right, and have the
    correlation ``shared`` with the average's.
    """
    return noise[0], distance + 0.5 * (shared * noise[0] + np.sqrt(1 - shared**2) * noise[1])


def board(axes: Axes, title: str, left: float, right: float, reach: float) -> None:
    """Make a plane with no axes, from ``left`` to ``right`` and ``reach`` up and down."""
    axes.set(title=title, xlim=(left, right), ylim=(-reach, reach), aspect="equal")
    axes.set(xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color="0.8")


def darts(estimator: str, **changes: Any) -> dict[str, Any]:
    """Return the look of an estimator's darts."""
    return style.marked(estimator, linestyle="none") | changes


def xy(points: Any) -> tuple[Any, Any]:
    """Return the coordinates of complex points."""
    return np.ravel(points).real, np.ravel(points).imag
