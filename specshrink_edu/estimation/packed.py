"""Speed: the linear algebra of :func:`stacked`.

Fitting the weights takes 3,000 inverses. A Hermitian matrix is known from one triangle, and in
LAPACK's "rectangular full packed" layout its inverse costs a third of NumPy's.
"""

from __future__ import annotations

import numpy as np

from .checks import Complexes, Floats


class Packing:
    """Holds Hermitian p × p matrices as rows of p (p + 1) / 2 entries."""

    def __init__(self, p: int) -> None:
        from scipy.linalg import lapack

        # Pack the entries' own positions. Where one comes back conjugated, its mirror is meant.
        marks = lapack.ztrttf(np.arange(p * p).reshape(p, p) + 1j)[0]
        pairs = np.divmod(marks.real.astype(int), p)
        self._rows, self._columns = np.where(marks.imag > 0, pairs, pairs[::-1])
        self._p, self._counts = p, np.where(self._rows == self._columns, 1.0, 2.0).repeat(2)

    def pack(self, matrices: Complexes) -> Complexes:
        """Return n matrices as n rows."""
        return matrices.reshape(len(matrices), -1).take(self._rows * self._p + self._columns, 1)

    def terms(self, d: Complexes, f: Complexes, weights: Floats) -> Floats:
        """Return Σ z* F_j z and Σ tr(G⁻¹ F_j), where G = Σ w_j F_j and z = G⁻¹ d.

        The sums are over the n ordinates in ``d``, and ``f`` has shape (n, ingredients, entries).
        """
        from scipy.linalg import lapack

        p, sums = self._p, np.zeros((2, len(weights)))
        both = np.empty((2, f.shape[2]), complex)  # z z* and G⁻¹
        outer, g, numbers = both[0], both[1], both.view(float)
        for ordinate, ingredients in zip(d[:, :, None], f.view(float), strict=True):
            np.dot(weights, ingredients, out=numbers[1])
            if lapack.zpftrf(p, g, overwrite_a=True)[1]:
                raise np.linalg.LinAlgError
            z = lapack.zpftrs(p, g, ordinate)[0]
            lapack.zpftri(p, g, overwrite_a=True)
            np.multiply(z.take(self._rows), z.conj().take(self._columns), out=outer)
            numbers *= self._counts
            sums += numbers @ ingredients.T
        return sums


def eigenpairs_above(matrices: Complexes, edge: float) -> tuple[Floats, Complexes]:
    """As ``np.linalg.eigh``, for the eigenvalues above ``edge`` alone; zeros fill the gaps."""
    from scipy.linalg import lapack

    values, vectors, most = np.zeros(matrices.shape[:2]), np.zeros_like(matrices), 0
    for i, matrix in enumerate(matrices):
        w, v, n, _, _ = lapack.zheevr(matrix, range="V", vl=edge, vu=1e300)
        values[i, :n], vectors[i, :, :n], most = w[:n], v[:, :n], max(most, n)
    return values[:, :most], vectors[:, :, :most]
