"""Shrinkage targets. Each is a function ``(x, dft) -> Target``."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import paper
from .checks import Complexes, Floats, check_choice, check_count
from .fourier import Windows, power, remove_trend
from .tables import Table, as_table, matched

Transform = Callable[[Floats], Complexes]


@dataclass(frozen=True, eq=False)
class Target:
    """What a target function returns to :func:`shrink`: loadings, factors and a diagonal.

    At each ordinate the target's periodogram is ``J = u u* + diag(diagonal)``, with
    ``u = loadings @ factors``. The target is the mean of J over the window.

    Parameters
    ----------
    loadings : real array of shape (p, q)
        q may be 0, for a diagonal target.
    factors : complex array of shape (n_ordinates, q)
        ``dft(factor_series)``.
    diagonal : array of shape (p,) or (n_ordinates, p), not negative
        Either variances, which stand for white noise, or one row per ordinate, such as
        ``abs(dft(residuals)) ** 2``.

    Examples
    --------
    The target that keeps every series' own spectrum and drops all the cross-spectra:

    >>> import numpy as np
    >>> import specshrink_edu as ss
    >>> def independent(x, dft):
    ...     d = dft(x)
    ...     return ss.Target(np.empty((x.shape[1], 0)), d[:, :0], abs(d) ** 2)
    >>> ss.shrink(ss.paper_model().simulate(256, rng=0), 9, independent).matrix.shape
    (129, 5, 5)
    """

    loadings: Floats
    factors: Complexes
    diagonal: Floats


TargetFunction = Callable[[Floats, Transform], Target]


def scaled_identity(x: Floats, dft: Transform) -> Target:
    """The DDSSE's target: the mean power of the series, times the identity."""
    d = dft(x)
    level = np.vecdot(d, d).real[:, None] / x.shape[1]
    return Target(np.empty((x.shape[1], 0)), d[:, :0], np.broadcast_to(level, d.shape))


def regression_on(market: Floats, residual: str) -> TargetFunction:
    """The factor target (18): slopes (14) and residual levels (15) from least squares."""
    check_choice("residual", residual, ("white", "smoothed"))

    def target(x: Floats, dft: Transform) -> Target:
        loadings = paper.slopes(x, market)
        residuals = paper.residuals(x, market, loadings)
        if residual == "smoothed":
            return Target(loadings, dft(market), power(dft(residuals)))
        return Target(loadings, dft(market), paper.residual_levels(residuals, fs=1))

    return target


def market_series(
    x: Floats, market: Any, n_factors: Any, detrend: str | None, table: Table | None = None
) -> Floats:
    """Return the (T, q) series that stand in for the factors of the detrended panel ``x``."""
    name = market if isinstance(market, str) else None
    if check_count("n_factors", n_factors) > 1 and name != "pc":
        raise ValueError(
            f'n_factors={n_factors} needs market="pc": the mean is one series, and an outside '
            "market has as many factors as it has columns."
        )
    if name is None:
        return _outside_market(market, table or Table(x, ()), detrend)
    check_choice("market", name, ("mean", "pc"))
    return _mean_market(x) if name == "mean" else _principal_components(x, n_factors)


def _mean_market(x: Floats) -> Floats:
    mean = x @ np.full(x.shape[1], 1 / x.shape[1])
    # Independent series give a ratio of 1. The margin allows for data saved with few digits.
    if (mean @ mean) * x.shape[1] ** 2 < 1e-4 * np.vdot(x, x):
        raise ValueError(
            "The series sum to zero at every time, or nearly, as average-referenced EEG does. So "
            'their mean vanishes and cannot be the market. Use market="pc".'
        )
    return mean[:, None]


def _principal_components(x: Floats, n_factors: int) -> Floats:
    tall = len(x) >= x.shape[1]
    variances, vectors = np.linalg.eigh(x.T @ x if tall else x @ x.T)
    rank = np.count_nonzero(variances > 1e-14 * variances[-1])
    if n_factors > rank:
        raise ValueError(
            f"n_factors={n_factors} is more than the {rank} principal components that these data "
            f"have. Use n_factors={rank} or fewer."
        )
    leading = np.arange(-1, -n_factors - 1, -1)
    scores = x @ vectors[:, leading] if tall else vectors[:, leading] * variances[leading] ** 0.5
    return scores * np.where(x.sum(axis=1) @ scores < 0, -1, 1)


def _outside_market(market: Any, x: Table, detrend: str | None) -> Floats:
    if market is None or np.isscalar(market):
        raise TypeError(
            f'market={market!r} must be "mean", "pc" or a series with one value a time.'
        )
    table = as_table(market, "market", check_holes=False)
    series, constant = remove_trend(matched(table, x), detrend)
    if constant.any():
        raise ValueError(
            f"Column {table.names[constant.argmax()]!r} of market is constant, or is after "
            "detrending, so it explains nothing. Choose a market that varies."
        )
    unit = series / np.linalg.norm(series, axis=0)
    if np.linalg.eigvalsh(unit.T @ unit)[0] < 1e-10:
        raise ValueError(
            "The columns of market are collinear, so their loadings cannot be told apart. "
            "Drop the redundant ones."
        )
    return series


def checked(function: Any, windows: Windows) -> TargetFunction:
    """Wrap a user's target function so that its mistakes get a message."""
    if not callable(function):
        raise TypeError(f"target={function!r} must be a function (x, dft) -> Target.")

    def transform(dft: Transform, series: Any) -> Complexes:
        series = np.asarray(series)
        if series.shape[:1] != (windows.n_times,) or series.dtype.kind not in "biuf":
            raise ValueError(
                f"dft was given shape {series.shape} and dtype {series.dtype}. It takes real "
                f"series in columns, with {windows.n_times} rows."
            )
        return dft(series.astype(float))

    def target(x: Floats, dft: Transform) -> Target:
        result = function(x.copy(), partial(transform, dft))
        if not isinstance(result, Target):
            raise TypeError(
                f"The target function returned a {type(result).__name__}. It must return "
                "Target(loadings, factors, diagonal)."
            )
        n, p = len(windows.kept), x.shape[1]
        q = np.shape(result.loadings)[1] if np.ndim(result.loadings) == 2 else 1
        loadings = _part("loadings", result.loadings, float, (p, q))
        factors = _part("factors", result.factors, complex, (n, q))
        diagonal = _part("diagonal", result.diagonal, float, (p,), (n, p))
        if diagonal.min() < 0:
            raise ValueError("The target's diagonal has a negative entry; powers cannot be.")
        kept = windows.kept[:, None]
        return Target(loadings, factors * kept, diagonal * kept if diagonal.ndim == 2 else diagonal)

    return target


def _part(name: str, value: Any, dtype: type, *shapes: tuple[int, ...]) -> NDArray[Any]:
    array = np.asarray(value)
    if array.shape not in shapes:
        wanted = " or ".join(map(str, shapes))
        raise ValueError(f"The target's {name} has shape {array.shape}; it must be {wanted}.")
    if not np.can_cast(array.dtype, dtype, "same_kind") or not np.isfinite(array).all():
        kind = "real" if dtype is float else "complex"
        raise ValueError(
            f"The target's {name} (dtype {array.dtype}) must be finite {kind} numbers."
        )
    return array.astype(dtype)
