"""Intensity rules. Each is a function from a fit and some Fourier indices to ζ at those.

All but ``likelihood`` are (36), and differ in what they take for the covariance and for 1/m.
s is the window's variance share: 1/m for a plain average, so that s / (1 − s) is 1 / (m − 1).
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from . import paper
from .checks import Floats
from .fourier import Windows, inner, power
from .likelihood import leave_one_out
from .moments import Fit

Indices = NDArray[np.intp]
Rule = Callable[[Fit, Indices], Floats]

_GRID = np.concatenate([np.geomspace(1e-4, 0.1, 18, endpoint=False), np.linspace(0.1, 1, 19)])


def _sum_of_r(fit: Fit) -> Floats:
    """Σ r_ij of (33), over all entries."""
    return power(np.einsum("ki->k", fit.cross_spectra))


def printed(fit: Fit, centres: Indices) -> Floats:
    """(36) as it stands in the paper: the covariance counted twice, r_ii = p_ii, no clipping."""
    w, m, powers = fit.windows, fit.moments, power(fit.d)
    off_diagonal = _sum_of_r(fit) - inner(fit.cross_spectra)
    diagonal = w.mean(inner(powers)) - inner(w.mean(powers))
    r = off_diagonal + diagonal
    return paper.intensity(m.spread, 2 * r, m.gap, w.variance_share)[centres]


def corrected(fit: Fit, centres: Indices) -> Floats:
    """(P − Σ r_ij) / (m G), clipped: the covariance counted once, and (33) for every entry."""
    m = fit.moments
    r = _sum_of_r(fit) + m.diagonal_covariance
    return paper.intensity(m.spread, r, m.gap, fit.windows.variance_share)[centres].clip(0, 1)


def empirical(fit: Fit, centres: Indices) -> Floats:
    """(P − C) / ((m − 1) G), clipped: variance and covariance from the same sample."""
    m = fit.moments
    return paper.intensity(m.spread, m.covariance, m.gap, _unbiased(fit))[centres].clip(0, 1)


def pooled(fit: Fit, centres: Indices) -> Floats:
    """As :func:`empirical`, with P − C and G each averaged over 3m frequencies first."""
    m, n_times = fit.moments, fit.windows.n_times
    width = min(3 * fit.windows.span, n_times)
    around = np.arange(-(width // 2), n_times // 2 + width - width // 2) % n_times
    around = np.minimum(around, n_times - around)
    numerator, gap = (
        np.correlate(values[around], np.ones(width)) for values in (m.spread - m.covariance, m.gap)
    )
    return paper.intensity(numerator, 0, gap * (m.gap > 0), _unbiased(fit))[centres].clip(0, 1)


def _unbiased(fit: Fit) -> Floats:
    """s / (1 − s), which turns a window's spread into the variance of its mean."""
    share = fit.windows.variance_share
    return share / (1 - share)


def ledoit_wolf(fit: Fit, centres: Indices) -> Floats:
    """P / (m G), clipped: the DDSSE's rule, which treats the target as fixed."""
    m = fit.moments
    return paper.intensity(m.spread, 0, m.gap, fit.windows.variance_share)[centres].clip(0, 1)


def likelihood(fit: Fit, centres: Indices) -> Floats:
    """The ζ on a grid that best predicts each ordinate of the window from the others."""
    best = _GRID[leave_one_out(fit, centres, _GRID).argmin(axis=0)]
    return best * (fit.moments.gap[centres] > 0)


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
