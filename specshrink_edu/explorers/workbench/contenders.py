"""The estimators that the workbench compares."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...estimation.checks import band_indices, check_span
from ...estimation.estimate import SpectralEstimate
from ...estimation.estimators import averaged_periodogram, ddmse, ddsse
from ...estimation.scores import whittle_loss

# The likelihood rule factorises a span × span matrix at each frequency. This many frequencies
# times span³ take about a minute, and a widget has no button to stop them.
_MOST_WORK = 3e10


class Contender(NamedTuple):
    """An estimator, the keywords that define it, and its look in ``plots.style``."""

    function: Callable[..., SpectralEstimate]
    keywords: dict[str, Any]
    look: str

    def keywords_for(self, market: str) -> dict[str, Any]:
        """Return the keywords, with the user's market if this estimator leaves that open."""
        return {"market": market} | self.keywords if self.function is ddmse else self.keywords


CONTENDERS = {
    "averaged": Contender(averaged_periodogram, {}, "averaged"),
    "DDSSE": Contender(ddsse, {}, "ddsse"),
    "DDMSE": Contender(ddmse, {}, "empirical"),
    "DDMSE, likelihood": Contender(ddmse, {"rule": "likelihood"}, "likelihood"),
    "DDMSE, 3 PCs": Contender(
        ddmse, {"market": "pc", "n_factors": 3, "residual": "smoothed"}, "target"
    ),
}


def check_work(name: str, n_times: int, options: dict[str, Any]) -> None:
    """Refuse a fit that would keep the user waiting for minutes."""
    if CONTENDERS[name].keywords.get("rule") != "likelihood":
        return
    span = check_span(options["span"], n_times)
    n_frequencies = len(band_indices(options.get("band"), n_times, options["fs"]))
    if n_frequencies * span**3 > _MOST_WORK:
        raise ValueError(
            f"Skipped: span {span} at {n_frequencies:,} frequencies would take minutes. "
            "Narrow the band or shorten the span."
        )


def fit(
    name: str, x: pd.DataFrame, market: str, options: dict[str, Any]
) -> tuple[SpectralEstimate, str]:
    """Return an estimate, and the text of any warning that came with it."""
    contender = CONTENDERS[name]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        estimate = contender.function(x, **contender.keywords_for(market), **options)
    return estimate, " ".join(str(warning.message) for warning in caught)


def score(
    name: str, x: pd.DataFrame, n_fit: int, market: str, options: dict[str, Any]
) -> tuple[float, str]:
    """Fit the first ``n_fit`` rows; return the loss on the others, or NaN, and a note."""
    try:
        check_work(name, len(x), options)  # for all rows, since the winner is fitted to them
        estimate, note = fit(name, x.iloc[:n_fit], market, options)
        return whittle_loss(estimate, x.iloc[n_fit:]), note
    except ValueError as error:
        return np.nan, str(error)


def verdict(note: str) -> str:
    """Sum up why an estimator has no loss."""
    if "is singular, or not positive definite" in note:
        return "singular"
    return "skipped" if note.startswith("Skipped") else "not available"
