"""The risk of every intensity, and the best one, for someone who knows the model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..estimation.checks import Floats, check_choice, check_count, check_span
from ..estimation.fourier import Windows, kernel_weights, power
from .models import FactorModel


@dataclass(frozen=True, eq=False, repr=False)
class OracleRisk:
    """The risk ``R(z) = E‖z f¹ + (1 − z) f⁰ − E f⁰‖²`` of (21), at every Fourier frequency.

    ``R(z) = (1 − z)² V⁰ + z² V¹ + 2 z (1 − z) K + z² γ``. Every attribute has shape (F,).

    Attributes
    ----------
    frequencies
        In radians per sample, from 0 to π.
    averaged_variance, target_variance, covariance
        V⁰, V¹ and K: the variances of f⁰ and f¹ and their covariance, summed over entries.
    squared_bias
        γ, the squared distance between the means of f¹ and f⁰.
    """

    frequencies: Floats
    averaged_variance: Floats
    target_variance: Floats
    covariance: Floats
    squared_bias: Floats

    def parts(self, z: ArrayLike) -> dict[str, Floats]:
        """Return the four terms of R(z), under the names of the attributes that they scale.

        ``z`` is broadcast against the frequencies: a number, one intensity per frequency, or
        a column of shape (n, 1) for whole curves of shape (n, F).
        """
        weight = np.asarray(z, dtype=float)
        if weight.shape[-1:] not in ((), (1,), self.frequencies.shape):
            raise ValueError(
                f"z has shape {weight.shape} and there are {len(self.frequencies)} frequencies. "
                "Pass one intensity per frequency, or z[:, None] for a curve at each."
            )
        return {
            "averaged_variance": (1 - weight) ** 2 * self.averaged_variance,
            "target_variance": weight**2 * self.target_variance,
            "covariance": 2 * weight * (1 - weight) * self.covariance,
            "squared_bias": weight**2 * self.squared_bias,
        }

    def risk(self, z: ArrayLike) -> Floats:
        """Return R(z), the sum of :meth:`parts`."""
        return np.sum(list(self.parts(z).values()), axis=0)

    @property
    def intensity(self) -> Floats:
        """ζ* = (V⁰ − K) / (V⁰ + V¹ − 2K + γ), clipped to [0, 1]: (23), corrected."""
        return self._over_curvature(self.averaged_variance - self.covariance).clip(0, 1)

    @property
    def printed_intensity(self) -> Floats:
        """(23) as printed, with V⁰ − 2K above the line. It does not minimise R."""
        return self._over_curvature(self.averaged_variance - 2 * self.covariance)

    @property
    def asymptotic_intensity(self) -> Floats:
        """(V⁰ − K) / γ, which is (π − ρ) / (m γ): (30), corrected. Infinite where γ is 0."""
        out = np.full(len(self.frequencies), np.inf)
        numerator = self.averaged_variance - self.covariance
        biased = self.squared_bias > 1e-24 * self.averaged_variance
        return np.divide(numerator, self.squared_bias, out=out, where=biased)

    def _over_curvature(self, numerator: Floats) -> Floats:
        variances = self.averaged_variance + self.target_variance
        curvature = variances - 2 * self.covariance + self.squared_bias
        curved = curvature > 1e-13 * variances
        return np.divide(numerator, curvature, out=np.zeros_like(numerator), where=curved)

    def __repr__(self) -> str:
        return (
            f"Oracle risk at {len(self.frequencies)} frequencies; best intensity from "
            f"{self.intensity.min():.2f} to {self.intensity.max():.2f}"
        )


def oracle_risk(
    model: FactorModel, n_times: int, span: int, market: str = "mean", *, detrend: str | None = None
) -> OracleRisk:
    """The risk of shrinking to the one-factor target, from the model's true spectrum.

    The ordinates are treated as independent Gaussians, except that near 0 and π a window can
    hold an ordinate and its mirror image, and the slopes as equal to their population values.

    Parameters
    ----------
    model : FactorModel
    n_times, span : int
    market : {"mean", "pc"}
    detrend : {None, "mean"}
        With ``"mean"`` the ordinate at zero is left out, as the estimators do by default.

    Returns
    -------
    OracleRisk

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> oracle = ss.oracle_risk(ss.paper_model(), n_times=1024, span=19)
    >>> bool((oracle.risk(oracle.intensity) < oracle.risk(0)).all())
    True
    """
    if not isinstance(model, FactorModel):
        raise TypeError(
            f"model is a {type(model).__name__}. The oracle needs the true spectrum, so pass a "
            "FactorModel such as paper_model(). For data, use ddmse(x, span).intensity."
        )
    check_choice("detrend", detrend, (None, "mean"))
    span = check_span(span, check_count("n_times", n_times, 2), smallest=3 if detrend else 1)
    windows = Windows(n_times, kernel_weights("boxcar", span), None, detrend is not None)
    mix, slopes, levels = _population_target(model, market)

    f = model.spectrum(2 * np.pi * windows.indices / n_times) * windows.kept[:, None, None]
    with_market = f @ mix  # f_i0
    market_power = (with_market @ mix).real  # f_00
    target = windows.mean(market_power)[:, None, None] * np.outer(slopes, slopes) + np.diag(levels)

    centres = np.arange(n_times // 2 + 1)
    squared_weights = windows.weights(centres) ** 2
    offset = (-windows.gather(windows.indices, centres) - centres[:, None]) % n_times
    mirrored = np.minimum(offset, n_times - offset) <= span // 2

    def variance(of_one: Floats, with_mirror: Floats) -> Floats:
        terms = windows.gather(of_one, centres) + mirrored * windows.gather(with_mirror, centres)
        return (squared_weights * terms).sum(axis=1)

    of_target, shared = (slopes @ slopes * market_power) ** 2, power(with_market @ slopes)
    return OracleRisk(
        frequencies=centres * (2 * np.pi) / n_times,
        averaged_variance=variance(np.einsum("kii->k", f).real ** 2, (f**2).real.sum(axis=(1, 2))),
        target_variance=variance(of_target, of_target),
        covariance=variance(shared, shared),
        squared_bias=power(target - windows.mean(f)).sum(axis=(1, 2)),
    )


def _population_target(model: FactorModel, market: Any) -> tuple[Floats, Floats, Floats]:
    """Return the market's weights, and the limits β and Δ of (14) and (15)."""
    check_choice("market", market, ("mean", "pc"))
    covariance = model.covariance()
    p = len(covariance)
    mix = np.full(p, 1 / p) if market == "mean" else np.linalg.eigh(covariance)[1][:, -1]
    variance = mix @ covariance @ mix
    if variance <= 1e-14 * np.trace(covariance):
        raise ValueError(
            f'In this model the {market} market has no variance. Add noise, or use market="pc".'
        )
    slopes = covariance @ mix / variance
    return mix, slopes, (np.diag(covariance) - slopes**2 * variance) / (2 * np.pi)


def oracle_intensity(
    model: FactorModel, n_times: int, span: int, market: str = "mean", *, detrend: str | None = None
) -> Floats:
    """The intensity ζ* with the least risk at each Fourier frequency from 0 to π; shape (F,).

    Short for ``oracle_risk(...).intensity``; see :func:`oracle_risk`.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> ss.oracle_intensity(ss.paper_model(), n_times=1024, span=19)[[128, 256]].round(3)
    array([0.869, 0.703])
    """
    return oracle_risk(model, n_times, span, market, detrend=detrend).intensity
