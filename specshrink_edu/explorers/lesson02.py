"""Explorers for lesson 02: the averaged periodogram."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ..estimation.checks import Complexes, Floats
from ..plots import style
from ..simulation.models import Factor, FactorModel
from .base import Explorer
from .chains import Networks, chain, chain_record, squared_correlations
from .controls import Button, Slider, Toggle
from .samples import wide_model, wide_sample

__all__ = ["Chain", "Span", "Spread", "Window"]

_LENGTHS = [256, 512, 1024, 2048, 4096]
_PEAKS = {0.8: "broad", 0.9: "medium", 0.95: "sharp"}  # by the modulus of the AR(2) roots
_SPANS = np.arange(3, 202, 2)
_RATIOS = [k / 10 for k in range(1, 16)]


def _peak(modulus: float) -> Factor:
    """An AR(2) process whose spectrum peaks at π/2, with height 1."""
    return Factor(ar=[0, -(modulus**2)], sd=np.sqrt(2 * np.pi) * (1 - modulus**2))


@lru_cache(maxsize=16)
def _ordinates(seed: int, n_times: int, modulus: float) -> Floats:
    """Return the periodogram and the spectrum as two rows, at all T Fourier frequencies."""
    x = FactorModel([1.0], [_peak(modulus)], 0.0).simulate(n_times, rng=seed)[:, 0]
    truth = _peak(modulus).spectrum(2 * np.pi * np.arange(n_times) / n_times)
    return np.array([np.abs(np.fft.fft(x)) ** 2 / (2 * np.pi * n_times), truth])


def _errors_at_peak(n_times: int, modulus: float) -> tuple[Floats, Floats]:
    """Return the squared bias and the variance at each span, for independent ordinates."""
    side = _peak(modulus).spectrum(np.pi / 2 + np.pi * (_SPANS - 1) / n_times)
    mean, mean_square = ((1 + 2 * np.cumsum(side**k)) / _SPANS for k in (1, 2))
    return (mean - 1) ** 2, mean_square / _SPANS


class Span(Explorer):
    """Which span estimates a peak best?"""

    _controls = {
        "span": Slider("Span m", [5, 7, 9, 13, 17, 23, 31, 41, 51, 67, 101, 141, 201], 5),
        "n_times": Slider("Record length T", _LENGTHS, 1024),
        "peak": Slider("Peak", _PEAKS, 0.9, _PEAKS.__getitem__),
        "seed": Button(),
    }
    _height = 3.3

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[1.5, 1])
        style.radian_axis(left)
        left.set_xticks(np.pi * np.arange(2, 7) / 8, ["π/4", "3π/8", "π/2", "5π/8", "3π/4"])
        left.set(xlim=(np.pi / 4, 3 * np.pi / 4), ylabel="power", ylim=(0, 2.5))
        self._estimate = self._line(left, **style.line("averaged", zorder=3))
        self._mean = self._line(left, color=style.BLUE, ls=":", lw=2, label="its expected value")
        self._truth = self._line(left, **style.line("truth", zorder=1.9))
        right.set(xscale="log", yscale="log", xlim=(2.8, 220), ylim=(1e-3, 1.2))
        right.set(xlabel="span m", ylabel="error at the peak")
        right.set_xticks([3, 10, 30, 100], ["3", "10", "30", "100"])
        right.set_yticks([1e-3, 0.01, 0.1, 1], ["0.001", "0.01", "0.1", "1"])
        right.minorticks_off()
        self._parts = [
            self._line(right, color=style.BLUE, ls=":", lw=2, label="bias²"),
            self._line(right, color=style.GREY, ls="-.", label="variance"),
            self._line(right, color=style.BLACK, linewidth=2, label="sum", zorder=1.9),
        ]
        self._here = self._line(right, color=style.BLACK, marker="o", ms=6)
        for axes in (left, right):
            axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=1)
        self._left = left

    def _update(self, span: int, n_times: int, peak: float, seed: int) -> str:
        rows, half = _ordinates(seed, n_times, peak), span // 2
        shown = np.arange(n_times // 8, 3 * n_times // 8 + 1)
        wrapped = rows.take(np.arange(shown[0] - half, shown[-1] + half + 1), axis=1, mode="wrap")
        estimate, mean = (np.convolve(row, np.ones(span) / span, "valid") for row in wrapped)
        omega = 2 * np.pi * shown / n_times
        self._estimate.set_data(omega, estimate)
        self._truth.set_data(omega, rows[1, shown])
        self._mean.set_data(omega, mean)
        self._left.set_ylim(0, max(2.5, np.ceil(2 * estimate.max()) / 2))
        bias2, variance = _errors_at_peak(n_times, peak)
        total, here = bias2 + variance, np.searchsorted(_SPANS, span)
        grid = np.geomspace(_SPANS[0], _SPANS[-1], 400)
        for line, curve in zip(self._parts, (bias2, variance, total), strict=True):
            # A finer grid lets each curve run down to the foot of the axes.
            fine = np.exp(np.interp(np.log(grid), np.log(_SPANS), np.log(curve)))
            line.set_data(grid, np.where(fine >= 1e-3, fine, np.nan))
        self._here.set_data([span], [total[here]])
        return (
            f"With span {span}, the peak's estimate has expected value {mean[n_times // 8]:.2f}; "
            f"the truth is 1. Bias² {bias2[here]:.3f} and variance {variance[here]:.3f} make a "
            f"mean squared error of {total[here]:.3f}. It is least at span "
            f"{_SPANS[total.argmin()]}."
        )


class Window(Explorer):
    """Which ordinates are in the window, and what rank do they give?"""

    _controls = {
        "span": Slider("Span m", range(1, 16, 2), 3),
        "n_series": Slider("Number of series p", range(2, 13), 7),
        "centre": Slider("Centre of the window, k", range(17), 8),
        "remove_mean": Toggle("Remove the mean"),
        "seed": Button(),
    }
    _CIRCLE = np.exp(2j * np.pi * np.arange(32) / 32)

    def _build(self, figure: Figure) -> None:
        circle, spectrum = figure.subplots(1, 2, width_ratios=[1.25, 1])
        circle.set(title="The 32 Fourier frequencies", aspect="equal")
        circle.set(xlim=(-1.6, 1.6), ylim=(-1.4, 1.4))
        circle.set_axis_off()
        circle.plot(self._CIRCLE.real, self._CIRCLE.imag, ".", color=style.GREY)
        for place, label in {1.4: "0, 2π", 1.24j: "π/2", -1.24: "π", -1.24j: "3π/2"}.items():
            circle.text(place.real, place.imag, label, ha="center", va="center")
        self._hand = self._line(circle, color=style.GREY, linewidth=1)
        self._used = self._line(circle, **style.marked("averaged", linestyle="none", ms=8))
        self._lost = self._line(circle, color=style.BLACK, marker="x", mew=2, ms=8, ls="")
        circle.legend(
            [self._used, self._lost],
            ["in the window", "lost with the mean"],
            loc="center right",
            bbox_to_anchor=(0, 0.5),
            handlelength=1,
        )
        spectrum.set(title="Eigenvalues", xlabel="place, largest first", ylabel="eigenvalue")
        spectrum.set(yscale="log", xlim=(0.4, 12.6), ylim=(4e-7, 100), xticks=range(1, 13))
        spectrum.set_yticks([1e-6, 1e-4, 1e-2, 1, 100], ["0", "0.0001", "0.01", "1", "100"])
        spectrum.minorticks_off()
        spectrum.axhspan(4e-7, 2.5e-6, color="0.92")
        self._true = self._line(spectrum, **style.marked("truth", marker="o", ms=3))
        self._sample = self._line(spectrum, **style.marked("averaged", linestyle="none", ms=6))
        spectrum.legend(loc="upper right", ncols=2)

    def _update(self, span: int, n_series: int, centre: int, remove_mean: bool, seed: int) -> str:
        n_times = len(self._CIRCLE)
        window = (centre + np.arange(span) - span // 2) % n_times
        lost = (window == 0) & remove_mean
        d = np.fft.fft(wide_sample(seed, n_times)[:, :n_series], axis=0)[window[~lost]]
        values = _eigenvalues(d / np.sqrt(2 * np.pi * n_times))
        truth = wide_model(n_series).spectrum(2 * np.pi * centre / n_times)
        for line, points in [
            (self._hand, np.array([0, self._CIRCLE[centre]])),
            (self._used, self._CIRCLE[window[~lost]]),
            (self._lost, self._CIRCLE[: int(remove_mean)]),
        ]:
            line.set_data(points.real, points.imag)
        places, rank = np.arange(1, n_series + 1), np.count_nonzero(values)
        self._true.set_data(places, np.linalg.eigvalsh(truth)[::-1])
        self._sample.set_data(places, np.where(values > 0, values.clip(4e-6), 1e-6))
        return (
            f"The window holds {span} ordinate{'s' * (span > 1)}"
            f"{', less the one at frequency zero' * bool(lost.any())}. "
            f"Rank {rank} of {n_series}: {'invertible' if rank == n_series else 'singular'}."
        )


def _eigenvalues(d: Complexes) -> Floats:
    """Return the eigenvalues of the mean of d d* over the rows, largest first; noise becomes 0."""
    values = np.linalg.eigvalsh(d.T @ d.conj() / max(len(d), 1))[::-1]
    return np.where(values > 1e-13 * values[0], values, 0.0)


class Chain(Networks):
    """Which links does the inverse remove, and can an average's inverse do it?"""

    _controls = {
        "n_series": Slider("Length of the chain p", [3, 4, 6, 8, 10], 3),
        "span": Slider("Span m", [5, 7, 11, 15, 21, 31, 61, 121], 11),
        "seed": Button(),
    }
    _PANELS = {
        "True squared coherence": style.BLACK,
        "True partial coherence": style.BLACK,
        "Partial coherence from the average": style.ORANGE,
    }

    def _update(self, n_series: int, span: int, seed: int) -> str:
        f = chain(n_series).spectrum(np.pi / 2)
        x = chain_record(seed)[:, :n_series]
        d = np.fft.rfft(x, axis=0)[512 - span // 2 : 513 + span // 2]
        invertible = span >= n_series
        strengths = [squared_correlations(each) for each in (f, np.linalg.inv(f))]
        strengths.append(
            squared_correlations(np.linalg.inv(d.T @ d.conj())) if invertible else 0 * f.real
        )
        self._draw(strengths)
        self._singular.set_visible(not invertible)
        start = f"A and C have squared coherence {strengths[0][0, 2]:.2f}, and partial coherence 0."
        if not invertible:
            return f"{start} From {span} ordinates of {n_series} series the average has no inverse."
        i, j = np.triu_indices(n_series, 1)
        direct, others = (strengths[2][i, j][which].mean() for which in (j == i + 1, j > i + 1))
        return (
            f"{start} From {span} ordinates, the average gives neighbours in the chain a partial "
            f"coherence of {direct:.2f} on the whole, and the other pairs {others:.2f}."
        )


@lru_cache(maxsize=2)
def _white_noise(seed: int) -> Floats:
    """Enough series for the widest panel, one to a row."""
    return np.random.default_rng(seed).standard_normal((92, _LENGTHS[-1]))


@lru_cache(maxsize=2 * len(_LENGTHS))
def _white_window(seed: int, n_times: int) -> Complexes:
    """Return the 61 ordinates round π/2 of series whose spectrum is the identity."""
    d = np.fft.rfft(_white_noise(seed)[:, :n_times], norm="ortho")
    return d[:, n_times // 4 + np.arange(-30, 31)].T


@lru_cache(maxsize=512)
def _white_eigenvalues(seed: int, n_times: int, span: int, ratio: float) -> Floats:
    rows = slice(30 - span // 2, 31 + span // 2)
    return _eigenvalues(_white_window(seed, n_times)[rows, : round(ratio * span)])


def _marchenko_pastur(c: float) -> tuple[Floats, Floats]:
    """Return the share of eigenvalues above each of some values, and those values, for p/m = c."""
    angle = np.linspace(0, np.pi, 201)
    values = 1 + c + 2 * np.sqrt(c) * np.cos(angle)
    middle = (angle[1:] + angle[:-1]) / 2
    # In terms of this angle the density is smooth, even when it reaches down to zero.
    density = 2 * np.sin(middle) ** 2 / (np.pi * (1 + c + 2 * np.sqrt(c) * np.cos(middle)))
    share = np.r_[0, np.cumsum(density) * angle[1]]
    return (np.r_[share, 1 / c, 1], np.r_[values, 0, 0]) if c > 1 else (share, values)


class Spread(Explorer):
    """When the true eigenvalues are all 1, how far apart are the estimated ones?"""

    _controls = {
        "ratio": Slider("Series per ordinate, p/m", _RATIOS, 0.5),
        "span": Slider("Span m", [21, 31, 41, 51, 61], 41),
        "n_times": Slider("Record length T", _LENGTHS, 256),
        "seed": Button(),
    }
    _height = 3.3
    _TOP = 2e4  # where condition numbers above 10,000 are drawn

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        left.set(title="Eigenvalues", xlabel="place ÷ p, largest first", ylabel="eigenvalue")
        left.set(xlim=(-0.02, 1.02), ylim=(-0.2, 6))
        dots = style.marked("averaged", linestyle="none")
        law = {"color": style.BLUE, "linestyle": "--", "zorder": 3}
        left.axhline(1, **style.line("truth"))
        self._values = self._line(left, **dots)
        self._law = self._line(left, label="theory", **law)
        figure.legend(loc="outside upper center", ncols=3)
        right.set(title="Condition number", xlabel="p/m", ylabel="largest ÷ smallest", yscale="log")
        right.set(xlim=(0, 1.57), ylim=(0.7, 4e4), xticks=[0, 0.5, 1, 1.5])
        right.set_yticks([1, 10, 100, 1000, self._TOP], ["1", "10", "100", "1000", "> 10⁴"])
        right.minorticks_off()
        right.axhspan(1e4, 4e4, color="0.92")
        right.axhline(1, **style.line("truth"))
        root = np.linspace(0, 99 / 101, 200)
        right.plot(root**2, ((1 + root) / (1 - root)) ** 2, **law)
        self._conditions = self._line(right, **dots)
        self._here = self._line(right, color=style.BLACK, marker="o", ms=11, mfc="none")
        self._left = left

    def _update(self, ratio: float, span: int, n_times: int, seed: int) -> str:
        seed += 3  # open on a typical record: in record 0, a longer record seems to help
        values = _white_eigenvalues(seed, n_times, span, ratio)
        p = len(values)
        self._values.set_data((np.arange(p) + 0.5) / p, values)
        self._left.set_ylim(-0.2, max(6, np.ceil(values[0])))
        self._law.set_data(*_marchenko_pastur(p / span))
        points = np.array([(round(each * span) / span, self._TOP) for each in _RATIOS])
        for point, each in zip(points, _RATIOS, strict=True):
            if each <= 1:  # beyond, the matrix is singular
                largest, smallest = _white_eigenvalues(seed, n_times, span, each)[[0, -1]]
                point[1] = largest / smallest if largest < 1e4 * smallest else self._TOP
        self._conditions.set_data(*points.T)
        self._here.set_data(*points[[_RATIOS.index(ratio)]].T)
        start = f"With p = {p}, m = {span} and T = {n_times}, the"
        if not values[-1]:
            return (
                f"{start} largest eigenvalue is {values[0]:.2f} and the last "
                f"{np.sum(values == 0)} are zero: singular."
            )
        return (
            f"{start} eigenvalues run from {values[-1]:.2g} to {values[0]:.2f}: condition number "
            f"{values[0] / values[-1]:,.{int(values[0] < 10 * values[-1])}f}."
        )
