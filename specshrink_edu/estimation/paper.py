"""The paper's estimator, one equation to a function, in the paper's order. Start here.

Numbers in brackets are the equations of Böhm and von Sachs (2008), with the corrections that
docs/method.md derives. ``x`` has T rows and p columns, and ``market`` is X₀ as a (T, 1) column.
``window`` is the m periodogram matrices around one frequency, of shape (m, p, p).

The package itself calls :func:`slopes`, :func:`residual_levels` and :func:`intensity`. The rest
would need a p × p matrix for every ordinate, so the modules on speed reach the same numbers by
another road. ``tests/estimation/test_paper.py`` holds the two together, equation by equation.
"""

from __future__ import annotations

from math import tau  # 2π

import numpy as np

from .checks import Complexes, Floats


def dft(x: Floats) -> Complexes:
    """(2) ``d = Σ_t X_t exp(−iωt) / √(2πT)``, one row for each frequency ω = 2πk / T."""
    return np.fft.fft(x, axis=0) / np.sqrt(tau * len(x))


def periodogram(d: Complexes) -> Complexes:
    """(3) ``I = d d*``, one matrix for each row of ``d``."""
    return d[:, :, None] * d[:, None, :].conj()


def average(window: Complexes) -> Complexes:
    """(5) ``f⁰``, the mean of I over the window."""
    return window.mean(axis=0)


def slopes(x: Floats, market: Floats) -> Floats:
    """(14) ``b_i = Σ X₀ X_i / Σ X₀²``, shape (p, 1). A market of q columns gives (p, q)."""
    return np.linalg.solve(market.T @ market, market.T @ x).T


def residuals(x: Floats, market: Floats, b: Floats) -> Floats:
    """``X_i − b_i X₀``. The paper prints ``X₀ − b_i X_i``."""
    return np.dot(market, -b.T) + x


def residual_levels(residuals: Floats, fs: float = tau) -> Floats:
    """(15) ``D_i = Σ (X_i − b_i X₀)² / (2πT)``: each residual's spectrum, taken to be flat."""
    return np.einsum("ti,ti->i", residuals, residuals) / (fs * len(residuals))


def target(b: Floats, market_power: float, levels: Floats) -> Floats:
    """(18) ``f¹ = b b′ f⁰₀₀ + D``, where f⁰₀₀ is the market's own averaged periodogram."""
    return b @ b.T * market_power + np.diag(levels)


def spread(window: Complexes) -> float:
    """(31), (32) ``P``, the mean of ``‖I − f⁰‖²`` over the window."""
    return np.sum(np.abs(window - average(window)) ** 2) / len(window)


def covariance(b: Floats, with_market: Complexes) -> float:
    """(33) ``r = Σ_ij b_i b_j f⁰_0i f⁰_j0``, given the p values f⁰_0i. The paper's has i ≠ j."""
    return np.sum(b @ b.T * np.outer(with_market, with_market.conj())).real


def gap(f1: Floats, f0: Complexes) -> float:
    """(34), (35) ``G = ‖f¹ − f⁰‖²``."""
    return np.sum(np.abs(f1 - f0) ** 2)


def intensity(
    spread: Floats | float, covariance: Floats | float, gap: Floats | float, share: Floats | float
) -> Floats:
    """(36) ``ζ = (1/m) (P − r) / G``, where ``share`` is the 1/m. The paper prints ``P − 2r``.

    It is 0 where the target equals the average, and there is nothing to choose.
    """
    return np.divide(share * (spread - covariance), gap, out=np.zeros_like(gap), where=gap > 0)


def ddmse(x: Floats, k: int, m: int) -> Complexes:
    """(37) ``ζ f¹ + (1 − ζ) f⁰`` at the frequency 2πk / T, for an odd span m.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.paper_model().simulate(256, rng=0)
    >>> np.allclose(ddmse(x, 40, 9), ss.ddmse(x, 9, rule="corrected", detrend=None).matrix[40])
    True
    """
    market = x.mean(axis=1, keepdims=True)
    around = (k + np.arange(m) - m // 2) % len(x)
    joint = periodogram(dft(np.hstack([market, x]))[around])  # the market is series 0
    window, market_row = joint[:, 1:, 1:], average(joint)[0]

    f0 = average(window)
    b = slopes(x, market)
    f1 = target(b, market_row[0].real, residual_levels(residuals(x, market, b)))
    zeta = intensity(spread(window), covariance(b, market_row[1:]), gap(f1, f0), 1 / m).clip(0, 1)
    return zeta * f1 + (1 - zeta) * f0
