"""Exercises for lesson 07: real panels."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..estimation.checks import Complexes, Floats
from .checker import Exercise

__all__ = ["p_values", "partial_coherence", "shared_source", "whittle_loss"]


def _positive_definite(rng: np.random.Generator, *stack: int, p: int) -> Complexes:
    root = rng.standard_normal((*stack, p, 2 * p)) + 1j * rng.standard_normal((*stack, p, 2 * p))
    return root @ root.conj().mT / (8 * p)


def _estimates_and_records(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [
        (_positive_definite(rng, n_times // 2 + 1, p=p), rng.standard_normal((n_times, p)))
        for n_times, p in [(16, 3), (25, 2), (12, 5)]
    ]


def my_whittle_loss(g: Complexes, x: Floats) -> float:
    T, p = x.shape
    d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * T)
    losses = [
        np.linalg.slogdet(g[k])[1] + (d[k].conj() @ np.linalg.solve(g[k], d[k])).real
        for k in range(1, (T + 1) // 2)
    ]
    return np.mean(losses) / p


def _loss_with(
    fit: Callable[[Complexes, Complexes], Any] = lambda g, d: d.conj() @ np.linalg.solve(g, d),
    size: Callable[[Complexes], Any] = lambda g: np.linalg.slogdet(g)[1],
    ordinates: Callable[[int], range] = lambda n: range(1, (n + 1) // 2),
    real: bool = True,
) -> Callable[[Complexes, Floats], Any]:
    """Return the loss with some of its parts replaced."""

    def loss(g: Complexes, x: Floats) -> Any:
        d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * len(x))
        value = np.mean([size(g[k]) + fit(g[k], d[k]) for k in ordinates(len(x))]) / x.shape[1]
        return value.real if real else value

    return loss


_NO_CONJUGATE = "The conjugate is missing: the quadratic form is `d.conj() @ solve(g, d)`."

whittle_loss = Exercise(
    "whittle_loss",
    my_whittle_loss,
    reason="`slogdet` returns the logarithm without forming the determinant, which can underflow "
    "with many series. `solve` gives $g^{-1} d$ without forming the inverse. The range stops short "
    "of $\\pi$ for odd and even $T$ alike.",
    hints=[
        "Start as in lesson 01: `d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * T)`.",
        "The frequencies strictly between 0 and π are `k in range(1, (T + 1) // 2)`.",
        "At each `k`, add `np.linalg.slogdet(g[k])[1]` to the real part of "
        "`d[k].conj() @ np.linalg.solve(g[k], d[k])`. Take the mean, and divide by `p`.",
    ],
    inputs=_estimates_and_records,
    mistakes={
        "Divide by p, the number of series.": lambda g, x: my_whittle_loss(g, x) * x.shape[1],
        "Take the mean over the frequencies, not the sum.": (
            lambda g, x: my_whittle_loss(g, x) * ((len(x) - 1) // 2)
        ),
        "The 2π is missing: divide the FFT by √(2πT).": (
            lambda g, x: my_whittle_loss(g, x * np.sqrt(2 * np.pi))
        ),
        "The FFT is not scaled. NumPy returns the bare sum; divide it by √(2πT).": (
            lambda g, x: my_whittle_loss(g, x * np.sqrt(2 * np.pi * len(x)))
        ),
        _NO_CONJUGATE: _loss_with(lambda g, d: d @ np.linalg.solve(g, d)),
        f"{_NO_CONJUGATE} Yours is not even real.": (
            _loss_with(lambda g, d: d @ np.linalg.solve(g, d), real=False)
        ),
        "The conjugate is on the wrong side. It belongs to the d on the left of g⁻¹.": (
            _loss_with(lambda g, d: d @ np.linalg.solve(g, d.conj()))
        ),
        "You have d* g d. The loss needs the inverse of g.": (
            _loss_with(lambda g, d: d.conj() @ g @ d)
        ),
        "The log-determinant is missing. Without it, a huge g would always win.": (
            _loss_with(size=lambda g: 0)
        ),
        "Frequencies 0 and π are in your mean. Leave both out.": (
            _loss_with(ordinates=lambda n: range(n // 2 + 1))
        ),
        "Frequency π is in your mean when T is even. Stop before k = T/2.": (
            _loss_with(ordinates=lambda n: range(1, n // 2 + 1))
        ),
        "When T is odd, k = T // 2 is still below π, and you left it out.": (
            _loss_with(ordinates=lambda n: range(1, n // 2))
        ),
    },
)


def my_partial_coherence(f: Complexes) -> Floats:
    g = np.linalg.inv(f)
    diagonal = g.diagonal().real
    return np.abs(g) ** 2 / np.outer(diagonal, diagonal)


def _coherency(a: Any) -> Complexes:
    return a / np.sqrt(np.outer(a.diagonal(), a.diagonal()).real)


partial_coherence = Exercise(
    "partial_coherence",
    my_partial_coherence,
    reason="It is the formula for squared coherence, applied to $g = f^{-1}$. One inverse "
    "does the work of a regression for every pair.",
    hints=[
        "Start from `g = np.linalg.inv(f)`.",
        "`np.outer(v, v)`, with `v` the diagonal of `g`, holds every denominator.",
    ],
    inputs=lambda rng: [(_positive_definite(rng, p=p),) for p in (3, 4, 7)],
    mistakes={
        "That is the ordinary squared coherence. Invert f first.": (
            lambda f: np.abs(_coherency(f)) ** 2
        ),
        "You inverted entry by entry. `1 / f` and `f ** -1` are not `np.linalg.inv(f)`.": (
            lambda f: np.abs(_coherency(1 / f)) ** 2
        ),
        "That is the square root of the answer. We use the squared form.": (
            lambda f: np.sqrt(my_partial_coherence(f))
        ),
        "You squared the complex entries. Take the modulus first.": (
            lambda f: _coherency(np.linalg.inv(f)) ** 2
        ),
        "You kept only the real part, and so miss links that have a time lag. Use the modulus.": (
            lambda f: _coherency(np.linalg.inv(f)).real ** 2
        ),
        "Divide by the diagonal of the inverse, not by that of f.": (
            lambda f: np.abs(np.linalg.inv(f)) ** 2 / np.outer(f.diagonal(), f.diagonal())
        ),
        "The pairs are right. Leave 1 on the diagonal, as the formula does.": (
            lambda f: my_partial_coherence(f) - np.eye(len(f))
        ),
    },
)


def my_p_values(d: Complexes) -> Floats:
    m, p = d.shape
    g = np.linalg.inv(d.T @ d.conj() / m)
    partial = np.abs(g) ** 2 / np.outer(g.diagonal(), g.diagonal()).real
    return (1 - partial) ** (m - p + 1)


def _unshared(d: Complexes) -> Floats:
    return 1 - my_partial_coherence(d.T @ d.conj())


p_values = Exercise(
    "p_values",
    my_p_values,
    reason="Allowing for the other $p - 2$ series leaves $m - p + 2$ directions, so the exponent "
    "is $m - p + 1$. Each series is fully coherent with itself, which puts zeros on the diagonal.",
    hints=[
        "There are three steps: the average, exercise 1's function, and the formula for chance.",
        "With ordinates in rows, the average is `d.T @ d.conj() / m`.",
        "The chance of a partial coherence above $c$ is $(1 - c)^{m - p + 1}$. Put in the "
        "observed ones.",
    ],
    inputs=lambda rng: [
        (rng.standard_normal((m, 2 * p)).view(complex),) for m, p in [(6, 3), (9, 5), (12, 4)]
    ],
    mistakes={
        "The exponent m − 1 is for ordinary coherence. Each series allowed for costs one.": (
            lambda d: _unshared(d) ** (len(d) - 1)
        ),
        "The exponent is one too small. Only the p − 2 other series are allowed for.": (
            lambda d: _unshared(d) ** (len(d) - d.shape[1])
        ),
        "The exponent is one too large. It is one less than the number of directions left.": (
            lambda d: _unshared(d) ** (len(d) - d.shape[1] + 2)
        ),
        "That is the chance of a smaller value. A p-value is the chance of a larger one.": (
            lambda d: 1 - my_p_values(d)
        ),
        "You put in the ordinary coherences. Invert the average first.": (
            lambda d: (1 - abs(_coherency(d.T @ d.conj())) ** 2) ** (len(d) - d.shape[1] + 1)
        ),
        "The pairs are right. Leave 0 on the diagonal, as the formula does.": (
            lambda d: my_p_values(d) + np.eye(d.shape[1])
        ),
    },
)


def my_shared_source(p: int, s: float) -> float:
    return (s / (1 + (p - 1) * s)) ** 2


shared_source = Exercise(
    "shared_source",
    my_shared_source,
    reason="The inverse is $\\mathrm{Id} - c\\,\\mathbf{1}\\mathbf{1}'$ with $c = s/(1 + ps)$, so "
    "the partial coherence is $c^2/(1-c)^2$.",
    hints=[
        "Guess that the inverse is $\\mathrm{Id} - c\\,\\mathbf{1}\\mathbf{1}'$. Multiply it by "
        "$f$, using $\\mathbf{1}'\\mathbf{1} = p$, and see which $c$ leaves $\\mathrm{Id}$.",
        "The inverse has $1 - c$ on its diagonal and $-c$ everywhere else.",
    ],
    inputs=lambda rng: [(p, rng.uniform(0.5, 4)) for p in (3, 2, 28)],
    mistakes={
        "That is the ordinary squared coherence, which is the answer for p = 2 only.": (
            lambda p, s: (s / (1 + s)) ** 2
        ),
        "That is |gᵢⱼ|² alone. Divide by the two diagonal entries of the inverse.": (
            lambda p, s: (s / (1 + p * s)) ** 2
        ),
        "Nearly: square it.": lambda p, s: s / (1 + (p - 1) * s),
    },
    derivation=True,
)
