"""Explorers for lesson 06: a race on shared records, and a study that grows on request."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import stdtrit

from ..estimation.checks import Floats
from ..plots import style
from ..simulation.models import FactorModel, Seed, paper_model
from ..simulation.study import monte_carlo
from .base import Explorer
from .controls import Button, Choice, Slider, Toggle
from .samples import wide_model

__all__ = ["OwnStudy", "Race"]

_NAMES = ("averaged", "ddsse", "target", "empirical", "pooled")
_RACERS = ("empirical", "target")
_RIVALS = {"averaged periodogram": "averaged", "factor target": "target"}
_N_TIMES, _MOST_SERIES = 256, 10
_BATCH, _MOST_BATCHES = 8, 24  # runs shown at once, and batches that one click may add


class _FirstSeries(FactorModel):
    """The first series of a wider model, so that adding one leaves the others' values alone."""

    def __init__(self, n_series: int, sd: float) -> None:
        self._wide = wide = wide_model(_MOST_SERIES, sd)
        super().__init__(wide.loadings[:n_series], wide.factors, wide.noise_variance[:n_series])

    def simulate(self, n_times: int, rng: Seed = None) -> Floats:
        return self._wide.simulate(n_times, rng)[:, : len(self.loadings)]


def _batch(sd: float, span: int, n_series: int, seed: int) -> Floats:
    """Return the integrated squared errors of a few runs, one row to an estimator."""
    model = _FirstSeries(n_series, sd)
    study = monte_carlo(
        model, _N_TIMES, span, _NAMES, n_runs=_BATCH, seed=seed, detrend=None, progress=False
    )
    return np.array(list(study.errors.values()))


def _intervals(values: Floats) -> Floats:
    """Return the lower end, middle and upper end of Student's 99 % interval for each row."""
    n_runs = values.shape[1]
    half = stdtrit(n_runs - 1, 0.995) * values.std(axis=1, ddof=1) / np.sqrt(n_runs)
    return values.mean(axis=1, keepdims=True) + np.outer(half, [-1, 0, 1])


@cache
def _race(seed: int) -> Floats:
    """Return the errors of the DDMSE and the target in 256 runs of the paper's model."""
    study = monte_carlo(
        paper_model(), _N_TIMES, 19, _RACERS, n_runs=256, seed=seed, detrend=None, progress=False
    )
    return np.array(list(study.errors.values()))


class Race(Explorer):
    """How many runs does it take to say which of two estimators is better?"""

    _SIZES = [8, 16, 32, 64, 128, 256]
    _controls = {
        "n_runs": Slider("Runs M", _SIZES, 32),
        "paired": Toggle("Give both the same records"),
    }

    def _build(self, figure: Figure) -> None:
        runs, gaps = figure.subplots(1, 2, width_ratios=[1, 1.2])
        runs.set(title="Each run's error", xlabel="the runs, in order", ylabel="error")
        runs.set(xlim=(-0.02, 1.02), ylim=(0, 1.75), xticks=[])
        self._errors = [self._line(runs, **style.marked(name, lw=0.8)) for name in _RACERS]
        figure.legend(handles=self._errors, loc="outside upper left", ncols=2)
        gaps.set(title="DDMSE minus target: the mean so far", xlim=(-0.2, 0.21), ylim=(5.5, -0.5))
        gaps.set(xlabel="← DDMSE better, target better →", ylabel="runs")
        gaps.set_yticks(range(6), map(str, self._SIZES))
        gaps.locator_params(axis="x", nbins=5)
        gaps.axvline(0, color=style.GREY, linewidth=1)
        self._bars = self._line(gaps, color=style.BLACK, marker="|", ms=8, lw=1.5)

    def _update(self, n_runs: int, paired: bool) -> str:
        errors = np.array([_race(0)[0], _race(0 if paired else 1)[1]])[:, :n_runs]
        for line, values in zip(self._errors, errors, strict=True):
            line.set(data=(np.linspace(0, 1, n_runs), values), markersize=18 / np.sqrt(n_runs))
        gaps = errors[0] - errors[1]
        bars = np.vstack([_intervals(gaps[None, :n]) for n in self._SIZES if n <= n_runs])
        self._bars.set_data(
            (bars[:, [0, 2, 2]] * [1, 1, np.nan]).ravel(), np.arange(3 * len(bars)) // 3
        )
        low, mean, high = bars[-1]
        verdict = "the DDMSE wins" if high < 0 else "the target wins" if low > 0 else "undecided"
        return (
            f"In {n_runs} runs on {'the same' if paired else 'separate'} records, the DDMSE was "
            f"ahead {np.sum(gaps < 0)} times. The mean difference is {mean:+.4f}, give or take "
            f"{high - mean:.4f}: {verdict}."
        ).replace("-", "−")


class OwnStudy(Explorer):
    """How many runs does it take to tell the estimators apart, in a setting of your own?"""

    _controls = {
        "sd": Slider("Second factor's sd σ", [0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3], 1),
        "span": Slider("Span m", [3, 5, 7, 9, 13, 19, 25, 31, 45, 61], 13),
        "n_series": Slider("Number of series p", range(2, _MOST_SERIES + 1), 5),
        "rival": Choice("Compare with", _RIVALS, "target"),
        "more_runs": Button("Add runs"),
    }

    def __init__(self, **settings: Any) -> None:
        self._batches: dict[tuple[float, int, int], list[Floats]] = {}
        self._clicks = 0
        super().__init__(**settings)

    def _build(self, figure: Figure) -> None:
        levels, gaps = figure.subplots(1, 2, sharey=True)
        levels.set(title="Each estimator on its own", xlabel="MISE, as % of the rival's")
        gaps.set(title="Paired with the rival", xlabel="difference in % (scale stretched near 0)")
        levels.set(ylim=(len(_NAMES) - 0.5, -0.5), xlim=(0, 300))
        levels.set_yticks(range(len(_NAMES)), [style.line(name)["label"] for name in _NAMES])
        gaps.set_xscale("symlog", linthresh=5, linscale=0.7)
        ticks = [-100, -20, -5, 0, 5, 20, 100]
        gaps.set_xticks(ticks, [f"{tick:+}".replace("-", "−") if tick else "0" for tick in ticks])
        gaps.set(xlim=(-200, 200))
        gaps.minorticks_off()
        self._bars = []
        for axes, level in ((levels, 100), (gaps, 0)):
            axes.axvline(level, color=style.GREY, linewidth=1)
            looks = [style.marked(name, linestyle="-", markevery=[1], ms=5) for name in _NAMES]
            self._bars.append([self._line(axes, **look) for look in looks])

    def _errors(self, setting: tuple[float, int, int], clicks: int) -> Floats:
        """Return a setting's runs so far, after adding those that new clicks ask for."""
        if setting not in self._batches:
            self._batches[setting] = [_batch(*setting, seed=0)]
        batches = self._batches[setting]
        new_clicks, self._clicks = clicks - self._clicks, clicks
        for _ in range(new_clicks):
            goal = min(4 * len(batches), len(batches) + _MOST_BATCHES)
            for seed in range(len(batches), goal):
                self._say(f"Simulating: {seed * _BATCH} of {goal * _BATCH} runs done…")
                batches.append(_batch(*setting, seed))
        return np.hstack(batches)

    def _update(self, sd: float, span: int, n_series: int, rival: str, more_runs: int) -> str:
        errors = self._errors((sd, span, n_series), more_runs)
        mise = errors[_NAMES.index("empirical")].mean()
        errors *= 100 / errors[_NAMES.index(rival)].mean()
        levels, gaps = _intervals(errors), _intervals(errors - errors[_NAMES.index(rival)])
        for bars, intervals in zip(self._bars, (levels.clip(0), gaps), strict=True):
            for row, (bar, interval) in enumerate(zip(bars, intervals, strict=True)):
                bar.set_data(interval, [row] * 3)
        low, gap, high = gaps[_NAMES.index("empirical")]
        verdict = "the DDMSE wins" if high < 0 else "the DDMSE loses"
        if low <= 0 <= high:
            verdict = "undecided"
        alone = levels[:, 2] - levels[:, 1]
        unpaired = np.hypot(alone[_NAMES.index("empirical")], alone[_NAMES.index(rival)])
        digits = 3 if f"{abs(gap):.2f}" == f"{high - gap:.2f}" else 2  # show which is larger
        (label,) = [label for label, name in _RIVALS.items() if name == rival]
        return (
            f"After {errors.shape[1]} runs, the DDMSE's MISE is {mise:#.3g}. That is "
            f"{abs(gap):.{digits}f} % {'below' if gap < 0 else 'above'} the {label}'s, "
            f"give or take {high - gap:.{digits}f} % (a 99 % interval): {verdict}. "
            f"Without pairing it would be give or take {unpaired:.1f} %."
        )
