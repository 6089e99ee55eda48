"""Exercises for lesson 08: the Kullback–Leibler divergence and classification."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..estimation.checks import Complexes, Floats
from .checker import Exercise

__all__ = ["classifier", "divergence", "expected_divergence"]

_SIZES = [(4, 3), (2, 5), (3, 2)]  # frequencies and series


def _gaussian(rng: np.random.Generator, *shape: int) -> Complexes:
    return rng.standard_normal(shape) + 1j * rng.standard_normal(shape)


def _two_spectra(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    roots = [_gaussian(rng, 2, n, p, p + 2) / 2 for n, p in _SIZES]
    return [tuple(root @ root.conj().mT) for root in roots]


def _clips(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    """Clips like neither class and of many sizes, so that every term decides some label."""
    return [
        (_gaussian(rng, 80, *f.shape[:2]) * rng.uniform(0.1, 1.5, (80, 1, 1)), f, 1.3 * g)
        for f, g in _two_spectra(rng)
    ]


def my_divergence(f: Complexes, g: Complexes) -> float:
    ratio = np.linalg.solve(g, f)  # g⁻¹ f at every frequency
    trace = np.trace(ratio, axis1=1, axis2=2).real
    logdet = np.linalg.slogdet(ratio).logabsdet
    return np.mean(trace - logdet - f.shape[1]) / 2


def _log_ratio(f: Complexes, g: Complexes) -> Floats:
    return np.linalg.slogdet(f).logabsdet - np.linalg.slogdet(g).logabsdet


def _entrywise(f: Complexes, g: Complexes) -> float:
    trace = np.einsum("kii,kii->k", np.linalg.inv(g), f).real
    return np.mean(trace - _log_ratio(f, g) - f.shape[1]) / 2


divergence = Exercise(
    "divergence",
    my_divergence,
    reason="`solve` gives $g^{-1} f$ without forming the inverse. Its eigenvalues are real and "
    "positive, so the trace and determinant are real but for rounding. `slogdet` avoids the "
    "determinant itself, which underflows when there are many series.",
    hints=[
        "Start from `ratio = np.linalg.solve(g, f)`, which is $g^{-1} f$ at every frequency.",
        "`np.trace(ratio, axis1=1, axis2=2)` and `np.linalg.slogdet(ratio)[1]` each give one "
        "number for each frequency. Subtract the second and $p$ from the first, average, halve.",
    ],
    inputs=_two_spectra,
    mistakes={
        "That is KL(g, f). It is the second argument that gets inverted.": (
            lambda f, g: my_divergence(g, f)
        ),
        "The factor ½ is missing.": lambda f, g: 2 * my_divergence(f, g),
        "Take the mean over frequencies, not the sum.": lambda f, g: len(f) * my_divergence(f, g),
        "Subtract p, so that the divergence of f from itself is zero.": (
            lambda f, g: my_divergence(f, g) + f.shape[1] / 2
        ),
        "The log-determinant has the wrong sign: subtract log det(g⁻¹f).": (
            lambda f, g: my_divergence(f, g) + _log_ratio(f, g).mean()
        ),
        "`*` multiplies entry by entry. Use `@` for the matrix product g⁻¹f.": _entrywise,
        "`*` multiplies entry by entry. Use `@` for g⁻¹f, in both the trace and the determinant.": (
            lambda f, g: my_divergence(np.linalg.inv(g) * f, np.eye(f.shape[1], dtype=complex))
        ),
        "You dropped the imaginary parts of f and g, which hold the phases. Take the real part "
        "only at the end.": lambda f, g: my_divergence(f.real, g.real),
    },
)


def my_classifier(d: Complexes, f_a: Complexes, f_b: Complexes) -> NDArray[np.intp]:
    losses = []
    for f in (f_a, f_b):
        quadratic = np.einsum("nki,kij,nkj->n", d.conj(), np.linalg.inv(f), d).real
        losses.append(quadratic + np.linalg.slogdet(f).logabsdet.sum())
    return np.argmin(losses, axis=0)


def _labels(
    d: Complexes, *spectra: Complexes, logdet: float = 1, power: int = -1, conjugate: bool = True
) -> NDArray[np.intp]:
    """Classify with one part of the loss changed."""
    losses = [
        np.einsum(
            "nki,kij,nkj->n", d.conj() if conjugate else d, np.linalg.matrix_power(f, power), d
        )
        + logdet * np.linalg.slogdet(f).logabsdet.sum()
        for f in spectra
    ]
    return np.argmin(np.real(losses), axis=0)


classifier = Exercise(
    "classifier",
    my_classifier,
    reason="Each loss is $\\sum_\\omega (\\log\\det f + d^* f^{-1} d)$, for every clip at once. "
    "`argmin` gives 0 where class A has the smaller loss, which is where $\\Lambda$ is positive.",
    hints=[
        "For one clip and one class, add up $\\log\\det f + d^* f^{-1} d$ over the frequencies.",
        "At frequency `k`, clip `j`'s term is `np.vdot(d[j, k], np.linalg.solve(f[k], d[j, k]))`. "
        "`vdot` conjugates its first argument. Take the real part.",
        "The label is 1 where the loss of class B is the smaller.",
    ],
    inputs=_clips,
    mistakes={
        "Every label is reversed. The smaller loss wins, and class A is 0.": (
            lambda d, f_a, f_b: my_classifier(d, f_b, f_a)
        ),
        "The log-determinants are missing. Without them the class with more power is favoured, "
        "whatever the clip.": partial(_labels, logdet=0),
        "The log-determinant has the wrong sign: the loss adds log det f.": (
            partial(_labels, logdet=-1)
        ),
        "The inverse is missing: the loss has d* f⁻¹ d, not d* f d.": (partial(_labels, power=1)),
        "The conjugate is missing from the left-hand d.": (partial(_labels, conjugate=False)),
        "The conjugate is on the wrong side, or f is transposed. That reverses every phase.": (
            lambda d, f_a, f_b: my_classifier(d.conj(), f_a, f_b)
        ),
    },
)


def my_expected_divergence(p: int, m: int) -> float:
    return p**2 / (2 * (m - p))


expected_divergence = Exercise(
    "expected_divergence",
    my_expected_divergence,
    reason="The log-determinants cancel, and the two traces have means $pm/(m - p)$ and $p$. "
    "So the answer is $\\tfrac12 [pm/(m - p) + p - 2p] = p^2 / (2(m - p))$.",
    hints=[
        "Write out both brackets and add them. What happens to the log-determinants?",
        "The mean of a trace is the trace of the mean, and $\\operatorname{tr}(f^{-1} f) = p$.",
    ],
    inputs=lambda rng: [(p, p + int(rng.integers(2, 20))) for p in (3, 8, 21)],
    mistakes={
        "Each divergence has a factor ½.": lambda p, m: p**2 / (m - p),
        "The trace of the identity is p, not 1.": lambda p, m: p / (2 * (m - p)),
        "Each of the two brackets subtracts p.": lambda p, m: p * m / (2 * (m - p)),
        "That is for real vectors, which have m − p − 1. Ours are complex.": (
            lambda p, m: p * (p + 1) / (2 * (m - p - 1))
        ),
    },
    derivation=True,
)
