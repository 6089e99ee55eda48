"""The workbench's figures. Every name from a file passes through ``style.as_text``."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...estimation.checks import Floats
from ...estimation.estimate import SpectralEstimate
from ...estimation.span import SpanSelection
from ...plots import style
from .contenders import CONTENDERS, verdict

_MOST_TRACES = 6
_MOST_IN_BACKGROUND = 80


def draw_series(figure: Figure, x: pd.DataFrame, rows: range, n_fit: int | None = None) -> None:
    """A few series over time, each on its own scale, and the spread of every series."""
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
        traces.axvspan(rows[n_fit] - 0.5, rows.stop, color="0.93", zorder=0)
        across = traces.get_xaxis_transform()
        for middle, text in ((n_fit / 2, "fitted"), ((n_fit + n_times) / 2, "held out")):
            traces.text(rows.start + middle, 0.99, text, transform=across, ha="center", va="top")

    spread = x.std(ddof=0).to_numpy()
    spreads.plot(np.arange(1, n_series + 1), spread, "o", color=style.BLUE, ms=3, clip_on=False)
    spreads.set(title="Standard deviations", xlabel="series", xlim=(0.5, n_series + 0.5))
    for axes in (traces, spreads):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    _scale(spreads, spread)


def draw_comparison(
    figure: Figure, losses: pd.DataFrame, suggestion: SpanSelection | None, span: int
) -> None:
    """The curve behind the suggested span, and each estimator's held-out loss."""
    curve, scores = figure.subplots(1, 2, width_ratios=[1, 1.35])
    curve.set(title="Span: each series alone, fitting rows", xlabel="span m")
    if suggestion is None:
        _write(curve, "no suggestion")
    else:
        curve.plot(suggestion.spans, suggestion.losses, ".-", color=style.GREY)
        best = f"suggested: {suggestion.span}"
        curve.plot(suggestion.span, suggestion.losses.min(), "o", color=style.BLACK, label=best)
        curve.axvline(span, color=style.BLUE, linestyle="--", linewidth=1, label=f"in use: {span}")
        curve.set(ylabel="cross-validation loss")
        curve.legend(loc="best", frameon=True, framealpha=1, edgecolor="none")

    finite = losses["loss"].dropna()
    low, high = (finite.min(), finite.max()) if len(finite) else (0, 1)
    width = max(high - low, 0.05)
    scores.set(title="Whittle loss on the held-out rows", xlabel="loss (lower is better)")
    scores.set(xlim=(low - 0.08 * width, low + 1.25 * width), ylim=(len(losses) - 0.5, -0.5))
    scores.set_yticks(range(len(losses)), losses.index)
    scores.xaxis.set_major_locator(MaxNLocator(5 if len(finite) else 1))
    scores.tick_params(bottom=bool(len(finite)), labelbottom=bool(len(finite)))
    for place, (name, loss, note) in enumerate(losses.itertuples()):
        if np.isnan(loss):
            scores.text(low, place, verdict(note), va="center", style="italic", color="0.35")
            continue
        scores.plot([low - width, loss], [place, place], color="0.85", linewidth=1)
        scores.plot(loss, place, **style.marked(CONTENDERS[name].look, ms=9))
        weight = "bold" if loss <= low + 1e-9 else "normal"
        scores.text(loss + 0.05 * width, place, write_loss(loss), va="center", weight=weight)


def write_loss(loss: float) -> str:
    """Three decimals, unless the loss is huge."""
    return (f"{loss:.3f}" if abs(loss) < 1e4 else f"{loss:.3g}").replace("-", "−")


def draw_estimate(
    figure: Figure,
    estimate: SpectralEstimate,
    pair: tuple[str, str],
    coherence: tuple[Floats, Floats] | None,
    time_unit: str,
) -> None:
    """The power of two series among the others, their squared coherence, and the intensity."""
    panels = powers, coherences, intensities = figure.subplots(1, 3, sharex=True)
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
    intensities.set(title="Intensity: weight on the target", ylim=(-0.02, 1.02))
    if estimate.intensity is None:
        _write(intensities, "nothing is shrunk")
    else:
        intensities.plot(frequencies, estimate.intensity, c=style.BLACK, lw=0.8, marker=marker)
    for axes in panels:
        axes.set_xlabel(f"cycles per {time_unit}")
    if len(frequencies) > 1:
        powers.set_xlim(frequencies[0], frequencies[-1])


def draw_nothing(figure: Figure) -> None:
    """Stand in for a picture, so that an old one is never shown beside new settings."""
    text = "Nothing to draw with these settings. The message above says why."
    figure.text(0.5, 0.5, text, ha="center", color="0.35")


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
