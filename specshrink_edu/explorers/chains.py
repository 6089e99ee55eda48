"""Series that each drive the next, and three networks of them side by side."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..estimation.checks import Complexes, Floats
from ..plots import style
from ..simulation.models import Factor, FactorModel
from .base import Explorer


def chain(n_series: int) -> FactorModel:
    """Each series is 0.85 times the last value of the one before it, plus noise of its own."""
    behind = np.subtract.outer(np.arange(n_series), np.arange(n_series)).clip(-1)
    own = np.r_[1, np.full(n_series - 1, np.sqrt(1 - 0.85**2))]
    loadings = np.where(behind < 0, 0, 0.85**behind) * own
    return FactorModel(loadings, [Factor()] * n_series, 0.0, lags=behind.clip(0))


def squared_correlations(matrix: Complexes) -> Floats:
    """Return coherences from a spectral matrix, and partial coherences from its inverse."""
    return abs(matrix) ** 2 / np.outer(matrix.diagonal(), matrix.diagonal()).real


def chain_record(seed: int) -> Floats:
    """A record of ten series. The first has false links of the usual size."""
    return chain(10).simulate(2048, rng=15 + seed)


class Networks(Explorer):
    """The base of explorers that draw a network in each of their ``_PANELS``."""

    _PANELS: ClassVar[dict[str, str]]  # titles and colours; the orange one is the average's

    def _build(self, figure: Figure) -> None:
        self._links, self._names = [], []
        for axes, (title, colour) in zip(figure.subplots(1, 3), self._PANELS.items(), strict=True):
            axes.set(title=title, xlim=(-1.25, 1.25), ylim=(-1.25, 1.25), aspect="equal")
            axes.set_axis_off()
            links = LineCollection([], colors=colour)
            axes.add_collection(self._live(links))
            self._links.append(links)
            look = {"ha": "center", "va": "center", "bbox": {"boxstyle": "circle", "fc": "white"}}
            self._names.append([self._live(axes.text(0, 0, name, look)) for name in "ABCDEFGHIJ"])
            if colour == style.ORANGE:
                self._singular = self._live(axes.text(0, 0, "no inverse", ha="center", va="center"))

    def _draw(self, strengths: list[Floats]) -> None:
        """Draw each panel's links, as thick as its matrix says."""
        n_series = len(strengths[0])
        angles = 1.5 * np.pi - 2 * np.pi * (np.arange(10) + 0.75) / (n_series + 0.5)
        places, (i, j) = np.c_[np.cos(angles), np.sin(angles)], np.triu_indices(n_series, 1)
        for links, names, strength in zip(self._links, self._names, strengths, strict=True):
            links.set_segments(list(np.stack([places[i], places[j]], axis=1)))
            links.set_linewidth((7 * strength[i, j]).round(2).tolist())
            for k, name in enumerate(names):
                name.set(position=places[k], visible=k < n_series)
