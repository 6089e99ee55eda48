"""Gaussian factor models with exact spectra."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from ..estimation.checks import Complexes, Floats, check_count, check_fs, check_number

Seed = int | np.random.Generator | np.random.SeedSequence | None


def _numbers(name: str, value: Any) -> Floats:
    array = np.asarray(value)
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise ValueError(f"{name}={value!r} must hold finite real numbers.")
    array = array.astype(float)
    array.flags.writeable = False
    return array


@dataclass(frozen=True)
class Factor:
    """A stationary Gaussian ARMA process, white noise by default.

    ``F[t] = ar[0] F[t-1] + ar[1] F[t-2] + ... + e[t] + ma[0] e[t-1] + ma[1] e[t-2] + ...``

    Parameters
    ----------
    ar, ma : sequences of float
    sd : float
        The standard deviation of the innovations e, not of the factor itself.

    Examples
    --------
    >>> import numpy as np
    >>> import specshrink_edu as ss
    >>> ss.Factor(ma=[0, -0.9]).spectrum([0, np.pi / 2]).round(3)
    array([0.002, 0.575])
    """

    ar: Sequence[float] = ()
    ma: Sequence[float] = ()
    sd: float = 1.0

    def __post_init__(self) -> None:
        for name in ("ar", "ma"):
            object.__setattr__(
                self, name, tuple(_numbers(name, getattr(self, name)).ravel().tolist())
            )
        if check_number("sd", self.sd) < 0:
            raise ValueError(f"sd={self.sd} is a standard deviation and cannot be negative.")
        if self._root_modulus > 0.9999:
            raise ValueError(
                f"ar={self.ar} has a root of modulus {self._root_modulus:.5g}, so the factor is "
                "not stationary, or barely. Every modulus must be at most 0.9999."
            )

    def spectrum(self, frequencies: ArrayLike, *, fs: float = 2 * np.pi) -> Floats:
        """Return the two-sided spectral density at the given frequencies."""
        shift = np.exp(-2j * np.pi * _numbers("frequencies", frequencies) / check_fs(fs))
        numerator, denominator = self._polynomials
        return np.abs(self.sd * polyval(shift, numerator) / polyval(shift, denominator)) ** 2 / fs

    @property
    def _polynomials(self) -> tuple[Floats, Floats]:
        return np.array([1.0, *self.ma]), np.array([1.0, *(-a for a in self.ar)])

    @cached_property
    def _root_modulus(self) -> float:
        return float(np.abs(np.roots(self._polynomials[1])).max(initial=0.0))

    @property
    def _memory(self) -> int:
        """The number of steps after which the start is forgotten to rounding error."""
        decay = int(-45 / np.log(self._root_modulus)) if self._root_modulus else 0
        return len(self.ma) + len(self.ar) + decay

    def _filter(self, innovations: Floats) -> Floats:
        numerator, denominator = self._polynomials
        if not self.ar:
            return self.sd * np.convolve(innovations, numerator)[: len(innovations)]
        from scipy.signal import lfilter  # slow to import, and only autoregressions need it

        return self.sd * lfilter(numerator, denominator, innovations)


class FactorModel:
    """``X[t, i] = Σ_j loadings[i, j] F_j[t - lags[i, j]] + noise[t, i]``, all independent.

    Parameters
    ----------
    loadings : array of shape (p, q), or (p,) for one factor
    factors : q instances of :class:`Factor`
    noise_variance : float or array of shape (p,)
        The variance of each series' own Gaussian white noise.
    lags : integer array shaped like ``loadings``, optional
        By how many samples each series trails each factor. With none the spectrum is real.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> model = ss.FactorModel([1.0, 0.5], [ss.Factor(ar=[0.8])], noise_variance=0.3)
    >>> model.simulate(100, rng=0).shape, model.spectrum([0.0, 1.0, 2.0]).shape
    ((100, 2), (3, 2, 2))
    """

    def __init__(
        self,
        loadings: ArrayLike,
        factors: Sequence[Factor],
        noise_variance: ArrayLike = 1.0,
        *,
        lags: ArrayLike | None = None,
    ) -> None:
        given = _numbers("loadings", loadings)
        self.loadings = given[:, None] if given.ndim == 1 else given
        self.factors = tuple(factors) if isinstance(factors, Sequence) else (factors,)
        if not all(isinstance(factor, Factor) for factor in self.factors):
            raise TypeError(f"factors={factors!r} must be a list such as [Factor(ar=[0.5])].")
        if self.loadings.shape[1:] != (len(self.factors),) or not len(self.loadings):
            raise ValueError(
                f"loadings has shape {given.shape} and there are {len(self.factors)} factors. "
                "It needs one row per series and one column per factor."
            )
        p = len(self.loadings)
        noise = _numbers("noise_variance", noise_variance)
        if noise.shape not in ((), (p,)) or noise.min() < 0:
            raise ValueError(
                f"noise_variance={noise_variance!r} must be one variance, or {p} of them, "
                "and none can be negative."
            )
        self.noise_variance = np.broadcast_to(noise, p)
        shifts = np.zeros(given.shape) if lags is None else _numbers("lags", lags)
        if shifts.shape != given.shape or (shifts % 1).any():
            raise ValueError(f"lags must be whole numbers in the loadings' shape, {given.shape}.")
        self.lags = shifts.astype(int).reshape(self.loadings.shape)

    def simulate(self, n_times: int, rng: Seed = None) -> Floats:
        """Return a (T, p) draw from the stationary process; ``rng`` is a seed or a Generator."""
        n_times, generator = check_count("n_times", n_times), np.random.default_rng(rng)
        x = generator.standard_normal((n_times, len(self.loadings))) * np.sqrt(self.noise_variance)
        for factor, loading, lag in zip(self.factors, self.loadings.T, self.lags.T, strict=True):
            # The present is drawn first and the distant past last, so that a seed gives the
            # same innovations whatever the factor's memory.
            stream = np.random.default_rng(generator.integers(2**63))
            length = n_times + np.ptp(lag) + factor._memory
            series = factor._filter(stream.standard_normal(length)[::-1])
            times = np.arange(length - n_times, length)[:, None]
            x += loading * series[times - (lag - lag.min()) if lag.any() else times]
        return x

    def spectrum(self, frequencies: ArrayLike, *, fs: float = 2 * np.pi) -> Complexes:
        """Return the exact spectral matrices: (F, p, p), or (p, p) for a single frequency."""
        at = _numbers("frequencies", frequencies)
        gains = self.loadings * np.exp(-2j * np.pi * at[..., None, None] * self.lags / check_fs(fs))
        for column, factor in enumerate(self.factors):
            gains[..., column] *= np.sqrt(factor.spectrum(at, fs=fs))[..., None]
        return gains @ gains.conj().mT + np.diag(self.noise_variance / fs)

    def covariance(self) -> Floats:
        """Return the (p, p) covariance matrix of the series: the integral of the spectrum."""
        total = np.diag(self.noise_variance)
        for factor, loading, lag in zip(self.factors, self.loadings.T, self.lags.T, strict=True):
            distance = np.abs(lag[:, None] - lag)
            response = factor._filter(np.eye(1, factor._memory + distance.max() + 1)[0])
            autocovariance = np.array(
                [response[h:] @ response[: len(response) - h] for h in range(distance.max() + 1)]
            )
            total += np.outer(loading, loading) * autocovariance[distance]
        return total

    def __repr__(self) -> str:
        return f"FactorModel of {len(self.loadings)} series, with factors {list(self.factors)}"


def paper_model(second_factor_sd: float = 1.0) -> FactorModel:
    """The five-series, two-factor model of Böhm and von Sachs (2008), §4.1.

    The loadings and noise variances are the paper's. Of its first factor it says only that it
    is an MA(2) with a peak at π/2; ours is ``e[t] − 0.9 e[t−2]``. The second is white noise.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> ss.paper_model(second_factor_sd=0.5).simulate(1024, rng=0).shape
    (1024, 5)
    """
    return FactorModel(
        [[0.5871, 0.4510], [0.5676, 0.9691], [0.4645, 0.7268], [0.8691, 0.5511], [0.5379, 0.4754]],
        [Factor(ma=[0.0, -0.9]), Factor(sd=second_factor_sd)],
        [0.3213, 0.3726, 0.2646, 0.4169, 0.3257],
    )
