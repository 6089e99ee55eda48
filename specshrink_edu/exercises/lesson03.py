"""Exercises for lesson 03: shrinkage targets."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..estimation.checks import Floats
from .checker import Exercise

__all__ = ["intensity", "regression", "target"]


def _eigenvalues(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [(rng.uniform(20, 30), rng.uniform(2, 4), kappa) for kappa in (10.0, 3.0, 50.0)]


def _panels(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = []
    for n_times, p in [(16, 3), (25, 2), (12, 5)]:
        market = 2 * rng.standard_normal(n_times)
        x = np.outer(market, rng.uniform(0.4, 2, p)) + rng.standard_normal((n_times, p))
        # Centred, so that a regression with an intercept gives the same answer.
        cases.append((x - x.mean(axis=0), market - market.mean()))
    return cases


def _fits(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = zip(_panels(rng), (5, 3, 7), strict=True)
    return [(*my_regression(x, market), market, span) for (x, market), span in cases]


def my_intensity(largest: float, mu: float, kappa: float) -> float:
    return largest / (largest + (kappa - 1) * mu)


intensity = Exercise(
    "intensity",
    my_intensity,
    reason="The blend's eigenvalues run from $z\\mu$ to $(1-z)\\lambda_1 + z\\mu$. "
    "Set their ratio to $\\kappa$ and solve for $z$.",
    hints=[
        "The average is singular, so its smallest eigenvalue is 0. Where does the blend move "
        "that one, and where does it move $\\lambda_1$?",
        "Solve $(1-z)\\lambda_1 + z\\mu = \\kappa\\, z\\mu$. Gather the terms in $z$ on one side.",
    ],
    inputs=_eigenvalues,
    mistakes={
        "That is the answer for the ridge. The blend also scales λ₁ down by 1 − z.": (
            lambda top, mu, kappa: top / ((kappa - 1) * mu)
        ),
        "The largest eigenvalue gains zμ too, like all the others.": (
            lambda top, mu, kappa: top / (top + kappa * mu)
        ),
        "That is 1 − z, the weight on the average. The intensity is the weight on the target.": (
            lambda top, mu, kappa: 1 - my_intensity(top, mu, kappa)
        ),
        "You left the largest eigenvalue at λ₁. The blend moves it to (1 − z)λ₁ + zμ.": (
            lambda top, mu, kappa: top / (kappa * mu)
        ),
    },
    derivation=True,
)


def my_regression(x: Floats, market: Floats) -> tuple[Floats, Floats]:
    b = market @ x / (market @ market)
    residuals = x - np.outer(market, b)
    return b, np.mean(residuals**2, axis=0) / (2 * np.pi)


def _regression_with(swapped: bool = False, printed: bool = False) -> Callable[..., Any]:
    """Return a regression with the series and the market exchanged in b, in D, or in both."""

    def mistake(x: Floats, market: Floats) -> tuple[Floats, Floats]:
        b = market @ x / (np.sum(x**2, axis=0) if swapped else market @ market)
        residuals = market[:, None] - b * x if printed else x - np.outer(market, b)
        return b, np.mean(residuals**2, axis=0) / (2 * np.pi)

    return mistake


def _levels_times(factor: Callable[[int], float]) -> Callable[..., Any]:
    def mistake(x: Floats, market: Floats) -> tuple[Floats, Floats]:
        b, levels = my_regression(x, market)
        return b, levels * factor(len(x))

    return mistake


regression = Exercise(
    "regression",
    my_regression,
    reason="`market @ x` holds $\\sum_t X_{0t} X_{it}$ for every $i$, and column $i$ of "
    "`np.outer(market, b)` is $b_i X_0$. White noise of variance $v$ has the spectrum $v/2\\pi$.",
    hints=[
        "Each blank is a formula from above the exercise. Series `i` is `x[:, i]`.",
        "`market @ x[:, i]` is the sum $\\sum_t X_{0t} X_{it}$. The denominator is similar.",
        "The residuals are `x[:, i] - b[i] * market`, and the last divisor is `(2 * np.pi)`.",
    ],
    inputs=_panels,
    mistakes={
        "The regression is swapped: you explain the market by each series. Explain each series "
        "by the market, in both b and D.": _regression_with(swapped=True, printed=True),
        "The slopes are swapped: their denominator is the market's sum of squares, not the "
        "series'.": _regression_with(swapped=True),
        "b is right, but D follows the paper's (15) as printed, with X₀ − bᵢXᵢ. What the market "
        "leaves of series i is Xᵢ − bᵢX₀.": _regression_with(printed=True),
        "b is right, but the 2π is missing from D. You have the residuals' variance, and their "
        "spectrum is that over 2π.": _levels_times(lambda n: 2 * np.pi),
        "b is right, but D is a sum over time. Divide by T as well as 2π.": _levels_times(float),
        "Nearly: D is divided by T − 1. Divide by T, as the periodogram does.": (
            _levels_times(lambda n: n / (n - 1))
        ),
        "b is right, but D is the level of the whole series. Subtract bᵢX₀ first.": (
            lambda x, market: (my_regression(x, market)[0], x.var(axis=0) / (2 * np.pi))
        ),
        "Use the market that is passed in. It need not be the mean of the series.": (
            lambda x, market: my_regression(x, x.mean(axis=1))
        ),
    },
    returns=("b", "D"),
)


def my_target(b: Floats, D: Floats, market: Floats, m: int) -> Floats:
    I00 = np.abs(np.fft.fft(market)) ** 2 / (2 * np.pi * len(market))
    f00 = np.mean([np.roll(I00, shift) for shift in range(-(m // 2), m // 2 + 1)], axis=0)
    return f00[:, None, None] * np.outer(b, b) + np.diag(D)


def _smoothed_by(smooth: Callable[[Floats, int], Floats]) -> Callable[..., Any]:
    """Return a target whose market spectrum is ``smooth(ordinates, m)``."""

    def mistake(b: Floats, D: Floats, market: Floats, m: int) -> Floats:
        ordinates = my_target(np.ones(1), np.zeros(1), market, 1)[:, 0, 0]
        return smooth(ordinates, m)[:, None, None] * np.outer(b, b) + np.diag(D)

    return mistake


def _without_zero(ordinates: Floats, m: int) -> Floats:
    windows = (np.arange(len(ordinates))[:, None] + np.arange(m) - m // 2) % len(ordinates)
    return np.mean(ordinates[windows], axis=1, where=windows != 0)


target = Exercise(
    "target",
    my_target,
    reason="Only one series is smoothed: the market. `np.roll` wraps the window round the "
    "circle. The matrices $bb'$ and $\\operatorname{diag}(D)$ are the same at every frequency.",
    hints=[
        "The transform is divided by $\\sqrt{2\\pi T}$. What is its square divided by?",
        "The other two blanks are the matrices $b\\,b'$ and $D$, each of shape `(p, p)`.",
        "Divide by `(2 * np.pi * T)`, and append `f00 * np.outer(b, b) + np.diag(D)`.",
    ],
    inputs=_fits,
    mistakes={
        "D was added to every row. It belongs on the diagonal only: use `np.diag(D)`.": (
            lambda b, D, market, m: my_target(b, 0 * D, market, m) + D
        ),
        "D is missing, so your target has rank one.": (
            lambda b, D, market, m: my_target(b, 0 * D, market, m)
        ),
        "The market's periodogram is not averaged. Take its mean over the m ordinates.": (
            lambda b, D, market, m: my_target(b, D, market, 1)
        ),
        "The window is one-sided. Centre it on k, with (m − 1)/2 ordinates on each side.": (
            lambda b, D, market, m: np.roll(my_target(b, D, market, m), -(m // 2), axis=0)
        ),
        "The window is cut off at the ends. Wrap it round the circle, with `% T` or `np.roll`.": (
            _smoothed_by(lambda ordinates, m: np.convolve(ordinates, np.ones(m) / m, "same"))
        ),
        "You left out frequency zero, as lesson 02 did. Here it counts as one of the m.": (
            _smoothed_by(_without_zero)
        ),
        "The 2π is missing from the market's periodogram: divide |FFT|² by 2πT.": (
            lambda b, D, market, m: my_target(b, D, market * np.sqrt(2 * np.pi), m)
        ),
        "D is already a spectrum. Do not divide it by 2π again.": (
            lambda b, D, market, m: my_target(b, D / (2 * np.pi), market, m)
        ),
        "You summed over the window. Divide by m.": (
            lambda b, D, market, m: my_target(b, D, market * np.sqrt(m), m)
        ),
    },
)
