"""Figures of lesson 10 and its workbench. Names from a file pass through ``style.as_text``."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..analysis import prepare
from ..estimation.checks import Floats
from ..estimation.estimate import SpectralEstimate
from ..estimation.span import SpanSelection
from . import style
from .comparison import draw_losses
from .picture import Picture

_HEIGHT = 2.9
_MOST_TRACES = 6
_MOST_IN_BACKGROUND = 80


@style.course_style()
def series(x: pd.DataFrame, rows: range, n_fit: int | None = None) -> Picture:
    """A few series over time, each on its own scale, and the spread of every series."""
    figure = Picture(_HEIGHT)
    traces, spreads = figure.subplots(1, 2, width_ratios=[2.4, 1])
    n_times, n_series = x.shape
    shown = np.unique(np.linspace(0, n_series - 1, _MOST_TRACES).round().astype(int))
    for place, values in enumerate(x.to_numpy()[:, shown].T):
        scaled = (values - (values.max() + values.min()) / 2) / (np.ptp(values) or 1)
        marker = "." if n_times < 30 else ""
        traces.plot(rows, 0.9 * scaled - place, color=style.BLUE, linewidth=0.7, marker=marker)
    traces.set_yticks(-np.arange(len(shown)), [style.as_text(x.columns[i], 18) for i in shown])
    title = f"{len(shown)} of {n_series} series, each on its own scale"
    traces.set(title=title, xlabel="row, counted from 0", xlim=(rows.start - 0.5, rows.stop - 0.5))
    traces.set_ylim(0.45 - len(shown), 0.55 if n_fit is None else 0.55 + 0.07 * len(shown))
    if n_fit is not None and n_fit < n_times:
        traces.axvline(rows[n_fit] - 0.5, color=style.BLACK, linestyle="--", linewidth=1)
        across = traces.get_xaxis_transform()
        for middle, text in ((n_fit / 2, "fitted"), ((n_fit + n_times) / 2, "held out")):
            traces.text(rows.start + middle, 0.99, text, transform=across, ha="center", va="top")

    spread = x.std(ddof=0).to_numpy()
    spreads.plot(np.arange(1, n_series + 1), spread, "o", color=style.BLUE, ms=3, clip_on=False)
    spreads.set(title="Standard deviations", xlabel="series", xlim=(0.5, n_series + 0.5))
    for axes in (traces, spreads):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    _scale(spreads, spread)
    return figure


@style.course_style()
def comparison(table: pd.DataFrame, suggestion: SpanSelection | None, span: int) -> Picture:
    """The curve behind the suggested span, and each estimator's held-out loss."""
    figure = Picture(_HEIGHT)
    curve, scores = figure.subplots(1, 2, width_ratios=[1, 1.35])
    curve.set(title="Which span predicts best?", xlabel="span m")
    if suggestion is None:
        _write(curve, "no suggestion")
    else:
        curve.plot(suggestion.spans, suggestion.losses, ".-", color=style.GREY)
        best = f"suggested: {suggestion.span}"
        curve.plot(suggestion.span, suggestion.losses.min(), "o", color=style.BLACK, label=best)
        curve.axvline(span, color=style.BLUE, linestyle="--", linewidth=1, label=f"in use: {span}")
        curve.set(ylabel="loss (lower is better)")
        curve.legend(loc="best", frameon=True, framealpha=1, edgecolor="none")
    draw_losses(scores, table)
    return figure


def pair_coherence(
    estimate: SpectralEstimate, pair: tuple[str, str]
) -> tuple[Floats, Floats] | None:
    """Return the pair's squared coherence at up to 600 frequencies, one matrix at a time."""
    both = [estimate.names.index(name) for name in pair]
    if both[0] == both[1]:
        return None
    most = int(np.clip(1e8 / len(estimate.names) ** 2, 12, 600))
    at = estimate.frequencies[:: -(-len(estimate.frequencies) // most)]
    f = np.array([estimate.at(frequency)[np.ix_(both, both)] for frequency in at])
    powers = (f[:, 0, 0] * f[:, 1, 1]).real
    known = powers > 0
    return (at[known], np.abs(f[known, 0, 1]) ** 2 / powers[known]) if known.any() else None


@style.course_style()
def estimate(
    estimate: SpectralEstimate,
    pair: tuple[str, str],
    coherence: tuple[Floats, Floats] | None,
    time_unit: str,
) -> Picture:
    """The power of two series among the others, their squared coherence, and what was shrunk."""
    figure = Picture(_HEIGHT)
    powers, coherences, last = figure.subplots(1, 3)
    frequencies, power = estimate.frequencies, estimate.power()
    marker = "." if len(frequencies) < 12 else ""
    others = power[:, :: -(-power.shape[1] // _MOST_IN_BACKGROUND)]
    grey = powers.plot(frequencies, others, color="0.85", linewidth=0.5)[0]
    lines = []
    looks = zip(dict.fromkeys(pair), (style.BLUE, style.VERMILION), ("-", "--"), strict=False)
    for name, colour, dashes in looks:
        curve, label = power[:, estimate.names.index(name)], style.as_text(name)
        lines += powers.plot(frequencies, curve, c=colour, ls=dashes, marker=marker, label=label)
    if power.shape[1] > len(lines):
        grey.set_label("other series")
        lines.append(grey)
    figure.legend(handles=lines, loc="outside upper left", ncols=3)
    powers.set(title="Power", ylabel="spectral density")
    _scale(powers, power)

    coherences.set(title="Squared coherence of the two", ylim=(-0.02, 1.02))
    if coherence is None:
        _write(coherences, "needs two series that vary")
    else:
        coherences.plot(*coherence, color=style.BLACK, linewidth=1, marker=marker)
    if weights := estimate.weights:
        last.barh(list(weights)[::-1], list(weights.values())[::-1], color=style.BLUE)
        last.set(title="Ingredients", xlabel="weight")
    else:
        last.set(title="Intensity: weight on the target", ylim=(-0.02, 1.02))
        if estimate.intensity is None:
            _write(last, "nothing is shrunk")
        else:
            last.plot(frequencies, estimate.intensity, c=style.BLACK, lw=0.8, marker=marker)
    for axes in [powers, coherences] + [last] * (not weights):
        axes.set_xlabel(f"cycles per {time_unit}")
        if len(frequencies) > 1:
            axes.set_xlim(frequencies[0], frequencies[-1])
    return figure


@style.course_style()
def nothing() -> Picture:
    """Stand in for a picture that cannot be drawn."""
    figure = Picture(_HEIGHT)
    text = "Nothing to draw with these settings. The message above says why."
    figure.text(0.5, 0.5, text, ha="center", color="0.35")
    return figure


@style.course_style()
def long_season() -> Picture:
    """Fit a yearly season to three simulated years, by daily means and by harmonics."""
    days = np.arange(3 * 365)
    truth = 10 - 6 * np.cos(2 * np.pi * days / 365) + 1.5 * np.sin(4 * np.pi * days / 365)
    x = truth + 3 * np.random.default_rng(0).standard_normal(len(days))
    figure = Picture(2.5, "Daily means scatter widely round a smooth season; harmonics follow it.")
    fits = {"365 daily means": 182, "4 harmonics": 4}
    for axes, (title, harmonics) in zip(
        figure.subplots(1, 2, sharey=True), fits.items(), strict=True
    ):
        fitted = x - prepare(x, deseason=True, period=365, harmonics=harmonics).to_numpy()[:, 0]
        axes.plot(fitted[:365], color=style.BLUE, linewidth=1, label="fitted season")
        axes.plot(truth[:365], color=style.BLACK, linestyle="--", label="true season")
        error = np.sqrt(np.mean((fitted - truth) ** 2))
        axes.set(title=f"{title}: typical error {error:.1f} °C", xlabel="day", xlim=(0, 364))
    figure.axes[0].set_ylabel("temperature (°C)")
    axes.legend(loc="upper left")
    return figure


def _write(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", style="italic", color="0.35")


def _scale(axes: Axes, values: Floats) -> None:
    """Start the y axis at zero, or make it logarithmic if the values differ widely."""
    top = float(values.max())
    visible = values[values > 1e-20 * top]
    if visible.size and top > 30 * visible.min():
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylim(float(visible.min()) / 2, top * 2)
        style.plain_log_ticks(axes.yaxis)
    else:
        axes.set_ylim(0, 1.1 * top or 1)
