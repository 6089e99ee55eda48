"""Exercises for lesson 05: the DDMSE."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..estimation import estimators
from ..estimation.checks import Complexes, Floats
from ..plots.lesson05 import beside_the_package
from .checker import Exercise

__all__ = ["ddmse", "moments", "squared_bias"]


def _windows(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = []
    for m, p in [(7, 3), (3, 4), (11, 2)]:
        d, b = rng.standard_normal((m, 2 * p)).view(complex), rng.uniform(0.5, 1.5, p)
        market = abs(d.mean(axis=1))[:, None, None] ** 2
        periodograms = d[:, :, None] * d[:, None].conj()
        cases.append((periodograms, market * np.outer(b, b), np.diag(rng.uniform(0.5, 1, p))))
    return cases


def _sample_moments(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """P, Q, C, G and m. The last G is so small that the estimate of γ is negative."""
    cases = [(7, 2), (19, 2), (3, 2), (5, 0.1)]
    return [(*rng.uniform([3, 2, 1, G], [4, 3, 2, 1.5 * G]), m) for m, G in cases]


def _records(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """Panels with a common part and a mean; short spans make sure that some ζ need clipping."""
    below_zero = np.random.default_rng(4)  # few records have a ratio below 0, and this one does
    return [
        (r.standard_normal((n, p)) + r.standard_normal((n, 1)) * np.arange(1, p + 1) + 0.5, m)
        for r, n, p, m in [(below_zero, 32, 3, 7), (rng, 45, 4, 5), (rng, 64, 2, 3)]
    ]


def my_moments(I: Complexes, J: Floats, D: Floats) -> tuple[Any, Any, Any]:  # noqa: E741
    f0, f1 = I.mean(axis=0), J.mean(axis=0) + D
    P = np.sum(abs(I - f0) ** 2) / len(I)
    G = np.sum(abs(f1 - f0) ** 2)
    C = np.sum((J - J.mean(axis=0)).conj() * (I - f0)).real / len(I)
    return P, G, C


def _scaled(scales: Any, *window: Any) -> tuple[float, ...]:
    """Return P, G and C multiplied by ``scales(m, p)``."""
    return tuple(np.multiply(my_moments(*window), scales(*window[0].shape[:2])))


def _uncentred(periodograms: Complexes, J: Floats, D: Floats) -> tuple[float, ...]:
    return *my_moments(periodograms, J, D)[:2], np.vdot(J, periodograms).real / len(J)


def _without_modulus(periodograms: Complexes, J: Floats, D: Floats) -> tuple[Any, ...]:
    f0 = periodograms.mean(axis=0)
    squares = np.sum((periodograms - f0) ** 2) / len(J), np.sum((J.mean(axis=0) + D - f0) ** 2)
    return *squares, my_moments(periodograms, J, D)[2]


moments = Exercise(
    "moments",
    my_moments,
    reason="`np.sum` adds over the entries and the ordinates together, and dividing by `len(I)` "
    "turns the sum over ordinates into a mean. $D$ is the same at every ordinate, so it matters "
    "to $G$ alone.",
    hints=[
        "The target is `mean_J + D`. $C$ is like $P$, with an inner product for the square.",
        "$\\|A\\|^2$ is `np.sum(abs(A) ** 2)`, and $\\langle A, B \\rangle$ is "
        "`np.sum(A.conj() * B).real`.",
        "Sum over the $p \\times p$ entries, but average over the $m$ ordinates. $G$ has no "
        "average: it compares two single matrices.",
    ],
    inputs=_windows,
    mistakes={
        "P and C are means over the m ordinates, and yours are sums.": (
            partial(_scaled, lambda m, p: [m, 1, m])
        ),
        "Divide P and C by m here. The m − 1 comes later, in the intensity.": (
            partial(_scaled, lambda m, p: [m / (m - 1), 1, m / (m - 1)])
        ),
        "You averaged over the matrix entries. The norm sums over them.": (
            partial(_scaled, lambda m, p: 1 / p**2)
        ),
        "Your P and C average over the entries as well as the ordinates. Sum over the entries.": (
            partial(_scaled, lambda m, p: [1 / p**2, 1, 1 / p**2])
        ),
        "G has lost D. The target is the mean of J, plus D.": (
            lambda periodograms, J, D: my_moments(periodograms, J, 0 * D)
        ),
        "The values are right, but G and C have changed places. Return P, G, C.": (
            lambda *window: tuple(np.take(my_moments(*window), [0, 2, 1]))
        ),
        "C is a covariance: subtract the window's mean from J and from I first.": _uncentred,
        "The entries are complex. Take the modulus with `abs` before squaring.": _without_modulus,
        "You dropped the imaginary parts of I. They count towards P and G.": (
            lambda periodograms, J, D: my_moments(periodograms.real, J, D)
        ),
    },
    returns=("P", "G", "C"),
)


def my_squared_bias(P: float, Q: float, C: float, G: float, m: int) -> float:
    return G - (P + Q - 2 * C) / (m - 1)


squared_bias = Exercise(
    "squared_bias",
    my_squared_bias,
    reason="$\\operatorname{E} G = \\gamma + V^0 + V^1 - 2K$, and $P$, $Q$ and $C$, each over "
    "$m - 1$, are unbiased for $V^0$, $V^1$ and $K$.",
    hints=[
        "Solve the formula for $\\operatorname{E} G$ for $\\gamma$.",
        "The argument that gave $\\operatorname{E} P = (m-1)\\,V^0$ works for $J$ too. What is "
        "$\\operatorname{E} Q$?",
    ],
    inputs=_sample_moments,
    mistakes={
        "G is too large on average: it holds the noise of both estimates as well as γ.": (
            lambda P, Q, C, G, m: G
        ),
        "Divide by m − 1. Spread about a window's own mean understates the variance.": (
            lambda P, Q, C, G, m: my_squared_bias(P, Q, C, G, m + 1)
        ),
        "Here the covariance does count twice: the variance of a difference is V⁰ + V¹ − 2K.": (
            lambda P, Q, C, G, m: my_squared_bias(P, Q, C / 2, G, m)
        ),
        "Check the sign of C. Noise that the two estimates share cancels in their difference.": (
            lambda P, Q, C, G, m: my_squared_bias(P, Q, -C, G, m)
        ),
        "That treats the target as fixed. It has a variance, and a covariance with the average.": (
            lambda P, Q, C, G, m: my_squared_bias(P, 0, 0, G, m)
        ),
        "P, Q and C describe single ordinates. Divide them by m − 1 to describe the means.": (
            lambda P, Q, C, G, m: my_squared_bias(P, Q, C, G, 2)
        ),
        "Do not clip at zero. γ cannot be negative, but an unbiased estimate of it can.": (
            lambda P, Q, C, G, m: max(0.0, my_squared_bias(P, Q, C, G, m))
        ),
    },
    derivation=True,
)


def my_ddmse(x: Floats, m: int) -> tuple[Floats, Complexes]:
    T, market = len(x), x.mean(axis=1)
    b = market @ x / (market @ market)
    D = np.diag(np.mean((x - np.outer(market, b)) ** 2, axis=0) / (2 * np.pi))
    dft = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * T)
    intensities, estimates = [], []
    for k in range(T // 2 + 1):
        d = dft[(k + np.arange(m) - m // 2) % T]
        I = d[:, :, None] * d[:, None, :].conj()  # noqa: E741
        J = np.outer(b, b) * abs(d.mean(axis=1))[:, None, None] ** 2
        f0, f1 = I.mean(axis=0), J.mean(axis=0) + D
        P, G = np.sum(abs(I - f0) ** 2) / m, np.sum(abs(f1 - f0) ** 2)
        C = np.sum((J - J.mean(axis=0)) * (I - f0)).real / m
        zeta = np.clip((P - C) / ((m - 1) * G), 0, 1)
        intensities.append(zeta)
        estimates.append(zeta * f1 + (1 - zeta) * f0)
    return np.array(intensities), np.array(estimates)


def _variant(
    x: Floats,
    m: int,
    rule: Any = lambda P, G, C, m: np.clip((P - C) / ((m - 1) * G), 0, 1),
    place_levels: Any = np.diag,
    shift: int = 0,
    swapped: bool = False,
) -> tuple[Floats, Complexes]:
    """Return the DDMSE with one of its choices changed; ``shift`` is in half-windows."""
    n = len(x)
    target = estimators.factor_target(x, 1, detrend=None)
    assert target.loadings is not None
    levels = np.mean((x - x.mean(axis=1, keepdims=True) * target.loadings.T) ** 2, axis=0)
    levels /= 2 * np.pi
    windows = (np.arange(n // 2 + 1)[:, None] + np.arange(m) + (shift - 1) * (m // 2)) % n
    folded = np.minimum(windows, n - windows)
    periodograms = estimators.periodogram(x, detrend=None).matrix[folded]
    periodograms[folded != windows] = periodograms[folded != windows].conj()
    J, D = target.matrix.real[folded] - np.diag(levels), place_levels(levels)
    zeta = np.array([rule(*my_moments(*each, D), m) for each in zip(periodograms, J, strict=True)])
    weight = (1 - zeta if swapped else zeta)[:, None, None]
    return zeta, weight * (J.mean(axis=1) + D) + (1 - weight) * periodograms.mean(axis=1)


def _without_levels(x: Floats, m: int) -> tuple[Floats, Complexes]:
    """Return the right intensities, and blends whose target lacks D."""
    intensities = my_ddmse(x, m)[0]
    averaged, common = (
        _variant(x, m, rule=lambda *_, z=z: z, place_levels=np.zeros_like)[1] for z in (0, 1)
    )
    return intensities, averaged + intensities[:, None, None] * (common - averaged)


def _rescaled(x: Floats, m: int) -> tuple[Floats, Complexes]:
    return my_ddmse(x * np.sqrt(2 * np.pi), m)


ddmse = Exercise(
    "ddmse",
    my_ddmse,
    reason="The slopes and residual levels are fitted once, to the whole record. Everything else "
    "is done afresh in each window. `% T` wraps the window round the circle, and the market's DFT "
    "is the mean of the series' DFTs because the transform is linear.",
    hints=[
        "Make two empty lists, and loop over `k in range(len(x) // 2 + 1)`.",
        "`I, J, D = window(x, k, m)` gives one window. The average is `f0 = I.mean(axis=0)`, and "
        "the target is `f1 = J.mean(axis=0) + D`.",
        "In the loop, get `P, G, C` as in Exercise 1, then "
        "`zeta = np.clip((P - C) / ((m - 1) * G), 0, 1)`. Append `zeta` to one list and "
        "`zeta * f1 + (1 - zeta) * f0` to another.",
    ],
    inputs=_records,
    mistakes={
        "That is the printed factor 2. The numerator is P − C.": partial(
            _variant, rule=lambda P, G, C, m: np.clip((P - 2 * C) / ((m - 1) * G), 0, 1)
        ),
        "Divide by m − 1, not m: P and C are spreads about the window's own mean.": partial(
            _variant, rule=lambda P, G, C, m: np.clip((P - C) / (m * G), 0, 1)
        ),
        "You clip at 1, but not at 0. The ratio is negative where C exceeds P.": partial(
            _variant, rule=lambda P, G, C, m: np.minimum((P - C) / ((m - 1) * G), 1)
        ),
        "Nearly. Clip the intensity to [0, 1] before you blend.": partial(
            _variant, rule=lambda P, G, C, m: (P - C) / ((m - 1) * G)
        ),
        "C is missing. Noise that the target shares cannot be shrunk away.": partial(
            _variant, rule=lambda P, G, C, m: np.clip(P / ((m - 1) * G), 0, 1)
        ),
        "The intensity is right, but the blend is swapped: ζ is the weight on the target.": (
            partial(_variant, swapped=True)
        ),
        "D is a spectral density: divide the residual variances by 2π.": (
            partial(_variant, place_levels=lambda levels: np.diag(2 * np.pi * levels))
        ),
        "The residual levels were added to every row. Put them on the diagonal with `np.diag`.": (
            partial(_variant, place_levels=np.asarray)
        ),
        "The intensity is right, but the blend has lost D. The target is the mean of J, plus D.": (
            _without_levels
        ),
        "The window is one-sided. Centre it on k, with m // 2 ordinates on each side.": (
            partial(_variant, shift=1)
        ),
        "The intensity is right, but the 2π is missing from both the DFT and D.": _rescaled,
        "You removed the mean. Use `x` as it is.": lambda x, m: my_ddmse(x - x.mean(axis=0), m),
    },
    returns=("intensity", "matrices"),
    picture=beside_the_package,
)
