"""Series that say nothing new, which neither :func:`stacked` nor :func:`links` can work with."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .checks import Floats

_EXACT = 1e-10  # a share of variance that only rounding would leave unexplained


def refuse_copies(x: Floats, names: Sequence[str]) -> None:
    """Name the first column that repeats another, in any units."""
    unexplained = 1 - np.atleast_2d(np.corrcoef(x.T)) ** 2
    for later, earlier in np.argwhere(np.tril(unexplained < _EXACT, -1))[:1]:
        raise ValueError(
            f"Column {names[later]!r} duplicates column {names[earlier]!r}, perhaps in other "
            "units, so the two are perfectly coherent and no spectral matrix that fits them can "
            "be inverted. Drop one of them."
        )


def refuse_combinations(x: Floats, names: Sequence[str], way_on: str) -> None:
    """Name the columns of which one is a weighted sum of the others."""
    x = x - x.mean(axis=0)
    n_times, p = x.shape
    # Independent series give a ratio of 1. The margin allows for data saved with few digits.
    if np.sum(x.sum(axis=1) ** 2) < 1e-4 * np.vdot(x, x):
        raise ValueError(
            "The series sum to zero, or to a constant, at every time, as average-referenced EEG "
            "and shares of a total do. So each is fixed by the others, and their spectral matrix "
            f"has no inverse. Drop any one column, such as {names[-1]!r}, or {way_on}."
        )
    if n_times < p + 10:  # so few rows that some combination is bound to vanish, or nearly
        return
    variances, combinations = np.linalg.eigh(np.atleast_2d(np.corrcoef(x.T)))
    if variances[0] < _EXACT:
        sizes = np.abs(combinations[:, 0])
        first, *others = (repr(names[i]) for i in np.argsort(-sizes) if sizes[i] > 1e-4)
        listed = ", ".join(others[:4]) + f" and {len(others) - 4} more" * (len(others) > 4)
        raise ValueError(
            f"Column {first} is a weighted sum of {listed}, as a total is of its parts, so their "
            f"spectral matrix has no inverse. Drop one of them, or {way_on}."
        )
