"""The result of every estimator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .assembly import fill_by_groups
from .checks import Complexes, Floats, check_number, refuse_constant
from .fourier import power
from .lowrank import SINGULAR, Dense, LowRank, chunks
from .moments import Fit
from .panel import Panel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Stack(NamedTuple):
    """What :func:`stacked` makes in place of a fitted target: the matrices themselves."""

    span: int
    weights: dict[str, float]
    matrices: Complexes  # (F, p, p), in the units of fs


class SpectralEstimate:
    """An estimate of the p × p spectral density matrix at F frequencies.

    The estimators make these; there is no need to call the class. The density is two-sided,
    and entry (i, j) estimates the mean of ``d_i * conj(d_j)``.

    Attributes
    ----------
    frequencies : array of shape (F,)
        ``k * fs / T`` for ``k = 0 .. T // 2``, or those of them within the band.
    intensity : array of shape (F,), or None
        The weight ζ on the target, for the shrinkage estimators.
    loadings : array of shape (p, q), or None
        The slopes on the market, for the estimators that have one.
    weights : dict, or None
        The weight on each ingredient, for the stacked estimator.
    names : tuple of str
        The names of the columns, or their positions.
    span : int
    fs : float
    unit : str or None
        The unit of time that ``fs`` refers to, such as "year", if the table told it.
    method : str
        The estimator's name.
    max_bytes : int
        Results of shape (F, p, p) larger than this, 1 GiB, are refused. Set it on one
        estimate, or on the class for all.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> estimate = ss.ddmse(ss.paper_model().simulate(1024, rng=0), span=19)
    >>> estimate.matrix.shape, estimate.at(1.57).shape, estimate.eigenvalues().shape
    ((513, 5, 5), (5, 5), (513, 5))
    """

    max_bytes: int = 2**30

    def __init__(
        self, method: str, panel: Panel, fit: Fit | Stack, weight: Floats | float = 0.0
    ) -> None:
        self.method, self.names, self.fs = method, panel.names, panel.fs
        self.span = fit.span if isinstance(fit, Stack) else fit.windows.span
        self.frequencies = _read_only(panel.centres * panel.fs / len(panel.x))
        self.intensity = _read_only(weight) if isinstance(weight, np.ndarray) else None
        loadings = np.empty(0) if isinstance(fit, Stack) else fit.target.loadings
        self.loadings = _read_only(loadings) if loadings.size else None
        self.weights = fit.weights if isinstance(fit, Stack) else None
        self._fit, self._centres, self._n_times = fit, panel.centres, len(panel.x)
        self._weight = np.broadcast_to(weight, panel.centres.shape)
        self._constant, self._detrend = panel.constant, panel.detrend
        self.unit, self._units = panel.unit, panel.units()
        self._table_rate = panel.table.fs, panel.table.unit

    @cached_property
    def matrix(self) -> Complexes:
        """The matrices, shape (F, p, p); built on first use, and read-only."""
        if isinstance(self._fit, Stack):
            return _read_only(self._fit.matrices)
        out = self._allocate(complex)
        done = fill_by_groups(self._fit, self._centres, self._weight, self.fs, out)
        for rows, block in self._blocks(np.arange(done, len(out))):
            block.dense(out[done:][rows])
        return _read_only(out)

    def at(self, frequency: float) -> Complexes:
        """Return the (p, p) matrix at the Fourier frequency nearest to ``frequency``."""
        distance = np.abs(self.frequencies - check_number("frequency", frequency))
        if distance.min() > 0.500001 * self.fs / self._n_times:
            raise ValueError(
                f"frequency={frequency} is outside this estimate, which runs from "
                f"{self.frequencies[0]:.6g} to {self.frequencies[-1]:.6g} (fs={self.fs:.6g}). "
                "Give a frequency in those units, not an index."
            )
        return self._block(distance.argmin(keepdims=True)).dense()[0]

    def power(self) -> Floats:
        """Return each series' own spectrum, the diagonal of the matrices; shape (F, p)."""
        return np.concatenate([block.powers() for _, block in self._blocks()])

    def eigenvalues(self) -> Floats:
        """Return the eigenvalues, largest first, shape (F, p). Rounding noise is set to 0."""
        values = np.concatenate([np.linalg.eigvalsh(block.dense()) for _, block in self._blocks()])
        noise = 4 * np.finfo(float).eps * len(self.names) * np.abs(values).max(axis=1)
        return np.where(np.abs(values) > noise[:, None], values, 0.0)[:, ::-1]

    def condition_number(self) -> Floats:
        """Return the largest eigenvalue over the smallest, shape (F,); inf where singular."""
        values = self.eigenvalues()
        clear = values[:, -1] > 100 * SINGULAR * values[:, 0]
        result = np.full(len(values), np.inf)
        result[clear] = values[clear, 0] / values[clear, -1]
        # Series in very different units hide the smallest eigenvalue; the inverse shows it.
        unclear = np.flatnonzero(~clear)
        for rows, block in self._blocks(unclear):
            logdet, inverse = block.inverse()
            good = np.isfinite(logdet)
            where = unclear[rows][good]
            result[where] = values[where, 0] * np.linalg.eigvalsh(inverse[good])[:, -1]
        return result

    def logdet(self) -> Floats:
        """Return the log-determinant, shape (F,). A singular estimate is an error."""
        logdet = np.concatenate([block.logdet() for _, block in self._blocks()])
        self._refuse_singular(logdet, self.frequencies, "log-determinant")
        return logdet

    def inverse(self) -> Complexes:
        """Return the inverses, shape (F, p, p). A singular estimate is an error."""
        return self._inverse("inverse")

    def squared_coherence(self) -> Floats:
        """Return ``|f_ij|² / (f_ii f_jj)``, shape (F, p, p)."""
        self._check_coherence()
        out = self._allocate(float)
        for rows, block in self._blocks():
            out[rows] = self._normalised(block.dense(), self.frequencies[rows])
        return out

    def partial_coherence(self) -> Floats:
        """Return the squared coherence of each pair given all other series; shape (F, p, p).

        It is ``|g_ij|² / (g_ii g_jj)`` for the inverse g, so a singular estimate is an error.
        """
        self._check_coherence()
        return self._normalised(self._inverse("partial coherence"), self.frequencies)

    def phase(self) -> Floats:
        """Return the angle of each entry in radians, shape (F, p, p).

        If series i leads series j by τ samples, entry (i, j) is 2π τ frequency / fs, modulo 2π.
        """
        out = self._allocate(float)
        for rows, block in self._blocks():
            out[rows] = np.angle(block.dense())
        return out

    def plot(self, series: Sequence[str | int] | None = None) -> Figure:
        """Return a matplotlib figure of power, coherence, eigenvalues, and intensity or weights.

        ``series`` picks columns, by name or position, for the power and coherence panels.
        """
        from ..plots.overview import overview  # here, so that estimation needs no matplotlib

        return overview(self, series)

    def __repr__(self) -> str:
        low, high = self.frequencies[[0, -1]]
        text = (
            f"{self.method}: {len(self.names)} series, {self._n_times} times, "
            f"span {self.span}\n{len(self.frequencies)} frequencies from {low:.4g} to {high:.4g}"
            f"{self._units}"
        )
        if self.intensity is not None:
            least, median, most = np.quantile(self.intensity, [0, 0.5, 1])
            text += f"\nintensity from {least:.2f} to {most:.2f}, median {median:.2f}"
        if self.weights is not None:
            text += "\n" + ", ".join(f"{name} {share:.2f}" for name, share in self.weights.items())
        return text

    def _block(self, rows: NDArray[np.intp]) -> LowRank | Dense:
        if isinstance(self._fit, Stack):
            return Dense(self._fit.matrices[rows])
        vectors, weights, diagonal = self._fit.blend(self._centres[rows], self._weight[rows])
        return LowRank(vectors, weights / self.fs, diagonal / self.fs)

    def _blocks(
        self, rows: NDArray[np.intp] | None = None
    ) -> Iterator[tuple[slice, LowRank | Dense]]:
        """Yield the matrices at ``rows`` (all of them by default), a few at a time."""
        rows = np.arange(len(self.frequencies)) if rows is None else rows
        p = len(self.names)
        for run in chunks(len(rows), p * max(p // 4, self.span)):
            yield run, self._block(rows[run])

    def _allocate(self, dtype: type) -> NDArray[Any]:
        shape = (len(self.frequencies), len(self.names), len(self.names))
        size = np.dtype(dtype).itemsize * shape[0] * shape[1] ** 2
        if size > self.max_bytes:
            wide = shape[1] > self._n_times
            raise ValueError(
                f"An array of shape {shape} needs {size / 2**30:.3g} GiB, more than max_bytes "
                f"({self.max_bytes / 2**30:.3g} GiB). Estimate fewer frequencies with "
                "band=(low, high), take one matrix with .at(frequency), or raise .max_bytes."
                + " If your series are in rows, pass the transpose."
                * wide
            )
        return np.empty(shape, dtype)

    def _inverse(self, purpose: str) -> Complexes:
        out, logdet = self._allocate(complex), np.empty(len(self.frequencies))
        for rows, block in self._blocks():
            logdet[rows], out[rows] = block.inverse()
        self._refuse_singular(logdet, self.frequencies, purpose)
        return out

    def _refuse_singular(self, logdet: Floats, frequencies: Floats, purpose: str) -> None:
        if not np.isnan(logdet).any():
            return
        refuse_constant(self._constant, self.names, f"power, and the estimate has no {purpose}")
        p, dependent = len(self.names), "If some series are combinations of others, drop them."
        if self.weights is not None:
            remedy = "Leave its weights to be fitted, or use a longer span. " + dependent
        elif self.intensity is None and self.loadings is None:
            remedy = "Shrink it with ddmse or ddsse. " + dependent
            if self.span <= p:
                remedy = (
                    f"Its rank is at most its span, {self.span} (one fewer near frequency zero), "
                    f"and there are {p} series. Use a span above {p}, or shrink with ddmse."
                )
        elif self.intensity is not None and (self.intensity < 1e-4).any():
            remedy = f'Its intensity falls to {self.intensity.min():.2g}: use rule="likelihood". '
            remedy += dependent
        else:
            remedy = "Its target may be singular too: use fewer factors, or ddsse. " + dependent
        raise singular_error(self.method, logdet, frequencies, purpose, remedy)

    def _check_coherence(self) -> None:
        refuse_constant(self._constant, self.names, "coherence")
        if self.span == 1:
            raise ValueError(
                "With span=1 there is one ordinate to a frequency, and the periodogram's squared "
                "coherence is 1 whatever the data. Average first, with span=3 or more."
            )

    def _normalised(self, matrices: Complexes, frequencies: Floats) -> Floats:
        diagonal = np.einsum("nii->ni", matrices).real
        if (diagonal <= 0).any():
            row, column = np.argwhere(diagonal <= 0)[0]
            raise ValueError(
                f"Column {self.names[column]!r} has no positive power at frequency "
                f"{frequencies[row]:.4g}, so its coherence is undefined there. Choose another "
                'band or a longer span, and a rule other than "printed".'
            )
        return power(matrices) / diagonal[:, :, None] / diagonal[:, None, :]


def singular_error(
    what: str, logdet: Floats, frequencies: Floats, purpose: str, remedy: str
) -> ValueError:
    """Return the error for matrices whose log-determinant came back as NaN."""
    bad = frequencies[np.isnan(logdet)]
    listed = ", ".join(f"{frequency:.4g}" for frequency in bad[:4]) + ", ..." * (len(bad) > 4)
    return ValueError(
        f"{what} is singular, or not positive definite, at {len(bad)} of {len(frequencies)} "
        f"frequencies ({listed}), so it has no {purpose}. {remedy}"
    )


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
