"""The transform (2) and the window of (5), with what the paper lacks: trends, tapers and kernels.

Inside the package the transform is FFT / sqrt(T), so white noise of variance v has E|d|² = v.
The result object divides by ``fs`` at the very end, which gives (2) when ``fs`` is 2π.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .checks import Complexes, Floats, check_choice
from .sums import WindowSums

# Each shape is evaluated inside (-1, 1), so that every ordinate of the window has some weight.
KERNELS: dict[str, Callable[[Floats], Floats]] = {
    "boxcar": np.ones_like,
    "triangular": lambda u: 1 - np.abs(u),
    "epanechnikov": lambda u: 1 - u**2,
    "hann": lambda u: 1 + np.cos(np.pi * u),
}


def power(z: NDArray[Any]) -> Floats:
    """Return |z|², entry by entry."""
    return z.real**2 + z.imag**2


def inner(a: NDArray[Any], b: NDArray[Any] | None = None) -> Floats:
    """Return ⟨a, b⟩ = Re Σ conj(a) b for each row, or ‖a‖² if there is no b."""
    b = a if b is None else b
    return np.vecdot(a.reshape(len(a), -1), b.reshape(len(b), -1)).real


def remove_trend(x: Floats, detrend: str | None) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the detrended columns, and which of them do not vary beyond rounding."""
    detrended, variances = detrended_variances(x, detrend)
    return detrended, variances == 0


def detrended_variances(x: Floats, detrend: str | None) -> tuple[Floats, Floats]:
    """Return the detrended columns, and their variances: 0 for those that only rounding moves."""
    check_choice("detrend", detrend, ("mean", "linear", None))
    n_times = len(x)
    centred = x - x[0]  # exact for a constant column, and keeps a large offset out of the sums
    centred -= np.ones(n_times) @ centred / n_times
    if detrend == "linear":
        time = np.arange(n_times) - (n_times - 1) / 2
        centred -= np.outer(time, time @ centred / (time @ time))
    squares = np.einsum("ti,ti->i", centred, centred)
    if (constant := squares <= 1e-29 * np.einsum("ti,ti->i", x, x)).any():
        centred[:, constant] = squares[constant] = 0
    return (x if detrend is None else centred), squares / n_times


def cosine_taper(n_times: int, share: float) -> Floats | None:
    """Return R's split cosine bell, scaled to mean square 1, or None if it tapers nothing."""
    if not 0 <= share <= 0.5:
        raise ValueError(
            f"taper={share} must be from 0 to 0.5: it is the share of the record tapered at "
            "each end, so 0.5 is a full cosine bell."
        )
    n_tapered = int(n_times * share)
    if not n_tapered:
        return None
    rise = (1 - np.cos(np.pi * (np.arange(n_tapered) + 0.5) / n_tapered)) / 2
    taper = np.concatenate([rise, np.ones(n_times - 2 * n_tapered), rise[::-1]])
    return taper / np.sqrt(np.mean(taper**2))


def kernel_weights(kernel: Any, span: int) -> Floats:
    """Return the ``span`` weights of a named or given kernel, summing to 1."""
    if isinstance(kernel, str):
        check_choice("kernel", kernel, KERNELS)
        weights = KERNELS[kernel](np.arange(1 - span, span, 2) / (span + 1))
        return weights / weights.sum()
    weights = np.asarray(kernel)
    if weights.dtype.kind not in "biuf" or weights.shape != (span,):
        raise ValueError(
            f"kernel has shape {weights.shape} and dtype {weights.dtype}. It must be one of "
            f"{', '.join(map(repr, KERNELS))}, or {span} numbers, a weight for each ordinate."
        )
    weights = weights.astype(float)
    if not (np.isfinite(weights).all() and weights.min() >= 0 and weights.sum() > 0):
        raise ValueError(
            "The kernel's weights must be finite, not negative and not all zero, "
            "or the estimate is no spectral matrix."
        )
    weights /= weights.sum()
    if not np.allclose(weights, weights[::-1], rtol=1e-6, atol=1e-12):
        raise ValueError(
            "The kernel's weights must be symmetric about the centre, or peaks would be shifted."
        )
    if span > 1 and np.count_nonzero(weights) == 1:
        raise ValueError("The kernel has one non-zero weight, so it averages nothing. Widen it.")
    return weights


class Windows:
    """The window of m ordinates around each of the F Fourier frequencies from 0 to π.

    Windows wrap around the circle. So an array "per ordinate" has F + m - 1 rows, for the
    indices -(m-1)/2 .. T//2 + (m-1)/2, and window k is its rows k .. k + m - 1.

    Removing the mean makes the ordinate at frequency zero vanish. With ``drop_zero`` it is
    left out of every window and the other weights grow to make up for it.
    """

    def __init__(
        self, n_times: int, kernel: Floats, taper: Floats | None = None, drop_zero: bool = False
    ) -> None:
        self.n_times, self.taper, self.drop_zero = n_times, taper, drop_zero
        self.kernel, self.span = kernel / kernel.sum(), len(kernel)
        half = self.span // 2
        self.indices = np.arange(-half, n_times // 2 + half + 1) % n_times
        self.kept = (self.indices != 0) | (not drop_zero)
        # The weight left in each window. The periodogram at zero has none, and stays zero.
        dropped = np.correlate(~self.kept * 1.0, self.kernel)
        self._total = np.where(dropped < 1, 1 - dropped, 1.0)
        self._short = np.flatnonzero(dropped)
        self._sums = WindowSums(self.kernel)

    def dft(self, series: Floats) -> Complexes:
        """Return the tapered transform (2) of each column, one row per ordinate."""
        if self.taper is not None:
            series = (series.T * self.taper).T
        half, n_windows = self.span // 2, len(self._total)
        d = np.empty((len(self.indices), *series.shape[1:]), complex)
        middle = np.fft.rfft(series, axis=0, norm="ortho", out=d[half : half + n_windows])
        if self.drop_zero:
            middle[0] = 0
        # Below 0 and above π the ordinates are mirror images: d(−ω) is the conjugate of d(ω).
        d[:half] = middle[half:0:-1].conj()
        d[half + n_windows :] = middle[self.n_times - n_windows - np.arange(half)].conj()
        return d

    def gather(self, values: NDArray[Any], centres: NDArray[np.intp]) -> NDArray[Any]:
        """Return the m rows of each chosen window, shape (len(centres), m, ...)."""
        return values.take(centres[:, None] + np.arange(self.span), axis=0)

    def weights(self, centres: NDArray[np.intp]) -> Floats:
        """Return the weights of each chosen window, shape (len(centres), m)."""
        return self.gather(self.kept, centres) * self.kernel / self._total[centres, None]

    def mean(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return the mean over each window, as in (5), of values that vanish where dropped."""
        if values.ndim == 1:
            return np.correlate(values, self.kernel) / self._total
        means = self._sums(values)
        if self.drop_zero:
            columns = means.reshape(len(means), -1).view(float)
            columns[self._short] /= self._total[self._short, None]
        return means

    def mean_outer(self, a: Complexes, b: Complexes) -> Complexes:
        """Return the mean of a b* over each window."""
        return self.mean(a[:, :, None] @ b[:, None, :].conj())

    def mean_over_pairs(self, at_lag: Iterable[Floats]) -> Floats:
        """Return Σ w_k w_l g(k, l) for each window, given g(k, k + lag) for lag = 0, 1, ..."""
        total = np.zeros(len(self._total))
        for lag, values in enumerate(at_lag):
            pair_weights = self.kernel[: self.span - lag] * self.kernel[lag:]
            total += np.correlate(values, 2 * pair_weights if lag else pair_weights)
        return total / self._total**2

    @cached_property
    def variance_share(self) -> Floats:
        """s: the variance of a window's mean as a share of one ordinate's. A boxcar has 1/m.

        A taper h correlates the periodogram at ordinates a distance l apart by |H(l) / H(0)|²,
        where H is the transform of h².
        """
        correlations: Floats = np.ones(1)
        if self.taper is not None:
            correlations = power(np.fft.fft(self.taper**2)[: self.span] / self.n_times)
        return self.mean_over_pairs(
            correlation * (self.kept[: len(self.kept) - lag] & self.kept[lag:])
            for lag, correlation in enumerate(correlations)
        )
