"""Integrated squared errors of several estimators on one sample."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..estimation import rules, targets
from ..estimation.checks import Floats, check_choice
from ..estimation.estimate import SpectralEstimate
from ..estimation.fourier import inner, power
from ..estimation.panel import Panel
from .oracle import oracle_intensity

BUILT_IN = ("averaged", "target", "ddsse", *rules.RULES, "oracle")


class Scorer:
    """Scores estimators against a model's spectrum.

    The named estimators are all f⁰ + ζ (f¹ − f⁰), so they share one transform and one fit, and
    the error of each is a quadratic in its ζ.
    """

    def __init__(
        self,
        model: Any,
        n_times: int,
        span: int,
        estimators: dict[str, Any],
        market: str,
        detrend: str | None,
    ) -> None:
        check_choice("market", market, ("mean", "pc"))
        self.span, self.estimators, self.market, self.detrend = span, estimators, market, detrend
        self.names = {each for each in estimators.values() if isinstance(each, str)}
        indices = np.arange(n_times // 2 + 1)
        self.frequencies = 2 * np.pi * indices / n_times
        self.truth = np.asarray(model.spectrum(self.frequencies), dtype=complex)
        self.packed_truth = 2 * np.pi * (self.truth.real + self.truth.imag)  # as Windows has it
        # Each frequency inside (0, π) stands for its mirror image too.
        self.widths = np.where(2 * indices % n_times == 0, 1, 2) * (2 * np.pi / n_times)
        self.fixed: dict[str, Floats] = {"target": np.ones(len(indices))}
        if "oracle" in self.names:
            removed = None if detrend is None else "mean"
            self.fixed["oracle"] = oracle_intensity(model, n_times, span, market, detrend=removed)

    def errors(self, x: Floats) -> list[Any]:
        """Return the integrated squared error of each estimator on the sample ``x``."""
        named = self._named(x) if self.names else {}
        return [
            self.widths @ (named[each] if isinstance(each, str) else self._own(label, each, x))
            for label, each in self.estimators.items()
        ]

    def _named(self, x: Floats) -> dict[str, Floats]:
        smallest = 1 if self.names <= {"averaged", "target"} else 3
        panel = Panel(x, self.span, detrend=self.detrend, smallest_span=smallest)
        averaged = panel.windows.mean_outer_packed(panel.d)
        miss = averaged - self.packed_truth
        errors, along_average = {"averaged": inner(miss)}, inner(miss, averaged)
        groups = {"ddsse": self.names & {"ddsse"}, "factor": self.names - {"ddsse", "averaged"}}
        for group, names in groups.items():
            if not names:
                continue
            if group == "ddsse":
                fit = panel.fit(targets.scaled_identity)
            else:
                fit = panel.fit(panel.factor_model(self.market, 1, "white"))
            along_target = inner(np.einsum("kii->ki", miss), fit.levels)
            for b, factor in zip(fit.target.loadings.T, fit.target.factors.T, strict=True):
                flat = miss.reshape(len(miss), -1)
                along_target += flat @ np.outer(b, b).ravel() * fit.windows.mean(power(factor))
            slope, curvature = 2 * (along_target - along_average), fit.moments.gap
            for name in names:
                rule = rules.RULES.get(name, rules.ledoit_wolf)
                zeta = self.fixed[name] if name in self.fixed else rule(fit, panel.centres)
                errors[name] = errors["averaged"] + zeta * (slope + zeta * curvature)
        return {name: error / panel.fs**2 for name, error in errors.items()}

    def _own(self, label: str, function: Any, x: Floats) -> Floats:
        result = function(x.copy(), self.span)
        if isinstance(result, SpectralEstimate):
            if not np.isclose(result.fs, 2 * np.pi):
                raise ValueError(
                    f"Estimator {label!r} used fs={result.fs:g}. Leave fs at its default, so "
                    "that the estimate is in the units of the model's spectrum."
                )
            result = result.matrix
        if np.shape(result) != self.truth.shape:
            raise ValueError(
                f"Estimator {label!r} returned a {type(result).__name__} of shape "
                f"{np.shape(result)}. It must return an estimate, or an array of shape "
                f"{self.truth.shape}: one matrix for each Fourier frequency from 0 to π."
            )
        miss = result - self.truth
        return inner(miss, miss)
