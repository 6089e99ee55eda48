"""Explorers for lesson 04: the oracle intensity."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..estimation.checks import Complexes, Floats
from ..plots import style
from ..simulation.models import paper_model
from ..simulation.oracle import OracleRisk, oracle_risk
from .base import Explorer
from .controls import Button, Slider, frequency_slider, times_pi
from .darts import CIRCLE, board, darts, scatter, throw, xy

__all__ = ["Dartboard", "Parabola", "Rate"]

_T, _RUNS = 1024, 150
_MODEL = paper_model()


def _exact_noise(seed: int) -> Complexes:
    """Return two rows of 40 darts whose means are exactly 0, variances 1 and covariance 0."""
    draws = np.ascontiguousarray(scatter(seed, 40).T).view(float)
    whitened = np.linalg.qr(draws - draws.mean(axis=0))[0] * np.sqrt(len(draws) / 2)
    return np.ascontiguousarray(whitened).view(complex).T


class Dartboard(Explorer):
    """How does a blend of two clouds of darts move, and how does its error change?"""

    _controls = {
        "z": Slider("Intensity z", [k / 20 for k in range(21)], 0, "{:.2f}"),
        "distance": Slider("Target off centre by", [0, 0.5, 1, 1.5, 2], 1),
        "shared": Slider("Noise that they share", [0, 0.3, 0.6, 0.9], 0, "{:.0%}"),
        "seed": Button("New records"),
    }
    _height = 3.4

    def _build(self, figure: Figure) -> None:
        plane, self._curve = figure.subplots(1, 2, width_ratios=[1.45, 1])
        board(plane, "40 records, one dart of each kind from each", -2.1, 3.3, 1.9)
        for radius in (0.5, 1, 1.5):
            plane.plot(*xy(radius * CIRCLE), color="0.85", linewidth=0.8)
        names = {"averaged": "average", "target": "target", "empirical": "blend"}
        self._clouds = [
            [
                self._line(plane, **darts(estimator, label=label)),
                self._line(plane, **darts(estimator, label=None, mfc="white")),
            ]
            for estimator, label in names.items()
        ]
        for line in self._clouds[2]:
            line.set(zorder=1.9, markersize=3.2)  # at z = 0 the average hides the blend
        self._live(plane.plot(0, 0, **darts("truth", label="truth", marker="+", ms=13, mew=2))[0])
        figure.legend(loc="outside upper center", ncols=4, markerscale=1.2)
        self._curve.set(title="The blend's risk, traced up to z", xlim=(-0.03, 1.03))
        self._curve.set(xlabel="intensity z", ylabel="mean squared distance from truth")
        self._curve.axhline(1, **style.line("averaged", linewidth=1))
        self._trace = self._line(self._curve, **style.marked("empirical", markevery=[-1], ms=7))

    def _update(self, z: float, distance: float, shared: float, seed: int) -> str:
        averaged, target = throw(_exact_noise(seed), distance, shared)
        blends = averaged + np.linspace(0, z, 21)[:, None] * (target - averaged)
        high = averaged.imag > 0
        for (solid, hollow), cloud in zip(
            self._clouds, (averaged, target, blends[-1]), strict=True
        ):
            solid.set_data(*xy(cloud[high]))
            hollow.set_data(*xy(cloud[~high]))
        risks, alone = np.mean(abs(blends) ** 2, axis=1), np.mean(abs(target) ** 2)
        self._trace.set_data(np.linspace(0, z, 21), risks)
        self._curve.set_ylim(0, max(1.4, 1.05 * alone))
        return (
            f"At z = {z:.2f} the blend's darts have a mean squared distance of {risks[-1]:.2f} "
            f"from the truth. The average's have {risks[0]:.2f}, and the target's {alone:.2f}."
        )


@cache
def _oracle(span: int) -> OracleRisk:
    return oracle_risk(_MODEL, _T, span)


@lru_cache(maxsize=1)
def _records(seed: int) -> tuple[Complexes, Floats, Floats]:
    """Return each run's DFT from 0 to π, shape (runs, F, p), its slopes and its residual levels."""
    x = _MODEL.simulate(_RUNS * _T, rng=seed).reshape(_RUNS, _T, -1)
    covariance = x.mT @ x / _T
    with_market = covariance.mean(axis=2)
    slopes = with_market / with_market.mean(axis=1, keepdims=True)
    levels = (np.einsum("rii->ri", covariance) - slopes * with_market) / (2 * np.pi)
    return np.fft.rfft(x, axis=1), slopes, levels


def _losses(seed: int, span: int, k: int) -> Floats:
    """Return the coefficients of 1, z and z² in each run's squared error; shape (3, runs)."""
    transforms, slopes, levels = _records(seed)
    window = (k + np.arange(span) - span // 2) % _T
    d = transforms[:, np.minimum(window, _T - window)]
    d[:, window > _T // 2] = d[:, window > _T // 2].conj()
    averaged = d.mT @ d.conj() / (span * 2 * np.pi * _T)
    target = slopes[:, :, None] * slopes[:, None] * averaged.mean(axis=(1, 2), keepdims=True)
    target += levels[:, None] * np.eye(d.shape[2])
    error = (averaged - _MODEL.spectrum(2 * np.pi * window / _T).mean(axis=0)).reshape(_RUNS, -1)
    step = (target - averaged).reshape(_RUNS, -1)
    return np.real([np.vecdot(error, error), 2 * np.vecdot(error, step), np.vecdot(step, step)])


def _relative_risk(losses: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Return the runs' R(z) / R(0), and its standard error by the delta method."""
    each = np.vander(z, 3, increasing=True) @ losses / losses[0].mean()
    ratio = each.mean(axis=1)
    residuals = each - ratio[:, None] * losses[0] / losses[0].mean()
    return ratio, residuals.std(axis=1, ddof=1) / np.sqrt(_RUNS)


class Parabola(Explorer):
    """What is the risk made of, and where does simulation put its minimum?"""

    _controls = {
        "span": Slider("Span m", range(3, 47, 2), 19),
        "frequency": frequency_slider(0.5, ends=True),
        "seed": Button("New simulation"),
    }
    _height = 3.5
    _Z = np.linspace(0, 1, 41)
    _OURS = style.marked("oracle", label="our minimiser", ms=8, mew=2, markevery=[1], lw=1)
    _LAYERS = {  # from the bottom up
        "averaged_variance": ("average's variance", "#F2C661"),
        "covariance": ("shared noise", "#B9DDF2"),
        "target_variance": ("target's variance", "#3DB592"),
        "squared_bias": ("target's bias", "#44505A"),
    }

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[1, 1.25])
        left.set(title="The four parts, stacked", xlim=(0, 1), ylim=(0, 2))
        left.set(xlabel="intensity z", ylabel="risk R(z) ÷ R(0)", yticks=[0, 0.5, 1, 1.5, 2])
        self._layers = {
            name: self._live(left.fill([0], [0], facecolor=colour, label=label)[0])
            for name, (label, colour) in self._LAYERS.items()
        }
        left.legend(loc="upper left", reverse=True, handlelength=1.4, labelspacing=0.3)
        self._total = self._line(left, color=style.BLACK)
        self._lowest = self._line(left, **self._OURS)
        self._build_referee(right)

    def _build_referee(self, axes: Axes) -> None:
        axes.set(title="Formula against simulation", xlim=(-1.7, 1.05), ylim=(0.25, 3.45))
        axes.set(xlabel="intensity z (below 0: not a blend)", ylabel="risk R(z) ÷ R(0)")
        axes.axvline(0, color="0.75", linewidth=0.8)
        axes.axhline(1, color="0.75", linewidth=0.8)
        self._curve = self._line(axes, color=style.BLACK, linewidth=1, label="formula")
        self._bars = self._line(axes, color=style.BLUE, linewidth=1)
        self._dots = self._line(axes, color=style.BLUE, ls="none", marker="o", label="simulated")
        self._ours = self._line(axes, **self._OURS)
        self._printed = self._line(
            axes,
            **style.marked("printed", label="the paper's, as printed", ms=8, markevery=[1], lw=1),
        )
        axes.legend(
            loc="upper right", labelspacing=0.3, frameon=True, edgecolor="none", framealpha=1
        )

    def _update(self, span: int, frequency: float, seed: int) -> str:
        oracle, k = _oracle(span), round(frequency * _T / 2)
        unit = oracle.averaged_variance[k]
        self._stack({name: v[:, k] / unit for name, v in oracle.parts(self._Z[:, None]).items()})

        rivals = np.array([oracle.intensity[k], oracle.printed_intensity[k]])
        z = np.concatenate([rivals, np.linspace(min(rivals[1], 0) - 0.08, 1, 50)])
        risk = oracle.risk(z[:, None])[:, k] / unit
        self._curve.set_data(z[2:], risk[2:])
        self._lowest.set_data([z[0]] * 2, [0, risk[0]])
        self._ours.set_data([z[0]] * 2, [0.25, risk[0]])
        self._printed.set_data([z[1]] * 2, [0.25, risk[1]])

        losses = _losses(seed, span, k)
        grid = np.arange(np.ceil(5 * z[2]), 6) / 5
        ratio, error = _relative_risk(losses, grid)
        self._dots.set_data(grid, ratio)
        ends = ratio[:, None] + error[:, None] * [-2, 2, np.nan]
        self._bars.set_data(grid.repeat(3), ends.ravel())
        ours, printed = _relative_risk(losses, rivals)[0]
        best = -losses[1].mean() / (2 * losses[2].mean())
        return (
            f"The {_RUNS} simulated records have their least risk at z = {best:.2f}. Our minimiser "
            f"is {rivals[0]:.2f}, and gives them {ours:.2f} times the risk of not shrinking. "
            f"The printed one is {rivals[1]:z.2f}, and gives them {printed:.2f} times."
        ).replace("-", "−")

    def _stack(self, parts: dict[str, Floats]) -> None:
        floor = np.zeros_like(self._Z)
        for name, layer in self._layers.items():
            top = floor + parts[name]
            layer.set_xy(np.column_stack([np.r_[self._Z, self._Z[::-1]], np.r_[top, floor[::-1]]]))
            floor = top
        self._total.set_data(self._Z, floor)


def _long_record(spans: Floats, k: int) -> tuple[Floats, Floats]:
    """Return ζ* at ω_k when the window is too narrow for f to vary in it, and its 1/m form."""
    one = _oracle(1)
    removable = one.averaged_variance[k] - one.covariance[k]
    noise = removable + one.target_variance[k] - one.covariance[k]
    bias = spans * one.squared_bias[k]
    return removable / (noise + bias), removable / bias


class Rate(Explorer):
    """How does the oracle intensity depend on frequency, and when does it fall like 1/m?"""

    _SPANS = (3, 5, 7, 11, 19, 31, 61, 101, 201, 401)
    _controls = {"span": Slider("Span m", _SPANS, 19), "frequency": frequency_slider(0.5)}
    _height = 3.3
    _MANY = np.geomspace(3, 3000, 40)

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        style.radian_axis(left)
        left.set(title="Over frequency, one curve per span", ylabel="intensity ζ*", ylim=(0, 1.02))
        for span in self._SPANS:
            left.plot(_oracle(span).frequencies, _oracle(span).intensity, color="0.85", lw=0.8)
        self._across = self._line(left, **style.line("oracle", label="oracle, T = 1024"))

        right.set(title="Over span, at the chosen frequency", xscale="log", yscale="log")
        right.set(xlabel="span m", ylabel="intensity", xlim=(2.6, 3000), ylim=(0.003, 70))
        style.plain_log_ticks(right.xaxis)
        style.plain_log_ticks(right.yaxis)
        right.axhline(1, color="0.75", linewidth=0.8)
        right.text(2600, 45, "above 1: not a blend", ha="right", va="top", color="0.35", size=9)
        self._exact = self._line(right, color="0.7", lw=3.5, label="oracle, very long record")
        self._limit = self._line(right, color=style.BLUE, ls=":", label="1/m formula")
        self._along = self._line(right, **style.line("oracle", label=None))
        self._here = [
            self._line(axes, color=style.BLACK, marker="o", ms=7, ls="none")
            for axes in (left, right)
        ]
        figure.legend(loc="outside upper center", ncols=3)

    def _update(self, span: int, frequency: float) -> str:
        oracle, k = _oracle(span), round(frequency * _T / 2)
        exact, limit = _long_record(self._MANY, k)
        self._across.set_data(oracle.frequencies, oracle.intensity)
        self._exact.set_data(self._MANY, exact)
        self._limit.set_data(self._MANY, limit)
        self._along.set_data(self._SPANS, [_oracle(m).intensity[k] for m in self._SPANS])
        for dot, place in zip(self._here, (np.pi * frequency, span), strict=True):
            dot.set_data([place], [oracle.intensity[k]])
        # limit / exact is 1 + constant / m.
        settled = 10 * self._MANY[0] * (limit[0] / exact[0] - 1)
        return (
            f"At ω = {times_pi(frequency)} with m = {span}, the oracle intensity is "
            f"{oracle.intensity[k]:.2f} and the 1/m formula says "
            f"{limit[0] * self._MANY[0] / span:.2f}. Even in a very long record, the formula "
            f"comes within 10 % only from about m = {round(settled, -1):,.0f}."
        )
