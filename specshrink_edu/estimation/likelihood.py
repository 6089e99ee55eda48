"""Speed: the leave-one-out Whittle loss of a window, from one m × m eigendecomposition.

Plainly, it is the window's mean of ``log det f + d* f⁻¹ d``, where f = ζ f¹ + (1 − ζ) f⁰ and f⁰
leaves out the ordinate d. That would take a p × p inverse for each ordinate and each ζ.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .checks import Floats
from .fourier import power
from .lowrank import WOODBURY_FLOOR, chunks
from .moments import Fit


def leave_one_out(fit: Fit, centres: NDArray[np.intp], grid: Floats) -> Floats:
    """Return the loss, up to a constant, for each ζ of the grid (rows) and each window."""
    span, n_series = fit.windows.span, fit.d.shape[1]
    runs = chunks(len(centres), span * max(span, n_series))
    return np.hstack([_losses(fit, centres[rows], grid) for rows in runs])


def _losses(fit: Fit, centres: NDArray[np.intp], grid: Floats) -> Floats:
    """Return the losses of a few windows.

    In the metric of f¹ the estimate without ordinate k is ζ + c Σ_{l≠k} w_l d_l d_l*, where
    c = (1 − ζ) / (1 − w_k). The eigenvalues λ of the window's weighted Gram matrix give the
    determinant with ordinate k included, and Sherman–Morrison takes it out again.
    """
    f0, f1 = fit.averaged(centres), fit.structured(centres)
    # A residual level can be zero, as when the market is one of the series.
    f1 = f1._replace(diagonal=np.maximum(f1.diagonal, 2 * WOODBURY_FLOOR * f1.powers()))
    weights, (span, n_series) = f0.weights, f0.vectors.shape[1:]
    weighted = f0.vectors * np.sqrt(weights)[:, :, None]
    values, vectors = np.linalg.eigh(np.nan_to_num(weighted.conj() @ f1.solve(weighted.mT)[1]))
    values, shares = values.clip(0)[:, None, :], power(vectors)
    # Equal weights share one c, which saves a factor m.
    equal = np.ptp(fit.windows.kernel) == 0
    left_out = (weights.max(axis=1, keepdims=True) if equal else weights)[:, :, None]

    losses = []
    for zeta in grid:
        spectrum = zeta + (1 - zeta) / (1 - left_out) * values
        remaining = np.vecdot(shares, zeta / spectrum)  # 1 − the leverage of ordinate k
        logdet = np.log(spectrum).sum(axis=2) + (n_series - span) * np.log(zeta)
        weighted_quadratic = np.vecdot(shares, values / spectrum) / remaining
        losses.append((weights * (logdet + np.log(remaining)) + weighted_quadratic).sum(axis=1))
    return np.array(losses)
