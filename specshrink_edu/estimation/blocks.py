"""A block of neighbouring ordinates, in which :func:`links` takes the spectrum to be level."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .checks import Complexes
from .fourier import power


class Block(NamedTuple):
    """M ordinates of the whitened series, and whether a pair is judged given the other series."""

    indices: NDArray[np.intp]  # (M,)
    d: Complexes  # (M, p)
    shift: Complexes  # (M, p): the turns that undo the phases of the whitening filters
    partial: bool

    @property
    def freedom(self) -> int:
        """n = M − q + 1. With no link, the squared coherence is Beta(1, n)."""
        return len(self.d) - (self.d.shape[1] if self.partial else 2) + 1

    def coherency(self) -> Complexes:
        """Return the (partial) coherency of the plain average, shape (p, p); 0 on the diagonal."""
        z = self._own_parts(self.d)
        coherency = z.T @ z.conj() * (-1 if self.partial else 1)
        np.fill_diagonal(coherency, 0)
        return coherency

    def products(self, first: NDArray[np.intp], second: NDArray[np.intp]) -> Complexes:
        """Return each ordinate's part of the coherency of some pairs, shape (M, pairs).

        The phases are those of the series as they were before whitening.
        """
        z = self._own_parts(self.d * self.shift)
        a, b = z[:, first], z[:, second]
        if not self.partial:
            return a * b.conj()
        # Give each of the pair back what the other explains of it.
        coherency = -np.sum(a * b.conj(), axis=0)
        products = (a + coherency * b) * (b + coherency.conj() * a).conj()
        return products / np.maximum(1 - power(coherency), 1e-15)

    def _own_parts(self, d: Complexes) -> Complexes:
        """Return the columns at length 1; if partial, less what all the others explain."""
        z = np.linalg.pinv(d).conj().T if self.partial else d
        return z / np.linalg.norm(z, axis=0)
