"""The five estimates that :func:`stacked` adds up, each made from a chosen set of ordinates."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .checks import Complexes, Floats
from .fourier import Windows, power
from .packed import eigenpairs_above

Indices = NDArray[np.intp]
_WIDE = 9  # spans in the window of the wide coherency
_LEAST_OWN_SHARE = 0.001  # of each series' power, which the lagged factors leave unexplained


class Ingredients:
    """The estimates made from the ``kept`` ordinates of ``d``, a (T, p) DFT of the whole circle.

    Each method takes rising Fourier indices from 0 to T // 2, and returns a matrix for each.
    """

    def __init__(self, d: Complexes, kept: NDArray[np.bool_], span: int) -> None:
        self.d, self.kept, self.span = d * kept[:, None], kept, span
        self._windows = Windows(len(d), np.ones(span))
        self.scale = np.sqrt(self._mean(power(self.d)))  # a, at 0 .. T // 2
        k = np.arange(len(d))
        self.u = self.d / self.scale[np.minimum(k, len(d) - k)]

    def average(self, at: Indices) -> Complexes:
        """The averaged periodogram f⁰."""
        return self._mean_outer(self.d, at, self.span)

    def one_factor(self, at: Indices) -> Complexes:
        """The paper's target (18), on the first principal component of the standardised series."""
        slopes, market_power, levels = self._market_model
        return market_power[at, None, None] * np.outer(slopes, slopes) + np.diag(levels) + 0j

    def lagged_factors(self, at: Indices) -> Complexes:
        """Those eigenpairs of the coherency that noise would not give, plus a diagonal."""
        p, scale = self.d.shape[1], self.scale[at]
        edge = (1 + np.sqrt(p / self.span)) ** 2  # Marchenko and Pastur's
        if self.span < p:  # the ordinates' inner products have the same eigenvalues, and are fewer
            members = _around(at, self.span) % len(self.d)
            counts = self.kept[members].sum(axis=1)[:, None, None]
            y = (self.d[members] / (scale[:, None] * np.sqrt(counts))).mT
            loadings = y @ eigenpairs_above(y.conj().mT @ y, edge)[1]
        else:
            values, vectors = eigenpairs_above(self.average(at) * _outer(1 / scale), edge)
            loadings = vectors * np.sqrt(values)[:, None]
        loadings = loadings * scale[:, :, None]
        matrices = loadings @ loadings.conj().mT
        diagonal = np.einsum("nii->ni", matrices)
        diagonal += np.maximum(scale**2 - diagonal.real, _LEAST_OWN_SHARE * scale**2)
        return matrices

    def fixed_axes(self, at: Indices) -> Complexes:
        """The same eigenvectors at all frequencies, with the window's power along each."""
        axes, along = self._axes
        scaled = self.scale[at, :, None] * axes
        return (scaled * along[at, None]) @ scaled.mT + 0j

    def wide_coherency(self, at: Indices) -> Complexes:
        """The window's own powers, with the coherency of a far wider window."""
        if _WIDE * self.span >= len(self.d):
            return self._overall * _outer(self.scale[at])
        return self._mean_outer(self.u, at, _WIDE * self.span) * _outer(self.scale[at])

    @cached_property
    def _overall(self) -> Complexes:
        """The mean of u u* over the whole circle. It is real, since u(−ω) is conjugate to u(ω)."""
        return self.u.T @ self.u.conj() / self.kept.sum()

    @cached_property
    def _market_model(self) -> tuple[Floats, Floats, Floats]:
        """The slopes (14), the market's spectrum and the residual levels (15)."""
        products = (self.d.T @ self.d.conj()).real
        size = np.sqrt(products.diagonal())
        mix = np.linalg.eigh(products / np.outer(size, size))[1][:, -1] / size
        market, slopes = self.d @ mix, products @ mix / (mix @ products @ mix)
        levels = power(self.d - np.outer(market, slopes)).sum(axis=0) / self.kept.sum()
        return slopes, self._mean(power(market)[:, None])[:, 0], levels

    @cached_property
    def _axes(self) -> tuple[Floats, Floats]:
        axes = np.linalg.eigh(self._overall.real)[1]
        return axes, self._mean(power(self.u @ axes))

    def _mean(self, values: Floats) -> Floats:
        """Return the mean of (T, n) values over the kept ordinates of every window."""
        members = self._windows.indices
        share_kept = self._windows.mean(self.kept[members] * 1.0)
        return self._windows.mean(values[members]) / share_kept[:, None]

    def _mean_outer(self, v: Complexes, at: Indices, width: int) -> Complexes:
        """Return the mean of v v* over the kept ordinates of some windows.

        What the windows share is summed once. Nothing is subtracted, so a quiet frequency beside
        a loud one keeps its accuracy.
        """
        members = _around(at, width)
        is_shared = (members >= members[-1, 0]) & (members <= members[0, -1])
        members %= len(v)
        shared, own = v[members[0, is_shared[0]]], v[members[~is_shared].reshape(len(at), -1)]
        sums = own.mT @ own.conj()
        sums += shared.T @ shared.conj()
        sums *= 1 / self.kept[members].sum(axis=1)[:, None, None]
        return sums


INGREDIENTS: dict[str, Callable[[Ingredients, Indices], Complexes]] = {
    "average": Ingredients.average,
    "one factor": Ingredients.one_factor,
    "lagged factors": Ingredients.lagged_factors,
    "fixed axes": Ingredients.fixed_axes,
    "wide coherency": Ingredients.wide_coherency,
}


def _around(centres: Indices, width: int) -> Indices:
    return centres[:, None] + np.arange(width) - width // 2


def _outer(rows: Floats) -> Floats:
    return rows[:, :, None] * rows[:, None, :]
