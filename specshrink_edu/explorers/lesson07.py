"""Explorers for lesson 07: what chance gives, which links pass a test, and two real panels."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .. import SpectralEstimate, averaged_periodogram, datasets, ddmse, ddsse, links
from ..estimation.checks import Floats
from ..plots import style
from .base import Explorer
from .controls import Button, Choice, Slider, Toggle

__all__ = ["Chance", "Comovement", "Discoveries", "Network"]

_ESTIMATORS: dict[str, Any] = {"averaged": averaged_periodogram, "ddsse": ddsse, "empirical": ddmse}

# Each group of industries, and the column after its last.
_SECTORS = {
    "mining, building, factories": 24,
    "trade, transport, utilities": 41,
    "business services": 48,
    "education, health": 53,
    "leisure, other": 57,
    "government": 60,
}


def _standardised(x: Floats) -> Floats:
    return (x - x.mean(axis=0)) / x.std(axis=0)


@cache
def _jobs() -> Floats:
    return _standardised(datasets.us_employment().to_numpy())


def _label_sectors(axes: Axes, title: str) -> None:
    edges = np.array([0, *_SECTORS.values()]) - 0.5
    axes.set_yticks((edges[:-1] + edges[1:]) / 2, list(_SECTORS))
    axes.set_yticks(edges, minor=True)
    axes.tick_params(axis="y", which="major", length=0, pad=6)
    axes.tick_params(axis="y", which="minor", length=5)
    axes.set(title=title, xticks=[], xlabel="the same 60 industries")


def _by_chance(n_ordinates: int, partial: bool, seed: int) -> Floats:
    """Return the squared coherences of 20 unrelated series, from the mean of their ordinates."""
    d = np.random.default_rng(seed).standard_normal((100, 40)).view(complex)[:n_ordinates]
    f = d.T @ d.conj()
    f = np.linalg.inv(f) if partial else f
    return (abs(f) ** 2 / np.outer(f.diagonal(), f.diagonal()).real)[np.triu_indices(20, 1)]


class Chance(Explorer):
    """How coherent do unrelated series look?"""

    _controls = {
        "span": Slider("Span m", [21, 25, 31, 41, 61, 99], 21),
        "partial": Toggle("Allow for the other 18"),
        "seed": Button(),
    }
    _height = 2.7

    def _build(self, figure: Figure) -> None:
        axes = figure.subplots()
        axes.set(xlim=(-0.01, 1.01), ylim=(-0.04, 1.04), yticks=[])
        axes.set(xlabel="squared or partial coherence", ylabel="190 pairs, in no order")
        look: dict[str, Any] = {"linestyle": "none", "markersize": 4}
        self._under = self._line(axes, color=style.GREY, marker=".", label="a pair", **look)
        self._over = self._line(axes, color=style.VERMILION, marker="x", label="past it", **look)
        self._bar = self._line(axes, color=style.BLACK, linestyle="--", label="the 5 % threshold")
        handles = [self._under, self._bar, self._over]
        figure.legend(handles=handles, loc="outside upper center", ncols=3)

    def _update(self, span: int, partial: bool, seed: int) -> str:
        values, heights = _by_chance(span, partial, seed), np.linspace(0, 1, 190)
        threshold = 1 - 0.05 ** (1 / (span - 1 - 18 * partial))
        over = values > threshold
        self._under.set_data(values[~over], heights[~over])
        self._over.set_data(values[over], heights[over])
        self._bar.set_data([threshold] * 2, [-0.04, 1.04])
        return (
            f"No pair is really linked. Their {'partial' if partial else 'squared'} coherences "
            f"average {values.mean():.2f}, and the largest is {values.max():.2f}. The threshold "
            f"is {threshold:.2f}, and {over.sum()} of the 190 pairs pass it."
        )


_JOB_PAIRS = np.triu_indices(60, 1)


@cache
def _tested(data: str, partial: bool) -> tuple[Floats, NDArray[np.bool_]]:
    """Return each pair's p-value, and whether it survives control of the false discovery rate."""
    x, rng = _jobs(), np.random.default_rng(0)
    if data == "shuffled":
        x = rng.permuted(x, axis=0)
    elif data == "scrambled":  # random phases keep each series' own periodogram
        d = np.fft.rfft(x, axis=0)
        x = np.fft.irfft(d * np.exp(2j * np.pi * rng.random(d.shape)), axis=0)
    net = links(x, partial=partial)
    return net.p_values[_JOB_PAIRS], net.found[_JOB_PAIRS]


class Discoveries(Explorer):
    """Which of the 1,770 pairs of industries pass the test?"""

    _controls = {
        "data": Choice(
            "Panel", {name: name for name in ("shuffled", "real", "scrambled")}, "shuffled"
        ),
        "controlled": Toggle("Allow for 1,770 tests"),
        "partial": Toggle("Allow for the other 58"),
    }
    _height = 3.3
    _RANKS, _LEAST = np.arange(1, 1771), 1e-10

    def _build(self, figure: Figure) -> None:
        ranked, matrix = figure.subplots(1, 2, width_ratios=[1.1, 1])
        ranked.set(title="The p-values, smallest first", xlabel="place n", ylabel="p-value")
        ranked.set(xscale="log", yscale="log", xlim=(0.8, 2100), ylim=(self._LEAST / 3, 2))
        style.plain_log_ticks(ranked.xaxis)
        ranked.set_yticks([self._LEAST, 1e-6, 1e-3, 1], ["≤ 10⁻¹⁰", "10⁻⁶", "0.001", "1"])
        ranked.minorticks_off()
        look = {"linestyle": "none", "markersize": 3}
        self._rest = self._line(ranked, color=style.GREY, marker=".", label="not found", **look)
        self._found = self._line(ranked, color=style.BLUE, marker="s", label="found", **look)
        self._bar = self._line(ranked, color=style.BLACK, linestyle="--", label="threshold")
        figure.legend(loc="outside upper left", ncols=3)
        matrix.set(xlim=(-1, 60), ylim=(60, -1), aspect="equal")
        matrix.spines[:].set_visible(True)
        _label_sectors(matrix, "The pairs found")
        self._pairs = self._line(matrix, color=style.BLUE, marker="s", mew=0, **look)

    def _update(self, data: str, controlled: bool, partial: bool) -> str:
        p_values, survives = _tested(data, partial)
        found = survives if controlled else p_values < 0.05
        n_found, ranked = int(found.sum()), np.sort(p_values).clip(self._LEAST)
        self._found.set_data(self._RANKS[:n_found], ranked[:n_found])
        self._rest.set_data(self._RANKS[n_found:], ranked[n_found:])
        self._bar.set_data([1, 1770], [0.05 / 1770 if controlled else 0.05, 0.05])
        i, j = (side[found] for side in _JOB_PAIRS)
        self._pairs.set(data=(np.r_[i, j], np.r_[j, i]), markersize=2.6 if n_found > 20 else 5)
        return (
            f"In the {data} panel, {n_found:,} of the 1,770 pairs "
            f"pass the test of {'partial' if partial else 'ordinary'} coherence, "
            + ("at a false discovery rate of 5 %." if controlled else "each at the 5 % level.")
        )


@lru_cache(maxsize=12)
def _comovement(estimator: str, span: int) -> tuple[Floats, Floats, Floats]:
    """Return the frequencies, the squared coherences, and their mean over pairs of industries."""
    estimate = _ESTIMATORS[estimator](_jobs(), span, fs=12, band=(0, 1.55))
    coherence, p = estimate.squared_coherence(), len(estimate.names)
    return estimate.frequencies, coherence, (coherence.sum(axis=(1, 2)) - p) / (p * (p - 1))


class Comovement(Explorer):
    """At which frequencies do industries hire and fire together?"""

    _controls = {
        "frequency": Slider("Cycles per year", [k / 10 for k in range(1, 16)], 0.2),
        "span": Slider("Span m", [5, 7, 9, 11, 15, 19, 25, 31, 41, 51, 61], 11),
        "estimator": Choice(
            "Matrix shown", {style.line(name)["label"]: name for name in _ESTIMATORS}, "empirical"
        ),
    }
    _height = 3.4

    def _build(self, figure: Figure) -> None:
        curves, matrix = figure.subplots(1, 2, width_ratios=[1.1, 1])
        curves.set(title="Mean over all pairs", xlim=(0, 1.55), ylim=(0, 0.6))
        curves.set(xlabel="frequency (cycles per year)", ylabel="squared coherence")
        curves.set_xticks([0, 0.5, 1, 1.5])
        curves.plot([1 / 8, 1 / 1.5], [0.55] * 2, color=style.BLACK, linewidth=0.8, marker="|")
        curves.text(0.4, 0.565, "business cycles", ha="center", size=9)
        self._curves = {name: self._line(curves, **style.line(name)) for name in _ESTIMATORS}
        self._chance = self._line(curves, color=style.GREY, linewidth=1, label="1/m")
        self._dot = self._line(curves, color=style.BLACK, marker="o", ms=8, mfc="none", mew=1.5)
        figure.legend(loc="outside upper left", ncols=4)

        self._image = self._live(matrix.imshow(np.zeros((60, 60)), vmin=0, vmax=1))
        _label_sectors(matrix, "Each pair, at the ring")
        figure.colorbar(self._image, label="squared coherence", shrink=0.8)

    def _update(self, frequency: float, span: int, estimator: str) -> str:
        for name, curve in self._curves.items():
            frequencies, _, mean = _comovement(name, span)
            curve.set_data(frequencies, mean)
        frequencies, coherence, mean = _comovement(estimator, span)
        k = np.abs(frequencies - frequency).argmin()
        self._chance.set_data([0, 1.55], [1 / span] * 2)
        self._dot.set_data([frequencies[k]], [mean[k]])
        self._image.set_data(coherence[k])
        return (
            f"For cycles of about {12 / frequency:.0f} months, the mean squared coherence is "
            f"{mean[k]:.2f} ({style.line(estimator)['label']}). Unrelated series would give "
            f"1/m = {1 / span:.2f} without shrinkage. The window is "
            f"{span * frequencies[1]:.2f} cycles per year wide."
        )


_REGIONS = [
    "caudate",
    "putamen",
    "thalamus",
    "frontal pole",
    "angular",
    "supramarginal",
    "middle temporal",
    "hippocampus",
    "parahippocampal, back",
    "parahippocampal, front",
    "amygdala",
    "paracingulate",
    "posterior cingulate",
    "precuneus",
]
_SIDE = len(_REGIONS)
_PAIRS = np.column_stack(np.triu_indices(2 * _SIDE, 1))
_FS, _HALF = 1 / 1.89, 124


@cache
def _scans() -> Floats:
    """Return the whole-brain signal and then the 28 regions, without the two end scans."""
    return datasets.fmri_regions(nuisance=True).loc[:, "Brain":].to_numpy()[1:-1]


def _half_estimate(half: int, estimator: str, span: int) -> SpectralEstimate:
    rows = _standardised(_scans()[half * _HALF :][:_HALF])
    options: dict[str, Any] = {"fs": _FS, "band": (0.01, 0.1)}
    if estimator == "brain":
        return ddmse(rows[:, 1:], span, market=rows[:, 0], **options)
    return _ESTIMATORS[estimator](rows[:, 1:], span, **options)


@lru_cache(maxsize=256)
def _strengths(estimator: str, span: int, partial: bool) -> Floats:
    """Return each pair's coherence, averaged over the band, with a row for each half."""
    halves = [_half_estimate(half, estimator, span) for half in (0, 1)]
    matrices = [e.partial_coherence() if partial else e.squared_coherence() for e in halves]
    return np.mean(matrices, axis=1)[:, _PAIRS[:, 0], _PAIRS[:, 1]]


def _strongest(strengths: Floats, n_links: int) -> list[set[int]]:
    return [set(row.argsort()[-n_links:].tolist()) for row in strengths]


def _nodes() -> Floats:
    """Place the regions on two arcs, each level with its twin in the other hemisphere."""
    y = np.linspace(1, -1, _SIDE)
    x = np.sqrt(1 - 0.85 * y**2)
    return np.column_stack([np.concatenate([-x, x]), np.tile(y, 2)])


def _paths() -> Floats:
    """Return a curve for each pair, ended by a gap. Links within one side bow inwards."""
    start, end = _nodes()[_PAIRS.T][:, :, None]
    same_side = np.sign(start[..., :1]) == np.sign(end[..., :1])
    bend = (start + end) / 2 * np.where(same_side, [0.45, 1], 1)
    t = np.append(np.linspace(0, 1, 13), np.nan)[:, None]
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * bend + t**2 * end


class Network(Explorer):
    """Do the two halves of one recording show the same network?"""

    _controls = {
        "estimator": Choice(
            "Estimator",
            {
                "averaged": "averaged",
                "DDSSE": "ddsse",
                "DDMSE, mean market": "empirical",
                "DDMSE, Brain market": "brain",
            },
            "empirical",
        ),
        "partial": Choice("Measure", {"partial coherence": True, "coherence": False}, True),
        "span": Slider("Span m", range(7, 62, 2), 17),
        "n_links": Slider("Links drawn", range(5, 41, 5), 20),
    }
    _height = 3.5
    _PATHS = _paths()

    def _build(self, figure: Figure) -> None:
        panels = figure.subplots(1, 2, sharey=True)
        self._links, self._notes = [], []
        for axes, title in zip(panels, ["First half", "Second half"], strict=True):
            self._draw_regions(axes, f"{title}, 0.01 to 0.1 Hz")
            once = self._line(
                axes, color=style.VERMILION, lw=1, ls=(0, (3, 2)), label="in this half only"
            )
            both = self._line(axes, color=style.BLUE, lw=1.8, label="in both halves")
            self._links.append((both, once))
            self._notes.append(self._live(axes.text(0, 0, "singular", ha="center", va="center")))
        figure.legend(handles=self._links[0], loc="outside lower center", ncols=2)

    @staticmethod
    def _draw_regions(axes: Axes, title: str) -> None:
        x, y = _nodes().T
        axes.plot(x, y, "o", color=style.BLACK, ms=5.5)
        axes.set(title=title, xlim=(-1.08, 1.08), ylim=(-1.07, 1.07))
        axes.set_xticks([-0.6, 0.6], ["left", "right"])
        axes.set_yticks(y[:_SIDE], _REGIONS)
        axes.hlines(y[:_SIDE], -1.08, x[:_SIDE], color="0.88", linewidth=0.8, zorder=0)
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)

    def _update(self, estimator: str, partial: bool, span: int, n_links: int) -> str:
        singular = partial and estimator == "averaged" and span <= 2 * _SIDE
        strengths = np.empty((2, 0)) if singular else _strengths(estimator, span, partial)
        halves = _strongest(strengths, n_links)
        shared = halves[0] & halves[1]
        for own, lines, note in zip(halves, self._links, self._notes, strict=True):
            note.set_visible(singular)
            for line, drawn in zip(lines, (shared, own - shared), strict=True):
                line.set_data(*self._PATHS[sorted(drawn)].reshape(-1, 2).T)
        if singular:
            return (
                f"With m = {span} and 28 regions the averaged periodogram is singular, so it has "
                "no partial coherence. Raise the span above 28, or shrink."
            )
        twins = sum(_PAIRS[link, 1] - _PAIRS[link, 0] == _SIDE for link in shared)
        return (
            f"The halves share {len(shared)} of their {n_links} strongest links; links between "
            f"twin regions make up {twins} of those. The median of all {len(_PAIRS)} pairs is "
            f"{np.median(strengths):.3f}. The window is {span * _FS / _HALF:.2f} Hz wide."
        )
