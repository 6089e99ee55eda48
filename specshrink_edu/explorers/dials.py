"""Three series that share a rhythm, and a 3 × 3 matrix drawn entry by entry."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..estimation.checks import Complexes
from ..plots import style
from ..simulation.models import Factor, FactorModel


def rhythm(period: int) -> Factor:
    """An AR(2) process of variance 1 that repeats about every ``period`` steps."""
    a, b = 2 * 0.95 * np.cos(2 * np.pi / period), -(0.95**2)
    return Factor(ar=[a, b], sd=np.sqrt((1 + b) * ((1 - b) ** 2 - a**2) / (1 - b)))


def trio(lag: int = 2, shared: float = 0.2) -> FactorModel:
    """Series 2 has most of series 1's rhythm, delayed. Series 3 is quieter, and has ``shared``."""
    loadings = np.array([[1, 0, 0], [0.7, 0.3, 0], [shared / 2, 0, (1 - shared) / 2]]) ** 0.5
    return FactorModel(loadings, [rhythm(12)] * 3, 0.15, lags=[[0, 0, 0], [lag, 0, 0], [0, 0, 0]])


class Dials:
    """Draws entry (i, j) as a hand in a dial whose radius is √(f_ii f_jj), the longest it can be.

    The largest dial always fills its cell. ``lines`` are the artists that move.
    """

    _CENTRES = np.arange(1, 4) - 1j * np.arange(1, 4)[:, None]
    _RIM = np.r_[np.exp(2j * np.pi * np.arange(41) / 40), np.nan]

    def __init__(self, axes: Axes, title: str, colour: str = style.BLACK) -> None:
        axes.set(title=title, xlim=(0.5, 3.5), ylim=(-3.5, -0.5), aspect="equal")
        axes.set(xlabel="column j", ylabel="row i", xticks=[1, 2, 3])
        axes.set_yticks([-1, -2, -3], ["1", "2", "3"])
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        looks: list[dict[str, Any]] = [
            {"color": style.GREY, "linewidth": 0.9},
            {"color": colour, "linewidth": 2},
            {"color": colour, "marker": "o", "ms": 5.5, "linestyle": "none"},
        ]
        self.lines = [axes.plot([], [], **look)[0] for look in looks]

    def draw(self, matrix: Complexes) -> None:
        """Move the rims, the hands and their tips."""
        matrix = 0.46 * matrix / matrix.diagonal().real.max()
        radii = np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()).real)
        rims = self._CENTRES[..., None] + radii[..., None] * self._RIM
        hands = self._CENTRES[..., None] + matrix[..., None] * [0, 1, np.nan]
        for line, points in zip(self.lines, (rims, hands, self._CENTRES + matrix), strict=True):
            line.set_data(points.real.ravel(), points.imag.ravel())


def read_entry(matrix: Complexes, i: int, j: int) -> str:
    """Say the squared coherence and the phase of entry (i, j), counting from 1."""
    entry = matrix[i - 1, j - 1]
    coherence = abs(entry) ** 2 / (matrix[i - 1, i - 1] * matrix[j - 1, j - 1]).real
    phase = f"phase {np.angle(entry, deg=True):z.0f}°" if coherence > 1e-12 else "no phase"
    return f"squared coherence {coherence:.2f} and {phase}".replace("-", "−")
