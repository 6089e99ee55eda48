"""Exercises for lesson 09: beyond the paper."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import specshrink_edu as ss

from ..estimation.checks import Complexes, Floats
from ..estimation.targets import Transform
from .checker import Exercise
from .compare import Malformed

__all__ = ["lagged_factors", "left_out", "sector_target", "taper_cost"]

Labels = NDArray[np.intp]


def _coherencies(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """Coherencies with one, two and no eigenvalues past the edge, and one between 1 and it."""
    cases = []
    for values, m in [([4.5, 1.2, 0.3], 40), ([4, 3, 1.2, 0.8], 60), ([2, 1.5], 7)]:
        p = 2 * len(values)
        waves = np.fft.fft(np.eye(p), norm="ortho")  # all of one modulus, so the diagonal is even
        vectors = waves[:, rng.permutation(p)] * np.exp(2j * np.pi * rng.random((p, 1)))
        scales = np.r_[values, rng.uniform(0.1, 0.2, p - len(values))]
        cases.append(((vectors * (p * scales / scales.sum())) @ vectors.conj().T, m))
    return cases


def my_lagged_factors(R: Complexes, m: int) -> Complexes:
    values, vectors = np.linalg.eigh(R)
    keep = values > (1 + np.sqrt(len(R) / m)) ** 2
    L = (vectors[:, keep] * values[keep]) @ vectors[:, keep].conj().T
    return L + np.diag(1 - L.diagonal())


def _lagged_with(slip: str) -> Callable[..., Any]:
    def mistake(R: Complexes, m: int) -> Complexes:
        values, vectors = np.linalg.eigh(R)
        edge = {"first": values[-2], "one": 1}.get(slip, (1 + np.sqrt(len(R) / m)) ** 2)
        weights = (values > edge) * (1 if slip == "unweighted" else values)
        L = (vectors * weights) @ (vectors if slip == "star" else vectors.conj()).T
        return L + (slip != "diagonal") * np.diag(1 - L.diagonal())

    return mistake


lagged_factors = Exercise(
    "lagged_factors",
    my_lagged_factors,
    reason="`eigh` returns the eigenvectors as columns. Scaling each kept column by its eigenvalue "
    "and multiplying by the conjugate transpose adds up the $\\lambda\\, v\\, v^*$. If none is "
    "kept, $L$ is zero and the result is the identity.",
    hints=[
        "Start from `values, vectors = np.linalg.eigh(R)`. Eigenvector `k` is `vectors[:, k]`.",
        "Start `L` as complex zeros. For each eigenvalue above the edge, add it times "
        "`np.outer(v, v.conj())`.",
        "Last, put ones on the diagonal: `np.fill_diagonal(L, 1)` changes `L` in place.",
    ],
    inputs=_coherencies,
    mistakes={
        "You always keep one eigenvector. Keep all that pass the edge: maybe two, maybe none.": (
            _lagged_with("first")
        ),
        "You keep every eigenvalue above 1, but noise alone reaches (1 + √(p/m))².": (
            _lagged_with("one")
        ),
        "Multiply each v v* by its eigenvalue.": _lagged_with("unweighted"),
        "The star in v v* conjugates the second v.": _lagged_with("star"),
        "That is L alone, which has no inverse. Top its diagonal up to 1.": (
            _lagged_with("diagonal")
        ),
    },
)


def _windows(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = []
    for m, p, z in [(5, 3, 0.3), (3, 4, 0.8), (7, 2, 0.05)]:
        b = rng.uniform(0.5, 1.5, p)
        target = np.outer(b, b) + np.diag(rng.uniform(0.5, 1, p))
        cases.append((rng.standard_normal((m, 2 * p)).view(complex), target, z))
    return cases


def my_left_out(d: Complexes, target: Floats, z: float) -> float:
    losses = []
    for k in range(len(d)):
        others = np.delete(d, k, axis=0)
        g = z * target + (1 - z) * others.T @ others.conj() / len(others)
        losses.append(np.linalg.slogdet(g)[1] + (d[k].conj() @ np.linalg.solve(g, d[k])).real)
    return np.mean(losses)


def _left_out_with(slip: str) -> Callable[..., Any]:
    def mistake(d: Complexes, target: Floats, z: float) -> Any:
        losses = []
        for k, ordinate in enumerate(d):
            rows = d if slip == "kept" else np.delete(d, k, axis=0)
            average = rows.T @ rows.conj() / (len(d) if slip == "divisor" else len(rows))
            g = z * target + (1 - z) * (average.conj() if slip == "conjugate" else average)
            row = ordinate if slip == "star" else ordinate.conj()
            quadratic = (row @ np.linalg.solve(g, ordinate)).real
            losses.append(quadratic + (slip != "logdet") * np.linalg.slogdet(g).logabsdet)
        return np.mean(losses)

    return mistake


left_out = Exercise(
    "left_out",
    my_left_out,
    reason="Each ordinate is judged by an average that has not seen it. The rows of `others` are "
    "ordinates, so `others.T @ others.conj()` is the sum of their $d\\,d^*$.",
    hints=[
        "Loop over `k`. `np.delete(d, k, axis=0)` holds the other $m - 1$ ordinates.",
        "Their average periodogram is `others.T @ others.conj() / (m - 1)`. Blend it with the "
        "target to get `g`.",
        "The loss is `np.linalg.slogdet(g)[1] + (d[k].conj() @ np.linalg.solve(g, d[k])).real`.",
    ],
    inputs=_windows,
    mistakes={
        "Ordinate k is still in the average that predicts it. Leave it out.": (
            _left_out_with("kept")
        ),
        "The average of the others is divided by m. There are m − 1 of them.": (
            _left_out_with("divisor")
        ),
        "The conjugate is on the wrong factor. With ordinates in rows, the sum of d d* is "
        "`others.T @ others.conj()`.": _left_out_with("conjugate"),
        "The star in d* g⁻¹ d conjugates. Start that product with `d[k].conj()`.": (
            _left_out_with("star")
        ),
        "The log-determinant is missing. Without it, a larger matrix always scores better.": (
            _left_out_with("logdet")
        ),
        "z is the weight on the target, and you put it on the average.": (
            lambda d, target, z: my_left_out(d, target, 1 - z)
        ),
        "That is the sum over the window. Return the mean.": (
            lambda d, target, z: my_left_out(d, target, z) * len(d)
        ),
        "Do not divide by p here, although `ss.whittle_loss` does.": (
            lambda d, target, z: my_left_out(d, target, z) / len(target)
        ),
    },
)


def _dft(series: Floats) -> Complexes:
    return np.fft.rfft(series, axis=0, norm="ortho")


def _sector_panels(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    cases = []
    for labels in ([0, 0, 0, 1, 1], [2, 0, 1, 0, 2, 1, 1], [1, 0, 1, 0]):
        sectors = np.array(labels)
        x = rng.standard_normal((20, 3))[:, sectors] + rng.standard_normal((20, len(sectors)))
        cases.append((x - x.mean(axis=0), _dft, sectors))
    return cases


def _periodograms(target: Any) -> Complexes:
    """Return J at each ordinate: the same however the factors are scaled or ordered."""
    if not isinstance(target, ss.Target):
        raise Malformed("Return `ss.Target(loadings, factors, diagonal)`.")
    loadings, factors, diagonal = map(
        np.asarray, (target.loadings, target.factors, target.diagonal)
    )
    if loadings.ndim != 2 or factors.shape[1:] != loadings.shape[1:]:
        raise Malformed(
            f"Your loadings have shape {loadings.shape} and your factors {factors.shape}. "
            "Each needs one column for each sector."
        )
    if not np.iscomplexobj(factors):
        raise Malformed("The factors must be transforms: pass `dft(markets)`, not the markets.")
    if diagonal.shape not in (loadings.shape[:1], (len(factors), len(loadings))):
        raise Malformed(
            f"Your diagonal has shape {diagonal.shape}. Give one variance for each series."
        )
    u = factors @ loadings.T
    return u[:, :, None] * u[:, None, :].conj() + diagonal[..., None] * np.eye(len(loadings))


def my_sector_target(x: Floats, dft: Transform, sectors: Labels) -> ss.Target:
    member = sectors[:, None] == np.arange(sectors.max() + 1)  # (p, q): is series i in sector j?
    markets = x @ member / member.sum(axis=0)
    loadings = member * (x.T @ markets) / np.sum(markets**2, axis=0)
    residuals = x - markets @ loadings.T
    return ss.Target(loadings, dft(markets), np.mean(residuals**2, axis=0))


def _sector_target_with(slip: str) -> Callable[..., Any]:
    def mistake(x: Floats, dft: Transform, sectors: Labels) -> ss.Target:
        right = my_sector_target(x, dft, sectors)
        diagonals = {
            "2π": right.diagonal / (2 * np.pi),
            "whole": x.var(axis=0),
            "divisor": right.diagonal * len(x) / (len(x) - 1),
            "root": np.sqrt(right.diagonal),
        }
        if slip in diagonals:
            return replace(right, diagonal=diagonals[slip])
        member = np.eye(sectors.max() + 1)[sectors]
        markets = x @ member / member.sum(axis=0)
        loadings = member if slip == "ones" else np.linalg.lstsq(markets, x)[0].T
        residuals = x - markets @ loadings.T
        return ss.Target(loadings, right.factors, residuals.var(axis=0))

    return mistake


sector_target = Exercise(
    "sector_target",
    my_sector_target,
    reason="`x.T @ markets`, over each market's sum of squares, holds the slope of every series "
    "on every market alone. Multiplying by `member` keeps each series' slope on its own. The "
    "markets' cross-spectra stay in the target, so the sectors may still be linked.",
    hints=[
        "Make a `(T, q)` array of markets. Column `j` is `x[:, sectors == j].mean(axis=1)`.",
        "Start from `loadings = np.zeros((p, q))`. For series `i`, fill in only "
        "`loadings[i, sectors[i]]`, with its slope on that one market.",
        "The residuals are `x - markets @ loadings.T`. Return "
        "`ss.Target(loadings, dft(markets), residuals.var(axis=0))`.",
    ],
    inputs=_sector_panels,
    mistakes={
        "Leave out the 2π. The diagonal holds plain variances, and `ss.shrink` scales the whole "
        "estimate at the end.": _sector_target_with("2π"),
        "The diagonal holds the variances of the whole series. Use those of the residuals.": (
            _sector_target_with("whole")
        ),
        "Your variances are divided by T − 1. Divide by T.": _sector_target_with("divisor"),
        "The diagonal holds standard deviations. Use variances.": _sector_target_with("root"),
        "Every series is regressed on all the markets. Regress it on its own sector's alone, "
        "and leave its other loadings at 0.": _sector_target_with("all"),
        "Your loadings are all 0 or 1. Fit each series' slope on its sector's market.": (
            _sector_target_with("ones")
        ),
    },
    returns=("J",),
    measure=_periodograms,
)


def _tapers(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    bells = [np.sin(np.pi * (np.arange(n) + 0.5) / n) ** rng.uniform(1, 3) for n in (32, 45, 64)]
    tapers = [0.3 + bell for bell in bells]  # on a pedestal, so that the end points count
    return [(h / np.sqrt(np.mean(h**2)),) for h in tapers]


def my_taper_cost(h: Floats) -> np.floating:
    return np.mean(h**4)


taper_cost = Exercise(
    "taper_cost",
    my_taper_cost,
    reason="For a wide window, $m s \\approx \\sum_j |H(j)|^2 / T^2$. By Parseval's identity "
    "that is the mean of $h_t^4$.",
    hints=[
        "With $w_k = 1/m$, count the pairs $(k, l)$ at each distance $j = k - l$. For the small "
        "$j$ that matter there are about $m$.",
        "Parseval's identity says that $\\sum_j |A(j)|^2 = T \\sum_t a_t^2$, when $A$ is the plain "
        "Fourier sum of $a$. Here $a_t = h_t^2$.",
    ],
    inputs=_tapers,
    mistakes={
        "That is the mean of h², which is always 1. H is the transform of h², so Parseval's "
        "identity squares it again.": lambda h: np.mean(h**2),
        "That is the share of the ordinates that is left. The variance grows by its inverse.": (
            lambda h: 1 / np.mean(h**4)
        ),
        "A factor T is left over. Parseval's identity gives one T, and H(0)² is T².": (
            lambda h: np.sum(h**4)
        ),
    },
    derivation=True,
)
