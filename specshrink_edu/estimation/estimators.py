"""The public estimators."""

from __future__ import annotations

from math import tau

import numpy as np
from numpy.typing import ArrayLike

from . import cautions, rules, targets
from .checks import check_choice
from .estimate import SpectralEstimate
from .panel import Panel
from .targets import TargetFunction

Band = tuple[float, float] | None


def periodogram(
    x: ArrayLike,
    *,
    fs: float | str = tau,
    detrend: str | None = "mean",
    band: Band = None,
    taper: float = 0.0,
) -> SpectralEstimate:
    """The periodogram ``I = d d*`` of (3), a matrix of rank one at each frequency.

    The parameters are those of :func:`averaged_periodogram`. Unless ``detrend`` is None, the
    matrix at frequency zero is zero.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.paper_model().simulate(256, rng=0)
    >>> int((ss.periodogram(x).eigenvalues()[10] > 0).sum())
    1
    """
    panel = Panel(x, 1, fs, detrend, band, "boxcar", taper)
    return SpectralEstimate("Periodogram", panel, panel.fit(), 0.0)


def averaged_periodogram(
    x: ArrayLike,
    span: int,
    *,
    fs: float | str = tau,
    detrend: str | None = "mean",
    band: Band = None,
    kernel: str | ArrayLike = "boxcar",
    taper: float = 0.0,
) -> SpectralEstimate:
    """The mean f⁰ of the periodogram over ``span`` neighbouring frequencies, (5).

    Parameters
    ----------
    x : array-like or table (pandas, polars, xarray) of shape (T, p) or (T,)
        Real, evenly spaced series, one to a column. Never changed. A table whose times run
        newest first is put in order.
    span : int
        The odd number m of ordinates in each window. Windows wrap around the circle.
    fs : float or "auto"
        Samples per unit of time. The density is two-sided, ``|FFT|² / (T fs)``. The default,
        2π, gives the paper's units, with frequencies in radians per sample. ``"auto"`` takes the
        rate from the table's ``attrs["fs"]``, or from its index of times.
    detrend : {"mean", "linear", None}
        What to remove from each series. Unless None, the ordinate at frequency zero is left
        out of the windows that hold it.
    band : (low, high), optional
        Keep only these frequencies, ends included. Their values are the same as without it.
    kernel : {"boxcar", "triangular", "epanechnikov", "hann"} or array of shape (span,)
        The window's weights: symmetric and not negative. They are scaled to sum to 1.
    taper : float
        The share of the record, up to 0.5, under a cosine taper at each end.

    Returns
    -------
    SpectralEstimate

    Warns
    -----
    UserWarning
        If the times have holes, or if there is no taper and part of the band holds only leakage.

    Examples
    --------
    Three ordinates give rank three, too few to invert with five series:

    >>> import specshrink_edu as ss
    >>> x = ss.paper_model().simulate(256, rng=0)
    >>> int((ss.averaged_periodogram(x, span=3).eigenvalues()[10] > 0).sum())
    3
    """
    panel = Panel(x, span, fs, detrend, band, kernel, taper)
    cautions.about_leakage(panel)
    return SpectralEstimate("Averaged periodogram", panel, panel.fit(), 0.0)


def factor_target(
    x: ArrayLike,
    span: int,
    market: str | ArrayLike = "mean",
    *,
    n_factors: int = 1,
    residual: str = "white",
    fs: float | str = tau,
    detrend: str | None = "mean",
    band: Band = None,
    kernel: str | ArrayLike = "boxcar",
    taper: float = 0.0,
) -> SpectralEstimate:
    """The spectrum ``f¹ = b b′ f⁰₀₀ + D`` of a factor model fitted by least squares, (18).

    The other parameters are those of :func:`averaged_periodogram`.

    Parameters
    ----------
    market : "mean", "pc" or array-like of shape (T,) or (T, q)
        What each series is regressed on: the mean over series, principal components, or
        outside series, which are detrended like ``x``. They are matched to it by date if they
        have all its dates, and otherwise row by row.
    n_factors : int
        The number of principal components; above 1 only with ``market="pc"``.
    residual : {"white", "smoothed"}
        The residuals' spectra: flat, as in the paper, or their own averaged periodograms.

    Returns
    -------
    SpectralEstimate

    Examples
    --------
    The slopes on the mean average to 1:

    >>> import specshrink_edu as ss
    >>> target = ss.factor_target(ss.paper_model().simulate(256, rng=0), span=9)
    >>> round(float(target.loadings.mean()), 6)
    1.0
    """
    panel = Panel(x, span, fs, detrend, band, kernel, taper)
    fit = panel.fit(panel.factor_model(market, n_factors, residual))
    cautions.about_leakage(panel)
    return SpectralEstimate("Factor target", panel, fit, 1.0)


def ddsse(
    x: ArrayLike,
    span: int,
    *,
    fs: float | str = tau,
    detrend: str | None = "mean",
    band: Band = None,
    kernel: str | ArrayLike = "boxcar",
    taper: float = 0.0,
) -> SpectralEstimate:
    """Shrink the averaged periodogram towards ``μ Id``, where ``μ = tr f⁰ / p``.

    The intensity is ``min(1, P / (m ‖f⁰ − μ Id‖²))``: Ledoit and Wolf's (2004) rule, applied
    to the window's DFT vectors. The parameters are those of :func:`averaged_periodogram`.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> x = ss.paper_model().simulate(256, rng=0)
    >>> bool((ss.ddsse(x, span=3).eigenvalues()[10] > 0).all())
    True
    """
    panel = Panel(x, span, fs, detrend, band, kernel, taper, smallest_span=3)
    cautions.about_scales(panel)
    return _shrunk("DDSSE", panel, targets.scaled_identity, rules.ledoit_wolf)


def ddmse(
    x: ArrayLike,
    span: int,
    market: str | ArrayLike = "mean",
    rule: str = "empirical",
    n_factors: int = 1,
    residual: str = "white",
    *,
    fs: float | str = tau,
    detrend: str | None = "mean",
    band: Band = None,
    kernel: str | ArrayLike = "boxcar",
    taper: float = 0.0,
) -> SpectralEstimate:
    """The data-driven market shrinkage estimator ``ζ f¹ + (1 − ζ) f⁰``, (37).

    The other parameters are those of :func:`averaged_periodogram` and :func:`factor_target`.

    Parameters
    ----------
    rule : {"empirical", "pooled", "likelihood", "corrected", "printed"}
        How ζ is estimated at each frequency.

        - ``"empirical"``: ``(P − C) / ((m − 1) G)``, clipped to [0, 1].
        - ``"pooled"``: the same, after averaging P − C and G over 3m frequencies. Steadier.
        - ``"likelihood"``: by leave-one-out Whittle likelihood. It is never 0, so the
          estimate can be inverted; but outliers and leakage can make it shrink too little.
        - ``"corrected"``: (36) with its errors repaired.
        - ``"printed"``: (36) as printed. It is there to be seen failing.

    Returns
    -------
    SpectralEstimate

    Warns
    -----
    UserWarning
        If the span is at most p and ζ is below 0.001 somewhere, which leaves the estimate
        nearly singular there. If the series' variances differ by a factor above 100,000.

    Examples
    --------
    >>> import specshrink_edu as ss
    >>> ss.ddmse(ss.paper_model().simulate(1024, rng=0), span=19)
    DDMSE (empirical): 5 series, 1024 times, span 19
    513 frequencies from 0 to 3.142
    intensity from 0.25 to 1.00, median 0.79
    """
    check_choice("rule", rule, rules.RULES)
    panel = Panel(x, span, fs, detrend, band, kernel, taper, smallest_span=3)
    target = panel.factor_model(market, n_factors, residual)
    cautions.about_scales(panel)
    return _shrunk(f"DDMSE ({rule})", panel, target, rules.RULES[rule])


def shrink(
    x: ArrayLike,
    span: int,
    target: TargetFunction,
    rule: str = "empirical",
    *,
    fs: float | str = tau,
    detrend: str | None = "mean",
    band: Band = None,
    kernel: str | ArrayLike = "boxcar",
    taper: float = 0.0,
) -> SpectralEstimate:
    """Shrink the averaged periodogram towards a target of your own.

    The other parameters are those of :func:`ddmse`.

    Parameters
    ----------
    target : function ``(x, dft) -> Target``
        ``x`` is the detrended (T, p) array. ``dft`` transforms any series with T rows, giving
        one row per ordinate; it applies the taper, and is scaled so that white noise of
        variance v has ``E|d|² = v``. Leave ``fs`` out: it is applied afterwards.

    Examples
    --------
    A target in which every series loads equally on the mean:

    >>> import numpy as np
    >>> import specshrink_edu as ss
    >>> def equal_loadings(x, dft):
    ...     market = x.mean(axis=1, keepdims=True)
    ...     return ss.Target(np.ones((x.shape[1], 1)), dft(market), (x - market).var(axis=0))
    >>> ss.shrink(ss.paper_model().simulate(256, rng=0), 9, equal_loadings).intensity.shape
    (129,)
    """
    check_choice("rule", rule, rules.RULES)
    panel = Panel(x, span, fs, detrend, band, kernel, taper, smallest_span=3)
    function = targets.checked(target, panel.windows)
    return _shrunk(f"Own target ({rule})", panel, function, rules.RULES[rule])


def _shrunk(
    method: str, panel: Panel, target: TargetFunction, rule: rules.Rule
) -> SpectralEstimate:
    fit = panel.fit(target)
    cautions.about_leakage(panel)
    intensity = panel.intensity(fit, target, rule)
    span, n_series = panel.windows.span, len(panel.names)
    weak = np.count_nonzero(intensity < 1e-3)
    if weak and span <= n_series and rule is not rules.likelihood:
        cautions.warn(
            "intensity",
            f"The intensity is below 0.001 at {weak} of {len(intensity)} frequencies. With span "
            f"{span} and {n_series} series the estimate is singular there, or nearly. If you "
            'will invert it, use ddmse with rule="likelihood".',
        )
    return SpectralEstimate(method, panel, fit, intensity)
