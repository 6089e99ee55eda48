"""Explorers for lesson 09: lags, the stacked estimator, and other targets and rules."""

from __future__ import annotations

import warnings
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ..estimation.checks import Complexes, Floats
from ..estimation.estimate import SpectralEstimate
from ..estimation.estimators import averaged_periodogram, ddmse, factor_target, shrink
from ..estimation.ingredients import INGREDIENTS
from ..estimation.stacking import stacked
from ..estimation.targets import scaled_identity
from ..plots import style
from ..simulation.models import Factor, FactorModel
from .base import Explorer
from .controls import Button, Choice, Slider, Toggle

__all__ = ["Edge", "Lags", "Stack", "Workshop"]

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
_PAPERS = "one factor (the paper's)"
# The market, the number of factors and the residuals; the identity has none of them.
_TARGETS = {
    "identity": None,
    _PAPERS: ("mean", 1, "white"),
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


@lru_cache(maxsize=64)
def _stack(world: str, seed: int) -> tuple[Floats, Floats]:
    """Return the weights; and for DDMSE and stacked, the divergence and the relative error."""
    x = _WORLDS[world].simulate(_T, rng=seed)
    averaged, both = (
        averaged_periodogram(x, 9),
        [_estimate(x, 9, _PAPERS, "empirical"), stacked(x, 9)],
    )
    f = _WORLDS[world].spectrum(averaged.frequencies)
    divergences = [_divergence(f, each.matrix) for each in both]
    errors = [_squared_error(each.matrix, f) / _squared_error(averaged.matrix, f) for each in both]
    assert both[1].weights is not None
    return np.array(list(both[1].weights.values())), np.array([divergences, errors])


class Stack(Explorer):
    """Which ingredients does the stacked estimator pick for each kind of data, and does it win?"""

    _controls = {"world": Workshop._controls["world"], "seed": Button()}
    _height = 2.5
    _LIMITS = np.array([1.2, 3, 1.5])

    def _build(self, figure: Figure) -> None:
        panels = figure.subplots(1, 3, width_ratios=[1.2, 1, 1])
        panels[0].set(title="The weights that it chose", xlabel="weight")
        panels[1].set(title="Divergence from the truth", xlabel="lower is better")
        panels[1].set_xticks(range(4), ["0", "1", "2", "≥ 3"])
        panels[2].set(title="Squared error", xlabel="÷ error of the average")
        panels[2].set_xticks([0, 0.5, 1, 1.5], ["0", "0.5", "1", "≥ 1.5"])
        colours = [style.line(name)["color"] for name in ("empirical", "stacked")]
        rows = [(list(INGREDIENTS), colours[1]), *[(["DDMSE", "stacked"], colours)] * 2]
        self._bars = []
        for axes, limit, (names, colour) in zip(panels, self._LIMITS, rows, strict=True):
            self._bars.append([self._live(bar) for bar in axes.barh(names, 0, 0.6, color=colour)])
            axes.set(xlim=(0, limit), ylim=(len(names) - 0.4, -0.6))

    def _update(self, world: str, seed: int) -> str:
        weights, scores = _stack(world, seed)
        for bars, values, limit in zip(self._bars, [weights, *scores], self._LIMITS, strict=True):
            for bar, value in zip(bars, values, strict=True):
                bar.set_width(min(value, limit))
        return (
            f"With {world}, the largest weight goes to “{list(INGREDIENTS)[weights.argmax()]}”. "
            f"Divergence: DDMSE {scores[0, 0]:.2f}, stacked {scores[0, 1]:.2f}. "
            f"Squared error: DDMSE {scores[1, 0]:.2f}, stacked {scores[1, 1]:.2f}."
        )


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


_EDGE_SPAN = 25
_EDGE = (1 + np.sqrt(_P / _EDGE_SPAN)) ** 2


@lru_cache(maxsize=64)
def _eigenpairs(strength: float, lag: int, seed: int) -> tuple[Floats, Complexes]:
    """Return the coherency's eigenvalues at π/8, and its first eigenvector times √eigenvalue."""
    model = FactorModel(np.full(_P, strength), [_SOURCE], lags=lag * _TRAILING)
    f = averaged_periodogram(model.simulate(1024, rng=seed), _EDGE_SPAN).at(np.pi / 8)
    values, vectors = np.linalg.eigh(f / np.sqrt(np.outer(f.diagonal(), f.diagonal()).real))
    # An eigenvector may be turned as a whole. Turn it so that the early series point right.
    turn = np.exp(-1j * np.angle(vectors[~_TRAILING, -1].sum()))
    return values[::-1], np.sqrt(values[-1]) * vectors[:, -1] * turn


class Edge(Explorer):
    """Can the eigenvectors of one window find a factor, and its lags?"""

    _controls = {
        "strength": Slider("Strength of the factor", [0, 0.25, 0.5, 0.75, 1, 1.5], 1),
        "lag": Slider("Lag of series 7 to 12", range(9), 0),
        "seed": Button(),
    }

    def _build(self, figure: Figure) -> None:
        values, hands = figure.subplots(1, 2, width_ratios=[1.2, 1])
        values.set(title="Eigenvalues of the coherency", ylabel="eigenvalue")
        values.set_xlabel("place, largest first")
        values.set(xlim=(0.5, _P + 0.5), ylim=(-0.3, _P), xticks=range(1, _P + 1))
        values.axhline(_EDGE, color=style.BLACK, linestyle="--", linewidth=1)
        values.text(_P + 0.4, _EDGE + 0.25, "the edge of noise", ha="right")
        self._values = self._line(values, **style.marked("averaged", linestyle="none", ms=6))
        hands.set(title="The first eigenvector", xlim=(-1.05, 1.05), ylim=(-1.05, 1.05))
        hands.set(aspect="equal", xticks=[], yticks=[], xlabel="a hand for each series")
        hands.spines[:].set_visible(False)
        rim = np.exp(2j * np.pi * np.arange(81) / 80)
        hands.plot(rim.real, rim.imag, color=style.GREY, linewidth=0.9)
        look = {"linewidth": 1, "markevery": (1, 3)}
        self._hands = [
            self._line(hands, color=style.BLACK, marker="o", label="series 1 to 6", **look),
            self._line(hands, color=style.VERMILION, marker="^", label="series 7 to 12", **look),
        ]
        figure.legend(handles=self._hands, loc="outside right center")

    def _update(self, strength: float, lag: int, seed: int) -> str:
        values, hands = _eigenpairs(strength, lag, seed)
        self._values.set_data(np.arange(1, _P + 1), values)
        for line, group in zip(self._hands, (~_TRAILING, _TRAILING), strict=True):
            points = (hands[group, None] * [0, 1, np.nan]).ravel()
            line.set_data(points.real, points.imag)
        apart = np.angle(hands[_TRAILING].sum(), deg=True)
        start = f"The largest eigenvalue is {values[0]:.1f}, and the edge is {_EDGE:.1f}."
        truth = f"A lag of {lag} at ω = π/8 is {lag * 22.5:g}°."
        if values[0] <= _EDGE:
            return f"{start} So the hands may be mere noise, and no factor is kept. {truth}"
        found = f"Series 7 to 12 point {abs(apart):.0f}° away from the rest."
        return f"{start} {found} {truth}"
