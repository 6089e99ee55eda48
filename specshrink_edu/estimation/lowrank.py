"""Speed: inverses and determinants of a few outer products plus a diagonal, or of dense ones."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .checks import Complexes, Floats
from .fourier import power

# A matrix counts as singular when, scaled to a unit diagonal so that the series' units do not
# matter, its smallest eigenvalue is below this share of its largest.
SINGULAR = 1e-12
# Woodbury's identity divides by the diagonal part, which must hold this share of each power.
WOODBURY_FLOOR = 1e-7


class LowRank(NamedTuple):
    """The n matrices Σ_r weights[r] v_r v_r* + diag(diagonal)."""

    vectors: Complexes  # (n, r, p)
    weights: Floats  # (n, r)
    diagonal: Floats  # (n, p)

    def select(self, rows: NDArray[np.bool_]) -> LowRank:
        """Return some of the n matrices."""
        return LowRank(self.vectors[rows], self.weights[rows], self.diagonal[rows])

    def powers(self) -> Floats:
        """Return the diagonals of the matrices, shape (n, p)."""
        return (self.weights[:, None] @ power(self.vectors))[:, 0] + self.diagonal

    def dense(self, out: Complexes | None = None) -> Complexes:
        """Return the matrices, shape (n, p, p)."""
        right = self.vectors.conj()
        right.view(float)[...] *= self.weights[:, :, None]
        out = np.matmul(self.vectors.mT, right, out=out)
        diagonal = np.einsum("nii->ni", out)
        diagonal[...] = diagonal.real + self.diagonal
        return out

    def solve(self, rhs: Complexes) -> tuple[Floats, Complexes]:
        """Return log det f and f⁻¹ rhs, for rhs of shape (n, p, k); NaN where f is singular."""
        n, r, p = self.vectors.shape
        logdet, solution = np.full(n, np.nan), np.full(rhs.shape, np.nan, complex)
        cheap = (self.diagonal > WOODBURY_FLOOR * self.powers()).all(axis=1)
        cheap &= (self.weights >= 0).all(axis=1) & (r < p)
        if cheap.all():
            return self._woodbury(rhs)
        if cheap.any():
            logdet[cheap], solution[cheap] = self.select(cheap)._woodbury(rhs[cheap])
        rest = ~cheap & (self.rank_bound() >= p)
        if rest.any():
            logdet[rest], solution[rest] = solve_dense(self.select(rest).dense(), rhs[rest])
        return logdet, solution

    def logdet(self) -> Floats:
        """Return log det f; NaN where f is singular."""
        return self.solve(np.empty((*self.diagonal.shape, 0), complex))[0]

    def inverse(self) -> tuple[Floats, Complexes]:
        """Return log det f and f⁻¹; NaN where f is singular."""
        n, p = self.diagonal.shape
        return self.solve(np.broadcast_to(np.eye(p, dtype=complex), (n, p, p)))

    def rank_bound(self) -> NDArray[np.intp]:
        """Return the number of terms of rank one in each matrix."""
        return np.count_nonzero(self.weights, axis=1) + np.count_nonzero(self.diagonal, axis=1)

    def _woodbury(self, rhs: Complexes) -> tuple[Floats, Complexes]:
        """With f = D + A A*, invert only the r × r matrix 1 + A* D⁻¹ A."""
        a = (self.vectors * np.sqrt(self.weights)[:, :, None]).mT
        scaled = a * (1 / self.diagonal)[:, :, None]
        adjoint = scaled.conj().mT
        small = np.eye(a.shape[2]) + adjoint @ a
        logdet = np.log(self.diagonal).sum(axis=1) + np.linalg.slogdet(small).logabsdet
        correction = scaled @ np.linalg.solve(small, adjoint @ rhs)
        return logdet, rhs / self.diagonal[:, :, None] - correction


class Dense(NamedTuple):
    """The n Hermitian matrices as they stand, with the methods of :class:`LowRank`."""

    matrices: Complexes  # (n, p, p)

    def powers(self) -> Floats:
        return np.einsum("nii->ni", self.matrices).real

    def dense(self, out: Complexes | None = None) -> Complexes:
        return np.positive(self.matrices, out=out)

    def solve(self, rhs: Complexes) -> tuple[Floats, Complexes]:
        return solve_dense(self.matrices, rhs)

    def logdet(self) -> Floats:
        return self.solve(self.matrices[:, :, :0])[0]

    def inverse(self) -> tuple[Floats, Complexes]:
        identity = np.eye(self.matrices.shape[1], dtype=complex)
        return self.solve(np.broadcast_to(identity, self.matrices.shape))


def solve_dense(matrices: Complexes, rhs: Complexes) -> tuple[Floats, Complexes]:
    """As :meth:`LowRank.solve`, for any stack of Hermitian matrices."""
    powers = np.einsum("nii->ni", matrices).real
    scale = np.sqrt(np.where(powers > 0, powers, 1.0))[:, :, None]
    unit = matrices / (scale * scale.mT)
    values = np.linalg.eigvalsh(unit)
    good = (powers > 0).all(axis=1) & (values[:, 0] > SINGULAR * values[:, -1])
    logdet, solution = np.full(len(unit), np.nan), np.full(rhs.shape, np.nan, complex)
    logdet[good] = np.log(values[good] * powers[good]).sum(axis=1)
    if rhs.size:
        solution[good] = np.linalg.solve(unit[good], rhs[good] / scale[good]) / scale[good]
    return logdet, solution


def chunks(n: int, entries_each: int) -> Iterator[slice]:
    """Split n frequencies into runs small enough to stay in the processor's cache."""
    step = max(1, 2**16 // entries_each)
    return (slice(start, start + step) for start in range(0, n, step))
