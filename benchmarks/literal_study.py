"""The paper's study as one would first write it: p × p periodograms, and a loop over the window.

Every step handles all frequencies at once, so this is a fair NumPy baseline and no straw man.
"""

import numpy as np

import specshrink_edu as ss
from specshrink_edu.estimation.checks import Complexes, Floats

NAMES = ("averaged", "target", "ddsse", "printed", "corrected", "empirical", "pooled", "oracle")


def _norm(matrices: Complexes) -> Floats:
    return (np.abs(matrices) ** 2).sum(axis=(1, 2))


def _estimates(x: Floats, m: int, oracle: Floats) -> list[Complexes]:
    n, p = x.shape
    market = x.mean(axis=1)
    b = market @ x / (market @ market)
    levels = ((x - np.outer(market, b)) ** 2).mean(axis=0) / (2 * np.pi)
    d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * n)
    d0 = d.mean(axis=1)
    big_i = d[:, :, None] * d[:, None, :].conj()
    big_j = np.abs(d0[:, None, None]) ** 2 * np.outer(b, b)
    centres = np.arange(n // 2 + 1)
    window = [(centres + offset) % n for offset in range(-(m // 2), m // 2 + 1)]

    f0 = sum(big_i[k] for k in window) / m
    common = sum(big_j[k] for k in window) / m
    f1 = common + np.diag(levels)
    p_ij, c = np.zeros(f0.shape), np.zeros(len(f0))
    for k in window:
        deviation = big_i[k] - f0
        p_ij += np.abs(deviation) ** 2 / m
        c += ((big_j[k] - common) * deviation.real).sum(axis=(1, 2)) / m
    cross = b * f0.mean(axis=1)
    r_ij = (cross[:, :, None] * cross[:, None, :].conj()).real
    spread, r, gap = p_ij.sum(axis=(1, 2)), r_ij.sum(axis=(1, 2)), _norm(f1 - f0)
    identity = np.trace(f0, axis1=1, axis2=2)[:, None, None] / p * np.eye(p)

    def pool(values: Floats) -> Floats:
        return np.convolve(np.pad(values, 3 * m // 2, "reflect"), np.ones(3 * m), "valid")

    def blend(z: Floats, target: Complexes = f1) -> Complexes:
        return z[:, None, None] * target + (1 - z[:, None, None]) * f0

    return [
        f0,
        f1,
        blend((spread / (m * _norm(identity - f0))).clip(0, 1), identity),
        blend((spread - 2 * (r + np.trace(p_ij - r_ij, axis1=1, axis2=2))) / (m * gap)),
        blend(((spread - r) / (m * gap)).clip(0, 1)),
        blend(((spread - c) / ((m - 1) * gap)).clip(0, 1)),
        blend((pool(spread - c) / ((m - 1) * pool(gap))).clip(0, 1)),
        blend(oracle),
    ]


def mise(model: ss.FactorModel, n_times: int, span: int, n_runs: int, seed: int = 0) -> Floats:
    """Return the MISE of each estimator in ``NAMES``, for an even number of times."""
    truth = model.spectrum(2 * np.pi * np.arange(n_times // 2 + 1) / n_times)
    oracle, rng = ss.oracle_intensity(model, n_times, span), np.random.default_rng(seed)
    errors = [
        [
            2 * np.trapezoid(_norm(estimate - truth), dx=2 * np.pi / n_times)
            for estimate in _estimates(model.simulate(n_times, rng), span, oracle)
        ]
        for _ in range(n_runs)
    ]
    return np.mean(errors, axis=0)
