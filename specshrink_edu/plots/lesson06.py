"""Figures for lesson 06: the paper's Monte Carlo study."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.lines import Line2D

from ..estimation.checks import Floats
from ..simulation.models import paper_model
from ..simulation.study import Study
from . import style
from .picture import Picture

__all__ = ["figure_1", "figure_2", "figure_3", "pairing"]

_Z = 2.58  # standard errors on each side of a 99 % interval


@style.course_style()
def figure_1() -> Picture:
    """Draw the spectra of the two factors."""
    picture = Picture(
        2.4,
        "The spectra of the two factors. The first rises from nearly zero to a peak at π/2 and "
        "falls again. The second is flat, at a level that grows with its standard deviation.",
    )
    first, second = picture.subplots(1, 2, sharey=True)
    omega = np.linspace(0, np.pi, 257)
    first.plot(omega, paper_model().factors[0].spectrum(omega), color=style.BLACK)
    first.set(title="First factor: a rhythm", ylabel="spectral density", ylim=(0, 0.72))
    second.set(title="Second factor: white noise")
    for sd in (0.25, 1, 1.5, 2):
        level = paper_model(sd).factors[1].spectrum(omega)
        second.plot(omega, level, color=style.BLACK)
        second.text(np.pi / 2, level[0] + 0.015, f"σ = {sd:g}", ha="center")
    for axes in (first, second):
        style.radian_axis(axes)
    return picture


@style.course_style()
def pairing(study: Study) -> Picture:
    """Draw each run's error for the DDMSE against the target's, and their differences."""
    ddmse, target = study.errors["empirical"], study.errors["target"]
    picture = Picture(
        2.9,
        "Left: each run's error for the DDMSE against that for the target, close to the diagonal. "
        "Right: their differences are widely spread between runs, and narrow within a run.",
    )
    left, right = picture.subplots(1, 2, width_ratios=[1, 1.7])
    ends = [0.9 * min(ddmse.min(), target.min()), 1.05 * max(ddmse.max(), target.max())]
    left.plot(ends, ends, color=style.GREY, linewidth=1, label="equal errors")
    left.plot(target, ddmse, ".", color=style.BLUE, ms=3)
    left.set(title="One dot to a run", xlabel="ISE of the target", ylabel="ISE of the DDMSE")
    left.legend(loc="upper left")
    rows = {"different\nrecords": ddmse - np.roll(target, 1), "the same\nrecord": ddmse - target}
    jitter = np.linspace(-0.3, 0.3, len(ddmse))
    for row, differences in enumerate(rows.values()):
        right.plot(differences, row + jitter, ".", color=style.BLUE, ms=3)
    right.axvline(0, color=style.GREY, linewidth=1)
    right.set_yticks([0, 1], list(rows))
    right.set(title="Differences", xlabel="ISE of the DDMSE − ISE of the target", ylim=(1.5, -0.5))
    return picture


def figure_2(studies: Mapping[float, Study]) -> Picture:
    """Draw the MISE against the second factor's standard deviation."""
    return _curves(studies, "standard deviation σ of the second factor")


def figure_3(studies: Mapping[float, Study]) -> Picture:
    """Draw the MISE against the span."""
    return _curves(studies, "span m")


def _interval(values: Floats) -> tuple[Floats, Floats]:
    """Return the mean of each row, and half the width of its 99 % interval."""
    return values.mean(axis=1), _Z * values.std(axis=1, ddof=1) / np.sqrt(values.shape[1])


@style.course_style()
def _curves(studies: Mapping[float, Study], label: str) -> Picture:
    settings, first = list(studies), next(iter(studies.values()))
    picture = Picture(
        3.5,
        f"The MISE of each estimator against the {label}, from {first.n_runs} runs with 99 % "
        "error bars, and beside it each one's paired difference from the averaged periodogram.",
    )
    levels, gaps = picture.subplots(1, 2)
    errors = {
        name: np.array([study.errors[name] for study in studies.values()]) for name in first.errors
    }
    per_cent = 100 / errors["averaged"].mean(axis=1, keepdims=True)
    for name, values in errors.items():
        for axes, drawn in ((levels, values), (gaps, per_cent * (values - errors["averaged"]))):
            look = style.marked(name, ms=3.5, linewidth=1.2, elinewidth=0.8, capsize=2)
            axes.errorbar(settings, *_interval(drawn), **look)
    levels.set(title=f"Levels, from M = {first.n_runs} runs", ylabel="MISE", ylim=(0, None))
    gaps.set(title="Each paired with the average", ylabel="difference in MISE (%)")
    for axes in (levels, gaps):
        axes.set_xticks(settings, [f"{setting:g}" for setting in settings])
        axes.set_xlabel(label)
    handles = [Line2D([], [], **style.marked(name)) for name in errors]
    picture.legend(handles=handles, loc="outside upper center", ncols=5)
    return picture
