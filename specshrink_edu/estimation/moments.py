"""The averaged periodogram f⁰ beside a target f¹, and the sample moments that compare them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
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
        aa, cc = w.mean_outer_packed(a), w.mean_outer_packed(c)
        outside = 2 * inner(w.mean_outer(n, a)) + w.norm_of_mean_outer(n)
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
