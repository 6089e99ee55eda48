"""The picture of a held-out comparison."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from . import style
from .picture import Picture

if TYPE_CHECKING:
    import pandas as pd

_LOOKS = {
    "averaged": "averaged",
    "DDSSE": "ddsse",
    "DDMSE": "empirical",
    "DDMSE, likelihood": "likelihood",
    "DDMSE, 3 PCs": "target",
    "stacked": "stacked",
}


@style.course_style()
def comparison(table: pd.DataFrame, verdict: str) -> Picture:
    """Draw ``Comparison.to_frame()`` on a figure of its own."""
    picture = Picture(1.0 + 0.28 * len(table), alt=f"Held-out losses with error bars. {verdict}")
    draw_losses(picture.subplots(), table)
    return picture


def draw_losses(axes: Axes, table: pd.DataFrame) -> None:
    """Mark each estimator's distance behind the best, with bars of two standard errors.

    One that is so far behind that it would squeeze the others together is written, not drawn.
    """
    reach = (table["behind"] + 2 * table["standard_error"].fillna(0)).dropna()
    positive = reach[reach > 1e-9]
    width = positive[positive <= 8 * positive.quantile(0.5, "lower")].max() if len(positive) else 1
    left = min(-0.05 * width, (table["behind"] - 2 * table["standard_error"]).min())
    axes.set(xlim=(max(1.05 * left, -width), 1.05 * width), ylim=(len(table) - 0.5, -0.5))
    axes.set(title="Held-out Whittle loss", xlabel="behind the best, ± 2 standard errors")
    axes.set_yticks(range(len(table)), [style.as_text(name) for name in table.index])
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    across = axes.get_yaxis_transform()
    for place, (name, loss, behind, error, note) in enumerate(table.itertuples()):
        if np.isnan(loss):
            text = "singular" if "singular" in note.lower() else "not scored"
            axes.text(1.02, place, text, transform=across, va="center", style="italic")
            continue
        text = (f"{loss:.3f}" if abs(loss) < 1e4 else f"{loss:.3g}").replace("-", "−")
        weight = "bold" if behind <= 1e-9 else "normal"
        axes.text(1.02, place, text, transform=across, va="center", weight=weight)
        if reach[name] > width:
            text = f"off the scale: {behind:.3g} ± {2 * error:.2g} behind"
            axes.text(0.99, place, text, transform=across, ha="right", va="center")
        else:
            look = style.marked(_LOOKS[name]) if name in _LOOKS else {"color": style.BLACK}
            colour, marker = look["color"], look.get("marker", "o")
            axes.errorbar(behind, place, xerr=2 * error, color=colour, marker=marker, ms=7)
