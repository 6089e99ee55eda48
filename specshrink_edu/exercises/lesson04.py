"""Exercises for lesson 04: the oracle intensity."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..estimation.checks import Complexes, Floats
from .checker import Exercise

__all__ = ["minimiser", "risk", "variances"]


def _parts(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """V⁰, V¹, K and γ that could occur, with the minimum inside (0, 1)."""
    low, high = [2, 1, 0.3, 0.2], [3, 1.5, 0.9, 2]
    return [tuple(scale * rng.uniform(low, high)) for scale in (1, 0.1, 7, 1)]


def _blends(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [(z, *parts) for z, parts in zip((0.3, 0.0, 1.0, 0.85), _parts(rng), strict=True)]


def _windows(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = []
    for p, m in [(3, 7), (2, 3), (5, 19)]:
        root = rng.standard_normal((p, 2 * p)).view(complex) + 1
        cases.append((root @ root.conj().T, p * rng.dirichlet(np.full(p, 5)), m))
    return cases


def my_risk(z: float, V0: float, V1: float, K: float, gamma: float) -> float:
    return (1 - z) ** 2 * V0 + z**2 * V1 + 2 * z * (1 - z) * K + z**2 * gamma


risk = Exercise(
    "risk",
    my_risk,
    reason="The first three terms are the variance of a weighted sum of two correlated "
    "estimates. The last is the square of the bias $z\\,(f^1 - f^0)$.",
    hints=[
        "Expand $\\|(1-z)\\,e^0 + z\\,e^1\\|^2$ as you would expand $(a + b)^2$. The weights are "
        "squared too.",
        "There are four terms. Check the ends: $R(0) = V^0$ and $R(1) = V^1 + \\gamma$.",
    ],
    inputs=_blends,
    mistakes={
        "The weights are swapped. z is the weight on the target, so R(0) must be V⁰.": (
            lambda z, V0, V1, K, gamma: my_risk(1 - z, V0, V1, K, gamma)
        ),
        "The covariance is missing. Both estimates come from the same data, so K is not 0.": (
            lambda z, V0, V1, K, gamma: my_risk(z, V0, V1, 0, gamma)
        ),
        "The cross term appears twice when you expand a square: 2z(1 − z)K.": (
            lambda z, V0, V1, K, gamma: my_risk(z, V0, V1, K / 2, gamma)
        ),
        "The bias is missing. The blend's mean is off by z(f¹ − f⁰), which costs z²γ.": (
            lambda z, V0, V1, K, gamma: my_risk(z, V0, V1, K, 0)
        ),
        "γ is already a squared distance. Do not square it again.": (
            lambda z, V0, V1, K, gamma: my_risk(z, V0, V1, K, gamma**2)
        ),
        "The bias is z times the target's, so its square has z² in it.": (
            lambda z, V0, V1, K, gamma: my_risk(z, V0, V1, K, 0) + z * gamma
        ),
    },
)


def my_minimiser(V0: float, V1: float, K: float, gamma: float) -> float:
    return (V0 - K) / (V0 + V1 - 2 * K + gamma)


minimiser = Exercise(
    "minimiser",
    my_minimiser,
    reason="$R'(z) = 2z\\,(V^0 + V^1 - 2K + \\gamma) - 2\\,(V^0 - K)$. Set it to zero; the twos "
    "cancel, and leave a single $K$ above the line.",
    hints=[
        "Multiply out $R(z)$ and collect it as $a z^2 + b z + c$.",
        "The derivative of $2z(1-z)K$ is $2(1 - 2z)K$, and that of $(1-z)^2 V^0$ is $-2(1-z)V^0$.",
        "$R'(z) = 0$ is linear in $z$. Divide every term by 2, then gather those with $z$.",
    ],
    inputs=_parts,
    mistakes={
        "You have V⁰ − 2K above the line, and you are in good company: so does the paper. When "
        "you divide R′(z) by 2, the factor 2 in front of K goes too.": (
            lambda V0, V1, K, gamma: (V0 - 2 * K) / (V0 + V1 - 2 * K + gamma)
        ),
        "That is the asymptotic form, for a very wide span. At any finite span the variances "
        "belong in the denominator beside γ.": lambda V0, V1, K, gamma: (V0 - K) / gamma,
        "That is the paper's Theorem 3.4, which has a stray 2 above the line and keeps only γ "
        "below it. Work from R(z) itself.": lambda V0, V1, K, gamma: (V0 - 2 * K) / gamma,
        "That holds for uncorrelated estimates. Keep the term in K.": (
            lambda V0, V1, K, gamma: my_minimiser(V0, V1, 0, gamma)
        ),
        "That is the weight on the averaged periodogram, 1 − z.": (
            lambda V0, V1, K, gamma: 1 - my_minimiser(V0, V1, K, gamma)
        ),
        "The numerator is right. Below the line K comes twice: 2z(1 − z)K holds −2Kz².": (
            lambda V0, V1, K, gamma: (V0 - K) / (V0 + V1 - K + gamma)
        ),
        "That minimises the variance alone. The squared bias z²γ adds γ to the denominator.": (
            lambda V0, V1, K, gamma: my_minimiser(V0, V1, K, 0)
        ),
    },
    derivation=True,
)


def my_variances(f: Complexes, beta: Floats, m: int) -> tuple[Any, Any, Any]:
    with_market = f.mean(axis=1)  # f_i0
    market = f.mean().real  # f_00
    V0 = np.trace(f).real ** 2 / m
    V1 = (beta @ beta) ** 2 * market**2 / m
    K = abs(beta @ with_market) ** 2 / m
    return V0, V1, K


def _except(position: int, wrong: Any) -> Any:
    """Return the solution with one value replaced by ``wrong(f, beta) / m``."""

    def mistaken(f: Complexes, beta: Floats, m: int) -> tuple[float, ...]:
        values = list(my_variances(f, beta, m))
        values[position] = wrong(f, beta) / m
        return tuple(values)

    return mistaken


variances = Exercise(
    "variances",
    my_variances,
    reason="The market is the mean of the series, so $d_0$ is the mean of the $d_j$. That makes "
    "$f_{i0} = \\operatorname{E}\\, d_i \\overline{d_0}$ the mean of row $i$ of $f$, and $f_{00}$ "
    "the mean of all its entries.",
    hints=[
        "The market is not a row of `f`. Put $d_0 = \\frac1p \\sum_j d_j$ into "
        "$f_{i0} = \\operatorname{E}\\, d_i \\overline{d_0}$.",
        "$f_{i0}$ is `f.mean(axis=1)` and $f_{00}$ is `f.mean()`.",
        "$\\|\\beta\\|^4$ is `(beta @ beta) ** 2`. For $K$, sum first, then take `abs`, then "
        "square.",
    ],
    inputs=_windows,
    mistakes={
        "Those are the values for one ordinate. A mean of m independent ones has 1/m of each.": (
            lambda f, beta, m: my_variances(f, beta, 1)
        ),
        "Your V⁰ is ‖f‖²/m, as in the paper's (27). Entry (i, j) has variance fᵢᵢ fⱼⱼ, and "
        "those add up to (tr f)².": _except(0, lambda f, beta: np.sum(abs(f) ** 2)),
        "V¹ needs the fourth power of the length of β: ‖ββ′‖² is (β′β)².": (
            _except(1, lambda f, beta: beta @ beta * f.mean() ** 2)
        ),
        "‖β‖⁴ is (Σ βᵢ²)², not Σ βᵢ⁴: sum the squares first, and then square the sum.": (
            _except(1, lambda f, beta: np.sum(beta**4) * f.mean() ** 2)
        ),
        "You took the market to be the sum of the series. It is their mean.": (
            lambda f, beta, m: tuple(my_variances(f, beta, m) * len(f) ** np.array([0, 4, 2]))
        ),
        "For K, sum over the series first and square afterwards.": (
            _except(2, lambda f, beta: np.sum(abs(beta * f.mean(axis=1)) ** 2))
        ),
        "The sum in K is complex. Take its modulus before you square it.": (
            _except(2, lambda f, beta: (beta @ f.mean(axis=1)) ** 2)
        ),
        "Row 0 of `f` is the first series, not the market. The market is the mean of them all.": (
            lambda f, beta, m: (
                my_variances(f, beta, m)[0],
                (beta @ beta * f[0, 0]) ** 2 / m,
                abs(beta @ f[:, 0]) ** 2 / m,
            )
        ),
    },
    returns=("V0", "V1", "K"),
)
