"""Intensity rules. Each is a function from a fit and some Fourier indices to ζ at those.

s is the window's variance share: 1/m for a plain average, so that s / (1 − s) is 1 / (m − 1).
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .checks import Floats
from .fourier import Windows, inner, power
from .lowrank import WOODBURY_FLOOR, chunks
from .moments import Fit

Indices = NDArray[np.intp]
Rule = Callable[[Fit, Indices], Floats]

_GRID = np.concatenate([np.geomspace(1e-4, 0.1, 18, endpoint=False), np.linspace(0.1, 1, 19)])


def _ratio(numerator: Floats, gap: Floats) -> Floats:
    """Divide, giving 0 where the target equals the average and there is nothing to choose."""
    return np.divide(numerator, gap, out=np.zeros_like(gap), where=gap > 0)


def _sum_of_r(fit: Fit) -> Floats:
    """Σ r_ij of (33), over all entries."""
    return power(np.einsum("ki->k", fit.cross_spectra))


def printed(fit: Fit, centres: Indices) -> Floats:
    """(36) as it stands in the paper: the covariance counted twice, r_ii = p_ii, no clipping."""
    w, m, powers = fit.windows, fit.moments, power(fit.d)
    off_diagonal = _sum_of_r(fit) - inner(fit.cross_spectra)
    diagonal = w.mean(inner(powers)) - inner(w.mean(powers))
    return _ratio(w.variance_share * (m.spread - 2 * (off_diagonal + diagonal)), m.gap)[centres]


def corrected(fit: Fit, centres: Indices) -> Floats:
    """(P − Σ r_ij) / (m G), clipped: the covariance counted once, and (33) for every entry."""
    m = fit.moments
    r = _sum_of_r(fit) + m.diagonal_covariance
    return _ratio(fit.windows.variance_share * (m.spread - r), m.gap)[centres].clip(0, 1)


def empirical(fit: Fit, centres: Indices) -> Floats:
    """(P − C) / ((m − 1) G), clipped: variance and covariance from the same sample."""
    m = fit.moments
    return _ratio(_unbiased(fit) * (m.spread - m.covariance), m.gap)[centres].clip(0, 1)


def pooled(fit: Fit, centres: Indices) -> Floats:
    """As :func:`empirical`, with P − C and G each averaged over 3m frequencies first."""
    m, n_times = fit.moments, fit.windows.n_times
    width = min(3 * fit.windows.span, n_times)
    around = np.arange(-(width // 2), n_times // 2 + width - width // 2) % n_times
    around = np.minimum(around, n_times - around)
    numerator, gap = (
        np.correlate(values[around], np.ones(width)) for values in (m.spread - m.covariance, m.gap)
    )
    return _ratio(_unbiased(fit) * numerator, gap * (m.gap > 0))[centres].clip(0, 1)


def _unbiased(fit: Fit) -> Floats:
    """s / (1 − s), which turns a window's spread into the variance of its mean."""
    share = fit.windows.variance_share
    return share / (1 - share)


def ledoit_wolf(fit: Fit, centres: Indices) -> Floats:
    """P / (m G), clipped: the DDSSE's rule, which treats the target as fixed."""
    m = fit.moments
    return _ratio(fit.windows.variance_share * m.spread, m.gap)[centres].clip(0, 1)


def likelihood(fit: Fit, centres: Indices) -> Floats:
    """The ζ on a grid that best predicts each ordinate of the window from the others."""
    span, n_series = fit.windows.span, fit.d.shape[1]
    intensity = np.empty(len(centres))
    for rows in chunks(len(centres), span * max(span, n_series)):
        intensity[rows] = _GRID[_leave_one_out(fit, centres[rows]).argmin(axis=0)]
    return intensity * (fit.moments.gap[centres] > 0)


def _leave_one_out(fit: Fit, centres: Indices) -> Floats:
    """Return the Whittle loss, up to a constant, for each ζ of the grid and each window.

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
    for zeta in _GRID:
        spectrum = zeta + (1 - zeta) / (1 - left_out) * values
        remaining = np.vecdot(shares, zeta / spectrum)  # 1 − the leverage of ordinate k
        logdet = np.log(spectrum).sum(axis=2) + (n_series - span) * np.log(zeta)
        weighted_quadratic = np.vecdot(shares, values / spectrum) / remaining
        losses.append((weights * (logdet + np.log(remaining)) + weighted_quadratic).sum(axis=1))
    return np.array(losses)


def allow_for_taper(
    intensity: Floats, plain: Windows, tapered: Windows, centres: Indices
) -> Floats:
    """Carry an intensity chosen without a taper over to the noisier tapered average.

    The best ζ / (1 − ζ) is proportional to the variance of the average.
    """
    raised = intensity * (tapered.variance_share / plain.variance_share)[centres]
    return raised / (raised + (1 - intensity))


RULES: dict[str, Rule] = {
    "printed": printed,
    "corrected": corrected,
    "empirical": empirical,
    "pooled": pooled,
    "likelihood": likelihood,
}
