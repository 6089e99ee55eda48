"""The figure behind ``SpectralEstimate.plot``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..estimation.checks import Floats
from ..estimation.estimate import SpectralEstimate
from ..estimation.fourier import power
from . import style
from .picture import Picture

_MOST_CURVES = 6
_MOST_NAMED = 14
_MOST_FREQUENCIES = 200  # for the panels that need whole matrices


@style.course_style()
def overview(estimate: SpectralEstimate, series: Sequence[str | int] | None = None) -> Picture:
    """Draw the power, coherence, eigenvalues, and intensity, weights or phase of an estimate."""
    chosen = _positions(estimate.names, series)
    names = [estimate.names[i] for i in chosen]
    title = f"{estimate.method}: {len(estimate.names)} series, span {estimate.span}"
    figure = Picture(5.6, f"{title}. Power, coherence and eigenvalues over frequency.")
    figure.suptitle(title)
    (powers, coherence), (eigenvalues, last) = figure.subplots(2, 2)

    # Fewer frequencies as p grows, since each needs an eigendecomposition.
    n_drawn = int(np.clip(2e9 / len(estimate.names) ** 3, 4, _MOST_FREQUENCIES))
    rows = np.unique(np.linspace(0, len(estimate.frequencies) - 1, n_drawn).round().astype(int))
    at = estimate.frequencies[rows]
    values, pair, mean_coherence = [], [], np.zeros((len(chosen), len(chosen)))
    for frequency in at:
        matrix = estimate.at(frequency)
        values.append(np.linalg.eigvalsh(matrix))
        matrix = matrix[np.ix_(chosen, chosen)]
        scale = np.sqrt(np.where(matrix.diagonal().real > 0, matrix.diagonal().real, np.inf))
        coherency = matrix / scale / scale[:, None]
        pair.append(coherency[0, -1])
        mean_coherence += power(coherency) / len(at)

    over_frequency = [powers, eigenvalues] + [last] * (estimate.weights is None)
    _draw_powers(powers, estimate.frequencies, estimate.power()[:, chosen], names)
    _draw_eigenvalues(eigenvalues, at, np.array(values))
    if len(chosen) == 2:
        coherence.plot(at, power(np.array(pair)), color=style.BLUE, marker=_dot(at))
        coherence.set(title="Squared coherence", ylim=(0, max(1, *power(np.array(pair))) * 1.03))
        over_frequency.append(coherence)
    else:
        _draw_coherence_map(coherence, mean_coherence, names)
    if estimate.weights is not None:
        bars = last.barh(list(estimate.weights), list(estimate.weights.values()), height=0.6)
        last.bar_label(bars, fmt="%.2f", padding=3)
        last.invert_yaxis()
        last.margins(x=0.15)
        last.set(title="Weights of the ingredients", xlabel="weight")
    elif estimate.intensity is not None:
        zeta = estimate.intensity
        last.plot(estimate.frequencies, zeta, color=style.BLUE, linewidth=1, marker=_dot(at))
        last.set(title="Intensity ζ: the weight on the target")
        last.set_ylim(min(0, zeta.min()) - 0.03, max(1, zeta.max()) + 0.03)
    else:
        last.plot(at, np.angle(pair), ".", color=style.BLUE)
        last.set_yticks([-np.pi, 0, np.pi], ["−π", "0", "π"])
        ends = " and ".join(style.as_text(names[i], 14) for i in (0, -1))
        last.set(title=f"Phase of {ends}", ylim=(-3.4, 3.4), ylabel="radians")
    for axes in over_frequency:
        _frequency_axis(axes, estimate)
    return figure


def _positions(names: Sequence[str], series: Any) -> list[int]:
    if series is None:
        return list(range(len(names)))
    wanted = [series] if isinstance(series, str | int) else list(series)
    unknown = [each for each in wanted if each not in names and each not in range(len(names))]
    if unknown or not wanted:
        raise ValueError(
            f"series={series!r} must list columns by name, such as {names[0]!r}, or by position, "
            f"from 0 to {len(names) - 1}. Not found: {unknown}."
        )
    return [names.index(each) if isinstance(each, str) else int(each) for each in wanted]


def _dot(frequencies: Floats) -> str:
    """A curve through one point is invisible without a marker."""
    return "o" if len(frequencies) == 1 else ""


def _frequency_axis(axes: Axes, estimate: SpectralEstimate) -> None:
    low, high = estimate.frequencies[[0, -1]]
    radians = np.isclose(estimate.fs, 2 * np.pi)
    if radians and high - low > 2.5:
        style.radian_axis(axes)
        return
    axes.set_xlabel(f"frequency ({'radians per step' if radians else 'cycles per unit of time'})")
    if high > low:
        axes.set_xlim(low, high)


def _log_axis(axes: Axes, values: Floats) -> None:
    positive = values[values > 0]
    if positive.size and positive.max() > 100 * positive.min():
        axes.set_yscale("log", nonpositive="mask")
        style.plain_log_ticks(axes.yaxis)
    else:
        axes.locator_params("y", nbins=5)


def _draw_powers(axes: Axes, frequencies: Floats, powers: Floats, names: Sequence[str]) -> None:
    dot = _dot(frequencies)
    if len(names) <= _MOST_CURVES:
        for curve, name, dashes in zip(powers.T, names, ["-", "--", ":"] * 2, strict=False):
            axes.plot(
                frequencies, curve, linestyle=dashes, marker=dot, label=style.as_text(name, 14)
            )
    else:
        low, q1, median, q3, high = np.quantile(powers, [0, 0.25, 0.5, 0.75, 1], axis=1)
        axes.plot(frequencies, median, color=style.BLUE, marker=dot, label="median series")
        axes.fill_between(frequencies, q1, q3, color="#9CC8E0", zorder=1.5, label="middle half")
        axes.fill_between(frequencies, low, high, color="#E0EDF5", label=f"all {len(names)}")
    _log_axis(axes, powers)
    _legend_above(axes, "Power", rows=2 if 3 < len(names) <= _MOST_CURVES else 1)


def _draw_eigenvalues(axes: Axes, frequencies: Floats, values: Floats) -> None:
    p = values.shape[1]
    values = np.where(values > 1e-15 * p * values[:, -1:], values, 0)
    curves = {"largest": (p - 1, "-"), "middle": (p // 2, "--"), "smallest": (0, ":")}
    for label, (column, dashes) in curves.items():
        if p > 2 or label == "largest" or (p, label) == (2, "smallest"):
            name = label if values[:, column].any() else f"{label}: 0"
            curve = values[:, column]
            axes.plot(frequencies, curve, linestyle=dashes, marker=_dot(frequencies), label=name)
    _log_axis(axes, values)
    singular = np.mean(values[:, 0] == 0)
    _legend_above(axes, "Eigenvalues" + f" (singular at {singular:.0%})" * bool(singular))


def _legend_above(axes: Axes, title: str, rows: int = 1) -> None:
    axes.set_title(title, pad=6 + 14 * rows)
    axes.set_ylabel("spectral density")
    axes.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        fontsize=8,
        borderaxespad=0,
        columnspacing=0.8,
        handlelength=1.6,
        handletextpad=0.4,
    )


def _draw_coherence_map(axes: Axes, coherence: Floats, names: Sequence[str]) -> None:
    # The diagonal is always 1, and would leave the rest of the map dark.
    pairs = np.ma.masked_where(np.eye(len(names), dtype=bool), coherence)
    top = np.ceil(10 * pairs.filled(0.01).max() - 1e-9) / 10
    image = axes.imshow(pairs, vmin=0, vmax=max(top, 0.1), aspect="auto")
    axes.figure.colorbar(image, ax=axes)
    ticks = range(0, len(names), 1 if len(names) <= _MOST_NAMED else -(-len(names) // 10))
    labels = [
        f"{style.as_text(names[i], 16)}  {i}" if names[i] != str(i) else str(i) for i in ticks
    ]
    axes.set_yticks(ticks, labels, fontsize=8)
    axes.set_xticks(ticks[:: 1 + len(ticks) // 11])
    axes.set(title="Mean squared coherence", xlabel="series")
