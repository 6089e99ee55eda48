"""Figures for lesson 07: preparing a panel, and choosing its span."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..estimation import cautions
from ..estimation.estimators import averaged_periodogram
from ..estimation.span import SpanSelection
from . import style
from .picture import Picture

if TYPE_CHECKING:
    import pandas as pd


@style.course_style()
def preparation(levels: pd.DataFrame, changes: pd.DataFrame, span: int = 15) -> Picture:
    """Show what trends do to coherence, and what mixed units do to the total variance."""
    picture = Picture(
        3.1,
        alt="Output and population both trend upwards. Their squared coherence is near 1 at every "
        "frequency in levels, and near 1/m in growth rates. Among the twelve differenced series, "
        "investment has about half of all the variance.",
    )
    trends, coherence, shares = picture.subplots(1, 3, width_ratios=[1, 1.1, 0.85])
    pair = {"realgdp": ("output", "-"), "pop": ("population", "--")}
    years = levels.index.year + (levels.index.month - 1) / 12
    for column, (label, dashes) in pair.items():
        multiple = levels[column] / levels[column].iloc[0]
        trends.plot(years, multiple, color=style.BLACK, linestyle=dashes, label=label)
    trends.set(title="Two trends", xlabel="year", ylabel="multiple of the 1959 level")
    trends.legend(loc="upper left")

    cautions.mute("leakage")  # it is what the middle panel is there to show
    for label, x, look in [
        ("levels", levels, {"color": style.VERMILION, "linestyle": "--"}),
        ("growth rates", changes, {"color": style.BLUE}),
    ]:
        estimate = averaged_periodogram(x[list(pair)], span, fs=4)
        values = estimate.squared_coherence()[:, 0, 1]
        coherence.plot(estimate.frequencies, values, label=label, **look)
    coherence.axhline(1 / span, color=style.GREY, linewidth=1, label=f"1/m, for m = {span}")
    coherence.set(title="Output with population", xlim=(0, 2), ylim=(0, 1.02))
    coherence.set(xlabel="frequency (cycles per year)", ylabel="squared coherence")
    coherence.legend(loc="center")

    share = (100 * changes.var() / changes.var().sum()).sort_values()
    shares.barh([style.as_text(name) for name in share.index], share, color=style.GREY)
    shares.set(title="The twelve changes", xlabel="share of variance (%)")
    return picture


@style.course_style()
def span_curves(selections: Mapping[str, SpanSelection]) -> Picture:
    """Draw the leave-one-out loss of each panel against the span."""
    chosen = " and ".join(f"{each.span} for {name}" for name, each in selections.items())
    picture = Picture(2.6, alt=f"Leave-one-out loss against the span. It is least at {chosen}.")
    panels = picture.subplots(1, len(selections), sharey=True, squeeze=False)[0]
    for axes, (name, each) in zip(panels, selections.items(), strict=True):
        axes.plot(each.spans, each.losses - each.losses.min(), **style.marked("averaged", ms=3.5))
        axes.plot(each.span, 0, "o", color=style.BLACK, ms=10, mfc="none")
        axes.set(title=f"{style.as_text(name)}: span {each.span}", xscale="log")
        axes.set_xticks([5, 11, 21, 41, 81], ["5", "11", "21", "41", "81"])
        axes.set_xlabel("span m (log scale)")
        axes.minorticks_off()
    panels[0].set_ylabel("loss above the least")
    return picture
