"""Scores that need an estimate's inverse: divergence between two, and loss on new data."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .cautions import warn
from .checks import Complexes, Floats
from .estimate import SpectralEstimate, singular_error
from .fourier import Windows, remove_trend
from .lowrank import Dense, LowRank, chunks
from .tables import Table, as_table
from .times import same_rate


def kl_divergence(
    a: SpectralEstimate | ArrayLike, b: SpectralEstimate | ArrayLike, *, symmetric: bool = False
) -> float:
    """The Kullback–Leibler divergence: the mean of ``½ (tr(b⁻¹a) − log det(b⁻¹a) − p)``.

    Parameters
    ----------
    a, b : SpectralEstimate or array of shape (F, p, p)
        Positive definite, for the same series at the same frequencies. The mean is over those.
    symmetric : bool
        Return ``KL(a, b) + KL(b, a)``.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> model = ss.paper_model()
    >>> x = model.simulate(1024, rng=0)
    >>> plain, shrunk = ss.averaged_periodogram(x, 9), ss.ddmse(x, 9)
    >>> truth = model.spectrum(plain.frequencies)
    >>> ss.kl_divergence(truth, shrunk) < ss.kl_divergence(truth, plain)
    True
    """
    first, second = _Spectrum(a, "a"), _Spectrum(b, "b")
    if first.shape != second.shape:
        raise ValueError(
            f"a has shape {first.shape} and b has {second.shape}. They must cover the same series "
            "and frequencies: estimate both from records of one length, with one band."
        )
    if isinstance(a, SpectralEstimate) and isinstance(b, SpectralEstimate):
        _check_same_series(a.names, b.names, "a", "b")
        if not (np.isclose(a.fs, b.fs) and np.allclose(a.frequencies / a.fs, b.frequencies / b.fs)):
            raise ValueError(
                "a and b are at different frequencies. Estimate both from records of one "
                "length, with the same fs and band."
            )
    n, p, _ = first.shape
    logdet_a, logdet_b, traces = np.empty(n), np.empty(n), np.empty(n)
    for rows in chunks(n, p * p):
        dense_a, logdet_a[rows], inverse_a = first.parts(rows)
        dense_b, logdet_b[rows], inverse_b = second.parts(rows)
        traces[rows] = np.einsum("nij,nji->n", inverse_b, dense_a).real - p
        if symmetric:
            traces[rows] += np.einsum("nij,nji->n", inverse_a, dense_b).real - p
    first.refuse_singular(logdet_a)
    second.refuse_singular(logdet_b)
    return max(0.0, float(np.mean(traces if symmetric else traces - logdet_a + logdet_b)) / 2)


class _Spectrum:
    """One side of a divergence: an estimate, or a plain stack of matrices."""

    def __init__(self, value: Any, name: str) -> None:
        self.value, self.name = value, name
        if isinstance(value, SpectralEstimate):
            self.shape = (len(value.frequencies), len(value.names), len(value.names))
            return
        self.value = array = np.asarray(value)
        self.shape = array.shape
        square = array.ndim == 3 and array.shape[1] == array.shape[2] and array.size > 0
        if not square or array.dtype.kind not in "iufc":
            raise TypeError(
                f"{name} has shape {array.shape} and dtype {array.dtype}. It must be an estimate, "
                "such as ddmse(x, span), or an array of spectral matrices of shape (F, p, p)."
            )
        if not np.isfinite(array).all() or (
            np.abs(array - array.conj().mT).max() > 1e-6 * np.abs(array).max()
        ):
            raise ValueError(f"The matrices of {name} must be finite and Hermitian.")

    def parts(self, rows: slice) -> tuple[Complexes, Floats, Complexes]:
        """Return some of the matrices, their log-determinants and their inverses."""
        block: LowRank | Dense
        if isinstance(self.value, SpectralEstimate):
            block = self.value._block(np.arange(self.shape[0])[rows])
        else:
            block = Dense(self.value[rows].astype(complex))
        return block.dense(), *block.inverse()

    def refuse_singular(self, logdet: Floats) -> None:
        """Raise if any log-determinant is missing."""
        if isinstance(self.value, SpectralEstimate):
            self.value._refuse_singular(logdet, self.value.frequencies, "divergence")
        elif np.isnan(logdet).any():
            positions = np.arange(len(logdet), dtype=float)
            remedy = "Those are positions in the array. Pass positive definite matrices."
            raise singular_error(self.name, logdet, positions, "divergence", remedy)


def whittle_loss(estimate: SpectralEstimate, held_out: ArrayLike) -> float:
    """How badly an estimate predicts new data: the mean of ``(log det f + d* f⁻¹ d) / p``.

    Lower is better, and the true spectrum is best on average. The mean is over the Fourier
    frequencies of ``held_out`` that are in the estimate's band and strictly between 0 and
    ``fs / 2``. Only differences between estimates, on the same data and ``fs``, have meaning.

    Parameters
    ----------
    estimate : SpectralEstimate
    held_out : array-like or table of shape (T′, p)
        Other rows of the same series. They are detrended as the estimate's were, and never
        tapered. If T′ differs from T, each ordinate is scored by the nearest matrix.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.paper_model().simulate(1024, rng=0)
    >>> plain, shrunk = ss.averaged_periodogram(x[:512], 9), ss.ddmse(x[:512], 9)
    >>> ss.whittle_loss(shrunk, x[512:]) < ss.whittle_loss(plain, x[512:])
    True
    """
    return float(whittle_terms(estimate, held_out).mean())


def whittle_terms(estimate: SpectralEstimate, held_out: ArrayLike) -> Floats:
    """Return the loss of each held-out ordinate, whose mean is :func:`whittle_loss`."""
    if not isinstance(estimate, SpectralEstimate):
        raise TypeError(
            f"estimate is a {type(estimate).__name__}. Pass the result of an estimator first and "
            "the data second: whittle_loss(ddmse(train, span), held_out)."
        )
    table = as_table(held_out, "held_out")
    values, names = table.values, table.names
    n_times, p = values.shape
    if p != len(estimate.names):
        raise ValueError(
            f"held_out has shape {values.shape}, and the estimate has {len(estimate.names)} "
            "series. Pass other rows of the same columns."
        )
    _check_same_series(estimate.names, names, "the estimate", "held_out")
    _check_same_rate(estimate, table)
    indices = np.arange(1, (n_times + 1) // 2)
    nearest = np.rint(indices * estimate._n_times / n_times).astype(int)
    rows = nearest - estimate._centres[0]
    inside = (rows >= 0) & (rows < len(estimate.frequencies))
    if not inside.any():
        raise ValueError(
            f"held_out has {n_times} rows, and no Fourier frequency strictly between 0 and fs/2 "
            "in the estimate's band. Hold out more rows, or widen the band."
        )
    rows = rows[inside]
    d = Windows(n_times, np.ones(1)).dft(remove_trend(values, estimate._detrend)[0])
    d = d[indices[inside]] / np.sqrt(estimate.fs)
    losses = np.empty(len(rows))
    for run, block in estimate._blocks(rows):
        logdet, solution = block.solve(d[run, :, None])
        losses[run] = logdet + np.vecdot(d[run], solution[:, :, 0]).real
    estimate._refuse_singular(losses, estimate.frequencies[rows], "Whittle loss")
    return losses / p


def _check_same_series(a: tuple[str, ...], b: tuple[str, ...], what_a: str, what_b: str) -> None:
    unnamed = tuple(map(str, range(len(a))))
    if a != b and sorted(a) == sorted(b) and unnamed not in (a, b):
        position = next(i for i in range(len(a)) if a[i] != b[i])
        raise ValueError(
            f"Column {position} is {a[position]!r} in {what_a} and {b[position]!r} in {what_b}. "
            "Put the columns in the same order."
        )


def _check_same_rate(estimate: SpectralEstimate, held_out: Table) -> None:
    fs, unit = estimate._table_rate
    if not same_rate(fs, unit, held_out.fs, held_out.unit):
        warn(
            "rate",
            f"held_out has {held_out.fs:.6g} rows per {held_out.unit}, and the estimate's table "
            f"had {fs:.6g} per {unit}, so their frequencies do not match. Resample one of them.",
        )
