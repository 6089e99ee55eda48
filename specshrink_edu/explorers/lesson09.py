"""Explorers for lesson 09: other targets, other rules, and lags."""

from __future__ import annotations

import warnings
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ..estimation.checks import Complexes, Floats
from ..estimation.estimate import SpectralEstimate
from ..estimation.estimators import averaged_periodogram, ddmse, factor_target, shrink
from ..estimation.targets import scaled_identity
from ..plots import style
from ..simulation.models import Factor, FactorModel
from .base import Explorer
from .controls import Button, Choice, Slider, Toggle

__all__ = ["Lags", "Workshop"]

_P, _T = 12, 128
_SLOPES = np.linspace(0.7, 1.2, _P)
_SOURCE = Factor(ar=[0.3])
_WORLDS = {
    "one factor": FactorModel(_SLOPES, [_SOURCE]),
    "three sectors": FactorModel(
        _SLOPES[:, None] * np.eye(3)[np.arange(_P) % 3], [_SOURCE] * 3, 0.25
    ),
    "coloured residuals": FactorModel(
        np.c_[_SLOPES, np.eye(_P)], [_SOURCE] + [Factor(ma=[0.9]), Factor(ma=[-0.9])] * 6, 0.02
    ),
    "independent series": FactorModel(np.zeros(_P), [_SOURCE]),
    "a lagged factor": FactorModel(_SLOPES, [_SOURCE], lags=np.arange(_P) % 4),
}
# The market, the number of factors and the residuals; the identity has none of them.
_TARGETS = {
    "identity": None,
    "one factor (the paper's)": ("mean", 1, "white"),
    "three factors": ("pc", 3, "white"),
    "smoothed residuals": ("mean", 1, "smoothed"),
}


def _squared_error(matrices: Complexes, f: Complexes) -> float:
    return float(np.linalg.norm(matrices - f) ** 2)


def _divergence(f: Complexes, matrices: Complexes) -> float:
    """``kl_divergence`` without its checks of rank, which would take most of a frame."""
    ratio = np.linalg.solve(matrices, f)
    return np.mean(np.einsum("kii->k", ratio).real - np.linalg.slogdet(ratio).logabsdet - _P) / 2


def _estimate(x: Floats, span: int, target: str, rule: str) -> SpectralEstimate:
    settings = _TARGETS[target]
    with warnings.catch_warnings():
        # The picture itself shows a nearly singular estimate.
        warnings.filterwarnings("ignore", "The intensity is below")
        if settings is None:
            return shrink(x, span, scaled_identity, rule)
        market, n_factors, residual = settings
        return ddmse(x, span, market, rule, n_factors, residual)


@lru_cache(maxsize=128)
def _scores(world: str, rule: str, span: int, seed: int) -> Floats:
    """Return a row for each target: error over the average's, divergence, median intensity."""
    x = _WORLDS[world].simulate(_T, rng=seed)
    averaged = averaged_periodogram(x, span)
    f = _WORLDS[world].spectrum(averaged.frequencies)
    unshrunk, rows = _squared_error(averaged.matrix, f), []
    for target in _TARGETS:
        estimate = _estimate(x, span, target, rule)
        assert estimate.intensity is not None
        invertible = estimate.intensity.min() > 1e-6  # every span is below p
        divergence = _divergence(f, estimate.matrix) if invertible else np.inf
        error = _squared_error(estimate.matrix, f) / unshrunk
        rows.append([error, divergence, np.median(estimate.intensity)])
    return np.array(rows)


class Workshop(Explorer):
    """Which target, under which rule, suits which kind of data?"""

    _controls = {
        "world": Choice("The data have", {name: name for name in _WORLDS}, "one factor"),
        "rule": Choice("Rule", {name: name for name in ("empirical", "likelihood")}, "empirical"),
        "span": Slider("Span m", range(5, 12, 2), 9),
        "seed": Button(),
    }
    _height = 2.5
    _LIMITS = np.array([2, 4, 1])

    def _build(self, figure: Figure) -> None:
        panels = figure.subplots(1, 3, sharey=True, gridspec_kw={"wspace": 0.08})
        panels[0].set(title="Squared error", xlabel="÷ error of the average")
        panels[0].set_xticks([0, 0.5, 1, 1.5, 2], ["0", "0.5", "1", "1.5", "≥ 2"])
        panels[1].set(title="Divergence from the truth", xlabel="Kullback–Leibler divergence")
        panels[1].set_xticks(range(5), ["0", "1", "2", "3", "≥ 4"])
        panels[2].set(title="Weight on the target", xlabel="median intensity")
        panels[2].set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
        self._bars = []
        for axes, limit in zip(panels, self._LIMITS, strict=True):
            self._bars.append([self._live(bar) for bar in axes.barh(list(_TARGETS), 0, 0.65)])
            axes.set(xlim=(0, limit), ylim=(len(_TARGETS) - 0.4, -0.6))
        self._live(panels[0].axvline(1, **style.line("averaged")))

    def _update(self, world: str, rule: str, span: int, seed: int) -> str:
        scores = _scores(world, rule, span, seed)
        best = scores[:, :2].argmin(axis=0)
        widths = np.minimum(scores, self._LIMITS).T
        for bars, column, winner in zip(self._bars, widths, [*best, None], strict=True):
            for row, (bar, width) in enumerate(zip(bars, column, strict=True)):
                bar.set(width=width, facecolor=style.BLUE if row == winner else "0.75")
        names = list(_TARGETS)
        singular = np.isinf(scores[:, 1]).sum()
        return (
            f"Least squared error: {names[best[0]]}, {scores[best[0], 0]:.2f}. "
            f"Least divergence: {names[best[1]]}, {scores[best[1], 1]:.2f}."
        ) + f" {singular} of the four cannot be inverted at some frequency." * bool(singular)


_LAG_T, _LAG_SPAN = 512, 9
_TRAILING = np.arange(_P) >= _P // 2


@lru_cache(maxsize=32)
def _lagged(lag: int, aligned: bool, seed: int) -> tuple[Floats, Floats, float]:
    """Return the phases of truth, target and DDMSE; the intensity; and the relative error."""
    model = FactorModel(_SLOPES, [_SOURCE], lags=lag * _TRAILING)
    x = model.simulate(_LAG_T, rng=seed)
    averaged = averaged_periodogram(x, _LAG_SPAN)
    f = model.spectrum(averaged.frequencies)
    shift = lag * aligned
    x = np.where(_TRAILING, np.roll(x, -shift, axis=0), x)
    # Moving a series in time turns its transform, so the estimates can be turned back.
    turn = np.exp(-1j * np.outer(averaged.frequencies, shift * _TRAILING))
    back = turn[:, :, None] * turn[:, None, :].conj()
    estimate = ddmse(x, _LAG_SPAN)
    assert estimate.intensity is not None
    matrices = [f, factor_target(x, _LAG_SPAN).matrix * back, estimate.matrix * back]
    phases = np.angle([each[:, _P // 2 - 1, -1] for each in matrices])
    error = _squared_error(matrices[2], f) / _squared_error(averaged.matrix, f)
    return phases, estimate.intensity, error


class Lags(Explorer):
    """What happens to the factor target when some series trail the others?"""

    _controls = {
        "lag": Slider("Lag of series 7 to 12", range(5), 2),
        "aligned": Toggle("Undo the true lag first"),
        "seed": Button(),
    }
    _OMEGA = np.linspace(0, np.pi, _LAG_T // 2 + 1)

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[1.3, 1])
        for axes in (left, right):
            style.radian_axis(axes)
        left.set(title="Phase between series 6 and 12", ylabel="phase (radians)", ylim=(-3.4, 3.4))
        left.set_yticks(np.linspace(-np.pi, np.pi, 5), ["−π", "−π/2", "0", "π/2", "π"])
        self._phases = [
            self._line(left, **style.line("truth", linewidth=1)),
            self._line(left, **style.line("target", linewidth=2.2, zorder=3)),
            self._line(left, **style.marked("empirical", linestyle="none", ms=2.5)),
        ]
        right.set(title="Weight on the target", ylabel="estimated intensity", ylim=(0, 1.03))
        self._intensity = self._line(right, **style.line("empirical", linewidth=1))
        figure.legend(handles=self._phases, loc="outside upper center", ncols=3)

    def _update(self, lag: int, aligned: bool, seed: int) -> str:
        phases, intensity, error = _lagged(lag, aligned, seed)
        for curve, phase in zip(self._phases, phases, strict=True):
            # Break a curve where it wraps from π to −π.
            jumps = np.flatnonzero(abs(np.diff(phase)) > np.pi) + 1
            curve.set_data(np.insert([self._OMEGA, phase], jumps, np.nan, axis=1))
        self._intensity.set_data(self._OMEGA, intensity)
        return (
            f"With a lag of {lag}{', undone first' * aligned}, the median intensity is "
            f"{np.median(intensity):.2f}, and the DDMSE has {error:.2f} times the average's "
            "squared error."
        )
