"""The static figure of lesson 03."""

from __future__ import annotations

import numpy as np

from ..datasets import us_employment
from . import style
from .picture import Picture

__all__ = ["on_the_market"]


@style.course_style()
def on_the_market(*industries: str) -> Picture:
    """Draw each industry's monthly growth against the mean of all 60, with its fitted line."""
    jobs, figure = us_employment(), Picture(2.6)
    market, slopes = jobs.mean(axis=1).to_numpy(), []
    panels = figure.subplots(1, len(industries), sharey=True, squeeze=False)[0]
    for axes, name in zip(panels, industries, strict=True):
        slope = market @ jobs[name] / (market @ market)
        ends = np.array([market.min(), market.max()])
        axes.plot(market, jobs[name], ".", color=style.GREY, ms=3)
        axes.plot(ends, slope * ends, **style.line("target", linestyle="-", linewidth=2))
        slopes.append(f"{name}: slope {slope:z.1f}")
        axes.set(title=slopes[-1], xlabel="the market's growth (%)")
    panels[0].set_ylabel("the industry's growth (%)")
    figure.alt = f"Monthly growth against the market's, with fitted lines. {'. '.join(slopes)}."
    return figure
