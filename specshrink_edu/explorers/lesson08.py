"""The experiment and the explorers of lesson 08: classifying short clips."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ..estimation.checks import Complexes, Floats, check_choice, check_count
from ..plots import style
from ..simulation.models import Factor, FactorModel
from .base import Explorer
from .controls import Button, Choice, Slider
from .samples import wide_model

__all__ = ["Accuracy", "Clips", "accuracies", "classes"]

_N_TIMES, _CLIP, _N_CLIPS = 512, 16, 100  # times in a training record and a clip; clips a class
_CENTRES = np.arange(1, _CLIP // 2) * (_N_TIMES // _CLIP)  # a clip's frequencies, in the record
_SERIES = [2, 5, 9, 13, 17, 21, 25, 29, 33]
_SPANS = [5, 9, 13, 17, 21, 25, 33, 45, 61]
_NAMES = ("truth", "averaged", "ddsse", "target", "empirical")
_DIFFERENCES = {"loadings": "loadings", "a weak third source": "source", "timing": "timing"}
_N_TRIALS = 8
_IS_A = np.arange(2 * _N_CLIPS) < _N_CLIPS


def classes(difference: str, n_series: int) -> tuple[FactorModel, FactorModel]:
    """Return two versions of the paper's model, for up to 33 series, that differ in one way.

    - ``"loadings"``: on the first factor they are 0.07 higher and lower by turns; B swaps these.
    - ``"source"``: a third factor has loadings ±0.3, signed + − + − in A and + + − − in B.
    - ``"timing"``: series 2 gets the first factor one step late in A, and one step early in B.
    """
    check_choice("difference", difference, _DIFFERENCES.values())
    if check_count("n_series", n_series, 2) > _SERIES[-1]:
        raise ValueError(f"n_series={n_series} is too many: the classes have {_SERIES[-1]}.")
    base, place = wide_model(n_series), np.arange(n_series)

    def version(side: int) -> FactorModel:
        loadings, factors, lags = base.loadings.copy(), base.factors, None
        if difference == "loadings":
            loadings[:, 0] += side * 0.07 * (-1) ** place
        elif difference == "source":
            signs = (-1) ** (place if side > 0 else place // 2)
            loadings, factors = np.column_stack([loadings, 0.3 * signs]), (*factors, Factor())
        else:
            lags = np.outer(place == 1, [side, 0])
        return FactorModel(loadings, factors, base.noise_variance, lags=lags)

    return version(1), version(-1)


@cache
def _truth(difference: str) -> Complexes:
    """Return both classes' spectra at a clip's frequencies, shape (2, 7, 33, 33)."""
    omega = 2 * np.pi * _CENTRES / _N_TIMES
    return np.array([model.spectrum(omega) for model in classes(difference, _SERIES[-1])])


class _Trial:
    """A training record and some clips from each class. Its first columns serve for any p."""

    def __init__(self, difference: str, seed: int) -> None:
        rng, models = np.random.default_rng(seed), classes(difference, _SERIES[-1])
        self.truth = _truth(difference)
        self.records = np.array([model.simulate(_N_TIMES, rng) for model in models])
        self.records -= self.records.mean(axis=1, keepdims=True)
        clips = np.array([model.simulate(_N_CLIPS * _CLIP, rng) for model in models])
        self.clips = clips.reshape(2 * _N_CLIPS, _CLIP, -1)
        self._d = np.fft.rfft(self.records, axis=1) / np.sqrt(2 * np.pi * _N_TIMES)
        new = np.fft.rfft(self.clips, axis=1)[:, 1:-1] / np.sqrt(2 * np.pi * _CLIP)
        self._new = np.ascontiguousarray(new.swapaxes(0, 1))

    def spectra(self, p: int, m: int) -> dict[str, Complexes]:
        """Return each estimate, shape (2, 7, p, p): the package's, at seven frequencies only."""
        x, d = self.records[..., :p], self._d[:, _CENTRES[:, None] + np.arange(m) - m // 2, :p]
        market, identity = x.mean(axis=2, keepdims=True), np.eye(p)
        b = (market.mT @ x / (market.mT @ market))[:, None]
        levels = np.mean((x - market * b[:, 0]) ** 2, axis=1)[:, None, None] / (2 * np.pi)

        def mean(values: Floats) -> Floats:
            return values.mean(axis=2)[..., None, None]

        def size(matrices: Complexes) -> Floats:
            return np.vecdot(matrices, matrices).real.sum(axis=2)[..., None, None]

        power, common = np.vecdot(d, d).real, np.abs(d.mean(axis=3)) ** 2
        along = np.abs(np.vecdot(b, d)) ** 2
        f0 = d.mT @ d.conj() / m
        spread = mean(power**2) - size(f0)
        covariance = mean(common * along) - mean(common) * mean(along)
        target, level = mean(common) * b.mT * b + levels * identity, mean(power) / p * identity

        def shrunk(towards: Floats, variance: Floats) -> Complexes:
            step = towards - f0
            return f0 + (variance / size(step)).clip(0, 1) * step

        return {
            "truth": self.truth[..., :p, :p],
            **({"averaged": f0} if m >= p else {}),
            "ddsse": shrunk(level, spread / m),
            "target": target,
            "empirical": shrunk(target, (spread - covariance) / (m - 1)),
        }

    def evidence(self, p: int, m: int) -> dict[str, Floats]:
        """Return each clip's log-likelihood ratio for A against B, by each invertible estimate."""
        new, evidence = self._new[..., :p], {}
        for name, f in self.spectra(p, m).items():
            inverse, logdet = np.linalg.inv(f), np.linalg.slogdet(f).logabsdet.sum(axis=1)
            quadratic = np.vecdot(new, new @ (inverse[1] - inverse[0]).mT).real.sum(axis=0)
            evidence[name] = quadratic + logdet[1] - logdet[0]
        return evidence


_trial = lru_cache(maxsize=3)(_Trial)


def _accuracy(evidence: Floats) -> float:
    return 100 * float(np.mean((evidence > 0) == _IS_A))


def accuracies(difference: str, n_series: int, span: int, n_trials: int = 20) -> dict[str, Floats]:
    """Return each classifier's percentage of clips right, in each of several independent trials.

    A trial has a new training record and 100 new clips from each of the two :func:`classes`.
    The averaged periodogram is left out where it is singular.
    """
    Clips._controls["n_series"].check("n_series", n_series)
    Clips._controls["span"].check("span", span)
    seeds = range(check_count("n_trials", n_trials))
    trials = [_Trial(difference, seed).evidence(n_series, span) for seed in seeds]
    return {name: np.array([_accuracy(trial[name]) for trial in trials]) for name in trials[0]}


@cache
def _grid() -> Floats:
    """Return the accuracy by p, span, estimator and trial; NaN where there is no inverse."""
    grid = np.full((len(_SERIES), len(_SPANS), len(_NAMES), _N_TRIALS), np.nan)
    for seed in range(_N_TRIALS):
        trial = _Trial("loadings", seed)
        for i, j in np.ndindex(grid.shape[:2]):
            for name, evidence in trial.evidence(_SERIES[i], _SPANS[j]).items():
                grid[i, j, _NAMES.index(name), seed] = _accuracy(evidence)
    return grid


def _scores(accuracy: dict[str, float]) -> str:
    """Write out each classifier's accuracy, in the order of the pictures."""
    return ", ".join(
        f"{style.line(name)['label']} "
        + (f"{accuracy[name]:.0f} %" if name in accuracy else "singular")
        for name in _NAMES
    )


_SIZES = {
    "n_series": Slider("Number of series p", _SERIES, 13),
    "span": Slider("Span m", _SPANS, 21),
}


class Accuracy(Explorer):
    """How does each classifier's accuracy depend on the number of series and the span?"""

    _controls = _SIZES
    _height = 3.4

    def _build(self, figure: Figure) -> None:
        panels = figure.subplots(1, 2, sharey=True)
        panels[0].set(title="At your span", xlabel="number of series p", xticks=_SERIES)
        panels[0].set(ylabel="clips labelled rightly (%)", ylim=(44, 102), xlim=(1, 34))
        panels[1].set(title="At your number of series", xlabel="span m", xticks=_SPANS)
        panels[1].set(xlim=(3, 63))
        self._curves, self._cursors, self._shades = [], [], []
        for axes in panels:
            axes.axhline(50, color=style.GREY, linewidth=0.8)
            shade = Rectangle((0, 44), 0, 58, color="black", alpha=0.08, linewidth=0, zorder=0)
            self._shades.append(self._live(axes.add_patch(shade)))
            self._cursors.append(self._line(axes, color=style.GREY, linewidth=0.8))
            self._curves.append([self._line(axes, **style.marked(name, ms=4)) for name in _NAMES])
        panels[1].text(62, 50.6, "guessing", ha="right", color="0.35", size=9)
        self._shades[0].set_label("p > m")
        handles = [*self._curves[0], self._shades[0]]
        figure.legend(handles=handles, loc="outside upper center", ncols=6)

    def _update(self, n_series: int, span: int) -> str:
        i, j, means = _SERIES.index(n_series), _SPANS.index(span), _grid().mean(axis=3)
        views = [(_SERIES, means[:, j], n_series), (_SPANS, means[i], span)]
        for curves, cursor, view in zip(self._curves, self._cursors, views, strict=True):
            sizes, accuracy, chosen = view
            cursor.set_data([chosen, chosen], [44, 102])
            for curve, values in zip(curves, accuracy.T, strict=True):
                curve.set_data(sizes, values)
        self._shades[0].set(x=span, width=max(0, 34 - span))
        self._shades[1].set(width=n_series)
        here = {n: a for n, a in zip(_NAMES, means[i, j], strict=True) if not np.isnan(a)}
        error = np.nanmax(_grid()[i, j].std(axis=1, ddof=1)) / np.sqrt(_N_TRIALS)
        return (
            f"With p = {n_series} and m = {span}: {_scores(here)}. These are means of "
            f"{_N_TRIALS} trials, with standard errors of up to {error:.1f} points."
        )


class Clips(Explorer):
    """What evidence does each classifier find in each clip?"""

    _controls = {
        **_SIZES,
        "difference": Choice("The classes differ in", _DIFFERENCES, "loadings"),
        "seed": Button(),
    }
    _height = 3.2
    _LIMIT = 10_000

    def _build(self, figure: Figure) -> None:
        axes = figure.subplots()
        ticks = np.array([-self._LIMIT, -1000, -100, -10, 0, 10, 100, 1000, self._LIMIT])
        labels = [f"{tick:,}".replace("-", "−") for tick in ticks]
        axes.set_xticks(np.arcsinh(ticks / 2), [f"≤ {labels[0]}", *labels[1:-1], f"≥ {labels[-1]}"])
        axes.set_yticks(range(len(_NAMES)), [style.line(name)["label"] for name in _NAMES])
        axes.set(xlim=(-9.8, 9.8), ylim=(len(_NAMES) - 0.5, -0.5))
        axes.set_xlabel("← says B    evidence Λ    says A →")
        axes.axvline(0, color=style.BLACK, linewidth=0.8)
        for row in range(1, len(_NAMES)):
            axes.axhline(row - 0.5, color="0.8", linewidth=0.8, zorder=0)
        self._dots = [
            self._line(axes, linestyle="none", marker=marker, ms=3.5, color=colour, label=label)
            for marker, colour, label in (
                (".", style.BLACK, "clip from class A"),
                ("x", style.VERMILION, "clip from class B"),
            )
        ]
        self._singular = self._live(axes.text(0.3, 1, "singular: no answer", va="center"))
        figure.legend(loc="outside upper center", ncols=2, markerscale=1.6)

    def _update(self, n_series: int, span: int, difference: str, seed: int) -> str:
        evidence = _trial(difference, seed).evidence(n_series, span)
        places = np.arcsinh(np.clip(list(evidence.values()), -self._LIMIT, self._LIMIT) / 2)
        rows = np.array([_NAMES.index(name) for name in evidence])[:, None]
        heights = rows + np.linspace(-0.36, 0.36, 2 * _N_CLIPS) + np.where(_IS_A, -0.04, 0.04)
        for dots, own in zip(self._dots, (_IS_A, ~_IS_A), strict=True):
            dots.set_data(places[:, own].ravel(), heights[:, own].ravel())
        self._singular.set_visible("averaged" not in evidence)
        accuracy = {name: _accuracy(values) for name, values in evidence.items()}
        return f"Of {2 * _N_CLIPS} clips, the share labelled rightly: {_scores(accuracy)}."
