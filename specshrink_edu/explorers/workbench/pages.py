"""What each step of the workbench shows: a picture, a sentence and notes."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...estimation.checks import Floats
from ...estimation.estimate import SpectralEstimate
from ...plots.style import course_style
from ..canvas import Canvas, to_png
from . import pictures
from .advice import advise
from .analysis import COMPARING, EVERYTHING, SPLITTING, Analysis, stage
from .sources import shorten

HEIGHT = 2.9  # inches, at 100 CSS pixels each
_NO_WARNINGS = "No warnings. The checks are rough, so look at the picture too."
_LINES = 4  # of notes that the form shows without scrolling


class Page(NamedTuple):
    """A step's picture, the sentence that reads it aloud, and what the user should know."""

    png: bytes
    sentence: str
    notes: tuple[str, ...] = ()


def _png(draw: Callable[..., None], *arguments: Any) -> bytes:
    canvas = Canvas(HEIGHT)
    with course_style(), warnings.catch_warnings():
        # A name in a script that the font lacks is drawn as boxes; the menus still show it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        draw(canvas.figure, *arguments)
        return to_png(canvas.pixels())


def _size(x: pd.DataFrame) -> str:
    return f"{x.shape[1]:,} series at {len(x):,} times"


def _warnings(advice: list[str]) -> tuple[str, ...]:
    if len(advice) > _LINES:
        return (f"{len(advice)} warnings. Scroll this list to see them all.", *advice)
    return tuple(advice) or (_NO_WARNINGS,)


@stage()
def data_page(analysis: Analysis) -> Page:
    """Step 1: the table as it was read."""
    data, attrs = analysis.data, analysis.data.attrs
    sentence = f"{analysis.source.label}: {_size(data)}"
    if isinstance(data.index, pd.DatetimeIndex):
        sentence += f", from {data.index[0].date()} to {data.index[-1].date()}"
    if "fs" in attrs:
        sentence += f". The sampling rate is {attrs['fs']:.6g} per {attrs['time_unit']}."
    else:
        sentence += ". The file gives no sampling rate: type it in step 2."
    notes = _warnings(advise(data, attrs.get("period")))
    return Page(_png(pictures.draw_series, data, range(len(data))), sentence, notes)


@stage(*SPLITTING)
def prepared_page(analysis: Analysis) -> Page:
    """Step 2: the series as the estimators will see them."""
    x, settings = analysis.prepared(), analysis.settings
    left_out = analysis.data.shape[1] - x.shape[1]
    steps = {
        f"{left_out:,} left out": left_out > 0,
        "logarithms": settings.transform == "log",
        "square roots": settings.transform == "sqrt",
        "differences": settings.difference,
        f"seasonal means removed (period {analysis.period})": settings.deseason,
        "standardised": settings.standardise,
    }
    done = ", ".join(step for step, taken in steps.items() if taken) or "as read"
    sentence = (
        f"{analysis.source.label}, {done}: {_size(x)}. The comparison will fit the first "
        f"{analysis.n_fit:,} rows and hold out the last {len(x) - analysis.n_fit:,}."
    )
    png = _png(pictures.draw_series, x, analysis.rows, analysis.n_fit)
    return Page(png, sentence, _warnings(analysis.advice()))


@stage(*COMPARING)
def comparison_page(analysis: Analysis) -> Page:
    """Step 3: the span, and the losses."""
    losses, span = analysis.losses(), analysis.options()["span"]
    try:
        suggestion = analysis.suggestion()
    except ValueError:  # the user has typed a span
        suggestion = None
    ranked = losses["loss"].dropna().round(9).sort_values(kind="stable")
    ranking = "; ".join(f"{name} {pictures.write_loss(loss)}" for name, loss in ranked.items())
    sentence = f"{analysis.source.label}, span {span}. " + (
        f"Held-out losses, best first: {ranking}." if ranking else "No estimator has a loss."
    )
    reasons = losses["note"].copy()
    if span < (p := len(analysis.names)):  # the full message would fill the box
        reasons["averaged"] = f"singular, as it must be with span {span} and {p} series."
    noted = reasons[reasons != ""].groupby(reasons, sort=False)
    notes = [f"{' and '.join(group.index)}: {note}" for note, group in noted]
    if analysis.advice():
        notes.append("Step 2 has warnings about these data.")
    notes.reverse()  # that the averaged periodogram is singular is the least surprising
    return Page(_png(pictures.draw_comparison, losses, suggestion, span), sentence, tuple(notes))


@stage(*EVERYTHING)
def estimate_page(analysis: Analysis) -> Page:
    """Step 4: the chosen estimate."""
    (estimate, warning), pair = analysis.fitted(), analysis.pair
    analysis.say("Drawing the estimate…")
    coherence = _coherence(estimate, pair)
    sentence = (
        f"{analysis.source.label}: {analysis.chosen()} with span {estimate.span}, fitted to all "
        f"{len(analysis.prepared()):,} rows."
    )
    if coherence is not None:
        names = " and ".join(map(shorten, pair))
        sentence += f" The squared coherence of {names} averages {coherence[1].mean():.2f}."
    if estimate.intensity is not None:
        sentence += f" The median intensity is {np.median(estimate.intensity):.2f}."
    png = _png(pictures.draw_estimate, estimate, pair, coherence, analysis.time_unit)
    return Page(png, sentence, (warning,) if warning else ())


def empty_page(analysis: Analysis) -> Page:
    """For a step that the settings do not allow."""
    png = analysis.keep("empty", None, lambda: _png(pictures.draw_nothing))
    return Page(png, f"{analysis.source.label}: nothing to draw with these settings.")


def _coherence(estimate: SpectralEstimate, pair: tuple[str, str]) -> tuple[Floats, Floats] | None:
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
