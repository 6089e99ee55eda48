"""A checked, detrended panel with its settings: the first step of every estimator."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from . import checks, rules, targets
from .fourier import Windows, cosine_taper, detrended_variances, kernel_weights
from .moments import Fit
from .tables import as_table
from .targets import Target, TargetFunction


@lru_cache(maxsize=4)
def _windows(n_times: int, weights: bytes, taper: float, drop_zero: bool) -> Windows:
    """Simulations ask for the same windows thousands of times."""
    return Windows(n_times, np.frombuffer(weights), cosine_taper(n_times, taper), drop_zero)


class Panel:
    """The data, their windows and their ordinates ``d``; ``centres`` are the band's indices."""

    def __init__(
        self,
        x: Any,
        span: Any,
        fs: Any = 2 * np.pi,
        detrend: Any = "mean",
        band: Any = None,
        kernel: Any = "boxcar",
        taper: Any = 0.0,
        smallest_span: int = 1,
    ) -> None:
        self.table = as_table(x)
        values, self.names = self.table.values, self.table.names
        checks.check_length(values.shape, span)
        n_times = len(values)
        weights = kernel_weights(kernel, checks.check_span(span, n_times, smallest_span))
        self.fs, self.unit = self.table.rate(fs)
        self.detrend, self.auto = detrend, isinstance(fs, str)
        self.centres = checks.band_indices(band, n_times, self.fs)
        self.x, self.variances = detrended_variances(values, detrend)
        self.constant = self.variances == 0
        share = checks.check_number("taper", taper)
        self.windows = _windows(n_times, weights.tobytes(), share, detrend is not None)
        self.d = self.windows.dft(self.x)

    def units(self) -> str:
        """Return what a display adds after a range of frequencies, if the table has a rate."""
        table = self.table
        if self.auto:
            return f" cycles per {table.unit}"
        if table.fs is None or self.fs != 2 * np.pi:
            return ""
        return (
            f" radians per step\nthe table has {table.fs:.6g} steps per {table.unit}: "
            f'pass fs="auto" for cycles per {table.unit}'
        )

    def factor_model(self, market: Any, n_factors: Any, residual: Any) -> TargetFunction:
        """Return the target function of the regression on a market."""
        checks.refuse_constant(self.constant, self.names, "loading or residual to fit")
        series = targets.market_series(self.x, market, n_factors, self.detrend, self.table)
        return targets.regression_on(series, residual)

    def fit(self, target: TargetFunction | None = None) -> Fit:
        """Fit a target, or the zero matrix for an estimate that is not shrunk."""
        if target is None:
            p = len(self.names)
            return Fit(self.windows, self.d, Target(np.empty((p, 0)), self.d[:, :0], np.zeros(p)))
        return Fit(self.windows, self.d, target(self.x, self.windows.dft))

    def intensity(self, fit: Fit, target: TargetFunction, rule: rules.Rule) -> checks.Floats:
        """Apply a rule in the band."""
        if rule is not rules.likelihood or self.windows.taper is None:
            return rule(fit, self.centres)
        # A taper leaks each ordinate into its neighbours, so none could truly be left out.
        plain = Windows(len(self.x), self.windows.kernel, None, self.windows.drop_zero)
        untapered = rule(Fit(plain, plain.dft(self.x), target(self.x, plain.dft)), self.centres)
        return rules.allow_for_taper(untapered, plain, self.windows, self.centres)
