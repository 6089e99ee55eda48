"""One data set and its settings. Each result is computed when asked for, and then kept."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ...estimation.checks import band_indices, check_span
from ...estimation.estimate import SpectralEstimate
from ...estimation.span import SpanSelection, select_span
from . import contenders, preparation
from .advice import advise
from .settings import Settings
from .sources import Source

R = TypeVar("R")

# The settings on which each stage depends.
PREPARING = ("rows", "leave_out", "transform", "difference", "deseason", "period", "standardise")
SPLITTING = (*PREPARING, "held_out")
SUGGESTING = (*SPLITTING, "fs", "low", "high")
COMPARING = (*SUGGESTING, "span", "market")
EVERYTHING = tuple(each.name for each in fields(Settings))

LONGEST_SUGGESTED = 151  # beyond this the likelihood rule is slow
_FEWEST_TO_FIT, _FEWEST_HELD_OUT = 8, 4


def stage(*settings: str) -> Callable[[Callable[[Analysis], R]], Callable[[Analysis], R]]:
    """Keep the result of a function of an analysis until one of these settings changes."""

    def decorate(function: Callable[[Analysis], R]) -> Callable[[Analysis], R]:
        @wraps(function)
        def kept(analysis: Analysis) -> R:
            key = [getattr(analysis.settings, name) for name in settings]
            return analysis.keep(function, key, lambda: function(analysis))

        return kept

    return decorate


class Analysis:
    """The workbench without its widgets. ``say`` is told what is being computed.

    A result that the settings do not allow raises a ValueError that says what to change.
    """

    def __init__(self, source: Source, say: Callable[[str], None] = lambda _: None) -> None:
        self.say = say
        say(f"Reading {source.label}…")
        self.source, self.data = source.read()
        self.settings = Settings()
        self._kept: dict[Any, tuple[Any, Any]] = {}

    def set(self, **changes: Any) -> None:
        """Change settings: all of them, or none if one is refused."""
        self.settings = self.settings.changed(self.data, **changes)

    def keep(self, name: Any, key: Any, compute: Callable[[], R]) -> R:
        """Return the result kept under ``name``, computing it afresh if ``key`` has changed."""
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = key, compute()
        return self._kept[name][1]

    @property
    def fs(self) -> float:
        """Samples per unit of time: the user's, else the file's, else 1."""
        return self.settings.fs or float(self.data.attrs.get("fs", 1))

    @property
    def time_unit(self) -> str:
        """The unit of time that ``fs`` refers to."""
        if self.settings.fs not in (None, self.data.attrs.get("fs")):
            return "unit of time"
        return self.data.attrs.get("time_unit", "row")

    @property
    def period(self) -> int | None:
        """Rows per season: the user's, else the file's."""
        return self.settings.period or self.data.attrs.get("period")

    @property
    def names(self) -> list[str]:
        """The series in use."""
        return [name for name in self.data.columns if name not in self.settings.leave_out]

    @property
    def pair(self) -> tuple[str, str]:
        """The two series to draw: the user's if they are in use, else the first that are."""
        names, first, second = self.names, self.settings.first, self.settings.second
        first = first if first in names else names[0]
        other = next((name for name in names if name != first), first)
        return str(first), str(second if second in names else other)

    @property
    def rows(self) -> range:
        """The numbers, in the table as read, of the prepared rows."""
        return range(*self.settings.rows or (len(self.data),))[self.settings.difference :]

    @property
    def n_fit(self) -> int:
        """How many rows come before the held-out ones."""
        n_times = len(self.rows)
        return n_times - int(n_times * self.settings.held_out + 1e-9)

    @stage(*PREPARING)
    def prepared(self) -> pd.DataFrame:
        """All rows, prepared with means and scales from all rows."""
        x = preparation.transform(self.data, self.settings)
        return preparation.adjust(x, len(x), self.settings, self.period)

    @stage(*PREPARING)
    def advice(self) -> list[str]:
        """What still looks wrong with the prepared rows."""
        return advise(self.prepared(), self.period, self.settings.difference, self.rows.start)

    @stage(*SPLITTING)
    def split(self) -> pd.DataFrame:
        """All rows, prepared with means and scales from the fitting rows alone."""
        x = preparation.transform(self.data, self.settings)
        if self.n_fit < _FEWEST_TO_FIT or len(x) - self.n_fit < _FEWEST_HELD_OUT:
            raise ValueError(
                f"{len(x)} rows are too few to choose a span or compare estimators, which takes "
                f"{_FEWEST_TO_FIT} to fit and {_FEWEST_HELD_OUT} to hold out. Use a longer record, "
                "or type a span in step 3 and name an estimator in step 4."
            )
        return preparation.adjust(x, self.n_fit, self.settings, self.period)

    def units(self) -> dict[str, Any]:
        """The keywords ``fs`` and, if there is one, ``band``."""
        low, high = self.settings.low, self.settings.high
        if low is None and high is None:
            return {"fs": self.fs}
        band = (low or 0.0, max(self.fs / 2, low or 0) if high is None else high)
        band_indices(band, len(self.prepared()), self.fs)
        return {"fs": self.fs, "band": band}

    @stage(*SUGGESTING)
    def suggestion(self) -> SpanSelection:
        """The span that cross-validation prefers within the fitting rows."""
        self.say("Choosing a span…")
        x = self.split().iloc[: self.n_fit]
        longest = np.clip(len(x) // 2, 5, LONGEST_SUGGESTED)
        return select_span(x, np.geomspace(5, longest, 20).round().astype(int) | 1, **self.units())

    def options(self) -> dict[str, Any]:
        """The keywords that all the estimators share."""
        return {"span": self.settings.span or self.suggestion().span} | self.units()

    def losses(self) -> pd.DataFrame:
        """Each estimator's Whittle loss on the held-out rows, or NaN and the reason."""
        x, options, market = self.split(), self.options(), self.settings.market
        check_span(options["span"], self.n_fit)

        def score(place: int, name: str) -> tuple[float, str]:
            def compute() -> tuple[float, str]:
                self.say(f"Fitting and scoring {name} ({place} of {len(contenders.CONTENDERS)})…")
                return contenders.score(name, x, self.n_fit, market, options)

            return self.keep(name, self._key(name, SPLITTING), compute)

        rows = {name: score(place, name) for place, name in enumerate(contenders.CONTENDERS, 1)}
        table = pd.DataFrame.from_dict(rows, orient="index", columns=["loss", "note"])
        return table.rename_axis("estimator")

    def chosen(self) -> str:
        """The user's estimator, else the one with the least loss; the simplest wins a tie."""
        if self.settings.estimator is not None:
            return self.settings.estimator
        losses = self.losses()["loss"]
        if losses.isna().all():
            raise ValueError(
                "No estimator has a held-out loss, so none is best. Step 3 gives the reasons. "
                "To see an estimate all the same, name an estimator in step 4."
            )
        return (losses <= losses.min() + 1e-9).idxmax()

    def fitted(self) -> tuple[SpectralEstimate, str]:
        """The chosen estimator fitted to all rows, and any warning."""
        name, x, options = self.chosen(), self.prepared(), self.options()

        def compute() -> tuple[SpectralEstimate, str]:
            self.say(f"Fitting {name} to all {len(x):,} rows…")
            contenders.check_work(name, len(x), options)
            return contenders.fit(name, x, self.settings.market, options)

        return self.keep("fitted", self._key(name, PREPARING), compute)

    def _key(self, name: str, settings: tuple[str, ...]) -> list[Any]:
        """All that one estimator's fit depends on."""
        keywords = contenders.CONTENDERS[name].keywords_for(self.settings.market)
        return [name, keywords, self.options(), *(getattr(self.settings, s) for s in settings)]
