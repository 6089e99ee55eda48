"""Speed: (5), (18) and (31) to (34) for every window at once, with no p × p matrices.

``paper`` has the same quantities written plainly. Here f⁰ and f¹ are kept as outer products plus a
diagonal, and P, G and C come from inner products of the ordinates.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .checks import Complexes, Floats
from .fourier import Windows, inner, power
from .lowrank import LowRank
from .targets import Target


class Moments(NamedTuple):
    """Sample moments of each window, each of shape (F,)."""

    spread: Floats  # P = mean ‖I − f⁰‖², (31)
    gap: Floats  # G = ‖f¹ − f⁰‖², (34); exactly 0 where the two agree to rounding
    covariance: Floats  # C = mean ⟨J − f¹, I − f⁰⟩
    diagonal_covariance: Floats  # the part of C that comes from the target's diagonal term


@dataclass(frozen=True, eq=False)
class Fit:
    """The ordinates ``d`` of a panel, their windows, and the target fitted to it, if any."""

    windows: Windows
    d: Complexes
    target: Target

    def averaged(self, centres: NDArray[np.intp]) -> LowRank:
        """Return f⁰ of (5) at the chosen Fourier indices."""
        zeros = np.zeros((len(centres), self.d.shape[1]))
        return LowRank(self.windows.gather(self.d, centres), self.windows.weights(centres), zeros)

    def structured(self, centres: NDArray[np.intp]) -> LowRank:
        """Return f¹ of (18) at the chosen Fourier indices, as at most q outer products."""
        factors = self.windows.gather(self.target.factors, centres)
        factors *= np.sqrt(self.windows.weights(centres))[:, :, None]
        if factors.shape[2] == 1:
            root = np.sqrt(power(factors).sum(axis=1, keepdims=True)).astype(complex)
        else:
            root = np.linalg.qr(factors, mode="r")
        vectors = root @ self.target.loadings.T
        return LowRank(vectors, np.ones(vectors.shape[:2]), self.levels[centres])

    def blend(self, centres: NDArray[np.intp], intensity: Floats) -> LowRank:
        """Return ζ f¹ + (1 − ζ) f⁰ at the chosen Fourier indices."""
        if not intensity.any():
            return self.averaged(centres)
        if (intensity == 1).all():
            return self.structured(centres)
        f0, f1, zeta = self.averaged(centres), self.structured(centres), intensity[:, None]
        return LowRank(
            np.concatenate([f1.vectors, f0.vectors], axis=1),
            np.concatenate([zeta * f1.weights, (1 - zeta) * f0.weights], axis=1),
            zeta * f1.diagonal,
        )

    @cached_property
    def levels(self) -> Floats:
        """The diagonal term D of the target in each window, shape (F, p)."""
        diagonal = self.target.diagonal
        if diagonal.ndim == 2:
            return self.windows.mean(diagonal)
        return np.broadcast_to(diagonal, (self.windows.n_times // 2 + 1, len(diagonal)))

    @cached_property
    def moments(self) -> Moments:
        """P, G and C at a cost of O(T m p).

        Expanding G as ‖f¹‖² − 2⟨f¹, f⁰⟩ + ‖f⁰‖² would lose every digit when the target fits
        well. So split each ordinate into its coordinates ``a`` in the span of the loadings and
        a remainder ``n``. The common part ``c`` of the target lies wholly in that span, and only
        q × q matrices need to be subtracted.
        """
        w, d, target, levels = self.windows, self.d, self.target, self.levels
        basis, triangle = np.linalg.qr(target.loadings)
        a, c = np.dot(d, basis), np.dot(target.factors, triangle.T)
        n = np.dot(a, -basis.T)
        n += d
        aa, cc = mean_outer_packed(w, a), mean_outer_packed(w, c)
        outside = 2 * inner(w.mean_outer(n, a)) + _norm_of_mean_outer(w, n)
        size = inner(aa) + outside  # ‖f⁰‖²

        powers = power(d)
        mean_powers = w.mean(powers)
        pairs = (basis.T[:, None] * basis.T).reshape(-1, len(basis))
        unexplained = mean_powers - np.dot(cc.reshape(len(cc), -1), pairs)
        gap = inner(aa - cc) + outside - 2 * inner(levels, unexplained) + inner(levels)
        gap[gap <= 1e-20 * size + 1e-13 * inner(levels)] = 0

        from_diagonal = np.zeros_like(gap)
        if target.diagonal.ndim == 2:
            from_diagonal = w.mean(inner(target.diagonal, powers)) - inner(levels, mean_powers)
        from_common = w.mean(power(np.vecdot(c, a))) - inner(cc, aa)
        spread = w.mean(np.vecdot(d, d).real ** 2) - size
        return Moments(spread, gap, from_common + from_diagonal, from_diagonal)

    @cached_property
    def cross_spectra(self) -> Complexes:
        """The mean of u_i conj(d_i), which is b_i f⁰_0i for one factor; shape (F, p).

        The paper's r_ij of (33) is entry i times the conjugate of entry j.
        """
        common = np.dot(self.target.factors, self.target.loadings.T)
        return self.windows.mean(common * self.d.conj())


def mean_outer_packed(windows: Windows, a: Complexes) -> Floats:
    """Return Re + Im of the mean of a a*: half the numbers, with the same inner products.

    Nothing is lost, since the real part is symmetric and the imaginary part antisymmetric.
    """
    if a.shape[1] == 1:
        return windows.mean(power(a[:, 0]))[:, None, None]
    left, right = (z[:, :, None].view(float) for z in (a, a * (1 + 1j)))
    return windows.mean(left @ right.mT)


def _norm_of_mean_outer(windows: Windows, a: Complexes) -> Floats:
    """Return ‖mean a a*‖² as the mean of |a_k* a_l|² over pairs, with no p × p matrix."""
    if a.shape[1] <= 8:  # so few series that the matrices are cheaper after all
        return inner(mean_outer_packed(windows, a))
    return windows.mean_over_pairs(_squared_products(a, windows.span))


def _squared_products(a: Complexes, n_lags: int) -> Iterator[Floats]:
    """Yield |a_k* a_(k+lag)|² over the rows k, for lag = 0, 1, ...

    Up to p lags share one pass over ``a``, which may be too large for the processor's cache.
    """
    n, p = a.shape
    padded = np.concatenate([a, np.zeros((n_lags - 1, p))])
    following = sliding_window_view(padded, n_lags, axis=0).mT  # (n, n_lags, p)
    for first in range(0, n_lags, p):
        products = np.vecdot(padded[:n, None], following[:, first : first + p])
        for lag, column in enumerate(power(products).T, start=first):
            yield column[: n - lag]
