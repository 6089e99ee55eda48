"""Exercises for lesson 01: the periodogram."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..estimation.checks import Complexes, Floats
from .checker import Exercise

__all__ = ["eigenvalue", "periodogram", "squared_error"]


def _records(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [(rng.standard_normal(shape) + 0.5,) for shape in [(16, 3), (25, 2), (8, 5)]]


def _vectors(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [(rng.standard_normal(p) + 1j * rng.standard_normal(p),) for p in (3, 2, 7)]


def _spectra(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    roots = [rng.standard_normal((p, p)) + 1j * rng.standard_normal((p, p)) for p in (3, 2, 6)]
    return [(root @ root.conj().T,) for root in roots]


def my_periodogram(x: Floats) -> Complexes:
    T = len(x)
    d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * T)
    return d[:, :, None] * d[:, None, :].conj()


def _without_conjugate(x: Floats) -> Complexes:
    d = np.fft.fft(x, axis=0) / np.sqrt(2 * np.pi * len(x))
    return d[:, :, None] * d[:, None, :]


def _across_series(x: Floats) -> Complexes:
    d = np.fft.fft(x) / np.sqrt(2 * np.pi * len(x))
    return d[:, :, None] * d[:, None, :].conj()


periodogram = Exercise(
    "periodogram",
    my_periodogram,
    reason="Row `k` of `d` is $d(\\omega_k)$. The two `None`s turn it into a column and a row, "
    "and broadcasting multiplies them for every `k` at once.",
    hints=[
        "The first blank is the divisor in lesson 00's formula for $d$.",
        "Entry `[k, i, j]` is `d[k, i] * d[k, j].conj()`.",
        "The blanks are `np.sqrt(2 * np.pi * T)` and `np.outer(d[k], d[k].conj())`.",
    ],
    inputs=_records,
    mistakes={
        "The conjugate is missing: you have d dᵀ, whose diagonal is not even real. "
        "`np.outer` does not conjugate for you.": _without_conjugate,
        "The conjugate is on the wrong factor. Entry (i, j) is dᵢ times the conjugate of dⱼ.": (
            lambda x: my_periodogram(x).conj()
        ),
        "The 2π is missing: divide the FFT by √(2πT).": lambda x: my_periodogram(x) * 2 * np.pi,
        "The FFT is not scaled. NumPy returns the bare sum; divide it by √(2πT).": (
            lambda x: my_periodogram(x) * 2 * np.pi * len(x)
        ),
        "You divided by 2πT twice. Divide d by √(2πT), or the product by 2πT.": (
            lambda x: my_periodogram(x) / (2 * np.pi * len(x))
        ),
        "The FFT ran across the series, not along time. Pass `axis=0`.": _across_series,
        "`rfft` stops at frequency π. Use `fft`, for all T frequencies.": (
            lambda x: my_periodogram(x)[: len(x) // 2 + 1]
        ),
        "You removed the mean, which changes the matrix at k = 0. Use `x` as it is.": (
            lambda x: my_periodogram(x - x.mean(axis=0))
        ),
    },
)


def my_eigenvalue(d: Complexes) -> float:
    return np.sum(np.abs(d) ** 2)


eigenvalue = Exercise(
    "eigenvalue",
    my_eigenvalue,
    reason="$I d = d\\,(d^* d)$, so $d$ is an eigenvector, with eigenvalue "
    "$d^* d = \\sum_i |d_i|^2$. That is also the trace of $I$, as it must be when all the other "
    "eigenvalues are zero.",
    hints=[
        "Every column of $I$ is a multiple of $d$. So which vector must be the eigenvector?",
        "Write out $I d = d\\, d^* d$, and put brackets round the part that is a number.",
    ],
    inputs=_vectors,
    mistakes={
        "That is the length of d. The eigenvalue is its square.": np.linalg.norm,
        "The conjugate is missing: `d @ d` adds up dᵢ², not |dᵢ|², and is not even real.": (
            lambda d: d @ d
        ),
        "That is the largest diagonal entry. The eigenvalue gathers all of them.": (
            lambda d: np.max(np.abs(d) ** 2)
        ),
        "That is the diagonal of d d*. The eigenvalue is one number, made from all of it.": (
            lambda d: np.abs(d) ** 2
        ),
        "Take the squared modulus of each entry first, and then add.": lambda d: abs(d.sum()) ** 2,
        "Sum over the series; do not average.": lambda d: np.mean(np.abs(d) ** 2),
    },
)


def my_squared_error(f: Complexes) -> float:
    return np.trace(f).real ** 2


squared_error = Exercise(
    "squared_error",
    my_squared_error,
    reason="$\\sum_{i,j} f_{ii} f_{jj} = (\\sum_i f_{ii})(\\sum_j f_{jj}) = "
    "(\\operatorname{tr} f)^2$.",
    hints=[
        "The expectation of a sum is the sum of the expectations, and "
        "$\\operatorname{E}|I_{ij} - f_{ij}|^2$ is the variance of $I_{ij}$.",
        "A double sum of $a_i a_j$ is a single sum, squared.",
    ],
    inputs=_spectra,
    mistakes={
        "That is ‖f‖², which takes the variance of Iᵢⱼ to be |fᵢⱼ|². The paper makes the same "
        "slip in its (27). The variance is fᵢᵢ fⱼⱼ.": lambda f: np.sum(np.abs(f) ** 2),
        "That counts the diagonal entries only. The off-diagonal ones vary too.": (
            lambda f: np.sum(np.abs(np.diag(f)) ** 2)
        ),
        "That is the trace, with one factor in each term. Each variance has two: fᵢᵢ fⱼⱼ.": (
            np.trace
        ),
        "Those are the variances of the entries. Add them all up.": (
            lambda f: np.outer(np.diag(f), np.diag(f))
        ),
        "That is E‖I‖². Subtract ‖f‖² to get the error about the mean.": (
            lambda f: np.trace(f).real ** 2 + np.sum(np.abs(f) ** 2)
        ),
    },
    derivation=True,
)
