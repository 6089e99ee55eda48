"""Speed: writing out the matrices of (37) when they are many and large.

Neighbouring windows share most of their ordinates. With equal weights, the sum over those can be
formed once for a group of windows, each of which then adds the few ordinates of its own. Nothing
is subtracted, so a quiet frequency beside a loud one keeps its accuracy.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .checks import Complexes, Floats
from .lowrank import chunks
from .moments import Fit

_GROUP = 4


def fill_by_groups(
    fit: Fit, centres: NDArray[np.intp], intensity: Floats, fs: float, out: Complexes
) -> int:
    """Write the estimate at consecutive centres for as far as it pays, and return how many."""
    span, p = fit.windows.span, fit.d.shape[1]
    if span < 3 * _GROUP or not 32 <= p <= 256:  # too little to share, or too large for the cache
        return 0
    if np.ptp(fit.windows.kernel) or (intensity == 1).all():
        return 0
    n_done = len(centres) - len(centres) % _GROUP
    for run in chunks(n_done // _GROUP, p * _GROUP**2):
        rows = slice(_GROUP * run.start, min(_GROUP * run.stop, n_done))
        _fill(fit, centres[rows], intensity[rows, None], fs, out[rows])
    return n_done


def _fill(fit: Fit, centres: NDArray[np.intp], zeta: Floats, fs: float, out: Complexes) -> None:
    span, firsts, f1 = fit.windows.span, centres[::_GROUP], fit.structured(centres)
    weight = (1 - zeta) / fs * fit.windows.weights(centres).max(axis=1, keepdims=True)
    # Window j of a group has some ordinates to itself below the shared ones, and j above them.
    edges = np.array([[*range(j, _GROUP - 1), *range(span, span + j)] for j in range(_GROUP)])
    own = fit.d[(firsts[:, None, None] + edges).reshape(len(centres), -1)]
    left = np.concatenate([f1.vectors, own], axis=1)
    weights = np.concatenate([zeta / fs * f1.weights, weight.repeat(_GROUP - 1, axis=1)], axis=1)
    right = left.conj()
    right.view(float)[...] *= weights[:, :, None]
    for k, first in enumerate(firsts.tolist()):
        group = slice(k * _GROUP, (k + 1) * _GROUP)
        shared = fit.d[first + _GROUP - 1 : first + span]
        total = shared.T @ shared.conj()
        np.matmul(left[group].mT, right[group], out=out[group])
        out[group].view(float)[...] += weight[group, :, None] * total.view(float)
    diagonal = np.einsum("nii->ni", out)
    diagonal[...] = diagonal.real + zeta / fs * f1.diagonal
