"""Explorers for lesson 05: the DDMSE."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
from matplotlib.figure import Figure

from ..datasets import us_employment
from ..estimation.checks import Floats
from ..estimation.estimate import SpectralEstimate
from ..estimation.estimators import averaged_periodogram, ddmse, factor_target
from ..plots import style
from ..simulation.models import paper_model
from ..simulation.oracle import oracle_intensity
from .base import Explorer
from .chains import Networks, chain, chain_record, squared_correlations
from .controls import Button, Choice, Slider, Toggle
from .darts import CIRCLE, board, darts, scatter, throw, xy

__all__ = ["Employment", "Intensity", "OneWindow", "Pairs", "ShrunkChain"]

_T = 1024
_MODEL = paper_model()
_OMEGA = np.linspace(0, np.pi, _T // 2 + 1)
_RULES = ("empirical", "printed", "corrected", "pooled")


class OneWindow(Explorer):
    """What can the darts of a single window say about how far to shrink?"""

    _controls = {
        "span": Slider("Span m", [5, 9, 15, 27, 45, 81], 9),
        "truth": Toggle("Show the truth"),
        "seed": Button(),
    }
    _height = 3.4
    _OPENING = 33  # a record whose intensity is near the oracle's

    def _build(self, figure: Figure) -> None:
        self._panels = wide, close = figure.subplots(1, 2)
        board(wide, "One window: two darts from each ordinate", -6, 6, 4.5)
        board(close, "Close up: their means", -2.4, 3.2, 2.1)
        self._spokes = self._line(wide, color=style.ORANGE, linewidth=0.5)
        self._ring = self._line(close, **style.line("averaged", label=None, linewidth=1))
        self._gap = self._line(close, color=style.GREY)
        names = {"averaged": "average", "target": "target"}
        self._darts = [self._line(wide, **darts(name, label=None)) for name in names]
        big = {"ms": 10, "mec": style.BLACK}
        self._means = [
            [
                self._line(axes, **darts(name, label=label if axes is close else None, **big))
                for axes in self._panels
            ]
            for name, label in names.items()
        ]
        self._blend = self._line(close, **darts("empirical", label="blend", ms=8))
        truth = darts("truth", label="truth", marker="+", ms=14, mew=2)
        self._truth = self._live(close.plot(0, 0, **truth)[0])
        figure.legend(loc="outside upper center", ncols=4)

    def _update(self, span: int, truth: bool, seed: int) -> str:
        I, J = throw(3 * scatter(self._OPENING + seed, span), distance=1, shared=0.3)  # noqa: E741
        f0, f1 = I.mean(), J.mean()
        P, G = np.mean(abs(I - f0) ** 2), abs(f1 - f0) ** 2
        C = np.mean((J - f1).conj() * (I - f0)).real
        zeta = np.clip((P - C) / ((span - 1) * G), 0, 1)

        self._spokes.set_data(*xy(f0 + (I - f0)[:, None] * [0, 1, np.nan]))
        for cloud, means, points in zip(self._darts, self._means, (I, J), strict=True):
            cloud.set_data(*xy(points))
            for mean in means:
                mean.set_data(*xy(points.mean()))
        ring = f0 + np.sqrt(P / (span - 1)) * CIRCLE
        self._ring.set_data(*xy(ring))
        self._gap.set_data(*xy([f0, f1]))
        self._blend.set_data(*xy(f0 + zeta * (f1 - f0)))
        self._truth.set_visible(truth)
        zoom = max(1, np.ceil(2 * np.abs(xy([*ring, f1])).max() / 2.1) / 2)
        self._panels[1].set(xlim=(-2.4 * zoom, 3.2 * zoom), ylim=(-2.1 * zoom, 2.1 * zoom))
        sentence = (
            f"From {span} ordinates: the orange darts' spread is P = {P:.1f}, of which C = {C:.1f} "
            f"is shared with the green. The means' squared gap is G = {G:.2f}. "
            f"The intensity is {zeta:.2f}."
        ).replace("-", "−")
        misses = f" The average misses the truth by {abs(f0):.2f}, and the blend by "
        return sentence + f"{misses}{abs(f0 + zeta * (f1 - f0)):.2f}." * truth


@lru_cache(maxsize=2)
def _sample(seed: int) -> Floats:
    return _MODEL.simulate(_T, rng=seed + 1)


@lru_cache(maxsize=32)
def _error_terms(seed: int, span: int) -> Floats:
    """Return the coefficients of 1, z and z² in the blend's squared error; shape (3, F)."""
    averaged = averaged_periodogram(_sample(seed), span, detrend=None).matrix
    step = factor_target(_sample(seed), span, detrend=None).matrix - averaged
    pair = np.stack([averaged - _MODEL.spectrum(_OMEGA), step], axis=1).reshape(len(_OMEGA), 2, -1)
    gram = (pair.conj() @ pair.mT).real
    return np.array([gram[:, 0, 0], 2 * gram[:, 0, 1], gram[:, 1, 1]])


def _relative_error(seed: int, span: int, intensity: Floats) -> float:
    """Return the squared error over all frequencies, as a multiple of the plain average's."""
    constant, linear, square = _error_terms(seed, span)
    return float(np.sum(constant + intensity * (linear + intensity * square)) / constant.sum())


def _squeezed(intensity: Floats) -> Floats:
    """Leave [0, 1] as it is, and fit the rest of the real line into (−0.4, 1.15)."""
    below, above = np.minimum(intensity, 0), np.maximum(intensity - 1, 0)
    return intensity.clip(0, 1) + 0.4 * below / (1.5 - below) + 0.15 * above / (0.5 + above)


class Intensity(Explorer):
    """How close does an intensity estimated from one record come to the oracle's?"""

    _controls = {
        "rule": Choice("Rule", {rule: rule for rule in _RULES}, "empirical"),
        "span": Slider("Span m", [7, 9, 13, 19, 25, 31, 45, 61, 91], 19),
        "seed": Button(),
    }
    _height = 3.4

    def _build(self, figure: Figure) -> None:
        axes = figure.subplots()
        style.radian_axis(axes)
        ticks = np.array([-10, -1, 0, 0.25, 0.5, 0.75, 1, 3])
        axes.set_yticks(_squeezed(ticks), [f"{tick:g}".replace("-", "−") for tick in ticks])
        axes.set(ylim=(-0.4, 1.15), ylabel="intensity (squeezed where grey)")
        axes.axhspan(-0.4, 0, color="0.94")
        axes.axhspan(1, 1.15, color="0.94")
        # One rule shows at a time, and dashes would break up its jagged curve.
        self._curves = {
            rule: self._line(axes, **style.line(rule, label=rule, linestyle="-")) for rule in _RULES
        }
        self._oracle = self._line(axes, **style.line("oracle"))
        self._legends = {
            rule: self._live(
                figure.legend(handles=[curve, self._oracle], loc="outside upper center", ncols=2)
            )
            for rule, curve in self._curves.items()
        }

    def _update(self, rule: str, span: int, seed: int) -> str:
        intensity = ddmse(_sample(seed), span, rule=rule, detrend=None).intensity
        assert intensity is not None
        oracle = oracle_intensity(_MODEL, _T, span)
        for name, curve in self._curves.items():
            curve.set_visible(name == rule)
            self._legends[name].set_visible(name == rule)
        self._curves[rule].set_data(_OMEGA, _squeezed(intensity))
        self._oracle.set_data(_OMEGA, oracle)
        share, word = np.mean(intensity <= 0), "negative" if rule == "printed" else "0"
        stray = (
            f"is {word} at {max(1, 100 * share):.0f} % of frequencies"
            if share
            else "never falls to 0"
        )
        return (
            f"The {rule} rule misses the oracle by {np.abs(intensity - oracle).mean():.2f} on "
            f"average, and {stray}. Its squared error is "
            f"{_relative_error(seed, span, intensity):.2f} times the averaged periodogram's; "
            f"the oracle's is {_relative_error(seed, span, oracle):.2f} times."
        )


class ShrunkChain(Networks):
    """Does the DDMSE's inverse find a chain that the average's cannot?"""

    _controls = {"span": Slider("Span m", [5, 7, 11, 15, 21, 31], 11), "seed": Button()}
    _PANELS = {"The truth": style.BLACK, "The average": style.ORANGE, "The DDMSE": style.BLUE}

    def _update(self, span: int, seed: int) -> str:
        x, band = chain_record(seed), (1.57, 1.571)
        i, j = np.triu_indices(10, 1)
        fits = [fit(x, span, band=band).matrix[0] for fit in (averaged_periodogram, ddmse)]
        drawn: list[Floats] = []
        reports = []
        for name, f in zip(self._PANELS, [chain(10).spectrum(np.pi / 2), *fits], strict=True):
            drawn.append(np.zeros((10, 10)))
            if name == "The average" and span < 10:
                reports.append("The average has no inverse.")
                continue
            values = squared_correlations(np.linalg.inv(f))[i, j]
            top = values.argsort()[-9:]
            drawn[-1][i[top], j[top]] = 0.35
            if name == "The truth":
                reports.append(f"True links have partial coherence {values[top].mean():.2f}.")
                continue
            reports.append(
                f"{name} gets {np.sum(j[top] == i[top] + 1)} of 9 right; it gives true links "
                f"{values[j == i + 1].mean():.2f} and other pairs {values[j > i + 1].mean():.2f}."
            )
        self._draw(drawn)
        self._singular.set_visible(span < 10)
        return f"Span {span}. {' '.join(reports)}"


_industries = cache(us_employment)


@lru_cache(maxsize=8)
def _estimates(n_series: int, span: int) -> tuple[SpectralEstimate, SpectralEstimate]:
    x = _industries().to_numpy()[:, :n_series]
    return averaged_periodogram(x, span, fs=12), ddmse(x, span, fs=12)


class Employment(Explorer):
    """Can the spectral matrix of 60 industries be inverted?"""

    _controls = {
        "span": Slider("Span m", [5, 9, 13, 19, 25, 31, 41, 51, 59, 61, 71, 91, 121], 19),
        "frequency": Slider("Cycles per year", [k / 4 for k in range(25)], 0.5),
        "n_series": Slider("Industries p", range(10, 61, 10), 60),
    }
    _height = 3.3
    _ZERO = 1e-10  # where an eigenvalue of 0 is drawn

    def _build(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, width_ratios=[1.3, 1], gridspec_kw={"wspace": 0.05})
        left.set(title="Eigenvalues at the chosen frequency", xlabel="place, largest first")
        left.set(yscale="log", xlim=(0, 61), ylim=(self._ZERO / 4, 30))
        left.set_ylabel("eigenvalue (%² per cycle per year)")
        left.set_yticks([self._ZERO, 1e-6, 1e-3, 1], ["0", "10⁻⁶", "0.001", "1"])
        left.minorticks_off()
        left.axhspan(self._ZERO / 4, self._ZERO * 4, color="0.92")
        self._eigenvalues = [
            self._line(left, **style.marked(name, linestyle="none", ms=3.2))
            for name in ("averaged", "empirical")
        ]
        figure.legend(loc="outside upper center", ncols=2, markerscale=1.6)
        right.set(title="The DDMSE's intensity", xlim=(0, 6), ylim=(0, 1.03))
        right.set(xlabel="frequency (cycles per year)", ylabel="intensity")
        self._window = self._live(right.axvspan(0, 0, color=style.ORANGE, alpha=0.25, linewidth=0))
        self._intensity = self._line(right, **style.line("empirical"))
        self._here = self._line(right, color=style.BLACK, marker="o", ms=6, clip_on=False)

    def _update(self, span: int, frequency: float, n_series: int) -> str:
        averaged, shrunk = _estimates(n_series, span)
        assert shrunk.intensity is not None
        k = np.abs(shrunk.frequencies - frequency).argmin()
        centre, width = shrunk.frequencies[k], span * shrunk.frequencies[1]
        self._intensity.set_data(shrunk.frequencies, shrunk.intensity)
        self._here.set_data([centre], [shrunk.intensity[k]])
        self._window.set_bounds(centre - width / 2, 0, width, 1)

        verdicts = []
        for estimate, dots in zip((averaged, shrunk), self._eigenvalues, strict=True):
            values = np.linalg.eigvalsh(estimate.at(frequency))[::-1]
            rank = np.count_nonzero(values > 1e-13 * values[0])
            dots.set_data(np.arange(1, n_series + 1), values.clip(self._ZERO))
            verdict = "singular"
            if rank == n_series:
                rounded = float(f"{values[0] / values[-1]:.2g}")
                verdict = f"invertible, with condition number {rounded:,.0f}"
            verdicts.append(f"has rank {rank} of {n_series}: {verdict}")
        return (
            f"At {centre:.2f} cycles per year the averaged periodogram {verdicts[0]}. "
            f"The DDMSE, at intensity {shrunk.intensity[k]:.2f}, {verdicts[1]}."
        )


@lru_cache(maxsize=64)
def _strongest(
    method: str, span: int, partial: bool, slow: bool = False
) -> list[tuple[str, float]]:
    """Return the six pairs whose mean over frequency is highest; none if there is no inverse."""
    if partial and method != "ddmse" and span <= 60:
        return []
    fit = ddmse if method == "ddmse" else averaged_periodogram
    matrices = fit(_industries().to_numpy(), span, fs=12, band=(0, 12 / 18 if slow else 6)).matrix
    # As est.partial_coherence(), without its check of the rank, which is too slow for a slider.
    means = np.mean([squared_correlations(np.linalg.inv(f) if partial else f) for f in matrices], 0)
    names, (i, j) = _industries().columns, np.triu_indices(60, 1)
    order = np.argsort(-means[i, j])[:6]
    return [(f"{names[i[k]]} & {names[j[k]]}", means[i[k], j[k]]) for k in order]


class Pairs(Explorer):
    """Which two industries move together most, and which are most directly tied?"""

    _controls = {
        "partial": Toggle("Allow for the other 58"),
        "method": Choice("Estimator", {"DDMSE": "ddmse", "average": "averaged"}, "ddmse"),
        "span": Slider("Span m", [9, 13, 19, 25, 31, 41, 63], 19),
        "slow": Choice("Waves kept", {"all": False, "slow: over 18 months": True}, False),
    }

    def _build(self, figure: Figure) -> None:
        axes = figure.subplots()
        axes.set(title="The six strongest of 1,770 pairs", xlim=(0, 1), ylim=(5.4, -0.8))
        axes.set_axis_off()
        self._bars = [self._live(bar) for bar in axes.barh(range(6), 0, height=0.3)]
        self._names = [self._live(axes.text(0, k - 0.2, "", va="bottom")) for k in range(6)]
        self._none = self._live(axes.text(0.5, 2.3, "no inverse, so no answer", ha="center"))

    def _update(self, partial: bool, method: str, span: int, slow: bool) -> str:
        pairs = _strongest(method, span, partial, slow)
        what = "partial coherence" if partial else "squared coherence"
        who, look = ("DDMSE", "empirical") if method == "ddmse" else ("average", "averaged")
        rows = pairs or [("", 0.0)] * 6
        for bar, text, (name, value) in zip(self._bars, self._names, rows, strict=True):
            bar.set(width=value / (rows[0][1] or 1), facecolor=style.line(look)["color"])
            text.set_text(name and f"{value:.3f}   {name}")
        self._none.set_visible(not pairs)
        start = f"With span {span} and {'slow' if slow else 'all'} waves, the {who}"
        if not pairs:
            return f"{start} of 60 industries has no inverse."
        return (
            f"{start} puts {pairs[0][0]} first, at a mean {what} of {pairs[0][1]:.3f}. "
            f"Next come {pairs[1][0]}, at {pairs[1][1]:.3f}."
        )
