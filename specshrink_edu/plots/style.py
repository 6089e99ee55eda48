"""One look for the whole course: a colour and line style per estimator, ticks, safe labels."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from .settings import in_this_thread, over_defaults

# Okabe and Ito's palette for colour-blind readers. Line styles differ too, for greyscale.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY, BLACK = "#CC79A7", "#56B4E9", "#8A8A8A", "#111111"
COLOURS = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY)

# label, colour, line style, marker
_ESTIMATORS: dict[str, tuple[str, str, Any, str]] = {
    "truth": ("true", BLACK, "-", "_"),
    "periodogram": ("periodogram", GREY, "-", "."),
    "averaged": ("averaged", ORANGE, (0, (4, 1.5)), "o"),
    "target": ("factor target", GREEN, (0, (5, 1.5, 1, 1.5)), "^"),
    "ddsse": ("DDSSE", PURPLE, (0, (1, 1)), "D"),
    "empirical": ("DDMSE", BLUE, "-", "s"),
    "pooled": ("DDMSE, pooled", SKY, (0, (7, 1.5)), "v"),
    "corrected": ("DDMSE, corrected", "#7A5C00", (0, (2, 1)), "P"),
    "printed": ("DDMSE as printed", VERMILION, (0, (4, 1, 1, 1, 1, 1)), "X"),
    "likelihood": ("DDMSE, likelihood", "#5D3A9B", (0, (3, 2.5)), "*"),
    "stacked": ("stacked", "#882255", (0, (8, 1, 2, 1)), "h"),
    "oracle": ("oracle", BLACK, (0, (6, 2)), "x"),
}

_RC: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 9.5,
    **dict.fromkeys(
        ["text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"], BLACK
    ),
    "axes.titlesize": 10,
    "axes.labelsize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.5,
    "lines.markersize": 4.5,
    "image.interpolation": "nearest",
    "image.interpolation_stage": "rgba",
}
_SETTINGS = over_defaults(_RC)


@contextmanager
def course_style() -> Iterator[None]:
    """Apply the course's look for the length of a ``with`` block or a decorated call.

    It neither sees nor changes the learner's own ``rcParams``, in this thread or another.
    """
    with in_this_thread(_SETTINGS):
        yield


def line(estimator: str, **changes: Any) -> dict[str, Any]:
    """Return the keywords for ``Axes.plot`` that draw an estimator as a curve."""
    label, colour, dashes, _ = _ESTIMATORS[estimator]
    return {"label": label, "color": colour, "linestyle": dashes} | changes


def marked(estimator: str, **changes: Any) -> dict[str, Any]:
    """As :func:`line`, with the estimator's marker on each point."""
    return line(estimator, marker=_ESTIMATORS[estimator][3]) | changes


def radian_axis(axes: Axes) -> None:
    """Make the x axis run from 0 to π, in multiples of π."""
    axes.set_xticks(np.linspace(0, np.pi, 5), ["0", "π/4", "π/2", "3π/4", "π"])
    axes.set(xlim=(0, np.pi), xlabel="frequency ω (radians per step)")


def plain_log_ticks(axis: Axis) -> None:
    """Label a log axis 0.01, 1, 100, 10⁶ without TeX, which is slow to draw."""

    def label(value: float, _: Any) -> str:
        if 1e-3 <= value <= 1e4:
            return f"{value:g}"
        return "10" + f"{np.log10(value):.0f}".translate(
            str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
        )

    axis.set_major_locator(LogLocator(numticks=7))
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_locator(NullLocator())


def as_text(label: object, longest: int = 24) -> str:
    """Return a user's label so that matplotlib draws it as typed, shortened if need be."""
    text = " ".join(str(label).split())
    if len(text) > longest:
        text = text[: longest - 1] + "…"
    # A legend skips labels that begin with an underscore.
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")
