"""Integrated squared errors of several estimators on one sample."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..estimation import rules
from ..estimation.checks import Floats, check_choice
from ..estimation.estimate import SpectralEstimate
from ..estimation.fourier import inner
from ..estimation.moments import mean_outer_packed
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
        self.packed_truth = 2 * np.pi * (self.truth.real + self.truth.imag)  # as the average is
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
        averaged = mean_outer_packed(panel.windows, panel.d)
        miss = averaged - self.packed_truth
        plain, along_average = inner(miss), inner(miss, averaged)
        miss_diagonal, errors = np.einsum("kii->ki", miss), {"averaged": plain}

        def error(zeta: Floats, along_target: Floats, gap: Floats) -> Floats:
            """‖miss + ζ (f¹ − f⁰)‖², from ⟨miss, f¹⟩ and G."""
            return plain + zeta * (2 * (along_target - along_average) + zeta * gap)

        if "ddsse" in self.names:
            zeta, level, gap = _towards_identity(panel, averaged)
            errors["ddsse"] = error(zeta, level * np.einsum("ki->k", miss_diagonal), gap)
        if names := self.names - {"ddsse", "averaged"}:
            fit = panel.fit(panel.factor_model(self.market, 1, "white"))
            b, market = fit.target.loadings, panel.windows.mean(inner(fit.target.factors))
            along_common = market * (miss.reshape(len(miss), -1) @ (b * b.T).ravel())
            along_target = along_common + miss_diagonal @ fit.target.diagonal
            for name in names:
                known = self.fixed.get(name)
                zeta = rules.RULES[name](fit, panel.centres) if known is None else known
                errors[name] = error(zeta, along_target, fit.moments.gap)
        return {name: each / panel.fs**2 for name, each in errors.items()}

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


def _towards_identity(panel: Panel, averaged: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the DDSSE's ζ, μ and G. With f⁰ at hand this is far cheaper than a second fit."""
    windows, p, size = panel.windows, len(panel.names), inner(averaged)
    level = np.einsum("kii->k", averaged) / p
    spread, gap = windows.mean(inner(panel.d) ** 2) - size, size - p * level**2
    zeta = np.divide(windows.variance_share * spread, gap, np.zeros_like(gap), where=gap > 0)
    return zeta.clip(0, 1), level, gap
